//! From the text of a `.g4` file to its [syntax](super::syntax), by recursive descent. It has no
//! tokenizer, as `[` opens a set in a lexer rule and arguments in a parser rule.

mod body;
mod scan;

use rustc_hash::FxHashMap;
use spinney_common::internal::antlr::Code;
use spinney_common::{Limits, Place, Source};

use super::characters;
use super::syntax::{File, Kind, Options, Rule, is_token_name};
use crate::cursor::Cursor;
use crate::fault::{Result, defined_twice, expected, fault};

struct Parser<'a> {
    /// It stands at the start of a word or a mark, never in white space.
    cursor: Cursor<'a>,
    /// The end of the last word or mark.
    end: usize,
    limits: &'a Limits,
    is_in_lexer_rule: bool,
    /// The code that has been passed over since the last rule.
    code: Vec<Code>,
}

pub(super) fn parse(source: &Source, limits: &Limits) -> Result<File> {
    let mut parser = Parser::new(source, limits)?;
    let mut file = parser.header()?;
    parser.prequel(&mut file)?;
    file.code = std::mem::take(&mut parser.code);
    let (mut mode, mut defined) = (None, FxHashMap::default());
    while !parser.cursor.rest().is_empty() {
        if parser.keyword("mode")? {
            let name = parser.name("the name of a mode")?;
            parser.expect(";")?;
            mode = Some(name).filter(|it| it.text() != "DEFAULT_MODE");
            file.modes.extend(mode.clone());
            continue;
        }
        let rule = Rule { mode: mode.clone(), ..parser.rule()? };
        if let Some(first) = defined.insert(rule.name.text().to_owned(), rule.name.clone()) {
            return Err(defined_twice("rule", first.text(), &first, &rule.name));
        }
        match (file.kind, rule.is_lexer_rule()) {
            (Kind::Lexer, false) => {
                Err(fault(&rule.name, "a lexer grammar can have no parser rule"))
            }
            (Kind::Parser, true) => {
                Err(fault(&rule.name, "a parser grammar can have no lexer rule"))
            }
            _ if rule.name.text() == "EOF" => Err(fault(&rule.name, "`EOF` cannot be defined")),
            _ => Ok(()),
        }?;
        file.rules.push(rule);
    }
    Ok(file)
}

/// Whether a text begins as a `.g4` file does.
pub(crate) fn has_header(text: &str) -> bool {
    let (source, limits) = (Source::new(None, text), Limits::new());
    Parser::new(&source, &limits).and_then(|mut it| it.header()).is_ok()
}

impl<'a> Parser<'a> {
    fn new(source: &'a Source, limits: &'a Limits) -> Result<Self> {
        let cursor = Cursor::new(source);
        let mut parser = Self { cursor, end: 0, limits, is_in_lexer_rule: false, code: Vec::new() };
        parser.skip_space().map(|()| parser)
    }

    /// `grammar Name;`
    fn header(&mut self) -> Result<File> {
        let kind = match () {
            () if self.keyword("lexer")? => Kind::Lexer,
            () if self.keyword("parser")? => Kind::Parser,
            () => Kind::Combined,
        };
        if !self.keyword("grammar")? {
            return Err(self
                .unexpected("`grammar`")
                .with_help("a file begins with `grammar Name;`"));
        }
        let name = self.name("the name of the grammar")?;
        self.expect(";")?;
        let (options, imports, tokens, channels, modes, rules, code, implicit) = Default::default();
        Ok(File { kind, name, options, imports, tokens, channels, modes, rules, code, implicit })
    }

    /// All that comes before the first rule.
    fn prequel(&mut self, file: &mut File) -> Result<()> {
        loop {
            if self.block("options")? {
                self.options(&mut file.options)?;
            } else if self.block("tokens")? {
                file.tokens.extend(self.names("}")?);
            } else if self.block("channels")? {
                file.channels.extend(self.names("}")?);
            } else if self.keyword("import")? {
                file.imports.extend(self.names(";")?);
            } else if !self.named_action()? {
                return Ok(());
            }
        }
    }

    /// Names between commas, up to `closer`. Of `label = Name`, the label is dropped.
    fn names(&mut self, closer: &str) -> Result<Vec<Place>> {
        let mut names = Vec::new();
        while !self.eat(closer)? {
            let name = self.name("a name")?;
            names.push(if self.eat("=")? { self.name("a name")? } else { name });
            if !self.eat(",")? {
                self.expect(closer)?;
                break;
            }
        }
        Ok(names)
    }

    /// What follows `options {`.
    fn options(&mut self, options: &mut Options) -> Result<()> {
        while !self.eat("}")? {
            let name = self.name("an option")?;
            self.expect("=")?;
            let value = self.value()?;
            self.expect(";")?;
            match name.text() {
                "tokenVocab" => options.token_vocab = Some(value),
                "caseInsensitive" => {
                    let is_set = value.text().parse();
                    let is_set = is_set.map_err(|_| expected("`true` or `false`", &value))?;
                    options.is_case_insensitive = Some(is_set);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The value of an option: a string, code, a number or a name with dots.
    fn value(&mut self) -> Result<Place> {
        let start = self.cursor.offset();
        match self.cursor.peek() {
            Some('\'') => _ = self.take(characters::literal)?,
            Some('{') => self.take(scan::skip_code)?,
            _ => {
                self.name("a value")?;
                while self.eat(".")? {
                    self.name("a name")?;
                }
            }
        }
        Ok(self.since(start))
    }

    /// `@name {...}` or `@scope::name {...}`, if that comes next.
    fn named_action(&mut self) -> Result<bool> {
        if !self.eat("@")? {
            return Ok(false);
        }
        self.name("the name of an action")?;
        if self.eat("::")? {
            self.name("the name of an action")?;
        }
        self.code('{').map(|()| true)
    }

    fn rule(&mut self) -> Result<Rule> {
        let is_fragment = self.keyword("fragment")?;
        let name = self.name("a rule")?;
        self.is_in_lexer_rule = is_token_name(name.text());
        let options = self.rule_prequel()?;
        self.expect(":")?;
        let (branches, commands) = self.branches()?;
        if !self.eat(";")? {
            let error = self.unexpected("`;`");
            let is_next_rule = self.cursor.rest().starts_with(':');
            return Err(if is_next_rule {
                error.with_help("end the rule before this one with `;`")
            } else {
                error
            });
        }
        while self.keyword("catch")? {
            self.code('[')?;
            self.code('{')?;
        }
        if self.keyword("finally")? {
            self.code('{')?;
        }
        let code = std::mem::take(&mut self.code);
        Ok(Rule { name, is_fragment, mode: None, options, branches, commands, code })
    }

    /// All that stands between a rule's name and its colon.
    fn rule_prequel(&mut self) -> Result<Option<Options>> {
        let mut options = None;
        loop {
            if self.block("options")? {
                self.options(options.get_or_insert_default())?;
            } else if self.is_in_lexer_rule {
                return Ok(options);
            } else if self.at("[") || self.keyword("returns")? || self.keyword("locals")? {
                self.code('[')?;
            } else if self.keyword("throws")? || self.eat(",")? {
                self.value()?;
            } else if !self.named_action()? {
                return Ok(options);
            }
        }
    }
}
