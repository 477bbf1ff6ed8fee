"""The probability-matching prior for a shape. s is a sample's standard deviation of g = log H.

Its base is the right Haar prior, Σ|d log s| / Π s, or flat for a location. For a location-scale
family that ends at a failure, with a common shape, the posterior limits are then exact. Two cases
leave the shape too small, and each multiplies the prior by a power of the sample's s:

- A test that ends at a time spends no failure on fixing its end. The power is the share of the
  exposure that such units carry, which is how the expected information grows with the rate.
- With separate shapes the two uncertainties are counted too generously, as in the Behrens-Fisher
  problem. The power is the other sample's share of the variance of z. It shrinks to nothing as the
  shape acts more like a threshold than a scale, where it would make the lower limit unsafe.
"""

import numpy as np

from stressrel.inference.fitting import Estimate, Optimum
from stressrel.inference.groups import Group
from stressrel.numerics import Array

STEP = 1e-3


def spread_powers(estimate: Estimate) -> Array:
    """A row for each side."""
    samples = [sample for optimum in estimate.optima for sample in optimum.group.samples]
    powers = np.array([sample.stopped_share for sample in samples])
    if estimate.model.sharing == "separate":
        scale_like = np.array([_scale_likeness(optimum) for optimum in estimate.optima])
        powers += np.nan_to_num(scale_like * (1 - estimate.variance_shares))
    return powers


def _scale_likeness(optimum: Optimum) -> Array:
    if optimum.group.family.shape_is_location:
        return np.zeros_like(optimum.u)
    return np.minimum(_slope_and_spreads(optimum.group, optimum.u)[0], 1)


def log_matching_prior(group: Group, u: Array, powers: Array) -> Array:
    """The log density of u."""
    if group.family.shape_is_location:
        tilt = (powers * _log_spreads(group, u)).sum(axis=0) if powers.any() else 0
        return group.log_stretch(u) + tilt
    slope, spreads = _slope_and_spreads(group, u)
    return np.log(slope) + ((powers - 1) * spreads).sum(axis=0)


def _slope_and_spreads(group: Group, u: Array) -> tuple[Array, Array]:
    """Σ|d log s / du|, which is 1 for a sample whose shape is a pure scale, and each log s."""
    below, above = _log_spreads(group, u - STEP), _log_spreads(group, u + STEP)
    return np.abs(above - below).sum(axis=0) / (2 * STEP), (above + below) / 2


def _log_spreads(group: Group, u: Array) -> Array:
    """A sample with a single time has no spread, and takes the other's."""
    spreads = np.array([group.family.log_spread(each, group.shape(u)) for each in group.samples])
    single = [sample.x[0] == sample.top for sample in group.samples]
    return np.where(single, spreads[::-1], spreads)
