"""A test without failures is the least that `fit` accepts."""

import json
import math

import pytest
from scipy import stats

import stressrel
from stressrel import InputError

SETTINGS = [
    {"family": "weibull", "known": {"shape": 3}, "known_stress": 6},
    {"family": "normal", "known": {"sd": 2}, "known_stress": 6},
    {"family": "gamma", "known": {"shape": 4}, "known_stress": "gumbel(mean=4, sd=0.5)"},
    {"family": "lognormal", "known": {"sdlog": 0.3}, "known_stress": 6, "system": "2/3"},
    {
        "family": "weibull",
        "known": {"shape": 2},
        "known_stress": "normal(mean=5, sd=1)",
        "loads": 9,
    },
]


def bound(units, time, setting):
    survivors = {"time": [time], "status": [0], "count": [units]}
    return stressrel.fit(survivors, methods=["matching"], **setting).reliability.lower_bound


@pytest.mark.parametrize("setting", SETTINGS, ids=lambda setting: setting["family"])
def test_fit_meets_the_target_with_the_planned_survivors_and_not_with_one_fewer(setting):
    for given in ({"survive": 8}, {"survivors": 20}):
        test = stressrel.plan(target=0.99, **given, **setting).zero_failure
        assert bound(test.units, test.survive, setting) >= 0.99
        assert bound(test.units - 1, test.survive, setting) < 0.99


@pytest.mark.parametrize("setting", SETTINGS[:2], ids=lambda setting: setting["family"])
def test_at_the_design_load_it_is_the_success_run_in_any_family(setting):
    """0.9999^n ≤ 0.05 first holds at n = 29,956, where one unit is a small part of the bound."""
    assert stressrel.plan(target=0.9999, survive=6, **setting).zero_failure.units == 29_956
    assert bound(29_955, 6, setting) < 0.9999 <= bound(29_956, 6, setting)


def test_the_chance_of_passing_is_that_of_the_truth():
    plan = stressrel.plan(reliability=0.999, target=0.99, survivors=12, **SETTINGS[1])
    marginal, true = (stats.norm(6 + 2 * stats.norm.ppf(r), 2) for r in (0.99, 0.999))
    assert plan.zero_failure.survive == pytest.approx(marginal.isf(0.05 ** (1 / 12)), rel=1e-3)
    assert plan.zero_failure.chance == pytest.approx(true.sf(plan.zero_failure.survive) ** 12)
    assert "below the 80% power" in plan.warnings[0]


def test_the_command_needs_no_truth(cli):
    line = "plan --known-stress 6 --family weibull --known shape=3 --target 0.99 --survive 12"
    units = math.ceil(math.log(0.05) / (2**3 * math.log(0.99)))
    assert f"{units} specimens must survive 12 " in cli(*line.split()).stdout
    found = json.loads(cli(*line.split(), "--format", "json").stdout)
    assert found["zero_failure"] == {"units": units, "survive": 12, "chance": None}
    assert found["reliability"] is None


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"known_stress": None}, "give known_stress=SIDE"),
        ({"known": None, "parameters": {"shape": 3}}, r"give known=\{'shape': X\}"),
        ({"known": {"scale": 40}, "parameters": {"shape": 3}}, "give only the shape"),
        ({"survivors": 3}, "determine each other"),
        ({"target": None}, "give target=R"),
        ({"length": 0.1}, "length= needs a test with failures"),
        ({"survive": -1}, "outside"),
        ({"survive": 1e-3}, "would have to survive"),
    ],
)
def test_a_test_that_cannot_show_the_target_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        stressrel.plan(**SETTINGS[0] | {"target": 0.99, "survive": 8} | changes)


@pytest.mark.parametrize(
    "options",
    [
        {"known_stress": 0.5, "family": "kumaraswamy", "known": {"shape": 3}},  # 1 - 1e-18
        {"known_stress": 6, "family": "weibull", "known": {"shape": 0.005}},  # 1e495
    ],
)
def test_a_load_that_no_number_can_state_is_refused(options):
    with pytest.raises(InputError, match=r"too close to .* change survivors=N"):
        stressrel.plan(target=0.99, survivors=1, **options)


def test_a_load_near_the_end_of_the_support_keeps_its_digits():
    options = {"known_stress": 0.5, "family": "kumaraswamy", "known": {"shape": 3}}
    load = stressrel.plan(target=0.99, survivors=2, **options).zero_failure.survive
    rate = math.log(0.99) / math.log(1 - 0.5**3)
    assert 0.0495 < (1 - load**3) ** (2 * rate) <= 0.05
