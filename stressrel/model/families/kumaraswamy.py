"""The Kumaraswamy family on (0, 1): H = -log(1 - t^shape)."""

import numpy as np

from stressrel.model.axes import UNIT
from stressrel.model.family import Family, Profile
from stressrel.model.sample import Sample, Samples
from stressrel.numerics import Array
from stressrel.numerics.special import flip, log_flip_slope


class Kumaraswamy(Family):
    name = "kumaraswamy"
    axis = UNIT

    def transform(self, x: Array, shape: Array) -> Array:
        return flip(shape - x)

    def log_slope(self, x: Array, shape: Array) -> Array:
        return log_flip_slope(shape - x)

    def untransform(self, g: Array, shape: Array) -> Array:
        return shape - flip(g)

    def start(self, samples: Samples) -> Array:
        return np.min([sample.x[0] for sample in samples], axis=0) + 1.5

    def profile(self, sample: Sample, shape: Array) -> Profile | None:
        """With y = -log t^shape and odds = 1/(e^y - 1): H = log(1 + odds), dH = -y · odds."""
        y = shape - sample.x
        if np.fmin.reduce(y, axis=None) < -300 or np.fmax.reduce(y, axis=None) > 5.5:
            return None  # only the logarithms can be represented
        # This is the innermost loop of a bootstrap study, so it reuses its arrays.
        np.exp(y, out=y)
        odds = np.expm1(y)
        np.reciprocal(odds, out=odds)
        bend = np.log1p(odds)
        exposure = sample.over_units(bend)
        fall = np.multiply(odds, y, out=odds)
        slope = sample.over_units(fall) / exposure
        loss = sample.over_failures(np.add(y, fall, out=bend))
        bend -= 1
        bend *= fall  # d²H
        convexity = sample.over_units(bend) / exposure - slope * slope
        bend -= y
        failures = sample.failures
        return Profile(
            level=np.log(failures / exposure),
            slope=slope,
            precision=failures,
            score=failures * (1 + slope) - loss,
            curvature=sample.over_failures(bend) - failures * convexity,
        )
