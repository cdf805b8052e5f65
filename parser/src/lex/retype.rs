//! Which strings may take over which patterns' matches, in a lexer like Lark's.
//!
//! Lark pairs a string with a pattern of its priority that matches the string *as it is written*. For a
//! plain string that follows from their matching one token. But `"select"i` also matches `SELECT`, and
//! leaves that to `/[A-Z]+/`.

use regex_syntax::hir::HirKind;
use rustc_hash::FxHashSet;
use spinney_common::Limits;
use spinney_common::grammar::{Pattern, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::regular::{Terms, Thread};

use super::vocabulary::Vocabulary;

/// The pairs of a pattern and a string that ignores case, where the first does not match the second.
pub(super) fn unpaired(vocabulary: &Vocabulary, limits: &Limits) -> FxHashSet<[TerminalId; 2]> {
    let (grammar, meter) = (vocabulary.grammar.grammar(), &mut Meter::new(limits));
    let (mut unpaired, mut terms) = (FxHashSet::default(), None);
    for (string, terminal) in grammar.terminals().filter(|&(id, _)| vocabulary.info[id].retypes) {
        let Some(text) = terminal.pattern().and_then(as_written) else { continue };
        let terms = terms.get_or_insert_with(|| vocabulary.terms.clone());
        let patterns =
            vocabulary.regular.iter().filter(|it| !vocabulary.info[it.tag as usize].retypes);
        let regular =
            patterns.map(|&it| (TerminalId::new(it.tag as usize), can_take(terms, it, &text)));
        let others = vocabulary.backtracking.iter();
        let others = others.map(|it| (it.terminal, it.end(&text, 0, meter) == Ok(text.len())));
        unpaired
            .extend(regular.chain(others).filter(|it| !it.1).map(|(pattern, _)| [pattern, string]));
    }
    unpaired
}

/// The text of a string that ignores case.
fn as_written(pattern: &Pattern) -> Option<String> {
    let regex = pattern.to_regex();
    match regex_syntax::parse(regex.strip_prefix("(?i:")?.strip_suffix(')')?).ok()?.into_kind() {
        HirKind::Literal(bytes) => String::from_utf8(bytes.0.into()).ok(),
        _ => None,
    }
}

/// Whether the first match of an expression in `text` is all of it.
fn can_take(terms: &mut Terms, start: Thread, text: &str) -> bool {
    let (mut threads, mut moves) = (vec![start], Vec::new());
    for c in text.chars() {
        moves.clear();
        terms.derive_in_order(&threads, &mut moves);
        terms.step_in_order(&moves, c.into(), &mut threads);
    }
    terms.accepted(&threads).next().is_some()
}
