//! Which trees of a forest `parse` prints.

use std::num::NonZeroUsize;
use std::time::Instant;

use spinney::forest::Count;
use spinney::{Forest, LimitError, Limits, Tree};

use crate::args::positive;
use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Status};

/// The most trees that `--all` prints, unless `--max-trees` says otherwise.
const MOST_TREES: usize = 100_000;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Trees")]
pub(super) struct Selection {
    /// Print every tree, if there are at most 100000
    #[arg(long, group = "which")]
    all: bool,

    /// Print the first N trees
    #[arg(long, value_name = "N", conflicts_with_all = ["best", "nth", "random"], value_parser = positive)]
    max_trees: Option<NonZeroUsize>,

    /// Print the K heaviest trees, with their weights
    #[arg(long, value_name = "K", group = "which", value_parser = positive)]
    best: Option<NonZeroUsize>,

    /// Print the tree that `--all` would print after N others, without visiting them
    #[arg(long, value_name = "N", group = "which")]
    nth: Option<Count>,

    /// Print N trees, each drawn uniformly from all
    #[arg(long, value_name = "N", group = "which", value_parser = positive)]
    random: Option<NonZeroUsize>,

    /// The seed for `--random` [default: 0]
    #[arg(long, value_name = "N", requires = "random")]
    seed: Option<u64>,
}

type Trees<'f, 't> = Box<dyn Iterator<Item = Result<Tree<'t>, LimitError>> + 'f>;

impl Selection {
    /// Whether no option asks for more than the first tree.
    pub(super) fn is_default(&self) -> bool {
        !self.all && !self.picks_some()
    }

    /// Whether an option picks some trees and leaves others.
    pub(super) fn picks_some(&self) -> bool {
        self.max_trees.or(self.best).or(self.random).is_some() || self.nth.is_some()
    }

    pub(super) fn is_ranked(&self) -> bool {
        self.best.is_some()
    }

    /// Gives `take` each chosen tree, and how many came before it.
    pub(super) fn for_each<'t>(
        &self,
        forest: &Forest<'t>,
        limits: &Limits,
        mut take: impl FnMut(usize, Tree<'t>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        if let Some(index) = &self.nth {
            return take(0, forest.nth_tree(index.clone())?.ok_or_else(|| no_such_tree(forest))?);
        } else if self.is_default() {
            return take(0, forest.first_tree()?);
        }
        let started = Instant::now();
        let asked = self.best.or(self.random).or(self.max_trees).map(NonZeroUsize::get);
        if asked.is_none() && !forest.is_cyclic() && forest.count() > (MOST_TREES as u64).into() {
            return Err(too_many(forest));
        }
        for (index, tree) in self.trees(forest)?.take(asked.unwrap_or(usize::MAX)).enumerate() {
            // Only listing them tells how many trees of a cyclic forest go round no cycle.
            if asked.is_none() && index == MOST_TREES {
                return Err(too_many(forest));
            }
            if let Some(timeout) = limits.timeout().filter(|&it| started.elapsed() > it) {
                return Err(LimitError::Timeout(timeout).into());
            }
            take(index, tree?)?;
        }
        Ok(())
    }

    /// The chosen trees, for a caller that takes only a few however many there are.
    pub(super) fn lazily<'f, 't>(&self, forest: &'f Forest<'t>) -> Result<Trees<'f, 't>, Failure> {
        if let Some(index) = &self.nth {
            let tree = forest.nth_tree(index.clone())?.ok_or_else(|| no_such_tree(forest))?;
            return Ok(Box::new(std::iter::once(Ok(tree))));
        }
        let asked = self.best.or(self.random).or(self.max_trees).map(NonZeroUsize::get);
        let unasked = if self.all { usize::MAX } else { 1 };
        Ok(Box::new(self.trees(forest)?.take(asked.unwrap_or(unasked))))
    }

    fn trees<'f, 't>(&self, forest: &'f Forest<'t>) -> Result<Trees<'f, 't>, LimitError> {
        Ok(if self.best.is_some() {
            Box::new(forest.best_trees()?.map(|best| best.map(|(_, tree)| tree)))
        } else if self.random.is_some() {
            Box::new(forest.random_trees(self.seed.unwrap_or_default())?)
        } else {
            let mut trees = forest.trees();
            let next = move || trees.next().map(Ok).or_else(|| trees.limit_reached().map(Err));
            Box::new(std::iter::from_fn(next))
        })
    }
}

fn too_many(forest: &Forest<'_>) -> Failure {
    let count = roughly(&forest.count());
    let message = format!("the limit of {MOST_TREES} trees was reached: there are {count}");
    let help =
        "`--max-trees N` prints the first N, and `--format forest` all of them in little room";
    Failure::Other(Status::Limit, Diagnostic::error(message).help(help))
}

fn no_such_tree(forest: &Forest<'_>) -> Failure {
    let help = if forest.is_cyclic() {
        "`--nth` counts from 0, among the trees that go round no cycle".to_owned()
    } else {
        format!("`--nth` counts from 0, and must be below {}", roughly(&forest.count()))
    };
    Failure::fault(Diagnostic::error("there is no such tree").help(help))
}

/// A number of trees, short enough for a sentence.
pub(in crate::commands) fn roughly(count: &Count) -> String {
    let digits = count.to_string();
    match count.to_u64() {
        Some(_) => digits,
        None if count.is_infinite() => "infinitely many".to_owned(),
        None => format!("about {}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1),
    }
}
