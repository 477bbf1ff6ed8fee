"""What was found: each method over all of a study's cells, in a few sentences and tables.

MSEs and lengths differ by orders of magnitude between cells, so each is divided by the least in its
cell, and these ratios get a geometric mean. A coverage is called too low only if a binomial test
finds it so.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from stressrel.numerics import Array
from stressrel.numerics.special import betainc
from stressrel.report.study.topics import Points, Series, Topic, label
from stressrel.report.table import Cell, Table, plain_number
from stressrel.text import joined

FALSE_ALARM = 0.01  # the chance that an interval which covers is said not to


class Conclusion(NamedTuple):
    text: str
    table: Table


def findings(topic: Topic) -> list[Conclusion]:
    """A conclusion on the topic's estimates and one on its intervals, where it has them."""
    return [
        finding(topic)
        for measure, finding in (("mse", _estimates), ("coverage", _intervals))
        if topic.points(measure)
    ]


def _estimates(topic: Topic) -> Conclusion:
    errors, biases = topic.points("mse"), topic.points("bias")
    relative = _relative(errors)
    rows: list[list[Cell]] = []
    for series, points in errors.items():
        values = [figure.value for _, figure in points]
        bias = max((figure.value for _, figure in biases[series]), key=abs)
        numbers = (plain_number(x, "#.3g") for x in (min(values), max(values), bias))
        rows.append([label(series), plain_number(relative[series], ".2f"), *numbers])
    best, *others = sorted(relative, key=relative.__getitem__)
    if others:
        excess = (f"{relative[s] / relative[best] - 1:.0%}" for s in (others[0], others[-1]))
        text = (
            f"Over the cells, {label(best)} has the least MSE. "
            f"{'The others have' if others[1:] else f'{label(others[0])} has'} "
            f"{' to '.join(dict.fromkeys(excess))} more."
        )
    else:
        least, most = map(str, rows[0][2:4])
        text = f"The MSE of {label(best)} is {' to '.join(dict.fromkeys((least, most)))}."
    columns = [("MSE", "Relative"), ("MSE", "Least"), ("MSE", "Most"), ("Bias", "Worst")]
    return Conclusion(text, Table("", ["Estimate"], columns, rows))


def _intervals(topic: Topic) -> Conclusion:
    coverages, level = topic.points("coverage"), topic.level
    relative = _relative(topic.points("length"))
    rows: list[list[Cell]] = []
    covering, too_low = [], {}
    for series, points in coverages.items():
        values, used = np.array([(figure.value, figure.used) for _, figure in points]).T
        mean, least = float(np.average(values, weights=used)), float(values.min())
        if _too_few(np.round(values * used), used, level):
            too_low[label(series)] = least
        else:
            covering.append(series)
        numbers = (plain_number(x, ".3f") for x in (mean, least, values.max()))
        rows.append([label(series), *numbers, plain_number(relative.get(series, np.nan), ".2f")])
    parts = []
    if covering:
        parts.append(f"Coverage is not clearly below {level:g} for {joined(map(label, covering))}.")
    if len(covering) > 1:
        shortest = min(covering, key=lambda series: relative.get(series, np.inf))
        parts.append(f"Of these, {label(shortest)} is the shortest.")
    if too_low:
        worst = min(too_low, key=too_low.__getitem__)
        parts.append(f"Coverage is below {level:g} for {joined(too_low)}.")
        parts.append(f"At worst, {worst} covers {too_low[worst]:.3f}.")
    columns = [*(("Coverage", name) for name in ("Mean", "Least", "Most")), ("Length", "Relative")]
    return Conclusion(" ".join(parts), Table("", ["Interval"], columns, rows))


def _too_few(hits: Array, used: Array, level: float) -> bool:
    """Whether the intervals cover less often than `level`. The arrays have a value for each cell.

    Each cell gets a binomial test, and so do all cells together. Half of the chance of a false
    alarm goes to the joint test, and the cells share the other half.
    """
    shares = np.append(np.full(len(hits), 0.5 / len(hits)), 0.5)
    hits, used = np.append(hits, hits.sum()), np.append(used, used.sum())
    # The binomial distribution function, P(at most `hits` of `used`), as an incomplete beta.
    at_most = np.where(hits < used, betainc(np.maximum(used - hits, 1), hits + 1, 1 - level), 1)
    return bool((at_most < FALSE_ALARM * shares).any())


def _relative(points: Points) -> dict[Series, float]:
    """The geometric mean of each method's ratios to the least figure of the same cell."""
    logs = {
        series: {cell: np.log(max(figure.value, np.finfo(float).tiny)) for cell, figure in by_cell}
        for series, by_cell in points.items()
    }
    least: dict[object, float] = defaultdict(lambda: np.inf)
    for by_cell in logs.values():
        for cell, value in by_cell.items():
            least[cell] = min(least[cell], value)
    return {
        series: float(np.exp(np.mean([value - least[cell] for cell, value in by_cell.items()])))
        for series, by_cell in logs.items()
    }
