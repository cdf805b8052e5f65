//! From a checked scope to a grammar: rules, instances of templates, and precedence.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use spinney_common::grammar::{
    Alternative, Expr, GrammarBuilder, Like, Pattern, RuleId, Shape, TerminalId,
};
use spinney_common::{Grammar, GrammarError, Lexer, Place};

use super::expand::{Expander, Helpers, Seen};
use super::options::{LarkOptions, keep_terminals};
use super::scope::{DefinitionId, Scope};
use super::syntax::{Atom, Definition, Name, Node};
use super::terminals::Terminals;
use super::{Settings, lexing};
use crate::budget::Budget;
use crate::directive::{self, Operators};
use crate::fault::{Code, Result, fault, too_deep};

pub(super) fn build(
    scope: &Scope,
    settings: Settings<'_>,
    budget: &mut Budget<'_>,
) -> Result<Grammar> {
    let mut rules = Rules {
        scope,
        settings,
        helpers: Helpers::default(),
        builder: Grammar::builder(),
        terminals: Terminals::new(scope, settings, budget)?,
        operators: Operators::new(),
        pending: VecDeque::new(),
        instances: FxHashSet::default(),
        budget,
    };
    rules.declare_levels()?;

    // The file's own rules come before imported ones, so that the first rule is its first.
    let mut definitions: Vec<_> = scope.definitions().map(|(_, definition)| definition).collect();
    definitions.retain(|definition| !definition.name.is_terminal && definition.parameters == 0);
    definitions.sort_by_key(|definition| definition.origin);
    for definition in definitions {
        let id = rules.builder.rule(&definition.name.text);
        rules.builder.rule_mut(id).set_place(definition.name.place.clone());
        if definition.name.text == "start" {
            rules.builder.start(id);
        }
        rules.pending.push_back(Instance { id, definition, arguments: Vec::new(), depth: 0 });
    }
    while let Some(instance) = rules.pending.pop_front() {
        rules.define(&instance)?;
    }
    rules.terminals.add_rest(&mut rules.builder, rules.budget)?;
    rules.finish()
}

struct Rules<'a, 'g> {
    scope: &'a Scope,
    settings: Settings<'a>,
    helpers: Helpers,
    builder: GrammarBuilder,
    terminals: Terminals<'a>,
    operators: Operators<Operator<'a>>,
    /// The rules that have an id and no alternatives yet.
    pending: VecDeque<Instance<'a>>,
    instances: FxHashSet<RuleId>,
    budget: &'a mut Budget<'g>,
}

/// A rule of the grammar: a definition, with arguments if it is a template.
struct Instance<'a> {
    id: RuleId,
    definition: &'a Definition,
    arguments: Vec<Value<'a>>,
    /// How many instances lead from a written rule to this one.
    depth: usize,
}

/// What a name or a literal stands for, and so what the argument of a template may be.
#[derive(Clone, Copy)]
enum Value<'a> {
    Rule(RuleId),
    Terminal { id: TerminalId, is_hidden: bool },
    Template(&'a Definition),
}

/// What an operand of a precedence directive refers to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operator<'a> {
    Defined(DefinitionId),
    Unnamed(&'a Pattern),
    Level(&'a str),
}

impl<'a, 'g> Rules<'a, 'g> {
    fn define(&mut self, rule: &Instance<'a>) -> Result<()> {
        let Definition { name, priority, inlines_single, branches, .. } = rule.definition;
        let shape = match (name.is_hidden(), inlines_single) {
            (true, _) => Shape::Inline,
            (false, true) => Shape::InlineSingle,
            (false, false) => Shape::Keep,
        };
        let keeps_tokens = self.keeps_tokens(rule);
        let options = self.builder.rule_mut(rule.id).set_keeps_tokens(keeps_tokens);
        options.set_shape(shape).set_priority(*priority).set_place(name.place.clone());
        let mut seen = Seen::default();
        for branch in branches {
            let body = self.expr(&branch.body, rule)?;
            let alias = branch.alias.as_ref().map(|alias| alias.text.as_str());
            let level = branch
                .prec
                .as_ref()
                .map(|operand| self.operators.prec(&self.operator(operand)?, operand.place()));
            let level = level.transpose()?;
            let bodies = match self.settings.like {
                Some(_) => self.expander(rule).sequences(&body, alias, &mut seen)?,
                None => vec![body],
            };
            for body in bodies {
                let mut alternative = Alternative::new(body).with_place(branch.place.clone());
                alternative = alias.into_iter().fold(alternative, Alternative::with_alias);
                alternative = level.into_iter().fold(alternative, Alternative::with_precedence);
                alternative = branch.weight.into_iter().fold(alternative, Alternative::with_weight);
                self.builder.alternative(rule.id, alternative);
            }
        }
        Ok(())
    }

    fn keeps_tokens(&self, rule: &Instance<'a>) -> bool {
        rule.definition.keeps_tokens || self.settings.options.keeps_all_tokens
    }

    fn expr(&mut self, node: &'a Node, rule: &Instance<'a>) -> Result<Expr> {
        let mut each = |nodes: &'a [Node]| -> Result<Vec<_>> {
            nodes.iter().map(|node| self.expr(node, rule)).collect()
        };
        Ok(match node {
            Node::Sequence(items) => Expr::Sequence(each(items)?),
            Node::Choice(items) => Expr::Choice(each(items)?),
            Node::Repeat { body, min, max } => self.repeat(body, *min, *max, rule)?,
            Node::Maybe(body) if self.settings.like.is_some() && self.settings.has_placeholders => {
                let body = self.expr(body, rule)?;
                self.expander(rule).maybe(body)?
            }
            Node::Maybe(body) => self.repeat(body, 0, Some(1), rule)?,
            Node::Atom(atom) => match self.value(atom, rule)? {
                Value::Rule(id) => id.into(),
                Value::Terminal { id, is_hidden: true } if !self.keeps_tokens(rule) => {
                    Expr::Hidden(id)
                }
                Value::Terminal { id, .. } => id.into(),
                Value::Template(template) => {
                    return Err(wrong_arguments(atom.place(), template.parameters, 0));
                }
            },
        })
    }

    fn repeat(
        &mut self,
        body: &'a Node,
        min: u32,
        max: Option<u32>,
        rule: &Instance<'a>,
    ) -> Result<Expr> {
        let body = self.expr(body, rule)?;
        match self.settings.like {
            Some(_) => self.expander(rule).repeat(body, min, max),
            None => Ok(body.repeat(min, max)),
        }
    }

    fn expander(&mut self, rule: &Instance<'a>) -> Expander<'_, 'g> {
        let keeps_tokens = self.keeps_tokens(rule);
        let Self { helpers, builder, budget, .. } = self;
        Expander { helpers, builder, budget, rule: &rule.definition.name, keeps_tokens }
    }

    fn value(&mut self, atom: &'a Atom, rule: &Instance<'a>) -> Result<Value<'a>> {
        let (value, name, arguments) = match atom {
            Atom::Name(name, arguments) => (self.named(name)?, name, arguments),
            Atom::Parameter(position, name, arguments) => {
                (rule.arguments[*position], name, arguments)
            }
            Atom::Literal(literal) => {
                let id = self.terminals.written(literal, &mut self.builder)?;
                // Shaping drops a string, and keeps a pattern or a range.
                let is_string = literal.piece.fragment()?.pattern().is_keyword();
                let is_hidden = is_string && !self.keeps_tokens(rule);
                return Ok(Value::Terminal { id, is_hidden });
            }
        };
        match value {
            _ if arguments.is_empty() => Ok(value),
            Value::Template(template) if template.parameters == arguments.len() => {
                let arguments = arguments.iter().map(|argument| self.value(argument, rule));
                let arguments = arguments.collect::<Result<_>>()?;
                self.instantiate(template, arguments, name, rule.depth + 1).map(Value::Rule)
            }
            Value::Template(template) => {
                Err(wrong_arguments(&name.place, template.parameters, arguments.len()))
            }
            _ => Err(wrong_arguments(&name.place, 0, arguments.len())),
        }
    }

    fn named(&mut self, name: &Name) -> Result<Value<'a>> {
        let id = self.scope.resolve(name)?;
        let definition = self.scope.get(id);
        Ok(if definition.name.is_terminal {
            let id = self.terminals.defined(id, &mut self.builder)?;
            Value::Terminal { id, is_hidden: name.is_hidden() }
        } else if definition.parameters > 0 {
            Value::Template(definition)
        } else {
            Value::Rule(self.builder.rule(&name.text))
        })
    }

    /// The rule for a template with these arguments, which is used at `call`.
    fn instantiate(
        &mut self,
        template: &'a Definition,
        arguments: Vec<Value<'a>>,
        call: &Name,
        depth: usize,
    ) -> Result<RuleId> {
        let mut name = template.name.text.clone();
        for (position, argument) in arguments.iter().enumerate() {
            let argument = self.name_of(argument);
            self.budget.copy(argument.len(), &call.place)?;
            name.extend([if position == 0 { "{" } else { "," }, &argument]);
        }
        name.push('}');
        let id = self.builder.rule(&name);
        if !self.instances.insert(id) {
            return Ok(id);
        }
        if depth > self.budget.limits.nesting() {
            let subject = format!("the expansion of {}", Code(call.place.text()));
            return Err(too_deep(&subject, &call.place, self.budget.limits)
                .with_help("a template that uses itself with ever larger arguments has no end"));
        }
        template.pay_for_copy(self.budget, call)?;
        self.builder.rule_mut(id).set_label(template.name.place.text());
        self.pending.push_back(Instance { id, definition: template, arguments, depth });
        Ok(id)
    }

    /// What the name of an instance calls an argument. Different values have different names: a
    /// terminal is marked where shaping does not treat it as its name suggests.
    fn name_of(&mut self, argument: &Value<'a>) -> String {
        match *argument {
            Value::Template(template) => template.name.text.clone(),
            Value::Rule(id) => self.builder.rule_mut(id).name().to_owned(),
            Value::Terminal { id, is_hidden } => {
                let terminal = self.builder.terminal_mut(id);
                let name = terminal.name();
                let is_string =
                    name.starts_with('"') && terminal.pattern().is_some_and(Pattern::is_keyword);
                match (is_string || name.starts_with('_'), is_hidden) {
                    (true, false) => format!("!{name}"),
                    (false, true) => format!("-{name}"),
                    _ => name.to_owned(),
                }
            }
        }
    }

    fn declare_levels(&mut self) -> Result<()> {
        let mut imported = Vec::new();
        for line in &self.scope.directives.levels {
            let level = self.builder.level(line.associativity);
            for operand in &line.operators {
                let (operator, place) = (self.operator(operand)?, operand.place().clone());
                if line.is_imported {
                    imported.push((operator, level, place));
                } else {
                    self.operators.declare(operator, level, place)?;
                }
            }
        }
        for (operator, level, place) in imported {
            self.operators.inherit(operator, level, place);
        }
        Ok(())
    }

    fn operator(&self, operand: &'a Atom) -> Result<Operator<'a>> {
        match operand {
            Atom::Literal(literal) => {
                let pattern = literal.piece.fragment()?.pattern();
                let definition = self.terminals.definition_of(pattern);
                Ok(definition.map_or(Operator::Unnamed(pattern), Operator::Defined))
            }
            Atom::Name(name, _) | Atom::Parameter(_, name, _) => {
                match self.scope.find(&name.text) {
                    Some(id) if name.is_terminal => Ok(Operator::Defined(id)),
                    Some(_) => Err(directive::rule_as_operator(&name.place)),
                    None => Ok(Operator::Level(&name.text)),
                }
            }
        }
    }

    fn finish(mut self) -> Result<Grammar> {
        for operator in std::mem::replace(&mut self.operators, Operators::new()).into_listed() {
            let terminal = match operator.key {
                Operator::Defined(id) => Some(self.terminals.defined(id, &mut self.builder)?),
                Operator::Unnamed(pattern) => self.terminals.find_unnamed(pattern),
                Operator::Level(_) => None,
            };
            match terminal {
                Some(id) => _ = self.builder.terminal_mut(id).set_precedence(operator.level),
                None => operator.check_level_name(self.scope.names())?,
            }
        }
        let Self { scope, settings, mut builder, mut terminals, .. } = self;
        let directives = &scope.directives;
        lexing::apply_modes(&directives.modes, &mut terminals, &mut builder)?;
        let indent = directives.indent.as_ref();
        let indentation = indent.map(|it| lexing::indentation(it, &mut terminals, &mut builder));
        if let Some(like) = settings.like {
            terminals.set_turns(builder.like(like));
        }
        let LarkOptions { starts, is_lexer_only, tries_every_match, .. } = *settings.options;
        if is_lexer_only {
            builder.rule("start");
        }
        if tries_every_match {
            builder.trying_every_match();
        }
        let is_dynamic = settings.like == Some(Like::Lark) && directives.modes.is_empty();
        builder.lexer(if is_dynamic { Lexer::Dynamic } else { Lexer::default() });
        let mut grammar = keep_terminals(builder.build()?, starts)?;
        grammar = indentation.transpose()?.into_iter().fold(grammar, Grammar::with_indentation);
        grammar = directives.lexer.into_iter().fold(grammar, Grammar::with_lexer);
        Ok(if directives.has_whole_words { grammar.with_whole_words() } else { grammar })
    }
}

fn wrong_arguments(name: &Place, wanted: usize, given: usize) -> GrammarError {
    let written = Code(name.text());
    let message = match wanted {
        0 => format!("{written} is no template, and takes no arguments"),
        1 => format!("the template {written} takes 1 argument, not {given}"),
        _ => format!("the template {written} takes {wanted} arguments, not {given}"),
    };
    fault(name, message)
}
