//! The tokens of an ABNF file.

use spinney_common::{Place, Source};

use crate::cursor::Cursor;
use crate::fault::{Result, unclosed};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// `=` or `=/`.
    Equals,
    /// `3`, `*`, `1*` or `2*4`.
    Repeat,
    /// `"text"`, `%i"text"` or `%s"text"`.
    String,
    /// `%x41`, `%d48-57` or `%b1.0`.
    Number,
    Prose,
    /// Punctuation, or a character that the notation has no use for.
    Mark,
    /// It has no text, and stands where the last token ends.
    End,
}

pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) place: Place,
    /// The white space before it, if it is the first on its line.
    pub(super) indent: Option<usize>,
}

/// The tokens of a source, of which the last is [`Kind::End`].
pub(super) fn scan(source: &Source) -> Result<Vec<Token>> {
    let mut cursor = Cursor::new(source);
    let mut tokens = Vec::<Token>::new();
    while cursor.peek().is_some() {
        let mut indent = Some(cursor.take_blanks().len());
        if is_page_margin(cursor.line()) {
            cursor.take_line();
        }
        while cursor.peek().is_some_and(|c| c != '\n' && c != ';') {
            let start = cursor.offset();
            let kind = token(&mut cursor)?;
            tokens.push(Token { kind, place: cursor.since(start), indent: indent.take() });
            cursor.take_blanks();
        }
        cursor.take_line();
        cursor.eat("\n");
    }
    let end = tokens.last().map_or(0, |token| token.place.span().end);
    tokens.push(Token { kind: Kind::End, place: source.place(end..end), indent: None });
    Ok(tokens)
}

/// Whether a line is the footer or the header of a page of an RFC or an Internet-Draft.
fn is_page_margin(line: &str) -> bool {
    let is_number = |word: &str| word.parse::<u32>().is_ok();
    let page = line.trim_end().strip_suffix(']').and_then(|rest| rest.rsplit_once("[Page "));
    let mut words = line.split_whitespace();
    let is_header = matches!(words.next(), Some("RFC" | "Internet-Draft"))
        && words.next_back().is_some_and(is_number);
    let is_footer = page.is_some_and(|(_, page)| is_number(page));
    (is_header || is_footer) && !line.contains(['=', ';'])
}

fn token(cursor: &mut Cursor<'_>) -> Result<Kind> {
    let start = cursor.offset();
    if ["\"", "%s\"", "%S\"", "%i\"", "%I\""].into_iter().any(|opening| cursor.eat(opening)) {
        return delimited(cursor, start, "string", '"').map(|()| Kind::String);
    }
    let is_digit = |c: char| c.is_ascii_digit();
    Ok(match cursor.take_char() {
        Some('<') => return delimited(cursor, start, "prose value", '>').map(|()| Kind::Prose),
        Some('=') => {
            cursor.eat("/");
            Kind::Equals
        }
        Some('%') => {
            cursor.take_while(|c| c.is_ascii_alphanumeric() || c == '.' || c == '-');
            Kind::Number
        }
        Some(first @ ('0'..='9' | '*')) => {
            cursor.take_while(is_digit);
            if first != '*' && cursor.eat("*") {
                cursor.take_while(is_digit);
            }
            Kind::Repeat
        }
        Some(c) if c.is_ascii_alphabetic() => {
            cursor.take_while(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
            Kind::Name
        }
        _ => Kind::Mark,
    })
}

/// Takes the rest of a string or a prose value. Some RFCs wrap the latter over lines.
fn delimited(cursor: &mut Cursor<'_>, start: usize, thing: &str, closer: char) -> Result<()> {
    let opening = cursor.since(start);
    let stop = if closer == '"' { '\n' } else { '<' };
    cursor.take_while(|c| c != closer && c != stop);
    if cursor.take_char() == Some(closer) {
        return Ok(());
    }
    let help = format!("there are no escapes: `{closer}` itself is `%x{:X}`", u32::from(closer));
    Err(unclosed(thing, &opening, closer).with_help(help))
}
