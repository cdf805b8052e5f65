//! Telling the blackboard form, `S -> aSb | ε`, from words that only have a rule's capital in them,
//! as those of `T -> True | False` and `E -> E PLUS T` do.

/// What the bare words of a grammar suggest, if each of its rules is named by one capital.
#[derive(Default)]
pub(super) struct Evidence {
    /// Some word has a rule's name in it, and is like no word of a language: `aS`, `E+T`, `AB`.
    is_certain: bool,
    /// Some word has one, and could also be meant whole: `Sab`, `ASB`, `True`.
    is_possible: bool,
    /// Some word is plainly meant whole.
    has_words: bool,
}

impl Evidence {
    /// Weighs a bare word, which `has_neighbours` if spaces part it from other symbols.
    pub(super) fn add(&mut self, word: &str, has_neighbours: bool, is_rule: impl Fn(&str) -> bool) {
        let rules = word.char_indices().filter(|&(at, _)| is_rule(&word[at..])).count();
        let tail = &word[word.ceil_char_boundary(1)..];
        let is_capitalised = word.starts_with(char::is_uppercase)
            && tail.len() > 1
            && tail.chars().all(char::is_lowercase);
        let is_in_capitals =
            word.chars().all(|c| c.is_uppercase() || c == '_') && rules < word.chars().count();
        if !(is_capitalised || is_in_capitals) || tail.is_empty() {
            self.is_certain |= rules > 0;
            return;
        }
        // A blackboard's terminals come from the ends of the alphabet.
        let is_spelt = tail.len() > 2
            && tail.contains(|c: char| ('g'..='w').contains(&c.to_ascii_lowercase()));
        self.is_possible |= rules > 0;
        self.has_words |= rules == 0 || has_neighbours || is_spelt;
    }

    pub(super) fn is_for_blackboard(&self) -> bool {
        self.is_certain || self.is_possible && !self.has_words
    }
}
