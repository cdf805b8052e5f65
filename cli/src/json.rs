//! The JSON objects that commands print.

use spinney_common::internal::json::{Escapes, ToJson, Writer};

/// A JSON object. Its members stay in the order in which they were first set.
#[derive(Debug, Default)]
pub(crate) struct Object {
    /// Each key, with its value as JSON.
    members: Vec<(&'static str, String)>,
}

/// Makes an [`Object`]: `object!({ "line": 1, "span": [0, 3] })`.
macro_rules! object {
    ({ $($key:literal: $value:expr),* $(,)? }) => {{
        let mut object = $crate::json::Object::default();
        $(object.set($key, &$value);)*
        object
    }};
}

pub(crate) use object;

impl Object {
    /// Adds a member, or replaces the value of the one with this key.
    pub(crate) fn set(&mut self, key: &'static str, value: impl ToJson) {
        self.set_json(key, to_string(value));
    }

    /// Sets each member of `other`.
    pub(crate) fn merge(mut self, other: Self) -> Self {
        other.members.into_iter().for_each(|(key, json)| self.set_json(key, json));
        self
    }

    fn set_json(&mut self, key: &'static str, json: String) {
        match self.members.iter_mut().find(|member| member.0 == key) {
            Some(member) => member.1 = json,
            None => self.members.push((key, json)),
        }
    }
}

impl ToJson for Object {
    fn write(&self, json: &mut Writer) {
        json.begin_object();
        for (key, value) in &self.members {
            json.key(key).raw(value);
        }
        json.end_object();
    }
}

/// A value as compact JSON.
pub(crate) fn to_string(value: impl ToJson) -> String {
    Writer::new(Escapes::Required).value(value).take()
}
