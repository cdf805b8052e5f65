//! What lies between the items of an EBNF file: white space, comments and the W3C's notes.

use spinney_common::Place;

use super::Parser;
use crate::cursor::is_blank;
use crate::ebnf::dialect::starts_line_comment;
use crate::fault::{Result, fault};

impl Parser<'_> {
    /// Takes `text` if it comes next.
    pub(super) fn eat(&mut self, text: &str) -> Result<bool> {
        let is_next = self.cursor.rest().starts_with(text);
        if is_next { self.advance(text.len()).map(|()| true) } else { Ok(false) }
    }

    /// Takes so many bytes, and the space after them.
    pub(super) fn advance(&mut self, bytes: usize) -> Result<()> {
        self.cursor.take(bytes);
        self.end = self.cursor.offset();
        self.skip_space()
    }

    pub(super) fn skip_space(&mut self) -> Result<()> {
        loop {
            self.cursor.take_while(|c| c == '\n' || is_blank(c));
            let (start, rest) = (self.cursor.offset(), self.cursor.rest());
            let (length, closer) = match rest.as_bytes() {
                [b'/', b'*', ..] => (rest[2..].find("*/").map(|at| at + 4), "*/"),
                [b'(', b'*', ..] => (nested_comment(rest), "*)"),
                [b'[', ..] if is_note(&rest[1..]) => (rest.find(']').map(|at| at + 1), "]"),
                _ if starts_line_comment(rest) => (Some(self.cursor.line().len()), ""),
                _ => return Ok(()),
            };
            self.cursor.take(length.ok_or_else(|| {
                let opening = self.cursor.source().place(start..start + closer.len());
                fault(&opening, format!("this comment is never closed: expected `{closer}`"))
            })?);
        }
    }

    /// The comment that comes next. If a body has no more, it is prose, as in Go's specification.
    pub(super) fn comment_in_place_of_body(&self) -> Option<Place> {
        let mut ahead = self.cursor;
        ahead.take_while(char::is_whitespace);
        let start = ahead.offset();
        let (words, _) = ahead.rest().strip_prefix("/*")?.split_once("*/")?;
        ahead.take(words.len() + "/**/".len());
        let means_empty =
            ["", "empty", "nothing", "epsilon", "ε"].contains(&&*words.trim().to_lowercase());
        (!means_empty).then(|| ahead.since(start))
    }
}

/// The length of the `(* comment *)` that `text` begins with, which may hold others.
fn nested_comment(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    loop {
        (depth, at) = match text.as_bytes()[at..] {
            [b'(', b'*', ..] => (depth + 1, at + 2),
            [b'*', b')', ..] if depth == 1 => return Some(at + 2),
            [b'*', b')', ..] => (depth - 1, at + 2),
            [] => return None,
            _ => (depth, at + 1),
        };
    }
}

/// Whether `text`, after a `[`, names a constraint of the W3C's, which no grammar can check.
fn is_note(text: &str) -> bool {
    let text = text.trim_start().as_bytes();
    let begins = |kind: &str| {
        text.get(..kind.len()).is_some_and(|it| it.eq_ignore_ascii_case(kind.as_bytes()))
    };
    ["wfc:", "vc:", "nsc:"].into_iter().any(begins)
}
