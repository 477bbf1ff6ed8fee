"""The distribution of a family that has a stated mean and standard deviation.

The two equations are solved numerically, which needs a good start in any unit. So we make up a
sample with about those moments, and fit the family to it. The search then measures its steps in
standard errors of that fit, over which the moments are nearly linear in the parameters.
"""

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.family import Parametric
from stressrel.distributions.moments import mean_and_sd
from stressrel.errors import InputError
from stressrel.inference.engines import fit_group
from stressrel.inference.groups import Group, Optimum
from stressrel.model.model import Variable
from stressrel.numerics import Array
from stressrel.numerics.special import ndtri

SCORES = ndtri((np.arange(20)[:, None] + 0.5) / 20)  # the normal scores of the made-up sample
# The made-up sample's spread is tried at these multiples of the sd. With a heavy tail, a fit to the
# full spread may have no variance at all.
SPREADS = (1, 0.4, 0.1, 2)
TOLERANCE = 1e-7


def with_moments(variable: Variable, mean: float, sd: float | None) -> Parametric:
    """Solve for the variable's two free parameters, or for its one if `sd` is None."""
    family, (low, high) = variable.family, variable.family.axis.support
    if not low < mean < high:
        raise InputError(
            f"the mean of {family.name}, less any threshold, must lie between {low:g} and {high:g}"
        )
    if sd is not None and not sd > 0:
        raise InputError(f"its sd must be positive, not {sd:g}")
    unit, centre = sd or abs(mean) or 1, np.array([mean])
    width = np.exp(np.log(unit) + family.axis.log_jacobian(centre))  # on the family's axis
    if low > -np.inf:  # On a logarithmic axis, the width grows only as the log of a large sd.
        width = np.arcsinh(width)
    for spread in SPREADS:
        x = family.axis.encode(centre) + spread * SCORES * width
        start = fit_group(Group((variable,), (Sample(x, np.ones_like(x), np.ones_like(x)),)))
        if (distribution := _solved(start, mean, unit)) is not None:
            return distribution
    raise InputError(f"no {family.name} with these moments is found; give its own parameters")


def _solved(start: Optimum, mean: float, sd: float) -> Parametric | None:
    """The distribution with these moments, or None if the search from `start` fails."""
    from scipy.optimize import root

    def distribution(steps: Array) -> Parametric:
        return start.nudged(steps[:, None])[0]

    def misfit(steps: Array) -> Array:
        its_mean, its_sd = mean_and_sd(distribution(steps))
        misfits = np.array([np.arcsinh((its_mean - mean) / sd), np.log(its_sd / sd)])
        return np.nan_to_num(misfits[: len(steps)], nan=50, posinf=50, neginf=-50)

    options = {"factor": 1, "xtol": 1e-13, "eps": 1e-10, "maxfev": 200}
    solution = root(misfit, np.zeros(start.group.parameter_count), options=options)
    return distribution(solution.x) if np.abs(solution.fun).max() < TOLERANCE else None
