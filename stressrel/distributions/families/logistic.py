"""The logistic and the log-logistic: t, or log t, is a standard logistic moved and scaled."""

from stressrel.distributions.family import Parameter
from stressrel.distributions.standard import LOGISTIC
from stressrel.distributions.transformed import LocationScale
from stressrel.numerics.axes import LINEAR, MINUS_LOG


class Logistic(LocationScale):
    """F = 1 / (1 + exp(-(t - location)/scale))."""

    name = "logistic"
    standard = LOGISTIC
    axis = LINEAR
    parameters = (Parameter("location", LINEAR), Parameter("scale", MINUS_LOG))
    shared = "scale"


class Loglogistic(LocationScale):
    """F = 1 / (1 + (t/scale)^-shape)."""

    name = "loglogistic"
    standard = LOGISTIC
    parameters = (Parameter("scale"), Parameter("shape"))
