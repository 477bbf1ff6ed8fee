"""The notation for an event, such as `dead + wind < beam`, and for conditions on its variables.

    event = term "<" term ["<" term]
    term  = atom {"+" atom}
    atom  = name | number | "(" term ")" | ("max" | "min") "(" term {"," term} ")"
            | "atleast" "(" count "," term {"," term} ")"

The text is parsed and never run. The parser is our own, since Python's would refuse a variable that
is called `yield`.
"""

import math
import re
from collections import deque
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from stressrel.distributions.families.call import NUMBER
from stressrel.distributions.family import Family
from stressrel.distributions.wrappers import Constant, truncated
from stressrel.errors import InputError, option, suggest
from stressrel.model.events import (
    SINGLE,
    Condition,
    Event,
    Name,
    Number,
    Ranked,
    System,
    Term,
    Total,
    copies,
)
from stressrel.model.model import KnownVariable
from stressrel.numerics import quiet
from stressrel.sides import SIDES
from stressrel.spec.document import under
from stressrel.spec.fields import number, shown
from stressrel.spec.known import known_variable

MAX_LENGTH, MAX_DEPTH, MAX_VARIABLES, MAX_MENTIONS = 1000, 4, 12, 40
# Each + between two variables nests one more integral, which takes about a hundred times as long.
MAX_NESTED_SUMS, MAX_SUMS = 2, 3

FUNCTIONS = ("max", "min", "atleast")
# A spec has these keys beside the names of variables, so no variable may take one as its name.
RESERVED = ("label", "reliability", "others", "shape", "units", "failures")
EXAMPLE = "'dead + wind < beam' or 'low < strength < high'"
NAME = r"[^\W\d]\w*"
TOKEN = re.compile(r"(?:(?<![\w.)])-)?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?(?![\w.])|\w+|\S")


def read_event(text: str | None, given: Sequence[str] = (), system: System = SINGLE) -> Event:
    """The event with its conditions. Without a text, it is stress < strength for the system."""
    if text is None:
        event = system.event()
    elif system != SINGLE:
        with under("event"):
            raise InputError(
                f"does not go with {option('system')} or {option('loads')}; write them in it, like "
                "'max(load, load) < atleast(2, part, part, part)'"
            )
    else:
        with under("event"):
            event = parse_event(text)
    with under("given"):
        return replace(event, given=read_conditions(given, event.names))


def parse_event(text: str) -> Event:
    if len(text) > MAX_LENGTH:
        raise InputError(f"is limited to {MAX_LENGTH:,} characters")
    tokens = deque(TOKEN.findall(text.replace("−", "-")))
    terms = [_term(tokens, 0)]
    while _accept(tokens, "<"):
        terms.append(_term(tokens, 0))
    if tokens:
        raise _unexpected(tokens[0])
    if len(terms) not in (2, 3):
        raise InputError(f"needs one < or two, like {EXAMPLE}")
    return _within_limits(Event(tuple(terms)))


def _accept(tokens: deque[str], token: str) -> bool:
    """Remove this token if it comes next, and return whether it did."""
    return bool(tokens) and tokens[0] == token and bool(tokens.popleft())


def _unexpected(token: str) -> InputError:
    remedy = {
        ">": "write the smaller term first, with <",
        "=": "write just <",
        "-": "move that term to the other side",
        "*": "state a variable that has the multiplied values",
    }.get(token, f"write it like {EXAMPLE}")
    return InputError(f"cannot be read at {shown(token) if token else 'its end'}; {remedy}")


def _term(tokens: deque[str], depth: int) -> Term:
    if depth > MAX_DEPTH:
        raise InputError(f"is limited to {MAX_DEPTH} levels of brackets")
    atoms = [_atom(tokens, depth)]
    while _accept(tokens, "+"):
        atoms.append(_atom(tokens, depth))
    summands = tuple(
        s for atom in atoms for s in (atom.parts if isinstance(atom, Total) else [atom])
    )
    return Total(summands) if len(summands) > 1 else summands[0]


def _atom(tokens: deque[str], depth: int) -> Term:
    token = tokens.popleft() if tokens else ""
    if token == "(":
        first, *others = _arguments(tokens, depth)
        if others:
            raise _unexpected(",")
        return first
    if re.fullmatch(NUMBER, token):
        return Number(number(token))
    if not re.fullmatch(NAME, token):
        raise _unexpected(token)
    if _accept(tokens, "("):
        if token not in FUNCTIONS:
            raise InputError(f"{token!r} is no function; {suggest(token, FUNCTIONS)}")
        return _ranked(token, _arguments(tokens, depth))
    if token in (*FUNCTIONS, *RESERVED):
        raise InputError(f"{token!r} cannot be the name of a variable; choose another")
    return Name(token)


def _arguments(tokens: deque[str], depth: int) -> list[Term]:
    """The terms up to the closing bracket."""
    terms = [_term(tokens, depth + 1)]
    while _accept(tokens, ","):
        terms.append(_term(tokens, depth + 1))
    if not _accept(tokens, ")"):
        raise _unexpected(tokens[0] if tokens else "")
    return terms


def _ranked(function: str, terms: list[Term]) -> Term:
    """The term for max, min or atleast, each of which is the s-th largest of its terms."""
    s = 1 if function == "max" else len(terms)
    if function == "atleast":
        count, *terms = terms
        if not (isinstance(count, Number) and count.value in range(1, len(terms) + 1)):
            raise InputError(
                "atleast needs a whole number first, from 1 to the number of terms after it, like "
                "atleast(2, a, a, b)"
            )
        s = int(count.value)
    return copies(s, len(terms), terms[0]) if len(set(terms)) == 1 else Ranked(s, tuple(terms))


def _within_limits(event: Event) -> Event:
    parts = [part for term in event.terms for part in term.walk()]
    if not event.names:
        raise InputError("has no variable, so it leaves nothing to chance")
    if len(event.names) > MAX_VARIABLES:
        raise InputError(f"is limited to {MAX_VARIABLES} variables")
    if sum(isinstance(part, Name) for part in parts) > MAX_MENTIONS:
        raise InputError(f"is limited to {MAX_MENTIONS} mentions of variables")
    nested = [nested_sums(term) for term in event.terms]
    if max(nested) > MAX_NESTED_SUMS or sum(nested) > MAX_SUMS:
        raise InputError(
            f"is limited to sums of {MAX_NESTED_SUMS + 1} variables, and to {MAX_SUMS} plus signs "
            "between variables in all; state a sum of known variables as one"
        )
    return event


def nested_sums(term: Term) -> int:
    """How deep the integrals for the term's distribution nest."""
    depths = [nested_sums(part) for part in term.parts if part.names]
    if isinstance(term, Total) and depths:
        return sum(depths) + len(depths) - 1
    return max(depths, default=0)


def read_conditions(texts: Iterable[str], names: Sequence[str]) -> tuple[Condition, ...]:
    """Read texts like 'strength > 45'. Several conditions on one variable are intersected."""
    ranges: dict[str, tuple[float, float]] = {}
    for text in texts:
        name, low, high = _condition(text)
        if name not in names:
            raise InputError(f"{name!r} is no variable of the event; {suggest(name, names)}")
        before = ranges.get(name, (low, high))
        ranges[name] = low, high = max(low, before[0]), min(high, before[1])
        if not low < high:
            raise InputError(f"leaves {name} no values, since {low:g} is not below {high:g}")
    return tuple(Condition(name, *limits) for name, limits in ranges.items())


def _condition(text: str) -> tuple[str, float, float]:
    """The variable's name and its two limits. Variables are continuous, so ≥ is read as >."""
    plain = text.replace("−", "-").replace("≥", ">").replace("≤", "<").replace("=", "")
    parts = plain.split("<") if "<" in plain else plain.split(">")[::-1]
    parts = [part.strip() for part in parts]
    # One letter for each part: n for a number, and v for a variable.
    form = "".join(
        "n" if re.fullmatch(NUMBER, p) else "v" if re.fullmatch(NAME, p) else "?" for p in parts
    )
    if form not in ("nv", "vn", "nvn"):
        raise InputError(
            f"cannot read {shown(text)}; write it like 'strength > 45' or '45 < strength < 80'"
        )
    low = number(parts[0]) if form[0] == "n" else -math.inf
    high = number(parts[-1]) if form[-1] == "n" else math.inf
    return parts[form.index("v")], low, high


@quiet
def known_variables(event: Event, stated: Mapping[str, Any]) -> tuple[KnownVariable, ...]:
    """The variables that `let` states, in the event's order."""
    for name in stated:
        if name not in event.names:
            with under("let", name):
                remedy = suggest(name, event.names)
                if event.names == SIDES:
                    remedy += f", or give {option('event', 'TEXT')}"
                raise InputError(f"is no variable of the event; {remedy}")
    known = []
    for name in (name for name in event.names if name in stated):
        with under("let", name):
            known.append(known_variable(name, stated[name]))
    with under("given"):
        check_conditions(event, known)
    return tuple(known)


@quiet
def check_conditions(event: Event, known: Iterable[KnownVariable]) -> None:
    """Refuse a condition that a known variable cannot meet."""
    distributions = {variable.name: variable.distribution for variable in known}
    for condition in (c for c in event.given if c.name in distributions):
        distribution = distributions[condition.name]
        if isinstance(distribution, Constant):
            raise InputError(f"{condition.name} is a number, so it takes no condition")
        if not truncated(distribution, condition.low, condition.high).exists.all():
            raise InputError(f"{condition} never holds; check its unit")


def check_names(names: Collection[str], families: Iterable[Family]) -> None:
    """Refuse names that variables cannot have.

    For example, a variable called `scale` would make that key of a parameter set mean two things.
    """
    for name in names:
        if name in (*FUNCTIONS, *RESERVED) or not re.fullmatch(NAME, name):
            raise InputError(f"{name!r} cannot be the name of a variable; choose another")
    for family in families:
        if taken := [name for name in names if name in family.names]:
            raise InputError(
                f"{taken[0]!r} is a parameter of the {family.name} family, so it cannot be the "
                "name of a variable; choose another"
            )
