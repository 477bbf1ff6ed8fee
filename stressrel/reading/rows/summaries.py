"""Rows that summarise the specimens, such as their mean and their standard deviation.

A summary is known by its values, which are statistics of other rows, and by its place. A specimen
can equal the mean too, so the less a row stands out, the more its values must prove:

    an id like the others                  always a specimen
    a label, such as a word among the ids  a summary if it is a statistic
    no id, or a blank line above           a summary if the mean or the sum is among such rows
    only the end of the table or a group   the same, and specimens must be unlikely to match so well

A workbook's formulas say what they are, so `files/workbook.py` has skipped those already.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from stressrel.reading import limits, names
from stressrel.reading.files.source import quote
from stressrel.reading.files.table import DataColumn, DataTable
from stressrel.reading.rows.numbers import NumericTable, Rows, is_code
from stressrel.reading.rows.statistics import ORDER_STATISTICS

MAX_SUMMARY_ROWS = 10  # in a summary without labels
# What happens to such rows depends on the chance that specimens would match as well. Up to these
# three chances they are skipped, refused, and read with a note.
SURE, LIKELY, POSSIBLE = 1e-7, 1e-4, 1e-2


def skip_summaries(table: DataTable) -> DataTable:
    lines = table.lines
    if len(lines) > limits.SUMMARISED:
        return table
    numbers = NumericTable(table)
    if labelled := _labelled(numbers):
        numbers = NumericTable(table.without(labelled))
    table = numbers.table.without(_unlabelled(numbers))
    if len(table.lines) < len(lines):
        skipped = table.source.lines(np.setdiff1d(lines, table.lines))
        table.source.note(f"a summary of the other rows is skipped on {skipped}")
    return table if numbers.ids else _skip_under_each_column(table)


def refuse_summary_labels(column: DataColumn) -> None:
    """Stop at a row that calls itself a summary, though its values did not bear that out."""
    for cell in filter(names.is_summary, (*column.distinct, *column.cells[-10:])):
        raise column.error(cell, "marks a summary, not an observation; delete the row")


# Summaries with labels.


def _labelled(numbers: NumericTable) -> list[int]:
    """Return the rows that have a label and are statistics of the rows without one."""
    labels = _labels(numbers)
    specimens = labels == ""
    summaries = []
    for is_specimen, rows in groupby(range(numbers.size), specimens.__getitem__):
        if not is_specimen and _are_statistics(numbers, run := list(rows), labels):
            summaries += run
    # A label that mostly stands on other rows, such as the grade "average", names specimens.
    everywhere, on_summaries = Counter(labels[~specimens]), Counter(labels[summaries])
    summary_labels = [
        label for label in on_summaries if 2 * on_summaries[label] > everywhere[label]
    ]
    return list(np.flatnonzero(np.isin(labels, summary_labels)))


def _labels(numbers: NumericTable) -> NDArray[np.object_]:
    """Return each row's label or "". It is any word among codes, or a word such as `mean`."""
    labels, columns = np.full(numbers.size, "", object), numbers.table.columns
    if codes := numbers.codes:
        cells = codes.cells.tolist()
        groups = {cell for cell, below in pairwise(cells) if cell == below}  # as RT among 80, 120
        for row, cell in enumerate(cells):
            if codes.filled[row] and not is_code(cell) and cell not in groups:
                labels[row] = cell
            elif row and not (cell and (numbers.has_id[row] or numbers.columns_on(row))):
                labels[row] = labels[row - 1]  # A label or a second header may span rows.
    words = [column for column in columns if not column.is_numeric]
    for column in columns:
        # Among other words, and beside a status or a sample's name, "average" is a grade.
        is_alone = ~np.any([c.filled for c in words if c is not column], axis=0)
        known = [cell for cell in column.values if _says_summary(cell, column is columns[0])]
        extremes = list(filter(names.is_extreme, column.values)) if known else []
        rows = np.isin(column.cells, known + extremes)
        if column is not codes and (column.filled & ~rows).any():
            rows &= is_alone
        labels[rows] = column.cells[rows]
    return np.where(numbers.has_id, "", labels)


def _says_summary(cell: str, is_first: bool) -> bool:
    """In the first column the word may stand among others, as in `Mean of batch 2`."""
    return any(map(names.is_summary, [cell, *(names.plain(cell).split() if is_first else ())]))


def _are_statistics(numbers: NumericTable, run: list[int], labels: NDArray[np.object_]) -> bool:
    """Tell whether at least half of these adjacent rows are statistics. The rest may be limits.

    A lone minimum, maximum or median could be a specimen, so its label must say what it is.
    """
    specimens, matches_by_row = labels == "", []
    for row in filter(numbers.columns_on, run):
        column = max(numbers.columns_on(row), key=lambda column: len(column.numbers))
        groups = [*numbers.groups_for(row, specimens, labels[row]), np.flatnonzero(specimens)]
        statistics = filter(None, (numbers.statistics(column, group) for group in groups))
        cell = numbers.cell(column, row)
        matches_by_row.append(
            {name for s in statistics for name in s.matching(*cell, rounded=True)}
        )
    matched = set().union(*matches_by_row)
    is_telling = (
        not matched <= ORDER_STATISTICS
        or min(len(matches_by_row), len(matched)) > 1
        or any(map(names.is_summary, labels[run]))
        or (numbers.ids is not None and any(map(names.is_extreme, labels[run])))
    )
    return is_telling and 2 * sum(map(bool, matches_by_row)) >= max(1, len(matches_by_row))


# Summaries without labels.


@dataclass(frozen=True)
class _Candidate:
    """Adjacent rows that may be a summary."""

    rows: range
    statistics: list[str]  # one for each row, or "" if none matches
    chance: float  # that specimens match as well


def _unlabelled(numbers: NumericTable, only_sure: bool = False) -> list[int]:
    """Return the rows that end a block of the table and summarise the specimens above them.

    If `only_sure`, their values alone must prove it, and doubtful rows are passed over in silence.
    """
    specimens, group_names = np.ones(numbers.size, bool), _group_names(numbers)
    # The rows of a summary are adjacent, lack an id, and all have the same group's name or none.
    changes = (group_names[1:] != group_names[:-1]) | np.diff(numbers.has_id)
    breaks = [0, *np.union1d(np.flatnonzero(changes) + 1, numbers.gaps), numbers.size]
    for first, end in list(pairwise(breaks))[-limits.GROUPS :]:
        if numbers.has_id[first]:
            continue
        starts = range(max(first, end - MAX_SUMMARY_ROWS), end)
        runs = [range(start, end) for start in reversed(starts)]
        if not (candidates := [c for run in runs for c in _candidates(numbers, run, specimens)]):
            continue
        complete, is_unnamed = [c for c in candidates if all(c.statistics)], not group_names[first]
        by_place = is_unnamed and not only_sure
        apart = [c for c in complete if by_place and _stands_apart(numbers, c.rows)]
        # Otherwise the fewest rows win, since the specimen above may well equal the median.
        best = (apart or complete or candidates)[0]
        if apart or (complete and best.chance <= SURE):
            specimens[best.rows] = False
        elif end == numbers.size and not only_sure:
            _point_out(numbers.table, best, is_unnamed)
    return list(np.flatnonzero(~specimens))


def _group_names(numbers: NumericTable) -> NDArray[np.str_]:
    """Return the name of each row's group, or "" if no other row has that name."""
    if not numbers.groupings:
        return np.full(numbers.size, "")
    cells = numbers.groupings[0].cells.tolist()
    counts = Counter(cells)
    return np.array([cell if counts[cell] > 1 else "" for cell in cells])


def _candidates(
    numbers: NumericTable, run: range, specimens: NDArray[np.bool_]
) -> Iterator[_Candidate]:
    """Explain the rows as different statistics of one group, among them its mean or its sum.

    The first row and most of the others must match.
    """
    for group in numbers.groups_for(run.start, specimens):
        chance = 1.0
        statistics: list[str] = []
        for row in run if len(group) >= 3 else ():
            matches, row_chance = _matches(numbers, row, group)
            statistics.append(next((name for name in matches if name not in statistics), ""))
            if not statistics[0]:
                break
            chance *= row_chance if statistics[-1] and statistics[-1] not in ORDER_STATISTICS else 1
        if 2 * statistics.count("") < len(statistics) and {"mean", "sum"} & set(statistics):
            yield _Candidate(run, statistics, chance)


def _matches(numbers: NumericTable, row: int, group: Rows) -> tuple[list[str], float]:
    """Return the statistics that match in every column of the row, and the chance of that.

    Columns such as a force and a strength rise together, so only the least chance counts.
    """
    common, chance = None, 1.0
    for column in numbers.columns_on(row):
        cell, statistics = numbers.cell(column, row), numbers.statistics(column, group)
        if statistics is None:
            return [], 1.0
        if (statistics.values != cell[0]).any():  # A constant, such as a batch, says nothing.
            common = [n for n in statistics.matching(*cell) if common is None or n in common]
            if not common:
                return [], 1.0
            chance = min(chance, statistics.chance(*cell))
    return common or [], chance


def _stands_apart(numbers: NumericTable, run: range) -> bool:
    """Tell whether bare numbers follow the only blank line, or are the first to lack a name."""
    columns = numbers.table.columns
    if any(c.filled[run].any() for c in columns if not c.is_numeric or c in numbers.groupings):
        return False
    # A grouping by numbers may really be a sample that is shorter than the one beside it.
    worded = [c for c in numbers.groupings if not c.is_numeric and run.stop == numbers.size]
    named = numbers.ids or next(iter(worded), None)
    if named and named.filled[: run.start].all() and not named.filled[run].any():
        return True
    return numbers.gaps.tolist() == [run.start]


def _point_out(table: DataTable, candidate: _Candidate, is_unnamed: bool) -> None:
    """Refuse rows that are probably a summary, and note those that may be."""
    lines, several = table.source.lines(table.lines[candidate.rows]), len(candidate.rows) > 1
    statistics = " and the ".join(filter(None, candidate.statistics))
    refused_up_to = LIKELY if all(candidate.statistics) else SURE
    if is_unnamed and several and candidate.chance <= refused_up_to:
        raise table.source.error(
            f"{lines} look like a summary, with the {statistics} of those above; "
            "delete them, or if they are specimens, number the rows in a first column"
        )
    if candidate.chance <= POSSIBLE and all(candidate.statistics):
        be = "are" if several else "is"
        table.source.note(f"{lines} {be} the {statistics} of those above, but {be} read as data")


def _skip_under_each_column(table: DataTable) -> DataTable:
    """Where columns differ in length, the summary of one stands beside the specimens of another."""
    numeric = [column for column in table.columns if column.is_numeric]
    if len({column.lines[column.filled][-1] for column in numeric}) < 2:
        return table
    columns = list(table.columns)
    for column in numeric:
        alone = replace(table, columns=[column.where(column.filled)])
        if rows := _unlabelled(NumericTable(alone), only_sure=True):
            cells = np.where(np.isin(column.lines, alone.lines[rows]), "", column.cells)
            columns[columns.index(column)] = replace(column, cells=cells)
            lines = table.source.lines(alone.lines[rows])
            table.source.note(f"a summary of column {quote(column.name)} is skipped on {lines}")
    if columns == table.columns:
        return table
    return replace(table, columns=columns).where(np.any([c.filled for c in columns], axis=0))
