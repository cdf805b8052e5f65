//! Reading a grammar with options.

use std::path::PathBuf;

use spinney_common::grammar::Like;
use spinney_common::{Grammar, GrammarError, Lexer, Limits, Source};

use super::{LarkOptions, Notation, abnf, antlr, bnf, ebnf, guess, lark};

/// Reads grammars in one notation.
///
/// ```
/// use spinney::{GrammarReader, Notation};
///
/// let reader = GrammarReader::new(Notation::Lark).with_name("list.lark");
/// let error = reader.read("list: iten+\nitem: \"x\"").unwrap_err();
/// assert_eq!(
///     error.to_string(),
///     "list.lark:1:7: the rule `iten` is not defined (did you mean `item`?)"
/// );
/// ```
#[derive(Clone, Debug)]
pub struct GrammarReader {
    notation: Notation,
    name: Option<String>,
    start: Option<String>,
    imports: Option<PathBuf>,
    like: Option<Like>,
    has_placeholders: bool,
    has_true_predicates: bool,
    tokens: Vec<String>,
    ignored: Option<String>,
    limits: Limits,
}

impl GrammarReader {
    /// A reader that has the default limits and opens no file.
    pub fn new(notation: Notation) -> Self {
        Self {
            notation,
            name: None,
            start: None,
            imports: None,
            like: None,
            has_placeholders: true,
            has_true_predicates: false,
            tokens: Vec::new(),
            ignored: None,
            limits: Limits::new(),
        }
    }

    /// Sets what messages call the text, such as the path of its file.
    #[must_use]
    pub fn with_name(self, name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..self }
    }

    /// Starts at this rule in place of the grammar's own start rule.
    ///
    /// Unlike [`Grammar::with_start`], it follows the notation: in ABNF the name ignores case, and
    /// in ABNF and EBNF prose that this rule reaches is an error.
    #[must_use]
    pub fn with_start(self, rule: &str) -> Self {
        Self { start: Some(rule.to_owned()), ..self }
    }

    /// Lets a grammar import the files in this folder and below it, and no others: `.lark` files
    /// with `%import`, and `.g4` files with `import` and `tokenVocab`.
    #[must_use]
    pub fn with_imports(self, folder: impl Into<PathBuf>) -> Self {
        Self { imports: Some(folder.into()), ..self }
    }

    /// Reads Lark's notation as this parser of Lark's would: with its lexer, its choice among trees,
    /// and a [placeholder](spinney_common::tree::Node::is_placeholder) for a missing `[item]`.
    ///
    /// ```
    /// use spinney::{GrammarReader, Like, Notation, Parser};
    ///
    /// let reader = GrammarReader::new(Notation::Lark).with_like(Like::LarkLalr);
    /// let parser = Parser::new(&reader.read(r#"start: /a|ab/ /b/ [/c/]"#)?)?;
    /// assert_eq!(parser.parse_tree("ab")?.to_string(), r#"(start "a" "b" None)"#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_like(self, like: Like) -> Self {
        Self { like: Some(like), ..self }
    }

    /// Leaves no placeholders when it reads [like](Self::with_like) Lark, as Lark does with
    /// `maybe_placeholders=False`.
    #[must_use]
    pub fn without_placeholders(self) -> Self {
        Self { has_placeholders: false, ..self }
    }

    /// Takes each of ANTLR's semantic predicates as true, where it would refuse the grammar. The
    /// grammar may then have more sentences and more trees than it has in ANTLR.
    #[must_use]
    pub fn with_true_predicates(self) -> Self {
        Self { has_true_predicates: true, ..self }
    }

    /// Makes a token of this rule too: a leaf takes the place of each of its nodes, and nothing is
    /// ignored inside it. This needs the scannerless lexer.
    ///
    /// ```
    /// use spinney::{GrammarReader, Notation, Parser};
    ///
    /// let reader = GrammarReader::new(Notation::Abnf).with_token("number").with_ignored(" +");
    /// let parser = Parser::new(&reader.read("sum = number \"+\" number\nnumber = 1*DIGIT")?)?;
    /// assert_eq!(parser.parse_tree("12 + 3")?.to_string(), r#"(sum "12" "+" "3")"#);
    /// assert!(parser.recognize("1 2 + 3").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_token(mut self, rule: &str) -> Self {
        self.tokens.push(rule.to_owned());
        self
    }

    /// Lets the text of this pattern, in Python's syntax, stand between tokens, in place of what the
    /// grammar ignores. The empty pattern ignores nothing.
    #[must_use]
    pub fn with_ignored(self, pattern: &str) -> Self {
        Self { ignored: Some(pattern.to_owned()), ..self }
    }

    /// Sets the limits. [`Limits::nesting`] bounds the depth of groups, templates and imports, and
    /// [`Limits::automaton`] how far templates, imports and terminals may outgrow their text.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Reads a grammar. Its lines may end in CRLF, and it may begin with a byte-order mark.
    ///
    /// # Errors
    ///
    /// If the text is no grammar in this notation, an import fails, or a limit is reached.
    pub fn read(&self, text: &str) -> Result<Grammar, GrammarError> {
        self.read_with(text, &LarkOptions::default())
    }

    /// The same, with further options for Lark's notation.
    #[doc(hidden)]
    pub fn read_with(
        &self,
        text: &str,
        options: &LarkOptions<'_>,
    ) -> Result<Grammar, GrammarError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let source = Source::new(self.name.as_deref(), text);
        let Self { like, has_placeholders, has_true_predicates, ref limits, .. } = *self;
        self.check_options()?;
        let folder = self.imports.as_deref();
        let grammar = match self.notation {
            Notation::Antlr => {
                antlr::read(&source, antlr::Settings { folder, limits, has_true_predicates })
            }
            Notation::Lark => lark::read(
                &source,
                lark::Settings { folder, limits, like, has_placeholders, options },
            ),
            Notation::Ebnf => ebnf::read(&source, self.start.as_deref(), limits),
            Notation::Cfg => bnf::read(&source, Lexer::Words),
            Notation::Bnf => bnf::read(&source, Lexer::Scannerless),
            Notation::Abnf => abnf::read(&source, self.start.as_deref(), &self.limits),
        };
        let mut grammar = grammar.map_err(|error| self.diagnose(error, text))?;
        if let Some(rule) = self.start.as_ref().filter(|_| self.notation != Notation::Abnf) {
            grammar = grammar.with_start(rule)?;
        }
        grammar = self.tokens.iter().try_fold(grammar, |it, rule| self.make_token(it, rule))?;
        let Some(ignored) = &self.ignored else { return Ok(grammar) };
        let place = Source::new(Some("<ignored>"), ignored).place(0..ignored.len());
        let pattern =
            (!ignored.is_empty()).then(|| lark::pattern_at(&place, limits)).transpose()?;
        Ok(grammar.ignoring_only(Some(&*format!("/{ignored}/")).zip(pattern)))
    }

    /// Refuses the options that do not go with the notation.
    fn check_options(&self) -> Result<(), GrammarError> {
        let (notation, is_antlr) = (self.notation, self.notation == Notation::Antlr);
        let message = match self.like {
            Some(Like::Antlr) if !is_antlr => {
                format!("only ANTLR's notation can be read like `antlr`, not `{notation}`")
            }
            Some(like @ (Like::Lark | Like::LarkLalr)) if notation != Notation::Lark => {
                format!("only Lark's notation can be read like `{like}`, not `{notation}`")
            }
            _ if is_antlr && self.ignored.is_some() => {
                "in ANTLR's notation, only a lexer rule with `-> skip` can ignore text".to_owned()
            }
            _ => return Ok(()),
        };
        Err(GrammarError::new(message))
    }

    fn make_token(&self, grammar: Grammar, name: &str) -> Result<Grammar, GrammarError> {
        let is_meant =
            |rule: &str| self.notation == Notation::Abnf && rule.eq_ignore_ascii_case(name);
        let in_any_case = || Some(grammar.rules().find(|(_, rule)| is_meant(rule.name()))?.0);
        match grammar.find_rule(name).or_else(in_any_case) {
            Some(rule) => Ok(grammar.with_token_rule(rule)),
            None => {
                Err(GrammarError::new(format!("the grammar has no rule `{name}` to be a token"))
                    .with_suggestion(name, grammar.rules().map(|(_, rule)| rule.name())))
            }
        }
    }

    /// When the whole text is of the wrong kind, advice on its first fault would mislead.
    fn diagnose(&self, error: GrammarError, text: &str) -> GrammarError {
        if text.contains('\0') {
            return error.with_help("this looks like a binary file, not a grammar");
        }
        let is_bnf = |notation| matches!(notation, Notation::Cfg | Notation::Bnf);
        match guess::notation_of(text) {
            // EBNF's rules begin as those of BNF and of ABNF do.
            Some(other) if self.notation == Notation::Ebnf && other != Notation::Lark => error,
            // A first look misses a head with several words, but the reader has come past it.
            None if self.notation == Notation::Ebnf && ebnf::has_rules(text) => error,
            // Without its first line, an ANTLR grammar looks like one of Lark's.
            _ if self.notation == Notation::Antlr && error.help().is_some() => error,
            Some(other) if other != self.notation && !(is_bnf(other) && is_bnf(self.notation)) => {
                let extension = if other == Notation::Antlr { "g4" } else { other.name() };
                error.with_help(format!(
                    "{}; to read this as it is, use the notation `{other}` or the extension `.{extension}`",
                    self.example()
                ))
            }
            None if error.place().is_none() => error.with_help(self.example()),
            None => {
                error.with_help(format!("this does not look like a grammar: {}", self.example()))
            }
            Some(_) => error,
        }
    }

    fn example(&self) -> &'static str {
        match self.notation {
            Notation::Lark => r#"a Lark rule is written `list: item "," list`"#,
            Notation::Cfg | Notation::Bnf => r#"a BNF rule is written `list -> item "," list`"#,
            Notation::Ebnf => {
                r#"an EBNF rule is written `list = item, {",", item};` or `list ::= item+`"#
            }
            Notation::Antlr => "an ANTLR rule is written `list : item ',' list ;`",
            Notation::Abnf => r#"an ABNF rule is written `list = item "," list`"#,
        }
    }
}
