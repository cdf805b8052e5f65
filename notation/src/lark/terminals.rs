//! The terminals of a scope: their patterns, and which of them the grammar has.

use rustc_hash::FxHashMap;
use spinney_common::Place;
use spinney_common::grammar::{GrammarBuilder, Pattern, TerminalId};

use super::budget::Budget;
use super::fragment::Fragment;
use super::scope::{DefinitionId, Scope};
use super::syntax::{Atom, Definition, Name, Node, Origin};
use crate::fault::{Code, Result, fault};

/// Adds each terminal to the grammar when it is first asked for, so that one which is only a part
/// of others stays out.
pub(super) struct Terminals<'a> {
    scope: &'a Scope,
    /// An entry for each definition. Those of rules stay empty.
    entries: Vec<Entry>,
    /// The first definition of each pattern.
    named: FxHashMap<Pattern, DefinitionId>,
    unnamed: FxHashMap<Pattern, TerminalId>,
}

#[derive(Clone, Default)]
struct Entry {
    progress: Progress,
    /// A declared terminal has none.
    fragment: Option<Fragment>,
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
    pub(super) fn new(scope: &'a Scope, budget: &mut Budget<'_>) -> Result<Self> {
        let entries = vec![Entry::default(); scope.definitions().len()];
        let (named, unnamed) = Default::default();
        let mut terminals = Self { scope, entries, named, unnamed };
        for (id, _) in terminal_definitions(scope) {
            terminals.compose_with_parts(id, budget)?;
        }
        for (id, definition) in terminal_definitions(scope) {
            let entry = &terminals.entries[id];
            let is_private = entry.is_part && definition.origin == Origin::Dependency;
            if let Some(fragment) = entry.fragment.as_ref().filter(|_| !is_private) {
                terminals.named.entry(fragment.pattern().clone()).or_insert(id);
            }
        }
        Ok(terminals)
    }

    /// The terminal that a definition makes.
    pub(super) fn defined(&mut self, id: DefinitionId, builder: &mut GrammarBuilder) -> TerminalId {
        let Definition { name, priority, .. } = self.scope.get(id);
        let Entry { id, fragment, .. } = &mut self.entries[id];
        *id.get_or_insert_with(|| {
            let id = builder.terminal(&name.text, fragment.as_ref().map(|f| f.pattern().clone()));
            builder.terminal_mut(id).set_priority(*priority).set_place(name.place.clone());
            id
        })
    }

    /// The terminal that a string or a pattern at `place` stands for.
    pub(super) fn written(
        &mut self,
        pattern: &Pattern,
        place: &Place,
        builder: &mut GrammarBuilder,
    ) -> TerminalId {
        match self.definition_of(pattern) {
            Some(id) => self.defined(id, builder),
            None => self.unnamed(pattern, place, builder),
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
        for (name, body) in &self.scope.directives.ignored {
            let id = if let Node::Atom(Atom::Name(name, _)) = body {
                self.defined(self.scope.resolve(name)?, builder)
            } else {
                let fragment = self.compose(body, name, budget)?;
                self.unnamed(fragment.pattern(), &name.place, builder)
            };
            builder.terminal_mut(id).set_ignored(true);
        }
        for (id, definition) in terminal_definitions(self.scope) {
            if definition.origin == Origin::Local && !self.entries[id].is_part {
                self.defined(id, builder);
            }
        }
        Ok(())
    }

    fn unnamed(
        &mut self,
        pattern: &Pattern,
        place: &Place,
        builder: &mut GrammarBuilder,
    ) -> TerminalId {
        self.find_unnamed(pattern).unwrap_or_else(|| {
            let id = builder.terminal(place.text(), pattern.clone());
            builder.terminal_mut(id).set_place(place.clone());
            self.unnamed.insert(pattern.clone(), id);
            id
        })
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
                    self.entries[id].fragment =
                        (!parts.is_empty()).then(|| Fragment::choice(parts));
                    self.entries[id].progress = Progress::Done;
                }
                Progress::Done => {}
            }
        }
        Ok(())
    }

    /// The pattern of a node of `owner`, whose parts are done.
    fn compose(&mut self, node: &Node, owner: &Name, budget: &mut Budget<'_>) -> Result<Fragment> {
        Ok(match node {
            Node::Atom(Atom::Name(name, _) | Atom::Parameter(_, name, _)) => {
                let part = &mut self.entries[self.scope.resolve(name)?];
                debug_assert!(part.progress == Progress::Done, "parts are composed first");
                let Some(fragment) = &part.fragment else {
                    let message =
                        format!("{} is only declared, and has no pattern", Code(&name.text));
                    return Err(fault(&name.place, message));
                };
                budget.copy(fragment.pattern().to_regex().len(), owner)?;
                part.is_part = true;
                fragment.clone()
            }
            Node::Atom(Atom::Literal(literal)) => literal.fragment.clone(),
            Node::Sequence(items) => Fragment::sequence(&self.compose_each(items, owner, budget)?),
            Node::Choice(items) => Fragment::choice(self.compose_each(items, owner, budget)?),
            Node::Repeat { body, min, max } => {
                self.compose(body, owner, budget)?.repeat(*min, *max)
            }
        })
    }

    fn compose_each<'n>(
        &mut self,
        nodes: impl IntoIterator<Item = &'n Node>,
        owner: &Name,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Fragment>> {
        nodes.into_iter().map(|node| self.compose(node, owner, budget)).collect()
    }
}

fn terminal_definitions(scope: &Scope) -> impl Iterator<Item = (DefinitionId, &Definition)> {
    scope.definitions().filter(|(_, definition)| definition.name.is_terminal)
}
