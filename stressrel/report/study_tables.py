"""A study's figures, arranged as its layouts ask."""

from collections.abc import Iterable

from stressrel.report.table import Cell, Number, Table, measured
from stressrel.study.layout import DERIVED, Layout
from stressrel.study.measures import SHARES
from stressrel.study.summary import Figure

MEASURES = {
    "mean": "Mean",
    "bias": "Bias",
    "abs_bias": "|Bias|",
    "mse": "MSE",
    "length": "Length",
    "coverage": "Coverage",
    "lower": "Lower",
    "upper": "Upper",
    "too_low": "Too low",
    "too_high": "Too high",
    "exact_mean": "Exact mean",
    "exact_bias": "Exact bias",
    "exact_mse": "Exact MSE",
}
DIMENSIONS = {"size": "(Units, failures)", "pair": "Schemes", "parameters": "Set", "measure": ""}

Figures = dict[tuple[int, str, str, str], Figure]


def index(figures: Iterable[Figure]) -> Figures:
    return {(f.cell, f.method, f.prior, f.measure): f for f in figures}


def study_table(layout: Layout, figures: Figures) -> Table:
    """Pivot: the method and the measure head columns, unless the layout puts them in the rows."""
    grid: dict[tuple[str, ...], dict[tuple[str, str], Cell]] = {}
    used = []
    for cell in layout.cells:
        for column in layout.columns:
            for measure in column.measures:
                figure = figures[
                    cell.number, column.method, column.prior, DERIVED.get(measure, measure)
                ]
                labels = {**cell.labels, "method": column.title, "measure": MEASURES[measure]}
                across = [
                    "",
                    "Value",
                    *(labels[key] for key in ("method", "measure") if key not in layout.rows),
                ]
                heading = (across[-2] if len(across) == 4 else "", across[-1])
                row = grid.setdefault(tuple(labels[key] for key in layout.rows), {})
                row[heading] = _number(figure, measure, layout.errors)
                used.append(figure)

    headings = list(dict.fromkeys(heading for row in grid.values() for heading in row))
    rows = [
        [*key, *(grid[key].get(heading, "") for heading in headings)] for key in _nested(list(grid))
    ]
    stubs = [layout.headings.get(key, DIMENSIONS.get(key, _heading(key))) for key in layout.rows]
    title = f"Table {layout.name}" if layout.name[:1].isdigit() else ""
    title = ". ".join(filter(None, (title, layout.title))) or layout.name
    return Table(title, stubs, headings, rows, _note(used, layout.errors))


def _heading(key: str) -> str:
    return key.removesuffix("_scheme").removesuffix("_pattern").replace("_", " ").capitalize()


def _nested(keys: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Gather the rows that share their outer labels, each label in the order of its first use."""
    rank: dict[tuple[str, ...], int] = {}
    prefixes = {key: [key[: size + 1] for size in range(len(key))] for key in keys}
    order = {key: [rank.setdefault(prefix, len(rank)) for prefix in prefixes[key]] for key in keys}
    return sorted(keys, key=order.__getitem__)


def _number(figure: Figure, measure: str, errors: bool) -> Number:
    if measure.startswith("exact") and figure.exact is not None:
        return Number(figure.exact, measured(figure.exact, 0, 5))
    value = abs(figure.value) if measure == "abs_bias" else figure.value
    decimals = 3 if measure in SHARES else 4
    return Number(value, measured(value, figure.mcse, decimals, errors), figure.mcse, figure.failed)


def _note(figures: list[Figure], errors: bool) -> str:
    counts = [f.used + f.failed for f in figures if f.measure not in ("lower", "upper")] or [
        f.used + f.failed for f in figures
    ]
    replications = " to ".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))
    failed = any(figure.failed for figure in figures)
    return (
        f"{replications} replications"
        + ("; in brackets, those that failed." if failed else ", none failed.")
        + " In parentheses, the Monte Carlo error in the last digits." * errors
    )
