//! The rules by which a lattice of tokens reaches an engine as one sequence.
//!
//! A terminal's token may be fed whole, or in *pieces*: a beginning, any middles and an end. So each
//! use of a terminal gets a rule beside it, which also lets ignored text, the *gap*, come first:
//!
//! ```text
//! NAME   =>   NAME | long | gap NAME | gap long          and one gap may end the input
//! long:  BEGIN MIDDLE* END                               one leaf
//! gap:   SKIP | BEGIN MIDDLE* END                        with terminals of its own
//! ```
//!
//! Two tokens of one terminal may overlap and end apart, as `/../` does in `abc`. A beginning must then
//! not meet the other's end, so the three terminals come in several sets, called *tracks*.

use spinney_common::grammar::{Pattern, Symbol, TerminalId};
use spinney_common::internal::analysis::mentioned_terminals;
use spinney_common::internal::compiled::{Body, Draft, Role};
use spinney_common::{Grammar, GrammarError, LimitError, Limits};

/// The engine's terminals for the pieces of one token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Track {
    pub(super) begin: TerminalId,
    pub(super) middle: TerminalId,
    pub(super) end: TerminalId,
}

/// The ways to feed one terminal, or a gap.
#[derive(Debug)]
pub(super) struct Forms {
    pub(super) whole: TerminalId,
    pub(super) tracks: Vec<Track>,
}

#[derive(Debug)]
pub(crate) struct Lattice {
    pub(super) terminals: Vec<Forms>,
    pub(super) gap: Option<Forms>,
    /// For each of the engine's terminals, the user's that it is a piece of.
    owners: Vec<Option<TerminalId>>,
    tracks: usize,
}

impl Lattice {
    /// Enough for nearly every input. A parser that runs short compiles the grammar again with more.
    pub(crate) const USUAL_TRACKS: usize = 2;

    /// Adds the rules to `draft`, with so many tracks for each terminal.
    pub(in crate::lex) fn new(
        grammar: &Grammar,
        draft: &mut Draft,
        tracks: usize,
        limits: &Limits,
    ) -> Result<Self, GrammarError> {
        let count = grammar.terminals().len();
        if (tracks - Self::USUAL_TRACKS).saturating_mul(count) > limits.automaton() {
            let limit = LimitError::Automaton(limits.automaton());
            return Err(GrammarError::too_large("the lattice of tokens", limit));
        }
        let owners = (0..=count).map(|id| Some(TerminalId::new(id))).collect();
        let mut lattice = Self { terminals: Vec::new(), gap: None, owners, tracks };
        let gap = grammar.terminals().any(|(_, it)| it.is_ignored()).then(|| {
            let whole = lattice.add_terminal(draft, None);
            let (tracks, gap) = lattice.add_pieces(draft, Role::Gap, Some(whole));
            lattice.gap = Some(Forms { whole, tracks });
            gap
        });

        let (mentioned, mut beside) = (mentioned_terminals(grammar), Vec::new());
        for (id, terminal) in grammar.terminals() {
            let is_short = |it: &Pattern| it.as_literal().is_some_and(|it| it.chars().count() == 1);
            let can_be_cut = mentioned[id] && !terminal.pattern().is_none_or(is_short);
            let (tracks, long) =
                can_be_cut.then(|| lattice.add_pieces(draft, Role::Leaf(id), None)).unzip();
            lattice.terminals.push(Forms { whole: id, tracks: tracks.unwrap_or_default() });
            beside.push(gap.filter(|_| mentioned[id]).map_or(long, |gap| {
                let (mut body, long) = (Body::default(), long.map(|long| (long, 2)));
                body.add_state([(gap, 1)].into_iter().chain(long), []);
                body.add_state([(id.into(), 2)].into_iter().chain(long), []);
                body.add_state([], [0]);
                Some(draft.add_rule(Role::Helper, body).into())
            }));
        }
        draft.add_beside_terminals(&beside);
        if let Some(gap) = gap {
            let mut body = Body::default();
            body.add_state([(gap, 1)], [0]);
            body.add_state([], [0]);
            let last = draft.add_rule(Role::Helper, body);
            draft.append(last.into());
        }
        Ok(lattice)
    }

    /// Adds tracks, and the rule that joins the pieces of any one, or else takes `whole`.
    fn add_pieces(
        &mut self,
        draft: &mut Draft,
        role: Role,
        whole: Option<TerminalId>,
    ) -> (Vec<Track>, Symbol) {
        const DONE: u32 = 1;
        let owner = if let Role::Leaf(terminal) = role { Some(terminal) } else { None };
        let mut tracks = Vec::new();
        for _ in 0..self.tracks {
            let [begin, middle, end] = [(); 3].map(|()| self.add_terminal(draft, owner));
            tracks.push(Track { begin, middle, end });
        }
        let mut body = Body::default();
        let beginnings = tracks.iter().map(|track| track.begin.into()).zip(DONE + 1..);
        body.add_state(beginnings.chain(whole.map(|it| (it.into(), DONE))), []);
        body.add_state([], [0]);
        for (track, inside) in tracks.iter().zip(DONE + 1..) {
            body.add_state([(track.middle.into(), inside), (track.end.into(), DONE)], []);
        }
        (tracks, draft.add_rule(role, body).into())
    }

    fn add_terminal(&mut self, draft: &mut Draft, owner: Option<TerminalId>) -> TerminalId {
        self.owners.push(owner);
        draft.add_terminal()
    }

    pub(in crate::lex) fn owner(&self, terminal: TerminalId) -> Option<TerminalId> {
        self.owners[terminal]
    }

    pub(crate) fn tracks(&self) -> usize {
        self.tracks
    }
}
