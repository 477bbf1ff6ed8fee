"""The check that cells in which a figure has the same distribution print the same value.

For example, a Weibull's shape is only a power of the times, which changes no estimate of R. So
without a stop time, cells that differ only in the shape must agree up to Monte Carlo error.
Exchanging the two samples turns R into 1 - R, and leaves an MSE, a length or a coverage as it is.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from stressrel.model.events import SINGLE
from stressrel.model.priors import FLAT
from stressrel.numerics import Array
from stressrel.published.checks.common import EQUIVARIANT, Columns, Matched, Verdicts, beyond_chance
from stressrel.study.cell import Cell

# In these families the shared parameter only shifts or stretches t or log t.
INVARIANT_FAMILIES = ("weibull", "kumaraswamy", "burr12", "chen", "rayleigh")
# These measures are the same for R and for 1 - R.
SYMMETRIC_MEASURES = ("abs_bias", "mse", "length", "coverage")


def equal_where_invariant(columns: Columns) -> Verdicts:
    for column, entries in columns.items():
        alike = defaultdict(list)
        for entry in entries:
            if entry.cell and entry.is_large and entry.figure.method in EQUIVARIANT:
                alike[_signature(entry, entry.cell)].append(entry)
        groups = [group for group in alike.values() if len(group) > 1]
        if groups:
            residuals = [_residuals(group) for group in groups]
            z = np.concatenate(residuals)
            worst = groups[int(np.argmax([np.abs(values).max() for values in residuals]))]
            low, *_, high = sorted(worst, key=lambda entry: entry.printed.value)
            size = np.sqrt(z @ z / (z.size - len(groups)))
            fact = (
                f"Values that should be equal scatter by {size:.1f} errors. Among them are "
                f"{low.printed.value:g} at {low.place} and {high.printed.value:g} at {high.place}."
            )
            yield column, (beyond_chance(z.tolist(), len(groups)), fact)


def _signature(entry: Matched, cell: Cell) -> Hashable:
    """All that the figure's distribution depends on."""
    experiment = cell.experiment
    kept = 1 if _shared_has_no_effect(entry, cell) else None  # the intercept, or every coordinate
    sides = [
        repr((side.family, [f"{c[0] + 0:.10g}" for c in side.coordinates[:kept]], scheme.signature))
        for side, scheme in zip(experiment.truth, experiment.setting.schemes, strict=True)
    ]
    prior = cell.spec.priors.get(entry.figure.prior)
    symmetric = prior is None or (prior.stress == prior.strength and not prior.model_extra)
    if (
        symmetric
        and entry.printed.measure in SYMMETRIC_MEASURES
        and experiment.setting.system == SINGLE
    ):
        sides.sort()
    return cell.study, *sides, *(side.text for side in experiment.setting.model.known)


def _shared_has_no_effect(entry: Matched, cell: Cell) -> bool:
    """Whether the value of the shared parameter has no effect on the figure."""
    setting = cell.experiment.setting
    model, family = setting.model, setting.model.families[0]
    if (
        not model.shift_only
        or family.name not in INVARIANT_FAMILIES
        or cell.experiment.wrongly_common
    ):
        return False
    # A stop or an inspection time stays where it is, while the parameter moves the failures.
    if any(any(scheme.signature[0]) for scheme in setting.schemes):
        return False
    # An informative prior favours some shapes, and even the flat one for a location ends at zero.
    has_prior = bool(model.common and entry.figure.prior)
    return not has_prior or (entry.prior == FLAT and not family.threshold)


def _residuals(group: Sequence[Matched]) -> Array:
    """Each value less the group's weighted mean, divided by the value's error."""
    values = np.array([entry.printed.value for entry in group])
    one_variance = np.mean([entry.one_variance for entry in group])
    measure = group[0].printed.measure
    if measure == "coverage":
        one_variance = values.mean() * (1 - values.mean())
    elif measure in ("mse", "length"):  # Larger values have larger errors.
        ours = np.mean([entry.figure.value for entry in group])
        one_variance *= max(values.mean() / ours, 1) ** 2
    variances = np.array([entry.printed.variance(float(one_variance)) for entry in group])
    return (values - np.average(values, weights=1 / variances)) / np.sqrt(variances)
