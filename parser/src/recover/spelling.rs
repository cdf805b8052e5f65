//! How a token that the input lacks is written.
//!
//! Only a token with a text that the lexer reads back is put in, so that the repaired text is a
//! sentence too.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use spinney_common::grammar::{Pattern, TerminalId};
use spinney_common::{Lexer, LimitError};

use super::reader::Reader;
use crate::lex::Modes;
use crate::lex::sample::samples;

/// How many of a pattern's texts are tried.
const TRIES: usize = 24;
/// The marks that people forget most, in the order in which they are suggested.
const FORGOTTEN: &str = ";,)]}:";

#[derive(Debug)]
pub(super) struct Spelling {
    /// The engine's terminal. Under the scannerless lexer, each character is a token of its own.
    pub(super) terminal: TerminalId,
    pub(super) text: String,
    /// The modes after it.
    pub(super) modes: Modes,
    /// Whether any other text would do as well, so that messages name the terminal.
    pub(super) is_example: bool,
}

impl Spelling {
    /// Of two repairs that do equally well, the one with the lesser is suggested.
    pub(super) fn rank(&self) -> usize {
        let mark = FORGOTTEN.find(&self.text).filter(|_| self.text.len() == 1);
        mark.unwrap_or(FORGOTTEN.len() + usize::from(!self.is_example))
    }

    pub(super) fn is_often_forgotten(&self) -> bool {
        self.rank() < FORGOTTEN.len()
    }
}

#[derive(Default)]
pub(super) struct Speller {
    known: FxHashMap<(TerminalId, Modes), Option<Rc<Spelling>>>,
    /// Under the scannerless lexer, a character for each of the engine's terminals.
    characters: Option<FxHashMap<TerminalId, char>>,
}

impl Speller {
    /// The spelling of one of the engine's terminals, if it has one in these modes.
    pub(super) fn spell(
        &mut self,
        terminal: TerminalId,
        modes: Modes,
        reader: &mut Reader<'_, '_>,
    ) -> Result<Option<Rc<Spelling>>, LimitError> {
        if let Some(known) = self.known.get(&(terminal, modes)) {
            return Ok(known.clone());
        }
        let spelling = match reader.lexer() {
            Lexer::Scannerless => self.character(terminal, reader),
            _ => token(terminal, modes, reader)?,
        };
        Ok(self.known.entry((terminal, modes)).or_insert(spelling.map(Rc::new)).clone())
    }

    fn character(&mut self, terminal: TerminalId, reader: &Reader<'_, '_>) -> Option<Spelling> {
        let characters = self.characters.get_or_insert_with(|| {
            let preferred = (' '..=' ').chain('a'..='z').chain('0'..='9').chain('!'..='~');
            let samples = reader.parser.tokenizer().characters(preferred).into_iter().rev();
            let terminals = |class| reader.parser.compiled().terminals(class).to_vec();
            samples
                .flat_map(|(c, class)| terminals(class).into_iter().map(move |it| (it, c)))
                .collect()
        });
        let text = characters.get(&terminal)?.to_string();
        Some(Spelling { terminal, text, modes: Modes::FIRST, is_example: false })
    }
}

/// Under the scannerless lexer, the whole string that one of the engine's terminals is a character of.
pub(super) fn whole_string(terminal: TerminalId, reader: &Reader<'_, '_>) -> Option<Spelling> {
    let owner = reader.parser.tokenizer().owner(terminal).filter(|&it| it != terminal)?;
    let text = reader.parser.grammar().terminal(owner).pattern()?.as_literal()?.to_owned();
    Some(Spelling { terminal: owner, text, modes: Modes::FIRST, is_example: false })
}

fn token(
    terminal: TerminalId,
    modes: Modes,
    reader: &mut Reader<'_, '_>,
) -> Result<Option<Spelling>, LimitError> {
    let (grammar, compiled) = (reader.parser.grammar(), reader.parser.compiled());
    let sources = grammar.terminals().filter(|&(id, _)| grammar.token_of(id) == Some(terminal));
    let patterns = Vec::from_iter(sources.filter_map(|(_, it)| it.pattern()));
    let is_example = !patterns.iter().all(|it| Pattern::is_keyword(it));
    let is_line_end = reader.blocks.as_ref().is_some_and(|it| it.is_line_end(terminal.into()));
    let mut texts = Vec::from_iter(is_line_end.then(|| "\n".to_owned()));
    for pattern in patterns {
        texts.extend(samples(pattern, TRIES, &mut reader.meter)?);
    }
    // A text is best if no other terminal would take it. Some lexers can do with less.
    let alone = matches!(reader.lexer(), Lexer::Contextual | Lexer::Dynamic).then_some([terminal]);
    for expected in [None].into_iter().chain(alone.as_ref().map(|it| Some(&it[..]))) {
        for text in &texts {
            let found = reader.stepper.read_whole(text, modes, expected, &mut reader.meter)?;
            if let Some(found) = found
                .filter(|it| it.token.is_some_and(|it| compiled.terminals(it).contains(&terminal)))
            {
                return Ok(Some(Spelling {
                    terminal,
                    text: text.clone(),
                    modes: found.modes,
                    is_example,
                }));
            }
        }
    }
    Ok(None)
}

/// Ignored text that may part two tokens in these modes, if there is any.
pub(super) fn separator(
    modes: Modes,
    reader: &mut Reader<'_, '_>,
) -> Result<&'static str, LimitError> {
    for text in [" ", "\t", "\n"] {
        let found = reader.stepper.read_whole(text, modes, None, &mut reader.meter)?;
        if found.is_some_and(|it| it.token.is_none() && it.modes == modes) {
            return Ok(text);
        }
    }
    Ok("")
}
