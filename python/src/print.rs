//! Text whose length is bounded by the limits. A forest's can be cubic in the input, and an indented
//! tree's quadratic.

use std::fmt::{self, Display, Write};

use pyo3::prelude::*;
use spinney::{LimitError, Limits};
use spinney_common::internal::Meter;

use crate::errors::limit_error;
use crate::interrupt::detached;

struct Metered {
    text: String,
    meter: Meter,
    result: Result<(), LimitError>,
}

impl Write for Metered {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.text.push_str(piece);
        self.result = self.meter.spend(1 + piece.len() / 8, || self.text.len());
        self.result.map_err(|_| fmt::Error)
    }
}

pub(crate) fn print(
    py: Python<'_>,
    value: impl Display + Send,
    limits: &Limits,
) -> PyResult<String> {
    let printed = detached(py, move || {
        let mut out = Metered { text: String::new(), meter: Meter::new(limits), result: Ok(()) };
        let is_whole = write!(out, "{value}").is_ok();
        debug_assert_eq!(is_whole, out.result.is_ok(), "only a limit stops the printing");
        out.result.map(|()| out.text)
    });
    printed?.map_err(limit_error)
}
