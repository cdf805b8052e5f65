"""NLTK's grammars and trees, against NLTK's own parsers."""

import nltk
import pytest

import spinney

GRAMMAR = """
S -> NP VP [1.0]
VP -> V NP [0.7] | VP PP [0.3]
NP -> 'she' [0.3] | 'owls' [0.3] | 'New York' [0.2] | NP PP [0.2]
PP -> 'in' NP [1.0]
V -> 'saw' [1.0]
"""
WORDS = ["she", "saw", "owls", "in", "New York", "in", "owls"]


def test_the_trees_are_those_of_nltks_chart_parser():
    grammar = nltk.PCFG.fromstring(GRAMMAR)
    ours = [it.to_nltk() for it in spinney.Parser(grammar).parse_tokens(WORDS)]
    assert sorted(ours, key=str) == sorted(nltk.ChartParser(grammar).parse(WORDS), key=str)
    assert len(ours) == 5


def test_the_best_tree_is_that_of_nltks_viterbi_parser():
    grammar = nltk.PCFG.fromstring(GRAMMAR)
    (theirs,) = nltk.ViterbiParser(grammar).parse(WORDS[:5])
    best = spinney.Parser(grammar).parse_tokens(WORDS[:5]).best()
    assert best.to_nltk() == nltk.Tree.convert(theirs)
    assert best.weight == pytest.approx(theirs.prob())


def test_a_grammar_may_have_empty_and_undefined_rules_and_another_start():
    grammar = nltk.CFG.fromstring("S -> A 'go' | Missing\nA -> 'to' |")
    assert spinney.Parser(grammar).parse_tree("go").to_nltk() == nltk.Tree.fromstring("(S (A) go)")
    assert spinney.Parser(grammar, start="A").recognize("to")


def test_an_explanation_spells_out_the_productions():
    grammar = nltk.CFG.fromstring("S -> A | B 'go'\nA -> 'go'\nB ->")
    (ambiguity,) = spinney.Parser(grammar).parse("go").explain()
    assert "S: A\n" in ambiguity.report and 'S: B "go"' in ambiguity.report


def test_words_in_place_of_a_text_are_sent_to_parse_tokens():
    parser = spinney.Parser(nltk.PCFG.fromstring(GRAMMAR))
    for method in (parser.parse, parser.recognize, lambda it: parser.parse_batch([it])):
        with pytest.raises(TypeError, match="not list; `parse_tokens` takes"):
            method(WORDS)


def test_what_is_no_plain_grammar_is_refused():
    with pytest.raises(TypeError, match="FeatureGrammar"):
        spinney.Parser(nltk.grammar.FeatureGrammar.fromstring("S[N=1] -> 'a'"))
    with pytest.raises(TypeError, match="not int"):
        spinney.Parser(3)
    with pytest.raises(ValueError, match="do not go with NLTK's grammar"):
        spinney.Parser(nltk.CFG.fromstring("S -> 'a'"), like="lark")


def test_a_repeated_production_has_its_greater_weight():
    grammar = nltk.PCFG.fromstring("S -> 'a' [0.3] | 'a' [0.7]")
    best = spinney.Parser(grammar, start=grammar.start()).parse("a").best()
    assert best.weight == pytest.approx(0.7)
