//! From Python's regular expressions to those of the `regex` and `fancy-regex` crates.
//!
//! The two look alike and differ in many corners, so nothing is passed through unread: each piece
//! is understood as Python would, and written again in a form that has one meaning.

mod escape;
mod package;

use spinney_common::{GrammarError, Limits, Place};

use super::fragment::{Binding, Fragment, Width, push_repetition};
use crate::class::{Class, push_char};
use crate::cursor::Cursor;
use crate::fault::{Result, check_bounds, count, expected, fault, too_deep, unclosed};
pub(super) use escape::HEX_ESCAPES;
use escape::{Classes, Escape};
pub(crate) use escape::{hex_code, hex_digits};

/// A flag that no pattern can spell, for reading it as Python's `regex` package would.
pub(super) const REGEX_PACKAGE: char = 'U';

/// Translates the pattern at `body`, with the `flags` that follow it.
pub(super) fn translate(body: &Place, flags: &str, limits: &Limits) -> Result<Fragment> {
    let mut cursor = Cursor::new(body.source()).until(body.span().end);
    cursor.take(body.span().start);
    let mut translator =
        Translator { cursor, regex: String::new(), mode: Mode::default(), captures: 0, limits };

    // Flags at the start of a pattern cover all of it, and must not reach what follows it.
    let mut flags = flags.to_owned();
    while let Some(more) = translator.leading_flags() {
        flags.push_str(more);
    }
    let kept = translator.mode.set(&flags, true);
    let (width, binding) = translator.choice(0)?;
    if translator.cursor.peek().is_some() {
        return Err(translator
            .expected("the end of the pattern")
            .with_help(r"write `\)` to match a bracket"));
    }
    Ok(match kept.as_str() {
        "" => Fragment::regex(&translator.regex, binding, width),
        _ => Fragment::regex(&format!("(?{kept}:{})", translator.regex), Binding::Atom, width),
    })
}

/// The flags that change how a pattern is translated.
#[derive(Clone, Copy, Default)]
struct Mode {
    ascii: bool,
    regex_package: bool,
    multiline: bool,
    verbose: bool,
}

impl Mode {
    const FLAGS: &str = "aimsuxL";

    /// Turns `flags` on or off, and gives those that the translation must still have.
    fn set(&mut self, flags: &str, on: bool) -> String {
        for flag in flags.chars() {
            match flag {
                'a' => self.ascii = on,
                'u' => self.ascii = false,
                REGEX_PACKAGE => self.regex_package = on,
                'm' => self.multiline = on,
                'x' => self.verbose = on,
                _ => {}
            }
        }
        "is".chars().filter(|&flag| flags.contains(flag)).collect()
    }

    fn classes(self) -> Classes {
        match self {
            Self { ascii: true, .. } => Classes::Ascii,
            Self { regex_package: true, .. } => Classes::Unicode,
            _ => Classes::Python,
        }
    }
}

struct Translator<'a> {
    cursor: Cursor<'a>,
    regex: String,
    mode: Mode,
    /// How many capturing groups have been opened.
    captures: u32,
    limits: &'a Limits,
}

impl<'a> Translator<'a> {
    /// Takes `(?flags)` if it comes next.
    fn leading_flags(&mut self) -> Option<&'a str> {
        let mut cursor = self.cursor;
        let flags = cursor.eat("(?").then(|| cursor.take_while(|c| Mode::FLAGS.contains(c)))?;
        cursor.eat(")").then(|| self.cursor = cursor).map(|()| flags)
    }

    /// Alternatives, up to a closing bracket or the end.
    fn choice(&mut self, depth: usize) -> Result<(Width, Binding)> {
        let (mut width, mut binding) = self.sequence(depth)?;
        while self.cursor.eat("|") {
            self.regex.push('|');
            (width, binding) = (width.or(self.sequence(depth)?.0), Binding::Choice);
        }
        Ok((width, binding))
    }

    fn sequence(&mut self, depth: usize) -> Result<(Width, Binding)> {
        let (mut width, mut pieces) = (Width::exactly(0), 0);
        self.skip_comments()?;
        while self.cursor.peek().is_some_and(|c| c != '|' && c != ')') {
            let atom_start = self.regex.len();
            let mut atom = self.atom(depth)?;
            self.skip_comments()?;
            if let Some((min, max)) = self.bounds()? {
                push_repetition(&mut self.regex, atom_start, atom, min, max);
                self.greed(atom_start, atom);
                self.skip_comments()?;
                atom = atom.times(min, max);
                pieces += 1;
            }
            width = width.then(atom);
            pieces += 1;
        }
        Ok((width, if pieces == 1 { Binding::Atom } else { Binding::Sequence }))
    }

    /// Takes the mark that makes a repetition lazy or possessive.
    fn greed(&mut self, atom_start: usize, atom: Width) {
        if self.cursor.eat("?") {
            self.regex.push_str(if atom.is_zero() { "" } else { "?" });
        } else if self.cursor.eat("+") {
            // To the `regex` crate a second operator is a second repetition, and not possessive.
            self.regex.insert_str(atom_start, "(?>");
            self.regex.push(')');
        }
    }

    fn skip_comments(&mut self) -> Result<()> {
        loop {
            if self.mode.verbose {
                self.cursor.take_while(|c| " \t\n\r\x0B\x0C".contains(c));
            }
            let start = self.cursor.offset();
            if self.mode.verbose && self.cursor.eat("#") {
                self.cursor.take_line();
            } else if self.cursor.eat("(?#") {
                self.cursor.take_while(|c| c != ')');
                self.close("comment", start, ')')?;
            } else {
                return Ok(());
            }
        }
    }

    /// Takes the operator of repetition that comes next. A brace that begins none is a character.
    fn bounds(&mut self) -> Result<Option<(u32, Option<u32>)>> {
        let mut cursor = self.cursor;
        let bounds = match cursor.take_char() {
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('{') if cursor.peek() != Some('}') => {
                let min = cursor.take_while(|c| c.is_ascii_digit());
                let max =
                    if cursor.eat(",") { cursor.take_while(|c| c.is_ascii_digit()) } else { min };
                if !cursor.eat("}") {
                    return Ok(None);
                }
                let place = cursor.since(self.cursor.offset());
                let bound = |digits: &str| (!digits.is_empty()).then(|| count(digits, &place));
                let (min, max) = (bound(min).transpose()?.unwrap_or(0), bound(max).transpose()?);
                check_bounds(min, max, &place)?;
                (min, max)
            }
            _ => return Ok(None),
        };
        self.cursor = cursor;
        Ok(Some(bounds))
    }

    fn atom(&mut self, depth: usize) -> Result<Width> {
        let start = self.cursor.offset();
        if self.bounds()?.is_some() {
            return Err(fault(&self.cursor.since(start), "this operator has nothing to repeat")
                .with_help(r"put `\` before a character to match it"));
        }
        if self.mode.regex_package {
            package::refuse_braces(self.cursor, self.mode.verbose)?;
        }
        let escape = match self.cursor.take_char() {
            Some('(') => return self.group(start, depth + 1),
            Some('[') => Escape::Class(self.class(start)?),
            Some('\\') => escape::outside_class(&mut self.cursor, self.mode.classes())?,
            Some('.') => Escape::Class(".".to_owned()),
            Some('^') if self.mode.multiline => Escape::Assertion("(?m:^)"),
            Some('$') if self.mode.multiline => Escape::Assertion("(?m:$)"),
            Some('^') => Escape::Assertion(r"\A"),
            Some('$') => Escape::Assertion(r"(?=\n?\z)"),
            c => Escape::Code(c.map_or(0, u32::from)),
        };
        match escape {
            Escape::Code(code) => match char::from_u32(code) {
                Some(c) => push_char(&mut self.regex, c),
                None => self.regex.push_str(&Class::default().to_regex(false)),
            },
            Escape::Class(class) => self.regex.push_str(&class),
            Escape::Assertion(assertion) => {
                self.regex.push_str(assertion);
                return Ok(Width::exactly(0));
            }
            Escape::Group(number) => {
                let group = self.relative(number, start)?;
                self.regex.extend([r"\k<", &group, ">"]);
                return Ok(Width::ANY);
            }
        }
        Ok(Width::exactly(1))
    }

    /// A reference to a numbered group that stays right when patterns are joined.
    fn relative(&self, number: u32, start: usize) -> Result<String> {
        if !(1..=self.captures).contains(&number) {
            let message = format!("no group {number} comes before this reference");
            return Err(fault(&self.cursor.since(start), message));
        }
        Ok(format!("-{}", self.captures - number + 1))
    }

    /// A group whose `(` stands at `start`.
    fn group(&mut self, start: usize, depth: usize) -> Result<Width> {
        if depth > self.limits.nesting() {
            return Err(too_deep("this pattern", &self.cursor.since(start), self.limits));
        }
        if self.cursor.eat("?P=") {
            let name = self.group_name(')')?;
            self.regex.extend([r"\k<", name, ">"]);
            return Ok(Width::ANY);
        }
        let outer = self.mode;
        let looks_around =
            ["?=", "?!", "?<=", "?<!"].into_iter().find(|kind| self.cursor.eat(kind));
        self.regex.push('(');
        match looks_around {
            Some(kind) => self.regex.push_str(kind),
            None => self.group_kind(start)?,
        }
        let (width, _) = self.choice(depth)?;
        self.close("group", start, ')')?;
        self.regex.push(')');
        self.mode = outer;
        Ok(if looks_around.is_some() { Width::exactly(0) } else { width })
    }

    /// What stands between a group's `(` and its alternatives.
    fn group_kind(&mut self, start: usize) -> Result<()> {
        if !self.cursor.eat("?") {
            self.captures += 1;
        } else if self.cursor.eat("P<") || self.cursor.eat("<") {
            self.captures += 1;
            let name = self.group_name('>')?;
            self.regex.extend(["?P<", name, ">"]);
        } else if self.cursor.eat(">") {
            self.regex.push_str("?>");
        } else if self.cursor.eat("(") {
            let name = self.group_name(')')?;
            let group = name.parse().map_or(Ok(name.to_owned()), |n| self.relative(n, start))?;
            self.regex.extend(["?(<", &group, ">)"]);
        } else {
            let is_flag = |c| Mode::FLAGS.contains(c);
            let on = self.mode.set(self.cursor.take_while(is_flag), true);
            let off = if self.cursor.eat("-") { self.cursor.take_while(is_flag) } else { "" };
            let off = self.mode.set(off, false);
            if !self.cursor.eat(":") {
                return Err(self
                    .expected("`:`, or a kind of group that Python has")
                    .with_help("flags begin the pattern, as `(?i)`, or a group, as `(?i:...)`"));
            }
            self.regex.extend(["?", &on, if off.is_empty() { "" } else { "-" }, &off, ":"]);
        }
        Ok(())
    }

    fn group_name(&mut self, closer: char) -> Result<&'a str> {
        let name = self.cursor.take_while(|c| c.is_alphanumeric() || c == '_');
        if name.is_empty() || self.cursor.peek() != Some(closer) {
            return Err(self.expected(&format!("the name of a group and `{closer}`")));
        }
        self.cursor.take_char();
        Ok(name)
    }

    /// A class whose `[` stands at `start`.
    fn class(&mut self, start: usize) -> Result<String> {
        let is_negated = self.cursor.eat("^");
        let first = self.cursor.offset();
        let mut class = Class::default();
        while self.cursor.peek().is_some_and(|c| c != ']' || self.cursor.offset() == first) {
            let item_start = self.cursor.offset();
            let low = self.class_item()?;
            let is_range =
                matches!(self.cursor.rest().as_bytes(), [b'-', next, ..] if *next != b']');
            let high =
                if is_range && self.cursor.eat("-") { Some(self.class_item()?) } else { None };
            match (low, high) {
                (Escape::Class(other), None) => class.add_class(&other),
                (Escape::Code(code), None) => class.add_range(code, code),
                (Escape::Code(low), Some(Escape::Code(high))) if low <= high => {
                    class.add_range(low, high);
                }
                _ => {
                    let range = self.cursor.since(item_start);
                    return Err(expected("a range from a character to a later one", &range)
                        .with_help(r"write `\-` to match a hyphen"));
                }
            }
        }
        self.close("class", start, ']')?;
        Ok(class.to_regex(is_negated))
    }

    fn class_item(&mut self) -> Result<Escape> {
        if self.mode.regex_package {
            package::refuse_posix_class(self.cursor)?;
        }
        match self.cursor.take_char() {
            Some('\\') => escape::inside_class(&mut self.cursor, self.mode.classes()),
            c => Ok(Escape::Code(c.map_or(0, u32::from))),
        }
    }

    /// Takes the `closer` of the `thing` that opens at `start`.
    fn close(&mut self, thing: &str, start: usize, closer: char) -> Result<()> {
        if self.cursor.take_char() == Some(closer) {
            return Ok(());
        }
        Err(unclosed(thing, &self.cursor.source().place(start..start + 1), closer)
            .with_help(r"put `\` before a bracket to match it, and before each `/` in a pattern"))
    }

    fn expected(&self, wanted: &str) -> GrammarError {
        let at = self.cursor.offset();
        expected(wanted, &self.cursor.source().place(at..at + 1))
    }
}
