//! The `longest` lexer for ANTLR's rules with commands that bear on the next match: `more`, and those
//! for modes. Without any, [`munch`](super::munch) does the work.
//!
//! ```text
//! OPEN : '"' -> more, pushMode(IN) ;        text   rule     mode after   token
//! mode IN;                                  "      OPEN     IN
//! STRING : '"' -> popMode ;                 a      OTHER    IN
//! OTHER : . -> more ;                       "      STRING   default      STRING 0..3
//! ```
//!
//! No match depends on the parser, so a change of mode need not wait for it to take the batch.

mod sweep;

use spinney_common::internal::Meter;
use spinney_common::internal::antlr::Outcome;
use spinney_common::{Grammar, LimitError};

use super::feed::{Feed, Stop};
use super::matcher::Matcher;
use super::modes::{ModeStacks, Modes};
use super::step::Lexeme;
pub(super) use sweep::ModalSweep;

/// Whether a grammar's lexer needs this module.
pub(super) fn are_needed(grammar: &Grammar) -> bool {
    grammar.terminals().any(|(_, it)| it.lexer_rule().is_some_and(|rule| rule.has_state()))
}

/// Feeds every token of `text`. There is a matcher for each mode.
pub(super) fn run(matchers: &mut [Matcher], text: &str, feed: &mut Feed<'_>) -> Result<(), Stop> {
    let mut sweep = std::mem::take(&mut matchers[0].modal_sweep);
    let result = run_with(matchers, &mut sweep, text, feed);
    matchers[0].modal_sweep = sweep;
    result
}

fn run_with(
    matchers: &mut [Matcher],
    sweep: &mut ModalSweep,
    text: &str,
    feed: &mut Feed<'_>,
) -> Result<(), Stop> {
    sweep.begin_text();
    let (mut at, mut modes, mut idle) = (0, Modes::FIRST, 0);
    loop {
        let before = at;
        (at, modes) = sweep.run(matchers, text.as_bytes(), at, modes, feed)?;
        idle = if at > before { 0 } else { idle };
        let found =
            read(matchers, &mut sweep.stacks, text, at, (modes, &mut idle), feed.run.meter())?;
        let lexeme = match found {
            Ok(lexeme) => lexeme,
            Err(_) if text.is_empty() => return Ok(()),
            Err(stop) => return feed.unknown(at..text.ceil_char_boundary(stop + 1)),
        };
        lexeme.token.map_or(Ok(()), |class| feed.token(class, at..lexeme.end))?;
        (at, modes) = (lexeme.end, lexeme.modes);
        if at == text.len() {
            return feed.flush();
        }
    }
}

/// The token or the ignored text at `start`, or else where its last match should have been.
///
/// An empty match can only be meant to change the mode. `idle` counts those in a row that do not go
/// back, since more of them than there are modes would never end.
pub(super) fn read(
    matchers: &mut [Matcher],
    stacks: &mut ModeStacks,
    text: &str,
    start: usize,
    (mut modes, idle): (Modes, &mut usize),
    meter: &mut Meter,
) -> Result<Result<Lexeme, usize>, LimitError> {
    let (mut at, mut is_hidden, most_idle) = (start, false, matchers.len());
    loop {
        let matcher = &mut matchers[modes.current.index()];
        let found = matcher.find(text, at, None, meter)?.or_else(|| matcher.find_empty(at));
        let Some((end, terminal)) = found.map(|it| (it.end, it.winners.first)) else {
            return Ok(Err(at));
        };
        let Some(rule) = matcher.lexer_rule(terminal) else { return Ok(Err(at)) };
        let after = stacks.after(modes, rule.mode_changes.iter().copied());
        *idle = if end > at { 0 } else { *idle + usize::from(after.depth >= modes.depth) };
        let is_last = end == text.len() && rule.outcome != Outcome::More;
        if end == at && !is_last && (after == modes || *idle > most_idle) {
            return Ok(Err(at));
        }
        (at, modes, is_hidden) = (end, after, rule.hides.unwrap_or(is_hidden));
        let token = match rule.outcome {
            Outcome::More => continue,
            Outcome::Token(terminal) if !is_hidden => Some(terminal.into()),
            Outcome::Token(_) | Outcome::Skip => None,
        };
        return Ok(Ok(Lexeme {
            end,
            token,
            terminal: Some(terminal),
            modes,
            is_sure: true,
            is_ignorable: token.is_none(),
        }));
    }
}
