//! ABNF, as RFC 5234 and RFC 7405 define it.
//!
//! No body has an `=`, so a rule begins wherever a name and `=` do. That frees the reader from
//! indentation, which seldom survives a paste.

mod core_rules;
mod rules;
mod token;
mod value;

use spinney_common::grammar::{Alternative, Expr, Pattern, RuleId};
use spinney_common::{Grammar, GrammarError, Limits, Place, Source};

use super::fault::{Code, Result, check_bounds, count, expected, fault, too_deep, unclosed};
use super::{one_or, prose};
pub use core_rules::CORE_RULES;
use rules::Rules;
use token::{Kind, Token};

/// Reads a grammar whose start rule is `start`, or else its first.
pub(super) fn read(source: &Source, start: Option<&str>, limits: &Limits) -> Result<Grammar> {
    let tokens = token::scan(source)?;
    let mut definitions = split(&tokens)?;
    definitions.retain(|definition| !definition.cites_core_rule());

    let mut rules = Rules::default();
    for definition in definitions.iter().filter(|definition| !definition.is_incremental) {
        rules.define(&definition.name.place)?;
    }
    for definition in &definitions {
        let name = &definition.name.place;
        let id = rules.resolve(name).map_err(|error| match error.help() {
            Some(_) => error,
            None => error.with_help("`=/` adds to a rule that `=` defines"),
        })?;
        add_core_rules(&mut rules, limits)?;
        definition.add_to(id, &mut rules, limits).map_err(|error| {
            // At the first name that is not defined, all of them are reported.
            let tokens = definitions.iter().flat_map(|definition| definition.body);
            let all =
                rules.check_uses(tokens.filter(|it| it.kind == Kind::Name).map(|it| &it.place));
            all.err().filter(|all| all.place() == error.place()).unwrap_or(error)
        })?;
    }
    if let Some(start) = start {
        rules.start_at(start)?;
    }
    add_core_rules(&mut rules, limits)?;
    rules.finish()
}

/// The pattern of `text`, if it is just one string or number.
pub(super) fn pattern_of(text: &str) -> Option<Pattern> {
    match &token::scan(&Source::new(None, text)).ok()?[..] {
        [only, _] if only.place.text() != text => None,
        [Token { kind: Kind::String, .. }, _] => value::string(text),
        [Token { kind: Kind::Number, place, .. }, _] => value::number(place).ok(),
        _ => None,
    }
}

fn add_core_rules(rules: &mut Rules, limits: &Limits) -> Result<()> {
    while let Some((id, source)) = rules.pending.pop() {
        split(&token::scan(&source)?)?.iter().try_for_each(|it| it.add_to(id, rules, limits))?;
    }
    Ok(())
}

/// A name, `=` or `=/`, and a body.
struct Definition<'a> {
    name: &'a Token,
    is_incremental: bool,
    body: &'a [Token],
    /// Where the body ends.
    end: Place,
}

fn split(tokens: &[Token]) -> Result<Vec<Definition<'_>>> {
    let is_head = |tokens: &[Token]| {
        matches!(tokens, [name, equals, ..]
            if name.kind == Kind::Name && name.indent.is_some() && equals.kind == Kind::Equals)
    };
    let mut definitions = Vec::new();
    let mut rest = tokens;
    while let [name, equals, after @ ..] = rest {
        if !is_head(rest) {
            return Err(no_head(name, equals));
        }
        // A name that is not indented begins a rule, unless the line before calls for more.
        let ends_body = |at: usize| {
            let is_awaited = matches!(rest[at + 1].place.text(), "=" | "=/" | "/" | "(" | "[");
            let is_outdented = after[at].indent.is_some() && after[at].indent <= name.indent;
            is_head(&after[at..]) || after[at].kind == Kind::Name && is_outdented && !is_awaited
        };
        let length = (0..after.len()).find(|&at| ends_body(at)).unwrap_or(after.len() - 1);
        let last = &rest[length + 1].place;
        let end = last.source().place(last.span().end..last.span().end);
        let is_incremental = equals.place.text() == "=/";
        definitions.push(Definition { name, is_incremental, body: &after[..length], end });
        rest = &after[length..];
    }
    Ok(definitions)
}

fn no_head(first: &Token, second: &Token) -> GrammarError {
    if first.kind != Kind::Name {
        return expected("the name of a rule", &first.place)
            .with_help("a rule is written `name = ...`, and a comment begins with `;`");
    }
    expected(&format!("`=` after {}", Code(first.place.text())), &second.place)
        .with_help("a rule is written `name = ...`, and a line that continues one is indented")
}

impl Definition<'_> {
    /// Whether it is of the form `DIGIT = <defined in RFC 5234>`.
    fn cites_core_rule(&self) -> bool {
        matches!(self.body, [only] if only.kind == Kind::Prose)
            && !self.is_incremental
            && core_rules::find(self.name.place.text()).is_some()
    }

    fn add_to(&self, rule: RuleId, rules: &mut Rules, limits: &Limits) -> Result<()> {
        let mut body = Body { rest: self.body, end: &self.end, rules, limits };
        loop {
            let (start, before) = (body.place().span().start, body.rest);
            let expr = body.concatenation(0)?;
            let end = before[before.len() - body.rest.len() - 1].place.span().end;
            let place = self.end.source().place(start..end);
            body.rules.builder.alternative(rule, Alternative::new(expr).with_place(place));
            if !body.eat("/") {
                return if body.rest.is_empty() {
                    Ok(())
                } else {
                    Err(body.unexpected("the next rule"))
                };
            }
        }
    }
}

/// A recursive-descent parser of one definition's body.
struct Body<'a> {
    rest: &'a [Token],
    end: &'a Place,
    rules: &'a mut Rules,
    limits: &'a Limits,
}

impl<'a> Body<'a> {
    fn concatenation(&mut self, depth: usize) -> Result<Expr> {
        let mut items = vec![self.repetition(depth)?];
        while !matches!(self.place().text(), "" | "/" | ")" | "]") {
            self.refuse_postfix_star()?;
            items.push(self.repetition(depth)?);
        }
        Ok(one_or(items, Expr::Sequence))
    }

    /// After an element: `ALPHA* DIGIT` would repeat `DIGIT`, which is not what it looks like.
    fn refuse_postfix_star(&self) -> Result<()> {
        let (place, text) = (self.place(), self.place().source().text());
        let is_apart = |c: char| c.is_whitespace();
        if matches!(self.rest, [Token { kind: Kind::Repeat, .. }, ..])
            && place.text().contains('*')
            && !text[..place.span().start].ends_with(is_apart)
            && text[place.span().end..].starts_with(|c| is_apart(c) || ")]/".contains(c))
        {
            return Err(fault(place, "this repetition comes after its item")
                .with_help("in ABNF the count comes first, as in `*item` or `1*item`"));
        }
        Ok(())
    }

    fn repetition(&mut self, depth: usize) -> Result<Expr> {
        let [Token { kind: Kind::Repeat, place, .. }, rest @ ..] = self.rest else {
            return self.element(depth);
        };
        self.rest = rest;
        let (min, max) = place.text().split_once('*').unwrap_or((place.text(), place.text()));
        let bound = |digits: &str| (!digits.is_empty()).then(|| count(digits, place)).transpose();
        let (min, max) = (bound(min)?.unwrap_or(0), bound(max)?);
        check_bounds(min, max, place)?;
        match self.rest {
            // RFC 3986 writes the empty string as `0<pchar>`.
            [Token { kind: Kind::Prose, .. }, rest @ ..] if max == Some(0) => {
                self.rest = rest;
                Ok(Expr::empty())
            }
            [] => Err(fault(place, "this repetition has nothing to repeat")
                .with_help("the count comes first, as in `*item` or `1*item`")),
            _ => Ok(self.element(depth)?.repeat(min, max)),
        }
    }

    fn element(&mut self, depth: usize) -> Result<Expr> {
        let place = self.place();
        let kind = self.rest.first().map_or(Kind::End, |token| token.kind);
        let expr = match (kind, place.text()) {
            (Kind::Name, _) => self.rules.resolve(place)?.into(),
            (Kind::Number, _) => self.rules.terminal(value::number(place)?, place).into(),
            (Kind::String, text) => match value::string(text) {
                Some(pattern) => self.rules.terminal(pattern, place).into(),
                None => Expr::empty(),
            },
            (Kind::Prose, _) => prose::terminal(&mut self.rules.builder, place).into(),
            (_, "(") => return self.group(')', depth + 1),
            (_, "[") => return Ok(self.group(']', depth + 1)?.repeat(0, Some(1))),
            _ => return Err(self.unexpected("a name, a string, a value or a group")),
        };
        self.rest = &self.rest[1..];
        Ok(expr)
    }

    fn group(&mut self, closer: char, depth: usize) -> Result<Expr> {
        let opening = self.place();
        if depth > self.limits.nesting() {
            return Err(too_deep("this group", opening, self.limits));
        }
        self.rest = &self.rest[1..];
        let mut alternatives = vec![self.concatenation(depth)?];
        while self.eat("/") {
            alternatives.push(self.concatenation(depth)?);
        }
        if self.eat(closer.encode_utf8(&mut [0; 4])) {
            Ok(one_or(alternatives, Expr::Choice))
        } else if self.rest.is_empty() {
            Err(unclosed("bracket", opening, closer))
        } else {
            Err(self.unexpected(&format!("`{closer}`")))
        }
    }

    /// The place of the next token, which is empty at the end of the body.
    fn place(&self) -> &'a Place {
        self.rest.first().map_or(self.end, |token| &token.place)
    }

    fn eat(&mut self, mark: &str) -> bool {
        let is_next = self.place().text() == mark;
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    /// The next token is not what was `wanted`. It often tells which habit is at work.
    fn unexpected(&self, wanted: &str) -> GrammarError {
        let error = expected(wanted, self.place());
        let help = match self.place().text() {
            "|" => "alternatives are separated by `/`",
            "#" => {
                r#"HTTP's `#item` is no part of ABNF: write `[item *("," item)]`, with the space that it allows"#
            }
            "+" | "?" | "{" => "repetition comes first, as in `1*item`, and an option is `[item]`",
            "'" | "‘" | "’" | "“" | "”" => "strings go in straight double quotes",
            "=" | "=/" => "each rule begins a line",
            "" | "/" => r#"the empty string is written `""`"#,
            _ => return error,
        };
        error.with_help(help)
    }
}
