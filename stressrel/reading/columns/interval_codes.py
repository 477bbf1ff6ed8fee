"""R's way of writing intervals, `Surv(time1, time2, status, type = "interval")`.

The status is 0 for a unit that outlasted time1, 1 for a failure at time1, 2 for a failure before
time1, and 3 for one between time1 and time2. Only the last uses time2. For the others R prints a 1.
"""

from dataclasses import replace

import numpy as np

from stressrel.reading import names
from stressrel.reading.files.table import DataColumn, DataTable, quote_names
from stressrel.reading.numerals import lenient_number


def decode_intervals(table: DataTable) -> DataTable:
    """Rewrite such columns as `lower` and `upper`. Any other table is returned as it is."""
    roles = {
        c: c.role or names.tentative_role_of(c.name) or names.role_of(c.name) for c in table.columns
    }
    times = [c for c, role in roles.items() if role in ("time", "lower", "upper") and c.is_numeric]
    statuses = [c for c, role in roles.items() if role == "status" and c.is_whole]
    if len(times) != 2 or len(statuses) != 1 or table.source.options.lists_codes:
        return table
    (first, second), (status,) = sorted(times, key=_is_second), statuses
    if not (status.filled.all() and 2 <= max(status.numbers) <= 3):
        return table
    code = status.parse(lenient_number)
    unused = ~second.filled | np.isin(second.cells, ["1", "1.0", "1,0"])
    if not (unused | (second.cells == first.cells))[code != 3].all():
        return table
    if not ((code == 3).any() or _is_second(second)):
        return table  # The codes could as well be 1 for censored and 2 for failed.
    for column, needed in ((first, True), (second, code == 3)):
        missing = needed & np.isnan(column.parse(lenient_number))
        if missing.any():
            raise column.error_at(missing, "gives no time, though its status needs one; fill it in")
    table.source.note(
        f"{quote_names([first, second, status])} are read by R's codes: 0 is censored, "
        "1 failed at the first time, 2 failed before it, and 3 failed between the two"
    )
    lower = np.where(code == 2, "", first.cells)
    upper = np.where(code == 3, second.cells, np.where(code == 0, "", first.cells))
    changed = {
        first: replace(first, cells=lower, role="lower", given=True),
        second: replace(second, cells=upper, role="upper", given=True),
        status: replace(status, cells=np.where(code == 0, "0", "1"), role="status", given=True),
    }
    return replace(table, columns=[changed.get(column, column) for column in table.columns])


def _is_second(column: DataColumn) -> bool:
    return bool(names.words_of(column.name) & {"2", "upper", "right"})
