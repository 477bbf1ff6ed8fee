"""Condense results/coverage into the tables of docs/coverage.md."""

from collections import defaultdict
from pathlib import Path

import stressrel
from stressrel.report.table import Table
from stressrel.report.writers.markdown import to_markdown
from stressrel.study.summary import Figure

ROOT = Path(__file__).parent.parent
AIM = (0.94, 0.96)
MARK = "<!-- `make coverage` writes the rest of this page. -->\n"

Figures = dict[tuple[str, str, str], list[Figure]]


def span(figures: list[Figure]) -> str:
    values = [figure.value for figure in figures]
    return f"{min(values):.3f}–{max(values):.3f}" if values else ""


def by_failures(figures: Figures, studies: list[str]) -> Table:
    counts, rows = ("5", "10", "30"), []
    for study in studies:
        cells = figures[study, "matching", "coverage"]
        ranges = [
            span([f for f in cells if f.stress_scheme.split()[-1] == count]) for count in counts
        ]
        inside = sum(AIM[0] <= figure.value <= AIM[1] for figure in cells)
        tails = [span(figures[study, "matching", tail]) for tail in ("too_high", "too_low")]
        rows.append([study, *ranges, f"{inside} of {len(cells)}", *tails])
    headings = [
        *(f"{count} failures" for count in counts),
        "Cells in 0.94–0.96",
        "Too high",
        "Too low",
    ]
    note = (
        "Too high: the lower limit exceeds R, which is the unsafe error. Both tails aim at 0.025."
    )
    return Table("The matching interval", ["Study"], [("", each) for each in headings], rows, note)


def by_method(figures: Figures, studies: list[str]) -> Table:
    methods = ("matching", "wald", "logit", "credible")
    rows = [
        [study, *(span(figures[study, name, "coverage"]) for name in methods)] for study in studies
    ]
    return Table("Beside the papers' intervals", ["Study"], [("", name) for name in methods], rows)


def main() -> None:
    run, figures = stressrel.load_run(ROOT / "results" / "coverage"), defaultdict(list)
    for figure in run.figures:
        figures[figure.study, figure.method.removesuffix("_aicc"), figure.measure].append(figure)
    studies = list(dict.fromkeys(figure.study for figure in run.figures))
    tables = (to_markdown(make(figures, studies)) for make in (by_failures, by_method))
    page = ROOT / "docs" / "coverage.md"
    prose = page.read_text(encoding="utf-8").partition(MARK)[0]
    page.write_text("\n".join([prose + MARK, *tables]), encoding="utf-8")
    print("Wrote docs/coverage.md")


if __name__ == "__main__":
    main()
