"""A user's formulas, turned into quick programs with exact derivatives.

The formula for S becomes an expression in x, and the density is its derivative. If t occurs only
once in it, as in most families that are built by nesting, the quantile is that expression solved
for x. Otherwise it is searched for, with the exact slope.

The programs use plain arithmetic, and give NaN wherever that may have lost digits. Only those
values are then evaluated again in logarithms, so the tails are as accurate as they are in
`defined.py`.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from stressrel.distributions.closed_form import ClosedForm, evaluated, parameter
from stressrel.distributions.families.defined import Defined
from stressrel.distributions.formula.parser import Formula
from stressrel.distributions.formula.translation import decoded, translate
from stressrel.distributions.quantiles import HIGHEST, LOWEST, searched_quantile
from stressrel.distributions.standard import GAUSSIAN
from stressrel.numerics import Array
from stressrel.numerics.axes import Axis
from stressrel.numerics.symbolic.expression import ONE, Expression, X, derivative, number, solved
from stressrel.numerics.symbolic.functions import (
    add,
    checked,
    exp,
    expm1,
    log,
    with_sums_checked,
    zero_if_positive,
)
from stressrel.numerics.symbolic.special import log_normal_cdf


class Compiled(Defined):
    """A defined family whose functions are all formulas."""

    @cached_property
    def _values(self) -> dict[str, Expression]:
        """Each parameter in the user's terms, from its value on its axis."""
        return {
            p.name: decoded(parameter(position), *_ends_of(p.axis))
            for position, p in enumerate(self.parameters)
        }

    @cached_property
    def _ends(self) -> list[Expression | None]:
        """The lower and the upper end of the support, with None for an infinite one."""
        pairs = zip(self.ends, _ends_of(self.axis), strict=True)
        return [of_axis if end is None else translate(end, self._values) for end, of_axis in pairs]

    def _written(self, key: str, **argument: Expression) -> Expression:
        """The user's formula for sf, cdf, pdf or quantile, with an expression for its t or p."""
        formula: Formula = self.functions[key]  # type: ignore[assignment]
        return translate(formula, self._values | argument)

    def _of_time(self, time: Expression) -> ClosedForm:
        """The functions where the time is this expression in X. The density is that of X."""
        if "sf" in self.functions:
            survival = self._written("sf", t=time)
        elif "cdf" in self.functions:
            survival = add(ONE, -self._written("cdf", t=time))
        else:
            survival = number(np.nan)
        density = with_sums_checked(-derivative(survival, X))
        if "pdf" in self.functions:
            density = self._written("pdf", t=time) * derivative(time, X)
        log_sf = log(survival)
        if {"sf", "cdf"} <= self.functions.keys():  # Near S = 1, the user's cdf is the better.
            log_sf = checked(log_sf)
        return ClosedForm(log(density, check=False), log_sf, log(-log_sf, check=False))

    def formulas(self, x: Expression, *values: Expression) -> ClosedForm:
        time = decoded(x, *_ends_of(self.axis))
        gaps = (
            (time - end) * side
            for side, end, moving in zip((1, -1), self._ends, self.ends, strict=True)
            if end and moving is not None
        )
        inside = sum(map(zero_if_positive, gaps), number(0))
        return ClosedForm(*(function + inside for function in self._of_time(time)))

    @cached_property
    def log_hazard_form(self) -> Expression:
        """log dH/dx. As log f - log S it would lose its digits where H is large."""
        assert self.closed_form
        return log(with_sums_checked(-derivative(self.closed_form.log_sf, X)), check=False)

    @cached_property
    def _within(self) -> ClosedForm:
        """The functions of y, the coordinate of `within_support`."""
        return self._of_time(decoded(X, *self._ends))

    @cached_property
    def _inverse(self) -> Expression | None:
        """The quantile as y, with X standing for w. It is None if the formula cannot be solved."""
        return solved(self._within.w, X, X)

    @cached_property
    def _score(self) -> Expression | None:
        """The u of a formula F = Φ(u). Searches use it, as it is cheaper and straighter than w."""
        log_sf = self._within.log_sf
        return -log_sf.arguments[0] if log_sf.function is log_normal_cdf else None

    @cached_property
    def _searched_with_slope(self) -> tuple[Expression, Expression]:
        searched = self._score or self._within.w
        return searched, derivative(searched, X)

    @cached_property
    def _written_quantile(self) -> Expression:
        return self._written("quantile", p=-expm1(-exp(X)))

    @property
    def has_slow_quantile(self) -> bool:  # type: ignore[override]
        return self._inverse is None

    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        assert self.closed_form
        return _quickly(self.closed_form.log_pdf, super().log_pdf, x, coordinates)

    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        assert self.closed_form
        return _quickly(self.closed_form.log_sf, super().log_sf, x, coordinates, below=-1e-100)

    def standardise(self, x: Array, *coordinates: Array) -> Array:
        assert self.closed_form
        careful = super().log_sf
        return _quickly(self.closed_form.w, lambda *at: np.log(-careful(*at)), x, coordinates)

    def log_hazard(self, x: Array, *coordinates: Array) -> Array:
        """log dH/dx."""

        def careful(*at: Array) -> Array:
            return self.log_pdf(*at) - self.log_sf(*at)

        return _quickly(self.log_hazard_form, careful, x, coordinates)

    def log_pdf_within(self, y: Array, *coordinates: Array) -> Array:
        return _quickly(self._within.log_pdf, super().log_pdf_within, y, coordinates)

    def quick_log_pdf_within(self, y: Array, *coordinates: Array) -> Array:
        """The log density of y in plain arithmetic alone, with NaN where digits may be lost."""
        return evaluated([self._within.log_pdf], y, coordinates)[0] + np.zeros(np.shape(y))

    def at(self, w: Array, *coordinates: Array) -> Array:
        if self._inverse is None:
            return super().at(w, *coordinates)
        (y,) = evaluated([self._inverse], w, coordinates)
        y = np.where((w > LOWEST) & (w < HIGHEST) & np.isfinite(y), y, np.nan)
        return _mended(self.within_support(y, *coordinates)[0], super().at, w, coordinates)

    def roughly_at(self, w: Array, *coordinates: Array) -> Array:
        if self._inverse or "quantile" in self.functions:
            return self.at(w, *coordinates)
        return _mended(self._searched(w, coordinates, rough=True), self.at, w, coordinates)

    def _searched(self, w: Array, coordinates: tuple[Array, ...], rough: bool = False) -> Array:
        def miss(y: Array, aim: Array, *coordinates: Array) -> tuple[Array, Array]:
            reached, slope = evaluated(self._searched_with_slope, y, coordinates)
            return reached - aim, slope

        aim = GAUSSIAN.at_hazard(np.exp(w)) if self._score else w
        return searched_quantile(self, w, coordinates, miss, rough, aim)

    def written_quantile(self, w: Array, *coordinates: Array) -> Array:
        (time,) = evaluated([self._written_quantile], w, coordinates)
        return _mended(self.axis.encode_within(time), super().written_quantile, w, coordinates)


def _ends_of(axis: Axis) -> list[Expression | None]:
    return [number(end) if np.isfinite(end) else None for end in axis.support]


def _quickly(
    expression: Expression,
    careful: Callable[..., Array],
    x: Array,
    coordinates: Sequence[Array],
    below: float = np.inf,
) -> Array:
    """Evaluate the expression, and fall back on `careful` for the values that it has lost."""
    (values,) = evaluated([expression], x, coordinates)
    return _mended(values, careful, x, coordinates, below)


def _mended(
    values: Array,
    careful: Callable[..., Array],
    x: Array,
    coordinates: Sequence[Array],
    below: float = np.inf,
) -> Array:
    """Replace each of the values that is not finite, or not under `below`, by `careful`'s.

    `careful(x, *coordinates)` is called for those entries alone. The result has the shape to which
    x and the coordinates broadcast, and is never x itself. It is NaN where x is NaN or a coordinate
    is not finite.
    """
    total = sum(coordinates)
    shape = np.broadcast_shapes(np.shape(x), np.shape(total))
    sound = values.min(initial=0) > -np.inf and values.max(initial=-1) < below
    if sound and values.shape == shape and values is not x and np.isfinite(total).all():
        return values
    exists = np.isfinite(total) & ~np.isnan(x)
    values = np.where(exists, values, np.nan)
    if (lost := exists & ~((values > -np.inf) & (values < below))).any():
        values[lost] = careful(
            *(np.broadcast_to(array, shape)[lost] for array in (x, *coordinates))
        )
    return values
