"""Keeping the rows that `--where COLUMN=VALUE` asks for."""

import numpy as np
from numpy.typing import NDArray

from stressrel.errors import option
from stressrel.reading import names
from stressrel.reading.files.source import quote
from stressrel.reading.files.table import DataColumn, DataTable, quote_names
from stressrel.reading.numerals import lenient_number


def select_rows(tables: list[DataTable]) -> list[DataTable]:
    """Apply each condition to the tables that have its column. At least one must have it."""
    options = tables[0].source.options
    for name in options.where:
        if not any(table.named(str(name)) for table in tables):
            choices = quote_names([column for table in tables for column in table.columns])
            raise tables[0].error(
                f"no column is named {quote(str(name))}; {option('where', 'COLUMN=VALUE')} "
                f"takes {choices}"
            )
    return [_selected(table) for table in tables]


def _selected(table: DataTable) -> DataTable:
    source = table.source
    conditions: list[str] = []
    size = len(table.lines)
    for name, wanted in source.options.where.items():
        values = list(map(str, wanted if isinstance(wanted, list | tuple | set) else [wanted]))
        if len(columns := table.named(str(name))) > 1:
            raise table.error(f"several columns are named {quote(str(name))}; rename all but one")
        for column in columns:
            keep = np.zeros(len(column.cells), bool)
            for value in values:
                if not (rows := _rows_with(column, value)).any():
                    among = f" where {' and '.join(conditions)}" if conditions else ""
                    raise source.error(
                        f"no row has {quote(value)} in column {quote(column.name)}{among}; "
                        f"choose from {quote(*column.distinct)}"
                    )
                keep |= rows
            if not values:
                raise source.error(f"no value is given for {quote(column.name)}; give one")
            table = table.where(keep)
            conditions.append(f"{quote(column.name)} is {' or '.join(map(quote, values))}")
    if conditions:
        kept = len(table.lines)
        source.selection = " and ".join(conditions)
        source.note(f"{kept:,} of {size:,} rows are used, where {source.selection}")
    return table


def _rows_with(column: DataColumn, value: str) -> NDArray[np.bool_]:
    """Find a value in any letter case, and a number in any spelling, such as 23 for 23.0."""
    text, number = names.fold(value), lenient_number(value)
    cells = set(column.cells.tolist())
    alike = [cell for cell in cells if names.fold(cell) == text or lenient_number(cell) == number]
    return np.isin(column.cells, alike) if text else ~column.filled
