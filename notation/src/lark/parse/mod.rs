//! From the tokens of a Lark file to its syntax, by recursive descent.

mod directives;

use std::num::IntErrorKind;

use rustc_hash::FxHashMap;
use spinney_common::{GrammarError, Place, Source};

use super::syntax::{Atom, Branch, Definition, Effect, File, Literal, Name, Node};
use super::token::{Kind, Tokens};
use super::{Settings, literal};
use crate::fault::{
    Code, Result, check_bounds, count, defined_twice, expected, fault, too_deep, unclosed, weight,
};
use crate::one_or;
pub(crate) use directives::DIRECTIVES;

/// Parses a file that lies `depth` imports deep.
pub(super) fn parse(source: &Source, depth: usize, settings: Settings<'_>) -> Result<File> {
    let tokens = Tokens::new(source, settings.like.is_some())?;
    let mut parser =
        Parser { tokens, parameters: FxHashMap::default(), depth, broken: None, settings };
    let mut file = File::default();
    while parser.tokens.next.kind != Kind::End {
        let read = parser.line(&mut file);
        let broken = parser.broken.take();
        read.map_err(|error| broken.unwrap_or(error))?;
    }
    Ok(file)
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    /// The position and place of each parameter of the template that is being read.
    parameters: FxHashMap<String, (usize, Place)>,
    depth: usize,
    /// The fault of a pattern on this line, which may yet be a piece of a whole. If the line has a fault
    /// of its own, the cause is rather that a slash has cut the pattern short.
    broken: Option<GrammarError>,
    settings: Settings<'a>,
}

impl Parser<'_> {
    fn line(&mut self, file: &mut File) -> Result<()> {
        match self.tokens.next.kind {
            Kind::Newline => {}
            Kind::Directive => self.directive(file)?,
            _ => file.definitions.push((Effect::Define, self.definition()?)),
        }
        if !self.tokens.at_line_end() {
            return Err(self.unexpected("the end of the line"));
        }
        self.tokens.take().map(drop)
    }

    fn definition(&mut self) -> Result<Definition> {
        let start = self.tokens.next.start;
        let mut keeps_tokens = self.tokens.eat("!")?;
        let inlines_single = self.tokens.eat("?")?;
        keeps_tokens |= self.tokens.eat("!")?;
        if self.tokens.next.kind != Kind::Word {
            return Err(self.unexpected("the name of a rule or a terminal, or a directive"));
        }
        let name = self.tokens.take()?;
        if self.tokens.next.text == "{" {
            self.parameters()?;
        }
        let priority = if self.tokens.eat(".")? { self.priority()? } else { 0 };
        let head = self.tokens.since(start);
        if !self.tokens.eat(":")? {
            let error = expected(&format!("`:` after {}", Code(head.text())), &self.tokens.place());
            return Err(error.with_help(match self.tokens.next.text {
                "::=" | "->" | "→" | "=" | ":=" => "a Lark rule is written `name: ...`",
                "-" => "a name is made of letters, digits and `_`",
                _ => "a definition is `name: ...`; a line continues one only if it begins with `|`",
            }));
        }
        let definition = Definition {
            parameters: self.parameters.len(),
            priority,
            inlines_single,
            keeps_tokens,
            ..Definition::new(classify(name)?)
        };
        let branches = self.separated("|", Self::branch)?.into();
        self.parameters = FxHashMap::default();
        Ok(Definition { branches, ..definition })
    }

    fn parameters(&mut self) -> Result<()> {
        let names = self.list('}', |parser| parser.name("the name of a parameter"))?;
        for (position, Name { text, place, .. }) in names.into_iter().enumerate() {
            if let Some((_, first)) = self.parameters.insert(text, (position, place.clone())) {
                return Err(defined_twice("parameter", place.text(), &first, &place));
            }
        }
        Ok(())
    }

    fn priority(&mut self) -> Result<i32> {
        let number = self.tokens.expect(Kind::Number, "a priority after `.`")?;
        let priority = number.text().parse::<i32>().or_else(|error| match error.kind() {
            // Lark's have no bound, and people write a huge one to mean "before all others".
            IntErrorKind::PosOverflow if self.settings.like.is_some() => Ok(i32::MAX),
            IntErrorKind::NegOverflow if self.settings.like.is_some() => Ok(-i32::MAX),
            _ => Err(expected("a priority that fits in 32 bits", &number)),
        });
        Ok(priority?.saturating_mul(self.settings.options.priority_factor.unwrap_or(1)))
    }

    fn branch(&mut self) -> Result<Branch> {
        let start = self.tokens.next.start;
        let body = self.sequence()?;
        let (mut alias, mut prec, mut weighs) = (None, None, None);
        loop {
            if alias.is_none() && self.tokens.eat("->")? {
                alias = Some(self.name("an alias after `->`")?);
            } else if prec.is_none() && self.tokens.eat("%prec")? {
                prec = Some(self.operand()?);
            } else if weighs.is_none() && self.tokens.next.kind == Kind::Weight {
                weighs = Some(weight(&self.tokens.take()?)?);
            } else {
                let place = self.tokens.since(start);
                return Ok(Branch { body, alias, prec, weight: weighs, place });
            }
        }
    }

    fn operand(&mut self) -> Result<Atom> {
        match self.tokens.next.kind {
            Kind::String | Kind::Pattern => self.literal().map(Atom::Literal),
            _ => self
                .name("a terminal in quotes, or a name")
                .map(|name| Atom::Name(name, Vec::new())),
        }
    }

    fn choice(&mut self) -> Result<Node> {
        Ok(one_or(self.separated("|", Self::sequence)?, Node::Choice))
    }

    fn sequence(&mut self) -> Result<Node> {
        let mut items = Vec::new();
        loop {
            let item = match (self.tokens.next.kind, self.tokens.next.text) {
                (Kind::Word | Kind::String | Kind::Pattern, _) => Node::Atom(self.atom()?),
                (_, "(") => self.enclosed(')', Self::choice)?,
                (_, "[") => Node::Maybe(Box::new(self.enclosed(']', Self::choice)?)),
                _ => return Ok(one_or(items, Node::Sequence)),
            };
            items.push(match self.bounds()? {
                Some(bounds) => repeat(item, bounds),
                None => item,
            });
        }
    }

    /// The bounds of the operator of repetition that comes next, if one does.
    fn bounds(&mut self) -> Result<Option<(u32, Option<u32>)>> {
        let start = self.tokens.next.start;
        for (operator, bounds) in [("?", (0, Some(1))), ("*", (0, None)), ("+", (1, None))] {
            if self.tokens.eat(operator)? {
                return Ok(Some(bounds));
            }
        }
        if !self.tokens.eat("~")? {
            return Ok(None);
        }
        let min = self.count()?;
        let max = Some(if self.tokens.eat("..")? { self.count()? } else { min });
        check_bounds(min, max, &self.tokens.since(start))?;
        Ok(Some((min, max)))
    }

    fn count(&mut self) -> Result<u32> {
        let number = self.tokens.take()?;
        count(number.text(), &number)
    }

    fn atom(&mut self) -> Result<Atom> {
        if matches!(self.tokens.next.kind, Kind::String | Kind::Pattern) {
            return self.literal().map(Atom::Literal);
        }
        let name = self.name("a name, a string or a pattern")?;
        let has_arguments = self.tokens.next.text == "{";
        let arguments = if has_arguments { self.list('}', Self::atom)? } else { Vec::new() };
        Ok(match self.parameters.get(&name.text) {
            Some(&(position, _)) => Atom::Parameter(position, name, arguments),
            None => Atom::Name(name, arguments),
        })
    }

    fn literal(&mut self) -> Result<Literal> {
        let token = self.tokens.next;
        let first = self.tokens.take()?;
        let piece = if token.kind == Kind::Pattern {
            literal::pattern(&first, self.settings)
        } else if self.tokens.eat("..")? {
            literal::range(&first, &self.tokens.expect(Kind::String, "a string after `..`")?)?
        } else {
            literal::string(&first)?
        };
        self.broken = self.broken.take().or_else(|| piece.fragment().err());
        Ok(Literal { piece, place: self.tokens.since(token.start) })
    }

    fn name(&mut self, wanted: &str) -> Result<Name> {
        if self.tokens.next.kind != Kind::Word {
            return Err(self.unexpected(wanted));
        }
        classify(self.tokens.take()?)
    }

    /// What stands between the bracket that comes next and its `closer`.
    fn enclosed<T>(&mut self, closer: char, inner: impl Fn(&mut Self) -> Result<T>) -> Result<T> {
        let opening = self.tokens.take()?;
        self.depth += 1;
        if self.depth > self.settings.limits.nesting() {
            return Err(too_deep("this group", &opening, self.settings.limits));
        }
        let inner = inner(self)?;
        self.depth -= 1;
        if self.tokens.next.text.starts_with(closer) {
            self.tokens.take()?;
            Ok(inner)
        } else if self.tokens.at_line_end() {
            Err(unclosed("bracket", &opening, closer).with_help(
                r"to go on in the next line, begin it with `|` or end this one with `\`",
            ))
        } else {
            Err(self.unexpected(&format!("`{closer}`")))
        }
    }

    fn list<T>(&mut self, closer: char, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.enclosed(closer, |parser| parser.separated(",", item))
    }

    fn separated<T>(&mut self, mark: &str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.tokens.eat(mark)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn rest_of_line<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while !self.tokens.at_line_end() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The next token is not what was `wanted`. It often tells which habit is at work.
    fn unexpected(&self, wanted: &str) -> GrammarError {
        let error = expected(wanted, &self.tokens.place());
        let help = match (self.tokens.next.kind, self.tokens.next.text) {
            (_, "'" | "‘" | "’" | "“" | "”" | "`") => {
                "strings go in straight double quotes"
            }
            (_, ":") => r#"each definition begins a line; the character itself is written `":"`"#,
            (_, ";") => r#"a definition ends with its line; the character itself is written `";"`"#,
            (_, ",") => r#"white space separates items; the character itself is written `","`"#,
            (_, "%empty") => "an empty alternative is written as nothing",
            (_, ")" | "]" | "}") => "it closes no bracket of its kind",
            (_, "{") => "repetition is written `x*`, `x+` or `x~2..5`",
            (_, "?" | "*" | "+" | "~") => "an operator follows one item or group, as in `(x+)?`",
            (_, "->" | "%prec") | (Kind::Weight, _) => {
                "it ends a whole alternative, once, outside any brackets"
            }
            (_, "|") => "alternatives follow a definition, as in `name: a | b`",
            (Kind::Mark | Kind::Number, _) => "text to match goes in double quotes",
            _ => return error,
        };
        error.with_help(help)
    }
}

pub(super) const CASES: &str = "rules are named in lower case, and terminals in upper case";

fn classify(place: Place) -> Result<Name> {
    let text = place.text();
    let is_terminal = text.contains(char::is_uppercase);
    if is_terminal && text.contains(char::is_lowercase) {
        return Err(fault(&place, format!("the name {} mixes cases", Code(text))).with_help(CASES));
    }
    Ok(Name { text: text.to_owned(), is_terminal, place })
}

fn repeat(body: Node, (min, max): (u32, Option<u32>)) -> Node {
    Node::Repeat { body: Box::new(body), min, max }
}
