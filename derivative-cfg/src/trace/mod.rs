//! What the derivatives write down for the forest.
//!
//! In the papers a derivative leaves an `ε` node that carries the trees of what it consumed. Here the
//! rest of a rule carries just the [`Step`] that led to it. A derivative forces that node exactly
//! when the child before it has ended, so it then records the step at the current position. The
//! steps lie apart from the graph, and a collection never copies them.

mod chart;

use spinney_common::define_id;
use spinney_common::internal::compiled::EdgeId;
use spinney_common::internal::store::{bytes_of, stay_ahead};

use crate::Derivative;
use chart::Traced;

/// A rule that began after `origin` tokens has a child on `edge`, which starts after `split`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Step {
    pub(crate) origin: u32,
    pub(crate) edge: EdgeId,
    pub(crate) split: u32,
}

impl Step {
    /// Orders the steps of one position by origin and then by edge, in one comparison.
    #[inline(always)]
    fn place(self) -> u64 {
        u64::from(self.origin) << 32 | self.edge.index() as u64
    }
}

define_id! {
    /// A [`Reduction`].
    pub(crate) ReductionId
}

/// The last steps of several rules, each of which ends with the one before, as in right recursion.
/// Only the outermost is recorded, and the others are looked up if the forest needs them.
#[derive(Clone, Copy, Debug)]
struct Reduction {
    innermost: Step,
    /// The steps between those two.
    between: Option<ReductionId>,
    outermost: Step,
}

/// A reduction that was passed, and the origin of its outermost step.
#[derive(Clone, Copy, Debug)]
struct Passed {
    origin: u32,
    reduction: ReductionId,
}

/// For a verdict it stores nothing, and every position and origin is 0.
#[derive(Debug)]
pub(crate) struct Trace {
    is_enabled: bool,
    /// The steps that end at each position in turn, sorted within it.
    steps: Vec<Step>,
    /// For each position up to the current one, its first index in `steps` and in `passed`.
    firsts: Vec<[u32; 2]>,
    reductions: Vec<Reduction>,
    passed: Vec<Passed>,
}

impl Trace {
    pub(crate) fn new(is_enabled: bool) -> Self {
        let (steps, reductions, passed) = Default::default();
        Self { is_enabled, steps, firsts: vec![[0; 2]], reductions, passed }
    }

    #[inline(always)]
    pub(crate) fn is_enabled(&self) -> bool {
        self.is_enabled
    }

    /// The number of tokens read.
    #[inline(always)]
    pub(crate) fn position(&self) -> u32 {
        self.firsts.len() as u32 - 1
    }

    /// Records that the child of a step ends here. Steps over no tokens follow from the grammar.
    #[inline(always)]
    pub(crate) fn pass(&mut self, step: Step) {
        if step.origin < self.position() {
            self.steps.push(step);
        }
    }

    #[inline]
    pub(crate) fn pass_reductions(&mut self, reduction: Option<ReductionId>) {
        let Some(reduction) = reduction else { return };
        let outermost = self.reductions[reduction].outermost;
        self.pass(outermost);
        self.passed.push(Passed { origin: outermost.origin, reduction });
    }

    pub(crate) fn new_reduction(&mut self, innermost: Step, outermost: Step) -> ReductionId {
        self.reductions.push(Reduction { innermost, between: None, outermost });
        ReductionId::new(self.reductions.len() - 1)
    }

    pub(crate) fn extend_reduction(&mut self, innermost: Step, outer: ReductionId) -> ReductionId {
        let outermost = self.reductions[outer].outermost;
        self.reductions.push(Reduction { innermost, between: Some(outer), outermost });
        ReductionId::new(self.reductions.len() - 1)
    }

    /// Moves on, after a token was taken.
    #[inline]
    pub(crate) fn next_position(&mut self) {
        if self.is_enabled {
            let [steps, passed] = self.firsts[self.position() as usize].map(|it| it as usize);
            self.steps[steps..].sort_unstable_by_key(|it| it.place());
            self.passed[passed..].sort_unstable_by_key(|it| it.origin);
            self.firsts.push([self.steps.len() as u32, self.passed.len() as u32]);
        }
    }

    /// Forgets what was recorded here, after a token was refused.
    pub(crate) fn forget_position(&mut self) {
        let [steps, passed] = self.firsts[self.position() as usize];
        self.steps.truncate(steps as usize);
        self.passed.truncate(passed as usize);
    }

    /// The steps that end at a position which has been left.
    #[inline]
    fn steps_at(&self, end: u32) -> &[Step] {
        let [first, next] = [end, end + 1].map(|it| self.firsts[it as usize][0] as usize);
        &self.steps[first..next]
    }

    #[inline]
    fn passed_at(&self, end: u32) -> &[Passed] {
        let [first, next] = [end, end + 1].map(|it| self.firsts[it as usize][1] as usize);
        &self.passed[first..next]
    }

    /// Lends the chart of a whole sentence to `read`. `held` counts the other bytes of the parse.
    pub(crate) fn with_chart<T>(
        &mut self,
        engine: &Derivative,
        held: usize,
        read: impl FnOnce(&mut Traced<'_>) -> T,
    ) -> T {
        self.next_position();
        let result = read(&mut Traced::new(self, engine, held));
        self.firsts.pop();
        self.forget_position();
        result
    }

    pub(crate) fn reduction_count(&self) -> usize {
        self.reductions.len()
    }

    pub(crate) fn stay_ahead(&mut self) {
        stay_ahead(&mut self.steps);
    }

    pub(crate) fn is_full(&self) -> bool {
        self.steps.len().max(self.firsts.len()).max(self.reductions.len()) > i32::MAX as usize
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.steps)
            + bytes_of(&self.firsts)
            + bytes_of(&self.reductions)
            + bytes_of(&self.passed)
    }
}
