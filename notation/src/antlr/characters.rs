//! Strings and sets of characters: their escapes, Unicode's properties, and letter case.

use regex_syntax::hir::{Class, HirKind};
use spinney_common::Place;
use spinney_common::internal::regular::Letters;

use super::syntax::{Literal, Node};
use crate::cursor::Cursor;
use crate::fault::{Code, Result, expected, fault, unclosed};

const LAST: u32 = char::MAX as u32;

#[derive(Clone, Default)]
pub(super) struct CharSet {
    ranges: Vec<Letters>,
    /// Those of `\p{..}`, to which `caseInsensitive` does not apply.
    properties: Vec<Letters>,
}

impl CharSet {
    pub(super) fn range(first: u32, last: u32, place: &Place) -> Result<Self> {
        if first > last {
            return Err(fault(place, format!("the range {} is empty", Code(place.text())))
                .with_help("write the lower character first"));
        }
        Ok(Self { ranges: vec![(first, last)], properties: Vec::new() })
    }
}

/// The characters of a node that matches just one, in sorted, disjoint ranges.
pub(super) fn letters_of(node: &Node, ignores_case: bool) -> Result<Vec<Letters>> {
    match node {
        Node::Literal(literal) => {
            literal.only_letter().map(|it| merged(cases((it, it), ignores_case)))
        }
        Node::Set(set, _) => {
            let ranges = set.ranges.iter().flat_map(|&range| cases(range, ignores_case));
            Ok(merged(ranges.chain(set.properties.iter().copied())))
        }
        Node::Not(members, _) => {
            let left_out = members.iter().map(|it| letters_of(it, ignores_case));
            Ok(complement(&merged(left_out.collect::<Result<Vec<_>>>()?.concat())))
        }
        Node::Name(name) => Err(fault(name, "in a lexer rule, `~` cannot leave out another rule")
            .with_help("write its characters in a set")),
        Node::Group(_) | Node::Repeat { .. } => unreachable!("`~` takes no such member"),
    }
}

/// A range in small letters and in capitals. As in ANTLR only its two ends are looked at, and it
/// stays as it is unless they move together.
pub(super) fn cases((first, last): Letters, ignores_case: bool) -> [Letters; 2] {
    let both = |letter| {
        let Some(c) = char::from_u32(letter) else { return [letter; 2] };
        let upper = Some(c.to_uppercase()).filter(|it| it.len() == 1).and_then(|mut it| it.next());
        [c.to_lowercase().next(), upper].map(|it| it.map_or(letter, u32::from))
    };
    if ignores_case
        && let [[lower_first, upper_first], [lower_last, upper_last]] = [first, last].map(both)
        && (lower_first == first) == (lower_last == last)
        && lower_first <= lower_last
        && lower_last.checked_sub(lower_first) == upper_last.checked_sub(upper_first)
    {
        return [(lower_first, lower_last), (upper_first, upper_last)];
    }
    [(first, last); 2]
}

/// The same characters in sorted, disjoint ranges.
pub(super) fn merged(ranges: impl IntoIterator<Item = Letters>) -> Vec<Letters> {
    let mut ranges = Vec::from_iter(ranges);
    ranges.sort_unstable();
    ranges.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1 + 1;
        kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
        touches
    });
    ranges
}

/// The characters that sorted, disjoint ranges leave out.
fn complement(ranges: &[Letters]) -> Vec<Letters> {
    let starts = [0].into_iter().chain(ranges.iter().map(|it| it.1 + 1));
    let untils = ranges.iter().map(|it| it.0).chain([LAST + 1]);
    starts.zip(untils).filter(|(start, until)| start < until).map(|(a, b)| (a, b - 1)).collect()
}

/// Reads `'...'`.
pub(super) fn literal(cursor: &mut Cursor<'_>) -> Result<Literal> {
    let (start, mut letters) = (cursor.offset(), Vec::<u32>::new());
    cursor.take(1);
    let opening = cursor.since(start);
    while !cursor.eat("'") {
        let next = letter(cursor)?.ok_or_else(|| unclosed("string", &opening, '\''))?;
        // Java's strings join the halves of a surrogate pair.
        let high = letters.pop_if(|high| (0xD800..0xDC00).contains(high) && next >> 10 == 0x37);
        letters.push(high.map_or(next, |high| 0x10000 + ((high & 0x3FF) << 10 | next & 0x3FF)));
    }
    let place = cursor.since(start);
    if letters.is_empty() {
        return Err(
            fault(&place, "a string cannot be empty").with_help("write nothing in its place")
        );
    }
    Ok(Literal { letters, place })
}

/// Reads `[...]`.
pub(super) fn set(cursor: &mut Cursor<'_>) -> Result<CharSet> {
    let (start, mut set) = (cursor.offset(), CharSet::default());
    cursor.take(1);
    let opening = cursor.since(start);
    let next = |cursor: &mut _| letter(cursor)?.ok_or_else(|| unclosed("set", &opening, ']'));
    if cursor.eat("]") {
        return Err(fault(&cursor.since(start), "a set cannot be empty"));
    }
    while !cursor.eat("]") {
        let start = cursor.offset();
        if cursor.eat(r"\p{") || cursor.eat(r"\P{") {
            let name = cursor.take_while(|c| !"}]\n".contains(c));
            let letters = cursor.eat("}").then(|| property(name)).flatten();
            let place = cursor.since(start);
            let letters = letters.ok_or_else(|| expected("a property of Unicode", &place))?;
            let is_negated = place.text().starts_with(r"\P");
            set.properties.extend(if is_negated { complement(&letters) } else { letters });
            continue;
        }
        let first = next(cursor)?;
        let is_range = !cursor.rest().starts_with("-]") && cursor.eat("-");
        let last = if is_range { next(cursor)? } else { first };
        set.ranges.extend(CharSet::range(first, last, &cursor.since(start))?.ranges);
    }
    Ok(set)
}

/// Reads a character or an escape, unless the line has ended.
fn letter(cursor: &mut Cursor<'_>) -> Result<Option<u32>> {
    let start = cursor.offset();
    let c = match cursor.take_char() {
        None | Some('\n' | '\r') => return Ok(None),
        Some('\\') => cursor.take_char(),
        Some(c) => return Ok(Some(c.into())),
    };
    let letter = match c {
        Some('b') => Some(0x08),
        Some('t') => Some(0x09),
        Some('n') => Some(0x0A),
        Some('f') => Some(0x0C),
        Some('r') => Some(0x0D),
        Some('u') => code_point(cursor),
        c => c.filter(char::is_ascii_punctuation).map(u32::from),
    };
    letter.map(Some).ok_or_else(|| {
        let place = cursor.since(start);
        fault(&place, format!("{} is no escape", Code(place.text())))
            .with_help(r"the escapes are `\n`, `\r`, `\t`, `\b`, `\f`, `\u00E9` and `\u{1F600}`")
    })
}

/// Reads what follows `\u`.
fn code_point(cursor: &mut Cursor<'_>) -> Option<u32> {
    let digits = if cursor.eat("{") {
        Some(cursor.take_while(|c| c.is_ascii_hexdigit())).filter(|_| cursor.eat("}"))?
    } else {
        let digits = cursor.rest().bytes().take(4).take_while(u8::is_ascii_hexdigit).count();
        Some(cursor.take(digits)).filter(|_| digits == 4)?
    };
    u32::from_str_radix(digits, 16).ok().filter(|&it| it <= LAST)
}

/// The characters with a property, such as `Lu`, `Script=Greek` or `InBasic_Latin`.
fn property(name: &str) -> Option<Vec<Letters>> {
    let name = loose(name);
    let class = match &*name {
        "cs" | "surrogate" => return Some(Vec::new()),
        "emojipresentation=emojidefault" => r"[\p{Emoji}&&\p{Emoji_Presentation}]".to_owned(),
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]".to_owned(),
        "emojipresentation=text" => r"\P{Emoji}".to_owned(),
        _ => format!(r"\p{{{name}}}"),
    };
    match regex_syntax::parse(&class).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => {
            Some(class.iter().map(|it| (it.start().into(), it.end().into())).collect())
        }
        Ok(HirKind::Literal(bytes)) => {
            Some(str::from_utf8(&bytes.0).ok()?.chars().map(|c| (c.into(), c.into())).collect())
        }
        _ => block(["in", "blk=", "block="].iter().find_map(|it| name.strip_prefix(it))?),
    }
}

fn block(name: &str) -> Option<Vec<Letters>> {
    // Every block begins at a multiple of 16.
    let mut starts = (0..=LAST).step_by(16).filter_map(char::from_u32);
    let starting =
        |c: char| unicode_blocks::find_unicode_block(c).filter(|it| it.start() == u32::from(c));
    let block = starts.find_map(|c| starting(c).filter(|it| loose(it.name()) == name))?;
    Some(vec![(block.start(), block.end())])
}

/// A name of Unicode's without what does not count in it.
fn loose(name: &str) -> String {
    name.to_ascii_lowercase().replace([' ', '_', '-'], "")
}
