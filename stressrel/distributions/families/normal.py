"""The normal and the lognormal: w = (x - mean) / sd is standard normal, with x = t or log t."""

from stressrel.distributions.closed_form import ClosedForm
from stressrel.distributions.family import Parameter
from stressrel.distributions.standard import GAUSSIAN
from stressrel.distributions.transformed import LocationScale
from stressrel.numerics.axes import LINEAR, MINUS_LOG
from stressrel.numerics.symbolic.expression import Expression
from stressrel.numerics.symbolic.functions import exp
from stressrel.numerics.symbolic.special import LOG_ROOT_TWO_PI, log_normal_cdf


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

    def formulas(self, x: Expression, *values: Expression) -> ClosedForm:
        meanlog, log_precision = values
        w = (x - meanlog) * exp(log_precision)
        log_pdf = log_precision - LOG_ROOT_TWO_PI - w * w * 0.5
        return ClosedForm(log_pdf, log_sf=log_normal_cdf(-w), w=w)
