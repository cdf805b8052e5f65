//! From bytes to text.

use std::str::Utf8Chunk;

use encoding_rs::{DecoderResult, Encoding, UTF_8, WINDOWS_1252};
use spinney::Position;

use crate::diagnostic::Diagnostic;

/// The options that say how bytes are read as text.
#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Decoding {
    /// The encoding of files with no byte-order mark [default: UTF-8, or else Windows-1252]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,

    /// Take files as they are: guess no encoding, and keep byte-order marks and all line ends
    #[arg(long)]
    exact: bool,

    /// Take each byte of an input as one character, U+0000 to U+00FF; implies --exact
    #[arg(long, conflicts_with = "encoding")]
    pub(super) bytes: bool,
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    known(label)
        .or_else(|| known(&label.replace(['-', '_'], "")))
        .or_else(|| known(&label.to_lowercase().replace("utf16", "utf-16")))
        .ok_or("expected a name such as utf-8, utf-16le, latin1, windows-1251 or shift_jis")
}

impl Decoding {
    pub(crate) fn is_exact(self) -> bool {
        self.exact || self.bytes
    }

    /// The bytes to print for a text: with `--bytes`, one for each character that fits in one.
    pub(crate) fn encode(self, text: &str) -> Vec<u8> {
        let bytes = self.bytes.then(|| text.chars().map(|it| u8::try_from(it).ok()).collect());
        bytes.flatten().unwrap_or_else(|| text.into())
    }

    /// A grammar that is good UTF-8 is read so, whatever the encoding of its inputs.
    pub(super) fn for_grammar(self, bytes: &[u8]) -> Self {
        let is_utf8 = str::from_utf8(bytes).is_ok() && !bytes.contains(&0);
        Self { encoding: self.encoding.filter(|_| !is_utf8), bytes: false, ..self }
    }

    /// The encoding of a file that begins with `start`, unless it has to be guessed, and the
    /// length of the byte-order mark to skip.
    pub(super) fn detect(
        self,
        start: &[u8],
    ) -> Result<(Option<&'static Encoding>, usize), Diagnostic> {
        if self.is_exact() {
            return Ok((Some(self.encoding.unwrap_or(UTF_8)), 0));
        }
        if start.starts_with(b"\xFF\xFE\0\0") || start.starts_with(b"\0\0\xFE\xFF") {
            return Err(Diagnostic::error("UTF-32 cannot be read").help("save the file as UTF-8"));
        }
        Ok(Encoding::for_bom(start).map_or((self.encoding, 0), |(it, mark)| (Some(it), mark)))
    }
}

/// Decodes `bytes`, whose first line has the number `line`, and replaces nothing.
pub(super) fn strictly(
    encoding: &'static Encoding,
    bytes: Vec<u8>,
    line: usize,
) -> Result<String, Diagnostic> {
    let bytes = if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => return Ok(text),
            Err(error) => error.into_bytes(),
        }
    } else {
        bytes
    };
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut rest) = (String::new(), &bytes[..]);
    loop {
        text.reserve(rest.len() + char::MAX_LEN_UTF8);
        let (result, read) = decoder.decode_to_string_without_replacement(rest, &mut text, true);
        rest = &rest[read..];
        match result {
            DecoderResult::InputEmpty => return Ok(text),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => {
                let Position { line, column } = position_after(&text, line);
                let name = encoding.name();
                let message = format!("line {line} is not valid {name}, at column {column}");
                return Err(Diagnostic::error(message)
                    .help("save the file as UTF-8, or name its encoding with `--encoding NAME`"));
            }
        }
    }
}

/// Every sequence of bytes is a text in Windows-1252. That would turn each good character of UTF-8
/// into two or three wrong ones, so where those are the most, it is only for the stray bytes.
pub(super) fn guess(bytes: &[u8]) -> String {
    let as_windows_1252 = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    if !is_mostly_utf8(bytes) {
        return as_windows_1252(bytes).into_owned();
    }
    bytes.utf8_chunks().flat_map(|it| [it.valid().into(), as_windows_1252(it.invalid())]).collect()
}

/// Where `text` ends, if its first line has the number `line`.
pub(super) fn position_after(text: &str, line: usize) -> Position {
    let end = Position::of(text, text.len());
    Position { line: line + end.line - 1, ..end }
}

/// Whether `bytes` are UTF-8 with a few stray bytes. Other encodings seldom spell UTF-8 by chance.
pub(super) fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let good = |chunk: Utf8Chunk<'_>| chunk.valid().chars().filter(|c| !c.is_ascii()).count();
    let strays = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    bytes.utf8_chunks().map(good).sum::<usize>() >= strays
}
