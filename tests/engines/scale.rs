//! Forests with vast numbers of trees, trees of vast depth, and many threads.

use std::thread;

use spinney::forest::Count;
use spinney::tree::Visit;
use spinney::{Engine, Forest, Grammar, ParseError, Parser, Tree};

use crate::{cfg, each_engine, forest, lark, linear_engines};

/// 400! / (200! 201!)
const CATALAN_200: &str = "512201493211017079467541693136328292324432464582475861864920\
                           694407578768023144072628540276213813397768975366156750120";

#[test]
fn two_hundred_operators_have_the_200th_catalan_number_of_trees() {
    let text = format!("a{}", "+a".repeat(200));
    for parser in each_engine(&cfg("E -> E + E | a")) {
        assert_eq!(
            parser.parse(&text).unwrap().count().to_string(),
            CATALAN_200,
            "{}",
            parser.engine()
        );
    }
}

#[test]
fn a_dense_node_keeps_its_trees_though_its_first_derivations_go_round_a_cycle() {
    let (text, start) = ("a ".repeat(100), "S -> X | Y\nY -> S S\n");
    let cycles = String::from_iter((0..6).map(|it| format!("X -> C{it}\nC{it} -> S\n")));
    let acyclic = cfg(&format!("{start}X -> S S | 'a'")).parse(&text).unwrap();
    for parser in each_engine(&cfg(&format!("{start}{cycles}X -> S S | 'a'"))) {
        let first = parser.parse(&text).unwrap().trees().next().unwrap();
        assert_eq!(
            first.to_string(),
            acyclic.first_tree().unwrap().to_string(),
            "{}",
            parser.engine()
        );
    }
}

#[test]
fn a_warm_earley_parser_reads_a_short_text_from_its_first_token_by_known_steps() {
    let grammar = "S -> '(' S ')' | '[' S ']' | 'a'";
    let (warm, texts) = (cfg(grammar), ["((((a))))", "[(([a]))]"]);
    // Near the end of a text, a parse learns the steps of only one more token.
    for text in texts.repeat(10) {
        warm.parse(text).unwrap();
    }
    for text in texts {
        let (forest, work) = warm.parse_counting(text);
        assert_eq!(forest.unwrap(), cfg(grammar).parse(text).unwrap());
        assert!(work.counts().contains(&("tokens memoised", text.len())), "{work:?}");
    }
    for text in ["()((a))))", "[(([a]))", "((((a)))]"] {
        assert_eq!(warm.parse(text).unwrap_err(), cfg(grammar).parse(text).unwrap_err());
    }
}

#[test]
fn a_letter_may_be_part_of_more_words_than_a_lookahead_set_has_bits() {
    let words = Vec::from_iter((0..1500).map(|it| format!("\"a{it}z\"")));
    let rules = format!("start: (word empty)+\nempty:\nword: {}", words.join(" | "));
    for parser in each_engine(&lark(&format!("{rules}\n%ignore \" \"\n%lexer scannerless"))) {
        assert_eq!(parser.parse("a7z a1499za0z").unwrap().count(), 1);
        for (text, at) in [("a7z a1500z", 8), ("aa7z", 1), ("a7zz", 3)] {
            let Err(ParseError::Syntax(error)) = parser.recognize(text) else { panic!("{text}") };
            assert_eq!(error.span().start, at, "{}", parser.engine());
        }
    }
}

#[test]
fn trees_come_lazily_and_by_number_out_of_a_vast_forest() {
    let text = format!("a{}", "+a".repeat(40));
    let forest = forest(&lark(r#"e: e "+" e | "a""#), &text);
    let leaning_left = format!("{}(e){}", "(e ".repeat(40), " (e))".repeat(40));
    assert_eq!(forest.trees().next().unwrap().to_string(), leaning_left);
    assert_eq!(forest.nth_tree(500).unwrap(), forest.trees().nth(500));

    // The 40th Catalan number, and one less.
    let [count, last] =
        ["2622127042276492108820", "2622127042276492108819"].map(|it| it.parse::<Count>().unwrap());
    assert!(forest.nth_tree(last).unwrap().is_some());
    assert!(forest.nth_tree(count).unwrap().is_none());
}

fn on_a_small_stack(work: impl FnOnce() + Send) {
    thread::scope(|scope| {
        thread::Builder::new().stack_size(128 << 10).spawn_scoped(scope, work).unwrap();
    });
}

#[test]
fn a_million_nested_brackets_parse_print_compare_and_drop() {
    const DEPTH: usize = 1_000_000;
    let parser = lark(r#"s: "(" s ")" | "x""#);
    let text = format!("{}x{}", "(".repeat(DEPTH), ")".repeat(DEPTH));
    on_a_small_stack(|| {
        let forests: Vec<_> = linear_engines(&parser).map(|it| it.parse(&text).unwrap()).collect();
        assert!(forests[0] == forests[1]);
        assert_eq!(forests[0].count(), 1);
        let tree = forests[0].first_tree().unwrap();
        assert!(tree == forests[1].first_tree().unwrap());
        assert!(tree.to_string() == format!("{}(s){}", "(s ".repeat(DEPTH), ")".repeat(DEPTH)));
    });
}

/// One frame for each level would take several times the stack.
#[test]
fn no_query_recurses_on_a_deep_forest() {
    const DEPTH: usize = 20_000;
    let nest = format!("{}x{}", "(".repeat(DEPTH), ")".repeat(DEPTH));
    let (left, right) = (format!("x{}", ")".repeat(DEPTH)), format!("{}x", "(".repeat(DEPTH)));
    for (grammar, text) in [
        (r#"s: "(" s ")" | "x" | "x" -> other"#, &nest),
        (r#"s.1: s ")" | "x" | "x" -> other"#, &left),
        (r#"s: "(" s | "x" | "x" -> other"#, &right),
        ("s: \"(\" s | t | \"x\"\nt: t | \"x\"", &right),
    ] {
        let parser = lark(grammar);
        on_a_small_stack(|| {
            let forests: Vec<_> =
                linear_engines(&parser).map(|it| it.parse(text).unwrap()).collect();
            let forest = &forests[0];
            assert!(*forest == forests[1]);
            assert!(forest.to_string().lines().count() > DEPTH);
            let trees: Vec<_> = forest.trees().collect();
            assert_eq!(trees.len(), 2);
            assert!(forest.nth_tree(1).unwrap().as_ref() == Some(&trees[1]));
            assert!(trees.contains(&forest.random_trees(1).unwrap().next().unwrap().unwrap()));
            assert_eq!(forest.best_trees().unwrap().flatten().count(), 2);
            assert!((forest.total_weight().unwrap().to_f64() - 2.0).abs() < 1e-9);
            assert!(forest.filter(|_| true).unwrap().count() == forest.count());

            let exits = trees[0].root().walk().filter(|visit| matches!(visit, Visit::Exit(_)));
            assert!(exits.count() > DEPTH);
            let mut cursor = trees[0].root().cursor();
            while cursor.goto_first_child() {}
            assert!(cursor.depth() >= DEPTH);
        });
    }
}

#[test]
fn no_engine_recurses_on_a_long_chain_of_rules() {
    const RULES: usize = 5_000;
    let chain: String = (0..RULES).map(|it| format!("r{it} -> r{}\n", it + 1)).collect();
    on_a_small_stack(|| {
        let parser = cfg(&format!("{chain}r{RULES} -> 'a' | ε"));
        for text in ["a", ""] {
            let tree = forest(&parser, text).first_tree().unwrap();
            assert_eq!(tree.to_string().matches('(').count(), RULES + 1);
        }
    });
}

#[test]
fn threads_share_one_parser_and_its_results() {
    fn assert_shareable<T: Send + Sync>() {}
    assert_shareable::<(Parser, Grammar, Engine, Forest<'_>, Tree<'_>, ParseError)>();

    for parser in each_engine(&cfg("E -> E + E | a")) {
        thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| {
                    for (operators, catalan) in
                        [1, 1, 2, 5, 14, 42, 132, 429].into_iter().enumerate()
                    {
                        let text = format!("a{}", "+a".repeat(operators));
                        assert_eq!(parser.parse(&text).unwrap().count(), catalan);
                    }
                });
            }
        });
    }
}

#[test]
fn a_long_right_recursion_is_not_mistaken_for_an_earlier_one() {
    let parser = cfg("S -> S P | P\nP -> x A a b\nA -> a A | ( A a ) | ε");
    // Both long lists fill the same places of the chart, but only the second is in brackets.
    let (long, short) = ("a".repeat(33), "a".repeat(9));
    let text = format!("x{long}(a)abx{short}({long}(aaaa)a)ab");
    assert_eq!(parser.recognize(&text), Ok(()));
    assert_eq!(forest(&parser, &text).count(), 1);
}

#[test]
fn cyk_takes_a_second_thread_only_for_much_work_on_a_dense_table() {
    let cyk = lark(r#"s: s s | "(" s ")" | "(" ")""#).with_engine(Engine::Cyk);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let is_tiled = |text: String| {
        // One bracket too many spares the forest.
        let text = text + ")";
        let (result, work) = pool.install(|| cyk.parse_counting(&text));
        assert!(matches!(result, Err(ParseError::Syntax(it)) if it.span().end == text.len()));
        work.counts().iter().any(|&(name, count)| name == "tiles" && count > 0)
    };
    assert!(is_tiled("()".repeat(2000)));
    assert!(!is_tiled("()".repeat(1000)));
    assert!(!is_tiled("(".repeat(6000) + &")".repeat(6000)));
}

/// The lexer first offers `))` as one token, in the middle of a batch that is filled in parallel.
#[test]
fn cyk_goes_on_after_a_token_that_its_threads_have_already_taken() {
    let parser = lark("start: s | \"x\" \"))\"\ns: s s | \"(\" s \")\" | \"(\" \")\"");
    let (cyk, pairs) = (parser.with_engine(Engine::Cyk), "()".repeat(1800));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    assert_eq!(pool.install(|| cyk.recognize(&format!("{pairs}(()){pairs}"))), Ok(()));
}
