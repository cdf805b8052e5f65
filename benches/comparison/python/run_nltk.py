"""NLTK on its own notation: run_nltk.py forest|count GRAMMAR SENTENCES PARSER [--with-loading]"""

import sys
from math import prod
from pathlib import Path

import nltk
from nltk.parse import chart, earleychart

import probe

goal, grammar_path, sentences_path, strategy = sys.argv[1:5]
source = Path(grammar_path).read_text(encoding="utf-8")


def load():
    return (vars(chart) | vars(earleychart))[strategy](nltk.CFG.fromstring(source), max_time=None)


def count(table, edge, known):
    """Counts on the chart, which is much quicker than asking NLTK for each tree."""
    if edge not in known:
        ways = table.child_pointer_lists(edge)
        known[edge] = sum(prod(count(table, child, known) for child in way) for way in ways)
    return known[edge]


def parse(parser, words):
    try:
        table = parser.chart_parse(words)
    except ValueError:  # A word is not in the grammar.
        table, roots = None, []
    else:
        spanning = table.select(start=0, end=len(words), lhs=parser.grammar().start())
        roots = [edge for edge in spanning if edge.is_complete()]
    if goal == "count":
        known: dict[chart.EdgeI, int] = {}
        return sum(count(table, root, known) for root in roots), table
    return probe.verdict(roots), table


sentences = Path(sentences_path).read_text(encoding="utf-8").splitlines()
probe.run(load, [line.split() for line in sentences], parse)
