"""Resamples that are rounded as the data were.

Coarse rounding makes tall steps in a sample's distribution function, and those alone keep it far
from any smooth F. A test of fit would then reject the true family, unless its resamples have such
steps too.
"""

from dataclasses import dataclass

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.numerics import Array
from stressrel.schemes.base import Scheme

MOSTLY_DISTINCT = 0.75  # If a larger share of the failures are distinct, rounding hardly shows.
ON_THE_GRID = 1e-6  # of a step


@dataclass(frozen=True)
class Rounded(Scheme):
    """Another scheme, with its times rounded to origin + k · step in the user's units."""

    scheme: Scheme
    origin: float
    step: float

    @property
    def rows(self) -> int:
        return self.scheme.rows

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        axis = distribution.axis

        def rounded(x: Array) -> Array:
            time = self.origin + self.step * np.round((axis.decode(x) - self.origin) / self.step)
            # A life that would round to 0 is left as it is, since no family could be fitted to it.
            return np.where(axis.outside(time), x, axis.encode_within(time))

        return self.scheme.draw(distribution, size, rng).with_times(rounded)


def rounded_like(in_user_units: Sample, scheme: Scheme) -> Scheme:
    """The scheme, with rounding if the sample's failures have many ties and lie on a grid."""
    times = np.unique(in_user_units.x[in_user_units.failed > 0])
    if not (
        in_user_units.right_censored
        and 1 < len(times) <= MOSTLY_DISTINCT * in_user_units.failures[0]
    ):
        return scheme
    step = np.diff(times).min()
    steps = (times - times[0]) / step
    on_grid = np.abs(steps - steps.round()).max() < ON_THE_GRID
    return Rounded(scheme, float(times[0]), float(step)) if on_grid else scheme
