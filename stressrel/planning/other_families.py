"""Roughly what a plan for the exponential would take in families that have a shape.

Simulating `matching` would take seconds. The MLE is far quicker, and its quantiles give nearly the
same limits: the lower one is the R at which the R̂ observed is an upper quantile. They are simulated
at the truth and at a lower R, and taken as linear in logit R.
"""

from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from stressrel.distributions.families import BUILT_IN
from stressrel.distributions.known import Known
from stressrel.distributions.moments import mean_and_sd
from stressrel.errors import InputError
from stressrel.inference.engines import maximise
from stressrel.model.model import Model, true_logit
from stressrel.numerics import Array
from stressrel.numerics.special import expit, logit
from stressrel.planning.performance import Scenario
from stressrel.planning.sizing import MAX_EXACT, least
from stressrel.planning.truth import stated_truth, with_reliability

REPLICATIONS = 2000
LARGE = 48  # failures, from which the MLE's errors just shrink as their square root


def other_families(exponential: Scenario, power: float, length: float | None) -> dict[str, int]:
    """Each has the same R, and the spread of the exponential, which matters beside a known side."""
    system, truth = exponential.model.system, exponential.truth
    reliability = float(expit(true_logit(truth, system)))
    _, sd = mean_and_sd(truth[exponential.model.estimated[-1]])
    counts = {}
    for name, values in (("weibull", {"shape": 1.0}), ("normal", {"sd": sd})):
        stress, strength = (
            side.family if isinstance(side.family, Known) else BUILT_IN[name] for side in truth
        )
        other = replace(
            exponential,
            truth=stated_truth(values, (stress, strength), system, reliability),
            model=Model.build((stress, strength), system=system),
        )
        with suppress(InputError):  # no member falls short of the target
            if failures := rough_count(other, power, length):
                counts[name] = failures
    return counts


def rough_count(scenario: Scenario, power: float, length: float | None) -> int | None:
    """To two digits, or None if it is beyond any test."""
    level, model = scenario.level, scenario.model
    true_z = true_logit(scenario.truth, model.system)
    lower_z = true_z - 1 if scenario.target is None else float(logit(scenario.target))
    weaker = replace(scenario, truth=with_reliability(scenario.truth, model, float(expit(lower_z))))

    @cache
    def errors(case: Scenario, failures: int) -> Array:
        fitted = maximise(model, case.draw(case.complete(failures), REPLICATIONS))
        return model.logit(fitted.distributions, rough=True) - true_logit(case.truth, model.system)

    def enough(failures: int) -> bool:
        size, shrinkage = min(failures, LARGE), min(LARGE / failures, 1) ** 0.5
        at_truth = true_z + shrinkage * errors(scenario, size)
        at_lower = lower_z + shrinkage * errors(weaker, size)

        def limit(share: float) -> Array:
            high, low = np.nanquantile(at_truth, share), np.nanquantile(at_lower, share)
            return lower_z + (true_z - lower_z) * (at_truth - low) / (high - low)

        lengths = expit(limit((1 - level) / 2)) - expit(limit((1 + level) / 2))
        short = length is None or np.nanmean(lengths) <= length
        sure = scenario.target is None or np.mean(limit(level) >= lower_z) >= power
        return bool(short and sure)

    failures = least(enough, 3, MAX_EXACT)
    return failures and int(float(f"{failures:.2g}"))
