//! The definitions of a file, with its imports, overrides and extensions applied.

use rustc_hash::FxHashMap;
use spinney_common::{GrammarError, define_id};

use super::parse::CASES;
use super::syntax::{Definition, Directives, Mode, Name};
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

    pub(super) fn add(&mut self, mode: Mode, definition: Definition) -> Result<()> {
        let name = &definition.name;
        match mode {
            Mode::Define => {
                if let Some(first) = self.find(&name.text) {
                    let first = &self.definitions[first].name.place;
                    return Err(defined_twice(name.kind(), &name.text, first, &name.place).with_help(
                        "join the alternatives with `|`, or begin this line with `%extend` or `%override`",
                    ));
                }
                self.by_name.insert(name.text.clone(), DefinitionId::new(self.definitions.len()));
                self.definitions.push(definition);
            }
            Mode::Override => {
                let old = self.earlier(name)?;
                *old = Definition { origin: old.origin, ..definition };
            }
            Mode::Extend => {
                let old = self.earlier(name)?;
                if old.parameters != definition.parameters {
                    let message = format!("{} was defined with other parameters", Code(&name.text));
                    return Err(fault(&name.place, message));
                }
                // As in Lark, the new alternatives come first, and so the first tree prefers them.
                definition.branches.into_iter().rev().for_each(|it| old.branches.push_front(it));
            }
        }
        Ok(())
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
