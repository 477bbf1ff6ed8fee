"""A data frame as a table of text, so that the later steps treat it as they treat a file."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stressrel.reading import limits
from stressrel.reading.files.source import Source
from stressrel.reading.files.table import TEXT, DataColumn, DataTable

EMPTY = ("nan", "None", "<NA>", "NaT")


def read_frame(source: Source) -> DataTable:
    mark = source.options.decimal or "."
    named = []
    for name, values in _columns(source):
        if len(values) > limits.ROWS:
            raise source.too_large(limits.ROWS, "rows")
        named.append((_name(name), _cells(np.asarray(values), mark)))
    filled = np.logical_or.reduce([cells != "" for _, cells in named])
    if not filled.any():
        raise source.error("there are no values; give a row for each observation")
    if not filled.all():
        source.note(f"rows without data are skipped ({np.count_nonzero(~filled):,} in all)")
    lines = np.flatnonzero(filled) + 1
    columns = [
        DataColumn(source, name, position, cells[filled], lines)
        for position, (name, cells) in enumerate(named, 1)
    ]
    return DataTable(source, columns, first_line=None, has_header=True, delimiter=None)


def _columns(source: Source) -> Iterable[tuple[object, Any]]:
    """Return the name and the values of each column."""
    frame = source.frame
    if hasattr(frame, "items"):  # Only pandas has an index, and names that repeat or are tuples.
        if any(getattr(getattr(frame, "index", None), "names", ())):
            frame = frame.reset_index(allow_duplicates=True)  # A named index may hold the labels.
        return list(frame.items())
    import narwhals

    try:
        table = narwhals.from_native(frame).lazy().collect()
    except TypeError:
        kind = type(frame).__name__
        raise source.error(f"a {kind} cannot be read; convert it to pandas or polars") from None
    return [(column.name, column.to_numpy()) for column in table.iter_columns()]


def _name(name: object) -> str:
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name).strip()


def _cells(values: NDArray[Any], mark: str) -> NDArray[Any]:
    """Write each value; a float gets the shortest text that reads back as the same float."""
    if values.dtype.kind == "m":  # Like any clock time, a duration is then refused as a value.
        values = values.astype("m8[us]").astype(object)
    if values.dtype.kind != "f":
        texts = (str(value).strip() for value in values)
        return np.array(["" if text in EMPTY else text for text in texts], TEXT)
    cells = values.astype(np.float64).astype(TEXT)
    whole = (values == np.trunc(values)) & (np.abs(values) < 2.0**53)
    cells[whole] = values[whole].astype(np.int64).astype(TEXT)  # NaN padding makes 1 into 1.0
    cells[np.isnan(values)] = ""
    return cells if mark == "." else np.strings.replace(cells, ".", mark)
