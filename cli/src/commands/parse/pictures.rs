//! The `dot`, `svg` and `html` formats of `parse`.

use std::io::Write;

use spinney::Forest;
use spinney::render::{Page, Picture};

use super::{Parse, TreeFormat};
use crate::batch::Batch;
use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::output::Output;

impl Parse {
    /// Refuses what the format cannot hold. DOT graphs may follow one another, but documents may not.
    pub(super) fn check_picture(&self, batch: &Batch<'_>) -> Result<(), Failure> {
        let error = match self.format {
            TreeFormat::Svg | TreeFormat::Html if batch.may_have_several_inputs() => {
                Diagnostic::error("an SVG picture or an HTML page shows one input")
                    .help("give one file or `--text`, without `--lines`")
            }
            TreeFormat::Html if self.selection.picks_some() => {
                Diagnostic::error("the `html` format shows all trees at once")
                    .help("to draw the trees that you pick, use `--format svg`")
            }
            _ => return Ok(()),
        };
        Err(Failure::fault(error))
    }

    pub(super) fn write_picture(
        &self,
        forest: &Forest<'_>,
        out: &mut Output,
    ) -> Result<(), Failure> {
        match self.format {
            TreeFormat::Html if self.concrete => write!(out, "{}", Page::new(forest)?.concrete())?,
            TreeFormat::Html => write!(out, "{}", Page::new(forest)?)?,
            TreeFormat::Dot => write!(out, "{}", self.picture(forest)?.to_dot())?,
            _ => write!(out, "{}", self.picture(forest)?.to_svg())?,
        }
        Ok(())
    }

    /// The trees that the options pick, or else the forest. As SVG, a forest of one tree is drawn
    /// as that tree.
    fn picture<'f, 't>(&self, forest: &'f Forest<'t>) -> Result<Picture<'f, 't>, Failure> {
        if self.selection.is_default() && (self.format == TreeFormat::Dot || forest.is_ambiguous())
        {
            return Ok(Picture::of_forest(forest));
        }
        let mut limit = None;
        let trees = self.selection.lazily(forest)?;
        let trees = trees.map_while(|tree| tree.map_err(|error| limit = Some(error)).ok());
        let picture =
            Picture::of_trees(trees.map(|it| if self.concrete { it.concrete() } else { it }));
        limit.map_or(Ok(picture), |limit| Err(limit.into()))
    }
}
