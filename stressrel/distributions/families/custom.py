"""The base class for a user's family with proportional hazards.

The user writes H, its slope and its inverse in plain units. This class turns them into the
transform g = log H, which gives the family every exact method that the built-in ones have.
"""

from abc import abstractmethod

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Parameter
from stressrel.distributions.tails import Unvetted
from stressrel.distributions.transformed import RATE, Transformed
from stressrel.numerics import Array, element
from stressrel.numerics.axes import LOG

# The first guesses at the log shape are power · log(last time) + step.
POWERS, STEPS = (0, 1, -1, 2, -2), (0, -2)


class ProportionalHazards(Transformed, Unvetted):
    """S(t) = exp(-rate · H(t; shape)) for t > 0 and shape > 0.

    Give a `name` and the three functions below, written with NumPy so that they broadcast.
    """

    shape_name: str | None = "shape"  # None if H has no parameter
    automatic = False  # whether `fit` tries the family unasked

    def __init_subclass__(cls) -> None:
        cls.shared = cls.shape_name
        cls.parameters = (RATE, Parameter(cls.shared)) if cls.shared else (RATE,)

    @abstractmethod
    def cumulative_hazard(self, time: Array, shape: Array) -> Array:
        """H(t; shape)."""

    @abstractmethod
    def hazard(self, time: Array, shape: Array) -> Array:
        """∂H/∂t."""

    @abstractmethod
    def time_at(self, cumulative_hazard: Array, shape: Array) -> Array:
        """The inverse of H."""

    @property
    def stream_name(self) -> str:
        """The name, unless a plugin has its own repr, by which it has always been keyed."""
        return repr(self)

    def transform(self, x: Array, shape: Array) -> Array:
        return np.log(self.cumulative_hazard(np.exp(x), np.exp(shape)))

    def log_slope(self, x: Array, shape: Array) -> Array:
        return x + np.log(self.hazard(np.exp(x), np.exp(shape))) - self.transform(x, shape)

    def untransform(self, g: Array, shape: Array) -> Array:
        return np.log(self.time_at(np.exp(g), np.exp(shape)))

    def start(self, samples: Samples) -> Array:
        return likeliest_shape(self, samples)


def likeliest_shape(family: Transformed, samples: Samples) -> Array:
    """The best of a few guesses, since the shape's unit may be any power of the time's."""
    size = np.max([sample.top for sample in samples], axis=0)
    log_time = size if family.axis is LOG else np.log(np.abs(family.axis.decode(size)))
    trials = np.array([power * log_time + step for power in POWERS for step in STEPS])
    heights = np.array(
        [sum(family.totals(each, trial).kernel for each in samples) for trial in trials]
    )
    return element(trials, np.where(np.isfinite(heights), heights, -np.inf).argmax(axis=0))
