"""The checks that a user's family is a distribution, and that its functions agree.

A slip in a formula would silently give wrong results. So each family is tried, when it is defined,
at a few values of its parameters:

- S must fall from 1 to 0, and S + F must be 1 if both are given.
- A density that is given alone must integrate to 1.
- The quantile must undo F.
- The density must be the slope of F.

Each set of values is a trial, and all the trials are one batch.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stressrel.distributions.families.defined import Defined
from stressrel.distributions.families.from_density import MISSING, FromDensity
from stressrel.distributions.families.from_hazard import FromHazard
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
    """What is wrong in one trial. The message reads "the family NAME verdict: at …, detail"."""

    trial: int | np.integer
    verdict: str
    detail: str


@quiet
def check_family(family: Family) -> None:
    """Refuse the family at its first flaw. Trial values that give no numbers are passed over."""
    trials = _trials(family.written if isinstance(family, FromHazard) else family)
    try:
        flaw, computable = next(_flaws(trials), None), _is_computable(trials)
    except Exception as error:  # anything can go wrong in a user's function
        raise InputError(
            f"the family {family.name} fails on arrays ({type(error).__name__}: {error}); "
            "write its functions with NumPy"
        ) from error
    if flaw:
        values = ", ".join(
            f"{p.name} = {trials.natural(p.name)[flaw.trial]:.3g}" for p in family.parameters
        )
        raise InputError(f"the family {family.name} {flaw.verdict}: at {values}, {flaw.detail}")
    if not computable.any():
        raise InputError(
            f"the family {family.name} gives no numbers; check its functions and ranges"
        )


def _trials(family: Family) -> Parametric:
    """A batch with every combination of the trial values, thinned to at most `MAX_TRIALS`."""
    names = [parameter.name for parameter in family.parameters]
    trials = list(itertools.product(TRIALS, repeat=len(names)))
    # A stride that shares a factor with the number of values would never vary the last parameter.
    strides = itertools.count(math.ceil(len(trials) / MAX_TRIALS))
    chosen = np.array(trials[:: next(stride for stride in strides if stride % len(TRIALS))])
    return Parametric.of(family, dict(zip(names, chosen.T, strict=True)))


def _where(mask: Array) -> Iterator[tuple[int, int]]:
    """The (row, trial) of each true entry, trial by trial."""
    return ((row, trial) for trial, row in np.argwhere(mask.T))


def _is_computable(trials: Parametric) -> Array:
    return np.isfinite(trials.log_pdf(trials.at_hazard(HAZARDS))).any(axis=0)


def _flaws(trials: Parametric) -> Iterator[Flaw]:
    family, judged = trials.family, np.ones(trials.size, dtype=bool)
    if isinstance(family, Defined):
        yield from _flaws_as_written(trials, family)
    elif isinstance(family, FromDensity):
        yield from _flaws_of_total(trials, family)
    else:  # A plugin's shape may have a range that it cannot state.
        judged = _is_computable(trials)
    for flaws in (_flaws_of_inverse, _flaws_of_density):
        yield from (flaw for flaw in flaws(trials) if judged[flaw.trial])


def _swept(trials: Parametric, family: Defined) -> Array:
    """Values of x across the whole support, with the shape (rows, trials)."""
    x = (
        np.sinh(SWEEP)
        if family.on_whole_line
        else family.within_support(SWEEP, *trials.coordinates)[0]
    )
    return x + np.zeros(trials.size)


def _flaws_as_written(trials: Parametric, family: Defined) -> Iterator[Flaw]:
    """The flaws in the user's own S and F, along the whole support."""
    x = _swept(trials, family)
    time, keys = family.axis.decode(x), [key for key in ("sf", "cdf") if key in family.functions]
    curves = {key: family.as_written(key, x, *trials.coordinates) for key in keys}
    for trial, (key, curve) in itertools.product(range(trials.size), curves.items()):
        if (known := ~np.isnan(curve[:, trial])).any():
            for detail in _flaws_of_curve(key, time[known, trial], curve[known, trial]):
                yield Flaw(trial, NO_DISTRIBUTION, detail)
    if len(curves) == 2:
        total = curves["sf"] + curves["cdf"]
        for at in _where(np.abs(total - 1) > TOLERANCE):
            detail = f"they add up to {total[at]:.4g} at t = {time[at]:.4g}"
            yield Flaw(at[1], "has an sf and a cdf that disagree", detail)


def _flaws_of_curve(key: str, time: Array, curve: Array) -> Iterator[str]:
    """S must fall from 1 to 0, and F rise from 0 to 1."""
    name, other, turn, first = ("S", "F", "rises", 1) if key == "sf" else ("F", "S", "falls", 0)
    progress = -curve if key == "sf" else curve
    for row in np.flatnonzero((curve < -ROUNDING) | (curve > 1 + ROUNDING)):
        yield f"{name} is {curve[row]:.4g} at t = {time[row]:.4g}"
    for row in np.flatnonzero(np.diff(progress) < -ROUNDING):
        yield f"{name} {turn} at t = {time[row]:.4g}; is it {other}?"
    for inward, end in ((slice(None), first), (slice(None, None, -1), 1 - first)):
        gaps = np.abs(curve[inward] - end)
        # A tail as slow as 1/log t is still on its way where the numbers end.
        closing = len(curve) == len(SWEEP) and gaps[0] < gaps[len(_FAR)] / 2
        if gaps[0] > AT_END and not closing:
            yield f"{name} is {curve[inward][0]:.4g} at t = {time[inward][0]:.4g}, and not {end}"


def _flaws_of_total(trials: Parametric, family: FromDensity) -> Iterator[Flaw]:
    """A density that is given alone must not be negative, and must integrate to 1."""
    x = _swept(trials, family.density)
    density = family.density.as_written("pdf", x, *trials.coordinates)
    for at in _where(density < -ROUNDING):
        time = family.axis.decode(x[at])
        yield Flaw(at[1], NO_DISTRIBUTION, f"its density is {density[at]:.4g} at t = {time:.4g}")
    totals = family.total(*trials.coordinates)
    for trial in np.flatnonzero(~(np.abs(totals - 1) < MISSING) & (density > 0).any(axis=0)):
        result = f"is {totals[trial]:.7g}, and not 1" if totals[trial] > 0 else "does not converge"
        yield Flaw(trial, NO_DISTRIBUTION, f"the integral of its density {result}")


def _flaws_of_inverse(trials: Parametric) -> Iterator[Flaw]:
    family, x = trials.family, trials.at_hazard(HAZARDS)
    if isinstance(family, Defined) and "quantile" in family.functions:  # `at` would mend it
        x = family.written_quantile(np.log(HAZARDS), *trials.coordinates)
    # Next to an end of the support, one rounding of the time moves F a long way.
    low, cdf, high = (trials.cdf(x + side * RESOLUTION * (1 + np.abs(x))) for side in (-1, 0, 1))
    missed = (low > PROBABILITIES * (1 + TOLERANCE)) | (high < PROBABILITIES * (1 - TOLERANCE))
    for at in _where(missed & np.isfinite(x)):
        yield Flaw(
            at[1],
            "has an inverse that does not undo its distribution",
            f"it gives t = {family.axis.decode(x)[at]:.4g} "
            f"for F = {PROBABILITIES[at[0], 0]:g}, where F is {cdf[at]:.4g}",
        )
    for trial in np.flatnonzero(np.isfinite(x[0]) & np.isnan(x[-1])):
        yield Flaw(trial, NO_DISTRIBUTION, f"F never reaches {PROBABILITIES[-1, 0]:g}")


def _flaws_of_density(trials: Parametric) -> Iterator[Flaw]:
    """The slope of F is taken between two nearby quantiles, which works in any unit of time."""
    before, x, after = (trials.at_hazard(HAZARDS * (1 + side * STEP)) for side in (-1, 0, 1))
    slope = (trials.cdf(after) - trials.cdf(before)) / (after - before)
    ratio = np.exp(trials.log_pdf(x)) / slope
    resolved = np.isfinite(slope) & (after - before > RESOLUTION * (1 + np.abs(x)))
    for at in _where(resolved & ~(np.abs(ratio - 1) < TOLERANCE)):
        yield Flaw(
            at[1],
            "has a density or hazard that is not the slope of its distribution",
            f"at t = {trials.family.axis.decode(x)[at]:.4g} it is {ratio[at]:.4g} times as large",
        )
