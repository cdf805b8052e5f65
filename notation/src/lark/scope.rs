//! The definitions of a file, with its imports, overrides and extensions applied.

use rustc_hash::FxHashMap;
use spinney_common::{GrammarError, define_id};

use super::parse::CASES;
use super::syntax::{Definition, Directives, Effect, Name, Origin};
use crate::fault::{Code, Result, defined_twice, fault, undefined};

define_id! {
    /// A definition of a scope.
    pub(super) DefinitionId
}

#[derive(Default)]
pub(super) struct Scope {
    definitions: Vec<Definition>,
    by_name: FxHashMap<String, DefinitionId>,
    pub(super) directives: Directives,
}

impl Scope {
    pub(super) fn definitions(&self) -> impl ExactSizeIterator<Item = (DefinitionId, &Definition)> {
        let definitions = self.definitions.iter().enumerate();
        definitions.map(|(index, definition)| (DefinitionId::new(index), definition))
    }

    pub(super) fn get(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id]
    }

    pub(super) fn find(&self, name: &str) -> Option<DefinitionId> {
        self.by_name.get(name).copied()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().map(|definition| definition.name.text.as_str())
    }

    /// The definition that a use of a name refers to.
    pub(super) fn resolve(&self, name: &Name) -> Result<DefinitionId> {
        self.find(&name.text).ok_or_else(|| self.undefined(name))
    }

    pub(super) fn add(&mut self, effect: Effect, definition: Definition) -> Result<()> {
        let name = &definition.name;
        match effect {
            Effect::Define => {
                if let Some(first) = self.find(&name.text) {
                    let first = &self.definitions[first].name.place;
                    return Err(defined_twice(name.kind(), &name.text, first, &name.place).with_help(
                        "join the alternatives with `|`, or begin this line with `%extend` or `%override`",
                    ));
                }
                self.by_name.insert(name.text.clone(), DefinitionId::new(self.definitions.len()));
                self.definitions.push(definition);
            }
            Effect::Override => {
                let old = self.earlier(name)?;
                let old = std::mem::replace(old, Definition { origin: old.origin, ..definition });
                self.keep_for_sealed(old)?;
            }
            Effect::Extend => {
                let old = self.earlier(name)?;
                if old.parameters != definition.parameters {
                    let message = format!("{} was defined with other parameters", Code(&name.text));
                    return Err(fault(&name.place, message));
                }
                old.length = None;
                // As in Lark, the new alternatives come first, and so the first tree prefers them.
                definition.branches.into_iter().rev().for_each(|it| old.branches.push_front(it));
            }
        }
        Ok(())
    }

    pub(super) fn seal_terminals(&mut self) {
        self.definitions.iter_mut().for_each(|it| it.is_sealed = it.name.is_terminal);
    }

    /// Keeps a definition that has been overridden, under a name that no file can spell, for the
    /// sealed terminals that use it.
    fn keep_for_sealed(&mut self, mut old: Definition) -> Result<()> {
        let (kept, mut is_used) = (format!("{} {}", old.name.text, self.definitions.len()), false);
        let sealed = self.definitions.iter_mut().filter(|it| it.is_sealed);
        for branch in sealed.flat_map(|it| &mut it.branches) {
            branch.body.rename(&mut |name| {
                if name.text == old.name.text {
                    (name.text, is_used) = (kept.clone(), true);
                }
            });
        }
        (old.name.text, old.origin) = (kept, Origin::Dependency);
        if is_used { self.add(Effect::Define, old) } else { Ok(()) }
    }

    fn earlier(&mut self, name: &Name) -> Result<&mut Definition> {
        let id = self.find(&name.text).ok_or_else(|| {
            fault(
                &name.place,
                format!("there is no {} {} to change", name.kind(), Code(&name.text)),
            )
            .with_help("import it, or define it above this line")
            .with_suggestion(&name.text, self.names())
        })?;
        Ok(&mut self.definitions[id])
    }

    pub(super) fn undefined(&self, name: &Name) -> GrammarError {
        let written = name.place.text();
        let error = undefined(name.kind(), written, &name.place, self.names());
        if let Some(other) = self.names().find(|known| known.eq_ignore_ascii_case(written)) {
            error.with_help(format!("did you mean `{other}`? {CASES}"))
        } else if super::library::is_common(written) {
            error.with_help(format!("add the line `%import common.{written}`"))
        } else if matches!(written, "ε" | "ϵ") {
            error.with_help("an empty alternative is written as nothing")
        } else {
            error
        }
    }
}
