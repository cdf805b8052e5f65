//! `%import`: copying definitions from one scope into another.
//!
//! An import brings the names that it lists and all that those need. What it does not list is
//! renamed `module__name`, as in Lark, so that it clashes with nothing.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use spinney_common::Source;

use super::Settings;
use super::library::{Library, Location};
use super::parse::parse;
use super::scope::{DefinitionId, Scope};
use super::syntax::{Definition, Effect, Import, Level, Module, Name, Origin};
use crate::budget::Budget;
use crate::fault::{Code, Result, fault, too_deep};

/// The scope of a grammar, with all that it imports.
pub(super) fn load(
    source: &Source,
    settings: Settings<'_>,
    budget: &mut Budget<'_>,
) -> Result<Scope> {
    let library = Library { folder: settings.folder, importer: settings.options.importer };
    Loader { library, settings, budget, open: Vec::new(), loaded: FxHashMap::default() }
        .scope(source)
}

/// Reads a file and the modules that it imports, each of them once.
struct Loader<'a, 'g> {
    library: Library<'a>,
    settings: Settings<'a>,
    budget: &'a mut Budget<'g>,
    /// The modules that are being read. Each imports the next.
    open: Vec<Location>,
    loaded: FxHashMap<Location, Rc<Scope>>,
}

impl Loader<'_, '_> {
    fn scope(&mut self, source: &Source) -> Result<Scope> {
        self.budget.allow(source.text());
        let file = parse(source, self.open.len(), self.settings)?;
        let mut scope = Scope::default();
        for import in by_module(file.imports) {
            let location = self.library.locate(&import.module, self.open.last())?;
            let is_built_in = matches!(location, Location::BuiltIn { .. });
            let module = self.module(location, &import.module)?;
            let copier = Copier::new(&import, &module, is_built_in);
            // To Lark, a name that the module lacks is a fault only where it is used.
            let needed = copier.needed(self.settings.like.is_some())?;
            copier.copy_into(needed, &mut scope, self.budget)?;
        }
        // Lark has built an imported terminal from its parts before it sees any `%override`.
        if self.settings.like.is_some() {
            scope.seal_terminals();
        }
        for (effect, mut definition) in file.definitions {
            self.open.last().into_iter().for_each(|it| it.describe(&mut definition));
            scope.add(effect, definition)?;
        }
        let imported_levels = std::mem::replace(&mut scope.directives, file.directives).levels;
        scope.directives.levels.splice(..0, imported_levels);
        Ok(scope)
    }

    fn module(&mut self, location: Location, module: &Module) -> Result<Rc<Scope>> {
        if let Some(scope) = self.loaded.get(&location) {
            return Ok(Rc::clone(scope));
        }
        let too_deep = || too_deep("this chain of imports", &module.place, self.budget.limits);
        if self.open.contains(&location) {
            let name = module.path.join(".");
            return Err(too_deep().with_help(format!("{} imports itself", Code(&name))));
        }
        if self.open.len() >= self.budget.limits.nesting() {
            return Err(too_deep());
        }
        let source = self.library.read(&location, module)?;
        self.open.push(location.clone());
        let scope = Rc::new(self.scope(&source)?);
        self.open.pop();
        self.loaded.insert(location, Rc::clone(&scope));
        Ok(scope)
    }
}

/// Joins the imports from each module, so that they share what they need.
fn by_module(imports: Vec<Import>) -> Vec<Import> {
    let mut joined = Vec::<Import>::new();
    let mut positions = FxHashMap::default();
    for import in imports {
        let position = *positions.entry(import.module.path.clone()).or_insert(joined.len());
        match joined.get_mut(position) {
            Some(first) => first.names.extend(import.names),
            None => joined.push(import),
        }
    }
    joined
}

/// Copies the definitions of one import into a scope, under their new names.
struct Copier<'a> {
    import: &'a Import,
    module: &'a Scope,
    is_built_in: bool,
    prefix: String,
    /// The names that the importer gives to each name that it lists. Uses take the first.
    aliases: FxHashMap<&'a str, Vec<&'a Name>>,
}

impl<'a> Copier<'a> {
    fn new(import: &'a Import, module: &'a Scope, is_built_in: bool) -> Self {
        let mut aliases = FxHashMap::<_, Vec<_>>::default();
        let mut seen = BTreeSet::new();
        for (name, alias) in &import.names {
            if seen.insert((&name.text, &alias.text)) {
                aliases.entry(name.text.as_str()).or_default().push(alias);
            }
        }
        Self { import, module, is_built_in, prefix: import.module.path.join("__"), aliases }
    }

    fn copy_into(
        &self,
        needed: BTreeSet<DefinitionId>,
        scope: &mut Scope,
        budget: &mut Budget<'_>,
    ) -> Result<()> {
        let mut has_rules = false;
        for id in needed {
            let original = self.module.get(id);
            has_rules |= !original.name.is_terminal;
            let Some(aliases) = self.aliases.get(&*original.name.text) else {
                let copy = self.copy(original, budget)?;
                scope.add(Effect::Define, Definition { origin: Origin::Dependency, ..copy })?;
                continue;
            };
            for &alias in aliases {
                let mut copy =
                    Definition { origin: Origin::Imported, ..self.copy(original, budget)? };
                copy.name.text.clone_from(&alias.text);
                if self.is_built_in {
                    // A message about it should point at a line that the user can see.
                    copy.name.place = alias.place.clone();
                }
                scope.add(Effect::Define, copy)?;
            }
        }
        for level in self.module.directives.levels.iter().filter(|_| has_rules) {
            let mut level = Level { is_imported: true, ..level.clone() };
            for operator in &mut level.operators {
                budget.copy(operator.place().text().len(), &self.import.names[0].0.place)?;
                operator.rename(&mut |name| self.rename(name));
            }
            scope.directives.levels.push(level);
        }
        Ok(())
    }

    /// The definitions that are listed, and those that they use.
    fn needed(&self, may_lack: bool) -> Result<BTreeSet<DefinitionId>> {
        let mut needed = BTreeSet::new();
        let mut used = BTreeSet::new();
        let mut pending: Vec<_> = self.import.names.iter().map(|(name, _)| name).collect();
        while let Some(name) = pending.pop() {
            if let Some(id) = self.module.find(&name.text).filter(|&id| needed.insert(id)) {
                let uses = self.module.get(id).uses();
                pending.extend(uses.filter(|name| used.insert(&name.text)));
            }
        }
        // A module may use a name and leave it to the importer to define.
        let is_known =
            |name: &Name| self.module.find(&name.text).is_some() || used.contains(&name.text);
        match self.import.names.iter().find(|(name, _)| !may_lack && !is_known(name)) {
            Some((name, _)) => {
                let module = self.import.module.path.join(".");
                let message =
                    format!("{} has no {} {}", Code(&module), name.kind(), Code(&name.text));
                Err(fault(&name.place, message).with_suggestion(&name.text, self.module.names()))
            }
            None => Ok(needed),
        }
    }

    fn copy(&self, original: &Definition, budget: &mut Budget<'_>) -> Result<Definition> {
        original.pay_for_copy(budget, &original.name)?;
        let mut copy = original.clone();
        self.rename(&mut copy.name);
        for branch in &mut copy.branches {
            let rename = &mut |name: &mut Name| self.rename(name);
            branch.body.rename(rename);
            branch.alias.iter_mut().for_each(&mut *rename);
            branch.prec.iter_mut().for_each(|operand| operand.rename(rename));
        }
        Ok(copy)
    }

    fn rename(&self, name: &mut Name) {
        name.text = match (self.aliases.get(&*name.text), name.text.strip_prefix('_')) {
            (Some(aliases), _) => aliases[0].text.clone(),
            (None, Some(rest)) => format!("_{}__{rest}", self.prefix),
            (None, None) => format!("{}__{}", self.prefix, name.text),
        };
    }
}
