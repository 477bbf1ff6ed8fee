"""The mean of a user's function of the time, for many distributions at once.

E g(T) = ∫ φ(z) g(t(z)) dz, where t(z) is the time with the normal score z. For a smooth g the
trapezoid rule on 49 scores is enough, and dropping every other one shows whether it is. Where g has
a step or a kink, or the mean lies far out in a tail, adaptive panels take over.

The function is only ever given one time for each distribution. So it may combine the time with
other arrays of the batch, and may take a mean of its own.
"""

from collections.abc import Callable

import numpy as np

from stressrel.distributions.base import Distribution
from stressrel.distributions.standard import GAUSSIAN
from stressrel.numerics import Array
from stressrel.numerics.adaptive import integrate
from stressrel.numerics.quadrature import normal_weights
from stressrel.numerics.special import ndtr

NODES = 49
REACH = 6.0  # in normal scores
# The trapezoid rule has settled if neither its end terms nor the change from dropping every other
# node exceed this share of Σ |terms|.
SETTLED = 1e-4
EDGES = np.array([-37, -20, -12, -8, -5, -2.5, 0, 2.5, 5, 8, 12, 20, 37])[:, None]  # of the panels
TOLERANCE = 1e-7  # of each panel


def expectation(
    distribution: Distribution,
    function: Callable[[Array], Array],
    low: Array,
    high: Array,
    nodes: int = NODES,
) -> Array:
    """∫ function(t) dF(t) between two limits on the family's axis; NaN if it does not converge."""
    below, above = distribution.cdf(low), np.exp(distribution.log_sf(high))
    mass = np.where(
        below < 0.5, distribution.cdf(high) - below, np.exp(distribution.log_sf(low)) - above
    ).clip(0)

    def value_at(score: Array) -> Array:
        cdf, sf = below + mass * ndtr(score), above + mass * ndtr(-score)
        x = distribution.at_hazard(np.where(cdf < 0.5, -np.log1p(-cdf), -np.log(sf)))
        return np.where(mass == 0, 0, function(distribution.axis.decode(x)))

    scores = np.linspace(-REACH, REACH, nodes)
    terms = np.array([w * value_at(z) for w, z in zip(normal_weights(scores), scores, strict=True)])
    doubt = np.abs([terms[::2].sum(axis=0) - terms[1::2].sum(axis=0), terms[0], terms[-1]])
    mean, settled = terms.sum(axis=0), doubt.max(axis=0) <= SETTLED * np.abs(terms).sum(axis=0)
    if (unsettled := np.flatnonzero(~settled & ~np.isnan(terms[nodes // 2]))).size:
        mean[unsettled] = _by_panels(value_at, unsettled, len(mean))
    return mass * mean


def _by_panels(value_at: Callable[[Array], Array], chosen: Array, size: int) -> Array:
    """The means for the `chosen` members, although `value_at` takes a whole batch of `size`."""

    def integrand(scores: Array, members: Array) -> Array:
        values, waiting = np.empty(scores.shape), np.arange(len(members))
        while waiting.size:  # Each pass takes one panel of each distribution.
            panels = waiting[np.unique(members[waiting], return_index=True)[1]]
            places, all_scores = chosen[members[panels]], np.zeros(size)
            for row, row_scores in zip(values, scores[:, panels], strict=True):
                all_scores[places] = row_scores
                row[panels] = value_at(all_scores)[places]
            waiting = np.setdiff1d(waiting, panels)
        return values * np.exp(GAUSSIAN.log_pdf(scores))

    return integrate(integrand, EDGES + np.zeros(len(chosen)), TOLERANCE, dies_away=True)
