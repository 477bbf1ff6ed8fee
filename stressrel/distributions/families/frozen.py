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
    return [*(distribution.shapes or "").replace(",", " ").split(), "loc", "scale"]


def freeze(distribution: Any, values: Mapping[str, float]) -> Any:
    if missing := [name for name in argument_names(distribution)[:-2] if name not in values]:
        raise InputError(f"{distribution.name} needs {' and '.join(missing)}")
    return _checked(distribution(**values))


def _checked(frozen: Any) -> Any:
    if np.ndim(frozen.support()[0]):
        raise InputError("it is an array of distributions; give one")
    if np.isnan(frozen.support()).any():
        raise InputError(f"{frozen.dist.name} has a parameter out of range; see scipy.stats")
    return frozen


class FixedScipy(FromScipy):
    """SciPy keeps the parameters, so they may lie at the ends of their range, or be whole."""

    def __init__(self, frozen: Any) -> None:
        self.frozen, self.parameters = _checked(frozen), ()
        values = dict(zip(argument_names(frozen.dist), frozen.args, strict=False)) | frozen.kwds
        self.name = written(PREFIX + frozen.dist.name, values)
        self.has_quantile = has_own_quantile(frozen.dist)
        self._scale = float(values.get("scale", 1))

    def _call(self, function: str, x: Array, coordinates: tuple[Array, ...]) -> Array:
        return guarded(getattr(self.frozen, function), x)

    def unit(self, *coordinates: Array) -> Array:
        return np.array([self._scale])

    def within_support(self, y: Array, *coordinates: Array) -> tuple[Array, Array | float]:
        return np.clip(y, *self.frozen.support()), 0


def from_frozen(frozen: Any) -> Parametric:
    """It has no parameters, so its one coordinate is a dummy that makes it a batch of one."""
    return Parametric(FixedScipy(frozen), (np.zeros(1),))
