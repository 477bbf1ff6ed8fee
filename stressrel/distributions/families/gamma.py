"""The gamma family: the density is in proportion to t^(shape - 1) exp(-t/scale).

No transform of time makes it a standard distribution, so it is a plain `Family`. Its coordinates
are log scale and log shape, and x = log t.
"""

from collections.abc import Mapping

import numpy as np

from stressrel.distributions.closed_form import ClosedForm
from stressrel.distributions.family import Family, Parameter, Parametric
from stressrel.numerics import Array
from stressrel.numerics.axes import MINUS_LOG
from stressrel.numerics.special import (
    betainc,
    expit,
    gammainccinv,
    gammaincinv,
    gammaln,
    log_gamma_tail,
)
from stressrel.numerics.symbolic.expression import Expression
from stressrel.numerics.symbolic.functions import exp, expm1, log
from stressrel.numerics.symbolic.special import LOG_GAMMA_ABOVE, log_gamma

STIRLING_FROM = 100.0  # From this shape on, two terms of Stirling's series are right to 1e-13.


class Gamma(Family):
    name = "gamma"
    parameters = (Parameter("scale"), Parameter("shape"))
    aliases = (Parameter("rate", MINUS_LOG),)
    shared = "shape"
    can_solve_first = True
    has_slow_quantile = True

    def coordinates(self, values: Mapping[str, Array]) -> tuple[Array, ...]:
        return values["scale" if "scale" in values else "rate"], values["shape"]

    def values(self, *coordinates: Array) -> dict[str, Array]:
        return super().values(*coordinates) | {"rate": coordinates[0]}

    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        """x is measured from the log of the mean, so that no digits cancel at a large shape."""
        log_scale, log_shape = coordinates
        shape, excess = np.exp(log_shape), x - (log_scale + log_shape)
        stirling = (log_shape - np.log(2 * np.pi)) / 2 - (1 - 1 / (30 * shape**2)) / (12 * shape)
        peak = np.where(shape < STIRLING_FROM, shape * (log_shape - 1) - gammaln(shape), stirling)
        return peak + shape * (excess - np.expm1(excess))

    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        log_scale, log_shape = coordinates
        return log_gamma_tail(np.exp(log_shape), np.exp(x - log_scale), upper=True)

    def formulas(self, x: Expression, *values: Expression) -> ClosedForm:
        log_scale, log_shape = values
        shape, excess = exp(log_shape), x - (log_scale + log_shape)
        peak = shape * (log_shape - 1) - log_gamma(shape)
        steepness = exp(log_shape + log((shape + 1) / 2) * -0.5)
        return ClosedForm(
            log_pdf=peak + shape * (excess - expm1(excess)),
            log_sf=LOG_GAMMA_ABOVE(log_shape, excess),
            w=excess * steepness,
        )

    def rough_standardise(self, x: Array, *coordinates: Array) -> Array:
        log_scale, log_shape = coordinates
        return (x - log_scale - log_shape) * _steepness(log_shape)

    def solve_first(self, x: Array, w: Array, *coordinates: Array) -> tuple[Array, ...]:
        log_shape = coordinates[1]
        return x - log_shape - w / _steepness(log_shape), log_shape

    def at(self, w: Array, *coordinates: Array) -> Array:
        shape, hazard = np.broadcast_arrays(np.exp(coordinates[1]), np.exp(w))
        time, early = np.empty(hazard.shape), hazard < 3
        time[early] = gammaincinv(shape[early], -np.expm1(-hazard[early]))
        time[~early] = gammainccinv(shape[~early], np.exp(-hazard[~early]))
        return coordinates[0] + np.log(time)

    def logit_below(self, stress: Parametric, strength: Parametric) -> Array:
        """At scale 1, the stress's share of the sum of the two is Beta(shape1, shape2)."""
        ratio = strength.coordinates[0] - stress.coordinates[0]
        a, b = np.exp(stress.coordinates[1]), np.exp(strength.coordinates[1])
        return np.log(betainc(a, b, expit(ratio))) - np.log(betainc(b, a, expit(-ratio)))


def _steepness(log_shape: Array) -> Array:
    """About d log H / d log t: shape · √(2 / (shape + 1)), which is exact for the exponential."""
    shape = np.exp(log_shape)
    return shape * np.sqrt(2 / (shape + 1))
