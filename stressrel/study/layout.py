"""Which figures each table shows, checked against what the studies compute.

A figure has a label for each dimension, such as its parameter set, its schemes and its method. A
layout says which dimensions tell the rows apart, and which stand side by side in a column. It is
settled before the run, so that a mistake in a table does not show only after hours.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from stressrel.errors import InputError, meant_by, suggest
from stressrel.grouping import grouped
from stressrel.methods import METHODS, Kind
from stressrel.model.estimands import Reliability
from stressrel.simulation.experiment import Analysis
from stressrel.spec.document import Fault, Faults, under
from stressrel.study.cell import Cell
from stressrel.study.columns import Column, column_of, resolve
from stressrel.study.review import Review
from stressrel.study.spec import StudySpec
from stressrel.study.table_spec import OF_VARIABLE, Dimension, TableSpec
from stressrel.text import file_name

MAIN = "main"  # the study of a spec that names none
# The tables of a study that has none: a name, a title and the kind of method shown.
DEFAULTS = (
    ("estimates", "Bias and mean squared error", Kind.ESTIMATE),
    ("intervals", "Mean length and coverage", Kind.INTERVAL),
    ("shape", "Intervals for the shared parameter", Kind.SHAPE),
    ("spread", "Mean posterior standard deviation", Kind.SPREAD),
)
# For each key of a table, the keys of a study that its check depends on. The check of a key that is
# missing here depends on them all.
DEPENDS_ON = {
    "across": (),
    "errors": (),
    "estimand": ("estimands", "options"),
    "math_title": (),
    "measures": ("tails",),
    "method": ("methods", "estimands", "loss", "options", "priors"),
    "prior": ("priors",),
    "rows": ("bootstrap", "event", "fit", "given", "group", "level", "loads", "system"),
}


class Entry(NamedTuple):
    """One cell's figures in one column, for one estimand."""

    cell: Cell
    column: Column
    analysis: Analysis

    @property
    def labels(self) -> dict[str, str]:
        """How a table shows it, for each dimension but the measure."""
        estimand = self.analysis.estimand
        return {
            **self.cell.labels,
            "estimand": "R" if isinstance(estimand, Reliability) else estimand.name,
            "truth": self.cell.experiment.shown_truth(estimand),
            "method": self.column.name,
        }


@dataclass(frozen=True)
class Layout:
    """One table, with all that its spec left out filled in, but without its numbers."""

    name: str
    title: str
    cells: list[Cell]
    rows: Sequence[Dimension]
    columns: list[Column]
    headings: Mapping[str, str]  # by dimension or measure
    errors: bool = True
    across: Sequence[Dimension] = ()
    decimals: Mapping[str, int] = field(default_factory=dict)  # by measure
    math_title: str = ""
    math_headings: Mapping[str, str] = field(default_factory=dict)  # by a column's plain title

    def of(self, studies: Collection[str]) -> "Layout":
        return replace(self, cells=[cell for cell in self.cells if cell.study in studies])

    def entries(self) -> Iterator[Entry]:
        for cell in self.cells:
            for column in self.columns:
                yield from (Entry(cell, column, analysis) for analysis in column.analyses(cell))


def layouts(
    tables: Mapping[str, TableSpec],
    cells: list[Cell],
    reviews: Mapping[str, Review],
) -> list[Layout]:
    """The spec's tables, and default ones for each study that none of them shows.

    `reviews` are by study. If any of them is in doubt, `cells` may lack some, and the layouts are
    of no use: the tables are then only checked.
    """

    def all_sound(keys: Iterable[str]) -> bool:
        return all(review.sound(*keys) for review in reviews.values())

    def is_independent(fault: Fault) -> bool:
        """Whether it is the table's mistake, and does not just follow from one in a study."""
        return all_sound(DEPENDS_ON.get(str(fault.path[-1]), StudySpec.model_fields))

    resolved, faults = [], Faults()
    for name, table in tables.items():
        with faults.noting("tables", name):
            resolved.append(_described(name, table, cells))
    faults = Faults(filter(is_independent, faults))
    for name, table in tables.items():
        with faults.noting("tables", name):
            _check_names(table, reviews)
    faults.raise_any()
    if not all_sound(StudySpec.model_fields):
        return []

    shown = {cell.study for layout in resolved for cell in layout.cells}
    groups = list(dict.fromkeys(cell.group for cell in cells))
    for group in groups:
        if unshown := [cell for cell in cells if cell.group == group and cell.study not in shown]:
            resolved += _default(group, len(groups) == 1, unshown)
    _check_file_names(resolved, "tables" if tables else "studies")
    return resolved


def untabulated(cells: Sequence[Cell], tables: Iterable[Layout]) -> Iterator[str]:
    """A note for the methods that run, but that no table shows."""
    shown = {(c.study, c.method, c.prior) for table in tables for c in table.columns}
    studies = {cell.study: cell for cell in cells}.values()

    def left_out(cell: Cell) -> tuple[str, ...]:
        unshown = (a for a in cell.analyses if (cell.study, a.name, a.prior_name) not in shown)
        names = (f"{a.name} ({a.prior_name})" if a.prior_name else a.name for a in unshown)
        return tuple(dict.fromkeys(names))

    for methods, some in grouped(studies, left_out).items():
        if methods:
            # If all the studies of a group leave these methods out, we name just the group.
            others = {cell.group for cell in studies if cell not in some}
            names = dict.fromkeys(c.study if c.group in others else c.group for c in some)
            where = f" of the stud{'ies' if len(names) > 1 else 'y'} {'; '.join(names)}"
            yield (
                f"No table shows {', '.join(methods)}{where if others else ''}. "
                f"{'Their' if methods[1:] else 'Its'} figures are in summary.csv."
            )


def _check_file_names(tables: list[Layout], key: str) -> None:
    """Refuse names that differ only in case or punctuation, since they would share a file."""
    files: dict[str, Layout] = {}
    for layout in tables:
        other = files.setdefault(file_name(layout.name).casefold(), layout)
        if other is not layout:
            clash = f"the tables {other.name!r} and {layout.name!r} would share a file; rename one"
            raise Fault(clash, key)


def _check_names(table: TableSpec, reviews: Mapping[str, Review]) -> None:
    """Check the studies and methods that a table names. This works even without cells."""
    faults, specs = Faults(), {name: review.spec for name, review in reviews.items()}
    unread = {place[0] for review in reviews.values() for place in review.unread}
    studies = dict.fromkeys(name for key, s in specs.items() for name in (s.group or key, key))
    run_methods = dict.fromkeys(name for spec in specs.values() for name in spec.methods)
    meant = {meant_by(name, METHODS) for name in run_methods}
    # A table may name the method that a misspelt one was meant to be. If a study's list is missing,
    # or has a name that resembles no method, then any method may have been meant.
    if None in meant or "methods" in unread or not all(spec.methods for spec in specs.values()):
        meant = set(METHODS)

    def check_study(name: str, *path: str | int) -> None:
        # A key that could not be read might have given this name, as a group or like level=0.9.
        maybe_unread = "group" in unread or (unread and "=" in name)
        if name not in studies and not maybe_unread:
            faults.append(Fault(_no_such_study(name, studies), *path, "study"))

    for name in table.study or ():
        check_study(name)
    for index, column in enumerate(table.columns):
        if column.study:
            check_study(column.study, "columns", index)
        method = column.method.partition("(")[0]
        if method not in meant and method not in run_methods:
            absent = f"no study runs {method!r}; add it to the methods, or else"
            faults.append(
                Fault(f"{absent} {suggest(method, run_methods)}", "columns", index, "method")
            )
    faults.raise_any()


def _default(group: str, alone: bool, cells: list[Cell]) -> Iterator[Layout]:
    """The default tables of one group. `alone` is whether the spec has no other."""
    studies = {cell.study: cell for cell in cells}.values()
    for name, title, kind in DEFAULTS:
        analyses = [(c, a) for c in studies for a in c.analyses if a.method.kind is kind]
        if not analyses:
            continue
        several_studies = any(cell.study != group for cell in studies)
        other_estimands = kind is not Kind.SHAPE and not all(
            isinstance(a.estimand, Reliability) for _, a in analyses
        )
        rows, headings = _default_rows(cells, several_studies, other_estimands)
        columns = list(dict.fromkeys(column_of(a, cell) for cell, a in analyses))
        title += "" if alone and group == MAIN else f" ({group})"
        yield Layout(name if alone else f"{group} {name}", title, cells, rows, columns, headings)


def _default_rows(
    cells: list[Cell], several_studies: bool, other_estimands: bool
) -> tuple[list[Dimension], dict[Dimension, str]]:
    """The dimensions and headings of a default table's rows.

    If studies or estimands need labels too, the table is crowded. A dimension that tells no rows
    apart is then left out.
    """
    rows: list[Dimension] = ["study"] if several_studies else []
    crowded = several_studies or other_estimands
    if not crowded or len({cell.labels["parameters"] for cell in cells}) > 1:
        rows.append("parameters")
    schemes = _scheme_rows(cells, crowded)
    rows += [*schemes, "estimand", "truth", "method"] if other_estimands else [*schemes, "method"]
    return rows, {schemes[0]: "Scheme"} if len(schemes) == 1 else {}


def _scheme_rows(cells: list[Cell], crowded: bool) -> list[Dimension]:
    """A label for each variable's scheme, or one for them all."""
    if all(cell.has_two_sides for cell in cells):
        alike = crowded and all(cell.stress_scheme == cell.strength_scheme for cell in cells)
        return ["stress_scheme"] if alike else ["stress_scheme", "strength_scheme"]
    sampled, *others = {cell.experiment.setting.model.sampled for cell in cells}
    rows = [f"{name}_scheme" for name in sampled]
    if others or all(len({cell.labels[row] for row in rows}) == 1 for cell in cells):
        return ["schemes"]
    return rows


def _described(name: str, table: TableSpec, cells: list[Cell]) -> Layout:
    """The layout of a table that the spec describes."""
    with under("study"):
        chosen = {cell for study in table.study or () for cell in _cells_of(study, cells)}
    cells = [cell for cell in cells if cell in chosen] or cells
    faults = Faults()
    if twice := [key for key in table.across if [*table.rows, *table.across].count(key) > 1]:
        faults.append(
            Fault(f"{twice[0]} is given twice; keep it in either rows or across", "across")
        )

    if table.errors and table.combines_measures:
        clash = "a cell that combines measures has no room for them; the CSV and the page have them"
        faults.append(Fault(f"{clash}, so remove this key", "errors"))
    faults += _unknown_variables(table, cells)

    columns: list[Column] = []
    math_titles: dict[str, str | None] = {}
    for index, column in enumerate(table.columns):
        with faults.noting("columns", index):
            title = column.title or column.math_title
            if title and math_titles.setdefault(title, column.math_title) != column.math_title:
                clash = f"the columns titled {title!r} differ in their math_title"
                raise Fault(f"{clash}; give one another title", "math_title")
            with under("study"):
                shown = _cells_of(column.study, cells) if column.study else cells
            resolved = resolve(column, table, shown)
            taken = {(c.name, measure) for c in columns for measure in c.measures}
            for new in resolved:
                if any((new.name, measure) in taken for measure in new.measures):
                    raise InputError(f"two columns are titled {new.name!r}; give one another title")
            columns += resolved
    _once_for_the_table(faults, table).raise_any()

    cells = [cell for cell in cells if any(cell.study == column.study for column in columns)]
    layout = Layout(
        name,
        table.title or table.math_title or "",
        cells,
        table.rows,
        columns,
        table.headings,
        errors=table.shows_errors,
        across=table.across,
        decimals=table.decimals,
        math_title=table.math_title or "",
        math_headings={title: marked for title, marked in math_titles.items() if marked},
    )
    return _without_collisions(layout)


def _unknown_variables(table: TableSpec, cells: list[Cell]) -> Iterator[Fault]:
    """A dimension like low_scheme needs that variable in at least one of the table's studies."""
    offered = dict.fromkeys(key for cell in cells for key in cell.labels)
    of_variables = [key for key in offered if re.fullmatch(OF_VARIABLE, key)]
    for key in ("rows", "across", "headings"):
        for index, name in enumerate(getattr(table, key)):
            if cells and re.fullmatch(OF_VARIABLE, name) and name not in offered:
                remedy = suggest(name, of_variables)
                yield Fault(f"{name!r} names no variable; {remedy}", key, index)


def _once_for_the_table(faults: Faults, table: TableSpec) -> Faults:
    """Keep one fault in the table's measures or estimands, though each column finds it anew."""
    kept: dict[object, Fault] = {}
    for fault in faults:
        match fault.path:
            case ("columns", int(index), "measures" | "estimand" as key) if not getattr(
                table.columns[index], key
            ):
                kept.setdefault(key, fault)
            case path:
                kept[path] = fault
    return Faults(kept.values())


def _no_such_study(study: str, names: Iterable[str]) -> str:
    return f"no study is named {study!r}; {suggest(study, names)}"


def _cells_of(study: str, cells: list[Cell]) -> list[Cell]:
    if chosen := [cell for cell in cells if study in (cell.study, cell.group)]:
        return chosen
    names = dict.fromkeys(name for cell in cells for name in (cell.group, cell.study))
    raise InputError(_no_such_study(study, names))


def _without_collisions(layout: Layout) -> Layout:
    """Check that no two figures fall in one place of the table.

    Several estimands first get rows of their own, unless the table places them itself.
    """
    several = any(len(column.estimands) > 1 for column in layout.columns)
    if several and "estimand" not in (*layout.rows, *layout.across):
        inner = [row for row in layout.rows if row in ("truth", "method", "measure")]
        outer = [row for row in layout.rows if row not in inner]
        layout = replace(layout, rows=[*outer, "estimand", *inner])

    seen: dict[object, Cell] = {}
    for entry in layout.entries():
        cell, labels = entry.cell, entry.labels
        place = entry.column.name, *(labels.get(key) for key in (*layout.rows, *layout.across))
        if (other := seen.setdefault(place, cell)) is not cell:
            differing = [key for key in cell.labels if cell.labels[key] != other.labels.get(key)]
            remedy = f"add {differing[0]}" if differing else "give them different labels"
            raise Fault(f"{other} and {cell} would share a row; {remedy}", "rows")
    return layout
