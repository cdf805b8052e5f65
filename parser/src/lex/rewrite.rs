//! Writing a pattern that needs backtracking again, with the same matches and a better cost.
//!
//! - A look-ahead or an atomic group scans without backtracking, so after a repetition it can take
//!   quadratic time unseen. Each round of such a scan is made to backtrack once, which is counted.
//! - So is each round of a large count. `fancy-regex` then counts the rounds itself, where it would
//!   otherwise write `\w{1,255}` out into an automaton that is too large.
//! - Lark's grammars find a closing quote with `".*?(?<!\\)`. After a quote, that is `"(?:.*?[^\\])??`,
//!   which looks behind nothing and so can be left to a DFA.

use std::fmt::Write;

use fancy_regex::{Assertion, Expr, LookAround};

/// The largest count that may be written out.
const MOST_COPIES: usize = 16;

/// The pattern written again, if that gains anything.
pub(super) fn rewrite(source: &str) -> Option<String> {
    let mut writer = Writer::default();
    writer.write(&Expr::parse_tree(source).ok()?.expr, false)?;
    writer.has_changed.then_some(writer.text)
}

#[derive(Default)]
struct Writer {
    text: String,
    has_repeated: bool,
    has_changed: bool,
}

impl Writer {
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
                let is_counted =
                    if hi == usize::MAX { counts || lo > MOST_COPIES } else { hi > MOST_COPIES };
                (self.has_repeated, self.has_changed) = (true, self.has_changed || is_counted);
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
        match expr {
            Expr::Concat(items) => self.write_sequence(items, counts)?,
            _ => {
                for (index, child) in expr.children_iter().enumerate() {
                    self.text += if index > 0 { "|" } else { "" };
                    self.write(child, counts)?;
                }
            }
        }
        self.text.push(')');
        Some(())
    }

    fn write_sequence(&mut self, items: &[Expr], counts: bool) -> Option<()> {
        let mut index = 0;
        while let Some(item) = items.get(index) {
            match without_look_behind(&items[..index], &items[index..]).filter(|_| !counts) {
                Some(plain) => {
                    self.text += &plain;
                    (self.has_repeated, self.has_changed, index) = (true, true, index + 1);
                }
                None => self.write(item, counts)?,
            }
            index += 1;
        }
        Some(())
    }
}

/// What stands for the first two of `items` if they are `.*?(?<!c)`, and what comes `before` them does
/// not end in `c`. The lazy repetition then stops at once, or after any character but `c`.
fn without_look_behind(before: &[Expr], items: &[Expr]) -> Option<String> {
    let [
        Expr::Repeat { child, lo: 0, hi: usize::MAX, greedy: false },
        Expr::LookAround(behind, LookAround::LookBehindNeg),
        ..,
    ] = items
    else {
        return None;
    };
    let (&Expr::Any { newline, crlf: false }, Expr::Literal { val: banned, .. }) =
        (&**child, &**behind)
    else {
        return None;
    };
    // A mark has no other case.
    let banned = banned.parse().ok().filter(char::is_ascii_punctuation)?;
    let previous = before.iter().rfind(|it| !matches!(it, Expr::LookAround(..)))?;
    let (any, line_end) = if newline { ("(?s:.)", "") } else { (".", r"\n") };
    matches!(previous, Expr::Literal { val, .. } if !val.is_empty() && !val.ends_with(banned))
        .then(|| format!(r"(?:{any}*?[^\x{:02X}{line_end}])??", u32::from(banned)))
}

#[cfg(test)]
mod tests {
    use fancy_regex::Regex;

    use super::*;

    #[test]
    fn a_rewritten_pattern_has_the_same_matches() {
        let texts = (0..4_usize.pow(6)).map(|n| {
            String::from_iter((0..6).map(|place| ['a', 'b', 'A', '-'][n / 4_usize.pow(place) % 4]))
        });
        for source in [
            "(?:(?!a*b)a)+",
            "(?i)(a|b)+?(?=a+$)",
            r"(?P<x>[ab]{1,2})(?>b*|A)\k<x>(?<!bb)",
            r"(?i)(.)+?(?!(?:ab)+\b)\1",
            "(?:a*+b|A)+",
            r"\b[ab]{1,20}\b",
            "(?is)a(?!aa).*?(?<!-)(--)*?a",
        ] {
            let counted = rewrite(source).unwrap();
            let regexes = [source, &counted].map(|it| Regex::new(it).unwrap());
            for text in texts.clone() {
                let [plain, counted] =
                    regexes.each_ref().map(|it| it.find(&text).unwrap().map(|it| it.range()));
                assert_eq!(counted, plain, "{source} on {text}");
            }
        }
        assert_eq!(rewrite("(?=a*b)a+(?!c)"), None);
        assert_eq!(rewrite("-.*?(?<!-)a"), None);
    }
}
