//! The extension module `spinney._native`. It converts between Python's objects and Spinney's, and
//! parses nothing itself.
//!
//! The doc comments of its classes and methods are their docstrings. Their types are in
//! `source/spinney/_native.pyi`.

mod batch;
mod collector;
mod errors;
mod forest;
mod grammar;
mod index;
mod interrupt;
mod lark;
mod limits;
mod node;
mod parser;
mod print;
mod text;
mod tokens;
mod tree;

/// A parse of a short text makes dozens of small allocations, which take a fifth of its time in the
/// system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::forest::{Forest, Trees};
    #[pymodule_export]
    use crate::lark::{LarkGrammar, LarkLexer, LarkParser, LarkStream};
    #[pymodule_export]
    use crate::node::Node;
    #[pymodule_export]
    use crate::parser::Parser;
    #[pymodule_export]
    use crate::tree::Tree;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
