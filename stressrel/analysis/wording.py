"""Pieces of the messages of a fit."""

from collections.abc import Sequence

from stressrel.errors import flag, option
from stressrel.numerics import Array
from stressrel.reading import Records
from stressrel.text import joined

MOST_LINES = 5  # A message lists at most this many lines of a file.


def family_option(samples: int, family: str = "NAME") -> str:
    """How to name a family for this number of samples, without making them share its shape."""
    named = option("family", family)
    return f"{named} with {flag('separate')}" if samples > 1 else named


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.2g}"


def place(records: Records, name: str, row: int) -> str:
    """A row of the variable `name`, such as "data.csv, line 7" or "strength, row 6"."""
    return places(records, name, [row])


def places(records: Records, name: str, rows: Sequence[int] | Array) -> str:
    """The same for several rows, such as "data.csv, lines 7 and 9"."""
    where = f"{records.source}, line" if records.source else f"{name}, row"
    lines = [str(records.line[row]) for row in rows[:MOST_LINES]]
    more = [f"{len(rows) - MOST_LINES:,} more"] if len(rows) > MOST_LINES else []
    return f"{where}{'s' if len(rows) > 1 else ''} {joined([*lines, *more])}"
