//! The ATIS grammar of English and its test sentences, from NLTK's `large_grammars`.

use std::path::Path;
use std::{fs, io};

/// The grammar and the sentences.
#[derive(Debug)]
pub struct Atis {
    /// In NLTK's notation.
    pub grammar: String,
    /// Each sentence, with the number of trees published for it.
    pub sentences: Vec<(String, u64)>,
}

impl Atis {
    /// Reads `atis.cfg` and `atis_sentences.txt`.
    ///
    /// # Errors
    ///
    /// If `folder` lacks either, or a sentence lacks its count.
    pub fn read(folder: &Path) -> io::Result<Self> {
        let sentences = read_latin1(&folder.join("atis_sentences.txt"))?;
        let sentences = sentences.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        let sentences = sentences.map(|line| {
            line.split_once(" : ")
                .and_then(|(count, sentence)| Some((sentence.to_owned(), count.parse().ok()?)))
                .ok_or_else(|| io::Error::other(format!("not `COUNT : SENTENCE`: {line}")))
        });
        Ok(Self {
            grammar: read_latin1(&folder.join("atis.cfg"))?,
            sentences: sentences.collect::<io::Result<_>>()?,
        })
    }
}

fn read_latin1(path: &Path) -> io::Result<String> {
    match fs::read(path) {
        Ok(bytes) => Ok(bytes.into_iter().map(char::from).collect()),
        Err(error) => Err(io::Error::new(error.kind(), format!("{}: {error}", path.display()))),
    }
}
