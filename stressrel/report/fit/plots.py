"""The figures of one fit, and those of them that show what the data say of R and the shape."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from stressrel.analysis.curves import all_intervals, parameter_curves, posterior_of_r, profile_of
from stressrel.analysis.result import Findings
from stressrel.errors import InputError, suggest
from stressrel.numerics import Array
from stressrel.numerics.special import expit, ndtri
from stressrel.report.canvas import COLOURS, GREY, Axes, Plot, if_drawable, panels
from stressrel.report.fit.data_plots import distributions, hazards, papers, tested_sides


def fit_plots(result: Findings) -> list[Plot]:
    return list(_plots(result))


def fit_plot(result: Findings, name: str | None) -> Plot:
    """The one of this name, or else the first."""
    names = []
    for plot in _plots(result):
        if name in (None, plot.name):
            return plot
        names.append(plot.name)
    raise InputError(f"this fit has no figure {name!r}; {suggest(str(name), names)}")


def _plots(result: Findings) -> Iterator[Plot]:
    """Without an MLE, only the intervals can be drawn."""
    of_the_fit = {
        "distributions": distributions,
        "probability": papers,
        "hazards": hazards,
        "reliability": _reliability,
        "shape": _shape,
    }
    makers = (of_the_fit if np.isfinite(result.log_likelihood) else {}) | {"intervals": _intervals}
    for name, make in makers.items():
        yield from if_drawable(name, partial(make, result))


def _r_scale(result: Findings) -> tuple[Callable[[Array], Array], str]:
    """How z is shown: as R, or by the logarithm of the smaller of R and 1 - R when that is tiny."""
    r = result.reliability
    if r.failure_probability < 0.002:
        return lambda z: np.log10(expit(-z)), "log₁₀(1 - R)"
    return (lambda z: np.log10(expit(z)), "log₁₀ R") if r.estimate < 0.002 else (expit, "R")


def _cutoff(result: Findings, axes: Axes) -> None:
    level = result.reliability.level
    axes.axhline(
        -(float(ndtri((1 + level) / 2)) ** 2) / 2,
        color=GREY,
        linestyle=":",
        label=f"{100 * level:g}% limit",
    )
    axes.set(ylabel="Log-likelihood below its maximum", ylim=(-4.5, 0.2))
    axes.legend(loc="lower center")


def _reliability(result: Findings) -> Iterator[Plot]:
    figure, (left, right) = panels(2)
    scale, name = _r_scale(result)
    z, drop = profile_of(result._inference, result._inference.model.logit)
    left.plot(scale(z), drop, color=COLOURS[2])
    left.set(title="Profile likelihood of R", xlabel=name)
    _cutoff(result, left)
    z, below = posterior_of_r(result._inference)
    x, density = scale(z), np.abs(np.gradient(below) / np.gradient(scale(z)))
    right.plot(x, density, color=COLOURS[2])
    r = result.reliability
    ends = np.log([r.lower, r.upper]) - np.log([r.failure_upper, r.failure_lower])
    inside = np.clip(z, *ends)
    heights = np.interp(inside, z, density)
    right.fill_between(scale(inside), heights, color=COLOURS[2], alpha=0.2, linewidth=0)
    right.set(title="Posterior of R", xlabel=name, ylim=(0, None))
    caption = "What the data say of R. The posterior is under the matching prior."
    if result.models:
        caption = "What the data say of R: in the best-fitting model, and averaged over all."
    yield Plot("reliability", caption, figure)


def _shape(result: Findings) -> Iterator[Plot]:
    model, unknown = result._inference.model, []
    for side in tested_sides(result):
        free = [parameter.name for parameter in model.variables[side.place].free]
        if not free:
            continue
        name = str(side.fitted.family.shared) if side.fitted.family.shared in free else free[-1]
        if name in model.common:
            unknown = [(0, name, "", COLOURS[2])]
        elif len(free) > 1:
            unknown.append((side.place, name, side.label, side.colour))
    if not unknown:
        return
    figure, (left, right) = panels(2)
    for place, name, label, colour in unknown:
        profile, posterior = parameter_curves(result._inference, place, name)
        left.plot(*profile, color=colour, label=label)
        right.plot(*posterior, color=colour)
    name = " or ".join(dict.fromkeys(name for _, name, _, _ in unknown))
    left.set(title=f"Profile likelihood of the {name}", xlabel=name)
    _cutoff(result, left)
    right.set(title=f"Posterior of the {name}", xlabel=name, ylim=(0, None))
    yield Plot("shape", f"What the data say of the {name}.", figure)


def _intervals(result: Findings) -> Iterator[Plot]:
    if not (intervals := all_intervals(result)):
        return
    figure, (axes,) = panels(1, wide=True, height=1 + 0.24 * len(intervals))
    # Limits near 1 keep their digits only as 1 - R, so they are drawn from z.
    scale, name = _r_scale(result)
    limits = scale(np.clip(list(intervals.values()), -700, 700))
    finite = limits[np.abs(list(intervals.values())) < 700]
    for row, (method, ends) in enumerate(zip(intervals, limits, strict=True)):
        chosen = method == result.reliability.interval
        axes.plot(
            ends,
            [row, row],
            "|-",
            color=COLOURS[2] if chosen else GREY,
            linewidth=3 if chosen else 1.5,
        )
    if finite.size and name != "R":
        axes.set_xlim(finite.min() - 1, finite.max() + 1)
    axes.axvline(scale(result._inference.estimate.logit)[0], color=GREY, linestyle=":")
    axes.set_yticks(range(len(limits)), list(intervals))
    axes.set(title="Intervals", xlabel=name, ylim=(len(limits) - 0.5, -0.5))
    yield Plot(
        "intervals",
        "All intervals side by side. The thick one is reported, and the dotted line marks the MLE."
        + (" The others hold the best-fitting model fixed." if result.models else ""),
        figure,
    )
