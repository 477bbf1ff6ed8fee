"""A spec read into its cells and tables, checked whole before any work starts."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stressrel.errors import InputError, suggest
from stressrel.numerics import quiet
from stressrel.spec.document import Document, Fault, Faults
from stressrel.spec.fields import validate
from stressrel.study.cell import Cell
from stressrel.study.grid import Grid
from stressrel.study.layout import MAIN, Layout, layouts
from stressrel.study.review import Review, read_spec
from stressrel.study.spec import Spec, StudySpec


@dataclass(frozen=True)
class Design:
    name: str
    title: str
    studies: Mapping[str, StudySpec]  # with the shared keys filled in
    spec: Spec
    cells: list[Cell]
    layouts: list[Layout]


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
        shared = {key: getattr(spec, key) for key in StudySpec.model_fields}
        reviews, cells = dict[str, Review](), list[Cell]()
        with faults.noting():
            for name, own in (spec.studies or {MAIN: StudySpec()}).items():
                whole = StudySpec.model_construct(**shared | _given(own) | overrides)
                for full_name, variant in _variants(name, whole, named=bool(spec.studies)):
                    if full_name in reviews:
                        raise Fault(f"two studies are named {full_name!r}; rename one", "studies")
                    review = Review(variant, name, own if spec.studies else None, unread, faults)
                    reviews[full_name] = review
                    cells += Grid(full_name, variant, review).cells(len(cells))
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


def _variants(name: str, study: StudySpec, named: bool) -> Iterator[tuple[str, StudySpec]]:
    for choice, variant in study.variants():
        if choice:
            variant = variant.model_copy(update={"group": study.group or name})
        yield (f"{name}, {choice}" if named else choice) if choice else name, variant


def _given(spec: StudySpec) -> dict[str, Any]:
    return {key: getattr(spec, key) for key in spec.model_fields_set}
