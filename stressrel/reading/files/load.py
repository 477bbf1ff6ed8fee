"""Loading a file: its rows, from text or a workbook, are gathered into named columns."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, repeat, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stressrel.errors import option
from stressrel.reading import limits, names
from stressrel.reading.files.header import find_header, is_units_row, rows_with_values
from stressrel.reading.files.source import Row, Source, quote
from stressrel.reading.files.table import CHUNK, TEXT, DataColumn, DataTable
from stressrel.reading.files.text import read_delimited
from stressrel.reading.files.workbook import is_workbook, read_workbook


def read_table(source: Source) -> DataTable:
    data = source.load()
    rows, delimiter = (
        (read_workbook(source, data), None) if is_workbook(data) else read_delimited(source, data)
    )
    rows = (row for row in rows if "".join(row[1]).strip())
    head = [(line, [cell.strip() for cell in cells]) for line, cells in islice(rows, limits.HEAD)]
    if not head:
        raise source.error("the file is empty; give one with a row for each observation")
    first_line, header, body = _take_header(source, head)
    rows = chain(body, rows)
    if delimiter:
        rows = _check_widths(source, rows, len(header or body[0][1]), delimiter)
    lines, cells = _to_columns(source, rows)
    columns = [
        DataColumn(source, name or str(position), position, column, lines)
        for position, (name, column) in enumerate(zip_longest(header, cells), 1)
        if column is not None and (name or (column != "").any())
    ]
    for index, column in enumerate(columns):
        # Minitab writes * for a missing number. Among words it may be a mark.
        if column.is_numeric and (starred := column.cells == "*").any():
            source.note(f"'*' in column {quote(column.name)} is read as an empty cell")
            columns[index] = replace(column, cells=np.where(starred, "", column.cells))
    if skipped := lines[-1] - lines[0] + 1 - len(lines):
        source.note(f"lines without data are skipped between the rows ({skipped:,} in all)")
    return DataTable(source, columns, first_line, bool(header), delimiter)


def _take_header(source: Source, head: list[Row]) -> tuple[int, list[str], list[Row]]:
    """Return the table's first line, the column names and the rows below them."""
    index = find_header([cells for _, cells in head])
    if index is None:
        source.note(f"there is no header, so line {head[0][0]} is read as data")
        return head[0][0], [], head
    titles, (line, header), body = head[:index], head[index], head[index + 1 :]
    if not any(rows_with_values([cells for _, cells in head])[index + 1 :]) and (
        not body or len(header) == 1
    ):
        raise source.error(
            f"no numbers follow {quote(*header)}; "
            f"add the data, or name the separator with {option('delimiter', 'CHAR')}",
            line,
        )
    if titles:
        source.note(f"the text above the header is skipped on {source.lines(n for n, _ in titles)}")
    if len(body) > 1 and is_units_row(body[0][1]):
        units_line, units = body.pop(0)
        source.note(f"line {units_line} is read as the units of the columns")
        header = [
            name if unit in names.MISSING else f"{name} ({names.in_brackets(unit) or unit})"
            for name, unit in zip_longest(header, units, fillvalue="")
        ]
    return line, [" ".join(name.split()) for name in header], body


def _check_widths(source: Source, rows: Iterator[Row], width: int, delimiter: str) -> Iterator[Row]:
    """Pass the rows on, but stop at one whose cells cannot be matched to the columns."""
    another = f"pass {option('delimiter', 'CHAR')}"
    for line, cells in rows:
        if len(cells) > width and "".join(cells[width:]).strip():
            raise source.error(
                f"{quote(*cells)} is more cells than the {width} that start the table; name every "
                f"column, quote cells that hold {delimiter!r}, or {another}",
                line,
            )
        if len(cells) < width and delimiter == " ":
            raise source.error(
                f"{quote(*cells)} fills {len(cells)} of {width} columns, and spaces do not show "
                f"which; write NA in empty cells, or {another}",
                line,
            )
        yield line, cells


def _to_columns(
    source: Source, rows: Iterator[Row]
) -> tuple[NDArray[np.int64], list[NDArray[Any]]]:
    """Return the line of each row, and the cells of each column.

    The rows are transposed a chunk at a time, so that few Python strings are alive at once.
    """
    lines: list[NDArray[np.int64]] = []
    columns: list[list[NDArray[Any]]] = []
    height = 0
    while chunk := list(islice(rows, CHUNK)):
        numbers, cells = zip(*chunk, strict=True)
        width = max(len(columns), *map(len, cells))
        if height + len(chunk) > limits.ROWS:
            raise source.too_large(limits.ROWS, "rows")
        if (height + len(chunk)) * width > limits.CELLS:
            raise source.too_large(limits.CELLS, "cells")
        columns += [[np.full(height, "", TEXT)] for _ in range(width - len(columns))]
        transposed = chain(zip_longest(*cells, fillvalue=""), repeat([""] * len(chunk)))
        for parts, part in zip(columns, transposed, strict=False):
            parts.append(np.array(list(map(str.strip, part)), TEXT))
        lines.append(np.array(numbers, np.int64))
        height += len(chunk)
    return np.concatenate(lines), [np.concatenate(columns.pop(0)) for _ in range(len(columns))]
