//! The matches of several terminals at one place, which the dynamic lexer asks for.

use std::sync::Arc;

use spinney_common::LimitError;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;

use super::Matcher;
use super::keywords::is_inside_word;
use crate::lex::vocabulary::Vocabulary;
use crate::lex::winners::Match;

impl Matcher {
    /// Sets `found` to each of the `allowed` terminals that matches at `at`, and where its match ends.
    pub(in crate::lex) fn find_each(
        &mut self,
        text: &str,
        at: usize,
        allowed: &[TerminalId],
        found: &mut Vec<(TerminalId, usize)>,
        meter: &mut Meter,
    ) -> Result<(), LimitError> {
        found.clear();
        // Along a name the same terminals match again and again. Those are the last of `found`.
        let (mut previous, mut run, vocabulary) = (None, 0, Arc::clone(&self.vocabulary));
        let has_words = vocabulary.grammar.grammar().has_whole_words();
        self.scan(text, at, Some(allowed), meter, |dfa, state, Match { end, .. }| {
            let now = (state, dfa.generation, has_words && is_inside_word(text, end));
            if previous.replace(now) == Some(now) {
                return found[run..].iter_mut().for_each(|it| it.1 = end);
            }
            let matching = || dfa.matching(state).filter(|&it| may_end(&vocabulary, it, text, end));
            found.retain(|&(terminal, _)| matching().all(|it| it != terminal));
            run = found.len();
            found.extend(matching().map(|terminal| (terminal, end)));
            found.dedup();
        })?;
        for it in self.vocabulary.candidates(text.as_bytes()[at], Some(allowed)) {
            found.push((it.terminal, it.end(text, at, meter)?));
        }
        found.retain(|&(it, end)| end > at && may_end(&vocabulary, it, text, end));
        Ok(())
    }

    /// The same, with each match that a terminal would have if the text ended sooner. They are sorted.
    pub(in crate::lex) fn find_every(
        &mut self,
        text: &str,
        at: usize,
        allowed: &[TerminalId],
        found: &mut Vec<(TerminalId, usize)>,
        meter: &mut Meter,
    ) -> Result<(), LimitError> {
        found.clear();
        self.scan(text, at, Some(allowed), meter, |dfa, state, Match { end, .. }| {
            found.extend(dfa.matching(state).map(|terminal| (terminal, end)));
        })?;
        for it in self.vocabulary.candidates(text.as_bytes()[at], Some(allowed)) {
            let longest = it.end(text, at, meter)?;
            found.push((it.terminal, longest));
            for cut in (at + 1..longest).filter(|&cut| text.is_char_boundary(cut)) {
                found.push((it.terminal, it.end(&text[..cut], at, meter)?));
            }
        }
        found.retain(|&(it, end)| end > at && may_end(&self.vocabulary, it, text, end));
        found.sort_unstable();
        found.dedup();
        Ok(())
    }
}

/// A keyword that must be a whole word may not end inside one.
#[inline]
fn may_end(vocabulary: &Vocabulary, terminal: TerminalId, text: &str, end: usize) -> bool {
    !(vocabulary.info[terminal].is_word && is_inside_word(text, end))
}
