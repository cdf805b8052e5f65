//! The habits of an EBNF file, found by a first look at all of it.

use rustc_hash::FxHashSet;

const ARROWS: [&str; 5] = ["::=", ":=", "=", "->", "→"];
/// No head is longer than this many bytes.
const LONGEST: usize = 400;

pub(super) struct Dialect {
    /// What the file defines, as far as a first look can tell.
    names: FxHashSet<String>,
    /// The most words in one of those names, as ISO's may have several.
    pub(super) most_words: usize,
    /// Rules are named in angle brackets, so a bare word spells itself.
    pub(super) is_angled: bool,
    /// They are, and nothing is in quotes.
    pub(super) is_bare: bool,
    /// `[ab]` is a class of characters, as the W3C has it, and not an option.
    pub(super) has_classes: bool,
    /// `{ a | b }` only groups, and `...` after it repeats, as in SQL's standard.
    pub(super) has_grouping_braces: bool,
    /// Rules end in a full stop, and strings have the escapes of Go.
    pub(super) has_escapes: bool,
}

/// A rule's name and its arrow.
pub(super) struct Head<'a> {
    /// Where the name begins, after any number such as `[4a]`.
    pub(super) start: usize,
    pub(super) written: &'a str,
    arrow: &'static str,
    pub(super) length: usize,
}

impl<'a> Head<'a> {
    /// The head that `text` begins with. Its arrow may be on the next line.
    pub(super) fn of(text: &'a str) -> Option<Self> {
        let text = &text[..text.floor_char_boundary(LONGEST)];
        let is_number = |it: &str| it.starts_with(|c: char| c.is_ascii_digit()) && is_word(it);
        let number = text.strip_prefix('[').and_then(|it| it.split_once(']'));
        let named = number.filter(|it| is_number(it.0)).map_or(text, |it| it.1);
        let named = named.trim_start_matches([' ', '\t', '\u{a0}']);
        let length = match named.strip_prefix('<') {
            Some(rest) => rest.find(['>', '\n']).filter(|&at| rest[at..].starts_with('>'))? + 2,
            None if named.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                let ends = |&(at, c): &(usize, char)| {
                    !(in_word(c) || " \t-".contains(c)) || named[at..].starts_with("->")
                };
                named[..named.char_indices().find(ends)?.0].trim_end().len()
            }
            None => return None,
        };
        let after = named[length..].trim_start();
        let arrow = ARROWS.into_iter().find(|arrow| after.starts_with(arrow))?;
        let (start, written) = (text.len() - named.len(), &named[..length]);
        Some(Self { start, written, arrow, length: text.len() - after.len() + arrow.len() })
    }
}

/// A name as it is known: without angle brackets, and with single spaces.
pub(super) fn name_of(written: &str) -> String {
    Vec::from_iter(written.trim_matches(['<', '>']).split_whitespace()).join(" ")
}

pub(super) fn in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(in_word)
}

/// Whether `[text]` is more likely an option whose rule is missing, as `[args]` and `[NEWLINE]` are, than
/// a class. The letters of a class tend to be in order, or to have no vowel, or to come in both cases.
fn is_like_name(text: &str) -> bool {
    let is_in_one_case = !(text.contains(char::is_lowercase) && text.contains(char::is_uppercase));
    text.len() > 2
        && text.chars().all(|c| c.is_ascii_alphabetic() || c == '_')
        && text.contains(|c| "aeiouAEIOU".contains(c))
        && is_in_one_case
        && !text.as_bytes().is_sorted_by(|a, b| a < b)
}

impl Dialect {
    pub(super) fn of(text: &str) -> Self {
        let code = without_strings(text);
        // A rule begins a line, or follows the end of another.
        let parts = code.match_indices(['\n', ';', '.']).map(|(at, _)| &code[at + 1..]);
        let parts = [&*code].into_iter().chain(parts).map(|it| it.trim_start_matches([' ', '\t']));
        let heads = Vec::from_iter(parts.filter_map(Head::of));
        let names = FxHashSet::from_iter(heads.iter().map(|head| name_of(head.written)));
        let has_arrow = |arrow| heads.first().is_some_and(|head| head.arrow == arrow);
        let mut dialect = Self {
            most_words: names.iter().map(|name| name.split(' ').count()).max().unwrap_or(1),
            is_angled: heads.iter().all(|head| head.written.starts_with('<')),
            is_bare: false,
            has_classes: false,
            has_grouping_braces: code
                .split('}')
                .skip(1)
                .any(|it| it.trim_start().starts_with("...")),
            has_escapes: has_arrow("=") && code.trim_end().ends_with('.') && !code.contains(','),
            names,
        };
        dialect.is_bare = dialect.is_angled && !code.contains(STRING);
        // A class may hold a brace, and a quote in it may have swallowed its `]`.
        let is_option = |rest: &str| match rest.split_once([']', '\n']) {
            Some((inside, after)) => dialect.is_expression(inside) || after.contains('{'),
            None => false,
        };
        let mut pieces = code.split('[');
        let has_options = pieces.next().is_some_and(|it| it.contains('{')) || pieces.any(is_option);
        dialect.has_classes = !(has_arrow("=") || dialect.is_angled || has_options);
        dialect
    }

    pub(super) fn defines(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// Whether what stands `inside` square brackets is plainly rules and strings.
    fn is_expression(&self, inside: &str) -> bool {
        let mut words = inside.split(|c: char| c.is_whitespace() || "|()*+?".contains(c));
        let is_known = |word: &str| word.is_empty() || word == STRING || self.defines(word);
        (inside.contains(STRING) || inside.contains(in_word)) && words.all(is_known)
    }

    /// Whether what stands `inside` square brackets is a class. In a file that has options too, only
    /// ranges such as `a-z` and codes make one.
    pub(super) fn is_class(&self, inside: &str) -> bool {
        let is_range = |(before, after): (&str, &str)| {
            before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric)
        };
        let is_plain = !inside.contains([' ', '\n', '<']) && !inside.starts_with(['"', '\'', '`']);
        self.has_classes && !is_like_name(inside)
            || inside.starts_with('^')
            || is_plain
                && !inside.split([',', '|']).any(|it| self.defines(it))
                && (inside.contains("#x") || inside.split_once('-').is_some_and(is_range))
    }
}

/// What [`without_strings`] puts in place of a string.
const STRING: &str = "\"";

/// The text without its comments, and with a mark for each string. A quote that its line does not
/// close is kept, as it may be part of a class.
fn without_strings(mut text: &str) -> String {
    let mut code = String::new();
    while let Some(c) = text.chars().next() {
        let closer = |closer: &str, opener: usize, stop: Option<char>| {
            let rest = &text[opener..];
            let end = stop.and_then(|stop| rest.find([stop, c])).or_else(|| rest.find(closer));
            end.filter(|&end| rest[end..].starts_with(closer))
                .map(|end| opener + end + closer.len())
        };
        let (length, kept) = match c {
            '"' | '\'' | '`' => match closer(&text[..1], 1, Some('\n')) {
                Some(length) => (length, STRING),
                None => (1, "\\"),
            },
            _ if text.starts_with("/*") => (closer("*/", 2, None).unwrap_or(text.len()), " "),
            _ if text.starts_with("(*") => (closer("*)", 2, None).unwrap_or(text.len()), " "),
            _ if starts_line_comment(text) => (text.find('\n').unwrap_or(text.len()), " "),
            _ => (c.len_utf8(), &text[..c.len_utf8()]),
        };
        code.push_str(kept);
        text = &text[length..];
    }
    code
}

pub(super) fn starts_line_comment(text: &str) -> bool {
    text.starts_with("//")
        || text.strip_prefix('#').is_some_and(|it| it.starts_with(['#', ' ', '\n', '\r', '\t']))
}
