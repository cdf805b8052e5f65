//! The options that name a grammar and say how to read it.

use std::path::{Path, PathBuf};

use spinney::{Grammar, GrammarError, GrammarReader, Lexer, Limits, Notation, Parser};

use super::limits::LimitArgs;
use super::one_of;
use crate::failure::Failure;
use crate::input::{Decoding, File};
use crate::output::Output;
use crate::progress::Progress;

#[derive(Debug, clap::Args)]
pub(crate) struct GrammarArgs {
    /// The grammar: a .lark, .cfg, .pcfg, .bnf or .abnf file
    #[arg(value_name = "GRAMMAR", help_heading = None)]
    pub(crate) path: PathBuf,

    /// The grammar's notation [default: by its extension, or else its content]
    #[arg(long, value_name = "NAME", help_heading = "Grammar")]
    #[arg(value_parser = one_of(Notation::ALL, Notation::name))]
    notation: Option<Notation>,

    /// How text is cut into tokens [default: the grammar's]
    #[arg(long, value_name = "NAME", help_heading = "Grammar")]
    #[arg(value_parser = one_of(Lexer::ALL, Lexer::name))]
    lexer: Option<Lexer>,

    /// The rule that a sentence derives from [default: the grammar's]
    #[arg(long, value_name = "RULE", help_heading = "Grammar")]
    start: Option<String>,

    #[command(flatten)]
    pub(crate) decoding: Decoding,

    #[command(flatten)]
    pub(crate) limit_args: LimitArgs,
}

impl GrammarArgs {
    /// The limits for one piece of work at a time.
    pub(crate) fn limits(&self) -> Limits {
        self.limit_args.shared_by(1)
    }

    /// Reads the grammar, which may import the files beside it.
    pub(crate) fn load(&self, out: &mut Output) -> Result<Grammar, Failure> {
        self.read(out)?.map_err(|error| self.fault(error))
    }

    /// The same, with a fault in the grammar kept apart from a failure to read its file.
    pub(crate) fn read(&self, out: &mut Output) -> Result<Result<Grammar, GrammarError>, Failure> {
        self.limit_args.set_threads();
        let limits = self.limits();
        let mut file = File::open(&self.path)?;
        let text = file.read_grammar(self.decoding, out)?;
        let _progress = Progress::start("reading the grammar", None);
        let notation = self.notation.or_else(|| Notation::from_path(&self.path));
        let reader = GrammarReader::new(notation.unwrap_or_else(|| Notation::guess(&text)))
            .with_name(file.name())
            .with_imports(self.path.parent().unwrap_or(Path::new("")))
            .with_limits(limits);
        let reader = self.start.as_deref().into_iter().fold(reader, GrammarReader::with_start);
        Ok(reader.read(&text).map(|it| self.lexer.into_iter().fold(it, Grammar::with_lexer)))
    }

    /// Reads the grammar and compiles it.
    pub(crate) fn parser(&self, out: &mut Output) -> Result<Parser, Failure> {
        let grammar = self.load(out)?;
        let _progress = Progress::start("compiling the grammar", None);
        Parser::within(&grammar, self.limits()).map_err(|error| self.fault(error))
    }

    pub(crate) fn fault(&self, error: GrammarError) -> Failure {
        Failure::from(error).amend(|diagnostic| diagnostic.about(&self.path.to_string_lossy()))
    }
}
