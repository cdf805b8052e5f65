"""The class `Lark`."""

import logging
import pickle
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from importlib import import_module
from typing import IO, Any, cast

import lark
from lark import ParseTree, Token
from lark.common import LexerConf
from lark.exceptions import ConfigurationError, UnexpectedEOF, UnexpectedInput
from lark.lexer import LexerState, TerminalDef
from lark.load_grammar import Grammar, load_grammar
from lark.utils import TextSlice

from .. import errors
from ..limits import Limits
from ._compiled import Compiled
from ._interactive import InteractiveParser
from ._lexers import CustomLexing, Lexing, OwnLexing, unexpected_characters
from ._options import checked, is_dynamic, refusal


class Lark(lark.Lark):
    """`lark.Lark`, with Spinney's parsers. It takes Lark's arguments, and `limits` besides.

    An argument that it cannot honour raises a `ConfigurationError` that names it.
    """

    def __init__(
        self, grammar: str | IO[str], *, limits: Limits | None = None, **options: Any
    ) -> None:
        self.options = checked(options)
        self.source_path = self.options.source_path or getattr(grammar, "name", "<string>")
        text = grammar.read() if hasattr(grammar, "read") else grammar
        if not isinstance(text, str):
            raise refusal(
                "grammar", f"it needs a grammar's text or file, not {type(text).__name__}"
            )
        self.source_grammar = text
        self._arguments = {**options, "limits": limits, "source_path": self.source_path}
        self._compiled = Compiled(text, self.source_path, self.options, limits)
        lexer = self.options.lexer
        self._custom_lexer = lexer(self.lexer_conf) if isinstance(lexer, type) else None  # type: ignore[call-arg]

    def parse(
        self,
        text: Any,
        start: str | None = None,
        on_error: Callable[[UnexpectedInput], bool] | None = None,
    ) -> ParseTree:
        """The tree of `text`, or what the transformer makes of it."""
        compiled, options = self._compiled, self.options
        start = compiled.start(start)
        if on_error is not None and options.parser != "lalr":
            raise NotImplementedError("`on_error` needs parser='lalr'")
        if isinstance(text, TextSlice) and text.is_complete_text():
            text = text.text
        parser = compiled.direct[start]
        if parser is not None and isinstance(text, str):
            is_heard = compiled.is_debugging and lark.logger.isEnabledFor(logging.WARNING)
            if is_heard and (explanation := parser.explain(text)):
                lark.logger.warning("%s", explanation)
            error, tree = parser.parse(text, compiled.factory)
            if error is None:
                return cast(ParseTree, tree)
            if is_dynamic(options):
                raise self._rejection(text, error)
        if is_dynamic(options):
            raise TypeError(f"the dynamic lexer needs a whole str, not {type(text).__name__}")
        # An error is found again a token at a time, which gives it all that Lark's would have.
        interactive = InteractiveParser(compiled, start, self._lexing(text, start))
        tree = interactive.parse_with_handler(on_error) if on_error else interactive.resume_parse()
        return cast(ParseTree, tree)

    def parse_interactive(self, text: Any = None, start: str | None = None) -> Any:
        """A parser that takes a token at a time, from `text` or from the caller."""
        start = self._compiled.start(start)
        if self.options.parser != "lalr":
            raise ConfigurationError("`parse_interactive` needs parser='lalr'")
        lexing = None if text is None else self._lexing(text, start)
        return InteractiveParser(self._compiled, start, lexing)

    def lex(self, text: Any, dont_ignore: bool = False) -> Iterator[Token]:
        """The tokens of `text` as the basic lexer finds them, with no parse."""
        start = self.options.start[0] if self.options.parser else "start"
        lexing = OwnLexing(self._compiled, start, TextSlice.cast_from(text), dont_ignore)
        tokens, postlex = lexing.tokens(None), self.options.postlex
        return postlex.process(tokens) if postlex else tokens

    def save(self, f: IO[bytes], exclude_options: Any = ()) -> None:
        """Writes the grammar and the options. Files that it imports are read again on loading."""
        options = {name: it for name, it in self._arguments.items() if name not in exclude_options}
        pickle.dump((self.source_grammar, options), f)

    @classmethod
    def load(cls, f: IO[bytes]) -> "Lark":
        """Reads what `save` has written. Like any pickle, it must be one that you trust."""
        saved = pickle.load(f)
        if not isinstance(saved, tuple):
            raise ConfigurationError("this was saved by Lark itself, and has no grammar to read")
        grammar, options = saved
        return cls(grammar, **options)

    def __getstate__(self) -> dict[str, Any]:
        rebuilt = ["options", "lexer_conf", "_compiled", "_custom_lexer"]
        return {name: it for name, it in vars(self).items() if name not in rebuilt}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        Lark.__init__(self, self.source_grammar, **self._arguments)

    def _lexing(self, text: Any, start: str) -> Lexing:
        if self._custom_lexer is None:
            return OwnLexing(self._compiled, start, TextSlice.cast_from(text))
        is_text = isinstance(text, str | bytes | TextSlice)
        return CustomLexing(
            self._custom_lexer, LexerState(TextSlice.cast_from(text) if is_text else text)
        )

    def _rejection(self, text: str, error: errors.ParseError) -> UnexpectedInput:
        if error.span[0] < len(text):
            return unexpected_characters(self._compiled, text, error, None)
        names = self._compiled.terminals_by_name
        return UnexpectedEOF(error.expected, frozenset(error.expected), names)

    # Tools such as Lark's `Reconstructor` look at these. They are Lark's own objects, so Lark reads
    # the grammar too when one is first asked for. Parsing needs none of them.

    @cached_property
    def grammar(self) -> Grammar:  # type: ignore[override]
        options = self.options
        loaded: tuple[Grammar, object] = load_grammar(
            self.source_grammar, self.source_path, options.import_paths, options.keep_all_tokens
        )
        return loaded[0]

    @cached_property
    def _expanded(self) -> Any:
        postlex = self.options.postlex
        kept = set(postlex.always_accept) if postlex else set()
        return self.grammar.compile(self.options.start, kept if self.options.parser else "*")

    @cached_property
    def terminals(self) -> list[TerminalDef]:  # type: ignore[override]
        return list(self._expanded[0])

    @cached_property
    def rules(self) -> list[Any]:  # type: ignore[override]
        return list(self._expanded[1])

    @cached_property
    def ignore_tokens(self) -> list[str]:  # type: ignore[override]
        return list(self._expanded[2])

    @cached_property
    def _terminals_dict(self) -> dict[str, TerminalDef]:  # type: ignore[override]
        return {it.name: it for it in self.terminals}

    @cached_property
    def lexer_conf(self) -> LexerConf:  # type: ignore[override]
        options = self.options
        module = import_module("regex") if options.regex else re
        callbacks, flags = options.lexer_callbacks, options.g_regex_flags
        return LexerConf(
            self.terminals, module, self.ignore_tokens, options.postlex, callbacks, flags
        )
