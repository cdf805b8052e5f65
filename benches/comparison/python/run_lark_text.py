"""From text to trees in Python: run_lark_text.py WHO earley|lalr START GRAMMAR INPUTS [OPTION...]

WHO is `lark`, `spinney.lark` or `spinney`. A NUL parts the inputs, and the answer is the number of
nodes and leaves in all their trees.

--indent        Use Python's off-side rule.
--sift          First cut the file of inputs down to those that are accepted.
--with-loading  Time the making of the parser too.
"""

import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from lark import LarkError
from lark.indenter import PythonIndenter

import probe

# After so many texts the clock stops, and their trees are counted and freed.
ROUND = 100

who, algorithm, start, grammar_path, inputs_path = sys.argv[1:6]
module, grammar = import_module(who), Path(grammar_path).read_text()


def load() -> Callable[[str], Any]:
    indenter = PythonIndenter() if "--indent" in sys.argv else None
    if who != "spinney":
        return module.Lark(grammar, parser=algorithm, start=start, postlex=indenter).parse
    like = "lark-lalr" if algorithm == "lalr" else "lark"
    indent = indenter and [indenter.NL_type, indenter.INDENT_type, indenter.DEDENT_type]
    return module.Parser(grammar, notation="lark", like=like, start=start, indent=indent).first_tree


def size(tree: Any) -> int:
    count, pending = 0, [getattr(tree, "root", tree)]
    while pending:
        count += 1
        pending += getattr(pending.pop(), "children", [])
    return count


def accepts(parse: Callable[[str], Any], text: str) -> bool:
    try:
        parse(text)
    except LarkError:
        return False
    return True


def main() -> None:
    parse = None if "--with-loading" in sys.argv else load()
    texts = Path(inputs_path).read_bytes().decode().split("\0")
    if parse and "--sift" in sys.argv:
        texts = [text for text in texts if accepts(parse, text)]
        Path(inputs_path).write_bytes("\0".join(texts).encode())
    held, began = probe.begin()
    parse = parse or load()
    seconds, nodes = 0.0, 0
    for first in range(0, len(texts), ROUND):
        trees = [parse(text) for text in texts[first : first + ROUND]]
        seconds += time.process_time() - began
        nodes += sum(map(size, trees))
        del trees
        began = time.process_time()
    probe.end(seconds, probe.peak_memory() - held, str(nodes))


main()
