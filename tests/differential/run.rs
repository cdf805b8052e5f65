//! Running a property on many random cases.

use std::fmt::Debug;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::dice::Dice;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a whole number"))
}

/// Checks `property` on one in `share` of the run's grammars, so that a dear one draws fewer.
pub(crate) fn check<T: Debug>(
    share: u64,
    cases: impl Strategy<Value = T>,
    property: impl Fn(&T, &mut Dice),
) {
    let config = Config {
        cases: setting("SPINNEY_GRAMMARS", 1000).div_ceil(share) as u32,
        rng_seed: RngSeed::Fixed(setting("SPINNEY_SEED", 0)),
        failure_persistence: None,
        max_shrink_time: 20_000,
        ..Config::default()
    };
    let cases = (cases, any::<u64>().no_shrink());
    let result = TestRunner::new(config).run(&cases, |(case, seed)| {
        property(&case, &mut Dice(seed));
        Ok(())
    });
    if let Err(failure) = result {
        panic!("THE SMALLEST FAILURE\n{failure}");
    }
}
