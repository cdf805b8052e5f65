//! Grammars written in Rust, in which each rule has a value of its own type.
//!
//! Combinators describe a [`Grammar`](spinney_common::Grammar), and do no parsing themselves. So a
//! rule may be left-recursive or ambiguous, a choice is not ordered, and any
//! [`Engine`](crate::Engine) runs the result.
//!
//! ```
//! use spinney::combinator::{Combinator, Rules, pattern};
//! use spinney::grammar::Associativity;
//!
//! let mut rules = Rules::new();
//! let expr = rules.rule::<i64>("expr");
//! rules.add(expr, (expr, "-", expr).map(|(a, (), b)| a - b));
//! rules.add(expr, ("(", expr, ")").map(|((), inner, ())| inner));
//! rules.add(expr, pattern("NUMBER", "[0-9]+").try_map(|digits| digits.parse::<i64>()));
//! rules.ignore(" +");
//! rules.precedence(Associativity::Left, &["-"]);
//!
//! let calculator = rules.build(expr)?;
//! assert_eq!(calculator.parse("9 - 5 - (3 - 1)")?, 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | In Lark's notation | Here | Value |
//! | --- | --- | --- |
//! | `"if"` | `"if"` | `()` |
//! | `NAME: /[a-z]+/` | [`pattern("NAME", "[a-z]+")`](pattern) | `String` |
//! | `a b c` | `(a, b, c)` | `(A, B, C)` |
//! | `a \| b` | [`a.or(b)`](Combinator::or), [`choice([a, b])`](choice) | either's |
//! | `a?` | [`a.optional()`](Combinator::optional) | `Option<A>` |
//! | `a*`, `a+`, `a~2..5` | [`a.repeated(0..)`](Combinator::repeated), `(1..)`, `(2..=5)` | `Vec<A>` |
//! | `a ("," a)*` | [`a.separated_by(",")`](Combinator::separated_by) | `Vec<A>` |
//! | nothing | `()` | `()` |
//! | a rule | a [`Rule`] | its own |

mod compile;
mod machine;
mod parser;
mod rules;
mod syntax;
mod tuples;

pub use parser::TypedParser;
pub use rules::{Rule, Rules};
pub use syntax::{Combinator, Syntax, choice, pattern};
