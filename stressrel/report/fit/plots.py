"""The list of a fit's figures, and those that show what the data say of R and of the shape."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import Any

import numpy as np

from stressrel.analysis.curves import all_intervals, parameter_curves, posterior_of_r, profile_of_r
from stressrel.analysis.probabilities import NEGLIGIBLE
from stressrel.analysis.result import EstimatedReliability, Findings
from stressrel.errors import InputError, suggest
from stressrel.numerics import Array
from stressrel.numerics.special import expit, log_expit, ndtri
from stressrel.report.canvas import COLOURS, GREY, Axes, Plot, if_drawable, panels
from stressrel.report.fit.data_plots import (
    distributions,
    hazards,
    probability_plots,
    sampled_variables,
)
from stressrel.report.fit.deciding import deciding
from stressrel.report.fit.families import families

TINY = 0.002  # Nearer than this to 0 or 1, R is drawn on a logarithmic scale.


def fit_plots(result: Findings, names: Collection[str] | None = None) -> list[Plot]:
    """The figures of these names that the fit has; by default, all."""
    return [
        plot
        for name, make in _makers(result).items()
        if names is None or name in names
        for plot in if_drawable(name, partial(make, result))
    ]


def fit_plot(result: Findings, name: str | None) -> Plot:
    """The figure of this name. Without a name, the first."""
    for candidate in [name] if name else _makers(result):
        if plots := fit_plots(result, [candidate]):
            return plots[0]
    names = [plot.name for plot in fit_plots(result)]
    raise InputError(f"this fit has no figure {name!r}; {suggest(str(name), names)}")


def _makers(result: Findings) -> dict[str, Callable[[Findings], Iterator[Plot]]]:
    """The function that draws each figure which this fit may have, by the figure's name."""
    makers: dict[str, Callable[[Findings], Iterator[Plot]]] = {}
    has_mle, r = np.isfinite(result.log_likelihood), result.reliability
    if has_mle:
        makers |= {
            "distributions": distributions,
            "probability": probability_plots,
            "hazards": hazards,
        }
    if has_mle and r:
        makers["reliability"] = partial(_reliability, r=r)
    if has_mle:
        makers["shape"] = _shape
    if r:
        makers["intervals"] = partial(_intervals, r=r)
    if has_mle and result.comparison:
        makers["families"] = families
    return makers | {"deciding": deciding}


def _r_scale(r: EstimatedReliability) -> tuple[Callable[[Array], Array], str]:
    """A function from logit R to the position on an axis, and that axis's label.

    The position is R itself, or the base-10 logarithm of R or 1 - R if that is tiny.
    """
    if r.failure_probability < TINY:
        return lambda z: log_expit(-z) / np.log(10), "Failure probability"
    return (lambda z: log_expit(z) / np.log(10), "Small R") if r.estimate < TINY else (expit, "R")


def _label_r(axes: Axes, name: str) -> None:
    """Label an axis of `_r_scale`. A logarithmic one shows probabilities, down to `NEGLIGIBLE`."""
    axes.set_xlabel(name)
    if name == "R":
        return
    (low, high), least = axes.get_xlim(), np.log10(NEGLIGIBLE)
    if axes.dataLim.x1 > least:
        axes.set_xlim(max(low, least), min(high, 0))
    else:
        axes.set_xlim(least, 0)
        note = f"All of it lies below {NEGLIGIBLE:g}."
        axes.text(0.5, 0.6, note, ha="center", transform=axes.transAxes)
    axes.locator_params(axis="x", nbins=6, steps=[1, 2, 3, 5, 10], integer=True)
    axes.xaxis.set_major_formatter(lambda x, _: f"{10**x:.1e}".replace(".0e", "e") if x else "1")


def _cutoff(result: Findings, axes: Axes) -> None:
    """Draw the height at which a profile likelihood gives the interval's limits."""
    level = result._level
    axes.axhline(
        -(float(ndtri((1 + level) / 2)) ** 2) / 2,
        color=GREY,
        linestyle=":",
        label=f"{100 * level:g}% limit",
    )
    axes.set(ylabel="Log-likelihood below its maximum", ylim=(-4.5, 0.2))
    axes.legend(loc="lower center")


def _reliability(result: Findings, r: EstimatedReliability) -> Iterator[Plot]:
    """The profile likelihood of R, and its posterior with the reported interval shaded."""
    figure, (left, right) = panels(2)
    scale, name = _r_scale(r)
    z, drop = profile_of_r(result._inference)
    left.plot(scale(z), drop, color=COLOURS[2])
    left.set(title="Profile likelihood of R")
    _label_r(left, name)
    _cutoff(result, left)
    z, below = posterior_of_r(result._inference)
    x, density = scale(z), np.abs(np.gradient(below) / np.gradient(scale(z)))
    right.plot(x, density, color=COLOURS[2])
    ends = np.log([r.lower, r.upper]) - np.log([r.failure_upper, r.failure_lower])
    inside = np.clip(z, *ends)
    heights = np.interp(inside, z, density)
    right.fill_between(scale(inside), heights, color=COLOURS[2], alpha=0.2, linewidth=0)
    right.set(title="Posterior of R", ylim=(0, None))
    _label_r(right, name)
    caption = "What the data say of R. The posterior is under the matching prior."
    if result.models:
        caption = "What the data say of R: in the best-fitting model, and averaged over all."
    yield Plot("reliability", caption, figure)


def _shape(result: Findings) -> Iterator[Plot]:
    """The profile likelihood and the posterior of each variable's shape.

    The shape is the family's shared parameter if that is estimated, and else its last free one.
    """
    model, unknown = result._inference.model, []
    for variable in sampled_variables(result):
        free = [parameter.name for parameter in model.variables[variable.position].free]
        if not free:
            continue
        shared = variable.fitted.family.shared
        name = str(shared) if shared in free else free[-1]
        if name in model.common:
            unknown = [(0, name, "", COLOURS[2])]
        elif len(free) > 1:
            unknown.append((variable.position, name, variable.label, variable.colour))
    if not unknown:
        return
    figure, (left, right) = panels(2)
    for position, name, label, colour in unknown:
        profile, posterior = parameter_curves(result._inference, position, name)
        left.plot(*profile, color=colour, label=label)
        right.plot(*posterior, color=colour)
    name = " or ".join(dict.fromkeys(name for _, name, _, _ in unknown))
    left.set(title=f"Profile likelihood of the {name}", xlabel=name)
    _cutoff(result, left)
    right.set(title=f"Posterior of the {name}", xlabel=name, ylim=(0, None))
    yield Plot("shape", f"What the data say of the {name}.", figure)


def _intervals(result: Findings, r: EstimatedReliability) -> Iterator[Plot]:
    if not (intervals := all_intervals(result)):
        return
    figure, (axes,) = panels(1, wide=True, height=1 + 0.24 * len(intervals))
    # Limits near 1 keep their digits only as 1 - R, so they are drawn from logit R.
    scale, name = _r_scale(r)
    limits = scale(np.clip(list(intervals.values()), -700, 700))
    finite = limits[np.abs(list(intervals.values())) < 700]
    for row, (method, ends) in enumerate(zip(intervals, limits, strict=True)):
        chosen = method == r.interval
        axes.plot(
            ends,
            [row, row],
            "|-",
            color=COLOURS[2] if chosen else GREY,
            linewidth=3 if chosen else 1.5,
        )
    if finite.size and name != "R":
        axes.set_xlim(finite.min() - 1, finite.max() + 1)
    axes.axvline(scale(result._inference.mle)[0], color=GREY, linestyle=":")
    if name != "R":
        below = np.flatnonzero(limits.max(axis=1) < np.log10(NEGLIGIBLE))
        edge: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "clip_on": False}
        axes.scatter(np.zeros(below.size), below, marker="<", color=GREY, **edge)
    axes.set_yticks(range(len(limits)), list(intervals))
    axes.set(title="Intervals", ylim=(len(limits) - 0.5, -0.5))
    _label_r(axes, name)
    yield Plot(
        "intervals",
        "All intervals side by side. The thick one is reported, and the dotted line marks the MLE."
        + (" The others hold the best-fitting model fixed." if result.models else ""),
        figure,
    )
