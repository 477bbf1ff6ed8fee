"""A table as the search for summaries sees it: its numbers, its ids and its groups."""

import math
import re
from collections import Counter
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from stressrel.reading.files.table import DataColumn, DataTable
from stressrel.reading.numerals import bare_number, last_digit, likely_mark
from stressrel.reading.rows.statistics import Statistics

Rows = NDArray[np.intp]
USUAL_SHARE = 0.8  # the share of a column's cells that must follow a pattern


class NumericTable:
    """A table with its numbers parsed. A `row` is an index into the cells of each column.

    `ids` is the column that numbers the specimens, if there is one, and `has_id` marks the rows
    whose id looks like the others. `groupings` are the columns that may name batches. `codes` is a
    column of ids or batch numbers, among which a word would stand out as a label.
    """

    def __init__(self, table: DataTable) -> None:
        self.table, self.size = table, len(table.lines)
        numeric = [column for column in table.columns if column.numbers]
        cells = (cell for column in numeric for cell in column.values)
        self._mark = table.source.options.decimal or likely_mark(cells)
        self._numbers = {
            column: np.array([bare_number(cell, self._mark) for cell in column.cells.tolist()])
            for column in numeric
        }
        self._statistics: dict[tuple[DataColumn, bytes], Statistics | None] = {}
        # Numbers that name groups stand left of the values. So do ids, unless they start at 1.
        left = [c for c in table.columns if numeric and c.position < numeric[-1].position]
        possible_ids = [
            c for c in table.columns if c in left or not c.is_numeric or c.values[0] == "1"
        ]
        possible_ids = possible_ids if len(table.columns) > 1 else []
        self.ids = next(filter(_is_id, possible_ids), None)
        self.groupings = [c for c in left if c is not self.ids and _is_grouping(c)]
        self.codes = self.ids or next(filter(self._holds_codes, left[:1]), None)
        self.has_id = _with_an_id(self.ids) if self.ids else np.zeros(self.size, bool)
        self.gaps = np.flatnonzero(np.diff(table.lines) > 1) + 1  # the rows below a blank line

    def _holds_codes(self, column: DataColumn) -> bool:
        """Tell whether it names batches or specimens in a way that a word would stand out from."""
        cells = column.cells.tolist()
        codes = filter(is_code if column in self.groupings else str.isdecimal, cells)
        return 2 * len(list(codes)) >= len(cells)

    def columns_on(self, row: int) -> list[DataColumn]:
        """The columns that have a number on this row."""
        return [column for column, numbers in self._numbers.items() if not math.isnan(numbers[row])]

    def cell(self, column: DataColumn, row: int) -> tuple[float, float]:
        """The number, and the place value of its last digit."""
        return float(self._numbers[column][row]), last_digit(column.cells[row], self._mark)

    def statistics(self, column: DataColumn, group: Rows) -> Statistics | None:
        """The statistics of a column on these rows, or None without two numbers there."""
        if (key := (column, group.tobytes())) not in self._statistics:
            values = self._numbers[column][group]
            values = values[~np.isnan(values)]
            self._statistics[key] = Statistics(values) if len(values) > 1 else None
        return self._statistics[key]

    def groups_for(self, row: int, specimens: NDArray[np.bool_], label: str = "") -> list[Rows]:
        """Return the sets of rows that this row could summarise.

        They are all the specimens above it, those since the last blank line, and one group of each
        grouping: the row's own, or the one that its label mentions, or else the one just above.
        """
        above = np.flatnonzero(specimens[:row])
        blocks = np.split(above, np.flatnonzero(np.diff(self.table.lines[above]) > 1) + 1)
        groups = [above, blocks[-1]]
        for column in self.groupings:
            cells = column.cells[above]
            for name in (column.cells[row], *label.split(), *cells[-1:]):
                if (group := above[cells == name]).size:
                    groups.append(group)
                    break
        return list({group.tobytes(): group for group in groups}.values())


def is_code(cell: str) -> bool:
    """Tell the name of a specimen or a batch, such as `12`, `S-3` or `B`, from a word."""
    return any(map(str.isdigit, cell)) or (len(cell) == 1 and cell.isascii() and cell.isupper())


def _pattern(cell: str) -> str:
    """Write each run of digits as 0 and each of letters as a, so that `ETW-12` is `a-0`."""
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", cell))


def _usual_pattern(column: DataColumn) -> tuple[str, list[str]]:
    """Return the commonest pattern of the cells that have a digit, and those cells."""
    numbered = [cell for cell in column.cells.tolist() if any(map(str.isdigit, cell))]
    patterns = Counter(map(_pattern, numbered))
    return max(patterns, key=patterns.__getitem__, default=""), numbered


def _is_id(column: DataColumn) -> bool:
    """Tell whether many cells are numbered in one way, and mostly count up."""
    pattern, numbered = _usual_pattern(column)
    alike = [cell for cell in numbered if _pattern(cell) == pattern]
    if len(alike) < max(2, len(column.cells) / 3, USUAL_SHARE * len(numbered)):
        return False
    if pattern == "0":  # Other whole numbers may be values, or the names of batches.
        return 2 * sum(b == a + 1 for a, b in pairwise(map(float, alike))) >= len(alike)
    return not column.is_numeric and len(list(groupby(alike))) >= USUAL_SHARE * len(alike)


def _with_an_id(ids: DataColumn) -> NDArray[np.bool_]:
    usual, _ = _usual_pattern(ids)
    return np.array([_pattern(cell) == usual for cell in ids.cells.tolist()])


def _is_grouping(column: DataColumn) -> bool:
    """Tell whether most cells have a word or a whole number that another row has too."""
    counts = Counter(column.cells[column.filled].tolist())
    repeated = [cell for cell, count in counts.items() for _ in range(count) if count > 1]
    is_measured = column.is_numeric and not all(map(str.isdecimal, repeated))
    return not is_measured and len(repeated) > max(len(column.cells) / 2, 2 * len(set(repeated)))
