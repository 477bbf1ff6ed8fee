"""A function's value together with its first two derivatives in some parameters."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stressrel.numerics import Array, weighted_sum


def pairs(count: int) -> list[tuple[int, int]]:
    """The entries of a symmetric matrix that are kept, in their order."""
    return [(i, j) for i in range(count) for j in range(i + 1)]


@dataclass(frozen=True)
class Expansion:
    """The arrays broadcast against each other. Stacking them would only copy them."""

    value: Array
    gradient: list[Array]
    hessian: list[Array]  # one for each of `pairs`; empty if only the gradient was asked for

    @classmethod
    def of(cls, parts: list[Array], count: int) -> "Expansion":
        """From the value, `count` first derivatives and the second ones, in one list."""
        return cls(parts[0], parts[1 : 1 + count], parts[1 + count :])

    @property
    def parts(self) -> list[Array]:
        return [self.value, *self.gradient, *self.hessian]

    def map(self, linear: Callable[..., Array], *others: "Expansion") -> "Expansion":
        """Apply a linear operation, such as a sum over rows, to this and any other expansions."""
        arrays = zip(self.parts, *(other.parts for other in others), strict=True)
        return Expansion.of([linear(*parts) for parts in arrays], len(self.gradient))

    def through(self, value: Array, slope: Array, curvature: Array) -> "Expansion":
        """The chain rule, for a function with this value and these derivatives at `self.value`."""
        gradient = self.gradient
        hessian = [
            slope * entry + curvature * gradient[i] * gradient[j]
            for (i, j), entry in zip(pairs(len(gradient)), self.hessian, strict=False)
        ]
        return Expansion(value, [slope * entry for entry in gradient], hessian)

    def log(self) -> "Expansion":
        slope = 1 / self.value
        return self.through(np.log(self.value), slope, -slope * slope)

    def complement(self) -> "Expansion":
        """log(1 - p), where this is log p."""
        odds = 1 / np.expm1(-self.value)
        return self.through(-np.log1p(odds), -odds, -odds * (1 + odds))


def row_sum(counts: Array, values: Array) -> Array:
    """Σ counts · values over the rows. Values without rows are the same in each."""
    return (
        weighted_sum(counts, values)
        if np.ndim(values) == counts.ndim
        else counts.sum(axis=0) * values
    )
