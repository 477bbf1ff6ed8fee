"""One sample's log-likelihood as a function of its intercept, with the shape held fixed.

`RateLikelihood` is for proportional hazards, and `ShiftLikelihood` for the other families. Both
offer these four things, each with the shape (batch,):

    intercept       the best intercept
    value           the log-likelihood there
    information     minus its second derivative there
    fall(step)      how much lower it is `step` away
"""

from functools import cached_property

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.standard import SufficientStandard
from stressrel.distributions.transformed import Profile, Transformed
from stressrel.numerics import EVERY, Array, Members, pick, weighted_sum
from stressrel.numerics.roots import solve
from stressrel.numerics.special import xlogy

TOLERANCE = 1e-4  # the length of the last step; the error left is about its square


class RateLikelihood:
    """Under proportional hazards, log L = d · log(rate) - rate · W + terms without the rate.

    d is the number of failures and W the exposure, so the best rate is d/W.
    """

    def __init__(self, family: Transformed, sample: Sample, shape: Array) -> None:
        self.log_exposure, self.kernel = family.totals(sample, shape)
        self.information = self.failures = sample.failures

    @property
    def intercept(self) -> Array:
        return np.log(np.where(self.failures > 0, self.failures, np.nan)) - self.log_exposure

    @property
    def value(self) -> Array:
        return self.kernel + xlogy(self.failures, self.failures) - self.failures

    def fall(self, step: Array) -> Array:
        """How far the log-likelihood drops `step` away from the best intercept."""
        return self.failures * (np.expm1(step) - step)


class ShiftLikelihood:
    """For the other families: Σ log f over the failures and Σ log S over the censored units.

    Here g is shifted until it suits the failures alone. The standard distribution is one for which
    the failures' part is then d · log f(step), up to a constant, at any further step. So the search
    for the best step evaluates only the censored rows again. The function is concave, and has one
    peak.
    """

    def __init__(self, family: Transformed, sample: Sample, shape: Array) -> None:
        assert isinstance(family.standard, SufficientStandard)
        self._family, self._sample, self._shape = family, sample, shape
        self._standard, self._failures = family.standard, sample.failures
        self._g, self._origin = family.centred(sample, shape)
        self._shift = self._standard.best_shift(self._g, sample)
        rows, self._counts = sample.censored
        self._censored = self._g[rows] + self._shift
        self._step = np.zeros_like(self._shift)
        if rows.size:
            # The failures are expected around the quantile of their mean Nelson-Aalen hazard.
            expected = self._standard.at_hazard(
                sample.over_failures(sample.hazards) / self._failures
            )
            start = expected - sample.over_failures(self._g) / self._failures - self._shift
            self._step = solve(self._derivatives, start, stride=8, reach=200, tolerance=TOLERANCE)
        self.intercept = self._shift + self._step - self._origin

    @cached_property
    def information(self) -> Array:
        return -self._derivatives(self._step, EVERY)[1]

    @cached_property
    def _highest(self) -> Array:
        return self._height(self._step)

    @cached_property
    def value(self) -> Array:
        sample, standard = self._sample, self._standard
        w = np.where(sample.failed > 0, self._g + self._shift, 0)
        log_densities = standard.log_pdf(w) + self._family.log_slope(sample.x, self._shape)
        mode = standard.log_pdf(np.zeros(1))
        return sample.over_failures(log_densities) - self._failures * mode + self._highest

    def profile_of_scale(self) -> Profile:
        """The profile likelihood's derivatives for a location-scale family, where dg/du = g."""
        sample, g, (rows, counts) = self._sample, self._g, self._sample.censored
        w = np.where(sample.failed > 0, g + (self._shift + self._step), 0)
        first, second = (sample.failed * slope for slope in self._standard.log_pdf_slopes(w))
        for total, part in zip(
            (first, second), self._standard.log_sf_slopes(self._censored + self._step), strict=True
        ):
            total[rows] += counts * part
        information = -second.sum(axis=0)
        cross = weighted_sum(second, g)  # the mixed derivative, in the intercept and u
        through_w = weighted_sum(first, g)  # the part of the score that comes from moving each w
        slope = cross / information
        curvature = weighted_sum(second * g, g) + through_w + slope * cross
        score, slope = through_w + self._failures, slope - self._origin
        return Profile(self.intercept, slope, information, score, curvature)

    def _height(self, step: Array) -> Array:
        """The log-likelihood at a step, up to a constant. The step may have a leading axis."""
        w = (self._censored[:, None] if step.ndim == 2 else self._censored) + step
        survival = weighted_sum(self._counts, self._standard.log_sf(w))
        return self._failures * self._standard.log_pdf(step) + survival

    def _derivatives(self, step: Array, members: Members) -> tuple[Array, Array]:
        """The first two derivatives of the log-likelihood in the step."""
        failures, counts = pick(self._failures, members), pick(self._counts, members)
        of_censored = self._standard.log_sf_slopes(pick(self._censored, members) + step)
        first, second = (
            failures * of_failure + weighted_sum(counts, rest)
            for of_failure, rest in zip(
                self._standard.log_pdf_slopes(step), of_censored, strict=True
            )
        )
        return first, second

    def fall(self, step: Array) -> Array:
        """How far the log-likelihood drops `step` away from the best intercept."""
        return self._highest - self._height(self._step + step)


InterceptLikelihood = RateLikelihood | ShiftLikelihood


def intercept_likelihood(family: Transformed, sample: Sample, shape: Array) -> InterceptLikelihood:
    kind = RateLikelihood if family.proportional_hazards else ShiftLikelihood
    return kind(family, sample, shape)
