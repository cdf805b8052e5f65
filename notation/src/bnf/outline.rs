//! The first pass over a BNF file: where each rule and directive begins.
//!
//! What a bare word means depends on which rules there are, so bodies are read in a second pass.

use spinney_common::{GrammarError, Place, Source};

use crate::cursor::{Cursor, is_blank};
use crate::fault::{Code, Result, expected};

pub(super) const ARROWS: [&str; 3] = ["->", "→", "::="];

#[derive(Default)]
pub(super) struct Outline<'a> {
    pub(super) productions: Vec<Production<'a>>,
    /// Each from its `%` to the end of its line.
    pub(super) directives: Vec<Cursor<'a>>,
    /// The name of the start rule, if the file begins with the line that NLTK prints.
    pub(super) printed_start: Option<Place>,
}

/// A head, and all that follows it up to the next head or directive.
pub(super) struct Production<'a> {
    pub(super) head: Head<'a>,
    pub(super) start: usize,
    pub(super) indent: usize,
    pub(super) body: Cursor<'a>,
}

/// A name and an arrow.
pub(crate) struct Head<'a> {
    /// The name with its angle brackets, if it has any.
    pub(super) written: &'a str,
    pub(crate) is_angled: bool,
    /// Whether the name has marks that mean something else anywhere but in a treebank's tags.
    pub(super) is_tag: bool,
    pub(crate) arrow: &'static str,
    length: usize,
}

impl<'a> Head<'a> {
    /// The head that `line` begins with.
    pub(crate) fn of(line: &'a str) -> Option<Self> {
        Self::named(line, name_at(line), false)
            .or_else(|| Self::named(line, (tag_at(line)?, false), true))
    }

    fn named(line: &'a str, (written, is_angled): (&'a str, bool), is_tag: bool) -> Option<Self> {
        let rest = line[written.len()..].trim_start_matches(is_blank);
        let arrow = ARROWS.into_iter().find(|arrow| rest.starts_with(arrow))?;
        let head = Self {
            written,
            is_angled,
            is_tag,
            arrow,
            length: line.len() - rest.len() + arrow.len(),
        };
        (!head.name().is_empty()).then_some(head)
    }

    pub(super) fn name(&self) -> &'a str {
        if self.is_angled { self.written[1..self.written.len() - 1].trim() } else { self.written }
    }
}

/// The name that `line` begins with, which may be empty, and whether it is in angle brackets.
fn name_at(line: &str) -> (&str, bool) {
    if let Some(end) = line.strip_prefix('<').and_then(|rest| rest.find('>'))
        && !line[..=end].ends_with(" -")
    {
        return (&line[..end + 2], true);
    }
    if line.starts_with(['\'', '"', '‘', '“']) {
        return ("", false);
    }
    let ends = |at: usize, c: char| match c {
        '-' | '→' | ':' => ARROWS.iter().any(|arrow| line[at..].starts_with(arrow)),
        _ => c == '|' || c == '#' || c.is_whitespace(),
    };
    (word_until(line, 0, ends), false)
}

/// The first word of `line`, if it is a tag such as `''` or `ADVP|PRT` before ` -> `. With `#` the line
/// could be a comment, so that must be followed by a word in quotes.
fn tag_at(line: &str) -> Option<&str> {
    let (word, body) = line.split_once(" -> ")?;
    let is_tag = match word.chars().next()? {
        '#' => (word == "#" || word.contains(['|', '^'])) && body.starts_with(['\'', '"']),
        '\'' => word.starts_with("''"),
        first => !"|\"‘“".contains(first),
    };
    (is_tag && !word.contains(char::is_whitespace)).then_some(word)
}

/// The start rule's name, if `line` is NLTK's `Grammar with 9 productions (start state = S)`.
pub(crate) fn printed_start(line: &str) -> Option<&str> {
    let (_, name) =
        line.strip_prefix("Grammar with ")?.split_once(" productions (start state = ")?;
    name.trim_end().strip_suffix(')')
}

/// How many ASCII letters, digits and underscores `text` begins with. They never end a word, and
/// are most of a large grammar.
pub(super) fn plain_length(text: &str) -> usize {
    // `| 0x20` turns a capital into its small letter, and `|` in place of `||` saves branches.
    let is_plain =
        |byte: u8| (byte | 0x20).is_ascii_lowercase() | byte.is_ascii_digit() | (byte == b'_');
    text.bytes().position(|byte| !is_plain(byte)).unwrap_or(text.len())
}

/// The start of `text`, up to the first character from `from` on at which a word `ends`.
pub(super) fn word_until(text: &str, from: usize, ends: impl Fn(usize, char) -> bool) -> &str {
    let mut at = from;
    loop {
        at += plain_length(&text[at..]);
        match text[at..].chars().next() {
            Some(c) if !ends(at, c) => at += c.len_utf8(),
            _ => return &text[..at],
        }
    }
}

impl<'a> Outline<'a> {
    pub(super) fn of(source: &'a Source) -> Result<Self> {
        let mut outline = Self::default();
        let mut cursor = Cursor::new(source);
        let mut open: Option<Production<'a>> = None;
        while cursor.peek().is_some() {
            let indent = cursor.take_blanks().len();
            let (here, start) = (cursor, cursor.offset());
            let line = cursor.take_line();
            let head = Head::of(line);
            if head.is_some() || is_directive(line) {
                let closed =
                    open.take().map(|open| Production { body: open.body.until(start), ..open });
                outline.productions.extend(closed);
                if let Some(head) = head {
                    let mut body = here;
                    body.take(head.length);
                    open = Some(Production { head, start, indent, body });
                } else {
                    outline.directives.push(here.until(cursor.offset()));
                }
            } else if let Some(name) = printed_start(line).filter(|_| open.is_none()) {
                let end = start + line.trim_end().len() - ")".len();
                outline.printed_start = Some(source.place(end - name.len()..end));
            } else if open.is_none() && !line.is_empty() && !line.starts_with('#') {
                return Err(no_head(here));
            }
            cursor.eat("\n");
        }
        outline.productions.extend(open);
        Ok(outline)
    }
}

/// NLTK allows a space in `% start`. Any other `%` with a space after it is a terminal.
fn is_directive(line: &str) -> bool {
    let Some(rest) = line.strip_prefix('%') else { return false };
    (rest.starts_with(char::is_alphabetic) && !rest.starts_with("prec "))
        || rest.split_whitespace().next() == Some("start")
}

/// The fault of a line that should begin a rule.
pub(super) fn no_head(mut line: Cursor<'_>) -> GrammarError {
    let (name, _) = name_at(line.line());
    line.take(name.len());
    let after_name = line.offset();
    line.take_blanks();
    let start = line.offset();
    let found = line.take_while(|c| !c.is_whitespace());
    let place = if found.is_empty() {
        line.source().place(after_name..after_name)
    } else {
        line.since(start)
    };
    if name.is_empty() {
        return expected("the name of a rule", &place);
    }
    let error = expected(&format!("`->` or `::=` after {}", Code(name)), &place);
    if ARROWS.iter().any(|arrow| line.line().contains(arrow)) {
        error.with_help("one name stands before the arrow; one with spaces goes in `<` and `>`")
    } else {
        error
    }
}
