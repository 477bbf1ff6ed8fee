"""The method of moments: with k free parameters, the first k moments are those of the sample.

That is the same as matching the first k of the mean, the sd, the skewness, the kurtosis and so on,
all with the divisor n. These equations are better conditioned. They are solved by minimising the
squared differences between their two sides, and there is a solution only if that minimum is 0.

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
OUTERMOST = 1e-7  # the largest share of an integral that its outermost terms may hold
# The even nodes and the odd ones may disagree by this share. The error of all the nodes together is
# then about its square.
BY_HALF = 1e-4
SOLVED = 1e-6  # the largest criterion at a solution, where each moment is off by 0.001 of its error


@dataclass(frozen=True)
class MomentDistance:
    """The criterion n/2 · Σ (the distribution's j-th moment - the sample's)².

    The moments are those of d = (t - centre) / unit, whose values in the sample are of the size 1.
    """

    count: int  # n
    centre: Array  # (batch,)
    unit: Array  # (batch,)
    higher: Array  # (k - 1, batch): the sample's log sd, skewness and so on
    scores: Array  # (nodes, 1)
    expected = np.ones(1)

    @classmethod
    def of(cls, times: Array, parameters: int) -> "MomentDistance":
        centre = times.mean(axis=0)
        spread, tied = np.abs(times - centre).mean(axis=0), np.ptp(times, axis=0) == 0
        unit = np.where(tied, np.abs(centre) + (centre == 0), spread)
        terms = _terms((times - centre) / unit, -np.log(len(times)), parameters)
        return cls(len(times), centre, unit, _higher_moments(terms), FEW_SCORES)

    @property
    def rows(self) -> int:
        return len(self.scores)

    def with_many_scores(self, members: Array) -> "MomentDistance":
        centre, unit, higher = self.centre[members], self.unit[members], self.higher[:, members]
        return MomentDistance(self.count, centre, unit, higher, MANY_SCORES)

    def __call__(self, distribution: Parametric, members: Members = EVERY) -> Array:
        terms, _ = self._rule(distribution, members)
        axis, centre, unit = distribution.axis, pick(self.centre, members), pick(self.unit, members)
        # The means are compared on the family's axis, or a mean near 0 would be on a plateau.
        shift = axis.encode(centre + unit * terms[0].sum(axis=0)) - axis.encode(centre)
        of_mean = np.arcsinh(shift / (unit * np.exp(axis.log_jacobian(centre))))
        others = _higher_moments(terms) - pick(self.higher, members)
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
        """The trapezoid rule's `_terms`, and a mask of the scores whose quantiles can be used."""
        scores, far = self.scores, np.abs(self.scores) > FEW_SCORES.max()
        times = (distribution.careful if far.any() else distribution).time_at_score(scores)
        # Far quantiles that stop moving are at the end of the support, or of what can be computed.
        moving = np.gradient(times, axis=0) > 1e-12 * np.abs(times)
        reached = ~far | moving
        d = np.where(reached, (times - pick(self.centre, members)) / pick(self.unit, members), 0)
        log_weights = GAUSSIAN.log_pdf(scores) + np.log(scores[1] - scores[0])
        return _terms(d, log_weights, len(self.higher) + 1), reached


def _terms(d: Array, log_weights: Array, count: int) -> Array:
    """The terms of the mean, and then of each central moment, as (count, values, batch)."""
    first = np.exp(log_weights) * d
    deviations = d - first.sum(axis=0)
    # The weight goes inside the power, which could otherwise overflow.
    central = ((np.exp(log_weights / j) * deviations) ** j for j in range(2, count + 1))
    return np.array([first, *central])


def _higher_moments(terms: Array) -> Array:
    """The log sd, and then the asinh of the skewness, the kurtosis and so on.

    The asinh keeps them moderate at a start that is far from the solution.
    """
    central = terms[1:].sum(axis=1)
    sd, powers = np.sqrt(central[:1]), np.arange(3, len(terms) + 1)[:, None]
    return np.vstack([np.log(sd), np.arcsinh(central[1:] / sd**powers)])


def match_moments(group: Group, near: Distributions, rough: bool) -> Distributions:
    """Fit one variable with a complete sample.

    `rough` is ignored, since a rough fit would not pass the test that the moments are matched.
    """
    (variable,), (sample,) = group.variables, group.samples
    distance = MomentDistance.of(variable.family.axis.decode(sample.x), group.parameter_count)
    (fitted,) = minimise(group, [distance], near)
    settled = distance.settled(fitted)
    coordinates = _coordinates(fitted, settled & (distance(fitted) < SOLVED))
    if (members := np.flatnonzero(fitted.exists & ~settled)).size:
        distance = distance.with_many_scores(members)
        (again,) = minimise(group.take(members), [distance], (fitted.take(members),))
        solved = distance.settled(again) & (distance(again) < SOLVED)
        coordinates[:, members] = _coordinates(again, solved)
    return (Parametric(variable.family, tuple(coordinates)),)


def _coordinates(distribution: Parametric, solved: Array) -> Array:
    """The coordinates as an array (coordinates, batch), with NaN outside the mask."""
    return np.array([np.where(solved, values, np.nan) for values in distribution.coordinates])
