//! Joining tokens into a text that the lexer cuts into the same tokens.
//!
//! The tokens are first set apart in the usual way, and the lexer is asked. At the first token that
//! it misreads, the separators around that token are changed, and then the token's own text, until
//! the lexer gets further.
//!
//! `Parser::unparse` makes the same check, but chooses differently: it may change no token's text,
//! and leaves out every separator that it can.

use spinney_common::internal::Meter;
use spinney_common::{Lexer, LimitError};
use spinney_parser::ParseError;
use spinney_parser::internal::first_misread;

use super::TokenWriter;

impl TokenWriter {
    /// A text of these words that the parser accepts, if one is found. `substitutes` gives the
    /// texts that may take the place of the word with some index.
    pub(super) fn join<'a>(
        &'a self,
        words: &[&'a str],
        substitutes: impl Fn(usize) -> Vec<&'a str>,
        meter: &mut Meter,
    ) -> Result<Option<String>, LimitError> {
        // Word `i` is piece `2 * i + 1`, between two separators.
        let mut pieces = vec![""; 2 * words.len() + 1];
        for (at, &word) in words.iter().enumerate() {
            pieces[2 * at + 1] = word;
            if at > 0 {
                pieces[2 * at] = self.usual_separator(words[at - 1], word);
            }
        }

        let mut misread = self.first_misread(&pieces, meter)?;
        while let Some(at) = misread {
            for change in self.changes(at, words.len(), &substitutes) {
                if change.iter().all(|&(piece, text)| pieces[piece] == text) {
                    continue;
                }
                let mut changed = pieces.clone();
                change.iter().for_each(|&(piece, text)| changed[piece] = text);
                let next = self.first_misread(&changed, meter)?;
                // Only progress is kept, so the loop ends.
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

    /// The ways to mend word `at` of `count`, the slightest first. Each gives new text to some
    /// pieces.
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

        meter: &mut Meter,
    ) -> Result<Option<usize>, LimitError> {
        let text = pieces.concat();
        meter.spend(256 + 32 * text.len(), || text.len())?;
        if self.lexer() == Lexer::Scannerless {
            // Its tokens are characters, so all that can be asked is whether the text is accepted.
            return match self.parser.recognize(&text) {
                Err(ParseError::Limit(limit)) => Err(limit),
                verdict => Ok(verdict.err().map(|_| 0)),
            };
        }
        let mut end = 0;
        let meant = pieces.as_chunks().0.iter().map(|[separator, word]| {
            let start = end + separator.len();
            end = start + word.len();
            (start..end, None)
        });
        first_misread(&self.parser, &text, meant)
    }
}
