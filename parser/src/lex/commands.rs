//! The `longest` lexer for ANTLR's rules with commands that bear on the next match: `more`, and those
//! for modes. Without any, [`munch`](super::munch) does the work.
//!
//! ```text
//! OPEN : '"' -> more, pushMode(IN) ;        text   rule     mode after   token
//! mode IN;                                  "      OPEN     IN
//! STRING : '"' -> popMode ;                 a      OTHER    IN
//! OTHER : . -> more ;                       "      STRING   default      STRING 0..3
//! ```
//!
//! No match depends on the parser, so a change of mode need not wait for it to take the batch.

use spinney_common::Grammar;
use spinney_common::internal::antlr::Outcome;

use super::feed::{Feed, Stop};
use super::matcher::Matcher;
use super::modes::Modes;

/// Whether a grammar's lexer needs this module.
pub(super) fn are_needed(grammar: &Grammar) -> bool {
    grammar.terminals().any(|(_, it)| it.lexer_rule().is_some_and(|rule| rule.has_state()))
}

/// Feeds every token of `text`. There is a matcher for each mode.
pub(super) fn run(matchers: &mut [Matcher], text: &str, feed: &mut Feed<'_>) -> Result<(), Stop> {
    let grammar = matchers[0].vocabulary().grammar.grammar().clone();
    let mut modes = Modes::new();
    // The token in hand has the text from `start` to `at`.
    let (mut start, mut at, mut is_hidden) = (0, 0, false);
    // An empty match can only be meant to change the mode. More of them in a row would never end.
    let mut most_empty = matchers.len();
    loop {
        let matcher = &mut matchers[modes.current.index()];
        let found =
            matcher.find(text, at, None, feed.run.meter())?.or_else(|| matcher.find_empty(at));
        let rule = found.and_then(|it| grammar.terminal(it.winners.first).lexer_rule());
        let moves_on = |end| end > at || at == text.len() || rule.is_some_and(|it| it.has_state());
        let Some((found, rule)) =
            found.filter(|it| moves_on(it.end) && (it.end > at || most_empty > 0)).zip(rule)
        else {
            return match text.is_empty() {
                true => Ok(()),
                false => feed.unknown(start..text.ceil_char_boundary(at + 1)),
            };
        };
        rule.mode_changes.iter().for_each(|&change| modes.change(change));
        most_empty = if found.end > at { matchers.len() + modes.depth() } else { most_empty - 1 };
        (at, is_hidden) = (found.end, rule.hides.unwrap_or(is_hidden));
        match rule.outcome {
            Outcome::More => continue,
            Outcome::Token(terminal) if !is_hidden => feed.token(terminal.into(), start..at)?,
            Outcome::Token(_) | Outcome::Skip => {}
        }
        if at == text.len() {
            return feed.flush();
        }
        (start, is_hidden) = (at, false);
    }
}
