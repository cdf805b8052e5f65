//! Whether two forests hold the same derivations, however each stores them.

use super::{Child, Forest};

/// Forests of one grammar are equal when they hold the same derivations of the same text.
impl PartialEq for Forest<'_> {
    fn eq(&self, other: &Self) -> bool {
        if self.tokens != other.tokens {
            return false;
        }
        // Derivations have one order, so a walk of both pairs each node with its only partner.
        let mut partners = vec![None; self.expanded().nodes().len()];
        let mut next = vec![(self.root(), other.root())];
        while let Some((ours, theirs)) = next.pop() {
            match partners[ours.id()].replace(theirs.id()) {
                Some(known) if known == theirs.id() => continue,
                Some(_) => return false,
                None => {}
            }
            let (mine, yours) = (ours.derivations(), theirs.derivations());
            if (ours.rule(), ours.span(), mine.len()) != (theirs.rule(), theirs.span(), yours.len())
            {
                return false;
            }
            for (a, b) in mine.zip(yours) {
                let mut others = b.children();
                let is_same = a.children().all(|child| match (child, others.next()) {
                    (Child::Leaf(a), Some(Child::Leaf(b))) => a == b,
                    (Child::Node(a), Some(Child::Node(b))) => {
                        next.extend((partners[a.id()] != Some(b.id())).then_some((a, b)));
                        true
                    }
                    _ => false,
                });
                if !is_same
                    || others.next().is_some()
                    || a.alternative_index() != b.alternative_index()
                {
                    return false;
                }
            }
        }
        true
    }
}

impl Eq for Forest<'_> {}
