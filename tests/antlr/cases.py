"""Random ANTLR grammars with their inputs, in four families."""

from dataclasses import dataclass, replace
from random import Random

from pieces import (
    Piece,
    Rules,
    atom,
    call,
    choice,
    group,
    literal,
    random_item,
    random_sequence,
    repeat,
    sequence,
)

LONGEST_INPUT = 12
EOF = atom("EOF", "")
COMBINED = "grammar G;\n"
PARSER = "parser grammar G; options {tokenVocab=L;}\n"
LEXER = "lexer grammar L;\n"


@dataclass(frozen=True)
class Case:
    # Empty if the grammar is a combined one.
    lexer: str
    grammar: str
    inputs: list[str]


def written(rules: Rules) -> str:
    return "".join(f"{name} : {body.text} ;\n" for name, body in rules.items())


def random_inputs(rng: Random, start: Piece, letters: str) -> list[str]:
    """Sentences, and some of them with a letter added, dropped or replaced."""
    drawn = [start.draw(rng, 0) for _ in range(40)]
    sentences = [it for it in dict.fromkeys(drawn) if len(it) <= LONGEST_INPUT][:12]
    misses = []
    for text in sentences[:6]:
        at = rng.randint(0, len(text))
        misses.append(text[:at] + rng.choice(["", *letters]) + text[at + rng.randint(0, 1) :])
    return sorted({"", *sentences, *misses})


def plain_rules(rng: Random) -> Case:
    """Ambiguous parser rules over tokens of one letter."""
    rules: Rules = {}
    tokens = [literal("a"), literal("b"), atom("A", "a"), atom("C", "c")] * 3
    tokens += [atom(".", *"abc"), atom("~ A", *"bc"), atom("~ ( 'b' | C )", "a")]
    if rng.random() < 0.25:
        tokens += [EOF, group(choice([literal("b"), EOF]))]
    calls: list[Piece] = []
    for name in "rqp":
        # Mostly rules that are made already, since ANTLR refuses left recursion through several.
        atoms = tokens + calls * 4 + [call(rng.choice("pqr"), rules)]
        rules[name] = choice([random_sequence(rng, atoms) for _ in range(rng.randint(1, 3))])
        calls.append(call(name, rules))
    # Without a last EOF, ANTLR's lookahead may prefer a later alternative for having one.
    ending = rng.choice([[EOF]] * 6 + ([] if EOF in tokens else [[repeat(EOF, "?")], []]))
    rules["s"] = sequence([random_item(rng, calls[-1:]), random_sequence(rng, calls), *ending])
    grammar = (
        COMBINED + written(dict(reversed(rules.items()))) + "A : 'a' ;\nB : 'b' ;\nC : 'c' ;\n"
    )
    return Case("", grammar, random_inputs(rng, rules["s"], "abc"))


def operators(rng: Random) -> Case:
    """A left-recursive rule, whose alternatives often share their operators."""
    rules: Rules = {}
    e, t = call("e", rules), call("t", rules)
    signs = [literal(it) for it in "+-*!"]

    def sign() -> Piece:
        one, other = rng.sample(signs, 2)
        return rng.choice([one] * 8 + [group(choice([one, other])), repeat(one, "?"), t])

    def alternative() -> Piece:
        binary, prefix, suffix = [e, sign(), e], [sign(), e], [e, sign()]
        rare = [
            [e, literal("?"), e, literal(":"), e],
            [e, e],
            [e, literal("["), e, literal("]")],
            [literal("["), e, literal("]")],
            [literal("?"), e, repeat(group(sequence([literal(":"), e])), "?")],
            [e, repeat(group(sequence([sign(), e])), "+")],
            [e, sign(), t],
        ]
        body = sequence(rng.choice([binary] * 7 + [prefix, suffix] * 3 + rare))
        return replace(body, text=f"<assoc=right> {body.text}") if rng.random() < 0.25 else body

    alternatives = [alternative() for _ in range(rng.randint(1, 4))]
    # An operand is drawn as often as all operators together, so that sentences end.
    drawn = choice([choice(alternatives), literal("a")])
    alternatives.insert(rng.randint(0, len(alternatives)), literal("a"))
    start = rng.choice([[e]] * 5 + [[repeat(e, "+")], [e, sign(), e], [e, repeat(sign(), "?")]])
    rules["s"] = sequence([*start, EOF])
    rules["e"] = replace(choice(alternatives), draw=drawn.draw)
    rules["t"] = rng.choice([choice(signs[:2]), literal("a"), sequence([signs[3], e])])
    return Case("", COMBINED + written(rules), random_inputs(rng, rules["s"], "a+-*!"))


def lexer_rules(rng: Random, names: list[str], commands: list[str]) -> tuple[list[str], Rules]:
    """A line for each name and then one for a fragment, and the rules in them."""
    rules: Rules = {}
    letters = [*map(literal, ["a", "b", "c", "a", "b", "ab", "ba", "B"])]
    letters += [atom("[ab]", *"ab"), atom("'a'..'c'", *"abc"), atom("~[a]", *"bcA")]
    atoms = [*letters, atom(".", *"abc")]
    rules["F"] = choice([random_sequence(rng, atoms) for _ in range(rng.randint(1, 2))])
    atoms += [call("F", rules)] * 2
    lines = []
    for name in reversed(names):
        first, last = rng.choice(letters), rng.choice(letters)
        solid = rng.choice([it for it in atoms if not it.is_nullable])
        nested = group(choice([call(name, rules), solid]))
        # Each shape has a letter that it cannot do without, as an empty token is never ended.
        shapes = [
            [first],
            [repeat(first, "+")],
            [first, random_sequence(rng, atoms)],
            [first, random_sequence(rng, atoms)],
            [random_sequence(rng, atoms), last],
            [first, repeat(solid, rng.choice(["*?", "+?"])), last],
            [first, repeat(nested, rng.choice(["?", "*", "*?"])), last],
            [first, random_item(rng, atoms), rng.choice([EOF, group(choice([last, EOF]))])],
        ]
        rules[name] = choice([sequence(it) for it in rng.sample(shapes, rng.choice([1, 1, 2]))])
        body = rules[name].text
        if rng.random() < 0.4:
            body = group(rules[name]).text if "|" in body else body
            body += " -> " + " , ".join(rng.sample(commands, rng.choice([1, 1, 1, 2])))
        option = rng.choice([""] * 18 + [case_option("true"), case_option("false")])
        lines.append(f"{name} {option}: {body} ;\n")
        atoms.append(call(name, rules))
    return [*reversed(lines), f"fragment F : {rules['F'].text} ;\n"], rules


def case_option(value: str) -> str:
    return f"options {{caseInsensitive={value};}} "


def token_list(tokens: list[str]) -> str:
    """Parser rules that take any tokens, and whose tree shows the type of each."""
    names = [f"t{index}" for index in range(len(tokens))]
    rules = [f"{name} : {token} ;\n" for name, token in zip(names, tokens, strict=True)]
    return f"s : ( {' | '.join(names)} ) * EOF ;\n" + "".join(rules)


def token_inputs(rng: Random, tokens: list[Piece]) -> list[str]:
    return random_inputs(rng, repeat(choice(tokens), "+"), "abcAB")


def one_mode(rng: Random) -> Case:
    """Lexer rules that overlap, with each other and with the parser's literals."""
    names = ["T", "U", "V"]
    commands = ["skip", "more", "channel(HIDDEN)", "type(T)", "type(V)"]
    lines, rules = lexer_rules(rng, names, commands)
    literals = [literal(it) for it in rng.sample(["a", "b", "ab", "abc", "B"], rng.randint(0, 2))]
    options = case_option("true") + "\n" if rng.random() < 0.2 else ""
    grammar = COMBINED + options + token_list([it.text for it in literals] + names) + "".join(lines)
    return Case("", grammar, token_inputs(rng, [*rules.values(), *literals]))


def modes(rng: Random) -> Case:
    """A lexer grammar with two modes, beside a parser grammar."""
    names = ["T", "U", "V", "W", "X"]
    commands = ["pushMode(M)"] * 3 + ["popMode", "mode(M)", "mode(DEFAULT_MODE)"]
    commands += ["pushMode(DEFAULT_MODE)", "skip", "more", "channel(HIDDEN)", "type(T)", "type(X)"]
    lines, rules = lexer_rules(rng, names, commands)
    lines.insert(rng.randint(2, 3), "mode M ;\n")
    options = case_option("true") + "\n" if rng.random() < 0.2 else ""
    lexer = LEXER + options + "".join(lines)
    return Case(lexer, PARSER + token_list(names), token_inputs(rng, list(rules.values())))


FAMILIES = {"rules": plain_rules, "operators": operators, "lexer": one_mode, "modes": modes}
