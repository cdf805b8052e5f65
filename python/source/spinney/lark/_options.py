"""Checking Lark's arguments, and saying what they mean to Spinney."""

import re
from dataclasses import dataclass
from typing import Any

from lark.exceptions import ConfigurationError, GrammarError
from lark.indenter import Indenter
from lark.lark import LarkOptions
from lark.lexer import Lexer

from ..limits import Limits

# The lexers of each parser. The first is what "auto" means.
LEXERS: dict[str | None, list[str]] = {
    "earley": ["dynamic", "dynamic_complete", "basic"],
    "lalr": ["contextual", "basic"],
    "cyk": ["basic"],
    None: ["basic", "contextual"],
}
OUR_LEXERS = {"contextual": "contextual", "dynamic": "dynamic", "dynamic_complete": "dynamic"}
PRIORITY_FACTORS = {"auto": 1, "normal": 1, "invert": -1, None: 0}
# `re.UNICODE` is how Python reads a pattern anyway.
FLAGS = {re.ASCII: "a", re.IGNORECASE: "i", re.MULTILINE: "m", re.DOTALL: "s", re.VERBOSE: "x"}

REFUSED = {
    "strict": "it has no LALR table to find conflicts in; `spinney ambiguity` finds ambiguity",
    "use_bytes": "it parses `str`; decode the input as Latin-1 to have a character for each byte",
    "edit_terminals": "it does not keep terminals as Python's objects; use `%override`",
    "_plugins": "it has no part of Lark's for a plug-in to replace",
}


@dataclass(frozen=True)
class Reading:
    """How Spinney must read a grammar. Rust takes these fields by name."""

    like: str
    lexer: str
    placeholders: bool
    keeps_all_tokens: bool
    pattern_flags: str
    uses_regex_package: bool
    priority_factor: int
    tries_every_match: bool
    starts: list[str]
    kept_terminals: list[str]
    is_lexer_only: bool
    limits: Limits | None


def checked(arguments: dict[str, Any]) -> LarkOptions:
    """Lark's own object for these arguments, with each "auto" settled."""
    options = LarkOptions(arguments)
    for name, reason in REFUSED.items():
        if getattr(options, name):
            raise refusal(name, reason)
    if options.ambiguity == "forest":
        raise refusal("ambiguity='forest'", "use 'explicit', or the forest of a `spinney.Parser`")
    if options.cache and options.parser != "lalr":
        raise ConfigurationError("`cache` needs parser='lalr'")
    if not isinstance(options.propagate_positions, bool) and not callable(
        options.propagate_positions
    ):
        raise ConfigurationError("`propagate_positions` is True, False or a function")
    settle_lexer(options)
    ambiguities = ["auto", "resolve", "explicit"] if options.parser in ("earley", "cyk") else []
    check_among("ambiguity", options.ambiguity, ambiguities or ["auto"], options)
    check_among("priority", options.priority, list(PRIORITY_FACTORS), options)
    if options.ambiguity == "auto" and options.parser == "earley":
        options.ambiguity = "resolve"
    if options.priority == "auto":
        options.priority = "normal"
    return options


def refusal(argument: str, reason: str) -> ConfigurationError:
    return ConfigurationError(f"Spinney cannot honour `{argument}`: {reason}")


def check_among(name: str, value: object, allowed: list[Any], options: LarkOptions) -> None:
    if value not in allowed:
        message = f"with parser={options.parser!r}, `{name}` is one of {allowed}, not {value!r}"
        raise ConfigurationError(message)


def settle_lexer(options: LarkOptions) -> None:
    if isinstance(options.lexer, type) and issubclass(options.lexer, Lexer):
        return
    lexers = LEXERS[options.parser]
    if options.lexer == "auto":
        is_post_lexed = options.postlex is not None and options.parser == "earley"
        options.lexer = "basic" if is_post_lexed else lexers[0]  # type: ignore[assignment]
    check_among("lexer", options.lexer, lexers, options)
    if is_dynamic(options) and options.postlex is not None:
        raise ConfigurationError("`postlex` needs the basic lexer or the contextual one")
    if is_dynamic(options) and options.lexer_callbacks:
        raise GrammarError("`lexer_callbacks` needs the basic lexer or the contextual one")


def is_dynamic(options: LarkOptions) -> bool:
    return options.lexer in ("dynamic", "dynamic_complete")


def is_plain_indenter(postlex: object) -> bool:
    """Whether a post-lexer does just what Spinney's off-side rule does."""
    methods = ["process", "_process", "handle_NL", "always_accept"]
    return isinstance(postlex, Indenter) and all(
        getattr(type(postlex), it) is getattr(Indenter, it) and it not in vars(postlex)
        for it in methods
    )


def reading(options: LarkOptions, limits: Limits | None) -> Reading:
    if unknown := options.g_regex_flags & ~(sum(FLAGS) | int(re.UNICODE)):
        raise refusal("g_regex_flags", f"it does not know the flag {int(unknown)}")
    return Reading(
        like="lark-lalr" if options.parser == "lalr" else "lark",
        lexer=OUR_LEXERS.get(str(options.lexer), "longest"),
        placeholders=options.maybe_placeholders,
        keeps_all_tokens=options.keep_all_tokens,
        pattern_flags="".join(it for flag, it in FLAGS.items() if options.g_regex_flags & flag),
        uses_regex_package=options.regex,
        priority_factor=PRIORITY_FACTORS[options.priority],
        tries_every_match=options.lexer == "dynamic_complete",
        starts=list(options.start),
        kept_terminals=list(options.postlex.always_accept) if options.postlex else [],
        is_lexer_only=options.parser is None,
        limits=limits,
    )
