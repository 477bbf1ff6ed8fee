"""Rows that summarise the specimens, such as their mean and their standard deviation.

A summary is known by its values, which are statistics of other rows, and by its place. A specimen
can equal the mean too, so the less a row stands out, the more its values must prove:

    an id like the others                  always a specimen
    a label, such as a word among the ids  a summary if it is a statistic
    no id, or a blank line above           if it is the mean or the sum, or goes with one
    only the end of the table or a group   if moreover specimens would hardly match so well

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
from stressrel.reading.rows.numbers import Numbers, Rows, is_code
from stressrel.reading.rows.statistics import ORDER_STATISTICS

LONGEST = 10  # rows in a summary without labels
# Such a summary is skipped, refused or only noted, by the chance that specimens match as well.
SURE, LIKELY, POSSIBLE = 1e-7, 1e-4, 1e-2


def skip_summaries(table: DataTable) -> DataTable:
    lines = table.lines
    if len(lines) > limits.SUMMARISED:
        return table
    numbers = Numbers(table)
    if labelled := _labelled(numbers):
        numbers = Numbers(table.without(labelled))
    table = numbers.table.without(_unlabelled(numbers))
    if len(table.lines) < len(lines):
        skipped = table.source.lines(np.setdiff1d(lines, table.lines))
        table.source.note(f"a summary of the other rows is skipped on {skipped}")
    return table if numbers.ids else _skip_under_each_column(table)


def refuse_unexplained(column: DataColumn) -> None:
    """Stop at a row that calls itself a summary, though its values did not bear that out."""
    for cell in filter(names.is_summary, (*column.distinct, *column.cells[-10:])):
        raise column.error(cell, "marks a summary, not an observation; delete the row")


# Summaries with labels.


def _labelled(numbers: Numbers) -> list[int]:
    labels = _labels(numbers)
    specimens = labels == ""
    found = []
    for is_specimen, rows in groupby(range(numbers.size), specimens.__getitem__):
        if not is_specimen and _are_statistics(numbers, run := list(rows), labels):
            found += run
    # A label that mostly stands on other rows, such as the grade "average", names specimens.
    everywhere, here = Counter(labels[~specimens]), Counter(labels[found])
    summary_labels = [label for label in here if 2 * here[label] > everywhere[label]]
    return list(np.flatnonzero(np.isin(labels, summary_labels)))


def _labels(numbers: Numbers) -> NDArray[np.object_]:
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


def _are_statistics(numbers: Numbers, run: list[int], labels: NDArray[np.object_]) -> bool:
    """Tell whether half of these adjacent rows are statistics. The rest may be limits."""
    specimens, found = labels == "", []
    for row in filter(numbers.columns_on, run):
        column = max(numbers.columns_on(row), key=lambda column: len(column.numbers))
        groups = [*numbers.groups_for(row, specimens, labels[row]), np.flatnonzero(specimens)]
        statistics = filter(None, (numbers.statistics(column, group) for group in groups))
        cell = numbers.cell(column, row)
        found.append({name for s in statistics for name in s.matching(*cell, rounded=True)})
    matched = set().union(*found)
    is_telling = (
        not matched <= ORDER_STATISTICS
        or min(len(found), len(matched)) > 1
        or any(map(names.is_summary, labels[run]))
        or (numbers.ids is not None and any(map(names.is_extreme, labels[run])))
    )
    return is_telling and 2 * sum(map(bool, found)) >= max(1, len(found))


# Summaries without labels.


@dataclass(frozen=True)
class _Candidate:
    rows: range
    statistics: list[str]  # one for each row, or "" if none matches
    chance: float  # that specimens match as well


def _unlabelled(numbers: Numbers, only_sure: bool = False) -> list[int]:
    specimens, group_names = np.ones(numbers.size, bool), _group_names(numbers)
    # The rows of a summary are adjacent, lack an id, and all have the same group's name or none.
    changes = (group_names[1:] != group_names[:-1]) | np.diff(numbers.has_id)
    breaks = [0, *np.union1d(np.flatnonzero(changes) + 1, numbers.gaps), numbers.size]
    for first, end in list(pairwise(breaks))[-limits.GROUPS :]:
        starts = range(0) if numbers.has_id[first] else range(max(first, end - LONGEST), end)
        runs = [range(start, end) for start in reversed(starts)]
        if not (candidates := [c for run in runs for c in _candidates(numbers, run, specimens)]):
            continue
        complete, is_bare = [c for c in candidates if all(c.statistics)], not group_names[first]
        by_place = is_bare and not only_sure
        apart = [c for c in complete if by_place and _stands_apart(numbers, c.rows)]
        # Otherwise the fewest rows win, since the specimen above may well equal the median.
        best = (apart or complete or candidates)[0]
        if apart or (complete and best.chance <= SURE):
            specimens[best.rows] = False
        elif end == numbers.size and not only_sure:
            _point_out(numbers.table, best, is_bare)
    return list(np.flatnonzero(~specimens))


def _group_names(numbers: Numbers) -> NDArray[np.str_]:
    """Return the name of each row's group, or "" if no other row has that name."""
    if not numbers.groupings:
        return np.full(numbers.size, "")
    cells = numbers.groupings[0].cells.tolist()
    counts = Counter(cells)
    return np.array([cell if counts[cell] > 1 else "" for cell in cells])


def _candidates(numbers: Numbers, run: range, specimens: NDArray[np.bool_]) -> Iterator[_Candidate]:
    """Explain the rows as different statistics of one group, with its mean or its sum.

    The first row and most of the others must match.
    """
    for group in numbers.groups_for(run.start, specimens):
        chance = 1.0
        found: list[str] = []
        for row in run if len(group) >= 3 else ():
            matches, row_chance = _matches(numbers, row, group)
            found.append(next((name for name in matches if name not in found), ""))
            if not found[0]:
                break
            chance *= row_chance if found[-1] and found[-1] not in ORDER_STATISTICS else 1
        if 2 * found.count("") < len(found) and {"mean", "sum"} & set(found):
            yield _Candidate(run, found, chance)


def _matches(numbers: Numbers, row: int, group: Rows) -> tuple[list[str], float]:
    """Return the statistics that all the row's numbers are, and the chance of such a match.

    Columns such as a force and a strength rise together, so only the best column counts.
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


def _stands_apart(numbers: Numbers, run: range) -> bool:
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


def _point_out(table: DataTable, candidate: _Candidate, is_bare: bool) -> None:
    """Refuse rows that are probably a summary, and note those that may be."""
    lines, several = table.source.lines(table.lines[candidate.rows]), len(candidate.rows) > 1
    statistics = " and the ".join(filter(None, candidate.statistics))
    if is_bare and several and candidate.chance <= (LIKELY if all(candidate.statistics) else SURE):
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
        if rows := _unlabelled(Numbers(alone), only_sure=True):
            cells = np.where(np.isin(column.lines, alone.lines[rows]), "", column.cells)
            columns[columns.index(column)] = replace(column, cells=cells)
            lines = table.source.lines(alone.lines[rows])
            table.source.note(f"a summary of column {quote(column.name)} is skipped on {lines}")
    if columns == table.columns:
        return table
    return replace(table, columns=columns).where(np.any([c.filled for c in columns], axis=0))
