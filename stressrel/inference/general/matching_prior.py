"""The reference prior for any family: how the data must move as the parameters do.

With v = ∂x/∂θ at fixed F, for each of a few times x of the data, the prior is √det Σ v·vᵀ. This is
the Jacobian of a generalized fiducial distribution, as in Hannig, "On Generalized Fiducial
Inference". For a location-scale family it is the right Haar prior, in any parameters.

With delayed entry, F is that of a unit which has outlived its entry. The plain F would leave the
posterior improper, since nothing in such data speaks against most units failing before they enter.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.family import Parametric
from stressrel.distributions.standard import SmallestExtreme
from stressrel.inference.general.space import Space
from stressrel.inference.general.start import failure_rows
from stressrel.model.model import Variable
from stressrel.numerics import Array, pick, weighted_sum

STEP = 3e-4  # units
FAILURES = 4  # times of each sample, unless there are more parameters
STOP_ROWS = 200  # at most, from which a sample's exposure is summed


class Marks(NamedTuple):
    """The times of a sample whose moves the prior measures, and their units' entries."""

    x: Array
    entry: Array | None

    def take(self, members: Array) -> "Marks":
        return Marks(*(None if each is None else pick(each, members) for each in self))


@dataclass(frozen=True, eq=False)
class MatchingPrior:
    space: Space
    units: Array
    powers: Array  # of each sample's spread: see `corrections`
    for_stops: bool  # whether a stop time adds to the failures

    @cached_property
    def _marks(self) -> list[Marks]:
        return list(map(_marks, self.space.group.variables, self.space.group.samples))

    def __call__(self, point: Array, members: Array) -> Array:
        gram, correction = np.zeros((len(point), len(point), len(members))), np.zeros(1)
        for side, rows in enumerate(self.space.rows):
            if not rows:
                continue
            here = self.space.distribution(side, point, members)
            moved = [self._moved(side, row, point, members) for row in rows]
            marks = self._marks[side].take(members)
            w = here.standardise(marks.x)
            moves = _moves(here, moved, marks, w)
            moves /= pick(self._widths, members)
            gram[np.ix_(rows, rows)] += np.einsum("itn,jtn->ijn", moves, moves)
            correction = correction + self._correction(side, here, w, members)
        sign, log_determinant = np.linalg.slogdet(np.nan_to_num(gram.T, posinf=0, neginf=0))
        return np.where(sign > 0, log_determinant / 2, -np.inf) + correction

    def _correction(self, side: int, here: Parametric, w: Array, members: Array) -> Array:
        correction = np.zeros(1)
        if (power := pick(self.powers[side], members)).any():
            spread_out = pick(np.ptp(self._marks[side].x, axis=0) > 0, members)
            correction = np.where(spread_out, power * np.log(w.std(axis=0)), 0)
        if self.for_stops and isinstance(here.family.standard, SmallestExtreme):
            correction = correction + _stop_term(self.space.group.samples[side], here, members)
        return correction

    @cached_property
    def _widths(self) -> Array:
        """Any constant would do. This one keeps the squares within range."""
        return np.ptp(np.vstack([marks.x for marks in self._marks]), axis=0)

    def _moved(self, side: int, row: int, point: Array, members: Array) -> Parametric:
        moved = point.copy()
        moved[row] += STEP * pick(self.units[row], members)
        return self.space.distribution(side, moved, members)


def _marks(side: Variable, sample: Sample) -> Marks:
    """The failures at even steps, the last time, and the start of the first interval."""
    rows = failure_rows(sample, max(FAILURES, len(side.free) + 1))
    rows = np.vstack([rows, sample.x.argmax(axis=0)])
    x = np.take_along_axis(sample.x, rows, axis=0)
    if sample.lower is not None and not side.family.threshold:
        start = np.take_along_axis(sample.lower, rows[:1], axis=0)
        x = np.vstack([x, np.where(start > -np.inf, start, x[:1])])
        rows = np.vstack([rows, rows[:1]])
    return Marks(x, None if sample.entry is None else np.take_along_axis(sample.entry, rows, 0))


def _moves(here: Parametric, moved: list[Parametric], marks: Marks, w: Array) -> Array:
    """How far each time must go to keep its w, under each of the moved distributions."""
    x, entry = marks
    if entry is None:
        stretch = np.exp(here.family.standard.log_pdf(w) - here.log_pdf(x))  # dx/dw
        return np.array([each.standardise(x) - w for each in moved]) * stretch

    def hazard_since_entry(distribution: Parametric) -> Array:
        before = np.where(entry > -np.inf, distribution.cumulative_hazard(entry), 0)
        return distribution.cumulative_hazard(x) - before

    stretch = np.exp(here.log_sf(x) - here.log_pdf(x))  # dx/dH
    return (np.array(list(map(hazard_since_entry, moved))) - hazard_since_entry(here)) * stretch


def _stop_term(sample: Sample, side: Parametric, members: Array) -> Array:
    """Jeffreys's prior adds c/2 failures, where c is the share of the exposure stopped by time."""
    if not (share := pick(sample.stopped_share, members)).any():
        return np.zeros(1)
    rows = np.unique(np.linspace(0, len(sample.x), STOP_ROWS + 1)[1:].astype(int).clip(1)) - 1
    units = np.diff(np.cumsum(sample.units, axis=0)[rows], axis=0, prepend=0)
    hazards = side.cumulative_hazard(pick(sample.x[rows], members))
    return share / 2 * np.log(weighted_sum(pick(units, members), hazards))
