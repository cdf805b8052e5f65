use crate::automata::Body;
use crate::compiled::Draft;
use crate::grammar::{Associativity, Expr, GrammarBuilder, Symbol};
use crate::{Grammar, Limits};

/// Every path through a body without loops, with copies named `e0`, `e1` and so on.
fn paths(grammar: &Grammar, body: &Body) -> Vec<String> {
    let (mut open, mut paths) = (vec![(0, Vec::new())], Vec::new());
    while let Some((state, path)) = open.pop() {
        paths.extend(body.endings.get(state).first().map(|_| path.join(" ")));
        for &(symbol, to) in body.edges.get(state) {
            let name = match symbol {
                Symbol::Rule(copy) => format!("e{}", copy.index()),
                Symbol::Terminal(terminal) => grammar.terminal(terminal).name().to_owned(),
            };
            open.push((to as usize, [&path[..], &[name]].concat()));
        }
    }
    paths.sort();
    paths
}

#[test]
fn a_table_of_infix_operators_becomes_a_rule_for_each_level() {
    let mut builder = GrammarBuilder::default();
    let e = builder.rule("e");
    for name in ["+", "*"] {
        let (operator, level) = (builder.terminal(name, None), builder.level(Associativity::Left));
        builder.terminal_mut(operator).set_precedence(level);
        builder.alternative(e, Expr::sequence([e.into(), operator.into(), e.into()]));
    }
    let n = builder.terminal("n", None);
    builder.alternative(e, Expr::from(n));
    let grammar = builder.build().unwrap();

    let draft = Draft::new(&grammar, &Limits::default()).unwrap();
    let rules: Vec<_> = draft.bodies.iter().map(|body| paths(&grammar, body).join(" | ")).collect();
    assert_eq!(rules, ["e0 + e1 | e1 * e2 | n", "e1 * e2 | n", "n"]);
}
