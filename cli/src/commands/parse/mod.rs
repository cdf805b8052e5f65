//! `spinney parse`.

mod pictures;
mod recover;
mod selection;

use std::hint::black_box;
use std::io::Write;

use spinney::{Forest, ParseError, Tree, render};

use crate::args::{EngineArg, InputArgs};
use crate::batch::Batch;
use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome, Status};
use crate::input::Input;
use crate::json::object;
use crate::output::Output;
use selection::Selection;
pub(super) use selection::roughly;

const EXAMPLES: &str = "\
Examples:
  spinney parse grammars/json.lark --text '{\"a\": [1, true]}'
  spinney parse grammars/arithmetic.lark --text '1 + 2 * 3' --all --format sexpr
  spinney parse grammars/english.pcfg --text 'I saw the man with the telescope' --best 2
  spinney parse grammars/json.lark --text '[1, 2]' --recover --format repaired";

/// Print the first tree of each input, or other trees, or the whole forest
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Parse {
    /// How to print the results
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    format: TreeFormat,

    /// Report every error, and print a tree all the same
    #[arg(long, required_if_eq("format", "repaired"))]
    recover: bool,

    /// Show every node, whatever the grammar drops or inlines
    #[arg(long)]
    concrete: bool,

    /// With `--format derivation`, expand the last rule of each form and not the first
    #[arg(long)]
    rightmost: bool,

    /// Do the work and print no results
    #[arg(long, short)]
    quiet: bool,

    #[command(flatten)]
    engine: EngineArg,

    #[command(flatten)]
    selection: Selection,

    #[command(flatten)]
    inputs: InputArgs,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum TreeFormat {
    #[default]
    Tree,
    Sexpr,
    Json,
    Forest,
    Dot,
    Svg,
    Html,
    Derivation,
    Repaired,
}

impl Parse {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        if self.format == TreeFormat::Forest && self.selection.picks_some() {
            return Err(Failure::fault(
                Diagnostic::error("the `forest` format shows all trees at once")
                    .help("to pick trees, use another format, such as `--format sexpr`"),
            ));
        }
        if self.rightmost && self.format != TreeFormat::Derivation {
            return Err(Failure::fault(Diagnostic::error(
                "`--rightmost` needs `--format derivation`",
            )));
        }
        let batch = Batch::new(&self.inputs, self.engine.engine, out)?;
        self.check_picture(&batch)?;
        batch.run(out, |input, out| {
            if !self.recover {
                let forest = self.or_report(input.parse(batch.parser()), &batch, input, out)?;
                return self.write(&batch, input, &forest, None, out).map(|()| Status::Success);
            }
            let recovery =
                self.or_report(recover::recover(batch.parser(), input), &batch, input, out)?;
            let errors = recovery.errors();
            recover::report(input, errors, out);
            if self.format == TreeFormat::Repaired && !self.quiet {
                // The line end that the parser has not seen goes back.
                let end = if input.line.is_some() {
                    "\n"
                } else {
                    &input.text[recovery.forest().text().len()..]
                };
                out.write_all(
                    &self.inputs.grammar.decoding.encode(&(recovery.repaired_text()? + end)),
                )?;
            } else {
                let json = (self.format == TreeFormat::Json)
                    .then(|| recover::to_json(batch.parser(), input, errors));
                self.write(&batch, input, recovery.forest(), json.as_deref(), out)?;
            }
            Ok(if errors.is_empty() { Status::Success } else { Status::Found })
        })
    }

    /// In JSON, an input that was not parsed has a line too.
    fn or_report<T>(
        &self,
        result: Result<T, ParseError>,
        batch: &Batch<'_>,
        input: &Input<'_>,
        out: &mut Output,
    ) -> Result<T, Failure> {
        if let (Err(error), TreeFormat::Json, false) = (&result, self.format, self.quiet) {
            out.json(input.json(object!({ "error": input.error_json(batch.parser(), error) })))?;
        }
        Ok(result?)
    }

    /// Prints a forest or its trees. `errors` is the JSON for those that were mended.
    fn write(
        &self,
        batch: &Batch<'_>,
        input: &Input<'_>,
        forest: &Forest<'_>,
        errors: Option<&str>,
        out: &mut Output,
    ) -> Result<(), Failure> {
        match self.format {
            TreeFormat::Forest if !self.quiet => return Ok(write!(out, "{forest}")?),
            TreeFormat::Dot | TreeFormat::Svg | TreeFormat::Html if !self.quiet => {
                return self.write_picture(forest, out);
            }
            _ => self.write_trees(batch, input, forest, errors, out)?,
        }
        if self.selection.is_default()
            && !self.quiet
            && forest.is_ambiguous()
            && Output::is_interactive()
        {
            out.say(more_trees(forest));
        }
        Ok(())
    }

    fn write_trees(
        &self,
        batch: &Batch<'_>,
        input: &Input<'_>,
        forest: &Forest<'_>,
        errors: Option<&str>,
        out: &mut Output,
    ) -> Result<(), Failure> {
        let spans_lines = matches!(self.format, TreeFormat::Tree | TreeFormat::Derivation);
        if spans_lines && batch.may_have_several_inputs() && !self.quiet {
            writeln!(out, "# {input}")?;
        }
        self.selection.for_each(forest, batch.parser().limits(), |index, tree| {
            let tree = if self.concrete { tree.concrete() } else { tree };
            if self.quiet {
                black_box(tree);
                return Ok(());
            }
            self.write_tree(input, index, &tree, errors, out)
        })
    }

    fn write_tree(
        &self,
        input: &Input<'_>,
        index: usize,
        tree: &Tree<'_>,
        errors: Option<&str>,
        out: &mut Output,
    ) -> Result<(), Failure> {
        let weight = self.selection.is_ranked().then(|| tree.weight());
        match self.format {
            TreeFormat::Tree | TreeFormat::Derivation => {
                if index > 0 {
                    writeln!(out)?;
                }
                if let Some(weight) = weight {
                    writeln!(out, "# weight {weight}")?;
                }
                match (self.format, self.rightmost) {
                    (TreeFormat::Tree, _) => write!(out, "{}", render::Indented::new(tree))?,
                    (_, false) => write!(out, "{}", render::Derivation::leftmost(tree))?,
                    (_, true) => write!(out, "{}", render::Derivation::rightmost(tree))?,
                }
            }
            TreeFormat::Sexpr => match weight {
                Some(weight) => writeln!(out, "{weight}\t{tree}")?,
                None => writeln!(out, "{tree}")?,
            },
            TreeFormat::Json => {
                let json =
                    render::Json::new(tree).with_input(input.name, input.line).with_errors(errors);
                writeln!(out, "{}", if weight.is_some() { json.with_weight() } else { json })?;
            }
            TreeFormat::Forest
            | TreeFormat::Dot
            | TreeFormat::Svg
            | TreeFormat::Html
            | TreeFormat::Repaired => {
                unreachable!("forests, pictures and texts are printed whole")
            }
        }
        Ok(())
    }
}

fn more_trees(forest: &Forest<'_>) -> Diagnostic {
    Diagnostic::note(format!(
        "this is the first of {} trees; `--all` prints them, and `spinney explain` says why",
        roughly(&forest.count())
    ))
}
