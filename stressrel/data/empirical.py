"""The distribution of a sample without a model: Kaplan and Meier's estimate, and Turnbull's.

Turnbull's is found by EM. Each step shares the failures in an interval among the times within it,
and takes the product limit of the result. Léo Belzile's vignette for the R package longevity,
"Nonparametric maximum likelihood estimation for survival data", describes the estimate.
"""

import numpy as np

from stressrel.data.sample import Sample
from stressrel.numerics import Array, count_at_most

TOLERANCE = 1e-6
# A large sample gets fewer steps. EM settles the curve's course early, and its fine detail slowly.
MIN_STEPS, MAX_STEPS, WORK = 100, 2000, 100_000  # the work is steps times units
# If all the units at risk fail, S must stay above 0 for the sake of those that enter later.
MAX_HAZARD = 1 - 1e-9


def survival(sample: Sample) -> Array:
    """The estimate of S just after each row, given survival to the first entry: (rows, batch)."""
    if is_records(sample):
        return np.exp(-hazards_of_records(sample))
    if sample.lower is None and sample.entry is None:
        steps = 1 - sample.failed / np.maximum(sample.at_risk, 1)
        return np.broadcast_to(np.cumprod(steps, axis=0), sample.x.shape)
    return _turnbull(sample)


def survival_at(sample: Sample, after: Array, x: Array) -> Array:
    """Look up S at the times x (points, batch), in the estimate `after` that `survival` gave."""
    return np.take_along_axis(_from_one(after), count_at_most(sample.x, x), axis=0)


def is_records(sample: Sample) -> bool:
    """Whether the rows are records, which a sample marks by a count of -1.

    No other scheme has negative counts. One that does will need its own estimate in this module.
    """
    return any(counts is not None and counts.min() < 0 for counts in (sample.below, sample.above))


def hazards_of_records(sample: Sample) -> Array:
    """H at each row. The i-th upper record is expected at H = i, and a lower one at -log F = i."""
    order = np.arange(1.0, len(sample.x) + 1)[:, None] + np.zeros(sample.size)
    return order if sample.below is None else -np.log1p(-np.exp(-order[::-1]))


def _from_one(after: Array) -> Array:
    """Put S = 1 before the first row."""
    return np.concatenate([np.ones_like(after[:1]), after])


def _turnbull(sample: Sample) -> Array:
    x = sample.x
    failed, units, exact = np.broadcast_arrays(sample.failed, sample.units, sample.exact, x)[:3]
    waiting = np.zeros(x.shape)  # the units that have not yet entered at each row
    if sample.entry is not None:
        waiting = units.sum(axis=0) - _running_total(count_at_most(x, sample.entry), units)

    def product_limit(deaths: Array) -> Array:
        at_risk = np.cumsum((deaths + units - failed)[::-1], axis=0)[::-1] - waiting
        hazards = np.where(deaths > 0, deaths / np.maximum(at_risk, deaths), 0)
        return np.cumprod(1 - np.minimum(hazards, MAX_HAZARD), axis=0)

    after = product_limit(failed)
    if sample.lower is None:
        return after
    first, last = count_at_most(x, sample.lower), count_at_most(x, x)
    # The work is counted in units and not rows, so that a resample gets as many steps as its data.
    steps = WORK // int(units.sum(axis=0).max(initial=1))
    for _ in range(np.clip(steps, MIN_STEPS, MAX_STEPS)):
        curve = _from_one(after)
        chance = np.take_along_axis(curve, first, 0) - np.take_along_axis(curve, last, 0)
        # The E step: a time within an interval gets its mass times failures / chance of them.
        weights = np.where(chance > 0, (failed - exact) / chance, 0)
        within = _running_total(first, weights) - _running_total(last, weights)
        before, after = after, product_limit(exact - np.diff(curve, axis=0) * within)
        if not np.abs(after - before).max() > TOLERANCE:
            break
    return after


def _running_total(rows: Array, amounts: Array) -> Array:
    """For each row, the sum of the amounts that are placed at it or before it.

    `rows` says where each amount is placed. Both have the shape (rows, batch).
    """
    height, size = rows.shape
    placed = np.bincount((rows * size + np.arange(size)).ravel(), amounts.ravel(), rows.size + size)
    return np.cumsum(placed.reshape(height + 1, size), axis=0)[:-1]
