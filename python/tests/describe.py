"""All that can be seen of a result of `Lark.parse`, as plain data that can be compared."""

from itertools import product
from typing import Any

from lark import Token, Tree
from lark.exceptions import LarkError, UnexpectedInput

POSITIONS = ["start_pos", "line", "column", "end_pos", "end_line", "end_column"]


def describe(value: Any) -> Any:
    if isinstance(value, Tree):
        meta = sorted(vars(value.meta).items())
        return (type(value), type(value.data), str(value.data), meta, describe(value.children))
    if isinstance(value, Token):
        return (value.type, str(value), value.value, *(getattr(value, it) for it in POSITIONS))
    return [describe(it) for it in value] if isinstance(value, list) else value


def outcome(parser: Any, text: Any, **options: Any) -> Any:
    """The description of a tree, or of an error."""
    try:
        return describe(parser.parse(text, **options))
    except UnexpectedInput as error:
        token = describe(getattr(error, "token", None))
        return [type(error), error.line, error.column, error.pos_in_stream, token]
    except LarkError as error:
        return [type(error)]


def readings(value: Any) -> set[Any]:
    """The trees that a tree with `_ambig` nodes stands for."""
    if not isinstance(value, Tree):
        return {describe(value)}
    children = [readings(it) for it in value.children]
    if value.data == "_ambig":
        return set().union(*children)
    return {(str(value.data), *it) for it in product(*children)}
