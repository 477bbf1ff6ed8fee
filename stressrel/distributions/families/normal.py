"""The normal and the lognormal: w = (x - mean) / sd is standard normal, with x = t or log t."""

from stressrel.distributions.family import Parameter
from stressrel.distributions.standard import GAUSSIAN
from stressrel.distributions.transformed import LocationScale
from stressrel.numerics.axes import LINEAR, MINUS_LOG


class Normal(LocationScale):
    name = "normal"
    standard = GAUSSIAN
    axis = LINEAR
    parameters = (Parameter("mean", LINEAR), Parameter("sd", MINUS_LOG))
    shared = "sd"


class Lognormal(LocationScale):
    name = "lognormal"
    standard = GAUSSIAN
    parameters = (Parameter("meanlog", LINEAR), Parameter("sdlog", MINUS_LOG))
    shared = "sdlog"
