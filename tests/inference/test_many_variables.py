"""Three sampled variables, and one alone, against SciPy and direct simulation."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.special import expit

from stressrel.distributions.families import find_family
from stressrel.inference import averaging, engines
from stressrel.inference.batch import Inference
from stressrel.inference.selection import log_likelihood
from stressrel.inference.setting import Options, Setting
from stressrel.methods import BUILT_IN, Kind
from stressrel.model.estimands import ParameterValue, Percentile, Reliability
from stressrel.model.model import Model
from stressrel.model.priors import MATCHING
from stressrel.spec.events import read_event
from stressrel.spec.known import known_variable
from stressrel.spec.model import model_of_truth
from tests.support import ERRORS, answer, assert_rate, member, progressive

pytestmark = pytest.mark.usefixtures("quietly")
BETWEEN = "low < mid < high"
SCALES = {"low": 1, "mid": 2, "high": 4, "a": 1, "b": 1.3, "c": 3, "life": 2}
SHAPE = 2.5
GUST = "normal(mean=1.5, sd=0.2)"


def weibulls(text, given=(), sharing="common", failures=12, size=1, family="weibull", **options):
    """A batch of censored Weibull samples for an event, and the true distributions.

    The variable `gust` is known. The text `life` stands for one sample without an event.
    """
    event = None if text == "life" else read_event(text, given)
    names = event.names if event else (text,)
    known = [known_variable(name, GUST) for name in names if name == "gust"]
    sampled = [name for name in names if name != "gust"]
    truth = tuple(member("weibull", -SHAPE * np.log(SCALES[n]), np.log(SHAPE)) for n in sampled)
    model = Model.build(dict.fromkeys(sampled, find_family(family)), known=known)
    model = model_of_truth(sharing, model, truth)
    scheme, rng = progressive([0] * (failures - 1) + [3]), np.random.default_rng(3)
    samples = tuple(scheme.draw(true, size, rng) for true in truth)
    reliability = event and Reliability.of(event)
    setting = Setting(model, (scheme,) * len(truth), Options(**options), reliability)
    return Inference(setting, samples, 1), truth


@pytest.fixture(params=["profiled", "general"])
def engine(request, monkeypatch):
    if request.param == "general":
        monkeypatch.setattr(engines, "can_profile", lambda *_: False)


def scipy_log_likelihood(in_user_units, frozen):
    return sum(
        one.logpdf(sample.x).sum() + ((sample.units - 1) * one.logsf(sample.x)).sum()
        for sample, one in zip(in_user_units, frozen, strict=True)
    )


def chance_between(low, mid, high):
    """P(low < mid < high) for Weibulls with one shape and these rates."""
    return mid / (mid + high) - mid / (low + mid + high)


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("family", ["weibull", "lognormal"])
@pytest.mark.parametrize("text", [BETWEEN, "life"])
def test_a_common_shape_is_fitted_as_scipy_fits_it(family, text):
    inference, _ = weibulls(text, family=family)
    distribution = stats.weibull_min if family == "weibull" else stats.lognorm

    def frozen(logs):
        return [distribution(np.exp(logs[0]), scale=np.exp(log)) for log in logs[1:]]

    start = np.zeros(1 + len(inference.samples))
    best = optimize.minimize(
        lambda v: -scipy_log_likelihood(inference.in_user_units, frozen(v)), start
    )
    medians = [one.quantile(np.array([0.5]))[0] for one in inference.estimate.distributions]
    assert medians == pytest.approx([one.median() for one in frozen(best.x)], rel=1e-5)
    assert log_likelihood(inference.estimate, inference.in_user_units) == pytest.approx(
        -best.fun, abs=1e-7
    )


@pytest.mark.usefixtures("engine")
def test_r_between_two_limits_has_the_error_of_the_delta_method():
    inference, _ = weibulls(BETWEEN)

    def fall(v):
        frozen = [stats.weibull_min(v[0], scale=np.exp(-log_rate / v[0])) for log_rate in v[1:]]
        return -scipy_log_likelihood(inference.in_user_units, frozen)

    def r(v):
        return chance_between(*np.exp(v[1:]))

    best = optimize.minimize(fall, [2, 0, -2, -3]).x
    information = optimize.approx_fprime(
        best, lambda v: optimize.approx_fprime(v, fall, 1e-5), 1e-4
    )
    gradient = optimize.approx_fprime(best, r) / (r(best) * (1 - r(best)))
    error = np.sqrt(gradient @ np.linalg.solve(information, gradient))
    assert expit(inference.mle) == pytest.approx(r(best), abs=1e-5)
    assert inference.standard_error == pytest.approx(error, rel=2e-3)


@pytest.mark.usefixtures("engine")
def test_the_posterior_of_three_samples_is_the_one_drawn_by_hand(rng):
    """The reference prior is 1/shape³ for the log shape, and each rate is then a gamma."""
    inference, _ = weibulls(BETWEEN, draws=4096)
    shapes, log_mass, exposures = np.geomspace(0.5, 10, 2000), 0, []
    for sample in inference.in_user_units:
        exposures.append((sample.units * sample.x**shapes).sum(axis=0))
        log_mass += 11 * np.log(shapes) + shapes * np.log(sample.x).sum()
        log_mass -= 12 * np.log(exposures[-1])
    mass = np.exp(log_mass - log_mass.max())
    nodes = rng.choice(len(shapes), 200_000, p=mass / mass.sum())
    r = chance_between(*(rng.gamma(12, size=nodes.size) / w[nodes] for w in exposures))
    below = (r < expit(answer("matching", inference))).mean(axis=1)
    assert below == pytest.approx([0.025, 0.975], abs=ERRORS * np.sqrt(0.025 * 0.975 / 4096))


@pytest.mark.parametrize("method", ["matching", "generalized_pivot"])
def test_the_limits_of_a_percentile_of_one_sample_are_exact(method):
    inference, truth = weibulls("life", failures=5, size=2000, level=0.9, draws=256)
    tenth = Percentile.of("life", 0.1)
    lower, upper = answer(method, inference.about(tenth))
    assert_rate(lower > tenth.true_value(inference.model, truth), 0.05)
    assert_rate(upper < tenth.true_value(inference.model, truth), 0.05)


# Their formulas are for a stress against a strength.
TWO_SIDED = {"exact", "umvue", "exact_region", "nonparametric", "nonparametric_bounds"}


@pytest.mark.parametrize(
    ("text", "given", "sharing"),
    [
        (BETWEEN, (), "common"),
        (BETWEEN, (), "known"),
        ("a + b < c", (), "separate"),
        ("max(a, gust) < c", ["c > 1"], "common"),
        ("a < c", ["c > 0.5"], "known"),
        ("gust + 1 < c", (), "known"),
        ("life", (), "common"),
        ("life", (), "known"),
    ],
    ids=str,
)
def test_every_method_agrees_with_the_mle_or_says_why_it_does_not_apply(text, given, sharing):
    inference, _ = weibulls(text, given, sharing, failures=60, draws=128, resamples=79)
    if "a + b" in text:  # Each R is then a double integral.
        inference = inference.with_options(replace(inference.options, draws=64))
    if text == "life":
        inference = inference.about(ParameterValue.of(inference.model, 0, "scale"))
    estimand, (mle,), (error,) = inference.estimand, inference.mle, inference.standard_error
    refused = set()
    for name, method in BUILT_IN.items():
        if method.obstacle(inference.setting) or method.declines(estimand):
            refused.add(name)
        elif method.kind is Kind.SHAPE:
            assert method(inference)[0] < SHAPE < method(inference)[1]
        elif method.kind is Kind.SPREAD:
            spread = error * np.exp(estimand.scale.log_slope(mle))
            assert method(inference) == pytest.approx(spread, rel=0.3)
        elif method.chooses_model:  # It does not know the family, so it may be further off.
            assert method(inference).mean() == pytest.approx(mle, abs=3 * error), name
        else:
            expected = mle + error * (np.array([-2, 2]) if method.kind is Kind.INTERVAL else 0)
            assert method(inference).ravel() == pytest.approx(expected, abs=error), name
    assert refused >= TWO_SIDED
    assert refused <= TWO_SIDED | {"exact_shape", "cvm", "ad", "moments"} or text == "life"


def test_the_average_of_three_variables_mixes_the_posteriors_of_its_models(monkeypatch):
    monkeypatch.setattr(averaging, "FAMILIES", ("weibull", "lognormal"))
    monkeypatch.setattr(engines, "spread_powers", lambda *_: np.zeros((3, 1)))
    inference, _ = weibulls(BETWEEN, draws=4096)
    limits = answer("averaged", inference)
    average = averaging.Average.in_place_of(
        inference.model, inference.in_user_units, inference.options
    )
    assert len(average.models) == 2**3 + 2
    below = 0
    for candidate, weight in zip(average.models, average.weights, strict=True):
        alone = Inference(replace(inference.setting, model=candidate.model), inference.samples, 2)
        draws = alone.draws_of(alone.estimand.quantity(alone.model, rough=True), MATCHING)
        below += weight * (draws < limits).mean(axis=1)
    assert below == pytest.approx([0.0125, 0.9875], abs=ERRORS * np.sqrt(0.0125 / 4096))


def test_the_reported_posterior_is_the_average_only_if_the_model_came_from_one():
    named, _ = weibulls("life")
    tenth = Percentile.of("life", 0.1)
    average = averaging.Average.in_place_of(named.model, named.in_user_units, named.options)
    alone, mixed = (one.posterior_of(tenth) for one in (named, replace(named, average=average)))
    assert alone.equal_tails(0.9) == pytest.approx(
        np.array([alone.quantile(0.05), alone.quantile(0.95)])
    )
    assert mixed.equal_tails(0.9) == pytest.approx(
        np.array([mixed.quantile(0.025), mixed.quantile(0.975)])
    )
    assert alone.equal_tails(0.95) == pytest.approx(answer("matching", named.about(tenth)))


def test_the_many_light_models_of_four_variables_are_not_all_left_out():
    inference, _ = weibulls("max(low, a, b) < c", failures=8)
    average = averaging.Average.in_place_of(
        inference.model, inference.in_user_units, inference.options
    )
    assert average.weights[average.weights < averaging.NEGLIGIBLE].sum() > 0.002
    assert average.drawn_weights.sum() > 0.9995
