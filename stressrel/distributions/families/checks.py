"""Is a user's family a distribution, and do its functions agree?

A slip in a formula would give wrong results without a word. So each family is tried, when it is
defined, at a few values of its parameters:

- S must fall from 1 to 0, and S + F must be 1 if both are given.
- The quantile must undo F.
- The density must be the slope of F.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stressrel.distributions.families.defined import Defined
from stressrel.distributions.family import Family, Parametric
from stressrel.errors import InputError
from stressrel.numerics import Array, quiet

TRIALS = (0.3, -0.4, 0.9)  # values of each parameter, on its axis
MAX_TRIALS = 27
PROBABILITIES = np.array([0.001, 0.03, 0.2, 0.5, 0.8, 0.97, 0.999])[:, None]
HAZARDS = -np.log1p(-PROBABILITIES)
TOLERANCE = 1e-3  # a slip of the pen is far larger, and rounding far smaller
ROUNDING = 1e-6  # of a probability
RESOLUTION = 1e-10  # relative, of a time
STEP = 1e-4  # relative, in H
AT_END = 0.01  # how far S may be from 0 or 1 where it has levelled off

_FAR = np.geomspace(30, 600, 20)
SWEEP = np.concatenate([-_FAR[::-1], np.linspace(-29, 29, 581), _FAR])[:, None]  # of log t

NO_DISTRIBUTION = "is no distribution"


class Flaw(NamedTuple):
    verdict: str
    detail: str


@quiet
def check_family(family: Family) -> None:
    """Refuse the family at its first flaw. Trial values that give no numbers are passed over."""
    tested = False
    for trial in _trials(family):
        try:
            flaw, computable = next(_flaws(trial), None), _is_computable(trial)
        except Exception as error:  # anything can go wrong in a user's function
            raise InputError(
                f"the family {family.name} fails on arrays ({type(error).__name__}: {error}); "
                "write its functions with NumPy"
            ) from error
        if flaw:
            values = ", ".join(
                f"{p.name} = {trial.natural(p.name)[0]:.3g}" for p in family.parameters
            )
            raise InputError(f"the family {family.name} {flaw.verdict}: at {values}, {flaw.detail}")
        tested |= computable
    if not tested:
        raise InputError(
            f"the family {family.name} gives no numbers; check its functions and ranges"
        )


def _trials(family: Family) -> Iterator[Parametric]:
    names = [parameter.name for parameter in family.parameters]
    trials = list(itertools.product(TRIALS, repeat=len(names)))
    # A stride that shares a factor with the number of values would never vary the last parameter.
    strides = itertools.count(math.ceil(len(trials) / MAX_TRIALS))
    for values in trials[:: next(each for each in strides if each % len(TRIALS))]:
        yield Parametric.of(family, dict(zip(names, np.array(values)[:, None], strict=True)))


def _is_computable(trial: Parametric) -> bool:
    return bool(np.isfinite(trial.log_pdf(trial.at_hazard(HAZARDS))).any())


def _flaws(trial: Parametric) -> Iterator[Flaw]:
    if isinstance(trial.family, Defined):
        yield from _flaws_as_written(trial, trial.family)
    elif not _is_computable(trial):  # A plugin's shape may have a range that it cannot state.
        return
    yield from _flaws_of_inverse(trial)
    yield from _flaws_of_density(trial)


def _flaws_as_written(trial: Parametric, family: Defined) -> Iterator[Flaw]:
    """Follow the user's own S and F across the whole support."""
    whole_line = family.axis.support == (-np.inf, np.inf) and not family.threshold
    x = np.sinh(SWEEP) if whole_line else family.within_support(SWEEP, *trial.coordinates)[0]
    time, keys = family.axis.decode(x), [key for key in ("sf", "cdf") if key in family.functions]
    curves = {key: family.as_written(key, x, *trial.coordinates) for key in keys}
    for key, curve in curves.items():
        if (known := ~np.isnan(curve)).any():
            yield from _flaws_of_curve(key, time[known], curve[known])
    if len(curves) == 2:
        total = curves["sf"] + curves["cdf"]
        for row in np.flatnonzero(np.abs(total - 1) > TOLERANCE):
            yield Flaw(
                "has an sf and a cdf that disagree",
                f"they add up to {total[row, 0]:.4g} at t = {time[row, 0]:.4g}",
            )


def _flaws_of_curve(key: str, time: Array, curve: Array) -> Iterator[Flaw]:
    """S must fall from 1 to 0, and F rise from 0 to 1."""
    name, other, turn, first = ("S", "F", "rises", 1) if key == "sf" else ("F", "S", "falls", 0)
    progress = -curve if key == "sf" else curve
    for row in np.flatnonzero((curve < -ROUNDING) | (curve > 1 + ROUNDING)):
        yield Flaw(NO_DISTRIBUTION, f"{name} is {curve[row]:.4g} at t = {time[row]:.4g}")
    for row in np.flatnonzero(np.diff(progress) < -ROUNDING):
        yield Flaw(NO_DISTRIBUTION, f"{name} {turn} at t = {time[row]:.4g}; is it {other}?")
    for inward, end in ((slice(None), first), (slice(None, None, -1), 1 - first)):
        gaps = np.abs(curve[inward] - end)
        # A tail as slow as 1/log t is still on its way where the numbers end.
        closing = len(curve) == len(SWEEP) and gaps[0] < gaps[len(_FAR)] / 2
        if gaps[0] > AT_END and not closing:
            where = f"{curve[inward][0]:.4g} at t = {time[inward][0]:.4g}"
            yield Flaw(NO_DISTRIBUTION, f"{name} is {where}, and not {end}")


def _flaws_of_inverse(trial: Parametric) -> Iterator[Flaw]:
    family, x = trial.family, trial.at_hazard(HAZARDS)
    if isinstance(family, Defined) and "quantile" in family.functions:  # `at` would mend it
        x = family.written_quantile(np.log(HAZARDS), *trial.coordinates)
    # Next to an end of the support, one rounding of the time moves F a long way.
    low, cdf, high = (trial.cdf(x + side * RESOLUTION * (1 + np.abs(x))) for side in (-1, 0, 1))
    missed = (low > PROBABILITIES * (1 + TOLERANCE)) | (high < PROBABILITIES * (1 - TOLERANCE))
    for row in np.flatnonzero(missed & np.isfinite(x)):
        yield Flaw(
            "has an inverse that does not undo its distribution",
            f"it gives t = {trial.family.axis.decode(x)[row, 0]:.4g} "
            f"for F = {PROBABILITIES[row, 0]:g}, where F is {cdf[row, 0]:.4g}",
        )
    if np.isfinite(x[0]).all() and np.isnan(x[-1]).all():
        yield Flaw(NO_DISTRIBUTION, f"F never reaches {PROBABILITIES[-1, 0]:g}")


def _flaws_of_density(trial: Parametric) -> Iterator[Flaw]:
    """The slope of F is taken between two nearby quantiles, which works in any unit of time."""
    before, x, after = (trial.at_hazard(HAZARDS * (1 + side * STEP)) for side in (-1, 0, 1))
    slope = (trial.cdf(after) - trial.cdf(before)) / (after - before)
    ratio = np.exp(trial.log_pdf(x)) / slope
    resolved = np.isfinite(slope) & (after - before > RESOLUTION * (1 + np.abs(x)))
    for row in np.flatnonzero(resolved & ~(np.abs(ratio - 1) < TOLERANCE)):
        yield Flaw(
            "has a density or hazard that is not the slope of its distribution",
            f"at t = {trial.family.axis.decode(x)[row, 0]:.4g} "
            f"it is {ratio[row, 0]:.4g} times as large",
        )
