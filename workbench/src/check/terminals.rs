//! Terminals that match the empty string, that overlap, or of which the lexer can make no token.

use std::collections::BTreeMap;

use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::internal::analysis::mentioned_terminals;
use spinney_common::internal::regular::Terms;
use spinney_common::internal::text::Excerpt;
use spinney_common::{Grammar, Lexer, LimitError, Limits};
use spinney_parser::{Parser, internal};

use super::finding::{Finding, Kind};
use super::keywords;
use super::shadowing::Shadowing;
use crate::approximation::Approximation;
use crate::lexicon::Lexicon;
use crate::phrase::{code, list};

pub(super) fn findings(parser: &Parser) -> Result<Vec<Finding>, LimitError> {
    let (grammar, mut meter) = (parser.grammar(), Meter::new(parser.limits()));
    let mentioned = mentioned_terminals(grammar);
    let mut findings = empty_matches(grammar, &mentioned, parser.limits())?;
    let lexicon = match Lexicon::new(grammar, &mut meter) {
        // The lexer builds only the states that a text needs, so this is no fault of the grammar.
        Err(limit @ LimitError::Automaton(_)) => {
            let message = format!("the terminals were not compared with each other: {limit}");
            findings.push(Finding::new(Kind::Unchecked, grammar, grammar.start(), message));
            return Ok(findings);
        }
        other => other?,
    };

    let compiled = internal::compiled(parser);
    let mut shadowing = Shadowing::new(compiled, &lexicon);
    let mut is_lost = vec![false; mentioned.len()];
    for (id, terminal) in grammar.terminals().filter(|&(id, _)| lexicon.approximation(id).is_some())
    {
        let name = code(terminal.name());
        let lost = |why| Finding::new(Kind::NeverWins, grammar, id, format!("{name} {why}"));
        let (is_antlr, lexer) = (grammar.antlr().is_some(), grammar.lexer());
        let is_ignored = terminal.is_ignored() && !is_antlr;
        if terminal.lexer_rule().is_some_and(|it| it.has_state())
            && lexicon.endings(id).count() == 0
        {
            continue;
        }
        let finding = if lexicon.endings(id).next().is_none() {
            lost("matches no text of one character or more".to_owned())
        } else if is_ignored && mentioned[id] && matches!(lexer, Lexer::Longest | Lexer::Words) {
            lost(format!("is ignored, so the `{lexer}` lexer never gives it to a rule")).with_help(
                "take it out of the rules or out of `%ignore`, or use the contextual lexer",
            )
        } else if let Some(winners) = shadowing.winners_over(id, &mut meter)? {
            let names = list(winners.iter().map(|&it| code(grammar.name(it))), "or");
            match lexer {
                Lexer::Words => lost("can be no word, as it needs white space".to_owned())
                    .with_help("write each word as a terminal of its own, or use another lexer"),
                _ => lost(format!(
                    "can never win: {names} always takes its text, or the start of it"
                ))
                .with_help(match is_antlr {
                    true => {
                        "a longer match wins, then a string of a parser rule, then the earlier rule"
                    }
                    false => "a higher priority wins, then a longer match, then a keyword",
                }),
            }
        } else {
            continue;
        };
        is_lost[id] = true;
        findings.push(finding);
    }
    findings.extend(overlaps(grammar, &lexicon, &is_lost, &mut meter)?);
    findings.extend(keywords::finding(compiled, &lexicon, &mut shadowing, &mut meter)?);
    Ok(findings)
}

fn empty_matches(
    grammar: &Grammar,
    mentioned: &[bool],
    limits: &Limits,
) -> Result<Vec<Finding>, LimitError> {
    let (mut terms, mut findings) = (Terms::default(), Vec::new());
    for (id, terminal) in
        grammar.terminals().filter(|(id, it)| mentioned[id.index()] || it.is_ignored())
    {
        // An empty match is a way to change ANTLR's mode.
        let has_state = terminal.lexer_rule().is_some_and(|it| it.has_state());
        let Some(pattern) = terminal.pattern().filter(|_| !has_state) else { continue };
        if pattern.as_literal().is_some_and(|text| !text.is_empty()) {
            continue;
        }
        // To the `words` lexer, a lazy quantifier is like any other.
        let approximation = Approximation::new(&mut terms, pattern, Lexer::Words, limits)?;
        if terms.is_nullable(approximation.term) && approximation.confirms(pattern, "") {
            let name = code(terminal.name());
            let message = format!("{name} matches the empty string, but no token is empty");
            let finding = Finding::new(Kind::MatchesEmpty, grammar, id, message);
            findings.push(match mentioned[id.index()] {
                true => finding.with_help("where it may be left out, make it optional in the rule"),
                false => finding.harmless_if(true),
            });
        }
    }
    Ok(findings)
}

/// One finding for each terminal and each way in which the lexer settles its overlaps.
fn overlaps(
    grammar: &Grammar,
    lexicon: &Lexicon,
    is_lost: &[bool],
    meter: &mut Meter,
) -> Result<Vec<Finding>, LimitError> {
    let mut groups = BTreeMap::<_, (Vec<TerminalId>, String)>::new();
    let mut findings = Vec::new();
    for ((a, b), state) in lexicon.overlaps(meter)? {
        // The finding goes to the loser, or else to the one that is more likely to overlap others.
        let is_ignored = |id| grammar.terminal(id).is_ignored();
        let is_literal =
            |id| grammar.terminal(id).pattern().and_then(|it| it.as_literal()).is_some();
        let mut pair = [b, a];
        pair.sort_by_key(|&id| (lexicon.rank(id), !is_ignored(id), is_literal(id)));
        let [loser, winner] = pair;
        let text = lexicon.text(state);
        let shares_mode = |mode| grammar.terminal(b).modes().contains(mode);
        if is_ignored(a) && is_ignored(b)
            || !grammar.terminal(a).modes().iter().any(shares_mode)
            || is_lost[loser.index()]
            || !pair.iter().all(|&id| lexicon.confirms(id, &text))
        {
            continue;
        }
        if let Some(finding) = swallowing(grammar, lexicon, pair, &text) {
            findings.push(finding);
            continue;
        }
        let (low, high) = (lexicon.rank(loser), lexicon.rank(winner));
        let outcome = match grammar.lexer() {
            Lexer::Scannerless | Lexer::Dynamic => "such a text can be either",
            _ if grammar.antlr().is_some() => "the earlier rule wins",
            _ if grammar.is_like_lark() => "Lark's order of terminals decides",
            _ if low.priority < high.priority => "the higher priority wins",
            _ if low < high => "a keyword wins over a pattern",
            _ if is_ignored(loser) => "an ignored terminal loses a tie",
            _ => "such a token can be either",
        };
        groups.entry((loser, outcome)).or_insert((Vec::new(), text)).0.push(winner);
    }
    let finding = |((loser, outcome), (others, text)): (_, (Vec<TerminalId>, String))| {
        let name = code(grammar.name(loser));
        let others = list(others.iter().map(|&it| code(grammar.name(it))), "and");
        let message = format!("{name} overlaps {others}, as in {}; {outcome}", Excerpt(&text));
        Finding::new(Kind::Overlap, grammar, loser, message).with_example(text)
    };
    findings.extend(groups.into_iter().map(finding));
    Ok(findings)
}

/// A finding if one of two terminals that match `text` is ignored and takes it from the other.
fn swallowing(
    grammar: &Grammar,
    lexicon: &Lexicon,
    mut pair: [TerminalId; 2],
    text: &str,
) -> Option<Finding> {
    pair.sort_by_key(|&it| grammar.terminal(it).is_ignored());
    let [used, ignored] = pair.map(|it| grammar.terminal(it));
    let wins = match grammar.lexer() {
        Lexer::Contextual | Lexer::Longest if grammar.is_like_lark() => {
            ignored.turn() < used.turn()
        }
        Lexer::Contextual | Lexer::Longest => lexicon.rank(pair[1]) > lexicon.rank(pair[0]),
        // The other lexers keep both readings.
        _ => false,
    };
    (wins && ignored.is_ignored()).then(|| {
        let [used, ignored] = [used, ignored].map(|it| code(it.name()));
        let message = format!(
            "{ignored} is ignored, and swallows {} where that could be {used}",
            Excerpt(text)
        );
        Finding::new(Kind::Swallowed, grammar, pair[0], message)
            .with_help(match grammar.antlr() {
                Some(_) => format!("put {used} before {ignored}, or in a mode of its own"),
                None => {
                    format!("give {used} a higher priority, or a mode in which nothing is ignored")
                }
            })
            .with_example(text.to_owned())
    })
}
