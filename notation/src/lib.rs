//! The notations that grammars are written in.
//!
//! Each has a folder, with a reader from text to a [`Grammar`]. They share the cursor, the wording
//! of faults and the precedence directives. `write` goes the other way.
//!
//! Depend on the `spinney` crate, which re-exports the stable part of this one. What this crate
//! exports to Spinney's other crates is not promised, and may change in any release.

mod abnf;
mod antlr;
mod bnf;
mod budget;
mod class;
mod cursor;
mod directive;
mod ebnf;
mod fault;
mod files;
mod guess;
mod lark;
mod prose;
mod reader;
pub mod spelling;
mod write;

use std::fmt;
use std::path::Path;

use spinney_common::{Grammar, GrammarError};

pub use abnf::CORE_RULES;
pub use lark::{Importer, LarkOptions};
pub use lark::{quantifier, read_pattern};
pub use reader::GrammarReader;

/// A way to write a grammar down.
///
/// ```
/// use spinney::Notation;
///
/// let grammar = Notation::Cfg.read("S -> a S b | ε")?;
/// assert_eq!(grammar.name(grammar.start()), "S");
/// # Ok::<(), spinney::GrammarError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// Lark's grammar language, as in `sum: sum "+" NUMBER`.
    Lark,
    /// BNF over words, with or without weights, as in `NP -> Det N [0.6]`.
    Cfg,
    /// BNF over characters, as in `<digits> ::= <digit> <digits>`. It is written as
    /// [`Cfg`](Self::Cfg) is, and differs in its lexer.
    Bnf,
    /// The ABNF of RFC 5234 and RFC 7405, as in `port = 1*5DIGIT`.
    Abnf,
    /// EBNF in the dialects of ISO 14977, Wirth and the W3C, and BNF with brackets, as in
    /// `list = item, {",", item};`.
    Ebnf,
    /// ANTLR 4, as in `list : item (',' item)* EOF ;`. Its files end in `.g4`.
    Antlr,
}

impl Notation {
    /// Every notation.
    pub const ALL: &[Self] =
        &[Self::Lark, Self::Cfg, Self::Bnf, Self::Abnf, Self::Ebnf, Self::Antlr];

    /// Its name, which is also an extension of its files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lark => "lark",
            Self::Cfg => "cfg",
            Self::Bnf => "bnf",
            Self::Abnf => "abnf",
            Self::Ebnf => "ebnf",
            Self::Antlr => "antlr",
        }
    }

    /// The notation with this name, in either case. `pcfg` is another name for `cfg`, and `g4` for
    /// `antlr`.
    pub fn from_name(name: &str) -> Option<Self> {
        match &*name.to_ascii_lowercase() {
            "pcfg" => Some(Self::Cfg),
            "g4" => Some(Self::Antlr),
            name => Self::ALL.iter().copied().find(|notation| notation.name() == name),
        }
    }

    /// The notation that a file's extension names.
    ///
    /// ```
    /// # use spinney::Notation;
    /// assert_eq!(Notation::from_path("english.pcfg".as_ref()), Some(Notation::Cfg));
    /// assert_eq!(Notation::from_path("english.txt".as_ref()), None);
    /// ```
    pub fn from_path(path: &Path) -> Option<Self> {
        Self::from_name(path.extension()?.to_str()?)
    }

    /// The notation that the first rule of `text` is written in, or Lark if nothing looks like one.
    ///
    /// ```
    /// # use spinney::Notation;
    /// assert_eq!(Notation::guess("# sums\nE -> E + E | n"), Notation::Cfg);
    /// ```
    pub fn guess(text: &str) -> Self {
        guess::notation_of(text).unwrap_or(Self::Lark)
    }

    /// Reads a grammar within the default limits, and opens no file. [`GrammarReader`] has options.
    ///
    /// # Errors
    ///
    /// If the text is no grammar in this notation, or reaches a limit.
    pub fn read(self, text: &str) -> Result<Grammar, GrammarError> {
        GrammarReader::new(self).read(text)
    }

    /// Writes a grammar so that it reads back with the same sentences and the same trees.
    ///
    /// A name that the notation does not allow is changed, and kept distinct from the others.
    /// Imports and templates are written out.
    ///
    /// ```
    /// # use spinney::Notation;
    /// let grammar = Notation::Cfg.read("S -> aSb | c")?;
    /// assert_eq!(Notation::Cfg.write(&grammar)?, "S -> \"a\" S \"b\" | \"c\"\n");
    /// assert_eq!(Notation::Lark.write(&grammar)?, "%lexer words\n\n!s: \"a\" s \"b\" | \"c\"\n");
    /// # Ok::<(), spinney::GrammarError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the notation cannot say the grammar: BNF has no patterns, repetitions or shaping, and
    /// ABNF and EBNF have one lexer. Lark's can say nearly every grammar. None can say that a grammar is
    /// like another parser's, or that a rule is a token. ANTLR's is read, and not written.
    pub fn write(self, grammar: &Grammar) -> Result<String, GrammarError> {
        write::write(grammar, self)
    }
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The only one of `items`, or else `several` of them: a choice or a sequence of one needs no node.
fn one_or<T>(items: Vec<T>, several: fn(Vec<T>) -> T) -> T {
    <[T; 1]>::try_from(items).map_or_else(several, |[item]| item)
}
