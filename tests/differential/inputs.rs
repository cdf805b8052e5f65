//! Drawing inputs: sentences of a grammar, near misses and noise.

use crate::dice::Dice;
use crate::sketch::{Body, Sketch, TERMINALS};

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

    pub(crate) fn random(dice: &mut Dice) -> Self {
        let token = Self::of(dice.below(TERMINALS.len()));
        if dice.one_in(4) { token.widened(dice) } else { token }
    }

    fn widened(self, dice: &mut Dice) -> Self {
        Self(self.0 | dice.below(1 << TERMINALS.len()) as u8)
    }

    pub(crate) fn has(self, terminal: usize) -> bool {
        self.0 >> terminal & 1 == 1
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
pub(crate) fn short_inputs(sketch: &Sketch, dice: &mut Dice) -> Vec<Vec<Token>> {
    let noise = (0..=dice.below(4)).map(|_| Token::random(dice)).collect();
    let mut inputs = vec![Vec::new(), noise];
    let deriver = Deriver::new(sketch);
    for length in [1, 2, 3, 4, 6] {
        let Some(mut sentence) = deriver.sentence(length, dice) else { break };
        sentence.truncate(7);
        inputs.push(sentence.clone());
        match dice.below(3) {
            0 => sentence.iter_mut().for_each(|token| *token = token.widened(dice)),
            _ => damage(&mut sentence, dice),
        }
        inputs.push(sentence);
    }
    inputs.sort_by_key(|input| (input.len(), text(input)));
    inputs.dedup();
    inputs
}

/// Drops or replaces one token.
pub(crate) fn damage(input: &mut Vec<Token>, dice: &mut Dice) {
    if !input.is_empty() {
        let at = dice.below(input.len());
        input.splice(at..=at, dice.one_in(2).then_some(Token::random(dice)));
    }
}

/// Makes sentences by leftmost derivation.
pub(crate) struct Deriver<'s> {
    sketch: &'s Sketch,
    /// For each rule the height of its lowest tree, if it has a tree.
    heights: Vec<Option<usize>>,
}

impl<'s> Deriver<'s> {
    pub(crate) fn new(sketch: &'s Sketch) -> Self {
        let mut deriver = Self { sketch, heights: vec![None; sketch.rules.len()] };
        for _ in &sketch.rules {
            for (index, rule) in sketch.rules.iter().enumerate() {
                let heights = rule.productions.iter().filter_map(|it| deriver.height(&it.body));
                deriver.heights[index] = heights.min().map(|height| height + 1);
            }
        }
        deriver
    }

    fn height(&self, body: &Body) -> Option<usize> {
        match body {
            Body::Terminal(_) | Body::Repeat(_, 0, _) => Some(0),
            Body::Rule(rule) => self.heights[*rule],
            Body::Sequence(items) => {
                items.iter().try_fold(0, |most, it| Some(self.height(it)?.max(most)))
            }
            Body::Choice(items) => items.iter().filter_map(|item| self.height(item)).min(),
            Body::Repeat(body, ..) => self.height(body),
        }
    }

    /// A sentence, if there is one. It aims at `length` tokens, and can miss by far.
    pub(crate) fn sentence(&self, length: usize, dice: &mut Dice) -> Option<Vec<Token>> {
        self.heights[0]?;
        let (mut sentence, mut pending) = (Vec::new(), vec![&Body::Rule(0)]);
        let mut patience = 20 * length;
        while let Some(body) = pending.pop() {
            patience = patience.saturating_sub(1);
            let growing = patience > 0 && sentence.len() + pending.len() < length;
            // Where little else is pending, a low choice would end the sentence early.
            let eager = growing && pending.len() < 3 && length > 10;
            let mut choose = |options: &mut dyn Iterator<Item = &'s Body>| {
                let mut options: Vec<_> = options.filter(|it| self.height(it).is_some()).collect();
                let lowest = options.iter().map(|it| self.height(it)).min().flatten();
                if !growing {
                    options.retain(|it| self.height(it) == lowest);
                } else if eager && options.iter().any(|it| self.height(it) > Some(0)) {
                    options.retain(|it| self.height(it) > Some(0));
                }
                *dice.pick(&options)
            };
            match body {
                Body::Terminal(terminal) => sentence.push(Token::of(*terminal)),
                Body::Rule(rule) => {
                    let productions = &self.sketch.rules[*rule].productions;
                    pending.push(choose(&mut productions.iter().map(|it| &it.body)));
                }
                Body::Sequence(items) => pending.extend(items.iter().rev()),
                Body::Choice(items) => pending.push(choose(&mut items.iter())),
                Body::Repeat(body, min, max) => {
                    let room = max.map_or(2 + length / 8, |max| (max - min) as usize);
                    let may_grow = growing && self.height(body).is_some();
                    let times = *min as usize + if may_grow { dice.below(room + 1) } else { 0 };
                    pending.extend(std::iter::repeat_n(&**body, times));
                }
            }
        }
        Some(sentence)
    }
}
