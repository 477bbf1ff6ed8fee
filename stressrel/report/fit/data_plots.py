"""The figures that set a fit beside its data."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from stressrel.analysis.curves import plotting_positions, quantile_band
from stressrel.analysis.result import Findings
from stressrel.data.sample import Sample
from stressrel.distributions.family import Parametric
from stressrel.model.events import SIDES
from stressrel.numerics import Array
from stressrel.numerics.axes import LOG
from stressrel.numerics.special import expit, logit
from stressrel.report.canvas import COLOURS, GREY, Axes, Plot, literal, panels, plain_log_ticks
from stressrel.report.interference_plot import draw_interference

MAX_MARKS = 400
HISTOGRAM_FROM = 20  # values
PERCENTS = np.array([0.001, 0.01, 0.1, 1, 5, 20, 50, 80, 95, 99, 99.9, 99.999])


class Tested(NamedTuple):
    """A side that has a sample."""

    place: int
    label: str
    colour: str
    fitted: Parametric
    sample: Sample

    def time(self, x: Array) -> Array:
        return self.fitted.family.axis.decode(x)


def tested_sides(result: Findings) -> list[Tested]:
    inference, sides = result._inference, []
    for index, side in enumerate(SIDES):
        if side in result.samples:
            label = result.samples[side].label
            label = side if label.lower() == side else f"{side}: {literal(label[:30])}"
            fitted = inference.estimate.distributions[index]
            sides.append(Tested(index, label, COLOURS[index], fitted, inference.samples[index]))
    return sides


def _value_label(result: Findings) -> str:
    unit = f" ({literal(result.unit)})" if result.unit else ""
    return f"Value less {result.threshold:g}{unit}" if result.threshold else f"Value{unit}"


def distributions(result: Findings) -> Iterator[Plot]:
    inference, sides = result._inference, tested_sides(result)
    system, fitted = inference.model.system, inference.estimate.distributions
    seen = np.concatenate([side.time(side.sample.x[[0, -1], 0]) for side in sides])
    chance = float(expit(-inference.estimate.logit[0]))
    figure, (left, right) = draw_interference(fitted, system, chance, _value_label(result), seen)
    for side in sides:
        _rug(left, side)
        # The curves of repeated loads and of systems are not those of single values.
        if (system.loads, system.k)[side.place] == 1:
            _histogram(left, side)
            x, below = plotting_positions(side.sample, side.fitted)
            tail = below if side.place else 1 - below
            right.plot(side.time(x), tail, "o", color=side.colour, markersize=2.5, alpha=0.6)
    model = "the best-fitting model" if result.models else "the model"
    yield Plot(
        "distributions",
        f"The data against {model}. Under the densities, a tick is a value, an arrow a censored "
        "unit and a bar an interval; the area of the overlap is not 1 - R. Failures come from near "
        "where the two tails cross, and beyond the last points those rest on the model alone.",
        figure,
    )


def _histogram(axes: Axes, side: Tested) -> None:
    """Only of a complete sample, since censoring would bend it."""
    sample = side.sample
    complete = sample.right_censored and sample.failures[0] == sample.units.sum()
    if not complete or len(sample.x) < HISTOGRAM_FROM or sample.tied[0]:
        return
    times, per_decade = side.time(sample.x[:, 0]), axes.get_xscale() == "log"
    bins = min(round(1.3 * len(times) ** 0.5), 60)
    heights, edges = np.histogram(np.log10(times) if per_decade else times, bins, density=True)
    axes.stairs(
        heights, 10**edges if per_decade else edges, fill=True, color=side.colour, alpha=0.15
    )
    axes.set_ylim(top=max(axes.get_ylim()[1], 1.05 * heights.max()))


def _rug(axes: Axes, side: Tested) -> None:
    sample, height = side.sample, 0.025 + 0.04 * side.place
    style: dict[str, Any] = {
        "color": side.colour,
        "transform": axes.get_xaxis_transform(),
        "scalex": False,
    }

    def some(counts: Array) -> Array:
        rows = np.flatnonzero(counts[:, 0])
        return rows[:: len(rows) // MAX_MARKS + 1]

    for counts, marker in ((sample.exact, "|"), (sample.units - sample.failed, ">")):
        times = side.time(sample.x[some(counts), 0])
        axes.plot(times, height + 0 * times, marker, markersize=5, scaley=False, **style)
    if sample.lower is None:
        return
    for row in some(sample.failed - sample.exact):
        ends = side.time(np.array([sample.lower[row, 0], sample.x[row, 0]]))
        ends = np.maximum(ends, axes.get_xlim()[0])
        axes.plot(ends, [height] * 2, "|-", alpha=0.6, markersize=5, scaley=False, **style)


def papers(result: Findings) -> Iterator[Plot]:
    sides = tested_sides(result)
    figure, axes = panels(len(sides), height=3.8)
    for side, panel in zip(sides, axes, strict=True):
        _paper(panel, side, result)
    yield Plot(
        "probability",
        "Each sample on its family's probability paper, where the fitted model is a straight line. "
        "The points are Kaplan and Meier's estimate, or Turnbull's. The band holds each percentile "
        f"with {100 * result.reliability.level:g}% confidence, by the normal approximation.",
        figure,
    )


def _paper(axes: Axes, side: Tested, result: Findings) -> None:
    """A share stands at the height of its fitted quantile."""
    x, observed = plotting_positions(side.sample, side.fitted)
    low, high = logit([observed.min(initial=0.015), observed.max(initial=0.9)])
    shares = expit(np.linspace(low - 0.7, high + 0.7, 60))
    line, (early, late) = (
        side.fitted.quantile(shares),
        quantile_band(result._inference, side.place, shares),
    )
    axes.fill_betweenx(line, early, late, color=side.colour, alpha=0.15, linewidth=0)
    axes.plot(line, line, color=side.colour, linewidth=1)
    axes.plot(side.time(x), side.fitted.quantile(observed), "o", color=side.colour, markersize=3)
    if side.fitted.family.axis is LOG:
        axes.set(xscale="log", yscale="log")
        plain_log_ticks(axes.xaxis)
    percents = _spaced(
        PERCENTS[(100 * shares[0] <= PERCENTS) & (100 * shares[-1] >= PERCENTS)], side, line
    )
    axes.set_yticks(side.fitted.quantile(percents / 100), [f"{each:g}%" for each in percents])
    axes.set_yticks([], minor=True)
    axes.grid(color="#e6e6e6", linewidth=0.6)
    axes.set(
        title=f"{side.label[0].upper()}{side.label[1:]}, on {side.fitted.family.name} paper",
        xlabel=_value_label(result),
        ylabel="Share below",
        ylim=(line[0], line[-1]),
        axisbelow=True,
    )


def _spaced(percents: Array, side: Tested, line: Array) -> Array:
    """The percents whose labels do not collide."""
    scale = np.log if side.fitted.family.axis is LOG else np.asarray
    heights, room = scale(side.fitted.quantile(percents / 100)), np.ptp(scale(line)) / 18
    kept: list[int] = []
    for index, height in enumerate(heights):
        if not kept or height - heights[kept[-1]] > room:
            kept.append(index)
    return percents[kept]


def hazards(result: Findings) -> Iterator[Plot]:
    figure, (left, right) = panels(2)
    spans = []
    for side in tested_sides(result):
        fitted, axis = side.fitted, side.fitted.family.axis
        x, observed = plotting_positions(side.sample, fitted)
        left.plot(observed, fitted.cdf(x), "o", color=side.colour, markersize=3, label=side.label)
        x = fitted.at_hazard(np.geomspace(2e-3, 6, 200))
        spans.append(axis.decode(x))
        log_hazard = fitted.log_pdf(x) - fitted.log_sf(x) + axis.log_jacobian(spans[-1])
        right.plot(spans[-1], np.exp(log_hazard), color=side.colour)
    left.plot([0, 1], [0, 1], color=GREY, linewidth=1, zorder=0)
    left.set(title="P-P plot", xlabel="Observed probability", ylabel="Fitted probability")
    left.legend()
    times = np.concatenate(spans)
    decades = times.min() > 0 and times.max() > 30 * np.median(times)
    right.set(
        title="Hazards",
        yscale="log",
        xlabel=_value_label(result),
        xscale="log" if decades else "linear",
    )
    yield Plot("hazards", "A good fit keeps the points near the diagonal.", figure)
