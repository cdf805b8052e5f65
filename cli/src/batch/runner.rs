//! Running a job on the inputs at hand, in parallel, as if one after another.
//!
//! The inputs are divided into chunks. Each chunk's output is captured in memory, and the chunks
//! are then replayed in order. That memory is bounded: a job that writes too much is run again
//! during the replay, straight to the output.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use rayon::prelude::*;

use super::Job;
use super::reporter::{OneLineError, Reporter, SHOWN_IN_FULL};
use crate::failure::{Failure, Outcome, Status};
use crate::input::Input;
use crate::output::{Captured, Output};
use crate::progress::Progress;

/// The most bytes of results that the chunks of one group of inputs may capture.
const CAPTURE_BYTES: usize = 1 << 25;
/// Enough chunks that the threads finish together, even if inputs differ in cost.
const CHUNKS_PER_THREAD: usize = 64;

/// Runs a job on groups of inputs, and passes each outcome to a [`Reporter`].
pub(super) struct Runner<'a, J> {
    pub(super) job: &'a J,
    pub(super) reporter: Reporter<'a>,
    pub(super) progress: &'a Progress,
    is_parallel: bool,
}

/// The captured output and the outcomes of some consecutive inputs.
pub(super) struct ChunkOutput {
    captured: Captured,
    /// For each job that did not simply succeed: where its results end, and what happened.
    reports: Vec<(usize, Report)>,
    /// How many jobs were finished, and where their results end.
    done: (usize, usize),
}

/// An outcome that the [`Reporter`] must be told of during the replay.
enum Report {
    /// The outcome of the input with this index in its chunk.
    Outcome(usize, Outcome),
    /// A rejection after the first [`SHOWN_IN_FULL`]. It is formatted on the worker thread, since
    /// the replay is serial.
    OneLineError(String),
}

impl<'a, J: Job> Runner<'a, J> {
    pub(super) fn new(
        job: &'a J,
        reporter: Reporter<'a>,
        progress: &'a Progress,
        is_parallel: bool,
    ) -> Self {
        Self { job, reporter, progress, is_parallel }
    }

    pub(super) fn run(&mut self, inputs: &[Input<'_>], out: &mut Output) -> Result<(), Failure> {
        if !self.is_parallel {
            return self.run_serially(inputs, out);
        }
        self.finish(inputs, capture(self.job, inputs, self.progress), out)
    }

    /// Replays what [`capture`] gave for these inputs, and runs those that it left.
    pub(super) fn finish(
        &mut self,
        inputs: &[Input<'_>],
        chunks: Vec<ChunkOutput>,
        out: &mut Output,
    ) -> Result<(), Failure> {
        if chunks.is_empty() {
            return self.run_serially(inputs, out);
        }
        let mut chunks = inputs.chunks(chunk_size(inputs)).zip(chunks);
        chunks.try_for_each(|(inputs, chunk)| self.replay(inputs, chunk, out))
    }

    fn run_serially(&mut self, inputs: &[Input<'_>], out: &mut Output) -> Result<(), Failure> {
        inputs.iter().try_for_each(|input| {
            let outcome = (self.job)(input, out);
            self.progress.advance(length(input));
            self.reporter.add(input, outcome, out)
        })
    }

    fn replay(
        &mut self,
        inputs: &[Input<'_>],
        ChunkOutput { captured, reports, done: (done, end) }: ChunkOutput,
        out: &mut Output,
    ) -> Result<(), Failure> {
        let (mut messages, mut written) = (captured.messages.into_iter().peekable(), 0);
        let mut replay_to = |end: usize, out: &mut Output| {
            while let Some((at, message)) = messages.next_if(|&(at, _)| at <= end) {
                out.write_all(&captured.results[written..at])?;
                out.say(message);
                written = at;
            }
            out.write_all(&captured.results[std::mem::replace(&mut written, end)..end])
        };
        for (end, report) in reports {
            replay_to(end, out)?;
            match report {
                Report::Outcome(index, outcome) => {
                    self.reporter.add(&inputs[index], outcome, out)?
                }
                Report::OneLineError(line) => self.reporter.reject_briefly(&line, out),
            }
        }
        replay_to(end, out)?;
        self.run_serially(&inputs[done..], out)
    }
}

/// Runs the inputs in parallel. A lone input is left, since it can write straight to the output.
pub(super) fn capture(
    job: &impl Job,
    inputs: &[Input<'_>],
    progress: &Progress,
) -> Vec<ChunkOutput> {
    if inputs.len() < 2 {
        return Vec::new();
    }
    let budget = Arc::new(AtomicUsize::new(CAPTURE_BYTES));
    inputs
        .par_chunks(chunk_size(inputs))
        .with_max_len(1)
        .map(|inputs| run_captured(job, inputs, Output::capturing(budget.clone()), progress))
        .collect()
}

fn chunk_size(inputs: &[Input<'_>]) -> usize {
    inputs.len().div_ceil(rayon::current_num_threads() * CHUNKS_PER_THREAD)
}

fn run_captured(
    job: &impl Job,
    inputs: &[Input<'_>],
    mut out: Output,
    progress: &Progress,
) -> ChunkOutput {
    let (mut reports, mut rejections, mut done) = (Vec::new(), 0, (0, 0));
    for (index, input) in inputs.iter().enumerate() {
        match job(input, &mut out) {
            Ok(Status::Success) => {}
            // The budget is used up. The replay runs this job and the rest of the chunk again.
            Err(Failure::Write(_)) => break,
            Err(Failure::Rejected(error)) if rejections >= SHOWN_IN_FULL => {
                reports.push((
                    out.position(),
                    Report::OneLineError(OneLineError(input, &error).to_string()),
                ));
            }
            outcome => {
                rejections += usize::from(matches!(outcome, Err(Failure::Rejected(_))));
                reports.push((out.position(), Report::Outcome(index, outcome)));
            }
        }
        done = (index + 1, out.position());
    }
    progress.advance(inputs[..done.0].iter().map(length).sum());
    ChunkOutput { captured: out.into_captured(), reports, done }
}

/// The bytes of its file that an input stands for.
fn length(input: &Input<'_>) -> u64 {
    input.text.len() as u64 + u64::from(input.line.is_some())
}
