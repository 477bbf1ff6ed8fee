"""The maximum product of spacings."""

import numpy as np

from stressrel.inference.evidence import Evidence
from stressrel.inference.fitting import maximise
from stressrel.inference.methods.registry import Kind, method
from stressrel.inference.sections import section
from stressrel.model.family import Family
from stressrel.model.sample import Sample
from stressrel.numerics import EVERY, Array, Members, element, pick, weighted_sum
from stressrel.numerics.roots import derivatives, solve


class Spacings:
    """The peak in the level of Σ log(F(t_i) - F(t_i-1)) over d + 1 spacings, plus Σ log S.

    The last sum is over the censored units. The spacing between tied failures is zero, or lost
    to rounding, so the density takes its place. The sample has its failures first.
    """

    def __init__(self, family: Family, sample: Sample, shape: Array) -> None:
        self._law, self._sample = family.law, sample
        self._g, origin = family.centred(sample, shape)
        self._log_slope = family.log_slope(sample.x, shape)
        self._tied = np.diff(sample.x, axis=0, prepend=-np.inf) <= -1e-7 * sample.below_top[0]
        bends = derivatives(self._height, 1e-3)
        level = solve(bends, section(family, sample, shape).level + origin, tolerance=1e-6)
        self.level = level - origin
        self.value = self._height(level, EVERY)
        self.precision = -bends(level, EVERY)[1]

    def _height(self, level: Array, members: Members) -> Array:
        sample, w = self._sample.take(members), pick(self._g, members) + level
        log_sf = self._law.log_sf(w)
        hazards = -np.diff(log_sf, axis=0, prepend=0)
        # log(S_before - S); where the hazard underflows, F itself is what is left of it
        spacings = log_sf + hazards + np.log(-np.expm1(-hazards))
        spacings = np.where(log_sf > -1e-300, self._law.log_cdf(w), spacings)
        densities = self._law.log_pdf(w) + pick(self._log_slope, members)
        terms = np.where(pick(self._tied, members), densities, spacings)
        last = element(log_sf, sample.failures.astype(int) - 1)
        censored = weighted_sum(sample.units - sample.failed, log_sf)
        return sample.over_failures(np.where(sample.failed > 0, terms, 0)) + last + censored


@method(Kind.ESTIMATE, failure="the product of spacings has no maximum for these data", quick=False)
def mps(evidence: Evidence) -> Array:
    """R at the maximum product of spacings."""
    samples = tuple(sample.failures_first() for sample in evidence.samples)
    starts = [
        np.where(np.isfinite(optimum.u), optimum.u, optimum.group.start())
        for optimum in evidence.estimate.optima
    ]
    return maximise(evidence.model, samples, starts=starts, criterion=Spacings).logit
