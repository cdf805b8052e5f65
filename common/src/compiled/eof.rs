//! ANTLR's `EOF`, compiled away so that no lexer and no engine knows of it.
//!
//! `EOF` is no token. It matches the empty text at the end of the input, as often as it is asked to,
//! and the start rule need not ask at all. So it is left out, and each rule that can hold one is
//! copied for each [`Variant`], such that no token follows where it stood:
//!
//! ```text
//! s    : line+ ;                    s           : line+ | line* line(with) line(after)*
//! line : ID* (';' | EOF) ;          line        : ID* ';'
//!                                   line(with)  : ID*
//!                                   line(after) :
//! ```

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Draft, Role};
use crate::automata::{Body, first_of_each_alias};
use crate::grammar::{Rule, RuleId, Symbol, TerminalId};
use crate::regular::Allowance;
use crate::store::{Components, Interner};
use crate::{GrammarError, LimitError, Limits};

/// Which of a rule's nodes a copy derives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Variant {
    /// Those with no `EOF` beneath them.
    Without,
    /// Those with the input's first `EOF` beneath them.
    With,
    /// Both kinds. This is the start rule.
    Either,
    /// Those that come after the first `EOF`, and so are empty.
    After,
}

/// A state of a rule, and whether the first `EOF` lies before it.
type Item = (u32, bool);

/// Rewrites a draft whose rules all stand for the user's.
pub(super) fn apply(
    draft: &mut Draft,
    eof: TerminalId,
    limits: &Limits,
) -> Result<(), GrammarError> {
    let (grammar, old) = (draft.grammar.clone(), std::mem::take(&mut draft.bodies));
    let old_roles = std::mem::take(&mut draft.roles);
    let usual =
        |rule| (rule, if rule == grammar.start() { Variant::Either } else { Variant::Without });
    let mut copier = Copier {
        holds_eof: rules_that_hold(eof, &old),
        old: &old,
        eof,
        wanted: (0..old.len()).map(RuleId::new).map(usual).collect(),
        allowance: Allowance::new(limits),
    };
    while let Some(&(rule, variant)) = copier.wanted.get_index(draft.bodies.len()) {
        let role = old_roles[rule];
        let Role::Rule(origin) = role else { unreachable!("helper rules come later") };
        let origin = grammar.rule(origin);
        let body = match copier.holds_eof[rule] || variant == Variant::After {
            false => old[rule].clone(),
            true => copier.copy(rule, variant, origin).map_err(|limit| {
                GrammarError::too_large(&format!("the rule `{}`", origin.name()), limit)
                    .at(origin.place())
            })?,
        };
        draft.add_rule(role, body);
    }
    Ok(())
}

/// For each rule, whether `eof` can be beneath it.
fn rules_that_hold(eof: TerminalId, bodies: &[Body]) -> Vec<bool> {
    let symbols = |rule: usize| bodies[rule].edges.items().iter().map(|&(symbol, _)| symbol);
    let children = |rule| {
        symbols(rule)
            .filter_map(|it| if let Symbol::Rule(id) = it { Some(id.index()) } else { None })
    };
    let mut holds = vec![false; bodies.len()];
    for members in Components::of(bodies.len(), children).iter() {
        let members = members.iter().map(|&rule| rule as usize);
        let has_eof = |rule| symbols(rule).any(|it| it == eof.into());
        let any = members.clone().any(|it| has_eof(it) || children(it).any(|child| holds[child]));
        members.for_each(|rule| holds[rule] = any);
    }
    holds
}

struct Copier<'a> {
    old: &'a [Body],
    holds_eof: Vec<bool>,
    eof: TerminalId,
    /// The copies by their new ids, and the queue of those to make.
    wanted: IndexSet<(RuleId, Variant), FxBuildHasher>,
    allowance: Allowance,
}

impl Copier<'_> {
    /// A variant's body, by the subset construction, so that `x EOF?` still has one path for `x`.
    fn copy(&mut self, rule: RuleId, variant: Variant, origin: &Rule) -> Result<Body, LimitError> {
        let old = &self.old[rule.index()];
        self.allowance.grant(old.states());
        let (mut body, mut states) = (Body::default(), Interner::default());
        states.intern(&self.close(old, variant, vec![(0, variant == Variant::After)]));
        while body.states() < states.count() {
            let items = states.get(body.states()).to_vec();
            let mut targets = IndexMap::<Symbol, Vec<Item>, FxBuildHasher>::default();
            for &(state, is_after) in &items {
                for &(symbol, to) in old.edges.get(state as usize) {
                    for (symbol, is_after) in self.children(symbol, is_after, variant) {
                        targets.entry(symbol).or_default().push((to, is_after));
                    }
                }
            }
            self.allowance.spend(items.len().max(targets.len()))?;
            let edges = targets.into_iter().map(|(symbol, items)| {
                (symbol, states.intern(&self.close(old, variant, items)) as u32)
            });
            body.add_state(edges, first_of_each_alias(origin, &endings(old, variant, &items)));
        }
        Ok(body)
    }

    /// What can stand for a child, each with whether the first `EOF` has then been passed.
    fn children(&mut self, child: Symbol, is_after: bool, parent: Variant) -> Vec<(Symbol, bool)> {
        let rule = match child {
            Symbol::Terminal(terminal) if is_after || terminal == self.eof => return Vec::new(),
            Symbol::Rule(rule) if is_after || self.holds_eof[rule] => rule,
            _ => return vec![(child, false)],
        };
        let variants: &[_] = match parent {
            _ if is_after => &[Variant::After],
            Variant::Without => &[Variant::Without],
            _ => &[Variant::Without, Variant::With],
        };
        let mut copy = |variant| RuleId::new(self.wanted.insert_full((rule, variant)).0).into();
        variants.iter().map(|&it| (copy(it), it != Variant::Without)).collect()
    }

    /// Adds the items that `EOF` leads to.
    fn close(&self, body: &Body, variant: Variant, items: Vec<Item>) -> Vec<Item> {
        let mut items = IndexSet::<_, FxBuildHasher>::from_iter(items);
        let mut done = 0;
        while let Some(&(state, _)) = items.get_index(done).filter(|_| variant != Variant::Without)
        {
            let edges = body.edges.get(state as usize).iter();
            items.extend(edges.filter(|it| it.0 == self.eof.into()).map(|&(_, to)| (to, true)));
            done += 1;
        }
        items.sort_unstable();
        items.into_iter().collect()
    }
}

/// The alternatives that end at a set of items, in rising order.
fn endings(body: &Body, variant: Variant, items: &[Item]) -> Vec<u32> {
    let of = |is_after: bool| {
        let items = items.iter().filter(move |item| item.1 == is_after);
        items.flat_map(|&(state, _)| body.endings.get(state as usize)).copied()
    };
    let mut endings = Vec::from_iter(of(true));
    match variant {
        // `Without` has this node already, so it is another only by an earlier alternative.
        Variant::With => endings.retain(|&with| of(false).all(|without| with < without)),
        _ => endings.extend(of(false)),
    }
    endings.sort_unstable();
    endings.dedup();
    endings
}
