//! Running a job on the inputs at hand, in parallel, as if one after another.
//!
//! Each thread holds what its jobs write, and that is then played back in order. What may be held
//! is bounded: a job that writes too much is run again in its turn, straight to the output.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use rayon::prelude::*;

use super::Job;
use super::tally::{Brief, SHOWN_IN_FULL, Tally};
use crate::failure::{Failure, Outcome, Status};
use crate::input::Input;
use crate::output::{Held, Output};
use crate::progress::Progress;

/// The bytes of results that may wait for their turn.
const ROOM: usize = 1 << 25;
/// Enough pieces that the threads finish together, even if inputs differ in cost.
const PIECES_PER_THREAD: usize = 64;

pub(super) struct Round<'a, J> {
    job: &'a J,
    pub(super) tally: Tally<'a>,
    progress: &'a Progress,
    is_parallel: bool,
}

/// What came of some consecutive inputs.
struct Piece {
    held: Held,
    /// For each job that did not simply succeed: where its results end, and what happened.
    mishaps: Vec<(usize, Mishap)>,
    /// The jobs that were finished, and where their results end.
    done: (usize, usize),
}

enum Mishap {
    /// Of the input with this index.
    Outcome(usize, Outcome),
    /// A rejection that is too late to be shown in full, worded already to keep playing back quick.
    Brief(String),
}

impl<'a, J: Job> Round<'a, J> {
    pub(super) fn new(
        job: &'a J,
        tally: Tally<'a>,
        progress: &'a Progress,
        is_parallel: bool,
    ) -> Self {
        Self { job, tally, progress, is_parallel }
    }

    pub(super) fn run(&mut self, inputs: &[Input<'_>], out: &mut Output) -> Result<(), Failure> {
        if !self.is_parallel || inputs.len() < 2 {
            return self.run_in_turn(inputs, out);
        }
        let size = inputs.len().div_ceil(rayon::current_num_threads() * PIECES_PER_THREAD);
        let room = Arc::new(AtomicUsize::new(ROOM));
        let (job, progress) = (self.job, self.progress);
        let pieces: Vec<_> = inputs
            .par_chunks(size)
            .with_max_len(1)
            .map(|inputs| run_ahead(job, inputs, Output::holding(room.clone()), progress))
            .collect();
        inputs.chunks(size).zip(pieces).try_for_each(|(inputs, it)| self.play_back(inputs, it, out))
    }

    fn run_in_turn(&mut self, inputs: &[Input<'_>], out: &mut Output) -> Result<(), Failure> {
        inputs.iter().try_for_each(|input| {
            let outcome = (self.job)(input, out);
            self.progress.advance(length(input));
            self.tally.add(input, outcome, out)
        })
    }

    fn play_back(
        &mut self,
        inputs: &[Input<'_>],
        Piece { held, mishaps, done: (done, end) }: Piece,
        out: &mut Output,
    ) -> Result<(), Failure> {
        let (mut messages, mut written) = (held.messages.into_iter().peekable(), 0);
        let mut play_to = |end: usize, out: &mut Output| {
            while let Some((at, message)) = messages.next_if(|&(at, _)| at <= end) {
                out.write_all(&held.results[written..at])?;
                out.say(message);
                written = at;
            }
            out.write_all(&held.results[std::mem::replace(&mut written, end)..end])
        };
        for (end, mishap) in mishaps {
            play_to(end, out)?;
            match mishap {
                Mishap::Outcome(index, outcome) => self.tally.add(&inputs[index], outcome, out)?,
                Mishap::Brief(line) => self.tally.reject_briefly(&line, out),
            }
        }
        play_to(end, out)?;
        self.run_in_turn(&inputs[done..], out)
    }
}

fn run_ahead(job: &impl Job, inputs: &[Input<'_>], mut out: Output, progress: &Progress) -> Piece {
    let (mut mishaps, mut rejections, mut done) = (Vec::new(), 0, (0, 0));
    for (index, input) in inputs.iter().enumerate() {
        match job(input, &mut out) {
            Ok(Status::Success) => {}
            Err(Failure::Write(_)) => break,
            Err(Failure::Rejected(error)) if rejections >= SHOWN_IN_FULL => {
                mishaps.push((out.position(), Mishap::Brief(Brief(input, &error).to_string())));
            }
            outcome => {
                rejections += usize::from(matches!(outcome, Err(Failure::Rejected(_))));
                mishaps.push((out.position(), Mishap::Outcome(index, outcome)));
            }
        }
        done = (index + 1, out.position());
    }
    progress.advance(inputs[..done.0].iter().map(length).sum());
    Piece { held: out.into_held(), mishaps, done }
}

/// The bytes of its file that an input stands for.
fn length(input: &Input<'_>) -> u64 {
    input.text.len() as u64 + u64::from(input.line.is_some())
}
