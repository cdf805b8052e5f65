//! What a search has found, and how far it has looked.

use std::fmt;

use rustc_hash::FxHashMap;
use spinney_common::LimitError;
use spinney_parser::internal::cause;

use super::Witness;

/// The most further witnesses of one cause that are named.
const MOST_ALIKE: usize = 5;

/// The outcome of a [`Search`](super::Search).
///
/// It prints the shortest witness of each [cause](Self::causes), and a line for some of the others.
/// With `{:#}` it prints every witness, with its trees.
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
    is_of_one_cut: bool,
}

impl Report {
    pub(super) fn new(
        witnesses: Vec<Witness>,
        searched_length: Option<usize>,
        limit: Option<LimitError>,
    ) -> Self {
        let proof =
            (witnesses.is_empty() && searched_length.is_none()).then_some(Proof::Exhaustion);
        Self { witnesses, searched_length, limit, proof, is_of_one_cut: false }
    }

    pub(super) fn proved(proof: Proof) -> Self {
        Self { proof: Some(proof), ..Self::new(Vec::new(), None, None) }
    }

    /// The search compares the trees of one sequence of tokens. That proves nothing of a text if the
    /// lexer may cut it into several.
    pub(super) fn of_one_cut(self) -> Self {
        Self { proof: None, is_of_one_cut: true, ..self }
    }

    /// A sentence for each ambiguity that was found, the shortest first.
    pub fn witnesses(&self) -> &[Witness] {
        &self.witnesses
    }

    /// The witnesses in groups that have one cause: their readings first differ in giving a token to
    /// the same two alternatives, or only in how one rule groups its parts. The shortest come first.
    pub fn causes(&self) -> Vec<Vec<&Witness>> {
        let (mut groups, mut indices) = (Vec::<Vec<_>>::new(), FxHashMap::default());
        for witness in &self.witnesses {
            let index = *indices.entry(cause(witness.ambiguity())).or_insert(groups.len());
            groups.resize_with(groups.len().max(index + 1), Vec::new);
            groups[index].push(witness);
        }
        groups
    }

    /// Why the grammar is unambiguous, if that is certain.
    pub fn proof(&self) -> Option<Proof> {
        self.proof
    }

    /// The length up to which no sentence shows any other ambiguity, or `None` if no sentence does.
    /// Under the dynamic lexer, that leaves out the ambiguity of cutting a text in several ways.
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
        let causes = self.causes();
        causes.iter().try_for_each(|group| write_group(f, group))?;
        match (self.proof, self.witnesses.len()) {
            (Some(proof), _) => return write!(f, "unambiguous: {proof}"),
            (None, 0) => f.write_str("ambiguities: none")?,
            (None, count) if count > causes.len() => {
                let noun = if causes.len() == 1 { "cause" } else { "causes" };
                write!(f, "ambiguities: {count} with {} {noun}, and no other", causes.len())?;
            }
            (None, count) => write!(f, "ambiguities: {count}, and no other")?,
        }
        self.searched_length.iter().try_for_each(|length| write!(f, " up to length {length}"))?;
        self.limit.iter().try_for_each(|limit| write!(f, " ({limit})"))?;
        if self.is_of_one_cut {
            f.write_str(
                "\nnot searched: texts that the dynamic lexer cuts into tokens in several ways",
            )?;
        }
        Ok(())
    }
}

fn write_group(f: &mut fmt::Formatter<'_>, group: &[&Witness]) -> fmt::Result {
    let (first, others) = (group[0], &group[1..]);
    if f.alternate() {
        return group.iter().try_for_each(|witness| write!(f, "{witness:#}\n\n"));
    }
    writeln!(f, "{first}")?;
    for witness in others.iter().take(MOST_ALIKE) {
        writeln!(f, "  likewise {}", witness.headline("in"))?;
    }
    if others.len() > MOST_ALIKE {
        writeln!(f, "  and {} more", others.len() - MOST_ALIKE)?;
    }
    writeln!(f)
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
