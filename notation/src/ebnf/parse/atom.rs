//! The items of EBNF that operators apply to: groups, names, strings and sets.

use super::Parser;
use crate::ebnf::characters::{self, check_range, closing_quote};
use crate::ebnf::dialect::{in_word, name_of};
use crate::ebnf::syntax::Node;
use crate::fault::{Result, fault, unclosed};
use crate::one_or;

impl Parser<'_> {
    pub(super) fn atom(&mut self) -> Result<Node> {
        let start = self.cursor.offset();
        if let Some(text) = self.text()? {
            return self.range_from(Node::Text(text, self.since(start)), start);
        }
        match self.cursor.peek() {
            Some('(') => {
                let body = self.group(')')?;
                let is_needed = matches!(body, Node::Choice(_))
                    || self.cursor.rest().starts_with(['*', '+', '?', '…', '.']);
                if self.dialect.is_bare && !is_needed {
                    Err(self.text_or_operator(start))
                } else {
                    Ok(body)
                }
            }
            Some('[') => match self.class_length() {
                Some(length) => {
                    self.advance(length)?;
                    Ok(Node::Set(characters::class(&self.since(start))?, self.since(start)))
                }
                None => Ok(self.group(']')?.repeat(0, Some(1))),
            },
            Some('{') => {
                let body = self.group('}')?;
                // In `{x}+` and `{x}*` the operator alone says how often.
                let has_operator = self.cursor.rest().starts_with(['+', '*']);
                let groups = has_operator || self.dialect.has_grouping_braces;
                Ok(if groups { body } else { body.repeat(0, None) })
            }
            Some('?') => {
                self.enclosed("special sequence", '?').map(|()| Node::Prose(self.since(start)))
            }
            Some('<') => {
                self.enclosed("name", '>')?;
                Ok(Node::Name(name_of(self.since(start).text()), self.since(start)))
            }
            Some(c) if c.is_alphabetic() || c == '_' || in_word(c) && self.dialect.is_angled => {
                self.word()
            }
            _ => Err(self.unexpected("a name, a string or a group")),
        }
    }

    /// Takes a string or a code, if one comes next.
    fn text(&mut self) -> Result<Option<String>> {
        let text = match self.cursor.peek().and_then(closing_quote) {
            Some(closer) => {
                Some(characters::string(&mut self.cursor, closer, self.dialect.has_escapes)?)
            }
            None => characters::code(&mut self.cursor)?.map(String::from),
        };
        text.map(|text| self.advance(0).map(|()| text)).transpose()
    }

    /// The range `"a" … "z"` if `first` begins one, and else `first`.
    fn range_from(&mut self, first: Node, start: usize) -> Result<Node> {
        let mut ahead = Self { ..*self };
        let (Some(low), true) = (first.character(), ahead.eat_ellipsis()?) else {
            return Ok(first);
        };
        let Some(last) = ahead.text()? else { return Ok(first) };
        *self = ahead;
        let place = self.since(start);
        let Ok(high) = last.parse::<char>() else {
            return Err(fault(&place, "a range has one character at each end"));
        };
        check_range(low, high.into(), &place)?;
        Ok(Node::Set(vec![(low, high.into())], place))
    }

    /// The length of the class of characters that comes next, unless the bracket opens an option.
    fn class_length(&self) -> Option<usize> {
        let rest = self.cursor.rest();
        let end = rest.find([']', '\n']).filter(|&end| rest[end..].starts_with(']'))?;
        self.dialect.is_class(&rest[1..end]).then_some(end + 1)
    }

    fn group(&mut self, closer: char) -> Result<Node> {
        let start = self.cursor.offset();
        self.advance(1)?;
        let opening = self.since(start);
        self.descend(start)?;
        let options = self.alternatives()?.into_iter().map(|(node, _)| node).collect();
        self.depth -= 1;
        match self.cursor.peek() {
            Some(c) if c == closer => self.advance(1).map(|()| one_or(options, Node::Choice)),
            Some(')' | ']' | '}') => Err(self.unexpected(&format!("`{closer}`"))),
            Some(';' | '.') => Err(unclosed("bracket", &opening, closer)
                .with_help("a `;` or a `.` ends the rule, unless it is in quotes")),
            _ => Err(unclosed("bracket", &opening, closer)),
        }
    }

    /// Takes a `thing` that reaches to `closer` on its line.
    fn enclosed(&mut self, thing: &str, closer: char) -> Result<()> {
        let (start, rest) = (self.cursor.offset(), &self.cursor.rest()[1..]);
        match rest.find([closer, '\n']).filter(|&end| rest[end..].starts_with(closer)) {
            Some(end) => self.advance(end + 2),
            None => Err(unclosed(thing, &self.cursor.source().place(start..start + 1), closer)
                .with_help("text to match goes in quotes")),
        }
    }

    /// The longest name of a rule that comes next, which may have spaces and hyphens, or else a word.
    fn word(&mut self) -> Result<Node> {
        const MOST_HYPHENS: usize = 8;
        let (start, mut ahead) = (self.cursor.offset(), self.cursor);
        let mut length = ahead.take_while(in_word).len();
        let joins = if self.dialect.is_angled { 0 } else { self.dialect.most_words + MOST_HYPHENS };
        for _ in 0..joins {
            let is_joined = ahead.eat("-") || !ahead.take_while(char::is_whitespace).is_empty();
            if !is_joined || ahead.take_while(in_word).is_empty() {
                break;
            } else if self.dialect.defines(&name_of(ahead.since(start).text())) {
                length = ahead.offset() - start;
            }
        }
        self.advance(length)?;
        let (place, name) = (self.since(start), name_of(self.since(start).text()));
        Ok(match name.as_str() {
            "ε" | "ϵ" if !self.dialect.defines(&name) => Node::Text(String::new(), place),
            _ if self.dialect.is_angled => Node::Text(name, place),
            _ => Node::Name(name, place),
        })
    }
}
