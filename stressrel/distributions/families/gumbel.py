"""The largest extreme value, on t and on log t. Both have the form F = G^power."""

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


class InverseWeibull(LocationScale):
    """F = exp(-(t/scale)^-shape), and power = scale^shape."""

    name = "inverse_weibull"
    standard = LARGEST_EXTREME
    parameters = (Parameter("scale"), Parameter("shape"))
    aliases = (POWER,)
    conjugate = "power"
