"""A distribution in the numbers that an engineer quotes: its mean, its sd and some percentiles.

A moment is an integral over normal scores z, E g(T) = ∫ φ(z) g(t(z)) dz, where t(z) is the quantile
at Φ(z). If the integrand has not died away at the outermost scores, the moment does not exist.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from stressrel.distributions.base import Distribution
from stressrel.distributions.standard import GAUSSIAN
from stressrel.numerics import Array
from stressrel.numerics.adaptive import integrate
from stressrel.numerics.quadrature import halving_error

PERCENTS = (1, 10, 50, 90, 99)
SCORES = np.linspace(-37, 37, 741)[:, None]  # normal scores, out to a tail of 1e-299
NEAR = 7.05  # Within this score, no family's tails need to be checked.
PANELS = 8
SPACING = 0.1  # of the scores
SETTLED = 1e-7  # the largest share of a sum in its outermost terms, or in its error


@dataclass(frozen=True)
class Summary:
    """A distribution's mean, standard deviation and percentiles, in the units of the data.

    Attributes
    ----------
    mean : float
        The mean, or NaN if it does not exist or cannot be computed.
    sd : float
        The standard deviation, or NaN if it does not exist or cannot be computed.
    percentiles : dict of str to float
        The values below which 1%, 10%, 50%, 90% and 99% of the distribution lie. The keys are
        `"1"`, `"10"`, `"50"`, `"90"` and `"99"`, as in the JSON output.

    Examples
    --------
    >>> import stressrel
    >>> result = stressrel.calc("normal(mean=300, sd=20)", "normal(mean=400, sd=30)")
    >>> stress = result.summaries["stress"]
    >>> round(stress.mean), round(stress.sd), round(stress.percentiles["99"], 1)
    (300, 20, 346.5)
    """

    mean: float
    sd: float
    percentiles: dict[str, float]

    @classmethod
    def of(cls, distribution: Distribution, shift: float = 0.0) -> "Summary":
        """The summary of the batch's first distribution, with `shift` added to its values."""
        first = distribution if distribution.size == 1 else distribution.take(slice(1))
        values = shift + first.quantile(np.array(PERCENTS)[:, None] / 100)[:, 0]
        mean, sd = mean_and_sd(first)
        return cls(shift + mean, sd, dict(zip(map(str, PERCENTS), map(float, values), strict=True)))


@lru_cache(maxsize=16)  # The safety factor and the summary both ask, and two humps take a second.
def mean_and_sd(distribution: Distribution) -> tuple[float, float]:
    """The mean and the sd of a batch of one distribution. One that does not exist is NaN."""
    if not distribution.regular:  # Its far tails are slow to check, and seldom matter.
        mean, sd = _mean_and_sd(distribution, SCORES[np.abs(SCORES[:, 0]) < NEAR])
        if not np.isnan(sd):
            return mean, sd
    return _mean_and_sd(distribution.careful, SCORES)


def _mean_and_sd(distribution: Distribution, scores: Array) -> tuple[float, float]:
    times = distribution.time_at_score(scores)
    if not np.isfinite(median := times[len(times) // 2, 0]):
        return np.nan, np.nan
    # Far quantiles that stop moving are at the end of the support, or of what can be computed.
    # Summing on would make a moment that does not exist look finite.
    stuck = (np.gradient(times, axis=0) <= 1e-12 * np.abs(times)) & (np.abs(scores) > NEAR)
    reached = (np.isfinite(times) & ~stuck)[:, 0]
    scores, times = scores[reached], times[reached]

    def moment(centre: float, power: int) -> float:
        """E (T - centre)^power. The trapezoid rule is exact unless the quantiles have a step."""

        def integrand(z: Array, times: Array) -> Array:
            # The density goes inside the power, which could otherwise overflow.
            return (np.exp(GAUSSIAN.log_pdf(z) / power) * (times - centre)) ** power

        terms = integrand(scores, times) * SPACING
        if not np.abs(terms[[0, -1]]).max() <= SETTLED * np.abs(terms).sum() < np.inf:
            return np.nan
        if halving_error(terms)[0] < SETTLED:
            return float(terms.sum())
        edges = np.linspace(scores[0], scores[-1], PANELS + 1)
        return float(integrate(lambda z, _: integrand(z, distribution.time_at_score(z)), edges)[0])

    mean = float(median + moment(median, 1))
    return mean, moment(mean, 2) ** 0.5
