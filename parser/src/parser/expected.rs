//! The expected terminals in few words.

use regex_syntax::hir::{Class, HirKind};
use spinney_common::Grammar;
use spinney_common::grammar::{Pattern, TerminalId};
use spinney_common::internal::text::{Quoted, Visible};

/// The most things named before "or N more".
const MOST_NAMED: usize = 12;

pub(super) fn describe(grammar: &Grammar, expected: &[TerminalId], end_expected: bool) -> String {
    // Each phrase comes with the number of terminals that it covers. Named terminals say the most.
    let mut phrases = Vec::new();
    let (mut characters, mut literals) = (Vec::new(), Vec::new());
    for terminal in expected.iter().map(|&id| grammar.terminal(id)) {
        let phrase = (Visible(terminal.name()).to_string(), 1);
        match terminal.pattern().filter(|_| terminal.name().starts_with(['"', '%'])) {
            Some(pattern) if let Some(few) = few_characters(pattern) => characters.extend(few),
            Some(pattern) if pattern.as_literal().is_some() => literals.push(phrase),
            _ => phrases.push(phrase),
        }
    }
    characters.sort_unstable();
    characters.dedup();
    let quoted = |c: char| Visible(&Quoted(c.encode_utf8(&mut [0; 4])).to_string()).to_string();
    let adjacent = |&a: &char, &b: &char| {
        a as u32 + 1 == b as u32 && a.is_alphanumeric() && b.is_alphanumeric()
    };
    let mut single = Vec::new();
    for run in characters.chunk_by(adjacent) {
        match *run {
            [first, _, _, .., last] => {
                phrases.push((format!("{}..{}", quoted(first), quoted(last)), run.len()))
            }
            _ => single.extend(run.iter().map(|&c| (quoted(c), 1))),
        }
    }
    phrases.extend(single.into_iter().chain(literals));

    let named = if phrases.len() > MOST_NAMED { MOST_NAMED - 1 } else { phrases.len() };
    let unnamed: usize = phrases.drain(named..).map(|(_, count)| count).sum();
    let mut phrases: Vec<_> = phrases.into_iter().map(|(phrase, _)| phrase).collect();
    phrases.extend(end_expected.then(|| "the end of the input".to_owned()));
    phrases.extend((unnamed > 0).then(|| format!("one of {unnamed} more")));
    match &phrases[..] {
        [] => "the grammar has no sentence that goes on from here".to_owned(),
        [only] => format!("expected {only}"),
        [most @ .., last] => format!("expected {} or {last}", most.join(", ")),
    }
}

/// The characters of a pattern that matches just one, if they are no more than an alphabet.
fn few_characters(pattern: &Pattern) -> Option<Vec<char>> {
    const MOST: usize = 26;
    let only = |text: &str| Some(vec![text.parse().ok()?]);
    if let Some(text) = pattern.as_literal() {
        return only(text);
    }
    match regex_syntax::parse(&pattern.to_regex()).ok()?.into_kind() {
        HirKind::Literal(bytes) => only(str::from_utf8(&bytes.0).ok()?),
        HirKind::Class(Class::Unicode(class)) => {
            let characters = class.iter().flat_map(|range| range.start()..=range.end());
            Some(Vec::from_iter(characters.take(MOST + 1))).filter(|it| it.len() <= MOST)
        }
        _ => None,
    }
}
