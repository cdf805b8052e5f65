"""The most probable tree, as an `nltk.Tree`: run_viterbi.py nltk|spinney GRAMMAR SENTENCES"""

import sys
from pathlib import Path

import nltk

import probe
import spinney

who, grammar_path, sentences_path = sys.argv[1:4]
grammar = nltk.PCFG.fromstring(Path(grammar_path).read_text(encoding="utf-8"))


def load():
    return nltk.ViterbiParser(grammar, max_time=None) if who == "nltk" else spinney.Parser(grammar)


def parse(parser, words):
    if who == "nltk":
        tree = next(parser.parse(words))
        return probability(tree.prob()), tree
    best = parser.parse_tokens(words).best()
    return probability(best.weight), best.to_nltk()


def probability(value: float) -> str:
    """As the other contestants write it, with no zero to pad the exponent."""
    digits, exponent = f"{value:.5e}".split("e")
    return f"{digits}e{int(exponent)}"


sentences = Path(sentences_path).read_text(encoding="utf-8").splitlines()
probe.run(load, [line.split() for line in sentences], parse)
