//! Reading a grammar with options.

use std::path::PathBuf;

use spinney_common::{Grammar, GrammarError, Lexer, Limits, Source};

use super::{Notation, abnf, bnf, guess, lark};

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
    limits: Limits,
}

impl GrammarReader {
    /// A reader that has the default limits and opens no file.
    pub fn new(notation: Notation) -> Self {
        Self { notation, name: None, start: None, imports: None, limits: Limits::new() }
    }

    /// Sets what messages call the text, such as the path of its file.
    #[must_use]
    pub fn with_name(self, name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..self }
    }

    /// Starts at this rule in place of the grammar's own start rule.
    ///
    /// Unlike [`Grammar::with_start`], it follows the notation: in ABNF the name ignores case, and
    /// a prose value that this rule reaches is an error.
    #[must_use]
    pub fn with_start(self, rule: &str) -> Self {
        Self { start: Some(rule.to_owned()), ..self }
    }

    /// Lets `%import` read the `.lark` files in this folder and below it, and no others.
    #[must_use]
    pub fn with_imports(self, folder: impl Into<PathBuf>) -> Self {
        Self { imports: Some(folder.into()), ..self }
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
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let source = Source::new(self.name.as_deref(), text);
        let grammar = match self.notation {
            Notation::Lark => lark::read(&source, self.imports.as_deref(), &self.limits),
            Notation::Cfg => bnf::read(&source, Lexer::Words),
            Notation::Bnf => bnf::read(&source, Lexer::Scannerless),
            Notation::Abnf => abnf::read(&source, self.start.as_deref(), &self.limits),
        };
        let grammar = grammar.map_err(|error| self.diagnose(error, text))?;
        match &self.start {
            Some(rule) if self.notation != Notation::Abnf => grammar.with_start(rule),
            _ => Ok(grammar),
        }
    }

    /// When the whole text is of the wrong kind, advice on its first fault would mislead.
    fn diagnose(&self, error: GrammarError, text: &str) -> GrammarError {
        if text.contains('\0') {
            return error.with_help("this looks like a binary file, not a grammar");
        }
        let is_bnf = |notation| matches!(notation, Notation::Cfg | Notation::Bnf);
        match guess::notation_of(text) {
            Some(other) if other != self.notation && !(is_bnf(other) && is_bnf(self.notation)) => {
                error.with_help(format!(
                    "{}; to read this as it is, use the notation `{other}` or the extension `.{other}`",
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
            Notation::Abnf => r#"an ABNF rule is written `list = item "," list`"#,
        }
    }
}
