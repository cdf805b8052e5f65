//! Each limit stops each engine, and names itself.

use std::sync::Mutex;
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use spinney::{Cancel, Engine, LimitError, Limits, Notation, ParseError, Parser};

use crate::{cfg, each_engine, lark};

/// Its forest for a few thousand tokens would take minutes, and more memory than there is.
const DENSE: &str = "S -> SS | a";

fn limit<T>(result: Result<T, ParseError>) -> Option<LimitError> {
    match result {
        Err(ParseError::Limit(limit)) => Some(limit),
        _ => None,
    }
}

/// `limits` stop a parse and a verdict with `wanted`, and the parser is none the worse for it.
#[track_caller]
fn assert_stopped(parser: &Parser, text: &str, limits: &Limits, wanted: LimitError) {
    for parser in each_engine(parser) {
        let (engine, limited) = (parser.engine(), parser.clone().with_limits(limits.clone()));
        assert_eq!(limit(limited.parse(text)), Some(wanted), "{engine} parses");
        assert_eq!(limit(limited.recognize(text)), Some(wanted), "{engine} recognises");
        assert_eq!(parser.parse("aaaa").unwrap().count(), 5, "{engine}");
    }
}

#[test]
fn the_memory_limit_stops_every_engine() {
    let limits = Limits::new().with_memory(200 << 10);
    assert_stopped(&cfg(DENSE), &"a".repeat(20_000), &limits, LimitError::Memory(200 << 10));
}

#[test]
fn the_step_limit_stops_every_engine() {
    let limits = Limits::new().with_steps(10_000);
    assert_stopped(&cfg(DENSE), &"a".repeat(5000), &limits, LimitError::Steps(10_000));
}

#[test]
fn a_deadline_stops_every_engine_soon() {
    let (timeout, began) = (Duration::from_millis(5), Instant::now());
    let limits = Limits::new().with_timeout(timeout);
    assert_stopped(&cfg(DENSE), &"a".repeat(50_000), &limits, LimitError::Timeout(timeout));
    assert!(began.elapsed() < Duration::from_secs(20));
}

#[test]
fn a_used_switch_stops_later_parses() {
    let cancel = Cancel::new();
    cancel.cancel();
    assert_stopped(&cfg(DENSE), "aa", &Limits::new().with_cancel(cancel), LimitError::Cancelled);
}

#[test]
fn another_thread_can_cancel_a_running_parse() {
    let text = "a".repeat(50_000);
    for parser in each_engine(&cfg(DENSE)) {
        let cancel = Cancel::new();
        let parser = parser.with_limits(Limits::new().with_cancel(cancel.clone()));
        thread::scope(|scope| {
            let parse = scope.spawn(|| limit(parser.parse(&text)));
            thread::sleep(Duration::from_millis(10));
            cancel.cancel();
            assert_eq!(parse.join().unwrap(), Some(LimitError::Cancelled), "{}", parser.engine());
        });
    }
}

/// Python hears Ctrl-C on no other thread.
#[test]
fn an_interrupt_is_checked_on_the_callers_thread_during_parallel_work() {
    static CHECKERS: Mutex<Vec<ThreadId>> = Mutex::new(Vec::new());
    let limits = Limits::new().with_interrupt(|| {
        CHECKERS.lock().unwrap().push(thread::current().id());
        false
    });
    // These sizes are enough to put on many threads CYK's tiles, a count's primes, and a fold's rules.
    let parser = cfg(DENSE).with_engine(Engine::Cyk).with_limits(limits.clone());
    parser.recognize(&"a".repeat(3000)).unwrap();
    parser.parse(&"a".repeat(200)).unwrap().try_count().unwrap();
    let rules = String::from_iter((0..70).map(|it| format!("S -> R{it}\nR{it} -> S S | 'a'\n")));
    cfg(&rules).with_limits(limits).parse(&"a ".repeat(60)).unwrap().total_weight().unwrap();

    let mut checkers = CHECKERS.lock().unwrap();
    checkers.dedup();
    assert_eq!(*checkers, [thread::current().id()]);
}

#[test]
fn the_limits_cover_building_the_forest() {
    // A verdict on these brackets keeps little, and their tree takes 16 bytes for each token.
    let (text, memory) = ("( ) ".repeat(40_000), 1 << 20);
    let parser = cfg("S -> S '(' ')' | '(' ')'").with_limits(Limits::new().with_memory(memory));
    for engine in [Engine::Earley, Engine::Derivative] {
        let parser = parser.clone().with_engine(engine);
        assert_eq!(parser.recognize(&text), Ok(()), "{engine}");
        assert_eq!(limit(parser.parse(&text)), Some(LimitError::Memory(memory)), "{engine}");
    }

    // The verdict on 700 tokens takes a bit for each span. The forest has a node for each.
    let (text, memory) = ("a".repeat(700), 3 << 20);
    let parser = cfg(DENSE).with_limits(Limits::new().with_memory(memory));
    for engine in [Engine::Earley, Engine::Cyk] {
        let parser = parser.clone().with_engine(engine);
        assert_eq!(parser.recognize(&text), Ok(()), "{engine}");
        assert_eq!(limit(parser.parse(&text)), Some(LimitError::Memory(memory)), "{engine}");
    }
}

#[test]
fn a_dense_forest_takes_quadratic_room() {
    for engine in [Engine::Earley, Engine::Cyk] {
        let parser = cfg(DENSE).with_engine(engine);
        let [small, large] = [200, 400].map(|n| parser.parse_counting(&"a".repeat(n)).1.memory());
        assert!(large < 5 * small, "{engine}: {small} and then {large}");
    }
}

#[test]
fn counts_and_folds_stop_when_they_are_cancelled() {
    let text = "a".repeat(60);
    for parser in each_engine(&cfg(DENSE)) {
        let cancel = Cancel::new();
        let forest =
            parser.with_limits(Limits::new().with_cancel(cancel.clone())).parse(&text).unwrap();
        // The 59th Catalan number.
        let count = "405944995127576985730643443367112";
        assert_eq!(forest.try_count().unwrap().to_string(), count);
        cancel.cancel();
        assert_eq!(forest.try_count(), Err(LimitError::Cancelled));
        assert_eq!(forest.total_weight(), Err(LimitError::Cancelled));
        assert_eq!(forest.best_trees().err(), Some(LimitError::Cancelled));
        assert_eq!(forest.count().to_string(), count);
    }
}

#[test]
fn a_parse_fits_within_the_work_that_it_reports() {
    let text = "a".repeat(60);
    for parser in each_engine(&cfg(DENSE)) {
        let (forest, work) = parser.parse_counting(&text);
        let cold = |limits| parser.clone().with_engine(parser.engine()).with_limits(limits);
        let enough = Limits::new().with_steps(work.steps()).with_memory(work.memory());
        assert!(cold(enough).parse(&text) == forest, "{}", parser.engine());
        let half = work.steps() / 2;
        let stopped = limit(cold(Limits::new().with_steps(half)).parse(&text));
        assert_eq!(stopped, Some(LimitError::Steps(half)), "{}", parser.engine());
    }
}

#[test]
fn cyk_refuses_a_large_input_before_it_allocates_the_table() {
    let parser =
        cfg(DENSE).with_engine(Engine::Cyk).with_limits(Limits::new().with_memory(4 << 20));
    let text = "a".repeat(10 << 20);
    let (result, work) = parser.parse_counting(&text);
    assert_eq!(limit(result), Some(LimitError::Memory(4 << 20)));
    assert!(work.memory() < 8 << 20, "{work:?}");
}

#[test]
fn a_stream_that_has_reached_a_limit_answers_nothing_else() {
    let reached = LimitError::Steps(1000);
    for parser in each_engine(&cfg(DENSE).with_limits(Limits::new().with_steps(1000))) {
        let a = [parser.grammar().find_terminal("a").unwrap()];
        let mut stream = parser.stream();
        assert_eq!((0..5000).find_map(|_| stream.feed(&a, 0..0).err()), Some(reached));
        assert_eq!((stream.feed(&a, 0..0), stream.expected()), (Err(reached), Err(reached)));
        assert_eq!(limit(stream.finish("")), Some(reached));
    }
}

/// Letters in which nearly every window of 20 is new, ending with an `a` and `tail` more.
fn noise(length: usize, tail: usize) -> String {
    let states = std::iter::successors(Some(1_u32), |it| {
        Some(it.wrapping_mul(1664525).wrapping_add(1013904223))
    });
    let letters: String =
        states.take(length).map(|it| if it >> 31 == 0 { 'a' } else { 'b' }).collect();
    format!("{letters}a{}", "b".repeat(tail))
}

#[test]
fn a_full_cache_of_lexer_states_is_no_error() {
    let limits = Limits::new().with_cache(64 << 10).with_memory(1 << 20);
    let parser = lark("start: /(a|b)*a(a|b){40}/").with_limits(limits);
    assert_eq!(parser.recognize(&noise(30_000, 40)), Ok(()));
}

#[test]
fn a_small_cache_of_earley_states_saves_memory_and_changes_no_forest() {
    // The rules that are under way spell the last 20 letters, so nearly every state is new.
    let rules: String = (0..20).map(|it| format!("n{it} -> n{0} a | n{0} b\n", it + 1)).collect();
    let grammar = format!("{rules}n20 -> any a\nany -> any a | any b | ε");
    let text = noise(5000, 20);
    let [(small, small_work), (large, large_work)] = [16 << 10, 64 << 20].map(|bytes| {
        cfg(&grammar).with_limits(Limits::new().with_cache(bytes)).parse_counting(&text)
    });
    assert!(small.unwrap() == large.unwrap());
    assert!(small_work.memory() < large_work.memory(), "{small_work:?}, {large_work:?}");
}

#[test]
fn a_verdict_on_endless_new_states_stays_within_its_cache() {
    let grammar = format!("S -> A a {}\nA -> A X | ε\nX -> a | b", "X ".repeat(20));
    let limits = Limits::new().with_cache(64 << 10).with_memory(512 << 10);
    let (parser, text) = (cfg(&grammar).with_limits(limits), noise(100_000, 20));
    assert_eq!(parser.recognize(&text), Ok(()));
    let wrong = format!("{text}{}", "b".repeat(21));
    let Err(ParseError::Syntax(error)) = parser.recognize(&wrong) else {
        panic!("it is no sentence")
    };
    assert_eq!(error.span().start, wrong.len());
}

#[test]
fn a_grammar_whose_automaton_explodes_is_refused() {
    let limits = Limits::new().with_automaton(2000);
    for grammar in [
        r#"start: "a"~1000000"#,
        r#"start: ("a" | "b")* "a" ("a" | "b")~40"#,
        "start: /(a|b)*a(a|b){40}/\n%lexer scannerless",
    ] {
        let error =
            Parser::within(&Notation::Lark.read(grammar).unwrap(), limits.clone()).unwrap_err();
        assert_eq!(error.limit(), Some(LimitError::Automaton(2000)), "{grammar}: {error}");
    }
}

#[test]
fn one_token_of_a_slow_pattern_meets_the_limits_on_steps_and_time() {
    let (text, timeout) = ("a".repeat(300_000), Duration::from_millis(20));
    for pattern in [r"(a+)+\1c", "(?:(?!a*b)a)+", "(?:(?=a*)a)+", "(?:a*+b|a)+"] {
        let parser = lark(&format!("start: /{pattern}/"));
        let stop = |limits| limit(parser.clone().with_limits(limits).parse(&text));
        assert_eq!(stop(Limits::new().with_steps(1 << 20)), Some(LimitError::Steps(1 << 20)));
        let timed = Limits::new().with_steps(u64::MAX).with_timeout(timeout);
        assert_eq!(stop(timed), Some(LimitError::Timeout(timeout)), "{pattern}");
    }
}

#[test]
fn a_pattern_that_backtracks_meets_the_step_limit() {
    let grammar = Notation::Lark.read(r"start: /(a+)+\1b/").unwrap();
    let parser = Parser::within(&grammar, Limits::new().with_steps(1_000_000)).unwrap();
    assert_eq!(limit(parser.parse(&"a".repeat(60))), Some(LimitError::Steps(1_000_000)));
}

#[test]
fn a_tree_far_larger_than_its_forest_meets_the_memory_limit() {
    let doubling: String = (0..14).map(|it| format!("e{it} -> e{0} e{0}\n", it + 1)).collect();
    let parser = cfg(&format!("list -> list e0 a | ε\n{doubling}e14 -> ε"));
    let text = "a".repeat(100);
    let forest = crate::forest(&parser.with_limits(Limits::new().with_memory(1 << 20)), &text);
    assert_eq!(forest.count(), 1);
    assert_eq!(forest.first_tree().err(), Some(LimitError::Memory(1 << 20)));
    let mut trees = forest.trees();
    assert!(trees.next().is_none());
    assert_eq!(trees.limit_reached(), Some(LimitError::Memory(1 << 20)));
}

#[test]
fn taking_the_cycles_out_of_a_clique_meets_the_step_limit() {
    let any: String = (0..30).map(|it| format!("r{it} | ")).collect();
    let rules: String = (0..30).map(|it| format!("r{it} -> 'a' | {any} 'b'\n")).collect();
    let parser = cfg(&rules).with_limits(Limits::new().with_steps(1_000_000));
    let forest = crate::forest(&parser, "a");
    assert_eq!(forest.first_tree().unwrap().to_string(), r#"(r0 "a")"#);
    assert_eq!(forest.total_weight().err(), Some(LimitError::Steps(1_000_000)));
}

#[test]
fn each_message_names_its_limit() {
    for (limit, words) in [
        (LimitError::Memory(3 << 19), "memory limit of 1.5 MiB"),
        (LimitError::Steps(7), "step limit of 7"),
        (LimitError::Timeout(Duration::from_secs(2)), "time limit of 2s"),
        (LimitError::Cancelled, "cancelled"),
    ] {
        assert!(ParseError::from(limit).to_string().contains(words), "{limit}");
    }
}
