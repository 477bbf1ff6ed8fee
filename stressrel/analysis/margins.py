"""What an engineer reads off a fit beside R: basis values, and the parameters' intervals."""

from dataclasses import dataclass

import numpy as np

from stressrel.analysis.result import Basis
from stressrel.distributions.family import Distributions
from stressrel.inference.averaging import widened
from stressrel.inference.batch import Inference
from stressrel.inference.posterior.draws import Draws
from stressrel.methods import BUILT_IN
from stressrel.model.estimands import Estimand, ParameterValue, estimated_names
from stressrel.model.events import SIDES
from stressrel.model.model import Model
from stressrel.model.priors import MATCHING
from stressrel.model.scales import NONE
from stressrel.numerics import Array

BASIS_LEVEL, A_SHARE, B_SHARE = 0.95, 0.01, 0.1


@dataclass(frozen=True)
class Percentile(Estimand):
    """The strength below which this share lies."""

    share: float

    def __call__(self, model: Model, sides: Distributions, *, rough: bool = False) -> Array:
        return sides[1].quantile(np.array([self.share]))


def basis(inference: Inference, averaged: bool, threshold: float) -> Basis | None:
    if 1 not in inference.model.sampled:
        return None
    percentiles = Percentile("a", NONE, A_SHARE), Percentile("b", NONE, B_SHARE)

    def bound(percentile: Percentile) -> Array:
        if averaged:
            draws = Draws(inference.averaged_posterior.draws_of(percentile), NONE)
            return draws.quantile(1 - widened(BASIS_LEVEL))
        return (
            inference.about(percentile, *percentiles).posterior(MATCHING).quantile(1 - BASIS_LEVEL)
        )

    return Basis(*(threshold + float(bound(each)[0]) for each in percentiles))


def parameter_intervals(inference: Inference) -> dict[str, dict[str, tuple[float, float]]]:
    """Equal tails of the matching posterior, for each name of each parameter that is estimated."""
    model = inference.model

    def limits(side: int, name: str) -> tuple[float, float]:
        estimand = ParameterValue.of(model, side, name)
        ends = BUILT_IN["matching"](inference.about(estimand))[:, 0]
        low, high = estimand.scale.decode(ends).tolist()
        return low, high

    return {
        SIDES[side]: {
            name: limits(side, name)
            for name in estimated_names(model, side)
            if model.families[side].parameter(name).shown
        }
        for side in model.sampled
    }
