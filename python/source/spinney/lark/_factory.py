"""All that Rust needs in order to make trees, or to call a transformer in their place."""

from collections.abc import Callable
from typing import Any, NamedTuple

from lark import Token, Tree
from lark.lark import LarkOptions
from lark.parse_tree_builder import apply_visit_wrapper, inplace_transformer
from lark.visitors import Transformer_InPlace

from .._native import LarkGrammar

Function = Callable[[Any], Any]


class Factory(NamedTuple):
    """Rust takes these fields by position, and `src/lark/objects.rs` describes them."""

    token_class: type[Token]
    new_string: Callable[..., str]
    base_tree_class: type[Tree[Any]]
    tree_class: Callable[..., Any]
    types: tuple[str, ...]
    labels: tuple[str, ...]
    on_tokens: tuple[Function | None, ...] | None
    on_nodes: tuple[Function | None, ...] | None
    has_positions: bool
    position_filter: Function | None
    shows_ambiguity: bool


def factory_for(grammar: LarkGrammar, options: LarkOptions) -> Factory:
    transformer, positions = options.transformer, options.propagate_positions
    terminals = grammar.terminals()
    labels = [name if is_alias else Token("RULE", name) for name, is_alias in grammar.labels()]
    on_tokens = [
        getattr(transformer, name, None) if is_lexed else None for name, _, is_lexed, _ in terminals
    ]
    return Factory(
        token_class=Token,
        new_string=str.__new__,
        base_tree_class=Tree,
        tree_class=options.tree_class or Tree,
        types=tuple(name for name, *_ in terminals),
        labels=tuple(labels),
        on_tokens=tuple(on_tokens) if any(on_tokens) else None,
        on_nodes=None if transformer is None else tuple(on_node(transformer, it) for it in labels),
        has_positions=bool(positions),
        position_filter=positions if callable(positions) else None,
        shows_ambiguity=options.ambiguity == "explicit",
    )


def on_node(transformer: object, name: str) -> Function | None:
    """What a transformer does with the children of a node."""
    method = getattr(transformer, name, None)
    if method is None:
        default = getattr(transformer, "__default__", None)
        return (lambda children: default(name, children, None)) if default else None
    function: Function = method
    if wrapper := getattr(method, "visit_wrapper", None):
        function = apply_visit_wrapper(method, name, wrapper)
    elif isinstance(transformer, Transformer_InPlace):
        function = inplace_transformer(method)
    return function
