"""Cells in which a figure has the same law must print the same value, up to Monte Carlo error.

Without a stop time, a shared location or power changes nothing. Nor does exchanging the two
samples, but for turning R into 1 - R.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from stressrel.model.model import SINGLE
from stressrel.model.priors import FLAT
from stressrel.numerics import Array
from stressrel.published.checks.common import EQUIVARIANT, Columns, Matched, Verdicts, beyond_chance
from stressrel.study.cell import Cell

# Their shared parameter only shifts or stretches t or log t.
MOVED = ("weibull", "kumaraswamy", "burr12", "chen", "rayleigh")
UNSIGNED = ("abs_bias", "mse", "length", "coverage")


def equal_where_invariant(columns: Columns) -> Verdicts:
    for column, entries in columns.items():
        alike = defaultdict(list)
        for entry in entries:
            if entry.cell and entry.ample and entry.figure.method in EQUIVARIANT:
                alike[_law(entry, entry.cell)].append(entry)
        groups = [group for group in alike.values() if len(group) > 1]
        if groups:
            residuals = [_residuals(group) for group in groups]
            z = np.concatenate(residuals)
            worst = groups[int(np.argmax([np.abs(each).max() for each in residuals]))]
            low, *_, high = sorted(worst, key=lambda entry: entry.printed.value)
            size = np.sqrt(z @ z / (z.size - len(groups)))
            fact = (
                f"Values that should be equal scatter by {size:.1f} errors. Among them are "
                f"{low.printed.value:g} at {low.place} and {high.printed.value:g} at {high.place}."
            )
            yield column, (beyond_chance(z.tolist(), len(groups)), fact)


def _law(entry: Matched, cell: Cell) -> Hashable:
    """All that the figure's law depends on."""
    experiment = cell.experiment
    kept = 1 if _shared_is_idle(entry, cell) else None
    sides = [
        repr((side.family, [f"{c[0] + 0:.10g}" for c in side.coordinates[:kept]], scheme.signature))
        for side, scheme in zip(experiment.truth, experiment.setting.schemes, strict=True)
    ]
    prior = cell.spec.priors.get(entry.figure.prior)
    even = prior is None or (prior.stress == prior.strength and not prior.model_extra)
    if even and entry.printed.measure in UNSIGNED and experiment.setting.model.system == SINGLE:
        sides.sort()
    return cell.study, *sides


def _shared_is_idle(entry: Matched, cell: Cell) -> bool:
    setting = cell.experiment.setting
    model, family = setting.model, setting.model.families[0]
    if not model.shift_only or family.name not in MOVED or cell.experiment.wrongly_common:
        return False
    if any(any(scheme.signature[0]) for scheme in setting.schemes):  # a stop, or inspections
        return False
    # A prior on an unknown shape has a scale, and that on a location ends at zero.
    unknown = bool(model.common and entry.figure.prior)
    return not unknown or (entry.prior == FLAT and not family.threshold)


def _residuals(group: Sequence[Matched]) -> Array:
    """Each value less the group's mean, in its own errors."""
    values = np.array([entry.printed.value for entry in group])
    spread, measure = np.mean([entry.spread for entry in group]), group[0].printed.measure
    if measure == "coverage":
        spread = values.mean() * (1 - values.mean())
    elif measure in ("mse", "length"):  # larger values have larger errors
        spread *= max(values.mean() / np.mean([entry.figure.value for entry in group]), 1) ** 2
    variances = np.array([entry.printed.variance(float(spread)) for entry in group])
    return (values - np.average(values, weights=1 / variances)) / np.sqrt(variances)
