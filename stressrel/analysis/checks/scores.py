"""Rank tests for censored samples, which need no family.

Each value is replaced by its normal score z = Φ⁻¹(F), where F is Kaplan and Meier's estimate or
Turnbull's. A censored unit is known only to lie between two scores a and b, and so is an exact one,
whose a and b are the two ends of its step in F. It gets the expectations

    E z      = (φ(a) - φ(b)) / (Φ(b) - Φ(a))
    E z² - 1 = (a φ(a) - b φ(b)) / (Φ(b) - Φ(a))

Both have the mean 0 however a unit is censored. Without censoring, the first gives nearly van der
Waerden's test of location and the second Klotz's test of scale.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from stressrel.analysis.observations import tabulated
from stressrel.data.empirical import survival, survival_at
from stressrel.numerics import Array
from stressrel.numerics.special import ndtri
from stressrel.reading import Records

PERMUTATIONS = 4999
MAX_PERMUTED = 1000  # rows; with more, the F distribution is near enough
WORTH_PERMUTING = 0.05  # A larger p-value fails no check, and so need not be exact.


class Scores(NamedTuple):
    """Each row's total over its units, with the shape (rows,)."""

    level: Array
    scatter: Array


def normal_scores(records: Records) -> Scores:
    sample = tabulated(records.label, records, 0)
    after = survival(sample)

    def share_up_to(times: Array) -> Array:
        return 1 - survival_at(sample, after, times[:, None])[:, 0]

    time, lower = records.time, records.time if records.lower is None else records.lower
    before = share_up_to(np.where(lower == time, np.nextafter(time, -np.inf), lower))
    reached = share_up_to(time)
    failed, censored = _moments(before, reached), _moments(reached, np.ones_like(reached))
    return Scores(*(records.failed * failed + records.censored * censored))


def _moments(low: Array, high: Array) -> Array:
    """E z and E z² - 1, given that Φ(z) lies between `low` and `high`: (2, rows)."""
    z = np.nan_to_num(ndtri(np.array([low, high])), posinf=40, neginf=-40)
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
    at_ends = np.array([density, z * density])
    return np.where(high > low, (at_ends[:, 0] - at_ends[:, 1]) / (high - low), 0)


def p_of_groups(scores: Array, groups: Array, rng: np.random.Generator) -> float:
    """The p-value for the groups having one mean score. `groups` numbers them from 0."""
    order, sizes = np.argsort(groups, kind="stable"), np.bincount(groups)

    def explained(rows: Array) -> Array:
        return (np.add.reduceat(rows, sizes.cumsum() - sizes, axis=-1) ** 2 / sizes).sum(axis=-1)

    return _p_value(explained, scores[order], len(sizes) - 1, rng)


def p_of_correlation(first: Array, second: Array, rng: np.random.Generator) -> float:
    """The two-sided p-value for two columns of scores being independent."""
    other = _standardised(second)
    return _p_value(lambda rows: (rows @ other) ** 2, first, 1, rng)


def _standardised(scores: Array) -> Array:
    """The scores, shifted and scaled to the mean 0 and the sum of squares 1."""
    centred = scores - scores.mean()
    return centred / np.linalg.norm(centred)


def _p_value(
    explained: Callable[[Array], Array], scores: Array, freedom: int, rng: np.random.Generator
) -> float:
    """The p-value of the share of the scores' sum of squares that `freedom` parameters explain.

    The F distribution gives a first answer. That is too small if a few scores stand out, as under
    heavy censoring, so a small p-value is found again by permuting the rows.
    """
    if np.ptp(scores) < 1e-9:
        return 1.0
    scores, residual_freedom = _standardised(scores), len(scores) - freedom - 1
    share = explained(scores)
    ratio = share / max(1 - share, 1e-12) * residual_freedom / freedom
    p = float(fdtrc(freedom, residual_freedom, ratio))
    if p > WORTH_PERMUTING or len(scores) > MAX_PERMUTED:
        return p
    permuted = rng.permuted(np.tile(scores, (PERMUTATIONS, 1)), axis=1)
    return float(1 + (explained(permuted) >= share - 1e-12).sum()) / (1 + PERMUTATIONS)
