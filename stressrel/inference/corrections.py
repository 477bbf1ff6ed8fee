"""The matching prior's corrections. s is a sample's standard deviation of w, the standardised time.

Two cases leave s too small under the reference prior, and each multiplies it by a power of s:

- A test that ends at a time spends no failure on fixing its end. The power is the share of the
  exposure that such units carry, which is how the expected information grows with the rate.
- With separate shapes the two uncertainties are counted too generously, as in the Behrens-Fisher
  problem. The power is the other samples' share of the variance of z. It shrinks to nothing as the
  shape acts more like a threshold than a scale, where it would make the lower limit unsafe.
"""

import numpy as np

from stressrel.inference.estimate import Estimate
from stressrel.model.estimands import Reliability
from stressrel.numerics import Array


def spread_powers(estimate: Estimate, reliability: Reliability | None) -> Array:
    """The powers, with the shape (variables, batch). The second correction is for R alone."""
    powers = np.array([sample.stopped_share for sample in estimate.samples])
    if reliability and estimate.model.sharing == "separate" and len(estimate.model.estimated) > 1:
        shares = estimate.variance_shares(reliability)
        for power, optimum, share in zip(powers, estimate.optima, shares, strict=True):
            power += np.nan_to_num(optimum.scale_likeness * (1 - share))
    return powers
