//! Cutting the body of a BNF rule into words.
//!
//! BNF has no standard, so the whole file decides. In `S -> aSb | ε`, every rule is one capital and
//! nothing is quoted, so `aSb` is three symbols. In `S -> NP VP`, a word is one symbol.

use rustc_hash::FxHashMap;
use spinney_common::grammar::RuleId;

use super::blackboard::Evidence;
use super::habits::is_class;
use super::outline::{Production, plain_length, word_until};
use super::quotes::{closers, has_closing_quote, quoted};
use crate::cursor::{Cursor, is_blank};
use crate::fault::{Result, fault, weight};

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
    /// Some rule has a treebank's tag for a name, such as `#`, `''` or `ADVP|PRT`.
    has_tags: bool,
    /// NLTK printed the grammar, so a string has Python's escapes.
    pub(super) is_printed: bool,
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
    pub(super) fn new(
        rules: FxHashMap<&'a str, RuleId>,
        productions: &[Production<'a>],
        is_printed: bool,
    ) -> Self {
        let heads = || productions.iter().map(|production| &production.head);
        let mut dialect = Self {
            only_angled: heads().all(|head| head.is_angled)
                && productions.iter().any(|production| production.body.rest().contains('<')),
            padded: heads().any(|head| head.written.starts_with("< ")),
            primed: heads().any(|head| !head.is_tag && head.name().contains('\'')),
            has_tags: heads().any(|head| head.is_tag),
            is_printed,
            splitting: Splitting::PlainWords,
            rules,
        };
        let is_blackboard = dialect.looks_like_blackboard(productions);
        dialect.splitting = if is_blackboard { Splitting::Characters } else { Splitting::Words };
        dialect
    }

    /// Whether every name is one capital, nothing is quoted, and the words have names inside them.
    fn looks_like_blackboard(&self, productions: &[Production<'a>]) -> bool {
        let is_capital =
            |name: &str| name.starts_with(char::is_uppercase) && symbol_at(name) == name;
        if self.only_angled || !self.rules.keys().all(|name| is_capital(name)) {
            return false;
        }
        let is_rule = |rest: &str| matches!(self.character(rest).0, Word::Rule(_));
        let is_symbol = |word| matches!(word, Word::Rule(_) | Word::Bare(_));
        let mut evidence = Evidence::default();
        for production in productions {
            let (mut body, mut previous) = (production.body, Word::Bar);
            while let Some(word) = self.next(&mut body).transpose() {
                match word {
                    Err(_) | Ok((Word::Quoted(_), _)) => return false,
                    Ok((Word::Prec, _)) => _ = self.operand(&mut body),
                    Ok((Word::Bare(word), _)) => {
                        let next = self.next(&mut { body }).ok().flatten();
                        let has_next = next.is_some_and(|(next, _)| is_symbol(next));
                        evidence.add(word, is_symbol(previous) || has_next, is_rule);
                    }
                    Ok(_) => {}
                }
                previous = word.map_or(Word::Bar, |(word, _)| word);
            }
        }
        evidence.is_for_blackboard()
    }

    pub(super) fn is_blackboard(&self) -> bool {
        self.splitting == Splitting::Characters
    }

    /// Whether a bare word is a rule's name with an operator, as `Adj*` and `[PP]` are.
    pub(super) fn is_around_rule(&self, word: &str) -> bool {
        let inner = word
            .trim_start_matches(['(', '[', '{'])
            .trim_end_matches([')', ']', '}', '*', '+', '?']);
        let has_operator = word.contains(['[', ']', '{', '}', '*', '+', '?']);
        // `C++` is a word.
        has_operator && !word.ends_with("++") && !self.only_angled && self.rules.contains_key(inner)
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
        if let Some((rule, length)) = self.tag(cursor) {
            cursor.take(length);
            return Ok(Some((Word::Rule(rule), cursor.offset() - length)));
        } else if cursor.peek() == Some('#') {
            check_comment(cursor)?;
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
            '[' if let Some(written) = weight_at(rest) => {
                let place = cursor.source().place(start..start + written.len());
                (Word::Weight(weight(&place)?), written.len())
            }
            _ if splitting == Splitting::Characters => self.character(rest),
            _ if let Some(closers) = closers(first) => {
                let (text, length) =
                    quoted(cursor, closers, self.is_printed, self.primed || self.has_tags)?;
                (Word::Quoted(text), length)
            }
            _ => self.name_or_text(cursor, splitting),
        };
        cursor.take(length);
        Ok(Some((word, start)))
    }

    /// The rule whose name is the next word, whatever marks are in it, and the length of that.
    fn tag(&self, cursor: &Cursor<'a>) -> Option<(RuleId, usize)> {
        let word = cursor.rest().split(char::is_whitespace).next().filter(|_| self.has_tags)?;
        // Where no symbol can stand, `#` still begins a comment.
        let before = text_before(cursor);
        let is_comment =
            word.starts_with('#') && (before.ends_with(['\n', ']']) || before.is_empty());
        Some((*self.rules.get(word).filter(|_| !is_comment)?, word.len()))
    }

    fn character<'t>(&self, rest: &'t str) -> (Word<'t>, usize) {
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

/// The text before the cursor, without the blanks at its end.
fn text_before<'a>(cursor: &Cursor<'a>) -> &'a str {
    cursor.source().text()[..cursor.offset()].trim_end_matches(is_blank)
}

/// Refuses a `#` within a body that is more likely a symbol than the start of a comment.
fn check_comment(cursor: &Cursor<'_>) -> Result<()> {
    let (line, before) = (cursor.line().trim_end(), text_before(cursor));
    let word = line.split(|c: char| c.is_whitespace() || c == '|').next().unwrap_or_default();
    let is_code = word.strip_prefix("#x").is_some_and(|it| u32::from_str_radix(it, 16).is_ok());
    let hides_weight =
        line.rfind('[').is_some_and(|at| weight_at(&line[at..]) == Some(&line[at..]))
            && cursor.source().text()[cursor.offset()..]
                .lines()
                .nth(1)
                .or(before.lines().nth_back(1))
                .is_some_and(|it| it.trim_end().ends_with(']'));
    let hides_more = word == "#" && (hides_weight || line[1..].trim_start().starts_with('|'));
    if before.ends_with(['\n', ']']) || !(is_code || hides_more) {
        return Ok(());
    }
    let place = cursor.source().place(cursor.offset()..cursor.offset() + word.len());
    Err(fault(&place, "`#` begins a comment here, which hides the rest of the line").with_help(
        if is_code {
            "EBNF has codes of characters: use the notation `ebnf` or the extension `.ebnf`"
        } else {
            "to match it, put it in quotes; as a tag, give it a rule such as `# -> '#'`"
        },
    ))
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
        looks_numeric(inner) && (!is_class(&text[..=end]) || inner.parse::<f64>().is_ok())
    };
    (is_last && is_number).then(|| &text[..=end])
}

pub(super) fn looks_numeric(text: &str) -> bool {
    text.parse::<f64>().is_ok()
        || text.trim_start_matches(['+', '-', '−', '.']).starts_with(|c: char| c.is_ascii_digit())
}
