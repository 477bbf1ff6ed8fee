"""A parsed formula as an expression, which is quick to evaluate and can be differentiated."""

import operator
from collections.abc import Callable, Mapping

from stressrel.distributions.formula.parser import Formula, Operation
from stressrel.numerics.symbolic import functions, special
from stressrel.numerics.symbolic.expression import ONE, Expression, number, reciprocal
from stressrel.numerics.symbolic.functions import add, exp, log, multiply, power

OPERATIONS: dict[str, Callable[..., Expression]] = {
    "+": add,
    "-": lambda a, b: add(a, -b),
    "*": multiply,
    "/": lambda a, b: multiply(a, reciprocal(b)),
    "**": power,
    "negative": operator.neg,
    "exp": exp,
    "log": log,
    "ln": log,
    "expm1": functions.expm1,
    "log1p": lambda u: log(add(ONE, u)),
    "sqrt": lambda u: power(u, number(0.5)),
    "sin": functions.sin,
    "cos": functions.cos,
    "tan": functions.tan,
    "atan": functions.atan,
    "sinh": functions.sinh,
    "cosh": functions.cosh,
    "tanh": functions.tanh,
    "erf": special.erf,
    "erfc": special.erfc,
    "Phi": special.normal_cdf,
    "gamma": lambda u: exp(special.log_gamma(u)),
    "gammainc": special.gammainc,
    "betainc": special.betainc,
}


def translate(formula: Formula, variables: Mapping[str, Expression]) -> Expression:
    if isinstance(formula, Operation):
        return OPERATIONS[formula.name](*(translate(part, variables) for part in formula.arguments))
    return variables[formula] if isinstance(formula, str) else number(formula)


def decoded(x: Expression, low: Expression | None, high: Expression | None) -> Expression:
    """`RangeAxis.decode` as an expression. An end that is None is infinite."""
    if low and high:
        return low + add(high, -low) * exp(-log(exp(-x) + 1))
    if low:
        return low + exp(x)
    return high - exp(-x) if high else x
