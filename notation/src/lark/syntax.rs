//! A Lark file as it is written.

use std::collections::VecDeque;

use spinney_common::grammar::Associativity;
use spinney_common::{Lexer, Place};

use super::piece::Piece;
use crate::budget::Budget;
use crate::fault::Result;

#[derive(Default)]
pub(super) struct File {
    pub(super) imports: Vec<Import>,
    pub(super) definitions: Vec<(Effect, Definition)>,
    pub(super) directives: Directives,
}

#[derive(Default)]
pub(super) struct Directives {
    /// Each `%ignore`. One that is not just a terminal's name is named as written.
    pub(super) ignored: Vec<(Name, Node)>,
    /// The lines of precedence, loosest first.
    pub(super) levels: Vec<Level>,
    pub(super) lexer: Option<Lexer>,
    pub(super) indent: Option<Indent>,
    pub(super) modes: Vec<ModeLine>,
    pub(super) has_whole_words: bool,
}

/// `%indent`.
pub(super) struct Indent {
    pub(super) terminals: [Atom; 3],
    /// An opening bracket and a closing one, in turn.
    pub(super) brackets: Option<Vec<Atom>>,
}

/// `%mode`, `%push`, `%switch` or `%pop`.
pub(super) struct ModeLine {
    pub(super) directive: Place,
    /// `%pop` has none.
    pub(super) mode: Option<Place>,
    pub(super) terminals: Vec<Atom>,
}

#[derive(Clone)]
pub(super) struct Level {
    pub(super) associativity: Associativity,
    pub(super) operators: Vec<Atom>,
    pub(super) is_imported: bool,
}

pub(super) struct Import {
    pub(super) module: Module,
    /// Each name in the module, with the name that it has here.
    pub(super) names: Vec<(Name, Name)>,
}

/// The dotted path of a file or of a built-in library.
pub(super) struct Module {
    pub(super) path: Vec<String>,
    /// Whether it begins with a dot.
    pub(super) is_relative: bool,
    pub(super) place: Place,
}

/// What a definition does to an earlier one of its name.
#[derive(Clone, Copy)]
pub(super) enum Effect {
    Define,
    Override,
    Extend,
}

/// A rule, a template or a terminal.
#[derive(Clone)]
pub(super) struct Definition {
    pub(super) name: Name,
    pub(super) parameters: usize,
    pub(super) priority: i32,
    /// `?rule`.
    pub(super) inlines_single: bool,
    /// `!rule`.
    pub(super) keeps_tokens: bool,
    /// There are none after `%declare`, and otherwise at least one. `%extend` adds at the front.
    pub(super) branches: VecDeque<Branch>,
    pub(super) origin: Origin,
    /// For a terminal of a built-in library, the length of its namesake's pattern in Lark.
    pub(super) length: Option<usize>,
    /// Whether it keeps its parts as they are now, even if they are overridden later.
    pub(super) is_sealed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    Local,
    /// An `%import` names it.
    Imported,
    /// Something imported needs it.
    Dependency,
}

/// An alternative of a definition.
#[derive(Clone)]
pub(super) struct Branch {
    pub(super) body: Node,
    pub(super) alias: Option<Name>,
    pub(super) prec: Option<Atom>,
    pub(super) weight: Option<f64>,
    pub(super) place: Place,
}

#[derive(Clone)]
pub(super) enum Node {
    Atom(Atom),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat {
        body: Box<Node>,
        min: u32,
        max: Option<u32>,
    },
    /// `[body]`.
    Maybe(Box<Node>),
}

#[derive(Clone)]
pub(super) enum Atom {
    /// A name, with arguments if it is a template's.
    Name(Name, Vec<Atom>),
    /// The parameter at this position, with arguments if it stands for a template.
    Parameter(usize, Name, Vec<Atom>),
    Literal(Literal),
}

/// A string, a pattern or a range.
#[derive(Clone)]
pub(super) struct Literal {
    pub(super) piece: Piece,
    pub(super) place: Place,
}

/// An import may change the text of a name, but not its kind or its place.
#[derive(Clone)]
pub(super) struct Name {
    pub(super) text: String,
    pub(super) is_terminal: bool,
    pub(super) place: Place,
}

impl Name {
    pub(super) fn kind(&self) -> &'static str {
        if self.is_terminal { "terminal" } else { "rule" }
    }

    /// Whether shaping removes it: a rule is inlined, and a terminal dropped.
    pub(super) fn is_hidden(&self) -> bool {
        self.text.starts_with('_')
    }
}

impl Definition {
    /// Pays for a copy that is made for the sake of `name`, by the size of its text.
    pub(super) fn pay_for_copy(&self, budget: &mut Budget<'_>, name: &Name) -> Result<()> {
        let texts = self.branches.iter().map(|branch| branch.place.text().len());
        let mut sizes = texts.chain([self.name.text.len()]).chain(self.atoms().map(|_| 0));
        sizes.try_for_each(|bytes| budget.copy(bytes, &name.place))
    }

    /// A definition with no options and no alternatives.
    pub(super) fn new(name: Name) -> Self {
        Self {
            name,
            parameters: 0,
            priority: 0,
            inlines_single: false,
            keeps_tokens: false,
            branches: VecDeque::new(),
            origin: Origin::Local,
            length: None,
            is_sealed: false,
        }
    }

    /// The atoms of its alternatives, arguments included, in written order.
    pub(super) fn atoms(&self) -> impl Iterator<Item = &Atom> {
        let mut atoms = Vec::new();
        self.branches.iter().for_each(|branch| branch.body.collect_atoms(&mut atoms));
        atoms.into_iter()
    }

    /// The names that its alternatives use.
    pub(super) fn uses(&self) -> impl Iterator<Item = &Name> {
        self.atoms().filter_map(|atom| match atom {
            Atom::Name(name, _) => Some(name),
            _ => None,
        })
    }
}

impl Node {
    pub(super) fn collect_atoms<'a>(&'a self, atoms: &mut Vec<&'a Atom>) {
        match self {
            Self::Atom(atom) => atom.collect_atoms(atoms),
            Self::Sequence(items) | Self::Choice(items) => {
                items.iter().for_each(|item| item.collect_atoms(atoms));
            }
            Self::Repeat { body, .. } | Self::Maybe(body) => body.collect_atoms(atoms),
        }
    }

    /// Lets `rename` change each name that it uses.
    pub(super) fn rename(&mut self, rename: &mut impl FnMut(&mut Name)) {
        match self {
            Self::Atom(atom) => atom.rename(rename),
            Self::Sequence(items) | Self::Choice(items) => {
                items.iter_mut().for_each(|item| item.rename(rename));
            }
            Self::Repeat { body, .. } | Self::Maybe(body) => body.rename(rename),
        }
    }
}

impl Atom {
    /// Where it stands, without its arguments.
    pub(super) fn place(&self) -> &Place {
        match self {
            Self::Name(name, _) | Self::Parameter(_, name, _) => &name.place,
            Self::Literal(literal) => &literal.place,
        }
    }

    pub(super) fn rename(&mut self, rename: &mut impl FnMut(&mut Name)) {
        if let Self::Name(name, _) = self {
            rename(name);
        }
        if let Self::Name(_, arguments) | Self::Parameter(_, _, arguments) = self {
            arguments.iter_mut().for_each(|argument| argument.rename(rename));
        }
    }

    fn collect_atoms<'a>(&'a self, atoms: &mut Vec<&'a Self>) {
        atoms.push(self);
        if let Self::Name(_, arguments) | Self::Parameter(_, _, arguments) = self {
            arguments.iter().for_each(|argument| argument.collect_atoms(atoms));
        }
    }
}
