//! The grammar as engines see it: one small automaton a rule, and what is known about them.
//!
//! EBNF operators, precedence and the scannerless lexer all end here as ordinary states and edges,
//! so no engine knows of them. The end of the input is an ordinary terminal too: the root rule is
//! the start rule followed by it.

mod category;
mod class;
pub(crate) mod climbing;
mod draft;
mod eof;
mod label;
mod moves;
mod precedence;
mod pruning;
mod shapes;
mod state_info;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub use category::Category;
use class::Classes;
pub use class::{Terminals, TokenClass};
pub use draft::{Draft, Role};
pub(crate) use label::{Label, LabelId, LabelIds, Labels, MOST_LABELS};
pub use moves::{Child, Move, Moves, Point};
pub(crate) use pruning::Pruning;
pub(crate) use shapes::Shapes;
pub(crate) use state_info::StateInfo;

use crate::analysis::{self, Derives, Lookahead};
use crate::automata::{Automata, Body, Edge, Exit, StateId};
use crate::grammar::{Grammar, Lexer, RuleId, Symbol, TerminalId};
use crate::store::{Components, Lists, Marks};
use crate::{GrammarError, LimitError, Limits};

/// A grammar made ready for the engines. Cloning it is cheap.
///
/// Every edge in it is part of some sentence, so any prefix that an engine accepts can be finished.
#[derive(Clone)]
pub struct CompiledGrammar(Arc<Tables>);

#[derive(Debug)]
struct Tables {
    grammar: Grammar,
    automata: Automata,
    roles: Vec<Role>,
    root: RuleId,
    nullable: Derives,
    after_empty: Vec<bool>,
    lookahead: Lookahead,
    opened_by_rule: Lists<StateId>,
    unit_cycles: Components,
    empty_loops: Components,
    labels: Labels,
    has_priorities: bool,
    has_gaps: bool,
    classes: Classes,
    empty_endings: Lists<StateId>,
    /// Only forests and trees need these.
    state_info: OnceLock<Vec<StateInfo>>,
    pruning: OnceLock<Pruning>,
    shapes: OnceLock<Shapes>,
    unit_edges: OnceLock<Lists<Edge>>,
}

impl CompiledGrammar {
    /// Compiles a grammar whose terminals will arrive as tokens.
    ///
    /// # Errors
    ///
    /// If a rule exceeds the limit on nesting or on automata.
    pub fn new(grammar: &Grammar, limits: &Limits) -> Result<Self, GrammarError> {
        Self::from_draft(Draft::new(grammar, limits)?, limits)
    }

    /// The grammar as it was written.
    #[inline]
    pub fn grammar(&self) -> &Grammar {
        &self.0.grammar
    }

    /// The class of a token that may be any of `terminals`.
    pub fn class(&self, terminals: &[TerminalId]) -> TokenClass {
        self.0.classes.class(terminals)
    }

    /// The terminal that stands for the end of the input. It is none of the grammar's own.
    #[inline]
    pub fn end(&self) -> TerminalId {
        TerminalId::new(self.0.grammar.terminals().len())
    }
}

/// What engines and lexers need.
#[doc(hidden)]
impl CompiledGrammar {
    pub fn from_draft(mut draft: Draft, limits: &Limits) -> Result<Self, GrammarError> {
        let end = TerminalId::new(draft.grammar.terminals().len());
        draft.append(end.into());
        let root = draft.add_rule(Role::Helper, Body::sequence(&draft.sentence));
        let Draft { grammar, bodies, roles, terminals, .. } = draft;

        let automata = analysis::trim(Automata::new(&bodies, terminals), root);
        let labels = Labels::new(&automata, &roles);
        if labels.all().len() > MOST_LABELS {
            return Err(GrammarError::too_large("the grammar", LimitError::Size));
        }
        let nullable = Derives::nullable(&automata);
        if let Some((rule, size)) = analysis::largest_empty_tree(&automata, &nullable)
            && size.saturating_sub(automata.edges().len()) > limits.automaton()
        {
            let rule = match roles[rule] {
                Role::Rule(rule) => grammar.rule(rule),
                _ => grammar.rule(grammar.start()),
            };
            let subject = format!("the tree of an empty `{}`", rule.name());
            let limit = LimitError::Automaton(limits.automaton());
            return Err(GrammarError::too_large(&subject, limit).at(rule.place()));
        }
        let after_empty = analysis::after_empty(&automata, &nullable);
        let openings = automata.call_edges().filter(|(_, edge)| after_empty[edge.from]);
        let openings = openings.map(|(rule, edge)| (rule.index(), edge.to));
        let empty_endings =
            automata.states().filter(|&it| after_empty[it] && automata.is_final(it));
        let empty_endings = empty_endings.map(|state| (automata.rule_of(state).index(), state));
        let has_priorities = grammar.rules().any(|(_, rule)| rule.priority() != 0)
            || grammar.lexer() == Lexer::Dynamic
                && grammar.terminals().any(|(_, terminal)| terminal.priority() != 0);
        Ok(Self(Arc::new(Tables {
            lookahead: Lookahead::folded(&automata, &nullable),
            opened_by_rule: Lists::group(roles.len(), openings),
            unit_cycles: analysis::unit_cycles(&automata, &nullable, &after_empty),
            empty_loops: analysis::empty_loops(&automata, &nullable),
            classes: Classes::new(terminals),
            empty_endings: Lists::group(roles.len(), empty_endings),
            state_info: OnceLock::new(),
            pruning: OnceLock::new(),
            shapes: OnceLock::new(),
            unit_edges: OnceLock::new(),
            has_priorities,
            has_gaps: labels.all().contains(&Label::Gap),
            grammar,
            automata,
            roles,
            root,
            nullable,
            after_empty,
            labels,
        })))
    }

    #[inline]
    pub fn automata(&self) -> &Automata {
        &self.0.automata
    }

    /// The rule that spans a whole input, its end included.
    pub fn root(&self) -> RuleId {
        self.0.root
    }

    #[inline]
    pub fn role(&self, rule: RuleId) -> Role {
        self.0.roles[rule]
    }

    #[inline]
    pub fn nullable(&self) -> &Derives {
        &self.0.nullable
    }

    /// Whether a state's rule can get there without reading a token.
    #[inline]
    pub fn is_after_empty(&self, state: StateId) -> bool {
        self.0.after_empty[state]
    }

    #[inline]
    pub fn lookahead(&self) -> &Lookahead {
        &self.0.lookahead
    }

    /// The states that follow `rule` where it is the first child that is not empty.
    #[inline]
    pub fn opened_by(&self, rule: RuleId) -> &[StateId] {
        self.0.opened_by_rule.get(rule.index())
    }

    #[inline]
    pub fn terminals(&self, class: TokenClass) -> Terminals {
        self.0.classes.terminals(class)
    }

    /// The terminals that can be read first from `states` on, within their rules, in rising order.
    /// Unlike [`lookahead`](Self::lookahead), this is exact. `seen` has room for every state.
    pub fn first_terminals(&self, mut states: Vec<StateId>, seen: &mut Marks) -> Vec<TerminalId> {
        let automata = self.automata();
        let mut terminals = Vec::new();
        seen.clear();
        while let Some(state) = states.pop() {
            if seen.insert(state.index()) {
                terminals.extend(automata.scans(state).iter().map(|scan| scan.symbol));
                for &Exit { symbol: rule, to, .. } in automata.calls(state) {
                    states.push(automata.initial(rule));
                    states.extend(self.nullable().rule(rule).then_some(to));
                }
            }
        }
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }

    /// Follows the `wanted` rules down their first children to a token. Appends the rules on the
    /// way to `rules` and the states just after the token to `scanned`, and returns the steps taken.
    /// `seen` has room for every state.
    pub fn predict(
        &self,
        wanted: impl Iterator<Item = RuleId>,
        token: &[TerminalId],
        seen: &mut Marks,
        rules: &mut Vec<RuleId>,
        scanned: &mut Vec<StateId>,
    ) -> usize {
        let (automata, lookahead) = (self.automata(), self.lookahead());
        let wanted = wanted.filter(|&rule| lookahead.begins(rule, token));
        let mut states: Vec<_> = wanted.map(|rule| automata.initial(rule)).collect();
        let mut steps = 0;
        seen.clear();
        while let Some(state) = states.pop() {
            if !seen.insert(state.index()) {
                continue;
            }
            let rule = automata.rule_of(state);
            rules.extend((automata.initial(rule) == state).then_some(rule));
            automata.scan(state, token, |scan| scanned.push(scan.to));
            for &Exit { symbol: rule, to, .. } in automata.calls(state) {
                states.extend(lookahead.begins(rule, token).then(|| automata.initial(rule)));
                states.extend(self.nullable().rule(rule).then_some(to));
            }
            steps += 1 + automata.calls(state).len();
        }
        steps
    }

    /// Whether a symbol derives the empty string.
    #[inline]
    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        self.0.nullable.symbol(symbol)
    }

    /// Whether a node of this rule can be its own descendant.
    #[inline]
    pub(crate) fn is_cyclic(&self, rule: RuleId) -> bool {
        self.0.unit_cycles.on_cycle(rule.index())
    }

    /// The states in which an empty node of this rule ends.
    #[inline]
    pub(crate) fn empty_endings(&self, rule: RuleId) -> &[StateId] {
        self.0.empty_endings.get(rule.index())
    }

    /// The edges of a rule on which the child, or the children before it, may span all that they
    /// do together.
    pub(crate) fn unit_edges(&self, rule: RuleId) -> &[Edge] {
        let find = || {
            let (automata, edges) = (self.automata(), self.automata().edges().iter());
            let units =
                edges.filter(|it| self.is_after_empty(it.from) || self.is_nullable(it.symbol));
            Lists::group(
                automata.rules().len(),
                units.map(|&it| (automata.rule_of(it.to).index(), it)),
            )
        };
        self.0.unit_edges.get_or_init(find).get(rule.index())
    }

    #[inline]
    pub(crate) fn state_info(&self) -> &[StateInfo] {
        self.0
            .state_info
            .get_or_init(|| self.automata().states().map(|it| StateInfo::of(self, it)).collect())
    }

    pub(crate) fn pruning(&self) -> &Pruning {
        self.0.pruning.get_or_init(|| Pruning::new(self))
    }

    /// What derives the children that lead to a state: their symbol, if they are always that alone.
    #[inline]
    pub fn prefix(&self, state: StateId) -> Category {
        self.state_info()[state.index()].prefix
    }

    #[inline]
    pub(crate) fn labels(&self) -> &Labels {
        &self.0.labels
    }

    pub(crate) fn has_priorities(&self) -> bool {
        self.0.has_priorities
    }

    /// Whether priorities may be summed over a cycle. The sums then depend on which prefixes are
    /// nodes, so the forest keeps a node for each prefix of a cyclic rule.
    pub(crate) fn has_priorities_on_cycles(&self) -> bool {
        self.0.has_priorities && self.0.unit_cycles.any_cycle()
    }

    /// Whether ignored text is part of the rules, as under the scannerless and dynamic lexers.
    #[inline]
    pub(crate) fn has_gaps(&self) -> bool {
        self.0.has_gaps
    }

    /// A terminal spelt out in characters has one derivation, which nobody wants to see.
    #[inline]
    pub(crate) fn is_opaque(&self, rule: RuleId) -> bool {
        matches!(self.role(rule), Role::Leaf(_) | Role::Gap)
    }

    #[inline]
    pub(crate) fn shapes(&self) -> &Shapes {
        self.0.shapes.get_or_init(|| Shapes::new(self))
    }
}

impl fmt::Debug for CompiledGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CompiledGrammar").field("grammar", &self.0.grammar).finish_non_exhaustive()
    }
}
