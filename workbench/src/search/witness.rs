//! Parsing the sentences that the search proposes. Only what a forest shows is ever reported.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fmt;

use spinney_common::forest::{Child, Derivation, ForestNode};
use spinney_common::grammar::RuleId;
use spinney_common::internal::Meter;
use spinney_common::internal::text::{Quoted, Visible};
use spinney_common::{Forest, Lexer, LimitError};
use spinney_parser::explain::Ambiguity;
use spinney_parser::internal::first_misread;
use spinney_parser::internal::{AmbiguousNode, Production, ambiguity_between};
use spinney_parser::{ParseError, Parser};

use super::alphabet::LetterId;
use super::grammar::SearchGrammar;
use super::trees::TreePrinter;

/// A shortest sentence that shows one ambiguity of a grammar. It prints its two readings, and with
/// `{:#}` their whole trees too.
///
/// ```
/// # use spinney::{Parser, ambiguity::Search};
/// let parser = Parser::from_cfg("S -> S S | 'a'")?;
/// let report = Search::new(&parser).run()?;
/// let [witness] = report.witnesses() else { unreachable!() };
/// assert_eq!((witness.sentence(), witness.length()), ("a a a", 3));
/// assert_eq!(witness.trees()[0], r#"(S (S (S "a") (S "a")) (S "a"))"#);
/// assert_eq!(witness.ambiguity().readings()[1].bracketed(), "a (a a)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    sentence: String,
    length: usize,
    is_text: bool,
    alternatives: [usize; 2],
    rule_name: String,
    ambiguity: Ambiguity,
    trees: [String; 2],
}

impl Witness {
    /// The sentence, with a shortest text for each token.
    pub fn sentence(&self) -> &str {
        &self.sentence
    }

    /// How many tokens the sentence has.
    pub fn length(&self) -> usize {
        self.length
    }

    /// Whether parsing the sentence shows the ambiguity. If not, its tokens are ambiguous but the
    /// lexer does not make them of this text, as when a terminal has no pattern or two run
    /// together.
    pub fn is_text(&self) -> bool {
        self.is_text
    }

    /// The indices of the two alternatives of the rule, which may be one.
    pub fn alternatives(&self) -> [usize; 2] {
        self.alternatives
    }

    /// The rule, the span of the sentence, and its two readings.
    pub fn ambiguity(&self) -> &Ambiguity {
        &self.ambiguity
    }

    /// For each reading, a tree of the whole sentence as an S-expression that keeps every token.
    pub fn trees(&self) -> [&str; 2] {
        self.trees.each_ref().map(String::as_str)
    }

    /// Its rule, `verb` and its sentence.
    pub(super) fn headline(&self, verb: &str) -> String {
        let (rule, sentence) = (&self.rule_name, Quoted(&self.sentence).to_string());
        let caveat =
            if self.is_text { "" } else { " (as tokens; the lexer reads this text differently)" };
        format!("`{}` {verb} {}{caveat}", Visible(rule), Visible(&sentence))
    }

    /// The least is the best.
    fn rank(&self) -> (usize, bool, &str) {
        (self.length, !self.is_text, &self.sentence)
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.headline("is ambiguous in"))?;
        for (reading, tree) in self.ambiguity.readings().iter().zip(&self.trees) {
            write!(f, "\n  {reading}")?;
            if f.alternate() {
                write!(f, "\n    tree: {}", Visible(tree))?;
            }
        }
        Ok(())
    }
}

/// What tells one ambiguity from another: a rule, and two of its alternatives in rising order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct AmbiguityKey {
    pub(super) rule: RuleId,
    pub(super) alternatives: [usize; 2],
}

/// The best witness of each ambiguity.
#[derive(Default)]
pub(super) struct Witnesses(BTreeMap<AmbiguityKey, Witness>);

impl Witnesses {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    fn contains(&self, key: AmbiguityKey) -> bool {
        self.0.contains_key(&key)
    }

    /// Whether a sentence of this length would be no better than one that is known.
    pub(super) fn has(&self, key: AmbiguityKey, length: usize) -> bool {
        self.0.get(&key).is_some_and(|known| (known.length, !known.is_text) <= (length, false))
    }

    pub(super) fn merge(&mut self, other: Self) {
        for (key, witness) in other.0 {
            match self.0.entry(key) {
                Entry::Occupied(known) if known.get().rank() <= witness.rank() => {}
                entry => _ = entry.insert_entry(witness),
            }
        }
    }

    /// The shortest first, and then in the order of the grammar.
    pub(super) fn into_sorted(self) -> Vec<Witness> {
        let mut witnesses: Vec<_> = self.0.into_values().collect();
        witnesses.sort_by_key(|witness| witness.length);
        witnesses
    }
}

/// Parses one sentence, and keeps what is new in its forest.
pub(super) struct Verifier<'a> {
    pub(super) parser: &'a Parser,
    pub(super) grammar: &'a SearchGrammar<'a>,
    pub(super) known: &'a Witnesses,
}

impl Verifier<'_> {
    /// The witnesses in a sentence that beat the known ones. If no text of it shows the `wanted`
    /// ambiguity, its tokens are parsed.
    pub(super) fn verify(
        &self,
        sentence: &[LetterId],
        wanted: Option<AmbiguityKey>,
        meter: &mut Meter,
    ) -> Result<Witnesses, LimitError> {
        let (parser, alphabet) = (self.parser, &self.grammar.alphabet);
        let mut found = Witnesses::default();
        for separator in &alphabet.separators {
            let (text, spans) = alphabet.spell(sentence, separator);
            let meant = spans.into_iter().map(|span| (span, None));
            if first_misread(parser, &text, meant) == Ok(None)
                && let Some(forest) = accepted(parser.parse(&text))?.filter(Forest::is_ambiguous)
            {
                found = self.read(&forest, sentence.len(), true, meter)?;
                if wanted.is_none_or(|key| found.contains(key)) {
                    return Ok(found);
                }
                break;
            }
        }
        if parser.grammar().lexer() != Lexer::Scannerless {
            let (text, spans) = alphabet.spell(sentence, " ");
            let mut stream = parser.stream();
            for (&letter, span) in sentence.iter().zip(spans) {
                stream.feed(&alphabet.letters[letter].terminals, span)?;
            }
            if let Some(forest) = accepted(stream.finish(&text))? {
                found.merge(self.read(&forest, sentence.len(), false, meter)?);
            }
        }
        Ok(found)
    }

    fn read(
        &self,
        forest: &Forest<'_>,
        length: usize,
        is_text: bool,
        meter: &mut Meter,
    ) -> Result<Witnesses, LimitError> {
        meter.spend(64 * forest.size(), || 0)?;
        let (trees, mut found) = (TreePrinter::new(forest), Witnesses::default());
        // The deepest node of each ambiguity has the shortest readings.
        for node in trees.nodes().rev() {
            for (key, ambiguous, derivations) in choices(forest, node) {
                meter.spend(16, || 0)?;
                if self.known.has(key, length) || found.contains(key) {
                    continue;
                }
                let ambiguity = ambiguity_between(forest, ambiguous, derivations, meter)?;
                let witness = Witness {
                    sentence: forest.text().to_owned(),
                    length,
                    is_text,
                    alternatives: key.alternatives,
                    rule_name: forest.grammar().name(ambiguity.rule()).to_owned(),
                    ambiguity,
                    trees: trees.through(derivations),
                };
                found.0.insert(key, witness);
            }
        }
        Ok(found)
    }
}

fn accepted<T>(result: Result<T, ParseError>) -> Result<Option<T>, LimitError> {
    match result {
        Err(ParseError::Limit(limit)) => Err(limit),
        other => Ok(other.ok()),
    }
}

/// Two derivations for each kind of ambiguity in the children of a node.
fn choices<'f, 't>(
    forest: &Forest<'t>,
    node: ForestNode<'f, 't>,
) -> Vec<(AmbiguityKey, AmbiguousNode<'f, 't>, [Derivation<'f, 't>; 2])> {
    let mut choices = Vec::new();
    let mut choose = |[a, b]: [Production; 2], derivations: [Derivation<'f, 't>; 2]| {
        let key = AmbiguityKey { rule: a.rule, alternatives: [a.alternative, b.alternative] };
        choices.push((key, AmbiguousNode::new(derivations[0].node(), a), derivations));
    };
    let first_two = |node: ForestNode<'f, 't>| {
        let mut derivations = node.derivations();
        Some([derivations.next()?, derivations.next()?])
    };
    let mut firsts = BTreeMap::new();
    for derivation in node.derivations() {
        // A partial node is seen from its parent, and the root has none.
        let Some(production) = Production::of(derivation) else {
            let start = Production { rule: forest.grammar().start(), alternative: 0 };
            let is_root = node.id() == forest.root().id();
            first_two(node).filter(|_| is_root).into_iter().for_each(|it| choose([start; 2], it));
            break;
        };
        if let Some(&first) = firsts.get(&production) {
            choose([production; 2], [first, derivation]);
        }
        firsts.entry(production).or_insert(derivation);
        for child in derivation.children() {
            if let Child::Node(child) = child
                && let Some(derivations) = first_two(child).filter(|_| child.is_partial())
            {
                choose([production; 2], derivations);
            }
        }
    }
    for (index, (&a, &ours)) in firsts.iter().enumerate() {
        firsts.iter().skip(index + 1).for_each(|(&b, &theirs)| choose([a, b], [ours, theirs]));
    }
    choices
}
