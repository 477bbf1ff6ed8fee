"""Tables in CSV, at full precision."""

import csv
import io
import math
from collections.abc import Iterable, Iterator
from typing import TextIO

from stressrel.report.table import Cell, Number, Table
from stressrel.text import spreadsheet_text


def write_rows(file: TextIO, rows: Iterable[Iterable[object]], missing: str = "") -> None:
    def field(value: object) -> object:
        if isinstance(value, float):
            return missing if math.isnan(value) else repr(value)
        return spreadsheet_text(value) if isinstance(value, str) else value

    csv.writer(file, lineterminator="\n").writerows(map(field, row) for row in rows)


def to_csv(table: Table) -> str:
    """A simulated figure takes three columns: itself, its error and its failed replications."""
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
