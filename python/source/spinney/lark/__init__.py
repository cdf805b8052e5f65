"""Lark's interface on Spinney's parsers. It needs the extra `lark`.

>>> from spinney.lark import Lark
>>> print(Lark('start: WORD "!"\\n%import common.WORD').parse("hello!").pretty(), end="")
... # doctest: +NORMALIZE_WHITESPACE
start	hello

Trees, tokens and exceptions are Lark's own, so import those from `lark` as before.
"""

try:
    import lark as _lark  # noqa: F401
except ModuleNotFoundError as error:
    error.msg = "`spinney.lark` makes Lark's own trees, so install it: pip install 'lark>=1.3,<2'"
    raise

from ._lark import Lark

__all__ = ["Lark"]
