//! Running a property on many random cases.

use std::cell::Cell;
use std::fmt::Debug;
use std::panic;
use std::sync::Once;

use proptest::prelude::*;
use proptest::test_runner::{Config, TestError, TestRunner};

use crate::rng::Rng;

const USUAL_GRAMMARS: u64 = 1000;

thread_local! {
    /// Shrinking panics hundreds of times, and only the last is worth reading.
    static SEARCHING: Cell<bool> = const { Cell::new(false) };
}

fn hush_searches() {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !SEARCHING.get() {
                report(panic);
            }
        }));
    });
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a whole number"))
}

/// Checks `property` on one in `share` of the run's number of grammars.
pub(crate) fn check<T: Debug>(
    share: u64,
    cases: impl Strategy<Value = T>,
    property: impl Fn(&T, &mut Rng),
) {
    run(setting("SPINNEY_GRAMMARS", USUAL_GRAMMARS).div_ceil(share), cases, property);
}

/// Checks `property` on `usual` cases, and on ten times as many in a run a hundred times as long.
pub(crate) fn check_dear<T: Debug>(
    usual: u64,
    cases: impl Strategy<Value = T>,
    property: impl Fn(&T, &mut Rng),
) {
    let grammars = setting("SPINNEY_GRAMMARS", USUAL_GRAMMARS);
    run((usual * usual * grammars).div_ceil(USUAL_GRAMMARS).isqrt(), cases, property);
}

fn run<T: Debug>(count: u64, cases: impl Strategy<Value = T>, property: impl Fn(&T, &mut Rng)) {
    let config = Config {
        cases: count as u32,

        max_shrink_time: 20_000,
        max_local_rejects: u32::MAX,
        ..Config::default()
    };
    hush_searches();
    SEARCHING.set(true);
    let cases = (cases, any::<u64>().no_shrink());
    let result = TestRunner::new(config).run(&cases, |(case, seed)| {
        property(&case, &mut Rng(seed));
        Ok(())
    });
    SEARCHING.set(false);
    match result {
        Ok(()) => {}
        Err(TestError::Fail(reason, (case, seed))) => {
            println!("The smallest case that fails: {case:?}");
            property(&case, &mut Rng(seed));
            panic!("it passed on a second try, after failing with {reason}");
        }
        Err(TestError::Abort(reason)) => panic!("{reason}"),
    }
}
