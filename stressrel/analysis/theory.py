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
    """The exact sampling distribution of the MLE of R.

    It holds in every proportional-hazards family with a known shape, if each test stops at a fixed
    number of failures. Units may be withdrawn in any way before that. With d1 failures of the
    stress and d2 of the strength, the odds of the MLE are the odds of R times a variable that has
    the F distribution with 2·d2 and 2·d1 degrees of freedom.

    Attributes
    ----------
    reliability : float
        The true R, between 0 and 1.
    stress_failures, strength_failures : int
        The number of failures in each sample, at least 1.
    mean : float
        The expected value of the MLE.
    bias : float
        `mean` less the true R.
    mse : float
        The mean squared error of the MLE.

    Examples
    --------
    >>> import stressrel
    >>> mle = stressrel.MleDistribution(0.8, stress_failures=10, strength_failures=10)
    >>> round(mle.bias, 4), round(float(mle.cdf(0.8)), 4)
    (-0.0096, 0.5)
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
        """The density of the MLE.

        Parameters
        ----------
        r : float or array
            Values of the MLE.

        Returns
        -------
        array
            It has the shape of `r`.
        """
        z = logit(np.ravel(r))
        return np.where(
            np.isfinite(z), np.exp(self._of_logit.log_density_of_r(z, EVERY)), 0
        ).reshape(np.shape(r))

    def cdf(self, r: ArrayLike) -> Array:
        """The chance that the MLE is at most `r`.

        Parameters
        ----------
        r : float or array
            Values of the MLE.

        Returns
        -------
        array
            It has the shape of `r`.
        """
        return self._of_logit.cdf(logit(np.clip(np.ravel(r), 0, 1))).reshape(np.shape(r))
