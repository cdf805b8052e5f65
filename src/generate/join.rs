//! Joining tokens into a text that the lexer cuts into the same tokens.
//!
//! What a lexer does depends on priorities, on context and on look-around, so it is asked rather
//! than predicted. At the first token that it misreads, the text around that token is changed until
//! the lexer gets further.

use spinney_common::engine::Meter;
use spinney_common::grammar::TerminalId;
use spinney_common::{Lexer, LimitError};

use super::Speller;
use crate::ParseError;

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
        let usual = self.separators[0].as_str();
        let mut pieces: Vec<_> = words.iter().flat_map(|word| [usual, word.text]).collect();
        pieces.push("");
        pieces[0] = "";

        let mut misread = self.first_misread(&pieces, &words, meter)?;
        while let Some(at) = misread {
            let gaps = [2 * at + 2, 2 * at].into_iter().filter(|&gap| gap <= 2 * words.len());
            let separators = |gap| self.separators.iter().map(move |it| (gap, it.as_str()));
            let neighbours = [at, at + 1].into_iter().filter(|&word| word < words.len());
            let texts = |word| substitutes(word).into_iter().map(move |it| (2 * word + 1, it));
            for (piece, text) in gaps.flat_map(separators).chain(neighbours.flat_map(texts)) {
                let old = std::mem::replace(&mut pieces[piece], text);
                if old != text {
                    let next = self.first_misread(&pieces, &words, meter)?;
                    if next.is_none_or(|next| next > at) {
                        misread = next;
                        break;
                    }
                }
                pieces[piece] = old;
            }
            if misread == Some(at) {
                return Ok(None);
            }
        }
        Ok(Some(pieces.concat()))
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
