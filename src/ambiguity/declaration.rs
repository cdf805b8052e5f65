//! The precedence that would choose between two readings.
//!
//! Read from left to right, two readings agree up to a point. If one then ends a node where the
//! other takes a token, that is Yacc's shift/reduce conflict, and the levels of the node's last
//! terminal and of the token decide it.

use std::fmt;

use spinney_common::Grammar;
use spinney_common::grammar::{Symbol, TerminalId};
use spinney_common::text::Visible;

use super::sketch::{Contrast, Piece, Sketch, Step};

/// Lines of precedence to add to a grammar. It prints as advice, such as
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
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Declaration {
    lines: Vec<String>,
    position: Position,
}

/// Where new lines go among those that a grammar has.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
}

impl fmt::Display for Declaration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", Visible(&self.lines.join("` and below it `")))?;
        match &self.position {
            Position::Anywhere => Ok(()),
            Position::Above(level) => write!(f, " above the line for {}", Visible(level)),
            Position::Below(level) => write!(f, " below the line for {}", Visible(level)),
        }
    }
}

/// For each of two readings, what would choose it.
pub(super) fn declarations(grammar: &Grammar, contrast: &Contrast) -> Option<[Declaration; 2]> {
    let [first, second] = &contrast.sketches[..] else { return None };
    let swapped = |[a, b]: [Declaration; 2]| [b, a];
    Conflict::between(first, second).map_or_else(
        || Conflict::between(second, first)?.declarations(grammar).map(swapped),
        |conflict| conflict.declarations(grammar),
    )
}

/// One reading ends `node` where the other takes `token`.
struct Conflict<'s> {
    node: &'s Piece,
    children: &'s [Piece],
    token: TerminalId,
}

impl<'s> Conflict<'s> {
    fn between(reducing: &'s Sketch, shifting: &'s Sketch) -> Option<Self> {
        let differ = |(a, b): &(&Piece, &Piece)| {
            (a.symbol, &a.span, a.production) != (b.symbol, &b.span, b.production)
        };
        let (node, leaf) = in_postorder(reducing).zip(in_postorder(shifting)).find(differ)?;
        let Some(Symbol::Terminal(token)) = leaf.symbol else { return None };
        let children = reducing.children(node);
        let is_open = children.last()?.symbol == node.symbol;
        is_open.then_some(Self { node, children, token })
    }

    /// What makes the node end, and what makes it go on.
    fn declarations(&self, grammar: &Grammar) -> Option<[Declaration; 2]> {
        let production = self.node.production?;
        let given =
            grammar.rule(production.rule).alternatives()[production.alternative].precedence();
        let last = self.children.iter().rev().find_map(|child| match child.symbol {
            Some(Symbol::Terminal(terminal)) => Some(terminal),
            _ => None,
        });
        let is_declared = |terminal| grammar.terminal(terminal).precedence().is_some();
        let left = |terminal| format!("%left {}", grammar.name(terminal));
        let anywhere = |lines| Declaration { lines, position: Position::Anywhere };
        let beside = |terminal, level: &str| {
            [Position::Above(level.to_owned()), Position::Below(level.to_owned())]
                .map(|position| Declaration { lines: vec![left(terminal)], position })
        };

        let token = self.token;
        if given.is_some() {
            return (!is_declared(token)).then(|| beside(token, "the alternative's `%prec`"));
        }
        let last = last?;
        match (is_declared(last), is_declared(token)) {
            (true, true) => None,
            (true, false) => Some(beside(token, grammar.name(last))),
            (false, true) => {
                let [looser, tighter] = beside(last, grammar.name(token));
                Some([tighter, looser])
            }
            (false, false) if last == token => {
                let right = format!("%right {}", grammar.name(token));
                Some([vec![left(token)], vec![right]].map(anywhere))
            }
            (false, false) => {
                Some([vec![left(token), left(last)], vec![left(last), left(token)]].map(anywhere))
            }
        }
    }
}

/// The pieces in the order that a shift/reduce parser finishes them.
fn in_postorder(sketch: &Sketch) -> impl Iterator<Item = &Piece> {
    sketch.walk().filter_map(|step| match step {
        Step::Exit(index) => Some(&sketch.pieces[index]),
        Step::Enter(_) => None,
    })
}
