//! Cutting the text between a tree's leaves into the matches that the lexer ignored.
//!
//! A parse keeps no record of them, so each gap is lexed again, with the ignored terminals alone.
//! The leaves between the gaps say which mode the lexer was in.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use spinney_common::grammar::{ModeId, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::antlr::Outcome;
use spinney_common::internal::compiled::CompiledGrammar;
use spinney_common::internal::store::bytes_of;
use spinney_common::{Grammar, Lexer, LimitError, Limits};

use super::{Matcher, ModeStacks, Modes, Tokenizer, Vocabulary, commands};

/// Some bytes of a gap, and the terminal that matches them if one does.
pub(crate) type Piece = (Range<usize>, Option<TerminalId>);

/// Cuts the gaps between `leaves`, which are in order and do not overlap.
pub(crate) fn cut_gaps(
    tokenizer: &Tokenizer,
    compiled: &CompiledGrammar,
    text: &str,
    leaves: impl Iterator<Item = Piece>,
    limits: &Limits,
) -> Result<Vec<Piece>, LimitError> {
    let (mut pooled, mut own);
    let matchers = match tokenizer {
        Tokenizer::Tokens(lexicon) => {
            pooled = lexicon.matchers();
            &mut pooled[..]
        }
        // The scannerless lexer has no matcher of its own.
        Tokenizer::Characters(_) => {
            let vocabulary = Vocabulary::new(compiled, ModeId::DEFAULT, limits);
            let vocabulary = vocabulary.map_err(|it| it.limit().unwrap_or(LimitError::Size))?;
            own = [Matcher::new(&Arc::new(vocabulary))];
            &mut own[..]
        }
    };
    matchers.iter_mut().for_each(|it| it.begin_text(limits));
    let (grammar, ignored) =
        (compiled.grammar(), matchers[0].vocabulary().with_ignored(Vec::new()));
    let (modes, meter, pieces) = (Modes::FIRST, Meter::new(limits), Vec::new());
    let stacks = ModeStacks::default();
    let mut lexer = GapLexer { grammar, text, matchers, ignored, modes, stacks, meter, pieces };

    let (has_commands, mut at) = (commands::are_needed(grammar), 0);
    for (span, terminal) in leaves {
        lexer.cut(at..span.start)?;
        at = span.end;
        if has_commands {
            // The token's rules may have changed the mode several times, so it is lexed again too.
            let kept = lexer.pieces.len();
            lexer.munch(span)?;
            lexer.pieces.truncate(kept);
        } else if let Some(change) = terminal.and_then(|it| grammar.terminal(it).mode_change()) {
            lexer.modes = lexer.stacks.after(lexer.modes, [change]);
        }
    }
    lexer.cut(at..text.len())?;
    Ok(lexer.pieces)
}

struct GapLexer<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    /// One for each mode.
    matchers: &'a mut [Matcher],
    /// The terminals that can be in a gap.
    ignored: Vec<TerminalId>,
    modes: Modes,
    stacks: ModeStacks,
    meter: Meter,
    pieces: Vec<Piece>,
}

impl GapLexer<'_> {
    fn cut(&mut self, gap: Range<usize>) -> Result<(), LimitError> {
        let tries_every_cut = matches!(self.grammar.lexer(), Lexer::Dynamic | Lexer::Scannerless);
        if tries_every_cut && self.search(gap.clone())? { Ok(()) } else { self.munch(gap) }
    }

    /// Takes the best match at each place. Text that has none becomes a piece without a terminal.
    fn munch(&mut self, gap: Range<usize>) -> Result<(), LimitError> {
        let (mut at, mut goes_on) = (gap.start, false);
        while at < gap.end {
            let found = self.best_match(at)?.filter(|&(end, _)| end <= gap.end);
            let end = found.map_or(self.text.ceil_char_boundary(at + 1), |(end, _)| end);
            let mut terminal = found.map(|(_, terminal)| terminal);
            let outcome =
                terminal.and_then(|it| Some(self.grammar.terminal(it).lexer_rule()?.outcome));
            if let Some(Outcome::Token(token)) = outcome {
                terminal = Some(token);
            }
            let is_unmatched = |last: &Piece| last.1.or(terminal).is_none() && last.0.end == at;
            match self.pieces.last_mut() {
                Some(last) if goes_on || at > gap.start && is_unmatched(last) => {
                    *last = (last.0.start..end, terminal)
                }
                _ => self.pieces.push((at..end, terminal)),
            }
            self.meter.spend(end - at, || bytes_of(&self.pieces))?;
            (at, goes_on) = (end, outcome == Some(Outcome::More));
        }
        Ok(())
    }

    /// The end and the terminal of the best match at `at`. It makes that match's changes of mode.
    fn best_match(&mut self, at: usize) -> Result<Option<(usize, TerminalId)>, LimitError> {
        let mut text = self.text;
        if self.grammar.lexer() == Lexer::Words {
            let end = match self.matchers[0].vocabulary().is_characters {
                true => text.ceil_char_boundary(at + 1),
                false => text[at..].find(char::is_whitespace).map_or(text.len(), |it| at + it),
            };
            text = &text[..end];
        }
        // ANTLR's lexer rules may begin a hidden token with a match that is not hidden.
        let allowed = self.grammar.antlr().is_none().then_some(&self.ignored[..]);
        // They may also change the mode with an empty match, but not for ever.
        for _ in 0..=self.matchers.len() + self.modes.depth as usize {
            let matcher = &mut self.matchers[self.modes.current.index()];
            let found = match at < text.len() {
                true => matcher.find(text, at, allowed, &mut self.meter)?,
                false => None,
            };
            let empty = || matcher.find_empty(at).filter(|_| allowed.is_none());
            let Some(found) = found.or_else(empty) else { break };
            let rule = self.grammar.terminal(found.winners.first).lexer_rule();
            let changes = rule.into_iter().flat_map(|it| it.mode_changes.iter().copied());
            self.modes = self.stacks.after(self.modes, changes.chain(found.winners.change));
            if found.end > at {
                return Ok(Some((found.end, found.winners.first)));
            }
        }
        Ok(None)
    }

    /// Looks for matches that cover the whole gap, and says whether there are any. It takes the
    /// longest first, and backtracks to a shorter one where nothing can follow.
    fn search(&mut self, gap: Range<usize>) -> Result<bool, LimitError> {
        let (kept, mut dead_ends, mut found) =
            (self.pieces.len(), FxHashSet::default(), Vec::new());
        // The next match starts at `at`, and may not end beyond `bound`.
        let (mut at, mut bound) = (gap.start, gap.end);
        while at < gap.end {
            self.meter
                .spend(1, || bytes_of(&self.pieces) + dead_ends.capacity() * size_of::<usize>())?;
            let (matcher, mut text) = (&mut self.matchers[0], self.text);
            // Under the scannerless lexer a terminal has all of its matches, not only the longest.
            if self.grammar.lexer() == Lexer::Scannerless {
                text = &text[..bound];
                matcher.begin_text(self.meter.limits());
            }
            found.clear();
            if at < bound {
                matcher.find_each(text, at, &self.ignored, &mut found, &mut self.meter)?;
            }
            let longest = found.iter().rev().filter(|it| it.1 <= bound).max_by_key(|it| it.1);
            let failed = match longest {
                Some(&(_, end)) if dead_ends.contains(&end) => at..end,
                Some(&(terminal, end)) => {
                    self.pieces.push((at..end, Some(terminal)));
                    (at, bound) = (end, gap.end);
                    continue;
                }
                None if self.pieces.len() == kept => return Ok(false),
                None => {
                    dead_ends.insert(at);
                    self.pieces.pop().unwrap_or_default().0
                }
            };
            (at, bound) = (failed.start, self.text.floor_char_boundary(failed.end - 1));
        }
        Ok(true)
    }
}
