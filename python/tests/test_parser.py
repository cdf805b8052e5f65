"""`spinney.Parser`, its forests and its trees."""

import gc
import json
import math
import pickle
from pathlib import Path
from xml.etree import ElementTree

import pytest

import spinney
from spinney import Parser

SUM = '?e: e "+" e -> add | /\\w/\n%ignore /\\s+/'
LIST = 'list: "[" item ("," item)* "]"\n?item: list | WORD\nWORD: /\\w+/\n%ignore /\\s+/'


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


@pytest.mark.parametrize("engine", ["earley", "cyk", "derivative"])
@pytest.mark.parametrize(
    ("notation", "grammar"),
    [
        ("lark", 's: s s | "a"'),
        ("cfg", "s -> s s | 'a'"),
        ("bnf", '<s> ::= <s> <s> | "a"'),
        ("abnf", 's = s s / "a"'),
        ("ebnf", 's = s, s | "a";'),
        ("antlr", "grammar G; s : t t | 'a' ; t : s ;"),
    ],
)
def test_every_notation_and_engine_finds_every_tree(notation, grammar, engine):
    parser = Parser(grammar, notation=notation, engine=engine)
    assert parser.parse("aaaaa").count() == catalan(4)
    assert parser.recognize("aa")
    assert not parser.recognize("ab")


def test_a_count_is_exact_however_large_and_infinite_on_a_cycle():
    assert Parser(SUM).parse("+".join("a" * 61)).count() == catalan(60)
    # Python refuses to read an int of this many digits from a string.
    assert Parser('s: t*\nt: "a" | "a" -> b').parse("a" * 20_000).count() == 2**20_000
    assert Parser('s: s | "a"').parse("a").count() == math.inf


def test_trees_come_lazily_and_start_with_the_first():
    parser, text = Parser(SUM), "+".join("a" * 40)
    trees = parser.parse(text).trees()
    assert next(trees) == parser.parse(text).first_tree() == parser.first_tree(text) != next(trees)
    assert [str(it) for it in parser.parse("a+b+c")] == [
        '(add (add "a" "b") "c")',
        '(add "a" (add "b" "c"))',
    ]


def test_the_best_trees_come_by_weight():
    forest = Parser("S -> A [0.25] | B [0.75]\nA -> 'x' [1.0]\nB -> 'x' [1.0]").parse("x")
    assert str(forest.best()) == '(S (B "x"))'
    assert [it.weight for it in forest.best_trees()] == pytest.approx([0.75, 0.25])
    assert forest.best().log_weight == pytest.approx(math.log(0.75))


def test_samples_reach_every_tree_and_a_seed_repeats_them():
    forest = Parser(SUM).parse("a+b+c+d")
    assert {str(it) for it in forest.sample(200)} == {str(it) for it in forest}
    assert forest.sample(9, seed=1) == forest.sample(9, seed=1) != forest.sample(9, seed=2)


def test_ambiguity_is_explained_in_characters():
    parser = Parser(SUM)
    (ambiguity,) = parser.parse(" é+ü+ß").explain()
    assert (ambiguity.rule, ambiguity.spans) == ("e", ((1, 6),))
    assert set(ambiguity.readings) == {"(é+ü)+ß", "é+(ü+ß)"}
    with pytest.raises(spinney.AmbiguityError, match='%left "\\+"') as caught:
        parser.parse_tree(" é+ü+ß")
    assert caught.value.ambiguities == (ambiguity,)
    assert parser.parse("a+b").explain() == ()


def test_a_snapshot_is_the_same_from_every_engine():
    engines = ["earley", "cyk", "derivative"]
    (snapshot,) = {Parser(SUM, engine=it).parse("a+b+c").snapshot() for it in engines}
    assert "forest 1" in snapshot.splitlines()[0]


def test_spans_slice_the_text_whatever_its_characters():
    text = "[" + ",\n ".join(["é", "東京", "𝒳" * 9, "[plain, ü]"] * 30) + "]"
    nodes = Parser(LIST).parse_tree(text).root.walk()
    assert len(nodes) == 1 + 6 * 30
    for node in [*nodes, *reversed(nodes)]:
        start, end = node.span
        assert text[start:end] == node.text
        assert node.line == text.count("\n", 0, start) + 1
        assert node.column == start - text.rfind("\n", 0, start)


def test_a_node_knows_its_relatives():
    tree = Parser(LIST).parse_tree("[a, [b, c]]")
    word, inner = tree.root.children
    assert (word.is_leaf, word.name, word.rule, inner.rule) == (True, "WORD", None, "list")
    assert (inner.parent, tree.root.parent) == (tree.root, None)
    assert len({inner, tree.root.children[1], word}) == 2
    assert [it.text for it in tree.root.walk("list")] == ["[a, [b, c]]", "[b, c]"]
    assert "".join(it.text for it in tree.concrete().root.leaves()) == "[a,[b,c]]"
    assert json.loads(tree.to_json())["tree"]["name"] == "list"


def test_trees_are_equal_as_parses_and_nodes_as_places():
    forest = Parser('s: s s | "a"').parse("aaaa")
    trees = set(forest.sample(200, seed=1))
    assert len(trees) == 5 and {it.concrete() for it in forest} == trees
    tree, again = forest.first_tree(), forest.first_tree()
    assert tree.root == tree.concrete().root != again.root


def test_trees_differ_by_their_leaves_and_their_names_but_not_by_their_engines():
    forest = Parser("s: (A | B)+\n%declare A B").parse_tokens([(["A", "B"], "x")] * 6)
    assert len({hash(tree) for tree in forest}) == 2**6
    tree = Parser('s: "a"').parse_tree("a")
    assert tree == Parser('s: "a"', engine="cyk").parse_tree("a")
    assert tree != Parser('t: "a"').parse_tree("a")


@pytest.mark.parametrize("count", [1023, 1024, 1025, 5000])
def test_a_long_list_of_nodes_is_whole_and_leaves_the_collector_on(count):
    root = Parser("s: /a/+").parse_tree("a" * count).root
    assert [it.span[0] for it in root.children] == list(range(count))
    assert root.leaves() == root.children == root.walk()[1:] and gc.isenabled()


def test_an_error_says_where_and_what_was_expected():
    with pytest.raises(spinney.ParseError, match=r'^2:5: unexpected WORD "ü"') as caught:
        Parser(LIST).parse("[é,\n é  ü]")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.line, error.column, error.span) == (2, 5, (8, 9))
    assert (sorted(error.expected), error.is_end_expected) == (['","', '"]"'], False)


def test_a_fault_in_a_grammar_has_its_place():
    with pytest.raises(spinney.GrammarError, match="`iten` is not defined") as caught:
        Parser('item: "x"\nlist: iten+')
    assert (caught.value.line, caught.value.column) == (2, 7)


def test_recovery_gives_a_tree_and_every_error():
    parser = Parser(LIST)
    recovery = parser.recover("[é b, [c]")
    assert [it.span for it in recovery.errors] == [(3, 4), (9, 9)]
    assert parser.recognize(recovery.repaired_text)
    assert any(it.is_missing for it in recovery.forest.first_tree().root.leaves())
    assert parser.recover("[a]").errors == ()


def test_own_tokens_are_words_pairs_or_spans():
    parser = Parser('s: NOUN VERB "!"\n%declare NOUN VERB')
    forest = parser.parse_tokens([(["NOUN", "VERB"], "time"), ("VERB", "flies"), "!"])
    assert (str(forest.first_tree()), forest.text) == ('(s "time" "flies")', "time flies !")
    text = "é" * 40 + "  ü!"
    tree = parser.parse_tokens(
        [("NOUN", 0, 40), ("VERB", 42, 43), ("!", 43, 44)], text
    ).first_tree()
    assert [it.text for it in tree.root.children] == ["é" * 40, "ü"]


@pytest.mark.parametrize(
    ("tokens", "text", "error", "message"),
    [
        (["nonsense"], None, spinney.ParseError, "nonsense"),
        ([("NOUN", "a")], None, spinney.ParseError, "end of input"),
        ([("NUON", "a")], None, ValueError, "token 0: .* no terminal"),
        ([("NOUN", 0, 1), ("NOUN", 0, 2)], "ab", ValueError, "token 1, from 0 to 2"),
        ([("NOUN", 0, 3)], "éé", ValueError, "must lie in the text"),
        ([3], None, TypeError, "token 0 must be"),
        ("a b", None, TypeError, "not one string"),
    ],
)
def test_a_bad_token_is_named(tokens, text, error, message):
    with pytest.raises(error, match=message):
        Parser("s: NOUN NOUN\n%declare NOUN").parse_tokens(tokens, text)


@pytest.mark.parametrize("threads", [None, 1, 5])
def test_a_batch_keeps_its_order_and_returns_errors(threads):
    texts = ["+".join("a" * n) for n in range(40)]
    first, *forests = Parser(SUM).parse_batch(iter(texts), threads=threads)
    assert isinstance(first, spinney.ParseError)
    assert [it.count() for it in forests] == [catalan(n) for n in range(39)]
    assert Parser(SUM).parse_batch([]) == []


def test_a_file_gives_its_notation_its_name_and_its_imports(tmp_path: Path):
    (tmp_path / "words.lark").write_text("WORD: /é+/", encoding="utf-8")
    (tmp_path / "main.lark").write_bytes(b"s: WORD\rt: WORD WORD\r\n%import .words.WORD")
    assert Parser.open(tmp_path / "main.lark").recognize("éé")
    with pytest.raises(spinney.GrammarError, match="no rule `u`"):
        Parser.open(tmp_path / "main.lark", start="u")
    with pytest.raises(spinney.GrammarError, match="no file may be read"):
        Parser("s: WORD\n%import .words.WORD")
    with pytest.raises(FileNotFoundError):
        Parser.open(tmp_path / "missing.lark")
    with pytest.raises(spinney.GrammarError, match=r"path of a file, which `Parser\.open` takes"):
        Parser(str(tmp_path / "main.lark"))


def test_the_options_for_reading_take_effect():
    lark = 's: "a" [B]\nB: "b"'
    assert str(Parser(lark, like="lark").parse_tree("a")) == "(s None)"
    assert str(Parser(lark, like="lark", placeholders=False).parse_tree("a")) == "(s)"
    abnf = Parser('s = n "+" n\nn = 1*DIGIT', notation="abnf", token_rules=["n"], ignore=" ")
    assert str(abnf.parse_tree("12 + 3")) == '(s "12" "+" "3")'
    block = 's: "a" NL IN "b" NL OUT\nNL: /\\n */\n%declare IN OUT'
    assert Parser(block, indent=["NL", "IN", "OUT"]).recognize("a\n b\n")
    keyword = 's: "if" /[a-z]/'
    assert Parser(keyword).recognize("ifx")
    assert not Parser(keyword, whole_words=True).recognize("ifx")
    assert Parser('s: /a+/ "a"', lexer="scannerless").recognize("aa")
    with pytest.raises(ValueError, match="`engine` is one of 'earley', 'cyk', 'derivative'"):
        Parser(lark, engine="lr")


def test_a_drawing_keeps_text_as_text():
    forest = Parser("s: /.+/").parse("<b>&")
    for drawn in (forest, forest.first_tree()):
        assert "<b>&" in "".join(ElementTree.fromstring(drawn._repr_svg_()).itertext())
    assert "<b>&" not in forest.to_html()
