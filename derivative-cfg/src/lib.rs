//! The derivative engine.
