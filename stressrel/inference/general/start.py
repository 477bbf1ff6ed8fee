"""Where a search starts: the best of a grid of values that the data's own scale suggests.

Nothing is assumed of what a parameter means. It may be a pure number, a time, a rate or a
logarithm, and the grid holds values of each kind.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from stressrel.data.empirical import hazards_of_records, is_records
from stressrel.data.sample import Sample
from stressrel.inference.general.space import Space, Threshold, Unknown, in_chunks
from stressrel.numerics import Array, pick, running_sum
from stressrel.numerics.axes import LINEAR

STARTS = 3
MAX_GRID = 2000
GAPS = np.log([[1.0], [0.1], [5.0]])  # from a threshold to the first failure, in spreads
NUMBERS = np.log([[0.4], [1.0], [2.0], [6.0]])  # for a positive parameter without a unit
STEP = 1e-3  # of a large step


class Sketch(NamedTuple):
    """A sample in three times: the first failure, the middle one and the last time."""

    x: Array
    hazards: Array  # roughly, the cumulative hazard at each
    middle: Array  # in the user's units
    spread: Array
    first: Array
    last: Array


def failure_rows(sample: Sample, count: int) -> Array:
    """Rows at even steps through those with a failure, from the first to the last."""
    seen = running_sum(np.broadcast_to(sample.failed > 0, sample.x.shape).astype(int))
    ranks = np.round(np.linspace(0, 1, count)[:, None] * (seen[-1] - 1))
    return np.minimum([(seen <= rank).sum(axis=0) for rank in ranks], len(seen) - 1)


def _rough_hazards(sample: Sample) -> Array:
    """H at each row, from the share of the units that have failed by then."""
    if is_records(sample):  # They lie far out in one tail.
        return hazards_of_records(sample)
    failed = np.maximum(np.cumsum(sample.failed, axis=0), 0.5)
    return -np.log1p(-failed / (sample.units.sum(axis=0) + 1))


def _sketch(space: Space, side: int, members: Array) -> Sketch:
    sample, axis = space.group.samples[side], space.group.variables[side].family.axis
    rows = failure_rows(sample, 3)
    rows[-1] = len(sample.x) - 1
    x = np.take_along_axis(sample.x, rows, axis=0)
    hazards = np.take_along_axis(_rough_hazards(sample), rows, axis=0)
    first, middle, last = axis.decode(x)
    spread = np.where(last > first, (last - first) / 3, np.abs(last) + (last == 0))
    return Sketch(*(pick(each, members) for each in (x, hazards, middle, spread, first, last)))


def starts(space: Space, members: Array) -> Array:
    """A few points for each member, the most promising first; NaN where there is none."""
    points = np.zeros((STARTS, len(space.unknowns), len(members)))
    for side in range(len(space.rows)):
        grid = _SideGrid(space, side, members)
        if not grid.rows:
            continue
        if side and space.group.common:  # each start keeps the first side's common values
            for point in points:
                grid.settle(point, grid.choices)
            continue
        misfits = [grid.settle(point, part) for point, part in zip(points, grid.parts, strict=True)]
        order = np.argsort(misfits, axis=0, kind="stable")[:, None]
        points[:, grid.rows] = np.take_along_axis(points[:, grid.rows], order, axis=0)
    return points


@dataclass(frozen=True, eq=False)
class _SideGrid:
    """Trial values for the unknowns that this side is the first to have."""

    space: Space
    side: int
    members: Array

    @cached_property
    def rows(self) -> list[int]:
        return [row for row, each in enumerate(self.space.unknowns) if each.sides[0] == self.side]

    @cached_property
    def _first_row(self) -> int | None:
        """It needs no trials, since it can put the middle failure in its place."""
        return self.space.first_row(self.side)

    @cached_property
    def choices(self) -> Array:
        """A column for each trial, which says which of its candidates each unknown takes."""
        pairs = zip(self.rows, self._candidates, strict=True)
        return _grid([1 if row == self._first_row else len(each) for row, each in pairs])

    @property
    def parts(self) -> list[Array]:
        """The trials, dealt out to the starts by their threshold, or else their last parameter."""
        unknowns = [self.space.unknowns[row] for row in self.rows]
        varied = next((i for i, each in enumerate(unknowns) if isinstance(each, Threshold)), -1)
        parts = (self.choices[:, self.choices[varied] % STARTS == i] for i in range(STARTS))
        return [part if part.size else self.choices for part in parts]

    def settle(self, point: Array, choices: Array) -> Array:
        """Write each member's best trial into the point, and return its misfit."""
        everyone = np.arange(len(self.members))
        misfit = in_chunks(partial(self._misfit, point), len(self._sketch.x))
        misfits = misfit(
            np.repeat(choices, everyone.size, axis=1), np.tile(everyone, choices.shape[1])
        ).reshape(-1, everyone.size)
        least, best = misfits.min(axis=0), choices[:, misfits.argmin(axis=0)]
        trial = self._trial(point, best, everyone)
        point[self.rows] = np.where(least < np.inf, trial[self.rows], np.nan)
        return least

    @cached_property
    def _sketch(self) -> Sketch:
        return _sketch(self.space, self.side, self.members)

    @cached_property
    def _candidates(self) -> list[Array]:
        return [_candidates(self.space.unknowns[row], self._sketch) for row in self.rows]

    @cached_property
    def _wanted(self) -> Array:
        """The w that the sketch's three times should have."""
        law = self.space.group.variables[self.side].family.standard
        return law.at_hazard(self._sketch.hazards)

    def _trial(self, base: Array, choices: Array, among: Array) -> Array:
        point = base.take(among, axis=1)
        for row, candidates, chosen in zip(self.rows, self._candidates, choices, strict=True):
            point[row] = candidates[chosen, among]
        if (first := self._first_row) is not None:
            x, w = pick(self._sketch.x[1], among), pick(self._wanted[1], among)
            point[first] = self.space.solve_first(first, x, w, point, self.members[among])
        return point

    def _misfit(self, base: Array, choices: Array, among: Array) -> Array:
        sketch, wanted = self._sketch, pick(self._wanted, among)
        point = self._trial(base, choices, among)
        trial = self.space.distribution(self.side, point, self.members[among])
        family = trial.family
        standardise = family.standardise if self._first_row is None else family.rough_standardise
        w = standardise(pick(sketch.x, among), *trial.coordinates)
        # A curve that is flat across the data lies near them all, but leads nowhere.
        flatness = np.log(np.maximum((wanted[-1] - wanted[0]) / (w[-1] - w[0]), 1))
        spread_out = pick(sketch.last, among) > pick(sketch.first, among)
        total = np.abs(w - wanted).sum(axis=0) + np.where(spread_out, flatness, 0)
        return np.where(np.isnan(total), np.inf, total)


def _grid(counts: list[int]) -> Array:
    """A column for each combination, or for a fixed random choice of them if they are many."""
    if np.prod(counts, dtype=float) <= MAX_GRID:
        return np.indices(counts).reshape(len(counts), -1)
    return np.random.default_rng(0).integers(counts, size=(MAX_GRID, len(counts))).T


def _candidates(unknown: Unknown, sketch: Sketch) -> Array:
    axis, one = unknown.parameter.axis, np.ones_like(sketch.spread)
    middle, spread = sketch.middle, sketch.spread
    if isinstance(unknown, Threshold):
        return GAPS + (np.log(spread) if axis is LINEAR else 0 * one)
    if axis is LINEAR:
        beyond = (sketch.first - spread, sketch.last + spread)
        return np.array(
            [0.3 * one, -0.3 * one, middle, *beyond, np.log(np.abs(middle)), np.log(spread)]
        )
    if np.isfinite(axis.support).all():  # a value outside the range is NaN, and is passed over
        return np.array([0 * one, -1.5 * one, 1.5 * one, *map(axis.encode, (middle, 1 / middle))])
    size, width = np.log(np.abs(middle)), np.log(spread)
    scales: Array = np.array([size, width, size - width, 2 * size, 2 * (size - width)])
    return np.concatenate([NUMBERS * one, scales, -scales[:4], [2 * width - size]])


def units(space: Space, point: Array, members: Array) -> Array:
    """A large step in each coordinate: 1 on a log scale, or else 1, a spread or its inverse."""
    found = np.ones_like(point)
    for row, unknown in enumerate(space.unknowns):
        if unknown.parameter.axis is not LINEAR or isinstance(unknown, Threshold):
            continue
        side = unknown.sides[0]
        sketch = _sketch(space, side, members)
        options = np.array([found[row], sketch.spread, 1 / sketch.spread])
        here, mismatches = space.distribution(side, point, members).standardise(sketch.x), []
        for option in options:
            moved = point.copy()
            moved[row] += STEP * option
            there = space.distribution(side, moved, members).standardise(sketch.x)
            mismatches.append(np.abs(np.log(np.abs(there - here).max(axis=0) / STEP)))
        best = np.nan_to_num(mismatches, nan=np.inf).argmin(axis=0)
        found[row] = np.take_along_axis(options, best[None], axis=0)[0]
    return found
