//! The input with its repairs made.

use std::ops::Range;

use super::reader::Reader;
use crate::lex::margin;

/// How much deeper a repair puts a line that must open a block.
pub(super) const INDENT: usize = 4;

/// Some bytes of the input, and what takes their place.
#[derive(Clone, Debug)]
pub(super) struct Splice {
    /// The number of tokens before the one that it is in or before.
    pub(super) tokens: usize,
    pub(super) span: Range<usize>,
    pub(super) text: String,
    pub(super) kind: SpliceKind,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum SpliceKind {
    /// A token or none, with the ignored text that may stand before it and after it.
    Token([&'static str; 2]),
    /// The rest of a token.
    Exact,
    /// A line's indentation.
    Margin,
}

/// Where tokens that a repair brings together are set apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spacing {
    /// Not beside a bracket, a comma or a semicolon.
    Usual,
    Everywhere,
    Nowhere,
}

/// Adds the margins that make the off-side rule give just the indents and dedents that were taken.
pub(super) fn add_margins(reader: &Reader<'_, '_>, splices: &mut Vec<Splice>) {
    let Some((blocks, rule)) = reader.blocks.as_ref().zip(reader.parser.grammar().indentation())
    else {
        return;
    };
    let (text, [_, indent, dedent]) = (reader.text(), rule.terminals());
    let (mut open, width) = (vec![String::new()], |margin: &str| rule.width(margin));
    for (tokens, _) in reader.classes.iter().enumerate().filter(|it| blocks.is_line_end(*it.1)) {
        let (Range { start, end }, after) =
            (reader.spans[tokens].clone(), &reader.classes[tokens + 1..]);
        let span = margin(text, start as usize..end as usize).unwrap_or(end as usize..end as usize);
        let dedents = after.iter().take_while(|&&it| it == dedent.into()).count();
        open.truncate(open.len().saturating_sub(dedents).max(1));
        let (own, outer) = (&text[span.clone()], &open[open.len() - 1]);
        if after.first() == Some(&indent.into()) {
            open.push(if width(own) > width(outer) {
                own.to_owned()
            } else {
                outer.clone() + &" ".repeat(INDENT)
            });
        }
        let wanted = &open[open.len() - 1];
        if start == end || width(own) != width(wanted) {
            splices.push(Splice { tokens, span, text: wanted.clone(), kind: SpliceKind::Margin });
        }
    }
    splices.sort_by_key(|splice| splice.tokens);
}

pub(super) fn write(text: &str, splices: &[Splice], spacing: Spacing, has_margins: bool) -> String {
    let mut writer =
        Writer { text: String::with_capacity(text.len()), seam: None, spacing, has_margins };
    let mut at = 0;
    for Splice { span, text: new, kind, .. } in splices {
        writer.push(&text[at..span.start.max(at)]);
        at = at.max(span.end);
        match *kind {
            SpliceKind::Token([before, after]) => {
                writer.seam = Some(before);
                writer.push(new);
                writer.seam = Some(after);
            }
            SpliceKind::Exact => writer.text.push_str(new),
            SpliceKind::Margin => {
                writer.text.push_str(new);
                writer.seam = Some("");
            }
        }
    }
    writer.push(&text[at..]);
    writer.text
}

struct Writer {
    text: String,
    /// If what comes next did not follow the last piece in the input, what may part them.
    seam: Option<&'static str>,
    spacing: Spacing,
    has_margins: bool,
}

impl Writer {
    fn push(&mut self, mut piece: &str) {
        const BLANKS: [char; 2] = [' ', '\t'];
        if self.has_margins
            && self.seam.is_some()
            && self.text.trim_end_matches(BLANKS).ends_with('\n')
        {
            // Blanks here would deepen the margin.
            piece = piece.trim_start_matches(BLANKS);
        }
        let Some(first) = piece.chars().next() else { return };
        let stands_alone = |c: char| match self.spacing {
            Spacing::Usual => c.is_whitespace() || "()[]{},;".contains(c),
            Spacing::Everywhere => c.is_whitespace(),
            Spacing::Nowhere => true,
        };
        let is_apart =
            self.text.chars().next_back().is_none_or(stands_alone) || stands_alone(first);
        self.text.extend(self.seam.take().filter(|_| !is_apart));
        self.text.push_str(piece);
    }
}
