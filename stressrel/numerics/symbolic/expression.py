"""Expressions: their arithmetic, their derivatives and their inverses.

An expression is a node in a graph: a number, a variable, or a `Function` of other expressions. Each
function carries its own rules for its derivative, its sign and its inverse. So differentiating an
expression, or solving it for a variable, is one walk over the graph.
"""

import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import prod
from weakref import WeakValueDictionary

import numpy as np

from stressrel.numerics import Array

# No factor may exceed this, so that an underflow to 0 is harmless and a product rarely overflows.
HUGE = 1e108

Slope = Callable[["Expression"], "Expression"]  # gives the derivative of any part of an expression


@dataclass(frozen=True, eq=False)
class Function:
    """An operation such as exp, with the rules for its derivative, its sign and its inverse."""

    name: str
    evaluate: Callable[..., Array]
    # derivative(slope, result, *arguments), where `slope` differentiates the arguments.
    derivative: Callable[..., "Expression"]
    # sign(*signs of the arguments) is 1 or -1 if the result always has that sign, and otherwise 0.
    sign: Callable[..., int] = lambda *_: 0
    # inverse(result, unknown, *arguments) solves for the argument `unknown`. It gives None if the
    # solution is not unique.
    inverse: Callable[..., "Expression | None"] = lambda *_: None
    commutes: bool = False

    def __call__(self, *arguments: "Expression") -> "Expression":
        """Apply the function without any rewriting. If all arguments are numbers, evaluate it."""
        if all(argument.value is not None for argument in arguments):
            with np.errstate(all="ignore"):
                return number(float(self.evaluate(*(np.float64(a.value) for a in arguments))))
        if self.commutes:
            arguments = tuple(sorted(arguments, key=lambda argument: argument.digest))
        return _unique(self, arguments)


class Expression:
    """A number, a variable, or a function of other expressions. Equal ones are the same object."""

    def __init__(self, head: Function | str | float, arguments: tuple["Expression", ...]) -> None:
        self.arguments = arguments
        self.function = head if isinstance(head, Function) else None
        self.value = head if isinstance(head, float) else None
        self.variables: frozenset[str] = frozenset([head] if isinstance(head, str) else []).union(
            *(argument.variables for argument in arguments)
        )
        self.sign: int = (self.value > 0) - (self.value < 0) if self.value is not None else 0
        if self.function:
            self.sign = self.function.sign(*(argument.sign for argument in arguments))
        # Unlike an id, the digest is the same in every process. So arguments that are sorted by it
        # come in the same order, and round alike, in every worker.
        name = self.function.name if self.function else str(head)
        self.digest: int = hash((zlib.crc32(name.encode()), *(a.digest for a in arguments)))

    @property
    def has_rows(self) -> bool:
        """Whether it depends on X, and so takes many times as long as one of parameters alone."""
        return "x" in self.variables

    def __neg__(self) -> "Expression":
        return self.arguments[0] if self.function is NEGATIVE else NEGATIVE(self)

    def __add__(self, other: "Expression | float") -> "Expression":
        other = _expression(other)
        if self is ZERO or other is ZERO:
            return other if self is ZERO else self
        if self.function is NEGATIVE:
            return -(-self + -other)
        if other.function is NEGATIVE:
            return ZERO if self is -other else SUBTRACT(self, -other)
        return ADD(self, other)

    def __sub__(self, other: "Expression | float") -> "Expression":
        return self + -other

    def __mul__(self, other: "Expression | float") -> "Expression":
        other = _expression(other)
        for one, rest in ((self, other), (other, self)):
            if one is ZERO or one is ONE:
                return rest if one is ONE else ZERO
            # Signs move to the outside, where a subtraction absorbs them.
            if one.function is NEGATIVE or (one.value is not None and one.value < 0):
                return -(-one * rest)
        return SQUARE(self) if self is other else MULTIPLY(self, other)

    def __truediv__(self, other: "Expression | float") -> "Expression":
        return self * reciprocal(_expression(other))

    __radd__, __rmul__ = __add__, __mul__


_EXISTING: WeakValueDictionary[object, Expression] = WeakValueDictionary()


def _unique(head: Function | str | float, arguments: tuple[Expression, ...] = ()) -> Expression:
    """The one expression with this head and these arguments, which is made if it is new."""
    key = (head, *map(id, arguments))  # An expression keeps its arguments, and so their ids, alive.
    return _EXISTING.get(key) or _EXISTING.setdefault(key, Expression(head, arguments))


def number(value: float) -> Expression:
    return _unique(float(value))


def variable(name: str) -> Expression:
    return _unique(name)


def _expression(value: Expression | float) -> Expression:
    return value if isinstance(value, Expression) else number(value)


def reciprocal(u: Expression) -> Expression:
    if u.function is NEGATIVE:
        return -reciprocal(-u)
    return u.arguments[0] if u.function is RECIPROCAL else RECIPROCAL(u)


def unless_huge(values: Array) -> Array:
    """The values, with NaN for any above `HUGE`."""
    return values if values.max(initial=0) < HUGE else np.where(values < HUGE, values, np.nan)


def unless_huge_in_size(values: Array) -> Array:
    """The values, with NaN for any whose absolute value is above `HUGE`."""
    if values.min(initial=0) > -HUGE:
        return unless_huge(values)
    return np.where(np.abs(values) < HUGE, values, np.nan)


ZERO, ONE = number(0), number(1)
X = variable("x")  # It has the shape (rows, batch). Any other variable is a parameter, (batch,).

NEGATIVE = Function(
    "negative", np.negative, lambda d, _, u: -d(u), lambda sign: -sign, lambda y, *_: -y
)
ADD = Function(
    "add",
    np.add,
    lambda d, _, a, b: d(a) + d(b),
    lambda a, b: a if a == b else 0,
    lambda y, unknown, a, b: y - (b if unknown is a else a),
    commutes=True,
)
SUBTRACT = Function(
    "subtract",
    np.subtract,
    lambda d, _, a, b: d(a) - d(b),
    lambda a, b: a if a == -b else 0,
    lambda y, unknown, a, b: y + b if unknown is a else a - y,
)
MULTIPLY = Function(
    "multiply",
    np.multiply,
    lambda d, _, a, b: d(a) * b + a * d(b),
    lambda *signs: prod(signs),
    lambda y, unknown, a, b: y / (b if unknown is a else a),
    commutes=True,
)
SQUARE = Function(
    "square",
    np.square,
    lambda d, _, u: u * (2 * d(u)),
    lambda _: 1,
    lambda y, u, _: ROOT(y) * u.sign if u.sign else None,
)
ROOT: Function = Function("root", np.sqrt, lambda d, root, u: d(u) * 0.5 / root, lambda _: 1)
RECIPROCAL = Function(
    "reciprocal",
    lambda u: unless_huge_in_size(1 / u),
    lambda d, inverse, u: -(inverse * (inverse * d(u))),
    lambda sign: sign,
    lambda y, *_: reciprocal(y),
)


def in_order(expressions: Iterable[Expression]) -> list[Expression]:
    """Every part of the expressions once, each after its arguments."""
    done: dict[Expression, None] = {}
    waiting = list(expressions)[::-1]
    while waiting:
        if missing := [argument for argument in waiting[-1].arguments if argument not in done]:
            waiting += missing
        else:
            done[waiting.pop()] = None
    return list(done)


def derivative(expression: Expression, by: Expression) -> Expression:
    """The derivative with respect to the variable `by`."""
    slopes = {by: ONE}
    for part in in_order([expression]):
        if part.function and by.variables <= part.variables:
            slopes[part] = part.function.derivative(
                lambda u: slopes.get(u, ZERO), part, *part.arguments
            )
    return slopes.get(expression, ZERO)


def solved(expression: Expression, result: Expression, unknown: Expression) -> Expression | None:
    """The `unknown` variable at which the expression equals `result`.

    It undoes one function after another, so it gives None if the variable occurs more than once.
    """
    while expression is not unknown:
        inner = [part for part in expression.arguments if unknown.variables <= part.variables]
        if len(inner) != 1 or not expression.function:
            return None
        if not (undone := expression.function.inverse(result, inner[0], *expression.arguments)):
            return None
        expression, result = inner[0], undone
    return result
