"""A table's columns, resolved against what each study computes.

A spec's column names a method, and may leave out the study, the prior, the estimand and the
measures. Here those are filled in and checked.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from stressrel.errors import suggest
from stressrel.methods import Kind
from stressrel.simulation.experiment import Analysis
from stressrel.simulation.measures import DERIVED, TAILS, measures
from stressrel.spec.document import Fault
from stressrel.study.cell import Cell
from stressrel.study.table_spec import ColumnSpec, TableSpec, measures_in

# The measures of a column that lists none.
DEFAULT_MEASURES = {
    Kind.ESTIMATE: ("bias", "mse"),
    Kind.INTERVAL: ("length", "coverage"),
    Kind.SHAPE: ("length", "coverage"),
    Kind.SPREAD: ("mean",),
}


@dataclass(frozen=True)
class Column:
    """One method of one study. Columns of several studies are merged if they have one name."""

    title: str
    study: str
    method: str  # with its options, if they are listed
    prior: str
    patterns: tuple[str, ...]  # what it prints side by side, like mse or length(coverage)
    estimands: tuple[str, ...] = ()  # by default, all
    under: str = ""  # a heading above the title

    @property
    def name(self) -> str:
        return _joined(self.under, self.title)

    @property
    def measures(self) -> list[str]:
        return [measure for pattern in self.patterns for measure in measures_in(pattern)]

    def analyses(self, cell: Cell) -> Iterator[Analysis]:
        """The cell's analyses that the column shows: one for each estimand, or none."""
        for analysis in cell.analyses if cell.study == self.study else ():
            shown = not self.estimands or analysis.estimand.name in self.estimands
            if shown and (analysis.name, analysis.prior_name) == (self.method, self.prior):
                yield analysis


def column_of(analysis: Analysis, cell: Cell) -> Column:
    """The column of a default table."""
    kind, title = analysis.method.kind, _joined(analysis.name, analysis.prior_name)
    tails = [name for name in measures(kind, cell.spec.tails) if name in TAILS]
    patterns = (*DEFAULT_MEASURES[kind], *tails)
    return Column(title, cell.study, analysis.name, analysis.prior_name, patterns)


def _joined(*parts: str | None) -> str:
    return ", ".join(filter(None, parts))


def resolve(column: ColumnSpec, table: TableSpec, cells: Sequence[Cell]) -> list[Column]:
    """A column for each study of these cells, and each of the method's listed options."""
    columns: list[Column] = []
    for cell in {cell.study: cell for cell in cells}.values():
        analyses = _with_prior(_of_method(column, cell), column)
        analyses = _with_estimands(analyses, column, table, cell)
        variants = {a.variant: a for a in analyses}
        for variant, analysis in variants.items():
            default = column_of(analysis, cell)
            title = _joined(default.title, column.study, column.estimand)
            if given := column.title or column.math_title:
                title = _joined(given, variant if len(variants) > 1 else "")
            resolved = replace(
                default,
                title=title,
                patterns=tuple(column.measures or table.measures or default.patterns),
                estimands=tuple(dict.fromkeys(a.estimand.name for a in analyses)),
                under=column.under or "",
            )
            for shown in analyses:
                _check_measures(resolved.measures, shown, cell)
            columns.append(resolved)
    return columns


def _of_method(column: ColumnSpec, cell: Cell) -> list[Analysis]:
    if analyses := [a for a in cell.analyses if column.method in (a.name, a.method.name)]:
        return analyses
    remedy = suggest(column.method, dict.fromkeys(a.name for a in cell.analyses))
    absent = f"the study {cell.study!r} does not run {column.method!r}"
    raise Fault(f"{absent}; add it to the methods, or else {remedy}", "method")


def _with_prior(analyses: list[Analysis], column: ColumnSpec) -> list[Analysis]:
    priors = list(dict.fromkeys(a.prior_name for a in analyses))
    prior = column.prior or (priors[0] if len(priors) == 1 else "")
    if prior in priors:
        return [a for a in analyses if a.prior_name == prior]
    if "" in priors:
        raise Fault(f"{column.method} takes no prior; remove it", "prior")
    remedy = suggest(prior, priors)
    raise Fault(f"{column.method} needs one of the study's priors; {remedy}", "prior")


def _with_estimands(
    analyses: list[Analysis], column: ColumnSpec, table: TableSpec, cell: Cell
) -> list[Analysis]:
    if not (names := [column.estimand] if column.estimand else table.estimands):
        return analyses
    offered = {a.estimand.name: [a.estimand] for a in cell.analyses} | dict(cell.estimands)
    for name in names:
        if name not in offered:
            absent = f"the study {cell.study!r} has no estimand {name!r}"
            raise Fault(f"{absent}; {suggest(name, offered)}", "estimand")
    wanted = [estimand for name in names for estimand in offered[name]]
    if kept := [a for a in analyses if a.estimand in wanted]:
        return kept
    raise Fault(f"{column.method} has no figures for {', '.join(names)}; remove it", "method")


def _check_measures(shown: Sequence[str], analysis: Analysis, cell: Cell) -> None:
    method = analysis.method
    offered = list(measures(method.kind, cell.spec.tails))
    if "bias" in offered:
        offered += ["abs_bias", "rmse"]
    if cell.experiment.exact_moments_of(analysis):
        offered += [name for name in DERIVED if name.startswith("exact")]
    for measure in shown:
        if measure not in offered:
            is_tail = measure in measures(method.kind, tails=True)
            remedy = "add `tails: true` to the study" if is_tail else suggest(measure, offered)
            raise Fault(f"{method.name} has no measure {measure!r} here; {remedy}", "measures")
