//! Any lexer, a token at a time and from any place, for whoever must go back and try again.
//!
//! The lexers' own loops are faster, since they work in batches and only ever go forward.

use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::TokenClass;
use spinney_common::internal::store::Pooled;
use spinney_common::{Lexer, LimitError, Limits};

use super::feed::{Feed, Stop};
use super::matcher::Matcher;
use super::modes::{ModeStacks, Modes};
use super::{Tokenizer, commands, dynamic, words};

/// A token, or some ignored text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub(crate) end: usize,
    pub(crate) token: Option<TokenClass>,
    /// One of the terminals that match it. The words and scannerless lexers name none.
    pub(crate) terminal: Option<TerminalId>,
    /// The modes after it.
    pub(crate) modes: Modes,
    /// Whether the contextual lexer is sure to find it too, if the parser can take it.
    pub(crate) is_sure: bool,
    /// Whether it may be skipped where the parser cannot take it.
    pub(crate) is_ignorable: bool,
}

/// A lexer at work on one text.
pub(crate) struct Stepper<'l, 't> {
    tokenizer: &'l Tokenizer,
    pub(crate) text: &'t str,
    /// The scannerless lexer has none.
    matchers: Option<Pooled<'l, Vec<Matcher>>>,
    stacks: ModeStacks,
    /// The count of empty matches for [`commands::read`], and where they are.
    idle: (usize, usize),
    pieces: dynamic::Reader,
}

impl<'l, 't> Stepper<'l, 't> {
    pub(crate) fn new(tokenizer: &'l Tokenizer, text: &'t str, limits: &Limits) -> Self {
        let matchers = tokenizer.lexicon().map(|it| it.matchers_for_text(limits));
        Self {
            tokenizer,
            text,
            matchers,
            stacks: ModeStacks::default(),
            idle: (0, 0),
            pieces: <_>::default(),
        }
    }

    /// Goes on with a text that begins with its own.
    pub(crate) fn lengthen(&mut self, text: &'t str, limits: &Limits) {
        self.text = text;
        self.matchers.iter_mut().flat_map(|it| it.iter_mut()).for_each(|it| it.begin_text(limits));
    }

    /// What begins at `at`, among the `expected` terminals and the ignored ones, or among all.
    #[inline(always)]
    pub(crate) fn read(
        &mut self,
        at: usize,
        modes: Modes,
        expected: Option<&[TerminalId]>,
        meter: &mut Meter,
    ) -> Result<Option<Lexeme>, LimitError> {
        let plain = |end, token| Lexeme {
            end,
            token,
            terminal: None,
            modes,
            is_sure: true,
            is_ignorable: false,
        };
        let (lexicon, matchers) = match (self.tokenizer, &mut self.matchers) {
            (Tokenizer::Tokens(lexicon), Some(matchers)) => (lexicon, matchers),
            (tokenizer, _) => {
                let c = self.text[at..].chars().next();
                return Ok(c.map(|c| plain(at + c.len_utf8(), tokenizer.class_of(c))));
            }
        };
        if lexicon.has_commands {
            // Empty matches come one after another at one place.
            let mut idle = if self.idle.1 == at { self.idle.0 } else { 0 };
            let found = commands::read(
                matchers,
                &mut self.stacks,
                self.text,
                at,
                (modes, &mut idle),
                meter,
            )?;
            self.idle = found.map_or((0, at), |it| (idle, it.end));
            return Ok(found.ok());
        }
        let matcher = &mut matchers[modes.current];
        if matcher.vocabulary().lexer == Lexer::Words {
            return Ok(words::read(matcher, self.text, at, meter)?
                .ok()
                .map(|(end, it)| plain(end, it)));
        }
        let allowed = expected.map(|it| matcher.vocabulary().with_ignored(it.to_vec()));
        Ok(matcher.find(self.text, at, allowed.as_deref(), meter)?.map(|found| Lexeme {
            end: found.end,
            token: found.winners.token,
            terminal: Some(found.winners.first),
            modes: self.stacks.after(modes, found.winners.change),
            is_sure: !found.winners.is_retyped,
            is_ignorable: found.winners.ignorable,
        }))
    }

    /// Under the dynamic lexer, feeds pieces from `at` up to the next place that no match goes across,
    /// and returns that, unless the text has ended.
    pub(crate) fn read_pieces(
        &mut self,
        at: usize,
        feed: &mut Feed<'_>,
    ) -> Result<Option<usize>, Stop> {
        let Some((lattice, matchers)) = self.tokenizer.lattice().zip(self.matchers.as_mut()) else {
            return Ok(None);
        };
        self.pieces.read(lattice, &mut matchers[0], self.text, at, feed)
    }

    /// The lexeme that all of another text is, with the modes that this one has at some place.
    pub(crate) fn read_whole(
        &mut self,
        text: &str,
        modes: Modes,
        expected: Option<&[TerminalId]>,
        meter: &mut Meter,
    ) -> Result<Option<Lexeme>, LimitError> {
        let mut other = Stepper::new(self.tokenizer, text, meter.limits());
        std::mem::swap(&mut other.stacks, &mut self.stacks);
        let found = other.read(0, modes, expected, meter);
        self.stacks = other.stacks;
        Ok(found?.filter(|it| it.end == text.len()))
    }

    /// Where the text at `at` ends, given that it is no lexeme: at the next place where one begins.
    pub(crate) fn end_of_unknown(
        &mut self,
        at: usize,
        modes: Modes,
        meter: &mut Meter,
    ) -> Result<usize, LimitError> {
        if let Some(matcher) = self.matchers.as_mut().map(|it| &mut it[0])
            && matcher.vocabulary().lexer == Lexer::Words
        {
            return Ok(
                words::read(matcher, self.text, at, meter)?.map_or_else(|end| end, |it| it.0)
            );
        }
        let mut end = self.text.ceil_char_boundary(at + 1);
        while end < self.text.len() && self.read(end, modes, None, meter)?.is_none() {
            meter.spend(1, || 0)?;
            end = self.text.ceil_char_boundary(end + 1);
        }
        Ok(end)
    }
}
