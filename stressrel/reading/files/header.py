"""Finding the header among a file's first rows, which may also hold titles and units."""

from collections.abc import Sequence

from stressrel.reading import names
from stressrel.reading.numerals import is_number


def has_number(cells: Sequence[str]) -> bool:
    return any(map(is_number, cells))


def is_units_row(cells: Sequence[str]) -> bool:
    return all(names.is_unit(cell) for cell in cells if cell)


def find_header(rows: Sequence[Sequence[str]]) -> int | None:
    """Return the header's index, or None if the rows start with data."""
    wordy = [
        index
        for index, cells in enumerate(rows)
        if not has_number(cells) and any(map(str.isalpha, "".join(_filled(cells))))
    ]
    # Known names mark the header even below metadata that holds numbers, such as "Rig,4".
    if known := [index for index in wordy if _names_the_times(rows[index])]:
        best = max(known, key=lambda index: sum(bool(names.role_of(c)) for c in rows[index]))
        if len(_filled(rows[best])) > 1:
            return best
    # Otherwise it is the fullest row of words above the first number, and no row of units.
    start = next((index for index, cells in enumerate(rows) if has_number(cells)), len(rows))
    return max(
        (index for index in wordy if index < start),
        key=lambda index: (not is_units_row(rows[index]), len(_filled(rows[index])), index),
        default=None,
    )


def _filled(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if cell not in names.MISSING]


def _names_the_times(cells: Sequence[str]) -> bool:
    short = [cell for cell in _filled(cells) if len(cell.split()) <= 4]  # longer is a title
    return set(names.SIDES) <= set(map(names.side_of, short)) or any(
        names.words_of(cell) & names.TIME_WORDS for cell in short
    )
