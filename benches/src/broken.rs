//! Texts that are no sentences.

use crate::random::Random;

/// C with up to `count` slips, evenly spread. In turn, a `;` is lost, a `)` is lost and a `)` is doubled.
pub fn with_slips(source: &str, count: usize) -> String {
    const SLIPS: [&str; 3] = [")\n", ";\n", "));\n"];
    const CALL_END: &str = ");\n";
    let ends = Vec::from_iter(source.match_indices(CALL_END).map(|it| it.0));
    let places = ends.iter().step_by((ends.len() / count).max(1)).take(count);
    let (mut text, mut done) = (String::new(), 0);
    for (&at, slip) in places.zip(SLIPS.iter().cycle()) {
        text.extend([&source[done..at], slip]);
        done = at + CALL_END.len();
    }
    text + &source[done..]
}

/// Random printable ASCII and line ends.
pub fn noise(bytes: usize) -> String {
    let (mut random, letters) = (Random::default(), Vec::from_iter((' '..='~').chain(['\n'])));
    (0..bytes).map(|_| random.pick(&letters)).collect()
}
