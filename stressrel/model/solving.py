"""The distribution that gives a stated R."""

from collections.abc import Callable, Mapping
from contextlib import suppress

import numpy as np

from stressrel.distributions.family import Distribution, Distributions, Family
from stressrel.distributions.transformed import Transformed
from stressrel.errors import InputError
from stressrel.model.model import Model, System
from stressrel.numerics import Array
from stressrel.numerics.axes import LINEAR
from stressrel.numerics.roots import solve, with_slope

GRID = np.sinh(np.linspace(-5, 5, 101))  # of a parameter on its axis, out to e^74
CLOSE = 0.05  # in logit R: so near the target, a rough value may have the wrong sign
MISS = 1e-5  # in logit R


def sides_for(
    logit: float,
    other: Distribution,
    side: int,
    family: Family,
    values: Mapping[str, Array],
    missing: str,
    system: System,
) -> Distributions:
    """Solve for the parameter of one `side` that is `missing` from its `values`."""

    def paired(own: Distribution) -> Distributions:
        return (other, own) if side else (own, other)

    if isinstance(family, Transformed) and family.position(missing) == 0:
        shape = values[family.shared] if family.shared else np.zeros(1)

        def build(value: Array) -> Distributions:
            return paired(Distribution(family, (value, shape)))

        model, sign = Model.of_truth(build(np.zeros(1)), system), 1 if side else -1
        middle = family.axis.convert(other.at(np.zeros(1)), other.family.axis)
        excess = with_slope(lambda value, _: sign * (model.logit(build(value)) - logit), 1e-4)
        start = -family.transform(middle, shape)  # infinite if that lies outside the support
        root = solve(excess, np.where(np.isinf(start), 0, start), reach=1e4, tolerance=1e-9)
    else:

        def build(value: Array) -> Distributions:
            given = {name: each + 0 * value for name, each in values.items()}
            return paired(Distribution.of(family, given | {missing: value}))

        model = Model.build(
            (other.family, family) if side else (family, other.family), (), system=system
        )
        grid = _grid_about(other) if family.parameter(missing).axis is LINEAR else GRID
        root = _crossing(lambda value, rough: model.logit(build(value), rough=rough) - logit, grid)
    # A search also ends where R jumps past the target, or stops being computable.
    if not (np.isfinite(root) & (np.abs(model.logit(build(root)) - logit) < MISS)).all():
        raise InputError(f"no {missing} gives that reliability; change the other parameters")
    return build(root)


def _grid_about(distribution: Distribution) -> Array:
    low, middle, high = distribution.quantile(np.array([[0.25], [0.5], [0.75]]))
    return np.union1d(GRID, middle + np.where(high > low, high - low, middle) * GRID)


def _crossing(function: Callable[[Array, bool], Array], grid: Array) -> Array:
    """The root between the first two neighbours on the grid whose values differ in sign.

    The function's second argument says whether a rough value will do.
    """
    from scipy.optimize import brentq

    values = function(grid, True)
    if (close := np.abs(values) < CLOSE).any():
        values[close] = function(grid[close], False)
    for index in np.flatnonzero(np.sign(values[:-1]) * np.sign(values[1:]) <= 0)[:1]:
        low, high = grid[index : index + 2]
        with suppress(ValueError, RuntimeError):  # It met a NaN, or did not converge.
            xtol = 1e-13 * (high - low)
            root = brentq(lambda x: function(np.array([x]), False)[0], low, high, xtol=xtol)
            return np.array([root])
    return np.full(1, np.nan)
