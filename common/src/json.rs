//! The one writer of JSON: for trees, for the HTML page and for the command line.
//!
//! The caller opens and closes arrays and objects itself, so a tree of any depth is written in a
//! loop.
//!
//! It is not `serde_json`, because linking that crate adds `impl PartialEq<Value> for usize` and the
//! like to a user's program, after which `assert_eq!(list, [])` no longer compiles there.

use std::fmt::{self, Write};

use crate::text::write_quoted;

/// Which characters of a string are escaped.
#[derive(Clone, Copy, Debug)]
pub enum Escapes {
    /// Only those that JSON requires: `"`, `\` and U+0000 to U+001F.
    Required,
    /// The control characters U+007F to U+009F too, as the `json` format of a tree has them.
    Controls,
    /// Those and `<`, for JSON inside a `<script>` element. There `</script` would end the element
    /// and `<!--` would hide its end.
    Script,
}

/// Compact JSON, written piece by piece. The caller matches the brackets.
#[derive(Debug)]
pub struct Writer {
    text: String,
    escapes: Escapes,
    /// A value has ended, so a comma must come before the next value or key.
    needs_comma: bool,
}

impl Writer {
    /// An empty text.
    pub fn new(escapes: Escapes) -> Self {
        Self { text: String::new(), escapes, needs_comma: false }
    }

    /// Writes a whole value.
    #[inline]
    pub fn value(&mut self, value: impl ToJson) -> &mut Self {
        value.write(self);
        self
    }

    /// Writes a value that is JSON already.
    #[inline]
    pub fn raw(&mut self, json: impl fmt::Display) -> &mut Self {
        self.scalar(|text| write!(text, "{json}"))
    }

    /// Begins a member of an object. Its value is whatever is written next.
    #[inline]
    pub fn key(&mut self, key: &'static str) -> &mut Self {
        debug_assert!(!key.contains(|c: char| c.is_control() || "\"\\<".contains(c)));
        self.open('"');
        self.text.push_str(key);
        self.text.push_str("\":");
        self
    }

    /// Writes `{`.
    #[inline]
    pub fn begin_object(&mut self) -> &mut Self {
        self.open('{')
    }

    /// Writes `}`.
    #[inline]
    pub fn end_object(&mut self) -> &mut Self {
        self.close('}')
    }

    /// Writes `[`.
    #[inline]
    pub fn begin_array(&mut self) -> &mut Self {
        self.open('[')
    }

    /// Writes `]`.
    #[inline]
    pub fn end_array(&mut self) -> &mut Self {
        self.close(']')
    }

    /// The length of the text that it holds.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// Hands over the text so far. Writing may go on where it stopped.
    pub fn take(&mut self) -> String {
        std::mem::take(&mut self.text)
    }

    #[inline]
    fn scalar(&mut self, write: impl FnOnce(&mut String) -> fmt::Result) -> &mut Self {
        if std::mem::replace(&mut self.needs_comma, true) {
            self.text.push(',');
        }
        // Writing to a `String` cannot fail.
        let _ = write(&mut self.text);
        self
    }

    #[inline]
    fn open(&mut self, mark: char) -> &mut Self {
        if std::mem::take(&mut self.needs_comma) {
            self.text.push(',');
        }
        self.text.push(mark);
        self
    }

    #[inline]
    fn close(&mut self, mark: char) -> &mut Self {
        self.text.push(mark);
        self.needs_comma = true;
        self
    }
}

/// What can be written as one JSON value.
pub trait ToJson {
    /// Writes it.
    fn write(&self, json: &mut Writer);
}

impl ToJson for str {
    fn write(&self, json: &mut Writer) {
        let escapes = json.escapes;
        json.scalar(|text| match escapes {
            Escapes::Required => write_quoted(text, self, |c| c < ' '),
            Escapes::Controls => write_quoted(text, self, char::is_control),
            Escapes::Script => write_quoted(text, self, |c| c.is_control() || c == '<'),
        });
    }
}

impl ToJson for String {
    fn write(&self, json: &mut Writer) {
        json.value(self.as_str());
    }
}

macro_rules! as_displayed {
    ($($type:ty),*) => {$(
        impl ToJson for $type {
            #[inline]
            fn write(&self, json: &mut Writer) {
                json.raw(self);
            }
        }
    )*};
}

as_displayed!(bool, i32, i64, u32, u64, usize);

impl ToJson for f64 {
    fn write(&self, json: &mut Writer) {
        // JSON has no infinity and no NaN. `Debug` keeps the `.0` of a whole number.
        if self.is_finite() {
            json.raw(format_args!("{self:?}"))
        } else {
            json.raw("null")
        };
    }
}

impl<T: ToJson> ToJson for Option<T> {
    fn write(&self, json: &mut Writer) {
        match self {
            Some(value) => json.value(value),
            None => json.raw("null"),
        };
    }
}

impl<T: ToJson> ToJson for [T] {
    fn write(&self, json: &mut Writer) {
        self.iter().fold(json.begin_array(), Writer::value).end_array();
    }
}

impl<T: ToJson, const N: usize> ToJson for [T; N] {
    fn write(&self, json: &mut Writer) {
        json.value(self.as_slice());
    }
}

impl<T: ToJson> ToJson for Vec<T> {
    fn write(&self, json: &mut Writer) {
        json.value(self.as_slice());
    }
}

impl<A: ToJson, B: ToJson> ToJson for (A, B) {
    fn write(&self, json: &mut Writer) {
        json.begin_array().value(&self.0).value(&self.1).end_array();
    }
}

impl<T: ToJson + ?Sized> ToJson for &T {
    fn write(&self, json: &mut Writer) {
        T::write(self, json);
    }
}

#[cfg(test)]
mod tests {
    use super::{Escapes, Writer};

    #[test]
    fn commas_separate_values_and_members_even_across_a_take() {
        let mut json = Writer::new(Escapes::Required);
        json.begin_object().key("a").begin_array().end_array().key("b").begin_array().value(1);
        let start = json.take();
        json.begin_object().end_object().value((true, None::<u32>)).end_array().end_object();
        assert_eq!(start + &json.take(), r#"{"a":[],"b":[1,{},[true,null]]}"#);
    }

    #[test]
    fn each_kind_of_escaping_adds_to_the_one_before() {
        let quote = |escapes| Writer::new(escapes).value("\"\\\n\u{1}\u{85}</é").take();
        assert_eq!(quote(Escapes::Required), concat!(r#""\"\\\n\u0001"#, "\u{85}</é\""));
        assert_eq!(quote(Escapes::Controls), r#""\"\\\n\u0001\u0085</é""#);
        assert_eq!(quote(Escapes::Script), r#""\"\\\n\u0001\u0085\u003c/é""#);
    }

    #[test]
    fn a_float_that_json_cannot_hold_is_null() {
        let json =
            Writer::new(Escapes::Required).value([2.0, 1e-7, f64::INFINITY, f64::NAN]).take();
        assert_eq!(json, "[2.0,1e-7,null,null]");
    }
}
