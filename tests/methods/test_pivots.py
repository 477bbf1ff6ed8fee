"""Generalized pivotal intervals cover at their level where they are exact."""

import numpy as np
import pytest
from scipy import stats

from stressrel.methods import METHODS
from stressrel.model.estimands import ParameterValue
from stressrel.schemes.progressive import Adaptive
from stressrel.schemes.ranked_sets import RankedSets
from stressrel.schemes.records import RecordValues
from tests.support import (
    STRENGTH,
    STRESS,
    answer,
    assert_rate,
    fitted,
    member,
    progressive,
    simulated,
)

pytestmark = pytest.mark.usefixtures("quietly")
PLAN, COMPLETE = progressive([2, 0, 1, 0, 3]), progressive([0] * 5)


@pytest.mark.parametrize(
    ("family", "sharing", "scheme", "name"),
    [
        ("exponential", "common", PLAN, "mean"),
        ("weibull", "common", PLAN, "shape"),
        ("weibull", "separate", PLAN, "scale"),
        ("weibull", "common", RecordValues(4, upper=True), "shape"),
        ("kumaraswamy", "common", Adaptive(PLAN.removals, 0.4), "shape"),
        ("rayleigh", "common", PLAN, "location"),
        ("inverse_weibull", "separate", RecordValues(4, upper=False), "scale"),
        ("generalized_exponential", "common", COMPLETE, "scale"),
        ("lognormal", "common", PLAN, "meanlog"),
        ("normal", "known", PLAN, "mean"),
        ("gumbel", "separate", RankedSets(2, 2), "scale"),
    ],
)
def test_each_tail_of_a_parameter_has_its_probability(family, sharing, scheme, name):
    inference, _ = simulated(family, sharing, scheme, 1000, level=0.8, draws=100)
    assert METHODS["generalized_pivot"].obstacle(inference.setting) is None
    estimand = ParameterValue.of(inference.model, 0, name)
    truth = estimand(inference.model, (member(family),) * 2)
    lower, upper = answer("generalized_pivot", inference.about(estimand))
    assert not np.isnan(lower + upper).any()
    assert_rate(lower > truth, 0.1)
    assert_rate(upper < truth, 0.1)


@pytest.mark.parametrize(("family", "scheme"), [("weibull", PLAN), ("gumbel", COMPLETE)])
def test_with_a_known_shape_it_is_the_exact_interval_for_r(family, scheme):
    inference, _ = simulated(family, "known", scheme, 5, draws=8192)
    assert answer("generalized_pivot", inference) == pytest.approx(
        answer("exact", inference), abs=0.02
    )


def test_for_a_normal_mean_it_is_students_interval():
    inference = fitted("normal", STRESS, STRENGTH, common=[], level=0.8, draws=4000)
    limits = answer(
        "generalized_pivot", inference.about(ParameterValue.of(inference.model, 0, "mean"))
    )
    t, error = stats.t(len(STRESS) - 1), stats.sem(STRESS)
    noise = np.sqrt(0.1 * 0.9 / 4000) / t.pdf(t.ppf(0.9)) * error
    assert limits[:, 0] == pytest.approx(STRESS.mean() + error * t.ppf([0.1, 0.9]), abs=4.5 * noise)


@pytest.mark.parametrize(
    ("family", "scheme", "cause"),
    [
        ("weibull", progressive([0] * 5, 1.0), "no stop time"),
        ("gamma", PLAN, "which gamma lacks"),
        ("burr12", PLAN, "monotone pivot"),
        ("generalized_exponential", PLAN, "complete samples or lower records"),
    ],
)
def test_it_says_why_there_is_no_pivot(family, scheme, cause):
    inference, _ = simulated(family, "common", scheme, 1)
    assert cause in METHODS["generalized_pivot"].obstacle(inference.setting)
