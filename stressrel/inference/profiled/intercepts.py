"""One sample's log-likelihood as a function of its intercept, with the shape held fixed."""

from functools import cached_property

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.standard import SufficientStandard
from stressrel.distributions.transformed import Profile, Transformed
from stressrel.numerics import EVERY, Array, Members, pick, weighted_sum
from stressrel.numerics.roots import solve
from stressrel.numerics.special import xlogy

TOLERANCE = 1e-4  # of the last step; the error left is about its square


class RateLikelihood:
    """Proportional hazards: d · log(rate) + L - rate · W, which peaks at rate = d/W."""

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
    """Any law: Σ log f over the failures and Σ log S over the censored, concave in the intercept.

    For each law the failures' part is d · log f(step), up to a constant, where step is measured
    from their own best shift. Only the censored rows need evaluating again.
    """

    def __init__(self, family: Transformed, sample: Sample, shape: Array) -> None:
        assert isinstance(family.standard, SufficientStandard)
        self._family, self._sample, self._ancillary = family, sample, shape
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
    def _top(self) -> Array:
        return self._height(self._step)

    @cached_property
    def value(self) -> Array:
        sample, standard = self._sample, self._standard
        w = np.where(sample.failed > 0, self._g + self._shift, 0)
        log_densities = standard.log_pdf(w) + self._family.log_slope(sample.x, self._ancillary)
        mode = standard.log_pdf(np.zeros(1))
        return sample.over_failures(log_densities) - self._failures * mode + self._top

    def profile_of_scale(self) -> Profile:
        """For a location-scale family, in which dg/du = g."""
        sample, g, (rows, counts) = self._sample, self._g, self._sample.censored
        w = np.where(sample.failed > 0, g + (self._shift + self._step), 0)
        first, second = (sample.failed * each for each in self._standard.log_pdf_slopes(w))
        for total, part in zip(
            (first, second), self._standard.log_sf_slopes(self._censored + self._step), strict=True
        ):
            total[rows] += counts * part
        information, cross, pull = (
            -second.sum(axis=0),
            weighted_sum(second, g),
            weighted_sum(first, g),
        )
        slope = cross / information
        curvature = weighted_sum(second * g, g) + pull + slope * cross
        score, slope = pull + self._failures, slope - self._origin
        return Profile(self.intercept, slope, information, score, curvature)

    def _height(self, step: Array) -> Array:
        w = (self._censored[:, None] if step.ndim == 2 else self._censored) + step
        survival = weighted_sum(self._counts, self._standard.log_sf(w))
        return self._failures * self._standard.log_pdf(step) + survival

    def _derivatives(self, step: Array, members: Members) -> tuple[Array, Array]:
        failures, counts = pick(self._failures, members), pick(self._counts, members)
        of_censored = self._standard.log_sf_slopes(pick(self._censored, members) + step)
        first, second = (
            failures * own + weighted_sum(counts, rest)
            for own, rest in zip(self._standard.log_pdf_slopes(step), of_censored, strict=True)
        )
        return first, second

    def fall(self, step: Array) -> Array:
        """How far the log-likelihood drops `step` away from the best intercept."""
        return self._top - self._height(self._step + step)


InterceptLikelihood = RateLikelihood | ShiftLikelihood


def intercept_likelihood(family: Transformed, sample: Sample, shape: Array) -> InterceptLikelihood:
    return (RateLikelihood if family.proportional_hazards else ShiftLikelihood)(
        family, sample, shape
    )
