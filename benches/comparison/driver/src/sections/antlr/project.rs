//! The `.g4` files of one language.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use spinney::{GrammarReader, Notation, Parser};

use crate::system::paths_in;

pub struct Project {
    /// That of the folder.
    pub name: String,
    pub folder: PathBuf,
    /// The parser grammar, or the combined one.
    pub main: PathBuf,
    /// The lexer grammar, if there is one.
    pub lexer: Option<PathBuf>,
}

impl Project {
    /// Of several lexer grammars, or several others, it takes the one that imports.
    pub fn new(folder: &Path) -> Result<Self> {
        let folder = std::path::absolute(folder)?;
        let (mut lexers, mut others) = (Vec::new(), Vec::new());
        for path in paths_in(&folder)? {
            if path.extension().is_some_and(|it| it == "g4") {
                let text = String::from_utf8_lossy(&fs::read(&path)?).into_owned();
                let has = |words| text.lines().any(|line| line.trim_start().starts_with(words));
                let kind = if has("lexer grammar ") { &mut lexers } else { &mut others };
                kind.push((has("import "), path));
            }
        }
        let [lexer, main] = [lexers, others].map(|it| it.into_iter().max().map(|(_, path)| path));
        let main = main.with_context(|| format!("{} has no grammar", folder.display()))?;
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, folder, main, lexer })
    }

    /// What a generator is given, in the order in which it needs them.
    pub fn grammars(&self) -> impl Iterator<Item = &PathBuf> {
        self.lexer.iter().chain([&self.main])
    }

    pub fn parser(&self, start: &str) -> Result<Parser> {
        let reader =
            GrammarReader::new(Notation::Antlr).with_imports(&self.folder).with_start(start);
        Ok(Parser::new(&reader.read(&fs::read_to_string(&self.main)?)?)?)
    }
}
