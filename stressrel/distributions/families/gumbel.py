"""The extreme value distributions: the largest, of t and of log t, and the smallest, of t.

The largest have the form F = G^power for a baseline G, so `power` has a conjugate gamma prior. The
smallest has proportional hazards, as does the Weibull, which is the smallest extreme of log t.
"""

from stressrel.distributions.family import Parameter
from stressrel.distributions.standard import LARGEST_EXTREME
from stressrel.distributions.transformed import POWER, LocationScale
from stressrel.numerics.axes import LINEAR, MINUS_LOG


class Gumbel(LocationScale):
    """F = exp(-exp(-(t - location)/scale)), and power = exp(location/scale)."""

    name = "gumbel"
    standard = LARGEST_EXTREME
    axis = LINEAR
    parameters = (Parameter("location", LINEAR), Parameter("scale", MINUS_LOG))
    aliases = (POWER,)
    shared = "scale"
    conjugate = "power"


class SmallestExtremeValue(LocationScale):
    """S = exp(-exp((t - location)/scale)), and rate = exp(-location/scale)."""

    name = "smallest_extreme"
    axis = LINEAR
    parameters = (Parameter("location", LINEAR), Parameter("scale", MINUS_LOG))
    aliases = (Parameter("rate", shown=False),)
    shared = "scale"
    conjugate = "rate"


class InverseWeibull(LocationScale):
    """F = exp(-(t/scale)^-shape), and power = scale^shape."""

    name = "inverse_weibull"
    standard = LARGEST_EXTREME
    parameters = (Parameter("scale"), Parameter("shape"))
    aliases = (POWER,)
    conjugate = "power"
