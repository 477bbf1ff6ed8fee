"""The distribution of a sample without a model: Kaplan and Meier's estimate, and Turnbull's.

Kaplan and Meier's is the product limit, S = Π (1 - failures / units at risk) over the rows so far.
Turnbull's extends it to intervals and late entry. Ranked sets and records have their own estimates.

Turnbull's is found by EM. Each step shares the failures in an interval among the times within it,
and takes the product limit of the result. Léo Belzile's vignette for the R package longevity,
"Nonparametric maximum likelihood estimation for survival data", describes the estimate.
"""

import numpy as np

from stressrel.data.sample import Sample
from stressrel.numerics import Array, count_at_most
from stressrel.numerics.special import betainc, gammainc

GRID = 1001  # the points on which a mixture of ranks or of records is tabulated, to invert it
TOLERANCE = 1e-6  # EM stops when no value of S moves by more than this.
# A large sample gets fewer steps of EM. The curve's outline settles early, and its detail late.
MIN_STEPS, MAX_STEPS, WORK = 100, 2000, 100_000  # the work is steps times units
# If all the units at risk fail, S must stay above 0 for the sake of those that enter later.
MAX_HAZARD = 1 - 1e-9


def survival(sample: Sample) -> Array:
    """The estimate of S just after each row, given survival to the first entry: (rows, batch)."""
    if is_records(sample):
        return np.exp(-hazards_of_records(sample))
    if sample.lower is not None or sample.entry is not None:
        return _turnbull(sample)
    steps = 1 - sample.failed / np.maximum(sample.at_risk, 1)
    after = np.broadcast_to(np.cumprod(steps, axis=0), sample.x.shape)
    if sample.below is None or sample.above is None:
        return after
    return _unranked(after, sample.below[:, 0], sample.above[:, 0], sample.failed[:, 0])


def survival_at(sample: Sample, after: Array, x: Array) -> Array:
    """Look up S at the times x (points, batch), in the estimate `after` that `survival` gave."""
    return np.take_along_axis(_from_one(after), count_at_most(sample.x, x), axis=0)


def is_records(sample: Sample) -> bool:
    """Whether the rows are records: of one sequence, of several, or a record set.

    A count of -1 marks a record that its sequence goes on to beat. No other scheme has negative
    counts. One that does will need its own estimate in this module.
    """
    in_set = sample.records_below is not None or sample.records_above is not None
    return in_set or any(n is not None and n.min() < 0 for n in (sample.below, sample.above))


def hazards_of_records(sample: Sample) -> Array:
    """H at each row. Lower records are upper ones read backward, with -log F in place of H."""
    upper = sample.below is None and sample.records_above is None
    earlier = sample.records_below if upper else sample.records_above
    if earlier is not None:
        hazards = _hazards_in_sets(int(earlier.max()) + 1, len(sample.x))
    else:
        counts = sample.above if upper else sample.below
        assert counts is not None
        hazards = _hazards_in_sequences(counts if upper else counts[::-1])
    hazards = hazards + np.zeros(sample.size)
    return hazards if upper else -np.log1p(-np.exp(-hazards[::-1]))


def _hazards_in_sequences(above: Array) -> Array:
    """The Nelson-Aalen estimate: each record adds 1 / the sequences that are still going.

    So the i-th record of a single sequence is at H = i.
    """
    going = np.cumsum((above >= 0)[::-1], axis=0)[::-1]
    return np.cumsum(1 / going, axis=0)


def _hazards_in_sets(count: int, rows: int) -> Array:
    """H at each row, for record sets of `count` records.

    The H of a k-th record follows Gamma(k), so the values are a mixture of those for k up to
    `count`. Row i gets that mixture's quantile at (i - 1/2) / rows.
    """
    hazards = np.linspace(0, np.sqrt(2 * count + 20), GRID) ** 2
    shares = gammainc(np.arange(1, count + 1)[:, None], hazards).mean(axis=0)
    return np.interp((np.arange(rows)[:, None] + 0.5) / rows, shares, hazards)


def _unranked(after: Array, below: Array, above: Array, failed: Array) -> Array:
    """S of the population, from that of a ranked set's measured values.

    The two are the same if every rank is measured equally often. Otherwise the measured values
    follow a mixture of order statistics, whose S is a rising function of the population's. The
    last three arguments are one test's columns, since all tests of a batch have the same ranks.
    """
    size = int(below[0] + above[0]) + 1
    counts = np.bincount(below.astype(int), failed, size)
    if np.ptp(counts) == 0:
        return after
    ranks = np.flatnonzero(counts)[:, None] + 1
    surviving = np.sin(np.linspace(0, np.pi / 2, GRID)) ** 2  # It is finer toward both ends.
    mixture = np.average(betainc(size + 1 - ranks, ranks, surviving), 0, counts[counts > 0])
    return np.where(after > 0, np.interp(after, mixture, surviving), 0)


def _from_one(after: Array) -> Array:
    """Put S = 1 before the first row."""
    return np.concatenate([np.ones_like(after[:1]), after])


def _turnbull(sample: Sample) -> Array:
    """Turnbull's estimate of S just after each row. Without intervals it needs no EM."""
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
        # The E step: each interval's failures are shared among its times, in proportion to mass.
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
