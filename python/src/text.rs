//! The argument `text`.

use std::ops::Deref;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyList, PyString, PyTuple};

/// A `str`, which is not copied. NLTK's parsers take a list of words in its place, so that gets a hint.
pub(crate) struct Text(PyBackedStr);

impl FromPyObject<'_, '_> for Text {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if value.is_instance_of::<PyString>() {
            return value.extract().map(Self);
        }
        let is_words = value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>();
        let hint = if is_words { "; `parse_tokens` takes a list of words" } else { "" };
        let kind = value.get_type().name()?;
        Err(PyTypeError::new_err(format!("a text must be a str, not {kind}{hint}")))
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}
