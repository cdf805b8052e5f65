//! The options that name a grammar and say how to read it.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use spinney::grammar::Indentation;
use spinney::{Grammar, GrammarError, GrammarReader, Lexer, Like, Limits, Notation, Parser};

use super::limits::LimitArgs;
use super::one_of;
use crate::failure::Failure;
use crate::input::{Decoding, File};
use crate::output::Output;
use crate::progress::Progress;

#[derive(Debug, clap::Args)]
pub(crate) struct GrammarArgs {
    /// The grammar: a .lark, .cfg, .pcfg, .bnf, .abnf, .ebnf or .g4 file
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

    /// Give the tokens, the first tree and the placeholders that this parser would
    #[arg(long, value_name = "PARSER", help_heading = "Grammar")]
    #[arg(value_parser = one_of(Like::ALL, Like::name))]
    like: Option<Like>,

    /// With --like, leave nothing for a missing [item]
    #[arg(long, help_heading = "Grammar", requires = "like")]
    no_placeholders: bool,

    /// Take ANTLR's semantic predicates as true, and do not refuse them
    #[arg(long, help_heading = "Grammar")]
    true_predicates: bool,

    /// Follow indentation, with these three terminals
    #[arg(long, value_name = "NEWLINE,INDENT,DEDENT", help_heading = "Grammar")]
    #[arg(value_parser = three_names)]
    indent: Option<[String; 3]>,

    /// Show these rules as leaves, and ignore nothing inside them
    #[arg(long, value_name = "RULE,...", help_heading = "Grammar", value_delimiter = ',')]
    token: Vec<String>,

    /// Let this text stand between tokens, in place of what the grammar ignores
    #[arg(long, value_name = "PATTERN", help_heading = "Grammar", allow_hyphen_values = true)]
    ignore: Option<String>,

    /// Let no keyword end in the middle of a word
    #[arg(long, help_heading = "Grammar")]
    whole_words: bool,

    /// The text of the file and its notation, which hints use again.
    #[arg(skip)]
    source: OnceLock<(String, Notation)>,

    #[command(flatten)]
    pub(crate) decoding: Decoding,

    #[command(flatten)]
    pub(crate) limit_args: LimitArgs,
}

fn three_names(text: &str) -> Result<[String; 3], &'static str> {
    let names = Vec::from_iter(text.split(',').map(|name| name.trim().to_owned()));
    names.try_into().map_err(|_| "expected three terminals, such as _NEWLINE,_INDENT,_DEDENT")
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
        let mut file = File::open(&self.path)?;
        let text = file.read_grammar(self.decoding, out)?;
        let _progress = Progress::start("reading the grammar", None);
        let notation = self.notation.or_else(|| Notation::from_path(&self.path));
        let notation = notation.unwrap_or_else(|| Notation::guess(&text));
        let grammar = self.reader(notation, self.like).with_name(file.name()).read(&text);
        self.source.get_or_init(|| (text, notation));
        Ok(grammar.and_then(|grammar| self.adapt(grammar)))
    }

    /// The notation of the grammar that was loaded.
    pub(crate) fn notation(&self) -> Option<Notation> {
        self.source.get().map(|&(_, notation)| notation)
    }

    /// The grammar that was loaded, read in another way within `limits`, if it then loads.
    pub(crate) fn read_again(
        &self,
        notation: Notation,
        like: Option<Like>,
        limits: &Limits,
    ) -> Option<Grammar> {
        let reader = self.reader(notation, like).with_limits(limits.clone());
        reader.read(&self.source.get()?.0).and_then(|grammar| self.adapt(grammar)).ok()
    }

    fn reader(&self, notation: Notation, like: Option<Like>) -> GrammarReader {
        let mut reader = GrammarReader::new(notation)
            .with_imports(self.path.parent().unwrap_or(Path::new("")))
            .with_limits(self.limits());
        reader = self.start.as_deref().into_iter().fold(reader, GrammarReader::with_start);
        reader = like.into_iter().fold(reader, GrammarReader::with_like);
        reader = self.token.iter().map(|it| it.trim()).fold(reader, GrammarReader::with_token);
        reader = self.ignore.as_deref().into_iter().fold(reader, GrammarReader::with_ignored);
        reader = if self.true_predicates { reader.with_true_predicates() } else { reader };
        if self.no_placeholders { reader.without_placeholders() } else { reader }
    }

    /// Applies the options for the lexer.
    fn adapt(&self, mut grammar: Grammar) -> Result<Grammar, GrammarError> {
        if let Some(names) = &self.indent {
            let [newline, indent, dedent] = names.each_ref().map(|name| {
                grammar.find_terminal(name).ok_or_else(|| {
                    GrammarError::new(format!(
                        "the grammar has no terminal `{name}` for `--indent`"
                    ))
                    .with_help("define the line end, and `%declare` the other two")
                    .with_suggestion(name, grammar.terminals().map(|(_, it)| it.name()))
                })
            });
            grammar = grammar.with_indentation(Indentation::new(newline?, indent?, dedent?));
        }
        grammar = self.lexer.into_iter().fold(grammar, Grammar::with_lexer);
        Ok(if self.whole_words { grammar.with_whole_words() } else { grammar })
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
