"""A column of text, and what can be told about it before it is read."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stressrel.errors import InputError
from stressrel.reading import names
from stressrel.reading.numerals import estimate, is_number
from stressrel.reading.source import Source, quote

TEXT = np.dtypes.StringDType()  # a quarter of the memory of Python strings
BATCH = 500
MOST_VALUES = 1000
MOST_WORDINGS = 10_000
WHOLE = re.compile(r"\d{1,13}([.,]0*)?")
ZEROED = str.maketrans("123456789", "0" * 9)


@dataclass(eq=False)
class DataColumn:
    source: Source
    name: str  # its position, from 1, if the header gives none
    position: int
    cells: NDArray[Any]
    lines: NDArray[np.int64]
    role: str | None = None
    given: bool = False  # whether the user gave it that role
    variable: str | None = None  # the event's variable whose values it holds, in a wide table

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        return ~np.isin(self.cells, list(names.MISSING))

    @cached_property
    def distinct(self) -> list[str]:
        """The different cells in file order, up to enough of them to judge the column by."""
        seen: dict[str, None] = {}
        for start in range(0, len(self.cells), BATCH):
            seen |= dict.fromkeys(self.cells[start : start + BATCH].tolist())
            if len(seen) > MOST_VALUES:
                break
        return list(seen)[:MOST_VALUES]

    @cached_property
    def wordings(self) -> set[str]:
        """The different cells with every digit as 0, so that numbered ones hide no other."""
        if len(self.distinct) < MOST_VALUES:
            return {cell.translate(ZEROED) for cell in self.values}
        seen: set[str] = set()
        for start in range(0, len(self.cells), BATCH):
            text = "\0".join(self.cells[start : start + BATCH].tolist())
            seen.update(text.translate(ZEROED).split("\0"))
            if len(seen) > MOST_WORDINGS:
                break
        return seen - names.MISSING

    @cached_property
    def values(self) -> list[str]:
        return [cell for cell in self.distinct if cell not in names.MISSING]

    @cached_property
    def numbers(self) -> list[float]:
        return [number for number in map(estimate, self.values) if not math.isnan(number)]

    @cached_property
    def is_numeric(self) -> bool:
        """Allow a few words, so that a typing error is reported and does not hide the column."""
        return 2 * sum(map(is_number, self.values)) >= len(self.values) > 0

    @property
    def is_whole(self) -> bool:
        return bool(self.values) and all(map(WHOLE.fullmatch, self.values))

    @property
    def numbers_the_rows(self) -> bool:
        every_row = len(self.values) >= max(4, min(len(self.cells), MOST_VALUES))
        return every_row and self.is_whole and all(b == a + 1 for a, b in pairwise(self.numbers))

    def where(self, keep: NDArray[np.bool_]) -> "DataColumn":
        return self if keep.all() else replace(self, cells=self.cells[keep], lines=self.lines[keep])

    def at(self, lines: NDArray[np.int64]) -> "DataColumn":
        return self if len(lines) == len(self.lines) else self.where(np.isin(self.lines, lines))

    def error(self, cell: str, complaint: str) -> InputError:
        """Blame the first line that holds this cell."""
        return self.error_at(self.cells == cell, complaint)

    def error_at(self, rows: NDArray[np.bool_], complaint: str) -> InputError:
        cell, line = self.cells[rows.argmax()], self.lines[rows.argmax()]
        subject = quote(cell) if cell else "the empty cell"
        return self.source.error(f"{subject} in column {quote(self.name)} {complaint}", line)

    def parse(self, convert: Callable[[str], float]) -> NDArray[np.float64]:
        """Convert every cell; the text of a ValueError becomes the complaint about it."""
        cell = ""
        try:
            return np.fromiter((convert(cell := each) for each in self.cells), np.float64)
        except ValueError as complaint:
            raise self.error(cell, str(complaint)) from None


def quote_names(columns: Sequence[DataColumn]) -> str:
    return quote(*(column.name for column in columns))
