//! Chomsky normal form: the grammar that fills the table, and that `spinney cnf` prints.
//!
//! Every production is `A -> B C` or `A -> t`. Each right-hand side is stored once, with the set of
//! all its heads. For `S -> a S b | T`, `T -> c | ε`, with `S₂` for the prefix `a S`:
//!
//! ```text
//! right-hand side   heads       because
//! S₂ T_b            S           S -> a S b, binarised
//! T_a S             S₂
//! a                 T_a, S₂     the S in `a S` can be empty
//! b                 T_b
//! c                 T_c, T, S   the unit production S -> T is gone
//! ```

mod binary;
mod heads;
mod weights;
mod write;

use spinney_common::grammar::{RuleId, TerminalId};
use spinney_common::internal::compiled::{CompiledGrammar, Edge, StateId};
use spinney_common::internal::store::Lists;

pub(crate) use binary::{Meaning, Variable, Variables};
pub(crate) use heads::{HeadSets, Heads};
pub use write::chomsky_normal_form;

use binary::Units;
use heads::HeadSetsBuilder;

/// A right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Body {
    Pair(Variable, Variable),
    Terminal(TerminalId),
}

/// The productions `A -> B right` for one `B`, and every `A` in `heads`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    pub(crate) right: Variable,
    pub(crate) heads: Heads,
}

#[derive(Debug)]
pub(crate) struct NormalForm {
    pub(crate) grammar: CompiledGrammar,
    pub(crate) variables: Variables,
    pub(crate) head_sets: HeadSets,
    /// The productions `A -> B C`, by `B`.
    pairs: Lists<Pair>,
    /// The heads of `A -> t`, by `t`.
    terminal_heads: Vec<Heads>,
    /// For each state, its [`prefix`](Self::prefix).
    prefixes: Vec<Variable>,
    /// For each variable, the states with exits that it is the [prefix](Self::prefix) of.
    states: Lists<StateId>,
}

impl NormalForm {
    pub(crate) fn new(grammar: &CompiledGrammar) -> Self {
        let (automata, variables) = (grammar.automata(), Variables::new(grammar));
        let prefix = |state| match automata.edges()[automata.edges_into(state)] {
            [only] if automata.edges_into(only.from).is_empty() => variables.of_symbol(only.symbol),
            _ => variables.of_state(state),
        };
        let mut form = Self {
            grammar: grammar.clone(),
            variables,
            head_sets: HeadSets::default(),
            pairs: Lists::default(),
            terminal_heads: Vec::new(),
            prefixes: automata.states().map(prefix).collect(),
            states: Lists::default(),
        };
        let states = automata.states().filter(|&state| automata.has_exits(state));
        let states = states.map(|state| (form.prefix(state).index(), state));
        form.states = Lists::group(variables.all().len(), states);

        let mut sets = HeadSetsBuilder::default();
        let closures = form.unit_closures(&mut sets);
        let terminals = (0..automata.terminal_count()).map(TerminalId::new);
        form.terminal_heads = terminals.map(|it| closures[variables.of_symbol(it)]).collect();

        let non_empty = binary::non_empty(grammar, variables);
        let mut edges: Vec<_> = (automata.edges().iter())
            .map(|edge| (form.pair_of(edge), closures[variables.of_state(edge.to)]))
            .filter(|&((left, right), _)| non_empty[left] && non_empty[right])
            .collect();
        edges.sort_unstable();
        let pairs = edges.chunk_by(|a, b| a.0 == b.0).map(|same| {
            let ((left, right), _) = same[0];
            let heads = sets.union(Vec::new(), same.iter().map(|&(_, heads)| heads).collect());
            (left.index(), Pair { right, heads })
        });
        form.pairs = Lists::group(variables.all().len(), pairs);
        form.head_sets = sets.build();
        form
    }

    /// For each variable of the binary form, those that derive it by unit productions alone.
    fn unit_closures(&self, sets: &mut HeadSetsBuilder) -> Vec<Heads> {
        let units = Units::new(&self.grammar, self.variables);
        let mut closures = vec![Heads::new(0); self.variables.all().len()];
        for component in units.components.iter() {
            let members = component.iter().map(|&it| Variable::new(it as usize));
            let above = (members.clone().flat_map(|member| units.heads(member)))
                .filter(|head| !units.components.together(head.index(), component[0] as usize));
            // No right-hand side mentions the state at the end of an alternative, so it is left out.
            // A rule stays even if none mentions it, as the forest needs its spans.
            let kept = members.clone().filter(|&it| self.is_symbol(it) || self.begins_pairs(it));
            let closure = sets.union(kept.collect(), above.map(|head| closures[head]).collect());
            members.for_each(|member| closures[member] = closure);
        }
        closures
    }

    /// The right-hand side that an edge becomes.
    fn pair_of(&self, edge: &Edge) -> (Variable, Variable) {
        (self.prefix(edge.from), self.variables.of_symbol(edge.symbol))
    }

    /// The variable for the children that lead to a state. Where those are always one and the same
    /// symbol it is that symbol's, so a grammar that is in normal form already gains none.
    #[inline]
    pub(crate) fn prefix(&self, state: StateId) -> Variable {
        self.prefixes[state]
    }

    /// Every production `A -> left C`.
    #[inline(always)]
    pub(crate) fn pairs(&self, left: Variable) -> &[Pair] {
        self.pairs.get(left.index())
    }

    /// The heads of `A -> terminal`.
    #[inline(always)]
    pub(crate) fn terminal_heads(&self, terminal: TerminalId) -> Heads {
        self.terminal_heads[terminal]
    }

    /// The states that a rule may go on from, once `variable` has ended.
    #[inline(always)]
    pub(crate) fn states_after(&self, variable: Variable) -> &[StateId] {
        self.states.get(variable.index())
    }

    /// Whether a variable may be the `B` of `A -> B C`.
    #[inline(always)]
    pub(crate) fn begins_pairs(&self, variable: Variable) -> bool {
        !self.states.range(variable.index()).is_empty()
    }

    /// Whether a variable stands for a rule or a terminal, and so may be the `C` of `A -> B C`.
    #[inline(always)]
    pub(crate) fn is_symbol(&self, variable: Variable) -> bool {
        variable.index() < self.variables.symbols()
    }

    /// The rule that must be predicted where a variable starts. A terminal has none.
    #[inline(always)]
    pub(crate) fn rule_of(&self, variable: Variable) -> Option<RuleId> {
        match self.variables.meaning(variable) {
            Meaning::Rule(rule) => Some(rule),
            Meaning::Terminal(_) => None,
            Meaning::Prefix(state) => Some(self.grammar.automata().rule_of(state)),
        }
    }

    /// Every right-hand side, with its heads.
    fn bodies(&self) -> impl Iterator<Item = (Body, Heads)> {
        let pairs = self.variables.all().flat_map(|left| {
            self.pairs(left).iter().map(move |pair| (Body::Pair(left, pair.right), pair.heads))
        });
        let terminals = self.terminal_heads.iter().enumerate();
        pairs.chain(terminals.map(|(it, &heads)| (Body::Terminal(TerminalId::new(it)), heads)))
    }
}

#[cfg(test)]
mod tests;
