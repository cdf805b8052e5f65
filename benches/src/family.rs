//! Small grammars, each with a sentence of any size.

use crate::random::Random;

/// A grammar, and a way to write its sentences.
#[derive(Clone, Copy, Debug)]
pub struct Family {
    /// What tables call it.
    pub name: &'static str,
    /// In Lark's notation.
    pub grammar: &'static str,
    /// Writes a sentence of a size, which is about its number of tokens unless said otherwise.
    pub sentence: fn(usize) -> String,
}

/// `E -> E + E | a`. The size is the number of operators, and the count is its Catalan number.
pub const SUM: Family = Family {
    name: "sum",
    grammar: r#"e: e "+" e | "a""#,
    sentence: |operators| "a+".repeat(operators) + "a",
};

/// `S -> S S S | S S | b`, which is quartic for a parser that does not binarise.
pub const TRIPLES: Family =
    Family { name: "triples", grammar: r#"s: s s s | s s | "b""#, sentence: |n| "b".repeat(n) };

/// `()()()…` under `S -> S S | ( S ) | ( )`: every run of whole pairs is an `S`.
pub const DENSE_BRACKETS: Family = Family {
    name: "dense",
    grammar: r#"s: s s | "(" s ")" | "(" ")""#,
    sentence: |n| "()".repeat(n / 2),
};

/// Balanced brackets drawn uniformly, under the same grammar. Few spans are an `S`.
pub const RANDOM_BRACKETS: Family =
    Family { name: "random", sentence: random_brackets, ..DENSE_BRACKETS };

/// Deterministic shapes on which a general parser can be quadratic, or run out of stack.
pub const LINEAR: [Family; 4] = [
    Family { name: "left recursion", grammar: r#"l: l "a" | "a""#, sentence: |n| "a".repeat(n) },
    Family { name: "right recursion", grammar: r#"r: "a" r | "a""#, sentence: |n| "a".repeat(n) },
    Family {
        name: "right recursion, LR(2)",
        grammar: "s: r \"a\" \"b\"\nr: \"a\" r |",
        sentence: |n| "a".repeat(n - 1) + "b",
    },
    Family {
        name: "nesting",
        grammar: r#"n: "(" n ")" | "a""#,
        sentence: |n| "(".repeat(n / 2) + "a" + &")".repeat(n / 2),
    },
];

/// Terminals that, from every token, could match up to the end of the input.
pub const FAR_AHEAD: [Family; 2] = [
    Family {
        name: "/a+b/ that never ends",
        grammar: "%lexer longest\nstart: (\"a\" | FAR)*\nFAR: /a+b/",
        sentence: |n| "a".repeat(n),
    },
    Family {
        name: "/.+/s that is not yet expected",
        grammar: "start: \"a\"* \";\" REST\nREST: /.+/s",
        sentence: |n| "a".repeat(n) + ";rest",
    },
];

/// An ambiguous grammar of arithmetic with declarations that leave one tree. The size is the number
/// of operators.
pub const PRECEDENCE: Family = Family {
    name: "precedence",
    grammar: r#"
%left "+" "-"
%left "*" "/"
%right NEG
%right "^"
e: e "+" e | e "-" e | e "*" e | e "/" e | e "^" e | "-" e %prec NEG | "a"
"#,
    sentence: |operators| {
        let mut random = Random::default();
        let pieces = (0..operators).map(|_| random.pick(&["a+", "a-", "a*", "a/", "a^", "-"]));
        pieces.chain(["a"]).collect()
    },
};

/// The words whose 31st letter from the end is `a`. A parser must remember the last 31 letters, so
/// on random letters nearly every token leads to a state that it has never seen.
pub const ENDLESS_STATES: Family = Family {
    name: "endless states",
    grammar: r#"
start: any "a" x x x x x x x x x x x x x x x x x x x x x x x x x x x x x x
any: any x |
x: "a" | "b"
"#,
    sentence: |n| {
        let mut random = Random::default();
        (0..n).map(|at| if at + 31 == n { 'a' } else { random.pick(&['a', 'b']) }).collect()
    },
};

fn random_brackets(length: usize) -> String {
    let (mut random, mut depth) = (Random::default(), 0);
    let brackets = (1..=length / 2 * 2).rev().map(|left| {
        // The share of the balanced endings that begin by closing (Arnold and Sleep, 1980).
        let closes = random.below(2 * left * (depth + 1)) < depth * (left + depth + 2);
        depth = if closes { depth - 1 } else { depth + 1 };
        if closes { ')' } else { '(' }
    });
    brackets.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_family_writes_sentences_of_its_grammar() {
        let others = [SUM, TRIPLES, DENSE_BRACKETS, RANDOM_BRACKETS, PRECEDENCE, ENDLESS_STATES];
        for family in others.iter().chain(&LINEAR).chain(&FAR_AHEAD) {
            let parser = spinney::Parser::from_lark(family.grammar).unwrap();
            assert!(parser.recognize(&(family.sentence)(60)).is_ok(), "{}", family.name);
        }
    }
}
