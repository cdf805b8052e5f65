//! Collecting rules into a parser.

use std::fmt;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;
use spinney_common::grammar::{
    Associativity, GrammarBuilder, Pattern, Precedence, RuleId, TerminalId,
};
use spinney_common::internal::text::Visible;
use spinney_common::{GrammarError, Lexer, Limits};

use super::compile::Compiler;
use super::machine::operations;
use super::syntax::Term;
use super::{Combinator, Syntax, TypedParser};
use crate::Parser;

/// Tells one [`Rules`] from every other, so that a rule never has a value of the wrong type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct RulesId(u64);

/// A rule whose value is a `T`, from [`Rules::rule`].
///
/// It is only a name, so it is `Copy`, and any rule can use it before it has alternatives.
pub struct Rule<T> {
    owner: RulesId,
    id: RuleId,
    value: PhantomData<fn(T) -> T>,
}

impl<T> Clone for Rule<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Rule<T> {}

impl<T> fmt::Debug for Rule<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rule").field(&self.id.index()).finish()
    }
}

impl<T: 'static> Combinator for Rule<T> {
    type Value = T;

    fn into_syntax(self) -> Syntax<T> {
        Syntax::new(vec![Term::Rule(self.owner, self.id)])
    }
}

/// A grammar being written. See the [module](super) for an example.
///
/// Every mistake is reported by [`build`](Self::build).
pub struct Rules {
    owner: RulesId,
    builder: GrammarBuilder,
    /// For each rule, its name and what has been added to it.
    rules: Vec<(String, Vec<Vec<Term>>)>,
    ignored: Vec<String>,
    operators: Vec<(String, Precedence)>,
    limits: Limits,
    first_error: Option<GrammarError>,
}

impl Rules {
    /// No rules yet, the contextual lexer and the default limits.
    pub fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self {
            owner: RulesId(NEXT.fetch_add(1, Ordering::Relaxed)),
            builder: GrammarBuilder::default(),
            rules: Vec::new(),
            ignored: Vec::new(),
            operators: Vec::new(),
            limits: Limits::new(),
            first_error: None,
        }
    }

    /// Declares a rule, whose name no other may have.
    pub fn rule<T>(&mut self, name: &str) -> Rule<T> {
        let id = self.builder.rule(name);
        if id.index() == self.rules.len() {
            self.rules.push((name.to_owned(), Vec::new()));
        } else {
            self.note(format!("the rule `{}` is declared twice", Visible(name)));
        }
        Rule { owner: self.owner, id, value: PhantomData }
    }

    /// Adds an alternative to a rule, or one for each option of a choice.
    ///
    /// Where two alternatives fit the same children, each gives a tree, unless they share their `map`s
    /// and have one weight and one alias.
    pub fn add<T>(&mut self, rule: Rule<T>, syntax: impl Combinator<Value = T>) -> &mut Self {
        if self.owns(rule) {
            self.rules[rule.id].1.push(syntax.into_syntax().terms);
        }
        self
    }

    /// Sets how much the first tree favours the nodes of a rule. The default is 0.
    pub fn priority<T>(&mut self, rule: Rule<T>, priority: i32) -> &mut Self {
        if self.owns(rule) {
            self.builder.rule_mut(rule.id).set_priority(priority);
        }
        self
    }

    /// Lets text that matches this regular expression stand between any two tokens.
    pub fn ignore(&mut self, regex: &str) -> &mut Self {
        self.ignored.push(regex.to_owned());
        self
    }

    /// Declares a level that binds tighter than those before it, as `%left` and its like do. An
    /// operator is the text of a literal or the name of a [`pattern`](super::pattern). A level with
    /// none serves [`prec`](Combinator::prec).
    pub fn precedence(&mut self, associativity: Associativity, operators: &[&str]) -> Precedence {
        let level = self.builder.level(associativity);
        self.operators.extend(operators.iter().map(|&operator| (operator.to_owned(), level)));
        level
    }

    /// Sets the lexer.
    pub fn lexer(&mut self, lexer: Lexer) -> &mut Self {
        self.builder.lexer(lexer);
        self
    }

    /// Sets the limits, which hold both for building and for each parse.
    pub fn limits(&mut self, limits: Limits) -> &mut Self {
        self.limits = limits;
        self
    }

    /// The parser for the sentences of `start`.
    ///
    /// # Errors
    ///
    /// If a rule is declared twice, has no alternative or comes from another `Rules`; if an
    /// operator is no terminal or has two levels; if an option of an alternative is set on a part
    /// of one; or for any fault that [`GrammarBuilder::build`] or [`Parser::new`] finds.
    pub fn build<T>(mut self, start: Rule<T>) -> Result<TypedParser<T>, GrammarError> {
        self.owns(start);
        let Self { owner, mut builder, rules, ignored, operators, limits, first_error } = self;
        first_error.map_or(Ok(()), Err)?;

        let (mut programs, mut terminals) = (Vec::new(), Vec::new());
        for (name, syntaxes) in rules {
            if syntaxes.is_empty() {
                let message = format!("the rule `{}` has no alternative", Visible(&name));
                return Err(GrammarError::new(message).with_help("give it one with `Rules::add`"));
            }
            let (id, mut own) = (builder.rule(&name), Vec::new());
            let mut readings = FxHashMap::default();
            for terms in syntaxes {
                let (builder, terminals) = (&mut builder, &mut terminals);
                let mut compiler =
                    Compiler { builder, owner, limits: &limits, rule: &name, terminals };
                for (alternative, program) in compiler.compile(terms)? {
                    // Alternatives that fit the same children merge only if that loses nothing.
                    let (key, new) =
                        ((operations(&program), alternative.weight().to_bits()), own.len());
                    let reading = *readings.entry(key).or_insert(new as u32);
                    builder.alternative(id, alternative.with_reading(reading));
                    own.push(program);
                }
            }
            programs.push(own);
        }
        for regex in ignored {
            let id = builder.terminal(&format!("/{regex}/"), Pattern::regex(&regex));
            builder.terminal_mut(id).set_ignored(true);
        }
        for (operator, level) in operators {
            set_level(&mut builder, &terminals, &operator, level)?;
        }
        builder.start(start.id);
        Ok(TypedParser::new(Parser::within(&builder.build()?, limits)?, programs))
    }

    fn owns<T>(&mut self, rule: Rule<T>) -> bool {
        if rule.owner != self.owner {
            self.note("a rule comes from another `Rules`".to_owned());
        }
        rule.owner == self.owner
    }

    fn note(&mut self, message: String) {
        self.first_error.get_or_insert(GrammarError::new(message));
    }
}

fn set_level(
    builder: &mut GrammarBuilder,
    terminals: &[(String, TerminalId)],
    operator: &str,
    level: Precedence,
) -> Result<(), GrammarError> {
    let fault = |what| GrammarError::new(format!("the operator `{}` {what}", Visible(operator)));
    let Some(&(_, id)) = terminals.iter().find(|(name, _)| name == operator) else {
        let known = terminals.iter().map(|(name, _)| name.as_str());
        return Err(fault("is no terminal of the grammar").with_suggestion(operator, known));
    };
    let terminal = builder.terminal_mut(id);
    if terminal.precedence().is_some() {
        return Err(fault("is given a level twice"));
    }
    terminal.set_precedence(level);
    Ok(())
}

impl Default for Rules {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.rules.iter().map(|(name, _)| name)).finish()
    }
}
