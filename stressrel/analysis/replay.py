"""Could a stated scheme have given these data?"""

from dataclasses import replace

import numpy as np

from stressrel.analysis.observations import Observations
from stressrel.data.sample import Sample, tabulate
from stressrel.errors import InputError
from stressrel.numerics import Array
from stressrel.numerics.axes import LINEAR
from stressrel.schemes.base import Scheme
from stressrel.schemes.inspections import Inspections
from stressrel.schemes.progressive import BinomialRemovals, Progressive
from stressrel.schemes.ranked_sets import RankedSets
from stressrel.schemes.records import RecordValues

TYPED = 1e-3  # A time given as a quantile matches the file only to the digits typed there.


class Conflict(InputError):
    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}; correct the scheme or the data")


def conforming(scheme: Scheme, observations: Observations, side: int) -> Sample:
    """The side's sample, with the rows that the scheme adds to its likelihood."""
    sample, threshold = observations.timed[side], observations.threshold
    if scheme.unit_count != sample.units.sum():
        raise Conflict(
            f"it has {scheme.unit_count} units, but the data have {sample.units.sum():.0f}"
        )
    if isinstance(scheme, Inspections):
        return _inspected(scheme, sample, threshold)
    if not sample.right_censored:
        raise Conflict("it sees each failure's time, but the data have intervals or delayed entry")
    if isinstance(scheme, RecordValues | RankedSets):
        return _measured(scheme, observations, side)
    if isinstance(scheme, BinomialRemovals):
        scheme = _as_drawn(scheme.plan, sample)
    assert isinstance(scheme, Progressive)
    _replay(scheme, sample, threshold)
    return sample


def _measured(scheme: RecordValues | RankedSets, observations: Observations, side: int) -> Sample:
    records = observations.records[side]
    if records.censored.any():
        raise Conflict("it measures every unit, but the data have censored ones")
    rows = np.repeat(np.arange(len(records.time)), records.failed)
    x = records.time[rows, None] - observations.threshold
    if isinstance(scheme, RankedSets):
        ranks = scheme.ranks if records.rank is None else records.rank[rows]
        if (np.sort(ranks) != np.sort(scheme.ranks)).any():
            raise Conflict(
                f"it has each rank from 1 to {scheme.k} equally often, but the data do not"
            )
        return scheme.observe(x, ranks)
    sign, beyond = (1, "above") if scheme.upper else (-1, "below")
    if (wrong := np.flatnonzero(sign * np.diff(x[:, 0]) <= 0)).size:
        raise InputError(
            f"{observations.place(side, rows[wrong[0] + 1])} is not {beyond} the record before it; "
            "list only the records, in the order in which they came"
        )
    return scheme.observe(x[::sign])


def _inspected(scheme: Inspections, sample: Sample, threshold: float) -> Sample:
    """A failure that is written at an inspection is one found there."""
    times = np.array(scheme.times)
    cell = np.abs(sample.x - times).argmin(axis=1)
    starts, failing = np.append(-np.inf, times)[cell], sample.failed[:, 0] > 0
    if sample.entry is not None and sample.entry.max() + threshold > 0:
        raise Conflict("it watches all units from the start, but the data have delayed entry")
    wrong = ~_same(sample.x[:, 0], times[cell])
    wrong |= (sample.units > sample.failed)[:, 0] & (cell < len(times) - 1)
    if sample.lower is not None:
        lower = sample.lower[:, 0]
        from_start = (cell == 0) & (lower + threshold <= 0)
        wrong |= failing & ~(_same(lower, starts) | (lower == sample.x[:, 0]) | from_start)
    if wrong.any():
        time = sample.x[wrong.argmax(), 0] + threshold
        raise Conflict(f"its inspections cannot give what the data have at {time:g}")
    return replace(sample, lower=np.where(failing, starts, sample.x[:, 0])[:, None], entry=None)


def _same(first: Array, second: Array) -> Array:
    return np.isclose(first, second, rtol=TYPED, atol=0)


def _as_drawn(plan: Progressive, sample: Sample) -> Progressive:
    """The plan with the removals that the data show, and all that are left at the last failure."""
    spare, removals = plan.removals.sum(), np.zeros_like(plan.removals)
    seen = (sample.units[sample.failed > 0] // plan.group - 1)[: len(removals) - 1]
    removals[: len(seen)] = np.diff(np.minimum(np.cumsum(seen), spare), prepend=0)
    removals[-1] = spare - removals.sum()
    return replace(plan, removals=removals)


def _replay(scheme: Progressive, sample: Sample, threshold: float) -> None:
    """Run the observed failures through the scheme, and see whether the same units leave."""
    failures = sample.x[sample.failed > 0]
    count = f"it ends at failure {len(scheme.removals)}, but the data have {len(failures)} failures"
    if len(failures) > scheme.rows:
        raise Conflict(count)
    latent = np.append(failures, np.full(scheme.rows - len(failures), np.inf))
    replay = scheme.observe(latent[:, None], LINEAR)
    if np.isinf(replay.x).any():
        raise Conflict(count)
    if replay.failures[0] < len(failures):
        last = failures[-1] + threshold
        raise Conflict(f"the data have a failure at {last:g}, after the test has ended")
    replay = tabulate(replay.x[:, 0], replay.failed[:, 0], (replay.units - replay.failed)[:, 0])
    for row in range(min(len(replay.x), len(sample.x))):
        planned, seen = (
            (s.x[row, 0], s.units[row, 0] - s.failed[row, 0]) for s in (replay, sample)
        )
        if planned[1] != seen[1] or not _same(planned[0], seen[0]):
            raise Conflict(
                f"it withdraws {planned[1]:.0f} units at {planned[0] + threshold:g}, where the "
                f"data withdraw {seen[1]:.0f} at {seen[0] + threshold:g}"
            )
