//! Where the contestants and their inputs are, and how each is called.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use spinney::{Engine, Notation};
use spinney_benches::family::Family;

use crate::contest::Entry;
use crate::plain;
use crate::system::run;

pub struct Stage {
    /// The repository.
    pub root: PathBuf,
    /// What `benches/compare` installed and built.
    pub work: PathBuf,
    /// For the inputs and results of this kind of run.
    pub scratch: PathBuf,
    pub corpus: Option<PathBuf>,
    /// The folder of TOML's grammar and documents.
    pub toml: Option<PathBuf>,
    /// The folder of other projects' Lark grammars.
    pub lark: Option<PathBuf>,
    /// The folder of further ANTLR grammars.
    pub antlr: Option<PathBuf>,
    pub smoke: bool,
}

/// How thorough a run is. Each kind has its own folder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Full,
    /// One sample for each row.
    Once,
    /// One sample for each row, on small inputs.
    Smoke,
}

/// A grammar and an input, in files.
pub struct Files {
    pub grammar: PathBuf,
    pub input: PathBuf,
}

/// The general parsers that can be set up from a plain grammar at run time.
#[derive(Clone, Copy)]
pub enum General {
    Gearley,
    Marpa,
    Earlgrey,
    Santiago,
    Bnf,
    Lark,
    TextbookEarley,
    TextbookCyk,
}

impl General {
    /// Those that build a forest.
    pub const FORESTS: [Self; 4] = [Self::Gearley, Self::Marpa, Self::Earlgrey, Self::Lark];
    /// Those that can do less than that, or must.
    pub const VERDICTS: [Self; 5] =
        [Self::Gearley, Self::Marpa, Self::Santiago, Self::Bnf, Self::TextbookEarley];
}

impl Stage {
    pub fn new(root: PathBuf, folders: [Option<PathBuf>; 4], kind: Kind) -> Result<Self> {
        for folder in folders.iter().flatten() {
            ensure!(folder.is_dir(), "there is no such folder: {}", folder.display());
        }
        let work = root.join("target/comparison");
        let scratch = work.join(match kind {
            Kind::Full => "full",
            Kind::Once => "once",
            Kind::Smoke => "smoke",
        });
        fs::create_dir_all(&scratch)?;
        let [corpus, toml, lark, antlr] = folders;
        Ok(Self { root, work, scratch, corpus, toml, lark, antlr, smoke: kind == Kind::Smoke })
    }

    /// `size`, or a tenth of it in a smoke run.
    pub fn scaled(&self, size: usize) -> usize {
        if self.smoke { size.div_ceil(10) } else { size }
    }

    pub fn read_corpus(&self, name: &str) -> Result<Option<String>> {
        let Some(path) = self.corpus.as_ref().map(|it| it.join(name)) else { return Ok(None) };
        let text = fs::read_to_string(&path);
        Ok(Some(text.with_context(|| format!("cannot read {}", path.display()))?))
    }

    /// Writes a grammar and an input. `name` ends in the extension of the grammar's notation.
    pub fn files(&self, name: &str, grammar: &str, input: &str) -> Result<Files> {
        let name = name.replace(|it: char| !it.is_alphanumeric() && it != '.', "-");
        let files =
            Files { grammar: self.scratch.join(&name), input: self.scratch.join(name + ".input") };
        fs::write(&files.grammar, grammar)?;
        fs::write(&files.input, input)?;
        Ok(files)
    }

    pub fn family_files(&self, family: Family, size: usize) -> Result<Files> {
        let name = format!("{} {size}.lark", family.name);
        self.files(&name, family.grammar, &(family.sentence)(size))
    }

    /// Writes a grammar and its inputs as numbers, for the [`General`] peers.
    pub fn plain_files(
        &self,
        name: &str,
        notation: Notation,
        grammar: &str,
        inputs: &[&str],
    ) -> Result<Files> {
        let grammar = notation.read(grammar)?;
        let sentences = plain::sentences(&grammar, inputs)?;
        self.files(&format!("{name}.plain"), &plain::grammar(&grammar)?, &sentences)
    }

    /// Writes a Lark grammar as it is and an input as numbers, for Spinney's goal `tokens`.
    pub fn token_files(&self, name: &str, grammar: &str, input: &str) -> Result<Files> {
        let tokens = plain::sentences(&Notation::Lark.read(grammar)?, &[input])?;
        self.files(&format!("{name}-tokens.lark"), grammar, &tokens)
    }

    pub fn program(&self, name: &str) -> PathBuf {
        self.work.join("build/release").join(name)
    }

    pub fn source(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root.join("benches/comparison").join(name)
    }

    pub fn python(&self) -> PathBuf {
        self.work.join("python/bin/python")
    }

    /// The folder of a module of that Python's.
    pub fn folder_of(&self, module: &str) -> Result<PathBuf> {
        let script = format!("import os, {module}; print(os.path.dirname({module}.__file__))");
        Ok(run(Command::new(self.python()).args(["-c", &script]))?.trim().into())
    }

    pub fn spinney(&self, engine: Engine, goal: &str, files: &Files) -> Entry {
        let entry = Entry::ours(&format!("Spinney {engine}"), self.program("subject"));
        files.after(entry.arg("--engine").arg(engine.name()).arg(goal))
    }

    pub fn first_release(&self, engine: Engine, goal: &str, files: &Files) -> Entry {
        let entry = Entry::ours(&format!("first release, {engine}"), self.program("first-release"));
        files.after(entry.aside().arg("--engine").arg(engine.name()).arg(goal))
    }

    /// The number of shaped nodes in the first tree, by the first release.
    pub fn nodes(&self, files: &Files) -> Result<String> {
        self.first_release(Engine::Earley, "tree", files).answer()
    }

    pub fn every_engine(&self, goal: &str, files: &Files) -> Vec<Entry> {
        Engine::ALL.iter().map(|&engine| self.spinney(engine, goal, files)).collect()
    }

    /// Earley with a cold cache and with a warm one, and derivatives, which have no cache but the
    /// lexer's. CYK is never linear, and does not run on long files.
    pub fn linear_engines(&self, goal: &str, files: &Files) -> [Entry; 3] {
        let earley = self.spinney(Engine::Earley, goal, files);
        let warm = earley.clone().arg("--warm").named("Spinney earley, warm");
        [earley, warm, self.spinney(Engine::Derivative, goal, files)]
    }

    pub fn general(&self, peer: General, goal: &str, plain: &Files) -> Entry {
        let rust = |name, program| Entry::peer(name, self.program(program));
        let entry = match peer {
            General::Gearley => rust("gearley", "gearley"),
            General::Earlgrey => rust("earlgrey", "earlgrey"),
            General::Santiago => rust("santiago", "santiago"),
            General::Bnf => rust("bnf", "bnf"),
            General::TextbookEarley => rust("textbook Earley", "textbook-earley"),
            General::TextbookCyk => rust("textbook CYK", "textbook-cyk"),
            General::Marpa => Entry::peer("Marpa::R2", "perl").arg(self.source("marpa/run.pl")),
            General::Lark => {
                Entry::peer("Lark Earley", self.python()).arg(self.source("python/run_lark.py"))
            }
        };
        let is_core = matches!(peer, General::Gearley | General::TextbookEarley);
        plain.after(if is_core { entry } else { entry.extra() }.arg(goal))
    }

    pub fn rustemo(&self, goal: &str, grammar: &str, input: &Path) -> Entry {
        Entry::peer("rustemo GLR", self.program("rustemo"))
            .extra()
            .arg(goal)
            .arg(grammar)
            .arg(input)
    }

    pub fn nltk(&self, parser: &str, goal: &str, files: &Files) -> Entry {
        let entry = Entry::peer(&format!("NLTK {parser}"), self.python()).extra();
        files.after(entry.arg(self.source("python/run_nltk.py")).arg(goal)).arg(parser)
    }
}

impl Files {
    fn after(&self, entry: Entry) -> Entry {
        entry.arg(&self.grammar).arg(&self.input)
    }
}
