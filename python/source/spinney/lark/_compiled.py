"""A grammar under Lark's options: its parsers, and the names in its errors."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from lark.exceptions import ConfigurationError, GrammarError
from lark.lark import LarkOptions
from lark.lexer import PatternStr, TerminalDef

from .. import errors
from .._native import LarkGrammar, LarkParser
from ..limits import Limits
from ._factory import factory_for
from ._imports import Finder
from ._options import is_plain_indenter, reading


@contextmanager
def faults_as_in_lark() -> Iterator[None]:
    try:
        yield
    except errors.GrammarError as error:
        raise GrammarError(str(error)) from None


class Compiled:
    """What a `Lark` shares with its lexers and its interactive parsers."""

    def __init__(
        self, text: str, source: object, options: LarkOptions, limits: Limits | None
    ) -> None:
        self.options = options
        # Reading one of Lark's options costs a tenth as much as the parse of a short text.
        self.is_debugging = options.debug
        with faults_as_in_lark():
            finder = Finder(source, options.import_paths)
            self.grammar = LarkGrammar(text, str(source), reading(options, limits), finder)
        self.factory = factory_for(self.grammar, options)
        self.ignored = {name for name, _, _, is_ignored in self.grammar.terminals() if is_ignored}
        self._engine = "cyk" if options.parser == "cyk" else "earley"
        self._streamed: dict[str, LarkParser] = {}
        # For each start rule, the parser that needs no Python for each token, if there can be one.
        self.direct = (
            {} if options.parser is None else {it: self._direct(it) for it in options.start}
        )

    def start(self, name: str | None) -> str:
        """The start rule that a call means."""
        if name is None and len(self.direct) == 1:
            return next(iter(self.direct))
        if name is not None and name in self.direct:
            return name
        if self.options.parser is None:
            raise ConfigurationError("with parser=None there is only `lex`")
        raise ConfigurationError(f"`start` must be one of {list(self.direct)}, not {name!r}")

    def _direct(self, start: str) -> LarkParser | None:
        options = self.options
        if options.postlex is None:
            parser = self.streamed(start)
            return None if options.lexer_callbacks or isinstance(options.lexer, type) else parser
        is_native = isinstance(options.lexer, str) and is_plain_indenter(options.postlex)
        # An indent takes its position from the token before it, which a forest does not tell.
        if is_native and not options.lexer_callbacks and options.ambiguity != "explicit":
            try:
                return LarkParser(self.grammar, start, self._engine, options.postlex)
            except errors.GrammarError:
                pass  # Its terminals do not suit the off-side rule, so the indenter itself must run.
        self.streamed(start)
        return None

    def streamed(self, start: str) -> LarkParser:
        """The parser that has no off-side rule, and leaves all post-lexing to Python."""
        if start not in self._streamed:
            with faults_as_in_lark():
                self._streamed[start] = LarkParser(self.grammar, start, self._engine, None)
        return self._streamed[start]

    @cached_property
    def terminals_by_name(self) -> dict[str, TerminalDef]:
        """As much of each terminal as an exception needs in order to show it as it was written."""
        return {
            name: TerminalDef(name, PatternStr(written, raw=written))
            for name, written, _, _ in self.grammar.terminals()
        }
