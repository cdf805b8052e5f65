//! Running a job on each line of a file, a block of lines at a time.
//!
//! Reading and writing are serial, and would leave the other threads idle. So for a regular file
//! the blocks overlap: while block 2 is run, one thread writes the results of block 1, reads block
//! 3, and then joins the others. A pipe is not read ahead, as its writer may be waiting for results.

use std::io::Write;
use std::iter;
use std::sync::Arc;

use super::runner::{self, ChunkOutput, Runner};
use super::{Batch, Job};
use crate::failure::Failure;
use crate::input::{File, Input};
use crate::output::Output;

/// Some whole lines, after the number of the first.
type Block = (usize, String);

impl Batch<'_> {
    pub(super) fn run_lines(
        &self,
        file: &mut File,
        runner: &mut Runner<'_, impl Job>,
        out: &mut Output,
    ) -> Result<(), Failure> {
        if self.is_parallel && file.is_regular() {
            // From within the pool, no thread has to be woken between two blocks.
            return rayon::scope(|_| self.run_overlapping(file, runner, out));
        }
        while let Some(block) = self.read_block(file, out)? {
            runner.run(&self.inputs(file.name(), &block), out)?;
            // Whoever writes the next lines may be waiting for these results.
            out.flush()?;
        }
        Ok(())
    }

    fn run_overlapping(
        &self,
        file: &mut File,
        runner: &mut Runner<'_, impl Job>,
        out: &mut Output,
    ) -> Result<(), Failure> {
        let (name, job, progress) = (file.name().to_owned(), runner.job, runner.progress);
        // A note about a block is held back until the results before it have been written.
        let mut read = || {
            let mut notes = Output::capturing(Arc::default());
            (self.read_block(file, &mut notes), notes)
        };
        let mut write = |finished: Option<(Block, Vec<ChunkOutput>)>, notes: Output| {
            if let Some((block, chunks)) = finished {
                runner.finish(&self.inputs(&name, &block), chunks, out)?;
            }
            notes.into_captured().messages.into_iter().for_each(|(_, note)| out.say(note));
            out.flush().map_err(Failure::from)
        };

        let (mut finished, mut next) = (None, read());
        loop {
            let (block, notes) = match next {
                (Ok(Some(block)), notes) => (block, notes),
                (end, notes) => return write(finished, notes).and(end.map(drop)),
            };
            let (following, chunks) = rayon::join(
                || write(finished, notes).map(|()| read()),
                || runner::capture(job, &self.inputs(&name, &block), progress),
            );
            (finished, next) = (Some((block, chunks)), following?);
        }
    }

    fn read_block(&self, file: &mut File, out: &mut Output) -> Result<Option<Block>, Failure> {
        file.read_lines(self.args.grammar.decoding, self.parser.limits().memory(), out)
    }

    fn inputs<'t>(&self, name: &'t str, (first, text): &'t Block) -> Vec<Input<'t>> {
        let input = |(number, line)| self.input(name, Some(number), self.line_ends.strip(line));
        let is_wanted = |(_, line): &(_, &str)| !(self.args.skip_blank && line.trim().is_empty());
        (*first..).zip(lines(text)).filter(is_wanted).map(input).collect()
    }
}

/// The lines of a text with their ends, as from `split_inclusive` but in a fraction of its time.
fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    iter::from_fn(move || {
        let end = memchr::memchr(b'\n', text.as_bytes()).map_or(text.len(), |at| at + 1);
        let line;
        (line, text) = text.split_at(end);
        (end > 0).then_some(line)
    })
}
