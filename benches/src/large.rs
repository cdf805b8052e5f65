//! Grammars with any number of productions.

use spinney::Notation;

use crate::random::Random;

/// A sentence of every grammar made here.
pub const SENTENCE: &str = "w0";

/// A grammar of about this many `productions` over this many `words`, in Lark's notation or else
/// NLTK's. Each rule has four productions, leads to the next and calls three others at random, so
/// all are reachable, productive and recursive.
pub fn grammar(productions: usize, words: usize, notation: Notation) -> String {
    let (arrow, mut text) = match notation {
        Notation::Lark => (":", "%ignore \" \"\n".to_owned()),
        _ => (" ->", String::new()),
    };
    let (rules, mut random) = (productions / 4, Random::default());
    for rule in 0..rules {
        let [own, next] = [rule % words, (rule + 1) % rules];
        let [a, b, c] = [(); 3].map(|()| random.below(rules));
        let [x, y, z] = [(); 3].map(|()| random.below(words));
        text += &format!(
            "r{rule}{arrow} \"w{own}\" | \"w{x}\" r{next} | r{a} \"w{y}\" r{b} | \"w{z}\" r{c} \"w{x}\"\n"
        );
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_notations_give_the_productions_asked_for() {
        for notation in [Notation::Lark, Notation::Cfg] {
            let grammar = notation.read(&grammar(400, 50, notation)).unwrap();
            assert_eq!(grammar.rules().map(|(_, it)| it.alternatives().len()).sum::<usize>(), 400);
            assert!(spinney::Parser::new(&grammar).unwrap().recognize(SENTENCE).is_ok());
        }
    }
}
