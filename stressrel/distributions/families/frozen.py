"""A distribution of scipy.stats with all its parameters given."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from stressrel.distributions.families.call import written
from stressrel.distributions.families.scipy_stats import (
    PREFIX,
    FromScipy,
    guarded,
    has_own_quantile,
)
from stressrel.distributions.family import Parametric
from stressrel.errors import InputError
from stressrel.numerics import Array


def argument_names(distribution: Any) -> list[str]:
    """The names of a SciPy distribution's parameters, in the order in which it takes them."""
    return [*(distribution.shapes or "").replace(",", " ").split(), "loc", "scale"]


def is_frozen(value: object) -> bool:
    """Whether `unfreeze` applies. SciPy's class of frozen distributions is private."""
    return all(hasattr(value, name) for name in ("dist", "args", "kwds"))


def unfreeze(frozen: Any) -> tuple[Any, dict[str, Any]]:
    """The SciPy distribution that was frozen, and the values that it was given, by name.

    SciPy documents no way to get them back, so this reads the attributes `dist`, `args` and `kwds`.
    """
    by_position = dict(zip(argument_names(frozen.dist), frozen.args, strict=False))
    return frozen.dist, by_position | frozen.kwds


def freeze(distribution: Any, values: Mapping[str, float]) -> Any:
    """SciPy's frozen distribution at these values, which must be complete and in range."""
    if missing := [name for name in argument_names(distribution)[:-2] if name not in values]:
        raise InputError(f"{distribution.name} needs {' and '.join(missing)}")
    return _checked(distribution(**values))


def _checked(frozen: Any) -> Any:
    if np.ndim(frozen.support()[0]):
        raise InputError("it is an array of distributions; give one")
    if np.isnan(frozen.support()).any():
        distribution, _ = unfreeze(frozen)
        raise InputError(f"{distribution.name} has a parameter out of range; see scipy.stats")
    return frozen


class FixedScipy(FromScipy):
    """A family without parameters, made from one frozen distribution.

    The values stay with SciPy and need no axis. So they may be whole numbers, or lie at the ends of
    their ranges.
    """

    def __init__(self, frozen: Any) -> None:
        self.frozen, self.parameters = _checked(frozen), ()
        distribution, values = unfreeze(frozen)
        self.name = written(PREFIX + distribution.name, values)
        self.has_quantile = has_own_quantile(distribution)
        self._scale = float(values.get("scale", 1))

    def _call(self, function: str, x: Array, coordinates: tuple[Array, ...]) -> Array:
        return guarded(getattr(self.frozen, function), x)

    def unit(self, *coordinates: Array) -> Array:
        return np.array([self._scale])

    def within_support(self, y: Array, *coordinates: Array) -> tuple[Array, Array | float]:
        return np.clip(y, *self.frozen.support()), 0


def from_frozen(frozen: Any) -> Parametric:
    """A frozen distribution as a batch of one. Its one coordinate is a dummy that sets the size."""
    return Parametric(FixedScipy(frozen), (np.zeros(1),))
