//! The names that Lark makes up for the strings and patterns in rules.
//!
//! They are the types of its tokens, and its lexer tries terminals that tie in all else by name. `"if"` is
//! `IF`, and patterns are numbered rule by rule, the most deeply nested first. So in `/\w+/ | /\d+/* "!"`
//! the second pattern is `__ANON_0`, and takes `12`.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::grammar::Pattern;

use super::scope::Scope;
use super::syntax::{Atom, Literal, Node};

/// A name for each literal in a rule, but for those whose pattern `is_defined` by a terminal.
pub(super) fn names(
    scope: &Scope,
    is_defined: impl Fn(&Pattern) -> bool,
) -> FxHashMap<&Pattern, String> {
    let mut taken = FxHashSet::from_iter(scope.definitions().map(|(_, it)| it.name.text.clone()));
    let (mut names, mut count) = (FxHashMap::default(), 0);
    for (_, rule) in scope.definitions().filter(|(_, it)| !it.name.is_terminal) {
        let mut literals = Vec::new();
        for branch in &rule.branches {
            collect_sequence(&branch.body, usize::from(branch.alias.is_some()), &mut literals);
        }
        literals.sort_by_key(|&(depth, _)| Reverse(depth));
        for (_, Literal { piece, place }) in literals {
            let pattern = piece.fragment().ok().map(|it| it.pattern());
            let Some(pattern) = pattern.filter(|it| !is_defined(it)) else { continue };
            names.entry(pattern).or_insert_with(|| {
                let own = own_name(place.text()).filter(|name| taken.insert(name.clone()));
                own.unwrap_or_else(|| {
                    count += 1;
                    format!("__ANON_{}", count - 1)
                })
            });
        }
    }
    names
}

/// The name of a string that is a word or one mark.
fn own_name(written: &str) -> Option<String> {
    let text = written.trim_end_matches('i').strip_prefix('"')?.strip_suffix('"')?;
    let name = match text {
        "&" => "AMPERSAND",
        "@" => "AT",
        "`" => "BACKQUOTE",
        r"\\" => "BACKSLASH",
        "!" => "BANG",
        "^" => "CIRCUMFLEX",
        ":" => "COLON",
        "," => "COMMA",
        r"\r\n" => "CRLF",
        r#"\""# => "DBLQUOTE",
        "$" => "DOLLAR",
        "." => "DOT",
        "=" => "EQUAL",
        "#" => "HASH",
        "{" => "LBRACE",
        "<" => "LESSTHAN",
        "(" => "LPAR",
        "[" => "LSQB",
        "-" => "MINUS",
        ">" => "MORETHAN",
        r"\n" => "NEWLINE",
        "%" => "PERCENT",
        "+" => "PLUS",
        "?" => "QMARK",
        "'" => "QUOTE",
        "}" => "RBRACE",
        ")" => "RPAR",
        "]" => "RSQB",
        ";" => "SEMICOLON",
        "/" => "SLASH",
        " " => "SPACE",
        "*" => "STAR",
        r"\t" => "TAB",
        "~" => "TILDE",
        "_" => "UNDERSCORE",
        "|" => "VBAR",
        _ => {
            let is_word = text.starts_with(|c: char| !c.is_numeric())
                && text.chars().all(|c| c.is_alphanumeric() || c == '_');
            return is_word.then(|| text.to_uppercase());
        }
    };
    Some(name.to_owned())
}

/// Literals, each with the depth of its parent in Lark's tree of the rule.
type Literals<'a> = Vec<(usize, &'a Literal)>;

fn collect_sequence<'a>(node: &'a Node, depth: usize, literals: &mut Literals<'a>) {
    match node {
        Node::Sequence(items) => items.iter().for_each(|it| collect_item(it, depth, literals)),
        _ => collect_item(node, depth, literals),
    }
}

/// A group is two levels of that tree: its alternatives, and the items of each.
fn collect_group<'a>(node: &'a Node, depth: usize, literals: &mut Literals<'a>) {
    match node {
        Node::Choice(all) => all.iter().for_each(|it| collect_sequence(it, depth + 2, literals)),
        _ => collect_sequence(node, depth + 2, literals),
    }
}

fn collect_item<'a>(node: &'a Node, depth: usize, literals: &mut Literals<'a>) {
    match node {
        Node::Atom(atom) => collect_atom(atom, depth, literals),
        Node::Sequence(_) | Node::Choice(_) => collect_group(node, depth, literals),
        Node::Repeat { body, .. } => collect_item(body, depth + 1, literals),
        Node::Maybe(body) => collect_group(body, depth + 1, literals),
    }
}

fn collect_atom<'a>(atom: &'a Atom, depth: usize, literals: &mut Literals<'a>) {
    match atom {
        Atom::Literal(literal) => literals.push((depth, literal)),
        Atom::Name(_, arguments) | Atom::Parameter(_, _, arguments) => {
            arguments.iter().for_each(|it| collect_atom(it, depth + 1, literals));
        }
    }
}
