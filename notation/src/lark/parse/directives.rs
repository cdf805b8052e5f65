//! The lines of a Lark file that begin with `%`.

use spinney_common::Place;

use super::{CASES, Parser, classify};
use crate::directive;
use crate::fault::{Code, Result, fault};
use crate::lark::syntax::{
    Atom, Definition, Effect, File, Import, Indent, Level, ModeLine, Module, Name,
};
use crate::lark::token::Kind;

/// The directives that only this notation has.
pub(crate) const DIRECTIVES: [&str; 11] = [
    "%import",
    "%ignore",
    "%declare",
    "%override",
    "%extend",
    "%indent",
    "%mode",
    "%push",
    "%switch",
    "%pop",
    "%whole_words",
];

impl Parser<'_> {
    pub(super) fn directive(&mut self, file: &mut File) -> Result<()> {
        let place = self.tokens.take()?;
        match place.text() {
            "%import" => file.imports.push(self.import()?),
            "%override" => file.definitions.push((Effect::Override, self.definition()?)),
            "%extend" => file.definitions.push((Effect::Extend, self.definition()?)),
            "%declare" => {
                let names = self.rest_of_line(|parser| parser.name("a name to declare"))?;
                let declared =
                    names.into_iter().map(|name| (Effect::Define, Definition::new(name)));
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
            "%indent" => {
                let indent = self.indent()?;
                directive::set_once(&mut file.directives.indent, indent, &place)?;
            }
            "%mode" | "%push" | "%switch" | "%pop" => {
                let has_mode = place.text() != "%pop";
                let mode = has_mode.then(|| self.mode()).transpose()?;
                let terminals = self.rest_of_line(Self::operand)?;
                file.directives.modes.push(ModeLine { directive: place, mode, terminals });
            }
            "%whole_words" => file.directives.has_whole_words = true,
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

    /// Three terminals, and perhaps some pairs of brackets in parentheses.
    fn indent(&mut self) -> Result<Indent> {
        const EXAMPLE: &str = r#"write `%indent _NEWLINE _INDENT _DEDENT`, and then perhaps pairs of brackets, as in `("<" ">")`"#;
        let mut operand = || self.operand().map_err(|error| error.with_help(EXAMPLE));
        let terminals = [operand()?, operand()?, operand()?];
        let brackets = (self.tokens.next.text == "(").then(|| self.enclosed(')', Self::pairs));
        Ok(Indent { terminals, brackets: brackets.transpose()? })
    }

    fn pairs(&mut self) -> Result<Vec<Atom>> {
        let mut brackets = Vec::new();
        while self.tokens.next.text != ")" && !self.tokens.at_line_end() {
            brackets.push(self.operand()?);
            brackets.push(self.operand().map_err(|it| it.with_help("brackets come in pairs"))?);
        }
        Ok(brackets)
    }

    fn mode(&mut self) -> Result<Place> {
        if self.tokens.next.kind != Kind::Word || self.tokens.next.text.contains(char::is_uppercase)
        {
            return Err(self.unexpected("the name of a mode").with_help(
                "the mode comes first and is in lower case, as in `%push string QUOTE`",
            ));
        }
        self.tokens.take()
    }
}
