"""The estimate by the maximum product of spacings.

It maximises the product of the spacings F(tᵢ) - F(tᵢ₋₁) between the ordered failures, including
those before the first and after the last. That is the likelihood of a sample in which each failure
is known only to lie between the one before and its own time. So the sample is rewritten in that
form, and fitted like any other.
"""

from dataclasses import replace

import numpy as np

from stressrel.data.sample import Sample
from stressrel.inference.batch import Inference, once
from stressrel.inference.engines import maximise
from stressrel.inference.estimate import Estimate
from stressrel.methods.registry import Kind, method
from stressrel.numerics import Array

# Failures that are closer than this share of the range count as tied, since their spacing would be
# mostly rounding error.
TIED = 1e-7


def spaced(sample: Sample) -> Sample:
    """Each exact failure becomes the interval from the one before, and a last spacing is added.

    A tied failure keeps its density, and all other observations keep their terms.
    """
    x, exact = sample.x, np.broadcast_to(sample.exact > 0, sample.x.shape)
    reached = np.maximum.accumulate(np.where(exact, x, -np.inf), axis=0)
    before = np.concatenate([np.full_like(x[:1], -np.inf), reached[:-1]])
    if sample.entry is not None:
        before = np.maximum(before, sample.entry)
    apart = exact & (x - before > -TIED * sample.below_top[0])
    lower = np.where(apart, before, x if sample.lower is None else sample.lower)
    last = exact & (np.cumsum(exact, axis=0) == exact.sum(axis=0))
    beyond = last / np.maximum(sample.failed, 1) + (0 if sample.above is None else sample.above)
    return replace(sample, lower=lower, above=beyond)


@once
def _spacings_fit(inference: Inference) -> Estimate:
    samples = tuple(map(spaced, inference.samples))
    return maximise(inference.model, samples, near=inference.estimate.distributions)


@method(
    Kind.ESTIMATE,
    fit=_spacings_fit,
    failure="the product of spacings has no maximum for these data",
    quick=False,
)
def mps(inference: Inference) -> Array:
    """The estimand at the maximum of the product of spacings. A censored unit contributes its S."""
    return _spacings_fit(inference).value(inference.estimand)
