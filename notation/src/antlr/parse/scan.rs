//! The words and marks of a `.g4` file, and what is passed over: comments and code.

use spinney_common::internal::antlr::Code;
use spinney_common::{GrammarError, Place};

use super::Parser;
use crate::cursor::{Cursor, is_blank};
use crate::fault::{Result, expected, fault, unclosed};

fn is_in_name(c: char) -> bool {
    regex_syntax::is_word_character(c) || c == '\u{b7}'
}

impl<'a> Parser<'a> {
    /// Lets `read` take something, and then goes on to whatever is next.
    pub(super) fn take<T>(&mut self, read: impl FnOnce(&mut Cursor<'a>) -> Result<T>) -> Result<T> {
        let taken = read(&mut self.cursor)?;
        self.end = self.cursor.offset();
        self.skip_space().map(|()| taken)
    }

    pub(super) fn skip_space(&mut self) -> Result<()> {
        loop {
            self.cursor.take_while(|c| c == '\n' || is_blank(c));
            let start = self.cursor.offset();
            if !skip_comment(&mut self.cursor) {
                let is_open = self.cursor.eat("/*");
                let error = || fault(&self.cursor.since(start), "this comment is never closed");
                return if is_open { Err(error().with_help("end it with `*/`")) } else { Ok(()) };
            }
        }
    }

    /// The place from the offset `start` to the end of what was last taken.
    pub(super) fn since(&self, start: usize) -> Place {
        self.cursor.source().place(start..self.end)
    }

    pub(super) fn at(&self, mark: &str) -> bool {
        self.cursor.rest().starts_with(mark)
    }

    pub(super) fn eat(&mut self, mark: &str) -> Result<bool> {
        if self.at(mark) { self.take(|cursor| Ok(cursor.eat(mark))) } else { Ok(false) }
    }

    pub(super) fn expect(&mut self, mark: &str) -> Result<()> {
        if self.eat(mark)? { Ok(()) } else { Err(self.unexpected(&format!("`{mark}`"))) }
    }

    /// The name or the number that comes next, which may be empty.
    pub(super) fn word(&self) -> &'a str {
        { self.cursor }.take_while(is_in_name)
    }

    pub(super) fn keyword(&mut self, word: &str) -> Result<bool> {
        if self.word() == word { self.eat(word) } else { Ok(false) }
    }

    /// Takes a word and the brace after it. Without the brace, the word is only a name.
    pub(super) fn block(&mut self, word: &str) -> Result<bool> {
        let before = (self.cursor, self.end);
        let is_block = self.keyword(word)? && self.eat("{")?;
        if !is_block {
            (self.cursor, self.end) = before;
        }
        Ok(is_block)
    }

    pub(super) fn name(&mut self, wanted: &str) -> Result<Place> {
        let start = self.cursor.offset();
        match self.word() {
            "" => Err(self.unexpected(wanted)),
            word => self.eat(word).map(|_| self.since(start)),
        }
    }

    pub(super) fn unexpected(&self, wanted: &str) -> GrammarError {
        let start = self.cursor.offset();
        let found = self.cursor.source().place(start..start + self.word().len().max(1));
        match found.text() {
            "" => fault(
                &self.since(self.end),
                format!("expected {wanted}, found the end of the file"),
            ),
            "\"" => expected(wanted, &found).with_help("a string is written in single quotes"),
            _ => expected(wanted, &found),
        }
    }

    /// Passes over the code that begins with `opener`, and notes it.
    pub(super) fn code(&mut self, opener: char) -> Result<()> {
        let start = self.cursor.offset();
        if self.cursor.peek() != Some(opener) {
            return Err(self.unexpected(&format!("`{opener}`")));
        }
        self.take(skip_code)?;
        let is_predicate = opener == '{' && self.eat("?")?;
        self.code.push(Code { owner: None, place: self.since(start), is_predicate });
        Ok(())
    }
}

/// Takes a whole comment, if one comes next.
fn skip_comment(cursor: &mut Cursor<'_>) -> bool {
    let length = match cursor.rest().as_bytes() {
        [b'/', b'/', ..] => cursor.rest().find(['\n', '\r']).or(Some(cursor.rest().len())),
        [b'/', b'*', ..] => cursor.rest()[2..].find("*/").map(|at| at + 4),
        _ => None,
    };
    length.map(|it| cursor.take(it)).is_some()
}

/// Takes code in braces or square brackets. Those in its strings and comments do not count.
pub(super) fn skip_code(cursor: &mut Cursor<'_>) -> Result<()> {
    let start = cursor.offset();
    let (opener, closer) = if cursor.take(1) == "{" { ('{', '}') } else { ('[', ']') };
    let (opening, mut depth) = (cursor.since(start), 1_usize);
    while depth > 0 {
        if skip_comment(cursor) {
            continue;
        }
        let is_open_comment = cursor.rest().starts_with("/*");
        match cursor.take_char().filter(|_| !is_open_comment) {
            None => return Err(unclosed("code", &opening, closer)),
            Some('\\') => _ = cursor.take_char(),
            Some(quote @ ('"' | '\'')) => skip_string(cursor, quote),
            Some(c) => depth = depth + usize::from(c == opener) - usize::from(c == closer),
        }
    }
    Ok(())
}

/// Takes the rest of a string. A quote mark with no partner on its line begins none.
fn skip_string(cursor: &mut Cursor<'_>, quote: char) {
    let mut ahead = *cursor;
    while let Some(c) = ahead.take_char().filter(|&c| c != '\n') {
        if c == quote {
            *cursor = ahead;
            return;
        } else if c == '\\' {
            ahead.take_char();
        }
    }
}
