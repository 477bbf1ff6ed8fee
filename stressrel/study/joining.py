"""One study's results, joined to those of the other studies that a folder already holds.

Those others stay as they were run, even if the spec now says otherwise: their definitions come from
the folder's manifest, and their figures from its summary.
"""

import csv
import heapq
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from stressrel.errors import InputError, option
from stressrel.spec.fields import validate
from stressrel.study import replicates
from stressrel.study.cell import CellNames
from stressrel.study.design import Design, load
from stressrel.study.saved import (
    REPLICATES,
    SUMMARY,
    load_run,
    read_manifest,
    resolved_spec,
    resolved_table,
    saved_estimand,
    study_records,
)
from stressrel.study.summary import Figure
from stressrel.study.table_spec import TableSpec
from stressrel.text import plain_text


@dataclass(frozen=True)
class Others:
    """The studies that the folder already holds, and that are not run again."""

    design: Design  # of these studies and the new one together
    figures: tuple[Figure, ...]
    records: Mapping[str, Any]  # as in the manifest
    numbers: Mapping[CellNames, int]  # each cell's number in the spec as it is now

    def figures_with(self, new: Iterable[Figure]) -> tuple[Figure, ...]:
        """The saved figures and the new ones, in the order of their cells."""
        kept = (replace(figure, cell=self.numbers[figure.names]) for figure in self.figures)
        return tuple(sorted([*kept, *new], key=lambda figure: figure.cell))

    def replicates_with(self, new: Iterable[replicates.Row], out: Path) -> Iterator[replicates.Row]:
        """The saved rows and the new ones, in the order of their cells."""
        position = replicates.COLUMNS.index("cell")
        yield from heapq.merge(
            self._replicates(out / REPLICATES), new, key=lambda row: row[position]
        )

    def _replicates(self, path: Path) -> Iterator[replicates.Row]:
        if not path.exists():
            return
        with path.open(encoding="utf-8", newline="") as file:
            for texts in csv.DictReader(file):
                *columns, estimand = replicates.COLUMNS
                row = {name: _value(name, texts.get(name, "NA")) for name in columns}
                row[estimand] = saved_estimand(texts)
                if row["study"] in self.records:
                    row["cell"] = self.numbers[tuple(row.values())[:4]]
                    yield tuple(row.values())


def _value(column: str, text: str) -> Any:
    """A field of replicates.csv, as it was before it was written."""
    if column in ("cell", "replication"):
        return int(text)
    if replicates.COLUMNS.index(column) < replicates.COLUMNS.index("truth"):
        return plain_text(text)
    return math.nan if text == "NA" else float(text)


def other_studies(out: Path, design: Design) -> Others | None:
    """What the folder holds beside the one study of this design, if anything."""
    if (manifest := read_manifest(out)) is None:
        return None
    records = {k: v for k, v in study_records(manifest).items() if k not in design.studies}
    if not records:
        return None
    if not (out / SUMMARY).exists():
        raise InputError(f"{out}: has lost its {SUMMARY}, so no study can be added; run them all")
    figures = tuple(figure for figure in load_run(out).figures if figure.study in records)
    whole = load(design.spec.model_dump(mode="json", exclude_unset=True, warnings=False))
    try:
        joined = load(_joined_spec(manifest["spec"], resolved_spec(design), whole))
    except InputError as error:
        raise InputError(
            f"{out}: its other studies do not fit with this one ({error}); "
            f"run them all, or choose another {option('out', 'DIR')}"
        ) from None
    # A cell that the spec no longer has is numbered after those that it has.
    names = dict.fromkeys([cell.names for cell in whole.cells] + [f.names for f in figures])
    numbers = {cell: number for number, cell in enumerate(names, 1)}
    return Others(replace(joined, name=design.name), figures, records, numbers)


def _joined_spec(old: dict[str, Any], new: dict[str, Any], whole: Design) -> dict[str, Any]:
    """The resolved specs of the folder and of the new study as one, in the order of `whole`.

    A table that shows the new study takes its new layout, and goes on showing the others.
    """
    tables = dict(new["tables"])
    studies = _ordered(old["studies"] | new["studies"], list(whole.studies))
    for name, table in old["tables"].items():
        if others := [study for study in table["study"] if study not in new["studies"]]:
            shown = [*others, *new["tables"].get(name, {"study": []})["study"]]
            layout = (
                whole.spec.tables[name] if name in new["tables"] else validate(TableSpec, table)
            )
            tables[name] = resolved_table(layout, {k: v for k, v in studies.items() if k in shown})
    return old | new | {"studies": studies, "tables": _ordered(tables, list(whole.spec.tables))}


def _ordered(entries: dict[str, Any], order: Sequence[str]) -> dict[str, Any]:
    return {name: entries[name] for name in order if name in entries} | entries
