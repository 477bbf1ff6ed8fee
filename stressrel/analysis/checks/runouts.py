"""The check for a test that was stopped, whose survivors are written as failures.

They show as several rows with exactly the largest value of a column. Rounding makes ties too, so we
ask how likely this one is. Suppose that the highest values were spread evenly over their range,
which overstates the chance of a tie in a thinning tail. Each is then rounded to the largest with
the chance

    step / (range + step)

where the step is the least difference between two values. The number of ties is then binomial. A
test is mostly stopped at a round number, so the p-value is divided by 10 for each digit by which
the largest value is rounder than the others.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc

from stressrel.analysis.result import Check, Findings
from stressrel.analysis.wording import places
from stressrel.numerics import Array
from stressrel.reading import Records
from stressrel.reading.files.source import quote

LEVEL = 0.01  # for all columns together
NEIGHBOURS = 10  # the values below the largest that show how dense the tail is
MOSTLY = 0.75  # In a column of measurements, at least this share of the values are distinct.


class Column(NamedTuple):
    title: str
    values: Array  # (rows,), with NaN where there is none
    failures: Array  # (rows,): the units that each row gives as failed at its value


def runouts(findings: Findings) -> Check | None:
    """Fails if more failures share the largest value of a column than rounding explains."""
    tested = [
        (_p_of_tie(column), name, records, column)
        for name, records in findings._observations.as_read.items()
        for column in _columns(findings, name, records)
        if len(np.unique(column.values[np.isfinite(column.values)])) > 2
    ]
    if not tested:
        return None
    # Both samples of a test that was stopped need the same remedy, so each is named.
    seen = [
        _description(name, records, column)
        for p, name, records, column in tested
        if p * len(tested) <= LEVEL
    ]
    if not seen:
        return Check("runouts", True, "No pile of equal values suggests a stopped test.")
    advice = (
        "The test was probably stopped there. Survivors that are counted as failures distort the "
        "fitted level and spread, and so every bound. Mark each with a + after its value, or in a "
        "status column."
    )
    return Check("runouts", False, " ".join([*seen, advice]))


def _columns(findings: Findings, name: str, records: Records) -> Iterator[Column]:
    """The sample's own values, and the ignored columns that hold measurements."""
    exact = (
        records.failed
        if records.lower is None
        else records.failed * (records.lower == records.time)
    )
    if exact.any():
        yield Column(f"the {name}", records.time, exact)
    # Beside a stress and a strength, the other columns are taken to describe the strength's test.
    if name == "stress" and findings._observations.columns:
        return
    for column in records.ignored:
        numbers = column.numbers[np.isfinite(column.numbers)]
        others = numbers[numbers < numbers.max(initial=-np.inf)]
        if len(np.unique(others)) >= max(MOSTLY * len(others), 3):
            yield Column(f"column {quote(column.name)}", column.numbers, np.sign(records.failed))


def _p_of_tie(column: Column) -> float:
    """The chance that rounding alone ties this many failures at the largest value."""
    values, top = column.values, np.nanmax(column.values)
    if (tied := column.failures[values == top].sum()) < 2:
        return 1.0
    below = values < top
    start = np.sort(values[below])[-NEIGHBOURS:][0]
    neighbours = below & (values >= start)
    # The largest value and the lowest neighbour fix the range, so they are not counted as trials.
    trials = tied + np.maximum(column.failures[neighbours], 1).sum() - 2
    step = np.diff(np.unique(values[below | (values == top)])).min()
    rounder = _last_digit(top) - min(map(_last_digit, np.unique(values[neighbours])))
    chance = bdtrc(tied - 2, trials, step / (top - start + step))
    return float(chance) * 0.1 ** max(rounder, 0)


def _last_digit(value: float) -> int:
    """The power of ten of its last digit that is not 0: 2 for 3400, and -1 for 3.4."""
    return int(Decimal(f"{value:.12g}").normalize().as_tuple().exponent)


def _description(name: str, records: Records, column: Column) -> str:
    top = np.nanmax(column.values)
    rows = np.flatnonzero((column.values == top) & (column.failures > 0))
    return (
        f"The largest value of {column.title}, {top:.12g}, occurs {column.failures[rows].sum():,} "
        f"times with no mark of censoring ({places(records, name, rows)})."
    )
