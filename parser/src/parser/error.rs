//! Why an input was not parsed.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use spinney_common::engine::CompiledGrammar;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::text::{Excerpt, Visible, closest};
use spinney_common::{Grammar, Lexer, LimitError, Position};

use crate::Repair;
use crate::lex::Misindented;

/// An input was not parsed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseError {
    /// It is no sentence of the grammar.
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    /// A limit was reached before that was known.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// It has several trees, and [`parse_tree`](super::Parser::parse_tree) or
    /// [`only_tree`](crate::only_tree) wanted one.
    #[error(transparent)]
    Ambiguous(#[from] crate::explain::Explanation),
    /// The spans given to a [`TokenStream`](super::TokenStream) do not fit its text.
    /// [`misplaced`](super::TokenStream::misplaced) says which token is at fault.
    #[error(
        "the tokens' spans must be in order, must not overlap, and must slice the text; \
         `TokenStream::misplaced` finds the first that does not"
    )]
    Spans,
}

/// Where an input stops being the start of any sentence. It is the same from every engine.
///
/// ```
/// # use spinney::{ParseError, Parser};
/// let parser = Parser::from_lark(r#"start: "a" ("," "a")*"#)?;
/// let Err(ParseError::Syntax(error)) = parser.parse("a,aa") else { unreachable!() };
/// assert_eq!(error.to_string(), r#"1:4: unexpected "a"; expected "," or the end of the input"#);
/// # Ok::<(), spinney::GrammarError>(())
/// ```
#[derive(Clone)]
pub struct SyntaxError(Box<Details>);

#[derive(Clone)]
struct Details {
    span: Range<usize>,
    position: Position,
    expected: Vec<TerminalId>,
    end_expected: bool,
    message: String,
    /// Under a large grammar the wording takes longer than the parse, so it waits for a reader.
    expectation: OnceLock<String>,
    help: OnceLock<Option<String>>,
    grammar: Grammar,
    /// The text at `span`, if it is no token.
    unknown: Option<String>,
    repair: Option<Repair>,
}

impl SyntaxError {
    /// `found` holds the terminals of the text at `span`, and `expected` may end with the end.
    pub(crate) fn new(
        compiled: &CompiledGrammar,
        text: &str,
        span: Range<usize>,
        found: &[TerminalId],
        expected: Vec<TerminalId>,
    ) -> Self {
        Self::at(Position::of(text, span.start), compiled, text, span, found, expected)
    }

    /// The same, for one who knows the position of `span`.
    pub(crate) fn at(
        position: Position,
        compiled: &CompiledGrammar,
        text: &str,
        span: Range<usize>,
        found: &[TerminalId],
        mut expected: Vec<TerminalId>,
    ) -> Self {
        let grammar = compiled.grammar();
        let end_expected = expected.pop_if(|last| *last == compiled.end()).is_some();
        let culprit = &text[span.clone()];
        let named = |&&it: &&TerminalId| !grammar.name(it).starts_with(['"', '/']);
        let message = match (grammar.lexer(), found.iter().find(named)) {
            _ if text.is_empty() => "the input is empty".to_owned(),
            (_, Some(&terminal)) if span.is_empty() && span.start < text.len() => {
                format!("unexpected {} with no text", grammar.name(terminal))
            }
            _ if culprit.is_empty() => "unexpected end of input".to_owned(),
            (Lexer::Words, _) if found.is_empty() => format!("unknown word {}", Excerpt(culprit)),
            (Lexer::Scannerless, _) | (_, None) => format!("unexpected {}", Excerpt(culprit)),
            (_, Some(&terminal)) => {
                format!("unexpected {} {}", grammar.name(terminal), Excerpt(culprit))
            }
        };
        Self(Box::new(Details {
            position,
            repair: None,
            expectation: OnceLock::new(),
            help: white_space_help(grammar, culprit, &expected)
                .map_or_else(OnceLock::new, |it| Some(it).into()),
            grammar: grammar.clone(),
            unknown: (found.is_empty() && !culprit.is_empty()).then(|| culprit.to_owned()),
            span,
            expected,
            end_expected,
            message,
        }))
    }

    /// Notes that a token of the terminal `name` begins at its span, and breaks off at `end`.
    pub(super) fn inside(mut self, name: &str, text: &str, end: usize) -> Self {
        let (name, next) = (Visible(name), &text[end..text.ceil_char_boundary(end + 1)]);
        let begun = Excerpt(last_characters(&text[self.0.span.start..end]));
        let help = self.help().map(str::to_owned).unwrap_or_else(|| match next {
            "" => format!("{name} can begin here, but the input ends inside it"),
            _ => format!(
                "{name} can begin here, but cannot go on with {} after {begun}",
                Excerpt(next)
            ),
        });
        self.0.help = Some(help).into();
        self
    }

    /// Notes that the fault is the indentation before its span.
    pub(crate) fn misindented(mut self, how: &Misindented) -> Self {
        let (message, help) = match how {
            Misindented::Deeper => ("unexpected indent".to_owned(), None),
            Misindented::Shallower => ("unexpected dedent".to_owned(), None),
            Misindented::Between { width, outer, inner } => (
                format!("this line is indented by {width}, which matches no open block"),
                Some(format!("indent it by {outer} or by {inner}; a tab counts as 8 spaces")),
            ),
        };
        (self.0.message, self.0.help) = (message, help.into());
        self
    }

    pub(crate) fn with_repair(mut self, repair: Repair) -> Self {
        self.0.repair = Some(repair);
        self
    }

    /// What was done about it, if it is an error of a [`Recovery`](crate::Recovery).
    pub fn repair(&self) -> Option<&Repair> {
        self.0.repair.as_ref()
    }

    /// The bytes of the first token that no sentence can go on with. At the end of the input the
    /// span is empty.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// Where that token starts.
    pub fn position(&self) -> Position {
        self.0.position
    }

    /// The terminals that could have come there, in rising order. Under the scannerless lexer they
    /// include those that could have gone on there.
    pub fn expected(&self) -> &[TerminalId] {
        &self.0.expected
    }

    /// Whether the input could have ended there.
    pub fn is_end_expected(&self) -> bool {
        self.0.end_expected
    }

    /// What was found, such as `unexpected NAME "x"`.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What could have come instead, in few words, such as `expected ")" or NUMBER`.
    pub fn expectation(&self) -> &str {
        let Details { grammar, expected, end_expected, .. } = &*self.0;
        self.0
            .expectation
            .get_or_init(|| super::expected::describe(grammar, expected, *end_expected))
    }

    /// A likely cause and the way out, where one suggests itself.
    pub fn help(&self) -> Option<&str> {
        let find = || unknown_text_help(&self.0.grammar, self.0.unknown.as_ref()?);
        self.0.help.get_or_init(find).as_deref()
    }
}

fn last_characters(text: &str) -> &str {
    &text[text.char_indices().nth_back(15).map_or(0, |(at, _)| at)..]
}

fn skips_nothing(grammar: &Grammar) -> bool {
    grammar.terminals().all(|(_, terminal)| !terminal.is_ignored())
}

fn white_space_help(grammar: &Grammar, culprit: &str, expected: &[TerminalId]) -> Option<String> {
    let starts_with_return = |&terminal: &TerminalId| {
        let source =
            grammar.terminal(terminal).pattern().map(|it| it.to_regex()).unwrap_or_default();
        ["\r", r"\r", r"\x0D", r"\x0d", r"\x{D}", r"\x{d}"].iter().any(|it| source.starts_with(it))
    };
    if culprit.starts_with('\n') && expected.iter().any(starts_with_return) {
        return Some("the grammar wants CRLF here, and this line ends with a bare LF".to_owned());
    }
    if grammar.lexer() == Lexer::Scannerless
        && matches!(culprit, " " | "\t")
        && skips_nothing(grammar)
    {
        return Some(
            "the grammar skips no white space: ABNF never does, nor EBNF, BNF only if no terminal \
             contains any, and Lark's notation only with `%ignore`"
                .to_owned(),
        );
    }
    None
}

fn unknown_text_help(grammar: &Grammar, culprit: &str) -> Option<String> {
    let literal = |terminal| grammar.terminal(terminal).pattern()?.as_literal();
    let literals = || grammar.terminals().filter_map(|(id, _)| literal(id));
    match grammar.lexer() {
        Lexer::Words => Some(match closest(culprit, literals()) {
            Some(word) => format!("did you mean {}?", Excerpt(word)),
            None if is_run_together(culprit, literals()) => {
                "the `words` lexer splits only at white space: put spaces between the tokens, or use the \
                 `longest` lexer"
                    .to_owned()
            }
            None => "no terminal of the grammar spells this word".to_owned(),
        }),
        Lexer::Scannerless if skips_nothing(grammar) => None,
        _ if culprit.trim().is_empty() => Some(
            "the grammar does not skip this white space; in Lark's notation, `%import common.WS` and \
             `%ignore WS` would"
                .to_owned(),
        ),
        _ => None,
    }
}

/// Whether `word` is several of `literals` in a row.
fn is_run_together<'a>(word: &str, literals: impl Iterator<Item = &'a str>) -> bool {
    const LONGEST_WORD: usize = 1000;
    if word.len() > LONGEST_WORD {
        return false;
    }
    let parts: Vec<_> = literals.filter(|literal| word.contains(literal)).collect();
    let mut reached = vec![false; word.len() + 1];
    reached[0] = true;
    for at in 0..word.len() {
        if reached[at] {
            parts
                .iter()
                .filter(|part| word[at..].starts_with(**part))
                .for_each(|part| reached[at + part.len()] = true);
        }
    }
    reached[word.len()]
}

impl PartialEq for SyntaxError {
    fn eq(&self, other: &Self) -> bool {
        (self.span(), self.position(), self.expected(), self.is_end_expected())
            == (other.span(), other.position(), other.expected(), other.is_end_expected())
            && (self.message(), self.expectation(), self.help(), self.repair())
                == (other.message(), other.expectation(), other.help(), other.repair())
    }
}

impl Eq for SyntaxError {}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}; {}", self.position(), self.message(), self.expectation())?;
        match self.repair() {
            Some(repair) => write!(f, " ({repair})"),
            None => self.help().map_or(Ok(()), |help| write!(f, " ({help})")),
        }
    }
}

impl fmt::Debug for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SyntaxError({self})")
    }
}

impl std::error::Error for SyntaxError {}
