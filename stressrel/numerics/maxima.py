"""Maxima of a log-likelihood in several dimensions, by Newton's method for a whole batch.

Derivatives are taken along a set of directions, the `axes`. They are exact if the function is
`Differentiable`, and are otherwise finite differences. Each step fits the axes to the curvature. In
the end a unit step along each axis is one standard error, and the Hessian along them is minus the
identity. So neither the parameters' units nor their correlations matter.

Lengths are measured in two ways. Standard errors say how precise a point is. Large steps, which the
caller gives, say what counts as far in each coordinate, such as 1 for a logarithm.

A search returns its `Outcome` with its point, so a function without a maximum is told apart from a
search that failed.

Shapes: a point is (parameters, batch), and axes are (parameters, axes, batch).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import combinations

import numpy as np

from stressrel.numerics import Array, Members, element, pick, weighted_sum
from stressrel.numerics.roots import differences

# objective(points, members) gives a value for each column of `points`. `members` says to which
# member of the batch each column belongs.
Objective = Callable[[Array, Array], Array]

Derivatives = tuple[Array, Array, Array]  # a value, a gradient and a Hessian

# The climb.
STEP = 5e-3  # standard errors: the step of the finite differences
MAX_STEPS = 100
MAX_IDLE = 8  # steps in a row without a gain
MAX_BACKTRACKS = 12  # Each one cuts the step to a quarter.
FEW_POINTS = 200  # Evaluating this many costs little more than evaluating one.
STRETCH = 10.0  # the largest factor by which an axis grows in one step
SHRINK = 30.0  # the factor by which the axes shrink when their differences overflow

# With exact derivatives, the curvature is steady if it has changed by less than a half since the
# last step. A step under half a standard error is then not checked for a gain, and a search that
# ends there needs no further test of its peak.
SURE_STEP, STEADY = 0.5, 0.5

# A search is on a plateau if a standard error exceeds 50 large steps, and Newton's step is under
# 0.1 standard errors. It is running to the edge if it still climbs 25 large steps from its start.
PLATEAU_WIDTH, PLATEAU_STEP, FAR = 50.0, 0.1, 25.0

# At 0.03 standard errors from a peak, the function must have fallen as a parabola would, to within
# a factor of 2. With less than 0.01 of that fall, it is flat.
PROBE, PARABOLIC, NO_FALL = 0.03, 2.0, 0.01

# A peak within 1e-9 large steps of the edge of the domain is made by rounding. That is checked
# only if a standard error is under 1e-5 large steps.
WALL, NARROW = 1e-9, 1e-5


@dataclass(frozen=True)
class Differentiable:
    """An objective with exact derivatives."""

    value: Objective
    # along_axes(points, axes, members). Without axes, the derivatives are in the coordinates.
    along_axes: Callable[[Array, Array | None, Array], Derivatives]

    def __call__(self, points: Array, members: Array) -> Array:
        return self.value(points, members)


def restricted(objective: Objective, members: Array) -> Objective:
    """The objective for a batch that consists of these members."""
    if not isinstance(objective, Differentiable):
        return lambda points, among: objective(points, members[among])
    return Differentiable(
        restricted(objective.value, members),
        lambda points, axes, among: objective.along_axes(points, axes, members[among]),
    )


class Outcome(IntEnum):
    """How a search ended."""

    FOUND = 0
    NONE = 1  # the function rises or stays flat up to the edge of its domain
    LOST = 2  # the search had no start, or did not settle


@dataclass(frozen=True)
class Maximum:
    """Where a search ended. At a maximum, `axes` times its transpose is the covariance."""

    point: Array  # (parameters, batch)
    axes: Array  # (parameters, axes, batch)
    height: Array  # (batch,): the objective at the point
    outcome: Array  # (batch,)

    @classmethod
    def lost(cls, count: int, size: int) -> "Maximum":
        """The result of a search that has not begun, for `count` parameters and `size` members."""
        point, axes = np.full((count, size), np.nan), np.full((count, count, size), np.nan)
        return cls(point, axes, np.full(size, -np.inf), np.full(size, Outcome.LOST))

    def take(self, members: Members) -> "Maximum":
        return Maximum(*(array[..., members] for array in vars(self).values()))

    def put(self, members: Array, other: "Maximum") -> None:
        """Overwrite some members with another search's results."""
        for array, new in zip(vars(self).values(), vars(other).values(), strict=True):
            array[..., members] = new

    def where_found(self) -> "Maximum":
        """The same maxima, with NaN wherever none was found.

        The axes are made triangular, so that they no longer depend on the path of the search.
        """
        found = self.outcome == Outcome.FOUND
        axes = _triangular(self.axes)
        return replace(
            self, point=np.where(found, self.point, np.nan), axes=np.where(found, axes, np.nan)
        )

    @property
    def log_volume(self) -> Array:
        """Half the log determinant of the covariance, once the axes are triangular."""
        return np.log(np.diagonal(self.axes)).sum(axis=-1)


def _triangular(axes: Array) -> Array:
    """The Cholesky factor of the same covariance, by Gram-Schmidt on the rows."""
    rest, lower = axes.copy(), np.zeros_like(axes)
    for index, row in enumerate(rest):
        size = np.abs(row).max(axis=0)  # Dividing by it keeps the squares from overflowing.
        direction = row / size / np.linalg.norm(row / size, axis=0)
        lower[index:, index] = along(rest[index:], direction)
        rest[index + 1 :] -= lower[index + 1 :, index, None] * direction
    return lower


def projected(gradient: Array, hessian: Array, axes: Array | None) -> tuple[Array, Array]:
    """A gradient and a Hessian in the coordinates, turned into those along the axes."""
    if axes is None:
        return gradient, hessian
    half = np.einsum("ikn,kjn->ijn", hessian, axes)
    return np.einsum("kn,kin->in", gradient, axes), np.einsum("kin,kjn->ijn", axes, half)


def along(axes: Array, steps: Array) -> Array:
    """The move that these steps along the axes make: each member's matrix times its vector."""
    return np.einsum("ij...,j...->i...", axes, steps)


def diagonal(lengths: Array) -> Array:
    """Axes that follow the coordinates, from lengths with the shape (parameters, batch)."""
    return np.eye(len(lengths))[..., None] * lengths


def find_maximum(
    objective: Objective,
    start: Array,
    axes: Array,
    large_steps: Array,
    tolerance: float,
    closer: float = 1,
) -> Maximum:
    """Climb from `start` until the last step is under `tolerance` standard errors.

    `axes` is a guess at a square root of the covariance. `large_steps` has the shape of a point. A
    member whose start is NaN is not searched. `closer` divides the step of the finite differences
    and of the final test, for a peak that is a parabola only very near its top.
    """
    point, axes, size = start.copy(), axes.copy(), start.shape[1]
    stride, idle = np.ones(size), np.zeros(size, dtype=int)
    active = np.flatnonzero(np.isfinite(start).all(axis=0))
    ended, height = np.zeros(size, dtype=bool), np.full(size, -np.inf)
    exact, known_value = isinstance(objective, Differentiable), None
    peaked = np.zeros(size, dtype=bool)
    for _ in range(MAX_STEPS):
        if active.size == 0:
            break
        here, large, guessed = (array.take(active, axis=-1) for array in (point, large_steps, axes))
        value, gradient, hessian = expand(
            objective, here, guessed, active, STEP / closer, known_value
        )
        steady = exact & (
            ((hessian + np.eye(len(here))[..., None]) ** 2).sum(axis=(0, 1)) < STEADY**2
        )
        fitted, steps, in_scale = _newton(guessed, gradient, hessian)
        distance, step = np.linalg.norm(steps, axis=0), along(fitted, steps)
        width = (np.linalg.norm(fitted, axis=1) / large).max(axis=0)
        axes[..., active] = fitted * np.minimum(PLATEAU_WIDTH / width, 1)

        # No step is longer than the stride. If a step that was cut to it gains, the stride doubles.
        length = np.abs(step / large).max(axis=0)
        step *= np.minimum(stride[active] / length, 1)
        arrived = (steady if exact else in_scale) & (distance < tolerance)
        sure = steady & ~arrived & (distance < SURE_STEP) & (length < stride[active])
        share, gain = _backtrack(objective, here, step, value, active, skip=arrived | sure)
        gain = np.where(sure, distance**2 / 2, gain)
        point[:, active] = here + share * np.nan_to_num(step)
        height[active] = np.fmax(value + gain, -np.inf)
        stride[active] *= np.where((length > stride[active]) & (share == 1), 2, 1)
        idle[active] = np.where(gain > tolerance**2 / 4, 0, idle[active] + 1)
        on_plateau = (width > PLATEAU_WIDTH) & (distance < PLATEAU_STEP)
        ended[active] = arrived | on_plateau | (idle[active] >= MAX_IDLE)
        peaked[active] = exact & arrived & ~on_plateau
        active = active[~ended[active]]
        known_value = None if exact else height[active]

    ended |= np.abs((point - start) / large_steps).max(axis=0) > FAR
    outcome = _classify(objective, point, axes, np.flatnonzero(ended & ~peaked), PROBE / closer)
    outcome[peaked] = Outcome.FOUND
    narrow = np.abs(axes / large_steps[:, None]).max(axis=0).min(axis=0) < NARROW
    suspects = np.flatnonzero(narrow & (outcome == Outcome.FOUND))
    outcome[_at_wall(objective, point, large_steps, suspects)] = Outcome.NONE
    return Maximum(point, axes, height, outcome)


def around(objective: Objective, point: Array, axes: Array, steps: Array, members: Array) -> Array:
    """The objective at several offsets from each point, as an array (offsets, members).

    `steps` has the shape (offsets, axes). All of them are evaluated in one call.
    """
    points = np.repeat(point[:, None], len(steps), axis=1)
    for row, axis in zip(*np.nonzero(steps), strict=True):  # Most of the steps are zero.
        points[:, row] += steps[row, axis] * axes[:, axis]
    values = objective(points.reshape(len(point), -1), np.tile(members, len(steps)))
    return np.where(values < np.inf, values, np.nan).reshape(len(steps), -1)  # +inf is an overflow


def expand(
    objective: Objective,
    point: Array,
    axes: Array,
    members: Array,
    step: float = STEP,
    value: Array | None = None,
) -> Derivatives:
    """The objective's value, gradient and Hessian along the axes. A known `value` saves a call."""
    if isinstance(objective, Differentiable):
        return objective.along_axes(point, axes, members)
    if value is None:
        (value,) = around(objective, point, axes, np.zeros((1, len(point))), members)
    count, eye = len(point), np.eye(len(point))
    pairs = list(combinations(range(count), 2))
    directions = np.array([*eye, *(eye[i] + eye[j] for i, j in pairs)])
    steps = step * np.concatenate([-directions, directions])
    below, above = np.split(around(objective, point, axes, steps, members), 2)
    slopes, curvatures = differences(below, value, above, step)
    hessian = diagonal(curvatures[:count])
    for (i, j), curvature in zip(pairs, curvatures[count:], strict=True):
        hessian[i, j] = hessian[j, i] = (curvature - curvatures[i] - curvatures[j]) / 2
    return value, slopes[:count], hessian


def _newton(axes: Array, gradient: Array, hessian: Array) -> tuple[Array, Array, Array]:
    """New axes that fit the curvature, Newton's step along them, and whether the old axes fitted.

    The old axes fitted if none had to change by a factor of `STRETCH`. Only then can the
    differences be trusted enough to end the search. A curvature of the wrong sign is reversed, so
    that the step still climbs.
    """
    usable = np.isfinite(hessian).all(axis=(0, 1))
    information = np.where(usable, -hessian, SHRINK**2 * np.eye(len(axes))[..., None])
    change = _inverse_root(information)
    # These traces bound the eigenvalues, so most members need no eigendecomposition.
    in_scale = np.maximum(np.trace(information), (change**2).sum(axis=(0, 1))) < STRETCH**2
    if (misfits := np.flatnonzero(~in_scale)).size:
        curvatures, directions = np.linalg.eigh(information[..., misfits].T)
        lengths = np.minimum(np.abs(curvatures) ** -0.5, STRETCH)
        change[..., misfits] = np.einsum("nik,nk,njk->ijn", directions, lengths, directions)
        in_scale[misfits] = ((lengths < STRETCH) & (lengths > 1 / STRETCH)).all(axis=1)
    steps = np.where(usable, along(change.swapaxes(0, 1), gradient), np.nan)
    return np.einsum("ikn,kjn->ijn", axes, change), steps, usable & in_scale


def _inverse_root(matrix: Array) -> Array:
    """The lower triangular C with Cᵀ·matrix·C = 1, by Gram-Schmidt; NaN if there is none."""
    root = diagonal(np.ones(matrix.shape[1:]))
    for index in reversed(range(len(matrix))):
        column, others = root[:, index], root[:, :index]
        column /= np.sqrt(weighted_sum(column, along(matrix, column)))
        others -= column[:, None] * weighted_sum(along(matrix, column)[:, None], others)
    return root


def _backtrack(
    objective: Objective, point: Array, step: Array, value: Array, members: Array, skip: Array
) -> tuple[Array, Array]:
    """Shorten each step until it gains. Return the share that was kept, and the gain.

    The members in the mask `skip` take their whole step unchecked.
    """
    share, gain = skip * 1.0, np.zeros(len(skip))
    trying = np.flatnonzero(~skip & np.isfinite(step).all(axis=0))
    trials = 0.25 ** np.arange(MAX_BACKTRACKS)
    while trying.size and trials.size:
        # A call for a few members is mostly overhead, so they try several lengths at once.
        count = 1 if trials[0] == 1 else max(FEW_POINTS // trying.size, 1)
        tried, trials = trials[:count], trials[count:]
        moves = pick(step, trying)[:, None]
        heights = around(objective, pick(point, trying), moves, tried[:, None], members[trying])
        rises = heights - value[trying]
        first, better = (rises > 0).argmax(axis=0), (rises > 0).any(axis=0)
        share[trying[better]] = tried[first[better]]
        gain[trying[better]] = element(rises, first)[better]
        trying = trying[~better]
    return share, gain


def _classify(
    objective: Objective, point: Array, axes: Array, members: Array, probe: float
) -> Array:
    """Each member's `Outcome`. Only the given members are tested, and the others are `LOST`.

    A peak falls away like a parabola on all sides. A plateau or a slope has a side on which it does
    not fall.
    """
    outcome, eye = np.full(point.shape[1], Outcome.LOST), np.eye(len(point))
    if members.size:
        steps = probe * np.concatenate([np.zeros_like(eye[:1]), eye, -eye])
        values = around(objective, pick(point, members), pick(axes, members), steps, members)
        falls = (values[0] - values[1:]) / (probe**2 / 2)
        parabolic = ((falls > 1 / PARABOLIC) & (falls < PARABOLIC)).all(axis=0)
        # A kink or a sharp ridge falls away too, but has no curvature that the search could use.
        open_sided = (values[0] > -np.inf) & ~((falls > NO_FALL) & (falls < np.inf)).all(axis=0)
        outcome[members] = np.select(
            [parabolic, open_sided], [Outcome.FOUND, Outcome.NONE], Outcome.LOST
        )
    return outcome


def _at_wall(objective: Objective, point: Array, large_steps: Array, members: Array) -> Array:
    """Those of the members whose peak lies at the very edge of the function's domain.

    A likelihood may grow without bound as the end of the support nears a failure. Rounding stops
    that climb, and can leave what looks like a tiny parabola.
    """
    if members.size == 0:
        return members
    steps = WALL * np.concatenate([np.eye(len(point)), -np.eye(len(point))])
    values = around(
        objective, pick(point, members), diagonal(pick(large_steps, members)), steps, members
    )
    return members[~np.isfinite(values).all(axis=0)]
