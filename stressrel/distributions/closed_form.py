"""A family's functions as expressions, which gives them exact derivatives in the parameters."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from stressrel.numerics import Array
from stressrel.numerics.expansion import Expansion, pairs
from stressrel.numerics.symbolic.expression import Expression, X, derivative, solved, variable
from stressrel.numerics.symbolic.program import Program, program

Part = Literal["log_pdf", "log_sf", "w"]


class ClosedForm(NamedTuple):
    """Expressions in X and in each parameter on its axis. They match the family's methods."""

    log_pdf: Expression
    log_sf: Expression
    w: Expression  # as `rough_standardise` gives it


def parameter(position: int) -> Expression:
    """The variable that stands for a family's parameter at this position, on its axis."""
    return variable(f"parameter {position}")


def evaluated(expressions: Sequence[Expression], x: Array, values: Sequence[Array]) -> list[Array]:
    """The expressions at x and these values of the parameters; NaN where digits may be lost."""
    return program(*expressions)(_variables(x, values))


def expanded(
    expression: Expression, x: Array, values: Sequence[Array], free: tuple[int, ...], order: int
) -> Expansion:
    """The expression with its derivatives up to an `order`, in the `free` positions."""
    parts = _with_derivatives(expression, free, order)(_variables(x, values))
    return Expansion.of(parts, len(free))


@lru_cache(maxsize=256)
def _with_derivatives(expression: Expression, free: tuple[int, ...], order: int) -> Program:
    gradient = [derivative(expression, parameter(position)) for position in free]
    entries = pairs(len(free)) if order > 1 else []
    hessian = [derivative(gradient[i], parameter(free[j])) for i, j in entries]
    return Program((expression, *gradient, *hessian))


@lru_cache(maxsize=256)
def solved_for(expression: Expression, position: int, count: int) -> Expression | None:
    """Solve the expression for the parameter at `position`, or give None if that is not possible.

    The family has `count` parameters. In the solution, `parameter(count)` stands for the value of
    the expression.
    """
    return solved(expression, parameter(count), parameter(position))


def _variables(x: Array, values: Sequence[Array]) -> dict[Expression, Array]:
    return {X: x, **{parameter(position): value for position, value in enumerate(values)}}
