"""`spinney.lark.Lark`. What is expected comes from Lark itself, with the same arguments."""

import io
import logging
import pickle
import re

import lark
import pytest
from lark import Token, Transformer, Tree, v_args
from lark.exceptions import ConfigurationError, GrammarError, UnexpectedCharacters
from lark.indenter import Indenter
from lark.reconstruct import Reconstructor
from lark.utils import TextSlice

from describe import describe, outcome, readings
from spinney.lark import Lark

SCRIPT = r"""
    start: _statement*
    _statement: (assign | call) ";"
    assign: ["let"] NAME [":" NAME] "=" sum
    call: NAME "(" _list{sum}? ")"
    ?sum: sum sign atom -> add | atom
    !sign: "+" | "-" | "<>"
    ?atom: NUMBER | NAME | STRING | "(" sum ")" | call | /#+/ nothing
    nothing:
    _list{item}: item ("," item)*
    NAME: /[^\W\d]\w*/
    STRING: /'[^']*'/
    COMMENT: /%.*\n/
    %import common.NUMBER
    %ignore /\s+/
    %ignore COMMENT
"""
SCRIPTS = [
    "",
    "let é: t = (1 + 東京) <> f();\n% a note\n g('two\nlines', ((2.5)), ## );",
    "x = 1 +\n ;",
    "x = $;",
    "ü = (1",
]
PARSERS = [
    {"parser": "lalr"},
    {"parser": "lalr", "lexer": "basic"},
    {"parser": "earley"},
    {"parser": "earley", "lexer": "basic"},
]

BLOCKS = r"""
    start: _NL? line+
    line: word+ _NL [INDENT line+ DEDENT]
    ?word: NAME | "<" word* ">"
    NAME: /\w+/
    _NL: /(\n[\t ]*)+/
    %declare INDENT DEDENT
    %ignore " "
"""
BLOCK_TEXTS = [
    "a\n  b <c\n d>\n  e\n\tf\n    g\nh\n",
    "a\n  b\n    c\n  ",
    "a\n    b\n  c\n",
    "a\n  b >\n",
]


class Blocks(Indenter):
    NL_type, INDENT_type, DEDENT_type, tab_len = "_NL", "INDENT", "DEDENT", 4
    OPEN_PAREN_types, CLOSE_PAREN_types = ("LESSTHAN",), ("MORETHAN",)


class LoudBlocks(Blocks):
    def process(self, stream):
        return (it.update(value=it.upper()) for it in super().process(stream))


class Sums(Transformer):
    NUMBER = float

    def SEMICOLON(self, token):
        return token.update(value=".")

    @v_args(inline=True)
    def add(self, left, sign, right):
        return Tree("sum", [left, right])

    def call(self, children):
        return children[0]


class Branch(Tree):
    pass


def assert_same(grammar, texts, **options):
    theirs, ours = lark.Lark(grammar, **options), Lark(grammar, **options)
    for text in texts:
        assert outcome(ours, text) == outcome(theirs, text), text


@pytest.mark.parametrize("parser", PARSERS, ids=str)
@pytest.mark.parametrize("positions", [False, True])
@pytest.mark.parametrize(
    "options",
    [{}, {"maybe_placeholders": False}, {"keep_all_tokens": True}, {"tree_class": Branch}],
    ids=str,
)
def test_trees_tokens_positions_and_errors_are_larks(parser, positions, options):
    assert_same(SCRIPT, SCRIPTS, propagate_positions=positions, **parser, **options)


def test_a_filter_chooses_the_children_that_give_positions():
    def counts(child):
        return not isinstance(child, Token) or child.type not in ("LET", "SEMICOLON", "RPAR")

    assert_same(SCRIPT, SCRIPTS, parser="lalr", propagate_positions=counts)


@pytest.mark.parametrize("positions", [False, True])
def test_a_transformer_takes_the_place_of_the_tree(positions):
    assert_same(SCRIPT, SCRIPTS, parser="lalr", transformer=Sums(), propagate_positions=positions)


@pytest.mark.parametrize("parser", ["lalr", "earley"])
@pytest.mark.parametrize("positions", [False, True])
@pytest.mark.parametrize("postlex", [Blocks, LoudBlocks])
def test_an_indenter_gives_larks_tokens(parser, positions, postlex):
    assert_same(
        BLOCKS, BLOCK_TEXTS, parser=parser, postlex=postlex(), propagate_positions=positions
    )


def test_a_plain_indenter_is_not_called_on_a_correct_text(monkeypatch):
    parser = Lark(BLOCKS, parser="lalr", postlex=Blocks())
    monkeypatch.delattr(Indenter, "_process")
    assert parser.parse(BLOCK_TEXTS[0]).data == "start"


def test_callbacks_see_ignored_tokens_and_may_change_others():
    def run(kind):
        comments = []
        callbacks = {"COMMENT": comments.append, "NUMBER": lambda it: it.update("NAME", "n")}
        parser = kind(SCRIPT, parser="lalr", lexer_callbacks=callbacks, propagate_positions=True)
        return [outcome(parser, it) for it in SCRIPTS], describe(comments)

    assert run(Lark) == run(lark.Lark)


@pytest.mark.parametrize("parser", PARSERS, ids=str)
@pytest.mark.parametrize(
    "flags",
    [re.IGNORECASE, re.DOTALL, re.MULTILINE, re.ASCII, re.VERBOSE, re.IGNORECASE | re.DOTALL],
)
def test_global_flags_hold_in_every_terminal(parser, flags):
    grammar = 'start: (WORD | "if x" | /<(.|\\r\\n)>/ | /=$/ | /a b/ | "\\n")+\nWORD: /!\\w+/'
    texts = ["IF X", "if x", "<\n>", "=\n=", "!é", "ab", "a b", "A B"]
    assert_same(grammar, texts, g_regex_flags=flags, **parser)


@pytest.mark.parametrize("priority", ["normal", "invert", None])
def test_priorities_can_be_inverted_or_dropped(priority):
    grammar = 'start: a | b | c\na: "x"\nb.99999999999: "x"\nc.-1: "x"'
    assert_same(grammar, ["x"], priority=priority)


def test_the_regex_package_has_marks_in_words():
    pytest.importorskip("regex")
    for regex in (False, True):
        assert_same(r"start: /\w+/", ["e\u0301", "²"], regex=regex)


@pytest.mark.parametrize(
    "pattern",
    ["[[:digit:]]", "[^x[:^alpha:]]", "x{e}", "x{e<=1}", "x{1<=s<3,2i+d<4:[a-z]}", "(?x:x{1, 2})"],
)
@pytest.mark.filterwarnings("ignore:Possible nested set")
def test_what_only_the_regex_package_reads_is_refused_and_not_misread(pattern):
    grammar = f"start: /{pattern}/"
    assert_same(grammar, ["1", "d]", "y]", "x", "x{e}", "x{e<=1}"])
    for flags in (0, re.ASCII, re.IGNORECASE):
        with pytest.raises(GrammarError, match="not supported"):
            Lark(grammar, regex=True, g_regex_flags=flags)


@pytest.mark.filterwarnings("ignore:Possible nested set")
def test_other_braces_and_brackets_are_characters_to_the_regex_package():
    pytest.importorskip("regex")
    grammar = r'start: /x{key}|y{}|\{e}|[[:]|z{2}/ | "{s}"i'
    assert_same(grammar, ["x{key}", "y{}", "{e}", "[", ":", "zz", "{S}", "x"], regex=True)


def test_several_starts_share_one_lexer():
    options = {"parser": "lalr", "lexer": "basic", "start": ["a", "b"]}
    theirs, ours = (it('a: /[a-z]+/\nb: "if"', **options) for it in (lark.Lark, Lark))
    for start in "ab":
        for text in ("if", "of"):
            assert outcome(ours, text, start=start) == outcome(theirs, text, start=start)
    with pytest.raises(ConfigurationError, match="`start` must be one of"):
        ours.parse("if")


@pytest.mark.parametrize("lexer", ["dynamic", "dynamic_complete"])
def test_a_dynamic_lexer_keeps_keywords_to_whole_words(lexer):
    parser = Lark('start: "from" /[a-z]+/\n%ignore " "\n%whole_words', lexer=lexer)
    assert parser.parse("from age").children == ["age"]
    with pytest.raises(lark.UnexpectedCharacters):
        parser.parse("fromage")


@pytest.mark.parametrize("lexer", ["basic", "dynamic", "dynamic_complete"])
@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ('?start: start "+" start | /[a-z]/\n%ignore " "', "a + b + c + d "),
        ('start: _x+\n_x: a | b\na: /x/\n?b: "x" "x"?', "xxx"),
        ('!start: a a\na: "x" | "x" "x" | b\nb: ["x"]', "xx"),
        ('start: WORD+\nWORD: /a+(?!b)/ | /c+/\n%ignore " "', "aaa cc"),
        ('!start: b+\nb: X | X X | c\nc: X X\nX: "x"', "xx"),
        ('start: a\na: b | "x"\nb: a | "x"', "x"),
    ],
)
def test_explicit_ambiguity_has_larks_readings(grammar, text, lexer):
    options = {"lexer": lexer, "ambiguity": "explicit"}
    theirs, ours = (it(grammar, **options).parse(text) for it in (lark.Lark, Lark))
    assert readings(ours) == readings(theirs)
    assert (ours.data, len(ours.children)) == (theirs.data, len(theirs.children))


def test_alternatives_under_ambig_come_in_larks_order():
    grammar = 'start: a | b | c\na: "x"\nb: "x"\nc.2: "x"'
    assert_same(grammar, ["x"], ambiguity="explicit", propagate_positions=True)


@pytest.mark.parametrize("dont_ignore", [False, True])
@pytest.mark.parametrize("parser", ["lalr", "earley", None])
def test_lex_gives_larks_tokens(parser, dont_ignore):
    lexer = "auto" if parser else "basic"
    theirs, ours = (it(SCRIPT, parser=parser, lexer=lexer) for it in (lark.Lark, Lark))
    tokens = [describe(list(it.lex(SCRIPTS[1], dont_ignore))) for it in (ours, theirs)]
    assert tokens[0] == tokens[1]
    with pytest.raises(UnexpectedCharacters):
        list(ours.lex("$"))


def test_imports_are_found_where_lark_finds_them(tmp_path):
    (tmp_path / "library").mkdir()
    (tmp_path / "library" / "far.lark").write_text("far: NEAR\n%import .near.NEAR")
    (tmp_path / "library" / "near.lark").write_text('NEAR: "n"')
    (tmp_path / "beside.lark").write_text('BESIDE: "b"')
    imports = ["far.far", ".beside.BESIDE", "made.MADE", "python.HEX_NUMBER"]
    main = "start: far BESIDE MADE HEX_NUMBER" + "".join(f"\n%import {it}" for it in imports)
    (tmp_path / "main.lark").write_text(main)

    def loader(base, name):
        if name != "made.lark":
            raise OSError
        return "<made>", 'MADE: "m"'

    paths = [str(tmp_path / "library"), loader]
    theirs, ours = (
        it.open(str(tmp_path / "main.lark"), import_paths=paths) for it in (lark.Lark, Lark)
    )
    assert ours.parse("nbm0x1") == theirs.parse("nbm0x1")
    with pytest.raises(FileNotFoundError, match=r"far\.lark"):
        Lark.open(str(tmp_path / "main.lark"))


def test_a_handler_can_go_on_after_an_error():
    def handler(error):
        if getattr(error, "token", None) == "y":
            error.interactive_parser.feed_token(Token("SEMICOLON", ";"))
            error.interactive_parser.feed_token(error.token)
        return True

    theirs, ours = (it(SCRIPT, parser="lalr") for it in (lark.Lark, Lark))
    for text in ["x = 1 y = $$2;;", "x = (", "x = ;"]:
        assert outcome(ours, text, on_error=handler) == outcome(theirs, text, on_error=handler)


def test_an_interactive_parser_can_be_copied_and_fed():
    first = Lark(SCRIPT, parser="lalr").parse_interactive("f(1")
    assert first.exhaust_lexer() == ["f", "(", "1"]
    second = first.copy()
    for token in [Token("RPAR", ")"), Token("SEMICOLON", ";")]:
        first.feed_token(token)
    assert first.feed_eof() == lark.Lark(SCRIPT).parse("f(1);")
    assert second.accepts() == {"RPAR", "COMMA", "PLUS", "MINUS", "__ANON_0"}


def test_a_slice_keeps_the_positions_of_its_text():
    assert_same(SCRIPT, [TextSlice("é\n$x = 1;$", 3, -1)], parser="lalr")


def test_larks_tools_take_it():
    parser = Lark(SCRIPT, parser="lalr", maybe_placeholders=False)
    assert Reconstructor(parser).reconstruct(parser.parse("f(1, x);")) == "f(1,x);"
    assert parser.get_terminal("STRING").pattern.value == "'[^']*'"
    saved = io.BytesIO()
    parser.save(saved)
    for copy in (Lark.load(io.BytesIO(saved.getvalue())), pickle.loads(pickle.dumps(parser))):
        assert copy.parse("x = 1;") == parser.parse("x = 1;")


def test_debug_logs_what_a_parse_settles_in_silence(caplog):
    with caplog.at_level(logging.WARNING, logger="lark"):
        Lark('?start: start "-" start | "a"', parser="lalr", debug=True).parse("a-a-a")
    assert "(a-a)-a" in caplog.text


@pytest.mark.parametrize(
    "options",
    [
        {"strict": True},
        {"use_bytes": True},
        {"edit_terminals": print},
        {"_plugins": {"LexerThread": object}},
        {"ambiguity": "forest"},
        {"g_regex_flags": re.LOCALE},
        {"lexer": "contextual"},
        {"priority": "high"},
        {"propagate_positions": "yes"},
        {"cache": True},
        {"postlex": Blocks(), "lexer": "dynamic"},
        {"colour": "red"},
    ],
    ids=lambda it: next(iter(it)),
)
def test_an_argument_that_cannot_be_honoured_is_named(options):
    with pytest.raises(ConfigurationError, match=next(iter(options))):
        Lark('start: "a"', **options)


@pytest.mark.parametrize("grammar", ["start: missing", 'other: "a"', "start: /a*/", "start: ("])
def test_a_faulty_grammar_raises_larks_error(grammar):
    with pytest.raises(GrammarError):
        Lark(grammar)


@pytest.mark.parametrize("lexer", ["basic", "dynamic"])
def test_an_empty_last_child_is_timed_by_its_own_item(lexer):
    assert_same('start: a a\na: X a |\nX: "x"', ["x", "xx"], lexer=lexer)


def test_an_import_that_is_missing_is_a_fault_only_where_it_is_used():
    assert_same("start: INT\n%import common (INT, NONE)", ["1"])
    with pytest.raises(GrammarError, match="NONE"):
        Lark("start: NONE\n%import common (INT, NONE)")


class Sentences(Lark):
    def __init__(self):
        super().__init__(SCRIPT, parser="lalr")
        self.note = "kept"


def test_a_subclass_is_pickled_with_its_attributes():
    copy = pickle.loads(pickle.dumps(Sentences()))
    assert (type(copy), copy.note, copy.parse("").data) == (Sentences, "kept", "start")
