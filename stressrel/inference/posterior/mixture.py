"""The posterior of R without sampling, for two samples under proportional hazards.

R depends only on the gap between the two log rates. For d failures, the exposure W and the prior
Gamma(a, b), each rate given the shape is Gamma(d + a, W + b). So

    gap = logit Beta(d1 + a1, d2 + a2) + log((W2 + b2) / (W1 + b1)).

Only the second term, the shift, depends on the shape. Quadrature over the shape therefore makes the
posterior a finite mixture, with one shifted logit-Beta for each node.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from stressrel.inference.posterior.base import Posterior, nearest_peak
from stressrel.inference.posterior.group import MAX_BEYOND, MAX_NODES, GroupPosterior
from stressrel.model.gap import GapFormula
from stressrel.numerics import EVERY, Array, Members, pick, weighted_sum, zero_where_finite
from stressrel.numerics.quadrature import Span, halving_error, mass_beyond
from stressrel.numerics.roots import differences, solve
from stressrel.numerics.special import betainc, betaln, digamma, expit, ndtri, softplus

NODES = 36  # over the shape, to begin with
OVERLAPPING = 1.3  # Neighbouring components overlap if at most this many standard deviations apart.
# A mean over the logit-Beta tries 40 nodes first, and then more and wider ones. Each pair is
# (nodes, how many times as far as usual they reach).
BETA_RULES = ((40, 1), (160, 4), (640, 16))
RESOLVED = 3e-3  # the error of a rule with half the nodes; the whole rule's is about its square
NEGLIGIBLE = 1e-4  # the share of a mean that may lie beyond the outermost nodes
STEP = 1e-4  # the change in the gap for a numerical derivative
EDGE = 16.0  # If one tail gets e^16 times the other's share, the shortest interval ends at 0 or 1.


@dataclass(frozen=True, eq=False)
class Mixture(Posterior):
    """gap = logit Beta(a, b) + shift, where each shift has the probability in `weights`."""

    formula: GapFormula
    a: Array  # (batch,)
    b: Array  # (batch,)
    shifts: Array  # (nodes, batch)
    weights: Array  # (nodes, batch)
    smooth: Array | bool = True  # whether the components overlap, so that the density is right
    _quantiles: dict[float, Array] = field(default_factory=dict)

    @cached_property
    def _log_beta(self) -> Array:
        return betaln(self.a, self.b)

    @cached_property
    def _moments(self) -> tuple[Array, Array]:
        """The gap's mean, and its standard deviation to within a percent."""
        shift = weighted_sum(self.weights, self.shifts)
        trigammas = (count**-2 + 1 / (count + 0.5) for count in (self.a, self.b))
        variance = sum(trigammas, weighted_sum(self.weights, (self.shifts - shift) ** 2))
        return shift + digamma(self.a) - digamma(self.b), np.sqrt(variance)

    def _log_beta_density(self, x: Array, members: Members = EVERY) -> Array:
        a, b = self.a[members], self.b[members]
        return a * x - (a + b) * softplus(x) - pick(self._log_beta, members)

    def density(self, gap: Array, members: Members = EVERY) -> Array:
        """The density of the gap."""
        log_densities = self._log_beta_density(gap - pick(self.shifts, members), members)
        return weighted_sum(pick(self.weights, members), np.exp(log_densities))

    def cdf(self, gap: Array, members: Members = EVERY) -> Array:
        """The distribution function of the gap."""
        below = betainc(self.a[members], self.b[members], expit(gap - pick(self.shifts, members)))
        return np.minimum(weighted_sum(pick(self.weights, members), below), 1)

    def _gap_quantile(self, probability: Array, start: Array, among: Array) -> Array:
        """The gap's quantiles for the members `among`.

        Newton's method works on the normal score of the CDF, which is close to a straight line.
        """
        target = ndtri(probability)

        def shortfall(gap: Array, members: Members) -> tuple[Array, Array]:
            score = ndtri(self.cdf(gap, among[members]))
            normal_density = np.exp(-0.5 * score**2) / np.sqrt(2 * np.pi)
            slope = self.density(gap, among[members]) / normal_density
            return pick(target, members) - score, -slope

        sd = self._moments[1][among]
        return solve(shortfall, start, stride=2 * sd, reach=1e3 * sd, tolerance=1e-4)

    def gap_quantile(self, probability: float) -> Array:
        """The gap's quantile. It is kept, since several methods ask for the same ones."""
        if probability not in self._quantiles:
            mean, sd = self._moments
            self._quantiles[probability] = self._gap_quantile(
                np.array([probability]), mean + sd * ndtri(probability), np.arange(mean.size)
            )
        return self._quantiles[probability]

    def quantile(self, probability: float) -> Array:
        return self.formula.logit(self.gap_quantile(probability))

    def expect(
        self, function: Callable[[Array], Array], poles: tuple[float, float] = (0, 0)
    ) -> Array:
        a, b = self.a - poles[0], self.b - poles[1]
        exists = (a > 0) & (b > 0) & ~np.isnan(self.weights[0])
        mean = np.full(exists.shape, np.nan)
        for count, reach in BETA_RULES:
            by_rule = self._mean(function, _beta_span(a, b, reach), count)
            mean = np.where(exists & np.isnan(mean), by_rule, mean)
            if not np.isnan(mean[exists]).any():
                break
        return mean

    def _mean(self, function: Callable[[Array], Array], span: Span, count: int) -> Array:
        """A double sum, over the shape's nodes and `count` nodes of the logit-Beta.

        It is NaN where either set of nodes is too coarse, or does not reach far enough.
        """
        nodes, log_weights = span.nodes(count, even_part=2)
        beta_weights = np.exp(log_weights + self._log_beta_density(nodes))
        by_beta, by_shape = np.zeros(nodes.shape), []
        for shift, weight in zip(self.shifts, self.weights, strict=True):
            terms = function(self.formula.logit(nodes + shift)) * weight
            terms[:, weight == 0] = 0
            by_beta += terms
            by_shape.append(weighted_sum(beta_weights, terms))
        by_beta *= beta_weights
        settled = (halving_error(by_beta) < RESOLVED) & (mass_beyond(by_beta) < NEGLIGIBLE)
        if len(by_shape) > 1:
            settled &= mass_beyond(np.array(by_shape)) < MAX_BEYOND
        return np.where(settled, by_beta.sum(axis=0), np.nan)

    def log_density_of_r(self, gap: Array, members: Members = EVERY) -> Array:
        """The log density of R itself, at the R that belongs to this gap."""
        z = self.formula.logit(gap)
        log_stretch = np.log(self.formula.slope(gap)) - softplus(z) - softplus(-z)
        return np.log(self.density(gap, members)) - log_stretch

    def mode(self) -> Array:
        gap = nearest_peak(self.log_density_of_r, *self._moments)
        return np.where(self.smooth, self.formula.logit(gap), np.nan)

    def shortest(self, level: float) -> Array:
        """Move probability from one tail to the other until R's density is equal at both limits."""
        outside = 1 - level
        limits = np.array([self.gap_quantile(outside / 2), self.gap_quantile(1 - outside / 2)])
        index = np.arange(limits.shape[1])

        def imbalance(share: Array, members: Members) -> tuple[Array, Array]:
            """The log density at the upper limit less that at the lower one, and its slope.

            `share` is the logit of the lower tail's share of the probability outside.
            """
            below, among = outside * expit(share), index[members]
            both = np.tile(among, 2)  # the two limits go side by side
            gaps = limits[:, among].ravel()
            if share.any():
                gaps = self._gap_quantile(np.append(below, below + level), gaps, both)
                limits[:, among] = gaps.reshape(2, -1)
            under, at, over = (self.log_density_of_r(gaps + h, both) for h in (-STEP, 0, STEP))
            slopes = differences(under, at, over, STEP)[0] / self.density(gaps, both)
            rise, change = (np.diff(pair.reshape(2, -1), axis=0)[0] for pair in (at, slopes))
            return rise, change * below * expit(-share)

        share = solve(imbalance, zero_where_finite(limits[0]), stride=2, reach=EDGE, tolerance=1e-6)
        ends = np.array([share == -np.inf, share == np.inf])
        limits = np.where(ends, [[-np.inf], [np.inf]], self.formula.logit(limits))
        return np.where(self.smooth & ~np.isnan(share), limits, np.nan)


def _beta_span(a: Array, b: Array, reach: float) -> Span:
    """The range in which logit Beta(a, b) has its mass, widened by the factor `reach`."""
    centre, sd = np.log(a / b), np.sqrt(1 / a + 1 / b)
    low, high = centre - reach * (6 * sd + 20 / a), centre + reach * (6 * sd + 20 / b)
    return Span(centre, np.minimum(sd, 1), low, high)


def mix_over_shape(
    formula: GapFormula | None, groups: Sequence[GroupPosterior], count: int = NODES
) -> Mixture | None:
    """The posterior of R as a mixture, if R and the groups' posteriors have closed forms.

    Nodes are added until neighbouring components overlap. That takes many when R is extreme.
    """
    if not (formula and formula.of_rates):
        return None
    closed = [rates for group in groups if (rates := group.gamma_rates(count))]
    if len(closed) < len(groups):
        return None
    a, b = (counts for rates in closed for counts in rates.counts)
    # There are two groups only if the shape is known, and each then has a single node.
    weights = np.prod([rates.weights for rates in closed], axis=0)
    stress, strength = (row for rates in closed for row in rates.log_exposures)
    shifts, count = np.where(weights == 0, 0, strength - stress), len(weights)

    jumps = np.abs(np.diff(shifts, axis=0)) / np.sqrt(1 / a + 1 / b)
    widest = np.where(np.minimum(weights[1:], weights[:-1]) > 1e-4, jumps, 0).max(0, initial=0)
    if widest.max() > OVERLAPPING and count < MAX_NODES:
        return mix_over_shape(formula, groups, int(min(count * widest.max(), MAX_NODES)))
    return Mixture(formula, a, b, shifts, weights, smooth=widest <= OVERLAPPING)
