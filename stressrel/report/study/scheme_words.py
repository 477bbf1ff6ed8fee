"""A scheme in words."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from stressrel.distributions.family import Parametric
from stressrel.numerics import Array
from stressrel.schemes.base import Scheme
from stressrel.schemes.inspections import Inspections
from stressrel.schemes.progressive import Adaptive, BinomialRemovals, LaterStop, Progressive
from stressrel.schemes.ranked_sets import RankedSets
from stressrel.schemes.records import RecordValues
from stressrel.text import counted

MAX_LISTED, MAX_PERIOD = 24, 4


def in_words(versions: Sequence[tuple[Scheme, Parametric]]) -> str:
    """One scheme as built for each true side. Only its times can differ."""
    times = np.array([scheme.signature[0] for scheme, _ in versions])
    shares = np.array(
        [
            side.cdf(side.family.axis.encode_within(own[:, None]))[:, 0]
            for own, (_, side) in zip(times, versions, strict=True)
        ]
    )
    return _words(versions[0][0], list(map(_time, times.T, shares.T))) + "."


def _time(times: Array, shares: Array) -> str:
    """A time that was given as a share of the failures is told so."""
    share = round(float(shares[0]), 6)
    if 0 < share < 1 and np.abs(shares - share).max() < 1e-10:
        return f"the side's {share:g} quantile"
    low, high = f"{times.min():.4g}", f"{times.max():.4g}"
    return f"t = {low}" if low == high else f"t = {low} to {high} (by set and side)"


def _words(scheme: Scheme, times: list[str]) -> str:
    match scheme:
        case RecordValues(count=count, upper=upper):
            return counted(count, "upper record" if upper else "lower record")
        case RankedSets(k=k, cycles=cycles):
            return f"Ranked sets of {k}, in {counted(cycles, 'cycle')}"
        case Inspections(units=units):
            return f"{counted(units, 'unit')}, inspected at {_listed(times)}"
        case BinomialRemovals(plan=plan, chance=chance):
            removals = f"at each, any spare unit is withdrawn with the chance {chance:g}"
            return _progressive(plan, removals, times[0])
    assert isinstance(scheme, Progressive)
    counts = scheme.removals.tolist()
    removals = f"withdrawn at each in turn: {_runs(counts)}" if any(counts[:-1]) else ""
    return _progressive(scheme, removals, times[0])


def _progressive(plan: Progressive, removals: str, stop: str) -> str:
    units, failures = plan.size
    text = counted(units, "unit")
    if plan.group > 1:
        text = f"{counted(units, 'group')} of {plan.group}, each run to its first failure"
    if failures < units:
        text += f", until {counted(failures, 'failure')}"
    elif plan.stop is None:
        text += ", all until they fail"
    return "; ".join(filter(None, (text, removals, _stop(plan, stop))))


def _stop(plan: Progressive, time: str) -> str:
    if plan.stop is None:
        return ""
    if isinstance(plan, LaterStop):
        return f"the test runs at least until {time}"
    if isinstance(plan, Adaptive):
        return f"after {time}, withdrawals wait for the last failure"
    waits = f", but not before {counted(plan.min_failures, 'failure')}" if plan.min_failures else ""
    return f"the test ends by {time}{waits}"


def _runs(counts: list[int]) -> str:
    """Like `0 × 9, 30` or `(4, 2) × 5`."""
    for period in range(2, MAX_PERIOD + 1):
        cycle, repeats = counts[:period], len(counts) // period
        if repeats > 2 and len(set(cycle)) > 1 and cycle * repeats == counts:
            return f"({_listed(cycle)}) × {repeats}"
    items: list[Any] = []
    for count, run in groupby(counts):
        length = len(list(run))
        items += [f"{count} × {length}"] if length > 2 else [count] * length
    return _listed(items)


def _listed(items: Sequence[Any]) -> str:
    if len(items) > MAX_LISTED:
        items = [*items[: MAX_LISTED - 2], "…", items[-1]]
    return ", ".join(map(str, items))
