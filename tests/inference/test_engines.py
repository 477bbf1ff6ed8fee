"""The two engines agree wherever both apply, and the general one agrees with theory."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit

import stressrel
from stressrel import InputError
from stressrel.data.sample import Sample
from stressrel.inference import engines
from stressrel.inference.batch import Inference
from stressrel.inference.general.fitting import GeneralOptimum
from stressrel.inference.likelihood import Likelihood
from stressrel.inference.setting import Options, Setting
from stressrel.model.priors import FLAT, Gamma, Prior
from stressrel.numerics.maxima import Outcome
from stressrel.schemes.records import RecordValues
from stressrel.spec.inference import PriorSpec
from tests.support import (
    TRANSFORMED,
    answer,
    assert_mean,
    assert_rate,
    fitted,
    member,
    model_of,
    progressive,
    simulated,
    spec,
)

pytestmark = pytest.mark.usefixtures("quietly")
PROFILED = [f for f in TRANSFORMED if f.name not in ("logistic", "loglogistic")]
PLAN, STOPPED = progressive([1, 0] * 10), progressive([0] * 25, stop=1.0)
STATED = Prior(others=Gamma(2, 1))
SAMPLES = tuple(np.random.default_rng(4).weibull(2.5, (2, 20)) * [[3], [4.5]])
DRAWS = 4096


@pytest.fixture
def general(monkeypatch):
    """The same data in the general engine."""

    def again(inference):
        twin = replace(inference, memory={})
        with monkeypatch.context() as patch:
            patch.setattr(engines, "can_profile", lambda *_: False)
            assert all(isinstance(each, GeneralOptimum) for each in twin.estimate.optima)
        return twin

    return again


def sampling_error(inference):
    """Of a 2.5% quantile of z from independent draws. Sobol points make up for uneven weights."""
    return np.sqrt(0.025 * 0.975 / DRAWS) / stats.norm.pdf(1.96) * inference.standard_error


@pytest.mark.parametrize("family", PROFILED, ids=repr)
@pytest.mark.parametrize("sharing", ["common", "separate", "known"])
def test_the_engines_find_the_same_maximum(family, sharing, general):
    inference, _ = simulated(family, sharing, PLAN, 4, intercepts=(-1, -2))
    fast, slow = inference, general(inference)
    assert np.isfinite(fast.mle).all()
    assert slow.mle == pytest.approx(fast.mle, abs=1e-5)
    assert slow.estimate.log_likelihood == pytest.approx(fast.estimate.log_likelihood, abs=1e-7)
    assert slow.standard_error == pytest.approx(fast.standard_error, rel=1e-3)


@pytest.mark.parametrize(
    ("family", "sharing"), [("weibull", "common"), ("normal", "separate"), ("rayleigh", "common")]
)
def test_the_engines_give_the_same_profile_mps_and_bootstrap(family, sharing, general):
    inference, _ = simulated(family, sharing, STOPPED, 2, resamples=40)
    twin = general(inference)
    for name, tolerance in (("profile", 1e-4), ("mps", 1e-5), ("boot_p", 2e-3)):
        assert answer(name, twin) == pytest.approx(answer(name, inference), abs=tolerance), name


@pytest.mark.parametrize("family", ["weibull", "gompertz", "rayleigh", "kumaraswamy"])
@pytest.mark.parametrize("sharing", ["common", "separate"])
def test_the_engines_give_the_same_posterior_under_a_stated_prior(family, sharing, general):
    inference, _ = simulated(family, sharing, PLAN, 2, draws=DRAWS)
    fast, slow = (answer("credible", each, STATED) for each in (inference, general(inference)))
    assert (np.abs(slow - fast) < 4.5 * sampling_error(inference)).all()


@pytest.mark.parametrize("family", ["weibull", "normal", "gumbel"])
@pytest.mark.parametrize("sharing", ["common", "separate"])
@pytest.mark.parametrize("scheme", [PLAN, STOPPED], ids=["progressive", "stopped"])
def test_matching_is_the_same_in_a_location_scale_family(family, sharing, scheme, general):
    inference, _ = simulated(family, sharing, scheme, 2, draws=DRAWS)
    fast, slow = (answer("matching", each) for each in (inference, general(inference)))
    assert (np.abs(slow - fast) < 4.5 * sampling_error(inference)).all()


def test_matching_covers_when_every_unit_enters_late(rng):
    truth, samples = (member("weibull"), member("weibull", -0.7)), []
    for side in truth:
        hazard = rng.uniform(0.4, 1, (20, 200))
        x, ones = side.at_hazard(hazard + rng.exponential(size=hazard.shape)), np.ones((20, 1))
        samples.append(Sample(x, ones, ones, entry=side.at_hazard(hazard)).reordered(x.argsort(0)))
    setting = Setting(model_of(truth, "common"), (None, None), Options(draws=256))
    lower, upper = answer("matching", Inference(setting, tuple(samples), 1))
    assert_rate((lower < 1) & (upper > 1), 0.95)


def test_rounding_cannot_pass_for_likelihood_after_a_late_entry():
    late = fitted("weibull", *({"time": each, "entry": each * 0.99} for each in SAMPLES))
    assert np.isnan(Likelihood.of(late.samples[0])(member("weibull", 40)))


@pytest.mark.parametrize("family", ["exponential", "weibull"])
def test_lindleys_series_in_general_is_the_closed_form_for_rates(family, general):
    inference, _ = simulated(family, "known", PLAN, 3)
    closed, series = (answer("lindley", each, STATED) for each in (inference, general(inference)))
    assert expit(series) == pytest.approx(expit(closed), abs=2e-5)


@pytest.mark.parametrize("family", ["weibull", "kumaraswamy", "rayleigh"])
def test_tierney_and_kadane_miss_the_mean_by_the_order_of_one_in_n_squared(family):
    inference, _ = simulated(family, "common", PLAN, 5)
    laplace, mean = (expit(answer(m, inference, STATED)) for m in ("tierney_kadane", "bayes"))
    assert laplace == pytest.approx(mean, abs=1 / 20**2)


SCALED = [
    *("gamma", "gumbel", "logistic", "loglogistic", "inverse_weibull"),
    *("generalized_exponential", "weibull3", "lognormal3", "scipy.gumbel_l"),
]


@pytest.mark.parametrize("family", SCALED)
def test_r_does_not_depend_on_the_unit(family):
    def answers(unit):
        left = {"lower": unit * np.where(SAMPLES[0] < 2, np.nan, SAMPLES[0])}
        stress = left | {"upper": unit * np.maximum(SAMPLES[0], 2)}
        inference = fitted(family, stress, unit * SAMPLES[1], draws=256)
        return np.concatenate([answer(name, inference) for name in ("logit", "matching")])

    usual = answers(1)
    assert np.isfinite(usual).all()
    for unit in (1e-9, 1e12):
        assert answers(unit) == pytest.approx(usual, abs=2e-3)


@pytest.mark.parametrize(
    ("family", "schemes"),
    [
        ("generalized_exponential", (progressive([0] * 3), progressive([0] * 12))),
        ("inverse_weibull", (RecordValues(9, upper=False), RecordValues(3, upper=False))),
        ("weibull", (RecordValues(3, upper=True), RecordValues(9, upper=True))),
    ],
)
def test_exact_theory_holds_for_powers_and_records(family, schemes, rng):
    truth = member(family), member(family, -0.7)
    samples = tuple(each.draw(side, 4000, rng) for each, side in zip(schemes, truth, strict=True))
    inference = Inference(Setting(model_of(truth, "known"), schemes), samples, 1)
    lower, upper = answer("exact", inference)
    assert_rate(lower > 1, 0.025)
    assert_rate(upper < 1, 0.025)
    assert_mean(expit(answer("umvue", inference)), expit(1))


def test_gamma_priors_on_a_power_give_the_closed_form():
    data = SAMPLES[0][:6], SAMPLES[1][:11]
    inference = fitted("generalized_exponential", *data, known={"scale": 2}, draws=DRAWS)
    prior = PriorSpec(stress=(2, 1), strength=(3, 0.5)).build()
    w1, w2 = (-stats.expon(scale=2).logcdf(each).sum() for each in data)
    odds = stats.betaprime(11 + 3, 6 + 2).ppf([0.025, 0.975]) * (w1 + 1) / (w2 + 0.5)
    found = answer("credible", inference, prior)[:, 0]
    assert found == pytest.approx(np.log(odds), abs=4.5 * sampling_error(inference)[0])


def test_normal_priors_on_means_give_the_conjugate_posterior():
    inference = fitted("normal", *SAMPLES, known={"sd": 1.5}, draws=DRAWS)
    prior = PriorSpec(**{"stress.mean": "normal(2, 0.3)", "mean": "normal(5, 0.3)"}).build()
    precision = 20 / 1.5**2 + 1 / 0.3**2
    low, high = (
        (each.sum() / 1.5**2 + mean / 0.3**2) / precision
        for each, mean in zip(SAMPLES, (2, 5), strict=True)
    )
    gaps = stats.norm(high - low, np.sqrt(2 / precision)).ppf([0.025, 0.975]) / (1.5 * np.sqrt(2))
    expected = stats.norm.logcdf(gaps) - stats.norm.logsf(gaps)
    found = answer("credible", inference, prior)[:, 0]
    assert found == pytest.approx(expected, abs=4.5 * sampling_error(inference)[0])


@pytest.mark.parametrize(
    ("family", "keys", "expected"),
    [
        ("weibull", ["stress", "shape"], {"rate": "stress", "shape": "shape"}),
        ("weibull", ["scale", "stress"], {"scale": "scale", "shape": None}),
        ("gamma", ["rate", "stress.rate"], {"rate": "stress.rate", "shape": None}),
        ("gumbel", ["stress", "shape"], {"power": "stress", "scale": "shape"}),
        ("generalized_exponential", ["shape", "stress"], {"shape": "stress", "scale": None}),
        ("rayleigh", ["shape"], {"rate": None, "location": None}),
    ],
)
def test_a_parameter_takes_the_prior_of_its_nearest_key(family, keys, expected):
    given, model = (
        {key: Gamma(i + 1, 1) for i, key in enumerate(keys)},
        fitted(family, *SAMPLES).model,
    )
    priors = Prior(tuple(given.items())).of(model.variables, model.common)[0]
    found = {parameter.name: density for parameter, density in priors.items()}
    assert found == {name: given.get(key, FLAT.others) for name, key in expected.items()}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"prior": {"shap": (1, 1)}}, "unknown key 'shap'"),
        ({"prior": {"threshold": "normal(0, -1)"}}, "must be positive"),
        ({"prior": {"threshold": (1, 1)}, "methods": ["bayes"]}, r"like normal\(0, 10\)"),
        ({"common": "shap"}, "no parameter 'shap'"),
        ({"common": "stress.shape"}, "belongs to both"),
        ({"common": "shape,scale,threshold"}, "one distribution"),
        ({"common": "shape", "known": {"shape": 2}}, "contradict"),
        ({"common": "shape", "separate": True}, "contradict"),
        ({"known": {"scale": 1, "rate": 1}}, "contradict"),
        ({"known": {"shape": 2, "stress.shape": 3}}, "given twice"),
        ({"known": {"load.shape": 2}}, "unknown side"),
        ({"known": {"shape": -2}}, "shape"),
        ({"known": {"threshold": 3}}, "correct it"),
    ],
)
def test_an_assumption_that_cannot_hold_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        stressrel.fit(*SAMPLES, family="weibull3", **options)


def test_any_parameter_may_be_common_or_known():
    stress, strength = fitted(
        "normal", *SAMPLES, common=["mean"], known={"stress.sd": 2}
    ).estimate.distributions
    (mean, known), (same, sd) = stress.parameters().values(), strength.parameters().values()
    assert (same, known) == pytest.approx((mean, 2))
    assert sd**2 == pytest.approx(((SAMPLES[1] - mean) ** 2).mean())
    assert mean == pytest.approx(np.average(np.mean(SAMPLES, axis=1), weights=[1 / 4, sd**-2]))


@pytest.mark.parametrize(
    ("fit", "cause"),
    [
        ({"common": ["shap"]}, "no parameter 'shap'"),
        ({"known": ["load.shape"]}, "unknown side"),
        ({"common": ["shape"], "known": ["shape"]}, "contradict"),
        ({"known": ["rate", "shape"]}, "nothing to estimate"),
        ("shared", "must be 'common'"),
    ],
)
def test_a_specs_assumption_that_cannot_hold_is_named(fit, cause):
    with pytest.raises(InputError, match=cause):
        stressrel.run(spec(fit=fit))


def test_a_known_threshold_leaves_the_two_parameter_family():
    shifted = fitted("weibull3", *(each + 7 for each in SAMPLES), known={"threshold": 7})
    expected = answer("logit", fitted("weibull", *SAMPLES))
    assert answer("logit", shifted) == pytest.approx(expected, abs=1e-4)


def test_no_maximum_is_told_from_a_failed_search(registries):
    skewed = stats.weibull_min(0.6).ppf(np.linspace(0.03, 0.97, 20))
    assert fitted("weibull3", skewed, 2 * skewed).estimate.optima[0].outcome == Outcome.NONE
    with pytest.raises(InputError, match=r"threshold .* unbounded"):
        stressrel.fit(skewed, 2 * skewed, family="weibull3")

    # No value of `a` gives these data a likelihood that can be computed.
    stressrel.define_family(
        "narrow", sf="exp(-a * (exp(exp(t)) - e))", parameters={"a": "positive"}
    )
    with pytest.raises(InputError, match=r"search .* failed"):
        stressrel.fit(1e3 * skewed, 2e3 * skewed, family="narrow")
