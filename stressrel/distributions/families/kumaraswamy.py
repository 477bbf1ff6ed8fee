"""The Kumaraswamy family on (0, 1): S = (1 - t^shape)^rate.

It has proportional hazards with H = -log(1 - t^shape). Its axis is x = -log(-log t), so that

    y = -log t^shape = exp(log shape - x),   odds = 1 / (e^y - 1),
    H = log(1 + odds),                       dH/dx = y · odds.
"""

import numpy as np

from stressrel.data.sample import Sample, Samples
from stressrel.distributions.base import Distribution
from stressrel.distributions.family import Parametric
from stressrel.distributions.transformed import Profile, RoughProfile, Totals, Transformed
from stressrel.numerics import Array, single
from stressrel.numerics.axes import UNIT
from stressrel.numerics.special import log_other_tail_slope, other_tail

LOWEST, HIGHEST = -300.0, 5.5  # log y, beyond which the odds and their squares overflow
FAR = 40.0  # the y from which H = e^-y to double precision
FEW_ROWS = 100  # A longer sum would lose too many digits in single precision.


class Kumaraswamy(Transformed):
    """The first three methods define the family, and hold for any value.

    The others only make a study's innermost loops faster. They avoid logarithms wherever nothing
    overflows, and reuse their arrays. The rough ones, for resamples, work in single precision.
    """

    name = "kumaraswamy"
    ordered_pivot = True
    has_rough_profile = True
    axis = UNIT

    def transform(self, x: Array, shape: Array) -> Array:
        return other_tail(shape - x)

    def log_slope(self, x: Array, shape: Array) -> Array:
        return log_other_tail_slope(shape - x)

    def untransform(self, g: Array, shape: Array) -> Array:
        return shape - other_tail(g)

    def at_hazard(self, cumulative_hazard: Array, *coordinates: Array) -> Array:
        intercept, shape = coordinates
        log_y = _reflect(cumulative_hazard * np.exp(-intercept))
        np.log(log_y, out=log_y)
        if log_y.min(initial=0) > LOWEST and log_y.max(initial=0) < HIGHEST:
            return shape - log_y
        return super().at_hazard(cumulative_hazard, *coordinates)

    def hazard_where(self, w: Array, one: Parametric, other: Parametric) -> Array | None:
        """At any one time, y is in proportion to the shape, so one side's y gives the other's."""
        (own_intercept, own_shape), (intercept, shape) = one.coordinates, other.coordinates
        if (np.abs(own_intercept) + np.abs(intercept) > -LOWEST).any():
            return None
        y = _reflect(np.exp(w) * np.exp(-own_intercept))
        hazard = _reflect(y * np.exp(shape - own_shape))
        return None if np.isinf(hazard).any() else hazard * np.exp(intercept)

    def start(self, samples: Samples) -> Array:
        return np.min([sample.x[0] for sample in samples], axis=0) + 1.5

    def totals(self, sample: Sample, shape: Array) -> Totals:
        """The log hazard is log y - y + H. Where every H is tiny, a common factor is taken out."""
        log_y = shape - sample.x
        y, log_factor = np.exp(log_y), np.maximum(np.exp(shape - sample.top) - FAR, 0)
        y -= log_factor
        hazard = _reflect(y)
        if not log_y.min() > LOWEST:
            hazard = np.where(log_y > LOWEST, hazard, -log_y)
        log_centred = np.log(sample.over_units(hazard))
        log_y -= y
        log_y += hazard
        kernel = sample.over_failures(log_y) - sample.failures * log_centred
        return Totals(log_centred - log_factor, kernel)

    def profile(self, sample: Sample, shape: Array) -> Profile | None:
        y = shape - sample.x
        if np.fmin.reduce(y, axis=None) < LOWEST or np.fmax.reduce(y, axis=None) > HIGHEST:
            return None
        odds = _odds(np.exp(y, out=y))
        return _profile(sample, y, odds, np.log1p(odds))

    def rough_profile(self, sample: Sample, shape: Array) -> RoughProfile:
        """y is in proportion to the shape, so x is needed only once."""
        start = np.exp(single.rounded(shape - sample.x))
        if len(sample.x) <= FEW_ROWS:  # The counts set the precision of the sums.
            sample = Sample(sample.x, single.rounded(sample.failed), single.rounded(sample.units))

        def profile(change: Array) -> Profile:
            y = start * np.exp(single.rounded(change))
            odds = _rough_odds(y)
            return _profile(sample, y, odds, single.log1p(odds))

        return profile

    def for_resamples(self, *coordinates: Array) -> Distribution:
        return Parametric(_RoughKumaraswamy(), coordinates)


class _RoughKumaraswamy(Kumaraswamy):
    """Its quantiles are in single precision wherever that does not overflow."""

    def at_hazard(self, cumulative_hazard: Array, *coordinates: Array) -> Array:
        intercept, shape = coordinates
        hazard = single.rounded(cumulative_hazard * np.exp(-intercept))
        log_y = single.log1p(_rough_odds(hazard))
        np.log(log_y, out=log_y)
        x = shape - log_y
        if (within := np.isfinite(log_y)).all():
            return x
        return np.where(within, x, super().at_hazard(cumulative_hazard, *coordinates))


def _profile(sample: Sample, y: Array, odds: Array, hazard: Array) -> Profile:
    """The profile, in the precision of its arguments. It overwrites y and the odds."""
    exposure = sample.over_units(hazard)
    fall = np.multiply(odds, y, out=odds)  # -dH/du, where u is the log shape
    slope = sample.over_units(fall) / exposure
    y += fall
    loss = sample.over_failures(y)
    bend = np.multiply(y, fall, out=y)  # d²H/du² - dH/du
    convexity = sample.over_units(bend) / exposure - slope * (1 + slope)
    failures = sample.failures
    return Profile(
        intercept=np.log(failures / exposure),
        slope=slope,
        information=failures,
        score=failures * (1 + slope) - loss,
        curvature=sample.over_failures(bend) - loss - failures * convexity,
    )


def _odds(y: Array) -> Array:
    odds = np.expm1(y)
    return np.divide(1, odds, out=odds)


def _rough_odds(y: Array) -> Array:
    odds = single.expm1(y)
    return np.divide(1, odds, out=odds)


def _reflect(y: Array) -> Array:
    """-log(1 - e^-y), which turns y into H, and H into y."""
    odds = _odds(y)
    return np.log1p(odds, out=odds)
