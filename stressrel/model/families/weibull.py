"""The Weibull family: H = t^shape, and rate = scale^-shape."""

from collections.abc import Mapping

import numpy as np

from stressrel.model.family import LocationScale, Profile
from stressrel.model.sample import Sample
from stressrel.numerics import Array


class Weibull(LocationScale):
    name = "weibull"
    level_names = ("rate", "log_rate", "scale")

    def level(self, name: str, value: Array, shape: Array) -> Array:
        if name == "scale":
            return -self.transform(np.log(value), shape)
        return super().level(name, value, shape)

    def levels(self, level: Array, shape: Array) -> Mapping[str, Array]:
        return {**super().levels(level, shape), "scale": np.exp(self.untransform(-level, shape))}

    def profile(self, sample: Sample, shape: Array) -> Profile:
        """With g = log H, the derivatives of log W are moments of g under the weights e^g."""
        g, origin = self.centred(sample, shape)
        weight = np.exp(g)
        exposure = sample.over_units(weight)
        weight *= g
        mean = sample.over_units(weight) / exposure
        weight *= g
        variance = sample.over_units(weight) / exposure - mean * mean
        failures, total = sample.failures, sample.over_failures(g)
        return Profile(
            level=np.log(failures / exposure) - origin,
            slope=-mean - origin,
            precision=failures,
            score=failures * (1 - mean) + total,
            curvature=total - failures * (mean + variance),
        )
