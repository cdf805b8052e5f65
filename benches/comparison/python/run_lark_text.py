"""Lark from text to trees: run_lark_text.py earley|lalr START GRAMMAR INPUTS [--indent] [--sift]

A NUL parts the inputs, and the answer is the number of nodes and leaves in all their trees. With
`--sift`, the file of inputs is first cut down to those that Lark accepts.
"""

import sys
import time
from pathlib import Path

from lark import Lark, LarkError, Token, Tree
from lark.indenter import PythonIndenter

import probe


def size(tree: Tree[Token]) -> int:
    count = 0
    pending: list[object] = [tree]
    while pending:
        node = pending.pop()
        count += 1
        pending += node.children if isinstance(node, Tree) else []
    return count


def accepts(parser: Lark, text: str) -> bool:
    try:
        parser.parse(text)
    except LarkError:
        return False
    return True


def main() -> None:
    algorithm, start, grammar, inputs = sys.argv[1:5]
    postlex = PythonIndenter() if "--indent" in sys.argv else None
    parser = Lark(Path(grammar).read_text(), parser=algorithm, start=start, postlex=postlex)
    texts = Path(inputs).read_bytes().decode().split("\0")
    if "--sift" in sys.argv:
        texts = [text for text in texts if accepts(parser, text)]
        Path(inputs).write_bytes("\0".join(texts).encode())
    held, began = probe.begin()
    trees = [parser.parse(text) for text in texts]
    seconds = time.process_time() - began
    probe.end(seconds, probe.peak_memory() - held, str(sum(map(size, trees))))


main()
