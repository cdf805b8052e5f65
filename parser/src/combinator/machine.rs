//! From the children of a node to its value.
//!
//! Operators leave no trace in a tree, so the children are matched against the alternative once
//! more: a bounded backtracker finds a path through its [`Program`], and a stack machine then
//! follows that path. No function of the user's runs on a path that fails.
//!
//! The program of `item.repeated(0..)`, whose path for two children is 0, 2, 3, 4, 2, 3, 4:
//!
//! ```text
//! 0  Apply(push an empty Vec)
//! 1  Split(+4)                  go on, or else leave the loop
//! 2  Child(item)
//! 3  Apply(move the item into the Vec)
//! 4  Jump(-3)
//! ```

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use spinney_common::grammar::Symbol;

use crate::actions::Cause;

pub(super) type Value = Box<dyn Any>;

/// The values made so far. The types of the combinators say what lies at each depth.
#[derive(Default)]
pub(super) struct Stack(Vec<Value>);

impl Stack {
    const TYPED: &str = "a combinator finds the values that its operands left";

    pub(super) fn push<T: 'static>(&mut self, value: T) {
        self.0.push(Box::new(value));
    }

    pub(super) fn pop<T: 'static>(&mut self) -> T {
        *self.0.pop().and_then(|value| value.downcast().ok()).expect(Self::TYPED)
    }

    pub(super) fn top<T: 'static>(&mut self) -> &mut T {
        self.0.last_mut().and_then(|value| value.downcast_mut()).expect(Self::TYPED)
    }

    /// Turns over the top `count` values.
    pub(super) fn reverse(&mut self, count: usize) {
        let below = self.0.len() - count;
        self.0[below..].reverse();
    }
}

/// A change to the stack, given the bytes of the match.
#[derive(Clone)]
pub(super) struct Operation(Arc<Function>);

type Function = dyn Fn(&mut Stack, Range<usize>) -> Result<(), Cause> + Send + Sync;

impl Operation {
    pub(super) fn new(
        function: impl Fn(&mut Stack, Range<usize>) -> Result<(), Cause> + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(function))
    }
}

pub(super) type Program = Vec<Instruction>;

/// The addresses of a program's operations. Programs with the same give the same children one value.
pub(super) fn operations(program: &[Instruction]) -> Vec<usize> {
    let address = |instruction: &Instruction| match instruction {
        Instruction::Apply(operation, _) => Some(Arc::as_ptr(&operation.0).addr()),
        _ => None,
    };
    program.iter().filter_map(address).collect()
}

/// Jumps are relative, so programs are joined as they are.
#[derive(Clone)]
pub(super) enum Instruction {
    /// Takes a child with this symbol, and pushes its value.
    Child(Symbol),
    /// Goes on to the next instruction, and jumps if that fails. A path leaves splits out, so no
    /// operand may begin with one: an `Apply` looks up where its operand's first instruction was.
    Split(isize),
    Jump(isize),
    Fail,
    /// Runs an operation for the children taken by this many instructions before it.
    Apply(Operation, usize),
}

/// A child of a node.
pub(super) struct Child {
    pub(super) symbol: Symbol,
    pub(super) span: Range<usize>,
}

#[derive(Default)]
pub(super) struct Machine {
    /// The instructions that lead to the end of the program, but for its splits.
    path: Vec<usize>,
    /// The jumps not yet tried: an instruction, a number of children, and a length of the path.
    untried: Vec<(usize, usize, usize)>,
    /// A split is tried once for each number of children, which bounds the search and ends the
    /// repetition of what can be empty.
    tried: FxHashSet<(usize, usize)>,
    /// For each instruction, the children taken when the path last reached it.
    taken_at: Vec<usize>,
    operands: Stack,
}

impl Machine {
    /// Replaces the values of `children`, which are on top of `values`, by that of their parent,
    /// which starts at the byte `start`.
    pub(super) fn reduce(
        &mut self,
        program: &[Instruction],
        children: &[Child],
        start: usize,
        values: &mut Stack,
    ) -> Result<(), (Range<usize>, Cause)> {
        self.find_path(program, children);
        self.taken_at.resize(program.len().max(self.taken_at.len()), 0);
        values.reverse(children.len());
        let mut taken = 0;
        for &at in &self.path {
            self.taken_at[at] = taken;
            match program[at] {
                Instruction::Child(_) => {
                    self.operands.0.extend(values.0.pop());
                    taken += 1;
                }
                Instruction::Apply(ref operation, reach) => {
                    let span = span_of(&children[..taken], self.taken_at[at - reach], start);
                    operation.0(&mut self.operands, span.clone()).map_err(|cause| (span, cause))?;
                }
                _ => {}
            }
        }
        debug_assert_eq!((taken, self.operands.0.len()), (children.len(), 1));
        values.0.extend(self.operands.0.pop());
        Ok(())
    }

    fn find_path(&mut self, program: &[Instruction], children: &[Child]) {
        self.path.clear();
        self.untried.clear();
        // Clearing would cost as much as the longest list of children so far.
        self.tried = FxHashSet::default();
        let (mut at, mut taken) = (0, 0);
        while (at, taken) != (program.len(), children.len()) {
            let refuses = |at: usize| match program[at] {
                Instruction::Child(symbol) => {
                    children.get(taken).is_none_or(|it| it.symbol != symbol)
                }
                _ => false,
            };
            let instruction = program.get(at);
            let next = match instruction {
                Some(Instruction::Child(_)) if !refuses(at) => Some((at + 1, taken + 1)),
                // Most options of a wide choice fail at once, and leave nothing to remember.
                Some(&Instruction::Split(jump)) if refuses(at + 1) => {
                    Some((at.wrapping_add_signed(jump), taken))
                }
                Some(&Instruction::Split(jump)) if self.tried.insert((at, taken)) => {
                    self.untried.push((at.wrapping_add_signed(jump), taken, self.path.len()));
                    Some((at + 1, taken))
                }
                Some(&Instruction::Jump(jump)) => Some((at.wrapping_add_signed(jump), taken)),
                Some(Instruction::Apply(..)) => Some((at + 1, taken)),
                _ => None,
            };
            if !matches!(instruction, Some(Instruction::Split(_))) {
                self.path.push(at);
            }
            (at, taken) = next.unwrap_or_else(|| {
                let (at, taken, length) =
                    self.untried.pop().expect("a node's children fit its alternative");
                self.path.truncate(length);
                (at, taken)
            });
        }
    }
}

/// The bytes of the children from `first` on. An empty match lies at the end of the child before.
fn span_of(children: &[Child], first: usize, parent_start: usize) -> Range<usize> {
    let end = children.last().map_or(parent_start, |last| last.span.end);
    let filled = children[first..].iter().find(|child| !child.span.is_empty());
    filled.map_or(end, |child| child.span.start)..end
}
