"""What several commands say alike: the verdict on a target, the margins, and the distributions."""

import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_CEILING, Context

from stressrel.analysis.probabilities import as_stated
from stressrel.distributions.moments import PERCENTS, Summary
from stressrel.model.target import Target
from stressrel.report.table import Cell, Table, numbers
from stressrel.text import joined


def verdict(target: Target, where: str = "", failed_checks: Sequence[str] = ()) -> str:
    """`where` names the groups that it is about, as in " in every group"."""
    outcome = "met" if target.met else "not met"
    text = f"The target R ≥ {as_stated(target.reliability)} is {outcome}{where}"
    if failed_checks and target.met:
        # A margin would lend weight to a verdict that may not stand.
        return f"{text}, but {which_failed(failed_checks)}, so do not rely on that yet."
    if failed_checks:
        text += f", and {which_failed(failed_checks)}"
    return f"{text}. {_margin(target)}".rstrip()


def which_failed(names: Sequence[str]) -> str:
    """For example, "the check 'outlier' failed"."""
    return f"the check{'s' if len(names) > 1 else ''} {joined(map(repr, names))} failed"


def _margin(target: Target) -> str:
    if not (target.converged and target.has_strength):
        return ""
    if math.isnan(target.strength_factor):
        return "" if target.met else "No multiple of the strength would meet it."
    if target.met:
        return f"It would still be met with every strength multiplied by {factor(target)}."
    return f"To meet it, every strength must be multiplied by {factor(target)}."


def factor(target: Target) -> str:
    """The strength factor, rounded up so that the printed one is enough too."""
    if math.isnan(target.strength_factor):
        return "–"
    return f"{float(Context(4, ROUND_CEILING).create_decimal(target.strength_factor)):g}"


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
