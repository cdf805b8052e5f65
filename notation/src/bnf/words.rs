//! Cutting the body of a BNF rule into words.
//!
//! BNF has no standard, so the whole file decides. In `S -> aSb | ε`, every rule is one capital and
//! nothing is quoted, so `aSb` is three symbols. In `S -> NP VP`, a word is one symbol.

use rustc_hash::FxHashMap;
use spinney_common::grammar::RuleId;

use super::outline::{Production, plain_length, word_until};
use crate::cursor::{Cursor, is_blank};
use crate::fault::{Result, expected, unclosed};

pub(super) const WEIGHT_HELP: &str =
    "a weight is written `[0.25]` and ends its alternative; to match this text, put it in quotes";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Word<'a> {
    Rule(RuleId),
    /// A name in angle brackets that no rule has.
    Undefined(&'a str),
    Quoted(&'a str),
    /// Text without quotes that is no rule's name.
    Bare(&'a str),
    Weight(f64),
    Prec,
    Bar,
    /// A backslash that ends a line.
    Continuation,
    Newline,
}

/// The rules of a file and the habits of its author, which decide what a word is.
pub(super) struct Dialect<'a> {
    pub(super) rules: FxHashMap<&'a str, RuleId>,
    /// Rules are always in angle brackets, so the bare word of `<id> ::= id` is a terminal.
    only_angled: bool,
    /// Some head is written `< name >`. Elsewhere `< E >` is three symbols.
    padded: bool,
    /// Some name has a prime, as `E'` does, so a quote within a word opens no terminal.
    primed: bool,
    splitting: Splitting,
}

/// How a body is cut into symbols.
#[derive(Clone, Copy, PartialEq)]
enum Splitting {
    Words,
    /// Words in which angle brackets are plain text.
    PlainWords,
    /// The blackboard form, `S -> aSb`.
    Characters,
}

impl<'a> Dialect<'a> {
    pub(super) fn new(rules: FxHashMap<&'a str, RuleId>, productions: &[Production<'a>]) -> Self {
        let heads = || productions.iter().map(|production| &production.head);
        let mut dialect = Self {
            only_angled: heads().all(|head| head.is_angled)
                && productions.iter().any(|production| production.body.rest().contains('<')),
            padded: heads().any(|head| head.written.starts_with("< ")),
            primed: rules.keys().any(|name| name.contains('\'')),
            splitting: Splitting::PlainWords,
            rules,
        };
        let is_blackboard = dialect.is_blackboard(productions);
        dialect.splitting = if is_blackboard { Splitting::Characters } else { Splitting::Words };
        dialect
    }

    /// Whether every name is one capital, nothing is quoted, and a word has a name inside it.
    fn is_blackboard(&self, productions: &[Production<'a>]) -> bool {
        let is_capital =
            |name: &str| name.starts_with(char::is_uppercase) && symbol_at(name) == name;
        if self.only_angled || !self.rules.keys().all(|name| is_capital(name)) {
            return false;
        }
        let has_name = |word: &'a str| {
            word.char_indices()
                .any(|(at, _)| matches!(self.character(&word[at..]).0, Word::Rule(_)))
        };
        let mut found = false;
        for production in productions {
            let mut body = production.body;
            while let Some(word) = self.next(&mut body).transpose() {
                match word {
                    Err(_) | Ok((Word::Quoted(_), _)) => return false,
                    Ok((Word::Prec, _)) => _ = self.operand(&mut body),
                    Ok((Word::Bare(word), _)) => found |= has_name(word),
                    Ok(_) => {}
                }
            }
        }
        found
    }

    /// The next word of a body, and the offset of its start.
    #[inline]
    pub(super) fn next(&self, cursor: &mut Cursor<'a>) -> Result<Option<(Word<'a>, usize)>> {
        cursor.take_blanks();
        // Most words are a plain name and a space, and need none of the care that others do.
        let (start, length) = (cursor.offset(), plain_length(cursor.rest()));
        let is_whole = matches!(cursor.rest().as_bytes().get(length), Some(b' ' | b'\n' | b'\r'));
        if length > 0 && is_whole && self.splitting != Splitting::Characters {
            return Ok(Some((self.bare(cursor.take(length)), start)));
        }
        self.read(cursor, self.splitting)
    }

    /// The next word of a directive, which is never cut into characters.
    pub(super) fn operand(&self, cursor: &mut Cursor<'a>) -> Result<Option<(Word<'a>, usize)>> {
        self.read(cursor, Splitting::Words)
    }

    fn read(
        &self,
        cursor: &mut Cursor<'a>,
        splitting: Splitting,
    ) -> Result<Option<(Word<'a>, usize)>> {
        cursor.take_blanks();
        if cursor.peek() == Some('#') {
            cursor.take_line();
        }
        let (start, rest) = (cursor.offset(), cursor.rest());
        let Some(first) = cursor.peek() else { return Ok(None) };
        let (word, length) = match first {
            '\n' => (Word::Newline, 1),
            '|' => (Word::Bar, 1),
            '\\' if rest[1..].trim_start_matches(is_blank).starts_with('\n') => {
                (Word::Continuation, 1)
            }
            '%' if rest.strip_prefix("%prec").is_some_and(ends_word) => (Word::Prec, "%prec".len()),
            '[' if let Some(written) = weight_at(rest) => (weight(written, cursor)?, written.len()),
            _ if splitting == Splitting::Characters => self.character(rest),
            _ if let Some(closers) = closers(first) => quoted(cursor, first, closers)?,
            _ => self.name_or_text(cursor, splitting),
        };
        cursor.take(length);
        Ok(Some((word, start)))
    }

    fn character(&self, rest: &'a str) -> (Word<'a>, usize) {
        let first = &rest[..rest.ceil_char_boundary(1)];
        let symbol = if self.primed && rest.starts_with(char::is_uppercase) {
            symbol_at(rest)
        } else {
            first
        };
        let rule = |name: &str| self.rules.get(name).map(|&id| (Word::Rule(id), name.len()));
        rule(symbol).or_else(|| rule(first)).unwrap_or((Word::Bare(first), first.len()))
    }

    fn name_or_text(&self, cursor: &Cursor<'a>, splitting: Splitting) -> (Word<'a>, usize) {
        let rest = cursor.rest();
        let rule = |name| self.rules.get(name).copied().map(Word::Rule);
        if let Some((name, length)) = self.angled(rest)
            && (splitting == Splitting::Words || ends_word(&rest[length..]))
        {
            return (rule(name).unwrap_or(Word::Undefined(name)), length);
        }
        let ends = |at: usize, c: char| match c {
            ' ' | '|' | '#' | '"' | '“' | '‘' => true,
            '[' => weight_at(&rest[at..]).is_some(),
            '\'' => !self.primed && has_closing_quote(&rest[at + 1..]),
            // NLTK has bare names such as `VP^<S>`.
            '<' => {
                splitting == Splitting::Words
                    && self.angled(&rest[at..]).is_some_and(|(_, length)| {
                        self.only_angled || rule(&rest[..at + length]).is_none()
                    })
            }
            _ => c == '\n' || is_blank(c),
        };
        let text = word_until(rest, rest.ceil_char_boundary(1), ends);
        (self.bare(text), text.len())
    }

    fn bare(&self, text: &'a str) -> Word<'a> {
        match self.rules.get(text) {
            Some(&id) if !self.only_angled => Word::Rule(id),
            _ => Word::Bare(text),
        }
    }

    /// The name in angle brackets that `text` begins with, and its length with them.
    fn angled(&self, text: &'a str) -> Option<(&'a str, usize)> {
        let rest = text.strip_prefix('<')?;
        let inner = &rest[..rest.find(['>', '<', '|', '\n'])?];
        let name = inner.trim();
        let looks_like_name = name.starts_with(|c: char| c.is_alphanumeric() || c == '_');
        let is_name = rest[inner.len()..].starts_with('>')
            && (self.padded || name == inner)
            && (looks_like_name || self.rules.contains_key(name));
        is_name.then_some((name, inner.len() + 2))
    }
}

/// The first character of `text`, with the primes that follow it.
fn symbol_at(text: &str) -> &str {
    let rest = text[text.ceil_char_boundary(1)..].trim_start_matches(['\'', '’', '′']);
    &text[..text.len() - rest.len()]
}

fn ends_word(rest: &str) -> bool {
    rest.chars().next().is_none_or(|c| c.is_whitespace() || c == '|' || c == '#')
}

/// Tells the terminal in `E'+'T` from the apostrophe in `o'clock`.
fn has_closing_quote(rest: &str) -> bool {
    rest.chars().find(|&c| c == '\'' || c.is_whitespace()) == Some('\'')
}

/// The marks that close a quote. Word processors do not always pair them as they should.
fn closers(opener: char) -> Option<&'static [char]> {
    match opener {
        '\'' => Some(&['\'']),
        '"' => Some(&['"']),
        '‘' | '’' => Some(&['’', '‘']),
        '“' | '”' | '„' => Some(&['”', '“']),
        _ => None,
    }
}

fn quoted<'a>(cursor: &Cursor<'a>, opener: char, closers: &[char]) -> Result<(Word<'a>, usize)> {
    let rest = &cursor.rest()[opener.len_utf8()..];
    match rest.char_indices().find(|&(_, c)| c == '\n' || closers.contains(&c)) {
        Some((at, closer)) if closer != '\n' => {
            Ok((Word::Quoted(&rest[..at]), opener.len_utf8() + at + closer.len_utf8()))
        }
        _ => {
            let opening = cursor.source().place(cursor.offset()..cursor.offset() + 1);
            Err(unclosed("quote", &opening, closers[0]).with_help(
                "there are no escapes: put a quote mark within quotes of the other kind",
            ))
        }
    }
}

/// The brackets that `text` begins with, if they end an alternative and are meant for a weight.
fn weight_at(text: &str) -> Option<&str> {
    let end = text[1..].find([']', '[', '|', '\n'])? + 1;
    let after = text[end..].strip_prefix(']')?.trim_start_matches(is_blank);
    let is_last = ends_word(after) || after.starts_with("%prec");
    let inner = &text[1..end];
    // With spaces, `id [ 0 ]` is four symbols.
    let is_spaced = inner.contains(is_blank);
    let is_number = if is_spaced {
        inner.contains('.') && inner.trim().parse::<f64>().is_ok()
    } else {
        looks_numeric(inner)
    };
    (is_last && is_number).then(|| &text[..=end])
}

pub(super) fn looks_numeric(text: &str) -> bool {
    text.parse::<f64>().is_ok()
        || text.trim_start_matches(['+', '-', '−', '.']).starts_with(|c: char| c.is_ascii_digit())
}

fn weight<'a>(written: &str, cursor: &Cursor<'a>) -> Result<Word<'a>> {
    match written[1..written.len() - 1].trim().parse::<f64>() {
        Ok(weight) if weight.is_finite() && weight >= 0.0 => Ok(Word::Weight(weight.abs())),
        _ => {
            let place = cursor.source().place(cursor.offset()..cursor.offset() + written.len());
            Err(expected("a weight, which is a number from 0 up", &place).with_help(WEIGHT_HELP))
        }
    }
}
