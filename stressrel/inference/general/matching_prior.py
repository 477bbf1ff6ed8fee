"""The reference prior for any family, with the corrections that make it the matching prior.

Take a few times x of the data. For each, let v = ∂x/∂θ say how far x must move to keep its F as the
parameters θ change. The prior is √det Σ v·vᵀ, with the sum over those times. This is the Jacobian
of a generalized fiducial distribution, as in Hannig, "On Generalized Fiducial Inference". For a
location-scale family it is the right Haar prior, in any parameters.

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

STEP = 3e-4  # the share of a large step that a numerical derivative takes
FAILURES = 4  # the failures of a sample at which v is measured; k parameters need k + 1 at least
STOP_ROWS = 200  # A sample's exposure is summed over at most this many rows.


class ReferenceTimes(NamedTuple):
    """The times x of a sample at which v is measured, and their units' entries: (times, batch)."""

    x: Array
    entry: Array | None

    def take(self, members: Array) -> "ReferenceTimes":
        return ReferenceTimes(*(None if rows is None else pick(rows, members) for rows in self))


@dataclass(frozen=True, eq=False)
class MatchingPrior:
    """The log of the prior, as a function of points."""

    space: Space
    large_steps: Array  # (parameters, batch)
    powers: Array  # (samples, batch): see `posterior.corrections`
    for_stops: bool  # whether to add the `_stop_term` of a test that stopped at a fixed time

    @cached_property
    def _reference_times(self) -> list[ReferenceTimes]:
        return list(map(_reference_times, self.space.group.variables, self.space.group.samples))

    def __call__(self, point: Array, members: Array) -> Array:
        gram, correction = np.zeros((len(point), len(point), len(members))), np.zeros(1)
        for index, rows in enumerate(self.space.rows):
            if not rows:
                continue
            here = self.space.distribution(index, point, members)
            moved = [self._moved(index, row, point, members) for row in rows]
            times = self._reference_times[index].take(members)
            w = here.standardise(times.x)
            moves = _moves(here, moved, times, w)
            moves /= pick(self._widths, members)
            gram[np.ix_(rows, rows)] += np.einsum("itn,jtn->ijn", moves, moves)
            correction = correction + self._correction(index, here, w, members)
        sign, log_determinant = np.linalg.slogdet(np.nan_to_num(gram.T, posinf=0, neginf=0))
        return np.where(sign > 0, log_determinant / 2, -np.inf) + correction

    def _correction(self, index: int, here: Parametric, w: Array, members: Array) -> Array:
        """The log of the factor by which one sample corrects the reference prior."""
        correction = np.zeros(1)
        if (power := pick(self.powers[index], members)).any():
            spread_out = pick(np.ptp(self._reference_times[index].x, axis=0) > 0, members)
            correction = np.where(spread_out, power * np.log(w.std(axis=0)), 0)
        if self.for_stops and isinstance(here.family.standard, SmallestExtreme):
            correction = correction + _stop_term(self.space.group.samples[index], here, members)
        return correction

    @cached_property
    def _widths(self) -> Array:
        """The range of the times. Dividing v by it keeps the squares from overflowing."""
        return np.ptp(np.vstack([times.x for times in self._reference_times]), axis=0)

    def _moved(self, index: int, row: int, point: Array, members: Array) -> Parametric:
        """The distribution of the variable at `index`, after a small step in one row."""
        moved = point.copy()
        moved[row] += STEP * pick(self.large_steps[row], members)
        return self.space.distribution(index, moved, members)


def _reference_times(variable: Variable, sample: Sample) -> ReferenceTimes:
    """Failures at even steps, the last time, and the start of the first interval if it has one."""
    rows = failure_rows(sample, max(FAILURES, len(variable.free) + 1))
    rows = np.vstack([rows, sample.x.argmax(axis=0)])
    x = np.take_along_axis(sample.x, rows, axis=0)
    if sample.lower is not None and not variable.family.threshold:
        start = np.take_along_axis(sample.lower, rows[:1], axis=0)
        x = np.vstack([x, np.where(start > -np.inf, start, x[:1])])
        rows = np.vstack([rows, rows[:1]])
    return ReferenceTimes(
        x, None if sample.entry is None else np.take_along_axis(sample.entry, rows, 0)
    )


def _moves(here: Parametric, moved: list[Parametric], times: ReferenceTimes, w: Array) -> Array:
    """v, up to a factor: how far each time must move to keep its F under each moved distribution.

    The result has the shape (parameters, times, n).
    """
    x, entry = times
    if entry is None:
        dx = np.exp(here.family.standard.log_pdf(w) - here.log_pdf(x))  # dx/dw
        return np.array([there.standardise(x) - w for there in moved]) * dx

    def hazard_since_entry(distribution: Parametric) -> Array:
        before = np.where(entry > -np.inf, distribution.cumulative_hazard(entry), 0)
        return distribution.cumulative_hazard(x) - before

    dx = np.exp(here.log_sf(x) - here.log_pdf(x))  # dx/dH
    return (np.array(list(map(hazard_since_entry, moved))) - hazard_since_entry(here)) * dx


def _stop_term(sample: Sample, distribution: Parametric, members: Array) -> Array:
    """c/2 · log Σ H, where c is the share of the exposure in the units that a stop time censored.

    Under proportional hazards this acts like c/2 more failures, as Jeffreys's prior does.
    """
    if not (share := pick(sample.stopped_share, members)).any():
        return np.zeros(1)
    rows = np.unique(np.linspace(0, len(sample.x), STOP_ROWS + 1)[1:].astype(int).clip(1)) - 1
    units = np.diff(np.cumsum(sample.units, axis=0)[rows], axis=0, prepend=0)
    hazards = distribution.cumulative_hazard(pick(sample.x[rows], members))
    return share / 2 * np.log(weighted_sum(pick(units, members), hazards))
