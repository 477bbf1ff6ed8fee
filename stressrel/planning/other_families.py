"""Roughly how many failures a plan for the exponential would take in families that have a shape.

Simulating the `matching` interval would take seconds. The MLE is far quicker, and inverting its
distribution gives nearly the same limits. For example, the lower 95% bound is the R under which the
observed R̂ would be the 95% quantile. We simulate the MLE at the true R and at a lower one, and take
its quantiles to be linear in logit R.
"""

from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from stressrel.distributions.families import BUILT_IN
from stressrel.distributions.moments import mean_and_sd
from stressrel.errors import InputError
from stressrel.model.model import Model
from stressrel.numerics import Array
from stressrel.numerics.special import expit, logit
from stressrel.planning.scenario import Scenario
from stressrel.planning.sizing import MAX_EXACT, least
from stressrel.planning.truth import stated_truth, with_reliability
from stressrel.spec.model import model_of_truth

REPLICATIONS = 2000
LARGE = 48  # failures. Beyond these we simulate no more, and shrink the errors by 1 / √failures.


def other_families(exponential: Scenario, power: float, length: float | None) -> dict[str, int]:
    """The failures that the Weibull and the normal need, for the same R and the same goals.

    Against a known side the spread matters too, so both are given the exponential's spread.
    """
    model, assumed = exponential.model, float(expit(exponential.true_logit))
    _, sd = mean_and_sd(exponential.truth[-1])
    counts = {}
    for name, values in (("weibull", {"shape": 1.0}), ("normal", {"sd": sd})):
        sides = Model.build(dict.fromkeys(model.sampled, BUILT_IN[name]), known=model.known)
        truth = stated_truth(values, sides, exponential.reliability, assumed)
        other = replace(exponential, truth=truth, model=model_of_truth(None, sides, truth))
        with suppress(InputError):  # No distribution of this family falls short of the target.
            if failures := rough_count(other, power, length):
                counts[name] = failures
    return counts


def rough_count(scenario: Scenario, power: float, length: float | None) -> int | None:
    """The failures that meet the goals, to two digits. None if no test is large enough."""
    level, model, reliability = scenario.level, scenario.model, scenario.reliability
    true_z = scenario.true_logit
    lower_z = true_z - 1 if scenario.target is None else float(logit(scenario.target))
    weaker_truth = with_reliability(scenario.truth, model, reliability, float(expit(lower_z)))
    weaker = replace(scenario, truth=weaker_truth)

    @cache
    def errors(case: Scenario, failures: int) -> Array:
        """The error of the MLE of logit R in each replication."""
        fitted = case.experiment(case.complete(failures)).simulate(0, REPLICATIONS).estimate
        return reliability(model, fitted.distributions, rough=True) - case.true_logit

    def enough(failures: int) -> bool:
        size, shrinkage = min(failures, LARGE), min(LARGE / failures, 1) ** 0.5
        at_truth = true_z + shrinkage * errors(scenario, size)
        at_lower = lower_z + shrinkage * errors(weaker, size)

        def limit(share: float) -> Array:
            """For each replication, the logit R under which its estimate is this quantile."""
            high, low = np.nanquantile(at_truth, share), np.nanquantile(at_lower, share)
            return lower_z + (true_z - lower_z) * (at_truth - low) / (high - low)

        lengths = expit(limit((1 - level) / 2)) - expit(limit((1 + level) / 2))
        short = length is None or np.nanmean(lengths) <= length
        powerful = scenario.target is None or np.mean(limit(level) >= lower_z) >= power
        return bool(short and powerful)

    failures = least(enough, 3, MAX_EXACT)
    return failures and int(float(f"{failures:.2g}"))
