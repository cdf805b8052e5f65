//! Derivatives that find the *first* match, which a backtracking matcher such as Python's finds.
//!
//! The threads of one expression are kept in the order in which that matcher would try them. Once one
//! of them matches, it would never come to the later ones, so they are dropped (as in Pike's machine).
//! The last match that the remaining threads reach is then the first match. For `a|ab` and `ab|a`:
//!
//! ```text
//! expression   threads after `a`   moves
//! a|ab         ε, b                none, as `b` comes after a match
//! ab|a         b, ε                on `b`
//! ```

use rustc_hash::FxHashSet;

use super::{Move, Term, TermId, Terms, Thread};

impl Terms {
    /// Like [`derive`](Self::derive), but in order of preference, and only up to a match.
    pub fn derive_in_order(&mut self, threads: &[Thread], moves: &mut Vec<Move>) {
        let (mut seen, mut untried) = (FxHashSet::default(), Vec::new());
        for same_tag in threads.chunk_by(|a, b| a.tag == b.tag) {
            seen.clear();
            untried.clear();
            untried.extend(same_tag.iter().rev().map(|thread| thread.term));
            while let Some(term) = untried.pop() {
                let (head, tail) = self.split(term);
                let is_new = seen.insert(term);
                match self.get(head) {
                    Term::Empty => break,
                    // A round has matched nothing, which ends the repetition.
                    Term::Repeat(_, 0, _) if !is_new => untried.push(tail),
                    _ if !is_new => {}
                    Term::Set(on) => {
                        moves.push(Move { on, rest: Thread { term: tail, ..same_tag[0] } })
                    }
                    _ => self.unfold(head, tail, &mut untried),
                }
            }
        }
    }

    /// Pushes the ways to begin `head` and then `tail`, the preferred one last.
    pub(super) fn unfold(&mut self, head: TermId, tail: TermId, untried: &mut Vec<TermId>) {
        let (term, is_lazy) = match self.get(head) {
            Term::Lazy(repetition) => (self.get(repetition), true),
            other => (other, false),
        };
        match term {
            Term::Choice(list) => {
                for option in self.options(list).to_vec().into_iter().rev() {
                    untried.push(self.concat(option, tail));
                }
            }
            Term::Call(index) => untried.push(self.concat(self.definition(index), tail)),
            Term::Repeat(body, min, max) => {
                let (fewer, most) = (min.saturating_sub(1), max.map(|max| max - 1));
                let again = self.repeat(body, fewer, most);
                // One round more is `body` itself, which is no repetition of this one's to mark.
                let again = if is_lazy && again != body { self.lazy(again) } else { again };
                let rest = self.concat(again, tail);
                let round = self.concat(body, rest);
                match (min, is_lazy) {
                    (1.., _) => untried.push(round),
                    (0, false) => untried.extend([tail, round]),
                    (0, true) => untried.extend([round, tail]),
                }
            }
            _ => debug_assert!(term == Term::Nothing, "no automaton is embedded in a first match"),
        }
    }

    /// Like [`step`](Self::step), but it keeps the order of `moves`.
    pub fn step_in_order(&self, moves: &[Move], letter: u32, threads: &mut Vec<Thread>) {
        let mut seen = FxHashSet::default();
        let taken = moves.iter().filter(|it| self.contains(it.on, letter)).map(|it| it.rest);
        threads.clear();
        threads.extend(taken.filter(|&thread| seen.insert(thread)));
    }
}
