"""General context-free parsing: any grammar as written, and every parse in one shared forest.

>>> parser = Parser('?e: e "-" e -> minus | /[0-9]/')
>>> forest = parser.parse("3-2-1")
>>> forest.count()
2
>>> print(forest.first_tree())
(minus (minus "3" "2") "1")

For a program that is written for Lark, use `from spinney.lark import Lark`.
"""

from ._native import VERSION as __version__
from ._native import Forest, Node, Parser, Tree
from .errors import AmbiguityError, Error, GrammarError, LimitError, ParseError
from .limits import Limits
from .reports import Ambiguity, Recovery

__all__ = [
    "Ambiguity",
    "AmbiguityError",
    "Error",
    "Forest",
    "GrammarError",
    "LimitError",
    "Limits",
    "Node",
    "ParseError",
    "Parser",
    "Recovery",
    "Tree",
    "__version__",
]
