//! Regular expressions that combine into the pattern of a terminal.

use spinney_common::grammar::Pattern;

use crate::class::Class;

/// A pattern, with what is needed to make it part of a larger one.
#[derive(Clone)]
pub(super) struct Fragment {
    pattern: Pattern,
    binding: Binding,
    width: Width,
}

/// The loosest operator of an expression that no brackets enclose.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Choice,
    Sequence,
    Atom,
}

/// Bounds on the number of characters in a match. `usize::MAX` stands for no bound. `max` comes
/// first because the derived order sorts the options of a choice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Width {
    max: usize,
    min: usize,
}

impl Fragment {
    pub(super) fn string(text: &str, ignores_case: bool) -> Self {
        let (pattern, length) = (Pattern::literal(text), text.chars().count());
        let width = Width::exactly(length);
        if ignores_case {
            let pattern = Pattern::keyword(&format!("(?i:{})", pattern.to_regex()));
            return Self { pattern, binding: Binding::Atom, width };
        }
        Self {
            pattern,
            binding: if length == 1 { Binding::Atom } else { Binding::Sequence },
            width,
        }
    }

    pub(super) fn class(class: Class) -> Self {
        Self::regex(&class.to_regex(false), Binding::Atom, Width::exactly(1))
    }

    pub(super) fn regex(regex: &str, binding: Binding, width: Width) -> Self {
        Self { pattern: Pattern::regex(regex), binding, width }
    }

    pub(super) fn sequence(parts: &[Self]) -> Self {
        let width = parts.iter().fold(Width::exactly(0), |width, part| width.then(part.width));
        Self::join(parts, "", Binding::Sequence, width)
    }

    pub(super) fn choice(parts: &[Self]) -> Self {
        let width = parts.iter().fold(Width::NEVER, |width, part| width.or(part.width));
        Self::join(parts, "|", Binding::Choice, width)
    }

    /// A keyword is a finite set of strings, so that `("a" | "b")+` loses a tie with `"ab"`.
    pub(super) fn repeat(&self, min: u32, max: Option<u32>) -> Self {
        let mut regex = String::new();
        self.write(&mut regex, Binding::Atom);
        push_repetition(&mut regex, 0, self.width, min, max);
        let pattern = pattern(&regex, self.pattern.is_keyword() && max.is_some());
        Self { pattern, binding: Binding::Sequence, width: self.width.times(min, max) }
    }

    pub(super) fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    pub(super) fn width(&self) -> Width {
        self.width
    }

    /// The same, but no keyword.
    pub(super) fn into_regex(self) -> Self {
        Self { pattern: Pattern::regex(&self.pattern.to_regex()), ..self }
    }

    fn join(parts: &[Self], separator: &str, binding: Binding, width: Width) -> Self {
        let mut regex = String::new();
        for (index, part) in parts.iter().enumerate() {
            regex.push_str(if index > 0 { separator } else { "" });
            part.write(&mut regex, binding);
        }
        let is_keyword = parts.iter().all(|part| part.pattern.is_keyword());
        Self { pattern: pattern(&regex, is_keyword), binding, width }
    }

    /// Writes it as the operand of an operator that binds as `context` does.
    fn write(&self, regex: &mut String, context: Binding) {
        let (open, close) = if self.binding < context { ("(?:", ")") } else { ("", "") };
        regex.extend([open, &self.pattern.to_regex(), close]);
    }
}

fn pattern(regex: &str, is_keyword: bool) -> Pattern {
    if is_keyword { Pattern::keyword(regex) } else { Pattern::regex(regex) }
}

/// Repeats the atom that `regex` ends with, from `atom_start` on.
pub(super) fn push_repetition(
    regex: &mut String,
    atom_start: usize,
    atom: Width,
    min: u32,
    max: Option<u32>,
) {
    // `fancy-regex` refuses to repeat what takes no text, for which once is as good as many times.
    if atom.is_zero() {
        regex.insert_str(atom_start, "(?:");
        regex.push_str(if min == 0 { "|)" } else { ")" });
    } else {
        regex.push_str(&quantifier(min, max));
    }
}

/// How a pattern says "from `min` to `max` times", such as `*` or `{2,5}`.
pub fn quantifier(min: u32, max: Option<u32>) -> String {
    match (min, max) {
        (0, Some(1)) => "?".to_owned(),
        (0, None) => "*".to_owned(),
        (1, None) => "+".to_owned(),
        (_, None) => format!("{{{min},}}"),
        (_, Some(max)) if max == min => format!("{{{min}}}"),
        (_, Some(max)) => format!("{{{min},{max}}}"),
    }
}

impl Width {
    /// That of a choice with no alternatives.
    pub(super) const NEVER: Self = Self { min: usize::MAX, max: 0 };
    pub(super) const ANY: Self = Self { min: 0, max: usize::MAX };

    pub(super) fn exactly(characters: usize) -> Self {
        Self { min: characters, max: characters }
    }

    pub(super) fn most(self) -> usize {
        self.max
    }

    pub(super) fn is_zero(self) -> bool {
        self.max == 0
    }

    pub(super) fn then(self, next: Self) -> Self {
        Self { min: self.min.saturating_add(next.min), max: self.max.saturating_add(next.max) }
    }

    pub(super) fn or(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub(super) fn times(self, min: u32, max: Option<u32>) -> Self {
        let max = max.map_or(usize::MAX, |max| max as usize);
        Self { min: self.min.saturating_mul(min as usize), max: self.max.saturating_mul(max) }
    }
}
