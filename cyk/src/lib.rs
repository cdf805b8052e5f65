//! The CYK engine.
