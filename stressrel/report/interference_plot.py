"""The interference plot, which sets the stress's distribution beside the strength's.

Its first panel has the density of each term of the event. The second has their tails on a
logarithmic scale, since the failures come from where those cross.
"""

from collections.abc import Iterator
from itertools import pairwise
from textwrap import shorten
from typing import NamedTuple

import numpy as np

from stressrel.analysis.interference import Interference
from stressrel.analysis.probabilities import NEGLIGIBLE
from stressrel.distributions.base import Distribution
from stressrel.distributions.wrappers import Constant
from stressrel.model.events import Event, Named
from stressrel.numerics import Array
from stressrel.numerics.special import softplus
from stressrel.report.canvas import (
    COLOURS,
    GREY,
    Axes,
    Figure,
    Plot,
    if_drawable,
    literal,
    panels,
    probability_ticks,
)
from stressrel.sides import SIDES

LOGITS = np.linspace(-7, 7, 141)  # of the probabilities at whose quantiles a curve is drawn
MAX_LABEL = 36  # characters
LOG_REACH = 1e-200, 1e200  # the ticks of a longer logarithmic axis overflow
CAPTIONS = {  # by the number of the event's terms
    2: "The two densities, the area of whose overlap is not 1 - R; and the chance that the "
    "stress is above a value, and that the strength is below it. Failures come from near where "
    "the two curves cross.",
    3: "The three densities; and the chance that each is beyond a value, on the side of its "
    "neighbour. Failures come from near where two curves cross.",
}


class ReferenceLine(NamedTuple):
    """A horizontal line across the tails, at the failure probability that the answer gives."""

    label: str
    value: float


class Curve(NamedTuple):
    """A distribution as it is drawn, such as that of the largest load or of a system's strength."""

    label: str
    colour: str
    distribution: Distribution
    bulk: Array  # its quantiles at `LOGITS`, from 0.1% to 99.9%

    @classmethod
    def of(cls, label: str, colour: str, distribution: Distribution) -> "Curve":
        x = distribution.at_hazard(softplus(LOGITS)[:, None])[:, 0]
        return cls(label, colour, distribution, distribution.axis.decode(x))

    def tail(self, times: Array, upper: bool) -> Array:
        """The probability above each time, or else below it."""
        standard = self.distribution.standard
        w = self.distribution.standardise_time(times[:, None])
        return np.exp(standard.log_sf(w) if upper else standard.log_cdf(w))[:, 0]

    def density(self, times: Array, per_decade: bool) -> Array:
        """The density of t, or with `per_decade` that of log10 t, which suits a log axis."""
        axis, column = self.distribution.axis, times[:, None]
        log_pdf = self.distribution.log_pdf(axis.encode(column)) + axis.log_jacobian(column)
        density = np.nan_to_num(np.exp(log_pdf), posinf=0)[:, 0]
        return density * (times * np.log(10) if per_decade else 1)


def interference_plots(result: Interference) -> list[Plot]:
    """The one plot, unless it cannot be drawn."""

    def make() -> Iterator[Plot]:
        event = result._event
        reference = ReferenceLine("1 - R", result.reliability.failure_probability)
        figure, _ = draw_interference(
            event, term_labels(event), result._variables, reference, "Value", np.empty(0)
        )
        yield Plot("interference", CAPTIONS[len(event.terms)], figure)

    return if_drawable("interference", make)


def draw_interference(
    event: Event,
    names: list[str],
    variables: Named,
    reference: ReferenceLine,
    label: str,
    seen: Array,
) -> tuple[Figure, list[Axes]]:
    """Draw each term's density, and the tails that decide R.

    `names` label the terms, and `label` the horizontal axis, which includes the values `seen`.
    """
    curves = list(map(Curve.of, names, COLOURS, event.distributions(variables)))
    figure, (left, right) = panels(2)
    times, per_decade = times_for(curves, seen)
    _densities(left, curves, times, per_decade)
    _tails(right, curves, times, reference)
    for axes in (left, right):
        axes.set(xlabel=label, xscale="log" if per_decade else "linear", xlim=times[[0, -1]])
    figure.legend(loc="outside lower center", ncols=4, columnspacing=1, handlelength=1.2)
    return figure, [left, right]


def term_labels(event: Event) -> list[str]:
    if not (event.names == SIDES and (system := event.system)):
        return [literal(shorten(str(term), MAX_LABEL, placeholder="…")) for term in event.terms]
    return [
        f"largest of {system.loads:,} stresses" if system.loads > 1 else "stress",
        f"strength of {system.s} out of {system.k}" if system.k > 1 else "strength",
    ]


def times_for(curves: list[Curve], seen: Array) -> tuple[Array, bool]:
    """The times at which to draw the curves, and whether they need a logarithmic axis.

    They cover the bulk of every curve, and the values `seen`.
    """
    times = np.concatenate([seen, *(curve.bulk for curve in curves)])
    times = np.unique(times[np.isfinite(times)])
    if not times.any():
        raise OverflowError("they are beyond the range of numbers")
    medians = [curve.bulk[len(LOGITS) // 2] for curve in curves]
    positive = times[times > 0]
    # A positive side that is wide enough has quantiles that round to 0.
    underflows = times[0] == 0 and positive[0] < LOG_REACH[0]
    if (times[0] > 0 or underflows) and times[-1] > 30 * min(medians):
        too_long = positive[-1] > LOG_REACH[1] * positive[0]
        times = np.unique(np.clip(positive, *LOG_REACH)) if too_long else positive
        return np.union1d(times, np.geomspace(times[0], times[-1], 600)), True
    margin = 0.03 * (times[-1] - times[0])  # shows where a truncated density drops
    return np.union1d(times, np.linspace(times[0] - margin, times[-1] + margin, 600)), False


def _densities(axes: Axes, curves: list[Curve], times: Array, per_decade: bool) -> None:
    densities, peaks = list[Array | None](), []
    for curve in curves:
        if isinstance(curve.distribution, Constant):
            axes.axvline(curve.distribution.value, color=curve.colour, label=curve.label)
            densities.append(None)
            continue
        density = curve.density(times, per_decade)
        axes.plot(times, density, color=curve.colour, label=curve.label)
        # A density without bound at an end must not flatten the rest.
        middle = np.interp(curve.bulk[np.abs(LOGITS) < 3], times, density).max()
        densities.append(density)
        peaks.append(min(density.max(), 2 * middle))
    # Shade where neighbouring densities overlap. Beside a constant, shade the tail beyond it.
    shaded = np.zeros(len(times))
    for (low, below), (high, above) in pairwise(zip(curves, densities, strict=True)):
        if below is not None and above is not None:
            shaded = np.maximum(shaded, np.minimum(below, above))
        elif above is not None:
            shaded = np.maximum(shaded, above * (times <= low.bulk[0]))
        elif below is not None:
            shaded = np.maximum(shaded, below * (times >= high.bulk[0]))
    label = "overlap" if len(peaks) > 1 else "failures"
    axes.fill_between(times, shaded, color=GREY, alpha=0.3, linewidth=0, label=label)
    title = "Densities, per decade" if per_decade else "Densities"
    axes.set(title=title, ylim=(0, 1.05 * max(peaks)))


def _tails(axes: Axes, curves: list[Curve], times: Array, reference: ReferenceLine) -> None:
    floor = float(np.fmax(reference.value / 1e3, NEGLIGIBLE))
    for low, high in pairwise(curves):
        for curve, upper in ((low, True), (high, False)):
            axes.plot(times, np.maximum(curve.tail(times, upper), floor / 10), color=curve.colour)
    if reference.value > floor:
        axes.axhline(reference.value, color=GREY, linestyle=":", label=reference.label)
    title = "Stress above, and strength below" if len(curves) == 2 else "Tails"
    axes.set(title=title, yscale="log", ylim=(floor, 2))
    axes.set_ylabel("Probability")
    probability_ticks(axes.yaxis)
