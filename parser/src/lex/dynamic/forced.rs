//! The fast path, for tokens that need no question to the parser.
//!
//! If just one terminal of the whole grammar can begin with some character, a token that begins with it
//! is that terminal's match or an error, whatever the parser expects. Such tokens go to the engine in
//! batches, as those of the other lexers do. In JSON every token is one.

use spinney_common::LimitError;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;

use crate::lex::dfa::LazyDfa;
use crate::lex::feed::{Feed, Stop};
use crate::lex::matcher::Matcher;

/// For each ASCII character that has been asked about, whether it forces a terminal.
#[derive(Debug)]
pub(in crate::lex) struct Forcing([Option<bool>; 128]);

impl Default for Forcing {
    fn default() -> Self {
        Self([None; 128])
    }
}

/// Feeds forced tokens from `at` on, and returns the first place at which there is none.
pub(super) fn run(
    matcher: &mut Matcher,
    text: &str,
    mut at: usize,
    feed: &mut Feed<'_>,
) -> Result<usize, Stop> {
    // The slow path calls a token that is not expected no token at all.
    let unknown = |stop| match stop {
        Stop::Refused(span, _) => {
            Stop::Unknown(span.start..text.ceil_char_boundary(span.start + 1))
        }
        other => other,
    };
    while let Some(&byte) = text.as_bytes().get(at)
        && forces(matcher, byte, feed.run.meter())?
        && let Some(found) = matcher.find(text, at, None, feed.run.meter())?
    {
        if let Some(class) = found.winners.token {
            feed.token(class, at..found.end).map_err(unknown)?;
        }
        at = found.end;
    }
    if feed.pending() > 0 {
        feed.flush().map_err(unknown)?;
    }
    Ok(at)
}

#[inline]
fn forces(matcher: &mut Matcher, byte: u8, meter: &mut Meter) -> Result<bool, LimitError> {
    match matcher.forcing.0.get(usize::from(byte)) {
        None => Ok(false),
        Some(&Some(known)) => Ok(known),
        Some(None) => learn(matcher, byte, meter),
    }
}

#[cold]
fn learn(matcher: &mut Matcher, byte: u8, meter: &mut Meter) -> Result<bool, LimitError> {
    let state = matcher.dfa().step(LazyDfa::START, byte, meter)?;
    let mut terminals: Vec<TerminalId> =
        state.map_or_else(Vec::new, |it| matcher.dfa().alive(it).collect());
    let vocabulary = matcher.vocabulary();
    terminals.extend(vocabulary.candidates(byte, None).map(|it| it.terminal));
    terminals.dedup();
    let forces = match terminals[..] {
        [only] => {
            let info = vocabulary.info[only];
            // It must be sure to be a token or sure to be skipped, and have just one match.
            info.ignored != info.token.is_some()
                && !info.is_word
                && !vocabulary.grammar.grammar().tries_every_match()
        }
        _ => false,
    };
    Ok(*matcher.forcing.0[usize::from(byte)].insert(forces))
}
