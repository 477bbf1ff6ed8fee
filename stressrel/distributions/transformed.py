"""Families that are a standard distribution, seen through a transform of time and a shift.

    w = intercept + g(x; shape)   follows the standard distribution

For example, a Weibull has S = exp(-rate · t^shape). So w = log rate + shape · log t follows the
smallest extreme value distribution, and so does log rate + log H(t) for any proportional hazards.
A normal has w = -mean/sd + t/sd.

In this code `shape` is whichever parameter g depends on, such as a normal's sd, and it is always on
its axis: a Weibull's `shape` argument is the logarithm of its shape. At a given shape, the best
intercept has a closed form. The profiled engine relies on that, and searches only for the shape.

A new family of this kind defines `transform`, `log_slope` and `untransform`; see `burr12.py`.
"""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from stressrel.data.sample import Sample, Samples
from stressrel.distributions.family import Family, Parameter
from stressrel.distributions.standard import LargestExtreme, SmallestExtreme
from stressrel.numerics import Array, weighted_sum
from stressrel.numerics.axes import LINEAR, MINUS_LOG

# On its axis, each of these parameters equals the intercept. For example, log rate does.
RATE, LOG_RATE = Parameter("rate"), Parameter("log_rate", LINEAR)
POWER = Parameter("power", MINUS_LOG, shown=False)


class Profile(NamedTuple):
    """One sample's log-likelihood near a given shape, with the intercept at its best.

    Each field has the shape (batch,).
    """

    intercept: Array
    slope: Array  # d intercept / d shape
    information: Array  # on the intercept
    score: Array  # d log-likelihood / d shape
    curvature: Array  # d² log-likelihood / d shape²


RoughProfile = Callable[[Array], Profile]  # It takes each member's change in the shape.


class Totals(NamedTuple):
    """What one sample says under proportional hazards, at a given shape."""

    log_exposure: Array  # log W, with W = Σ H over the units
    kernel: Array  # Σ log(h/W) over the failures, with h = dH/dx


class Transformed(Family):
    """A family whose coordinates are the intercept and the shape.

    The defaults suit proportional hazards with the parameters `rate` and `shape`.
    """

    parameters: tuple[Parameter, ...] = (RATE, Parameter("shape"))
    aliases: tuple[Parameter, ...] = (LOG_RATE,)
    shared: str | None = "shape"
    conjugate: str | None = "rate"
    can_solve_first = True
    # Whether H(later) / H(earlier) rises with the shape. The exact pivot for the shape needs that.
    ordered_pivot = False
    has_rough_profile = False  # whether it defines `rough_profile`, which makes resamples faster

    @abstractmethod
    def transform(self, x: Array, shape: Array) -> Array:
        """g(x; shape), which rises with x. The arrays are (..., batch) and (batch,)."""

    @abstractmethod
    def log_slope(self, x: Array, shape: Array) -> Array:
        """log ∂g/∂x."""

    @abstractmethod
    def untransform(self, g: Array, shape: Array) -> Array:
        """The x at which the transform is g."""

    def standardise(self, x: Array, *coordinates: Array) -> Array:
        intercept, shape = coordinates
        return intercept + self.transform(x, shape)

    def at(self, w: Array, *coordinates: Array) -> Array:
        intercept, shape = coordinates
        return self.untransform(w - intercept, shape)

    def solve_first(self, x: Array, w: Array, *coordinates: Array) -> tuple[Array, ...]:
        return w - self.transform(x, coordinates[1]), coordinates[1]

    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        w = self.standardise(x, *coordinates)
        return self.standard.log_pdf(w) + self.log_slope(x, coordinates[1])

    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        return self.standard.log_sf(self.standardise(x, *coordinates))

    def log_cdf(self, x: Array, *coordinates: Array) -> Array:
        return self.standard.log_cdf(self.standardise(x, *coordinates))

    def coordinates(self, values: Mapping[str, Array]) -> tuple[Array, ...]:
        intercept = next(values[name] for name in self.names if name in values)
        return intercept, values[self.shared] if self.shared else np.zeros(1)

    def values(self, *coordinates: Array) -> dict[str, Array]:
        return {name: coordinates[self.position(name)] for name in self.names}

    @property
    def proportional_hazards(self) -> bool:
        return isinstance(self.standard, SmallestExtreme)

    @property
    def reversed_hazards(self) -> bool:
        return isinstance(self.standard, LargestExtreme)

    def start(self, samples: Samples) -> Array:
        """A first guess at the shape."""
        return np.zeros(samples[0].size)

    def centred(self, sample: Sample, shape: Array) -> tuple[Array, Array]:
        """g minus its largest value, so that exp(g) cannot overflow, and that largest value."""
        g = self.transform(sample.x, shape)
        origin = g.max(axis=0)
        return g - origin, origin

    def totals(self, sample: Sample, shape: Array) -> Totals:
        g, origin = self.centred(sample, shape)
        log_centred = np.log(sample.over_units(np.exp(g)))
        log_hazards = sample.over_failures(g + self.log_slope(sample.x, shape))
        return Totals(log_centred + origin, log_hazards - sample.failures * log_centred)

    def profile(self, sample: Sample, shape: Array) -> Profile | None:
        """The profile with analytic derivatives, or None to have them taken numerically.

        If the shape is a threshold, the derivatives are per unit of its distance from the last
        time.
        """
        return None

    def rough_profile(self, sample: Sample, shape: Array) -> RoughProfile:
        """`profile` near this shape in single precision, as a function of the shape's change.

        The score may be off by 1e-6 · information · (1 + |slope|). Where overflow or underflow
        spoils the result, either the score must be NaN or the slope must be steeper than 20.
        """
        raise NotImplementedError

    def log_spread(self, sample: Sample, shape: Array) -> Array:
        """The log of the standard deviation of g over the sample's times, up to a constant."""
        g, _ = self.centred(sample, shape)
        seen = sample.row_weights
        return 0.5 * np.log(weighted_sum(seen, (g - weighted_sum(seen, g)) ** 2))


class LocationScale(Transformed):
    """g = e^shape · x. The first parameter, on its axis, is the x at which w = 0."""

    aliases: tuple[Parameter, ...] = ()
    conjugate: str | None = None
    ordered_pivot = True

    def transform(self, x: Array, shape: Array) -> Array:
        return x * np.exp(shape)

    def log_slope(self, x: Array, shape: Array) -> Array:
        return np.broadcast_to(shape, np.broadcast_shapes(x.shape, np.shape(shape)))

    def untransform(self, g: Array, shape: Array) -> Array:
        return g * np.exp(-shape)

    def coordinates(self, values: Mapping[str, Array]) -> tuple[Array, ...]:
        first, shape = super().coordinates(values)
        is_location = self.names[0] in values
        return -self.transform(first, shape) if is_location else first, shape

    def values(self, *coordinates: Array) -> dict[str, Array]:
        return super().values(*coordinates) | {self.names[0]: self.at(np.zeros(1), *coordinates)}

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
