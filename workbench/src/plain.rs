//! Which characters to prefer in an example.

use spinney_common::internal::regular::Letters;

/// The characters that read best in an example, best first.
pub(crate) const PLAIN: [(char, char); 9] = [
    ('a', 'z'),
    ('0', '9'),
    ('A', 'Z'),
    ('!', '~'),
    (' ', ' '),
    ('\u{c0}', '\u{d7ff}'),
    ('\t', '\t'),
    ('\0', '\u{d7ff}'),
    ('\u{e000}', char::MAX),
];

/// The character of a range that reads best, after its place in [`PLAIN`]. A range of surrogates
/// has none.
pub(crate) fn plainest((first, last): Letters) -> Option<(usize, char)> {
    PLAIN.iter().enumerate().find_map(|(rank, &(from, to))| {
        let letter = first.max(from.into());
        char::from_u32(letter).filter(|&c| letter <= last && c <= to).map(|c| (rank, c))
    })
}
