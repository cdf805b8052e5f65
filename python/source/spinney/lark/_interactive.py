"""Parsing a token at a time, for post-lexers, callbacks, errors and `parse_interactive`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from lark import Token
from lark.exceptions import UnexpectedCharacters, UnexpectedEOF, UnexpectedInput, UnexpectedToken

from .._native import LarkStream
from ._compiled import Compiled
from ._lexers import Lexing

END = "$END"


@dataclass
class ParserState:
    """Spinney reduces nothing until the input ends, so its stack holds every token so far."""

    value_stack: list[Token]


class InteractiveParser:
    """Takes tokens from its lexer or from the caller."""

    def __init__(self, compiled: Compiled, start: str, lexing: Lexing | None) -> None:
        self._compiled, self._start, self._lexing = compiled, start, lexing
        self.stream = LarkStream(compiled.streamed(start))
        # The last token that the lexer gave, whether or not it was taken.
        self._last: Token | None = None
        self._has_ended = False
        self.parser_state = ParserState([])
        self.result: Any = None

    def accepts(self) -> set[str]:
        """The types of the tokens that may come next, with "$END" if the input may end."""
        if self._has_ended:
            return set()
        return {*self.stream.expected(), *([END] if self.stream.is_complete() else [])}

    def feed_token(self, token: Token) -> Any:
        """Reads a token. If it is "$END", returns the tree."""
        if token.type == END and END in self.accepts():
            self._has_ended = True
            return self.stream.finish(self.parser_state.value_stack, self._compiled.factory)
        if self._has_ended or not self.stream.feed(token.type):
            raise self._unexpected(token)
        self.parser_state.value_stack.append(token)
        return None

    def feed_eof(self, last_token: Token | None = None) -> Any:
        """Ends the input, and returns the tree."""
        if last_token is None:
            return self.feed_token(Token(END, "", 0, 1, 1))
        return self.feed_token(Token.new_borrow_pos(END, "", last_token))

    def iter_parse(self) -> Iterator[Token]:
        """Gives each token of the lexer just before it is read, so that it can still be changed."""
        for token in self._tokens():
            self._last = token
            yield token
            self.result = self.feed_token(token)

    def exhaust_lexer(self) -> list[Token]:
        """Reads the lexer's tokens, and returns them. It does not end the input."""
        return list(self.iter_parse())

    def resume_parse(self) -> Any:
        """Reads the rest of the lexer's tokens, and returns the tree."""
        for token in self._tokens():
            self._last = token
            self.feed_token(token)
        return self.feed_eof(self._last)

    def parse_with_handler(self, on_error: Callable[[UnexpectedInput], bool]) -> Any:
        """The same, but it goes on after each error for which `on_error` returns true."""
        stuck_at = None
        while True:
            try:
                return self.resume_parse()
            except UnexpectedInput as error:
                is_at_end = isinstance(error, UnexpectedToken) and error.token.type == END
                count = len(self.parser_state.value_stack)
                if (is_at_end and stuck_at == count) or not on_error(error):
                    raise
                stuck_at = count if is_at_end else None
                if isinstance(error, UnexpectedCharacters) and self._lexing:
                    self._lexing.skip_character(error.pos_in_stream or 0)

    def copy(self) -> "InteractiveParser":
        """Another that stands at the same place. It reads the tokens so far again."""
        other = InteractiveParser(self._compiled, self._start, self._lexing and self._lexing.copy())
        other.parser_state.value_stack.extend(self.parser_state.value_stack)
        other.stream, other._last, other._has_ended = (
            self.stream.copy(),
            self._last,
            self._has_ended,
        )
        return other

    __copy__ = copy

    def _tokens(self) -> Iterator[Token]:
        if self._lexing is None:
            raise TypeError("this parser was given no text, so it has no lexer")
        tokens, postlex = self._lexing.tokens(self), self._compiled.options.postlex
        try:
            yield from postlex.process(tokens) if postlex else tokens
        except UnexpectedInput as error:
            self._claim(error)
            raise

    def _unexpected(self, token: Token) -> UnexpectedInput:
        names = self._compiled.terminals_by_name
        if self._compiled.options.parser == "lalr":
            history = self.parser_state.value_stack[-1:] or None
            return self._claim(
                UnexpectedToken(
                    token, self.accepts(), terminals_by_name=names, token_history=history
                )
            )
        expected = self.accepts() - {END}
        if token.type == END:
            return self._claim(UnexpectedEOF(sorted(expected), terminals_by_name=names))
        return self._claim(UnexpectedToken(token, expected, terminals_by_name=names))

    def _claim(self, error: UnexpectedInput) -> UnexpectedInput:
        """`match_examples` compares states, and here a state is what may come next."""
        error.state = frozenset(self.accepts())
        if self._compiled.options.parser == "lalr":
            error.interactive_parser = self  # type: ignore[assignment]
        return error
