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
        y = np.exp(shape - sample.x)
        if ((y < 1e-150) | (y > 300)).any():  # only the logarithms can be represented
            return None
        odds = 1 / np.expm1(y)
        hazard = np.log1p(odds)
        fall = y * odds
        bend = (y + fall - 1) * fall
        exposure = sample.over_units(hazard)
        slope = sample.over_units(fall) / exposure
        failures, total = sample.failures, sample.over_failures(y)
        level = np.log(failures / exposure)
        log_hazards = sample.over_failures(hazard) - total - sample.over_failures(sample.x)
        convexity = sample.over_units(bend) / exposure - slope * slope
        return Profile(
            level=level,
            slope=slope,
            precision=failures,
            value=failures * (level - 1 + shape) + log_hazards,
            score=failures * (1 + slope) - total - sample.over_failures(fall),
            curvature=sample.over_failures(bend) - total - failures * convexity,
        )
