//! Explaining the ambiguity of an input, and searching a grammar for one.

mod explain;
