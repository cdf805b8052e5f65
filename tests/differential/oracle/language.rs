//! Which rule derives which stretch of an input: the least solution of the grammar's equations.

use crate::inputs::Token;
use crate::sketch::{Body, Sketch, TERMINALS};

/// A set of places between tokens, as bits.
type Places = u32;

pub(crate) struct Spans<'a> {
    input: &'a [Token],
    /// Whether any terminals at all may follow the input. They all lie at its last place.
    open: bool,
    /// For a rule and a start, where it can end.
    ends: Vec<Vec<Places>>,
}

impl<'a> Spans<'a> {
    pub(crate) fn new(sketch: &Sketch, input: &'a [Token]) -> Self {
        Self::solve(sketch, input, false)
    }

    fn solve(sketch: &Sketch, input: &'a [Token], open: bool) -> Self {
        let mut spans =
            Self { input, open, ends: vec![vec![0; input.len() + 1]; sketch.rules.len()] };
        for start in (0..=input.len()).rev() {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for (index, rule) in sketch.rules.iter().enumerate() {
                    let ends = rule.productions.iter().map(|it| spans.after(&it.body, 1 << start));
                    let ends = ends.fold(0, |a, b| a | b);
                    changed |= std::mem::replace(&mut spans.ends[index][start], ends) != ends;
                }
            }
        }
        spans
    }

    pub(crate) fn derives(&self, rule: usize, start: usize, end: usize) -> bool {
        self.ends[rule][start] >> end & 1 == 1
    }

    pub(crate) fn is_sentence(&self) -> bool {
        self.derives(0, 0, self.input.len())
    }

    /// Where `body` can end if it begins at one of `starts`.
    fn after(&self, body: &Body, starts: Places) -> Places {
        let from_each = |ends: &dyn Fn(usize) -> Places| {
            (0..=self.input.len())
                .filter(|at| starts >> at & 1 == 1)
                .fold(0, |all, at| all | ends(at))
        };
        match body {
            Body::Terminal(terminal) => from_each(&|at| match self.input.get(at) {
                Some(token) => Places::from(token.has(*terminal)) << (at + 1),
                None => Places::from(self.open) << at,
            }),
            Body::Rule(rule) => from_each(&|at| self.ends[*rule][at]),
            Body::Sequence(items) => items.iter().fold(starts, |at, item| self.after(item, at)),
            Body::Choice(items) => items.iter().fold(0, |all, item| all | self.after(item, starts)),
            Body::Repeat(body, min, max) => {
                let mut ends = (0..*min).fold(starts, |at, _| self.after(body, at));
                for _ in *min..max.unwrap_or(u32::MAX) {
                    let more = self.after(body, ends) & !ends;
                    if more == 0 {
                        break;
                    }
                    ends |= more;
                }
                ends
            }
        }
    }
}

/// Whether some sentence begins with `input`.
pub(crate) fn is_viable(sketch: &Sketch, input: &[Token]) -> bool {
    Spans::solve(sketch, input, true).is_sentence()
}

/// The terminals that can come after `input` in a sentence, and whether the end can.
pub(crate) fn what_may_follow(sketch: &Sketch, input: &[Token]) -> (Vec<usize>, bool) {
    let fits = |&terminal: &usize| is_viable(sketch, &[input, &[Token::of(terminal)]].concat());
    ((0..TERMINALS.len()).filter(fits).collect(), Spans::new(sketch, input).is_sentence())
}

/// A syntax error.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Rejection {
    pub(crate) at: usize,
    pub(crate) expected: Vec<usize>,
    pub(crate) end_expected: bool,
}

/// Where `input` goes wrong, unless it is a sentence.
pub(crate) fn rejection(sketch: &Sketch, input: &[Token]) -> Option<Rejection> {
    if Spans::new(sketch, input).is_sentence() {
        return None;
    }
    let at = (0..input.len()).take_while(|&at| is_viable(sketch, &input[..=at])).count();
    let (expected, end_expected) = what_may_follow(sketch, &input[..at]);
    Some(Rejection { at, expected, end_expected })
}
