//! The pages of the manual that show Rust, so that `cargo test` runs their code as doctests.

#[doc = include_str!("../README.md")]
mod readme {}

#[doc = include_str!("../docs/ambiguity.md")]
mod ambiguity {}

#[doc = include_str!("../docs/automata.md")]
mod automata {}

#[doc = include_str!("../docs/library.md")]
mod library {}

#[doc = include_str!("../docs/limits.md")]
mod limits {}

#[doc = include_str!("../docs/notations.md")]
mod notations {}

#[doc = include_str!("../docs/pictures.md")]
mod pictures {}

#[doc = include_str!("../docs/recovery.md")]
mod recovery {}

#[doc = include_str!("../docs/tutorial.md")]
mod tutorial {}

#[doc = include_str!("../docs/workbench.md")]
mod workbench {}
