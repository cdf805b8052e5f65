//! The directives that Lark and BNF grammars share: `%left`, `%right`, `%nonassoc`, `%prec` and
//! `%lexer`.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use spinney_common::grammar::{Associativity, Precedence};
use spinney_common::{GrammarError, Lexer, Place};

use super::fault::{Code, Result, expected, fault};

const SHARED: [&str; 4] = ["%left", "%right", "%nonassoc", "%lexer"];

/// The associativity that a directive declares, if it is a line of precedence.
pub(crate) fn associativity(directive: &str) -> Option<Associativity> {
    match directive {
        "%left" => Some(Associativity::Left),
        "%right" => Some(Associativity::Right),
        "%nonassoc" => Some(Associativity::None),
        _ => None,
    }
}

/// The lexer whose name stands at `name`.
pub(crate) fn lexer(name: &Place) -> Result<Lexer> {
    Lexer::from_name(name.text()).ok_or_else(|| {
        let names = Lexer::ALL.iter().map(|lexer| lexer.name());
        expected(&format!("a lexer ({})", names.clone().collect::<Vec<_>>().join(", ")), name)
            .with_suggestion(name.text(), names)
    })
}

/// Fills the `slot` of a directive that a grammar may have only once.
pub(crate) fn set_once<T>(slot: &mut Option<T>, value: T, directive: &Place) -> Result<()> {
    match slot.replace(value) {
        Some(_) => Err(fault(directive, format!("{} is given twice", Code(directive.text())))),
        None => Ok(()),
    }
}

/// No line may begin with `directive`, in a notation that has its `own` beside the shared ones.
pub(crate) fn unknown(directive: &Place, own: &[&str]) -> GrammarError {
    if directive.text() == "%prec" {
        return fault(directive, "`%prec` belongs at the end of an alternative, on its line");
    }
    let known = [own, &SHARED].concat();
    fault(directive, format!("there is no directive {}", Code(directive.text())))
        .with_help(format!("the directives are {}", known.join(", ")))
        .with_suggestion(directive.text(), known)
}

pub(crate) fn rule_as_operator(name: &Place) -> GrammarError {
    fault(name, format!("{} is a rule, and only a terminal has a precedence", Code(name.text())))
        .with_help("list the operator itself, or a new name that follows `%prec`")
}

/// What the lines of precedence list. A key stands for a terminal or for the name of a level.
pub(crate) struct Operators<K> {
    listed: Vec<Operator<K>>,
    by_key: FxHashMap<K, usize>,
}

pub(crate) struct Operator<K> {
    pub(crate) key: K,
    pub(crate) level: Precedence,
    place: Place,
    /// Whether it has a purpose even if it is no terminal.
    names_level: bool,
}

impl<K: Clone + Eq + Hash> Operators<K> {
    pub(crate) fn new() -> Self {
        Self { listed: Vec::new(), by_key: FxHashMap::default() }
    }

    pub(crate) fn declare(&mut self, key: K, level: Precedence, place: Place) -> Result<()> {
        if let Some(&first) = self.by_key.get(&key) {
            let (operator, first) = (Code(place.text()), &self.listed[first].place);
            return Err(fault(
                &place,
                format!("{operator} already has a precedence, from {first}"),
            )
            .with_help(
                "for a second use, list a new name and end the alternative with `%prec NAME`",
            ));
        }
        self.by_key.insert(key.clone(), self.listed.len());
        self.listed.push(Operator { key, level, place, names_level: false });
        Ok(())
    }

    /// Declares an operator that is not declared yet, and that the grammar need not use.
    pub(crate) fn inherit(&mut self, key: K, level: Precedence, place: Place) {
        self.by_key.entry(key.clone()).or_insert_with(|| {
            self.listed.push(Operator { key, level, place, names_level: true });
            self.listed.len() - 1
        });
    }

    /// The level that `%prec` means by the operand at `place`.
    pub(crate) fn prec(&mut self, key: &K, place: &Place) -> Result<Precedence> {
        let Some(&index) = self.by_key.get(key) else {
            let known = self.listed.iter().map(|operator| operator.place.text());
            return Err(fault(place, format!("{} has no precedence", Code(place.text())))
                .with_help("list it in a `%left`, `%right` or `%nonassoc` line")
                .with_suggestion(place.text(), known));
        };
        self.listed[index].names_level = true;
        Ok(self.listed[index].level)
    }

    pub(crate) fn into_listed(self) -> Vec<Operator<K>> {
        self.listed
    }
}

impl<K> Operator<K> {
    /// Refuses an operator that is none of the `terminals`, unless `%prec` uses it.
    pub(crate) fn check_level_name<'a>(
        &self,
        terminals: impl IntoIterator<Item = &'a str>,
    ) -> Result<()> {
        if self.names_level {
            return Ok(());
        }
        let name = self.place.text();
        Err(fault(&self.place, format!("{} has a precedence but is no terminal", Code(name)))
            .with_help("list the operators that the rules use, or a name that follows `%prec`")
            .with_suggestion(name, terminals))
    }
}
