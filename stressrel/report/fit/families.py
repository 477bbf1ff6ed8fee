"""The figure of `--families`: every family's fit to each sample, over the data."""

from collections.abc import Iterator

import numpy as np

from stressrel.analysis.result import Findings
from stressrel.report.canvas import COLOURS, GREY, PANEL, Axes, Figure, Plot, literal
from stressrel.report.fit.data_plots import (
    Sampled,
    histogram,
    observed_tail,
    rug,
    sampled_variables,
    value_label,
)
from stressrel.report.interference_plot import LOGITS, Curve, times_for
from stressrel.text import which_extreme

ROW = 2.8  # inches
DASHES = ("-", "--", "-.", ":")  # They tell curves apart where they overlap, and in grey print.


def families(result: Findings) -> Iterator[Plot]:
    variables = [
        variable._replace(colour=GREY)
        for variable in sampled_variables(result)
        if result.comparison[variable.name]
    ]
    if not variables:
        return
    names = dict.fromkeys(fit.family for fits in result.comparison.values() for fit in fits)
    figure = Figure(figsize=(2 * PANEL, ROW * len(variables) + 0.4), layout="constrained")
    rows = figure.subplots(len(variables), 2, squeeze=False)
    for variable, (left, right) in zip(variables, rows, strict=True):
        _fits(left, right, result, variable, list(names))
    lines = {line.get_label(): line for left, _ in rows for line in left.lines}
    labels = [which_extreme(literal(name)) for name in names]
    handles = [lines[literal(name)] for name in names]
    figure.legend(handles, labels, loc="outside lower center", ncols=min(len(names), 4))
    caption = (
        "Each family fitted to each sample by itself. The densities lie over the data, and the "
        "distribution functions over their estimate without a model."
    )
    yield Plot("families", caption, figure)


def _fits(left: Axes, right: Axes, result: Findings, variable: Sampled, names: list[str]) -> None:
    """Draw one sample's row: the densities on the left, and the distribution functions.

    A family's place among the `names` picks its line, which is then the same in every row.
    """
    palette = COLOURS[:-1]  # The last is the grey of the data.
    curves = [
        Curve.of(fit.family, palette[names.index(fit.family) % len(palette)], fit.distribution)
        for fit in result.comparison[variable.name]
    ]
    observed, shares = observed_tail(variable, upper=False)
    seen = variable.time(variable.sample.x[[0, -1], 0])
    times, per_decade = times_for(curves[:1], seen)
    peak = 0.0
    for curve in curves:
        density = curve.density(times, per_decade)
        # A density without bound at an end must not flatten the rest.
        peak = max(peak, np.interp(curve.bulk[np.abs(LOGITS) < 2.5], times, density).max())
        dashes = DASHES[names.index(curve.label) % len(DASHES)]
        left.plot(times, density, dashes, color=curve.colour, label=literal(curve.label))
        right.plot(times, curve.tail(times, upper=False), dashes, color=curve.colour)
    for axes in (left, right):
        scale = "log" if per_decade else "linear"
        axes.set(xlabel=value_label(result), xscale=scale, xlim=times[[0, -1]])
    left.set(
        title=f"Density{' per decade' if per_decade else ''} ({variable.label})",
        ylim=(0, 1.1 * peak),
    )
    right.set(title=f"Share below ({variable.label})", ylim=(0, 1))
    rug(left, variable, 0)
    histogram(left, variable)
    right.plot(observed, shares, "o", color=GREY, markersize=2.5, zorder=1)
