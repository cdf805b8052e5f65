//! A `.g4` file as it is written. A name is the place where it stands.

use spinney_common::Place;
use spinney_common::internal::antlr::Code;

use super::characters::CharSet;
use crate::fault::{Result, expected};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Combined,
    Lexer,
    Parser,
}

pub(super) struct File {
    pub(super) kind: Kind,
    pub(super) name: Place,
    pub(super) options: Options,
    pub(super) imports: Vec<Place>,
    pub(super) tokens: Vec<Place>,
    pub(super) channels: Vec<Place>,
    pub(super) modes: Vec<Place>,
    pub(super) rules: Vec<Rule>,
    /// The actions outside its rules.
    pub(super) code: Vec<Code>,
    /// The strings that are tokens without a lexer rule. Only a combined grammar has any.
    pub(super) implicit: Vec<Literal>,
}

/// The options that bear on what is parsed.
#[derive(Clone, Default)]
pub(super) struct Options {
    pub(super) is_case_insensitive: Option<bool>,
    pub(super) token_vocab: Option<Place>,
}

pub(super) struct Rule {
    pub(super) name: Place,
    pub(super) is_fragment: bool,
    /// Its mode, unless that is the default one.
    pub(super) mode: Option<Place>,
    pub(super) options: Option<Options>,
    pub(super) branches: Vec<Branch>,
    pub(super) commands: Vec<Command>,
    pub(super) code: Vec<Code>,
}

/// One of a rule's outermost alternatives.
pub(super) struct Branch {
    pub(super) items: Vec<Node>,
    pub(super) label: Option<Place>,
    pub(super) groups_right: bool,
    pub(super) place: Place,
}

pub(super) struct Command {
    pub(super) name: Place,
    pub(super) argument: Option<Place>,
}

/// A string, as code points. Two are the same token only if they are spelt alike.
#[derive(Clone)]
pub(super) struct Literal {
    pub(super) letters: Vec<u32>,
    pub(super) place: Place,
}

pub(super) enum Node {
    Name(Place),
    Literal(Literal),
    /// `[a-z]` or `'a'..'z'`.
    Set(CharSet, Place),
    /// `~`, and what it leaves out. `.` leaves out nothing.
    Not(Vec<Node>, Place),
    /// Alternatives in brackets.
    Group(Vec<Vec<Node>>),
    Repeat {
        body: Box<Node>,
        min: u32,
        max: Option<u32>,
        is_greedy: bool,
    },
}

/// Whether a name is that of a token, and not of a parser rule.
pub(super) fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

impl Rule {
    pub(super) fn is_lexer_rule(&self) -> bool {
        is_token_name(self.name.text())
    }

    /// The string that is all of its body.
    pub(super) fn only_literal(&self) -> Option<&Literal> {
        let [Branch { items, .. }] = &self.branches[..] else { return None };
        if let [Node::Literal(literal)] = &items[..] { Some(literal) } else { None }
    }

    /// The string that stands for it in parser rules. ANTLR looks no further than two commands.
    pub(super) fn as_literal(&self) -> Option<&Literal> {
        let is_plain = self.commands.len() <= 2 && self.options.is_none() && !self.is_fragment;
        self.only_literal().filter(|_| is_plain && self.is_lexer_rule())
    }

    /// Every node in it, in written order.
    pub(super) fn nodes(&self) -> impl Iterator<Item = &Node> {
        let mut next = Vec::from_iter(self.branches.iter().flat_map(|it| &it.items).rev());
        std::iter::from_fn(move || {
            let node = next.pop()?;
            match node {
                Node::Not(items, _) => next.extend(items.iter().rev()),
                Node::Group(options) => next.extend(options.iter().flatten().rev()),
                Node::Repeat { body, .. } => next.push(body),
                Node::Name(_) | Node::Literal(_) | Node::Set(..) => {}
            }
            Some(node)
        })
    }

    /// The names that it uses.
    pub(super) fn uses(&self) -> impl Iterator<Item = &Place> {
        self.nodes().filter_map(|it| if let Node::Name(name) = it { Some(name) } else { None })
    }

    pub(super) fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.nodes().filter_map(|it| if let Node::Literal(text) = it { Some(text) } else { None })
    }
}

impl File {
    pub(super) fn lexer_rules(&self) -> impl Iterator<Item = &Rule> + Clone {
        self.rules.iter().filter(|rule| rule.is_lexer_rule())
    }

    pub(super) fn parser_rules(&self) -> impl Iterator<Item = &Rule> + Clone {
        self.rules.iter().filter(|rule| !rule.is_lexer_rule())
    }

    /// Whether the text of a lexer rule, or else of an implicit token, ignores case.
    pub(super) fn ignores_case(&self, rule: Option<&Rule>) -> bool {
        let own = rule.and_then(|it| it.options.as_ref()?.is_case_insensitive);
        own.or(self.options.is_case_insensitive).unwrap_or(false)
    }
}

impl Literal {
    pub(super) fn only_letter(&self) -> Result<u32> {
        match self.letters[..] {
            [letter] => Ok(letter),
            _ => Err(expected("a single character", &self.place)),
        }
    }

    /// Its text. Half of a surrogate pair, which no text holds, becomes U+FFFD.
    pub(super) fn text(&self) -> String {
        let character = |&it| char::from_u32(it).unwrap_or(char::REPLACEMENT_CHARACTER);
        self.letters.iter().map(character).collect()
    }
}
