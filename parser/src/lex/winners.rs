//! The terminals that win among those which match one piece of text.

use std::cmp::Ordering;

use spinney_common::grammar::{ModeChange, TerminalId};
use spinney_common::internal::compiled::TokenClass;

use super::indent::Role;
use super::rank::Rank;
use super::vocabulary::Vocabulary;

#[derive(Clone, Copy, Debug)]
pub(super) struct Winners {
    pub(super) rank: Rank,
    /// They all change the lexer's state alike. Among terminals of one rank, that settles a tie.
    pub(super) change: Option<ModeChange>,
    role: Role,
    /// One of them. If the token has been [retyped](Self::retyped), it is the pattern.
    pub(super) first: TerminalId,
    /// Those that are offered to the parser. Without any, the text is ignored.
    pub(super) token: Option<TokenClass>,
    /// Whether one of them is ignored.
    pub(super) ignorable: bool,
    /// Whether one of them must not end in the middle of a word.
    pub(super) is_word: bool,
    pub(super) is_retyped: bool,
}

impl Winners {
    pub(super) fn among(
        vocabulary: &Vocabulary,
        terminals: impl Iterator<Item = TerminalId> + Clone,
    ) -> Option<Self> {
        let info = |terminal: TerminalId| vocabulary.info[terminal];
        let merit = |terminal| (info(terminal).rank, info(terminal).change, info(terminal).role);
        let first = terminals.clone().max_by_key(|&terminal| merit(terminal))?;
        let winners = terminals.filter(|&terminal| merit(terminal) == merit(first));
        let offered: Vec<_> = winners.clone().filter_map(|terminal| info(terminal).token).collect();
        Some(Self {
            rank: info(first).rank,
            change: info(first).change,
            role: info(first).role,
            first,
            token: (!offered.is_empty()).then(|| vocabulary.grammar.class(&offered)),
            ignorable: winners.into_iter().any(|it| info(it).ignored),
            is_word: offered.iter().any(|&it| info(it).is_word),
            is_retyped: false,
        })
    }

    /// Lark tries `NAME` before `"if"`, so that `iffy` is a name. It then gives the name `if` to the
    /// keyword, if that has the same priority. `others` match the same text as these winners.
    pub(super) fn retyped(
        self,
        vocabulary: &Vocabulary,
        others: impl Iterator<Item = TerminalId>,
    ) -> Self {
        let info = |terminal: TerminalId| vocabulary.info[terminal];
        if self.ignorable || info(self.first).retypes {
            return self;
        }
        let priority = |terminal| vocabulary.grammar.grammar().terminal(terminal).priority();
        let strings = others.filter(|&it| info(it).retypes && priority(it) == priority(self.first));
        let strings = strings.filter(|&it| !vocabulary.unpaired.contains(&[self.first, it]));
        strings.max_by_key(|&it| info(it).rank).map_or(self, |string| Self {
            change: info(string).change,
            token: Some(string.into()),
            is_word: info(string).is_word,
            is_retyped: true,
            ..self
        })
    }
}

/// A match that is not empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Match {
    pub(super) end: usize,
    pub(super) winners: Winners,
}

impl Match {
    /// The one of two matches that wins, or in a tie one with the terminals of both.
    pub(super) fn or(self, other: Self, vocabulary: &Vocabulary) -> Self {
        let merit = |Self { end, winners: it }| {
            (it.rank.priority, end, it.rank.tie_break, it.change, it.role)
        };
        match merit(self).cmp(&merit(other)) {
            Ordering::Greater => self,
            Ordering::Less => other,
            Ordering::Equal => {
                let (grammar, [a, b]) = (&vocabulary.grammar, [self.winners, other.winners]);
                let token = [a.token, b.token].into_iter().flatten().reduce(|a, b| {
                    grammar.class(&[&*grammar.terminals(a), &*grammar.terminals(b)].concat())
                });
                let (ignorable, is_word) = (a.ignorable || b.ignorable, a.is_word || b.is_word);
                Self { winners: Winners { token, ignorable, is_word, ..a }, ..self }
            }
        }
    }
}
