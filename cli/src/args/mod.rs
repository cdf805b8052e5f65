//! The groups of options that commands share.

mod grammar;
mod inputs;
mod limits;

use std::num::NonZeroUsize;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use spinney::Engine;

pub(crate) use grammar::GrammarArgs;
pub(crate) use inputs::InputArgs;
pub(crate) use limits::{advice_on, stack_for};

/// The formats of a command whose results are no trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Json,
}

/// `--engine`.
#[derive(Debug, clap::Args)]
pub(crate) struct EngineArg {
    /// The parsing algorithm
    #[arg(long, value_name = "NAME", default_value_t, value_parser = one_of(Engine::ALL, Engine::name))]
    pub(crate) engine: Engine,
}

/// Reads a number of things to do.
pub(crate) fn positive(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number from 1 up")
}

/// Reads the name of one of `values`.
pub(crate) fn one_of<T: Copy + Send + Sync>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().map(|&value| name(value))).map(move |given| {
        let value = values.iter().find(|&&value| name(value) == given);
        *value.expect("only a possible value gets here")
    })
}
