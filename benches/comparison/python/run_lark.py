"""Lark on a plain grammar: run_lark.py forest|count GRAMMAR SENTENCES [--with-loading] [--lalr]"""

import sys
from math import prod

from lark import Lark, Token, UnexpectedInput
from lark.lexer import Lexer
from lark.parsers.earley_forest import SymbolNode

import probe

goal, grammar_path, sentences_path = sys.argv[1:4]


def read_numbers(path):
    with open(path) as lines:
        return [[int(word) for word in line.split()] for line in lines]


(terminals, _, start), *productions = read_numbers(grammar_path)


def name(symbol):
    return f"T{symbol}" if symbol < terminals else f"r{symbol}"


class Given(Lexer):
    def __init__(self, _configuration):
        pass

    # Lark hands the input itself to a custom lexer, whatever its base class declares.
    def lex(self, tokens):  # type: ignore[override]
        return iter(tokens)


def load():
    bodies: dict[str, list[str]] = {}
    for rule, *body in productions:
        bodies.setdefault(name(rule), []).append(" ".join(map(name, body)))
    lines = [f"{rule}: {' | '.join(alternatives)}" for rule, alternatives in bodies.items()]
    lines.append("%declare " + " ".join(map(name, range(terminals))))
    options: dict[str, object]
    if "--lalr" in sys.argv:
        options = {"parser": "lalr"}
    else:
        options = {"parser": "earley", "ambiguity": "forest", "ordered_sets": False}
    return Lark("\n".join(lines), start=name(start), lexer=Given, **options)


def count(node, known):
    if not isinstance(node, SymbolNode):
        return 1
    if id(node) not in known:
        ways = (prod(count(child, known) for child in way.children) for way in node.children)
        known[id(node)] = sum(ways)
    return known[id(node)]


def parse(parser, tokens):
    try:
        forest = parser.parse(tokens)
    except UnexpectedInput:
        return (0 if goal == "count" else probe.verdict(False)), None
    return (count(forest, {}) if goal == "count" else probe.verdict(True)), forest


sentences = read_numbers(sentences_path)
probe.run(load, [[Token(name(it), name(it)) for it in line] for line in sentences], parse)
