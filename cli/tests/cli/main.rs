//! The `spinney` command, run as a user runs it.

mod automaton;
mod batches;
mod cnf;
mod compare;
#[cfg(unix)]
mod docs;
mod files;
mod formats;
mod limits;
mod messages;
mod pictures;
mod reading;
mod recovery;
mod trees;
mod workbench;

use std::fs;
use std::path::Path;
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_spinney");
/// Long enough for a busy machine; it only keeps a hang from lasting for ever.
const PATIENCE: Duration = Duration::from_secs(120);

/// Has Catalan(n) trees for n operators.
const SUMS: &str = "E -> E + E | a";

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A sentence of [`SUMS`].
fn sum(operators: usize) -> String {
    "a+".repeat(operators) + "a"
}

/// A temporary folder to run in.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path().join(name), content).unwrap();
        self
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn command(&self, program: &str) -> assert_cmd::Command {
        let mut command = assert_cmd::Command::new(program);
        command.current_dir(self.path()).timeout(PATIENCE);
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command
    }

    /// Runs `spinney` with the words of `line`.
    fn run(&self, line: &str) -> Ran {
        self.feed(line, "")
    }

    /// The same, with this on standard input.
    fn feed(&self, line: &str, stdin: impl AsRef<[u8]>) -> Ran {
        Ran::of(self.command(BINARY).args(line.split(' ')).write_stdin(stdin.as_ref()))
    }

    /// Runs a line of the shell, in which `spinney` is the binary under test.
    #[cfg(unix)]
    fn shell(&self, line: &str) -> Ran {
        let folder = Path::new(BINARY).parent().unwrap().display();
        let path = format!("{folder}:{}", std::env::var("PATH").unwrap_or_default());
        Ran::of(self.command("sh").args(["-c", line]).env("PATH", path).write_stdin(""))
    }
}

#[derive(Debug, PartialEq, Eq)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Ran {
    fn of(command: &mut assert_cmd::Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        let status = output.status.code().unwrap_or_else(|| panic!("{}: {err}", output.status));
        Self { status, out, err }
    }

    /// The results of a run that succeeded and had nothing to say.
    #[track_caller]
    fn ok(self) -> String {
        assert_eq!((self.status, &*self.err), (0, ""));
        self.out
    }

    /// Checks the status, and that the messages have each of `phrases`.
    #[track_caller]
    fn says(self, status: i32, phrases: &[&str]) -> Self {
        assert_eq!(self.status, status, "{}", self.err);
        for phrase in phrases {
            assert!(self.err.contains(phrase), "no {phrase:?} in:\n{}", self.err);
        }
        self
    }

    fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}
