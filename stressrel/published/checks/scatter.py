"""The check that a column of coverages scatters as much as simulation must make it.

A coverage p from B independent replications has the standard deviation √(p(1 - p)/B). Real
differences between cells can only add to that. A column that scatters far less, by a χ² test,
cannot come from the simulation that the paper describes.
"""

import numpy as np
from scipy.special import chdtr

from stressrel.published.checks.common import ALARM, Columns, Verdicts


def coverage_scatter(columns: Columns) -> Verdicts:
    for column, entries in columns.items():
        rows = [entry.printed for entry in entries if entry.printed.replications]
        if column.measure != "coverage" or len(rows) < 3:
            continue
        values, freedom = np.array([row.value for row in rows]), len(rows) - 1
        replications = max(row.replications or 0 for row in rows)
        expected = np.sqrt(values.mean() * (1 - values.mean()) / replications)
        if expected == 0:
            continue
        # Rounding, and counting in whole replications, can hide half a step in each value.
        step = max(min(row.last_digit for row in rows), 1 / replications)
        observed = values.std(ddof=1)
        at_most = observed + step / 2 * np.sqrt(len(rows) / freedom)
        fact = (
            f"The {len(rows)} coverages scatter by {observed:.2g}, which is "
            f"{observed / expected:.2f} of what {replications:,} independent replications give."
        )
        yield column, (bool(chdtr(freedom, freedom * (at_most / expected) ** 2) < ALARM), fact)
