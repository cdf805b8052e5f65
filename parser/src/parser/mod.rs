//! The parser: a grammar, its lexer and an engine.

mod engine;
mod error;
mod expected;
mod read;
mod scanner;
mod stream;
mod token;
mod trivia;

use std::fmt;
use std::mem::take;
use std::sync::{Arc, OnceLock};

use spinney_common::engine::{CompiledGrammar, Engine as Prepared, Goal, Work};
use spinney_common::{Forest, Grammar, GrammarError, Lexer, Limits, Tree};
use spinney_earley::Earley;
use spinney_earley::prefixes::Prefixes;
use spinney_notation::Notation;

pub use engine::Engine;
pub use error::{ParseError, SyntaxError};
use read::Reading;
pub use scanner::Scanner;
pub use stream::{Mark, TokenStream};
pub use token::{Token, Tokens};
pub use trivia::Trivia;

use crate::explain::explain;
use crate::lex::{Keep, Lattice, Tokenizer};

/// Parses texts with one grammar.
///
/// Build it once and share it: it is `Send + Sync`, and clones are cheap. What it learns while
/// parsing sits in a bounded cache for each thread, so later inputs go faster.
///
/// ```
/// use spinney::{Engine, Parser};
///
/// let parser = Parser::from_lark(r#"start: start "+" start | "a""#)?.with_engine(Engine::Cyk);
/// let forest = parser.parse("a+a+a")?;
/// assert_eq!(forest.count().to_string(), "2");
/// for tree in forest.trees() {
///     println!("{tree}");
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Parser {
    compiled: CompiledGrammar,
    tokenizer: Arc<Tokenizer>,
    engine: Engine,
    prepared: Arc<dyn Prepared>,
    /// Under some lexers `prepared` reads pieces of tokens, so whole ones need another.
    for_own_tokens: OnceLock<(CompiledGrammar, Arc<dyn Prepared>)>,
    /// Under the dynamic lexer, the same parser with more tracks, once an input has needed it.
    wider: Arc<OnceLock<Parser>>,
    helpers: Arc<Helpers>,
    limits: Limits,
}

/// What only some uses of a parser need, whatever its engine.
#[derive(Debug, Default)]
struct Helpers {
    /// What keeps prefixes: of the lexer's tokens, and of whole ones where those differ.
    prefixes: [OnceLock<Earley>; 2],
    /// A lexer that makes whole tokens, where the parser's own does not.
    scanning: OnceLock<Result<(Tokenizer, CompiledGrammar), GrammarError>>,
}

impl Parser {
    /// A parser with the Earley engine and the default limits.
    ///
    /// # Errors
    ///
    /// If a pattern is not valid for the grammar's lexer, or the grammar exceeds a limit.
    pub fn new(grammar: &Grammar) -> Result<Self, GrammarError> {
        Self::within(grammar, Limits::new())
    }

    /// A parser whose `limits` hold both for compiling the grammar and for each parse.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn within(grammar: &Grammar, limits: Limits) -> Result<Self, GrammarError> {
        Self::build(grammar, Engine::default(), Lattice::USUAL_TRACKS, limits)
    }

    fn build(
        grammar: &Grammar,
        engine: Engine,
        tracks: usize,
        limits: Limits,
    ) -> Result<Self, GrammarError> {
        let (tokenizer, compiled) = Tokenizer::new(grammar, tracks, &limits)?;
        Ok(Self {
            tokenizer: Arc::new(tokenizer),
            prepared: engine.prepare(&compiled),
            for_own_tokens: OnceLock::new(),
            wider: Arc::default(),
            helpers: Arc::default(),
            compiled,
            engine,
            limits,
        })
    }

    /// A parser for a grammar in Lark's notation. It can import no file.
    ///
    /// # Errors
    ///
    /// If the grammar has a fault.
    pub fn from_lark(grammar: &str) -> Result<Self, GrammarError> {
        Self::new(&Notation::Lark.read(grammar)?)
    }

    /// A parser for a grammar as NLTK and textbooks write it: `S -> NP VP | 'yes'`.
    ///
    /// # Errors
    ///
    /// If the grammar has a fault.
    pub fn from_cfg(grammar: &str) -> Result<Self, GrammarError> {
        Self::new(&Notation::Cfg.read(grammar)?)
    }

    /// The same parser with another engine, whose cache is empty.
    #[must_use]
    pub fn with_engine(self, engine: Engine) -> Self {
        Self {
            engine,
            prepared: engine.prepare(&self.compiled),
            for_own_tokens: OnceLock::new(),
            wider: Arc::default(),
            ..self
        }
    }

    /// The same parser, sharing its caches, with other limits for each parse.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Its grammar.
    pub fn grammar(&self) -> &Grammar {
        self.compiled.grammar()
    }

    /// Its engine.
    pub fn engine(&self) -> Engine {
        self.engine
    }

    /// Its limits.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Every parse of `text`.
    ///
    /// # Errors
    ///
    /// If `text` is no sentence, or a limit is reached.
    pub fn parse<'t>(&self, text: &'t str) -> Result<Forest<'t>, ParseError> {
        self.read(text, Goal::Forest, self.keep_for_forest(text), |it| it.forest(text))
    }

    /// The one tree of `text`. Use this wherever a second tree would be a fault in the grammar.
    ///
    /// ```
    /// let parser = spinney::Parser::from_lark(r#"start: start "-" start | /[0-9]/"#)?;
    /// assert_eq!(parser.parse_tree("3-2")?.to_string(), r#"(start (start "3") (start "2"))"#);
    /// assert!(parser.parse_tree("3-2-1").unwrap_err().to_string().contains(r#"%left "-""#));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse), and [`ParseError::Ambiguous`] if `text` has several trees.
    pub fn parse_tree<'t>(&self, text: &'t str) -> Result<Tree<'t>, ParseError> {
        let forest = self.parse(text)?;
        if forest.is_ambiguous() { only_tree(&forest) } else { Ok(forest.into_first_tree()?) }
    }

    /// The [first tree](Forest::first_tree) of `text`. Where the grammar is ambiguous this is
    /// faster than asking the forest, as most other parses are never built.
    ///
    /// ```
    /// let parser = spinney::Parser::from_cfg("S -> A | B\nA -> 'x'\nB -> 'x'")?;
    /// assert_eq!(parser.first_tree("x")?.to_string(), r#"(S (A "x"))"#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse).
    pub fn first_tree<'t>(&self, text: &'t str) -> Result<Tree<'t>, ParseError> {
        let keep = self.keep_for_forest(text);
        Ok(self.read(text, Goal::FirstTree, keep, |it| it.forest(text))?.into_first_tree()?)
    }

    /// Like [`parse`](Self::parse), and also says what the parse cost.
    pub fn parse_counting<'t>(&self, text: &'t str) -> (Result<Forest<'t>, ParseError>, Work) {
        let finish = |it: &mut Reading<'_, '_>| (it.forest(text), it.feed.run.work());
        self.read(text, Goal::Forest, self.keep_for_forest(text), finish)
    }

    /// Checks that `text` is a sentence. It builds no forest, and is much cheaper than a parse.
    ///
    /// # Errors
    ///
    /// If it is not, or a limit is reached.
    pub fn recognize(&self, text: &str) -> Result<(), ParseError> {
        self.read(text, Goal::Verdict, Keep::Nothing, |it| it.error.take().map_or(Ok(()), Err))
    }

    /// The tokens of `text` as the engine takes them, and then the error if it is no sentence.
    /// Under the scannerless lexer each character is a token. Under the dynamic lexer, the text
    /// is cut wherever some match ends.
    pub fn tokens<'t>(&self, text: &'t str) -> Tokens<'_, 't> {
        self.read(text, Goal::Verdict, Keep::Everything, |Reading { parser, feed, error }| {
            let taken = take(&mut feed.spans).into_iter().zip(take(&mut feed.classes));
            Tokens { parser, text, taken, error: error.take() }
        })
    }

    /// Begins an input whose tokens the caller feeds one at a time.
    pub fn stream(&self) -> TokenStream<'_> {
        let (compiled, prepared) = self.over_whole_tokens();
        let prefixes = &self.helpers.prefixes[usize::from(!self.has_whole_tokens())];
        TokenStream::new(compiled, prepared.start(Goal::Forest, &self.limits), prefixes)
    }

    /// The grammar and the engine for tokens that each are a whole terminal.
    pub(crate) fn over_whole_tokens(&self) -> (&CompiledGrammar, &dyn Prepared) {
        if self.has_whole_tokens() {
            return (&self.compiled, &*self.prepared);
        }
        let (compiled, prepared) = self.for_own_tokens.get_or_init(|| {
            let limits = Limits::new().with_automaton(usize::MAX).with_nesting(usize::MAX);
            let compiled = CompiledGrammar::new(self.grammar(), &limits);
            let compiled = compiled.expect("these rules were compiled within tighter limits");
            (compiled.clone(), self.engine.prepare(&compiled))
        });
        (compiled, &**prepared)
    }

    fn has_whole_tokens(&self) -> bool {
        !matches!(self.grammar().lexer(), Lexer::Scannerless | Lexer::Dynamic)
    }

    /// An empty store of prefixes of its lexer's tokens.
    pub(crate) fn prefixes(&self) -> Prefixes<'_> {
        self.helpers.prefixes[0].get_or_init(|| Earley::new(&self.compiled)).prefixes(&self.limits)
    }

    /// The grammar as its engine sees it.
    pub(crate) fn compiled(&self) -> &CompiledGrammar {
        &self.compiled
    }

    pub(crate) fn tokenizer(&self) -> &Tokenizer {
        &self.tokenizer
    }
}

/// The one tree of a forest.
///
/// ```
/// let parser = spinney::Parser::from_cfg("S -> S S | 'a'")?;
/// assert!(spinney::ambiguity::only_tree(&parser.parse("a a")?).is_ok());
/// assert!(spinney::ambiguity::only_tree(&parser.parse("a a a")?).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// [`ParseError::Ambiguous`] if it has more, or [`ParseError::Limit`].
pub fn only_tree<'t>(forest: &Forest<'t>) -> Result<Tree<'t>, ParseError> {
    if forest.is_ambiguous() { Err(explain(forest)?.into()) } else { Ok(forest.first_tree()?) }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("grammar", self.grammar())
            .field("engine", &self.engine)
            .finish_non_exhaustive()
    }
}
