"""How well a planned test will do: the mean length of its interval for R, and its power.

The power is the chance that the one-sided lower bound on R reaches the target. Both figures come
from theory if the shape is known, the hazards are proportional and the number of failures is fixed.
Otherwise we simulate the test, and analyse every data set as `fit` would.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stressrel.inference.setting import Setting
from stressrel.methods.exact import gap_formula, gap_limits, mle_distribution, one_rate
from stressrel.model.gap import gap
from stressrel.numerics import Array
from stressrel.numerics.roots import solve, with_slope
from stressrel.numerics.special import expit, logit
from stressrel.planning.scenario import Scenario, Schemes

# The blocks are smaller than a study's, because the search for a size can stop after any of them.
# Other sizes would give other samples, so that a seed would no longer give the same plan.
BLOCK = 200  # replications
BLOCK_CELLS = 50_000  # rows times replications, where a known side counts as one row


class Value(NamedTuple):
    """A figure and its Monte Carlo error, which is zero if it is exact."""

    value: float
    mcse: float = 0.0

    @classmethod
    def mean(cls, values: Array) -> "Value":
        """The mean of one value, or one boolean, for each replication."""
        if np.ptp(values * 1.0) == 0:  # Rounding would give equal values an error.
            return cls(float(values[0]))
        return cls(float(values.mean()), float(values.std(ddof=1) / np.sqrt(values.size)))


class Performance(NamedTuple):
    """The figures of one test."""

    length: Value  # of the two-sided interval, on average
    power: Value | None  # None without a target
    unanswered: float = 0.0  # the share of tests that give no interval
    replications: float = np.inf  # infinite if the figures are exact


def performance(scenario: Scenario, schemes: Schemes) -> Performance:
    *_, final = running_performance(scenario, schemes)
    return final


def running_performance(scenario: Scenario, schemes: Schemes) -> Iterator[Performance]:
    """The figures so far, after each block of replications. Exact figures come just once."""
    if scenario.is_exact(schemes):
        yield _exact(scenario, scenario.setting(schemes))
        return
    experiment, method, target = scenario.experiment(schemes), scenario.method, scenario.target
    limits = np.empty((3, 0))  # of logit R, with a column for each replication
    rows = sum(scheme.rows for scheme in schemes) + len(scenario.model.known)
    size = min(BLOCK, max(BLOCK_CELLS // rows, 2))
    for block, start in enumerate(range(0, scenario.replications, size)):
        inference = experiment.simulate(block, min(size, scenario.replications - start))
        interval, one_sided = method(inference), method(inference.one_sided())
        lower, upper, bound = limits = np.hstack([limits, np.vstack([interval, one_sided[:1]])])
        lengths = expit(upper) - expit(lower)
        yield Performance(
            # A test that gives no interval shows nothing, so it leaves all of (0, 1) open.
            Value.mean(np.nan_to_num(lengths, nan=1)),
            None if target is None else Value.mean(bound >= logit(target)),
            float(np.isnan(lengths).mean()),
            lengths.size,
        )


def _exact(scenario: Scenario, setting: Setting) -> Performance:
    """The figures from theory, whether one rate is estimated or two."""
    target = None if scenario.target is None else float(logit(scenario.target))
    if not (theory := one_rate(setting, scenario.truth)):
        return _of_two_rates(setting, float(gap(scenario.truth)[0]), target)
    length = Value(theory.mean_length(scenario.level))
    if target is None:
        return Performance(length, None)
    # The theory gives NaN if every rate meets the target. Any test then shows it.
    return Performance(length, Value(float(np.fmin(theory.power(target, scenario.level), 1))))


def _of_two_rates(setting: Setting, true_gap: float, target: float | None) -> Performance:
    """The exact figures where both rates are estimated. `target` is a value of logit R.

    R depends only on the gap, log(stress rate / strength rate). The fitted gap is the true one plus
    the log of an F variable, and each limit lies at a fixed distance from it. So a limit is
    distributed as the MLE would be if the true gap were moved by that distance.
    """
    formula, level = gap_formula(setting), setting.options.level
    failures = setting.schemes[0].rows, setting.schemes[1].rows
    counts = np.array([float(failures[0])]), np.array([float(failures[1])])
    lower, upper = (
        float(mle_distribution(formula, true_gap + distance, failures).expect(expit)[0])
        for distance in gap_limits(formula, counts, level)[:, 0]
    )
    if target is None:
        return Performance(Value(upper - lower), None)
    shortfall = with_slope(lambda x, _: target - formula.logit(x))
    gap_at_target = solve(shortfall, np.array([target]), reach=1e3, tolerance=1e-9)
    needed = gap_at_target - gap_limits(formula, counts, 2 * level - 1)[0]
    missed = float(mle_distribution(formula, true_gap, failures).cdf(needed)[0])
    return Performance(Value(upper - lower), Value(1 - missed))
