//! Likely causes that only the command line can see, or that take another try to find.

use std::cell::OnceCell;
use std::path::Path;

use spinney::{Lexer, Limits, Notation, ParseError, Parser, SyntaxError};

use crate::args::InputArgs;
use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::input::{Input, LineEnds};

/// Bounds on another try, which keep it to some milliseconds.
const LONGEST_TEXT: usize = 1 << 16;
const MOST_ALTERNATIVES: usize = 2000;
const MOST_STEPS: u64 = 2_000_000;
const MOST_STATES: usize = 5000;

/// The first characters of an input, which show whether it is binary.
const SAMPLE: usize = 1024;

/// Adds to the failure to load a grammar.
pub(crate) fn on_grammar(failure: Failure, args: &InputArgs) -> Failure {
    match (failure, swapped(args)) {
        (Failure::Other(status, _), Some(hint)) if args.grammar.path.exists() => {
            let message = format!("`{}` is not a grammar", args.grammar.path.display());
            Failure::Other(status, Diagnostic::error(message).help(hint))
        }
        (Failure::Other(status, diagnostic), hint) => {
            Failure::Other(status, diagnostic.helps(hint))
        }
        (failure, _) => failure,
    }
}

/// Adds to the failure to open an input.
pub(crate) fn on_missing_input(failure: Failure, path: &Path) -> Failure {
    let is_word = |it: &std::ffi::OsStr| it.to_string_lossy().chars().all(char::is_alphabetic);
    match failure {
        Failure::Other(status, diagnostic)
            if !path.exists() && !path.extension().is_some_and(is_word) =>
        {
            Failure::Other(
                status,
                diagnostic.help("to parse this text itself, put `--text` before it"),
            )
        }
        other => other,
    }
}

/// Only an input has the extension of a grammar.
fn swapped(args: &InputArgs) -> Option<String> {
    let grammar = args.files.iter().find(|path| Notation::from_path(path).is_some())?;
    Notation::from_path(&args.grammar.path).is_none().then(|| {
        let (grammar, input) = (grammar.display(), args.grammar.path.display());
        format!(
            "the grammar and the input seem swapped; the grammar comes first: `{grammar} {input}`"
        )
    })
}

/// Explains rejected inputs.
pub(crate) struct Hints<'a> {
    args: &'a InputArgs,
    parser: &'a Parser,
    other_lexers: OnceCell<Vec<Parser>>,
}

impl<'a> Hints<'a> {
    pub(crate) fn new(args: &'a InputArgs, parser: &'a Parser) -> Self {
        Self { args, parser, other_lexers: OnceCell::new() }
    }

    /// The whole message for a rejected input.
    pub(crate) fn explain(&self, input: &Input<'_>, error: &SyntaxError) -> Diagnostic {
        // When the whole input is of the wrong kind, advice on its first token would mislead.
        let helps = match swapped(self.args).or_else(|| not_text(input.text, error)) {
            Some(hint) => vec![hint],
            None => error
                .help()
                .map(str::to_owned)
                .into_iter()
                .chain(self.retry(input, error))
                .collect(),
        };
        let span = error.span();
        let first_line = input.text[span.clone()].split_inclusive('\n').next().unwrap_or_default();
        let mark = span.start..span.start + first_line.floor_char_boundary(40);
        Diagnostic::error(error.message())
            .excerpts([input.excerpt(&[(mark, error.expectation())])])
            .helps(helps)
    }

    fn retry(&self, input: &Input<'_>, error: &SyntaxError) -> Option<String> {
        if input.text.is_empty() {
            return (input.line.is_none() && self.args.text.is_none()).then(|| {
                "name a file that has text, pipe one in, or use `--text STRING`".to_owned()
            });
        }
        let parser = self.parser.clone().with_limits(self.bounds());
        let accepts = |text: &str| text.len() <= LONGEST_TEXT && parser.recognize(text).is_ok();
        let bare = LineEnds::Unified.strip(input.text);

        let first = bare.lines().next().unwrap_or_default();
        if first.len() < bare.len()
            && error.span().start >= first.len()
            && accepts(first)
            && bare.lines().nth(1).is_some_and(accepts)
        {
            return Some(
                "each line seems to be a sentence of its own; `--lines` reads them so".to_owned(),
            );
        }
        if input.text.len() > LONGEST_TEXT {
            return None;
        }
        if error.span().is_empty()
            && ["\n", "\r\n"].iter().any(|end| accepts(&format!("{}{end}", input.text)))
        {
            return Some("the grammar wants a line end after the last line".to_owned());
        }
        if input.line_ends == LineEnds::Exact
            && accepts(&bare.trim_start_matches('\u{feff}').replace("\r\n", "\n"))
        {
            return Some("`--exact` keeps the line ends and the byte-order mark; without it this is accepted".to_owned());
        }
        let accepts = |parser: &&Parser| -> bool {
            input.attempt(|text| -> Result<(), ParseError> { parser.recognize(text) }).is_ok()
        };
        let lexer = self.other_lexers().iter().find(accepts)?.grammar().lexer().name();
        Some(format!(
            "the `{lexer}` lexer accepts this input: use `--lexer {lexer}`, or `%lexer {lexer}` in the grammar"
        ))
    }

    /// Parsers with the lexers that allow more than the grammar's, the fastest first.
    fn other_lexers(&self) -> &[Parser] {
        self.other_lexers.get_or_init(|| {
            let grammar = self.parser.grammar();
            let size: usize = grammar.rules().map(|(_, rule)| rule.alternatives().len()).sum();
            let lexers: &[_] = match grammar.lexer() {
                _ if size > MOST_ALTERNATIVES => &[],
                Lexer::Words => &[Lexer::Longest, Lexer::Contextual, Lexer::Scannerless],
                Lexer::Longest => &[Lexer::Contextual, Lexer::Scannerless],
                Lexer::Contextual => &[Lexer::Scannerless],
                _ => &[],
            };
            let parser = |&lexer| Parser::within(&grammar.clone().with_lexer(lexer), self.bounds());
            lexers.iter().filter_map(|lexer| parser(lexer).ok()).collect()
        })
    }

    fn bounds(&self) -> Limits {
        self.parser.limits().clone().with_steps(MOST_STEPS).with_automaton(MOST_STATES)
    }
}

/// Text has no NULs, unless it is UTF-16, where the letters of ASCII have one each.
fn not_text(text: &str, error: &SyntaxError) -> Option<String> {
    let sample: Vec<_> = text.chars().take(SAMPLE).collect();
    let nuls = |parity| sample.iter().skip(parity).step_by(2).filter(|&&c| c == '\0').count();
    let order = match (nuls(0), nuls(1)) {
        (0, 0) => return None,
        (0, odd) if odd > sample.len() / 4 => "le",
        (even, 0) if even > sample.len() / 4 => "be",
        _ if error.span().start > SAMPLE => return None,
        _ => return Some("this looks like a binary file, not text".to_owned()),
    };
    Some(format!("this looks like UTF-16 with no byte-order mark; try `--encoding utf-16{order}`"))
}
