"""A study's figures, arranged as its layouts ask.

Each table is made twice. One is for a manuscript, with the layout's digits and combined cells. The
other gives each measure a column of its own, with its Monte Carlo errors, for the CSV and the page.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from stressrel.report.study.notes import error_note, table_note
from stressrel.report.table import Cell, Number, Table, Typesetting, measured, to_places
from stressrel.simulation.measures import DERIVED, SHARES
from stressrel.study.layout import Entry, Layout
from stressrel.study.summary import Figure, as_measure
from stressrel.study.table_spec import OF_VARIABLE, measures_in

MEASURES = {
    "mean": "Mean",
    "bias": "Bias",
    "abs_bias": "|Bias|",
    "mse": "MSE",
    "rmse": "RMSE",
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
    "reversed_pair": "Schemes",
    "parameters": "Set",
    "truth": "True",
    "measure": "",
}

Figures = dict[tuple[int, str, str, str, str], Figure]  # by cell, method, prior, estimand, measure


def index(figures: Iterable[Figure]) -> Figures:
    return {(f.cell, f.method, f.prior, f.estimand, f.measure): f for f in figures}


class Label(NamedTuple):
    """What one dimension, such as the scheme or the method, shows for a row or a column."""

    text: str
    pattern: str = ""  # It keeps apart two measures that were given the same heading.


Place = tuple[Label, ...]  # the labels of a row or a column, from the outermost dimension


class StudyTable(NamedTuple):
    printed: Table  # as the layout asks, for a manuscript
    in_full: Table  # with a column for each measure, and its Monte Carlo errors
    shows_errors: bool  # whether the printed one does


def study_table(layout: Layout, figures: Figures, spec_name: str) -> StudyTable:
    """Both versions of one table. `spec_name` goes into its LaTeX label."""
    entries = list(layout.entries())
    used = [_figure(figures, entry, name) for entry in entries for name in entry.column.measures]

    patterns = dict.fromkeys(pattern for entry in entries for pattern in entry.column.patterns)
    headings = {pattern: _measure_heading(pattern, layout) for pattern in patterns}
    across = _across(layout)
    # As in a paper, one measure throughout is named in the note, and not above every column.
    if len(patterns) == 1 and across[1:] and across[-1] == "measure":
        headings, across = dict.fromkeys(patterns, ""), across[:-1]
    unusual = {pattern: text for pattern, text in headings.items() if text != MEASURES.get(pattern)}

    title = f"Table {layout.name}" if layout.name[:1].isdigit() else ""
    title = ". ".join(filter(None, (title, layout.title))) or layout.name
    typesetting = Typesetting(
        label=f"{spec_name} {layout.name}",
        title=layout.math_title,
        headings=layout.math_headings,
        stub=layout.rows.index("method") if "method" in layout.rows else None,
        names=set(_names(layout)),
    )
    printed = replace(
        _arranged(layout, across, figures),
        title=title,
        note=table_note(layout, used, unusual),
        typesetting=typesetting,
    )
    plain = _in_full(layout)
    in_full = replace(_arranged(plain, _across(plain), figures), note=error_note(used))
    return StudyTable(printed, in_full, layout.errors)


def _in_full(layout: Layout) -> Layout:
    return replace(
        layout,
        columns=[replace(column, patterns=tuple(column.measures)) for column in layout.columns],
        headings={key: text for key, text in layout.headings.items() if key not in MEASURES},
        errors=True,
        decimals={},
    )


def _across(layout: Layout) -> list[str]:
    """The dimensions of the columns, with the method and the measure unless the rows have them."""
    across = list(layout.across)
    if "method" not in (*layout.rows, *across):
        across.insert(0, "method")
    if "measure" not in (*layout.rows, *across):
        across.append("measure")
    return across


def _arranged(layout: Layout, across: Sequence[str], figures: Figures) -> Table:
    """The rows and columns, without a title or a note."""
    shown = {*layout.rows, *across}
    grid: dict[Place, dict[Place, Cell]] = {}
    for entry in layout.entries():
        column = entry.column
        labels = {key: [Label(text)] for key, text in entry.labels.items() if key in shown}
        if column.under and "method" in across:
            labels["method"] = [Label(column.under), Label(column.title)]
        for pattern in column.patterns:
            labels["measure"] = [Label(_measure_heading(pattern, layout), pattern)]
            row = grid.setdefault(_place(labels, layout.rows), {})
            row[_place(labels, across)] = _cell(pattern, entry, figures, layout)

    places = _nested(list(dict.fromkeys(place for row in grid.values() for place in row)))
    rows = [
        [*(label.text for label in key), *(grid[key].get(place, "") for place in places)]
        for key in _nested(list(grid))
    ]
    texts = ([label.text for label in place] or ["Value"] for place in places)
    headings = [(", ".join(outer), last) for *outer, last in texts]
    stubs = [layout.headings.get(key, DIMENSIONS.get(key, _heading(key))) for key in layout.rows]
    return Table("", stubs, headings, rows)


def _place(labels: Mapping[str, list[Label]], dimensions: Iterable[str]) -> Place:
    return tuple(label for key in dimensions for label in labels.get(key, [Label("")]))


def _names(layout: Layout) -> Iterator[str]:
    """How the table shows its parameter sets and schemes, word by word."""
    for cell in layout.cells:
        yield from f"{cell.labels['parameters']} {cell.labels['schemes']}".split()


def _measure_heading(pattern: str, layout: Layout) -> str:
    return re.sub(r"\w+", lambda name: layout.headings.get(name[0], MEASURES[name[0]]), pattern)


def _heading(key: str) -> str:
    """A dimension's name as a heading. A symbol, such as the variable x or X1, keeps its case."""
    if not re.fullmatch(OF_VARIABLE, key):
        return key.capitalize()
    name, _, aspect = key.rpartition("_")
    name = name.capitalize() if name.islower() and len(name) > 2 else name
    return f"{name} size" if aspect == "size" else name


def _nested(keys: list[Place]) -> list[Place]:
    """Gather the rows that share their outer labels, each label in the order of its first use."""
    rank: dict[Place, int] = {}
    prefixes = {key: [key[: size + 1] for size in range(len(key))] for key in keys}
    order = {key: [rank.setdefault(prefix, len(rank)) for prefix in prefixes[key]] for key in keys}
    return sorted(keys, key=order.__getitem__)


def _figure(figures: Figures, entry: Entry, measure: str) -> Figure:
    cell, column, analysis = entry
    key = cell.number, column.method, column.prior, analysis.estimand.name
    return as_measure(figures[*key, DERIVED.get(measure, measure)], measure)


def _cell(pattern: str, entry: Entry, figures: Figures, layout: Layout) -> Number:
    """The pattern with each measure replaced by its figure. Its value is that of the first."""
    numbers = {
        measure: _number(_figure(figures, entry, measure), measure, layout)
        for measure in measures_in(pattern)
    }
    text = re.sub(r"\w+", lambda name: numbers[name[0]].text, pattern)
    failed = max(number.failed for number in numbers.values())
    return replace(next(iter(numbers.values())), text=text, failed=failed)


def _number(figure: Figure, measure: str, layout: Layout) -> Number:
    decimals, formatted = layout.decimals.get(measure), to_places
    if decimals is None:
        decimals = 5 if measure.startswith("exact") else 3 if measure in SHARES else 4
        formatted = measured
    if measure.startswith("exact") and figure.exact is not None:
        return Number(figure.exact, formatted(figure.exact, 0, decimals))
    text = formatted(figure.value, figure.mcse, decimals, layout.errors)
    return Number(figure.value, text, figure.mcse, figure.failed)
