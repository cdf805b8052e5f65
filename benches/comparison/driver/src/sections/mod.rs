//! What is measured. A section writes its inputs and says who runs on them.

mod ambiguous;
mod files;
mod growth;
mod loading;
mod parallel;

use anyhow::Result;

use crate::contest::Contest;
use crate::stage::Stage;

pub struct Section {
    pub name: &'static str,
    pub contests: fn(&Stage) -> Result<Vec<Contest>>,
}

pub const SECTIONS: &[Section] = &[
    Section { name: "c", contests: files::c },
    Section { name: "json", contests: files::json },
    Section { name: "sum", contests: ambiguous::sum },
    Section { name: "atis", contests: ambiguous::atis },
    Section { name: "java", contests: ambiguous::java },
    Section { name: "cyk", contests: parallel::cyk },
    Section { name: "lines", contests: parallel::lines },
    Section { name: "loading", contests: loading::loading },
    Section { name: "growth", contests: growth::linear },
    Section { name: "precedence", contests: growth::precedence },
    Section { name: "cubic", contests: growth::cubic },
    Section { name: "cache", contests: growth::cache },
];

/// The seconds to spend on each row of a table whose target is a close race.
const CAREFUL: f64 = 2.5;

/// The seconds after which a process is stopped, in a table where some peers take far longer.
const PATIENCE: u32 = 5;
