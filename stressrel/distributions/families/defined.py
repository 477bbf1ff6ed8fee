"""A family that a user defines by its functions, as formulas or in NumPy.

S or F is enough. A missing density is the derivative of S, which is exact for a formula and a
central difference for a NumPy function. A missing quantile is searched for. Values pass through
`LogNumber`, so that 1 - F keeps its digits far into the tail.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from stressrel.distributions.family import Parameter
from stressrel.distributions.formula.numbers import ONE, LogNumber, exp
from stressrel.distributions.formula.parser import Formula, evaluate
from stressrel.distributions.quantiles import checked_quantile
from stressrel.distributions.tails import Unvetted
from stressrel.numerics import Array, zero_where_finite
from stressrel.numerics.axes import LINEAR, Axis
from stressrel.numerics.special import log_complement

Function = Formula | Callable[..., Array]

STEP = 1e-4  # in log H, of the differences that give a NumPy function its density
FIRST_STEP = 1e-7  # relative, of the rough slope that sets that step
LOG_ROUNDING = -30.0  # A tail that ends above this is a slow one, and not a matter of rounding.
FAINT = 1e-9  # a tail probability in which a formula's own rounding may defeat the quantile


def argument_of(key: str) -> str:
    """The variable in which sf, cdf, pdf or quantile is written."""
    return "p" if key == "quantile" else "t"


@dataclass(eq=False, repr=False)
class Defined(Unvetted):
    """`functions` has sf or cdf, and may have pdf and quantile."""

    name: str
    parameters: tuple[Parameter, ...]
    functions: Mapping[str, Function]
    axis: Axis
    threshold: str | None = None
    largest_error = 1e-13

    def _call(self, key: str, argument: LogNumber, coordinates: tuple[Array, ...]) -> LogNumber:
        function = self.functions[key]
        named = {
            p.name: _number(p.axis, value)
            for p, value in zip(self.parameters, coordinates, strict=True)
        }
        if callable(function):
            values = {name: number.value for name, number in named.items()}
            return LogNumber.of(np.asarray(function(argument.value, **values), dtype=float))
        return evaluate(function, named | {argument_of(key): argument})

    def _survival(self, time: LogNumber, coordinates: tuple[Array, ...]) -> LogNumber:
        if "cdf" not in self.functions:
            return self._call("sf", time, coordinates)
        from_cdf = ONE - self._call("cdf", time, coordinates)
        if "sf" not in self.functions:
            return from_cdf
        own, early = self._call("sf", time, coordinates), from_cdf.log > np.log(0.5)
        return LogNumber(own.sign, np.where(early, from_cdf.log, own.log), own.slope)

    def _outside(self, x: Array, coordinates: tuple[Array, ...]) -> tuple[Array, Array]:
        """Where x is below and above the support, in which alone the functions hold."""
        low = self.within_support(np.array(-np.inf), *coordinates)[0]
        return x <= low, x == np.inf

    def as_written(self, key: str, x: Array, *coordinates: Array) -> Array:
        """The value of sf or cdf, even if it is no probability."""
        return _for_all(self._call(key, _number(self.axis, x), coordinates).value, x, *coordinates)

    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        survival = self._survival(_number(self.axis, x), coordinates)
        below, above = self._outside(x, coordinates)
        log_sf = _for_all(np.minimum(_log_of_positive(survival), 0), *coordinates)
        return np.where(below, 0, np.where(above, -np.inf, log_sf))

    def log_residue(self, side: int, *coordinates: Array) -> Array:
        """The weights of a mixture, for example, may add up to 1 only within 1e-16."""
        far = 1e150 if self.axis is LINEAR and not self.threshold else 700.0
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
            x = super().at(w, *coordinates)
        if not (lost := np.isnan(x)).any():
            return x
        # Where a far tail is lost to rounding, its quantile is the end of the support.
        ends = self.within_support(np.copysign(np.inf, w), *coordinates)[0]
        faint = np.minimum(self.standard.cdf(w), self.standard.sf(w)) < FAINT
        return np.where(lost & faint, _for_all(ends, *coordinates), x)

    def written_quantile(self, w: Array, *coordinates: Array) -> Array:
        """What the user's own quantile function gives, right or wrong."""
        probability = LogNumber(1.0, log_complement(-np.exp(w)))
        time = self._call("quantile", probability, coordinates).value
        return self.axis.encode_within(_for_all(time, *coordinates))


def _for_all(values: Array, *arrays: Array) -> Array:
    """Spread values over all members, also of the arrays that they ignore, and keep their NaN."""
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
