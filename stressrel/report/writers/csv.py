"""Tables in CSV, at full precision."""

import io
import math
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import TextIO

from stressrel.report.table import Cell, Number, Table
from stressrel.text import spreadsheet_text


def write_rows(file: TextIO, rows: Iterable[Iterable[object]], missing: str = "") -> None:
    """Write rows of CSV, with `missing` for NaN.

    Python's `csv` module is not used, because it leaves a carriage return unquoted, which splits
    the row.
    """

    def field(value: object) -> str:
        if isinstance(value, float):
            return missing if math.isnan(value) else repr(float(value))
        if isinstance(value, str):
            return _quoted(value)
        return "" if value is None else str(value)

    file.writelines(",".join(map(field, row)) + "\n" for row in rows)


@lru_cache(maxsize=1024)  # The same few labels start millions of rows.
def _quoted(label: str) -> str:
    text = spreadsheet_text(label)
    return '"' + text.replace('"', '""') + '"' if re.search('[,"\r\n]', text) else text


def to_csv(table: Table) -> str:
    """The table as CSV. A simulated figure gets two more columns: its error and its failures."""
    simulated = [
        any(isinstance(cell, Number) and cell.mcse is not None for cell in column)
        for column in zip(table.headings, *table.rows, strict=True)
    ]

    def fields(row: Iterable[Cell]) -> Iterator[object]:
        for cell, triple in zip(row, simulated, strict=True):
            values = (
                (cell.value, cell.mcse, cell.failed) if isinstance(cell, Number) else (cell, "", "")
            )
            yield from values[: 3 if triple else 1]

    header = [
        heading + suffix
        for heading, triple in zip(table.headings, simulated, strict=True)
        for suffix in (("", " mcse", " failed") if triple else ("",))
    ]
    text = io.StringIO()
    write_rows(text, [header, *map(fields, table.rows)])
    return text.getvalue()
