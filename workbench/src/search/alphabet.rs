//! The tokens that a lexer can make, each with a text.

use std::collections::BTreeMap;
use std::ops::Range;

use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::{Lexer, LimitError, define_id};
use spinney_parser::{Parser, internal};

use crate::lexicon::Lexicon;
use crate::plain::{PLAIN, plainest};

define_id! {
    /// A [`Letter`]. Those that read best come first.
    pub(super) LetterId
}

/// A kind of token: a set of the compiled grammar's terminals that some text is all of.
pub(super) struct Letter {
    pub(super) terminals: Vec<TerminalId>,
    text: String,
}

/// A letter for every terminal, and for every set of them that the lexer leaves tied.
pub(super) struct Alphabet {
    pub(super) letters: Vec<Letter>,
    /// What to put between tokens, best first.
    pub(super) separators: Vec<String>,
    /// For each terminal, the first letter that has it.
    pub(super) letter_of: Vec<Option<LetterId>>,
}

impl Alphabet {
    pub(super) fn new(parser: &Parser, meter: &mut Meter) -> Result<Self, LimitError> {
        let compiled = internal::compiled(parser);
        let (mut letters, separators) = match parser.grammar().lexer() {
            Lexer::Scannerless => (characters(parser), vec![String::new()]),
            _ => {
                let lexicon = Lexicon::new(parser.grammar(), meter)?;
                (tokens(parser, &lexicon), separators(parser, &lexicon))
            }
        };
        letters.push(Letter { terminals: vec![compiled.end()], text: String::new() });
        let mut letter_of = vec![None; compiled.automata().terminal_count()];
        for (index, letter) in letters.iter().enumerate().rev() {
            letter.terminals.iter().for_each(|&it| letter_of[it] = Some(LetterId::new(index)));
        }
        Ok(Self { letters, separators, letter_of })
    }

    /// The text of a sentence, and the bytes of each of its tokens.
    pub(super) fn spell(
        &self,
        sentence: &[LetterId],
        separator: &str,
    ) -> (String, Vec<Range<usize>>) {
        let (mut text, mut spans) = (String::new(), Vec::new());
        for &letter in sentence {
            text.extend(spans.last().map(|_| separator));
            spans.push(text.len()..text.len() + self.letters[letter].text.len());
            text += &self.letters[letter].text;
        }
        (text, spans)
    }
}

/// A letter for each class of characters.
fn characters(parser: &Parser) -> Vec<Letter> {
    let plain = PLAIN.iter().flat_map(|&(first, last)| (first..=last).take(128));
    let letter = |(c, class)| Letter {
        terminals: internal::compiled(parser).terminals(class).to_vec(),
        text: String::from(c),
    };
    internal::characters(parser, plain).into_iter().map(letter).collect()
}

fn tokens(parser: &Parser, lexicon: &Lexicon) -> Vec<Letter> {
    let grammar = parser.grammar();
    let mut states: Vec<_> = grammar.terminals().flat_map(|(id, _)| lexicon.endings(id)).collect();
    states.sort_unstable();
    states.dedup();

    // For each set of terminals: whether another outranks them on its best text, and that text.
    let mut best = BTreeMap::<Vec<TerminalId>, (bool, usize, Vec<_>, String)>::new();
    for state in states {
        let mut matching: Vec<_> = lexicon.terminals(state).collect();
        matching.sort_by_key(|&terminal| std::cmp::Reverse(lexicon.rank(terminal)));
        let text = lexicon.text(state);
        let looks: Vec<_> = text.chars().map(|c| plainest((c.into(), c.into()))).collect();
        let mut taken_modes = Vec::new();
        for tied in matching.chunk_by(|&a, &b| lexicon.rank(a) == lexicon.rank(b)) {
            let modes = || tied.iter().flat_map(|&it| grammar.terminal(it).modes());
            let is_outranked = modes().all(|mode| taken_modes.contains(mode));
            taken_modes.extend(modes());
            // Only the contextual lexer passes over a higher rank.
            let can_tie = !is_outranked || grammar.lexer() == Lexer::Contextual;
            let tied = Vec::from_iter(tied.iter().filter_map(|&it| grammar.token_of(it)));
            for terminals in tied.chunks(if can_tie { tied.len().max(1) } else { 1 }) {
                let offer = (is_outranked, looks.len(), looks.clone(), text.clone());
                let known = best.entry(terminals.to_vec()).or_insert_with(|| offer.clone());
                *known = offer.min(known.clone());
            }
        }
    }
    // A terminal that no text matches can still be one of the caller's own tokens.
    for (id, terminal) in grammar.terminals().filter(|&(id, _)| lexicon.endings(id).count() == 0) {
        best.entry(vec![id]).or_insert((true, 0, Vec::new(), terminal.name().to_owned()));
    }
    let mut letters: Vec<_> = best.into_iter().collect();
    letters.sort_by_key(|(terminals, (outranked, ..))| (*outranked, terminals.len()));
    letters.into_iter().map(|(terminals, (.., text))| Letter { terminals, text }).collect()
}

fn separators(parser: &Parser, lexicon: &Lexicon) -> Vec<String> {
    let grammar = parser.grammar();
    let ignored = grammar.terminals().filter(|(_, terminal)| terminal.is_ignored());
    let texts = ignored.flat_map(|(id, _)| lexicon.endings(id)).map(|state| lexicon.text(state));
    let space = (grammar.lexer() == Lexer::Words).then(|| " ".to_owned());
    let best = texts.chain(space).min_by_key(|it| (it != " ", !it.trim().is_empty(), it.len()));
    best.into_iter().chain([String::new()]).collect()
}
