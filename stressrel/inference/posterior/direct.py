"""Draw straight from the posterior, where R is no simple function of the rates.

A shape is drawn from its quadrature nodes, then each level given that shape. The uniforms are
scrambled Sobol points, which are two to four times as accurate as independent ones.
"""

from collections.abc import Iterator

import numpy as np

from stressrel.inference.posterior.draws import Draws
from stressrel.inference.posterior.marginal import Marginal, log_posterior_rate, normalised
from stressrel.inference.prior import Gamma
from stressrel.inference.sections import Section
from stressrel.model.family import Distribution
from stressrel.model.model import Model
from stressrel.numerics import Array
from stressrel.numerics.special import gammaincinv

STEPS = np.linspace(-8, 8, 49)  # standard errors from the best level
WIDTH = float(STEPS[1] - STEPS[0])
NORMAL_FROM = 2000  # failures, from which a level is normal to within a hundredth of its error
AT_ONCE = 1 << 15  # draws


class GammaLevels:
    """A log rate, whose posterior is that of log Gamma(d + a, W + b)."""

    def __init__(self, counts: Array, prior: Gamma, uniforms: Array) -> None:
        self._prior, self._log_rates = prior, list[Array]()
        shapes, self._kind = np.unique(counts, return_inverse=True)
        self._log_gammas = np.log(gammaincinv(shapes[:, None], uniforms))

    def add_node(self, section: Section) -> Array | float:
        self._log_rates.append(log_posterior_rate(section, self._prior))
        return 0

    def draw(self, members: slice, nodes: Array) -> Array:
        return self._log_gammas[self._kind[members]] - _at(self._log_rates, members, nodes)


class TabulatedLevels:
    """Any other level, from a table of its density at each node."""

    def __init__(self, uniforms: Array) -> None:
        self._uniforms = uniforms
        self._centres, self._errors, self._tables = list[Array](), list[Array](), list[Array]()

    def add_node(self, section: Section) -> Array | float:
        """Returns the log of the factor by which Laplace's approximation was off."""
        error = section.precision**-0.5
        if error.max() < NORMAL_FROM**-0.5:
            density = np.exp(-0.5 * STEPS[:, None] ** 2) + 0 * error
        else:
            density = np.exp(-section.fall(STEPS[:, None] * error))
        self._centres.append(section.level)
        self._errors.append(error)
        # Spreading draws evenly over a cell adds variance, which this sharpening takes back.
        self._tables.append(np.maximum(density - np.diff(density, 2, 0, 0, 0) / 24, 0))
        return np.log(density.sum(axis=0))

    def draw(self, members: slice, nodes: Array) -> Array:
        tables = np.array([table[:, members] for table in self._tables]).transpose(2, 0, 1)
        which = nodes + tables.shape[1] * np.arange(len(nodes))[:, None]
        cells = _invert(tables.reshape(-1, len(STEPS)), which, self._uniforms)
        steps = STEPS[0] + (cells - 0.5) * WIDTH
        return _at(self._centres, members, nodes) + steps * _at(self._errors, members, nodes)


class GroupSampler:
    def __init__(self, marginal: Marginal, count: int, uniforms: Iterator[Array]) -> None:
        group = marginal.group
        self._family = group.family
        self._uniforms = next(uniforms) if group.known is None else None
        self._levels = [
            GammaLevels(counts, prior, next(uniforms))
            if group.family.proportional_hazards
            else TabulatedLevels(next(uniforms))
            for counts, prior in zip(marginal.counts, marginal.rates, strict=True)
        ]
        nodes, log_weights = marginal.nodes(count)
        for row, u in enumerate(nodes):
            log_density, sections = marginal.evaluate(u)
            for levels, section in zip(self._levels, sections, strict=True):
                log_density = log_density + levels.add_node(section)
            log_weights[row] += np.where(np.isnan(log_density), -np.inf, log_density)
        self._weights = normalised(log_weights, marginal.proper).T
        self._shapes = [group.shape(u) for u in nodes]

    def draw(self, members: slice, draws: int) -> list[Distribution]:
        weights = self._weights[members]
        nodes = np.zeros((len(weights), draws), dtype=int)
        if self._uniforms is not None:
            nodes = _invert(weights, np.arange(len(weights))[:, None], self._uniforms).astype(int)
        shapes, void = _at(self._shapes, members, nodes).ravel(), 0 * weights[:, :1]
        return [
            Distribution(self._family, (levels.draw(members, nodes) + void).ravel(), shapes)
            for levels in self._levels
        ]


def draw_directly(
    model: Model, marginals: list[Marginal], draws: int, rng: np.random.Generator
) -> Draws:
    uniforms = iter(_sobol(draws, rng))
    samplers = [GroupSampler(each, 40 if draws < 4096 else 128, uniforms) for each in marginals]
    logits = np.empty((marginals[0].group.size, draws))
    stride = max(AT_ONCE // draws, 1)
    for first in range(0, len(logits), stride):
        members = slice(first, first + stride)
        sides = tuple(side for sampler in samplers for side in sampler.draw(members, draws))
        logits[members] = model.logit(sides, rough=True).reshape(-1, draws)
    return Draws(logits)


def _sobol(count: int, rng: np.random.Generator) -> Array:
    from scipy.stats import qmc  # slow to import, and needed by few models

    points = qmc.Sobol(4, rng=rng).random_base2((count - 1).bit_length())
    return points[:count].T + 2.0**-31  # the middle of each cell, so never zero


def _at(by_node: list[Array], members: slice, nodes: Array) -> Array:
    return np.take_along_axis(np.array([row[members] for row in by_node]).T, nodes, axis=1)


def _invert(masses: Array, rows: Array, uniforms: Array) -> Array:
    """Where, in cells, the chosen rows' running masses reach the shares `uniforms`."""
    cells = masses.shape[1]
    shares = masses / masses.sum(axis=1, keepdims=True)
    # One rising sequence serves every row, since row r climbs from r to r + 1.
    edges = np.cumsum(np.where(np.isfinite(shares), shares, 1 / cells), axis=1)
    edges = np.append(0, edges + np.arange(len(edges))[:, None])
    position = np.interp(rows + uniforms, edges, np.arange(len(edges))) - rows * cells
    return np.clip(position, 0, cells - 1e-9)
