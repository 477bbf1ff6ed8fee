"""A column's cells as numbers: times, ends of intervals, signs and counts.

A whole table has one decimal mark, which `decimal_mark` finds before any time is read.
"""

import math
from contextlib import suppress
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from stressrel.numerics import Array
from stressrel.reading import limits, names
from stressrel.reading.files.source import quote
from stressrel.reading.files.table import DataColumn, DataTable
from stressrel.reading.numerals import (
    MAYBE_THOUSANDS,
    is_number,
    to_end,
    to_number,
    without_limit_sign,
)
from stressrel.reading.options import decimal_options

BELOW, EXACT, ABOVE = -1, 0, 1  # where the true value lies, seen from the number written
QUALIFIERS = {
    **dict.fromkeys(["<", "<=", "≤", "left", "left censored", "left-censored"], BELOW),
    **dict.fromkeys(["nd", "n.d.", "bdl", "<lod", "<loq", "<dl", "nondetect", "non-detect"], BELOW),
    **dict.fromkeys([">", ">=", "≥", "+", "right", "right censored", "right-censored"], ABOVE),
    **dict.fromkeys(["=", "==", "exact", "none", "detected"], EXACT),
}


def read_times(column: DataColumn, mark: str) -> Array:
    """Return the numbers without the signs that `read_signs` reads."""
    plain = np.strings.rstrip(np.strings.lstrip(column.cells, "<>"), "+")
    if (times := _convert_at_once(plain, mark)) is not None:
        return times

    def to_time(cell: str) -> float:
        if cell in names.MISSING:
            raise ValueError("gives no time; fill it in, or delete the row if it is not data")
        return to_number(without_limit_sign(cell), mark)

    return column.parse(to_time)


def read_ends(column: DataColumn, mark: str) -> Array:
    """Return numbers that may be infinite, and are NaN where a cell is empty."""
    ends = np.full(len(column.cells), math.nan)
    numbers = _convert_at_once(column.cells[column.filled], mark)
    if numbers is None:
        numbers = column.where(column.filled).parse(lambda cell: to_end(cell, mark))
    ends[column.filled] = numbers
    return ends


def _convert_at_once(cells: NDArray[np.str_], mark: str) -> Array | None:
    """Convert plain numbers quickly. Any others, and every mistake, must go cell by cell."""
    if not np.strings.lstrip(cells, f"0123456789{mark}eE+-").any():
        plain = np.strings.replace(cells, ",", ".") if mark == "," else cells
        with suppress(ValueError, FloatingPointError), np.errstate(over="raise"):
            if np.isfinite(numbers := plain.astype(np.float64)).all():
                return numbers
    return None


def read_signs(time: DataColumn, qualifier: DataColumn | None) -> NDArray[np.int8]:
    """Return BELOW for `<3`, ABOVE for `>3` and `3+`, and otherwise EXACT."""
    starts = np.strings.startswith
    below = starts(time.cells, "<") | starts(time.cells, "≤")
    above = starts(time.cells, ">") | starts(time.cells, "≥") | np.strings.endswith(time.cells, "+")
    if qualifier:
        signs = qualifier.parse(_to_sign)
        below, above = below | (signs == BELOW), above | (signs == ABOVE)
    if (both := below & above).any():
        raise time.error_at(both, "is marked as both a lower and an upper limit; keep one mark")
    return above.astype(np.int8) - below


@lru_cache(maxsize=64)
def _to_sign(cell: str) -> int:
    if cell not in names.MISSING and names.fold(cell) not in QUALIFIERS:
        raise ValueError("is not a qualifier; write <, > or =")
    return QUALIFIERS.get(names.fold(cell), EXACT)


def read_counts(column: DataColumn, empty: float | None) -> Array:
    """Return whole numbers, with `empty` for an empty cell if that is allowed."""
    mark = column.source.options.decimal

    @lru_cache(maxsize=1024)
    def to_whole(cell: str) -> float:
        if cell in names.MISSING:
            if empty is None:
                raise ValueError("gives no count; fill it in")
            return empty
        if mark is None and MAYBE_THOUSANDS.fullmatch(cell):
            raise ValueError(f"may or may not be thousands; pass {decimal_options()}")
        with suppress(ValueError):
            number = to_number(cell, mark or ("," if "," in cell else "."))
            if number.is_integer() and 0 <= number <= limits.UNITS:
                return number
        raise ValueError(f"is not a whole number from 0 to {limits.UNITS:,}; correct it")

    return column.parse(to_whole)


def decimal_mark(table: DataTable, times: list[DataColumn]) -> str:
    """Return the mark that these columns use, or stop if they use both or leave it open."""
    if table.source.options.decimal:
        return table.source.options.decimal
    remedy = f"name the decimal mark with {decimal_options()}"
    cells = np.concatenate([column.cells for column in times])
    lines = np.concatenate([column.lines for column in times])
    # In 1.234,5 and 1,234.5 alike, the decimal mark is the last one.
    point, comma = np.strings.rfind(cells, "."), np.strings.rfind(cells, ",")
    cells_with = {".": np.flatnonzero(point > comma), ",": np.flatnonzero(comma > point)}
    first_with = {
        mark: index
        for mark, indices in cells_with.items()
        if (index := next((i for i in indices if is_number(cells[i])), None)) is not None
    }
    if len(first_with) == 2:
        odd, usual = (
            first_with[mark] for mark in sorted(first_with, key=lambda mark: len(cells_with[mark]))
        )
        place = table.source.lines([lines[usual]])
        raise table.source.error(
            f"{quote(cells[odd])} and {quote(cells[usual])} on {place} have different decimal "
            f"marks; correct one, or if it separates thousands {remedy}",
            lines[odd],
        )
    if not first_with:
        return "."
    ((mark, index),) = first_with.items()
    if all(MAYBE_THOUSANDS.fullmatch(cells[i]) for i in cells_with[mark]):
        # Semicolons go with decimal commas; but 987 beside 1,234 or 1.234 suggests thousands.
        hundreds = np.strings.isdecimal(cells) & (np.strings.str_len(cells) == 3)
        unusual = mark == "," and table.delimiter != ";"
        if unusual or (table.delimiter not in (",", None) and hundreds.any()):
            raise table.source.error(
                f"{quote(cells[index])} could be a decimal or thousands; {remedy}", lines[index]
            )
    if mark == ",":
        table.source.note(f"the comma is read as a decimal mark, as in {quote(cells[index])}")
    return mark
