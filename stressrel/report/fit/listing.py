"""The data as a report lists them, so that its reader can check them against the test record."""

import math
from collections.abc import Iterator

from stressrel.analysis.result import Findings
from stressrel.reading import Records
from stressrel.report.fit.tables import group_name

MAX_ROWS = 200  # in all; more would fill a page


def listing(result: Findings) -> list[tuple[str, str]]:
    """Each sample's name and its values in the order of the file. Empty if there are too many."""
    samples = [
        (f"{records.label}, {group_name(group)}" if group.by else records.label, records)
        for group in result.groups.values() or [result]
        for records in _as_read(group)
    ]
    if sum(len(records.time) for _, records in samples) > MAX_ROWS:
        return []
    return [(name, ", ".join(_entries(records))) for name, records in samples]


def _as_read(result: Findings) -> tuple[Records, ...]:
    """Paired data are listed by their two columns, and not by the margins that were fitted."""
    pairs = result._observations.columns
    return (
        (pairs.stress, pairs.strength) if result.paired and pairs else result._observations.records
    )


def _entries(records: Records) -> Iterator[str]:
    """Each observation as text, such as "3", "4 to 6", "≤2" or "9+ (5 units)"."""
    for row, time in enumerate(records.time):
        lower = time if records.lower is None else records.lower[row]
        entry = -math.inf if records.entry is None else records.entry[row]
        if lower == time:
            failure = f"{time:.12g}"
        else:
            failure = f"≤{time:.12g}" if lower == -math.inf else f"{lower:.12g} to {time:.12g}"
        for text, count in (
            (failure, records.failed[row]),
            (f"{time:.12g}+", records.censored[row]),
        ):
            if count:
                watched = f" (watched from {entry:.12g})" if entry > -math.inf else ""
                yield f"{text}{watched}" + (f" ({count} units)" if count > 1 else "")
