"""Draws from the profiled engine's posterior, without a Markov chain or importance weights.

The shape is drawn from the nodes of its quadrature, by their weights. Each intercept is then drawn
given that shape, by inverting its distribution function. Under proportional hazards that is a log
gamma. For any other family it is tabulated at each node.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stressrel.distributions.family import Parametric
from stressrel.inference.posterior.draws import ParameterDraws
from stressrel.inference.posterior.uniforms import Uniforms
from stressrel.inference.profiled.intercepts import InterceptLikelihood
from stressrel.inference.profiled.marginal import Marginal
from stressrel.numerics import EVERY, Array, Members, running_sum, zero_where_finite
from stressrel.numerics.gamma_quantiles import log_gamma_quantiles

STEPS = np.linspace(-8, 8, 49)  # the cells of a table, in standard errors from the best intercept
WIDTH = float(STEPS[1] - STEPS[0])
# From this many failures on, an intercept's posterior is taken to be normal. Its quantiles are then
# right to a hundredth of a standard error.
NORMAL_FROM = 2000
# The shape gets 40 nodes, or 128 if there are so many draws that the spacing of 40 would show.
NODES, FINE_NODES, MANY_DRAWS = 40, 128, 4096


class DrawIndices(NamedTuple):
    """The indices of some draws. The three arrays broadcast together."""

    sets: Array  # the data set of each draw
    numbers: Array  # its number among that data set's draws
    places: Array  # the flat index of its node and data set in an array (nodes, batch)


class GammaIntercepts:
    """Draws of a log rate: log Gamma(d + a) - log(W + b)."""

    def __init__(self, counts: Array, log_exposures: Array, uniforms: Uniforms) -> None:
        """`counts` is d + a, with the shape (batch,). `log_exposures` has (nodes, batch)."""
        distinct, kinds = np.unique(counts, return_inverse=True)
        self._log_gammas = log_gamma_quantiles(distinct, uniforms.values)
        self._firsts = kinds * uniforms.count  # where each data set's quantiles start in the table
        self._log_exposures, self._uniforms = log_exposures, uniforms

    def draw(self, chosen: DrawIndices) -> Array:
        ranks = self._uniforms.ranks_at(chosen.sets, chosen.numbers)
        log_gammas = self._log_gammas.take(self._firsts[chosen.sets] + ranks)
        return log_gammas - self._log_exposures.take(chosen.places)


class TabulatedIntercepts:
    """Draws of any other intercept, from a table of its density at each node."""

    def __init__(self, table: Array, uniforms: Uniforms) -> None:
        """`table` has the shape (2 + cells, nodes, batch): one sample's rows of `_with_tables`."""
        self._centres, self._errors, self._uniforms = table[0], table[1], uniforms
        self._edges = _edges(table[2:].reshape(len(STEPS), -1))

    def draw(self, chosen: DrawIndices) -> Array:
        uniforms = self._uniforms.values.take(self._uniforms.ranks_at(chosen.sets, chosen.numbers))
        width = self._edges.shape[1]
        index = _last_edge_below(self._edges, chosen.places, uniforms)
        low, high = self._edges.take(index), self._edges.take(index + width)
        steps = STEPS[0] + WIDTH * (index // width + (uniforms - low) / (high - low) - 0.5)
        return self._centres.take(chosen.places) + steps * self._errors.take(chosen.places)


def _with_tables(marginal: Marginal, u: Array) -> Array:
    """The log density of u, and a table of each intercept's density, as the rows of one array.

    A sample's rows are its best intercept, the standard error, and the density at the `STEPS`.
    """
    log_density, likelihoods = marginal.evaluate(u)
    rows = []
    for likelihood in likelihoods:
        error = likelihood.information**-0.5
        density = _density(likelihood, error)
        log_density = log_density + np.log(density.sum(axis=0))  # what Laplace's method missed
        # Spreading draws evenly over a cell adds variance, which this sharpening takes back.
        bend = np.diff(density, n=2, axis=0, prepend=0, append=0)
        rows += [likelihood.intercept, error, np.maximum(density - bend / 24, 0)]
    return np.vstack([np.where(np.isnan(log_density), -np.inf, log_density), *rows])


def _density(likelihood: InterceptLikelihood, error: Array) -> Array:
    """The intercept's density at the `STEPS`, relative to its peak: (cells, batch)."""
    if error.max() < NORMAL_FROM**-0.5:
        return np.exp(-0.5 * STEPS[:, None] ** 2) + zero_where_finite(error)
    return np.exp(-likelihood.fall(STEPS[:, None] * error))


class DirectSampler:
    """A sampler for one group. It computes only the draws that are taken."""

    def __init__(
        self, marginal: Marginal, draws: int, uniforms: Iterator[Uniforms], count: int | None
    ) -> None:
        """`count` is the least number of nodes over the shape, or None for the usual number."""
        group = marginal.group
        self._family, self._draws = group.family, draws
        self._shares = next(uniforms) if group.known is None else None
        count = count or (NODES if draws < MANY_DRAWS else FINE_NODES)
        self._intercepts: list[GammaIntercepts | TabulatedIntercepts]
        if group.family.proportional_hazards:
            nodes, weights, log_exposures = marginal.quadrature(Marginal.with_rates, count)
            self._intercepts = list(map(GammaIntercepts, marginal.counts, log_exposures, uniforms))
        else:
            nodes, weights, rows = marginal.quadrature(_with_tables, count)
            tables = np.split(rows, len(group.samples))
            self._intercepts = list(map(TabulatedIntercepts, tables, uniforms))
        edges = _edges(weights)
        self._missing = zero_where_finite(edges[-1])  # Adding it marks a missing posterior.
        self._nodes, self._shapes = _nodes_by_rank(edges, draws), group.shape(nodes)

    def __call__(self, members: slice, taken: Members = EVERY) -> ParameterDraws:
        sets, numbers = np.ogrid[members, : self._draws]
        if not isinstance(taken, slice):
            sets, numbers = np.divmod(taken + members.start * self._draws, self._draws)
        ranks = self._shares.ranks_at(sets, numbers) if self._shares else numbers
        nodes = self._nodes.take(sets * self._draws + ranks)
        chosen = DrawIndices(sets, numbers, nodes.astype(int) * len(self._nodes) + sets)
        shapes = self._shapes.take(chosen.places).ravel()
        drawn = ((source.draw(chosen) + self._missing[sets]).ravel() for source in self._intercepts)
        return ParameterDraws(
            tuple(Parametric(self._family, (intercepts, shapes)) for intercepts in drawn)
        )


def _edges(masses: Array) -> Array:
    """The distribution function of each column of masses, from 0 to 1, with one more row."""
    edges = running_sum(np.vstack([np.zeros(masses.shape[1]), masses]))
    return np.divide(edges, edges[-1].copy(), out=edges)


def _nodes_by_rank(edges: Array, draws: int) -> Array:
    """The node in whose share of the mass each uniform number falls: (data sets, draws)."""
    below = np.round(draws * np.nan_to_num(edges[1:].T, nan=1)).astype(int)
    nodes = np.tile(np.arange(len(edges) - 1, dtype=np.uint16), len(below))
    return np.repeat(nodes, np.diff(below, prepend=0).ravel()).reshape(len(below), draws)


def _last_edge_below(edges: Array, columns: Array, shares: Array) -> Array:
    """The flat index of the last edge in each column that is at most the share, by bisection."""
    rows, width = edges.shape
    index = columns
    for power in reversed(range((rows - 1).bit_length())):
        jump = width << power
        # Beyond its column's end, a search reads the last edge of all: 1, or NaN.
        index = index + jump * (edges.take(index + jump, mode="clip") <= shares)
    return index
