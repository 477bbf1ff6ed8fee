"""Any continuous distribution of scipy.stats, under SciPy's names for its parameters.

SciPy's functions are not taken on trust. An error inside one becomes NaN for that value alone,
every quantile is put back into S, and far tails are tested where they matter (`tails.py`).
"""

import warnings
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from stressrel.distributions.family import Parameter
from stressrel.distributions.quantiles import checked_quantile, searched_quantile
from stressrel.distributions.tails import Unvetted
from stressrel.errors import InputError, suggest
from stressrel.numerics import Array
from stressrel.numerics.axes import LINEAR, axis_over
from stressrel.numerics.special import ndtr, owens_t

PREFIX = "scipy."
LATE = 0.99  # the F beyond which 1 - F has lost digits
INTEGRATED = (
    *("gausshyper", "genhyperbolic", "geninvgauss"),
    *("levy_stable", "norminvgauss", "studentized_range"),
)
UNFIT = dict.fromkeys(INTEGRATED, "SciPy integrates it point by point, which would take hours") | {
    "vonmises": "it lives on a circle, where scipy.vonmises_line does not"
}


@cache
def continuous(name: str, what: str) -> Any:
    """The distribution `scipy.stats.NAME`. An error calls the name `what`, such as "the family"."""
    from scipy import stats  # slow to import

    known = {n: d for n, d in vars(stats).items() if isinstance(d, stats.rv_continuous)}
    if isinstance(vars(stats).get(name), stats.rv_discrete):
        raise InputError(f"{what} {name!r} is discrete, and only continuous ones are supported")
    if name not in known:
        raise InputError(
            f"{what} {name!r} is no continuous distribution of scipy.stats; "
            + suggest(name, sorted(known))
        )
    return known[name]


class Shape(NamedTuple):
    """One of the parameters that a SciPy distribution has besides loc and scale."""

    name: str
    low: float
    high: float
    whole: bool  # whether it must be a whole number


def shapes_of(distribution: Any) -> list[Shape]:
    """The shapes with their ranges, which a fit needs and no public function of SciPy gives.

    They come from the private `_shape_info`, where `scipy.stats.fit` reads them too.
    """
    return [
        Shape(info.name, float(info.endpoints[0]), float(info.endpoints[1]), info.integrality)
        for info in distribution._shape_info()
    ]


def has_own_quantile(distribution: Any) -> bool:
    """Whether SciPy has a formula for the quantile, or would search for each value in turn.

    No public attribute tells. SciPy's guide to subclassing says that a distribution supplies its
    formula by overriding `_ppf`, so that is what we look for.
    """
    from scipy.stats import rv_continuous

    return type(distribution)._ppf is not rv_continuous._ppf


def guarded(function: Callable[..., Array], *arguments: Array) -> Array:
    """Call one of SciPy's functions, with NaN for each value at which it raises an error.

    Searches and integrals visit far corners, where one overflow would end the whole batch.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            return np.asarray(function(*arguments))
    except (ArithmeticError, RuntimeError, ValueError):
        arrays = np.broadcast_arrays(*arguments)
    if arrays[0].size == 1:
        return np.full(arrays[0].shape, np.nan)
    halves = zip(*(np.array_split(array.ravel(), 2) for array in arrays), strict=True)
    return np.concatenate([guarded(function, *half) for half in halves]).reshape(arrays[0].shape)


class FromScipy(Unvetted):
    """A family whose parameters are SciPy's shapes, and then loc and scale."""

    axis = LINEAR
    has_slow_quantile = True  # Even SciPy's closed forms are checked.
    has_quantile: bool  # whether SciPy has a formula for it

    def __init__(self, name: str) -> None:
        self.name = PREFIX + name
        if name in UNFIT:
            raise InputError(f"{self.name} has no fit: {UNFIT[name]}; choose another family")
        shapes = shapes_of(self._distribution)
        if whole := [shape.name for shape in shapes if shape.whole]:
            raise InputError(f"the {whole[0]} of {self.name} is a whole number, so it has no fit")
        self.parameters = (
            *(Parameter(shape.name, axis_over(shape.low, shape.high)) for shape in shapes),
            Parameter("loc", LINEAR, default=0),
            Parameter("scale", default=1),
        )
        self.threshold = "loc" if self._distribution.a == 0 else None
        self.has_quantile = has_own_quantile(self._distribution)

    @property
    def fixed_support(self) -> bool:
        return False

    @property
    def _distribution(self) -> Any:
        return continuous(self.name.removeprefix(PREFIX), "the family")

    def _natural(self, coordinates: tuple[Array, ...]) -> list[Array]:
        return [p.axis.decode(c) for p, c in zip(self.parameters, coordinates, strict=True)]

    def _call(self, function: str, x: Array, coordinates: tuple[Array, ...]) -> Array:
        return guarded(getattr(self._distribution, function), x, *self._natural(coordinates))

    def _call_at(self, chosen: Array, function: str, *arguments: Array) -> Array:
        """Call a function only where the mask `chosen` is true, since SciPy's are slow."""
        x, *coordinates = (np.broadcast_to(array, chosen.shape)[chosen] for array in arguments)
        return self._call(function, x, tuple(coordinates))

    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        return self._call("logpdf", x, coordinates)

    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        cdf = self._call("cdf", x, coordinates)
        log_sf, late = np.asarray(np.log1p(-cdf)), cdf > LATE
        log_sf[late] = np.log(self._call_at(late, "sf", x, *coordinates))
        return log_sf

    def roughly_at(self, w: Array, *coordinates: Array) -> Array:
        if self.has_quantile:
            return self.at(w, *coordinates)
        return searched_quantile(self, w, coordinates, rough=True)

    def at(self, w: Array, *coordinates: Array) -> Array:
        if not self.has_quantile:
            return super().at(w, *coordinates)
        hazard = np.broadcast_arrays(np.exp(w), *coordinates)[0]
        x, early = np.empty(hazard.shape), hazard < 1
        x[early] = self._call_at(early, "ppf", -np.expm1(-hazard), *coordinates)
        x[~early] = self._call_at(~early, "isf", np.exp(-hazard), *coordinates)
        return checked_quantile(self, x, w, coordinates)


class SkewNormal(FromScipy):
    """The skew normal's tails by Owen's T. SciPy would integrate the light one point by point."""

    def _call(self, function: str, x: Array, coordinates: tuple[Array, ...]) -> Array:
        if function not in ("cdf", "sf"):
            return super()._call(function, x, coordinates)
        a, loc, scale = self._natural(coordinates)
        z, sign = (x - loc) / scale, 1 if function == "cdf" else -1
        return np.clip(ndtr(sign * z) - 2 * sign * owens_t(z, a), 0, 1)


@cache
def from_scipy(name: str) -> FromScipy:
    return (SkewNormal if name == "skewnorm" else FromScipy)(name)
