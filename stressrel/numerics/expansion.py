"""A function's value together with its first two derivatives in some parameters."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stressrel.numerics import Array, weighted_sum


def pairs(count: int) -> list[tuple[int, int]]:
    """The (row, column) of each entry in the lower triangle of a symmetric matrix, row by row."""
    return [(i, j) for i in range(count) for j in range(i + 1)]


@dataclass(frozen=True)
class Expansion:
    """A value, its gradient and its Hessian.

    The derivatives are lists of arrays that broadcast against each other. Stacking them into one
    array would cost a copy.
    """

    value: Array
    gradient: list[Array]
    hessian: list[Array]  # one for each of `pairs`; empty if only the gradient was asked for

    @classmethod
    def of(cls, parts: list[Array], count: int) -> "Expansion":
        """Split a list of the value, `count` first derivatives and then the second ones."""
        return cls(parts[0], parts[1 : 1 + count], parts[1 + count :])

    @property
    def parts(self) -> list[Array]:
        return [self.value, *self.gradient, *self.hessian]

    def map(self, linear: Callable[..., Array], *others: "Expansion") -> "Expansion":
        """Apply a linear operation, such as a sum over rows, to this and any other expansions."""
        arrays = zip(self.parts, *(other.parts for other in others), strict=True)
        return Expansion.of([linear(*parts) for parts in arrays], len(self.gradient))

    def chain(self, value: Array, slope: Array, curvature: Array) -> "Expansion":
        """The expansion of g(self) by the chain rule, given g, g' and g'' at `self.value`."""
        gradient = self.gradient
        hessian = [
            slope * entry + curvature * gradient[i] * gradient[j]
            for (i, j), entry in zip(pairs(len(gradient)), self.hessian, strict=False)
        ]
        return Expansion(value, [slope * entry for entry in gradient], hessian)

    def log(self) -> "Expansion":
        slope = 1 / self.value
        return self.chain(np.log(self.value), slope, -slope * slope)

    def complement(self) -> "Expansion":
        """log(1 - p), where this is log p."""
        odds = 1 / np.expm1(-self.value)
        return self.chain(-np.log1p(odds), -odds, -odds * (1 + odds))


def row_sum(counts: Array, values: Array) -> Array:
    """Σ counts · values over the rows. If `values` has no axis of rows, it holds for every row."""
    return (
        weighted_sum(counts, values)
        if np.ndim(values) == counts.ndim
        else counts.sum(axis=0) * values
    )
