"""A reliability that must be reached, and how much stronger the design must be to reach it.

The strength factor is the least c for which R, or its lower bound, meets the target when every
strength is multiplied by c. The search steps outward in log c until it has passed the target, and
then closes in by Brent's method.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from stressrel.numerics.special import log_expit, logit, ndtri_exp

# The search tries |log c| = 0.2, 0.6, 1.8 and so on, until it is beyond 30.
FIRST_STEP, GROWTH, REACH = 0.2, 3, 30.0
RETREATS = 6  # how often a step is halved if it ends where R cannot be computed
LEVELLED = 0.01  # R has levelled off if halving the last log c changes its logit by less than this.
CERTAIN = 1e3  # It stands for an infinite logit, which a root finder cannot interpolate.


class _SearchError(Exception):
    """The search has neither found the factor nor shown that there is none."""


@dataclass(frozen=True)
class Target:
    """Whether a required reliability is met, and by what margin of strength.

    It is the `target` of a result of `calc` or `fit`. `calc` judges R itself, and `fit` judges the
    one-sided lower bound on R.

    Attributes
    ----------
    reliability : float
        The reliability that is required.
    met : bool
        Whether R, or its lower bound, is at least that.
    strength_factor : float
        The least number by which every strength must be multiplied to meet the target. It is below
        1 if there is strength to spare. It is NaN if there is no such number, or if the search for
        it did not converge.
    converged : bool
        False if that search failed, so that a factor may exist although none is given.
    has_strength : bool
        False for an event of three terms, such as `low < x < high`. That has no strength to
        multiply, and so no factor.
    """

    reliability: float
    met: bool
    strength_factor: float
    converged: bool = True
    has_strength: bool = field(default=True, repr=False)

    @classmethod
    def without_factor(cls, reliability: float, z: float) -> "Target":
        """Judge an event that has no strength to multiply. z is logit R, or its lower bound."""
        return cls(reliability, bool(z >= logit(reliability)), math.nan, has_strength=False)

    @classmethod
    def judge(
        cls, reliability: float, logit_at: Callable[[float], float], tolerance: float = 1e-10
    ) -> "Target":
        """Judge the target, and search for the strength factor.

        `logit_at(c)` is logit R, or its lower bound, when every strength is multiplied by c. The
        `tolerance` is that of log c.
        """

        @cache
        def excess(log_factor: float) -> float:
            z = np.clip(logit_at(math.exp(log_factor)), -CERTAIN, CERTAIN)
            return float(z - logit(reliability))

        met = excess(0.0) >= 0
        try:
            ends = _bracket(excess)
            least = _least_within(excess, ends, tolerance) if ends else math.nan
        except _SearchError:
            return cls(reliability, met, math.nan, converged=False)
        return cls(reliability, met, math.exp(least))

    def warnings(self) -> Iterator[str]:
        """Yield a warning if the search for the strength factor did not converge."""
        if not self.converged:
            yield (
                "The search for the strength factor did not converge, so none is given. "
                "One may still exist."
            )


def _bracket(excess: Callable[[float], float]) -> tuple[float, float] | None:
    """Step away from log c = 0 until the excess over the target changes its sign.

    Return the last two points, or None if the excess levels off first.
    """
    if math.isnan(excess(0.0)):
        raise _SearchError
    met = excess(0.0) >= 0
    near, far, retreats = 0.0, -FIRST_STEP if met else FIRST_STEP, 0
    while True:
        if math.isnan(excess(far)):
            if (retreats := retreats + 1) > RETREATS:
                raise _SearchError
            far = (near + far) / 2
        elif (excess(far) >= 0) != met:
            return near, far
        elif abs(far) < REACH:
            near, far = far, GROWTH * far
        elif abs(excess(far) - excess(far / 2)) < LEVELLED:
            return None
        else:
            raise _SearchError


def _least_within(
    excess: Callable[[float], float], ends: tuple[float, float], tolerance: float
) -> float:
    """Find the root, and return the least log c that was tried and meets the target."""
    from scipy.optimize import brentq

    enough = []

    def tried(log_factor: float) -> float:
        if math.isnan(value := excess(log_factor)):
            raise _SearchError
        if value >= 0:
            enough.append(log_factor)
        return value

    _, search = brentq(tried, *ends, xtol=tolerance, full_output=True, disp=False)
    if not search.converged:
        raise _SearchError
    return min(enough)


def reliability_index(z: float) -> float:
    """Φ⁻¹(R) from logit R. It is computed from the smaller tail, which keeps its digits."""
    return math.copysign(float(ndtri_exp(log_expit(-abs(z)))), z)
