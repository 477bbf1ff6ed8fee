"""What several commands say alike: the verdict on a target, the margins, and the distributions."""

import math
from collections.abc import Iterator, Mapping
from decimal import ROUND_CEILING, Context

from stressrel.analysis.probabilities import as_stated
from stressrel.distributions.moments import PERCENTS, Summary
from stressrel.model.target import Target
from stressrel.report.table import Cell, Table, numbers


def verdict(target: Target) -> str:
    outcome = "met" if target.met else "not met"
    text = f"The target R ≥ {as_stated(target.reliability)} is {outcome}."
    if not (target.converged and target.has_strength):
        return text
    if math.isnan(target.strength_factor):
        return text if target.met else f"{text} No multiple of the strength would meet it."
    # Rounded up, so that the printed factor is enough too.
    factor = f"{float(Context(4, ROUND_CEILING).create_decimal(target.strength_factor)):g}"
    if target.met:
        return f"{text} It still would be with every strength multiplied by {factor}."
    return f"{text} To meet it, every strength must be multiplied by {factor}."


def service(loads: int, s: int, k: int) -> Iterator[tuple[str, str]]:
    """The repeated loads and the system, if there are any, each under a heading."""
    if loads > 1:
        yield "Loads", f"R is the chance of surviving {loads:,} independent stresses"
    if k > 1:
        yield "System", f"at least {s} of {k} strengths must hold"


def margins(
    index: float, safety: float, index_bound: float = math.nan
) -> Iterator[tuple[str, str]]:
    """The reliability index and the safety factor, where they exist, each under a heading."""
    forms = ((index, "{:.4g}"), (index_bound, "at least {:.4g}"))
    if values := [form.format(value) for value, form in forms if math.isfinite(value)]:
        yield "Index", f"{', and '.join(values)} (the normal quantile of R)"
    if math.isfinite(safety):
        yield "Safety", f"{safety:.4g} (the safety factor: mean strength over mean stress)"


def distributions(summaries: Mapping[str, Summary], title: str = "Distributions") -> Table:
    rows: list[list[Cell]] = [
        [name, *numbers([summary.mean, summary.sd, *summary.percentiles.values()])]
        for name, summary in summaries.items()
        if summary.sd != 0  # A constant is stated elsewhere.
    ]
    columns = [("", "Mean"), ("", "SD"), *(("Percentiles", f"{p}%") for p in PERCENTS)]
    return Table(title, [""], columns, rows)
