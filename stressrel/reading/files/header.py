"""Finding the header among a file's first rows, which may also hold titles and units."""

from collections.abc import Sequence

from stressrel.reading import names, units
from stressrel.reading.numerals import is_number
from stressrel.sides import SIDES

ERRORS = ("#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?")  # in a spreadsheet's cells


def has_number(cells: Sequence[str]) -> bool:
    return any(map(is_number, cells))


def rows_with_values(rows: Sequence[Sequence[str]]) -> list[bool]:
    """Tell which rows hold a number, with or without a unit.

    A row such as `10mm,20mm` may be a header. It is taken for one if no earlier row has its width,
    and the next row has no units.
    """
    widths = [len(_filled(cells)) for cells in rows]
    has_unit = [any(units.split_quantity(cell)[1] for cell in cells) for cells in rows] + [False]
    return [
        has_number(cells)
        or cells[0] in ERRORS
        or (has_unit[index] and (has_unit[index + 1] or widths[index] in widths[:index]))
        for index, cells in enumerate(rows)
    ]


def is_units_row(cells: Sequence[str]) -> bool:
    return all(
        cell in ("", "-")
        or units.is_unit(cell)
        or names.fold(cell) in ("unit", "units", "pcs")
        or cell[1:-1].strip() == names.in_brackets(cell)
        for cell in cells
    )


def find_header(rows: Sequence[Sequence[str]]) -> int | None:
    """Return the header's index, or None if the rows start with data."""
    is_data = rows_with_values(rows)
    wordy = [
        index
        for index, cells in enumerate(rows)
        if not is_data[index] and any(map(str.isalpha, "".join(_filled(cells))))
    ]
    # Known names mark the header even below metadata that holds numbers, such as "Rig,4".
    known = [index for index in wordy if _names_the_times(rows[index])]
    known += [index for index in wordy if _heads_one_side(rows, is_data, index)]
    if known:
        best = max(known, key=lambda index: sum(bool(names.role_of(c)) for c in rows[index]))
        if len(_filled(rows[best])) > 1:
            return best
    # Otherwise it is the fullest row of words above the first number, and no row of units.
    start = is_data.index(True) if any(is_data) else len(rows)
    return max(
        (index for index in wordy if index < start),
        key=lambda index: (not is_units_row(rows[index]), len(_filled(rows[index])), index),
        default=None,
    )


def _filled(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if cell not in names.MISSING]


def _names_the_times(cells: Sequence[str]) -> bool:
    """Tell whether a row names both sides, or a column of times."""
    short = [cell for cell in _filled(cells) if len(cell.split()) <= 4]  # longer is a title
    return set(SIDES) <= set(map(names.side_of, short)) or any(
        names.words_of(cell) & names.TIME_WORDS for cell in short
    )


def _heads_one_side(rows: Sequence[Sequence[str]], is_data: list[bool], index: int) -> bool:
    """Tell whether a row that names a side is the header.

    The word `strength` also occurs in titles and labels. So the data must start just below the row,
    and its first cell must not recur in that column.
    """
    cells, below = rows[index], rows[index + 1 :]
    if len(_filled(cells)) < 2 or not any(map(names.side_of, cells)):
        return False
    starts_data = sum(is_data[:index]) < sum(is_data[index:]) and (
        is_data[index + 1] or is_units_row(below[0])
    )
    return starts_data and all(row[0] != cells[0] for row in below)
