//! A parser that gives values.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use spinney_common::grammar::{Pattern, Symbol};
use spinney_common::tree::{Node, Visit};
use spinney_common::{Forest, Limits, Tree};

use super::machine::{Child, Machine, Program, Stack};
use crate::actions::{ActionError, ValueError};
use crate::{Engine, Parser};

/// A [`Parser`] whose trees have values of type `T`, from [`Rules::build`](super::Rules::build).
/// It is `Send + Sync`, and clones are cheap.
///
/// ```
/// use spinney::combinator::{Combinator, Rules};
///
/// let mut rules = Rules::new();
/// let depth = rules.rule::<u32>("depth");
/// rules.add(depth, (depth, depth).map(|(a, b)| 1 + a.max(b)).or("a".map(|()| 0)));
/// let typed = rules.build(depth)?;
///
/// assert_eq!(typed.parse("aaaa")?, 3);
/// let forest = typed.parser().parse("aaaa")?;
/// assert_eq!(typed.values(&forest).collect::<Result<Vec<_>, _>>()?, [3, 3, 2, 3, 3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct TypedParser<T> {
    parser: Parser,
    /// For each rule, those of its alternatives.
    programs: Arc<Vec<Vec<Program>>>,
    value: PhantomData<fn(T) -> T>,
}

impl<T> TypedParser<T> {
    pub(super) fn new(parser: Parser, programs: Vec<Vec<Program>>) -> Self {
        Self { parser, programs: Arc::new(programs), value: PhantomData }
    }

    /// The same with another engine.
    #[must_use]
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { parser: self.parser.with_engine(engine), ..self }
    }

    /// The same with other limits for each parse.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { parser: self.parser.with_limits(limits), ..self }
    }

    /// The parser, for forests, own tokens and the grammar.
    pub fn parser(&self) -> &Parser {
        &self.parser
    }
}

impl<T: 'static> TypedParser<T> {
    /// The value of the [first tree](Forest::first_tree) of `text`.
    ///
    /// # Errors
    ///
    /// If `text` is no sentence, a [`try_map`](super::Combinator::try_map) fails, or a limit is
    /// reached.
    pub fn parse(&self, text: &str) -> Result<T, ValueError> {
        let tree = self.parser.parse(text)?.first_tree()?;
        self.value(tree)
    }

    /// The value of each of a forest's [trees](Forest::trees), lazily. A failure in one tree does
    /// not end the iteration, but a limit does, and is then the last item.
    pub fn values(&self, forest: &Forest<'_>) -> impl Iterator<Item = Result<T, ValueError>> {
        let mut trees = Some(forest.trees());
        std::iter::from_fn(move || match trees.as_mut()?.next() {
            Some(tree) => Some(self.value(tree)),
            None => trees.take()?.limit_reached().map(|limit| Err(limit.into())),
        })
    }

    /// The value of a forest's [heaviest tree](Forest::best_trees).
    ///
    /// # Errors
    ///
    /// As for [`value`](Self::value), or if a limit is reached.
    pub fn best_value(&self, forest: &Forest<'_>) -> Result<T, ValueError> {
        let (_, tree) = forest.best_trees()?.next().expect("a forest has a tree")?;
        self.value(tree)
    }

    /// The value of the first of a forest's [trees](Forest::trees) in which every
    /// [`try_map`](super::Combinator::try_map) succeeds.
    ///
    /// After a failure it passes over the trees that differ only to the right of it. It may still try
    /// exponentially many, so give a deadline to a parser of text that you do not trust.
    ///
    /// # Errors
    ///
    /// With the failure of the first tree if every tree has one, or if a limit is reached.
    pub fn first_ok_value(&self, forest: &Forest<'_>) -> Result<T, ValueError> {
        let (mut trees, mut meter, mut first_error) = (forest.trees(), forest.meter(), None);
        while let Some(tree) = trees.next() {
            let mut failed = None;
            let tree = tree.concrete();
            match self.evaluate(&tree, &mut failed) {
                Err(error @ ValueError::Action(_)) => first_error.get_or_insert(error),
                other => return other,
            };
            meter.spend(1 + forest.text().len(), || 0)?;
            // Where an empty node lies depends on what follows it.
            let mut around = std::iter::successors(failed, |node| node.parent());
            if let Some(node) = around.find(|node| !node.span().is_empty()) {
                trees.skip_alike_until(node.span().end);
            }
        }
        let limit = trees.limit_reached().map(ValueError::from);
        Err(limit.or(first_error).expect("a forest has a tree"))
    }

    /// The value of one tree, such as the best or one that a filter left.
    ///
    /// # Errors
    ///
    /// If a [`try_map`](super::Combinator::try_map) fails, or the tree is not of this grammar.
    pub fn value(&self, tree: Tree<'_>) -> Result<T, ValueError> {
        self.evaluate(&tree.concrete(), &mut None)
    }

    /// The value of a concrete tree. If a `try_map` fails, `failed` is set to its node.
    fn evaluate<'a, 't>(
        &self,
        tree: &'a Tree<'t>,
        failed: &mut Option<Node<'a, 't>>,
    ) -> Result<T, ValueError> {
        let grammar = self.parser.grammar();
        if !grammar.shares_symbols_with(tree.grammar())
            || tree.root().rule() != Some(grammar.start())
        {
            return Err(ValueError::ForeignTree);
        }
        let (mut machine, mut values) = (Machine::default(), Stack::default());
        let (mut children, mut starts) = (Vec::new(), Vec::new());
        for visit in tree.root().walk() {
            match visit {
                Visit::Enter(_) => starts.push(children.len()),
                Visit::Leaf(leaf) => {
                    let pattern = leaf.terminal().and_then(|id| grammar.terminal(id).pattern());
                    match pattern.and_then(Pattern::as_literal) {
                        Some(_) => values.push(()),
                        None => values.push(leaf.text().to_owned()),
                    }
                    children.extend(child(leaf));
                }
                Visit::Exit(node) => {
                    let (rule, alternative) =
                        node.rule().zip(node.alternative_index()).expect("only a rule is left");
                    let (program, own) =
                        (&self.programs[rule][alternative], starts.pop().unwrap_or(0));
                    (machine.reduce(program, &children[own..], node.span().start, &mut values))
                        .inspect_err(|_| *failed = Some(node))
                        .map_err(|(span, cause)| ActionError::new(tree.text(), span, cause))?;
                    children.truncate(own);
                    children.extend(child(node));
                }
            }
        }
        Ok(values.pop())
    }
}

fn child(node: Node<'_, '_>) -> Option<Child> {
    let symbol = node.rule().map(Symbol::from).or(node.terminal().map(Symbol::from))?;
    Some(Child { symbol, span: node.span() })
}

impl<T> Clone for TypedParser<T> {
    fn clone(&self) -> Self {
        Self { parser: self.parser.clone(), programs: self.programs.clone(), value: PhantomData }
    }
}

impl<T> fmt::Debug for TypedParser<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TypedParser").field("parser", &self.parser).finish_non_exhaustive()
    }
}
