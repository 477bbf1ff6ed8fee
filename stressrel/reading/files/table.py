"""A table of text, and what can be told about its columns before they are read as numbers."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stressrel.errors import InputError, option
from stressrel.reading import names
from stressrel.reading.files.source import Source, quote
from stressrel.reading.numerals import is_number, lenient_number

TEXT = np.dtypes.StringDType()  # a quarter of the memory of Python strings
CHUNK = 500  # the rows that are held as Python strings at a time
# A column is judged by its first different cells, so that a long file is still read quickly.
MAX_DISTINCT = 1000
MAX_WORDINGS = 10_000
WHOLE = re.compile(r"\d{1,13}([.,]0*)?")
ZEROED = str.maketrans("123456789", "0" * 9)


@dataclass(eq=False)
class DataColumn:
    """A column below its header. `cells` and `lines` have the shape (rows,)."""

    source: Source
    name: str  # its position, from 1, if the header gives none
    position: int
    cells: NDArray[Any]
    lines: NDArray[np.int64]
    role: str | None = None  # one of `options.ROLES`, or "unit" or "bookkeeping"
    given: bool = False  # whether the role is certain, as a rule because the user gave it
    variable: str | None = None  # the event's variable whose values it holds, in a wide table
    units: NDArray[Any] | None = None  # (rows,), if the cells or another column state them

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        return ~np.isin(self.cells, list(names.MISSING))

    @cached_property
    def distinct(self) -> list[str]:
        """The different cells in file order, up to enough of them to judge the column by."""
        seen: dict[str, None] = {}
        for start in range(0, len(self.cells), CHUNK):
            seen |= dict.fromkeys(self.cells[start : start + CHUNK].tolist())
            if len(seen) > MAX_DISTINCT:
                break
        return list(seen)[:MAX_DISTINCT]

    @cached_property
    def wordings(self) -> set[str]:
        """The different cells, with every digit written as 0.

        Thus "specimen 1" to "specimen 5000" count as few, and a "runout" below them is still seen.
        """
        if len(self.distinct) < MAX_DISTINCT:
            return {cell.translate(ZEROED) for cell in self.values}
        seen: set[str] = set()
        for start in range(0, len(self.cells), CHUNK):
            text = "\0".join(self.cells[start : start + CHUNK].tolist())
            seen.update(text.translate(ZEROED).split("\0"))
            if len(seen) > MAX_WORDINGS:
                break
        return seen - names.MISSING

    @cached_property
    def values(self) -> list[str]:
        """The different cells that are not empty."""
        return [cell for cell in self.distinct if cell not in names.MISSING]

    @cached_property
    def folded(self) -> set[str]:
        """The `values` without regard to letter case and spacing, as labels are compared."""
        return set(map(names.fold, self.values))

    @cached_property
    def numbers(self) -> list[float]:
        """Those of the `values` that are numbers."""
        return [number for number in map(lenient_number, self.values) if not math.isnan(number)]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether at least half the values are numbers.

        A few words are allowed, so that a typing error is reported and does not hide the column.
        """
        return 2 * sum(map(is_number, self.values)) >= len(self.values) > 0

    @property
    def is_whole(self) -> bool:
        return bool(self.values) and all(map(WHOLE.fullmatch, self.values))

    @property
    def numbers_the_rows(self) -> bool:
        """Whether it counts up by one, as row numbers do."""
        every_row = len(self.values) >= max(4, min(len(self.cells), MAX_DISTINCT))
        return every_row and self.is_whole and all(b == a + 1 for a, b in pairwise(self.numbers))

    def where(self, keep: NDArray[np.bool_]) -> "DataColumn":
        if keep.all():
            return self
        units = None if self.units is None else self.units[keep]
        return replace(self, cells=self.cells[keep], lines=self.lines[keep], units=units)

    def at(self, lines: NDArray[np.int64]) -> "DataColumn":
        """Keep the rows on these lines of the file."""
        return self if len(lines) == len(self.lines) else self.where(np.isin(self.lines, lines))

    def error(self, cell: str, complaint: str) -> InputError:
        """An error about the first line that holds this cell."""
        return self.error_at(self.cells == cell, complaint)

    def error_at(self, rows: NDArray[np.bool_], complaint: str) -> InputError:
        """An error about the first of the rows that are marked."""
        cell, line = self.cells[rows.argmax()], self.lines[rows.argmax()]
        subject = quote(cell) if cell else "the empty cell"
        return self.source.error(f"{subject} in column {quote(self.name)} {complaint}", line)

    def parse(self, convert: Callable[[str], float]) -> NDArray[np.float64]:
        """Convert every cell; the text of a ValueError becomes the complaint about it."""
        cell = ""
        try:
            return np.fromiter((convert(cell := text) for text in self.cells), np.float64)
        except ValueError as complaint:
            raise self.error(cell, str(complaint)) from None


def quote_names(columns: Sequence[DataColumn]) -> str:
    return quote(*(column.name for column in columns))


@dataclass(frozen=True)
class DataTable:
    """The columns of one source. All of them have the same rows."""

    source: Source
    columns: list[DataColumn]
    first_line: int | None  # the header's, or without one the first row's
    has_header: bool
    delimiter: str | None  # None in a workbook or a data frame

    def error(self, message: str) -> InputError:
        return self.source.error(message, self.first_line)

    def copy_for(self, source: Source) -> "DataTable":
        """The same cells, to be read in another way. Standard input cannot be loaded twice."""
        return replace(
            self, source=source, columns=[replace(c, source=source) for c in self.columns]
        )

    @property
    def lines(self) -> NDArray[np.int64]:
        return self.columns[0].lines

    def without(self, rows: Sequence[int]) -> "DataTable":
        return self.where(~np.isin(np.arange(len(self.lines)), rows))

    def where(self, keep: NDArray[np.bool_]) -> "DataTable":
        return replace(self, columns=[column.where(keep) for column in self.columns])

    def named(self, name: str) -> list[DataColumn]:
        """The columns with exactly this header, or else with it in any case and with any unit."""
        return [column for column in self.columns if column.name == name] or [
            column
            for column in self.columns
            if names.fold(name) in map(names.fold, (column.name, names.without_unit(column.name)))
        ]

    def named_any(self, headers: Iterable[str]) -> list[DataColumn]:
        return [column for header in headers for column in self.named(header)]

    def with_role(self, *roles: str | None) -> list[DataColumn]:
        return [column for column in self.columns if column.role in roles]

    def given(self, *roles: str) -> list[DataColumn]:
        """The columns to which the user gave one of these roles."""
        return [column for column in self.with_role(*roles) if column.given]

    @property
    def hint_about_names(self) -> str:
        """What to add when asking for a column's name."""
        if self.has_header:
            return ""
        comma = f", or pass {option('decimal', repr(','))} if the commas are decimal"
        return (
            f" (without a header the names are 1, 2, ...){comma if self.delimiter == ',' else ''}"
        )
