"""Write results/README.md: why printed columns differ, and then each paper's tables."""

import csv
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import stressrel
from stressrel.published.causes import Cause
from stressrel.published.comparison import TableComparison
from stressrel.report.comparison.notes import KINDS, cause_lines
from stressrel.report.comparison.tables import RULE
from stressrel.report.table import Cell, Table, plain_number
from stressrel.report.writers.markdown import escape, to_markdown

ROOT = Path(__file__).parent.parent
RESULTS = ROOT / "results"
PAPERS = {
    "kumaraswamy": ("Kumaraswamy", "Kohansal and Kazemi"),
    "rayleigh": ("Rayleigh", "Kohansal and Rezakhah"),
    "exponential": ("Exponential", "Saraçoğlu, Kinaci and Kundu"),
    "weibull": ("Weibull", "Asgharzadeh, Kazemi and Kundu"),
    "phr": ("PHR", "Estabraqi and Nadeb"),
}
KEYS = ("parameters", "stress_scheme", "strength_scheme", "method", "prior", "measure")
INTRODUCTION = """# Results

`make tables` runs the simulations of [five papers](../docs/papers.md) at their published sizes, and
compares each printed column with ours. For each column that differs, this page gives a cause, or
says that none is known. Where a column is said to contradict theory or its own paper, that assumes
the design that the paper states, with independent replications in each cell. The contradiction may
explain only a part of the difference.

The repository holds each run's tables and summary. The command also writes its figures and its
`report.html`.
"""
FURTHER = """The tables use the parametric bootstrap, and one more table sets it beside
[resampled failures](bootstrap/table-readings.md). `make readings` writes the
[other readings](readings.md) that were tried, `make examples` the papers'
[data analyses](examples.md), and `make coverage` the [intervals' coverage](../docs/coverage.md).
"""

Comparisons = Sequence[TableComparison]


def causes(comparisons: Comparisons) -> list[Cause]:
    return [cause for table in comparisons for cause in table.causes]


def counts(name: str, comparisons: Comparisons) -> list[Cell]:
    """A row of the overview: the columns, those that agree, and those with each kind of cause."""
    columns = sum(len(table.columns) for table in comparisons)
    kinds = Counter(cause.kind for cause in causes(comparisons))
    numbers = [columns, columns - kinds.total(), *(kinds[kind] for kind in KINDS)]
    return [name, *(plain_number(number, "d") for number in numbers)]


def overview(compared: dict[str, Comparisons]) -> str:
    rows = [counts(PAPERS[paper][0], found) for paper, found in compared.items()]
    rows.append(counts("All", [table for found in compared.values() for table in found]))
    headings = ["Columns", "Agree, or mostly", *KINDS.values()]
    return to_markdown(Table("", ["Paper"], [("", heading) for heading in headings], rows))


def why(paper: str, comparisons: Comparisons) -> str:
    lines = [f"- {escape(line)}" for line in cause_lines(causes(comparisons))]
    return "\n".join([f"### {': '.join(PAPERS[paper])}\n", *(lines or ["No column differs."]), ""])


def against_reference(paper: str, run: stressrel.StudyResult) -> str:
    """A sentence on how the run agrees with the independent values that the tests use."""
    with (ROOT / "tests" / "reference" / "simulation.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["paper"] == paper]
    ours = {(f.study, *(getattr(f, key) for key in KEYS)): f for f in run.figures}
    pairs = [(ours[run.tables[row["table"]][0], *(row[key] for key in KEYS)], row) for row in rows]
    z = np.array(
        [(f.value - float(r["value"])) / np.hypot(f.mcse, float(r["mcse"])) for f, r in pairs]
    )
    return (
        f"Against {len(z)} values from a separate program, the root mean square of z is "
        f"{np.sqrt(np.mean(z**2)):.2f} and the largest \\|z\\| {np.abs(z).max():.1f}."
    )


def tables(paper: str, run: stressrel.StudyResult, comparisons: Comparisons) -> str:
    """A paper's section, with links to its tables and their verdicts."""
    compared = {comparison.table: comparison for comparison in comparisons}
    lines = [
        f"### {run.title}\n",
        f"[Checks on print, and each cell]({paper}/comparison.md)"
        f" · [summary.csv]({paper}/summary.csv) · [spec](../experiments/{paper}.yaml)\n",
        "| Table | Files | Printed values that hold | Verdict |",
        "|---|---|--:|---|",
    ]
    for name in run.tables:
        stem = f"{paper}/table-{name}"
        title = (RESULTS / f"{stem}.md").read_text(encoding="utf-8").splitlines()[0].lstrip("# ")
        comparison = compared.get(name)
        verdict = (
            f"{comparison.close} of {len(comparison.differences)} | {comparison.verdict}"
            if comparison
            else " | nothing to compare"
        )
        lines.append(
            f"| [{title}]({stem}.md) | [LaTeX]({stem}.tex), [CSV]({stem}.csv) | {verdict} |"
        )
    return "\n".join([*lines, "", against_reference(paper, run), ""])


def main() -> None:
    runs = {paper: stressrel.load_run(RESULTS / paper) for paper in PAPERS}
    compared: dict[str, Comparisons] = {
        paper: stressrel.compare(run, ROOT / "experiments" / "published" / f"{paper}.csv")
        for paper, run in runs.items()
    }
    parts = [
        INTRODUCTION,
        overview(compared),
        FURTHER,
        "## Why columns differ\n",
        *(why(paper, compared[paper]) for paper in PAPERS),
        f"## The tables\n\n{escape(RULE)} A column is judged alike.\n",
        *(tables(paper, runs[paper], compared[paper]) for paper in PAPERS),
    ]
    (RESULTS / "README.md").write_text("\n".join(parts), encoding="utf-8")
    print("Wrote results/README.md")


if __name__ == "__main__":
    main()
