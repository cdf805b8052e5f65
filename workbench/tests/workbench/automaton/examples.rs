//! Automata whose size or shape is known, spelling, pictures and limits.

use spinney::automaton::{Automaton, Regex};
use spinney::{LimitError, Limits};

use super::{accepts, regex};

fn labels(automaton: &Automaton) -> Vec<Vec<(&str, usize)>> {
    let states = automaton.states();
    states.map(|state| state.transitions().map(|it| (it.label(), it.target())).collect()).collect()
}

#[test]
fn the_dragon_book_example_has_its_four_states() {
    let dfa = regex("(a|b)*abb").minimal_dfa().unwrap();
    let on_b = [0, 2, 3, 0];
    assert_eq!(labels(&dfa), on_b.map(|to| vec![("a", 1), ("b", to)]));
    assert_eq!(
        Vec::from_iter(dfa.states().map(|it| it.is_accepting())),
        [false, false, false, true]
    );
}

#[test]
fn remembering_the_last_letters_takes_exponentially_many_states() {
    for n in [0, 3, 12] {
        let regex = regex(&format!("(a|b)*a(a|b){{{n}}}"));
        assert_eq!(regex.nfa().unwrap().states().len(), n + 2);
        assert_eq!(regex.minimal_dfa().unwrap().states().len(), 2 << n);
    }
}

#[test]
fn equal_languages_have_one_minimal_dfa() {
    let pairs = [
        ("(a*b*)*", "(a|b)*"),
        ("(ab)*a", "a(ba)*"),
        (r"[\x00-\uD7FF]|[\uE000-\U0010FFFF]", "(?s)."),
    ];
    for (left, right) in pairs {
        let [left, right] = [left, right].map(|it| regex(it).minimal_dfa().unwrap());
        assert_eq!(labels(&left), labels(&right));
    }
}

#[test]
fn a_long_chain_is_minimised_and_printed_in_linear_space() {
    let dfa = regex(&"ab".repeat(10_000)).minimal_dfa().unwrap();
    assert_eq!(dfa.states().len(), 20_001);
    let start = dfa.states().next().unwrap().expression();
    assert!(start.len() < 1100 && start.ends_with('…'));
}

#[test]
fn classes_print_as_people_write_them() {
    let classes = [
        r"\w",
        r"\S",
        r"\d",
        r#"[^"\\]"#,
        r"[^\W\d]",
        r"[\w\-]",
        ".",
        r"[\s\S]",
        "[0-9A-Fa-f]",
        r"\p{Greek}",
        r"[^\p{L},]",
        r"\(",
        "[ ]",
        "[ε]",
        r"\x1b",
        r"\u202e",
        r"[\t\n\r ]",
    ];
    for class in classes {
        assert_eq!(labels(&regex(class).nfa().unwrap())[0], [(class, 1)]);
    }
    let keyword_or_name = regex(r"if!|\w").dfa().unwrap();
    assert_eq!(labels(&keyword_or_name)[0], [(r"[^\Wi]", 1), ("i", 2)]);
}

#[test]
fn a_dfa_beyond_the_limit_is_refused_while_the_nfa_and_the_matcher_work() {
    let regex = regex("(a|b)*a(a|b){40}");
    assert_eq!(regex.minimal_dfa().unwrap_err(), LimitError::Automaton(100_000));
    let nfa = regex.nfa().unwrap();
    for (tail, expected) in [(40, true), (41, false)] {
        let text = format!("{}a{}", "ab".repeat(50), "b".repeat(tail));
        assert_eq!((regex.is_match(&text), accepts(&nfa, 0, &text)), (Ok(expected), expected));
    }
}

#[test]
fn each_kind_of_work_has_its_limit() {
    let within = |limits| Regex::within("a{1000000}", limits).unwrap();
    assert_eq!(
        within(Limits::new().with_automaton(9)).nfa().unwrap_err(),
        LimitError::Automaton(9)
    );
    let text = "a".repeat(100_000);
    let hurried = within(Limits::new().with_steps(50));
    assert_eq!(hurried.is_match(&text), Err(LimitError::Steps(50)));
    assert_eq!(hurried.derivatives(&text).last(), Some(Err(LimitError::Steps(50))));
    assert_eq!(
        within(Limits::new().with_memory(9999)).is_match(&text),
        Err(LimitError::Memory(9999))
    );
    let deep = Regex::new(&"(".repeat(100_000)).unwrap_err();
    assert_eq!(deep.limit(), Some(LimitError::Nesting(200)));
}

#[test]
fn what_is_no_regular_expression_is_refused_with_its_cause() {
    for (pattern, words) in [("^a$", "anchor"), (r"(a)\1", "back-reference"), ("a(b", "1:2: ")] {
        let error = Regex::new(pattern).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn labels_stay_text_in_pictures_and_a_large_one_is_cut() {
    let nfa = regex(r#"[<&]["\\]"#).nfa().unwrap();
    assert!(nfa.to_svg().contains("[&amp;&lt;]"));
    assert!(nfa.to_dot().contains(r#"n1 -> n2 [label="[\"\\\\]"]"#));
    let large = regex("a{99}").dfa().unwrap();
    assert!(large.to_svg().contains("60 of 100"));
    assert!(large.to_dot().contains("n98 -> n99"));
}
