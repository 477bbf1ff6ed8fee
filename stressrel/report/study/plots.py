"""The figures of a study: curves against sample size and R, and each cell by its schemes."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from stressrel.numerics import Array
from stressrel.numerics.special import expit
from stressrel.report.canvas import (
    COLOURS,
    GREY,
    Axes,
    Figure,
    Plot,
    drawing,
    literal,
    panels,
    plain_log_ticks,
)
from stressrel.report.study.tables import MEASURES
from stressrel.report.study.topics import Points, Series, Topic, label
from stressrel.text import near_one

# After the usual colours come dark ones that are easy to tell from them.
PALETTE = (*COLOURS, "#332288", "#882255", "#999933", "#8C510A", "#44AA99", "#AA00FF")
MARKERS, DASHES = "os^DvP", ("-", "--", ":", "-.")
SHADES = (0, 0.45, -0.45)  # how far to mix a colour with white, or if negative with black
BY_SCHEME = {
    "estimates": ("Bias and MSE", ("bias", "mse")),
    "intervals": ("Coverage and mean length", ("coverage", "length")),
}
AGAINST = {"size": "the sample size", "logit": "the true R"}
MAX_LABELS, MAX_TICKS = 70, 7

Styles = Mapping[Series, dict[str, Any]]


def styles(methods: Sequence[Sequence[Series]]) -> Styles:
    """A colour for each method, and a shade and marker for each of its variants."""
    return {
        series: {
            "color": _shade(PALETTE[place % len(PALETTE)], SHADES[variant % len(SHADES)]),
            "marker": MARKERS[(variant + place // len(PALETTE)) % len(MARKERS)],
            "linestyle": DASHES[variant % len(DASHES)],
        }
        for place, variants in enumerate(methods)
        for variant, series in enumerate(variants)
    }


def _shade(colour: str, amount: float) -> str:
    end = 255 if amount > 0 else 0
    mixed = (round(part + abs(amount) * (end - part)) for part in bytes.fromhex(colour[1:]))
    return f"#{bytes(mixed).hex()}"


def study_plot(topic: Topic, name: str, looks: Styles) -> Plot | None:
    """One of the topic's plots, unless no method answered."""
    with drawing():
        drawn = (_by_scheme if name in BY_SCHEME else _curves)(topic, name, looks)
    return Plot(f"{topic.stem}-{name}", *drawn) if drawn else None


def _curves(topic: Topic, measure: str, looks: Styles) -> tuple[str, Figure] | None:
    """A caption, and a panel against each of the sample size and the true R that varies."""
    if not (points := topic.points(measure)):
        return None
    against = {field: words for field, words in AGAINST.items() if topic.varies(field)}
    figure, axes = panels(len(against), 3.1 + 0.2 * _legend_rows(points))
    for panel, field in zip(axes, against, strict=True):
        if field == "size":
            x = {place: math.log(place.size) for place in topic.places}
            _set_ticks(panel, {at: f"{round(place.size, 1):g}" for place, at in x.items()})
            panel.set_xlabel(f"{topic.counted} per sample (log scale)")
        else:
            x = {place: place.logit for place in topic.places}
            _set_ticks(
                panel, {z: near_one(float(expit(z)), float(expit(-z)), 3) for z in x.values()}
            )
            panel.set_xlabel("True R (logit scale)")
        panel.set_yscale("log" if measure == "mse" else "linear")
        step = np.ptp(list(x.values())) * min(0.012, 0.08 / len(points))
        for rank, (series, figures) in enumerate(points.items()):
            shift = step * (rank - (len(points) - 1) / 2)  # No curve may hide another.
            _curve(panel, [(x[p] + shift, f.value, f.mcse) for p, f in figures], looks[series])
        if measure == "coverage":
            panel.axhline(topic.level, color=GREY, linewidth=1, zorder=0)
        else:
            plain_log_ticks(panel.yaxis)
        panel.set_ylabel(literal(f"{MEASURES[measure]} for {topic.subject}"))
    _legend(figure, points, looks)
    mean = "geometric mean" if measure == "mse" else "mean"
    caption = (
        f"{MEASURES[measure]} for {topic.subject} against {' and '.join(against.values())}. A "
        f"point of a curve is the {mean} of its cells, which are pale dots if there are several. "
        "Bars span two Monte Carlo errors each way"
    )
    line = f", and the line marks {topic.level:g}" if measure == "coverage" else ""
    return f"{caption}{line}.", figure


def _curve(axes: Axes, points: list[tuple[float, float, float]], look: dict[str, Any]) -> None:
    """Draw the mean of the cells at each x. Each point is (x, value, Monte Carlo error).

    On a logarithmic axis the mean is geometric, or else the largest MSE alone would decide it.
    """
    x, values, errors = np.array(points).T
    places, place, counts = np.unique(x, return_inverse=True, return_counts=True)
    among = counts[place] > 1
    axes.plot(x[among], values[among], ".", color=look["color"], ms=5, alpha=0.35, mew=0)
    if geometric := axes.get_yscale() == "log":
        values, errors = np.log(values), errors / values
    bars = 2 * np.sqrt(np.bincount(place, errors**2))
    y = (np.bincount(place, values) + np.outer((-1, 0, 1), bars)) / counts
    low, mean, high = np.exp(y) if geometric else y
    axes.plot(_strokes(places, places), _strokes(low, high), color=look["color"], linewidth=0.8)
    axes.plot(places, mean, markersize=4, linewidth=1.2, **look)


def _strokes(starts: Array, ends: Array) -> Array:
    """The coordinates of many segments as one broken line, which is quicker and smaller."""
    return np.column_stack([starts, ends, np.nan * starts]).ravel()


def _set_ticks(axes: Axes, names: Mapping[float, str]) -> None:
    """Put a tick at each value that was studied, unless it would crowd the one before."""
    places = sorted(names)
    gap, ticks = (places[-1] - places[0]) / MAX_TICKS, places[:1]
    for place in places:
        if place - ticks[-1] >= gap:
            ticks.append(place)
    axes.set_xticks(ticks, [names[tick] for tick in ticks])


def _by_scheme(topic: Topic, name: str, looks: Styles) -> tuple[str, Figure] | None:
    """A caption, and a panel for each of two measures, with a row for each pairing of schemes."""
    title, measures = BY_SCHEME[name]
    if not (first := topic.points(measures[0])):
        return None
    rows = {name: row for row, name in enumerate(dict.fromkeys(p.schemes for p in topic.places))}
    sets = list(dict.fromkeys(place.parameters for place in topic.places))
    row_height = float(np.clip(0.025 * len(sets) * len(first), 0.17, 0.6))
    height = 1.3 + len(rows) * row_height + 0.2 * _legend_rows(first)
    dots: Styles = {series: looks[series] | {"linestyle": "none"} for series in first}
    figure, axes = panels(2, min(height, 11))
    for panel, measure in zip(axes, measures, strict=True):
        for band, (series, figures) in enumerate(topic.points(measure).items()):
            # Within a scheme's row each method has a band, and within that each set a line.
            bands = np.array(
                [band + (sets.index(p.parameters) + 0.5) / len(sets) for p, _ in figures]
            )
            y = 0.85 * (bands / len(first) - 0.5) + [rows[place.schemes] for place, _ in figures]
            x, bars = np.array([(f.value, 2 * f.mcse) for _, f in figures]).T
            panel.plot(
                _strokes(x - bars, x + bars), _strokes(y, y), c=dots[series]["color"], lw=0.7
            )
            panel.plot(x, y, markersize=2.5, **dots[series])
        # With their places fixed, the title and the empty label need not measure every row's name.
        panel.set_title(literal(f"{MEASURES[measure]} for {topic.subject}"), y=1)
        panel.yaxis.set_label_coords(0, 0.5)
        panel.locator_params(axis="x", nbins=4)
        panel.set(ylim=(len(rows) - 0.5, -0.5), yticks=[])
        _stripe(panel, min(len(rows), MAX_LABELS))
    reference = topic.level if name == "intervals" else 0
    axes[0].axvline(reference, color=GREY, linewidth=1)
    named = list(rows)[:: math.ceil(len(rows) / MAX_LABELS)]
    axes[0].set_yticks([rows[p] for p in named], [_short(p, 26) for p in named], fontsize=8.5)
    _legend(figure, first, dots)
    order = f" ({' / '.join(topic.variables)}, if they differ)" if len(topic.variables) > 1 else ""
    caption = (
        f"{title} for {topic.subject} by scheme{order}, a point for each parameter set. Bars span "
        f"two Monte Carlo errors each way, and the line marks {reference:g}."
    )
    return caption, figure


def _stripe(axes: Axes, rows: int) -> None:
    """Shade every other row, as one polygon, which draws faster than a band for each."""
    y = np.repeat(np.arange(rows + rows % 2) - 0.5, 2)
    x = np.resize([0, 1, 1, 0], len(y))
    axes.fill(x, y, "#f2f2f2", transform=axes.get_yaxis_transform(), zorder=0, linewidth=0)


def _short(text: str, limit: int) -> str:
    """Shorten a label by cutting out its middle, since names often differ only at their ends."""
    half = limit // 2
    return literal(text if len(text) <= limit else f"{text[:half]}…{text[1 - half :]}")


def _legend_columns(points: Points) -> int:
    """As many columns as fit the width of one panel."""
    return min(max(54 // (max(len(label(series)) for series in points) + 6), 1), len(points))


def _legend_rows(points: Points) -> int:
    return math.ceil(len(points) / _legend_columns(points))


def _legend(figure: Figure, points: Points, looks: Styles) -> None:
    lines = [figure.axes[0].plot([], [], markersize=4, **looks[series])[0] for series in points]
    names = [_short(label(series), 48) for series in points]
    figure.legend(lines, names, loc="outside lower center", ncols=_legend_columns(points))
