//! Writing Lark's notation.

use spinney_common::grammar::{Expr, ModeChange, ModeId, Rule, RuleId, Shape, Symbol};
use spinney_common::{Grammar, Lexer};

use super::names::{Names, words};
use super::terminals::Terminals;
use super::{Levels, exprs, hides, lacks_for_rule, lay_out};
use crate::fault::Result;

pub(super) const NOTATION: &str = "Lark's notation";

pub(super) fn write(grammar: &Grammar) -> Result<Vec<String>> {
    let mut names = Names::new('_');
    // Any rule named `start` would be the start rule.
    if rule_name(grammar.rule(grammar.start())) != "start" {
        names.claim("start");
    }
    let (ids, rules): (Vec<_>, Vec<_>) = super::rules_in_order(grammar).unzip();
    let first = names.fresh(&rule_name(rules[0]));
    let mut rules = names.assign(rules[1..].iter().map(|rule| (rule.name(), rule_name(rule))));
    rules.insert(grammar.start().index(), first);

    let terminals = Terminals::new(grammar, &mut names)?;
    let levels = Levels::new(grammar, |id| terminals.mention(id), || names.fresh("LEVEL"));
    let writer = Writer { rules, terminals, levels, nothing: names.fresh("nothing") };
    let rules = ids.into_iter().map(|id| writer.rule(id, grammar.rule(id)));
    let mut rules = rules.collect::<Result<String>>()?;
    let mut exprs = grammar.rules().flat_map(|(_, rule)| exprs(rule));
    if exprs.any(|expr| matches!(expr, Expr::Choice(items) if items.is_empty())) {
        rules += &declare(&writer.nothing);
    }
    Ok(vec![
        super::lexer_line(grammar, Lexer::Contextual),
        writer.levels.lines(),
        rules,
        lexing_lines(grammar, &writer.terminals),
        writer.terminals.definitions,
        writer.terminals.ignored,
    ])
}

/// Whether a grammar needs none of the [`lexing_lines`].
pub(super) fn is_lexed_plainly(grammar: &Grammar) -> bool {
    grammar.indentation().is_none() && grammar.modes().count() == 1 && !grammar.has_whole_words()
}

/// The directives for whole words, indentation and modes.
fn lexing_lines(grammar: &Grammar, terminals: &Terminals) -> String {
    let list =
        |ids: &[_]| Vec::from_iter(ids.iter().filter_map(|&id| terminals.mention(id))).join(" ");
    let mut lines = Vec::from_iter(grammar.has_whole_words().then(|| "%whole_words".to_owned()));
    if let Some(rule) = grammar.indentation() {
        let brackets = rule.brackets().map(|pairs| format!(" ({})", list(pairs.as_flattened())));
        lines.push(format!("%indent {}{}", list(&rule.terminals()), brackets.unwrap_or_default()));
    }
    let modes = Names::new('_').assign(grammar.modes().map(|(_, name)| (name, lower_case(name))));
    for (id, terminal) in grammar.terminals() {
        let Some(name) = terminals.mention(id) else { continue };
        if terminal.modes() != [ModeId::DEFAULT] {
            lines.extend(terminal.modes().iter().map(|&it| format!("%mode {} {name}", modes[it])));
        }
        lines.extend(terminal.mode_change().map(|change| match change {
            ModeChange::Push(mode) => format!("%push {} {name}", modes[mode]),
            ModeChange::Switch(mode) => format!("%switch {} {name}", modes[mode]),
            _ => format!("%pop {name}"),
        }));
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

fn rule_name(rule: &Rule) -> String {
    let name = lower_case(rule.name());
    if rule.shape() == Shape::Inline { format!("_{name}") } else { name }
}

fn lower_case(name: &str) -> String {
    let is_legal = |c: char| c == '_' || c.is_alphanumeric() && !c.is_uppercase();
    words(
        name.to_lowercase().replace('\'', "_prime").trim_start_matches('_'),
        is_legal,
        "_",
        "rule",
    )
}

/// An alias may be in either case, but not in both.
fn alias_name(alias: &str) -> String {
    let is_legal = alias.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && alias.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !(alias.contains(char::is_uppercase) && alias.contains(char::is_lowercase));
    if is_legal { alias.to_owned() } else { lower_case(alias) }
}

fn declare(rule: &str) -> String {
    format!("%declare {rule}  // derives nothing\n")
}

struct Writer {
    rules: Vec<String>,
    terminals: Terminals,
    levels: Levels,
    /// A rule with no alternatives, which stands for a choice that has none.
    nothing: String,
}

impl Writer {
    fn rule(&self, id: RuleId, rule: &Rule) -> Result<String> {
        super::check_depth(rule)?;
        if rule.alternatives().is_empty() {
            return Ok(declare(&self.rules[id]));
        }
        let mut symbols = rule.alternatives().iter().flat_map(|it| it.body().symbols());
        let keeps_tokens = !hides(rule)
            && symbols.any(|it| matches!(it, Symbol::Terminal(id) if !self.terminals.can_show(id)));
        let head = format!(
            "{}{}{}{}:",
            if keeps_tokens { "!" } else { "" },
            if rule.shape() == Shape::InlineSingle { "?" } else { "" },
            self.rules[id],
            priority(rule.priority()),
        );
        let mut aliases = rustc_hash::FxHashMap::default();
        let (mut alternatives, mut has_comment) = (Vec::new(), false);
        for alternative in rule.alternatives() {
            // The nodes of a template's instance go by the template's name.
            let label = (rule.label() != rule.name() && rule.shape() == Shape::Keep)
                .then_some(rule.label());
            let alias = alternative.alias().or(label).map(alias_name);
            let given = alternative.alias();
            let merges = *aliases.entry(alias.clone()).or_insert(given) != given;
            if merges || alias.is_some() && rule.shape() == Shape::Inline {
                return Err(lacks_for_rule(NOTATION, "the aliases", rule));
            }
            let mut words = vec![self.sequence(alternative.body())];
            words.retain(|body| !body.is_empty());
            let (weight, comment) = (alternative.weight(), words.is_empty().then_some("// ε"));
            has_comment |= comment.is_some();
            words.extend(alias.map(|alias| format!("-> {alias}")));
            words.extend(self.levels.of(alternative));
            words.extend((weight != 1.0).then(|| format!("[{weight:?}]")));
            words.extend(comment.map(str::to_owned));
            alternatives.push(words.join(" "));
        }
        Ok(lay_out(&head, '|', &alternatives, has_comment))
    }

    fn sequence(&self, expr: &Expr) -> String {
        match *expr {
            Expr::Sequence(ref items) => {
                let items = items.iter().map(|item| self.sequence(item));
                Vec::from_iter(items.filter(|item| !item.is_empty())).join(" ")
            }
            Expr::Repeat { ref body, min, max } => repeat(&self.atom(body), min, max),
            _ => self.atom(expr),
        }
    }

    fn atom(&self, expr: &Expr) -> String {
        match expr {
            Expr::Symbol(Symbol::Rule(id)) => self.rules[*id].clone(),
            Expr::Symbol(Symbol::Terminal(id)) => self.terminals.shown(*id).to_owned(),
            Expr::Hidden(id) => self.terminals.hidden(*id).to_owned(),
            Expr::Choice(items) if !items.is_empty() => {
                let items: Vec<_> = items.iter().map(|item| self.sequence(item)).collect();
                format!("({})", items.join(" | "))
            }
            Expr::Sequence(_) | Expr::Repeat { .. } => format!("({})", self.sequence(expr)),
            _ => self.nothing.clone(),
        }
    }
}

pub(super) fn priority(priority: i32) -> String {
    if priority == 0 { String::new() } else { format!(".{priority}") }
}

pub(super) fn repeat(atom: &str, min: u32, max: Option<u32>) -> String {
    match (min, max) {
        (0, Some(1)) => format!("{atom}?"),
        (0, None) => format!("{atom}*"),
        (1, None) => format!("{atom}+"),
        (_, None) => format!("({atom}+)~{min}"),
        (_, Some(max)) if max == min => format!("{atom}~{min}"),
        (_, Some(max)) => format!("{atom}~{min}..{max}"),
    }
}
