"""A test that every unit must survive.

If n units survive the load or time t, `fit` rejects every strength with S(t)^n < 1 - level. The
test therefore shows the target if it rejects the marginal strength, whose R is just the target.
With that strength's cumulative hazard H = -log S, the condition is

    n · H(t) ≥ -log(1 - level).

It is solved for n, or for t.
"""

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from stressrel.distributions.family import Parametric
from stressrel.errors import InputError, option
from stressrel.inference.posterior.unfailed import has_known_shape, shape_parameters
from stressrel.model.model import Model
from stressrel.planning.scenario import Scenario
from stressrel.planning.truth import with_reliability
from stressrel.spec.parameters import placing_parameter
from stressrel.spec.removals import MAX_UNITS

# A load is rounded up, so that H grows by a factor in this range. That is enough to outweigh the
# numerical error of `fit`, and makes the test hardly any harder.
ROUNDING = np.array([1.0005, 1.003])


@dataclass(frozen=True)
class ZeroFailureTest:
    """A test that shows the target if every unit survives.

    Attributes
    ----------
    units : int
        How many units are tested.
    survive : float
        The load or time that they must all survive.
    chance : float
        The chance that they do, under the assumed R. NaN if none is assumed.
    """

    units: int
    survive: float
    chance: float


def zero_failure_test(
    scenario: Scenario, survive: float | None, units: int | None
) -> ZeroFailureTest:
    """Find whichever of `survive` and `units` is not given."""
    assert scenario.target is not None
    _check(scenario.model)
    *_, marginal = with_reliability(
        scenario.truth, scenario.model, scenario.reliability, scenario.target
    )
    exposure = -math.log1p(-scenario.level)
    if survive is None:
        assert units is not None
        survive = _round_time(marginal, exposure / units)
    else:
        hazard = _hazard(marginal, survive)
        if not exposure <= MAX_UNITS * hazard:
            raise InputError(
                f"more than {MAX_UNITS:,} units would have to survive {survive:g}; raise it"
            )
        units = max(math.ceil(exposure / hazard), 1)
    return ZeroFailureTest(units, survive, math.exp(-units * _hazard(scenario.truth[-1], survive)))


def _check(model: Model) -> None:
    """Refuse a model unless its only free parameter says where the strength lies."""
    if [model.sampled[index] for index in model.estimated] != ["strength"]:
        raise InputError(
            "a zero-failure test is of the strength, against a known stress; "
            f"give {option('known-stress', 'SIDE')}"
        )
    side = model.variables[-1]
    if has_known_shape(side):
        return
    family = side.family
    if not (others := shape_parameters(side)):
        if placing_parameter(family) not in side.free:
            raise InputError(
                "survivors can show only where the strength lies, and that is given as known; "
                f"give only the shape in {option('known')}"
            )
        raise InputError(
            f"survivors alone give no bound in the {family.name} family; choose one such as weibull"
        )
    raise InputError(
        f"survivors cannot show the {' or '.join(others)}, so it must be known; "
        f"give {option('known', f'{others[0]}=X')}"
    )


def _hazard(strength: Parametric, time: float) -> float:
    """H at a time in the user's units."""
    family = strength.family
    low, high = family.axis.support
    if not low < time < high:
        raise InputError(
            f"{option('survive', f'{time:g}')} is outside ({low:g}, {high:g}), "
            f"the support of the {family.name} family"
        )
    return float(strength.cumulative_hazard(family.axis.encode(np.array([time])))[0])


def _round_time(strength: Parametric, hazard: float) -> float:
    """A time with few digits, at which H is just above `hazard`."""
    low, high = strength.family.axis.decode(strength.at_hazard(hazard * ROUNDING[:, None]))[:, 0]
    time = math.nan
    if 0 < high - low < math.inf:
        step = Decimal(1).scaleb(math.floor(math.log10(high - low)))
        time = float(math.ceil(Decimal(low) / step) * step)
    if not time < strength.family.axis.support[1]:
        raise InputError(
            f"the value that the units must survive is too close to {low:g} to be stated; "
            f"change {option('survivors', 'N')}, or choose the value with {option('survive', 'X')}"
        )
    return time
