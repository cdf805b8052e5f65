//! Filling many columns at once.
//!
//! A tile is a band over a block of columns. It needs the tile to its left and the one with the
//! next later starts, so the tiles of a diagonal are independent. Prediction would chain them all
//! together, so it is left out, and a pass afterwards finds the first token that does not fit.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use spinney_common::LimitError;
use spinney_common::internal::compiled::{StateId, Terminals, TokenClass};

use crate::band::{Column, Scan};
use crate::kernel::CHUNK;
use crate::parse::Parse;

/// The columns in a tile.
pub(crate) const BLOCK: usize = 128;

/// Whether to go parallel, after a block that took `steps`, with `remaining` tokens in hand. In a
/// sparse table, prediction saves more than threads would.
pub(crate) fn pays(steps: usize, remaining: usize) -> bool {
    const DENSE_COLUMN: usize = 24;
    steps >= DENSE_COLUMN * BLOCK && remaining >= CHUNK && rayon::current_num_threads() > 1
}

impl Parse<'_> {
    /// Does what reading each token in turn would, and returns how many were accepted.
    pub(crate) fn read_in_parallel(&mut self, tokens: &[TokenClass]) -> Result<usize, LimitError> {
        let (cyk, done) = (self.cyk, self.tokens.len());
        let mut classes = FxHashMap::default();
        for &token in tokens {
            classes.entry(token).or_insert_with(|| self.openings(token));
        }
        let scans: Vec<_> = (tokens.iter().map(|token| &classes[token]))
            .map(|(terminals, opened)| Scan { terminals, opened, is_predicted: false })
            .collect();
        self.grow(done + tokens.len());
        self.columns.resize_with(done + tokens.len() + 1, Column::default);

        // On diagonal `d`, the last band has block `d`, the one before it block `d - 1`, and so on.
        let (bands, blocks) = (self.bands.len(), tokens.len().div_ceil(BLOCK));
        for diagonal in 0..bands + blocks - 1 {
            let blocks = self.columns[done + 1..].chunks_mut(BLOCK).enumerate();
            let blocks = blocks.skip(diagonal.saturating_sub(bands - 1));
            let bands =
                self.bands.iter_mut().enumerate().skip((bands - 1).saturating_sub(diagonal));
            let tiles: Vec<_> = bands.zip(blocks).collect();
            let steps =
                tiles.into_par_iter().with_max_len(1).map(|((index, band), (block, columns))| {
                    let columns = (block * BLOCK..)
                        .zip(columns)
                        .filter(|(token, _)| done + token >= index * CHUNK);
                    columns
                        .map(|(token, column)| {
                            band.fill(cyk, done + token + 1, scans[token], column)
                        })
                        .sum::<usize>()
                });
            let steps = steps.sum();
            self.spend(steps)?;
        }

        let fitting = tokens
            .iter()
            .zip(&scans)
            .take_while(|(token, scan)| self.predict(**token, scan.terminals));
        let accepted = fitting.count();
        if accepted < tokens.len() {
            let end = done + accepted;
            self.columns.truncate(end + 1);
            self.bands.truncate(end.div_ceil(CHUNK));
            self.bands.iter_mut().for_each(|band| band.truncate(end));
        }
        Ok(accepted)
    }

    /// A token's terminals, and every prefix that is just that token.
    fn openings(&self, token: TokenClass) -> (Terminals, Vec<StateId>) {
        let grammar = &self.cyk.form.grammar;
        let (terminals, mut opened) = (grammar.terminals(token), Vec::new());
        for state in grammar.automata().states().filter(|&state| grammar.is_after_empty(state)) {
            grammar.automata().scan(state, &terminals, |exit| opened.push(exit.to));
        }
        (terminals, opened)
    }
}
