"""Splitting data that have been read into the groups of a column, such as a batch."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from stressrel.errors import InputError, option
from stressrel.grouping import grouped
from stressrel.reading import limits, names
from stressrel.reading.files.source import quote
from stressrel.reading.records import DataSet, IgnoredColumn, NamedSamples, OneSample, Records

Samples = TypeVar("Samples", bound=DataSet | OneSample | NamedSamples)


def split(data: Samples, by: str) -> dict[str, Samples]:
    """Return the data of each group by its label, in the order of the file.

    A sample that has no labels in the column, such as the loads in a file of their own, goes whole
    into every group.
    """
    samples = _samples_of(data)
    columns = {name: _column(records, by) for name, records in samples.items()}
    if not any(columns.values()):
        choices = dict.fromkeys(c.name for records in samples.values() for c in records.ignored)
        raise InputError(
            f"{option('by', quote(by))}: no column of that name holds labels; "
            + (f"choose from {quote(*choices)}" if choices else "give a table that has one")
        )
    groups = {name: _groups(samples[name], column) for name, column in columns.items() if column}
    notes = [
        f"The {name} has no labels in column {quote(by)}, so every group uses all of it."
        for name in samples
        if name not in groups
    ]
    data = replace(data, notes=(*data.notes, *notes))
    labels = grouped((label for by_label in groups.values() for label in by_label), names.fold)
    parts = {}
    for label, *_ in labels.values():
        chosen = {}
        for name, by_label in groups.items():
            if (index := names.match(label, [[spelling] for spelling in by_label])) is None:
                raise InputError(
                    f"the {name} has no rows with {quote(label)} in column {quote(by)}; "
                    f"add them, or choose the groups with {option('where', 'COLUMN=VALUE')}"
                )
            chosen[name] = list(by_label.values())[index]
        parts[label] = _with_samples(data, samples | chosen)
    return parts


def _column(records: Records, name: str) -> IgnoredColumn | None:
    """Return the column of that name, unless it is empty."""
    aliases = [[column.name, names.without_unit(column.name)] for column in records.ignored]
    index = names.match(name, aliases)
    if index is None or (records.ignored[index].cells == "").all():
        return None
    return records.ignored[index]


def _groups(records: Records, column: IgnoredColumn) -> dict[str, Records]:
    """Split one sample. Letter case does not tell labels apart."""
    cells = column.cells.tolist()
    if "" in cells:
        place = f"{records.source}, line" if records.source else "row"
        raise InputError(
            f"{place} {records.line[cells.index('')]}: the empty cell in column "
            f"{quote(column.name)} names no group; fill it in"
        )
    rows = grouped(range(len(cells)), lambda row: names.fold(cells[row])).values()
    if len(rows) > limits.GROUPS:
        raise InputError(
            f"column {quote(column.name)} has more than {limits.GROUPS} labels; "
            "split by a column with fewer"
        )
    return {cells[group[0]]: records.take(np.array(group)) for group in rows}


def _samples_of(data: DataSet | OneSample | NamedSamples) -> dict[str, Records]:
    if isinstance(data, DataSet):
        return {"stress": data.stress, "strength": data.strength}
    return {"sample": data.records} if isinstance(data, OneSample) else data.records


def _with_samples(data: Samples, samples: Mapping[str, Records]) -> Samples:
    if isinstance(data, DataSet):
        return replace(data, stress=samples["stress"], strength=samples["strength"])
    records: Any = samples["sample"] if isinstance(data, OneSample) else samples
    return replace(data, records=records)
