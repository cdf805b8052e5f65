//! Derivatives that find the match of one of ANTLR's lexer rules.
//!
//! That is the longest match, except that a non-greedy loop stops as soon as the rest of its rule
//! matches. So threads are kept in order of preference, as for a [first](super::first) match, but a
//! match drops only those later threads that have been through a non-greedy loop. After `<a>`:
//!
//! ```text
//! expression          threads                 moves
//! '<' .* '>'          .* '>', ε               on any letter
//! '<' .*? '>'         ε, .*? '>' (marked)     none
//! '<' .*? '>' | .+    ε, .*? '>' (marked), .* on any letter, as the last is not marked
//! ```

use rustc_hash::FxHashSet;

use super::{Move, SetId, Term, Terms, Thread};

/// The letter that follows the last character of a text.
pub const END_OF_TEXT: u32 = char::MAX as u32 + 1;

/// Marks the tag of a thread that has been through a non-greedy loop.
pub const NON_GREEDY: u32 = 1 << 30;

impl Terms {
    /// Like [`derive`](Self::derive), but in order of preference, and without the
    /// [marked](NON_GREEDY) threads that come after a match.
    pub fn derive_non_greedy(&mut self, threads: &[Thread], moves: &mut Vec<Move>) {
        for of_one_rule in threads.chunk_by(|a, b| a.tag | NON_GREEDY == b.tag | NON_GREEDY) {
            let mut has_matched = false;
            self.visit_in_order(of_one_rule, |on, rest| match on {
                None => has_matched = true,
                Some(_) if has_matched && rest.tag & NON_GREEDY != 0 => {}
                Some(on) => moves.push(Move { on, rest }),
            });
        }
    }

    /// Visits each way for `threads` to go on, the preferred one first: the letters that it takes and
    /// what is left after them, or no letters if it ends the match.
    pub fn visit_in_order(
        &mut self,
        threads: &[Thread],
        mut visit: impl FnMut(Option<SetId>, Thread),
    ) {
        let (mut seen, mut unfolded) = (FxHashSet::default(), Vec::new());
        let mut untried = Vec::from_iter(threads.iter().rev().copied());
        while let Some(thread @ Thread { mut tag, term }) = untried.pop() {
            if !seen.insert(thread) {
                continue;
            }
            let (head, tail) = self.split(term);
            match self.get(head) {
                Term::Empty => visit(None, thread),
                Term::Set(on) => visit(Some(on), Thread { tag, term: tail }),
                operator => {
                    // The first round of `x+?` is no choice.
                    if let Term::Lazy(repetition) = operator
                        && let Term::Repeat(_, 0, _) = self.get(repetition)
                    {
                        tag |= NON_GREEDY;
                    }
                    self.unfold(head, tail, &mut unfolded);
                    untried.extend(unfolded.drain(..).map(|term| Thread { tag, term }));
                }
            }
        }
    }
}
