"""One battery for every registered family, and each family's own formula."""

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.special import expit

from stressrel import InputError
from stressrel.distributions.families import find_family
from stressrel.distributions.family import Parametric
from stressrel.inference.engines import maximise
from stressrel.model.estimands import RELIABILITY
from stressrel.model.events import System
from tests.support import (
    ALL_FAMILIES,
    assert_rate,
    integral,
    member,
    model_of,
    progressive,
    reliability_of,
    simulated,
    two_sides,
)

pytestmark = pytest.mark.usefixtures("quietly")
every_family = pytest.mark.parametrize("family", ALL_FAMILIES, ids=repr)
PROBABILITIES = np.array([1e-4, 0.01, 0.3, 0.6, 0.99])


def cdf(distribution, time):
    axis = distribution.family.axis
    return distribution.cdf(axis.encode(np.clip(np.atleast_1d(time), *axis.support)))


def pdf(distribution, time):
    time, axis = np.atleast_1d(time), distribution.family.axis
    return np.exp(distribution.log_pdf(axis.encode(time)) + axis.log_jacobian(time))


@every_family
def test_the_quantile_undoes_the_cdf(family):
    distribution = member(family)
    assert cdf(distribution, distribution.quantile(PROBABILITIES)) == pytest.approx(PROBABILITIES)


@every_family
def test_both_far_tails_are_kept(family):
    distribution, hazards = member(family), np.array([1e-12, 1e-3, 40, 600])
    again = distribution.cumulative_hazard(distribution.at_hazard(hazards))
    assert again == pytest.approx(hazards, rel=1e-8, abs=0)


@every_family
def test_the_density_is_the_slope_of_the_cdf(family):
    distribution = member(family)
    time = distribution.quantile(PROBABILITIES)
    step = 1e-6 * np.abs(time)
    slope = (cdf(distribution, time + step) - cdf(distribution, time - step)) / (2 * step)
    assert pdf(distribution, time) == pytest.approx(slope, rel=1e-5)


@every_family
def test_each_name_of_the_first_parameter_leads_back_to_the_same_member(family):
    distribution = member(family)
    rest = {each.name: distribution.values[each.name] for each in family.parameters[1:]}
    for first in (family.parameters[0], *family.aliases):
        value = first.axis.encode(distribution.natural(first.name))
        again = Parametric.of(family, {first.name: value} | rest)
        assert again.quantile(PROBABILITIES) == pytest.approx(distribution.quantile(PROBABILITIES))


@every_family
@pytest.mark.parametrize("sharing", ["common", "separate", "known"])
def test_the_mle_is_what_a_general_optimiser_finds(family, sharing):
    inference, _ = simulated(family, sharing, progressive([1, 0] * 20), 1, intercepts=(-1, -2))
    model, fit, truth = (
        inference.model,
        inference.estimate,
        (member(family, -1), member(family, -2)),
    )
    slots = [
        (index, each.name)
        for index, side in enumerate(model.variables)
        for each in side.free
        if not (index and each.name in model.common)
    ]

    def log_likelihood(point):
        given, total = dict(zip(slots, point, strict=True)), 0
        for index, (side, sample) in enumerate(
            zip(model.variables, inference.samples, strict=True)
        ):
            values = dict(side.fixed) | {
                p.name: given.get((index, p.name), given.get((0, p.name))) for p in side.free
            }
            fitted = Parametric.of(family, {key: np.array([v]) for key, v in values.items()})
            hazards = (sample.units - sample.failed) * fitted.cumulative_hazard(sample.x)
            total += (sample.failed * fitted.log_pdf(sample.x) - hazards).sum()
        return total

    start, ours = (
        [sides[i].values[name][0] for i, name in slots] for sides in (truth, fit.distributions)
    )
    options = {"xatol": 1e-7, "fatol": 1e-11, "maxfev": 20_000, "adaptive": True}
    best = optimize.minimize(
        lambda v: -log_likelihood(v), start, method="Nelder-Mead", options=options
    )
    assert fit.log_likelihood[0] == pytest.approx(-best.fun, abs=1e-7)
    assert ours == pytest.approx(best.x, abs=1e-4)


@pytest.mark.parametrize("name", ["weibull", "kumaraswamy", "rayleigh", "lognormal", "gumbel"])
def test_analytic_derivatives_match_numerical_ones(name):
    stop = float(member(name).quantile(np.array([0.6]))[0])
    inference, _ = simulated(name, "common", progressive([2] * 8, stop=stop), 20)
    group, u = inference.estimate.optima[0].profiled, np.full(20, 0.7)
    analytic = group.profile(group.samples[0], u)
    numerical = group.numerical_profile(group.samples[0], u)
    np.testing.assert_allclose(analytic, numerical, rtol=1e-5, atol=1e-5, equal_nan=False)


@every_family
@pytest.mark.parametrize("other", [None, "weibull", "normal"])
def test_r_is_the_integral_that_defines_it(family, other):
    stress, strength = member(family), member(other or family, -0.8, 0.9)
    model = two_sides(stress.family, strength.family, ())
    expected = integral(lambda p: cdf(stress, strength.quantile(np.array([p])))[0], 0, 1)
    assert expit(RELIABILITY(model, (stress, strength))[0]) == pytest.approx(expected, abs=2e-7)
    assert expit(RELIABILITY(model, (stress, strength), rough=True)[0]) == pytest.approx(
        expected, abs=6e-3 if other else 2e-4
    )


@every_family
@pytest.mark.parametrize("sharing", ["common", "separate"])
@pytest.mark.parametrize(("s", "k"), [(1, 1), (2, 4), (1, 3), (5, 5)])
def test_a_systems_r_agrees_with_direct_simulation(family, sharing, s, k, rng):
    sides = member(family), member(family, -0.4, 0.4 if sharing == "common" else 0.8)
    z = reliability_of(System(s, k))(model_of(sides, sharing), sides)
    stress, strengths = (
        d.at_hazard(rng.exponential(size=(n, 40_000))) for d, n in zip(sides, (1, k), strict=True)
    )
    assert_rate((strengths > stress).sum(axis=0) >= s, expit(z[0]))


@pytest.mark.parametrize("gap", [-30.0, 0.5, 20.0])
def test_the_systems_closed_form_matches_the_integral_in_both_tails(gap):
    sides = member("weibull", gap), member("weibull", 0)
    closed, integrated = (
        reliability_of(System(2, 4))(model_of(sides, sharing), sides)
        for sharing in ("common", "separate")
    )
    assert closed == pytest.approx(integrated, abs=1e-6)


RATE, SHAPE = np.exp(0.3), np.exp(0.4)
FORMULAS = {
    "exponential": stats.expon(scale=1 / RATE).sf,
    "weibull": stats.weibull_min(SHAPE, scale=RATE ** (-1 / SHAPE)).sf,
    "rayleigh": stats.rayleigh(0.4, (2 * RATE) ** -0.5).sf,
    "kumaraswamy": lambda t: (1 - t**SHAPE) ** RATE,
    "normal": stats.norm(-0.3 / SHAPE, 1 / SHAPE).sf,
    "lognormal": stats.lognorm(1 / SHAPE, scale=np.exp(-0.3 / SHAPE)).sf,
    "generalized_rayleigh": stats.exponweib(1 / RATE, 2, scale=SHAPE).sf,
    "gompertz": stats.gompertz(RATE / SHAPE, scale=1 / SHAPE).sf,
    "burr12": stats.burr12(SHAPE, RATE).sf,
    "chen": lambda t: np.exp(-RATE * np.expm1(t**SHAPE)),
    "gamma": stats.gamma(np.e, scale=1 / RATE).sf,
    "gumbel": stats.gumbel_r(-0.3 / SHAPE, 1 / SHAPE).sf,
    "smallest_extreme": stats.gumbel_l(-0.3 / SHAPE, 1 / SHAPE).sf,
    "logistic": stats.logistic(-0.3 / SHAPE, 1 / SHAPE).sf,
    "loglogistic": stats.fisk(SHAPE, scale=RATE ** (-1 / SHAPE)).sf,
    "inverse_weibull": stats.invweibull(SHAPE, scale=RATE ** (-1 / SHAPE)).sf,
    "generalized_exponential": stats.exponweib(1 / RATE, 1, scale=SHAPE).sf,
    "lindley": lambda t: (1 + RATE * t / (1 + RATE)) * np.exp(-RATE * t),
    "weibull3": stats.weibull_min(np.e, 0.5, 1 / RATE).sf,
    "lognormal3": stats.lognorm(np.exp(-0.8), 0.5, np.exp(-0.15)).sf,
}


@pytest.mark.parametrize("name", FORMULAS)
def test_each_family_is_the_distribution_of_its_name(name):
    time = np.array([0.1, 0.5, 0.9])
    assert 1 - cdf(member(name), time) == pytest.approx(FORMULAS[name](time))


def test_phr_raises_its_baseline_to_the_rate():
    time, family = np.array([0.1, 5, 90]), find_family("phr", "gamma(2, scale=3)")
    assert 1 - cdf(member(family), time) == pytest.approx(stats.gamma(2, scale=3).sf(time) ** RATE)


@pytest.mark.parametrize(
    ("baseline", "cause"),
    [
        ("gama(a=2)", "did you mean 'gamma'"),
        ("gamma", "needs a"),
        ("gamma(a=-1)", "out of range"),
        ("poisson(3)", "is discrete"),
        ("gamma(a=1+1)", "must be a number"),
        ("gamma(b=2)", "takes a, loc, scale"),
        ("__import__('os')", "cannot read"),
    ],
)
def test_a_baseline_is_parsed_and_never_evaluated(baseline, cause):
    with pytest.raises(InputError, match=cause):
        find_family("phr", baseline)


def test_kumaraswamy_draws_that_round_to_one_are_still_fitted(rng):
    family = find_family("kumaraswamy")
    truth = Parametric(family, (np.log([1e-3]), np.log([2.0])))
    samples = tuple(progressive([0] * 10).draw(truth, 50, rng) for _ in range(2))
    assert (family.axis.decode(samples[0].x) == 1).mean() > 0.9
    assert np.isfinite(maximise(two_sides(family), samples).value(RELIABILITY)).all()
