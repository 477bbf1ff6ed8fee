"""The value of one parameter at which R takes a stated value.

A study or a plan may state its truth as a reliability, and leave one parameter out. If that is an
intercept, R is monotone in it, and Newton's method finds it. Any other parameter is scanned on a
wide grid, and the first crossing is refined by Brent's method.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress

import numpy as np

from stressrel.distributions.base import Distribution
from stressrel.distributions.family import Distributions, Parametric
from stressrel.distributions.transformed import Transformed
from stressrel.distributions.wrappers import Constant
from stressrel.errors import InputError
from stressrel.model.estimands import Reliability
from stressrel.model.events import Number
from stressrel.model.model import Model
from stressrel.numerics import Array
from stressrel.numerics.axes import LINEAR
from stressrel.numerics.roots import solve, with_slope

GRID = np.sinh(np.linspace(-5, 5, 101))  # A parameter is scanned from -74 to 74 on its axis.
CLOSE = 0.05  # A rough logit R that is this near the target may lie on the wrong side of it.
TOLERANCE = 1e-5  # the most by which a solution may miss the target, in logit R


def solve_for_reliability(
    logit: float,
    reliability: Reliability,
    model: Model,
    others: Mapping[str, Parametric],
    values: Mapping[str, Array],
    missing: str,
) -> Distributions:
    """Return the distributions of the sampled variables at which logit R equals `logit`.

    `others` has the distributions of all those variables but one. For that one, `missing` names
    the parameter to solve for, and `values` has the other parameters, each on its axis.
    """
    (solved,) = (variable for variable in model.variables if variable.name not in others)
    family, neighbour = solved.family, _neighbour(reliability, model, others)

    def completed(trial: Parametric) -> Distributions:
        return tuple(others.get(name, trial) for name in model.sampled)

    direction = reliability.direction(solved.name)
    if isinstance(family, Transformed) and family.position(missing) == 0 and direction:
        # R is monotone in an intercept, so Newton's method finds it.
        shape = values[family.shared] if family.shared else np.zeros(1)

        def build(value: Array) -> Distributions:
            return completed(Parametric(family, (value, shape)))

        model = model.fixed_at(build(np.zeros(1)))
        middle = family.axis.convert(neighbour.at(np.zeros(1)), neighbour.axis)
        excess = with_slope(lambda x, _: direction * (reliability(model, build(x)) - logit), 1e-4)
        start = -family.transform(middle, shape)  # It is infinite outside the support.
        root = solve(excess, np.where(np.isinf(start), 0, start), reach=1e4, tolerance=1e-9)
    else:

        def build(value: Array) -> Distributions:
            given = {name: np.broadcast_to(fixed, value.shape) for name, fixed in values.items()}
            return completed(Parametric.of(family, given | {missing: value}))

        model = Model.build(model.family_by_name, (), {}, model.known)
        grid = _grid_about(neighbour) if family.parameter(missing).axis is LINEAR else GRID
        root = _crossing(lambda x, rough: reliability(model, build(x), rough=rough) - logit, grid)
    # A search also ends where R jumps past the target, or stops being computable.
    miss = np.abs(reliability(model, build(root)) - logit)
    if not (np.isfinite(root) & (miss < TOLERANCE)).all():
        raise InputError(f"no {missing} gives that reliability; change the other parameters")
    return build(root)


def _neighbour(
    reliability: Reliability, model: Model, others: Mapping[str, Parametric]
) -> Distribution:
    """Another variable or number of the event. The search starts near its values."""
    terms = (part for term in reliability.event.terms for part in term.walk())
    numbers = (Constant(term.value) for term in terms if isinstance(term, Number))
    known = (variable.distribution for variable in model.known)
    return next(iter([*others.values(), *known, *numbers]), Constant(1))


def _grid_about(distribution: Distribution) -> Array:
    """`GRID`, and a copy of it that is moved and stretched to the distribution's quartiles."""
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
