//! Freeing dead nodes, by copying the live ones to another arena (Cheney 1970).

use crate::graph::Graph;
use crate::language::{Form, Language};

/// A copy of `language` in the graph `to`. The nodes of the original are fit for nothing after it.
pub(crate) fn copy<'a, 'b>(language: Language<'a>, to: &mut Graph<'b>) -> Language<'b> {
    let mut copier = Copier { to, copies: Vec::new() };
    let root = copier.copy_of(language);
    let (mut done, mut members) = (0, Vec::new());
    while let Some(&(old, new)) = copier.copies.get(done) {
        new.form.set(match old.form() {
            Form::Empty => Form::Empty,
            Form::Epsilon(reductions) => Form::Epsilon(reductions),
            Form::Rest(item) => Form::Rest(item),
            Form::Union(old) => {
                members.clear();
                members.extend(old.iter().map(|it| copier.copy_of(it)));
                Form::Union(copier.to.slice(&members))
            }
            Form::Sequence(head, tail) => {
                Form::Sequence(copier.copy_of(head), copier.copy_of(tail))
            }
            Form::Repetition(body) => Form::Repetition(copier.copy_of(body)),
            Form::Delayed(tied) => Form::Delayed(tied.map(|it| copier.copy_of(it))),
        });
        done += 1;
    }
    root
}

struct Copier<'a, 'b, 'g> {
    to: &'g mut Graph<'b>,
    /// Each live node with its copy. A node's slot is its index here.
    copies: Vec<(Language<'a>, Language<'b>)>,
}

impl<'a, 'b> Copier<'a, 'b, '_> {
    /// The copy of a node. A new one gets its form later, so that nothing recurses.
    #[inline]
    fn copy_of(&mut self, old: Language<'a>) -> Language<'b> {
        if let Some(&(known, copy)) = self.copies.get(old.slot.get() as usize)
            && known.is(old)
        {
            return copy;
        }
        // The grammar's own nodes must stay unique, so they go through their constructors.
        let copy = match old.form() {
            Form::Rest(item) => self.to.rest(item, old.is_nullable()),
            Form::Repetition(body) if matches!(body.form(), Form::Rest(_)) => {
                let body = self.copy_of(body);
                self.to.repetition(body)
            }
            _ => self.to.node(Form::Empty, old.holds.get()),
        };
        old.slot.set(self.copies.len() as u32);
        self.copies.push((old, copy));
        copy
    }
}
