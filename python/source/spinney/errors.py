"""Spinney's exceptions. Each can be pickled, and so can come back from another process."""

from .reports import Ambiguity


class Error(Exception):
    """The base of them all."""

    def __str__(self) -> str:
        return str(self.args[0]) if self.args else ""


class GrammarError(Error):
    """A grammar has a fault. `line` and `column` count from 1, or are `None` if it has no place."""

    def __init__(self, message: str, line: int | None, column: int | None) -> None:
        super().__init__(message, line, column)
        self.line = line
        self.column = column


class ParseError(Error):
    """A text is no sentence. The error lies at the first token that no sentence can go on with.

    line, column: Where that token starts, from 1.
    span: The offsets at which it starts and ends. They are equal at the end of the text.
    expected: The names of the terminals that could have come there.
    is_end_expected: Whether the text could have ended there.
    """

    def __init__(
        self,
        message: str,
        line: int,
        column: int,
        span: tuple[int, int],
        expected: list[str],
        is_end_expected: bool,
    ) -> None:
        super().__init__(message, line, column, span, expected, is_end_expected)
        self.line = line
        self.column = column
        self.span = span
        self.expected = expected
        self.is_end_expected = is_end_expected


class AmbiguityError(Error):
    """A text has several trees where one was asked for. `ambiguities` says where and why."""

    def __init__(self, message: str, ambiguities: tuple[Ambiguity, ...]) -> None:
        super().__init__(message, ambiguities)
        self.ambiguities = ambiguities


class LimitError(Error):
    """A limit was reached. `limit` names the field of `Limits`, or is "size", which is fixed."""

    def __init__(self, message: str, limit: str) -> None:
        super().__init__(message, limit)
        self.limit = limit
