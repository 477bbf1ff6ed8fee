"""Write results/README.md: each paper's tables, and how they compare with print."""

import csv
from pathlib import Path

import numpy as np

import stressrel
from stressrel.report.comparison_tables import RULE
from stressrel.report.writers.markdown import escape
from stressrel.study.comparison import CLOSE

ROOT = Path(__file__).parent.parent
PAPERS = {
    "kumaraswamy": "Kohansal and Kazemi",
    "rayleigh": "Kohansal and Rezakhah",
    "exponential": "Saraçoğlu, Kinaci and Kundu",
    "weibull": "Asgharzadeh, Kazemi and Kundu",
    "phr": "Estabraqi and Nadeb",
}
KEYS = ("parameters", "stress_scheme", "strength_scheme", "method", "prior", "measure")
INTRODUCTION = f"""# Results

`make tables` writes the five papers' simulation tables here, at their published sizes. `make
examples` writes their [data analyses](examples.md), and `make coverage` the [coverage of the
intervals](../docs/coverage.md). The manual explains [where and why we differ](../docs/papers.md).

{escape(RULE)}
"""


def against_reference(paper: str, run: stressrel.StudyResult) -> str:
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


def section(paper: str, authors: str) -> str:
    run = stressrel.load_run(ROOT / "results" / paper)
    compared = {
        each.table: each
        for each in stressrel.compare(run, ROOT / "experiments" / "published" / f"{paper}.csv")
    }
    lines = [
        f"## {run.title}\n",
        f"{authors}. [Report]({paper}/report.html) · "
        f"[comparison, cell by cell]({paper}/comparison.md)"
        f" · [summary.csv]({paper}/summary.csv) · [spec](../experiments/{paper}.yaml)\n",
        "| Table | Files | Printed values that hold | Verdict |",
        "|---|---|--:|---|",
    ]
    for name in run.tables:
        stem = f"{paper}/table-{name}"
        title = (
            (ROOT / "results" / f"{stem}.md")
            .read_text(encoding="utf-8")
            .splitlines()[0]
            .lstrip("# ")
        )
        each = compared.get(name)
        verdict = (
            f"{each.close} of {len(each.differences)} | {each.verdict}"
            if each
            else " | nothing to compare"
        )
        lines.append(
            f"| [{title}]({stem}.md) | [LaTeX]({stem}.tex), [CSV]({stem}.csv) | {verdict} |"
        )
    holds = [
        abs(difference.z) < CLOSE
        for each in compared.values()
        for difference in each.differences
        if not (difference.printed.prior and difference.printed.measure == "length")
    ]
    apart = (
        f"Apart from the lengths of credible intervals, {sum(holds)} of {len(holds)} values hold."
    )
    return "\n".join([*lines, "", apart, against_reference(paper, run), ""])


def main() -> None:
    text = "\n".join([INTRODUCTION, *(section(*paper) for paper in PAPERS.items())])
    (ROOT / "results" / "README.md").write_text(text, encoding="utf-8")
    print("Wrote results/README.md")


if __name__ == "__main__":
    main()
