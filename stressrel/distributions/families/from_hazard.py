"""A formula for the cumulative hazard with at most one parameter: S = exp(-rate · H(t; shape)).

Such a family is a transform g = log H of the smallest extreme value distribution, as a user's
`ProportionalHazards` is, and so it has the fast engine and the exact methods for rates. With d
failures and the exposure W = Σ H, the best rate is d/W, and the profile log-likelihood is

    Σ log h - d · log W,   up to a constant,

where the sum is over the failures and h = dH/dx. Its derivatives in the shape are exact.
"""

import numpy as np

from stressrel.data.sample import Sample, Samples
from stressrel.distributions.closed_form import expanded
from stressrel.distributions.families.compiled import Compiled
from stressrel.distributions.families.custom import likeliest_shape
from stressrel.distributions.tails import Unvetted
from stressrel.distributions.transformed import Profile, Transformed
from stressrel.numerics import Array
from stressrel.numerics.axes import LINEAR, LOG
from stressrel.numerics.expansion import row_sum

UNIT_RATE = np.zeros(1)  # as a logarithm


def suits_fast_engine(family: Compiled) -> bool:
    """Whether it has fixed ends and at most one shape, which is positive or a threshold."""
    _, *shapes = family.parameters
    if family.moving_ends or len(shapes) > 1:
        return False
    return all(shape.axis is (LINEAR if family.threshold else LOG) for shape in shapes)


class FromHazard(Transformed, Unvetted):
    """The `Transformed` form of the family `written`, whose first parameter is the rate."""

    def __init__(self, written: Compiled) -> None:
        self.written, self.name, self.axis = written, written.name, written.axis
        self.parameters, self.shared = written.parameters, written.shared
        self.threshold = written.threshold

    def _at_unit_rate(self, shape: Array) -> tuple[Array, ...]:
        """The coordinates of `written` at a rate of 1, where its H is the user's formula."""
        return (UNIT_RATE, shape) if self.shared else (np.zeros(np.shape(shape)),)

    def transform(self, x: Array, shape: Array) -> Array:
        return self.written.standardise(x, *self._at_unit_rate(shape))

    def log_slope(self, x: Array, shape: Array) -> Array:
        coordinates = self._at_unit_rate(shape)
        return self.written.log_hazard(x, *coordinates) - self.transform(x, shape)

    def untransform(self, g: Array, shape: Array) -> Array:
        return self.written.at(g, *self._at_unit_rate(shape))

    def start(self, samples: Samples) -> Array:
        return likeliest_shape(self, samples)

    def profile(self, sample: Sample, shape: Array) -> Profile | None:
        if self.threshold:
            return None
        values, free = (UNIT_RATE, shape), (1,)
        log_sf = self.written.expansion("log_sf", sample.x, values, free)
        log_hazard = expanded(self.written.log_hazard_form, sample.x, values, free, order=2)
        log_exposure = log_sf.map(lambda rows: -row_sum(sample.units, rows)).log()
        failures = sample.failures
        _, score, curvature = log_hazard.map(
            lambda rows, log_w: row_sum(sample.failed, rows) - failures * log_w, log_exposure
        ).parts
        if not np.isfinite(curvature[np.isfinite(shape + sample.x[0])]).all():
            return None
        intercept = np.log(failures) - log_exposure.value
        return Profile(intercept, -log_exposure.gradient[0], failures, score, curvature)
