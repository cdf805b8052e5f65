//! Chomsky normal form as a grammar of its own.

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::grammar::{Expr, Grammar, GrammarBuilder, RuleId, Symbol, TerminalId};
use spinney_common::internal::compiled::{CompiledGrammar, Role};
use spinney_common::internal::regular::Allowance;
use spinney_common::internal::store::{Lists, Marks};
use spinney_common::{GrammarError, Limits};

use crate::binary::{BinaryForm, Kind, Variable};

/// A grammar for the same sentences in which every alternative is two rules or one terminal.
///
/// The start rule is new and no alternative mentions it. It alone may have an empty alternative.
/// Every rule is reachable and derives something, unless there are no sentences at all. Terminals
/// keep their ids; precedence has been applied; aliases, weights and shaping are gone.
///
/// ```
/// # use spinney_cyk::common::{Limits, grammar::{Expr, Grammar}};
/// let mut builder = Grammar::builder();
/// let (s, a, b) = (builder.rule("s"), builder.literal("a"), builder.literal("b"));
/// builder.alternative(s, Expr::sequence([a.into(), s.into(), b.into()]).repeat(0, Some(1)));
///
/// let cnf = spinney_cyk::chomsky_normal_form(&builder.build()?, &Limits::new())?;
/// let mut alternatives = cnf.rules().flat_map(|(_, rule)| rule.alternatives());
/// assert!(alternatives.all(|it| it.body().symbols().count() <= 2));
/// # Ok::<(), spinney_cyk::common::GrammarError>(())
/// ```
///
/// # Errors
///
/// If the grammar or its normal form exceeds the limit on automata.
pub fn chomsky_normal_form(grammar: &Grammar, limits: &Limits) -> Result<Grammar, GrammarError> {
    let form = BinaryForm::new(&CompiledGrammar::new(grammar, limits)?);
    let units = form
        .variables()
        .flat_map(|body| form.unit_heads(body).iter().map(move |head| (head.index(), body)));
    let mut conversion = Conversion {
        form: &form,
        unit_bodies: Lists::group(form.variables().len(), units),
        non_empty: non_empty(&form),
        seen: Marks::new(form.variables().len()),
        builder: grammar.lexicon(),
        rules: FxHashMap::default(),
        suffixes: FxHashMap::default(),
        names: FxHashSet::default(),
        pending: Vec::new(),
    };

    let start = conversion.new_rule("start");
    if form.grammar.nullable().rule(grammar.start()) {
        conversion.builder.alternative(start, Expr::empty());
    }
    conversion.pending.push((start, form.rule(grammar.start())));
    let mut allowance = Allowance::new(limits);
    allowance.grant(form.variables().len());
    while let Some((rule, variable)) = conversion.pending.pop() {
        let work = conversion.define(rule, variable);
        allowance.spend(work).map_err(|limit| GrammarError::too_large("the normal form", limit))?;
    }
    conversion.builder.build()
}

/// For each variable, whether it derives anything now that the empty string does not count.
fn non_empty(form: &BinaryForm) -> Vec<bool> {
    let mut next = Vec::new();
    let mut feeds = Vec::new();
    for edge in form.grammar.automata().edges() {
        let to = BinaryForm::prefix(edge.to);
        feeds.push((edge.from.index(), to));
        match edge.symbol {
            Symbol::Terminal(_) => next.push(to),
            Symbol::Rule(rule) => feeds.push((form.rule(rule).index(), to)),
        }
    }
    let feeds = Lists::group(form.variables().len(), feeds);
    let mut known = vec![false; feeds.count()];
    while let Some(variable) = next.pop() {
        if !std::mem::replace(&mut known[variable], true) {
            next.extend(feeds.get(variable.index()).iter().chain(form.unit_heads(variable)));
        }
    }
    known
}

/// What a rule of the normal form derives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Meaning {
    Variable(Variable),
    Terminal(TerminalId),
}

struct Conversion<'f> {
    form: &'f BinaryForm,
    unit_bodies: Lists<Variable>,
    non_empty: Vec<bool>,
    seen: Marks,
    builder: GrammarBuilder,
    rules: FxHashMap<Meaning, RuleId>,
    suffixes: FxHashMap<String, usize>,
    names: FxHashSet<String>,
    /// Rules that have no alternatives yet.
    pending: Vec<(RuleId, Variable)>,
}

impl Conversion<'_> {
    /// Gives `rule` the productions of every variable that `variable` derives through unit
    /// productions, and returns how many it looked at.
    fn define(&mut self, rule: RuleId, variable: Variable) -> usize {
        let (form, grammar) = (self.form, &self.form.grammar);
        let mut bodies = Vec::new();
        let mut work = 0;
        let mut next = vec![variable];
        self.seen.clear();
        while let Some(variable) = next.pop() {
            if !self.seen.insert(variable.index()) {
                continue;
            }
            next.extend(self.unit_bodies.get(variable.index()).iter().rev());
            let Kind::Prefix(state) = form.kind(variable) else { continue };
            for (_, edge) in grammar.automata().incoming(state) {
                work += 1;
                let last = match edge.symbol {
                    Symbol::Rule(rule) => Meaning::Variable(form.rule(rule)),
                    Symbol::Terminal(terminal) => Meaning::Terminal(terminal),
                };
                if grammar.is_after_empty(edge.from) && matches!(last, Meaning::Terminal(_)) {
                    bodies.push(Expr::from(edge.symbol));
                }
                let pair = [Meaning::Variable(BinaryForm::prefix(edge.from)), last];
                if pair
                    .iter()
                    .all(|&it| !matches!(it, Meaning::Variable(it) if !self.non_empty[it]))
                {
                    bodies.push(Expr::sequence(pair.map(|it| self.rule_for(it).into())));
                }
            }
        }
        let mut distinct = FxHashSet::default();
        for body in bodies.iter().filter(|&body| distinct.insert(body)) {
            self.builder.alternative(rule, body.clone());
        }
        work
    }

    fn rule_for(&mut self, meaning: Meaning) -> RuleId {
        let meaning = self.simplify(meaning);
        if let Some(&rule) = self.rules.get(&meaning) {
            return rule;
        }
        let rule = self.new_rule(&self.stem(meaning));
        self.rules.insert(meaning, rule);
        match meaning {
            Meaning::Variable(variable) => self.pending.push((rule, variable)),
            Meaning::Terminal(terminal) => _ = self.builder.alternative(rule, Expr::from(terminal)),
        }
        rule
    }

    /// A prefix that is always one and the same symbol is that symbol.
    fn simplify(&self, meaning: Meaning) -> Meaning {
        let automata = self.form.grammar.automata();
        if let Meaning::Variable(variable) = meaning
            && let Kind::Prefix(state) = self.form.kind(variable)
            && automata.incoming(state).len() == 1
            && let Some((_, edge)) = automata.incoming(state).next()
            && automata.incoming(edge.from).len() == 0
        {
            return match edge.symbol {
                Symbol::Rule(rule) => Meaning::Variable(self.form.rule(rule)),
                Symbol::Terminal(terminal) => Meaning::Terminal(terminal),
            };
        }
        meaning
    }

    fn stem(&self, meaning: Meaning) -> String {
        let (compiled, grammar) = (&self.form.grammar, self.form.grammar.grammar());
        let name = |rule| match compiled.role(rule) {
            Role::Rule(rule) => grammar.rule(rule).label(),
            _ => "rule",
        };
        match meaning {
            Meaning::Terminal(terminal) => {
                let letters =
                    grammar.name(terminal).chars().filter(|&c| c.is_alphanumeric() || c == '_');
                format!("t_{}", String::from_iter(letters).to_lowercase())
                    .trim_end_matches('_')
                    .to_owned()
            }
            Meaning::Variable(variable) => match self.form.kind(variable) {
                Kind::Rule(rule) => name(rule).to_owned(),
                Kind::Prefix(state) => format!("{}_part", name(compiled.automata().rule_of(state))),
            },
        }
    }

    fn new_rule(&mut self, stem: &str) -> RuleId {
        let suffix = self.suffixes.entry(stem.to_owned()).or_insert(1);
        let mut name = stem.to_owned();
        while !self.names.insert(name.clone()) {
            *suffix += 1;
            name = format!("{stem}_{suffix}");
        }
        self.builder.rule(&name)
    }
}
