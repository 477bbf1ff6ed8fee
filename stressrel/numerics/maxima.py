"""Maxima of a log-likelihood in several dimensions, by Newton steps over a whole batch.

Derivatives are differences along axes that follow the curvature, until a unit step along each is
one standard error. So neither the parameters' units nor their correlations matter.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import combinations

import numpy as np

from stressrel.numerics import Array, Members, pick, weighted_sum
from stressrel.numerics.roots import differences

Objective = Callable[[Array, Array], Array]  # of points, a column each, and the member of each

STEP = 5e-3  # of the differences, in standard errors
MAX_STEPS = 100
MAX_IDLE = 8  # steps in a row without a gain
MAX_RETREATS = 12  # each to a quarter of the step
STRETCH = 10.0  # the most that an axis grows in a step
SHRINK = 30.0  # what the axes lose when their differences overflow
WIDEST = 50.0  # units: a larger standard error marks a plateau
FAR = 25.0  # units from the start: a search still climbing there is running to the edge
PROBE = 0.03  # standard errors from a peak, where the fall must be that of a parabola
PARABOLIC = 2.0  # the factor within which it must be so
NO_FALL = 0.01  # of that fall: any less, and the function is flat there
WALL = 1e-9  # units: a peak this near to the edge of the domain is made by rounding
NARROW = 1e-5  # units: only a peak with a smaller standard error can be that near
CALM = 0.1  # standard errors: a Newton step this short finds no slope on a plateau


class Outcome(IntEnum):
    FOUND = 0
    NONE = 1  # the function rises or stays flat up to the edge of its domain
    LOST = 2  # the search had no start, or did not settle


@dataclass(frozen=True)
class Maximum:
    """Where a search ended. At a maximum, `axes` times its transpose is the covariance."""

    point: Array
    axes: Array
    height: Array
    outcome: Array

    @classmethod
    def lost(cls, count: int, size: int) -> "Maximum":
        point, axes = np.full((count, size), np.nan), np.full((count, count, size), np.nan)
        return cls(point, axes, np.full(size, -np.inf), np.full(size, Outcome.LOST))

    def take(self, members: Members) -> "Maximum":
        return Maximum(*(each[..., members] for each in vars(self).values()))

    def put(self, members: Array, other: "Maximum") -> None:
        for own, new in zip(vars(self).values(), vars(other).values(), strict=True):
            own[..., members] = new

    def where_found(self) -> "Maximum":
        """NaN elsewhere. The axes become triangular, and so forget the path of the search."""
        found = self.outcome == Outcome.FOUND
        upper = np.linalg.qr(np.where(found, self.axes, 1).T, mode="r")
        axes = (upper * np.sign(np.diagonal(upper, axis1=1, axis2=2))[..., None]).T
        return replace(
            self, point=np.where(found, self.point, np.nan), axes=np.where(found, axes, np.nan)
        )

    @property
    def log_volume(self) -> Array:
        """Half the log determinant of the covariance, once the axes are triangular."""
        return np.log(np.diagonal(self.axes)).sum(axis=-1)


def along(axes: Array, steps: Array) -> Array:
    """Each member's matrix times its vector."""
    return np.einsum("ij...,j...->i...", axes, steps)


def diagonal(lengths: Array) -> Array:
    return np.eye(len(lengths))[..., None] * lengths


def find_maximum(
    objective: Objective, start: Array, axes: Array, units: Array, tolerance: float
) -> Maximum:
    """Climb until the last step is under `tolerance` standard errors.

    `axes` guesses at the standard errors, and `units` gives each coordinate a large step.
    """
    point, axes, size = start.copy(), axes.copy(), start.shape[1]
    stride, idle = np.ones(size), np.zeros(size, dtype=int)
    active = np.flatnonzero(np.isfinite(start).all(axis=0))
    ended, height = np.zeros(size, dtype=bool), np.full(size, -np.inf)
    known = None
    for _ in range(MAX_STEPS):
        if active.size == 0:
            break
        here, unit, guessed = (each.take(active, axis=-1) for each in (point, units, axes))
        value, gradient, hessian = expand(objective, here, guessed, active, value=known)
        fitted, steps, in_scale = _newton(guessed, gradient, hessian)
        distance, step = np.linalg.norm(steps, axis=0), along(fitted, steps)
        width = (np.linalg.norm(fitted, axis=1) / unit).max(axis=0)
        axes[..., active] = fitted * np.minimum(WIDEST / width, 1)

        length = np.abs(step / unit).max(axis=0)
        step *= np.minimum(stride[active] / length, 1)
        arrived = in_scale & (distance < tolerance)
        share, gain = _retreat(objective, here, step, value, active, skip=arrived)
        point[:, active] = here + share * np.nan_to_num(step)
        height[active] = np.fmax(value + gain, -np.inf)
        stride[active] *= np.where((length > stride[active]) & (share == 1), 2, 1)
        idle[active] = np.where(gain > tolerance**2 / 4, 0, idle[active] + 1)
        on_plateau = (width > WIDEST) & (distance < CALM)
        ended[active] = arrived | on_plateau | (idle[active] >= MAX_IDLE)
        active = active[~ended[active]]
        known = height[active]

    ended |= np.abs((point - start) / units).max(axis=0) > FAR
    outcome = np.where(ended, _inspect(objective, point, axes, np.flatnonzero(ended)), Outcome.LOST)
    narrow = np.abs(axes / units[:, None]).max(axis=0).min(axis=0) < NARROW
    suspects = np.flatnonzero(narrow & (outcome == Outcome.FOUND))
    outcome[_at_wall(objective, point, units, suspects)] = Outcome.NONE
    return Maximum(point, axes, height, outcome)


def around(objective: Objective, point: Array, axes: Array, steps: Array, members: Array) -> Array:
    """The objective at each row of `steps` along the axes, in one call."""
    points = np.repeat(point[:, None], len(steps), axis=1)
    for row, axis in zip(*np.nonzero(steps), strict=True):  # few are not zero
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
) -> tuple[Array, Array, Array]:
    """The value, unless it is known, and the gradient and Hessian along the axes."""
    if value is None:
        (value,) = around(objective, point, axes, np.zeros((1, len(point))), members)
    count, eye = len(point), np.eye(len(point))
    pairs = list(combinations(range(count), 2))
    directions = np.array([*eye, *(eye[i] + eye[j] for i, j in pairs)])
    steps = step * np.concatenate([-directions, directions])
    below, above = np.split(around(objective, point, axes, steps, members), 2)
    slopes, bends = differences(below, value, above, step)
    hessian = diagonal(bends[:count])
    for (i, j), bend in zip(pairs, bends[count:], strict=True):
        hessian[i, j] = hessian[j, i] = (bend - bends[i] - bends[j]) / 2
    return value, slopes[:count], hessian


def _newton(axes: Array, gradient: Array, hessian: Array) -> tuple[Array, Array, Array]:
    """Axes that fit the curvature, the step along them, and whether the old ones nearly did.

    A curvature of the wrong sign is reversed, so that the step still climbs.
    """
    usable = np.isfinite(hessian).all(axis=(0, 1))
    information = np.where(usable, -hessian, SHRINK**2 * np.eye(len(axes))[..., None])
    change = _inverse_root(information)
    # These traces bound the eigenvalues, which then need not be found.
    in_scale = np.maximum(np.trace(information), (change**2).sum(axis=(0, 1))) < STRETCH**2
    if (odd := np.flatnonzero(~in_scale)).size:
        curvatures, directions = np.linalg.eigh(information[..., odd].T)
        lengths = np.minimum(np.abs(curvatures) ** -0.5, STRETCH)
        change[..., odd] = np.einsum("nik,nk,njk->ijn", directions, lengths, directions)
        in_scale[odd] = ((lengths < STRETCH) & (lengths > 1 / STRETCH)).all(axis=1)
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


def _retreat(
    objective: Objective, point: Array, step: Array, value: Array, members: Array, skip: Array
) -> tuple[Array, Array]:
    """The share of each step that gains, and its gain. Members to `skip` take the whole step."""
    share, gain = skip * 1.0, np.zeros(len(skip))
    trying = np.flatnonzero(~skip & np.isfinite(step).all(axis=0))
    for trial in 0.25 ** np.arange(MAX_RETREATS):
        if trying.size == 0:
            break
        moved = (point + trial * step).take(trying, axis=1)
        rise = objective(moved, members[trying]) - value[trying]
        better = (rise > 0) & (rise < np.inf)
        share[trying[better]], gain[trying[better]] = trial, rise[better]
        trying = trying[~better]
    return share, gain


def _inspect(objective: Objective, point: Array, axes: Array, members: Array) -> Array:
    """Tell a peak, which falls away alike on all sides, from a plateau or a wall."""
    outcome, eye = np.full(point.shape[1], Outcome.LOST), np.eye(len(point))
    if members.size:
        steps = PROBE * np.concatenate([0 * eye[:1], eye, -eye])
        values = around(objective, pick(point, members), pick(axes, members), steps, members)
        falls = (values[0] - values[1:]) / (PROBE**2 / 2)
        parabolic = ((falls > 1 / PARABOLIC) & (falls < PARABOLIC)).all(axis=0)
        # A kink or a sharp ridge falls away too, but has no curvature that the search could use.
        open_sided = (values[0] > -np.inf) & ~((falls > NO_FALL) & (falls < np.inf)).all(axis=0)
        outcome[members] = np.select(
            [parabolic, open_sided], [Outcome.FOUND, Outcome.NONE], Outcome.LOST
        )
    return outcome


def _at_wall(objective: Objective, point: Array, units: Array, members: Array) -> Array:
    """Those of the members whose peak lies at the very edge of the function's domain.

    A likelihood may grow without bound as the end of the support nears a failure. Rounding stops
    that climb, and can leave what looks like a tiny parabola.
    """
    if members.size == 0:
        return members
    steps = WALL * np.concatenate([np.eye(len(point)), -np.eye(len(point))])
    values = around(objective, pick(point, members), diagonal(pick(units, members)), steps, members)
    return members[~np.isfinite(values).all(axis=0)]
