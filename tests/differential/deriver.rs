//! Making sentences of about a wanted length, by leftmost derivation.

use crate::inputs::Token;
use crate::rng::Rng;
use crate::sketch::{Body, Sketch};

/// What derives this many tokens is taken to derive any number.
const ROOMY: usize = 30;

/// What the trees of something that derives anything can be like.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Extent {
    least_height: usize,
    /// Up to [`ROOMY`].
    most_tokens: usize,
}

pub(crate) struct Deriver<'s> {
    sketch: &'s Sketch,
    rules: Vec<Option<Extent>>,
}

impl<'s> Deriver<'s> {
    pub(crate) fn new(sketch: &'s Sketch) -> Self {
        let mut deriver = Self { sketch, rules: vec![None; sketch.rules.len()] };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for index in 0..sketch.rules.len() {
                let extent = deriver.extent_of_any(deriver.bodies(index));
                let extent = extent.map(|it| Extent { least_height: it.least_height + 1, ..it });
                changed |= std::mem::replace(&mut deriver.rules[index], extent) != extent;
            }
        }
        deriver
    }

    fn bodies(&self, rule: usize) -> impl Iterator<Item = &'s Body> + use<'s> {
        self.sketch.rules[rule].productions.iter().map(|production| &production.body)
    }

    fn extent_of_any<'b>(&self, options: impl Iterator<Item = &'b Body>) -> Option<Extent> {
        options.filter_map(|option| self.extent(option)).reduce(|a, b| Extent {
            least_height: a.least_height.min(b.least_height),
            most_tokens: a.most_tokens.max(b.most_tokens),
        })
    }

    fn extent(&self, body: &Body) -> Option<Extent> {
        match body {
            Body::Terminal(_) => Some(Extent { least_height: 0, most_tokens: 1 }),
            Body::Rule(rule) => self.rules[*rule],
            Body::Choice(items) => self.extent_of_any(items.iter()),
            Body::Sequence(items) => items.iter().try_fold(Extent::default(), |all, item| {
                self.extent(item).map(|item| Extent {
                    least_height: all.least_height.max(item.least_height),
                    most_tokens: ROOMY.min(all.most_tokens + item.most_tokens),
                })
            }),
            Body::Repeat(body, min, max) => {
                let once = self.extent(body).or((*min == 0).then(Extent::default))?;
                Some(Extent {
                    least_height: if *min == 0 { 0 } else { once.least_height },
                    most_tokens: ROOMY.min(once.most_tokens * max.map_or(ROOMY, |it| it as usize)),
                })
            }
        }
    }

    pub(crate) fn is_roomy(&self, body: &Body) -> bool {
        self.extent(body).is_some_and(|extent| extent.most_tokens == ROOMY)
    }

    pub(crate) fn has_sentences(&self) -> bool {
        self.rules[0].is_some()
    }

    /// A sentence, if there is one.
    pub(crate) fn sentence(&self, length: usize, rng: &mut Rng) -> Option<Vec<Token>> {
        self.rules[0]?;
        let (mut sentence, mut pending) = (Vec::new(), vec![&Body::Rule(0)]);
        let mut patience = 30 * length;
        while let Some(body) = pending.pop() {
            patience = patience.saturating_sub(1);
            let missing = length.saturating_sub(sentence.len() + pending.len());
            let growing = patience > 0 && missing > 0;
            // Unless this body grows, the sentence may end far too early.
            let needed = missing > 5 && !pending.iter().rev().take(8).any(|it| self.is_roomy(it));
            let mut choose = |mut options: Vec<&'s Body>| {
                let best = self.extent_of_any(options.iter().copied()).unwrap_or_default();
                options.retain(|option| match self.extent(option) {
                    None => false,
                    Some(it) if !growing => it.least_height == best.least_height,
                    Some(it) => !needed || it.most_tokens == best.most_tokens,
                });
                *rng.pick(&options)
            };
            match body {
                Body::Terminal(terminal) => sentence.push(Token::of(*terminal)),
                Body::Rule(rule) => pending.push(choose(self.bodies(*rule).collect())),
                Body::Sequence(items) => pending.extend(items.iter().rev()),
                Body::Choice(items) => pending.push(choose(items.iter().collect())),
                Body::Repeat(item, min, max) => {
                    let room = max.map_or(2 + missing / 2, |max| (max - min) as usize);
                    let more = match growing && self.extent(item).is_some() {
                        true if needed => room,
                        true => rng.below(room.min(4) + 1),
                        false => 0,
                    };
                    pending.extend(std::iter::repeat_n(&**item, *min as usize + more));
                }
            }
        }
        Some(sentence)
    }
}
