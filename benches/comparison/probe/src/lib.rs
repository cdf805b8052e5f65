//! Times one piece of work in a process that does nothing else.
//!
//! Every contestant, in whatever language, prints one line: the seconds, the bytes by which the
//! process grew at its peak, and its answer.

pub mod plain;

use std::fmt::Display;
use std::fs;

use rustix::time::{ClockId, clock_gettime};

/// What a piece of work cost.
#[derive(Debug)]
pub struct Cost {
    seconds: f64,
    bytes: u64,
}

impl Cost {
    /// Prints the cost with the work's answer.
    pub fn report(self, answer: impl Display) {
        println!("{:.9} {} {answer}", self.seconds, self.bytes);
    }
}

/// Measures `work` in processor time, the kernel's included. Dropping its result is not counted.
pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Cost) {
    measure_on(ClockId::ProcessCPUTime, work)
}

/// Measures `work` in elapsed time, which is what more threads can shorten.
pub fn measure_elapsed<T>(work: impl FnOnce() -> T) -> (T, Cost) {
    measure_on(ClockId::Monotonic, work)
}

/// The answer of a recogniser.
pub fn verdict(accepted: bool) -> String {
    if accepted { "accept" } else { "reject" }.to_owned()
}

/// The answer of a probabilistic parser: six significant digits.
pub fn probability(value: f64) -> String {
    format!("{value:.5e}")
}

/// The answers for all `inputs`, joined by commas, and what was built for the last. What was built
/// for each of the others is dropped before the next begins.
pub fn answer_each<Input, Built>(
    inputs: impl IntoIterator<Item = Input>,
    mut parse: impl FnMut(Input) -> (String, Built),
) -> (String, Option<Built>) {
    let (mut answers, mut last) = (Vec::new(), None);
    for input in inputs {
        drop(last);
        let (answer, built) = parse(input);
        answers.push(answer);
        last = Some(built);
    }
    (answers.join(","), last)
}

fn measure_on<T>(clock: ClockId, work: impl FnOnce() -> T) -> (T, Cost) {
    fs::write("/proc/self/clear_refs", "5").expect("Linux resets the peak of resident memory");
    let held = peak_memory();
    let start = clock_gettime(clock);
    let result = std::hint::black_box(work());
    let time = clock_gettime(clock) - start;
    let seconds = time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9;
    (result, Cost { seconds, bytes: peak_memory().saturating_sub(held) })
}

fn peak_memory() -> u64 {
    let status = fs::read_to_string("/proc/self/status").expect("Linux describes each process");
    let field = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    1024 * field.and_then(|it| it.trim().parse::<u64>().ok()).expect("the status gives the peak")
}
