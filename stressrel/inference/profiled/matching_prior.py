"""The reference prior of a shape, in the profiled engine.

Let s be the standard deviation of g(x; shape) over a sample's times. With flat intercepts,

    prior(u) = Σ |d log s / du| / Π s,

over the samples. For a location-scale family this is the right Haar prior. Its posterior limits are
exact if the shape is common and each test ends at a failure. A threshold's prior is flat instead.
To make it the matching prior, either one is multiplied by a power of each s: see
`posterior.corrections`.
"""

import numpy as np

from stressrel.inference.profiled.shape import ProfiledGroup, ThresholdGroup
from stressrel.numerics import Array

STEP = 1e-3  # the change in u for a numerical derivative


def scale_likeness(group: ProfiledGroup, u: Array) -> Array:
    """1 where the shape acts as a scale, falling to 0 as it acts more like a threshold."""
    if isinstance(group, ThresholdGroup):
        return np.zeros_like(u)
    return np.minimum(_slope_and_spreads(group, u)[0], 1)


def log_matching_prior(group: ProfiledGroup, u: Array, powers: Array) -> Array:
    """The log density of u. `powers` has the shape (samples, batch)."""
    if isinstance(group, ThresholdGroup):
        correction = (powers * _log_spreads(group, u)).sum(axis=0) if powers.any() else 0
        return group.log_stretch(u) + correction
    slope, spreads = _slope_and_spreads(group, u)
    return np.log(slope) + ((powers - 1) * spreads).sum(axis=0)


def _slope_and_spreads(group: ProfiledGroup, u: Array) -> tuple[Array, Array]:
    """Σ |d log s / du| over the samples, and each log s. For a scale, each term of the sum is 1."""
    below, above = _log_spreads(group, u - STEP), _log_spreads(group, u + STEP)
    return np.abs(above - below).sum(axis=0) / (2 * STEP), (above + below) / 2


def _log_spreads(group: ProfiledGroup, u: Array) -> Array:
    """Each log s, with the shape (samples, batch).

    A sample with a single time has no spread, and takes the mean of the others'.
    """
    spreads = np.array(
        [group.family.log_spread(sample, group.shape(u)) for sample in group.samples]
    )
    single = np.array([sample.x[0] == sample.top for sample in group.samples])
    if not single.any():
        return spreads
    others = np.where(single, 0, spreads).sum(axis=0) / (~single).sum(axis=0)
    return np.where(single & ~single.all(axis=0), others, spreads)
