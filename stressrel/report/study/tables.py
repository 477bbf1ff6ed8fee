"""A study's figures, arranged as its layouts ask."""

import re
from collections.abc import Iterable

from stressrel.report.study.notes import table_note
from stressrel.report.table import Cell, Number, Table, measured
from stressrel.simulation.measures import SHARES
from stressrel.study.columns import DERIVED
from stressrel.study.layout import Layout
from stressrel.study.summary import Figure
from stressrel.study.table_spec import OF_VARIABLE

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
# The headings that are not just the name of their dimension.
DIMENSIONS = {
    "size": "(Units, failures)",
    "pair": "Schemes",
    "parameters": "Set",
    "truth": "True",
    "measure": "",
}

Figures = dict[tuple[int, str, str, str, str], Figure]  # by cell, method, prior, estimand, measure


def index(figures: Iterable[Figure]) -> Figures:
    return {(f.cell, f.method, f.prior, f.estimand, f.measure): f for f in figures}


def study_table(layout: Layout, figures: Figures) -> Table:
    """The method and the measure head the columns, unless the layout puts them in the rows."""
    across = list(layout.across)
    if "method" not in (*layout.rows, *across):
        across.insert(0, "method")
    if "measure" not in (*layout.rows, *across):
        across.append("measure")

    grid: dict[tuple[str, ...], dict[tuple[str, ...], Cell]] = {}
    entries, used = list(layout.entries()), []
    for entry in entries:
        cell, column, analysis = entry
        key = cell.number, column.method, column.prior, analysis.estimand.name
        for measure in column.measures:
            figure = figures[*key, DERIVED.get(measure, measure)]
            labels = entry.labels | {"measure": MEASURES[measure]}
            row = grid.setdefault(tuple(labels.get(key, "") for key in layout.rows), {})
            row[tuple(labels.get(key, "") for key in across)] = _number(
                figure, measure, layout.errors
            )
            used.append(figure)

    places = _nested(list(dict.fromkeys(place for row in grid.values() for place in row)))
    rows = [[*key, *(grid[key].get(place, "") for place in places)] for key in _nested(list(grid))]
    headings = [(", ".join(place[:-1]), place[-1] if place else "Value") for place in places]
    stubs = [layout.headings.get(key, DIMENSIONS.get(key, _heading(key))) for key in layout.rows]
    title = f"Table {layout.name}" if layout.name[:1].isdigit() else ""
    title = ". ".join(filter(None, (title, layout.title))) or layout.name
    return Table(title, stubs, headings, rows, table_note(entries, used, layout.errors))


def _heading(key: str) -> str:
    """A variable named by a symbol, such as x or X1, keeps its case."""
    if not re.fullmatch(OF_VARIABLE, key):
        return key.capitalize()
    name, _, aspect = key.rpartition("_")
    name = name.capitalize() if name.islower() and len(name) > 2 else name
    return f"{name} size" if aspect == "size" else name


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
