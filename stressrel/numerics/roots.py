"""Safeguarded Newton steps over a whole batch."""

from collections.abc import Callable

import numpy as np

from stressrel.numerics import EVERY, Array, Members

Function = Callable[[Array, Members], Array]
WithSlope = Callable[[Array, Members], tuple[Array, Array]]

MAX_STEPS = 100


def solve(
    falling: WithSlope,
    start: Array,
    *,
    stride: Array | float = 1.0,
    reach: Array | float = 60.0,
    tolerance: float = 1e-7,
) -> Array:
    """Find where each member's function crosses zero from above.

    `falling(x, members)` returns value and slope for the members still at work. A step is at most
    `stride`, which doubles each time it binds, and one that leaves the bracket becomes a
    bisection. A root further than `reach` from the start is ±inf; one that is not found is NaN.
    """
    root = np.full(start.shape, np.nan)
    index = np.arange(start.size)
    members: Members = EVERY
    x, zeros = start, np.zeros(start.shape)
    low, high, stride, reach = zeros - np.inf, zeros + np.inf, zeros + stride, zeros + reach
    open_: Array = np.isfinite(start)
    for count in range(MAX_STEPS):
        value, slope = falling(x, members)
        if (lost := np.isnan(value)).any():  # an overflow far out: turn back
            open_ = open_ & ~(lost & (x == start))
            value, slope = np.where(lost, start - x, value), np.where(lost, 0, slope)
        rising = value > 0
        low, high = np.where(rising, x, low), np.where(rising, high, x)
        step = np.abs(value / slope)
        trusted = (slope < 0) & (step < stride) & np.isfinite(slope)
        x = x + np.where(trusted, step, stride) * (2.0 * rising - 1)
        stride = np.where(trusted, stride, 2 * stride)
        outside = (x < low) | (x > high)
        if count > 10 and count % 2:  # Newton crawls down a steep wall
            outside |= np.isfinite(high - low) & (step > 1e3 * tolerance)
        x = np.where(outside, (low + high) / 2, x)
        done = (trusted & (step < tolerance)) | (high - low < tolerance)
        if (gone := np.abs(x - start) > reach).any():
            gone &= np.isinf(high - low)
            x, done = np.where(gone, np.copysign(np.inf, x - start), x), done | gone
        done &= open_
        root[index[done]] = x[done]
        open_ = open_ & ~done
        left = np.flatnonzero(open_)
        if left.size == 0:
            break
        # Dropping members copies their data, which pays only when many have finished.
        if left.size <= 0.7 * open_.size:
            members = index = index[left]
            x, start, low, high = x[left], start[left], low[left], high[left]
            stride, reach, open_ = stride[left], reach[left], open_[left]
    return root


def with_slope(function: Function, step: float = 1e-5) -> WithSlope:
    """Give a function its slope, by a forward difference."""

    def differenced(x: Array, members: Members) -> tuple[Array, Array]:
        value = function(x, members)
        return value, (function(x + step, members) - value) / step

    return differenced


def differences(below: Array, at: Array, above: Array, step: float) -> tuple[Array, Array]:
    """First and second derivative from three values a `step` apart."""
    return (above - below) / (2 * step), (above - 2 * at + below) / step**2


def derivatives(function: Function, step: float = 3e-4) -> WithSlope:
    """A function's first two derivatives: `solve` then finds its maximum."""

    def differenced(x: Array, members: Members) -> tuple[Array, Array]:
        below, at, above = (function(x + side * step, members) for side in (-1, 0, 1))
        return differences(below, at, above, step)

    return differenced
