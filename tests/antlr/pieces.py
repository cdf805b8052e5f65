"""Pieces of an ANTLR rule. Each has its text in the grammar, and can draw a text that it matches."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from random import Random

# Calls of rules that are nested deeper than this draw nothing, which makes a near miss.
DEEPEST = 5


@dataclass(frozen=True)
class Piece:
    # Its words have spaces between them, so that a grammar can be shrunk word by word.
    text: str
    # Takes the depth of calls so far.
    draw: Callable[[Random, int], str]
    is_nullable: bool


Rules = dict[str, Piece]


def atom(text: str, *matches: str) -> Piece:
    return Piece(text, lambda rng, _: rng.choice(matches), "" in matches)


def literal(text: str) -> Piece:
    return atom(f"'{text}'", text)


def call(name: str, rules: Rules) -> Piece:
    """A rule that is not in `rules` yet is taken not to be nullable."""
    return Piece(
        name,
        lambda rng, depth: rules[name].draw(rng, depth + 1) if depth < DEEPEST else "",
        name in rules and rules[name].is_nullable,
    )


def sequence(parts: Sequence[Piece]) -> Piece:
    return Piece(
        " ".join(part.text for part in parts),
        lambda rng, depth: "".join(part.draw(rng, depth) for part in parts),
        all(part.is_nullable for part in parts),
    )


def choice(parts: Sequence[Piece]) -> Piece:
    return Piece(
        " | ".join(part.text for part in parts),
        lambda rng, depth: rng.choice(parts).draw(rng, depth),
        any(part.is_nullable for part in parts),
    )


def group(inner: Piece) -> Piece:
    return replace(inner, text=f"( {inner.text} )")


def repeat(inner: Piece, operator: str) -> Piece:
    counts = {"?": [0, 1], "*": [0, 1, 2, 3], "+": [1, 1, 2, 3]}[operator[0]]
    return Piece(
        f"{inner.text} {operator}",
        lambda rng, depth: "".join(inner.draw(rng, depth) for _ in range(rng.choice(counts))),
        inner.is_nullable or 0 in counts,
    )


def random_item(rng: Random, atoms: Sequence[Piece], depth: int = 0) -> Piece:
    if depth < 2 and rng.random() < 0.2:
        count = rng.choice([1, 2, 2, 3])
        item = group(choice([random_sequence(rng, atoms, depth + 1) for _ in range(count)]))
    else:
        item = rng.choice(atoms)
    if rng.random() < 0.35:
        # ANTLR refuses a loop round something nullable.
        operator = rng.choice("?" if item.is_nullable else "?*+")
        return repeat(item, operator + rng.choice(["", "", "?"]))
    return item


def random_sequence(rng: Random, atoms: Sequence[Piece], depth: int = 0) -> Piece:
    length = rng.choice([0, 1, 1, 1, 1, 2, 2, 2, 3] if depth == 0 else [0, 1, 1, 1, 1, 1, 2, 2])
    return sequence([random_item(rng, atoms, depth) for _ in range(length)])
