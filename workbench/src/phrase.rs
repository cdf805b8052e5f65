//! Names and lists in messages.

use spinney_common::internal::text::Visible;

/// A piece of a grammar in backquotes.
pub(crate) fn code(text: &str) -> String {
    format!("`{}`", Visible(text))
}

/// `a, b and c`, or the first few and how many more.
pub(crate) fn list(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    const MOST: usize = 5;
    let mut items = items.into_iter();
    let mut named: Vec<_> = items.by_ref().take(MOST).collect();
    let more = items.count();
    if more > 0 {
        named[MOST - 1] = format!("{} more", more + 1);
    }
    match &named[..] {
        [most @ .., last] if !most.is_empty() => {
            format!("{} {conjunction} {last}", most.join(", "))
        }
        _ => named.concat(),
    }
}
