//! Joining tokens into a text that the lexer cuts into the same tokens.
//!
//! What a lexer does depends on priorities, on context and on look-around, so it is asked rather
//! than predicted. At the first token that it misreads, the text around that token is changed until
//! the lexer gets further.

use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::{Lexer, LimitError};
use spinney_parser::ParseError;

use super::Speller;

/// A token to be written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'a> {
    pub(super) text: &'a str,
    /// What it must be read as, if that matters.
    pub(super) terminal: Option<TerminalId>,
}

impl Speller {
    /// A text of these words that the parser accepts, if one is found. `substitutes` gives the texts
    /// that may take the place of the word with some index.
    pub(super) fn join<'a>(
        &'a self,
        words: Vec<Word<'a>>,
        substitutes: impl Fn(usize) -> Vec<&'a str>,
        meter: &mut Meter,
    ) -> Result<Option<String>, LimitError> {
        // Word `i` is piece `2 * i + 1`, between two separators.
        let mut pieces = vec![""; 2 * words.len() + 1];
        for (at, word) in words.iter().enumerate() {
            pieces[2 * at + 1] = word.text;
            if at > 0 {
                pieces[2 * at] = self.usual_separator(words[at - 1].text, word.text);
            }
        }

        let mut misread = self.first_misread(&pieces, &words, meter)?;
        while let Some(at) = misread {
            for change in self.changes(at, words.len(), &substitutes) {
                if change.iter().all(|&(piece, text)| pieces[piece] == text) {
                    continue;
                }
                let mut changed = pieces.clone();
                change.iter().for_each(|&(piece, text)| changed[piece] = text);
                let next = self.first_misread(&changed, &words, meter)?;
                if next.is_none_or(|next| next > at) {
                    (pieces, misread) = (changed, next);
                    break;
                }
            }
            if misread == Some(at) {
                return Ok(None);
            }
        }
        Ok(Some(pieces.concat()))
    }

    /// A token such as a line end needs no space beside it.
    fn usual_separator(&self, before: &str, after: &str) -> &str {
        let is_spaced =
            before.ends_with(char::is_whitespace) || after.starts_with(char::is_whitespace);
        if is_spaced && self.lexer() != Lexer::Scannerless { "" } else { &self.separators[0] }
    }

    /// The ways to mend word `at` of `count`, the slightest first. Each gives new text to some pieces.
    fn changes<'a>(
        &'a self,
        at: usize,
        count: usize,
        substitutes: &impl Fn(usize) -> Vec<&'a str>,
    ) -> impl Iterator<Item = Vec<(usize, &'a str)>> {
        let (before, after) = (2 * at, 2 * count.min(at + 1));
        let gaps = [vec![after], vec![before], vec![before, after]].into_iter().flat_map(|gaps| {
            let fill =
                move |text: &'a String| gaps.iter().map(|&gap| (gap, text.as_str())).collect();
            self.separators.iter().map(fill)
        });
        let respell = |word| substitutes(word).into_iter().map(move |it| vec![(2 * word + 1, it)]);
        gaps.chain((at..count.min(at + 2)).flat_map(respell))
    }

    /// The index of the first word that is not read as it is meant, or the number of words if the
    /// fault lies after them.
    fn first_misread(
        &self,
        pieces: &[&str],
        words: &[Word<'_>],
        meter: &mut Meter,
    ) -> Result<Option<usize>, LimitError> {
        let text = pieces.concat();
        meter.spend(256 + 32 * text.len(), || text.len())?;
        let stop = |error, at| match error {
            ParseError::Limit(limit) => Err(limit),
            _ => Ok(Some(at)),
        };
        if self.lexer() == Lexer::Scannerless {
            return self.parser.recognize(&text).map_or_else(|it| stop(it, 0), |()| Ok(None));
        }
        let (mut tokens, mut end) = (self.parser.tokens(&text), 0);
        for (at, word) in words.iter().enumerate() {
            let start = end + pieces[2 * at].len();
            end = start + pieces[2 * at + 1].len();
            match tokens.next() {
                Some(Err(error)) => return stop(error, at),
                Some(Ok(token))
                    if token.span() == (start..end)
                        && word.terminal.is_none_or(|it| token.terminals().contains(&it)) => {}
                _ => return Ok(Some(at)),
            }
        }
        match tokens.next() {
            Some(Err(error)) => stop(error, words.len()),
            surplus => Ok(surplus.map(|_| words.len())),
        }
    }
}
