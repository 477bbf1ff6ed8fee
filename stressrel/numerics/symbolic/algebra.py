"""An expression seen as a sum of terms or as a product of factors, so that like ones cancel."""

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache

from stressrel.numerics.symbolic.expression import (
    ADD,
    MULTIPLY,
    NEGATIVE,
    ONE,
    RECIPROCAL,
    SQUARE,
    SUBTRACT,
    ZERO,
    Expression,
    number,
    reciprocal,
)

# Each term with its coefficient, or each factor with its power. The number 1 is the constant term.
Parts = Mapping[Expression, float]


def _combined(*weighted: tuple[Parts, float]) -> Parts:
    """Add up several sets of parts, each times its weight, and drop the parts that cancel."""
    total: defaultdict[Expression, float] = defaultdict(float)
    for parts, weight in weighted:
        for part, count in parts.items():
            total[part] += weight * count
    return {part: count for part, count in total.items() if count}


@lru_cache(maxsize=4096)
def terms(u: Expression) -> Parts:
    """The terms of a sum, with their coefficients. For example, 2·a - b gives {a: 2, b: -1}."""
    if u.value is not None:
        return {ONE: u.value} if u.value else {}
    if weights := {NEGATIVE: (-1,), ADD: (1, 1), SUBTRACT: (1, -1), None: ()}.get(u.function):
        return _combined(*zip(map(terms, u.arguments), weights, strict=True))
    if u.function is MULTIPLY:
        for coefficient, rest in (u.arguments, u.arguments[::-1]):
            if coefficient.value is not None:
                return _combined((terms(rest), coefficient.value))
    return {u: 1}


@lru_cache(maxsize=4096)
def factors(u: Expression) -> Parts:
    """The factors of a product, with their powers. For example, a·a / b gives {a: 2, b: -1}."""
    if u.function is NEGATIVE:
        return _combined((factors(-u), 1), ({number(-1): 1}, 1))
    if powers := {MULTIPLY: (1, 1), SQUARE: (2,), RECIPROCAL: (-1,), None: ()}.get(u.function):
        return _combined(*zip(map(factors, u.arguments), powers, strict=True))
    return {} if u is ONE else {u: 1}


def _simplest_first(parts: Parts) -> list[tuple[Expression, float]]:
    """Numbers come first and X last, so that most operations are on the smallest arrays."""
    return sorted(parts.items(), key=lambda item: (item[0].has_rows, len(item[0].variables)))


def sum_of(parts: Parts) -> Expression:
    return sum((term * coefficient for term, coefficient in _simplest_first(parts)), ZERO)


def product_of(parts: Parts) -> Expression:
    product = ONE
    for factor, power in _simplest_first(parts):
        product *= whole_power(factor, int(power))
    return product


def whole_power(u: Expression, power: int) -> Expression:
    if power < 0:
        return reciprocal(whole_power(u, -power))
    half = whole_power(u, power // 2) if power > 1 else ONE
    return half * half * (u if power % 2 else ONE)


def collected(u: Expression) -> Expression:
    """The same sum, with like terms added up."""
    return sum_of(terms(u))


def factored(u: Expression) -> Parts:
    """The factors of an expression, including those that all the terms of a sum have in common."""
    return _combined(*((_factored_sum(factor), power) for factor, power in factors(u).items()))


@lru_cache(maxsize=4096)
def _factored_sum(u: Expression) -> Parts:
    """A sum as a product of its terms' common factors and the rest, as in a·b + a·c = a·(b + c)."""
    summands = terms(u)
    if len(summands) < 2 or ONE in summands:
        return {u: 1}
    products = [factored(term) for term in summands]
    common = {
        factor: min(powers, key=abs)
        for factor in products[0]
        if min(powers := [product.get(factor, 0) for product in products]) * max(powers) > 0
    }
    if not common:
        return {u: 1}
    rests = (terms(product_of(_combined((product, 1), (common, -1)))) for product in products)
    rest = sum_of(_combined(*zip(rests, summands.values(), strict=True)))
    return _combined((common, 1), (factors(rest), 1))
