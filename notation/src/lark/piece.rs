//! A part of a terminal, as Lark sees it: the text of a regular expression.
//!
//! Lark joins these texts and reads only the whole, so a piece may mean nothing alone, as in
//! `/(?!/ KEYWORD /)/ NAME`. It also sorts terminals by the length of their text. A piece therefore
//! keeps that text beside its meaning.

use std::cmp::Reverse;
use std::rc::Rc;

use spinney_common::grammar::Pattern;
use spinney_common::{Place, Source};

use super::fragment::{Fragment, quantifier};
use super::{Settings, python};
use crate::fault::Result;

/// What Lark adds to a text for each flag: `(?i:` and `)`.
const FLAG_LENGTH: usize = 5;

#[derive(Clone)]
pub(super) struct Piece {
    /// An expression in Python's syntax, with its flags.
    text: String,
    /// The characters that Lark counts: without flags, and for a string without escapes.
    length: usize,
    /// Those that it counts once this is part of a larger piece.
    inner_length: usize,
    flags: usize,
    /// Behind a pointer, as a piece lies in each frame of the reader's recursion.
    meaning: Rc<Result<Fragment>>,
}

impl Piece {
    pub(super) fn string(text: &str, ignores_case: bool) -> Self {
        let is_special = |c| "()[]{}?*+-|^$\\.&~# \t\n\r\x0B\x0C".contains(c);
        let escaped =
            text.chars().flat_map(|c| is_special(c).then_some('\\').into_iter().chain([c]));
        let (escaped, flags) = (String::from_iter(escaped), if ignores_case { "i" } else { "" });
        let piece = Self::pattern(&escaped, flags, Ok(Fragment::string(text, ignores_case)));
        Self { length: text.chars().count(), ..piece }
    }

    pub(super) fn pattern(body: &str, flags: &str, meaning: Result<Fragment>) -> Self {
        let known = String::from_iter("imsx".chars().filter(|&flag| flags.contains(flag)));
        let text = if known.is_empty() { body.to_owned() } else { format!("(?{known}:{body})") };
        Self::new(text, body.chars().count(), flags.len(), meaning)
    }

    fn new(text: String, length: usize, flags: usize, meaning: Result<Fragment>) -> Self {
        Self {
            text,
            length,
            inner_length: length + FLAG_LENGTH * flags,
            flags,
            meaning: meaning.into(),
        }
    }

    /// The same piece, where Lark would have written it with so many characters.
    pub(super) fn with_length(self, length: usize) -> Self {
        let is_string = self.length + FLAG_LENGTH * self.flags != self.inner_length;
        if is_string {
            self
        } else {
            Self { length, inner_length: length + FLAG_LENGTH * self.flags, ..self }
        }
    }

    /// The parts one after another, in the terminal at `owner`.
    pub(super) fn sequence(parts: &[Self], owner: &Place, settings: Settings<'_>) -> Self {
        let text = String::from_iter(parts.iter().map(|part| part.text.as_str()));
        let joined = meanings(parts).map(|parts| Fragment::sequence(&parts));
        let meaning = match joined {
            Ok(fragment) if settings.like.is_none() => Ok(fragment),
            _ => read(&text, "", owner, settings).or_else(|whole| joined.and(Err(whole))),
        };
        Self::new(text, parts.iter().map(|part| part.inner_length).sum(), 0, meaning)
    }

    pub(super) fn choice(mut parts: Vec<Self>, settings: Settings<'_>) -> Self {
        if parts.len() == 1 {
            return parts.swap_remove(0);
        }
        // The widest come first, and Lark settles a tie by the longer text.
        parts.sort_by_key(|part| {
            let width = part.fragment().ok().map(Fragment::width);
            Reverse((width, settings.like.map(|_| part.length)))
        });
        let texts = Vec::from_iter(parts.iter().map(|part| part.text.as_str()));
        let length = "(?:".len() + parts.iter().map(|part| part.inner_length + 1).sum::<usize>();
        let meaning = meanings(&parts).map(|parts| compound(Fragment::choice(&parts), settings));
        Self::new(format!("(?:{})", texts.join("|")), length, 0, meaning)
    }

    pub(super) fn repeat(self, min: u32, max: Option<u32>, settings: Settings<'_>) -> Self {
        let operator = quantifier(min, max);
        let length = "(?:)".len() + self.inner_length + operator.len();
        let meaning = self.fragment().map(|it| compound(it.repeat(min, max), settings));
        Self::new(format!("(?:{}){operator}", self.text), length, self.flags, meaning)
    }

    /// What it matches, unless it makes no sense alone.
    pub(super) fn fragment(&self) -> Result<&Fragment> {
        Result::as_ref(&self.meaning).map_err(Clone::clone)
    }

    /// Its pattern as the whole of the terminal at `owner`, under the flags that all terminals have.
    pub(super) fn whole(&self, owner: &Place, settings: Settings<'_>) -> Result<Pattern> {
        let (pattern, options) = (self.fragment()?.pattern(), settings.options);
        let mut flags = options.pattern_flags.to_owned();
        flags.extend(options.uses_regex_package.then_some(python::REGEX_PACKAGE));
        Ok(match pattern.as_literal() {
            Some(text) if flags.contains('i') => Fragment::string(text, true).pattern().clone(),
            _ if flags.is_empty() || pattern.is_keyword() => pattern.clone(),
            _ => read(&self.text, &flags, owner, settings)?.into_regex().pattern().clone(),
        })
    }

    /// Among terminals of one priority, Lark tries the one with the greater key first.
    pub(super) fn key(&self) -> (usize, usize) {
        (self.fragment().map_or(0, |it| it.width().most()), self.length)
    }

    /// The bytes that a copy takes.
    pub(super) fn size(&self) -> usize {
        self.text.len().max(self.fragment().map_or(0, |it| it.pattern().to_regex().len()))
    }
}

fn meanings(parts: &[Piece]) -> Result<Vec<Fragment>> {
    parts.iter().map(|part| part.fragment().cloned()).collect()
}

/// To Lark, only a single string is a keyword.
fn compound(fragment: Fragment, settings: Settings<'_>) -> Fragment {
    if settings.like.is_some() { fragment.into_regex() } else { fragment }
}

/// Reads a pattern whose `text` is not in the file as it stands, and blames `place` for any fault.
pub(super) fn read(
    text: &str,
    flags: &str,
    place: &Place,
    settings: Settings<'_>,
) -> Result<Fragment> {
    let body = Source::new(None, text).place(0..text.len());
    python::translate(&body, flags, settings.limits).map_err(|error| error.at(place))
}
