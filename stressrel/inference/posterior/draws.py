"""A posterior that is known through equally weighted draws."""

from collections.abc import Callable

import numpy as np

from stressrel.inference.posterior.base import Posterior, climb
from stressrel.numerics import Array, Members, element
from stressrel.numerics.special import expit, softplus

LIMIT = 700.0  # draws beyond this logit are R = 0 or 1 to double precision


class Draws(Posterior):
    def __init__(self, logits: Array) -> None:
        """`logits` has a row for each member. One with over 1% of its draws lost has no answer."""
        lost = np.isnan(logits)
        if lost.any():
            kept = np.take_along_axis(logits, lost.argmin(axis=1)[:, None], axis=1)
            logits = np.where(
                lost.mean(axis=1)[:, None] > 0.01, np.nan, np.where(lost, kept, logits)
            )
        self.sorted = np.sort(np.clip(logits, -LIMIT, LIMIT), axis=1).T

    def quantile(self, probability: float) -> Array:
        count = len(self.sorted)
        rank = float(
            np.clip((count + 1 / 3) * probability - 2 / 3, 0, count - 1)
        )  # median-unbiased
        below = min(int(rank), count - 2)
        z = self.sorted[below] + (rank - below) * (self.sorted[below + 1] - self.sorted[below])
        return np.where(np.abs(z) == LIMIT, z * np.inf, z)

    def expect(
        self, function: Callable[[Array], Array], poles: tuple[float, float] = (0, 0)
    ) -> Array:
        values = function(self.sorted)
        mean = values.mean(axis=0)
        if max(poles) > 0:  # a mean that one draw dominates is not to be trusted
            return np.where(values.max(axis=0) < 0.1 * values.sum(axis=0), mean, np.nan)
        return mean

    def shortest(self, level: float) -> Array:
        inside = min(round(level * len(self.sorted)), len(self.sorted) - 1)
        smaller = expit(self.sorted * np.where(self.quantile(0.5) > 0, -1, 1))
        first = np.abs(smaller[inside:] - smaller[: len(smaller) - inside]).argmin(axis=0)
        return np.array([element(self.sorted, first), element(self.sorted, first + inside)])

    def mode(self) -> Array:
        """From a kernel estimate, shrunk so that it keeps the draws' variance."""
        median, scale = self.quantile(0.5), (self.quantile(0.84) - self.quantile(0.16)) / 2
        bandwidth = len(self.sorted) ** (-1 / 7)
        centres = median + (self.sorted - median) * np.sqrt(1 - bandwidth**2)

        def log_density(z: Array, members: Members) -> Array:
            distances = (z - centres[:, members]) / (bandwidth * scale[members])
            return softplus(z) + softplus(-z) + np.log(np.exp(-0.5 * distances**2).sum(axis=0))

        return climb(log_density, median, scale)
