//! The `scannerless` lexer: characters are the tokens, and terminals become rules.
//!
//! A terminal's DFA becomes a rule over sets of characters, and so does the DFA of any run of
//! ignored text, the *gap*. Each use of a terminal becomes `gap terminal`, and one more gap ends
//! the input. A DFA has one path for a string, so none of this adds a tree.
//!
//! ```text
//! start: NUM "+" NUM           start: (gap NUM) (gap "+") (gap NUM)      and then a gap
//! NUM: /[0-9]+/         =>     NUM: [0-9]+
//! %ignore " "                  gap: [ ]*
//! ```
//!
//! A rule that has been made a token is spelt by copies of the rules that have no gaps.

use rustc_hash::FxHashMap;
use spinney_common::grammar::{RuleId, Symbol, Terminal, TerminalId};
use spinney_common::internal::analysis::mentioned_terminals;
use spinney_common::internal::compiled::{Body, CompiledGrammar, Draft, Role, TokenClass};
use spinney_common::internal::regular::{Allowance, Dfa, Letters, TermId, Terms, Thread, contains};
use spinney_common::{Grammar, GrammarError, Limits};

use super::alphabet::Alphabet;
use super::feed::{Feed, Stop};
use super::pattern::{self, PatternKind};

/// The scannerless lexer: the class of the token that each character is.
#[derive(Debug)]
pub(crate) struct Characters {
    alphabet: Alphabet,
    /// For each class of the alphabet, the engine's terminals that hold it.
    classes: Vec<TokenClass>,
    ascii: [TokenClass; 128],
    /// For each of the engine's terminals, the user's that it is a character of.
    owners: Vec<Option<TerminalId>>,
}

impl Characters {
    pub(super) fn new(
        grammar: &Grammar,
        draft: Draft,
        limits: &Limits,
    ) -> Result<(Self, CompiledGrammar), GrammarError> {
        let mut compiler = TerminalCompiler {
            draft,
            limits,
            terms: Terms::default(),
            allowance: Allowance::new(limits),
            letters: FxHashMap::default(),
            owners: (0..=grammar.terminals().len()).map(|id| Some(TerminalId::new(id))).collect(),
        };
        let gap = compiler.gap(grammar)?;
        let mentioned = mentioned_terminals(grammar);
        let (mut spellings, mut replacements) = (Vec::new(), FxHashMap::default());
        for (id, terminal) in grammar.terminals() {
            spellings.push(if mentioned[id] { compiler.spell(id, terminal)? } else { id.into() });
            if mentioned[id] {
                let replacement = after_gap(&mut compiler.draft, gap, spellings[id]);
                replacements.insert(Symbol::from(id), replacement);
            }
        }
        let TerminalCompiler { mut draft, letters, owners, .. } = compiler;
        let leaves = add_token_rules(grammar, &mut draft, &spellings);
        for &(rule, leaf) in &leaves {
            replacements.insert(rule.into(), after_gap(&mut draft, gap, leaf.into()));
        }
        draft.replace_symbols(|symbol| replacements.get(&symbol).copied().unwrap_or(symbol));
        gap.into_iter().for_each(|gap| draft.append(gap));
        let compiled = CompiledGrammar::from_draft(draft, limits)?;
        // The ignored text around an empty leaf could be split in several ways.
        if let Some((_, leaf)) = leaves.iter().find(|it| compiled.nullable().rule(it.1))
            && let (Role::Leaf(token), Some(_)) = (compiled.role(*leaf), gap)
        {
            let message =
                format!("`{}` can be empty, and so cannot be a token", grammar.name(token));
            return Err(GrammarError::new(message)
                .at(grammar.terminal(token).place())
                .with_help("make it optional where it is used, or ignore nothing"));
        }

        let alphabet = Alphabet::new(letters.keys().map(Vec::as_slice));
        let class = |&sample| {
            let holders = letters.iter().filter(|(set, _)| contains(set, sample));
            compiled.class(&Vec::from_iter(holders.flat_map(|(_, terminals)| terminals).copied()))
        };
        let classes: Vec<_> = alphabet.samples().iter().map(class).collect();
        let ascii = std::array::from_fn(|byte| classes[alphabet.class(char::from(byte as u8))]);
        Ok((Self { alphabet, classes, ascii, owners }, compiled))
    }

    pub(super) fn run(&self, text: &str, feed: &mut Feed<'_>) -> Result<(), Stop> {
        let mut start = 0;
        while start < text.len() {
            // No more bytes than a batch has room for tokens, but at least one character.
            let end = text.ceil_char_boundary(start + Feed::BATCH - feed.pending());
            let part = &text[start..end];
            if part.is_ascii() {
                // A byte is a token, so nothing is decoded, and room is made once for all of them.
                let classes = part.bytes().map(|byte| self.ascii[usize::from(byte & 0x7F)]);
                feed.extend(classes, (start as u32..end as u32).map(|at| at..at + 1));
            } else {
                for (at, c) in part.char_indices() {
                    feed.push(self.class(c), start + at..start + at + c.len_utf8());
                }
            }
            if feed.pending() == Feed::BATCH {
                feed.flush()?;
            }
            start = end;
        }
        feed.flush()
    }

    pub(super) fn class(&self, c: char) -> TokenClass {
        *self.ascii.get(c as usize).unwrap_or_else(|| &self.classes[self.alphabet.class(c)])
    }

    pub(super) fn samples(&self, preferred: impl Iterator<Item = char>) -> Vec<(char, TokenClass)> {
        let others = self.alphabet.samples().iter().filter_map(|&letter| char::from_u32(letter));
        let mut seen = vec![false; self.classes.len()];
        let sample = |c| {
            let class = self.alphabet.class(c);
            (!std::mem::replace(&mut seen[class], true)).then(|| (c, self.classes[class]))
        };
        preferred.chain(others).filter_map(sample).collect()
    }

    pub(super) fn owner(&self, terminal: TerminalId) -> Option<TerminalId> {
        self.owners[terminal]
    }
}

fn after_gap(draft: &mut Draft, gap: Option<Symbol>, leaf: Symbol) -> Symbol {
    gap.map_or(leaf, |gap| draft.add_rule(Role::Helper, Body::sequence(&[gap, leaf])).into())
}

/// For each compiled rule that has been made a token, adds the rule of its leaf, and returns both.
fn add_token_rules(
    grammar: &Grammar,
    draft: &mut Draft,
    spellings: &[Symbol],
) -> Vec<(RuleId, RuleId)> {
    if grammar.rules().all(|(_, rule)| rule.token().is_none()) {
        return Vec::new();
    }
    let copies = draft.copy_rules(|terminal| spellings[terminal.index()]);
    let add_leaf = |(rule, copy)| {
        let token = grammar.rule(draft.origin(rule)?).token()?;
        Some((rule, draft.add_rule(Role::Leaf(token), Body::sequence(&[copy]))))
    };
    (0..).map(RuleId::new).zip(copies).filter_map(add_leaf).collect()
}

/// Turns terminals into rules over sets of characters.
struct TerminalCompiler<'l> {
    draft: Draft,
    limits: &'l Limits,
    terms: Terms,
    allowance: Allowance,
    /// For each set of characters, the engine's terminals that stand for it.
    letters: FxHashMap<Vec<Letters>, Vec<TerminalId>>,
    owners: Vec<Option<TerminalId>>,
}

impl TerminalCompiler<'_> {
    /// The rule for any run of ignored text, if there can be any.
    fn gap(&mut self, grammar: &Grammar) -> Result<Option<Symbol>, GrammarError> {
        let ignored: Vec<_> =
            grammar.terminals().map(|(_, it)| it).filter(|it| it.is_ignored()).collect();
        let Some(first) = ignored.first() else { return Ok(None) };
        let options =
            ignored.iter().map(|terminal| self.term(terminal)).collect::<Result<_, _>>()?;
        let any = self.terms.choice(options);
        let run = self.terms.repeat(any, 0, None);
        let dfa = self.dfa(run, first)?;
        let body = self.body(&dfa, None);
        Ok(Some(self.draft.add_rule(Role::Gap, body).into()))
    }

    /// The symbol that matches a terminal's text.
    fn spell(&mut self, id: TerminalId, terminal: &Terminal) -> Result<Symbol, GrammarError> {
        let term = self.term(terminal)?;
        let dfa = self.dfa(term, terminal)?;
        // A terminal of one character needs no rule.
        let targets = dfa.by_target(0);
        if !targets.is_empty()
            && targets.keys().all(|&to| dfa.transitions.get(to as usize).is_empty())
        {
            targets.into_values().for_each(|set| self.letters.entry(set).or_default().push(id));
            return Ok(id.into());
        }
        let body = self.body(&dfa, Some(id));
        Ok(self.draft.add_rule(Role::Leaf(id), body).into())
    }

    fn term(&mut self, terminal: &Terminal) -> Result<TermId, GrammarError> {
        match pattern::read_terminal(&mut self.terms, terminal, self.limits)? {
            None => Ok(Terms::NOTHING),
            Some(PatternKind::Regular(term)) => Ok(term),
            Some(PatternKind::Lazy(term)) => {
                self.dfa(term, terminal).map(|dfa| self.terms.shortest(&dfa))
            }
            Some(PatternKind::Irregular) => Err(GrammarError::new(
                "the scannerless lexer cannot match look-around, anchors or back-references",
            )
            .at(terminal.place())
            .with_help("write the pattern without them, or use the contextual lexer")),
        }
    }

    fn dfa(&mut self, term: TermId, terminal: &Terminal) -> Result<Dfa, GrammarError> {
        self.allowance.grant(1 + terminal.pattern().map_or(0, |pattern| pattern.to_regex().len()));
        Dfa::build(&mut self.terms, &[Thread { tag: 0, term }], &mut self.allowance).map_err(
            |limit| {
                GrammarError::too_large(&format!("the terminal `{}`", terminal.name()), limit)
                    .at(terminal.place())
            },
        )
    }

    /// The body of a terminal, or of the gap. It starts in a copy of the DFA's start state, which
    /// for a terminal does not accept, as no token is empty.
    fn body(&mut self, dfa: &Dfa, owner: Option<TerminalId>) -> Body {
        let mut body = Body::default();
        let mut own = FxHashMap::default();
        for state in [0].into_iter().chain(0..dfa.states()) {
            let accepts =
                !dfa.accepts.get(state).is_empty() && (owner.is_none() || body.states() > 0);
            let edges = dfa.by_target(state).into_iter().map(|(to, set)| {
                let letter = own.entry(set).or_insert_with_key(|set| {
                    let letter = self.draft.add_terminal();
                    self.owners.push(owner);
                    self.letters.entry(set.clone()).or_default().push(letter);
                    letter
                });
                (Symbol::from(*letter), to + 1)
            });
            body.add_state(edges, accepts.then_some(0));
        }
        body
    }
}
