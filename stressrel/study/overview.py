"""How a study's result shows itself at a prompt and in a notebook, in a few lines at any size."""

import math
from collections.abc import Iterable, Sequence
from html import escape

from stressrel.grouping import grouped
from stressrel.study.summary import Figure
from stressrel.text import counted, printable

MEASURES = {"bias": "Bias", "mse": "MSE", "length": "Length", "coverage": "Coverage"}
MAX_NAMES, MAX_REMARKS, MAX_ROWS = 12, 5, 30


def replications(figures: Sequence[Figure]) -> str:
    """The number of replications as text, like `1,000 replications`, or a range if cells differ."""
    # The mean limits leave out empty intervals, so their counts may fall short.
    whole = [figure for figure in figures if figure.measure not in ("lower", "upper")] or figures
    counts = [figure.used + figure.failed for figure in whole] or [0]
    least = f"{min(counts):,} to " if min(counts) < max(counts) else ""
    return least + counted(max(counts), "replication")


def extent(figures: Sequence[Figure]) -> str:
    """The size of a run as text, like `144 cells of 1,000 replications, in 3 studies`."""
    cells, studies = {figure.names for figure in figures}, {figure.study for figure in figures}
    several = f", in {len(studies)} studies" if len(studies) > 1 else ""
    return f"{counted(len(cells), 'cell')} of {replications(figures)}{several}"


def as_text(title: str, figures: Sequence[Figure], remarks: Sequence[str]) -> str:
    methods = list(dict.fromkeys(figure.method for figure in figures))
    lines = [
        f"{title}: {extent(figures)}.",
        f"Methods: {', '.join(_first(methods, MAX_NAMES))}.",
        _where(figures),
        *_first(remarks, MAX_REMARKS),
    ]
    return "\n".join(map(printable, lines))


def as_html(title: str, figures: Sequence[Figure], remarks: Sequence[str]) -> str:
    """A row for each study, estimand and method, with the range of each measure over the cells."""
    shown = [figure for figure in figures if figure.measure in MEASURES]
    measures = [name for name in MEASURES if any(figure.measure == name for figure in shown)]
    rows = [
        [*names, *(_range(f.value for f in some if f.measure == name) for name in measures)]
        for names, some in grouped(shown, _names).items()
    ]
    headings = ["Study", "Estimand", "Method", *(MEASURES[name] for name in measures)]
    table = _row("th", headings) + "".join(_row("td", row) for row in rows[:MAX_ROWS])
    omitted = f"{counted(len(rows) - MAX_ROWS, 'more row')} not shown. " if rows[MAX_ROWS:] else ""
    parts = [
        f"<p>{_tag('strong', title)}: {extent(figures)}.</p>",
        f"<table>{table}</table>" if rows else "",
        _tag("p", omitted + _where(figures)),
        *(_tag("p", remark) for remark in _first(remarks, MAX_REMARKS)),
    ]
    # These classes keep a notebook from reading a $ in a label as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _where(figures: Sequence[Figure]) -> str:
    return f"Its {counted(len(figures), 'figure')} can be read from .figures or .to_frame()."


def _first(items: Sequence[str], limit: int) -> list[str]:
    return [*items[:limit], *([f"and {len(items) - limit} more"] if items[limit:] else [])]


def _names(figure: Figure) -> tuple[str, str, str]:
    method = f"{figure.method} ({figure.prior})" if figure.prior else figure.method
    return figure.study, figure.estimand, method


def _range(values: Iterable[float]) -> str:
    """The least and the greatest value as text, like `0.91 to 0.95`."""
    known = sorted(value for value in values if not math.isnan(value))
    return " to ".join(dict.fromkeys(f"{value:.3g}" for value in (*known[:1], *known[-1:])))


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(printable(text))}</{name}>"


def _row(tag: str, texts: Iterable[str]) -> str:
    return f"<tr>{''.join(_tag(tag, text) for text in texts)}</tr>"
