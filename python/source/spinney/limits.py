"""Bounds on what a grammar or an input may cost."""

import sys
from dataclasses import dataclass

# Each level takes up to 8 KiB of a stack whose size is Python's to choose.
MOST_NESTING = 500


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Bounds on reading a grammar, on one parse, and on each later question to its forest.

    A field that is `None` keeps its default, and the defaults lie above real use.

    memory: The bytes that a parse may hold: 4 GiB.
    steps: The steps that it may take, each of some nanoseconds: two thousand million.
    timeout: The seconds that it may take: any number.
    cache: The bytes that a parser remembers for each thread: 64 MiB. A full cache is no error.
    nesting: How deep a grammar's groups and imports may nest: 200. It can be 500 at most.
    automaton: The states of a grammar's automata, beyond one for each symbol: 100,000.
    """

    memory: int | None = None
    steps: int | None = None
    timeout: float | None = None
    cache: int | None = None
    nesting: int | None = None
    automaton: int | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is None:
                continue
            if not isinstance(value, int | float if name == "timeout" else int):
                kind = "a number of seconds" if name == "timeout" else "an int"
                raise TypeError(f"`{name}` must be {kind}, not {value!r}")
            most = {"nesting": MOST_NESTING, "timeout": float("inf")}.get(name, sys.maxsize)
            if not 0 <= value <= most:
                raise ValueError(f"`{name}` must be from 0 to {most}, not {value}")
