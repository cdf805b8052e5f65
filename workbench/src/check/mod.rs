//! What is wrong with a grammar that loads, and what else is worth knowing about it.
//!
//! A name that is not defined keeps a grammar from loading, and so is a
//! [`GrammarError`]. For FIRST, FOLLOW and conflicts, see [`ll1`](crate::ll1).
//!
//! ```
//! use spinney::{Parser, check};
//!
//! let parser = Parser::from_cfg("S -> S a | b \n T -> c")?;
//! let findings: Vec<_> = check::findings(&parser)?.iter().map(|it| it.to_string()).collect();
//! assert_eq!(
//!     findings,
//!     ["2:2: warning: the rule `T` is never used", "1:1: note: `S` is left-recursive"]
//! );
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod antlr;
mod finding;
mod keywords;
mod names;
mod recursion;
mod shadowing;
mod terminals;
mod weights;

use spinney_common::internal::analysis;
use spinney_common::internal::compiled::{Automata, Body};
use spinney_common::{Grammar, GrammarError, Lexer};
use spinney_parser::Parser;

pub use finding::{Finding, Kind, Severity};

/// Everything found in a parser's grammar: the warnings and then the notes, kind by kind.
///
/// # Errors
///
/// If one of the parser's limits is reached.
pub fn findings(parser: &Parser) -> Result<Vec<Finding>, GrammarError> {
    let grammar = parser.grammar();
    // The rules as written: precedence makes copies of them, and a parser drops the useless ones.
    let bodies = Body::of_each_rule(grammar, parser.limits())?;
    let automata = Automata::new(&bodies, grammar.terminals().len());
    let reachable = analysis::reachable(&automata, grammar.start());
    let is_reachable: Vec<_> = automata.rules().map(|it| reachable[automata.initial(it)]).collect();

    let mut findings = names::undefined(grammar, &is_reachable);
    findings.extend(names::unused(grammar, &automata, &is_reachable));
    findings.extend(names::redefined(grammar));
    findings.extend(antlr::findings(grammar));
    findings.extend(weights::findings(grammar));
    findings.extend(recursion::findings(grammar, automata));
    let too_large = |limit| GrammarError::too_large("the comparison of the terminals", limit);
    findings.extend(terminals::findings(parser).map_err(too_large)?);
    findings.retain(|finding| concerns_the_author(grammar, finding));
    findings.sort_by_key(|finding| (finding.severity(), finding.kind()));
    Ok(findings)
}

/// A grammar need not use all that it imports, and without a lexer to choose between terminals it
/// does not matter that imported ones overlap, as ABNF's core rules do.
fn concerns_the_author(grammar: &Grammar, finding: &Finding) -> bool {
    let own = grammar.rules().next().and_then(|(_, rule)| rule.place());
    let is_imported =
        own.zip(finding.place()).is_some_and(|(a, b)| a.source().name() != b.source().name());
    match finding.kind() {
        Kind::Unused => !is_imported,
        // Lark's helper for a repetition is left-recursive, and no rule of the author's.
        Kind::LeftRecursion if grammar.is_like_lark() => {
            !grammar.name(finding.symbol()).starts_with("__")
        }
        Kind::Overlap => !is_imported || grammar.lexer() != Lexer::Scannerless,
        _ => true,
    }
}
