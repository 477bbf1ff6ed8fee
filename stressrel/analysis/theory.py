"""The exact sampling distribution of the MLE of R."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from stressrel.distributions.families import BUILT_IN
from stressrel.errors import InputError
from stressrel.inference.posterior.mixture import Mixture
from stressrel.methods.exact import mle_distribution
from stressrel.model.events import SINGLE
from stressrel.model.gap import GapFormula
from stressrel.numerics import EVERY, Array, quiet
from stressrel.numerics.special import expit, logit


@dataclass(frozen=True)
class MleDistribution:
    """For a known shape and fixed failures, the odds of R̂ are those of R times F(2·d2, 2·d1).

    d1 and d2 are the failures of the stress and of the strength. That holds in every
    proportional-hazards family and for any removals.
    """

    reliability: float
    stress_failures: int
    strength_failures: int

    def __post_init__(self) -> None:
        if not 0 < self.reliability < 1 or min(self.stress_failures, self.strength_failures) < 1:
            raise InputError(
                "give a reliability between 0 and 1, and at least one failure for each sample"
            )

    @property
    def _of_logit(self) -> Mixture:
        """The distribution of logit R̂. Any proportional-hazards family gives the same one."""
        formula = GapFormula(BUILT_IN["exponential"], SINGLE)
        failures = self.stress_failures, self.strength_failures
        return mle_distribution(formula, float(logit(self.reliability)), failures)

    @property
    def mean(self) -> float:
        return float(self._of_logit.expect(expit)[0])

    @property
    def bias(self) -> float:
        return self.mean - self.reliability

    @property
    def mse(self) -> float:
        return float(self._of_logit.expect(lambda z: (expit(z) - self.reliability) ** 2)[0])

    @quiet
    def pdf(self, r: ArrayLike) -> Array:
        z = logit(np.ravel(r))
        return np.where(
            np.isfinite(z), np.exp(self._of_logit.log_density_of_r(z, EVERY)), 0
        ).reshape(np.shape(r))

    def cdf(self, r: ArrayLike) -> Array:
        return self._of_logit.cdf(logit(np.clip(np.ravel(r), 0, 1))).reshape(np.shape(r))
