//! Likely causes that only the command line can see, or that take a second parse to find.

use std::cell::OnceCell;
use std::path::Path;

use spinney::check::{self, Finding, Kind, Severity};
use spinney::{Engine, Lexer, LimitError, Notation, Parser, SyntaxError};

use crate::args::InputArgs;
use crate::diagnostic::Diagnostic;
use crate::input::{Input, LineEnds};

/// Limits on a second parse, which keep it to some milliseconds.
const LONGEST_TEXT: usize = 1 << 16;
const MOST_ALTERNATIVES: usize = 2000;
const MOST_STEPS: u64 = 2_000_000;
const MOST_STATES: usize = 5000;

/// The first characters of an input, which show whether it is binary.
const SAMPLE: usize = 1024;
/// The most bytes of a token that are underlined.
const LONGEST_MARK: usize = 40;

/// A hint that the arguments are swapped, if an input has a grammar's extension and the grammar
/// does not.
pub(crate) fn swapped(args: &InputArgs) -> Option<String> {
    let grammar = args.files.iter().find(|path| Notation::from_path(path).is_some())?;
    Notation::from_path(&args.grammar.path).is_none().then(|| {
        let (grammar, input) = (grammar.display(), args.grammar.path.display());
        format!("the grammar and the input seem swapped; the order is `{grammar} {input}`")
    })
}

/// A hint to use `--text`, if the path of a missing input does not look like the name of a file.
pub(crate) fn text_for_path(path: &Path) -> Option<&'static str> {
    let extension = path.extension().and_then(|it| it.to_str()).unwrap_or_default();
    let has_extension = !extension.is_empty() && extension.chars().all(char::is_alphabetic);
    (!has_extension && !path.exists())
        .then_some("to parse this text itself, put `--text` before it")
}

/// Explains rejected inputs.
pub(crate) struct Hints<'a> {
    args: &'a InputArgs,
    /// The batch's parser, with the limits on a second parse.
    parser: Parser,
    other_lexers: OnceCell<Vec<Parser>>,
    slip: OnceCell<Option<String>>,
}

impl<'a> Hints<'a> {
    pub(crate) fn new(args: &'a InputArgs, parser: &Parser) -> Self {
        let limits = parser.limits();
        let bounds = limits
            .clone()
            .with_steps(MOST_STEPS.min(limits.steps()))
            .with_automaton(MOST_STATES.min(limits.automaton()));
        Self {
            args,
            parser: parser.clone().with_limits(bounds),
            other_lexers: OnceCell::new(),
            slip: OnceCell::new(),
        }
    }

    /// The whole message for a rejected input.
    pub(crate) fn explain(&self, input: &Input<'_>, error: &SyntaxError) -> Diagnostic {
        let span = error.span();
        let token = input.text[span.clone()].split_inclusive('\n').next().unwrap_or_default();
        let mark = span.start..span.start + token.floor_char_boundary(LONGEST_MARK);
        let mut marks = vec![(mark, error.expectation())];
        // The end of an input may lie on a blank line, which alone would show nothing.
        let written = input.text.trim_end();
        if span.start == input.text.len()
            && input.text[written.len()..].contains('\n')
            && let Some((last, _)) = written.char_indices().next_back()
        {
            marks.push((last..written.len(), "nothing comes after this"));
        }
        let diagnostic = Diagnostic::error(error.message()).excerpts([input.excerpt(&marks)]);

        // When the whole input is given in the wrong way, advice on one token would mislead.
        let whole = swapped(self.args)
            .or_else(|| not_text(input.text, error))
            .or_else(|| self.on_lines(input, error).map(str::to_owned));
        match whole {
            Some(hint) => diagnostic.help(hint),
            None => {
                diagnostic.helps(error.help()).helps(self.on_lexer(input)).helps(self.on_grammar())
            }
        }
    }

    fn on_lines(&self, input: &Input<'_>, error: &SyntaxError) -> Option<&'static str> {
        let accepts =
            |text: &str| text.len() <= LONGEST_TEXT && self.parser.recognize(text).is_ok();
        let (text, mut lines) = (input.text, input.text.lines());
        if text.is_empty() {
            let is_file = input.line.is_none() && self.args.text.is_none();
            is_file.then_some("name a file that has text, pipe one in, or use `--text STRING`")
        } else if text[..error.span().end].contains('\r')
            && !text.contains('\n')
            && input.line_ends == LineEnds::Unified
        {
            Some("the lines seem to end in a bare CR; save the file with LF or CRLF")
        } else if let (Some(first), Some(second)) = (lines.next(), lines.next())
            && (first.len()..=first.len() + 2).contains(&error.span().start)
            && accepts(first)
            && accepts(second)
        {
            Some("each line seems to be a sentence of its own; `--lines` reads them so")
        } else if text.len() > LONGEST_TEXT {
            None
        } else if error.span().start == text.len()
            && ["\n", "\r\n"].iter().any(|end| accepts(&format!("{text}{end}")))
        {
            Some(match input.line {
                Some(_) => "the grammar wants a line end here, and `--lines` takes those away",
                None => "the grammar wants a line end here",
            })
        } else if input.line_ends == LineEnds::Exact {
            let tidy = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
            (accepts(&tidy) || accepts(LineEnds::Unified.strip(&tidy))).then_some(
                "`--exact` keeps the line ends and the byte-order mark that are at fault",
            )
        } else {
            None
        }
    }

    fn on_lexer(&self, input: &Input<'_>) -> Option<String> {
        if input.text.len() > LONGEST_TEXT {
            return None;
        }
        let accepts = |parser: &&Parser| input.attempt(|text| parser.recognize(text)).is_ok();
        let name = self.other_lexers().iter().find(accepts)?.grammar().lexer().name();
        Some(format!(
            "the `{name}` lexer accepts this input: use `--lexer {name}`, or `%lexer {name}` in \
             the grammar"
        ))
    }

    /// A hint that a bare word in BNF was read as a terminal, which its author may not have meant.
    fn on_grammar(&self) -> Option<&str> {
        let find = || {
            let findings = self.is_small().then(|| check::findings(&self.parser))?.ok()?;
            let is_slip =
                |it: &_| (Finding::kind(it), it.severity()) == (Kind::Undefined, Severity::Warning);
            let slip = findings.into_iter().find(is_slip)?;
            Some(format!("in the grammar, {}; see `spinney check`", slip.message()))
        };
        self.slip.get_or_init(find).as_deref()
    }

    /// A hint on how to stay within a limit, other than by raising it.
    pub(crate) fn on_limit(&self, limit: LimitError) -> Option<&'static str> {
        let is_cost =
            matches!(limit, LimitError::Memory(_) | LimitError::Steps(_) | LimitError::Timeout(_));
        (is_cost && self.parser.engine() == Engine::Cyk)
            .then_some("CYK is at least quadratic; for a long input, use `--engine earley`")
    }

    fn is_small(&self) -> bool {
        let sizes = self.parser.grammar().rules().map(|(_, rule)| rule.alternatives().len());
        sizes.sum::<usize>() <= MOST_ALTERNATIVES
    }

    /// Parsers with the lexers that allow more than the grammar's, the fastest first.
    fn other_lexers(&self) -> &[Parser] {
        self.other_lexers.get_or_init(|| {
            let (grammar, bounds) = (self.parser.grammar(), self.parser.limits());

            let lexers: &[_] = match grammar.lexer() {
                _ if !self.is_small() => &[],
                Lexer::Words => &[Lexer::Longest, Lexer::Contextual, Lexer::Scannerless],
                Lexer::Longest => &[Lexer::Contextual, Lexer::Scannerless],
                Lexer::Contextual => &[Lexer::Scannerless],
                _ => &[],
            };
            let parser = |&it| Parser::within(&grammar.clone().with_lexer(it), bounds.clone()).ok();
            lexers.iter().filter_map(parser).collect()
        })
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
