"""Condense the coverage studies under results/ into the tables of docs/coverage.md."""

from collections import defaultdict
from pathlib import Path
from statistics import mean

import stressrel
from stressrel.report.table import Cell, Table
from stressrel.report.writers.markdown import to_markdown
from stressrel.study.summary import Figure

ROOT = Path(__file__).parent.parent
MARK = "<!-- `make coverage` writes the rest of this page. -->\n"

Study = dict[tuple[str, str], list[Figure]]  # by method and measure


def read(name: str) -> dict[str, Study]:
    """The figures of one run, by study."""
    studies: dict[str, Study] = {}
    for figure in stressrel.load_run(ROOT / "results" / name).figures:
        study = studies.setdefault(figure.study, defaultdict(list))
        study[figure.method.removesuffix("_aicc"), figure.measure].append(figure)
    return studies


def span(figures: list[Figure]) -> str:
    """The least and the greatest value, as text."""
    values = [figure.value for figure in figures]
    return f"{min(values):.3f}–{max(values):.3f}" if values else ""


def table(title: str, headings: list[str], rows: list[list[Cell]], note: str = "") -> Table:
    return Table(title, headings[:1], [("", heading) for heading in headings[1:]], rows, note)


def averaged(studies: dict[str, Study]) -> Table:
    def lengths(study: Study, truth: float) -> str:
        cells = (
            [f.value for f in study[m, "length"] if round(f.truth, 6) == truth]
            for m in ("averaged", "matching")
        )
        return " against ".join(f"{mean(values):.3f}" for values in cells if values)

    truths = sorted({round(f.truth, 6) for s in studies.values() for f in s["averaged", "length"]})
    rows: list[list[Cell]] = [
        [
            name,
            span(study["averaged", "coverage"]),
            span(study["averaged", "too_high"]),
            *(lengths(study, truth) for truth in truths),
        ]
        for name, study in studies.items()
    ]
    headings = ["Truth", "Coverage", "Too high", *(f"Length at R = {truth}" for truth in truths)]
    note = (
        "A length is the mean over the sizes: of averaged, against matching with the true families."
    )
    return table("The averaged interval", headings, rows, note)


def matching(
    title: str, studies: dict[str, Study], counts: list[str], aim: tuple[float, float]
) -> Table:
    """The coverage for each count of failures, and how many cells lie within the `aim`."""
    rows: list[list[Cell]] = []
    for name, study in studies.items():
        cells = study["matching", "coverage"]
        ranges = [span([f for f in cells if f.stress_scheme.split()[-1] == d]) for d in counts]
        inside = sum(aim[0] <= figure.value <= aim[1] for figure in cells)
        tails = [span(study["matching", tail]) for tail in ("too_high", "too_low")]
        rows.append([name, *ranges, f"{inside} of {len(cells)}", *tails])
    by_count = [f"{count} failures" for count in counts]
    headings = ["Study", *by_count, f"Cells in {aim[0]}–{aim[1]}", "Too high", "Too low"]
    return table(title, headings, rows)


def by_method(studies: dict[str, Study]) -> Table:
    methods = ["matching", "wald", "logit", "credible"]
    rows: list[list[Cell]] = [
        [name, *(span(study[method, "coverage"]) for method in methods)]
        for name, study in studies.items()
    ]
    return table("Beside the papers' intervals", ["Study", *methods], rows)


def main() -> None:
    papers, further = read("coverage"), read("coverage_general")
    tables = (
        averaged(read("coverage_averaged")),
        matching("The matching interval", papers, ["5", "10", "30"], (0.94, 0.96)),
        matching("In further families and schemes", further, ["10", "30"], (0.93, 0.97)),
        matching("For events", read("coverage_events"), ["10", "30"], (0.93, 0.97)),
        by_method(papers),
    )
    page = ROOT / "docs" / "coverage.md"
    prose = page.read_text(encoding="utf-8").partition(MARK)[0]
    page.write_text("\n".join([prose + MARK, *map(to_markdown, tables)]), encoding="utf-8")
    print("Wrote docs/coverage.md")


if __name__ == "__main__":
    main()
