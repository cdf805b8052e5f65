//! Running one job on each input. A bad input does not stop the others.

mod lines;
mod reporter;
mod runner;

use std::path::{Path, PathBuf};
use std::{fs, mem};

use spinney::{Engine, Parser};

use crate::args::InputArgs;
use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome};
use crate::hints;
use crate::input::{File, Input, LineEnds};
use crate::output::Output;
use crate::progress::Progress;
use reporter::Reporter;
use runner::Runner;

/// Whole files are gathered until they have this many bytes, or are this many, and then run.
const GROUP_BYTES: usize = 1 << 24;
const GROUP_FILES: usize = 1 << 10;

/// What is done with one input. It may be run again if its results did not fit in memory.
pub(crate) trait Job: Fn(&Input<'_>, &mut Output) -> Outcome + Sync {}

impl<F: Fn(&Input<'_>, &mut Output) -> Outcome + Sync> Job for F {}

/// A parser and the inputs for it.
#[derive(Debug)]
pub(crate) struct Batch<'a> {
    args: &'a InputArgs,
    parser: Parser,
    line_ends: LineEnds,
    is_parallel: bool,
}

impl<'a> Batch<'a> {
    /// Loads the grammar.
    pub(crate) fn new(
        args: &'a InputArgs,
        engine: Engine,
        out: &mut Output,
    ) -> Result<Self, Failure> {
        let parser = args.grammar.parser(out).map_err(|failure| {
            failure.amend(|diagnostic| diagnostic.helps(hints::swapped(args)))
        })?;
        let parser = if engine == parser.engine() { parser } else { parser.with_engine(engine) };
        let limits = &args.grammar.limit_args;
        let at_once = match args.files.len() {
            _ if args.lines => limits.threads(),
            0 | 1 => 1,
            files => files.min(limits.threads()),
        };
        Ok(Self {
            line_ends: LineEnds::new(parser.grammar(), args.grammar.decoding.is_exact()),
            parser: parser.with_limits(limits.shared_by(at_once)),
            is_parallel: at_once > 1,
            args,
        })
    }

    /// Runs one input at a time, as timing needs.
    pub(crate) fn serial(self) -> Self {
        let parser = self.parser.with_limits(self.args.grammar.limits());
        Self { parser, is_parallel: false, ..self }
    }

    pub(crate) fn parser(&self) -> &Parser {
        &self.parser
    }

    /// Whether there may be more than one input.
    pub(crate) fn may_have_several_inputs(&self) -> bool {
        self.args.lines || self.has_several_files()
    }

    pub(crate) fn has_several_files(&self) -> bool {
        self.args.files.len() > 1
    }

    /// Runs `job` on each input, and reports its failures. Results keep the order of the inputs.
    pub(crate) fn run(
        &self,
        out: &mut Output,
        job: impl Fn(&Input<'_>, &mut Output) -> Outcome + Sync,
    ) -> Outcome {
        let progress = Progress::start("parsing", self.length());
        let mut runner =
            Runner::new(&job, Reporter::new(self.args, &self.parser), &progress, self.is_parallel);
        let stdin = [PathBuf::from("-")];
        let paths = if self.args.files.is_empty() { &stdin } else { &self.args.files[..] };
        let (mut texts, mut bytes) = (Vec::new(), 0);
        for (index, path) in paths.iter().enumerate() {
            let mut file = match self.open(path, out) {
                Ok(file) => file,
                Err(failure) => {
                    let failure = failure.amend(|it| it.helps(hints::text_for_path(path)));
                    runner.reporter.fail(None, failure, out)?;
                    continue;
                }
            };
            let read = if self.args.lines {
                self.run_lines(&mut file, &mut runner, out)
            } else {
                file.read(self.args.grammar.decoding, self.parser.limits().memory(), out).map(
                    |it| {
                        bytes += it.len();
                        texts.push((file.name().to_owned(), self.line_ends.unify(it)));
                    },
                )
            };
            if let Err(failure) = read {
                let subject = matches!(failure, Failure::Limit(_)).then_some(file.name());
                runner.reporter.fail(subject, failure, out)?;
            }
            let most = GROUP_BYTES.min(self.parser.limits().memory() / 8);
            if !self.is_parallel || bytes >= most || (index + 1) % GROUP_FILES == 0 {
                self.run_files(&mem::take(&mut texts), &mut runner, out)?;
                bytes = 0;
            }
        }
        self.run_files(&texts, &mut runner, out)?;
        Ok(runner.reporter.status())
    }

    fn open(&self, path: &Path, out: &mut Output) -> Result<File, Failure> {
        let file = self
            .args
            .text
            .as_deref()
            .map_or_else(|| File::open(path), |it| Ok(File::of_text(it)))?;
        if file.is_terminal() {
            out.say(Diagnostic::note("reading standard input; end it with Ctrl-D"));
        }
        Ok(file)
    }

    fn run_files(
        &self,
        texts: &[(String, String)],
        runner: &mut Runner<'_, impl Job>,
        out: &mut Output,
    ) -> Result<(), Failure> {
        let inputs = texts.iter().map(|(name, text)| self.input(name, None, text));
        runner.run(&inputs.collect::<Vec<_>>(), out)
    }

    fn input<'t>(&self, name: &'t str, line: Option<usize>, text: &'t str) -> Input<'t> {
        Input { name, line, text, line_ends: self.line_ends }
    }

    /// The bytes of all inputs, if they are several and lie in regular files.
    fn length(&self) -> Option<u64> {
        let length = |path| Some(fs::metadata(path).ok().filter(fs::Metadata::is_file)?.len());
        let is_known = self.may_have_several_inputs() && !self.args.files.is_empty();
        is_known.then(|| self.args.files.iter().map(length).sum()).flatten()
    }
}
