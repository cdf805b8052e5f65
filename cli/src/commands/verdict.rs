//! The one line that `count` and `recognize` print for an input.

use std::fmt::Display;
use std::io::{self, Write};

use spinney_common::internal::text::Visible;

use crate::batch::Batch;
use crate::input::Input;
use crate::output::Output;

/// Writes `answer`, and the input's path if there are several files.
pub(super) fn write_line(
    batch: &Batch<'_>,
    input: &Input<'_>,
    answer: impl Display,
    out: &mut Output,
) -> io::Result<()> {
    if batch.has_several_files() {
        writeln!(out, "{answer}\t{}", Visible(input.name))
    } else {
        writeln!(out, "{answer}")
    }
}

/// Keeps the line of an input that reached a limit, so that later lines match their inputs.
pub(super) fn write_unknown(
    batch: &Batch<'_>,
    input: &Input<'_>,
    out: &mut Output,
) -> io::Result<()> {
    if batch.may_have_several_inputs() { write_line(batch, input, "unknown", out) } else { Ok(()) }
}
