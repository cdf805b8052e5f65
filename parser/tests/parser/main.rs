//! From forests to explanations, to users' own values and back to text. The lexers and errors are
//! tested with every engine, at the top of the repository.

mod actions;
mod all_values;
mod combinators;
mod explain;
mod misuse;
mod readings;
mod unparse;

use proptest::test_runner::Config;

/// Far deeper than a test's stack would let anything recurse.
const DEEP: usize = 50_000;

fn lark(grammar: &str) -> spinney::Parser {
    spinney::Parser::from_lark(grammar).unwrap()
}

/// `PROPTEST_CASES` scales the number from its default of 256.
fn cases(usual: u32) -> Config {
    let config = Config::default();
    Config { cases: config.cases * usual / 256, failure_persistence: None, ..config }
}

/// The manual says that these can cross threads, even where values cannot.
const _: () = {
    use spinney::{actions, combinator};
    const fn crosses<T: Send + Sync + 'static>() {}
    crosses::<(spinney::Forest<'_>, spinney::Tree<'_>, spinney::Grammar, spinney::Parser)>();
    crosses::<(actions::Actions<'_, std::rc::Rc<u8>>, combinator::TypedParser<std::rc::Rc<u8>>)>();
    crosses::<(actions::ValueError, spinney::UnparseError, spinney::GrammarError)>();
};
