//! The Earley engine.
