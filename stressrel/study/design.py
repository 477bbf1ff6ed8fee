"""Reading a spec into its cells and tables. All of it is checked before any work starts."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stressrel.errors import InputError, suggest
from stressrel.numerics import quiet
from stressrel.spec.document import Document, Fault, Faults, KeyPath
from stressrel.spec.fields import validate
from stressrel.study.cell import Cell
from stressrel.study.grid import Grid
from stressrel.study.layout import MAIN, Layout, layouts, untabulated
from stressrel.study.review import Review, read_spec
from stressrel.study.spec import Spec, StudySpec
from stressrel.study.variables import for_its_event


@dataclass(frozen=True)
class Design:
    """All that a run will compute and show."""

    name: str  # of the spec's file, and by default of the output folder
    title: str
    studies: Mapping[str, StudySpec]  # with the shared keys filled in
    spec: Spec
    cells: list[Cell]
    layouts: list[Layout]

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(untabulated(self.cells, self.layouts))


@quiet
def load(
    source: str | os.PathLike[str] | Mapping[str, Any],
    *,
    study: str | None = None,
    replications: int | None = None,
    seed: int | None = None,
) -> Design:
    """Read and check a spec. `replications` and `seed` replace its own, and `study` picks one."""
    document = (
        Document("the spec", source) if isinstance(source, Mapping) else Document.read(source)
    )
    given = {k: v for k, v in (("replications", replications), ("seed", seed)) if v is not None}
    with Document("the options", given).locating():
        overrides = _given(validate(StudySpec, given))
    if replications is not None:
        overrides["precision"] = None

    faults = Faults()
    with document.locating():
        spec, unread = read_spec(document.data, faults)
        if spec is None:
            raise faults.as_one()
        reviews, cells = dict[str, Review](), list[Cell]()
        with faults.noting():
            for name, review in _studies(spec, overrides, unread, faults):
                if name in reviews:
                    raise Fault(f"two studies are named {name!r}; rename one", "studies")
                reviews[name] = review
                cells += Grid(name, review.spec, review).cells(len(cells))
            tables = layouts(spec.tables, cells, reviews)
        faults.raise_any()
    studies = {name: review.spec for name, review in reviews.items()}

    if study is not None:
        names = dict.fromkeys(name for cell in cells for name in (cell.group, cell.study))
        if study not in names:
            raise InputError(f"{document.name} has no study {study!r}; {suggest(study, names)}")
        cells = [cell for cell in cells if study in (cell.study, cell.group)]
        studies = {cell.study: cell.spec for cell in cells}
        tables = [part for table in tables if (part := table.of(studies)).cells]
    name = "study" if isinstance(source, Mapping) else Path(source).stem
    return Design(name, spec.title or name, studies, spec, cells, tables)


def _studies(
    spec: Spec, overrides: Mapping[str, Any], unread: set[KeyPath], faults: Faults
) -> Iterator[tuple[str, Review]]:
    """Each study by its name, with the shared keys filled in and one choice from each list."""
    shared = {key: getattr(spec, key) for key in StudySpec.model_fields}
    for name, entry in (spec.studies or {MAIN: StudySpec()}).items():
        whole = StudySpec.model_construct(**{**shared, **_given(entry), **overrides})
        for choice, variant in whole.variants():
            full_name = name
            if choice:
                full_name = f"{name}, {choice}" if spec.studies else choice
                grouped = variant.model_copy(update={"group": whole.group or name})
                variant = for_its_event(grouped, whole)
            yield full_name, Review(variant, name, entry if spec.studies else None, unread, faults)


def _given(spec: StudySpec) -> dict[str, Any]:
    """The keys that were written, without those that took their defaults."""
    return {key: getattr(spec, key) for key in spec.model_fields_set}
