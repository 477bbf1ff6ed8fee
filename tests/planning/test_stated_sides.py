"""`calc` and `plan` warn of a side that is probably not stated as it was meant, as `fit` does."""

import pytest

import stressrel

QUICK = {"reliability": 0.9, "schemes": "units: 5", "replications": 100}


@pytest.mark.parametrize(
    ("stress", "strength", "words"),
    [
        ("lognormal(mean=30, cov=12)", "normal(mean=50, sd=4)", "write cov=0.12"),
        ("normal(mean=30, sd=4)", "gumbel(mean=50, sd=4)", "smallest_extreme"),
    ],
)
def test_calc_warns(stress, strength, words):
    assert words in stressrel.calc(stress, strength).warnings[0]


def test_plan_warns_of_a_gumbel_only_for_the_strength():
    options = QUICK | {"family": "gumbel", "parameters": {"scale": 2}}
    assert "smallest_extreme" in stressrel.plan(known_stress=30, **options).warnings[0]
    assert not stressrel.plan(known_strength=30, **options).warnings


def test_plan_warns_of_a_percentage_for_a_fraction():
    plan = stressrel.plan(known_stress="lognormal(mean=30, cov=12)", **QUICK)
    assert "write cov=0.12" in plan.warnings[0]
