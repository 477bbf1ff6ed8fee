"""Proportional hazards over a known baseline from scipy.stats: S = S0(t)^rate.

Measured in H = -log S0(t), such a lifetime is exponential. So the whole baseline goes into the
family's axis, and the rest is the exponential family.
"""

from typing import Any

import numpy as np

from stressrel.distributions.families.call import Call
from stressrel.distributions.families.exponential import Shapeless
from stressrel.distributions.families.frozen import argument_names, freeze, from_frozen
from stressrel.distributions.families.scipy_stats import continuous
from stressrel.errors import InputError
from stressrel.numerics import Array
from stressrel.numerics.axes import Axis


class BaselineAxis(Axis):
    """x = log H, on which the family is the exponential."""

    def __init__(self, baseline: Any) -> None:
        self.baseline = from_frozen(baseline).careful
        low, high = baseline.support()
        self.support = (float(low), float(high))

    def encode(self, time: Array) -> Array:
        return self.baseline.standardise(time).reshape(np.shape(time))

    def decode(self, x: Array) -> Array:
        return self.baseline.at(np.atleast_1d(x)).reshape(np.shape(x))

    def log_jacobian(self, time: Array) -> Array:
        x = self.encode(time)
        return self.baseline.log_pdf(time) + np.exp(x) - x


class OverBaseline(Shapeless):
    name = "phr"
    regular = False

    def __init__(self, baseline: str) -> None:
        self.baseline = baseline
        self.axis = BaselineAxis(_parse(baseline))

    @property
    def stream_name(self) -> str:
        return f"phr over {self.baseline}"

    def __repr__(self) -> str:
        return self.stream_name


def _parse(text: str) -> Any:
    """SciPy's frozen distribution for a baseline that is written like gamma(a=2, scale=3)."""
    try:
        call = Call.read(text, "'gamma(a=2, scale=3)'")
        distribution = continuous(call.name, "the name")
        names = argument_names(distribution)
        return freeze(distribution, call.values(names, in_order=names))
    except InputError as fault:
        raise InputError(f"the baseline: {fault}") from None
