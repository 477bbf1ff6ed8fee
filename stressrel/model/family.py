"""The contract of a family: `level + g(x; shape)` follows a standard law.

For proportional hazards the law is the smallest extreme value, `level` is log rate and g is log H.
`shape` is the parameter that two samples can share, on a working scale: its logarithm, unless the
family says otherwise.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stressrel.model.axes import LOG, Axis
from stressrel.model.laws import SMALLEST_EXTREME, Law
from stressrel.model.sample import Sample, Samples
from stressrel.numerics import Array, Members, pick, weighted_sum


class Profile(NamedTuple):
    """One sample's log-likelihood near a given shape, with the level at its best."""

    level: Array
    slope: Array  # d level / d shape
    precision: Array  # the information on the level
    score: Array  # d log-likelihood / d shape
    curvature: Array


class Family(ABC):
    """A family of distributions. The defaults are those of proportional hazards."""

    name: str
    law: Law = SMALLEST_EXTREME
    axis: Axis = LOG
    level_names: tuple[str, ...] = ("rate", "log_rate")  # a spec gives one of them
    shape_name: str | None = "shape"
    signed: tuple[str, ...] = ("log_rate",)  # the parameters that need not be positive
    shape_is_location = False  # then only the failures bound it, and its information is infinite
    ordered_pivot = True  # whether H(later)/H(earlier) rises with the shape
    has_limit = False  # whether it stays a distribution as the shape goes to zero
    automatic = True  # whether `fit` tries the family unasked

    @abstractmethod
    def transform(self, x: Array, shape: Array) -> Array:
        """g(x; shape), increasing in x."""

    @abstractmethod
    def log_slope(self, x: Array, shape: Array) -> Array:
        """log ∂g/∂x."""

    @abstractmethod
    def untransform(self, g: Array, shape: Array) -> Array:
        """The x at which the transform is g."""

    def __repr__(self) -> str:
        return self.name

    @property
    def proportional_hazards(self) -> bool:
        return isinstance(self.law, type(SMALLEST_EXTREME))

    def working_shape(self, value: Array) -> Array:
        return np.log(value)

    def natural_shape(self, shape: Array) -> Array:
        return np.exp(shape)

    def level(self, name: str, value: Array, shape: Array) -> Array:
        """The level, from the value of one of `level_names`."""
        return np.log(value) if name == "rate" else value

    def levels(self, level: Array, shape: Array) -> Mapping[str, Array]:
        """The level, under each of `level_names`."""
        return {"rate": np.exp(level), "log_rate": level}

    def start(self, samples: Samples) -> Array:
        """A first guess at the shape."""
        return np.zeros(samples[0].size)

    def centred(self, sample: Sample, shape: Array) -> tuple[Array, Array]:
        """g less its largest value, and that value: exp(g) then cannot overflow."""
        g = self.transform(sample.x, shape)
        origin = g.max(axis=0)
        return g - origin, origin

    def profile(self, sample: Sample, shape: Array) -> Profile | None:
        """A fast path for the MLE. Without one, the derivatives are taken numerically."""
        return None

    def log_spread(self, sample: Sample, shape: Array) -> Array:
        """The log of the standard deviation of g over the sample's times, up to a constant."""
        g, _ = self.centred(sample, shape)
        seen = sample.row_weights
        return 0.5 * np.log(weighted_sum(seen, (g - weighted_sum(seen, g)) ** 2))


class LocationScale(Family):
    """g = e^shape · x: a location-scale family on its axis."""

    def transform(self, x: Array, shape: Array) -> Array:
        return x * np.exp(shape)

    def log_slope(self, x: Array, shape: Array) -> Array:
        return np.broadcast_to(shape, np.broadcast_shapes(x.shape, shape.shape))

    def untransform(self, g: Array, shape: Array) -> Array:
        return g * np.exp(-shape)

    def start(self, samples: Samples) -> Array:
        return np.negative(np.log(spread(samples)))

    def centred(self, sample: Sample, shape: Array) -> tuple[Array, Array]:
        return self.transform(sample.below_top, shape), self.transform(sample.top, shape)

    def log_spread(self, sample: Sample, shape: Array) -> Array:
        return shape


def spread(samples: Samples) -> Array:
    """A rough standard deviation of x, positive even when all times are tied."""
    width = np.max([-sample.below_top.min(axis=0) for sample in samples], axis=0)
    return np.where(width > 0, width / 3, 1.0)


@dataclass(frozen=True, eq=False)
class Distribution:
    """A batch of members of one family."""

    family: Family
    level: Array
    shape: Array

    def standardise(self, x: Array) -> Array:
        return self.level + self.family.transform(x, self.shape)

    def at(self, w: Array) -> Array:
        """The x that standardises to w."""
        return self.family.untransform(w - self.level, self.shape)

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        return self.at(self.family.law.at_hazard(cumulative_hazard))

    def cumulative_hazard(self, x: Array) -> Array:
        return -self.family.law.log_sf(self.standardise(x))

    def cdf(self, x: Array) -> Array:
        return self.family.law.tails(self.standardise(x))[0]

    def log_pdf(self, x: Array) -> Array:
        """The log density on the family's axis."""
        return self.family.law.log_pdf(self.standardise(x)) + self.family.log_slope(x, self.shape)

    def quantile(self, probability: Array) -> Array:
        """The time, in the user's units, by which this share has failed."""
        return self.family.axis.decode(self.at_hazard(-np.log1p(-probability)))

    def take(self, members: Members) -> "Distribution":
        return Distribution(self.family, pick(self.level, members), pick(self.shape, members))

    def parameters(self) -> dict[str, float]:
        """The first member's parameters, under every customary name."""
        named = dict(self.family.levels(self.level, self.shape))
        if self.family.shape_name:
            named[self.family.shape_name] = self.family.natural_shape(self.shape)
        # A positive parameter that underflows to zero cannot be represented.
        return {
            name: float(value[0]) if value[0] != 0 or name in self.family.signed else np.nan
            for name, value in named.items()
        }


Distributions = tuple[Distribution, ...]
