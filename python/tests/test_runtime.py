"""Limits, threads, signals and depth."""

import collections
import itertools
import math
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from lark import Token
from lark.exceptions import UnexpectedToken

import spinney
from spinney import Limits, Parser
from spinney.lark import Lark

DENSE = 'start: start start start | start start | "a"'
ENDLESS = Limits(steps=2**62, memory=2**33, timeout=60)


@pytest.mark.parametrize(
    ("name", "value"), [("steps", 1000), ("memory", 1 << 16), ("timeout", 0.01)]
)
def test_a_limit_on_a_parse_is_named(name, value):
    limits = Limits(**{name: value})
    for parser in (Parser(DENSE, limits=limits), Lark(DENSE, limits=limits)):
        with pytest.raises(spinney.LimitError) as caught:
            parser.parse("a" * 5000)
        assert caught.value.limit == name


def test_a_limit_on_a_grammar_is_named_and_can_be_raised():
    nested = "s: " + "(" * 300 + '"a"' + ")" * 300
    with pytest.raises(spinney.LimitError) as caught:
        Parser(nested)
    assert caught.value.limit == "nesting"
    assert Parser(nested, limits=Limits(nesting=400)).recognize("a")


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ('start: _x*\n_x: a | b\na: "x"\nb: "x"', "x" * 60),
        ('start: /b/* _x*\n_x: a | b\na: "x"\nb: "x"', "b" * 10_000 + "x" * 12),
        ('start: start start | "a"', "a" * 300),
    ],
    ids=["many readings", "long readings", "a dense forest"],
)
def test_explicit_ambiguity_keeps_to_the_limits(grammar, text):
    with pytest.raises(spinney.LimitError, match="memory"):
        Lark(grammar, ambiguity="explicit", limits=Limits(memory=1 << 25)).parse(text)


@pytest.mark.parametrize("question", [lambda it: it.snapshot(), lambda it: it.sample(10**9)])
def test_a_long_answer_keeps_to_the_limits(question):
    forest = Parser('s: s s | "a"', limits=Limits(memory=1 << 22)).parse("a" * 100)
    with pytest.raises(spinney.LimitError, match="memory"):
        question(forest)


@pytest.mark.parametrize("field", [{"memory": 1e9}, {"steps": -1}, {"nesting": 501}], ids=str)
def test_a_limit_that_cannot_be_is_named(field):
    with pytest.raises((TypeError, ValueError), match=next(iter(field))):
        Limits(**field)


@pytest.mark.filterwarnings("error")
def test_an_interactive_parser_goes_from_thread_to_thread():
    parser = Lark('start: "a" "b" "c"', parser="lalr").parse_interactive()
    with ThreadPoolExecutor(1) as pool:
        parser.feed_token(Token("A", "a"))
        pool.submit(parser.feed_token, Token("B", "b")).result()
        parser.feed_token(Token("C", "c"))
        assert pool.submit(parser.feed_eof).result().data == "start"


def after_brief_work(engine):
    """A parser that will begin its next short text with the GIL."""
    parser = Parser(DENSE, limits=ENDLESS, engine=engine)
    assert all(parser.recognize("a") for _ in range(3))
    return parser


def loop_in_c(items):
    """Takes items without running any Python, until there are no more or the timeout has come."""
    deadline = time.monotonic() + ENDLESS.timeout
    clock = itertools.takewhile(deadline.__gt__, iter(time.monotonic, None))
    collections.deque(zip(items, clock, strict=False), 0)


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="it needs POSIX signals")
@pytest.mark.parametrize(
    "work",
    [
        lambda text: Parser(DENSE, limits=ENDLESS).parse(text),
        lambda text: Parser(DENSE, limits=ENDLESS, engine="cyk").parse(text),
        lambda text: Parser(DENSE, limits=ENDLESS, engine="derivative").recognize(text),
        lambda text: Parser(DENSE, limits=ENDLESS).parse_batch([text] * 4),
        lambda text: Parser(DENSE, limits=ENDLESS).parse(text[:1200]).count(),
        lambda text: Lark(DENSE, limits=ENDLESS).parse(text),
        lambda text: after_brief_work(engine="derivative").parse(text[:1000]),
        lambda text: loop_in_c(Parser(DENSE).parse(text[:30]).trees()),
        lambda text: loop_in_c(map(Parser(DENSE).recognize, itertools.repeat(text[0]))),
    ],
)
def test_another_thread_runs_during_a_parse_and_its_ctrl_c_stops_it(work):
    """Were the GIL held or the signal not heard, the parse would end by its timeout."""
    main = threading.get_ident()
    timer = threading.Timer(0.5, signal.pthread_kill, (main, signal.SIGINT))
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            work("a" * 50_000)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, usual)
    assert caught.value.__context__ is None
    assert Parser(DENSE).recognize("aa")


def test_brief_parses_keep_the_gil():
    """With so long an interval, the other thread runs only when this one lets go."""
    parser, gate, usual = after_brief_work("earley"), threading.Lock(), sys.getswitchinterval()
    gate.acquire()
    sys.setswitchinterval(1000)
    try:
        other = threading.Thread(target=gate.acquire)
        other.start()
        gate.release()
        for _ in range(500):
            # The sum gives the other thread time to wake, and keeps the GIL.
            assert sum(range(10_000)) and parser.recognize("a") and other.is_alive()
    finally:
        sys.setswitchinterval(usual)
    other.join()


@pytest.mark.parametrize("engine", ["earley", "cyk", "derivative"])
def test_a_short_text_is_parsed_to_its_end_however_much_work_it_takes(engine):
    parser = Parser('s: s s | "a"', engine=engine)
    for n in range(0, 100, 7):
        assert parser.recognize("a")
        assert parser.parse("a" * (n + 1)).count() == math.comb(2 * n, n) // (n + 1)
        assert parser.recognize("a") and not parser.recognize("a" * n + "b")


def test_an_iterator_of_trees_serves_one_thread_at_a_time():
    trees = Parser(DENSE).parse("a" * 30).trees()
    with ThreadPoolExecutor(2) as pool:
        refused = threading.Event()

        def take():
            try:
                while not refused.is_set():
                    next(trees)
            finally:
                refused.set()

        errors = [it.exception() for it in [pool.submit(take) for _ in range(2)]]
    assert "another thread is taking a tree from this iterator" in map(str, errors)


@pytest.mark.filterwarnings("error")
def test_threads_share_a_parser_and_pass_its_errors_on():
    parser = Lark('start: "(" start* ")"', parser="lalr")
    with ThreadPoolExecutor(4) as pool:
        trees = pool.map(parser.parse, ["(" + "()" * n + ")" for n in range(50)])
        assert [len(it.children) for it in trees] == list(range(50))
        error = pool.submit(parser.parse, "())").exception()
    assert isinstance(error, UnexpectedToken)
    assert error.accepts == {"$END"}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs `fork`")
def test_a_forked_child_does_the_work_that_its_parent_did_on_many_threads():
    """A count, CYK's table and a fold. Were the child to wait for threads, its alarm would end it."""
    script = """
import math, os, signal, spinney
def work():
    parser = spinney.Parser('s: s s | "a"', engine="cyk")
    assert parser.parse("a" * 200).count() == math.comb(398, 199) // 200
    assert parser.recognize("a" * 3000)
    rules = "\\n".join(f"S -> R{it}\\nR{it} -> S S | 'a'" for it in range(70))
    assert spinney.Parser(rules, notation="cfg").parse("a " * 60).best().weight == 1
work()
if os.fork() == 0:
    signal.alarm(100)
    work()
    os._exit(0)
print(os.wait()[1])
"""
    environment = {**os.environ, "RAYON_NUM_THREADS": "2"}
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True, env=environment
    )
    assert done.stdout == "0\n"


def test_a_tree_a_million_deep_is_used_and_freed():
    """In a process of its own, since a failure would be a crash."""
    script = """
import spinney, spinney.lark
depth = 1_000_000
grammar, text = 'start: "(" start? ")"', "(" * depth + ")" * depth
tree = spinney.Parser(grammar).parse_tree(text)
assert len(tree.root.walk()) == depth and tree == tree and len(str(tree)) == 8 * depth - 1
node = tree.root
while node.children:
    (node,) = node.children
assert node.span == (depth - 1, depth + 1) and node.parent.text == "(())"
assert tree.to_json() and tree.to_svg() and tree.to_nltk().label() == "start"
del tree, node
for options in [{"parser": "lalr"}, {"ambiguity": "explicit"}]:
    tree = spinney.lark.Lark(grammar + ' | "(" ")" -> pair' * ("ambiguity" in options), **options).parse(text)
    assert tree.data == "start"
    del tree
print("done")
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert (done.stdout, done.stderr) == ("done\n", "")
