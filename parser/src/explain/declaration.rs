//! The precedence that would choose between two readings.
//!
//! Read from left to right, two readings agree up to a point. If one then ends a node where the
//! other reads on, that is Yacc's shift/reduce conflict, and two levels decide it: that of the node
//! and that of what comes next.

use std::fmt;

use spinney_common::Grammar;
use spinney_common::grammar::{Expr, Symbol, TerminalId};
use spinney_common::internal::text::Visible;

use super::ambiguous::Production;
use super::fragment::{Diff, Fragment, Vertex, Visit};
use super::line::GrammarLine;

/// Precedence to add to a grammar. It prints as advice, such as
/// `` `%left "+"` and below it `%left "*"` ``.
///
/// ```
/// let grammar = r#"e: e "-" e | /[0-9]/"#;
/// let forest = spinney::Parser::from_lark(grammar)?.parse("3-2-1")?;
/// let explanation = spinney::ambiguity::explain(&forest)?;
/// let reading = &explanation.ambiguities()[0].readings()[0];
/// assert_eq!(reading.bracketed(), "(3-2)-1");
/// assert_eq!(reading.declaration().unwrap().lines(), [r#"%left "-""#]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    lines: Vec<String>,
    position: Position,
    endings: Vec<(GrammarLine, String)>,
}

/// Where new lines go among those that a grammar has.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Position {
    Anywhere,
    Above(String),
    Below(String),
}

impl Declaration {
    /// The lines, loosest first.
    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    /// Whether they belong above the grammar's own lines of precedence. Otherwise they go below.
    pub fn goes_first(&self) -> bool {
        matches!(self.position, Position::Above(_))
    }

    /// The alternatives that have no operator to take a level from, each with the `%prec NAME` to
    /// write at its end.
    pub fn endings(&self) -> impl ExactSizeIterator<Item = (&GrammarLine, &str)> {
        self.endings.iter().map(|(line, ending)| (line, ending.as_str()))
    }
}

impl fmt::Display for Declaration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", Visible(&self.lines.join("` and below it `")))?;
        match &self.position {
            Position::Anywhere => {}
            Position::Above(level) => write!(f, " above the level of {}", Visible(level))?,
            Position::Below(level) => write!(f, " below the level of {}", Visible(level))?,
        }
        self.endings()
            .try_for_each(|(line, ending)| write!(f, ", and end `{line}` with `{ending}`"))
    }
}

/// What a level of precedence is given to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Operator {
    Terminal(TerminalId),
    /// An alternative, by its `%prec`.
    Alternative(Production),
}

impl Operator {
    fn is_declared(self, grammar: &Grammar) -> bool {
        match self {
            Self::Terminal(terminal) => grammar.terminal(terminal).precedence().is_some(),
            Self::Alternative(production) => production.written(grammar).precedence().is_some(),
        }
    }

    /// How a line of precedence lists it.
    pub(super) fn name(self, grammar: &Grammar) -> String {
        match self {
            Self::Terminal(id) => {
                // Notations quote in different ways, so a nameless terminal is given as written.
                let (name, place) = (grammar.name(id), grammar.terminal(id).place());
                place.filter(|_| name.starts_with('"')).map_or(name, |it| it.text()).to_owned()
            }
            Self::Alternative(Production { rule, alternative }) => {
                let stem = grammar.name(rule).replace(|c: char| !c.is_ascii_alphanumeric(), "_");
                let mut name = format!("PREC_{}_{}", stem.to_uppercase(), alternative + 1);
                while grammar.find_terminal(&name).is_some() || grammar.find_rule(&name).is_some() {
                    name.push('_');
                }
                name
            }
        }
    }
}

/// One of two readings ends a node where the other reads on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conflict {
    /// What gives the node its level.
    pub(super) ending: Operator,
    /// What comes next.
    pub(super) next: Operator,
    /// Whether it is the first reading that ends the node.
    pub(super) first_ends: bool,
}

impl Conflict {
    /// The conflict of two readings that differ only in how they group the same productions.
    pub(super) fn of(grammar: &Grammar, diff: &Diff) -> Option<Self> {
        let [first, second] = &diff.fragments[..] else { return None };
        let productions = |fragment: &Fragment| {
            let mut all: Vec<_> =
                fragment.vertices.iter().flat_map(|vertex| vertex.production).collect();
            all.sort_unstable();
            all
        };
        let (a, b) = parting(first, second)?;
        let first_ends = first.vertices[a].production.is_some();
        let (ending, next) = if first_ends {
            operators(grammar, (first, a), (second, b))?
        } else {
            operators(grammar, (second, b), (first, a))?
        };
        (productions(first) == productions(second)).then_some(Self { ending, next, first_ends })
    }

    /// For each reading, what would choose it.
    pub(super) fn declarations(self, grammar: &Grammar) -> Option<[Declaration; 2]> {
        let Self { ending, next, first_ends } = self;
        let declare = |directive, operators: &[Operator], position| {
            let line = |it: &Operator| format!("{directive} {}", it.name(grammar));
            let ending = |operator: &Operator| match *operator {
                Operator::Terminal(_) => None,
                Operator::Alternative(it) => Some((
                    GrammarLine::new(grammar, it),
                    format!("%prec {}", operator.name(grammar)),
                )),
            };
            let endings = operators.iter().filter_map(ending).collect();
            Declaration { lines: operators.iter().map(line).collect(), position, endings }
        };
        let beside = |new, known: Operator, position: fn(_) -> _| {
            let level = match known {
                Operator::Terminal(_) => known.name(grammar),
                Operator::Alternative(it) => format!("`{}`", GrammarLine::new(grammar, it)),
            };
            declare("%left", &[new], position(level))
        };
        let (above, below) = (Position::Above, Position::Below);
        let [ends, reads_on] = match (ending.is_declared(grammar), next.is_declared(grammar)) {
            _ if !grammar.can_declare_precedence() => return None,
            (true, true) => return None,
            (true, false) => [beside(next, ending, above), beside(next, ending, below)],
            (false, true) => [beside(ending, next, below), beside(ending, next, above)],
            _ if ending == next => {
                ["%left", "%right"].map(|side| declare(side, &[next], Position::Anywhere))
            }
            _ => {
                [[next, ending], [ending, next]].map(|it| declare("%left", &it, Position::Anywhere))
            }
        };
        Some(if first_ends { [ends, reads_on] } else { [reads_on, ends] })
    }
}

/// The two operators, if one fragment ends a node where the other goes on with a vertex, and levels
/// can decide between them.
fn operators(
    grammar: &Grammar,
    (ends, node): (&Fragment, usize),
    (goes_on, vertex): (&Fragment, usize),
) -> Option<(Operator, Operator)> {
    let (production, children) =
        (ends.vertices[node].production?, ends.children(&ends.vertices[node]));
    let rival = goes_on.vertices[1..].iter().find(|rival| rival.children.contains(&vertex))?;
    let before = &goes_on.vertices[rival.children.start..vertex];
    let [_, .., operand] = children else { return None };

    // Either both want one operand, as in `a + b * c`, or the rival is a longer form of the node,
    // as with `else`. In the first case both readings must have the node, or they part twice and
    // one declaration does not choose between them.
    let symbols = |vertices: &[Vertex]| Vec::from_iter(vertices.iter().map(|vertex| vertex.symbol));
    let start = ends.vertices[node].span.start;
    let is_node = |it: &Vertex| it.production == Some(production) && it.span.start == start;
    let shares_operand =
        symbols(before) == [operand.symbol] && goes_on.vertices.iter().any(is_node);
    let is_longer_form = symbols(before) == symbols(children);
    let vertex = &goes_on.vertices[vertex];
    if node == 0 || operand.is_leaf() || vertex.production.is_some() || vertex.span.is_empty() {
        return None;
    }
    let next = match opening(grammar, vertex.symbol?) {
        Some(terminal) if shares_operand || is_longer_form => Operator::Terminal(terminal),
        None if shares_operand => Operator::Alternative(rival.production?),
        _ => return None,
    };

    let last = children.iter().rev().find_map(|child| match child.symbol {
        Some(Symbol::Terminal(terminal)) => Some(Operator::Terminal(terminal)),
        _ => None,
    });
    let own = Operator::Alternative(production);
    // A `%prec` that is added for the rival overrides its last terminal too.
    let has_own_level = own.is_declared(grammar) || own == next;
    Some((last.filter(|_| !has_own_level).unwrap_or(own), next))
}

/// The terminal that a symbol plainly begins with.
fn opening(grammar: &Grammar, mut symbol: Symbol) -> Option<TerminalId> {
    // A rule that is part of a parse does not begin with itself in its only alternative.
    while let Symbol::Rule(rule) = symbol {
        let [only] = grammar.rule(rule).alternatives() else { return None };
        symbol = match only.body() {
            Expr::Sequence(items) => items.first()?.symbol()?,
            body => body.symbol()?,
        };
    }
    if let Symbol::Terminal(terminal) = symbol { Some(terminal) } else { None }
}

/// The first vertices that a shift/reduce parser would finish differently for two fragments.
pub(super) fn parting(first: &Fragment, second: &Fragment) -> Option<(usize, usize)> {
    let differ = |&(a, b): &(usize, usize)| {
        let (a, b) = (&first.vertices[a], &second.vertices[b]);
        (a.symbol, &a.span, a.production) != (b.symbol, &b.span, b.production)
    };
    in_postorder(first).zip(in_postorder(second)).find(differ)
}

/// The vertices in the order that a shift/reduce parser finishes them.
fn in_postorder(fragment: &Fragment) -> impl Iterator<Item = usize> {
    fragment.walk().filter_map(|step| match step {
        Visit::Exit(index) => Some(index),
        Visit::Enter(_) => None,
    })
}
