//! Actions over one tree.

use std::sync::Mutex;

use spinney::Parser;
use spinney::actions::{Actions, ValueError};

use crate::{DEEP, lark};

const SUMS: &str = r#"
    ?sum: sum "+" atom -> add
        | atom
    ?atom: NUMBER | "(" sum ")" | list | alone
    list: "[" _items "]"
    _items: sum | _items "," sum
    alone: "!" sum -> bang
    !sign: "-"
    NUMBER: /[0-9]+/
    %ignore /\s+/
"#;

fn numbers(parser: &Parser) -> Actions<'static, u8> {
    Actions::new(parser.grammar()).on("NUMBER", |it, []| Ok(it.text().parse()?)).unwrap()
}

fn value<T>(parser: &Parser, actions: &Actions<'_, T>, text: &str) -> Result<T, ValueError> {
    actions.value(&parser.parse(text)?.first_tree()?)
}

#[test]
fn actions_see_shaped_children_and_run_as_their_phrases_end() {
    let (parser, seen) = (lark(SUMS), Mutex::new(Vec::new()));
    let note = |phrase: &spinney::actions::Phrase<'_>, values: Vec<u8>| {
        seen.lock().unwrap().push(format!("{} {} {values:?}", phrase.name(), phrase.text()));
        Ok(values.iter().sum())
    };
    let actions: Actions<'_, u8> = numbers(&parser);
    let actions = actions.on_list("add", note).unwrap().on_list("list", note).unwrap();
    assert_eq!(value(&parser, &actions, " [1, (2+3), 4] + 5 ").unwrap(), 15);
    let expected =
        ["add 2+3 [2, 3]", "list [1, (2+3), 4] [1, 5, 4]", "add [1, (2+3), 4] + 5 [10, 5]"];
    assert_eq!(*seen.lock().unwrap(), expected);
}

#[test]
fn one_set_of_actions_outlives_its_inputs_and_serves_many_threads() {
    let parser = lark(SUMS);
    let actions = numbers(&parser).on("add", |_, [a, b]| Ok(a + b)).unwrap();
    std::thread::scope(|scope| {
        for n in 0..3 {
            let (parser, actions) = (&parser, &actions);
            scope.spawn(move || {
                assert_eq!(value(parser, actions, &format!("{n}+{n}")).unwrap(), 2 * n)
            });
        }
    });
}

#[test]
fn values_can_borrow_the_input() {
    let (parser, text) = (lark(SUMS), String::from("1 + 333 + 22"));
    let actions = Actions::<&str>::new(parser.grammar())
        .on("NUMBER", |number, []| Ok(&text[number.span()]))
        .and_then(|it| it.on("add", |_, [a, b]| Ok(a.max(b))))
        .unwrap();
    assert!(std::ptr::eq(value(&parser, &actions, &text).unwrap(), &text[4..7]));
}

#[test]
fn a_failure_has_the_span_and_position_of_its_phrase_and_keeps_its_cause() {
    let parser = lark(SUMS);
    let Err(ValueError::Action(error)) = value(&parser, &numbers(&parser), "1 +\n 256") else {
        panic!("256 is no byte");
    };
    assert_eq!((error.span(), error.position().to_string()), (5..8, "2:2".to_owned()));
    assert_eq!(error.cause().downcast_ref(), "256".parse::<u8>().err().as_ref());
}

#[test]
fn a_failure_can_point_at_a_leaf() {
    let parser = lark(SUMS);
    let actions = Actions::<()>::new(parser.grammar())
        .on("add", |sum, []| Err(sum.leaves()[1].error("too many")))
        .unwrap();
    assert_eq!(value(&parser, &actions, "1 + 22").unwrap_err().to_string(), "1:5: too many");
}

#[test]
fn a_node_without_an_action_passes_on_an_only_child_and_is_otherwise_an_error() {
    let parser = lark(SUMS);
    let message = |actions, text| value::<u8>(&parser, actions, text).unwrap_err().to_string();
    let (some, none) = (numbers(&parser), Actions::new(parser.grammar()));
    assert_eq!(value(&parser, &some, "![7]").unwrap(), 7);
    assert_eq!(message(&some, "![7, 8]"), "1:2: there is no action for `list`");
    assert_eq!(message(&none, "![7]"), "1:3: there is no action for `NUMBER`");
}

#[test]
fn the_wrong_number_of_values_is_an_error_that_names_a_leaf_without_one() {
    let parser = lark(SUMS);
    let actions = Actions::<u8>::new(parser.grammar()).on("add", |_, [a, b]| Ok(a + b)).unwrap();
    assert_eq!(
        value(&parser, &actions, "1+2").unwrap_err().to_string(),
        "1:1: the action for `add` takes 2 values, not 0 (`NUMBER` has no action, and so no value)"
    );
}

#[test]
fn a_name_that_no_node_can_have_is_refused() {
    let parser = lark(SUMS);
    for (name, expected) in [
        ("lsit", "no rule, alias or terminal `lsit` (did you mean `list`?)"),
        ("bnag", "(did you mean `bang`?)"),
        ("-", "(did you mean `\"-\"`?)"),
        ("+", "would never run, as no shaped tree shows this terminal"),
        ("_items", "would never run, as shaping puts its children in its place"),
        ("alone", "would never run, as each of its alternatives has an alias"),
        ("NUMBER", "`NUMBER` has an action already"),
    ] {
        let error = numbers(&parser).on(name, |_, []| Ok(0)).unwrap_err().to_string();
        assert!(error.ends_with(expected), "{error}");
    }
}

#[test]
fn depth_takes_no_stack_and_no_value_is_cloned_or_hashed_without_ambiguity() {
    #[derive(Debug, PartialEq, Eq)]
    struct Unique(usize);
    impl Clone for Unique {
        fn clone(&self) -> Self {
            panic!("a value was cloned")
        }
    }
    impl std::hash::Hash for Unique {
        fn hash<H: std::hash::Hasher>(&self, _: &mut H) {
            panic!("a value was hashed")
        }
    }

    let parser = lark(SUMS);
    let actions = Actions::new(parser.grammar())
        .on("NUMBER", |_, []| Ok(Unique(0)))
        .and_then(|it| it.on_list("list", |_, all| Ok(Unique(all.iter().map(|it| it.0 + 1).sum()))))
        .unwrap();
    let nested = format!("{}1{}", "[".repeat(DEEP), "]".repeat(DEEP));
    for text in [nested, format!("[{}]", vec!["1"; DEEP].join(","))] {
        assert_eq!(value(&parser, &actions, &text).unwrap(), Unique(DEEP));
        assert_eq!(actions.all_values(&parser.parse(&text).unwrap()).unwrap(), [Unique(DEEP)]);
    }
}
