//! Asking a lexer what it would read at one place, with no parse under way.

use spinney_common::grammar::{ModeId, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::store::Pooled;
use spinney_common::{Lexer, LimitError};

use super::{Matcher, ModeStacks, Modes, Tokenizer, commands};

/// A matcher that is borrowed from a lexer, for error messages and for unparsing.
pub(crate) struct Probe<'l> {
    matchers: Pooled<'l, Vec<Matcher>>,
}

impl<'l> Probe<'l> {
    /// The scannerless lexer has none, as it never chooses among matches.
    pub(crate) fn new(tokenizer: &'l Tokenizer) -> Option<Self> {
        let Tokenizer::Tokens(lexicon) = tokenizer else { return None };
        Some(Self { matchers: lexicon.matchers() })
    }

    /// Whether only white space ends a token.
    pub(crate) fn splits_at_spaces(&self) -> bool {
        let vocabulary = self.matchers[0].vocabulary();
        vocabulary.lexer == Lexer::Words && !vocabulary.is_characters
    }

    /// Where no token starts: the one of `terminals` that gets furthest from `at`, and how far.
    pub(crate) fn furthest(
        &mut self,
        text: &str,
        at: usize,
        terminals: &[TerminalId],
        meter: &mut Meter,
    ) -> Option<(TerminalId, usize)> {
        // With modes, an expected terminal may not even have been looked for.
        let [matcher] = &mut self.matchers[..] else { return None };
        let reach = |&it| Some((it, matcher.reach(text, at, it, meter).ok()?));
        terminals.iter().rev().map_while(reach).max_by_key(|it| it.1).filter(|it| it.1 > at)
    }

    /// The modes after the text of one token, under ANTLR's lexer rules.
    pub(crate) fn follow_commands(
        &mut self,
        text: &str,
        modes: Modes,
        stacks: &mut ModeStacks,
        meter: &mut Meter,
    ) -> Result<Modes, LimitError> {
        self.matchers.iter_mut().for_each(|it| it.begin_text(meter.limits()));
        let found = commands::read(&mut self.matchers, stacks, text, 0, (modes, &mut 0), meter)?;
        Ok(found.map_or(modes, |it| it.modes))
    }

    /// The end of the best match at `at`, and its terminals, of which ignored text has none. The
    /// contextual lexer looks only for `expected` terminals and ignored ones.
    pub(crate) fn read(
        &mut self,
        text: &str,
        at: usize,
        mode: ModeId,
        expected: &[TerminalId],
        meter: &mut Meter,
    ) -> Result<Option<(usize, Vec<TerminalId>)>, LimitError> {
        let matcher = &mut self.matchers[mode];
        let is_contextual = matcher.vocabulary().lexer == Lexer::Contextual;
        let allowed = is_contextual.then(|| matcher.vocabulary().with_ignored(expected.to_vec()));
        matcher.begin_text(meter.limits());
        let Some(found) = matcher.find(text, at, allowed.as_deref(), meter)? else {
            return Ok(None);
        };
        meter.spend(found.end - at + expected.len(), || 0)?;
        let class = found.winners.token.map(|class| matcher.vocabulary().grammar.terminals(class));
        let mut terminals = class.map_or_else(Vec::new, |class| class.to_vec());
        if allowed.is_some() {
            terminals.retain(|terminal| expected.binary_search(terminal).is_ok());
        }
        Ok(Some((found.end, terminals)))
    }
}
