//! What is measured. A section writes its inputs and says who runs on them.

mod ambiguous;
mod antlr;
mod files;
mod growth;
mod lark;
mod loading;
mod parallel;
mod python;
mod recovery;
mod release;
mod treebank;

use anyhow::Result;

use crate::contest::Contest;
use crate::stage::Stage;

pub struct Section {
    pub name: &'static str,
    /// Whether the performance page needs it. Those run when no section is named.
    pub is_on_page: bool,
    pub contests: fn(&Stage) -> Result<Vec<Contest>>,
}

pub const SECTIONS: &[Section] = &[
    Section { name: "c", is_on_page: true, contests: files::c },
    Section { name: "json", is_on_page: true, contests: files::json },
    Section { name: "toml", is_on_page: false, contests: files::toml },
    Section { name: "sum", is_on_page: true, contests: ambiguous::sum },
    Section { name: "atis", is_on_page: true, contests: ambiguous::atis },
    Section { name: "treebank", is_on_page: true, contests: treebank::treebank },
    Section { name: "cyk", is_on_page: false, contests: parallel::cyk },
    Section { name: "lines", is_on_page: false, contests: parallel::lines },
    Section { name: "growth", is_on_page: false, contests: growth::linear },
    Section { name: "release", is_on_page: false, contests: release::release },
    Section { name: "recovery", is_on_page: true, contests: recovery::recovery },
    Section { name: "lark", is_on_page: false, contests: lark::lark },
    Section { name: "python", is_on_page: true, contests: python::python },
    Section { name: "antlr", is_on_page: true, contests: antlr::antlr },
    Section { name: "general-json", is_on_page: true, contests: files::general_json },
    Section { name: "general-sum", is_on_page: false, contests: ambiguous::general_sum },
    Section { name: "java", is_on_page: false, contests: ambiguous::java },
    Section { name: "loading", is_on_page: false, contests: loading::loading },
    Section { name: "lexer", is_on_page: false, contests: growth::lexer },
    Section { name: "precedence", is_on_page: false, contests: growth::precedence },
    Section { name: "cubic", is_on_page: false, contests: growth::cubic },
    Section { name: "cache", is_on_page: false, contests: growth::cache },
];

/// The seconds to spend on each row of a table whose target is a close race.
const CAREFUL: f64 = 4.0;

/// The same for a table of many rows.
const BRISK: f64 = 2.0;

/// The seconds after which a process is stopped, in a table where some peers take far longer.
const PATIENCE: u32 = 5;
