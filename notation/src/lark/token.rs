//! The tokens of a Lark file.

use spinney_common::{Place, Source};

use crate::cursor::Cursor;
use crate::fault::{Result, expected, unclosed};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Number,
    String,
    Pattern,
    /// A number in square brackets.
    Weight,
    /// `%` and a word.
    Directive,
    /// Punctuation, or a character that the notation has no use for.
    Mark,
    /// The end of a line that the next does not continue. It has no text.
    Newline,
    /// The end of the text, which has none either.
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) start: usize,
}

/// A stream of tokens with one in view.
pub(super) struct Tokens<'a> {
    cursor: Cursor<'a>,
    pub(super) next: Token<'a>,
    /// Where the last token that was taken ends.
    taken_end: usize,
    /// Whether a word ends where its case changes, as in Lark, which reads `aB` as `a B`.
    splits_words: bool,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(source: &'a Source, splits_words: bool) -> Result<Self> {
        let mut cursor = Cursor::new(source);
        Ok(Self { next: scan(&mut cursor, splits_words)?, cursor, taken_end: 0, splits_words })
    }

    /// Takes the next token, and gives its place.
    pub(super) fn take(&mut self) -> Result<Place> {
        let place = self.place();
        self.advance()?;
        Ok(place)
    }

    /// Takes the next token if it is `text`.
    pub(super) fn eat(&mut self, text: &str) -> Result<bool> {
        let is_next = self.next.text == text;
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    /// Takes a token of this kind, or else says that `wanted` was expected.
    pub(super) fn expect(&mut self, kind: Kind, wanted: &str) -> Result<Place> {
        if self.next.kind == kind { self.take() } else { Err(expected(wanted, &self.place())) }
    }

    pub(super) fn at_line_end(&self) -> bool {
        matches!(self.next.kind, Kind::Newline | Kind::End)
    }

    /// The place of the next token.
    pub(super) fn place(&self) -> Place {
        self.cursor.source().place(self.next.start..self.next.start + self.next.text.len())
    }

    /// The place of what was taken from the offset `start` on.
    pub(super) fn since(&self, start: usize) -> Place {
        self.cursor.source().place(start..self.taken_end)
    }

    fn advance(&mut self) -> Result<()> {
        self.taken_end = self.next.start + self.next.text.len();
        self.next = scan(&mut self.cursor, self.splits_words)?;
        Ok(())
    }
}

fn scan<'a>(cursor: &mut Cursor<'a>, splits_words: bool) -> Result<Token<'a>> {
    let line_end = skip_space(cursor);
    if let Some(start) = line_end.filter(|_| cursor.peek() != Some('|')) {
        return Ok(Token { kind: Kind::Newline, text: "", start });
    }
    let (start, rest) = (cursor.offset(), cursor.rest());
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_digit = |c: char| c.is_ascii_digit();
    let kind = match cursor.take_char() {
        None => Kind::End,
        Some('"') => string(cursor, start, splits_words)?,
        Some('/') => pattern(cursor, start)?,
        Some(c) if is_digit(c) || "+-".contains(c) && cursor.peek().is_some_and(is_digit) => {
            cursor.take_while(is_digit);
            Kind::Number
        }
        Some('[') if let Some(length) = weight_length(cursor.rest()) => {
            cursor.take(length);
            Kind::Weight
        }
        Some(c) if in_word(c) => {
            let is_upper = rest.trim_start_matches('_').starts_with(char::is_uppercase);
            let changes_case = |c: char| if is_upper { c.is_lowercase() } else { c.is_uppercase() };
            cursor.take_while(|c| in_word(c) && !(splits_words && changes_case(c)));
            Kind::Word
        }
        Some('%') if !cursor.take_while(in_word).is_empty() => Kind::Directive,
        Some(_) => {
            if let Some(mark) = ["->", "..", "::=", ":="].iter().find(|&m| rest.starts_with(m)) {
                cursor.take(mark.len() - 1);
            }
            Kind::Mark
        }
    };
    Ok(Token { kind, text: &rest[..cursor.offset() - start], start })
}

/// The length of a number and a `]`, if `text` begins with them. No item begins as a number does.
fn weight_length(text: &str) -> Option<usize> {
    let length = text.find(|c: char| !(c.is_ascii_digit() || " .eE+-".contains(c)))?;
    let is_number = text[..length].trim_start().starts_with(|c: char| !c.is_alphabetic());
    (is_number && text[length..].starts_with(']')).then_some(length + 1)
}

/// Skips white space and comments, and gives the offset of the first line end among them.
fn skip_space(cursor: &mut Cursor<'_>) -> Option<usize> {
    let mut line_end = None;
    loop {
        let start = cursor.offset();
        cursor.take_blanks();
        match cursor.rest().as_bytes() {
            [b'\n', ..] => {
                line_end.get_or_insert(start);
                cursor.take(1);
            }
            [b'#', ..] | [b'/', b'/', ..] => {
                line_end.get_or_insert(start);
                cursor.take_line();
            }
            [b'\\', ..] if cursor.line().trim_end() == "\\" => {
                cursor.take_line();
                cursor.eat("\n");
            }
            _ => return line_end,
        }
    }
}

fn string(cursor: &mut Cursor<'_>, start: usize, splits_words: bool) -> Result<Kind> {
    let body = take_delimited(cursor, '"');
    if body.is_none_or(|body| body.contains('\n')) {
        return Err(unclosed("string", &cursor.source().place(start..start + 1), '"').with_help(
            r#"a string ends on its line; write `\"` for a quote and `\\` for a backslash"#,
        ));
    }
    let is_flag = |after: &str| splits_words || !after.starts_with(char::is_lowercase);
    if cursor.rest().strip_prefix('i').is_some_and(is_flag) {
        cursor.take(1);
    }
    Ok(Kind::String)
}

fn pattern(cursor: &mut Cursor<'_>, start: usize) -> Result<Kind> {
    let body = take_delimited(cursor, '/');
    let flags = cursor.take_while(|c| "imslux".contains(c));
    if body.is_none_or(|body| body.contains('\n') && !flags.contains('x')) {
        return Err(unclosed("pattern", &cursor.source().place(start..start + 1), '/').with_help(
            r"a pattern ends on its line unless it has the flag `x`; write `\/` for a slash in it",
        ));
    }
    Ok(Kind::Pattern)
}

/// Takes the text up to the first `closer` that is not escaped, and the closer.
fn take_delimited<'a>(cursor: &mut Cursor<'a>, closer: char) -> Option<&'a str> {
    let mut is_escaped = false;
    let length = cursor.rest().find(|c| {
        let closes = c == closer && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        closes
    })?;
    let body = cursor.take(length);
    cursor.take_char();
    Some(body)
}
