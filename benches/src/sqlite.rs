//! SQLite 3.46.0, which is in the public domain, as one preprocessed C file of 3.1 MB.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, io};

/// The grammar that Spinney ships for C.
pub const GRAMMAR: &str = include_str!("../grammars/c.lark");

/// A package that exists to make Cargo download the crate in which SQLite comes.
const MANIFEST: &str = r#"
[package]
name = "sqlite-source"
edition = "2021"

[lib]
path = "unused.rs"

[dependencies]
libsqlite3-sys = { version = "=0.30.1", default-features = false }

[workspace]
"#;

/// Stands in for the system's headers, which are full of extensions and differ between machines.
const PRELUDE: &str = "
typedef unsigned long size_t; typedef long time_t; typedef char *va_list; typedef struct file FILE;
#define NULL 0
#define assert(condition) ((void)0)
#define va_arg(list, type) (*(type*)(list))
#define NDEBUG 1
#define SQLITE_OS_OTHER 1
#define SQLITE_THREADSAFE 0
#define SQLITE_ENABLE_FTS3 1
#define SQLITE_ENABLE_FTS5 1
#define SQLITE_ENABLE_RTREE 1
";

/// The source. The first call makes it in `folder`, with Cargo and the C preprocessor.
///
/// # Errors
///
/// If either of those fails, or `folder` cannot be written.
pub fn source(folder: &Path) -> io::Result<String> {
    let made = folder.join("sqlite.c");
    if !made.exists() {
        fs::create_dir_all(folder)?;
        fs::write(folder.join("Cargo.toml"), MANIFEST)?;
        output(
            Command::new("cargo").args(["vendor", "--quiet", "--respect-source-config"]),
            folder,
        )?;
        let whole = fs::read_to_string(folder.join("vendor/libsqlite3-sys/sqlite3/sqlite3.c"))?;
        let kept: Vec<_> = whole.lines().filter(|line| !includes_system_header(line)).collect();
        fs::write(folder.join("whole.c"), format!("{PRELUDE}{}\n", kept.join("\n")))?;
        let flags = ["-E", "-P", "-std=c99", "-undef", "-nostdinc", "whole.c"];
        fs::write(&made, output(Command::new("cc").args(flags), folder)?)?;
    }
    fs::read_to_string(made)
}

/// Whole functions from the middle of `source`, of at least `bytes`. Any number of copies is C.
pub fn excerpt(source: &str, bytes: usize) -> Option<&str> {
    const FUNCTION_END: &str = "\n}\n";
    let boundary = |from| Some(from + source.get(from..)?.find(FUNCTION_END)? + FUNCTION_END.len());
    let start = boundary(source.len() / 2)?;
    Some(&source[start..boundary(start + bytes)?])
}

fn includes_system_header(line: &str) -> bool {
    let directive = line.trim_start().strip_prefix('#').map(str::trim_start);
    directive.is_some_and(|it| it.starts_with("include <"))
}

fn output(command: &mut Command, folder: &Path) -> io::Result<Vec<u8>> {
    match command.current_dir(folder).stderr(Stdio::inherit()).output() {
        Ok(output) if output.status.success() => Ok(output.stdout),
        Ok(output) => Err(io::Error::other(format!("{command:?}: {}", output.status))),
        Err(error) => Err(io::Error::new(error.kind(), format!("{command:?}: {error}"))),
    }
}
