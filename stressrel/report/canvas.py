"""What all figures share: their look, and how they are saved."""

import copy
import io
import logging
import math
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from stressrel.report.fonts import add_fallbacks
from stressrel.report.page import as_uri
from stressrel.text import printable

# Jupyter passes its MPLBACKEND to every program that it starts, and matplotlib cannot be imported
# if that back end is not installed. We need no back end, so we hide the variable during the import,
# and restore it for the user's plots.
_backend = os.environ.pop("MPLBACKEND", None) if "matplotlib" not in sys.modules else None
try:
    import matplotlib
    from matplotlib.axes import Axes as Axes  # Other modules must import these from here.
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure as Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine
    from matplotlib.ticker import FormatStrFormatter, LogLocator, MaxNLocator, NullFormatter
finally:
    if _backend is not None:
        os.environ["MPLBACKEND"] = _backend
if _backend:
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _backend

# Okabe and Ito's colours, which stay distinct for colour-blind readers
COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
GREY = "#666666"
STAMP = "Made by stressrel"  # It tells our files from the user's.
PANEL = 4.5  # inches across

METADATA: dict[str, dict[str, Any]] = {  # A date would make every run's bytes differ.
    "png": {"Software": STAMP},
    "svg": {"Creator": STAMP, "Date": None},
    "pdf": {"Creator": STAMP, "CreationDate": None},
}
STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "font.family": "sans-serif",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3.
    "svg.fonttype": "none",
    "svg.hashsalt": "stressrel",  # The same results must give the same bytes.
}


class Plot:
    """A finished figure with its caption.

    `name` is the stem of its files, and `lacking` holds its characters that no installed font has.
    """

    def __init__(self, name: str, caption: str, figure: Figure) -> None:
        self.name, self.caption, self.figure = name, caption, figure
        self.lacking = add_fallbacks(figure)

    def render(self, *forms: str) -> dict[str, bytes]:
        """The file's content in each format, such as "png".

        The layout is computed once, since matplotlib would otherwise draw the figure twice for
        every format.
        """
        with drawing():
            ConstrainedLayoutEngine().execute(self.figure)
            self.figure.set_layout_engine(None)
            return {form: self._saved(form) for form in forms}

    def _saved(self, form: str) -> bytes:
        buffer = io.BytesIO()
        self.figure.savefig(buffer, format=form, dpi=130, metadata=METADATA[form])
        return buffer.getvalue()

    @property
    def uri(self) -> str:
        """The figure as the source of an HTML image."""
        return as_uri(self.render("svg")["svg"])

    @property
    def narrow_uri(self) -> str:
        """The same, with its panels one above the other for a phone."""
        figure = copy.deepcopy(self.figure)
        rows = figure.axes[0].get_gridspec()
        height = figure.get_figheight() / (rows.nrows if rows else 1)
        grid = figure.add_gridspec(len(figure.axes), 1)
        for row, axes in enumerate(figure.axes):
            axes.set_subplotspec(grid[row])
        figure.set_size_inches(PANEL, len(figure.axes) * height)
        return Plot(self.name, self.caption, figure).uri


@contextmanager
def drawing() -> Iterator[None]:
    """The context in which to make or save a figure: our style, and no warnings."""
    # matplotlib warns of glyphs that its font lacks, although a browser will have them.
    with (
        matplotlib.rc_context(),
        np.errstate(all="ignore"),
        warnings.catch_warnings(action="ignore"),
    ):
        matplotlib.rcdefaults()  # The user's settings, such as text.usetex, must not apply.
        matplotlib.rcParams.update(STYLE)
        yield


def if_drawable(name: str, make: Callable[[], Iterable[Plot]]) -> list[Plot]:
    """The plots, or a warning in their place if an axis cannot hold their values.

    matplotlib overflows long before the calculations do, and a figure must not cost the answer.
    """
    try:
        with drawing():
            plots = list(make())
            for axes in (axes for plot in plots for axes in plot.figure.axes):
                axes.get_xticklabels()  # Ticks can overflow too, so compute them now.
                axes.get_yticklabels()
    except (ArithmeticError, ValueError) as error:
        logging.getLogger("stressrel").warning(
            "The figure %r is left out, since its values are too extreme to draw (%s).", name, error
        )
        return []
    return plots


def panels(
    count: int, height: float = 3.2, wide: bool = False, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels side by side. The options are those of `subplots`.

    `height` is in inches. With `wide`, a single panel takes the width of two.
    """
    figure = Figure(
        figsize=(2 * PANEL if wide or count > 1 else PANEL + 0.5, height), layout="constrained"
    )
    return figure, list(figure.subplots(1, count, squeeze=False, **options)[0])


def plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis of under three decades with ordinary numbers."""
    low, high = axis.get_view_interval()
    if high < 1000 * low:
        locator = LogLocator(subs=(1, 2, 5)) if high > 5 * low else MaxNLocator(5, steps=[1, 2, 5])
        axis.set(major_locator=locator, major_formatter=FormatStrFormatter("%g"))
        axis.set_minor_formatter(NullFormatter())


def probability_ticks(axis: Axis, most: int = 7) -> None:
    """Label a logarithmic axis of probabilities like 1e-03, with no more than `most` ticks."""
    low, _ = axis.get_view_interval()
    decades = math.floor(-math.log10(low) + 1e-9)
    ticks = 10.0 ** -np.arange(0, decades + 1, decades // most + 1)
    axis.set_ticks(ticks, [f"{tick:.0e}" if tick < 1 else "1" for tick in ticks])
    axis.set_ticks([], minor=True)


def literal(text: str) -> str:
    """Keep matplotlib from reading a user's label as mathematics."""
    return printable(text).replace("$", r"\$")
