//! JSON that may stand inside a `<script>` element.

use std::fmt;

use spinney_common::internal::text::Quoted;

/// A string with no `<`, since `</script` would end the element and `<!--` would hide its end.
pub(super) fn string(text: &str) -> String {
    Quoted(text).to_string().replace('<', r"\u003c")
}

pub(super) fn array(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join(","))
}
