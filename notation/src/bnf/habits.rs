//! Habits of other notations, which BNF would take for terminals and so read as another language.
//!
//! In BNF bare punctuation spells itself, as in `E -> ( E ) | E * E`. So a habit is refused only on
//! evidence: a group that a bar cuts in two, an operator stuck to a rule's name, or brackets left bare
//! by an author who puts every other terminal in quotes.

use spinney_common::grammar::RuleId;
use spinney_common::{GrammarError, Source};

use super::words::{Dialect, Word};
use crate::fault::{Code, Result, fault};

const USE_EBNF: &str = "to read this as EBNF, use the notation `ebnf` or the extension `.ebnf`; to \
                        match this text, put it in quotes";
const USUAL_RANGES: [&str; 6] = ["0-9", "1-9", "a-z", "A-Z", "a-f", "A-F"];
const OPERATORS: &str = "()[]{}*+?.…;";

/// A word of a body and its bytes. Line ends are left out.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    pub(super) word: Word<'a>,
    pub(super) start: usize,
    pub(super) end: usize,
}

/// The rule of a production, and its words.
pub(super) type Body<'a> = (RuleId, Vec<Written<'a>>);

impl<'a> Written<'a> {
    fn bare(&self) -> Option<&'a str> {
        if let Word::Bare(text) = self.word { Some(text) } else { None }
    }

    fn is_symbol(&self) -> bool {
        matches!(self.word, Word::Rule(_) | Word::Undefined(_) | Word::Quoted(_) | Word::Bare(_))
    }

    fn is_one_letter(&self) -> bool {
        matches!(self.word, Word::Quoted(it) | Word::Bare(it) if it.parse().is_ok_and(char::is_alphanumeric))
    }
}

/// Refuses the first habit in `bodies`, which hold the words of each production.
pub(super) fn refuse(source: &Source, dialect: &Dialect<'_>, bodies: &[Body<'_>]) -> Result<()> {
    let words = || bodies.iter().flat_map(|(_, words)| words);
    let is_operator = |text: &str| text.chars().all(|c| OPERATORS.contains(c));
    let quotes = || {
        words().filter_map(|it| if let Word::Quoted(text) = it.word { Some(text) } else { None })
    };
    let is_plain =
        |text: &str| is_operator(text) || matches!(text, "ε" | "ϵ") || dialect.is_around_rule(text);
    let habits = Habits {
        source,
        dialect,
        quotes_all: quotes().next().is_some() && words().filter_map(Written::bare).all(is_plain),
        quotes_marks: quotes().any(is_mark),
        has_quotes: quotes().next().is_some(),
    };
    habits.terminators(bodies)?;
    for (rule, body) in bodies {
        habits.groups(body)?;
        for (index, word) in body.iter().enumerate() {
            let (before, after) = (&body[..index], &body[index + 1..]);
            match word.word {
                Word::Bar => habits.bar(before, word, after)?,
                Word::Bare(text) => habits.operator(*rule, before, word, text, after)?,
                _ => {}
            }
        }
    }
    Ok(())
}

struct Habits<'a> {
    source: &'a Source,
    dialect: &'a Dialect<'a>,
    /// The author quotes terminals, and leaves nothing bare but EBNF's operators.
    quotes_all: bool,
    /// The author quotes some punctuation.
    quotes_marks: bool,
    has_quotes: bool,
}

impl Habits<'_> {
    fn refusal(&self, word: &Written<'_>, meaning: &str) -> GrammarError {
        let place = self.source.place(word.start..word.end);
        let message =
            format!("{} looks like EBNF's {meaning}, which BNF lacks", Code(place.text()));
        fault(&place, message).with_help(USE_EBNF)
    }

    /// A `;` or a `.` at the end of every rule, and nowhere else.
    fn terminators(&self, bodies: &[Body<'_>]) -> Result<()> {
        for mark in [';', '.'] {
            let has_mark = |it: &Written<'_>| {
                it.bare()
                    .is_some_and(|text| text.ends_with(mark) && (mark == ';' || text.len() == 1))
            };
            let is_ended = |(_, body): &Body<'_>| {
                body.iter().position(has_mark).is_some_and(|at| at + 1 == body.len())
            };
            if (self.has_quotes || bodies.len() > 1)
                && bodies.iter().all(is_ended)
                && let Some(first) = bodies.first().and_then(|(_, body)| body.last())
            {
                return Err(self.refusal(first, "end of a rule"));
            }
        }
        Ok(())
    }

    /// Bare brackets that pair up across a bar, as in `a ( b | c ) d`.
    fn groups(&self, body: &[Written<'_>]) -> Result<()> {
        // Each open bracket with its closer and its word, and the index of the latest bar.
        let (mut open, mut bar) = (Vec::new(), None);
        for (index, word) in body.iter().enumerate() {
            bar = if word.word == Word::Bar { Some(index) } else { bar };
            let text = word.bare().unwrap_or_default();
            for (at, c) in text.char_indices() {
                if let Some(kind) = "([{".find(c) {
                    let is_followed =
                        at + 1 < text.len() || body.get(index + 1).is_some_and(Written::is_symbol);
                    open.push((char::from(b")]}"[kind]), index, is_followed));
                } else if ")]}".contains(c) {
                    // Brackets that do not nest, as those of intervals do not, are no groups.
                    let Some((_, first, is_followed)) = open.pop().filter(|it| it.0 == c) else {
                        return Ok(());
                    };
                    let is_preceded = at > 0 || body[index - 1].is_symbol();
                    if bar > Some(first) && is_followed && is_preceded {
                        return Err(self.refusal(&body[first], "group of alternatives"));
                    }
                }
            }
        }
        Ok(())
    }

    /// `||`, `|=` or `| | |`, in which a bar was meant as text and leaves an empty alternative.
    fn bar(&self, before: &[Written<'_>], bar: &Written<'_>, after: &[Written<'_>]) -> Result<()> {
        let is_bar = |it: Option<&Written<'_>>| it.is_some_and(|it| it.word == Word::Bar);
        let stuck = after.first().filter(|next| next.start == bar.end);
        let is_operator =
            stuck.and_then(Written::bare).is_some_and(|it| it.starts_with(['=', '>']));
        let follows_bar = is_bar(before.last());
        // Elsewhere `| | |` is two empty alternatives, as a program may print them.
        let is_among_operators = || {
            let neighbours = [before.iter().nth_back(1), after.get(1)];
            neighbours.into_iter().flatten().filter_map(Written::bare).any(is_mark)
        };
        if is_bar(stuck)
            || follows_bar && is_bar(after.first()) && is_among_operators()
            || is_operator && (follows_bar || before.is_empty())
        {
            let place = self.source.place(bar.start..stuck.unwrap_or(bar).end);
            return Err(fault(&place, "this `|` leaves an empty alternative").with_help(
                "to match a bar, put it in quotes; for an empty alternative, write `ε`",
            ));
        }
        Ok(())
    }

    fn operator(
        &self,
        rule: RuleId,
        before: &[Written<'_>],
        word: &Written<'_>,
        text: &str,
        after: &[Written<'_>],
    ) -> Result<()> {
        let previous = before.last().filter(|it| it.is_symbol());
        let next = after.first().filter(|it| it.is_symbol());
        let is_stuck = previous.is_some_and(|it| it.end == word.start && it.bare().is_none());
        let is_postfix =
            is_stuck && next.is_none_or(|it| it.start > word.end) && !self.dialect.is_blackboard();
        let is_formal = self.quotes_all || self.quotes_marks;
        let neighbours = [previous, next].map(|it| it.is_some_and(Written::is_one_letter));
        let follows_letter =
            matches!(before, [.., letter, bar] if letter.is_one_letter() && !bar.is_symbol());
        // An author who quotes what follows a bracket, or other marks, would have quoted it too.
        let is_bracket = match next.map(|it| it.word) {
            Some(Word::Quoted(text)) => self.quotes_all || is_mark(text),
            _ => self.quotes_all && self.quotes_marks,
        };
        let meaning = match text {
            "..." | "…" | ".." if neighbours == [true; 2] || follows_letter && next.is_none() => {
                "range"
            }
            "..." | "…" if is_postfix || self.quotes_all && previous.is_some() => "repetition",
            "*" | "+" | "?" if is_postfix && (is_formal || text == "+" && next.is_none()) => {
                "repetition"
            }
            "*" | "+" | "?"
                if self.quotes_all && self.quotes_marks && previous.is_some() && next.is_none() =>
            {
                "repetition"
            }
            ")*" | ")+" | ")?" if is_formal => "repetition",
            "{" if is_bracket || repeats(previous, after, rule) => "repetition",
            "[" if is_bracket => "option",
            "//" | "/*" | "(*"
                if self.has_quotes && next.and_then(Written::bare).is_some_and(is_word) =>
            {
                "comment"
            }
            _ if is_postfix && is_count(text) => "repetition",
            _ if is_class(text) => "class of characters",
            // A score or a date can look like `0-1`.
            _ if is_range(text) && (!text.contains('-') || USUAL_RANGES.contains(&text)) => "range",
            _ if self.dialect.is_around_rule(text) => "operator on a rule",
            _ => return Ok(()),
        };
        Err(self.refusal(word, meaning))
    }
}

/// Whether `text` is such as `[0-9]`, `[a-zA-Z_]+` or `[^"]*`.
pub(super) fn is_class(text: &str) -> bool {
    let inside = text.strip_prefix('[').and_then(|it| it.rsplit_once(']')).map(|it| it.0);
    let has_range =
        |it: &str| it.as_bytes().windows(3).any(|it| str::from_utf8(it).is_ok_and(is_range));
    inside.is_some_and(|it| it.starts_with('^') || it.starts_with("#x") || has_range(it))
}

/// Whether `text` is such as `0-9` or `a..z`.
fn is_range(text: &str) -> bool {
    let [low, between @ .., high] = text.as_bytes() else { return false };
    let kinds = [u8::is_ascii_digit, u8::is_ascii_lowercase, u8::is_ascii_uppercase];
    ["-", "..", "...", "…"].iter().any(|it| it.as_bytes() == between)
        && low < high
        && kinds.iter().any(|is_of_kind| is_of_kind(low) && is_of_kind(high))
}

/// Whether `{` stands in `X { X }` or `X { "," X }`. In the rule for `X` itself, those are braces that nest.
fn repeats(previous: Option<&Written<'_>>, after: &[Written<'_>], rule: RuleId) -> bool {
    let Some(item @ Word::Rule(id)) = previous.map(|it| it.word) else { return false };
    let mut ends = after.windows(2).take(2);
    id != rule && ends.any(|it| it[0].word == item && it[1].word == Word::Bare("}"))
}

fn is_mark(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_punctuation())
}

fn is_word(text: &str) -> bool {
    text.chars().all(char::is_alphabetic)
}

/// Whether `text` is such as `{2}` or `{1,3}`.
fn is_count(text: &str) -> bool {
    let inside = text.strip_prefix('{').and_then(|it| it.strip_suffix('}')).unwrap_or_default();
    inside.split(',').all(|it| it.parse::<u32>().is_ok())
}
