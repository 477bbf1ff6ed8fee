"""A side that is stated, and so has neither a sample nor a parameter to estimate."""

from abc import abstractmethod
from collections.abc import Mapping
from copy import copy

import numpy as np

from stressrel.distributions.family import Distribution, Family
from stressrel.distributions.wrappers import Truncated
from stressrel.errors import InputError
from stressrel.numerics import Array
from stressrel.numerics.axes import LINEAR


class Known(Family):
    """A family of one member, in the user's units. Its name is how the user wrote it."""

    axis = LINEAR
    parameters = ()

    @property
    def names(self) -> list[str]:
        return []

    @property
    def member(self) -> Distribution:
        return Distribution.of(self, {})

    @abstractmethod
    def moved(self, factor: float, shift: float = 0.0) -> "Known":
        """The side with each value multiplied by `factor`, and then raised by `shift`."""

    def coordinates(self, values: Mapping[str, Array]) -> tuple[Array, ...]:
        """One idle coordinate, whose width of one stands for any batch and whose 0 keys streams."""
        return (np.zeros(1),)

    def values(self, *coordinates: Array) -> dict[str, Array]:
        return {}

    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        return self.law.log_sf(self.standardise(x))

    def log_cdf(self, x: Array, *coordinates: Array) -> Array:
        return self.law.log_cdf(self.standardise(x))


class Constant(Known):
    """One value, such as a design load."""

    def __init__(self, value: float) -> None:
        self.value, self.name = value, f"{value:.12g}"

    def moved(self, factor: float, shift: float = 0.0) -> "Constant":
        return Constant(self.value * factor + shift)

    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        return np.where(x == self.value, np.inf, -np.inf)

    def standardise(self, x: Array, *coordinates: Array) -> Array:
        return np.where(x < self.value, -np.inf, np.inf)

    def at(self, w: Array, *coordinates: Array) -> Array:
        return np.full(np.shape(w), self.value)


class Stated(Known):
    """One member of any family, moved up by `shift`, and then truncated to `limits`."""

    factor = 1.0  # of the member, before the shift

    def __init__(
        self,
        name: str,
        base: Distribution,
        shift: float = 0.0,
        limits: tuple[float, float] = (-np.inf, np.inf),
    ) -> None:
        self.name, self.base, self.shift, self.law = name, base, shift, base.family.law
        self.regular = base.family.regular
        if np.isfinite(limits).any():
            ends = np.where(np.isfinite(limits), self.careful.standardise(np.array(limits)), limits)
            self.law = Truncated(self.law, *map(float, ends))
            if not self.law.log_mass > -700:
                raise InputError("it has no values between its min and max; check their unit")

    @property
    def careful(self) -> "Stated":
        careful = copy(self)
        careful.base = self.base.careful
        return careful

    def moved(self, factor: float, shift: float = 0.0) -> "Stated":
        moved = copy(self)
        moved.factor, moved.shift = self.factor * factor, self.shift * factor + shift
        return moved

    def _unmoved(self, x: Array) -> Array:
        return (x - self.shift) / self.factor

    def _inner(self, x: Array) -> Array:
        return self.base.family.axis.encode_within(self._unmoved(x))

    def standardise(self, x: Array, *coordinates: Array) -> Array:
        inner = self._inner(x)
        return np.where(np.isinf(inner), inner, self.base.standardise(inner))

    def at(self, w: Array, *coordinates: Array) -> Array:
        return self.shift + self.factor * self.base.family.axis.decode(self.base.at(w))

    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        family, inner, w = self.base.family, self._inner(x), self.standardise(x)
        log_pdf = self.base.log_pdf(inner) + family.axis.log_jacobian(self._unmoved(x))
        change = self.law.log_pdf(w) - family.law.log_pdf(w) - np.log(self.factor)
        return np.where(np.isnan(log_pdf + change), -np.inf, log_pdf + change)
