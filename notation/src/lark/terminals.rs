//! The terminals of a scope: their patterns, and which of them the grammar has.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use spinney_common::Place;
use spinney_common::grammar::{GrammarBuilder, Pattern, TerminalId};

use super::parse::CASES;
use super::piece::Piece;
use super::scope::{DefinitionId, Scope};
use super::syntax::{Atom, Definition, Literal, Name, Node, Origin};
use super::{Settings, anonymous};
use crate::budget::Budget;
use crate::fault::{Code, Result, expected, fault};

/// Adds each terminal to the grammar when it is first asked for, so that one which is only a part
/// of others stays out.
pub(super) struct Terminals<'a> {
    scope: &'a Scope,
    settings: Settings<'a>,
    /// An entry for each definition. Those of rules stay empty.
    entries: Vec<Entry>,
    /// The first definition of each pattern, or in Lark the last.
    named: FxHashMap<Pattern, DefinitionId>,
    unnamed: FxHashMap<Pattern, TerminalId>,
    turns: Vec<(Turn, TerminalId)>,
}

/// What Lark sorts terminals by: priority, the widest match, the longest pattern, and then the name.
type Turn = (Reverse<(i32, (usize, usize))>, String);

#[derive(Clone, Default)]
struct Entry {
    progress: Progress,
    /// A declared terminal has none.
    piece: Option<Piece>,
    /// Whether another terminal's pattern uses it.
    is_part: bool,
    id: Option<TerminalId>,
}

/// The three colours of a depth-first search. Meeting one that awaits its parts is a cycle.
#[derive(Clone, Copy, Default, PartialEq)]
enum Progress {
    #[default]
    Unseen,
    AwaitsParts,
    Done,
}

impl<'a> Terminals<'a> {
    pub(super) fn new(
        scope: &'a Scope,
        settings: Settings<'a>,
        budget: &mut Budget<'_>,
    ) -> Result<Self> {
        let entries = vec![Entry::default(); scope.definitions().len()];
        let (named, unnamed, turns) = Default::default();
        let mut terminals = Self { scope, settings, entries, named, unnamed, turns };
        for (id, _) in terminal_definitions(scope) {
            terminals.compose_with_parts(id, budget)?;
        }
        for (id, definition) in terminal_definitions(scope) {
            let entry = &terminals.entries[id];
            let is_private = entry.is_part && definition.origin == Origin::Dependency;
            if let Some(Ok(fragment)) = entry.piece.as_ref().map(Piece::fragment)
                && !is_private
            {
                let known = terminals.named.entry(fragment.pattern().clone()).or_insert(id);
                if settings.like.is_some() {
                    *known = id;
                }
            }
        }
        Ok(terminals)
    }

    /// The terminal that a definition makes.
    pub(super) fn defined(
        &mut self,
        id: DefinitionId,
        builder: &mut GrammarBuilder,
    ) -> Result<TerminalId> {
        let Definition { name, priority, .. } = self.scope.get(id);
        let Entry { id: known, piece, .. } = &mut self.entries[id];
        if let Some(id) = *known {
            return Ok(id);
        }
        let pattern = piece.as_ref().map(|it| it.whole(&name.place, self.settings)).transpose()?;
        let id = builder.terminal(&name.text, pattern);
        let terminal =
            builder.terminal_mut(id).set_priority(*priority).set_place(name.place.clone());
        if self.settings.options.keeps(&name.text) {
            terminal.set_always_lexed();
        }
        let key = piece.as_ref().map(Piece::key).unwrap_or_default();
        self.turns.push(((Reverse((*priority, key)), name.text.clone()), id));
        Ok(*known.insert(id))
    }

    /// The terminal that a string or a pattern stands for.
    pub(super) fn written(
        &mut self,
        Literal { piece, place }: &Literal,
        builder: &mut GrammarBuilder,
    ) -> Result<TerminalId> {
        match self.definition_of(piece.fragment()?.pattern()) {
            Some(id) => self.defined(id, builder),
            None => self.unnamed(piece, place, "__ANON", builder),
        }
    }

    /// The terminal that an operand of a directive stands for.
    pub(super) fn operand(
        &mut self,
        atom: &Atom,
        builder: &mut GrammarBuilder,
    ) -> Result<TerminalId> {
        match atom {
            Atom::Literal(literal) => self.written(literal, builder),
            Atom::Name(name, _) if name.is_terminal => {
                self.defined(self.scope.resolve(name)?, builder)
            }
            _ => Err(expected("a terminal", atom.place()).with_help(CASES)),
        }
    }

    pub(super) fn definition_of(&self, pattern: &Pattern) -> Option<DefinitionId> {
        self.named.get(pattern).copied()
    }

    pub(super) fn find_unnamed(&self, pattern: &Pattern) -> Option<TerminalId> {
        self.unnamed.get(pattern).copied()
    }

    /// Adds the ignored terminals, and the file's own that nothing uses, which deserve a warning.
    pub(super) fn add_rest(
        &mut self,
        builder: &mut GrammarBuilder,
        budget: &mut Budget<'_>,
    ) -> Result<()> {
        for (index, (name, body)) in self.scope.directives.ignored.iter().enumerate() {
            let id = if let Node::Atom(Atom::Name(name, _)) = body {
                self.defined(self.scope.resolve(name)?, builder)?
            } else {
                let piece = self.compose(body, name, budget)?;
                self.unnamed(&piece, &name.place, &format!("__IGNORE_{index}"), builder)?
            };
            builder.terminal_mut(id).set_ignored(true);
        }
        for (id, definition) in terminal_definitions(self.scope) {
            let is_kept = self.settings.options.keeps(&definition.name.text);
            if is_kept && definition.origin != Origin::Dependency {
                self.defined(id, builder)?;
            } else if definition.origin == Origin::Local && !self.entries[id].is_part {
                // Lark never reads the pattern of a terminal that nothing uses.
                let added = self.defined(id, builder);
                if self.settings.like.is_none() {
                    added?;
                }
            }
        }
        Ok(())
    }

    /// Names the terminals as Lark does, and numbers them in the order in which its lexer tries them.
    pub(super) fn set_turns(&mut self, builder: &mut GrammarBuilder) {
        let names = anonymous::names(self.scope, |pattern| self.named.contains_key(pattern));
        let names = names.into_iter().filter_map(|(it, name)| Some((self.find_unnamed(it)?, name)));
        let mut names = FxHashMap::from_iter(names);
        for ((_, name), id) in &mut self.turns {
            if let Some(made_up) = names.remove(id) {
                *name = made_up;
            }
        }
        self.turns.sort();
        for (((_, name), id), turn) in self.turns.iter().zip(0..) {
            builder.terminal_mut(*id).set_turn(turn).set_name_in_lark(name);
        }
    }

    /// `stem` is its name in Lark, or how that begins.
    fn unnamed(
        &mut self,
        piece: &Piece,
        place: &Place,
        stem: &str,
        builder: &mut GrammarBuilder,
    ) -> Result<TerminalId> {
        let pattern = piece.fragment()?.pattern();
        if let Some(known) = self.find_unnamed(pattern) {
            return Ok(known);
        }
        let id = builder.terminal(place.text(), piece.whole(place, self.settings)?);
        builder.terminal_mut(id).set_place(place.clone());
        self.unnamed.insert(pattern.clone(), id);
        self.turns.push(((Reverse((0, piece.key())), stem.to_owned()), id));
        Ok(id)
    }

    /// Works out the pattern of `root`, and before it those of its parts, depth first.
    fn compose_with_parts(&mut self, root: DefinitionId, budget: &mut Budget<'_>) -> Result<()> {
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            let definition = self.scope.get(id);
            match self.entries[id].progress {
                Progress::Unseen => {
                    self.entries[id].progress = Progress::AwaitsParts;
                    pending.push(id);
                    for name in definition.uses() {
                        let part = self.scope.resolve(name)?;
                        if self.entries[part].progress == Progress::AwaitsParts {
                            let terminal = Code(name.place.text());
                            let message = format!("the terminal {terminal} is a part of itself");
                            return Err(fault(&name.place, message)
                                .with_help("repeat with `*` or `+`, or make it a rule"));
                        }
                        pending.push(part);
                    }
                }
                Progress::AwaitsParts => {
                    let bodies = definition.branches.iter().map(|branch| &branch.body);
                    let parts = self.compose_each(bodies, &definition.name, budget)?;
                    let piece = (!parts.is_empty()).then(|| Piece::choice(parts, self.settings));
                    self.entries[id].piece =
                        piece.map(|it| definition.length.into_iter().fold(it, Piece::with_length));
                    self.entries[id].progress = Progress::Done;
                }
                Progress::Done => {}
            }
        }
        Ok(())
    }

    /// The pattern of a node of `owner`, whose parts are done.
    fn compose(&mut self, node: &Node, owner: &Name, budget: &mut Budget<'_>) -> Result<Piece> {
        let settings = self.settings;
        Ok(match node {
            Node::Atom(Atom::Name(name, _) | Atom::Parameter(_, name, _)) => {
                self.part(name, owner, budget)?
            }
            Node::Atom(Atom::Literal(literal)) => literal.piece.clone(),
            Node::Sequence(items) => {
                Piece::sequence(&self.compose_each(items, owner, budget)?, &owner.place, settings)
            }
            Node::Choice(items) => {
                Piece::choice(self.compose_each(items, owner, budget)?, settings)
            }
            Node::Repeat { body, min, max } => {
                self.compose(body, owner, budget)?.repeat(*min, *max, settings)
            }
            Node::Maybe(body) => self.compose(body, owner, budget)?.repeat(0, Some(1), settings),
        })
    }

    /// A copy of the terminal `name`, as a part of `owner`.
    fn part(&mut self, name: &Name, owner: &Name, budget: &mut Budget<'_>) -> Result<Piece> {
        let part = &mut self.entries[self.scope.resolve(name)?];
        debug_assert!(part.progress == Progress::Done, "parts are composed first");
        let Some(piece) = &part.piece else {
            let message = format!("{} is only declared, and has no pattern", Code(&name.text));
            return Err(fault(&name.place, message));
        };
        budget.copy(piece.size(), &owner.place)?;
        part.is_part = true;
        Ok(piece.clone())
    }

    fn compose_each<'n>(
        &mut self,
        nodes: impl IntoIterator<Item = &'n Node>,
        owner: &Name,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        // A loop takes less stack than `collect`, and this recurses once for each group.
        for node in nodes {
            pieces.push(self.compose(node, owner, budget)?);
        }
        Ok(pieces)
    }
}

fn terminal_definitions(scope: &Scope) -> impl Iterator<Item = (DefinitionId, &Definition)> {
    scope.definitions().filter(|(_, definition)| definition.name.is_terminal)
}
