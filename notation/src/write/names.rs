//! Keeping names distinct once they are made legal.

use rustc_hash::FxHashMap;

/// The names that are taken, each with the last number that was put after it.
pub(super) struct Names {
    taken: FxHashMap<String, usize>,
    separator: char,
    ignores_case: bool,
}

impl Names {
    /// `separator` stands between a name and the number that tells it from another.
    pub(super) fn new(separator: char) -> Self {
        Self { taken: FxHashMap::default(), separator, ignores_case: false }
    }

    pub(super) fn ignoring_case(self) -> Self {
        Self { ignores_case: true, ..self }
    }

    /// A distinct name for each pair of an old name and its legal form. One that was legal already
    /// has the first claim.
    pub(super) fn assign<'a>(
        &mut self,
        names: impl IntoIterator<Item = (&'a str, String)>,
    ) -> Vec<String> {
        let names = names.into_iter().map(|(old, new)| (old == new && self.claim(old), new));
        let names: Vec<_> = names.collect();
        names.into_iter().map(|(kept, new)| if kept { new } else { self.fresh(&new) }).collect()
    }

    /// Takes `stem`, or else `stem` and a number.
    pub(super) fn fresh(&mut self, stem: &str) -> String {
        let mut name = stem.to_owned();
        while !self.claim(&name) {
            let number = self.taken.entry(self.key(stem)).or_insert(1);
            *number += 1;
            name = format!("{stem}{}{number}", self.separator);
        }
        name
    }

    /// Takes `name` if it is free.
    pub(super) fn claim(&mut self, name: &str) -> bool {
        let count = self.taken.len();
        self.taken.entry(self.key(name)).or_insert(1);
        self.taken.len() > count
    }

    fn key(&self, name: &str) -> String {
        if self.ignores_case { name.to_ascii_lowercase() } else { name.to_owned() }
    }
}

/// The runs of `name` that `is_legal` allows, joined by `separator`. If they do not begin with a
/// letter, `kind` comes before them.
pub(super) fn words(name: &str, is_legal: fn(char) -> bool, separator: &str, kind: &str) -> String {
    let mut words: Vec<_> = name.split(|c| !is_legal(c)).filter(|it| !it.is_empty()).collect();
    if !words.first().is_some_and(|word| word.starts_with(char::is_alphabetic)) {
        words.insert(0, kind);
    }
    words.join(separator)
}
