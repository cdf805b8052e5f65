//! Reading a file that a grammar imports, from within the folder that it may read.

use std::path::Path;
use std::{fs, io};

use spinney_common::{Place, Source};

use crate::fault::{Result, fault};

/// The text at `path` in `folder`. `place` is where the grammar asks for it.
pub(crate) fn import(folder: &Path, path: &Path, place: &Place) -> Result<Source> {
    let name = folder.join(path).display().to_string();
    let text = read_within(folder, path)
        .map_err(|error| fault(place, format!("cannot import `{name}`: {error}")))?;
    Ok(Source::new(Some(&name), text.strip_prefix('\u{feff}').unwrap_or(&text)))
}

/// A module's path is made of words, so only a link can lead out of the folder.
fn read_within(folder: &Path, path: &Path) -> io::Result<String> {
    let folder = folder.join(".").canonicalize()?;
    let path = folder.join(path).canonicalize()?;
    if !path.starts_with(&folder) {
        return Err(io::Error::other("it is a link to a file outside the folder of imports"));
    }
    decode(fs::read(path)?).ok_or_else(|| io::Error::other("it is not Unicode; save it as UTF-8"))
}

/// UTF-16 after a byte-order mark, and otherwise UTF-8.
fn decode(bytes: Vec<u8>) -> Option<String> {
    let unit = match bytes[..] {
        [0xFF, 0xFE, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] => u16::from_be_bytes,
        _ => return String::from_utf8(bytes).ok(),
    };
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).map(|c| c.ok()).collect()
}
