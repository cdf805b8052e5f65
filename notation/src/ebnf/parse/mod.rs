//! From the text of an EBNF file to its productions, by recursive descent.
//!
//! What a character means depends on where it stands, as `?` does, so there are no tokens.

mod atom;
mod space;

use spinney_common::{GrammarError, Limits, Place, Source};

use super::characters::check_range;
use super::dialect::{Dialect, Head, name_of};
use super::syntax::{Node, Production};
use crate::cursor::Cursor;
use crate::fault::{Code, Result, check_bounds, count, expected, fault, too_deep};
use crate::one_or;

/// Spellings of the ellipsis, the longest first.
const ELLIPSES: [&str; 3] = ["...", "…", ".."];

pub(super) fn parse(
    source: &Source,
    dialect: &Dialect,
    limits: &Limits,
) -> Result<Vec<Production>> {
    let mut parser = Parser { cursor: Cursor::new(source), dialect, limits, end: 0, depth: 0 };
    let mut productions = Vec::new();
    parser.skip_space()?;
    while parser.cursor.peek().is_some() {
        productions.push(parser.production()?);
    }
    Ok(productions)
}

/// The cursor is always past any white space and comments.
struct Parser<'a> {
    cursor: Cursor<'a>,
    dialect: &'a Dialect,
    limits: &'a Limits,
    /// Where the last thing that was taken ends.
    end: usize,
    depth: usize,
}

impl Parser<'_> {
    fn production(&mut self) -> Result<Production> {
        let Some(head) = Head::of(self.cursor.rest()) else {
            return Err(self.unexpected("a rule's name and then `=` or `::=`"));
        };
        let start = self.cursor.offset() + head.start;
        let place = self.cursor.source().place(start..start + head.written.len());
        self.cursor.take(head.length);
        let prose = self.comment_in_place_of_body();
        self.advance(0)?;
        let mut alternatives = self.alternatives()?;
        if let (Some(prose), [(body @ Node::Sequence(_), place)]) = (prose, &mut alternatives[..])
            && place.text().is_empty()
        {
            (*body, *place) = (Node::Prose(prose.clone()), prose);
        }
        if !(self.eat(";")? || self.eat(".")? || self.is_at_next_rule()) {
            return Err(self.unexpected("the end of the rule"));
        }
        Ok(Production { name: name_of(head.written), place, alternatives })
    }

    /// Whether the text ends, or a rule begins on a new line.
    fn is_at_next_rule(&self) -> bool {
        let skipped = &self.cursor.source().text()[self.end..self.cursor.offset()];
        self.cursor.peek().is_none()
            || skipped.contains('\n') && Head::of(self.cursor.rest()).is_some()
    }

    fn alternatives(&mut self) -> Result<Vec<(Node, Place)>> {
        let mut alternatives = Vec::new();
        loop {
            let start = self.cursor.offset();
            let node = match self.eat_ellipsis()? {
                true => self.elided(alternatives.last(), start)?,
                false => self.sequence()?,
            };
            alternatives.push((node, self.since(start)));
            if self.cursor.rest().starts_with("||") {
                return Err(self.unexpected("one `|`").with_help(
                    "put `||` in quotes to match it, and write an empty alternative `\"\"`",
                ));
            } else if !self.eat("|")? {
                return Ok(alternatives);
            }
        }
    }

    /// The characters that `"0" | ... | "9"` leaves out, once its ellipsis at `start` is taken.
    fn elided(&mut self, before: Option<&(Node, Place)>, start: usize) -> Result<Node> {
        let ellipsis = self.since(start);
        let mut ahead = Self { ..*self };
        let after = if ahead.eat("|")? { ahead.sequence()?.character() } else { None };
        let Some(((low, first), high)) =
            before.and_then(|it| it.0.character().zip(Some(&it.1))).zip(after)
        else {
            return Err(fault(&ellipsis, "this ellipsis does not stand between two characters")
                .with_help(
                    r#"a range is written `"0" … "9"`; to match these dots, put them in quotes"#,
                ));
        };
        let range = ahead.since(first.span().start);
        check_range(low, high, &range)?;
        Ok(Node::Set(Vec::from_iter((low + 1 < high).then(|| (low + 1, high - 1))), range))
    }

    fn sequence(&mut self) -> Result<Node> {
        let mut items = Vec::new();
        while !self.cursor.rest().starts_with(['|', ')', ']', '}', ';', '.'])
            && !self.is_at_next_rule()
        {
            items.push(self.difference()?);
            self.eat_operator(",")?;
        }
        Ok(one_or(items, Node::Sequence))
    }

    fn difference(&mut self) -> Result<Node> {
        let (start, depth) = (self.cursor.offset(), self.depth);
        let mut node = self.counted()?;
        while self.eat_operator("-")? {
            self.descend(start)?;
            node = match node {
                // In ISO's dialect `{x}-` takes the empty string away.
                Node::Repeat { body, min: 0, max: None } if self.is_at_end_of_item() => {
                    body.repeat(1, None)
                }
                _ => minus(node, self.counted()?, self.since(start)),
            };
        }
        self.depth = depth;
        Ok(node)
    }

    fn is_at_end_of_item(&self) -> bool {
        self.cursor.rest().starts_with([',', '|', ')', ']', '}', ';', '.'])
            || self.is_at_next_rule()
    }

    /// An item, perhaps after ISO's `3 *`.
    fn counted(&mut self) -> Result<Node> {
        let (start, mut ahead) = (self.cursor.offset(), self.cursor);
        let digits = ahead.take_while(|c| c.is_ascii_digit());
        if digits.is_empty() || !ahead.rest().trim_start().starts_with('*') {
            return self.repeated();
        }
        let times = count(digits, &ahead.since(start))?;
        self.advance(digits.len())?;
        self.eat("*")?;
        Ok(self.repeated()?.repeat(times, Some(times)))
    }

    /// An atom and the operators after it.
    fn repeated(&mut self) -> Result<Node> {
        let (start, depth) = (self.cursor.offset(), self.depth);
        let mut node = self.atom()?;
        while let Some((min, max)) = self.operator()? {
            self.descend(start)?;
            node = node.repeat(min, max);
        }
        self.depth = depth;
        Ok(node)
    }

    /// Takes an operator of repetition, and gives its bounds.
    fn operator(&mut self) -> Result<Option<(u32, Option<u32>)>> {
        for (operator, bounds) in [("?", (0, Some(1))), ("*", (0, None)), ("+", (1, None))] {
            if self.eat_operator(operator)? {
                return Ok(Some(bounds));
            }
        }
        if self.eat_ellipsis()? {
            return Ok(Some((1, None)));
        }
        let (start, mut ahead) = (self.cursor.offset(), self.cursor);
        let is_count = |c: char| c.is_ascii_digit() || c == ',';
        let counts = if ahead.eat("{") { ahead.take_while(is_count) } else { "" };
        if counts.is_empty() || start > self.end || !ahead.eat("}") {
            return Ok(None);
        }
        let (place, (min, max)) =
            (ahead.since(start), counts.split_once(',').unwrap_or((counts, counts)));
        let bound = |digits: &str| (!digits.is_empty()).then(|| count(digits, &place)).transpose();
        let (min, max) = (bound(min)?.unwrap_or(0), bound(max)?);
        check_bounds(min, max, &place)?;
        self.advance(place.text().len()).map(|()| Some((min, max)))
    }

    /// Goes one level deeper into the item that begins at `start`.
    fn descend(&mut self, start: usize) -> Result<()> {
        self.depth += 1;
        match self.depth <= self.limits.nesting() {
            true => Ok(()),
            false => Err(too_deep("this group", &self.since(start), self.limits)),
        }
    }

    /// Takes an operator if it comes next. Where terminals have no quotes, one that stands apart is as
    /// likely to be text.
    fn eat_operator(&mut self, operator: &str) -> Result<bool> {
        let (start, is_apart) = (self.cursor.offset(), self.cursor.offset() > self.end);
        match self.eat(operator)? {
            true if self.dialect.is_bare && is_apart => Err(self.text_or_operator(start)),
            is_next => Ok(is_next),
        }
    }

    fn text_or_operator(&self, start: usize) -> GrammarError {
        let place = self.cursor.source().place(start..start + 1);
        fault(&place, format!("{} could be text or an operator", Code(place.text()))).with_help(
            "put the terminals in quotes; or if this is plain BNF, use the notation `bnf`",
        )
    }

    fn eat_ellipsis(&mut self) -> Result<bool> {
        let ellipsis = ELLIPSES.into_iter().find(|it| self.cursor.rest().starts_with(it));
        ellipsis.map_or(Ok(false), |it| self.eat(it))
    }

    /// The place of what has been taken from the offset `start` on.
    fn since(&self, start: usize) -> Place {
        self.cursor.source().place(start.min(self.end)..self.end)
    }

    /// What comes next is not what was `wanted`. It often tells which habit is at work.
    fn unexpected(&self, wanted: &str) -> GrammarError {
        let (start, mut ahead) = (self.cursor.offset(), self.cursor);
        if ahead.take_while(char::is_alphanumeric).is_empty() {
            ahead.take_char();
        }
        let (found, error) = (ahead.since(start), |found| expected(wanted, found));
        error(&found).with_help(match found.text() {
            "/" | "!" => "alternatives are separated by `|`",
            "=" | ":" => "each rule begins a line, or follows a `;` or a `.`",
            "*" | "+" => "text to match goes in quotes, and an operator follows its item",
            ")" | "]" | "}" => "it closes no bracket of its kind",
            "%" => "EBNF has no directives, and a character's code is written `#x20`",
            other if other.is_empty() || other.contains(char::is_alphabetic) => {
                return error(&found);
            }
            _ => "text to match goes in quotes",
        })
    }
}

/// `kept - lost`. Taking one character from another would do nothing, so `"a"-"z"` is a range.
fn minus(kept: Node, lost: Node, place: Place) -> Node {
    match kept.character().zip(lost.character()) {
        Some((low, high)) if low < high => Node::Set(vec![(low, high)], place),
        _ => Node::Difference(Box::new([kept, lost]), place),
    }
}
