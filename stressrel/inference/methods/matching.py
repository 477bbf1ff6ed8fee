"""The interval that covers: the posterior under a probability-matching prior."""

from dataclasses import replace

import numpy as np

from stressrel.inference.evidence import Evidence
from stressrel.inference.fitting import maximise
from stressrel.inference.methods.registry import Kind, method
from stressrel.inference.prior import MATCHING
from stressrel.inference.selection import aicc, candidates, encode, log_likelihood
from stressrel.model.families import FAMILIES
from stressrel.numerics import Array

TOO_FEW = "needs a failure in each sample, and one more for each unknown shape, not all tied"


@method(Kind.INTERVAL, options=("draws",), failure=TOO_FEW)
def matching(evidence: Evidence) -> Array:
    """The equal-tailed interval under 1/rate and the family's matching prior for the shape."""
    return evidence.posterior(MATCHING).equal_tails(evidence.options.level)


@method(Kind.INTERVAL, options=("draws",), failure=TOO_FEW, quick=False)
def matching_aicc(evidence: Evidence) -> Array:
    """`matching` in the model with the least AICc: what `fit` reports when given no family."""
    sides = zip(evidence.model.families, evidence.samples, strict=True)
    timed = tuple(sample.moved_to(family.axis.decode(sample.x)) for family, sample in sides)
    models = candidates((f for f in FAMILIES.values() if f.automatic), evidence.model.system)
    scores = np.full((len(models), timed[0].size), np.inf)
    for score, model in zip(scores, models, strict=True):
        outside = [model.families[0].axis.outside(sample.x).any(axis=0) for sample in timed]
        if (allowed := np.flatnonzero(~np.any(outside, axis=0))).size:
            part = tuple(sample.take(allowed) for sample in timed)
            fit = maximise(model, encode(model, part))
            score[allowed] = aicc(log_likelihood(fit, part), model.parameter_count, part)

    limits = np.full((2, timed[0].size), np.nan)
    best = np.where(np.isfinite(scores).any(axis=0), scores.argmin(axis=0), -1)
    for index, model in enumerate(models):
        if (chosen := np.flatnonzero(best == index)).size:
            samples = encode(model, tuple(sample.take(chosen) for sample in timed))
            setting = replace(evidence.setting, model=model)
            limits[:, chosen] = matching(Evidence(setting, samples, evidence.seed))
    return limits
