//! Tolerating CRLF, and the line end that an editor adds to the last line.

use spinney::{Grammar, ParseError};

/// What is done about an input's line ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineEnds {
    /// Nothing: the text is parsed exactly as it is.
    Exact,
    /// The grammar spells a carriage return, so CRLF stays. The last line end may be dropped.
    Spelt,
    /// CRLF reads as a line feed, and the last line end may be dropped.
    Unified,
}

impl LineEnds {
    pub(crate) fn new(grammar: &Grammar, exact: bool) -> Self {
        let mut patterns = grammar.terminals().filter_map(|(_, terminal)| terminal.pattern());
        if exact {
            Self::Exact
        } else if patterns.any(|pattern| match pattern.as_literal() {
            Some(text) => text.contains('\r'),
            None => spells_return(&pattern.to_regex()),
        }) {
            Self::Spelt
        } else {
            Self::Unified
        }
    }

    /// The text of a whole file, as the parser is to see it.
    pub(crate) fn unify(self, text: String) -> String {
        if self == Self::Unified && text.contains('\r') { text.replace("\r\n", "\n") } else { text }
    }

    /// A line without its line end, if it has one.
    pub(crate) fn strip(self, line: &str) -> &str {
        let Some(line) = line.strip_suffix('\n') else { return line };
        if self == Self::Exact { line } else { line.strip_suffix('\r').unwrap_or(line) }
    }

    /// Reads `text`, and again without its final line end if the error reaches that.
    pub(super) fn retry_without_last<'t, T>(
        self,
        text: &'t str,
        mut read: impl FnMut(&'t str) -> Result<T, ParseError>,
    ) -> Result<T, ParseError> {
        let bare = if self == Self::Exact { text } else { self.strip(text) };
        match read(text) {
            Err(ParseError::Syntax(first))
                if bare.len() < text.len() && first.span().end > bare.len() =>
            {
                // An input that stops short is not at fault for its line end, unless the grammar
                // may have wanted another kind.
                let blames_line_end = first.span().start == bare.len() && self == Self::Unified;
                match read(bare) {
                    Err(ParseError::Syntax(_)) if !blames_line_end => Err(first.into()),
                    second => second,
                }
            }
            result => result,
        }
    }
}

/// Whether a regular expression names U+000D, and does not merely match it as `\s` does.
fn spells_return(regex: &str) -> bool {
    let mut rest = regex;
    while let Some((_, escape)) = rest.split_once('\\') {
        let mut after = escape.chars();
        let letter = after.next();
        rest = after.as_str();
        let digits = match (letter, rest.strip_prefix('{')) {
            (Some('r'), _) => return true,
            (Some('x' | 'u' | 'U'), Some(braced)) => braced.split('}').next(),
            (Some('x'), None) => rest.get(..2),
            (Some('u'), None) => rest.get(..4),
            (Some('U'), None) => rest.get(..8),
            _ => None,
        };
        if digits.is_some_and(|digits| u32::from_str_radix(digits, 16) == Ok('\r'.into())) {
            return true;
        }
    }
    regex.contains('\r')
}

#[cfg(test)]
mod tests {
    use super::spells_return;

    #[test]
    fn a_carriage_return_is_spelt_by_any_escape_for_it() {
        for regex in ["\r", r"[^\r\n]", r"\x0D", r"\x0dA", r"\x{d}", r"\u000d", r"\U0000000D"] {
            assert!(spells_return(regex), "{regex}");
        }
        for regex in [r"\s+", r"\\r", r"\x{0d0}", r"\xD0", r"[^\n]", "\\"] {
            assert!(!spells_return(regex), "{regex}");
        }
    }
}
