"""A family that a user defines by its functions, as formulas or in NumPy.

S or F is enough. A missing density is the derivative of S, which is exact for a formula and a
central difference for a NumPy function. A missing quantile is searched for. Values pass through
`LogNumber`, so that 1 - F keeps its digits far into the tail. That is slow, so formulas use it only
where the plain arithmetic of `compiled.py` has lost digits.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from stressrel.distributions.family import Parameter, Parametric
from stressrel.distributions.formula.numbers import ONE, LogNumber, exp
from stressrel.distributions.formula.parser import Formula, evaluate
from stressrel.distributions.quantiles import checked_quantile, searched_quantile
from stressrel.distributions.tails import Unvetted
from stressrel.numerics import Array, zero_where_finite
from stressrel.numerics.axes import LINEAR, Axis, between_ends
from stressrel.numerics.special import log_complement

Function = Formula | Callable[..., Array]
Ends = tuple[Formula | None, Formula | None]

STEP = 1e-4  # in log H, of the differences that give a NumPy function its density
FIRST_STEP = 1e-7  # relative, of the rough slope that sets that step
LOG_ROUNDING = -30.0  # A tail that ends above this is a slow one, and not a matter of rounding.
FAINT = 1e-9  # a tail probability in which a formula's own rounding may defeat the quantile


def argument_of(key: str) -> str:
    """The variable in which sf, cdf, pdf or quantile is written."""
    return "p" if key == "quantile" else "t"


@dataclass(eq=False, repr=False)
class Defined(Unvetted):
    """A family that is evaluated from the user's `functions`, in logarithms.

    `functions` has sf or cdf, and may have pdf and quantile. If it has only pdf, the family is
    wrapped in `FromDensity`. `ends` has a formula for each end of the support that is not the
    axis's own. A lower end that is just a parameter's name is a threshold.
    """

    name: str
    parameters: tuple[Parameter, ...]
    functions: Mapping[str, Function]
    axis: Axis
    ends: Ends = (None, None)
    by_hazard: bool = False  # whether the first parameter is a rate that multiplies H
    largest_error = 1e-13
    has_slow_quantile = True

    def __post_init__(self) -> None:
        low, high = self.ends
        self.threshold = low if isinstance(low, str) else None
        self.moving_ends = high is not None or (low is not None and not self.threshold)
        if len(self.shared_by_default) == 1:
            (self.shared,) = self.shared_by_default

    @property
    def shared_by_default(self) -> tuple[str, ...]:
        return tuple(self.names[1:]) if self.by_hazard else ()

    def logit_below(self, stress: Parametric, strength: Parametric) -> Array | None:
        """Proportional hazards that differ only in their rates have the odds of those rates."""
        (rate, *others), (other_rate, *alike) = stress.coordinates, strength.coordinates
        same = (np.array_equal(a, b, equal_nan=True) for a, b in zip(others, alike, strict=True))
        return rate - other_rate if self.by_hazard and all(same) else None

    def _named(self, coordinates: Sequence[Array]) -> dict[str, LogNumber]:
        """Each parameter's value in the user's terms, by its name."""
        pairs = zip(self.parameters, coordinates, strict=True)
        return {parameter.name: _number(parameter.axis, value) for parameter, value in pairs}

    def _call(self, key: str, argument: LogNumber, coordinates: tuple[Array, ...]) -> LogNumber:
        function, named = self.functions[key], self._named(coordinates)
        if callable(function):
            values = {name: number.value for name, number in named.items()}
            return LogNumber.of(np.asarray(function(argument.value, **values), dtype=float))
        return evaluate(function, named | {argument_of(key): argument})

    def _support(self, coordinates: Sequence[Array]) -> tuple[Array, Array]:
        """The least and the greatest time. Both are NaN where they are in the wrong order."""
        named = self._named(coordinates)
        low, high = (
            np.float64(of_axis) if end is None else evaluate(end, named).value
            for end, of_axis in zip(self.ends, self.axis.support, strict=True)
        )
        return np.where(low < high, low, np.nan), np.where(low < high, high, np.nan)

    def within_support(self, y: Array, *coordinates: Array) -> tuple[Array, Array | float]:
        """Between two moving ends, y is the logit of the share of the way."""
        if not self.moving_ends:
            return super().within_support(y, *coordinates)
        time, log_slope = between_ends(y, *self._support(coordinates))
        x = self.axis.encode(time)
        return x, log_slope - self.axis.log_stretch(x)

    def place_in_support(self, x: Array, *coordinates: Array) -> Array:
        """The y that `within_support` maps to x. It is ±inf beyond the ends."""
        if self.ends == (None, None):
            return x
        low, high = self._support(coordinates)
        time = np.clip(self.axis.decode(x), low, high)
        above, below = (np.where(np.isinf(end), 1, np.abs(time - end)) for end in (low, high))
        return np.where(np.isinf(x), x, np.log(above) - np.log(below))

    def unit(self, *coordinates: Array) -> Array:
        return np.ones(1) if self.moving_ends else super().unit(*coordinates)

    def _survival(self, time: LogNumber, coordinates: tuple[Array, ...]) -> LogNumber:
        """S. If the user gave both sf and cdf, it is taken from whichever is the smaller."""
        if "cdf" not in self.functions:
            return self._call("sf", time, coordinates)
        from_cdf = ONE - self._call("cdf", time, coordinates)
        if "sf" not in self.functions:
            return from_cdf
        from_sf, early = self._call("sf", time, coordinates), from_cdf.log > np.log(0.5)
        return LogNumber(from_sf.sign, np.where(early, from_cdf.log, from_sf.log), from_sf.slope)

    def _outside(self, x: Array, coordinates: tuple[Array, ...]) -> tuple[Array, Array]:
        """Masks of where x is below and above the support. The functions do not hold there."""
        low, high = (self.within_support(np.array(y), *coordinates)[0] for y in (-np.inf, np.inf))
        return x <= low, x >= high

    def as_written(self, key: str, x: Array, *coordinates: Array) -> Array:
        """The value of sf, cdf or pdf as the user wrote it, even if that is out of range."""
        return _for_all(self._call(key, _number(self.axis, x), coordinates).value, x, *coordinates)

    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        survival = self._survival(_number(self.axis, x), coordinates)
        below, above = self._outside(x, coordinates)
        log_sf = _for_all(np.minimum(_log_of_positive(survival), 0), *coordinates)
        return np.where(below, 0, np.where(above, -np.inf, log_sf))

    @property
    def on_whole_line(self) -> bool:
        return self.axis is LINEAR and self.ends == (None, None)

    def log_residue(self, side: int, *coordinates: Array) -> Array:
        """The tail at its very end, which is not 0 if a mixture's weights miss 1 by 1e-16."""
        far = 1e150 if self.on_whole_line else 700.0
        x = self.within_support(np.array([side * far]), *coordinates)[0]
        survival = self._survival(_number(self.axis, x), coordinates)
        residue = (survival if side > 0 else ONE - survival).log
        return np.where(residue < LOG_ROUNDING, residue, -np.inf)

    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        time = _number(self.axis, x)
        if "pdf" in self.functions:
            log_pdf = _log_of_positive(self._call("pdf", time, coordinates))
        elif slope := self._survival(LogNumber(time.sign, time.log, ONE), coordinates).slope:
            log_pdf = _log_of_positive(-slope)
        else:
            return self._differenced(x, coordinates)
        below, above = self._outside(x, coordinates)
        log_pdf = _for_all(log_pdf + self.axis.log_stretch(x), *coordinates)
        return np.where(below | above, -np.inf, log_pdf)

    def log_pdf_within(self, y: Array, *coordinates: Array) -> Array:
        """The log density of y, the coordinate of `within_support`."""
        x, log_stretch = self.within_support(y, *coordinates)
        return self.log_pdf(x, *coordinates) + log_stretch

    def quick_log_pdf_within(self, y: Array, *coordinates: Array) -> Array:
        """Like `log_pdf_within`, but a subclass may give NaN for values that are slow to get."""
        return self.log_pdf_within(y, *coordinates)

    def _differenced(self, x: Array, coordinates: tuple[Array, ...]) -> Array:
        """f = S · H · d log H / dx, where log H is close to a straight line in both tails."""

        def slope(step: Array | float) -> Array:
            above, below = (self.standardise(x + s * step, *coordinates) for s in (1, -1))
            return (above - below) / (2 * step)

        # A first rough slope sets the step, whatever the unit of x.
        size = np.where(x == 0, 1e-5, np.abs(x)) if self.axis is LINEAR else np.abs(x) + 1
        step = STEP / slope(FIRST_STEP * size)
        w = self.standardise(x, *coordinates)
        return np.where(np.isfinite(w), self.standard.log_pdf(w) + np.log(slope(step)), -np.inf)

    def at(self, w: Array, *coordinates: Array) -> Array:
        if "quantile" in self.functions:
            x = checked_quantile(self, self.written_quantile(w, *coordinates), w, coordinates)
        else:
            x = self._searched(w, coordinates)
        if not (lost := np.isnan(x)).any():
            return x
        # Where a far tail is lost to rounding, its quantile is the end of the support.
        ends = self.within_support(np.copysign(np.inf, w), *coordinates)[0]
        faint = np.minimum(self.standard.cdf(w), self.standard.sf(w)) < FAINT
        return np.where(lost & faint, _for_all(ends, *coordinates), x)

    def _searched(self, w: Array, coordinates: tuple[Array, ...]) -> Array:
        return searched_quantile(self, w, coordinates)

    def written_quantile(self, w: Array, *coordinates: Array) -> Array:
        """What the user's own quantile function gives, right or wrong."""
        probability = LogNumber(1.0, log_complement(-np.exp(w)))
        time = self._call("quantile", probability, coordinates).value
        return self.axis.encode_within(_for_all(time, *coordinates))


def _for_all(values: Array, *arrays: Array) -> Array:
    """Broadcast the values against the arrays, with NaN wherever one of those is not finite.

    A user's function may ignore an argument, and would then give too few values.
    """
    return values + zero_where_finite(sum(arrays))


def _log_of_positive(number: LogNumber) -> Array:
    """Far out, rounding may leave a probability or a density just below zero."""
    return np.where(number.sign < 0, -np.inf, number.log + zero_where_finite(number.sign))


def _number(axis: Axis, x: Array) -> LogNumber:
    """The time or value at x, with the digits that tell it from the ends of its range."""
    low, high = axis.support
    if low == -np.inf:
        return LogNumber.of(axis.decode(x))
    excess = LogNumber(1.0, x)
    if high < np.inf:
        excess = LogNumber.of(high - low) / (ONE + exp(-LogNumber.of(x)))
    return LogNumber.of(low) + excess if low else excess
