//! What the figures were measured on.

use std::ffi::OsStr;
use std::fs;
use std::process::Command;

use anyhow::{Context, Result, bail};
use spinney_cyk::Kernel;

use crate::stage::Stage;

const CORE_CRATES: &[&str] = &["serde_json", "gearley"];
const EXTRA_CRATES: &[&str] =
    &["tree-sitter", "tree-sitter-c", "rustemo", "earlgrey", "santiago", "bnf"];

/// With `core`, the extra peers may not be installed, and are not named.
pub fn describe(stage: &Stage, core: bool) -> Result<Vec<(String, String)>> {
    let processor = field("/proc/cpuinfo", "model name").unwrap_or("unknown".to_owned());
    let cores = std::thread::available_parallelism()?;
    let kernel = Kernel::available().pop().unwrap_or(Kernel::PORTABLE);
    let kibibytes = field("/proc/meminfo", "MemTotal").context("the size of memory is unknown")?;
    let gibibytes = kibibytes.trim_end_matches(" kB").parse::<f64>()? / f64::from(1 << 20);
    let system = field("/etc/os-release", "PRETTY_NAME").unwrap_or("Linux".to_owned());
    let load = fs::read_to_string("/proc/loadavg")?;
    let mut compilers = vec![version("rustc")?, version("cc")?];
    let mut peers = vec![version("bison")?, version("flex")?];
    let mut crates = CORE_CRATES.to_vec();
    if !core {
        compilers.push(version(stage.python())?);
        let marpa = ["-MMarpa::R2", "-e", "print qq(Marpa::R2 $Marpa::R2::VERSION)"];
        peers.push(first_line("perl", &marpa)?);
        let requirements = fs::read_to_string(stage.source("python/requirements.txt"))?;
        peers.extend(requirements.lines().map(|it| it.replace("==", " ")));
        crates.extend(EXTRA_CRATES);
    }
    let lock = fs::read_to_string(stage.source("Cargo.lock"))?;
    peers.extend(crates.iter().filter_map(|name| {
        let (_, rest) = lock.split_once(&format!("name = \"{name}\"\nversion = \""))?;
        Some(format!("{name} {}", rest.split('"').next()?))
    }));
    let facts = [
        ("Processor", format!("{processor}, {cores} cores, {kernel}")),
        ("Memory", format!("{gibibytes:.0} GiB")),
        ("System", system),
        ("Load average at the start", load.split(' ').next().unwrap_or_default().to_owned()),
        ("Compilers", compilers.join("; ")),
        ("Peers", peers.join("; ")),
    ];
    Ok(facts.map(|(heading, fact)| (heading.to_owned(), fact)).into())
}

/// The processor time since boot, in ticks. A virtual machine's host may have taken some of it.
pub struct Ticks {
    worked: u64,
    stolen: u64,
}

impl Ticks {
    pub fn now() -> Result<Self> {
        let line = field("/proc/stat", "cpu ").context("the processor's times are unknown")?;
        let ticks = line.split(' ').map(str::parse).collect::<Result<Vec<u64>, _>>()?;
        let [user, nice, system, _, _, _, _, stolen, ..] = ticks[..] else {
            bail!("the processor's times are incomplete: {line}");
        };
        Ok(Self { worked: user + nice + system, stolen })
    }

    /// What share of the wanted time was stolen since. Elapsed times mean little unless it is small.
    pub fn stolen_since(&self) -> Result<(String, String)> {
        let now = Self::now()?;
        let (worked, stolen) = (now.worked - self.worked, now.stolen - self.stolen);
        let percent = 100.0 * stolen as f64 / (worked + stolen).max(1) as f64;
        Ok(("Processor time taken by the host".to_owned(), format!("{percent:.1}%")))
    }
}

/// The value on the line `name: value` or `name="value"` of a file.
fn field(path: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(path).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(name))?;
    Some(rest.trim_matches([' ', '\t', ':', '=', '"']).to_owned())
}

fn version(program: impl AsRef<OsStr>) -> Result<String> {
    first_line(program, &["--version"])
}

fn first_line(program: impl AsRef<OsStr>, arguments: &[&str]) -> Result<String> {
    let output = Command::new(&program).args(arguments).output();
    let output = output.with_context(|| format!("cannot run {}", program.as_ref().display()))?;
    Ok(String::from_utf8_lossy(&output.stdout).lines().next().unwrap_or_default().to_owned())
}
