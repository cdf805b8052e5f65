//! The terminals that a lexer looks for in one of its modes, and how their matches rank.

use rustc_hash::FxHashSet;
use spinney_common::grammar::{ModeChange, ModeId, Pattern, Symbol, TerminalId};
use spinney_common::internal::analysis::mentioned_terminals;
use spinney_common::internal::compiled::CompiledGrammar;
use spinney_common::internal::regular::{END_OF_TEXT, TermId, Terms, Thread, contains};
use spinney_common::{Grammar, GrammarError, Lexer, Limits};

use super::alphabet::Alphabet;
use super::backtrack::Backtracking;
use super::indent::Role;
use super::pattern::{self, PatternKind, Preference};
use super::rank::Rank;
use super::retype;

/// What a grammar says about lexing. It never changes, so all threads share it.
#[derive(Debug)]
pub(crate) struct Vocabulary {
    pub(super) grammar: CompiledGrammar,
    pub(super) lexer: Lexer,
    pub(super) preference: Preference,
    pub(super) terms: Terms,
    pub(super) alphabet: Alphabet,
    /// The terminals that the DFA matches, in rising order, tagged with their ids.
    pub(super) regular: Vec<Thread>,
    pub(super) backtracking: Vec<Backtracking>,
    pub(super) info: Vec<TerminalInfo>,
    /// Those that are looked for whatever the parser expects: the ignored ones, and line ends under
    /// the off-side rule.
    always: Vec<TerminalId>,
    /// Whether every terminal that can be a token is one character long.
    pub(super) is_characters: bool,
    pub(super) has_priorities: bool,
    /// Whether a terminal asks for the end of the text.
    pub(super) has_eof: bool,
    /// Patterns whose matches a string never [retypes](retype), each with that string.
    pub(super) unpaired: FxHashSet<[TerminalId; 2]>,
}

/// What the lexer does with a match of one terminal.
#[derive(Clone, Copy, Debug)]
pub(super) struct TerminalInfo {
    pub(super) rank: Rank,
    pub(super) change: Option<ModeChange>,
    pub(super) role: Role,
    pub(super) ignored: bool,
    /// The terminal as which a match is offered to the parser, if it is.
    pub(super) token: Option<TerminalId>,
    /// Whether it is a keyword that must not end in the middle of a word.
    pub(super) is_word: bool,
    /// Whether it is a string that takes over a pattern's match of the same text, as in Lark.
    pub(super) retypes: bool,
}

impl TerminalInfo {
    fn new(grammar: &Grammar, id: TerminalId, is_used: bool) -> Self {
        let terminal = grammar.terminal(id);
        let (lexer, ignored) = (grammar.lexer(), terminal.is_ignored());
        let takes_turns =
            grammar.is_like_lark() && matches!(lexer, Lexer::Contextual | Lexer::Longest);
        // Only some lexers can tell when an ignored terminal is wanted after all.
        let may_use_ignored = lexer == Lexer::Contextual && !takes_turns || lexer == Lexer::Dynamic;
        let keyword = terminal.pattern().filter(|it| it.is_keyword()).map(Pattern::to_regex);
        Self {
            // The first terminal that matches wins, just as if each had a priority of its own.
            rank: match takes_turns {
                true => Rank { priority: -(terminal.turn() as i32), tie_break: 0 },
                false => Rank::of(terminal, lexer),
            },
            change: terminal.mode_change(),
            role: Role::of(grammar, id),
            ignored,
            token: match terminal.lexer_rule() {
                Some(rule) => rule.token(),
                None => (is_used && (!ignored || may_use_ignored)).then_some(id),
            },
            retypes: takes_turns && keyword.is_some(),
            is_word: grammar.has_whole_words()
                && !ignored
                && keyword.is_some_and(|it| it.contains(is_word_character)),
        }
    }
}

/// Whether it is a letter, a digit, `_` or a combining mark.
pub(super) fn is_word_character(c: char) -> bool {
    regex_syntax::is_word_character(c)
}

impl Vocabulary {
    pub(super) fn new(
        compiled: &CompiledGrammar,
        mode: ModeId,
        limits: &Limits,
    ) -> Result<Self, GrammarError> {
        let (grammar, lexer) = (compiled.grammar(), compiled.grammar().lexer());
        let (preference, mut terms) = match grammar.antlr() {
            Some(antlr) => (Preference::NonGreedy, antlr.terms.clone()),
            None if grammar.is_like_lark() => (Preference::First, Terms::default()),
            None => (Preference::Longest, Terms::default()),
        };
        let newline = grammar.indentation().map(|it| it.terminals()[0]);
        let used = used_terminals(compiled);
        let (mut regular, mut backtracking) = (Vec::new(), Vec::new());
        let (mut infos, mut always) = (Vec::new(), Vec::new());
        let mut is_characters = lexer == Lexer::Words;
        for (id, terminal) in grammar.terminals() {
            let info = TerminalInfo::new(grammar, id, used[id] || newline == Some(id));
            infos.push(info);
            always.extend((info.ignored || newline == Some(id)).then_some(id));
            if !terminal.modes().contains(&mode) {
                continue;
            } else if let Some(rule) = terminal.lexer_rule() {
                regular.push(Thread { tag: id.index() as u32, term: rule.term });
                continue;
            }
            let is_wanted = info.token.is_some() || info.ignored;
            let Some(pattern) = terminal.pattern().filter(|_| is_wanted) else { continue };
            let placed = |error: GrammarError| error.at(terminal.place());
            match pattern::read_for(preference, &mut terms, pattern, limits).map_err(placed)? {
                PatternKind::Regular(term) | PatternKind::Lazy(term)
                    if grammar.is_like_lark() && terms.is_nullable(term) =>
                {
                    let name = terminal.name();
                    let message = format!("`{name}` can be empty, which Lark does not allow");
                    return Err(placed(GrammarError::new(message))
                        .with_help("let it match at least one character, and make it optional"));
                }
                // A word must match whole, so laziness has no choice to make.
                PatternKind::Lazy(term) if lexer == Lexer::Words => {
                    regular.push(Thread { tag: id.index() as u32, term })
                }
                PatternKind::Regular(term) => {
                    regular.push(Thread { tag: id.index() as u32, term });
                    is_characters =
                        is_characters && (info.ignored || is_one_character(&mut terms, term));
                    continue;
                }
                _ => backtracking.push(Backtracking::new(id, pattern).map_err(placed)?),
            }
            is_characters &= info.ignored;
        }
        if grammar.has_whole_words() {
            // The sweep must be able to tell the ASCII of a word from the rest.
            let ranges = [('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')];
            terms.set(&ranges.map(|(first, last)| (first.into(), last.into())));
        }
        let has_eof = terms.sets().any(|set| contains(set, END_OF_TEXT));
        let vocabulary = Self {
            grammar: compiled.clone(),
            unpaired: FxHashSet::default(),
            alphabet: Alphabet::new(terms.sets()),
            has_priorities: infos.iter().any(|it| it.rank.priority != 0),
            has_eof,
            info: infos,
            always,
            lexer,
            preference,
            terms,
            regular,
            backtracking,
            is_characters,
        };
        Ok(Self { unpaired: retype::unpaired(&vocabulary, limits), ..vocabulary })
    }

    /// What a lexer looks for where the parser expects `expected`, in rising order.
    pub(super) fn with_ignored(&self, mut expected: Vec<TerminalId>) -> Vec<TerminalId> {
        // The end of the input is no token.
        expected.retain(|it| it.index() < self.info.len());
        expected.extend(&self.always);
        expected.sort_unstable();
        expected.dedup();
        expected
    }

    /// The backtracking terminals, out of those `allowed` or of all, that may begin with `byte`.
    pub(super) fn candidates(
        &self,
        byte: u8,
        allowed: Option<&[TerminalId]>,
    ) -> impl Iterator<Item = &Backtracking> {
        let is_allowed = move |it| allowed.is_none_or(|all| all.binary_search(&it).is_ok());
        self.backtracking.iter().filter(move |it| it.may_start(byte) && is_allowed(it.terminal))
    }

    /// Every terminal, in rising order.
    pub(super) fn all(&self) -> Vec<TerminalId> {
        (0..self.info.len()).map(TerminalId::new).collect()
    }
}

/// For each terminal, whether a rule uses it. Lark first drops the rules that no sentence needs.
fn used_terminals(compiled: &CompiledGrammar) -> Vec<bool> {
    let mut used = mentioned_terminals(compiled.grammar());
    if compiled.grammar().is_like_lark() {
        used = compiled.grammar().terminals().map(|(_, it)| it.is_always_lexed()).collect();
        for edge in compiled.automata().edges() {
            match edge.symbol {
                Symbol::Terminal(terminal) if terminal < compiled.end() => used[terminal] = true,
                _ => {}
            }
        }
    }
    used
}

fn is_one_character(terms: &mut Terms, term: TermId) -> bool {
    let mut moves = Vec::new();
    terms.derive(&[Thread { tag: 0, term }], &mut moves);
    moves.iter().all(|step| step.rest.term == Terms::EMPTY)
}
