"""Redo the papers' data analyses, and write results/examples.md: ours beside the printed."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from scipy import stats

import stressrel
from stressrel.numerics import quiet
from stressrel.reading import DataSet
from stressrel.report.table import Cell, Number, Table
from stressrel.report.writers.markdown import to_markdown

ROOT = Path(__file__).parent.parent
INTRODUCTION = """# The papers' data analyses

Written by `make examples`, from the data in [experiments/data](../experiments/data). For a sample
fitted alone, `p` is the classical Kolmogorov-Smirnov p-value, as in the papers. It ignores that the
parameters were estimated, which `p, resampled` allows for. AIC, BIC and HQC compare families on the
same observations.
"""
COLUMNS = [("", "Ours"), ("", "Printed")]


def shown(value: Any) -> Cell:
    if value is None:
        return ""
    return Number(np.mean(value), " to ".join(f"{end:.4f}" for end in np.atleast_1d(value)))


def reliability_table(example: dict[str, Any], data: DataSet) -> Table:
    """R by each method that the paper printed, and by the MLE and `matching`."""
    methods = list(dict.fromkeys(["mle", *example["printed"], "matching", "exact_shape"]))
    result = stressrel.fit(data, methods=methods, **example["fit"])
    ours = {**result.estimates, **result.intervals, "exact_shape": result.shape_interval}
    rows = [
        [name, shown(ours[name]), shown(example["printed"].get(name))]
        for name in methods
        if ours[name] is not None
    ]
    empty = " ".join(text for text in result.warnings if text.startswith("exact_shape"))
    return Table(
        example["title"], ["Method"], COLUMNS, rows, f"Data: {example['data']}.csv. {empty}".strip()
    )


def sample_rows(example: dict[str, Any], data: DataSet, family: str) -> Iterator[list[Cell]]:
    """The parameters, the test of fit and the criteria of each sample, fitted on its own."""
    result = stressrel.fit(data, **example["fit"] | {"family": family, "separate": True})
    inference, in_user_units = result._inference, result._observations.in_user_units
    fitted = zip(
        result.samples,
        inference.estimate.distributions,
        inference.samples,
        in_user_units,
        strict=True,
    )
    for side, distribution, sample, times in fitted:
        size, count = len(sample.x), inference.model.parameter_count // 2
        jacobian = distribution.family.axis.log_jacobian(times.x)
        deviance = -2 * (distribution.log_pdf(sample.x) + jacobian).sum()
        test, printed = result.goodness_of_fit[side], example["samples"][family][side]
        parameters = {k: v for k, v in result.parameters[side].items() if k != "log_rate"}
        ours = parameters | {
            "KS": test.statistic,
            **({"KS √n": test.statistic * size**0.5} if "KS √n" in printed else {}),
            "p": stats.kstwo(size).sf(test.statistic),
            "p, resampled": test.p_value,
            "AIC": deviance + 2 * count,
            "BIC": deviance + count * np.log(size),
            "HQC": deviance + 2 * count * np.log(np.log(size)),
        }
        for name, value in ours.items():
            yield [family, side, name, shown(value), shown(printed.get(name))]


@quiet
def main() -> None:
    source = ROOT / "experiments" / "published" / "examples.yaml"
    parts = [INTRODUCTION]
    for paper, examples in yaml.safe_load(source.read_text(encoding="utf-8")).items():
        parts.append(f"## {paper}\n")
        for example in examples:
            file = ROOT / "experiments" / "data" / f"{example['data']}.csv"
            data = stressrel.read(file, stress=example.get("stress"))
            parts.append(to_markdown(reliability_table(example, data)))
            rows = [
                row
                for family in example.get("samples", ())
                for row in sample_rows(example, data, family)
            ]
            if rows:
                stubs = ["Family", "Sample", "Quantity"]
                parts.append(to_markdown(Table("Each sample alone", stubs, COLUMNS, rows)))
    (ROOT / "results" / "examples.md").write_text("\n".join(parts), encoding="utf-8")
    print("Wrote results/examples.md")


if __name__ == "__main__":
    main()
