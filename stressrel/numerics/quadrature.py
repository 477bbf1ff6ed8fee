"""Quadrature with fixed numbers of nodes, placed where each member's integrand has its mass.

`locate` finds the mass, and `Span.nodes` gives a trapezoid rule over it. For a smooth integrand
that dies away at both ends, that rule converges exponentially. Two checks tell whether it has:
`halving_error` for the spacing of the nodes, and `mass_beyond` for their reach.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from stressrel.numerics import EVERY, Array, Members, element
from stressrel.numerics.roots import Function

SEARCH_NODES, ROUNDS = 25, 15  # `locate` zooms in up to 15 times, with 25 nodes each time.
# These three are differences in the log of the integrand.
NEGLIGIBLE = 21.0  # This far below its peak, the integrand no longer counts.
NEAR_PEAK = 4.0  # The peak is resolved once three nodes lie within this much of it.
NO_FALL = 0.01  # A smaller fall between the last two nodes counts as none.
FARTHEST_SCORE = 8.5  # A normal's mass beyond this score is lost in the rounding of 1.
TINY, ROUNDING = np.finfo(float).tiny, 1e-12


@dataclass(frozen=True)
class Span:
    """An interval for each member, with the centre and the scale of the integrand's peak in it."""

    centre: Array
    scale: Array
    low: Array
    high: Array

    def nodes(self, count: int, even_part: float = 3.0) -> tuple[Array, Array]:
        """Nodes and log weights of the trapezoid rule in τ, where x = centre + width · sinh τ.

        The nodes are evenly spaced within `even_part` scales of the centre and ever wider apart
        beyond, which suits heavy tails. Both arrays have the shape (count, batch).
        """
        width = even_part * self.scale
        first, last = (np.arcsinh((end - self.centre) / width) for end in (self.low, self.high))
        spacing = (last - first) / (count - 1)
        tau = first + spacing * np.arange(count)[:, None]
        return self.centre + width * np.sinh(tau), np.log(np.cosh(tau) * spacing * width)

    def take(self, members: Members) -> "Span":
        return Span(
            self.centre[members], self.scale[members], self.low[members], self.high[members]
        )


def halving_error(terms: Array) -> Array:
    """How far a trapezoid rule's sum moves if every other node is dropped, relative to Σ |terms|.

    The terms have the shape (nodes, batch). For a smooth integrand the error of the whole rule is
    about the square of this. At a step or a kink it is of the same size as this.
    """
    change = terms[::2].sum(axis=0) - terms[1::2].sum(axis=0)
    return np.abs(change) / np.maximum(np.abs(terms).sum(axis=0), TINY)


def mass_beyond(terms: Array) -> Array:
    """What a trapezoid rule leaves out beyond its two ends, relative to Σ |terms|.

    The terms are taken to go on falling in the ratio of the last two. If they do not fall, the
    result is infinite, unless they are already lost in the rounding of the sum.
    """
    sizes = np.abs(terms) / np.maximum(np.abs(terms).sum(axis=0), TINY)
    ends, inner = sizes[[0, -1]], sizes[[1, -2]]
    return np.where(ends < ROUNDING, 0, ends**2 / np.maximum(inner - ends, 0)).sum(axis=0)


def normal_weights(scores: Array) -> Array:
    """Weights for the mean of a function of a standard normal, at evenly spaced scores."""
    densities = np.exp(-0.5 * scores**2)
    return densities / densities.sum()


@cache
def hermite_rule(count: int) -> tuple[tuple[float, ...], Array, Array]:
    """The Gauss-Hermite rule for the mean of a function of a standard normal.

    It returns the scores, their weights with the shape (nodes, 1), and a second set of weights with
    the shape (2, nodes, 1). The second set gives the function's coefficients on the two highest
    orthonormal polynomials, which are small if the rule resolves the function.
    """
    scores, weights = np.polynomial.hermite_e.hermegauss(count)
    weights /= weights.sum()
    highest = np.polynomial.hermite_e.hermevander(scores, count - 1).T[-2:]
    highest /= np.sqrt((weights * highest**2).sum(axis=1, keepdims=True))
    kept = np.abs(scores) < FARTHEST_SCORE
    return tuple(scores[kept]), weights[kept, None], (weights * highest)[:, kept, None]


def finite_or_zero_mass(log_values: Array) -> Array:
    """Replace +inf and NaN by -inf, since an overflow far from the peak means no mass there."""
    return np.where(log_values < np.inf, log_values, -np.inf)


def locate(log_integrand: Function, centre: Array, scale: Array, reach: Array | float) -> Span:
    """Zoom in from a guess until the peak is resolved. The span is NaN if the integral diverges.

    The search covers `reach` on each side of the centre. `log_integrand(x, members)` gets x with
    the shape (nodes, members).
    """
    span = Span(centre.copy(), scale.copy(), centre - reach, centre + reach)
    index = np.arange(centre.size)
    members: Members = EVERY
    for round_ in range(ROUNDS):
        x, _ = span.take(members).nodes(SEARCH_NODES, even_part=1.5)
        values = finite_or_zero_mass(log_integrand(x, members))
        peak = values.max(axis=0)
        hopeless = np.isinf(peak) | (round_ == 0 and _never_falls(values))
        alive = values > peak - NEGLIGIBLE
        low = element(x, alive.argmax(axis=0) - 1)
        high = element(x, SEARCH_NODES - alive[::-1].argmax(axis=0))
        span.centre[members] = np.where(hopeless, np.nan, element(x, values.argmax(axis=0)))
        span.scale[members] = np.minimum(_peak_width(x, values), (high - low) / 8)
        span.low[members], span.high[members] = low, high
        members = index = index[((values > peak - NEAR_PEAK).sum(axis=0) < 3) & ~hopeless]
        if index.size == 0:
            break
    return span


def _never_falls(values: Array) -> Array:
    """Whether the values rise to either end, or are level up to where they overflow."""
    diverges = np.zeros(values.shape[1], dtype=bool)
    for inward in (values, values[::-1]):
        first = np.isfinite(inward).argmax(axis=0)
        end, inner = element(inward, first), element(inward, first + 1)
        rising = (first == 0) & np.isfinite(end + inner) & (end > inner - NO_FALL)
        # Far below the peak, a level stretch may be made by rounding.
        level = (np.abs(inner - end) < NO_FALL) & (end > values.max(axis=0) - NEGLIGIBLE)
        diverges |= rising | level
    return diverges


def _peak_width(x: Array, values: Array) -> Array:
    """The standard deviation of a normal curve through the three highest nodes."""
    best = values.argmax(axis=0)
    x0, x1, x2 = (element(x, best + offset) for offset in (-1, 0, 1))
    v0, v1, v2 = (element(values, best + offset) for offset in (-1, 0, 1))
    curvature = 2 * ((v1 - v0) / (x1 - x0) + (v1 - v2) / (x2 - x1)) / (x2 - x0)
    return np.fmax(curvature**-0.5, (x2 - x0) / 8)
