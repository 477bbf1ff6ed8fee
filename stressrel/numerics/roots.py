"""Roots in one dimension, for a whole batch at once.

`solve` takes Newton steps, and bisects where they leave the bracket. `bisect` needs no slope and no
good start, and serves where that fails. Both give NaN rather than a point that they have not shown
to be a root.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stressrel.numerics import EVERY, Array, Members

Function = Callable[[Array, Members], Array]  # function(x, members), with one x for each member
WithSlope = Callable[[Array, Members], tuple[Array, Array]]  # the same, with its derivative

LARGEST = np.finfo(float).max
# Newton's method crawls down a steep wall. So after 10 steps every other step bisects, unless it is
# already shorter than 1000 tolerances.
PATIENCE, NEARLY_THERE = 10, 1e3
# Dropping the finished members copies the others' data, so we wait until only this share is left.
WORTH_DROPPING = 0.7


def solve(
    falling: WithSlope,
    start: Array,
    *,
    stride: Array | float = 1.0,
    reach: Array | float = 60.0,
    tolerance: float = 1e-7,
    residual: float = 0.0,
    most_steps: int = 100,
) -> Array:
    """Find where each member's function crosses zero from above. `start` has the shape (batch,).

    `falling(x, members)` returns the value and the slope for the members still at work. No step is
    longer than `stride`, which doubles each time that it is used. A search ends with a step under
    `tolerance`, or at a value under `residual`.

    The result also tells how the search ended:

    - A finite number is a root.
    - ±inf means that the sign did not change within `reach` of the start. Since the strides double,
      a root is sure to be seen only within half of that.
    - NaN means that the start was NaN, or that the search failed.
    """
    root, zeros = np.full(start.shape, np.nan), np.zeros(start.shape)
    search = _Search(
        index=np.arange(start.size),
        start=start,
        x=start,
        low=zeros - np.inf,
        high=zeros + np.inf,
        stride=zeros + stride,
        reach=zeros + reach,
        working=np.isfinite(start),
        overflow=np.zeros(start.shape, dtype=bool),
    )
    members: Members = EVERY
    for count in range(most_steps):
        value, slope = search.turn_back_from_overflow(*falling(search.x, members))
        step = search.advance(value, slope)
        arrived = step < tolerance
        if residual:
            arrived |= np.isfinite(step) & (np.abs(value) < residual)
        crawling = count > PATIENCE and count % 2 == 1
        slow = (step > NEARLY_THERE * tolerance) & ~arrived if crawling else None
        bisected = search.stay_in_bracket(insist=slow)
        closed = search.high - search.low < tolerance
        done = search.working & ((arrived & ~bisected) | closed | search.give_up_beyond_reach())
        if search.overflow.any():
            search.discard_edges(closed & ~arrived)
        root[search.index[done]] = search.x[done]
        search.working = search.working & ~done

        left = np.flatnonzero(search.working)
        if left.size == 0:
            break
        if left.size <= WORTH_DROPPING * search.working.size:
            search = _Search(*(array[left] for array in vars(search).values()))
            members = search.index
    return root


@dataclass
class _Search:
    """Where each member stands. Its root lies between `low` and `high`."""

    index: Array
    start: Array
    x: Array
    low: Array
    high: Array
    stride: Array
    reach: Array
    working: Array
    overflow: Array  # whether the far end of the bracket is only a point where the function is NaN

    def turn_back_from_overflow(self, value: Array, slope: Array) -> tuple[Array, Array]:
        """Take a NaN value to mean that the root lies back toward the start.

        A NaN at the start itself ends that member's search.
        """
        lost = np.isnan(value)
        if not (lost.any() or self.overflow.any()):
            return value, slope
        passed = (value > 0) != (self.x > self.start)
        self.overflow = lost | (self.overflow & ~passed)
        self.working = self.working & ~(lost & (self.x == self.start))
        return np.where(lost, self.start - self.x, value), np.where(lost, 0, slope)

    def discard_edges(self, closed: Array) -> None:
        """Set x to NaN where the bracket closed on the edge of an overflow, and not on a root."""
        self.x = np.where(closed & self.overflow, np.nan, self.x)

    def advance(self, value: Array, slope: Array) -> Array:
        """Take Newton's step and return its length.

        Where that step is too long or goes the wrong way, take a stride instead and return inf.
        """
        ahead = value > 0
        self.low, self.high = np.where(ahead, self.x, self.low), np.where(ahead, self.high, self.x)
        step = np.abs(value / slope)
        trusted = (slope < 0) & np.isfinite(slope) & (step < self.stride)
        self.x = self.x + np.where(trusted, step, self.stride) * (2.0 * ahead - 1)
        self.stride = np.where(trusted, self.stride, 2 * self.stride)
        return np.where(trusted, step, np.inf)

    def stay_in_bracket(self, insist: Array | None) -> Array:
        """Bisect where the step left the bracket or the caller insists, and say where that was."""
        halve = (self.x < self.low) | (self.x > self.high)
        if insist is not None:
            halve |= insist & np.isfinite(self.high - self.low)
        self.x = np.where(halve, (self.low + self.high) / 2, self.x)
        return halve

    def give_up_beyond_reach(self) -> Array:
        """Set x to ±inf where it is out of reach and has no bracket, and say where that was."""
        gone = np.abs(self.x - self.start) > self.reach
        if gone.any():
            gone &= np.isinf(self.high - self.low)
            self.x = np.where(gone, np.copysign(np.inf, self.x - self.start), self.x)
        return gone


def bisect(falling: Function, start: Array, stride: Array | float = 1.0) -> Array:
    """Find where each member's function crosses zero from above, to the last bit.

    Ever longer strides from the start find a bracket, whatever the unit of x. Each step then halves
    the number of floats in the bracket, so 64 steps are enough. The root is ±inf if the sign never
    changes, and NaN if the function turns to NaN before it does.
    """
    value = falling(start, EVERY)
    ahead = value > 0
    stride = np.where(ahead, stride, -stride)
    near, far = start.copy(), np.copysign(np.inf, stride)
    lost = np.isnan(value)  # whether the function is NaN at the far end

    def narrow(x: Array, members: Array) -> None:
        value = falling(x, members)
        crossed = np.isnan(value) | ((value > 0) != ahead[members])
        near[members[~crossed]], far[members[crossed]] = x[~crossed], x[crossed]
        lost[members[crossed]] = np.isnan(value[crossed])

    for power in np.cumsum(np.arange(66)):  # The last stride overflows, however short the first.
        if not (members := np.flatnonzero(np.isinf(far) & ~lost)).size:
            break
        x = start[members] + np.ldexp(stride[members], power)
        narrow(np.clip(x, -LARGEST, LARGEST), members)
    while True:
        middle = _halfway(near, far)
        members = np.flatnonzero(np.isfinite(far) & (middle != near) & (middle != far))
        if members.size == 0:
            return np.where(lost, np.nan, far)
        narrow(middle[members], members)


def _halfway(first: Array, second: Array) -> Array:
    """The number with as many floats between it and the first as between it and the second."""
    # The bits of a positive float, read as an integer, count the floats between it and zero.
    a, b = (np.abs(x).view(np.int64) * np.where(x < 0, -1, 1) for x in (first, second))
    middle = a // 2 + b // 2 + (a & b & 1)
    return np.copysign(np.abs(middle).view(np.float64), middle)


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
        below, at, above = (function(x + sign * step, members) for sign in (-1, 0, 1))
        return differences(below, at, above, step)

    return differenced
