//! Running contestants side by side, each sample in a process of its own.

use std::ffi::{OsStr, OsString};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::page::units;
use crate::results::{Outcome, Row, Sample, Table};
use crate::stage::Kind;

/// A row is sampled until it has taken its contest's time and has the fewest samples, or has the
/// most. One that takes as long as `SLOW` varies little, and needs no fewest.
const FEWEST_SAMPLES: usize = 3;
const MOST_SAMPLES: usize = 40;
const SLOW: Duration = Duration::from_secs(3);

/// The seconds that an entry has for [`Entry::answer`].
const ORACLE_TIMEOUT: u32 = 60;

/// The exit status by which `timeout` says that it stopped its command.
const TIMED_OUT: i32 = 124;

/// A command that does the work once.
#[derive(Clone)]
pub struct Entry {
    name: String,
    is_peer: bool,
    words: Vec<OsString>,
    /// It prints only its answer, and is timed from its start to its exit.
    is_whole_command: bool,
    threads: usize,
    /// It is slow to install, build or run, and `--core` leaves it out.
    is_extra: bool,
    is_aside: bool,
}

impl Entry {
    pub fn ours(name: &str, program: impl AsRef<OsStr>) -> Self {
        let words = vec![program.as_ref().to_owned()];
        Self {
            name: name.to_owned(),
            is_peer: false,
            words,
            is_whole_command: false,
            threads: 1,
            is_extra: false,
            is_aside: false,
        }
    }

    pub fn peer(name: &str, program: impl AsRef<OsStr>) -> Self {
        Self { is_peer: true, ..Self::ours(name, program) }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    pub fn arg(mut self, word: impl AsRef<OsStr>) -> Self {
        self.words.push(word.as_ref().to_owned());
        self
    }

    pub fn whole_command(self) -> Self {
        Self { is_whole_command: true, ..self }
    }

    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub fn extra(self) -> Self {
        Self { is_extra: true, ..self }
    }

    /// The same entry, which the page leaves out.
    pub fn aside(self) -> Self {
        Self { is_aside: true, ..self }
    }

    /// Runs it once, for an answer that others must give too.
    pub fn answer(&self) -> Result<String> {
        let output = self.command(ORACLE_TIMEOUT).output().context("cannot run `timeout`")?;
        let printed = String::from_utf8_lossy(&output.stdout);
        let (_, answer) = read_report(&printed).with_context(|| {
            let complaint = String::from_utf8_lossy(&output.stderr);
            format!("{} gave no answer ({}): {complaint}", self.name, output.status)
        })?;
        Ok(answer.to_owned())
    }

    fn command(&self, timeout: u32) -> Command {
        let mut command = Command::new("timeout");
        command.arg(timeout.to_string()).args(&self.words).stdin(Stdio::null());
        command.env("RAYON_NUM_THREADS", self.threads.to_string());
        command.env("RUST_BACKTRACE", "0").env("PYTHONDONTWRITEBYTECODE", "1");
        command
    }

    fn sample(&self, expected: &str, timeout: u32) -> Result<Outcome> {
        let mut command = self.command(timeout);
        let start = Instant::now();
        let output = command.output().context("cannot run `timeout`")?;
        let elapsed = Sample { seconds: start.elapsed().as_secs_f64(), bytes: None };
        if output.status.code() == Some(TIMED_OUT) {
            return Ok(Outcome::Stopped(timeout));
        }
        if !output.status.success() {
            let complaint = String::from_utf8_lossy(&output.stderr).trim().replace('\n', " ");
            // A traceback names its cause last.
            let end =
                &complaint[complaint.ceil_char_boundary(complaint.len().saturating_sub(400))..];
            return Ok(Outcome::Failed(format!("{}: {end}", output.status)));
        }
        let printed = String::from_utf8_lossy(&output.stdout);
        let report =
            if self.is_whole_command { Some((elapsed, &*printed)) } else { read_report(&printed) };
        Ok(match report {
            Some((sample, answer)) if answer == expected => Outcome::Measured(vec![sample]),
            Some((_, answer)) => Outcome::Failed(format!("{answer:.200} is not {expected:.200}")),
            None => Outcome::Failed("it printed no report".to_owned()),
        })
    }
}

/// The last line that a contestant prints: seconds, bytes or `-`, and answer.
fn read_report(printed: &str) -> Option<(Sample, &str)> {
    let (seconds, rest) = printed.lines().last()?.split_once(' ')?;
    let (bytes, answer) = rest.split_once(' ')?;
    let bytes = if bytes == "-" { None } else { Some(bytes.parse().ok()?) };
    Some((Sample { seconds: seconds.parse().ok()?, bytes }, answer))
}

/// The entries of one table.
pub struct Contest {
    table: Table,
    trials: Vec<Trial>,
    timeout: u32,
    /// The time to spend on each row. With none, each runs once.
    time: Duration,
}

struct Trial {
    entry: Entry,
    size: usize,
    expected: String,
    outcome: Outcome,
    spent: Duration,
}

impl Contest {
    pub fn new(id: &str, title: &str, unit: &str) -> Self {
        let [id, title, unit] = [id, title, unit].map(str::to_owned);
        let table = Table { id, title, unit, rows: Vec::new() };
        Self { table, trials: Vec::new(), timeout: 30, time: Duration::from_millis(400) }
    }

    /// One that is run only for its answers.
    pub fn check(id: &str, title: &str) -> Self {
        Self::new(id, title, "").with_time(0.0)
    }

    pub fn with_timeout(self, seconds: u32) -> Self {
        Self { timeout: seconds, ..self }
    }

    pub fn with_time(self, seconds: f64) -> Self {
        Self { time: Duration::from_secs_f64(seconds), ..self }
    }

    /// Enters contestants on an input of this size. A series is entered from small to large.
    pub fn enter(&mut self, size: usize, expected: &str, entries: impl IntoIterator<Item = Entry>) {
        for entry in entries {
            let last_of_series = self.trials.iter().rposition(|it| it.entry.name == entry.name);
            let (expected, outcome) = (expected.to_owned(), Outcome::Measured(Vec::new()));
            let trial = Trial { entry, size, expected, outcome, spent: Duration::ZERO };
            self.trials.insert(last_of_series.map_or(self.trials.len(), |at| at + 1), trial);
        }
    }

    pub fn without_extras(mut self) -> Self {
        self.trials.retain(|trial| !trial.entry.is_extra);
        self
    }

    /// The rows take turns, so that a busy moment of the machine is not all one row's.
    pub fn run(mut self, kind: Kind) -> Result<Table> {
        eprintln!("\n{}", self.table.title);
        let rounds = if kind != Kind::Full || self.time.is_zero() { 1 } else { MOST_SAMPLES };
        let timeout = if kind == Kind::Smoke { self.timeout.min(3) } else { self.timeout };
        for _ in 0..rounds {
            let mut stopped = None;
            for trial in &mut self.trials {
                if stopped.as_ref() == Some(&trial.entry.name) {
                    trial.outcome = Outcome::Stopped(timeout);
                }
                trial.take_turn(self.time, timeout)?;
                if let Outcome::Stopped(_) = trial.outcome {
                    stopped = Some(trial.entry.name.clone());
                }
            }
        }
        for Trial { entry: Entry { name, is_peer, is_aside, .. }, size, outcome, .. } in self.trials
        {
            let row = Row { name, is_peer, is_aside, size, outcome };
            eprintln!(
                "  {:<56}{size:>10}{:>16}{:>10}",
                row.name,
                units::time_of(&row),
                units::memory_of(&row)
            );
            self.table.rows.push(row);
        }
        Ok(self.table)
    }
}

impl Trial {
    fn take_turn(&mut self, time: Duration, timeout: u32) -> Result<()> {
        let Outcome::Measured(samples) = &mut self.outcome else { return Ok(()) };
        if self.spent > time && (samples.len() >= FEWEST_SAMPLES || self.spent > SLOW) {
            return Ok(());
        }
        let start = Instant::now();
        match self.entry.sample(&self.expected, timeout)? {
            Outcome::Measured(new) => samples.extend(new),
            Outcome::Stopped(_) if !samples.is_empty() => {}
            other => self.outcome = other,
        }
        self.spent += start.elapsed();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcomes(scripts: &[&str]) -> Vec<Outcome> {
        let mut contest = Contest::check("", "").with_timeout(1);
        for (size, script) in scripts.iter().enumerate() {
            contest.enter(size, "42", [Entry::peer("shell", "sh").arg("-c").arg(script)]);
        }
        contest.run(Kind::Full).unwrap().rows.into_iter().map(|row| row.outcome).collect()
    }

    #[test]
    fn only_the_right_answer_from_a_clean_exit_is_a_measurement() {
        let found = outcomes(&["echo 1 2 42", "echo 1 2 41", "echo 1 2 42; exit 1", "echo 42"]);
        use Outcome::{Failed, Measured};
        assert!(matches!(found[..], [Measured(_), Failed(_), Failed(_), Failed(_)]));
    }

    #[test]
    fn a_series_ends_at_the_first_size_that_is_stopped() {
        let found = outcomes(&["sleep 9", "echo 1 2 42"]);
        assert!(matches!(found[..], [Outcome::Stopped(1), Outcome::Stopped(1)]));
    }
}
