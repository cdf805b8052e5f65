//! Random grammars over terminals that overlap, against each lexer's rule applied by brute force.

use std::ops::Range;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::select;
use regex::Regex;
use spinney::grammar::Pattern;
use spinney::tree::Visit;
use spinney::{Forest, Grammar, Lexer, Parser, Tree};

use crate::agreement::{agreed, rejection_of};
use crate::deriver::Deriver;
use crate::fast_paths::lowered;
use crate::inputs::Token;
use crate::oracle::{Parses, Rejection, Spans, is_viable, rejection, what_may_follow};
use crate::patterns::{ends, whole};
use crate::rng::Rng;
use crate::run::check;
use crate::sketch::{Body, Production, Rule, Sketch, TERMINALS, parsers};
use crate::strategy::sketches;

/// Patterns, each with a text that it matches. One that is its own sample is a keyword.
const SPELLINGS: [(&str, &str); 16] = [
    ("x", "x"),
    ("y", "y"),
    ("xy", "xy"),
    ("xx", "xx"),
    ("é", "é"),
    ("yxy", "yxy"),
    ("[xy]", "y"),
    ("[xé]", "é"),
    ("x+", "xx"),
    ("[xy]+", "xy"),
    ("x*y", "xxy"),
    ("y(xy)*", "y"),
    ("[xy ]*é", "x é"),
    (" ", " "),
    (" +", "  "),
    ("y?", "y"),
];
static REGEXES: LazyLock<[Regex; SPELLINGS.len()]> =
    LazyLock::new(|| SPELLINGS.map(|it| whole(it.0)));

#[derive(Clone, Debug)]
struct Terminal {
    spelling: (&'static str, &'static str),
    priority: i32,
}

impl Terminal {
    fn is_keyword(&self) -> bool {
        self.spelling.0 == self.spelling.1
    }

    fn ends(&self, text: &str, start: usize) -> Vec<usize> {
        let index = SPELLINGS.iter().position(|it| *it == self.spelling).unwrap();
        ends(&REGEXES[index], text, start)
    }
}

/// The sketch's terminals come first in `terminals`, and the rest are ignored.
#[derive(Clone, Debug)]
struct Language {
    sketch: Sketch,
    terminals: Vec<Terminal>,
}

fn languages() -> impl Strategy<Value = Language> {
    let terminal = (select(&SPELLINGS), select(&[0, 0, 0, 0, 0, 1, -1]))
        .prop_map(|(spelling, priority)| Terminal { spelling, priority });
    let terminals = proptest::collection::vec(terminal, TERMINALS.len()..=TERMINALS.len() + 2);
    (sketches(), terminals).prop_map(|(sketch, terminals)| Language { sketch, terminals })
}

/// Tokens, and the bytes of each.
#[derive(Clone, Default)]
struct Cut {
    tokens: Vec<Token>,
    spans: Vec<Range<usize>>,
}

impl Cut {
    /// What tells it from other cuts.
    fn leaves(&self) -> (String, Vec<(usize, usize)>) {
        (
            crate::inputs::text(&self.tokens),
            self.spans.iter().map(|it| (it.start, it.end)).collect(),
        )
    }

    /// Adds a token of those `terminals` that are not ignored, if there are any.
    fn push(&mut self, terminals: impl Iterator<Item = usize>, span: Range<usize>) {
        if let Some(token) =
            terminals.filter(|&it| it < TERMINALS.len()).map(Token::of).reduce(Token::or)
        {
            self.tokens.push(token);
            self.spans.push(span);
        }
    }
}

impl Language {
    fn grammar(&self, lexer: Lexer) -> Grammar {
        let mut builder = Grammar::builder();
        let terminals = self.terminals.iter().enumerate().map(|(index, terminal)| {
            let pattern = if terminal.is_keyword() { Pattern::literal } else { Pattern::regex };
            let id = builder.terminal(&format!("T{index}"), pattern(terminal.spelling.0));
            builder
                .terminal_mut(id)
                .set_priority(terminal.priority)
                .set_ignored(index >= TERMINALS.len());
            id
        });
        let terminals: Vec<_> = terminals.collect();
        self.sketch.grammar_over(builder, &terminals).with_lexer(lexer)
    }

    /// Sentences spelt out, some with ignored text or a slip in them.
    fn texts(&self, between: &str, rng: &mut Rng) -> Vec<String> {
        let deriver = Deriver::new(&self.sketch);
        let spell = |length| {
            let mut text = String::new();
            for token in deriver.sentence(length, rng).unwrap_or_default().iter().take(5) {
                let terminal = (0..TERMINALS.len()).find(|&it| token.has(it)).unwrap();
                text += self.terminals[terminal].spelling.1;
                text += match rng.below(8) {
                    0 => rng.pick(&SPELLINGS).1,
                    1 | 2 if self.terminals.len() > TERMINALS.len() => {
                        rng.pick(&self.terminals[TERMINALS.len()..]).spelling.1
                    }
                    _ => between,
                };
            }
            text
        };
        [1, 2, 2, 3, 3, 4].map(spell).into()
    }

    /// The terminals that a lexer looks for: those that a rule mentions, and the ignored ones.
    fn sought(&self) -> Vec<usize> {
        (0..self.terminals.len())
            .filter(|&it| it >= TERMINALS.len() || self.sketch.mentions(it))
            .collect()
    }

    /// The tokens of the best matches, and the place where they stop.
    fn munch(&self, text: &str, lexer: Lexer) -> (Cut, usize) {
        let (mut cut, mut at) = (Cut::default(), 0);
        loop {
            let mut candidates = self.sought();
            if lexer == Lexer::Contextual {
                let (expected, _) = what_may_follow(&self.sketch, &cut.tokens);
                candidates.retain(|it| *it >= TERMINALS.len() || expected.contains(it));
            }
            let rank = |index: usize| {
                let terminal = &self.terminals[index];
                Some((terminal.priority, terminal.ends(text, at).pop()?, terminal.is_keyword()))
            };
            let Some(best @ (_, end, _)) = candidates.iter().filter_map(|&it| rank(it)).max()
            else {
                return (cut, at);
            };
            cut.push(candidates.into_iter().filter(|&it| rank(it) == Some(best)), at..end);
            at = end;
        }
    }

    /// The same for words, each of which is every terminal that it spells.
    fn split(&self, text: &str) -> (Cut, usize) {
        let sought = self.sought();
        let is_short = |pattern: &str| {
            pattern.chars().count() == 1 || ["[xy]", "[xé]", "y?"].contains(&pattern)
        };
        let letters = sought
            .iter()
            .all(|&it| it >= TERMINALS.len() || is_short(self.terminals[it].spelling.0));
        static WORD: LazyLock<[Regex; 2]> =
            LazyLock::new(|| ["[^ ]+", "[^ ]"].map(|it| Regex::new(it).unwrap()));
        let mut cut = Cut::default();
        for word in WORD[usize::from(letters)].find_iter(text) {
            let spells =
                |&it: &usize| self.terminals[it].ends(text, word.start()).contains(&word.end());
            if !sought.iter().any(spells) {
                return (cut, word.start());
            }
            cut.push(sought.iter().copied().filter(spells), word.range());
        }
        (cut, text.len())
    }

    /// Every cut of the whole text that is a sentence, each once, unless there are very many. The
    /// dynamic lexer takes only a terminal's longest match.
    fn all_cuts(&self, text: &str, lexer: Lexer) -> Option<Vec<Cut>> {
        let mut reaching = vec![Vec::<Cut>::new(); text.len() + 1];
        reaching[0].push(Cut::default());
        for at in 0..=text.len() {
            let mut cuts = std::mem::take(&mut reaching[at]);
            cuts.sort_by_cached_key(Cut::leaves);
            cuts.dedup_by_key(|cut| cut.leaves());
            cuts.retain(|cut| is_viable(&self.sketch, &cut.tokens));
            if cuts.len() > 40 {
                return None;
            }
            for (index, terminal) in self.terminals.iter().enumerate() {
                let most = if lexer == Lexer::Dynamic { 1 } else { usize::MAX };
                for end in terminal.ends(text, at).into_iter().rev().take(most) {
                    for mut cut in cuts.iter().cloned() {
                        cut.push([index].into_iter(), at..end);
                        reaching[end].push(cut);
                    }
                }
            }
            reaching[at] = cuts;
        }
        let mut cuts = reaching.pop()?;
        cuts.retain(|cut| Spans::new(&self.sketch, &cut.tokens).is_sentence());
        Some(cuts)
    }

    /// The forest has the trees of these cuts, and no others.
    fn assert_trees(&self, forest: &Forest<'_>, cuts: &[Cut]) {
        let text = forest.text();
        let counts =
            cuts.iter().map(|cut| Parses::new(&self.sketch, &cut.tokens).map(|it| it.count()));
        let Some(counts) = counts.collect::<Option<Vec<_>>>() else { return };
        let Some(count) = counts.iter().copied().sum::<Option<u128>>() else {
            return assert!(forest.count().is_infinite(), "{text:?}");
        };
        assert_eq!(forest.count().to_string(), count.to_string(), "{text:?}");
        if count < 50 {
            let mut found: Vec<_> = forest.trees().map(|tree| leaf_spans(&tree)).collect();
            for (cut, count) in cuts.iter().zip(counts) {
                for _ in 0..count.unwrap() {
                    let tree = found.iter().position(|spans| *spans == cut.spans);
                    found.swap_remove(tree.unwrap_or_else(|| panic!("{text:?}: {:?}", cut.spans)));
                }
            }
        }
    }

    /// `lexer` makes the one cut that `cut` does.
    fn assert_cut(&self, lexer: Lexer, texts: &[String], cut: impl Fn(&str) -> (Cut, usize)) {
        let mut parsers = parsers(&self.grammar(lexer));
        parsers.push(lowered(&parsers[0]));
        for text in texts {
            let (result, (cut, stop)) = (agreed(&parsers, text), cut(text));
            let wanted = match rejection(&self.sketch, &cut.tokens) {
                Some(it) => {
                    Some(Rejection { at: cut.spans.get(it.at).map_or(stop, |it| it.start), ..it })
                }
                None => (stop < text.len()).then(|| {
                    let (expected, end_expected) = what_may_follow(&self.sketch, &cut.tokens);
                    Rejection { at: stop, expected, end_expected }
                }),
            };
            assert_eq!(rejection_of(&result), wanted, "{lexer} on {text:?}");
            assert_eq!(
                parsers[0].tokens(text).find_map(Result::err),
                result.clone().err(),
                "{text:?}"
            );
            if let Ok(forest) = result {
                self.assert_trees(&forest, &[cut]);
            }
        }
    }
}

fn leaf_spans(tree: &Tree<'_>) -> Vec<Range<usize>> {
    let leaves = tree.root().walk().filter_map(|visit| match visit {
        Visit::Leaf(leaf) => Some(leaf.span()),
        _ => None,
    });
    leaves.collect()
}

#[test]
fn the_longest_and_contextual_lexers_take_the_best_match() {
    check(4, languages(), |language, rng| {
        let texts = language.texts("", rng);
        for lexer in [Lexer::Longest, Lexer::Contextual] {
            language.assert_cut(lexer, &texts, |text| language.munch(text, lexer));
        }
    });
}

#[test]
fn lanes_find_the_best_matches_wherever_they_begin() {
    check(8, languages(), |language, rng| {
        // Any tokens are a sentence, so only the lexer can stop short of the end.
        let any = Body::Choice((0..TERMINALS.len()).map(Body::Terminal).collect());
        let productions = vec![Production::new(Body::Repeat(Box::new(any), 0, None))];
        let sketch = Sketch::new(vec![Rule { priority: 0, productions }]);
        let language = Language { sketch, ..language.clone() };
        let grammar = language.grammar(Lexer::Longest);
        // The later texts meet a table that the earlier ones have filled in part.
        let parser = lowered(&Parser::new(&grammar).unwrap());
        for _ in 0..6 {
            let text: String = (0..20).map(|_| rng.pick(&language.terminals).spelling.1).collect();
            let (cut, stop) = language.munch(&text, Lexer::Longest);
            let wanted = cut.tokens.iter().map(|it| it.terminals(&grammar)).zip(cut.spans);
            let found =
                parser.tokens(&text).flatten().map(|it| (it.terminals().to_vec(), it.span()));
            assert_eq!(Vec::from_iter(found), Vec::from_iter(wanted), "{text:?}");
            assert_eq!(parser.recognize(&text).is_ok(), stop == text.len(), "{text:?}");
        }
    });
}

#[test]
fn a_word_is_every_terminal_that_it_spells() {
    check(8, languages(), |language, rng| {
        language.assert_cut(Lexer::Words, &language.texts(" ", rng), |text| language.split(text));
    });
}

#[test]
fn the_scannerless_and_dynamic_forests_hold_the_trees_of_every_cut() {
    check(4, languages(), |language, rng| {
        let texts = language.texts("", rng);
        for lexer in [Lexer::Scannerless, Lexer::Dynamic] {
            let parsers = parsers(&language.grammar(lexer));
            for text in texts.iter().filter(|text| text.len() <= 10) {
                let result = agreed(&parsers, text);
                let Some(cuts) = language.all_cuts(text, lexer) else { continue };
                assert_eq!(result.is_ok(), !cuts.is_empty(), "{lexer} on {text:?}");
                if let Ok(forest) = result {
                    language.assert_trees(&forest, &cuts);
                }
            }
        }
    });
}
