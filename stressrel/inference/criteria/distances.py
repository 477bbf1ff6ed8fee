"""Distances between a distribution and a sample, in terms of uᵢ = F(xᵢ) at the ordered failures.

    least squares             Σ (uᵢ - E uᵢ)²
    weighted least squares    Σ (uᵢ - E uᵢ)² / Var uᵢ
    Cramér-von Mises          Σ (uᵢ - (2i - 1)/2n)²
    Anderson-Darling          -n - Σ ((2i - 1) log uᵢ + (2n + 1 - 2i) log(1 - uᵢ)) / n

The first two also suit progressive Type-II censoring. With nⱼ units at risk before failure j,
1 - uᵢ is a product of independent Beta(nⱼ, 1) variables for j ≤ i, so that

    E(1 - uᵢ) = Π nⱼ / (nⱼ + 1)        E(1 - uᵢ)² = Π nⱼ / (nⱼ + 2).

For a complete sample that gives E uᵢ = i/(n + 1) and Var uᵢ = i(n - i + 1) / ((n + 1)²(n + 2)).
"""

from dataclasses import dataclass

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.family import Parametric
from stressrel.numerics import Array, pick, weighted_sum


@dataclass(frozen=True)
class Squares:
    """Σ weights · (F(x) - positions)². The arrays have the shape (rows, batch) or (rows, 1)."""

    x: Array
    positions: Array
    weights: Array
    expected: Array  # about the sum's mean at the true parameters

    @property
    def rows(self) -> int:
        return len(self.x)

    def __call__(self, distribution: Parametric, members: Array) -> Array:
        residuals = distribution.cdf(pick(self.x, members)) - pick(self.positions, members)
        return weighted_sum(pick(self.weights, members), residuals**2)


def least_squares(sample: Sample) -> Squares:
    means, variances = _moments_of_u(sample)
    return Squares(sample.x, means, np.ones_like(means), variances.sum(axis=0))


def weighted_least_squares(sample: Sample) -> Squares:
    means, variances = _moments_of_u(sample)
    return Squares(sample.x, means, 1 / variances, np.array([len(means)]))


def cramer_von_mises(sample: Sample) -> Squares:
    positions = _midpoints(len(sample.x))
    return Squares(sample.x, positions, np.ones_like(positions), np.array([1 / 6]))


@dataclass(frozen=True)
class AndersonDarling:
    """The statistic A² of a complete sample, whose mean at the true parameters is 1."""

    sample: Sample
    expected = np.ones(1)

    @property
    def rows(self) -> int:
        return len(self.sample.x)

    def __call__(self, distribution: Parametric, members: Array) -> Array:
        x, shares = pick(self.sample.x, members), _midpoints(self.rows)
        below, above = distribution.log_cdf(x), distribution.log_sf(x)
        return -self.rows - 2 * (weighted_sum(shares, below) + weighted_sum(1 - shares, above))


def _midpoints(count: int) -> Array:
    """(2i - 1)/2n, with the shape (count, 1)."""
    return (np.arange(count)[:, None] + 0.5) / count


def _moments_of_u(sample: Sample) -> tuple[Array, Array]:
    """The mean and the variance of F at each failure.

    The variance is not taken as E u² - (E u)², which would lose its digits in a large test.
    """
    at_risk = sample.at_risk
    log_mean = -np.cumsum(np.log1p(1 / at_risk), axis=0)  # of 1 - u
    log_ratio = np.cumsum(np.log1p(1 / (at_risk * (at_risk + 2))), axis=0)  # of E(…²) to (E …)²
    return -np.expm1(log_mean), np.exp(2 * log_mean) * np.expm1(log_ratio)
