//! From bytes, which Spinney counts, to characters, which Python does.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The characters are counted once for each block of so many bytes, and within a block when asked.
const BLOCK: usize = 32;

/// A place in a text, in characters. Lines and columns count from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub(crate) offset: usize,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

/// The tables for one text, which each method is given. They are made on first use.
#[derive(Default)]
pub(crate) struct Index(OnceLock<Box<Tables>>);

struct Tables {
    /// The characters that begin before each block. It is empty if each byte is a character.
    before: Vec<usize>,
    /// The offset of each line.
    lines: Vec<usize>,
    /// The line that was found last. Most questions come in the order of the text.
    hint: AtomicUsize,
}

impl Index {
    fn tables(&self, text: &str) -> &Tables {
        self.0.get_or_init(|| Box::new(Tables::new(text)))
    }

    pub(crate) fn span(&self, text: &str, bytes: Range<usize>) -> (usize, usize) {
        let tables = self.tables(text);
        (tables.offset(text, bytes.start), tables.offset(text, bytes.end))
    }

    pub(crate) fn point(&self, text: &str, byte: usize) -> Point {
        let tables @ Tables { lines, hint, .. } = self.tables(text);
        let (offset, mut line) = (tables.offset(text, byte), hint.load(Relaxed));
        if offset < lines[line] || lines.get(line + 1).is_some_and(|&next| next <= offset) {
            line = lines.partition_point(|&start| start <= offset) - 1;
            hint.store(line, Relaxed);
        }
        Point { offset, line: line + 1, column: offset - lines[line] + 1 }
    }

    /// The byte of the character at `offset`, unless that lies beyond the end.
    pub(crate) fn byte(&self, text: &str, offset: usize) -> Option<usize> {
        let before = &self.tables(text).before;
        let Some(block) = before.partition_point(|&count| count <= offset).checked_sub(1) else {
            return (offset <= text.len()).then_some(offset);
        };
        (block * BLOCK..=text.len())
            .filter(|&it| text.is_char_boundary(it))
            .nth(offset - before[block])
    }
}

impl Tables {
    fn new(text: &str) -> Self {
        let mut tables = Self { before: Vec::new(), lines: Vec::new(), hint: AtomicUsize::new(0) };
        if !text.is_ascii() {
            tables.before.push(0);
            tables.before.extend(text.as_bytes().chunks(BLOCK).scan(0, |count, block| {
                *count += characters(block);
                Some(*count)
            }));
            tables.before.truncate(text.len() / BLOCK + 1);
        }
        let later = text.match_indices('\n').map(|(at, _)| tables.offset(text, at + 1));
        tables.lines = [0].into_iter().chain(later).collect();
        tables
    }

    fn offset(&self, text: &str, byte: usize) -> usize {
        let within = || characters(&text.as_bytes()[byte - byte % BLOCK..byte]);
        self.before.get(byte / BLOCK).map_or(byte, |before| before + within())
    }
}

/// How many characters begin in these bytes: in UTF-8, all other bytes have the bits `10xxxxxx`.
fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}
