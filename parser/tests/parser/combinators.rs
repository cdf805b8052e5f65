//! Grammars written with combinators, against the same in Lark's notation.

use std::sync::Arc;

use proptest::prelude::*;
use spinney::actions::ValueError;
use spinney::combinator::{Combinator, Rule, Rules, Syntax, TypedParser, choice, pattern};
use spinney::grammar::Associativity;
use spinney::{Engine, Lexer, LimitError, Limits, Parser};

use crate::{DEEP, cases, lark};

/// A body that can be written both ways.
#[derive(Clone, Debug)]
enum Body {
    Literal(&'static str),
    Word,
    Rule(usize),
    Empty,
    Pair(Box<Body>, Box<Body>),
    Either(Box<Body>, Box<Body>),
    Optional(Box<Body>),
    Repeat(Box<Body>, u32, Option<u32>),
    List(Box<Body>),
}

impl Body {
    fn any() -> impl Strategy<Value = Self> {
        let leaf = prop_oneof![
            4 => prop::sample::select(&["a", "b"][..]).prop_map(Self::Literal),
            1 => Just(Self::Word),
            3 => (0..2usize).prop_map(Self::Rule),
            1 => Just(Self::Empty),
        ];
        leaf.prop_recursive(3, 8, 2, |inner| {
            let inner = inner.prop_map(Box::new);
            let bounds =
                prop::sample::select(&[(0, None), (1, None), (1, Some(3)), (2, Some(2))][..]);
            prop_oneof![
                3 => (inner.clone(), inner.clone()).prop_map(|(a, b)| Self::Pair(a, b)),
                2 => (inner.clone(), inner.clone()).prop_map(|(a, b)| Self::Either(a, b)),
                1 => inner.clone().prop_map(Self::Optional),
                2 => (inner.clone(), bounds).prop_map(|(a, (min, max))| Self::Repeat(a, min, max)),
                1 => inner.prop_map(Self::List),
            ]
        })
    }

    /// Choices that nothing encloses are alternatives, in both spellings.
    fn alternatives(&self) -> Vec<String> {
        match self {
            Self::Either(a, b) => [a.alternatives(), b.alternatives()].concat(),
            _ => vec![self.lark()],
        }
    }

    /// Each alternative has a `map` of its own, which keeps it apart as an alias does. The aliases
    /// are the rule's name with underscores.
    fn definition(&self, name: &str) -> String {
        let aliased = |(body, count)| format!("{body} -> {name}{}", "_".repeat(count));
        let alternatives = self.alternatives().into_iter().zip(1..).map(aliased);
        format!("{name}: {}", Vec::from_iter(alternatives).join(" | "))
    }

    fn lark(&self) -> String {
        match self {
            Self::Literal(text) => format!("{text:?}"),
            Self::Word => "W".to_owned(),
            Self::Rule(index) => format!("r{index}"),
            Self::Empty => "()".to_owned(),
            Self::Pair(a, b) => format!("({} {})", a.lark(), b.lark()),
            Self::Either(a, b) => format!("({} | {})", a.lark(), b.lark()),
            Self::Optional(a) => format!("({}?)", a.lark()),
            Self::Repeat(a, min, Some(max)) => format!("({}~{min}..{max})", a.lark()),
            Self::Repeat(a, min, None) => format!("({}{})", a.lark(), ["*", "+"][*min as usize]),
            Self::List(a) => format!("({0} (\"b\" {0})*)", a.lark()),
        }
    }

    /// Its value is its children as a concrete tree prints them, each after a space.
    fn syntax(&self, rules: &[Rule<String>]) -> Syntax<String> {
        match self {
            &Self::Literal(text) => text.map(move |()| format!(" {text:?}")),
            Self::Word => pattern("W", "[bc]+").map(|text| format!(" {text:?}")),
            &Self::Rule(index) => {
                rules[index].map(move |children| format!(" (r{index}{children})"))
            }
            Self::Empty => ().map(|()| String::new()),
            Self::Pair(a, b) => (a.syntax(rules), b.syntax(rules)).map(|(a, b)| a + &b),
            Self::Either(a, b) => a.syntax(rules).or(b.syntax(rules)),
            Self::Optional(a) => a.syntax(rules).optional().map(Option::unwrap_or_default),
            Self::Repeat(a, min, Some(max)) => {
                a.syntax(rules).repeated(*min..=*max).map(|it| it.concat())
            }
            Self::Repeat(a, min, None) => a.syntax(rules).repeated(*min..).map(|it| it.concat()),
            Self::List(a) => a.syntax(rules).separated_by("b").map(|it| it.join(" \"b\"")),
        }
    }
}

/// The first trees of a text with the number of all, or the place of the error.
fn outcome(parser: &Parser, text: &str) -> Result<(String, Vec<String>), String> {
    let place =
        |error: spinney::ParseError| error.to_string().split(' ').next().unwrap().to_owned();
    let forest = parser.parse(text).map_err(place)?;
    let mut trees =
        Vec::from_iter(forest.trees().take(MOST_TREES).map(|it| it.to_string().replace('_', "")));
    // After the first, the order of trees follows the order in which terminals were met.
    trees.truncate(if trees.len() == MOST_TREES { 1 } else { MOST_TREES });
    trees[1..].sort();
    Ok((format!("{} in {}", forest.count(), forest.size()), trees))
}

const MOST_TREES: usize = 20;

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn random_rules_have_the_forests_of_lark_text_and_values_that_spell_their_trees(
        bodies in [Body::any(), Body::any()],
        engine in prop::sample::select(Engine::ALL),
        lexer in prop::sample::select(Lexer::ALL),
    ) {
        let [first, second] = [bodies[0].definition("r0"), bodies[1].definition("r1")];
        let text = format!("{first}\n{second}\nW: /[bc]+/\n%ignore / +/\n%lexer {lexer}");
        let mut rules = Rules::new();
        let names = [rules.rule("r0"), rules.rule("r1")];
        for (body, rule) in bodies.iter().zip(names) {
            rules.add(rule, body.syntax(&names));
        }
        rules.ignore(" +").lexer(lexer);
        let (typed, written) = (rules.build(names[0]).unwrap().with_engine(engine), lark(&text));

        for input in ["", "a", "b", "a a", "a b", "b a", "b b", "bc", "a b a", "b b b", "a a b"] {
            prop_assert_eq!(outcome(typed.parser(), input), outcome(&written, input), "{}", text);
            let Ok(forest) = typed.parser().parse(input) else { continue };
            for (value, tree) in typed.values(&forest).zip(forest.trees()).take(5) {
                prop_assert_eq!(format!("(r0{})", value.unwrap()), tree.concrete().to_string());
            }
        }
    }
}

fn arithmetic(with_levels: bool) -> TypedParser<i64> {
    let mut rules = Rules::new();
    let e = rules.rule::<i64>("e");
    let mut negative = ("-", e).map(|((), a)| -a).alias("neg");
    if with_levels {
        rules.precedence(Associativity::Left, &["-"]);
        rules.precedence(Associativity::Left, &["/"]);
        negative = negative.prec(rules.precedence(Associativity::Right, &[]));
    }
    let options = [
        (e, "-", e).map(|(a, (), b)| a - b).alias("sub"),
        (e, "/", e).try_map(|(a, (), b)| a.checked_div(b).ok_or("no quotient")).alias("div"),
        negative,
        pattern("N", "[0-9]+").try_map(|digits| digits.parse::<i64>()),
    ];
    rules.add(e, choice(options)).ignore(" +");
    rules.build(e).unwrap()
}

#[test]
fn precedence_and_aliases_give_the_forest_of_the_same_declarations() {
    let written = lark(
        r#"e: e "-" e -> sub | e "/" e -> div | "-" e %prec NEG -> neg | N
           N: /[0-9]+/
           %left "-"
           %left "/"
           %right NEG
           %ignore / +/"#,
    );
    let text = "20 - 12 / -3 / 2 - 1";
    for &engine in Engine::ALL {
        let typed = arithmetic(true).with_engine(engine);
        let forest = typed.parser().parse(text).unwrap();
        assert_eq!(forest.to_string(), written.parse(text).unwrap().to_string());
        assert_eq!(forest.count(), 1);
        assert_eq!(typed.parse(text).unwrap(), 20 - 12 / -3 / 2 - 1);
    }
}

#[test]
fn values_are_lazy_and_a_failure_spoils_only_its_own_tree() {
    let typed = arithmetic(false);
    let forest = typed.parser().parse("8 / 2 - 2").unwrap();
    let values = Vec::from_iter(typed.values(&forest).map(|it| it.map_err(|it| it.to_string())));
    assert_eq!(values, [Ok(2), Err("1:1: no quotient".to_owned())]);

    let text = ["1"; 60].join("-");
    let forest = typed.parser().parse(&text).unwrap();
    assert!(forest.count().to_u64().is_none());
    assert_eq!(typed.values(&forest).next().unwrap().unwrap(), 1 - 59);
}

#[test]
fn a_limit_is_the_last_of_the_values() {
    let cancel = spinney::Cancel::new();
    let typed = arithmetic(false).with_limits(Limits::new().with_cancel(cancel.clone()));
    let forest = typed.parser().parse("1-1-1-1").unwrap();
    cancel.cancel();
    let values = Vec::from_iter(typed.values(&forest));
    assert!(matches!(values[..], [Err(ValueError::Limit(LimitError::Cancelled))]));
    assert!(matches!(typed.parse("1"), Err(ValueError::Limit(LimitError::Cancelled))));
}

#[test]
fn weights_and_priorities_choose_among_values() {
    let mut rules = Rules::new();
    let [word, noun, verb] = ["word", "noun", "verb"].map(|name| rules.rule::<&str>(name));
    rules.add(word, "saw".map(|()| "other").or(noun.weight(2.0)).or(verb));
    rules.add(noun, "saw".map(|()| "noun")).add(verb, "saw".map(|()| "verb")).priority(verb, 1);
    let typed = rules.build(word).unwrap();
    assert_eq!(typed.parse("saw").unwrap(), "verb");
    let forest = typed.parser().parse("saw").unwrap();
    let (_, heaviest) = forest.best_trees().unwrap().next().unwrap().unwrap();
    assert_eq!(typed.value(heaviest).unwrap(), "noun");
}

#[test]
fn a_part_of_an_alternative_has_its_own_span_and_fails_with_it() {
    let mut rules = Rules::new();
    let start = rules.rule("start");
    let byte = pattern("N", "[0-9]+").try_map(|digits| digits.parse::<u8>());
    rules.add(start, ("[", byte.repeated(0..).spanned(), "]").map(|((), inner, ())| inner));
    rules.ignore(" ");
    let typed = rules.build(start).unwrap();
    assert_eq!(typed.parse("[ 1 22 ]").unwrap(), (vec![1, 22], 2..6));
    assert_eq!(typed.parse("[  ]").unwrap(), (vec![], 1..1));
    assert!(matches!(typed.parse("[1 256 2]"), Err(ValueError::Action(it)) if it.span() == (3..6)));
}

#[test]
fn an_earlier_repetition_takes_the_most_and_no_map_runs_on_a_dead_end() {
    let mut rules = Rules::new();
    let start = rules.rule("start");
    let dead_end = ("a".map(|()| panic!("this option does not fit")), "b").map(|((), ())| ());
    let counts = ("a".repeated(..3), "a".repeated(0..), dead_end.or("a"));
    rules.add(start, counts.map(|(some, more, ())| (some.len(), more.len())));
    let typed = rules.build(start).unwrap();
    assert_eq!(
        ["a", "aa", "aaaaa"].map(|text| typed.parse(text).unwrap()),
        [(0, 0), (1, 0), (2, 2)]
    );
}

#[test]
fn a_span_starts_with_the_choice_that_opens_its_sequence() {
    let mut rules = Rules::new();
    let start = rules.rule("start");
    let item = (choice(["a", "b", "c"]), "!").spanned().map(|(_, span)| span);
    rules.add(start, ("x".repeated(0..), item.repeated(1..)).map(|(_, spans)| spans));
    assert_eq!(rules.build(start).unwrap().parse("xxc!a!b!").unwrap(), [2..4, 4..6, 6..8]);
}

#[test]
fn a_repetition_of_what_can_be_empty_has_only_the_rounds_that_it_needs() {
    let rounds = |min: u32, text| {
        let mut rules = Rules::new();
        let start = rules.rule("start");
        rules.add(start, "a".optional().repeated(min..).map(|rounds| rounds.len()));
        rules.build(start).unwrap().parse(text).unwrap()
    };
    assert_eq!([rounds(0, ""), rounds(1, ""), rounds(0, "aa"), rounds(3, "aa")], [0, 1, 2, 3]);
}

#[test]
fn deep_and_long_inputs_take_no_stack() {
    let mut rules = Rules::new();
    let size = rules.rule::<usize>("size");
    rules.add(
        size,
        ("(", size.repeated(0..), ")").map(|((), all, ())| 1 + all.iter().sum::<usize>()),
    );
    let typed = rules.build(size).unwrap();
    assert_eq!(typed.parse(&("(".repeat(DEEP) + &")".repeat(DEEP))).unwrap(), DEEP);
    assert_eq!(typed.parse(&format!("({})", "()".repeat(DEEP))).unwrap(), DEEP + 1);
}

#[test]
fn a_recursive_parser_crosses_threads_and_frees_what_it_captured() {
    let (captured, mut rules) = (Arc::new(1), Rules::new());
    let (count, step) = (rules.rule::<u32>("count"), Arc::clone(&captured));
    rules.add(count, (count.optional(), "a").map(move |(before, ())| before.unwrap_or(0) + *step));
    let typed = rules.build(count).unwrap();
    assert_eq!(std::thread::spawn(move || typed.parse("aaa").unwrap()).join().unwrap(), 3);
    assert_eq!(Arc::strong_count(&captured), 1);
}
