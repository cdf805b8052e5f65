"""Holds `spinney parse --like` against Lark itself, on random grammars and inputs.

    python tests/lark/differential.py target/release/spinney --grammars 2000

It needs the package `lark`. Each case ends in one of these ways:

    same        the same tree, or both reject
    lenient     Spinney accepts what Lark's LALR rejects, as the manual allows
    cyclic      another tree, where a rule derives just itself
    different   anything else, which is printed and makes the run fail
"""

import argparse
import json
import random
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree
from lark.exceptions import LarkError

Outline = str | list["Outline"] | None

PATTERNS = [
    *['"a"', '"b"', '"ab"', '"ba"', '"c"', '"abc"', '"A"i', '","'],
    *[
        "/a+/",
        "/[ab]+/",
        "/[a-c]+/",
        "/a|ab/",
        "/ab|a/",
        "/b+?c/",
        "/[bc]{2}/",
        "/(ab)+/",
        "/[a-c]/",
    ],
    *["/a(?!b)/", "/(?<=a)b+/", r"/[ab]+\b/", "/[ a]+/", '"a" | "ab"', '"b"+ "c"?', '/a|b/ "c"'],
]
RULES = ["start", "p", "q", "_r"]
TERMINALS = ["A", "B", "_C"]
REJECTED = "rejected"
# The seconds that Lark gets for one input.
PATIENCE = 0.3


def random_item(rng: random.Random, depth: int) -> str:
    roll = rng.random()
    if roll < 0.2 and depth < 2:
        inner = " | ".join(random_sequence(rng, depth + 1, 1) for _ in range(rng.choice([1, 1, 2])))
        if roll < 0.12:
            return f"[{inner}]"
        item = f"({inner})"
    else:
        item = rng.choice(RULES[1:] + TERMINALS * 2 + PATTERNS[:8])
    return item + rng.choice([""] * 10 + ["?", "*", "+", "~1..2"])


def random_sequence(rng: random.Random, depth: int, least: int) -> str:
    return " ".join(
        random_item(rng, depth) for _ in range(max(least, rng.choice([0, 1, 1, 2, 2, 2, 3, 3])))
    )


def random_grammar(rng: random.Random) -> str:
    def priority() -> str:
        return rng.choice([""] * 8 + [".1", ".2", ".-1"])

    lines = []
    for name in RULES:
        is_inlined = name.startswith("_")
        alternatives = [
            random_sequence(rng, 0, 0)
            + (f" -> x{index}" if not is_inlined and rng.random() < 0.15 else "")
            for index in range(rng.randint(1, 3))
        ]
        mark = rng.choice(["", "", "", "!"] + ([] if is_inlined else ["?"]))
        lines.append(f"{mark}{name}{priority()}: {' | '.join(alternatives)}")
    lines += [f"{name}{priority()}: {rng.choice(PATTERNS)}" for name in TERMINALS]
    lines += rng.choice([[], ['%ignore " "'], ["%ignore / +/"]])
    return "\n".join(lines) + "\n"


def random_inputs(rng: random.Random, spinney: Path, grammar: Path) -> list[str]:
    """Some sentences, the same with their spaces taken out, and some noise."""
    options = ["--random", "6", "--max-length", "6", "--seed", str(rng.randrange(1000))]
    command = [str(spinney), "generate", str(grammar), *options]
    sentences = subprocess.run(
        command, capture_output=True, text=True, check=False
    ).stdout.splitlines()
    noise = ["".join(rng.choices("aaabbc, ", k=rng.randint(1, 6))) for _ in range(4)]
    texts = {*sentences, *(it.replace(" ", "") for it in sentences), *noise}
    return sorted(text for text in texts if len(text) <= 14)


def outline_of_lark(node: Tree[Token] | Token | None) -> Outline:
    if isinstance(node, Tree):
        return [str(node.data), *map(outline_of_lark, node.children)]
    return None if node is None else str(node)


def outline_of_json(node: dict[str, Any] | None) -> Outline:
    if node is None:
        return None
    return (
        [node["name"], *map(outline_of_json, node["children"])]
        if "children" in node
        else str(node["text"])
    )


def compare(
    spinney: Path, path: Path, like: str, engine: str, texts: list[str]
) -> Iterator[tuple[str, str]]:
    """How each text ends, and a report of it."""
    grammar = path.read_text()
    try:
        lark = Lark(grammar, parser="lalr" if like == "lark-lalr" else "earley")
    except LarkError:
        return
    for text in texts:
        try:
            signal.setitimer(signal.ITIMER_REAL, PATIENCE)
            theirs = outline_of_lark(lark.parse(text))
        except LarkError:
            theirs = REJECTED
        except (RuntimeError, TimeoutError):  # Lark gives up, or reduces empty rules for ever.
            continue
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
        options = [
            "--exact",
            "--format",
            "json",
            "--like",
            like,
            "--engine",
            engine,
            f"--text={text}",
        ]
        done = subprocess.run(
            [spinney, "parse", path, *options], capture_output=True, text=True, check=False
        )
        ours = (
            outline_of_json(json.loads(done.stdout)["tree"]) if done.returncode == 0 else REJECTED
        )
        if done.returncode > 1:
            outcome, ours = "different", done.stderr
        elif ours == theirs:
            outcome = "same" if ours != REJECTED else "same, rejected"
        elif like == "lark-lalr":
            outcome = "lenient" if theirs == REJECTED else "different"
        else:
            count = subprocess.run(
                [spinney, "count", path, *options], capture_output=True, check=False
            )
            is_cyclic = theirs != REJECTED and b"infinite" in count.stdout
            outcome = "cyclic" if is_cyclic else "different"
        yield (
            outcome,
            f"{grammar}--like {like} --engine {engine} on {text!r}\nLark:    {theirs}\nSpinney: {ours}\n",
        )


def time_out(_signal: int, _frame: object) -> None:
    raise TimeoutError


def main() -> int:
    signal.signal(signal.SIGALRM, time_out)
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("spinney", type=Path)
    parser.add_argument("--grammars", type=int, default=200)
    parser.add_argument(
        "--seed", type=int, default=0, help="the first grammar's, which the next ones count on from"
    )
    parser.add_argument("--show", nargs="*", default=["different"], help="the endings to print")
    options = parser.parse_args()
    outcomes: Counter[tuple[str, str]] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "random.lark")
        for seed in range(options.seed, options.seed + options.grammars):
            rng = random.Random(seed)
            path.write_text(random_grammar(rng))
            texts = random_inputs(rng, options.spinney, path)
            for like in ["lark", "lark-lalr"]:
                engine = rng.choice(["earley", "cyk", "derivative"])
                for outcome, report in compare(options.spinney, path, like, engine, texts):
                    outcomes[like, outcome] += 1
                    if outcome in options.show:
                        print(f"{outcome}, seed {seed}:\n{report}")
    for (like, outcome), count in sorted(outcomes.items()):
        print(f"{like:10} {outcome:15} {count}")
    return int(any(outcome == "different" for _, outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
