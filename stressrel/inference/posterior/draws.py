"""A posterior that is known through draws."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from stressrel.distributions.family import Distributions
from stressrel.inference.posterior.base import Posterior, climb
from stressrel.model.estimands import Quantity
from stressrel.model.scales import LOGIT, Scale
from stressrel.numerics import EVERY, Array, Members, count_at_most, element

LIMIT = 700.0  # draws beyond this logit are R = 0 or 1 to double precision
MAX_LOST = 0.01  # the share of a member's draws that may be without a value
MAX_LOST_OF_TAIL = 0.4  # Likewise, of the tail beyond a quantile, since they may all belong there.
AT_ONCE = 1 << 15  # draws


class ParameterDraws(NamedTuple):
    """The draws of each member in turn. The weights, if any, have a row for each and mean 1."""

    sides: Distributions
    weights: Array | None = None

    def take(self, taken: Members) -> "ParameterDraws":
        if taken is EVERY:
            return self
        weights = None if self.weights is None else self.weights.ravel()[taken]
        return ParameterDraws(tuple(side.take(taken) for side in self.sides), weights)


class SelectiveSampler(Protocol):
    def __call__(self, members: slice, taken: Members = EVERY) -> ParameterDraws:
        """All of a sampler's draws, or only those `taken`, by their place among them."""


Sampler = Callable[[slice], ParameterDraws]  # of one group, for some members


class Draws(Posterior):
    def __init__(self, logits: Array, scale: Scale = LOGIT) -> None:
        """`logits` has a row of equally weighted draws of z for each member."""
        self._scale, self._limit = scale, LIMIT if scale == LOGIT else np.finfo(float).max / 2
        lost = np.isnan(logits)
        self._lost = lost.mean(axis=1)
        if self._lost.any():
            kept = np.take_along_axis(logits, lost.argmin(axis=1)[:, None], axis=1)
            logits = np.where(self._lost[:, None] > MAX_LOST, np.nan, np.where(lost, kept, logits))
        self.sorted = np.sort(np.clip(logits, -self._limit, self._limit), axis=1).T

    def quantile(self, probability: float) -> Array:
        count = len(self.sorted)
        median_unbiased = (count + 1 / 3) * probability - 2 / 3
        rank = float(np.clip(median_unbiased, 0, count - 1))
        below = min(int(rank), count - 2)
        z = self.sorted[below] + (rank - below) * (self.sorted[below + 1] - self.sorted[below])
        z = np.where(np.abs(z) == self._limit, z * np.inf, z)
        return np.where(
            self._lost > MAX_LOST_OF_TAIL * min(probability, 1 - probability), np.nan, z
        )

    def expect(
        self, function: Callable[[Array], Array], poles: tuple[float, float] = (0, 0)
    ) -> Array:
        values = function(self.sorted)
        # A mean that one draw dominates would be quite another with the next draws, or infinite.
        largest, total = np.abs(values).max(axis=0), np.abs(values).sum(axis=0)
        settled = largest <= (0.1 if max(poles) > 0 else 0.5) * total
        if self._scale == LOGIT and max(poles) == 0:  # Within 0 and 1, no draw can do much.
            settled |= largest <= 1
        return np.where(settled, values.mean(axis=0), np.nan)

    def shortest(self, level: float) -> Array:
        inside = min(round(level * len(self.sorted)), len(self.sorted) - 1)
        values = self._scale.fine(self.sorted, self.quantile(0.5))
        first = (values[inside:] - values[: len(values) - inside]).argmin(axis=0)
        limits = np.array([element(self.sorted, first), element(self.sorted, first + inside)])
        return np.where(self._lost > MAX_LOST_OF_TAIL * (1 - level), np.nan, limits)

    def mode(self) -> Array:
        """From a kernel estimate, shrunk so that it keeps the draws' variance."""
        median, scale = self.quantile(0.5), (self.quantile(0.84) - self.quantile(0.16)) / 2
        bandwidth = len(self.sorted) ** (-1 / 7)
        centres = median + (self.sorted - median) * np.sqrt(1 - bandwidth**2)

        def log_density(z: Array, members: Members) -> Array:
            distances = (z - centres[:, members]) / (bandwidth * scale[members])
            return np.log(np.exp(-0.5 * distances**2).sum(axis=0)) - self._scale.log_slope(z)

        return climb(log_density, median, scale)


def remembering(sampler: Sampler) -> SelectiveSampler:
    """Keep the latest draws, so that all the quantities of one data set share them."""
    kept = lru_cache(maxsize=1)(lambda start, stop: sampler(slice(start, stop)))
    return lambda members, taken=EVERY: kept(members.start, members.stop).take(taken)


def in_turns(size: int, draws: int, at_once: int = AT_ONCE) -> Iterator[slice]:
    """A few members at a time, to bound the memory."""
    stride = max(at_once // draws, 1)
    return (slice(first, min(first + stride, size)) for first in range(0, size, stride))


def draw(
    samplers: Sequence[Sampler], quantities: Sequence[Quantity], size: int, draws: int
) -> Array:
    """Equally weighted draws of each quantity, from independent groups: a row for each member."""
    values = np.empty((len(quantities), size, draws))
    for members in in_turns(size, draws):
        parts = [sampler(members) for sampler in samplers]
        sides = tuple(side for part in parts for side in part.sides)
        weights = [part.weights for part in parts if part.weights is not None]
        for rows, quantity in zip(values, quantities, strict=True):
            drawn = quantity(sides).reshape(-1, draws)
            rows[members] = resampled_evenly(drawn, np.prod(weights, axis=0)) if weights else drawn
    return values


def resampled_evenly(values: Array, weights: Array) -> Array:
    """The weighted draws' quantiles at even steps, which add no noise of their own."""
    order = np.argsort(values, axis=1)  # the lost ones come last
    values, weights = (np.take_along_axis(each, order, axis=1).T for each in (values, weights))
    shares = np.cumsum(weights, axis=0) / weights.sum(axis=0)
    steps = (np.arange(len(values))[:, None] + 0.5) / len(values)
    rows = np.minimum(count_at_most(shares, steps), len(values) - 1)
    return np.where(np.isnan(shares[-1]), np.nan, np.take_along_axis(values, rows, axis=0)).T
