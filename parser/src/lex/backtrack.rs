//! Terminals that match as they would in Python, within the limits of a parse.
//!
//! `fancy-regex` can only be told how often to backtrack. So a match is tried with a small
//! allowance, and then with twice as much each time, and the meter is asked in between.

use std::fmt::Write;
use std::sync::OnceLock;

use fancy_regex::{Assertion, ByteSet, Expr, LookAround, Regex, RegexInput, RegexOptionsBuilder};
use fancy_regex::{Error, RuntimeError};
use spinney_common::grammar::{Pattern, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::{GrammarError, LimitError};

use super::pattern::invalid;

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
        let source = with_counted_scans(&written).unwrap_or_else(|| written.into_owned());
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

/// A look-ahead or an atomic group scans without backtracking, so after a repetition it can take
/// quadratic time unseen. If a pattern has one, this gives the same pattern in which each round of
/// such a scan first backtracks once.
fn with_counted_scans(source: &str) -> Option<String> {
    let mut writer = ScanCounter::default();
    writer.write(&Expr::parse_tree(source).ok()?.expr, false)?;
    writer.has_counted.then_some(writer.text)
}

/// Writes a pattern again for [`with_counted_scans`].
#[derive(Default)]
struct ScanCounter {
    text: String,
    has_repeated: bool,
    has_counted: bool,
}

impl ScanCounter {
    /// Writes an expression as one atom, unless it has something that Python's patterns lack.
    fn write(&mut self, expr: &Expr, counts: bool) -> Option<()> {
        let scans = counts || self.has_repeated;
        let (opening, counts) = match *expr {
            Expr::Concat(_) | Expr::Alt(_) => ("(?:", counts),
            Expr::Group(_) => ("(", counts),
            Expr::AtomicGroup(_) => ("(?>", scans),
            Expr::LookAround(_, LookAround::LookAhead) => ("(?=", scans),
            Expr::LookAround(_, LookAround::LookAheadNeg) => ("(?!", scans),
            Expr::LookAround(_, LookAround::LookBehind) => ("(?<=", false),
            Expr::LookAround(_, LookAround::LookBehindNeg) => ("(?<!", false),
            Expr::Repeat { ref child, lo, hi, greedy } => {
                let is_counted = counts && hi == usize::MAX;
                (self.has_repeated, self.has_counted) = (true, self.has_counted || is_counted);
                // `(?!)` never matches, so each round fails once, and the regex engine counts that.
                self.text += if is_counted { "(?:(?:(?!)|" } else { "(?:(?:" };
                self.write(child, counts)?;
                let hi = if hi == usize::MAX { String::new() } else { hi.to_string() };
                return write!(self.text, "){{{lo},{hi}}}{})", if greedy { "" } else { "?" }).ok();
            }
            Expr::Backref { group, casei } => {
                return write!(self.text, r"(?{}:\k<{group}>)", if casei { "i" } else { "" }).ok();
            }
            Expr::Assertion(Assertion::EndTextIgnoreTrailingNewlines { .. }) => return None,
            Expr::Empty
            | Expr::Any { .. }
            | Expr::Literal { .. }
            | Expr::Delegate { .. }
            | Expr::Assertion(_) => {
                expr.to_str(&mut self.text, 0);
                return Some(());
            }
            _ => return None,
        };
        self.text += opening;
        for (index, child) in expr.children_iter().enumerate() {
            self.text += if index > 0 && matches!(expr, Expr::Alt(_)) { "|" } else { "" };
            self.write(child, counts)?;
        }
        self.text.push(')');
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_with_counted_scans_has_the_same_matches() {
        let texts = (0..3_usize.pow(6)).map(|n| {
            String::from_iter((0..6).map(|place| ['a', 'b', 'A'][n / 3_usize.pow(place) % 3]))
        });
        for source in [
            "(?:(?!a*b)a)+",
            "(?i)(a|b)+?(?=a+$)",
            r"(?P<x>[ab]{1,2})(?>b*|A)\k<x>(?<!bb)",
            r"(?i)(.)+?(?!(?:ab)+\b)\1",
            "(?:a*+b|A)+",
        ] {
            let counted = with_counted_scans(source).unwrap();
            let regexes = [source, &counted].map(|it| Regex::new(it).unwrap());
            for text in texts.clone() {
                let [plain, counted] =
                    regexes.each_ref().map(|it| it.find(&text).unwrap().map(|it| it.range()));
                assert_eq!(counted, plain, "{source} on {text}");
            }
        }
        assert_eq!(with_counted_scans("(?=a*b)a+(?!c)"), None);
    }
}
