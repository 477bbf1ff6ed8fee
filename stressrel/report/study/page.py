"""A run as one self-contained page, and its figures as files."""

from collections.abc import Iterable, Sequence

from stressrel.numerics import quiet
from stressrel.published.comparison import TableComparison
from stressrel.report.comparison.notes import notes
from stressrel.report.comparison.tables import by_method, verdicts
from stressrel.report.page import render
from stressrel.report.study.drawings import draw
from stressrel.report.study.findings import FALSE_ALARM, findings
from stressrel.report.study.tables import StudyTable
from stressrel.report.study.terms import terms
from stressrel.report.study.topics import MAX_DRAWN, label, topics, variants
from stressrel.report.table import Cell, Table, plain_number
from stressrel.study.cell import Cell as StudyCell
from stressrel.study.design import Design
from stressrel.study.saved import StudyResult
from stressrel.text import joined

MAX_OPENING = 32  # definitions under one heading; more would bury the findings


@quiet
def study_page(
    design: Design,
    result: StudyResult,
    tables: Iterable[StudyTable],
    comparisons: Sequence[TableComparison],
    jobs: int | None,
) -> tuple[str, dict[str, bytes]]:
    """The page, and the files of its figures."""
    defined, parts = terms(design.cells), topics(design.cells, result.figures)
    drawings = draw(parts[:MAX_DRAWN], variants(design.cells), jobs)
    page = render(
        "study.html",
        title=result.title,
        warnings=(*result.warnings, *drawings.warnings),
        subject=_subject(design),
        cells=len(design.cells),
        terms=defined,
        deferred=[heading for heading, names in defined.items() if len(names) > MAX_OPENING],
        findings=[
            (topic.title, conclusions) for topic in parts if (conclusions := findings(topic))
        ],
        false_alarm=f"{FALSE_ALARM:.0%}",
        plots=drawings.shown.items(),
        undrawn=[topic.title for topic in parts[MAX_DRAWN:]],
        tables=tables,
        untabulated=result.notes,
        failures=_failures(design, result),
        comparison=[verdicts(comparisons), by_method(comparisons)] if comparisons else [],
        notes=notes(comparisons),
    )
    return page, drawings.files


def _subject(design: Design) -> str:
    """What the methods are for, as the page's first sentence says it."""
    if not all(cell.event for cell in design.cells):
        names = dict.fromkeys(name for cell in design.cells for name in cell.experiment.variables)
        return f"the distribution{'s' if len(names) > 1 else ''} of {joined(names)}"
    event, *others = {_event(cell) for cell in design.cells}
    return "R, the probability of each study's event" if others else f"R = P({event})"


def _event(cell: StudyCell) -> str:
    """The cell's event. A system counts as stress < strength, since its study describes it."""
    is_system = cell.has_two_sides and cell.event and cell.event.system
    return "stress < strength" if is_system else cell.labels["event"]


def _failures(design: Design, result: StudyResult) -> Table:
    """A row for each cell, method and estimand with replications that had no answer."""
    by_side = all(cell.has_two_sides for cell in design.cells)
    stubs = ["Study", "Set", *(("Stress", "Strength") if by_side else ("Schemes",))]
    rows: dict[tuple[str, ...], list[Cell]] = {}
    for figure in result.figures:
        if figure.failed:
            names = figure.names if by_side else (figure.study, figure.parameters, figure.schemes)
            key = (*names, label((figure.method, figure.prior)), figure.estimand)
            counts = (plain_number(count, "d") for count in (figure.failed, figure.used))
            rows.setdefault(key, [*key, *counts])
    columns = [("Replications", "Failed"), ("Replications", "Used")]
    return Table("", [*stubs, "Method", "Estimand"], columns, list(rows.values()))
