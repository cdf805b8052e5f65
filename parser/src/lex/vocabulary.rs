//! The terminals that a lexer looks for, and how their matches rank.

use spinney_common::grammar::TerminalId;
use spinney_common::internal::analysis::mentioned_terminals;
use spinney_common::internal::compiled::CompiledGrammar;
use spinney_common::internal::regular::{TermId, Terms, Thread};
use spinney_common::{GrammarError, Lexer, Limits};

use super::alphabet::Alphabet;
use super::backtrack::Backtracking;
use super::pattern::{self, PatternKind};
use super::rank::Rank;

/// What a grammar says about lexing. It never changes, so all threads share it.
#[derive(Debug)]
pub(crate) struct Vocabulary {
    pub(super) grammar: CompiledGrammar,
    pub(super) lexer: Lexer,
    pub(super) terms: Terms,
    pub(super) alphabet: Alphabet,
    /// The terminals that the DFA matches, in rising order, tagged with their ids.
    pub(super) regular: Vec<Thread>,
    pub(super) backtracking: Vec<Backtracking>,
    pub(super) info: Vec<TerminalInfo>,
    ignored: Vec<TerminalId>,
    /// Whether every terminal that can be a token is one character long.
    pub(super) is_characters: bool,
    pub(super) has_priorities: bool,
}

/// What the lexer does with a match of one terminal.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TerminalInfo {
    pub(super) rank: Rank,
    pub(super) ignored: bool,
    /// Whether a match is offered to the parser.
    pub(super) token: bool,
}

impl Vocabulary {
    pub(super) fn new(compiled: &CompiledGrammar, limits: &Limits) -> Result<Self, GrammarError> {
        let (grammar, lexer) = (compiled.grammar(), compiled.grammar().lexer());
        let mentioned = mentioned_terminals(grammar);
        let mut terms = Terms::default();
        let (mut regular, mut backtracking, mut info) = (Vec::new(), Vec::new(), Vec::new());
        let mut is_characters = lexer == Lexer::Words;
        for (id, terminal) in grammar.terminals() {
            let ignored = terminal.is_ignored();
            // Only the contextual lexer can tell when an ignored terminal is wanted after all.
            let token = mentioned[id] && (!ignored || lexer == Lexer::Contextual);
            info.push(TerminalInfo { rank: Rank::of(terminal, lexer), ignored, token });
            let Some(pattern) = terminal.pattern().filter(|_| token || ignored) else { continue };
            match pattern::read_terminal(&mut terms, terminal, limits)? {
                // A word must match whole, so laziness has no choice to make.
                Some(PatternKind::Lazy(term)) if lexer == Lexer::Words => {
                    regular.push(Thread { tag: id.index() as u32, term })
                }
                Some(PatternKind::Regular(term)) => {
                    regular.push(Thread { tag: id.index() as u32, term });
                    is_characters =
                        is_characters && (ignored || is_one_character(&mut terms, term));
                    continue;
                }
                _ => backtracking
                    .push(Backtracking::new(id, pattern).map_err(|it| it.at(terminal.place()))?),
            }
            is_characters &= ignored;
        }
        Ok(Self {
            grammar: compiled.clone(),
            alphabet: Alphabet::new(terms.sets()),
            ignored: grammar
                .terminals()
                .filter(|(_, it)| it.is_ignored())
                .map(|(id, _)| id)
                .collect(),
            has_priorities: info.iter().any(|it| it.rank.priority != 0),
            lexer,
            terms,
            regular,
            backtracking,
            info,
            is_characters,
        })
    }

    /// What the contextual lexer looks for where the parser expects `expected`, in rising order.
    pub(super) fn with_ignored(&self, mut expected: Vec<TerminalId>) -> Vec<TerminalId> {
        expected.extend(&self.ignored);
        expected.sort_unstable();
        expected.dedup();
        expected
    }
}

fn is_one_character(terms: &mut Terms, term: TermId) -> bool {
    let mut moves = Vec::new();
    terms.derive(&[Thread { tag: 0, term }], &mut moves);
    moves.iter().all(|step| step.rest.term == Terms::EMPTY)
}
