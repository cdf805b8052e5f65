//! Characters in classes that no pattern tells apart, so that a table needs few columns.
//!
//! The sets `[a-z]` and `[i]` give three classes: `i`, the other letters, and everything else.

use rustc_hash::FxHashMap;
use spinney_common::internal::regular::Letters;

#[derive(Debug)]
pub(super) struct Alphabet {
    /// The first character of each run of characters in one class, in rising order from 0.
    runs: Vec<u32>,
    class_of_run: Vec<u32>,
    /// One character of each class.
    samples: Vec<u32>,
}

impl Alphabet {
    /// The coarsest classes of which each of `sets` is a union.
    pub(super) fn new<'a>(sets: impl Iterator<Item = &'a [Letters]> + Clone) -> Self {
        let bounds = sets.clone().flatten().flat_map(|&(first, last)| [first, last + 1]);
        let mut runs: Vec<u32> = bounds.chain([0]).collect();
        runs.sort_unstable();
        runs.dedup();

        // Each set moves its part of every class that it meets to a new one.
        let mut class_of_run = vec![0; runs.len()];
        let (mut moved, mut classes) = (FxHashMap::default(), 1);
        for set in sets {
            for &(first, last) in set {
                let covered =
                    runs.partition_point(|&it| it < first)..runs.partition_point(|&it| it <= last);
                for class in &mut class_of_run[covered] {
                    let new = classes + moved.len() as u32;
                    *class = *moved.entry(*class).or_insert(new);
                }
            }
            classes += moved.len() as u32;
            spinney_common::internal::store::clear_map(&mut moved);
        }

        // Splitting leaves gaps among the numbers, so the classes are numbered again from 0.
        let mut samples = Vec::new();
        for (class, &first) in class_of_run.iter_mut().zip(&runs) {
            *class = *moved.entry(*class).or_insert_with(|| {
                samples.push(first);
                samples.len() as u32 - 1
            });
        }
        debug_assert_eq!(runs[0], 0, "every character lies in some run");
        Self { runs, class_of_run, samples }
    }

    pub(super) fn class(&self, letter: impl Into<u32>) -> usize {
        let letter = letter.into();
        self.class_of_run[self.runs.partition_point(|&first| first <= letter) - 1] as usize
    }

    /// The classes that have a character beyond ASCII.
    pub(super) fn beyond_ascii(&self) -> Vec<usize> {
        let firsts = self.runs.iter().filter_map(|&first| char::from_u32(first));
        let firsts = firsts.filter(|c| !c.is_ascii()).chain(['\u{80}', '\u{e000}']);
        let mut classes: Vec<_> = firsts.map(|c| self.class(c)).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    /// One character of each class. Classes are numbered as they first appear, so an ASCII
    /// character's is below 128.
    pub(super) fn samples(&self) -> &[u32] {
        &self.samples
    }
}
