//! A prefix as a [`Run`], for the dynamic lexer, which asks one what it expects.

use spinney_common::engine::{Run, TokenClass, Work};
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::{Forest, LimitError};
use spinney_earley::prefixes::{Prefix, Prefixes};

pub(super) struct PrefixRun<'a, 'p> {
    pub(super) prefixes: &'a mut Prefixes<'p>,
    pub(super) prefix: Prefix,
    pub(super) meter: &'a mut Meter,
}

impl Run for PrefixRun<'_, '_> {
    fn feed(&mut self, token: TokenClass) -> Result<bool, LimitError> {
        let next = self.prefixes.after(self.prefix, token, self.meter)?;
        Ok(next.map(|it| self.prefix = it).is_some())
    }

    fn expected(&mut self) -> Result<Vec<TerminalId>, LimitError> {
        self.prefixes.expected(self.prefix, self.meter).map(<[_]>::to_vec)
    }

    fn forest(&mut self) -> Result<Option<Forest<'static>>, LimitError> {
        Ok(None)
    }

    fn work(&self) -> Work {
        self.meter.work(self.prefixes.bytes(), Vec::new())
    }

    fn meter(&mut self) -> &mut Meter {
        self.meter
    }
}
