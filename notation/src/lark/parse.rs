//! From the tokens of a Lark file to its syntax, by recursive descent.

use rustc_hash::FxHashMap;
use spinney_common::{GrammarError, Limits, Place, Source};

use super::literal;
use super::syntax::{
    Atom, Branch, Definition, File, Import, Level, Literal, Mode, Module, Name, Node,
};
use super::token::{Kind, Tokens};
use crate::directive;
use crate::fault::{
    Code, Result, check_bounds, count, defined_twice, expected, fault, too_deep, unclosed,
};
use crate::one_or;

/// The directives that only this notation has.
pub(crate) const DIRECTIVES: [&str; 5] = ["%import", "%ignore", "%declare", "%override", "%extend"];

/// Parses a file that lies `depth` imports deep.
pub(super) fn parse(source: &Source, depth: usize, limits: &Limits) -> Result<File> {
    let tokens = Tokens::new(source)?;
    let mut parser = Parser { tokens, parameters: FxHashMap::default(), depth, limits };
    let mut file = File::default();
    while parser.tokens.next.kind != Kind::End {
        match parser.tokens.next.kind {
            Kind::Newline => {}
            Kind::Directive => parser.directive(&mut file)?,
            _ => file.definitions.push((Mode::Define, parser.definition()?)),
        }
        if !parser.tokens.at_line_end() {
            return Err(parser.unexpected("the end of the line"));
        }
        parser.tokens.take()?;
    }
    Ok(file)
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    /// The position and place of each parameter of the template that is being read.
    parameters: FxHashMap<String, (usize, Place)>,
    depth: usize,
    limits: &'a Limits,
}

impl Parser<'_> {
    fn directive(&mut self, file: &mut File) -> Result<()> {
        let place = self.tokens.take()?;
        match place.text() {
            "%import" => file.imports.push(self.import()?),
            "%override" => file.definitions.push((Mode::Override, self.definition()?)),
            "%extend" => file.definitions.push((Mode::Extend, self.definition()?)),
            "%declare" => {
                let names = self.rest_of_line(|parser| parser.name("a name to declare"))?;
                let declared = names.into_iter().map(|name| (Mode::Define, Definition::new(name)));
                file.definitions.extend(declared);
            }
            "%ignore" if self.tokens.at_line_end() => {
                return Err(self.unexpected("a terminal, a string or a pattern to ignore"));
            }
            "%ignore" => {
                let start = self.tokens.next.start;
                let body = self.choice()?;
                let place = self.tokens.since(start);
                let name = Name { text: place.text().to_owned(), is_terminal: true, place };
                file.directives.ignored.push((name, body));
            }
            "%lexer" => {
                let lexer = directive::lexer(&self.tokens.take()?)?;
                directive::set_once(&mut file.directives.lexer, lexer, &place)?;
            }
            "%start" => {
                return Err(directive::unknown(&place, &DIRECTIVES)
                    .with_help("the start rule is the one named `start`, or else the first"));
            }
            other => {
                let associativity = directive::associativity(other)
                    .ok_or_else(|| directive::unknown(&place, &DIRECTIVES))?;
                let operators = self.rest_of_line(Self::operand)?;
                file.directives.levels.push(Level { associativity, operators, is_imported: false });
            }
        }
        Ok(())
    }

    /// `a.b.NAME`, `a.b.NAME -> OTHER` or `a.b (NAME, name)`, with or without a dot before it.
    fn import(&mut self) -> Result<Import> {
        const EXAMPLE: &str = "write `%import common.WS` or `%import common (INT, WS)`";
        let start = self.tokens.next.start;
        let is_relative = self.tokens.eat(".")?;
        let mut path = self
            .separated(".", |parser| parser.tokens.expect(Kind::Word, "a name"))
            .map_err(|error| error.with_help(EXAMPLE))?;
        let place = self.tokens.since(start);
        let names = if self.tokens.next.text == "(" {
            let names = self.list(')', |parser| parser.name("a name to import"))?;
            names.into_iter().map(|name| (name.clone(), name)).collect()
        } else if let Some(last) = path.pop().filter(|_| !path.is_empty()) {
            let name = classify(last)?;
            let alias =
                if self.tokens.eat("->")? { self.name("a new name")? } else { name.clone() };
            if alias.is_terminal != name.is_terminal {
                let message =
                    format!("the {} {} needs a name of its kind", name.kind(), Code(&name.text));
                return Err(fault(&alias.place, message).with_help(CASES));
            }
            vec![(name, alias)]
        } else {
            return Err(self.unexpected("the names to import").with_help(EXAMPLE));
        };
        let path = path.iter().map(|step| step.text().to_owned()).collect();
        Ok(Import { module: Module { path, is_relative, place }, names })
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
        number.text().parse().map_err(|_| expected("a priority that fits in 32 bits", &number))
    }

    fn branch(&mut self) -> Result<Branch> {
        let start = self.tokens.next.start;
        let body = self.sequence()?;
        let (mut alias, mut prec) = (None, None);
        loop {
            if alias.is_none() && self.tokens.eat("->")? {
                alias = Some(self.name("an alias after `->`")?);
            } else if prec.is_none() && self.tokens.eat("%prec")? {
                prec = Some(self.operand()?);
            } else {
                return Ok(Branch { body, alias, prec, place: self.tokens.since(start) });
            }
        }
    }

    fn operand(&mut self) -> Result<Atom> {
        match self.tokens.next.kind {
            Kind::String | Kind::Pattern => self.literal().map(Atom::Literal),
            _ => self
                .name("an operator in quotes, or a name")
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
                (_, "[") => repeat(self.enclosed(']', Self::choice)?, (0, Some(1))),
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
        let fragment = if token.kind == Kind::Pattern {
            literal::pattern(&first, self.limits)?
        } else if self.tokens.eat("..")? {
            literal::range(&first, &self.tokens.expect(Kind::String, "a string after `..`")?)?
        } else {
            literal::string(&first)?
        };
        Ok(Literal { fragment, place: self.tokens.since(token.start) })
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
        if self.depth > self.limits.nesting() {
            return Err(too_deep("this group", &opening, self.limits));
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
            (_, "->" | "%prec") => "it ends a whole alternative, once, outside any brackets",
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
