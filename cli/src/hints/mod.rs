//! Likely causes that only the command line can see, or that take a second parse to find.

mod variants;

use std::cell::OnceCell;
use std::path::Path;

use spinney::check::{self, Finding, Kind, Severity};
use spinney::grammar::Symbol;
use spinney::{Engine, Lexer, LimitError, Notation, ParseError, Parser, SyntaxError};
use unicode_normalization::UnicodeNormalization;

use crate::args::InputArgs;
use crate::diagnostic::Diagnostic;
use crate::input::{Input, LineEnds};
use variants::Variants;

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
    variants: OnceCell<Variants>,
    findings: OnceCell<Vec<Finding>>,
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
            variants: OnceCell::new(),
            findings: OnceCell::new(),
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
            .or_else(|| self.on_lines(input, error).map(str::to_owned))
            .or_else(|| self.on_accents(input.text, error));
        match whole {
            Some(hint) => diagnostic.help(hint),
            None => {
                let variants = || Variants::new(&self.args.grammar, &self.parser);
                let advice = (input.text.len() <= LONGEST_TEXT)
                    .then(|| self.variants.get_or_init(variants).advice(input));
                diagnostic
                    .helps(error.help())
                    .helps(advice.into_iter().flatten())
                    .helps(self.on_options(input, error))
                    .helps(self.on_grammar(error))
            }
        }
    }

    fn on_lines(&self, input: &Input<'_>, error: &SyntaxError) -> Option<&'static str> {
        let accepts =
            |text: &str| text.len() <= LONGEST_TEXT && self.parser.recognize(text).is_ok();
        let (text, mut lines) = (input.text, input.text.lines());
        if input.line.is_some() && text.trim().is_empty() {
            Some("this line is blank; `--skip-blank` passes over such lines")
        } else if text.is_empty() {
            let is_file = self.args.text.is_none();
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

    /// A hint at an option that the grammar seems to need.
    fn on_options(&self, input: &Input<'_>, error: &SyntaxError) -> Option<&'static str> {
        let grammar = self.parser.grammar();
        let is_indent = |&id: &_| {
            let terminal = grammar.terminal(id);
            terminal.pattern().is_none() && terminal.name().ends_with("DENT")
        };
        if grammar.indentation().is_none() && error.expected().iter().any(is_indent) {
            Some(
                "nothing makes indents and dedents; `--indent NEWLINE,INDENT,DEDENT` names their terminals",
            )
        } else if grammar.lexer() == Lexer::Scannerless
            && input.text[error.span()].starts_with(char::is_whitespace)
            && grammar.terminals().all(|(_, terminal)| !terminal.is_ignored())
        {
            Some(
                r"`--ignore '\s+'` skips white space, and `--token RULE,...` keeps it out of those rules",
            )
        } else {
            None
        }
    }

    /// A hint at something in the grammar that its author may not have meant.
    fn on_grammar(&self, error: &SyntaxError) -> Option<String> {
        let find = || is_small(&self.parser).then(|| check::findings(&self.parser).ok()).flatten();
        let mut findings = self.findings.get_or_init(|| find().unwrap_or_default()).iter();
        let slip = findings.find(|finding| match (finding.kind(), finding.symbol()) {
            (Kind::MatchesEmpty, Symbol::Terminal(it)) => error.expected().contains(&it),
            (Kind::Undefined | Kind::Redefined, _) => finding.severity() == Severity::Warning,
            _ => false,
        })?;
        Some(format!("in the grammar, {}; see `spinney check`", slip.message()))
    }

    /// A hint that the input would get further with its accents written in the other way.
    fn on_accents(&self, text: &str, error: &SyntaxError) -> Option<String> {
        let text = Some(text).filter(|it| !it.is_ascii() && it.len() <= LONGEST_TEXT)?;
        let gets_further =
            |normalise: fn(&str) -> String| match self.parser.recognize(&normalise(text)) {
                Err(ParseError::Syntax(later)) => {
                    later.span().start > normalise(&text[..error.span().end]).len()
                }
                verdict => verdict.is_ok(),
            };
        let (form, theirs, ours) = match () {
            () if gets_further(|it| it.nfc().collect()) => ("NFC", "decomposed", "composed"),
            () if gets_further(|it| it.nfd().collect()) => ("NFD", "composed", "decomposed"),
            () => return None,
        };
        Some(format!(
            "accents are {theirs} in the input and {ours} in the grammar; normalise the input to {form}"
        ))
    }

    /// A hint on how to stay within a limit, other than by raising it.
    pub(crate) fn on_limit(&self, limit: LimitError) -> Option<&'static str> {
        let is_cost =
            matches!(limit, LimitError::Memory(_) | LimitError::Steps(_) | LimitError::Timeout(_));
        (is_cost && self.parser.engine() == Engine::Cyk)
            .then_some("CYK is at least quadratic; for a long input, use `--engine earley`")
    }
}

fn is_small(parser: &Parser) -> bool {
    let sizes = parser.grammar().rules().map(|(_, rule)| rule.alternatives().len());
    sizes.sum::<usize>() <= MOST_ALTERNATIVES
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
