"""A pilot's fit is the truth of the plan."""

import json

import pytest

import stressrel
from stressrel import InputError
from tests.support import DATA, STRENGTH, STRESS

PILOT = {"stress": STRESS, "strength": 4 * STRENGTH}


def test_a_pilot_plans_as_its_estimates_do():
    plan = stressrel.plan(pilot=PILOT, family="weibull", known={"shape": 2}, target=0.9)
    scales = {side: {"scale": (times**2).mean() ** 0.5} for side, times in PILOT.items()}
    stated = stressrel.plan(parameters=scales, family="weibull", known={"shape": 2}, target=0.9)
    assert plan.reliability == pytest.approx(stated.reliability)
    assert plan.needed.failures == stated.needed.failures
    assert plan.needed.strength_time == pytest.approx(stated.needed.strength_time)


def test_a_reliability_moves_only_the_strengths_scale():
    options = {"pilot": PILOT, "family": "weibull", "fit": "known", "target": 0.8}
    fitted, moved = (stressrel.plan(reliability=r, **options) for r in (None, 0.9))
    stress = fitted.parameters["stress"]
    assert moved.parameters["stress"] == stress
    assert moved.parameters["strength"] == pytest.approx(
        {"scale": stress["scale"] * 9 ** (1 / stress["shape"]), "shape": stress["shape"]}
    )
    assert any("the pilot only estimates it" in each for each in moved.warnings)


def test_the_command_says_what_it_took_and_how_uncertain_that_is(cli):
    data = [DATA / "carbon.csv", "--stress", "20mm", "--family", "weibull", "--known", "shape=5"]
    fitted = json.loads(cli("fit", *data, "--method", "mle", "--format", "json").stdout)
    lower, upper = (fitted["reliability"][key] for key in ("lower", "upper"))
    result = cli("plan", "--pilot", *data, "--target", 0.72)
    text = " ".join(result.stdout.split())
    assert "Stress (20mm): 69 failures of 69 units" in text
    assert f"scale {fitted['parameters']['strength']['scale']:.5g}, shape 5" in text
    assert "estimate is itself uncertain" in text
    assert f"its 95% interval for R is {lower:.4f} to {upper:.4f}" in text
    assert lower < 0.72
    assert "reaches below the target" in result.stderr
    assert not cli("plan", "--pilot", *data, "--target", 0.6).stderr
    assert max(map(len, result.stdout.splitlines())) <= 80


def test_with_no_family_it_is_the_best_model_of_fit():
    plan = stressrel.plan(pilot=STRENGTH, known_stress=2, schemes="units: 9", replications=100)
    fitted = stressrel.fit(STRENGTH, known_stress=2)
    assert plan.model == plan.pilot.model == fitted.models[0].model
    assert plan.reliability == pytest.approx(fitted.models[0].estimate)
    assert plan.pilot.lower == fitted.reliability.lower
    assert "the pilot's best model" in plan.notes[-1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"pilot": [1, 2, 3]}, "needs both samples"),
        ({"pilot": PILOT, "known": {"shape": 2}}, "give family= too"),
        ({"pilot": PILOT, "family": "kumaraswamy"}, "outside"),
        ({"pilot": PILOT | {"strength": {"time": [9], "status": [0]}}}, "has no failure; state"),
        ({"pilot": [7, 7], "known_stress": 1, "family": "weibull"}, "unbounded.*; state the truth"),
        ({"pilot": PILOT, "family": "exponential"}, "as in the pilot"),
    ],
)
def test_a_pilot_that_gives_no_plan_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        stressrel.plan(target=0.99, **options)


def test_a_readers_option_needs_a_pilot(cli):
    result = cli("plan", "--reliability", 0.9, "--target", 0.8, "--sheet", "a", status=2)
    assert "--sheet says how to read a pilot" in result.stderr
