"""What a parser says about an ambiguous text, and about a broken one."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._native import Forest
    from .errors import ParseError


@dataclass(frozen=True)
class Ambiguity:
    """A rule that derives some text in several ways. Printing it gives the whole report.

    rule: The name of the rule.
    spans: The offsets of each place where that happens.
    readings: The ways at one of those places, as text with brackets.
    report: The readings, the lines of the grammar behind them, and how to choose one.
    """

    rule: str
    spans: tuple[tuple[int, int], ...]
    readings: tuple[str, ...]
    report: str = field(repr=False)

    def __str__(self) -> str:
        return self.report


@dataclass(frozen=True)
class Recovery:
    """What `Parser.recover` has made of a text.

    forest: The parses of the text as it was repaired. Leaves say if they are missing or skipped.
    errors: Each error, with its repair in its message. A correct text has none.
    repaired_text: The text with the repairs made.
    """

    forest: Forest
    errors: tuple[ParseError, ...]
    repaired_text: str
