//! The normal form as a [`Grammar`] of its own, with a name for each variable.

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::grammar::{Alternative, Expr, Grammar, GrammarBuilder, RuleId};
use spinney_common::internal::compiled::{CompiledGrammar, Role};
use spinney_common::internal::regular::Allowance;
use spinney_common::internal::store::{Lists, Marks};
use spinney_common::{GrammarError, Limits};

use super::weights::Weights;
use super::{Body, Heads, Meaning, NormalForm, Variable};

/// A grammar for the same sentences in which every alternative is two rules or one terminal.
///
/// The start rule is new and no alternative mentions it. It alone may have an empty alternative.
/// Every rule is reachable and derives something, unless there are no sentences at all. Terminals
/// keep their ids; precedence has been applied; aliases and shaping are gone. These are the
/// productions with which [`Cyk`](crate::Cyk) fills its table.
///
/// If the grammar has weights, each sentence keeps its total weight. A cycle, by which a rule derives
/// itself and nothing else or repeats something empty, prevents that, and the result then has none.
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
/// If the grammar or its normal form exceeds the limit on automata, or a weight overflows.
pub fn chomsky_normal_form(grammar: &Grammar, limits: &Limits) -> Result<Grammar, GrammarError> {
    let form = NormalForm::new(&CompiledGrammar::new(grammar, limits)?);
    Writer::new(&form).write(limits)
}

pub(super) struct Writer<'f> {
    form: &'f NormalForm,
    weights: Option<Weights<'f>>,
    /// The sets of heads turned round: for each variable the sets that list it, and for each set
    /// those that include it and its right-hand sides.
    listed_by: Lists<Heads>,
    included_by: Lists<Heads>,
    bodies: Lists<Body>,
    seen: Marks,
    builder: GrammarBuilder,
    pub(super) rules: FxHashMap<Variable, RuleId>,
    suffixes: FxHashMap<String, usize>,
    names: FxHashSet<String>,
    /// Rules that have no alternatives yet.
    pending: Vec<(RuleId, Variable)>,
}

impl<'f> Writer<'f> {
    pub(super) fn new(form: &'f NormalForm) -> Self {
        let sets = &form.head_sets;
        let all = || (0..sets.count()).map(Heads::new);
        let listed = all().flat_map(|set| sets.listed(set).iter().map(move |it| (it.index(), set)));
        let included =
            all().flat_map(|set| sets.included(set).iter().map(move |it| (it.index(), set)));
        Self {
            form,
            weights: Weights::new(form),
            listed_by: Lists::group(form.variables.all().len(), listed),
            included_by: Lists::group(sets.count(), included),
            bodies: Lists::group(sets.count(), form.bodies().map(|(it, set)| (set.index(), it))),
            seen: Marks::new(sets.count()),
            builder: form.grammar.grammar().lexicon(),
            rules: FxHashMap::default(),
            suffixes: FxHashMap::default(),
            names: FxHashSet::default(),
            pending: Vec::new(),
        }
    }

    /// Writes a new start rule, and every variable that it reaches.
    pub(super) fn write(&mut self, limits: &Limits) -> Result<Grammar, GrammarError> {
        let (grammar, variables) = (&self.form.grammar, self.form.variables);
        let (old_start, start) = (grammar.grammar().start(), self.new_rule("start"));
        if grammar.nullable().rule(old_start) {
            let weight = self.weights.as_ref().map_or(1.0, |it| it.of_empty(old_start));
            self.builder.alternative(start, Alternative::new(Expr::empty()).with_weight(weight));
        }
        self.pending.push((start, variables.of_symbol(old_start)));
        let mut allowance = Allowance::new(limits);
        allowance.grant(variables.all().len());
        while let Some((rule, variable)) = self.pending.pop() {
            let spent = allowance.spend(self.define(rule, variable));
            spent.map_err(|limit| GrammarError::too_large("the normal form", limit))?;
        }
        std::mem::take(&mut self.builder).build()
    }

    /// Gives `rule` the productions of `head`, and returns the steps that it took.
    fn define(&mut self, rule: RuleId, head: Variable) -> usize {
        let (mut sets, mut bodies) = (self.listed_by.get(head.index()).to_vec(), Vec::new());
        self.seen.clear();
        let mut steps = 0;
        while let Some(set) = sets.pop() {
            if self.seen.insert(set.index()) {
                steps += 1;
                bodies.extend(self.bodies.get(set.index()));
                sets.extend(self.included_by.get(set.index()));
            }
        }
        bodies.sort_unstable();
        let weights = self.weights.as_ref().map(|it| it.of_productions(head));
        for body in &bodies {
            let expr = match *body {
                Body::Pair(left, right) => {
                    Expr::sequence([left, right].map(|it| self.rule_for(it).into()))
                }
                Body::Terminal(terminal) => terminal.into(),
            };
            let weight = weights.as_ref().map_or(1.0, |(weights, _)| weights[body]);
            self.builder.alternative(rule, Alternative::new(expr).with_weight(weight));
        }
        steps.max(bodies.len()).max(weights.map_or(0, |(_, steps)| steps / 4))
    }

    fn rule_for(&mut self, variable: Variable) -> RuleId {
        if let Some(&rule) = self.rules.get(&variable) {
            return rule;
        }
        let rule = self.new_rule(&self.stem(variable));
        self.rules.insert(variable, rule);
        self.pending.push((rule, variable));
        rule
    }

    fn stem(&self, variable: Variable) -> String {
        let (compiled, grammar) = (&self.form.grammar, self.form.grammar.grammar());
        let name = |rule| match compiled.role(rule) {
            Role::Rule(rule) => grammar.rule(rule).label(),
            _ => "rule",
        };
        match self.form.variables.meaning(variable) {
            Meaning::Terminal(terminal) => {
                let letters =
                    grammar.name(terminal).chars().filter(|&c| c.is_alphanumeric() || c == '_');
                format!("t_{}", String::from_iter(letters).to_lowercase())
                    .trim_end_matches('_')
                    .to_owned()
            }
            Meaning::Rule(rule) => name(rule).to_owned(),
            Meaning::Prefix(state) => format!("{}_part", name(compiled.automata().rule_of(state))),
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
