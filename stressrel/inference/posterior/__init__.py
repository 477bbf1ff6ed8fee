"""The posterior of R: a mixture over the shape where that exists, and draws elsewhere."""

import numpy as np

from stressrel.inference.posterior.base import Posterior
from stressrel.inference.posterior.direct import draw_directly
from stressrel.inference.posterior.marginal import Marginal
from stressrel.inference.posterior.mixture import mix_over_shape
from stressrel.model.model import Model


def posterior(
    model: Model, marginals: list[Marginal], draws: int, rng: np.random.Generator
) -> Posterior:
    if model.proportional_hazards:
        return mix_over_shape(model, marginals)
    return draw_directly(model, marginals, draws, rng)
