//! What a search has found, and how far it has looked.

use std::fmt;

use spinney_common::LimitError;

use super::Witness;

/// The outcome of a [`Search`](super::Search).
///
/// ```
/// # use spinney::{Parser, ambiguity::{Proof, Search}};
/// let brackets = Parser::from_cfg("S -> '(' S ')' S | ε")?;
/// assert_eq!(Search::new(&brackets).run()?.proof(), Some(Proof::Lr1));
///
/// let palindromes = Parser::from_cfg("S -> 'a' S 'a' | 'b' S 'b' | ε")?;
/// let report = Search::new(&palindromes).with_max_length(10).run()?;
/// assert_eq!(report.to_string(), "ambiguities: none up to length 10");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    witnesses: Vec<Witness>,
    searched_length: Option<usize>,
    limit: Option<LimitError>,
    proof: Option<Proof>,
}

impl Report {
    pub(super) fn new(
        witnesses: Vec<Witness>,
        searched_length: Option<usize>,
        limit: Option<LimitError>,
    ) -> Self {
        let proof =
            (witnesses.is_empty() && searched_length.is_none()).then_some(Proof::Exhaustion);
        Self { witnesses, searched_length, limit, proof }
    }

    pub(super) fn proved(proof: Proof) -> Self {
        Self { witnesses: Vec::new(), searched_length: None, limit: None, proof: Some(proof) }
    }

    /// A sentence for each ambiguity that was found, the shortest first.
    pub fn witnesses(&self) -> &[Witness] {
        &self.witnesses
    }

    /// Why the grammar is unambiguous, if that is certain.
    pub fn proof(&self) -> Option<Proof> {
        self.proof
    }

    /// The length up to which no sentence shows any other ambiguity, or `None` if no sentence does.
    /// A witness that is more than one token longer is the shortest that was found in time.
    pub fn searched_length(&self) -> Option<usize> {
        self.searched_length
    }

    /// The limit that stopped the search short of its greatest length, if one did.
    pub fn limit_reached(&self) -> Option<LimitError> {
        self.limit
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.witnesses.iter().try_for_each(|witness| write!(f, "{witness}\n\n"))?;
        match (self.proof, self.witnesses.len()) {
            (Some(proof), _) => return write!(f, "unambiguous: {proof}"),
            (None, 0) => f.write_str("ambiguities: none")?,
            (None, count) => write!(f, "ambiguities: {count}, and no other")?,
        }
        self.searched_length.iter().try_for_each(|length| write!(f, " up to length {length}"))?;
        self.limit.iter().try_for_each(|limit| write!(f, " ({limit})"))
    }
}

/// Why no sentence of a grammar has two trees. Each takes account of precedence and of the lexer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// One token of lookahead always decides between shifting and reducing. Every LL(1) grammar
    /// is like that.
    Lr1,
    /// It does not always, but no text keeps both choices alive until they meet again.
    Exhaustion,
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Lr1 => "the grammar is LR(1)",
            Self::Exhaustion => "every conflict was followed to its end, and none gives two trees",
        })
    }
}

/// How far a [`Search`](super::Search) has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub(super) searched_length: usize,
    pub(super) found: usize,
    pub(super) time_used: f64,
}

impl Progress {
    /// The length up to which all sentences are covered.
    pub fn searched_length(self) -> usize {
        self.searched_length
    }

    /// How many ambiguities have been found.
    pub fn found(self) -> usize {
        self.found
    }

    /// The part of its time that it has used, from 0 to 1.
    pub fn time_used(self) -> f64 {
        self.time_used
    }
}
