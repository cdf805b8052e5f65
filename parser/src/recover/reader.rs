//! A lexer and a recogniser that go through a text together, and can start from any place they have been.

use std::ops::Range;

use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::TokenClass;
use spinney_common::internal::store::{bytes_of, stay_ahead};
use spinney_common::{Lexer, LimitError};
use spinney_earley::prefixes::{Prefix, Prefixes};

use super::run::PrefixRun;
use crate::Parser;
use crate::lex::{
    Blocks, Feed, Keep, Lexeme, Misindented, Modes, Nesting, Reindent, Stepper, Stop, margin,
};

/// Old prefixes seldom come back, so a chart that fits in the processor's cache is the fastest.
const MOST_BYTES: usize = 2 << 20;

/// All that decides how the rest of a text is read. Equal configurations have the same future.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Configuration {
    /// The end of the last token.
    pub(super) at: usize,
    pub(super) prefix: Prefix,
    pub(super) modes: Modes,
    pub(super) nesting: Nesting,
}

impl Configuration {
    pub(super) fn start(at: usize) -> Self {
        Self { at, prefix: Prefix::EMPTY, modes: Modes::FIRST, nesting: Nesting::default() }
    }
}

/// What comes of reading on.
pub(super) enum Step {
    Token(Configuration),
    /// Only ignored text is left.
    End,
    Stuck(Next),
}

/// The token or the unknown text after a configuration.
#[derive(Clone, Debug)]
pub(super) struct Next {
    pub(super) span: Range<usize>,
    pub(super) class: Option<TokenClass>,
    /// The modes before it, and after it.
    pub(super) modes: [Modes; 2],
    /// If it is a line end that is refused only for the line that follows, what is wrong with that.
    pub(super) misindented: Option<Misindented>,
}

pub(super) struct Reader<'p, 't> {
    pub(super) parser: &'p Parser,
    pub(super) stepper: Stepper<'p, 't>,
    pub(super) prefixes: Prefixes<'p>,
    pub(super) blocks: Option<Blocks<'p>>,
    pub(super) meter: Meter,
    /// The tokens that have been taken. Whoever goes back cuts these short.
    pub(super) classes: Vec<TokenClass>,
    pub(super) spans: Vec<Range<u32>>,
    /// The bytes that the prefixes took after they were last cut down.
    kept: usize,
}

impl<'p, 't> Reader<'p, 't> {
    pub(super) fn new(parser: &'p Parser, text: &'t str) -> Result<Self, LimitError> {
        u32::try_from(text.len()).map_err(|_| LimitError::Size)?;
        let (tokenizer, limits) = (parser.tokenizer(), parser.limits());
        Ok(Self {
            parser,
            stepper: Stepper::new(tokenizer, text, limits),
            prefixes: parser.prefixes(),
            blocks: tokenizer.blocks(),
            meter: Meter::new(limits),
            classes: Vec::new(),
            spans: Vec::new(),
            kept: 0,
        })
    }

    pub(super) fn text(&self) -> &'t str {
        self.stepper.text
    }

    pub(super) fn lexer(&self) -> Lexer {
        self.parser.grammar().lexer()
    }

    pub(super) fn truncate(&mut self, tokens: usize) {
        self.classes.truncate(tokens);
        self.spans.truncate(tokens);
    }

    /// The engine's terminals that may come next.
    pub(super) fn expected(&mut self, from: Configuration) -> Result<Vec<TerminalId>, LimitError> {
        self.prefixes.expected(from.prefix, &mut self.meter).map(<[_]>::to_vec)
    }

    /// Reads the next token, just as a parse would.
    #[inline]
    pub(super) fn advance(&mut self, from: Configuration) -> Result<Step, Stop> {
        if self.lexer() == Lexer::Dynamic {
            return self.advance_by_pieces(from);
        }
        let (mut at, mut modes, may_ask) = (from.at, from.modes, self.lexer() == Lexer::Contextual);
        'ignoring: while at < self.text().len() {
            // The best match of all is tried first, and then that among the expected terminals.
            let guess = self.stepper.read(at, modes, None, &mut self.meter)?;
            let (mut found, mut is_asked, mut misindented) =
                (guess.filter(|it| it.is_sure || !may_ask), false, None);
            loop {
                if let Some(Lexeme { end, token, modes: after, is_ignorable, .. }) = found {
                    let here = Configuration { modes: after, ..from };
                    match token.map(|class| self.take(here, class, at..end, None)).transpose()? {
                        Some(Ok(next)) => return Ok(Step::Token(next)),
                        Some(Err(how)) if !(is_asked && is_ignorable) => {
                            misindented = misindented.or(how)
                        }
                        _ => {
                            (at, modes) = (end, after);
                            continue 'ignoring;
                        }
                    }
                }
                if std::mem::replace(&mut is_asked, true) || !may_ask || misindented.is_some() {
                    return Ok(Step::Stuck(Next {
                        misindented,
                        ..self.describe(at, modes, guess)
                    }));
                }
                let expected = self.prefixes.expected(from.prefix, &mut self.meter)?;
                found = self.stepper.read(at, modes, Some(expected), &mut self.meter)?;
            }
        }
        Ok(Step::End)
    }

    #[inline(never)]
    fn advance_by_pieces(&mut self, from: Configuration) -> Result<Step, Stop> {
        let mut run =
            PrefixRun { prefixes: &mut self.prefixes, prefix: from.prefix, meter: &mut self.meter };
        let mut feed = Feed::new(&mut run, Keep::Everything);
        let read = self.stepper.read_pieces(from.at, &mut feed);
        let Feed { classes, spans, .. } = feed;
        match read {
            Ok(Some(at)) => {
                self.classes.extend(classes);
                self.spans.extend(spans);
                Ok(Step::Token(Configuration { at, prefix: run.prefix, ..from }))
            }
            Ok(None) => Ok(Step::End),
            Err(Stop::Refused(..) | Stop::Unknown(_)) => {
                Ok(self.peek(from)?.map_or(Step::End, Step::Stuck))
            }
            Err(other) => Err(other),
        }
    }

    /// What comes next after any ignored text, whatever the parser expects.
    pub(super) fn peek(&mut self, from: Configuration) -> Result<Option<Next>, LimitError> {
        let (mut at, mut modes) = (from.at, from.modes);
        while at < self.text().len() {
            match self.stepper.read(at, modes, None, &mut self.meter)? {
                Some(found) if found.token.is_none() || self.is_dropped(from, found) => {
                    (at, modes) = (found.end, found.modes)
                }
                found => return Ok(Some(self.describe(at, modes, found))),
            }
        }
        Ok(None)
    }

    /// Whether it is a line end within brackets.
    fn is_dropped(&self, mut from: Configuration, lexeme: Lexeme) -> bool {
        let passing = self.blocks.as_ref().zip(lexeme.token);
        passing.is_some_and(|(blocks, class)| blocks.pass(&mut from.nesting, class).is_none())
    }

    /// Unknown text is given as its first character.
    fn describe(&self, at: usize, modes: Modes, found: Option<Lexeme>) -> Next {
        let (end, after) =
            found.map_or((self.text().ceil_char_boundary(at + 1), modes), |it| (it.end, it.modes));
        Next {
            span: at..end,
            class: found.and_then(|it| it.token),
            modes: [modes, after],
            misindented: None,
        }
    }

    /// Takes a token, and those that the off-side rule adds to it. A refusal takes none of them, and
    /// says whether the next line's indentation is at fault.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        from: Configuration,
        class: TokenClass,
        span: Range<usize>,
        reindent: Option<Reindent>,
    ) -> Result<Result<Configuration, Option<Misindented>>, LimitError> {
        let mut next = Configuration { at: span.end, ..from };
        let is_line_end = match &self.blocks {
            Some(blocks) if let Some(it) = blocks.pass(&mut next.nesting, class) => it,
            Some(_) => return Ok(Ok(next)),
            None => false,
        };
        let before = self.classes.len();
        if !self.feed(&mut next, class, span.clone())? {
            return Ok(Err(None));
        }
        let margin = is_line_end.then(|| margin(self.text(), span.clone())).flatten();
        if margin.is_none() && reindent.is_none() {
            return Ok(Ok(next));
        }
        let fault = self.begin_line(&mut next, margin, reindent)?;
        self.truncate(if fault.is_some() { before } else { usize::MAX });
        Ok(fault.map_or(Ok(next), |how| Err(Some(how))))
    }

    /// Takes the indents and dedents of a line with this margin, or else with that of the last line.
    fn begin_line(
        &mut self,
        next: &mut Configuration,
        margin: Option<Range<usize>>,
        reindent: Option<Reindent>,
    ) -> Result<Option<Misindented>, LimitError> {
        let (text, mut added) = (self.text(), Vec::new());
        let Some(blocks) = &mut self.blocks else { return Ok(None) };
        let before = blocks.width(next.nesting);
        let (width, span) =
            margin.map_or((before, next.at..next.at), |it| (blocks.measure(&text[it.clone()]), it));
        match reindent {
            Some(target) => blocks.reindent(&mut next.nesting, width, target, |it| added.push(it)),
            None if let Err(how) =
                blocks.begin_line(&mut next.nesting, width, |it| added.push(it)) =>
            {
                return Ok(Some(how));
            }
            None => {}
        }
        for class in added {
            if !self.feed(next, class, span.clone())? {
                return Ok(Some(if width > before {
                    Misindented::Deeper
                } else {
                    Misindented::Shallower
                }));
            }
        }
        Ok(None)
    }

    /// Gives one token to the recogniser, and says whether it was taken.
    #[inline(always)]
    pub(super) fn feed(
        &mut self,
        to: &mut Configuration,
        class: TokenClass,
        span: Range<usize>,
    ) -> Result<bool, LimitError> {
        let Some(prefix) = self.prefixes.after(to.prefix, class, &mut self.meter)? else {
            return Ok(false);
        };
        to.prefix = prefix;
        self.classes.push(class);
        self.spans.push(span.start as u32..span.end as u32);
        Ok(true)
    }

    /// Whether the input may end here. If so, it has taken the dedents that close its blocks.
    pub(super) fn finish(&mut self, mut from: Configuration) -> Result<bool, LimitError> {
        let (before, end) = (self.classes.len(), self.parser.compiled().end());
        let margin = Some(from.at..from.at);
        let may_end = self.begin_line(&mut from, margin, None)?.is_none()
            && self.prefixes.after(from.prefix, end.into(), &mut self.meter)?.is_some();
        self.truncate(if may_end { usize::MAX } else { before });
        Ok(may_end)
    }

    /// Forgets the prefixes of all other configurations, if there are many.
    pub(super) fn tidy<'a>(&mut self, kept: impl Iterator<Item = &'a mut Configuration>) {
        stay_ahead(&mut self.classes);
        stay_ahead(&mut self.spans);
        self.meter.hold_elsewhere(bytes_of(&self.classes) + bytes_of(&self.spans));
        let limits = self.meter.limits();
        let most = MOST_BYTES.min(limits.cache() / 4).min(limits.memory() / 8);
        let is_due = self.prefixes.bytes() > most.max(4 * self.kept);
        if is_due {
            self.prefixes.retain(kept.map(|it| &mut it.prefix));
            self.kept = self.prefixes.bytes();
        }
    }
}
