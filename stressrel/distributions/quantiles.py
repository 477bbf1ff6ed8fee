"""Quantiles that are searched for, or that come from a source which may be wrong.

A quantile is the x at which w = log H(x) takes a given value, where H = -log S. On that scale both
tails are nearly straight lines, so plain Newton steps mostly settle in three or four. Where they do
not, they are taken again within a bracket, and the answer is put back into S. One that still misses
is found by bisection, which cannot be misled by a gap between two humps or by a wrong density.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol

import numpy as np

from stressrel.numerics import Array, Members, zero_where_finite
from stressrel.numerics.newton import newton
from stressrel.numerics.roots import bisect, solve

LOWEST, HIGHEST = -700.0, 9.0  # log H, beyond which a quantile is the end of the support
RESIDUAL = 1e-5  # in log H. One more Newton step from there leaves about its square.
ROUGH_RESIDUAL = 0.03  # the same for a rough quantile
MIDDLE_RESIDUAL = 0.2  # the same for the quantile at H = 1, from which the other searches start
MISS = 1e-8  # in log H: the most by which a right quantile may miss
POLISHING_STEPS = 20
POLISHED_MISS = 1e-6  # A mended tail is itself right to only about eight digits.
ROUNDING = 4e-16  # relative, of x


class Invertible(Protocol):
    """What the search needs of a family."""

    def log_pdf(self, x: Array, *coordinates: Array) -> Array: ...
    def log_sf(self, x: Array, *coordinates: Array) -> Array: ...
    def within_support(self, y: Array, *coordinates: Array) -> tuple[Array, Array | float]: ...
    def unit(self, *coordinates: Array) -> Array: ...


# miss(y, aim, *coordinates) is 0 at the quantile, and comes with its slope in y. It may be NaN.
Miss = Callable[..., Sequence[Array]]


def searched_quantile(
    family: Invertible,
    w: Array,
    coordinates: Sequence[Array],
    miss: Miss | None = None,
    rough: bool = False,
    aim: Array | None = None,
) -> Array:
    """The x at which log H is w. The arrays broadcast. A `rough` x gives H only four digits.

    A family may give a quicker `miss`. If that works on a scale other than log H, such as normal
    scores, `aim` is w converted to that scale.
    """
    search = partial(_search, family, miss or partial(_miss, family), coordinates)
    aim, zero = w if aim is None else aim, np.zeros(1)
    # The middle of each distribution comes first, and gives the others their start and their unit.
    origin = zero_where_finite(sum(coordinates))
    middle, unit = search(zero, zero, origin, family.unit(*coordinates), MIDDLE_RESIDUAL)
    inside = (w > LOWEST) & (w < HIGHEST)
    start = middle + unit * np.where(inside, np.clip(aim, -8, 2), np.nan)
    y, _ = search(w, aim, start, unit, ROUGH_RESIDUAL if rough else RESIDUAL)
    if not inside.all():
        y = np.where(w <= LOWEST, -np.inf, np.where(w >= HIGHEST, np.inf, y))
    return family.within_support(y, *coordinates)[0]


def checked_quantile(
    family: Invertible, guess: Array, w: Array, coordinates: Sequence[Array]
) -> Array:
    """The guess where log H is w there, and elsewhere what a search finds."""
    x, w, *coordinates = np.broadcast_arrays(guess, w, *coordinates)
    exists = np.isfinite(sum(coordinates)) & ~np.isnan(w)
    at_end = ((w <= LOWEST) | (w >= HIGHEST)) & ~np.isnan(x)
    wrong = exists & ~at_end & ~_is_quantile(family, x, w, coordinates)
    x = x.copy()
    if wrong.any():
        x[wrong] = searched_quantile(family, w[wrong], [array[wrong] for array in coordinates])
    return x


def polished_quantile(
    family: Invertible, guess: Array, w: Array, coordinates: Sequence[Array]
) -> Array:
    """The guess where log H is w there, and elsewhere what a few Newton steps from it find.

    This is for a family whose S is too costly for a whole search. It is NaN where the steps fail.
    """
    x, w, *coordinates = np.broadcast_arrays(guess, w, *coordinates)
    wrong = (w > LOWEST) & (w < HIGHEST) & ~_is_quantile(family, x, w, coordinates)
    x, w, chosen = x.copy(), w[wrong], np.array([array[wrong] for array in coordinates])
    if wrong.any():
        polished = solve(
            lambda at, among: _shortfall(family, w[among], at, 0, chosen[:, among]),
            x[wrong],
            stride=1e6 * (1 + np.abs(x[wrong])),
            reach=np.inf,
            tolerance=0,
            residual=RESIDUAL,
            most_steps=POLISHING_STEPS,
        )
        reached = _is_quantile(family, polished, w, list(chosen), POLISHED_MISS)
        x[wrong] = np.where(reached, polished, np.nan)
    return x


def _shortfall(
    family: Invertible,
    w: Array,
    x: Array,
    log_stretch: Array | float,
    coordinates: Sequence[Array] | Array,
) -> tuple[Array, Array]:
    """w - log H(x), and its slope in a coordinate y for which log dx/dy is `log_stretch`."""
    log_sf = family.log_sf(x, *coordinates)
    reached = np.log(-log_sf)
    slope = np.exp(family.log_pdf(x, *coordinates) + log_stretch - log_sf - reached)
    # Further out the slope is the small difference of two huge logarithms.
    return w - reached, np.where(reached < 2 * HIGHEST, -slope, 0)


def _log_cumulative_hazard(family: Invertible, x: Array, coordinates: Sequence[Array]) -> Array:
    return np.log(-family.log_sf(x, *coordinates))


def _is_quantile(
    family: Invertible, x: Array, w: Array, coordinates: Sequence[Array], miss: float = MISS
) -> Array:
    """Whether log H is w at x, or passes w within the rounding of x. The shapes are all equal."""
    right = np.abs(_log_cumulative_hazard(family, x, coordinates) - w) < miss
    if (unsure := ~right & np.isfinite(x)).any():
        x, w, *coordinates = (array[unsure] for array in (x, w, *coordinates))
        below, above = (
            _log_cumulative_hazard(family, x + side * ROUNDING * np.abs(x), coordinates)
            for side in (-1, 1)
        )
        right[unsure] = (below <= w) & (w <= above)
    return right


def _miss(family: Invertible, y: Array, w: Array, *coordinates: Array) -> tuple[Array, Array]:
    return _shortfall(family, w, *family.within_support(y, *coordinates), coordinates)


def _search(
    family: Invertible,
    miss: Miss,
    coordinates: Sequence[Array],
    w: Array,
    aim: Array,
    start: Array,
    unit: Array,
    residual: float,
) -> tuple[Array, Array]:
    """The y at which log H is w, and dy/dw there. Entries whose start is NaN are skipped."""
    y, slope = newton(miss, start, (aim, *coordinates), residual)
    new_unit = 1 / np.abs(slope)
    if (hard := np.isnan(y) & np.isfinite(start)).any():
        arrays = np.broadcast_arrays(w, start, unit, *coordinates)
        y[hard], new_unit[hard] = _bracketed(family, np.array([array[hard] for array in arrays]))
    return y, new_unit


def _bracketed(family: Invertible, flat: Array) -> tuple[Array, Array]:
    """Like `_search`, but within a bracket, and by bisection where that fails too.

    `flat` has a column for each quantile, and rows for w, the start, its unit and the coordinates.
    """
    w, start, unit, *coordinates = flat
    slopes = np.ones(len(w))

    def shortfall(steps: Array, among: Members) -> tuple[Array, Array]:
        target, origin, length, *chosen = flat[:, among]
        x, log_stretch = family.within_support(origin + length * steps, *chosen)
        value, slope = _shortfall(family, target, x, log_stretch, chosen)
        slopes[among] = -slope
        return value, slope * length

    first = np.zeros(len(w))
    steps = solve(shortfall, first, stride=8, reach=np.inf, tolerance=1e-13, residual=RESIDUAL)
    y = start + unit * steps
    found = _is_quantile(family, family.within_support(y, *coordinates)[0], w, coordinates)
    if (missed := np.flatnonzero(~found)).size:
        y[missed] = _bisected(family, *flat[:, missed])
        slopes[missed] = 1 / unit[missed]
    return y, 1 / slopes


def _bisected(
    family: Invertible, w: Array, start: Array, unit: Array, *coordinates: Array
) -> Array:
    def shortfall(y: Array, among: Members) -> Array:
        chosen = [array[among] for array in coordinates]
        x, _ = family.within_support(y, *chosen)
        return w[among] - _log_cumulative_hazard(family, x, chosen)

    return bisect(shortfall, start, np.where((unit > 0) & (unit < np.inf), unit, 1))
