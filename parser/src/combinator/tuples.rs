//! A tuple of combinators is their sequence.

use super::syntax::Term;
use super::{Combinator, Syntax};

/// The empty sequence.
impl Combinator for () {
    type Value = ();

    fn into_syntax(self) -> Syntax<()> {
        Syntax::<()>::new(vec![Term::Sequence(0)]).finished_by(|stack, _| {
            stack.push(());
            Ok(())
        })
    }
}

/// Implements a tuple and each of its tails, down to the pair.
macro_rules! sequences {
    ($last:ident $last_type:ident) => {};
    ($first:ident $First:ident $($item:ident $Item:ident)+) => {
        impl<$First: Combinator, $($Item: Combinator),+> Combinator for ($First, $($Item),+) {
            type Value = ($First::Value, $($Item::Value),+);

            fn into_syntax(self) -> Syntax<Self::Value> {
                let ($first, $($item),+) = self;
                let mut terms = $first.into_syntax().terms;
                let rest = [$($item.into_syntax().terms),+];
                let count = 1 + rest.len();
                terms.extend(rest.into_iter().flatten().chain([Term::Sequence(count)]));
                Syntax::<()>::new(terms).finished_by(move |stack, _| {
                    stack.reverse(count);
                    let values: Self::Value = (stack.pop(), $(stack.pop::<$Item::Value>()),+);
                    stack.push(values);
                    Ok(())
                })
            }
        }

        sequences!($($item $Item)+);
    };
}

sequences!(a A b B c C d D e E f F g G h H i I j J);
