"""The method of moments: with k free parameters, the first k moments are those of the sample.

That is the same as matching the first k of the mean, the sd, the skewness, the kurtosis and so on,
all with the divisor n. These equations are better conditioned. They are solved by minimising the
squared gaps between their sides, which must then vanish.

A moment is an integral over normal scores z, E g(T) = ∫ φ(z) g(t(z)) dz, by the trapezoid rule. A
few scores are tried first. Where those do not settle the integral, as in a heavy tail, the search
goes on with many more.
"""

from dataclasses import dataclass

import numpy as np

from stressrel.distributions.family import Distributions, Parametric
from stressrel.distributions.standard import GAUSSIAN
from stressrel.inference.criteria.fitting import minimise
from stressrel.inference.groups import Group
from stressrel.numerics import EVERY, Array, Members, pick

FEW_SCORES = np.linspace(-7, 7, 29)[:, None]
MANY_SCORES = np.linspace(-37, 37, 593)[:, None]  # out to a tail of 1e-299
# The largest shares of an integral that its outermost terms may hold, and by which half of the
# nodes may miss it. The error of all the nodes is then about the square of the latter.
OUTERMOST, BY_HALF = 1e-7, 1e-4
SOLVED = 1e-6  # the largest criterion at a solution: gaps of a thousandth of a standard error


@dataclass(frozen=True)
class MomentGaps:
    """n/2 · Σ gapⱼ², in the times d = (t - centre) / unit, which the sample makes about 1."""

    count: int  # n
    centre: Array  # (batch,)
    unit: Array  # (batch,)
    shape: Array  # (k - 1, batch): the sample's log sd, skewness and so on
    scores: Array  # (nodes, 1)
    usual = np.ones(1)

    @classmethod
    def of(cls, times: Array, parameters: int) -> "MomentGaps":
        centre = times.mean(axis=0)
        spread, tied = np.abs(times - centre).mean(axis=0), np.ptp(times, axis=0) == 0
        unit = np.where(tied, np.abs(centre) + (centre == 0), spread)
        terms = _terms((times - centre) / unit, -np.log(len(times)), parameters)
        return cls(len(times), centre, unit, _shape(terms), FEW_SCORES)

    @property
    def rows(self) -> int:
        return len(self.scores)

    def with_many_scores(self, members: Array) -> "MomentGaps":
        centre, unit, shape = self.centre[members], self.unit[members], self.shape[:, members]
        return MomentGaps(self.count, centre, unit, shape, MANY_SCORES)

    def __call__(self, distribution: Parametric, members: Members = EVERY) -> Array:
        terms, _ = self._rule(distribution, members)
        axis, centre, unit = distribution.axis, pick(self.centre, members), pick(self.unit, members)
        # The means are compared on the family's axis, or a mean near 0 would be on a plateau.
        shift = axis.encode(centre + unit * terms[0].sum(axis=0)) - axis.encode(centre)
        of_mean = np.arcsinh(shift / (unit * np.exp(axis.log_jacobian(centre))))
        others = _shape(terms) - pick(self.shape, members)
        return self.count / 2 * (of_mean**2 + (others**2).sum(axis=0))

    def settled(self, distribution: Parametric) -> Array:
        """For each data set, whether the scores are enough for all the distribution's moments."""
        terms, reached = self._rule(distribution, EVERY)
        padded = np.pad(reached, [(1, 1), (0, 0)])
        outermost = np.abs(terms * ~(padded[:-2] & padded[2:])).max(axis=1)
        by_half = np.abs(terms[:, ::2].sum(axis=1) - terms[:, 1::2].sum(axis=1))
        size = np.abs(terms).sum(axis=1)
        return ((outermost < OUTERMOST * size) & (by_half < BY_HALF * size)).all(axis=0)

    def _rule(self, distribution: Parametric, members: Members) -> tuple[Array, Array]:
        """The trapezoid rule's `_terms`, and a mask of the scores that have any."""
        scores, far = self.scores, np.abs(self.scores) > FEW_SCORES.max()
        times = (distribution.careful if far.any() else distribution).time_at_score(scores)
        # Far quantiles that stop moving are at the end of the support, or of what can be computed.
        moving = np.gradient(times, axis=0) > 1e-12 * np.abs(times)
        reached = ~far | moving
        d = np.where(reached, (times - pick(self.centre, members)) / pick(self.unit, members), 0)
        log_weights = GAUSSIAN.log_pdf(scores) + np.log(scores[1] - scores[0])
        return _terms(d, log_weights, len(self.shape) + 1), reached


def _terms(d: Array, log_weights: Array, count: int) -> Array:
    """The terms of the mean, and then of each central moment, as (count, values, batch)."""
    first = np.exp(log_weights) * d
    deviations = d - first.sum(axis=0)
    # The weight goes inside the power, which could otherwise overflow.
    central = ((np.exp(log_weights / j) * deviations) ** j for j in range(2, count + 1))
    return np.array([first, *central])


def _shape(terms: Array) -> Array:
    """The log sd, and the asinh of the skewness and so on, which tames them at a wild start."""
    central = terms[1:].sum(axis=1)
    sd, powers = np.sqrt(central[:1]), np.arange(3, len(terms) + 1)[:, None]
    return np.vstack([np.log(sd), np.arcsinh(central[1:] / sd**powers)])


def match_moments(group: Group, near: Distributions, rough: bool) -> Distributions:
    """Fit one variable with a complete sample. The fit is never rough, or a gap would be left."""
    (variable,), (sample,) = group.variables, group.samples
    gaps = MomentGaps.of(variable.family.axis.decode(sample.x), group.parameter_count)
    (fitted,) = minimise(group, [gaps], near)
    settled = gaps.settled(fitted)
    coordinates = _where(settled & (gaps(fitted) < SOLVED), fitted)
    if (members := np.flatnonzero(fitted.exists & ~settled)).size:
        gaps = gaps.with_many_scores(members)
        (again,) = minimise(group.take(members), [gaps], (fitted.take(members),))
        coordinates[:, members] = _where(gaps.settled(again) & (gaps(again) < SOLVED), again)
    return (Parametric(variable.family, tuple(coordinates)),)


def _where(solved: Array, distribution: Parametric) -> Array:
    """The coordinates as an array (coordinates, batch), with NaN outside the mask."""
    return np.array([np.where(solved, values, np.nan) for values in distribution.coordinates])
