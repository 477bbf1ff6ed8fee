"""R in closed form, for a stress and a strength that differ in their intercept alone.

In a `Transformed` family with one shape, R depends only on the gap: the stress's intercept less the
strength's. For proportional hazards the gap is log(rate_stress / rate_strength), and it equals
logit R. A system of s out of k such strengths has

    1 - R = Π i / (i + e^gap), over i = s … k.

A family with F = G^a is the mirror image. There the same product gives R itself, with -gap in place
of the gap and with i = k - s + 1 … k. Other systems, and repeated loads, are integrated.
"""

from dataclasses import dataclass

import numpy as np

from stressrel.distributions.family import Distributions, Family
from stressrel.distributions.wrappers import Affine
from stressrel.model.events import System
from stressrel.numerics import Array
from stressrel.numerics.special import log_expm1_exp, log_softplus, log_sum_exp
from stressrel.sides import SIDES

STEP = 1e-3  # of the central difference in `slope`


def gap(distributions: Distributions) -> Array:
    stress, strength = distributions
    return stress.coordinates[0] - strength.coordinates[0]


@dataclass(frozen=True)
class GapFormula:
    """logit R as a function of the gap."""

    family: Family
    system: System

    @property
    def is_closed(self) -> bool:
        """Whether R needs no integral."""
        has_product = self.family.proportional_hazards or self.family.reversed_hazards
        return self.system.loads == 1 and (self.system.k == 1 or has_product)

    @property
    def of_rates(self) -> bool:
        """Whether R is a closed form in the ratio of two rates."""
        return self.is_closed and self.family.proportional_hazards

    def logit(self, gap: Array) -> Array:
        s, k = self.system.s, self.system.k
        if not self.is_closed:
            return self._integrated(gap.ravel()).reshape(gap.shape)
        if k == 1:
            return self.family.standard.logit_below(gap)
        sign, first = (-1, k - s + 1) if self.family.reversed_hazards else (1, s)
        terms = np.array([log_softplus(sign * gap - np.log(i)) for i in range(first, k + 1)])
        return sign * log_expm1_exp(log_sum_exp(terms))

    def _integrated(self, gap: Array) -> Array:
        """Integrate the standard distribution against a copy that is shifted by the gap."""
        standard, finite = self.family.standard, np.where(np.isinf(gap), np.nan, gap)
        sides = dict(zip(SIDES, (Affine(standard, 1, -finite), standard), strict=True))
        return np.where(np.isinf(gap), gap, self.system.event().logit(sides))

    def slope(self, gap: Array) -> Array:
        """d logit R / d gap."""
        if self.system.k == 1 and self.of_rates:
            return np.ones_like(gap)
        return (self.logit(gap + STEP) - self.logit(gap - STEP)) / (2 * STEP)
