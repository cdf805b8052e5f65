//! What is measured. A section writes its inputs and says who runs on them.

mod ambiguous;
mod antlr;
mod files;
mod growth;
mod lark;
mod loading;
mod parallel;
mod recovery;
mod release;
mod treebank;

use anyhow::Result;

use crate::contest::Contest;
use crate::stage::Stage;

pub struct Section {
    pub name: &'static str,
    /// Whether `--core` runs it when no section is named.
    pub is_core: bool,
    pub contests: fn(&Stage) -> Result<Vec<Contest>>,
}

pub const SECTIONS: &[Section] = &[
    Section { name: "c", is_core: true, contests: files::c },
    Section { name: "json", is_core: true, contests: files::json },
    Section { name: "toml", is_core: true, contests: files::toml },
    Section { name: "sum", is_core: true, contests: ambiguous::sum },
    Section { name: "atis", is_core: true, contests: ambiguous::atis },
    Section { name: "treebank", is_core: true, contests: treebank::treebank },
    Section { name: "cyk", is_core: true, contests: parallel::cyk },
    Section { name: "lines", is_core: true, contests: parallel::lines },
    Section { name: "growth", is_core: true, contests: growth::linear },
    Section { name: "release", is_core: true, contests: release::release },
    Section { name: "recovery", is_core: false, contests: recovery::recovery },
    Section { name: "lark", is_core: false, contests: lark::lark },
    Section { name: "antlr", is_core: false, contests: antlr::antlr },
    Section { name: "general-json", is_core: false, contests: files::general_json },
    Section { name: "general-sum", is_core: false, contests: ambiguous::general_sum },
    Section { name: "java", is_core: false, contests: ambiguous::java },
    Section { name: "loading", is_core: false, contests: loading::loading },
    Section { name: "lexer", is_core: false, contests: growth::lexer },
    Section { name: "precedence", is_core: false, contests: growth::precedence },
    Section { name: "cubic", is_core: false, contests: growth::cubic },
    Section { name: "cache", is_core: false, contests: growth::cache },
];

/// The seconds to spend on each row of a table whose target is a close race.
const CAREFUL: f64 = 2.5;

/// The same for a table of many rows.
const BRISK: f64 = 2.0;

/// The seconds after which a process is stopped, in a table where some peers take far longer.
const PATIENCE: u32 = 5;
