"""NLTK's grammars as plain data. NLTK itself need not be imported for that."""

import sys

from .errors import GrammarError

# A head, a body of names that each say whether they are a rule's, and a weight.
Production = tuple[str, list[tuple[str, bool]], float]


def productions(grammar: object) -> tuple[str, list[Production]]:
    """The start symbol and the productions of an `nltk.CFG` or an `nltk.PCFG`."""
    nltk = sys.modules.get("nltk.grammar")
    if nltk is None or not isinstance(grammar, nltk.CFG):
        kind = type(grammar).__name__
        hint = "; `Parser.open` takes a path" if hasattr(grammar, "__fspath__") else ""
        raise TypeError(f"a grammar is a string, an nltk.CFG or an nltk.PCFG, not {kind}{hint}")
    if isinstance(grammar, nltk.FeatureGrammar):
        raise TypeError("a FeatureGrammar is not context-free as it stands, and cannot be used")

    symbols: dict[str, object] = {}

    def named(symbol: object) -> tuple[str, bool]:
        if isinstance(symbol, nltk.Nonterminal):
            if symbols.setdefault(str(symbol), symbol) != symbol:
                raise GrammarError(f"two nonterminals are both written `{symbol}`", None, None)
            return str(symbol), True
        if not isinstance(symbol, str) or not symbol:
            raise GrammarError(f"the terminal {symbol!r} is not a word", None, None)
        return symbol, False

    def weight(production: object) -> float:
        is_weighted = isinstance(production, nltk.ProbabilisticProduction)
        return float(nltk.ProbabilisticProduction.prob(production)) if is_weighted else 1.0

    # A production that is written twice gives one tree, which has the greater weight in NLTK.
    weights: dict[tuple[str, tuple[tuple[str, bool], ...]], float] = {}
    for it in grammar.productions():
        key = (named(it.lhs())[0], tuple(map(named, it.rhs())))
        weights[key] = max(weights.get(key, 0.0), weight(it))
    return named(grammar.start())[0], [
        (head, list(body), it) for (head, body), it in weights.items()
    ]
