"""The check that a Wald interval's printed length suits the printed MSE of the MLE.

The interval is the MLE ± 1.96 standard errors, so its mean length is near 2 · 1.96 · √MSE in the
same cell.
"""

import math
from collections import defaultdict

from scipy.special import ndtri

from stressrel.published.checks.common import Columns, Matched, Verdicts, beyond_chance

WALD = ("wald", "wald_expected")


def length_against_mse(columns: Columns) -> Verdicts:
    mses = defaultdict(list)  # Several tables may print a cell's MSE, and the best match counts.
    for column, entries in columns.items():
        if (column.method, column.measure) == ("mle", "mse"):
            for entry in filter(_usable, entries):
                mses[entry.figure.cell].append(entry)
    for column, entries in columns.items():
        if column.method not in WALD or column.measure != "length":
            continue
        rows = [
            min((_compared(entry, mse) for mse in mses[entry.figure.cell]), key=lambda r: abs(r[0]))
            for entry in filter(_usable, entries)
            if mses[entry.figure.cell]
        ]
        if rows:
            z, theirs, ours = zip(*rows, strict=True)
            fact = (
                f"The lengths are {min(theirs):.2f} to {max(theirs):.2f} of what the printed MSEs "
                f"of the MLE imply. Ours are {min(ours):.2f} to {max(ours):.2f} of ours."
            )
            yield column, (beyond_chance(z), fact)


def _usable(entry: Matched) -> bool:
    return bool(entry.cell) and entry.is_large and min(entry.printed.value, entry.figure.value) > 0


def _compared(length: Matched, mse: Matched) -> tuple[float, float, float]:
    """The ratio of the length to what the MSE implies: its z, its printed value, and ours.

    In small samples the true ratio is not 1. So z counts only how far the printed ratio lies
    outside the range from 1 to ours.
    """
    assert length.cell
    width = 2 * float(ndtri((1 + length.cell.spec.level) / 2))
    theirs = length.printed.value / (width * math.sqrt(mse.printed.value))
    ours = length.figure.value / (width * math.sqrt(mse.figure.value))
    nearest = sorted((1, ours, theirs))[1]
    # The errors add in full, which allows for any correlation between the two figures.
    error = _relative_error(length) + _relative_error(mse) / 2
    return math.log(theirs / nearest) / error, theirs, ours


def _relative_error(entry: Matched) -> float:
    """The relative error of the printed value divided by ours."""
    printed, figure = entry.printed, entry.figure
    theirs = printed.variance(entry.one_variance * (printed.value / figure.value) ** 2)
    return math.sqrt(theirs / printed.value**2 + (figure.mcse / figure.value) ** 2)
