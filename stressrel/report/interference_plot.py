"""The interference plot: two sides, and the tails in which R is decided."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stressrel.analysis.interference import Interference
from stressrel.distributions.family import Distributions, Parametric
from stressrel.distributions.known import Constant
from stressrel.distributions.standard import StandardDistribution
from stressrel.model.model import System
from stressrel.numerics import Array
from stressrel.numerics.special import softplus
from stressrel.report.canvas import COLOURS, GREY, Axes, Figure, Plot, if_drawable, panels

LOGITS = np.linspace(-7, 7, 141)  # of the probabilities between which a side is drawn
LOG_REACH = 1e-200, 1e200  # the ticks of a longer logarithmic axis overflow
CAPTION = (
    "The two densities, the area of whose overlap is not 1 - R; and the chance that the "
    "stress is above a value, and that the strength is below it. Failures come from near where "
    "the two curves cross."
)


class Outline(NamedTuple):
    """A side as it decides R: the largest of the loads, or the strength of the whole system."""

    label: str
    colour: str
    side: Parametric
    standard: StandardDistribution

    @property
    def bulk(self) -> Array:
        return self.side.family.axis.decode(self.side.at(self.standard.at_hazard(softplus(LOGITS))))

    def standardise(self, times: Array) -> Array:
        x = self.side.family.axis.encode_within(times)
        return np.where(np.isinf(x), x, self.side.standardise(x))

    def density(self, times: Array) -> Array:
        axis, w = self.side.family.axis, self.standardise(times)
        change = self.standard.log_pdf(w) - self.side.family.standard.log_pdf(w)
        log_pdf = self.side.log_pdf(axis.encode(times)) + axis.log_jacobian(times)
        return np.nan_to_num(np.exp(log_pdf + change), posinf=0)


def interference_plots(result: Interference) -> list[Plot]:
    """The one plot, unless it cannot be drawn."""

    def make() -> Iterator[Plot]:
        chance = result.reliability.failure_probability
        figure, _ = draw_interference(result._sides, result._system, chance, "Value", np.empty(0))
        yield Plot("interference", CAPTION, figure)

    return if_drawable("interference", make)


def draw_interference(
    sides: Distributions, system: System, failure_probability: float, label: str, seen: Array
) -> tuple[Figure, list[Axes]]:
    """The panels reach at least as far as the values `seen`."""
    labels = (
        f"largest of {system.loads:,} stresses" if system.loads > 1 else "stress",
        f"strength of {system.s} out of {system.k}" if system.k > 1 else "strength",
    )
    curves = [
        Outline(label, colour, each.distribution, each.standard)
        for label, colour, each in zip(labels, COLOURS, system.variables(sides), strict=False)
    ]
    figure, (left, right) = panels(2)
    times, per_decade = _times(curves, seen)
    _densities(left, curves, times, per_decade)
    _tails(right, curves, times, failure_probability)
    for axes in (left, right):
        axes.set(xlabel=label, xscale="log" if per_decade else "linear", xlim=times[[0, -1]])
    figure.legend(loc="outside lower center", ncols=4, columnspacing=1, handlelength=1.2)
    return figure, [left, right]


def _times(curves: list[Outline], seen: Array) -> tuple[Array, bool]:
    """Where to draw, and whether that spans decades."""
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


def _densities(axes: Axes, curves: list[Outline], times: Array, per_decade: bool) -> None:
    densities, peaks = [], []
    for curve in curves:
        if isinstance(family := curve.side.family, Constant):
            axes.axvline(family.value, color=curve.colour, label=curve.label)
            continue
        densities.append(curve.density(times) * (times * np.log(10) if per_decade else 1))
        axes.plot(times, densities[-1], color=curve.colour, label=curve.label)
        # A density without bound at an end must not flatten the rest.
        middle = np.interp(curve.bulk[np.abs(LOGITS) < 3], times, densities[-1]).max()
        peaks.append(min(densities[-1].max(), 2 * middle))
    if len(densities) == 2:
        shaded, label = np.minimum(*densities), "overlap"
    else:
        stress, strength = (curve.side.family for curve in curves)
        fails = (
            times <= stress.value if isinstance(stress, Constant) else strength.log_sf(times) < 0
        )
        shaded, label = densities[0] * fails, "failures"
    axes.fill_between(times, shaded, color=GREY, alpha=0.3, linewidth=0, label=label)
    title = "Densities, per decade" if per_decade else "Densities"
    axes.set(title=title, ylim=(0, 1.05 * max(peaks)))


def _tails(axes: Axes, curves: list[Outline], times: Array, failure_probability: float) -> None:
    floor = max(failure_probability / 1e3, 1e-300) if failure_probability else 1e-9
    for curve, tail in zip(
        curves, (curves[0].standard.log_sf, curves[1].standard.log_cdf), strict=True
    ):
        chance = np.exp(tail(curve.standardise(times)))
        axes.plot(times, np.maximum(chance, floor / 10), color=curve.colour)
    if failure_probability > floor:
        axes.axhline(failure_probability, color=GREY, linestyle=":", label="1 - R")
    axes.set(title="Stress above, and strength below", yscale="log", ylim=(floor, 2))
    axes.set_ylabel("Probability")
