"""The estimates by minimum distance and by moments, against SciPy and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, special, stats

import stressrel
from stressrel.methods import METHODS
from stressrel.methods.bootstrap import resamples_of
from stressrel.model.priors import FLAT
from stressrel.schemes.progressive import Progressive
from tests.support import (
    ERRORS,
    STRENGTH,
    STRESS,
    answer,
    figures,
    fitted,
    progressive,
    simulated,
    spec,
)

pytestmark = pytest.mark.usefixtures("quietly")
DISTANCES = ["lse", "wlse", "cvm", "ad"]


def distance(name, u):
    """As the textbooks write it, for F at a complete ordered sample."""
    n, i = len(u), np.arange(1, len(u) + 1)
    if name == "ad":
        return -((2 * i - 1) * (np.log(u) + np.log1p(-u[::-1]))).sum() / n
    if name == "cvm":
        return ((u - (2 * i - 1) / (2 * n)) ** 2).sum()
    weights = (n + 1) ** 2 * (n + 2) / (i * (n - i + 1)) if name == "wlse" else 1
    return (weights * (u - i / (n + 1)) ** 2).sum()


def least(function, start):
    options = {"xatol": 1e-8, "fatol": 1e-13, "maxfev": 5000}
    return optimize.minimize(function, start, method="Nelder-Mead", options=options).x


def weibull(t, log_scale, log_shape):
    return -np.expm1(-((np.maximum(t, 0) / np.exp(log_scale)) ** np.exp(log_shape)))


def parameters(name, inference, *names):
    """The named parameters of the stress, in the first data set."""
    stress, _ = METHODS[name].fit(inference).distributions
    return [stress.natural(each)[0] for each in names]


@pytest.mark.parametrize("name", DISTANCES)
def test_unequal_samples_with_a_common_shape_add_their_distances(name, rng):
    x, y = np.sort(rng.weibull(2, 12)), np.sort(2 * rng.weibull(3, 31))
    a, b, shape = least(
        lambda p: distance(name, weibull(x, p[0], p[2])) + distance(name, weibull(y, *p[1:])),
        [0, 1, 1],
    )
    assert answer(name, fitted("weibull", x, y)) == pytest.approx(np.exp(shape) * (b - a), rel=1e-5)


@pytest.mark.parametrize("name", DISTANCES)
@pytest.mark.parametrize("unit", [1e-30, 1, 1e30])
def test_a_gamma_is_fitted_in_any_unit(name, unit, rng):
    x = np.sort(rng.gamma(3, 2, 25))
    found = least(lambda p: distance(name, special.gammainc(p[0], x / p[1])), [3, 2])
    inference = fitted("gamma", unit * x, unit * STRENGTH, common=[])
    assert parameters(name, inference, "shape", "scale") == pytest.approx(
        found * [1, unit], rel=1e-5, abs=0
    )


@pytest.mark.parametrize("name", ["lse", "wlse"])
@pytest.mark.parametrize("removals", [[3, 0, 0, 5, 0, 1, 2], [0] * 6 + [5000]])
def test_progressive_censoring_takes_the_mean_and_variance_of_its_scheme(name, removals, rng):
    """The moments of F at each failure come from SciPy's beta distributions."""
    at_risk = np.cumsum(np.add(removals, 1)[::-1])[::-1]
    first, second = (np.cumprod([stats.beta(n, 1).moment(k) for n in at_risk]) for k in (1, 2))
    weights = 1 / (second - first**2) if name == "wlse" else 1 / (1 - first[-1]) ** 2
    x = np.cumsum(rng.exponential(1 / at_risk)) ** 0.5
    found = least(lambda p: (weights * (weibull(x, *p) - 1 + first) ** 2).sum(), [0, 0.7])
    inference = fitted("weibull", {"time": x, "removed": removals}, STRENGTH, common=[])
    assert parameters(name, inference, "scale", "shape") == pytest.approx(np.exp(found), rel=1e-4)


def test_the_lower_of_two_minima_is_found():
    x = np.array([0.18, 0.47, 0.49, 0.51, 0.9])
    flat, steep = (least(lambda p: distance("cvm", weibull(x, *p)), [-0.6, s]) for s in (0.5, 3))
    assert distance("cvm", weibull(x, *steep)) < distance("cvm", weibull(x, *flat)) - 0.005
    inference = fitted("weibull", x, STRENGTH, common=[])
    assert parameters("cvm", inference, "scale", "shape") == pytest.approx(np.exp(steep), rel=1e-4)


def test_a_threshold_may_lie_above_the_first_failure():
    x = 5 + stats.weibull_min(1.5).ppf((np.arange(20) + 0.5) / 20)
    x[0] = 4
    found = least(lambda p: distance("cvm", weibull(x - p[2], *p[:2])), [0, 0.3, 4.9])
    inference = fitted("weibull3", x, x + 1, common=[])
    assert parameters("cvm", inference, "threshold") == pytest.approx(found[2:], rel=1e-5)
    assert found[2] == pytest.approx(5)


@pytest.mark.parametrize("name", [*DISTANCES, "moments"])
def test_a_fit_at_a_limit_of_the_family_is_no_answer(name):
    """A Gompertz is less spread than the exponential, and these times are far more so."""
    assert np.isnan(answer(name, fitted("gompertz", 5.0 ** np.arange(6), STRENGTH, common=[])))


@pytest.mark.usefixtures("registries")
def test_a_minimum_at_the_end_of_a_range_is_found_however_faint_its_slope():
    ranges = {"a": "positive", "b": "positive", "c": "nonnegative"}
    stressrel.define_family("modified", sf="exp(-a * t**b * exp(c*t))", parameters=ranges)
    times = np.sort(np.random.default_rng(3).weibull(1.5, (25, 40)), axis=0)
    inference = fitted("modified", times[:, 0], times[:, 0], common=[])
    sample = replace(inference.samples[0], x=np.log(times))
    stress, _ = METHODS["cvm"].fit(inference.for_samples((sample, sample))).distributions
    assert stress.exists.all()
    at_zero = np.flatnonzero(stress.natural("c") == 0)
    assert at_zero.size > 5
    for index in at_zero[:5]:
        x = times[:, index]
        _, log_shape = least(lambda p, x=x: distance("cvm", weibull(x, *p)), [0, 0.4])
        assert stress.natural("b")[index] == pytest.approx(np.exp(log_shape), rel=1e-4)


def test_moments_give_the_closed_forms():
    mean, variance = STRESS.mean(), STRESS.var()
    log_variance = np.log1p(variance / mean**2)
    for family, expected in {
        "exponential": {"mean": mean},
        "normal": {"mean": mean, "sd": variance**0.5},
        "gamma": {"shape": mean**2 / variance, "scale": variance / mean},
        "lognormal": {"meanlog": np.log(mean) - log_variance / 2, "sdlog": log_variance**0.5},
        "lindley": {"rate": (1 - mean + ((mean - 1) ** 2 + 8 * mean) ** 0.5) / (2 * mean)},
    }.items():
        found = parameters("moments", fitted(family, STRESS, STRENGTH, common=[]), *expected)
        assert found == pytest.approx(list(expected.values()), rel=1e-5), family


def test_a_known_shape_leaves_only_the_mean_to_match():
    inference = fitted("gamma", STRESS, STRENGTH, known={"shape": 2})
    assert parameters("moments", inference, "scale") == pytest.approx([STRESS.mean() / 2], rel=1e-5)


def test_three_parameters_match_the_skewness_too(rng):
    x = 3 + rng.weibull(1.5, 30)
    found = parameters(
        "moments", fitted("weibull3", x, x, common=[]), "shape", "threshold", "scale"
    )
    expected = x.mean(), x.var(), stats.skew(x)
    assert stats.weibull_min(*found).stats("mvs") == pytest.approx(expected, rel=1e-5)


def test_moments_are_matched_in_a_tail_that_barely_has_a_variance():
    x = stats.fisk(0.8).ppf((np.arange(12) + 0.5) / 12)
    shape, scale = parameters("moments", fitted("loglogistic", x, x, common=[]), "shape", "scale")
    assert 2 < shape < 2.2
    assert stats.fisk(shape, 0, scale).stats() == pytest.approx((x.mean(), x.var()), rel=1e-4)


def test_moments_that_no_parameters_give_are_no_answer():
    """A Weibull's mean is at least 0.8856 of its scale, and that of the stress is only 4.32."""
    inference = fitted("weibull", STRESS, STRENGTH, common=[], known={"stress.scale": 5})
    assert np.isnan(answer("moments", inference))


@pytest.mark.parametrize("name", [*DISTANCES, "moments"])
def test_a_data_set_has_the_same_estimate_in_a_batch_as_alone(name):
    inference, _ = simulated("gamma", "separate", progressive([0] * 8), 6)
    alone = fitted("gamma", *(sample.x[:, 4] for sample in inference.in_user_units), common=[])
    assert answer(name, inference)[4] == pytest.approx(answer(name, alone)[0], abs=1e-5)


def test_a_resample_gets_the_estimate_that_it_would_get_as_data():
    inference = fitted("weibull", STRESS, STRENGTH, resamples=200)
    (batch,) = inference.resampled(METHODS["cvm"].fit(inference))
    (values,) = resamples_of(inference, METHODS["cvm"], FLAT).values
    as_data = answer("cvm", inference.for_samples(batch.samples))
    assert np.quantile(np.abs(values - as_data), 0.95) < 1e-3


def test_a_study_finds_the_asymptotic_variance_of_cvm_for_a_normal_mean():
    study = spec(
        variables=["life"],
        distribution="normal",
        fit="known",
        parameters={"p": {"mean": 0, "sd": 1}},
        schemes={"s": {"units": 100}},
        estimands=["mean"],
        methods=["cvm"],
        replications=2000,
    )
    # The influence function is √3 · √π · (Φ(√2 x) - 1/2), and Var Φ(√2 X) = asin(2/3) / 2π.
    variance = 3 * np.pi * np.arcsin(2 / 3) / (2 * np.pi)
    mse = figures(stressrel.run(study, jobs=1))["cvm", "mse"]
    assert mse.value == pytest.approx(variance / 100, abs=ERRORS * mse.mcse)


@pytest.mark.parametrize(
    ("name", "scheme", "reason"),
    [
        ("cvm", progressive([0, 0, 2]), "needs complete samples"),
        ("ad", Progressive(np.zeros(3, int), group=2), "needs complete samples"),
        ("moments", progressive([0, 0, 0], 1), "needs complete samples"),
        ("moments", progressive([0, 0, 0]), "their shape is common"),
        ("lse", progressive([0, 0, 2], 1), "or Type-II censoring"),
    ],
)
def test_other_data_and_models_are_declined(name, scheme, reason):
    inference, _ = simulated("weibull", "common", scheme, 1)
    assert reason in METHODS[name].obstacle(inference.setting)
