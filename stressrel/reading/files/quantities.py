"""Units that are stated row by row: in the cells, as in `412 MPa`, or in a column of their own.

Either way they end up in `DataColumn.units`, beside plain numbers.
"""

from dataclasses import replace

import numpy as np

from stressrel.reading import names, units
from stressrel.reading.files.source import quote
from stressrel.reading.files.table import TEXT, DataColumn, DataTable


def take_units(table: DataTable) -> DataTable:
    """Move the units out of the cells, and attach each column of units to its values."""
    columns = [_split(c) if _holds_quantities(table, c) else c for c in table.columns]
    table = replace(table, columns=columns)
    unit_columns = [column for column in columns if not column.given and _holds_units(column)]
    for column in unit_columns:
        column.role, column.given = "unit", True
        for owner in _owners(table, column, alone=len(unit_columns) == 1):
            # A unit that is written once, as in a merged cell, holds for the rows without one.
            owner.units = np.where(column.filled, column.cells, column.values[0])
    return table


def _holds_quantities(table: DataTable, column: DataColumn) -> bool:
    """Tell values such as `412 MPa` from labels such as `20mm`, which stand beside the values."""
    if not any(units.split_quantity(cell)[1] for cell in column.values):
        return False
    options, role = table.source.options, names.role_of(column.name)
    if column.given:
        return column.role not in ("sample", "ignore")
    if column in table.named_any(options.selecting):
        return False
    wanted = (*options.labels.values(), *table.source.variables.values())
    if column.is_numeric or column in table.named_any(wanted):
        return True
    numeric = [c for c in table.columns if c.is_numeric and not c.numbers_the_rows]
    if role == "time":
        times = [c.name for c in numeric if names.role_of(c.name) == "time"]
        is_other_side = len(times) == 1 and names.are_both_sides([column.name, *times])
        return not times or (is_other_side and 2 * len(column.values) > column.filled.sum())
    return role is None and all(names.role_of(c.name) not in ("time", None) for c in numeric)


def _split(column: DataColumn) -> DataColumn:
    numbers, written = zip(*map(units.split_quantity, column.cells.tolist()), strict=True)
    return replace(column, cells=np.array(numbers, TEXT), units=np.array(written, TEXT))


def _holds_units(column: DataColumn) -> bool:
    """Tell whether a column holds the units of another.

    That takes one unmistakable unit, and no cell that is not a unit. Under a header such as `unit`,
    either of the two is enough.
    """
    some = any(map(units.is_unmistakable, column.values))
    every = bool(column.values) and all(map(units.is_unit, column.values))
    headed = {names.plain(word) for word in names.words_of(column.name)} & names.UNIT_WORDS
    return (some or every) if headed else (some and every and not names.role_of(column.name))


def _owners(table: DataTable, column: DataColumn, alone: bool) -> list[DataColumn]:
    """Return the columns whose units these are: by name, as in `stress_unit`, or else by place."""
    numeric = [c for c in table.columns if c.is_numeric and c.units is None]
    words = names.words_of(column.name) - names.UNIT_WORDS
    if by_name := [c for c in numeric if words and words <= names.words_of(c.name)]:
        return by_name
    on_left = [c for c in numeric if c.position < column.position][-1:]
    follows_values = any(names.role_of(c.name) == "time" for c in on_left)
    if follows_values or not alone or names.fold(column.values[0]) in units.OTHERS:
        return on_left
    return [c for c in numeric if c in on_left or not units.unit_of(c.name)]


def common_unit(columns: list[DataColumn], label: str) -> str | None:
    """Return the unit of one sample's times, entries and so on, or stop if they state several."""
    stated = [statement for column in columns for statement in _stated(column)]
    if not stated:  # A melted table has the headers as its labels, as in `stress_ksi`.
        unit = units.unit_of(label) if names.likely_side(label) else None
        return unit if unit and units.is_unit(unit) else None
    unit, place = stated[0]
    for other, elsewhere in stated:
        if units.standard(other) != units.standard(unit):
            raise columns[0].source.error(
                f"{place} is in {unit} and {elsewhere} in {other}; convert them to the same unit"
            )
    return unit


def _stated(column: DataColumn) -> list[tuple[str, str]]:
    """Return each unit that a column's header or rows state, with the first place that does."""
    header = units.unit_of(column.name)
    in_header = [(header, f"column {quote(column.name)}")] if header else []
    if column.units is None:
        return in_header
    written, lines = column.units[column.filled], column.lines[column.filled]
    first_rows = np.sort(np.unique(written, return_index=True)[1])
    in_rows = [(written[i], column.source.lines([lines[i]])) for i in first_rows if written[i]]
    if in_rows and not header and (bare := column.filled & (column.units == "")).any():
        raise column.error_at(bare, f"has no unit, but {in_rows[0][1]} has; add it")
    # Brackets may also hold a remark, as in "strength (dry)".
    return in_rows + in_header if not in_rows or units.is_unit(header or "") else in_rows
