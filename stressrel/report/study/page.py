"""A run as one self-contained page, and its figures as files."""

from collections.abc import Iterable, Sequence

from stressrel.numerics import quiet
from stressrel.published.comparison import TableComparison
from stressrel.report.comparison.notes import notes
from stressrel.report.comparison.tables import by_method, verdicts
from stressrel.report.page import render
from stressrel.report.study.drawings import draw
from stressrel.report.study.findings import FALSE_ALARM, findings
from stressrel.report.study.terms import terms
from stressrel.report.study.topics import MAX_DRAWN, label, topics, variants
from stressrel.report.table import Cell, Table, plain_number
from stressrel.study.design import Design
from stressrel.study.saved import StudyResult

MAX_OPENING = 32  # definitions under one heading; more would bury the findings


@quiet
def study_page(
    design: Design,
    result: StudyResult,
    tables: Iterable[Table],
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
        cells=len(design.cells),
        terms=defined,
        deferred=[heading for heading, own in defined.items() if len(own) > MAX_OPENING],
        findings=[(topic.title, found) for topic in parts if (found := findings(topic))],
        false_alarm=f"{FALSE_ALARM:.0%}",
        plots=drawings.shown.items(),
        undrawn=[topic.title for topic in parts[MAX_DRAWN:]],
        tables=tables,
        failures=_failures(result),
        comparison=[verdicts(comparisons), by_method(comparisons)] if comparisons else [],
        notes=notes(comparisons),
    )
    return page, drawings.files


def _failures(result: StudyResult) -> Table:
    stubs = ["Study", "Set", "Stress", "Strength", "Method", "Estimand"]
    rows: dict[tuple[str, ...], list[Cell]] = {}
    for each in result.figures:
        if each.failed:
            key = (*each.names, label((each.method, each.prior)), each.estimand)
            counts = (plain_number(count, "d") for count in (each.failed, each.used))
            rows.setdefault(key, [*key, *counts])
    columns = [("Replications", "Failed"), ("Replications", "Used")]
    return Table("", stubs, columns, list(rows.values()))
