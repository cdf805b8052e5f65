"""Where tokens come from when Python must see each one: Spinney's lexer, or the user's."""

from collections.abc import Callable, Iterator
from copy import copy
from typing import Any, Protocol

from lark import Token
from lark.exceptions import LexError, UnexpectedCharacters
from lark.lexer import LexerState
from lark.utils import TextSlice

from .. import errors
from .._native import LarkLexer, LarkStream
from ._compiled import Compiled, faults_as_in_lark


class Context(Protocol):
    """The parser that tokens are wanted for."""

    @property
    def stream(self) -> LarkStream: ...
    @property
    def parser_state(self) -> object: ...


class Lexing(Protocol):
    """A lexer at work on one text."""

    def tokens(self, context: Context) -> Iterator[Token]:
        """The tokens from where it stands."""

    def skip_character(self, offset: int) -> None:
        """Goes on after the character at `offset`."""

    def copy(self) -> "Lexing": ...


class OwnLexing:
    """Spinney's lexer, with the user's callbacks."""

    def __init__(
        self, compiled: Compiled, start: str, text: TextSlice[Any], gives_ignored: bool = False
    ) -> None:
        if not isinstance(text.text, str):
            raise TypeError(f"the text must be a str, not {type(text.text).__name__}")
        options = compiled.options
        self._compiled, self._start, self._text = compiled, start, text
        self._ignored = set() if gives_ignored else compiled.ignored
        self._last: Token | None = None
        always = list(options.postlex.always_accept) if options.postlex else []
        sees_ignored = gives_ignored or not compiled.ignored.isdisjoint(options.lexer_callbacks)
        with faults_as_in_lark():
            parser = compiled.streamed(start)
            self._lexer = LarkLexer(parser, text.text[: text.end], always, sees_ignored)
        self._lexer.seek(text.start)

    def tokens(self, context: Context | None) -> Iterator[Token]:
        options, factory = self._compiled.options, self._compiled.factory
        callbacks: dict[str, Callable[[Token], Any]] = options.lexer_callbacks
        guide = context if options.lexer == "contextual" else None
        while True:
            try:
                token = self._lexer.next(factory, guide.stream if guide else None)
            except errors.ParseError as error:
                self._lexer.seek(error.span[0])
                raise self._unexpected(error) from None
            if token is None:
                return
            kind = token.type
            if kind in callbacks:
                token = callbacks[kind](token)
            if kind in self._ignored:
                continue
            if not isinstance(token, Token):
                raise LexError(f"the callback for {kind} must return a Token, not {token!r}")
            self._last = token
            yield token

    def _unexpected(self, error: errors.ParseError) -> UnexpectedCharacters:
        history = None if self._last is None else [self._last]
        return unexpected_characters(self._compiled, self._text.text, error, history)

    def skip_character(self, offset: int) -> None:
        self._lexer.seek(offset + 1)

    def copy(self) -> "OwnLexing":
        rest = TextSlice(self._text.text, self._lexer.offset, self._text.end)
        return OwnLexing(self._compiled, self._start, rest)


class CustomLexing:
    """A subclass of `lark.lexer.Lexer`, in any of the three forms that Lark has had."""

    def __init__(self, lexer: Any, state: LexerState) -> None:
        self._lexer, self._state = lexer, state

    def tokens(self, context: Context) -> Iterator[Token]:
        form, text = getattr(self._lexer, "__future_interface__", 0), self._state.text
        if isinstance(text, TextSlice) and form < 2 and not text.is_complete_text():
            raise TypeError("this custom lexer has an older interface, and takes no TextSlice")
        whole = text.text if isinstance(text, TextSlice) else text
        arguments = [whole] if form == 0 else [self._state, context.parser_state]
        yield from self._lexer.lex(*arguments)

    def skip_character(self, offset: int) -> None:
        if self._state.line_ctr.char_pos == offset:
            self._state.line_ctr.feed(self._state.text.text[offset : offset + 1])

    def copy(self) -> "CustomLexing":
        return CustomLexing(self._lexer, copy(self._state))


def unexpected_characters(
    compiled: Compiled, text: str, error: errors.ParseError, history: list[Token] | None
) -> UnexpectedCharacters:
    allowed = set(error.expected) - compiled.ignored or {"<END-OF-FILE>"}
    return UnexpectedCharacters(
        text,
        error.span[0],
        error.line,
        error.column,
        allowed,
        state=frozenset(error.expected),
        token_history=history,
        terminals_by_name=compiled.terminals_by_name,
    )
