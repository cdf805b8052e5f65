//! The edges from a state that a token can take, worked out once for each pair.
//!
//! A state of a large grammar has hundreds of edges, and FIRST rules out nearly all of them.

use std::ops::Range;

use super::{CompiledGrammar, TokenClass};
use crate::automata::{EdgeId, Exit, StateId};
use crate::grammar::{RuleId, TerminalId};
use crate::store::{Memo, bytes_of};

/// An edge, with what the token does on it.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// What its child does.
    pub child: Child,
    /// The edge.
    pub edge: EdgeId,
    /// The state after the child.
    pub to: Point,
}

/// What a token does to the child on an edge.
#[derive(Clone, Copy, Debug)]
pub enum Child {
    /// A terminal that the token may be.
    Token,
    /// A rule that may begin with the token, and its initial state.
    Rule(RuleId, Point),
    /// A nullable rule, which the token may follow.
    Empty,
    /// The state's own rule, as its first child. This move comes after all others.
    LeftLoop(RuleId),
}

/// A state, and what is known of the rest of its rule.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// The state.
    pub state: StateId,
    /// Whether the rest can be empty.
    pub is_nullable: bool,
    /// Whether the rule can only end here.
    pub is_last: bool,
}

/// A cache of moves.
#[derive(Debug, Default)]
pub struct Moves {
    known: Memo<2, (u32, u32)>,
    /// Those that have been asked for.
    pub all: Vec<Move>,
}

impl Moves {
    /// Where the moves from `state` lie in [`all`](Self::all). `token` lists the class's terminals.
    #[inline(always)]
    pub fn from(
        &mut self,
        grammar: &CompiledGrammar,
        state: StateId,
        class: TokenClass,
        token: &[TerminalId],
    ) -> Range<usize> {
        let key = [state.index() as u32, class.index() as u32];
        let find = || list(grammar, state, token, &mut self.all);
        let &(start, end) = self.known.get_or_insert_with(key, find);
        start as usize..end as usize
    }

    /// The bytes that it takes.
    pub fn bytes(&self) -> usize {
        self.known.bytes() + bytes_of(&self.all)
    }
}

#[inline(never)]
fn list(
    grammar: &CompiledGrammar,
    state: StateId,
    token: &[TerminalId],
    moves: &mut Vec<Move>,
) -> (u32, u32) {
    let (automata, lookahead) = (grammar.automata(), grammar.lookahead());
    let point = |state| Point {
        state,
        is_nullable: grammar.nullable().rest(state),
        is_last: !automata.has_exits(state),
    };
    let (start, mut left_loop) = (moves.len(), None);
    automata.scan(state, token, |Exit { edge, to, .. }| {
        moves.push(Move { child: Child::Token, edge, to: point(to) })
    });
    for &Exit { symbol: rule, edge, to } in automata.calls(state) {
        if lookahead.begins(rule, token) {
            let initial = automata.initial(rule);
            // An initial state that the rule comes back to stands for more than its beginning.
            if initial == state && automata.edges_into(state).is_empty() && left_loop.is_none() {
                left_loop = Some(Move { child: Child::LeftLoop(rule), edge, to: point(to) });
            } else {
                moves.push(Move { child: Child::Rule(rule, point(initial)), edge, to: point(to) });
            }
        }
        if grammar.nullable().rule(rule) && lookahead.continues(to, token) {
            moves.push(Move { child: Child::Empty, edge, to: point(to) });
        }
    }
    moves.extend(left_loop);
    (start as u32, moves.len() as u32)
}
