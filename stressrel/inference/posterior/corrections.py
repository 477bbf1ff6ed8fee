"""Two corrections that bring the matching prior's coverage closer to its level.

Let s be the standard deviation of a sample's standardised times w. It measures how wide the
distribution is taken to be. In two cases the reference prior favours values of s that are too
small, and each correction multiplies the prior by a power of s:

- In a test that stops at a fixed time, the number of failures is random, and the expected
  information grows with the rate. The power says how fast it grows. It is the share of the exposure
  in the units that the stop time censored.
- With separate shapes, the samples' uncertainties add up to an interval that is too wide, as in the
  Behrens-Fisher problem. The power is the other samples' share of the variance of z. It falls to 0
  as the shape acts less like a scale and more like a threshold, where it would make the lower limit
  unsafe.
"""

import numpy as np

from stressrel.inference.estimate import Estimate
from stressrel.model.estimands import Reliability
from stressrel.numerics import Array


def spread_powers(estimate: Estimate, reliability: Reliability | None) -> Array:
    """The power of each s, with the shape (variables, batch).

    If `reliability` is None, the correction for separate shapes is left out.
    """
    powers = np.array([sample.stopped_share for sample in estimate.samples])
    if reliability and estimate.model.sharing == "separate" and len(estimate.model.estimated) > 1:
        shares = estimate.variance_shares(reliability)
        for power, optimum, share in zip(powers, estimate.optima, shares, strict=True):
            power += np.nan_to_num(optimum.scale_likeness * (1 - share))
    return powers
