//! Filling many columns at once.
//!
//! A tile is a band over a block of columns. It needs the tile to its left and the one with the
//! next later starts, so the tiles of a diagonal are independent. Prediction would chain them all
//! together, so it is left out, and a pass afterwards finds the first token that does not fit.

use rayon::prelude::*;
use spinney_common::LimitError;
use spinney_common::internal::compiled::TokenClass;
use spinney_common::internal::{Threshold, available_threads};

use crate::band::{Column, Scan};
use crate::parse::Parse;

pub(crate) const TILE_COLUMNS: Threshold = Threshold::new(128, 2);
/// The rows gathered for each step from which a table counts as dense. Four rows count as a step, so
/// gathering is then half of the work. The steps alone do not tell: a large grammar or a long input
/// takes many on a sparse table too, and there prediction saves more than threads would.
const DENSE_ROWS: Threshold = Threshold::new(2, 0);
/// The least work that repays starting threads and moving rows between their caches: some
/// milliseconds.
const FEWEST_STEPS: Threshold = Threshold::new(500_000, 12);

impl Parse<'_> {
    /// How many rows have been gathered so far.
    pub(crate) fn gathered(&self) -> usize {
        self.bands.iter().map(|band| band.gathered).sum()
    }

    /// Whether to go parallel with `remaining` tokens in hand, after a tile's worth of columns that
    /// took `steps` and gathered `rows`.
    pub(crate) fn do_threads_pay(&self, steps: usize, rows: usize, remaining: usize) -> bool {
        let limits = self.meter.limits();
        // The columns of a dense table only get dearer, so this is the least that is to come.
        let steps_ahead = (steps / TILE_COLUMNS.under(limits)).saturating_mul(remaining);
        rows >= DENSE_ROWS.under(limits) * steps
            && steps_ahead >= FEWEST_STEPS.under(limits)
            && remaining >= self.width.first(1)
            && available_threads() > 1
    }

    /// Does what reading each token in turn would, and returns how many were accepted.
    pub(crate) fn read_in_parallel(&mut self, tokens: &[TokenClass]) -> Result<usize, LimitError> {
        let (cyk, done) = (self.cyk, self.tokens.len());
        let (width, tile_columns) = (self.width, TILE_COLUMNS.under(self.meter.limits()));
        let terminals: Vec<_> = tokens.iter().map(|&it| cyk.form.grammar.terminals(it)).collect();
        self.grow(done + tokens.len());
        self.columns.resize_with(done + tokens.len() + 1, Column::default);

        // On diagonal `d`, the last band has block `d`, the one before it block `d - 1`, and so on.
        let (bands, blocks) = (self.bands.len(), tokens.len().div_ceil(tile_columns));
        for diagonal in 0..bands + blocks - 1 {
            let blocks = self.columns[done + 1..].chunks_mut(tile_columns).enumerate();
            let blocks = blocks.skip(diagonal.saturating_sub(bands - 1));
            let bands =
                self.bands.iter_mut().enumerate().skip((bands - 1).saturating_sub(diagonal));
            let tiles: Vec<_> = bands.zip(blocks).collect();
            self.tiles += tiles.len();
            let steps =
                tiles.into_par_iter().with_max_len(1).map(|((index, band), (block, columns))| {
                    let columns = (block * tile_columns..)
                        .zip(columns)
                        .filter(|(token, _)| done + token >= width.first(index));
                    columns
                        .map(|(token, column)| {
                            let scan = Scan { terminals: &terminals[token], is_predicted: false };
                            band.fill(cyk, done + token + 1, scan, column)
                        })
                        .sum::<usize>()
                });
            let steps = steps.sum();
            self.spend(steps)?;
        }

        let fitting = tokens
            .iter()
            .zip(&terminals)
            .take_while(|(token, terminals)| self.predict(**token, terminals));
        let accepted = fitting.count();
        if accepted < tokens.len() {
            let end = done + accepted;
            self.columns.truncate(end + 1);
            self.bands.truncate(self.bands_for(end));
            self.bands.iter_mut().for_each(|band| band.truncate(end));
        }
        Ok(accepted)
    }
}
