"""A user's own estimators and intervals, with all that they may ask for."""

import json

import numpy as np
import pytest
from scipy import stats

import stressrel
from stressrel import InputError
from tests.support import STRENGTH, STRESS, spec

pytestmark = pytest.mark.usefixtures("registries")


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr("stressrel.analysis.checks.RESAMPLES", 9)
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 64)


def values(method, result):
    return [figure.value for figure in result.figures if figure.method == method]


def test_a_users_wald_interval_equals_the_built_in_one():
    @stressrel.register_interval
    def own(stress, strength, fit, level, estimand):
        half = stats.norm.ppf((1 + level) / 2) * fit.se
        return fit.estimate - half, fit.estimate + half

    study = spec(methods=["wald", "own"], estimands=["reliability", "rate", "shape"], level=0.99)
    result = stressrel.run(study, jobs=1)
    assert len(values("own", result)) == 16
    assert values("own", result) == pytest.approx(values("wald", result), rel=1e-9)
    found = stressrel.fit(STRESS, STRENGTH, family="weibull", methods=["wald", "own"]).intervals
    assert found["own"] == pytest.approx(found["wald"], rel=1e-9)


def test_known_values_and_the_prior_give_the_conjugate_estimate():
    @stressrel.register_estimator
    def conjugate(stress, strength, known, prior, estimand):
        (a, b), units = prior[estimand], stress.failed + stress.censored
        exposure = (units * stress.time ** known["shape"]).sum(axis=1)
        return (stress.failed.sum(axis=1) + a) / (exposure + b)

    @stressrel.register_estimator
    def drawn(stress, strength, posterior, estimand):
        rates = posterior.of(lambda stress, strength: stress["rate"])
        assert rates == pytest.approx(posterior.draws)
        return rates.mean(axis=1)

    study = spec(
        fit="known",
        replications=20,
        estimands="stress.rate",
        priors={"vague": [0, 0], "sharp": {"stress": [30, 10]}},
        methods=["bayes", "conjugate", "drawn"],
    )
    result = stressrel.run(study, jobs=1)
    assert len(values("conjugate", result)) == 6
    assert values("conjugate", result) == pytest.approx(values("bayes", result), abs=5e-3)
    assert values("drawn", result) == pytest.approx(values("bayes", result))


def test_a_parameter_with_a_default_keeps_it_as_in_the_first_release():
    @stressrel.register_estimator
    def old(x, y, level=0.25, *rest, prior=2, **more):
        return np.full(len(x.time), level * prior)

    (mean, *_) = stressrel.run(spec(methods=["old"], replications=2), jobs=1).figures
    assert (mean.value, mean.prior) == (pytest.approx(0.5), "")


@pytest.fixture
def guess():
    @stressrel.register_estimator
    def guess(stress, strength, value, count=1, word="a", flag=False):
        print(json.dumps([value, count, word, flag]))
        return np.full(len(stress.time), value)


def test_options_reach_the_function_and_its_blocks_key(guess, cli, tmp_path):
    for value in (0.25, 0.75):
        options = {"guess": {"value": value, "count": 2, "word": 3, "flag": True}}
        (tmp_path / "s.yaml").write_text(json.dumps(spec(methods=["guess"], options=options)))
        assert f'[{value}, 2, "3", true]' in cli("run", "s.yaml", "--jobs", 1).stdout
        assert stressrel.load_run("results/s").figures[0].value == pytest.approx(value)


def test_a_list_of_options_makes_a_method_of_each(guess):
    study = spec(methods=["guess"], options={"guess": {"value": [0.2, 0.4]}}, replications=2)
    result = stressrel.run(study, jobs=1)
    means = {f.method: f.value for f in result.figures if f.measure == "mean"}
    assert means == pytest.approx({"guess(value=0.2)": 0.2, "guess(value=0.4)": 0.4})


def test_fit_takes_options(guess, cli, tmp_path):
    (tmp_path / "d.csv").write_text("stress,strength\n1,2\n2,4\n3,7\n")
    command = ["fit", "d.csv", "--family", "exponential", "--method", "guess"]
    assert "0.1250" in cli(*command, "--option", "guess.value=0.125").stdout
    assert "needs a value for its option 'value'" in cli(*command, status=2).stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "needs a value for its option 'value'"),
        ({"gues": {"value": 1}}, "did you mean 'guess'"),
        ({"guess": {"valeu": 1}}, "did you mean 'value'"),
        ({"guess": {"value": 1, "count": "two"}}, "count: 'two' is not a number"),
        ({"guess": {"value": 1, "flag": "2"}}, "must be true or false"),
        ({"guess": {"value": 2}}, r"must return one R in \[0, 1\]"),
    ],
)
def test_a_faulty_option_is_refused(guess, options, cause):
    with pytest.raises(InputError, match=cause):
        stressrel.run(spec(methods=["guess"], options=options), jobs=1)


@pytest.mark.parametrize("limits", [lambda r: (r, r - 0.1), lambda r: r, lambda r: (0, r)])
def test_an_interval_must_return_both_limits_in_order(limits):
    @stressrel.register_interval
    def wrong(stress, strength, fit):
        return limits(fit.estimate)

    with pytest.raises(InputError, match="lower limits and then the upper"):
        stressrel.run(spec(methods=["wrong"], replications=3), jobs=1)


@pytest.mark.parametrize("key", ["methods", "estimands"])
@pytest.mark.parametrize(
    ("time", "cause"),
    [
        ("1/2", r"with time='1/2' failed at line \d+ of test_own_methods.py \(TypeError.*as text"),
        (0, r"with time=0 failed .*ZeroDivisionError.*check the function"),
    ],
)
def test_an_option_on_which_the_function_fails_gets_one_message(key, time, cause):
    def mine(stress, strength, time):
        return np.full(1, 0.1 / time)

    register = stressrel.register_estimand("logit")
    (stressrel.register_estimator if key == "methods" else register)(mine)
    with pytest.raises(InputError, match=cause):
        stressrel.run(spec(**{key: ["mine"]}, options={"mine": {"time": time}}), jobs=1)
