"""logit P(stress < strength) by integration, where the two differ in more than a shift."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from stressrel.model.family import Distribution
from stressrel.model.known import Constant, Known
from stressrel.model.laws import Law
from stressrel.model.transformed import Transformed
from stressrel.numerics import Array, Members, pick, weighted_sum
from stressrel.numerics.quadrature import SCOUTS, finite_or_zero_mass, hermite_rule, locate
from stressrel.numerics.special import log_expit, log_ndtr, log_sum_exp, softplus

FINE = (97, 385, 1537)  # nodes, until two counts agree
# Counts of fixed nodes, each with the most roughness, at the count before, that it may resolve.
ROUGH = ((8, np.inf), (16, 0.25), (80, np.inf))
RESOLVED = 0.04  # the roughness below which fixed nodes give about four digits
ROUGH_LIMIT = 16.0  # beyond this logit the fixed nodes miss the overlap
CELLS = 50_000  # nodes times members at a time, so that they stay in the cache
BULK = (-2.45, 1.75)  # the normal scores between which a side's width is measured
FELT = 1e-6  # a kink with less of the result's mass beyond it leaves the fixed nodes their digits


@dataclass(frozen=True)
class Variable:
    """A distribution, with the law that its standardised value follows."""

    distribution: Distribution
    law: Law

    def take(self, members: Members) -> "Variable":
        return replace(self, distribution=self.distribution.take(members))

    def seen_by(self, other: "Variable", w: Array) -> Array:
        """The other side's standardised value where this side's is w."""
        if (hazard := self._hazard_of(other, w)) is not None:
            return other.distribution.family.law.at_hazard(hazard)
        return other.distribution.standardise(self.on_axis_of(other, w))

    def exceeded_by(self, other: "Variable", w: Array) -> Array:
        """The chance that the other side lies above this side's w."""
        plain = other.law is other.distribution.family.law
        if plain and (hazard := self._hazard_of(other, w)) is not None:
            return np.exp(np.negative(hazard, out=hazard), out=hazard)
        return other.law.sf(self.seen_by(other, w))

    def _hazard_of(self, other: "Variable", w: Array) -> Array | None:
        mine, theirs = self.distribution, other.distribution
        return mine.family.hazard_where(w, mine, theirs) if mine.family is theirs.family else None

    def on_axis_of(self, other: "Variable", w: Array) -> Array:
        mine = self.distribution
        return other.distribution.family.axis.convert(mine.at(w), mine.family.axis)


def logit_below(stress: Variable, strength: Variable, *, rough: bool) -> Array:
    """Integrate over the narrower side, across which the other changes smoothly.

    The result has about eight digits in both R and 1 - R. `rough` gives about four, far faster,
    which is ample for posterior draws and resamples.
    """
    valid = stress.distribution.exists & strength.distribution.exists
    for point, other, sign in ((strength, stress, 1), (stress, strength, -1)):
        if isinstance(point.distribution.family, Constant):
            return np.where(valid, sign * _below_point(point, other), np.nan)
    over_strength = _is_narrower(strength, stress)
    logit = np.full(valid.shape, np.nan)
    for chosen, narrow, wide, sign in (
        (over_strength, strength, stress, 1),
        (~over_strength, stress, strength, -1),
    ):
        if (members := np.flatnonzero(chosen & valid)).size:
            pair = narrow.take(members), wide.take(members)
            logit[members] = sign * _over_narrow(*pair, members.size, rough)
    return logit


def _over_narrow(narrow: Variable, wide: Variable, size: int, rough: bool) -> Array:
    """logit P(wide < narrow): by ever more fixed nodes, and then by nodes that seek the mass."""
    logit, roughness = np.zeros(size), np.full(size, np.inf)
    for count, most in ROUGH if rough else ROUGH[:1]:  # the first tells which tail is small
        hopeful = (roughness >= RESOLVED) & (roughness <= most) & (np.abs(logit) < ROUGH_LIMIT)
        for members in _chunks(hopeful, count):
            pair = narrow.take(members), wide.take(members)
            logit[members], roughness[members] = _hermite(*pair, count)
    unsure = ~(rough & (roughness < RESOLVED) & (np.abs(logit) < ROUGH_LIMIT))
    stated = any(isinstance(side.distribution.family, Known) for side in (narrow, wide))
    if rough and stated:
        unsure |= ~(_beyond_kinks(narrow, wide) < np.log(FELT) - np.abs(logit))
    counts = (49 if stated else 25,) if rough else FINE
    for upper, which in ((True, logit > 0), (False, ~(logit > 0))):
        for members in _chunks(unsure & which, SCOUTS):
            log_small = _adaptive(narrow.take(members), wide.take(members), upper, counts)
            logit[members] = (np.log1p(-np.exp(log_small)) - log_small) * (1 if upper else -1)
    return logit


def _below_point(point: Variable, other: Variable) -> Array:
    """logit P(other < point), for a point that is constant."""
    w = point.seen_by(other, np.zeros(1))
    return other.law.log_cdf(w) - other.law.log_sf(w)


def _shared_range(narrow: Variable, wide: Variable) -> tuple[Array, Array]:
    """The narrow side's w between which both have values. The integrand has a kink at each."""
    x = wide.on_axis_of(narrow, np.array(wide.law.ends)[:, None])
    low, high = np.where(np.isinf(x), x, narrow.distribution.standardise(x))
    return np.fmax(low, narrow.law.ends[0]), np.fmin(high, narrow.law.ends[1])


def _beyond_kinks(narrow: Variable, wide: Variable) -> Array:
    """The log of the narrow side's mass outside the range that the two share."""
    low, high = _shared_range(narrow, wide)
    return np.logaddexp(narrow.law.log_cdf(low), narrow.law.log_sf(high))


def _squeezed(v: Array, low: Array, high: Array) -> tuple[Array, Array | float]:
    """Map the whole line smoothly into (low, high), and give the log of the slope."""
    if (low == -np.inf).all() and (high == np.inf).all():
        return v, 0
    log_slope = log_expit(v - low) + log_expit(high - v) + np.log(-np.expm1(low - high))
    w = np.clip(v, low, high) + softplus(-np.abs(v - low)) - softplus(-np.abs(v - high))
    return w, log_slope


def _chunks(mask: Array, nodes: int) -> list[Array]:
    members, stride = np.flatnonzero(mask), CELLS // nodes
    return [members[first : first + stride] for first in range(0, members.size, stride)]


@lru_cache
def _at_scores(law: Law, scores: tuple[float, ...]) -> Array:
    """The law's quantiles at these normal scores, as a column."""
    return law.at_hazard(-log_ndtr(-np.array(scores)))[:, None]


def _is_narrower(side: Variable, other: Variable) -> Array:
    """Where the two are sure to share their support and their law, one span tells."""
    family = side.distribution.family
    alike = family is other.distribution.family and side.law == other.law
    if alike and isinstance(family, Transformed) and not family.threshold:
        return _span(side, other) <= np.ptp(_at_scores(side.law, BULK))
    return _span(side, other) <= _span(other, side)


def _span(side: Variable, other: Variable) -> Array:
    """How many of the other side's standard units the bulk of this one covers."""
    low, high = side.seen_by(other, _at_scores(side.law, BULK))
    # Reaching below the other's support would put a kink into the integrand.
    return np.where(np.isfinite(high - low) & (low > -1000), high - low, 1e300)


def _hermite(narrow: Variable, wide: Variable, count: int) -> tuple[Array, Array]:
    """logit P(wide < narrow), by Gauss-Hermite nodes on the narrow side's normal scores.

    With it comes the integrand's roughness: its two highest Hermite coefficients, as a share of
    the smaller tail. The error is about a tenth of its square.
    """
    scores, weights, highest = hermite_rule(count)
    survival = narrow.exceeded_by(wide, _at_scores(narrow.law, scores))
    above = weighted_sum(weights, survival)
    coefficients = sum(np.abs(weighted_sum(each, survival)) for each in highest)
    return np.log(1 / above - 1), coefficients / np.minimum(above, 1 - above)


def _adaptive(narrow: Variable, wide: Variable, upper: bool, counts: tuple[int, ...]) -> Array:
    """log P(wide > narrow) if `upper`, else log P(wide < narrow), wherever its mass lies."""
    tail = wide.law.log_sf if upper else wide.law.log_cdf
    low, high = _shared_range(narrow, wide)

    def log_integrand(v: Array, members: Members) -> Array:
        w, log_slope = _squeezed(v, pick(low, members), pick(high, members))
        seen = narrow.take(members).seen_by(wide.take(members), w)
        return finite_or_zero_mass(narrow.law.log_pdf(w) + tail(seen) + log_slope)

    size = max(narrow.distribution.size, wide.distribution.size)
    span = locate(
        log_integrand, np.zeros(size), np.ones(size), reach=1e5 if counts == FINE else 1e3
    )
    total = np.full(size, -np.inf)  # stays so where the two do not overlap at all
    members = np.flatnonzero(np.isfinite(span.centre))
    for count in counts:
        if members.size == 0:
            break
        w, log_weights = span.take(members).nodes(count)
        terms = log_integrand(w, members) + log_weights
        total[members] = log_sum_exp(terms)
        members = members[np.abs(log_sum_exp(terms[::2]) + np.log(2) - total[members]) > 1e-7]
    # Beyond the wide side's last value, the order of the two is certain.
    certain = narrow.law.log_cdf(low) if upper else narrow.law.log_sf(high)
    return np.minimum(np.logaddexp(total, certain), 0)
