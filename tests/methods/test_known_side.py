"""Methods against a known side, in batches and in studies."""

import numpy as np
import pytest
from scipy import special, stats

import stressrel
from stressrel import InputError
from stressrel.inference.batch import Inference
from stressrel.inference.setting import Options, Setting
from stressrel.methods import BUILT_IN
from stressrel.model.events import System
from stressrel.model.model import Model
from stressrel.sides import SIDES
from stressrel.spec.known import known_variable
from stressrel.spec.model import model_of_truth
from tests.support import (
    ERRORS,
    answer,
    assert_mean,
    assert_rate,
    figures,
    member,
    progressive,
    reliability_of,
    spec,
)

pytestmark = pytest.mark.usefixtures("quietly")


def against(known, sampled, scheme, size, fit=None, side=1, system=System(), **options):  # noqa: B008
    """A batch in which `side` is sampled, and the true logit R."""
    truth, reliability = (sampled,), reliability_of(system)
    stated = known_variable(SIDES[1 - side], known)
    model = model_of_truth(fit, Model.build({SIDES[side]: sampled.family}, known=[stated]), truth)
    sample = scheme.draw(sampled, size, np.random.default_rng(8))
    setting = Setting(model, (scheme,), Options(**options), reliability)
    return Inference(setting, (sample,), 1), reliability.true_value(model, truth)


@pytest.mark.parametrize(("family", "load"), [("normal", -2.5), ("lognormal", 0.1)])
@pytest.mark.parametrize("size", [4, 30])
def test_matching_is_the_noncentral_t_bound(family, load, size):
    scheme = progressive([0] * size)
    inference, _ = against(load, member(family), scheme, 5, level=0.9, draws=32_000)
    x, point = inference.samples[0].x, member(family).family.axis.encode(np.array(load))
    statistic = size**0.5 * (x.mean(axis=0) - point) / x.std(axis=0, ddof=1)
    indices = -special.ndtri_exp(special.log_expit(-answer("matching", inference)))
    tails = stats.nct.sf(statistic, size - 1, size**0.5 * indices)
    assert tails == pytest.approx(np.array([[0.05], [0.95]]) * np.ones_like(tails), abs=1e-3)


def test_a_weibull_bound_covers_at_its_level_under_type_2_censoring():
    scheme = progressive([0, 0, 0, 0, 15])
    inference, truth = against(0.02, member("weibull"), scheme, 4000, level=0.9, draws=512)
    lower, upper = answer("matching", inference)
    assert_rate(lower > truth, 0.05)
    assert_rate(upper < truth, 0.05)


@pytest.mark.parametrize("family", ["weibull", "inverse_weibull"])
@pytest.mark.parametrize(
    ("known", "side", "system"),
    [(0.6, 1, System()), ("normal(mean=2, sd=0.5, min=1.5)", 0, System(2, 3))],
)
def test_exact_results(family, known, side, system):
    scheme = progressive([0] * 4)
    inference, truth = against(known, member(family), scheme, 2000, "known", side, system)
    lower, upper = answer("exact", inference)
    assert_rate(lower > truth, 0.025)
    assert_rate(upper < truth, 0.025)
    for name in ("umvue", "nonparametric"):
        assert_mean(special.expit(answer(name, inference)), special.expit(truth))


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic", "gamma"])
@pytest.mark.parametrize("side", [0, 1])
def test_without_a_failure_the_limit_makes_survival_as_rare_as_its_tail(family, side):
    truth = member(family)
    stop = float(truth.quantile(np.array([0.1]))[0])
    scheme = progressive([0] * 8, stop)
    inference, _ = against(stop, truth, scheme, 12, "known", side, level=0.9, draws=4096)
    limits, unfailed = answer("matching", inference), inference.samples[0].failures == 0
    assert 0 < unfailed.sum() < 12
    assert np.isfinite(limits[:, ~unfailed]).all()
    assert (limits[side, unfailed] == (np.inf if side else -np.inf)).all()
    survival = special.expit(limits[0] if side else -limits[1])[unfailed]
    assert survival**8 == pytest.approx(0.05, abs=5e-4)


def study(**changes):
    parameters = {"p": {"shape": 2, "reliability": 0.9}}
    return spec(parameters=parameters, schemes={"s": {"units": 12, "failures": 8}}) | changes


@pytest.mark.parametrize(
    "known", [{"known_stress": "gumbel(mean=3, sd=0.3)", "loads": 5}, {"known_strength": 3}]
)
def test_every_method_runs_in_a_study(known):
    refused = ("exact_shape", "exact_region")
    uncensored = ("cvm", "ad", "moments")  # These are for complete samples, and so run apart.
    methods = [name for name in BUILT_IN if name not in (*refused, *uncensored)]
    changes = {"fit": "known", "replications": 20, "draws": 100, "bootstrap": {"resamples": 20}}
    found = figures(stressrel.run(study(**known, **changes, methods=methods), jobs=1))
    complete = changes | {"schemes": {"s": {"units": 20}}, "methods": list(uncensored)}
    found |= figures(stressrel.run(study(**known, **complete), jobs=1))
    for (name, measure), figure in found.items():
        assert figure.truth == pytest.approx(0.9)
        assert figure.failed == 0 or name == "bayes_stein", name  # one of few draws may rule that
        if measure == "bias":
            assert abs(figure.value) < 0.1, name
    for name in refused:
        with pytest.raises(InputError, match="needs two samples"):
            stressrel.run(study(**known, methods=[name]))


def test_a_study_knows_the_mles_exact_moments():
    changes = {"known_stress": 3, "fit": "known", "replications": 4000}
    mse = figures(stressrel.run(study(**changes), jobs=1))["mle", "mse"]
    assert abs(mse.value - mse.exact) < ERRORS * mse.mcse


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"known_strength": 5}, "both sides known"),
        ({"known_stress": "normal(mean=1)"}, "known_stress: normal needs"),
        ({"pairs": ["s"]}, "remove the pairs"),
        ({"fit": "common"}, "shares no parameter"),
        ({"fit": {"known": "stress.shape"}}, "the stress is known"),
        ({"distribution": {"stress": "normal", "strength": "weibull"}}, "only the other's"),
        ({"parameters": {"p": {"stress": {"rate": 1}}}}, "the stress is known"),
    ],
)
def test_a_spec_that_describes_the_known_side_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        stressrel.run(study(known_stress=3) | changes)
