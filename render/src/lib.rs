//! Trees and forests as text and as pictures.
//!
//! [`Indented`], [`Derivation`] and [`Json`] write text. The feature `pictures` adds `Picture` (DOT
//! and SVG), `Page` (HTML), and the `diagram` module that lays out any directed graph.
//!
//! Depend on the `spinney` crate, which re-exports the stable part of this one. What this crate
//! exports to Spinney's other crates is not promised, and may change in any release.

mod derivation;
mod indented;
mod json;

#[cfg(feature = "pictures")]
mod canvas;
#[cfg(feature = "pictures")]
pub mod diagram;
#[cfg(feature = "pictures")]
mod label;
#[cfg(feature = "pictures")]
mod page;
#[cfg(feature = "pictures")]
mod picture;

pub use derivation::Derivation;
pub use indented::Indented;
pub use json::Json;
#[cfg(feature = "pictures")]
pub use page::Page;
#[cfg(feature = "pictures")]
pub use picture::Picture;
