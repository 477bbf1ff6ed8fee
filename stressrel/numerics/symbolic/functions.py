"""The elementary functions, in the forms that keep their digits in plain arithmetic.

A distribution's tails are lost where a number is very near 1: 1 - exp(-h) is 0 for a tiny h, and
its logarithm is 0 for a large one. So the functions here rewrite their expressions:

    log(a · b)         becomes   log a + log b
    log(1 + u)                   log1p(u)
    log(1 - exp(-y))             -log1p(1 / expm1(y))
    1 - p                        -expm1(log p)
    exp(a) - exp(b)              -exp(a) · expm1(b - a)

A difference or a logarithm that no rule covers is `checked`: it gives NaN if it comes out so small
that six of its digits may have cancelled.
"""

from collections.abc import Callable
from math import prod

import numpy as np

from stressrel.numerics import Array
from stressrel.numerics.symbolic.algebra import (
    collected,
    factored,
    factors,
    product_of,
    terms,
    whole_power,
)
from stressrel.numerics.symbolic.expression import (
    HUGE,
    NEGATIVE,
    ONE,
    ZERO,
    Expression,
    Function,
    Slope,
    reciprocal,
    unless_huge,
    unless_huge_in_size,
)

CANCELLED = 1e-6
MAX_WHOLE_POWER = 16

# For each log probability, such as log Φ: the log of its complement, from the same arguments.
COMPLEMENTS: dict[Function, Callable[..., Expression]] = {}


def exp(u: Expression) -> Expression:
    inner = unchecked(u)
    if inner.function is LOG:
        return inner.arguments[0]
    return inner.arguments[0] + 1 if inner.function is LOG1P else EXP(u)


def expm1(u: Expression) -> Expression:
    if u.function is LOG1P:
        return u.arguments[0]
    if u.function in COMPLEMENTS:
        return -exp(COMPLEMENTS[u.function](*u.arguments))
    if (-u).function is LOG1P and (odds := (-u).arguments[0]).function is ODDS:
        return -exp(-odds.arguments[0])
    return EXPM1(u)


def log(u: Expression, *, check: bool = True) -> Expression:
    """The logarithm, as a sum over the factors of u.

    Without `check`, a result near 0 is right in absolute terms but may have few correct digits.
    """
    parts = factored(unchecked(u))
    # The whole must be positive, which settles the sign of the factors whose signs are not known.
    unsure = {factor: power for factor, power in parts.items() if not factor.sign and power % 2}
    sign = prod(factor.sign for factor, power in parts.items() if factor.sign and power % 2)
    if len(unsure) == 1:
        ((rest, times),) = unsure.items()
    else:
        rest, times = product_of(unsure), 1
    total = times * _log_of_factor(rest * sign, check)
    for factor, power in parts.items():
        if factor.sign:
            total += power * _log_of_factor(factor * factor.sign, check)
        elif factor not in unsure:
            total += power / 2 * _log_of_factor(factor * factor, check)
    return collected(total)


def _log_of_factor(u: Expression, check: bool) -> Expression:
    inner = unchecked(u)
    if inner.function is EXP:
        return inner.arguments[0]
    if inner.function is ODDS:
        return LOG1P(inner) - inner.arguments[0]
    if inner.function is EXPM1:
        return LOG(inner)
    if (-inner).function is EXPM1:
        return -LOG1P(ODDS(-(-inner).arguments[0]))
    if inner.variables and terms(inner).get(ONE) == 1:
        return LOG1P(collected(inner - 1))
    return checked(LOG(u)) if check else LOG(u)


def add(a: Expression, b: Expression) -> Expression:
    """a + b, rewritten or checked wherever its digits may cancel."""
    total = collected(unchecked(a) + unchecked(b))
    others = dict(terms(total))
    constant = others.pop(ONE, 0)
    if constant and len(others) == 1:
        ((term, coefficient),) = others.items()
        if coefficient == constant and term.function is EXPM1:
            return constant * exp(term.arguments[0])
        if term.sign * coefficient == -constant:
            return -constant * expm1(log(term * term.sign))
    if not constant and len(others) == 2:
        (first, coefficient), (second, other) = others.items()
        if first.function is second.function is EXP and coefficient == -other:
            return other * first * expm1(log(second / first))
    return _checked_sum(total)


def with_sums_checked(u: Expression) -> Expression:
    """Check each sum among the factors of u. A derivative needs this, as it bypasses `add`."""
    return product_of({_checked_sum(factor): power for factor, power in factored(u).items()})


def _checked_sum(total: Expression) -> Expression:
    """The sum, checked if its terms may cancel.

    A sum with a plain variable among its terms, such as t - 3, is not checked. No other way to
    compute it could do better.
    """
    parts = terms(total)
    exact = len(parts) < 2 or any(term.variables and not term.function for term in parts)
    return total if total.sign or exact else checked(total)


def multiply(a: Expression, b: Expression) -> Expression:
    """a · b. In rate · t**shape either factor may be huge, so the two are joined in one exp."""
    parts = factors(a * b)
    joined = {factor: power for factor, power in parts.items() if factor.function is EXP}
    exponents = [factor.arguments[0] for factor in joined]
    steep = any(exponent.has_rows and len(exponent.variables) > 1 for exponent in exponents)
    if not (steep and not all(exponent.has_rows for exponent in exponents)):
        return a * b
    rest = {factor: power for factor, power in parts.items() if factor not in joined}
    return product_of(rest) * exp(log(product_of(joined)))


def power(base: Expression, exponent: Expression) -> Expression:
    value = exponent.value
    # A cube names its base twice and cannot be solved for it, so a positive base takes logarithms.
    most = 2 if base.sign > 0 else MAX_WHOLE_POWER
    if value is not None and abs(value) <= most and value == round(value):
        return whole_power(base, round(value))
    return exp(exponent * log(base))


def checked(u: Expression) -> Expression:
    """The same value, or NaN where it is within 1e-6 of zero.

    An expression of parameters alone is not checked, since those may well add up to 0.
    """
    return CHECKED(u) if u.has_rows else u


def unchecked(u: Expression) -> Expression:
    """The expression without its outermost check, so that a rule can see what is inside."""
    if u.function is NEGATIVE:
        return -unchecked(-u)
    return u.arguments[0] if u.function is CHECKED else u


def zero_if_positive(u: Expression) -> Expression:
    """0 where u is positive, and NaN elsewhere. As a term it limits an expression's domain."""
    return ZERO_IF_POSITIVE(u)


def _at_least(values: Array, least: float) -> Array:
    return (
        values if values.min(initial=least) >= least else np.where(values >= least, values, np.nan)
    )


def _checked(u: Array) -> Array:
    size = np.abs(u)
    return u if size.min(initial=1) > CANCELLED else np.where(size > CANCELLED, u, np.nan)


def _slope_of_log1p(d: Slope, _: Expression, u: Expression) -> Expression:
    return -(u * d(u.arguments[0])) if u.function is ODDS else d(u) / (u + 1)


def _same(sign: int) -> int:
    return sign


EXP = Function(
    "exp",
    lambda u: unless_huge(np.exp(u)),
    lambda d, result, u: result * d(u),
    lambda _: 1,
    lambda y, *_: log(y, check=False),
)
EXPM1 = Function(
    "expm1",
    lambda u: unless_huge(np.expm1(u)),
    lambda d, _, u: exp(u) * d(u),
    _same,
    lambda y, *_: log(add(y, ONE), check=False),
)
LOG = Function(
    "log",
    lambda u: np.log(_at_least(u, 1 / HUGE)),
    lambda d, _, u: d(u) / u,
    inverse=lambda y, *_: exp(y),
)
LOG1P = Function(
    "log1p",
    lambda u: np.log1p(_at_least(u, CANCELLED - 1)),
    _slope_of_log1p,
    _same,
    lambda y, *_: expm1(y),
)
# 1 / expm1(y), for a positive y. These are the odds of an event whose probability is exp(-y).
ODDS = Function(
    "odds",
    lambda y: 1 / _at_least(unless_huge(np.expm1(y)), 1 / HUGE),
    lambda d, odds, y: -(odds * (odds + 1) * d(y)),
    lambda _: 1,
    lambda odds, *_: LOG1P(reciprocal(odds)),
)
CHECKED = Function("checked", _checked, lambda d, _, u: d(u), _same, lambda y, *_: y)
ZERO_IF_POSITIVE = Function("domain", lambda u: np.where(u > 0, 0.0, np.nan), lambda *_: ZERO)

sin = Function("sin", np.sin, lambda d, _, u: cos(u) * d(u))
cos: Function = Function("cos", np.cos, lambda d, _, u: -sin(u) * d(u))
tan = Function("tan", np.tan, lambda d, result, u: (result * result + 1) * d(u))
atan = Function("atan", np.arctan, lambda d, _, u: d(u) / (u * u + 1), _same)
sinh = Function(
    "sinh", lambda u: unless_huge_in_size(np.sinh(u)), lambda d, _, u: cosh(u) * d(u), _same
)
cosh: Function = Function(
    "cosh", lambda u: unless_huge(np.cosh(u)), lambda d, _, u: sinh(u) * d(u), lambda _: 1
)
tanh = Function("tanh", np.tanh, lambda d, _, u: d(u) / cosh(u) / cosh(u), _same)
