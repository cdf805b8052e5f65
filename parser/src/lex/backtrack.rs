//! Terminals that match as they would in Python, within the limits of a parse.
//!
//! `fancy-regex` can only be told how often to backtrack. So a match is tried with a small
//! allowance, and then with twice as much each time, and the meter is asked in between.

use std::sync::OnceLock;

use fancy_regex::{ByteSet, Error, Regex, RegexInput, RegexOptionsBuilder, RuntimeError};
use spinney_common::grammar::{Pattern, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::{GrammarError, LimitError};

use super::pattern::invalid;
use super::rewrite::rewrite;

const FIRST_ALLOWANCE: usize = 1 << 12;
const ATTEMPTS: usize = 40;
/// The steps of a parse that one call counts as, and one backtrack.
const CALL_COST: usize = 256;
const BACKTRACK_COST: usize = 32;

/// A terminal with look-around, a back-reference or a lazy quantifier, which the DFA cannot match.
#[derive(Debug)]
pub(super) struct Backtracking {
    pub(super) terminal: TerminalId,
    source: String,
    /// The pattern with each allowance.
    attempts: [OnceLock<Regex>; ATTEMPTS],
    /// The bytes that a match can start with, if that is known.
    first_bytes: Option<ByteSet>,
}

impl Backtracking {
    pub(super) fn new(terminal: TerminalId, pattern: &Pattern) -> Result<Self, GrammarError> {
        let written = pattern.to_regex();
        let first_bytes = RegexOptionsBuilder::new().start_bytes(&written).map_err(invalid)?;
        let source = rewrite(&written).unwrap_or_else(|| written.into_owned());
        let mut attempts = [const { OnceLock::new() }; ATTEMPTS];
        attempts[0] = compile(&source, FIRST_ALLOWANCE).map_err(invalid)?.into();
        Ok(Self { terminal, source, attempts, first_bytes })
    }

    pub(super) fn may_start(&self, byte: u8) -> bool {
        self.first_bytes.as_ref().is_none_or(|bytes| bytes.contains(byte))
    }

    /// Where its match at `at` ends, which is `at` if there is none.
    pub(super) fn end(
        &self,
        text: &str,
        at: usize,
        meter: &mut Meter,
    ) -> Result<usize, LimitError> {
        let mut allowance = FIRST_ALLOWANCE;
        for attempt in &self.attempts {
            let regex = attempt.get_or_init(|| {
                compile(&self.source, allowance).expect("it compiled with another allowance")
            });
            match regex.find_input(RegexInput::new(text).from_pos(at).anchored(true)) {
                Ok(found) => {
                    let end = found.map_or(at, |it| it.end());
                    return meter.spend(CALL_COST + end - at, || 0).map(|()| end);
                }
                Err(Error::RuntimeError(RuntimeError::BacktrackLimitExceeded)) => {
                    allowance = allowance.saturating_mul(2);
                    meter.spend(allowance.saturating_mul(BACKTRACK_COST), || 0)?;
                }
                // Its stack has a fixed size.
                Err(_) => break,
            }
        }
        Err(LimitError::Size)
    }
}

fn compile(source: &str, allowance: usize) -> Result<Regex, Error> {
    RegexOptionsBuilder::new().backtrack_limit(allowance).build(source.to_owned())
}
