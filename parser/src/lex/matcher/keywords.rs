//! The matcher's slow paths for keywords: those that must be whole words, and those that take over a
//! pattern's match, as in Lark.

use std::sync::Arc;

use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::{Lexer, LimitError};

use super::Matcher;
use crate::lex::vocabulary::is_word_character;
use crate::lex::winners::{Match, Winners};

impl Matcher {
    /// The best match that is left, where a keyword has ended in the middle of a word.
    #[cold]
    pub(super) fn find_at_edge(
        &mut self,
        text: &str,
        at: usize,
        allowed: Option<&[TerminalId]>,
        meter: &mut Meter,
    ) -> Result<Option<Match>, LimitError> {
        let vocabulary = Arc::clone(&self.vocabulary);
        let allowed = allowed.map_or_else(|| vocabulary.all(), <[_]>::to_vec);
        meter.count(allowed.len());
        let (words, others): (Vec<_>, Vec<_>) =
            allowed.iter().partition(|&&it| vocabulary.info[it].is_word);
        let (mut found, mut best) =
            (Vec::new(), self.find_anywhere(text, at, Some(&others), meter)?);
        self.find_each(text, at, &words, &mut found, meter)?;
        for (keyword, end) in found {
            let Some(winners) = Winners::among(&vocabulary, [keyword].into_iter()) else {
                continue;
            };
            let new = Match { end, winners };
            if let Some(old) = best.as_mut().filter(|old| old.end == end) {
                old.winners = old.winners.retyped(&vocabulary, [keyword].into_iter());
            }
            best = Some(best.map_or(new, |old| old.or(new, &vocabulary)));
        }
        Ok(best)
    }

    /// Whether a keyword that has retyped a pattern's match would be the token wherever the parser
    /// takes it. The parser may not expect that pattern, and another may then come before the keyword.
    #[cold]
    pub(super) fn is_sure(
        &mut self,
        text: &str,
        at: usize,
        mut found: Match,
        meter: &mut Meter,
    ) -> Result<bool, LimitError> {
        let (mut allowed, meant) = (self.vocabulary.all(), (found.end, found.winners.token));
        // The sweep will repeat the answer, so it may rest on no text beyond the next character.
        let near = &text[..text.ceil_char_boundary(found.end + 1)];
        while found.winners.is_retyped && self.vocabulary.lexer == Lexer::Contextual {
            allowed.retain(|&it| it != found.winners.first);
            let stopped = self.find_at_stop(near, at, Some(&allowed), meter)?;
            match self.backtrack(text, at, Some(&allowed), stopped, meter)? {
                Some(next) if stopped.is_some() && (next.end, next.winners.token) == meant => {
                    found = next
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Offers a `token` that the DFA has not found to the strings that spell it.
    pub(super) fn retype(
        &mut self,
        token: &str,
        allowed: Option<&[TerminalId]>,
        found: Match,
        meter: &mut Meter,
    ) -> Result<Match, LimitError> {
        let mut state = self.start(allowed);
        for c in token.chars() {
            let Some(next) = self.dfa.step(state, c, meter)? else { return Ok(found) };
            state = next;
        }
        let winners = found.winners.retyped(&self.vocabulary, self.dfa.matching(state));
        Ok(Match { winners, ..found })
    }
}

pub(super) fn is_inside_word(text: &str, at: usize) -> bool {
    text[..at].ends_with(is_word_character) && text[at..].starts_with(is_word_character)
}
