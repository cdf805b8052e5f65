//! A rule's automaton, split until each edge knows how its child stands to the operators.
//!
//! What follows a child decides its context, so the edge of a child guesses that, and leads to a
//! state that allows nothing else. A sequence of children still has one path.
//!
//! In `e: e "+" e | e "*" e`, both alternatives share their first edge, though its child is the
//! operand of `+` in one and of `*` in the other. The edge and its target are split in two:
//!
//! ```text
//! 0 -e-> 1 -"+"-> ...                0 -e, before "+"-> 1a -"+"-> ...
//!        1 -"*"-> ...     becomes    0 -e, before "*"-> 1b -"*"-> ...
//! ```

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::context::Context;
use super::spines::{Side, Spines};
use crate::LimitError;
use crate::automata::Body;
use crate::grammar::{Precedence, RuleId, Symbol};
use crate::regular::Allowance;
use crate::store::{Interner, Lists};

/// A way to go on where a node could also end, such as an `else` and its statement. Whatever one
/// node can read on a branch, so can every other that has it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Branch {
    /// The level of its first token.
    pub(super) level: Precedence,
    /// The [family](Spines::family) of the rules that have it.
    pub(super) family: RuleId,
    /// The number of its automaton.
    automaton: usize,
}

/// The automata of branches, each as its edges in the order of a search, with `None` for an ending.
pub(super) type BranchAutomata = Interner<(usize, Option<(Symbol, usize)>)>;

/// A child that is a node, and its place among its siblings.
pub(super) struct Child {
    pub(super) rule: RuleId,
    is_first: bool,
    continuation: Continuation,
    /// The branch that its parent takes after it.
    pub(super) before: Option<Branch>,
    /// The branches that its parent could have taken, had it not ended with this child.
    pub(super) declined: Vec<Branch>,
}

impl Child {
    pub(super) fn is_at(&self, side: Side) -> bool {
        match side {
            Side::Left => self.is_first,
            Side::Right => matches!(self.continuation, Continuation::End(_)),
        }
    }

    pub(super) fn is_only(&self) -> bool {
        self.is_at(Side::Left) && self.is_at(Side::Right)
    }

    /// If it is its parent's operand on this side, the level with which the parent holds it.
    pub(super) fn operator(&self, side: Side) -> Option<Precedence> {
        match (side, self.continuation) {
            (Side::Left, Continuation::More { operator, .. }) => operator,
            (Side::Right, Continuation::End(level)) if !self.is_first => level,
            _ => None,
        }
    }
}

/// What comes after a child.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Continuation {
    /// The end of a node of this level.
    End(Option<Precedence>),
    /// Another child. It is an `operator` only if it is the second.
    More { operator: Option<Precedence>, branch: Option<Branch> },
}

/// All that matters about the children so far.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Prefix {
    state: usize,
    /// How many there are, up to 2: only the first child and the second are special.
    children: u8,
    /// The level of the last terminal among them.
    level: Option<Precedence>,
    /// Where they lead in the rule and its [peers](Spines::peers).
    peers: Vec<(RuleId, usize)>,
}

struct Edge {
    symbol: Symbol,
    to: usize,
    /// Present if the symbol is a rule that may care.
    child: Option<Child>,
    branch: Option<Branch>,
}

struct State {
    edges: Vec<Edge>,
    /// Alternatives, each with the level of its node.
    endings: Vec<(u32, Option<Precedence>)>,
    /// The branches of the rule and its peers from here, and the level of a node that took none.
    branches: Vec<Branch>,
    short_level: Option<Precedence>,
}

/// A rule's split automaton, from which its body in any context is got by dropping paths.
pub(super) struct SplitBody {
    states: Vec<State>,
    size: usize,
}

impl SplitBody {
    pub(super) fn new(
        rule: RuleId,
        spines: &Spines<'_>,
        branch_automata: &mut BranchAutomata,
        allowance: &mut Allowance,
    ) -> Result<Self, LimitError> {
        let mut splitter = Splitter { rule, spines, branch_automata };
        let peers = spines.peers(rule).iter().map(|&peer| (peer, 0)).collect();
        let mut wanted = IndexSet::<_, FxBuildHasher>::default();
        wanted.insert((Prefix { state: 0, children: 0, level: None, peers }, None));
        let mut states = Vec::new();
        while let Some((prefix, guess)) = wanted.get_index(states.len()).cloned() {
            let state = splitter.state(&prefix, guess, |next| wanted.insert_full(next).0);
            allowance.spend(state.edges.len())?;
            states.push(state);
        }
        Ok(Self { size: states.iter().map(|state| 1 + state.edges.len()).sum(), states })
    }

    /// The number of its states and edges.
    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// The paths that remain in a context. `copy` names the copy of a child for its own context.
    pub(super) fn body(
        &self,
        context: &Context,
        spines: &Spines<'_>,
        mut copy: impl FnMut((RuleId, Context)) -> RuleId,
    ) -> Body {
        let mut edges = Lists::default();
        let mut endings = Lists::default();
        for state in &self.states {
            let may_take =
                |edge: &&Edge| edge.branch.is_none_or(|it| context.may_take(it, state.short_level));
            edges.push(state.edges.iter().filter(may_take).filter_map(|edge| match &edge.child {
                Some(child) => Some((edge, Some((child.rule, context.of_child(child, spines)?)))),
                None => Some((edge, None)),
            }));
            let may_end = state.endings.iter().filter(|it| context.may_end(it.1, &state.branches));
            endings.push(may_end.map(|&(alternative, _)| alternative));
        }

        // Dead paths go now, so that they neither ask for copies nor tell equal copies apart.
        let count = self.states.len();
        let arrows =
            (0..count).flat_map(|from| edges.get(from).iter().map(move |it| (it.0.to, from)));
        let sources = Lists::group(count, arrows);
        let mut is_live = vec![false; count];
        let mut open: Vec<_> = (0..count).filter(|&it| !endings.get(it).is_empty()).collect();
        while let Some(state) = open.pop() {
            if !std::mem::replace(&mut is_live[state], true) {
                open.extend(sources.get(state));
            }
        }

        // States are renumbered in the order of a search, so that equal copies are equal arrays.
        let mut body = Body::default();
        let mut order = IndexSet::<_, FxBuildHasher>::from_iter([0]);
        while let Some(&state) = order.get_index(body.states()) {
            let live = edges.get(state).iter().filter(|(edge, _)| is_live[edge.to]);
            let live = live.map(|(edge, child)| {
                let symbol = child.clone().map_or(edge.symbol, |child| copy(child).into());
                (symbol, order.insert_full(edge.to).0 as u32)
            });
            body.add_state(live, endings.get(state).iter().copied());
        }
        body
    }
}

/// Makes the states of a [`SplitBody`].
struct Splitter<'a> {
    rule: RuleId,
    spines: &'a Spines<'a>,
    branch_automata: &'a mut BranchAutomata,
}

impl Splitter<'_> {
    /// The state for a prefix, with only the ways on that fit the `guess`.
    fn state(
        &mut self,
        prefix: &Prefix,
        guess: Option<Continuation>,
        mut number: impl FnMut((Prefix, Option<Continuation>)) -> usize,
    ) -> State {
        let fits = |continuation| guess.is_none_or(|guess| guess == continuation);
        let mut edges = Vec::new();
        for &(symbol, to) in self.spines.body(self.rule).edges.get(prefix.state) {
            let own = self.more(prefix, symbol, to as usize);
            if !fits(own) {
                continue;
            }
            let (next, branch) = (self.after(prefix, symbol, to as usize), own.branch());
            match symbol {
                Symbol::Rule(rule) if self.spines.is_recursive(rule) => {
                    for continuation in self.continuations(&next) {
                        let ends = matches!(continuation, Continuation::End(_));
                        let child = Some(Child {
                            rule,
                            is_first: prefix.children == 0,
                            continuation,
                            before: continuation.branch(),
                            declined: if ends { self.branches(&next) } else { Vec::new() },
                        });
                        let to = number((next.clone(), Some(continuation)));
                        edges.push(Edge { symbol, to, child, branch });
                    }
                }
                _ => edges.push(Edge { symbol, to: number((next, None)), child: None, branch }),
            }
        }
        let endings = self.endings(self.rule, prefix.state, prefix);
        let endings: Vec<_> =
            endings.filter(|&(_, level)| fits(Continuation::End(level))).collect();
        // Each guess keeps its own share of the state, so guessing adds no paths.
        debug_assert!(match guess {
            Some(Continuation::End(_)) => edges.is_empty() && !endings.is_empty(),
            Some(Continuation::More { .. }) => endings.is_empty(),
            None => true,
        });
        State {
            edges,
            endings,
            branches: self.branches(prefix),
            short_level: self.short_form(prefix).flatten(),
        }
    }

    fn after(&self, prefix: &Prefix, symbol: Symbol, state: usize) -> Prefix {
        let follow = |&(peer, state): &(RuleId, usize)| {
            let edge = self.spines.body(peer).edges.get(state).iter().find(|it| it.0 == symbol)?;
            Some((peer, edge.1 as usize))
        };
        // As in Yacc, a node has the level of its last terminal, even if that has none.
        let level = match symbol {
            Symbol::Terminal(terminal) => self.spines.grammar.terminal(terminal).precedence(),
            Symbol::Rule(_) => prefix.level,
        };
        let peers = prefix.peers.iter().filter_map(follow).collect();
        Prefix { state, children: (prefix.children + 1).min(2), level, peers }
    }

    fn endings(
        &self,
        rule: RuleId,
        state: usize,
        prefix: &Prefix,
    ) -> impl Iterator<Item = (u32, Option<Precedence>)> {
        let alternatives = self.spines.grammar.rule(rule).alternatives();
        let endings = self.spines.body(rule).endings.get(state).iter();
        endings.map(|&it| (it, alternatives[it as usize].precedence().or(prefix.level)))
    }

    /// If the rule or a peer can end here, the level of that node.
    fn short_form(&self, prefix: &Prefix) -> Option<Option<Precedence>> {
        let mut endings =
            prefix.peers.iter().flat_map(|&(peer, at)| self.endings(peer, at, prefix));
        endings.next().filter(|_| prefix.children > 0).map(|(_, level)| level)
    }

    fn continuations(&mut self, prefix: &Prefix) -> IndexSet<Continuation, FxBuildHasher> {
        let endings = self.endings(self.rule, prefix.state, prefix);
        let mut continuations: IndexSet<_, _> =
            endings.map(|(_, level)| Continuation::End(level)).collect();
        let edges = self.spines.body(self.rule).edges.get(prefix.state).iter();
        continuations.extend(edges.map(|&(symbol, to)| self.more(prefix, symbol, to as usize)));
        continuations
    }

    fn more(&mut self, prefix: &Prefix, symbol: Symbol, to: usize) -> Continuation {
        let operator = (prefix.children == 1).then(|| match symbol {
            Symbol::Terminal(_) => self.spines.opening_level(symbol),
            Symbol::Rule(_) => self.spines.opening_level(symbol).or_else(|| self.given_level(to)),
        });
        Continuation::More {
            operator: operator.flatten(),
            branch: self.branch(prefix, self.rule, symbol, to),
        }
    }

    /// The level that `%prec` gives to every alternative that passes `state`. It stands in for the
    /// missing operator of `e e`.
    fn given_level(&self, state: usize) -> Option<Precedence> {
        let body = self.spines.body(self.rule);
        let alternatives = self.spines.grammar.rule(self.rule).alternatives();
        let endings = reachable(body, state).into_iter().flat_map(|state| body.endings.get(state));
        let mut levels = endings.map(|&it| alternatives[it as usize].precedence());
        levels.next()?.filter(|&level| levels.all(|other| other == Some(level)))
    }

    fn branches(&mut self, prefix: &Prefix) -> Vec<Branch> {
        let mut branches = Vec::new();
        for &(peer, state) in &prefix.peers {
            let edges = self.spines.body(peer).edges.get(state).iter();
            branches
                .extend(edges.filter_map(|&(it, to)| self.branch(prefix, peer, it, to as usize)));
        }
        branches
    }

    /// The branch that begins with an edge of `rule`, if it is one.
    fn branch(
        &mut self,
        prefix: &Prefix,
        rule: RuleId,
        symbol: Symbol,
        to: usize,
    ) -> Option<Branch> {
        self.short_form(prefix)?;
        let (family, level) = (self.spines.family(self.rule)?, self.spines.opening_level(symbol)?);
        let body = self.spines.body(rule);
        let states = reachable(body, to);
        // Branches are compared by structure, so that the same tail in two rules is one branch.
        // States are numbered from the branch's own start, after an entry for its first symbol.
        let mut automaton = vec![(usize::MAX, Some((symbol, 0)))];
        for (from, &state) in states.iter().enumerate() {
            let number = |to: u32| states.get_index_of(&(to as usize));
            let edges = body.edges.get(state).iter();
            automaton.extend(edges.map(|&(symbol, to)| (from, Some(symbol).zip(number(to)))));
            automaton.extend(body.endings.get(state).first().map(|_| (from, None)));
        }
        Some(Branch { level, family, automaton: self.branch_automata.intern(&automaton) })
    }
}

impl Continuation {
    fn branch(self) -> Option<Branch> {
        match self {
            Self::More { branch, .. } => branch,
            Self::End(_) => None,
        }
    }
}

/// The states that `from` leads to, itself first.
fn reachable(body: &Body, from: usize) -> IndexSet<usize, FxBuildHasher> {
    let mut states = IndexSet::from_iter([from]);
    let mut done = 0;
    while let Some(&state) = states.get_index(done) {
        states.extend(body.edges.get(state).iter().map(|&(_, to)| to as usize));
        done += 1;
    }
    states
}
