"""Makes a case with one input smaller, while it keeps some property."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from cases import Case

LONGEST_CUT = 6


def smaller_grammars(grammar: str) -> Iterator[str]:
    """Without a line, some words of one, or a pair of brackets. The first line always stays."""
    lines = grammar.splitlines()
    for at in range(1, len(lines)):
        for line in smaller_lines(lines[at].split()):
            yield "".join(f"{it}\n" for it in [*lines[:at], line, *lines[at + 1 :]] if it)


def smaller_lines(words: list[str]) -> Iterator[str]:
    yield ""
    body = words.index(":") + 1 if ":" in words else len(words)
    for start in range(body, len(words) - 1):
        for end in range(len(words) - 1, start, -1):
            cut = words[start:end]
            if cut.count("(") != cut.count(")"):
                continue
            if len(cut) <= LONGEST_CUT or cut[0] in "(|" or cut[-1] == "|":
                yield " ".join(words[:start] + words[end:])
            if cut[0] == "(" and cut[-1] == ")":
                yield " ".join(words[:start] + cut[1:-1] + words[end:])


def smaller_cases(case: Case) -> Iterator[Case]:
    [text] = case.inputs
    for length in range(len(text), 0, -1):
        for at in range(len(text) - length + 1):
            yield replace(case, inputs=[text[:at] + text[at + length :]])
    yield from (replace(case, grammar=it) for it in smaller_grammars(case.grammar))
    yield from (replace(case, lexer=it) for it in smaller_grammars(case.lexer))


def shrink(case: Case, keeps: Callable[[Case], bool]) -> Case:
    while smaller := next(filter(keeps, smaller_cases(case)), None):
        case = smaller
    return case
