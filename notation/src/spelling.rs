//! Characters and sets of them, spelled for people in the syntax of a Lark pattern.

use std::cmp::Reverse;
use std::fmt::Write;
use std::sync::LazyLock;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// What `\w` is to the `regex` crate, which is not quite what it is to Python.
const RUST_WORD: &str = r"\p{Alphabetic}\p{M}\d\p{Pc}\p{Join_Control}";

static COMMON: LazyLock<Vec<NamedClass>> = LazyLock::new(|| {
    let classes = [
        (r"\w", r"[\p{L}\p{N}_]"),
        (r"\W", r"[^\p{L}\p{N}_]"),
        (r"\s", r"[\s\x1C-\x1F]"),
        (r"\S", r"[^\s\x1C-\x1F]"),
        (r"\d", r"\d"),
        (r"\D", r"\D"),
        (RUST_WORD, r"\w"),
        (r"\p{White_Space}", r"\s"),
        (r"\P{White_Space}", r"\S"),
    ];
    classes.into_iter().filter_map(|(name, regex)| NamedClass::new(name, regex)).collect()
});

/// Spells sets of characters briefly, with the names of the classes that they hold.
#[derive(Clone, Debug)]
pub struct ClassPrinter {
    /// The largest first.
    named: Vec<NamedClass>,
}

#[derive(Clone, Debug)]
struct NamedClass {
    name: String,
    set: ClassUnicode,
}

impl NamedClass {
    fn new(name: &str, regex: &str) -> Option<Self> {
        Some(Self { name: name.to_owned(), set: set_of(regex, false)? })
    }
}

impl ClassPrinter {
    /// Knows `\w`, `\s`, `\d` and the Unicode properties that `regex` mentions.
    pub fn new(regex: &str) -> Self {
        let mut properties: Vec<_> = regex.split('\\').filter_map(property).collect();
        properties.sort_unstable();
        properties.dedup();
        let names = properties.iter().flat_map(|it| [format!(r"\p{it}"), format!(r"\P{it}")]);
        let mut named = COMMON.clone();
        named.extend(names.filter_map(|name| NamedClass::new(&name, &name)));
        named.sort_by_cached_key(|it| Reverse(size(&it.set)));
        Self { named }
    }

    /// What matches one character of `set`, as a single atom.
    pub fn spell(&self, set: &ClassUnicode) -> String {
        let others = complement(set);
        match (set.ranges(), only(set), only(&others)) {
            ([], ..) => return r"[^\s\S]".to_owned(),
            _ if others.ranges().is_empty() => return r"[\s\S]".to_owned(),
            (_, Some(c), _) => return character(c),
            (_, _, Some('\n')) => return ".".to_owned(),
            _ => {}
        }
        if let Some(named) = self.named.iter().find(|it| it.set == *set && it.name != RUST_WORD) {
            return named.name.clone();
        }
        let (held, lacked) = (self.items(set), self.items(&others));
        if held.len() <= lacked.len() { format!("[{held}]") } else { format!("[^{lacked}]") }
    }

    /// What stands between the brackets of a class.
    fn items(&self, set: &ClassUnicode) -> String {
        const FEW_RANGES: usize = 6;
        let (mut items, mut rest) = (String::new(), set.clone());
        for named in &self.named {
            if rest.ranges().len() <= FEW_RANGES {
                break;
            }
            let left = without(&rest, &named.set);
            if left.ranges().len() < rest.ranges().len()
                && without(&named.set, set).ranges().is_empty()
            {
                items.push_str(&named.name);
                rest = left;
            }
        }
        for range in rest.iter() {
            push_escaped(&mut items, range.start(), r"\[]^-");
            items.extend((range.len() > 2).then_some('-'));
            if range.len() > 1 {
                push_escaped(&mut items, range.end(), r"\[]^-");
            }
        }
        items
    }
}

/// The `{Name}` or the letter of a property, given what follows a backslash.
fn property(escape: &str) -> Option<&str> {
    let name = escape.strip_prefix(['p', 'P'])?;
    let end = if name.starts_with('{') { name.find('}')? } else { 0 };
    name.get(..=end).filter(|name| name.is_ascii() && !name.contains('!'))
}

/// The characters that `regex` matches, if each match is one character.
pub(crate) fn set_of(regex: &str, ignores_case: bool) -> Option<ClassUnicode> {
    let hir = ParserBuilder::new().case_insensitive(ignores_case).build().parse(regex).ok()?;
    match hir.into_kind() {
        HirKind::Class(Class::Unicode(set)) => Some(set),
        HirKind::Class(Class::Bytes(set)) => set.to_unicode_class(),
        HirKind::Literal(bytes) => {
            let c = str::from_utf8(&bytes.0).ok()?.parse().ok()?;
            Some(ClassUnicode::new([ClassUnicodeRange::new(c, c)]))
        }
        _ => None,
    }
}

pub(crate) fn size(set: &ClassUnicode) -> usize {
    set.iter().map(ClassUnicodeRange::len).sum()
}

fn only(set: &ClassUnicode) -> Option<char> {
    match set.ranges() {
        [range] if range.len() == 1 => Some(range.start()),
        _ => None,
    }
}

/// Unlike `negate`, it sees no gap between the characters on either side of the surrogates.
fn complement(set: &ClassUnicode) -> ClassUnicode {
    without(&ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)]), set)
}

fn without(set: &ClassUnicode, other: &ClassUnicode) -> ClassUnicode {
    let mut rest = set.clone();
    rest.difference(other);
    rest
}

/// What matches just `c`, outside a class.
pub(crate) fn character(c: char) -> String {
    let mut text = String::new();
    push_escaped(&mut text, c, r"\.+*?()|[]{}^$");
    text
}

/// Writes `c` after a backslash if it is `special`, and as a code if a reader could not see it.
pub(crate) fn push_escaped(text: &mut String, c: char, special: &str) {
    let code = u32::from(c);
    _ = match c {
        '\n' => write!(text, r"\n"),
        '\r' => write!(text, r"\r"),
        '\t' => write!(text, r"\t"),
        '\x0C' => write!(text, r"\f"),
        _ if special.contains(c) => write!(text, r"\{c}"),
        _ if c.is_ascii_graphic() || c.escape_debug().len() == 1 => write!(text, "{c}"),
        '\0'..='\u{ff}' => write!(text, r"\x{code:02x}"),
        '\u{100}'..='\u{ffff}' => write!(text, r"\u{code:04x}"),
        _ => write!(text, r"\U{code:08x}"),
    };
}
