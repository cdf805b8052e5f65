//! Drawing inputs: sentences of a grammar, near misses and noise.

use spinney::Grammar;
use spinney::grammar::TerminalId;

use crate::deriver::Deriver;
use crate::rng::Rng;
use crate::sketch::{Sketch, TERMINALS};

/// A set of terminals, as bits. In a text, `a`, `b` and `c` are one terminal each, and `d` to `g`
/// are several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token(u8);

impl Token {
    const LETTERS: &[u8] = b"?abdcefg";

    pub(crate) fn of(terminal: usize) -> Self {
        Self(1 << terminal)
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (1..1 << TERMINALS.len()).map(Self)
    }

    pub(crate) fn random(rng: &mut Rng) -> Self {
        let token = Self::of(rng.below(TERMINALS.len()));
        if rng.one_in(4) { token.widened(rng) } else { token }
    }

    fn widened(self, rng: &mut Rng) -> Self {
        Self(self.0 | rng.below(1 << TERMINALS.len()) as u8)
    }

    pub(crate) fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn has(self, terminal: usize) -> bool {
        self.0 >> terminal & 1 == 1
    }

    pub(crate) fn terminals(self, grammar: &Grammar) -> Vec<TerminalId> {
        grammar.terminals().map(|(id, _)| id).filter(|id| self.has(id.index())).collect()
    }

    fn letter(self) -> char {
        Self::LETTERS[usize::from(self.0)].into()
    }

    /// A pattern for the tokens that hold `terminal`.
    pub(crate) fn pattern(terminal: usize) -> String {
        let letters = Self::all().filter(|token| token.has(terminal)).map(Self::letter);
        format!("[{}]", String::from_iter(letters))
    }
}

pub(crate) fn text(input: &[Token]) -> String {
    input.iter().map(|token| token.letter()).collect()
}

/// About ten inputs of at most seven tokens.
pub(crate) fn short_inputs(sketch: &Sketch, rng: &mut Rng) -> Vec<Vec<Token>> {
    let noise = (0..=rng.below(4)).map(|_| Token::random(rng)).collect();
    let mut inputs = vec![Vec::new(), noise];
    let deriver = Deriver::new(sketch);
    for length in [1, 2, 3, 4, 6] {
        let Some(mut sentence) = deriver.sentence(length, rng) else { break };
        sentence.truncate(7);
        inputs.push(sentence.clone());
        match rng.below(3) {
            0 => sentence.iter_mut().for_each(|token| *token = token.widened(rng)),
            _ => damage(&mut sentence, rng),
        }
        inputs.push(sentence);
    }
    inputs.sort_by_key(|input| (input.len(), text(input)));
    inputs.dedup();
    inputs
}

/// Drops or replaces one token.
pub(crate) fn damage(input: &mut Vec<Token>, rng: &mut Rng) {
    if !input.is_empty() {
        let at = rng.below(input.len());
        input.splice(at..=at, rng.one_in(2).then_some(Token::random(rng)));
    }
}
