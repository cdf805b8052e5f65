//! Joining a file with those that it imports, and a parser grammar with its lexer.

use std::path::Path;

use rustc_hash::FxHashSet;
use spinney_common::{Place, Source};

use super::Settings;
use super::parse::parse;
use super::syntax::{File, Kind};
use crate::budget::Budget;
use crate::fault::{Code, Result, expected, fault};
use crate::files;

/// The whole grammar that begins with `source`, as one file.
pub(super) fn with_lexer(
    source: &Source,
    settings: Settings<'_>,
    budget: &mut Budget<'_>,
) -> Result<File> {
    let mut file = with_imports(source, settings, budget)?;
    let has_own_lexer = file.lexer_rules().next().is_some();
    let Some(name) = file.options.token_vocab.clone().filter(|_| !has_own_lexer) else {
        return Ok(file);
    };
    let mut lexer = with_imports(&open(&name, settings)?, settings, budget)?;
    if lexer.kind == Kind::Parser {
        return Err(fault(&name, format!("{} has no lexer rules", Code(name.text()))));
    }
    lexer.rules.retain(|rule| rule.is_lexer_rule());
    file.options = lexer.options.clone();
    file.implicit = std::mem::take(&mut lexer.implicit);
    append(&mut file, lexer);
    Ok(file)
}

/// A file, then each import followed by its own. Of two rules with one name, the earlier counts.
fn with_imports(source: &Source, settings: Settings<'_>, budget: &mut Budget<'_>) -> Result<File> {
    budget.allow(source.text());
    let mut file = parse(source, settings.limits)?;
    let mut seen = FxHashSet::from_iter([file.name.text().to_owned()]);
    let mut next = Vec::from_iter(file.imports.drain(..).rev());
    while let Some(name) = next.pop() {
        if seen.insert(name.text().to_owned()) {
            let source = open(&name, settings)?;
            budget.allow(source.text());
            let mut imported = parse(&source, settings.limits)?;
            next.extend(imported.imports.drain(..).rev());
            append(&mut file, imported);
        }
    }
    let mut names = FxHashSet::default();
    file.rules.retain(|rule| names.insert(rule.name.text().to_owned()));
    if file.kind == Kind::Combined {
        let named = file.rules.iter().filter_map(|rule| rule.as_literal());
        let mut known = FxHashSet::from_iter(named.map(|it| it.place.text()));
        let literals = file.parser_rules().flat_map(|rule| rule.literals());
        file.implicit = literals.filter(|it| known.insert(it.place.text())).cloned().collect();
    }
    Ok(file)
}

/// The options of the other file do not count.
fn append(file: &mut File, other: File) {
    file.tokens.extend(other.tokens);
    file.channels.extend(other.channels);
    file.modes.extend(other.modes);
    file.rules.extend(other.rules);
    file.code.extend(other.code);
}

/// The text of the grammar with this name.
fn open(name: &Place, settings: Settings<'_>) -> Result<Source> {
    let stem = name.text().trim_matches('\'');
    if !stem
        .split('/')
        .all(|part| !part.is_empty() && part.chars().all(regex_syntax::is_word_character))
    {
        return Err(expected("the name of a grammar", name));
    }
    let Some(folder) = settings.folder else {
        return Err(fault(
            name,
            format!("{} is another file, and no file may be read", Code(stem)),
        )
        .with_help("allow a folder with `GrammarReader::with_imports`"));
    };
    let path = Path::new(stem).with_extension("g4");
    if !folder.join(&path).is_file() {
        let message = format!("there is no file `{}` to import", folder.join(path).display());
        return Err(fault(name, message).with_help("put it beside the grammar"));
    }
    files::import(folder, &path, name)
}
