//! Readings as the input's own text with brackets in it, and abridged where it is long.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::grammar::{Shape, Symbol};
use spinney_common::internal::text::Visible;
use spinney_common::{Forest, Grammar, Lexer};

use super::fragment::{Diff, Fragment, Vertex, Visit};

/// The most pairs of brackets in one reading.
const MOST_BRACKETS: usize = 6;
/// Text of up to this many characters is shown whole.
const WIDTH: usize = 80;
/// What abridging leaves at least of the text between two brackets.
const NARROWEST: usize = 12;

/// How much a reading says. The first of these that tells all readings apart is used.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    /// `(1+2)*3`
    Grouping,
    /// `(noun: saw)`, where the readings differ.
    Names,
    /// The same for every node, even those that shaping hides.
    Everything,
}

/// A bracket and its offset in the input.
type Bracket = (usize, String);

/// Each reading of a diff.
pub(super) fn bracketed(forest: &Forest<'_>, diff: &Diff) -> Vec<String> {
    let mut readings = Vec::new();
    for detail in [Detail::Grouping, Detail::Names, Detail::Everything] {
        readings = render(forest, diff, detail);
        if FxHashSet::from_iter(&readings).len() == readings.len() {
            break;
        }
    }
    readings
}

/// The text of a span on one line.
pub(super) fn excerpt(forest: &Forest<'_>, span: Range<usize>) -> String {
    abridge(forest.text().get(span).unwrap_or_default(), WIDTH)
}

/// A span without the white space that the scannerless lexer counts before a node's first leaf.
pub(super) fn without_gap(forest: &Forest<'_>, span: Range<usize>) -> Range<usize> {
    let grammar = forest.grammar();
    let text = forest.text().get(span.clone()).unwrap_or_default();
    let gap = text.len() - text.trim_start().len();
    let is_ignored = gap > 0
        && gap < text.len()
        && grammar.lexer() == Lexer::Scannerless
        && grammar.terminals().any(|(_, terminal)| terminal.is_ignored());
    if is_ignored { span.start + gap..span.end } else { span }
}

/// What a tree calls a vertex.
pub(super) fn name<'g>(grammar: &'g Grammar, vertex: &Vertex) -> &'g str {
    let alternative = vertex.production.map(|it| it.written(grammar));
    match vertex.symbol {
        Some(Symbol::Rule(rule)) => {
            alternative.and_then(|it| it.alias()).unwrap_or(grammar.rule(rule).label())
        }
        Some(terminal) => grammar.name(terminal),
        None => "",
    }
}

/// Whether a vertex has one child, and shaping puts that child in its place.
pub(super) fn is_inlined_unit(grammar: &Grammar, vertex: &Vertex) -> bool {
    vertex.production.is_some_and(|production| {
        let rule = grammar.rule(production.rule);
        vertex.children.len() == 1
            && rule.shape() != Shape::Keep
            && production.written(grammar).alias().is_none()
    })
}

fn render(forest: &Forest<'_>, diff: &Diff, detail: Detail) -> Vec<String> {
    let span = without_gap(forest, diff.span.clone());
    let slice = |span: Range<usize>| forest.text().get(span).unwrap_or_default();
    let is_unused = |pair: &[char; 2]| !slice(span.clone()).contains(*pair);
    let pair = [['(', ')'], ['[', ']'], ['{', '}']].into_iter().find(is_unused);
    let [open, close] = pair.unwrap_or(['⟦', '⟧']);

    let chosen = choose(forest, diff, detail);
    let brackets = diff.fragments.iter().zip(chosen).map(|(fragment, chosen)| {
        let mut at = span.start;
        let bracket = |step| {
            let (Visit::Enter(index) | Visit::Exit(index)) = step;
            let vertex = chosen.contains(&index).then(|| &fragment.vertices[index])?;
            let own = without_gap(forest, vertex.span.clone());
            let name = Visible(name(forest.grammar(), vertex));
            let (offset, bracket) = match step {
                Visit::Exit(_) => (own.end, close.to_string()),
                _ if detail == Detail::Grouping => (own.start, open.to_string()),
                _ if own.is_empty() => (own.start, format!("{open}{name}:")),
                _ => (own.start, format!("{open}{name}: ")),
            };
            at = offset.clamp(at, span.end);
            Some((at, bracket))
        };
        fragment.walk().filter_map(bracket).collect()
    });
    let brackets: Vec<Vec<Bracket>> = brackets.collect();

    // All readings are cut at the same places, so that they are abridged alike.
    let mut cuts: Vec<_> = brackets.iter().flatten().map(|bracket| bracket.0).collect();
    cuts.extend([span.start, span.end]);
    cuts.sort_unstable();
    cuts.dedup();
    let is_short = !abridge(slice(span), WIDTH).contains('…');
    let width = if is_short { WIDTH } else { NARROWEST.max(WIDTH / (cuts.len() - 1)) };
    let stretches: Vec<_> = cuts.windows(2).map(|it| abridge(slice(it[0]..it[1]), width)).collect();

    let interleave = |brackets: &Vec<Bracket>| {
        let (mut brackets, mut text) = (brackets.iter().peekable(), String::new());
        for (index, &cut) in cuts.iter().enumerate() {
            while let Some((_, bracket)) = brackets.next_if(|it| it.0 == cut) {
                text += bracket;
            }
            text.extend(stretches.get(index).map(String::as_str));
        }
        if text.is_empty() { "ε".to_owned() } else { text }
    };
    brackets.iter().map(interleave).collect()
}

/// For each fragment, the vertices that get brackets.
fn choose(forest: &Forest<'_>, diff: &Diff, detail: Detail) -> Vec<Vec<usize>> {
    let grammar = forest.grammar();
    let appearance = |vertex: &Vertex| {
        let name = if detail == Detail::Grouping { "" } else { name(grammar, vertex) };
        (name, without_gap(forest, vertex.span.clone()))
    };
    let mut counts = FxHashMap::<_, usize>::default();
    for fragment in &diff.fragments {
        for appearance in FxHashSet::from_iter(fragment.vertices.iter().map(appearance)) {
            *counts.entry(appearance).or_default() += 1;
        }
    }
    let is_rare = |vertex: &&Vertex| counts[&appearance(vertex)] < diff.fragments.len();
    // Another reading may well have the same leaf, inside a node that stayed folded.
    let vertices = diff.fragments.iter().flat_map(|fragment| &fragment.vertices);
    let is_folded = |vertex: &&Vertex| !vertex.is_leaf() && vertex.children.is_empty();
    let folded: Vec<_> = vertices.filter(is_folded).filter(is_rare).map(|it| &it.span).collect();
    let differs = |vertex: &Vertex| {
        let holds = |it: &&Range<usize>| it.start <= vertex.span.start && vertex.span.end <= it.end;
        is_rare(&vertex) && !(vertex.is_leaf() && folded.iter().any(holds))
    };
    let choose = |fragment: &Fragment| {
        let is_wanted = |&index: &usize| {
            let vertex = &fragment.vertices[index];
            let filled = fragment.children(vertex).iter().filter(|child| !child.span.is_empty());
            match detail {
                Detail::Grouping => {
                    !vertex.span.is_empty() && filled.count() != 1 && differs(vertex)
                }
                Detail::Names => !is_inlined_unit(grammar, vertex) && differs(vertex),
                Detail::Everything => true,
            }
        };
        let first = usize::from(diff.is_within_production);
        let named =
            (first..fragment.vertices.len()).filter(|&it| fragment.vertices[it].symbol.is_some());
        named.filter(is_wanted).take(MOST_BRACKETS).collect()
    };
    diff.fragments.iter().map(choose).collect()
}

/// `text` with each run of white space as one space, and its middle left out if it is over `width`.
fn abridge(text: &str, width: usize) -> String {
    let head = squeeze(text.chars(), width + 1);
    let shown: String = if head.len() <= width {
        head.into_iter().collect()
    } else {
        let tail = squeeze(text.chars().rev(), width / 3);
        head[..width - 1 - tail.len()].iter().chain(&['…']).chain(tail.iter().rev()).collect()
    };
    Visible(&shown).to_string()
}

fn squeeze(characters: impl Iterator<Item = char>, most: usize) -> Vec<char> {
    let mut last = None;
    let spaced = characters.map(|c| if c.is_whitespace() { ' ' } else { c });
    spaced.filter(|&c| last.replace(c) != Some(' ') || c != ' ').take(most).collect()
}
