"""Each shortcut that is there for speed, against the long way."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from stressrel.distributions import overlap
from stressrel.distributions.families import find_family
from stressrel.distributions.family import Parametric
from stressrel.distributions.transformed import Transformed
from stressrel.inference.bootstrap.resampling import refits
from stressrel.inference.engines import maximise
from stressrel.inference.posterior.uniforms import sobol
from stressrel.inference.profiled import marginal
from stressrel.model.estimands import RELIABILITY
from stressrel.model.priors import MATCHING
from stressrel.numerics.gamma_quantiles import log_gamma_quantiles
from tests.support import ALL_FAMILIES, member, progressive, simulated, two_sides

pytestmark = pytest.mark.usefixtures("quietly")
SCHEME = progressive([2] * 10)


@pytest.mark.parametrize(
    "names",
    [("weibull",) * 2, ("kumaraswamy",) * 2, ("lognormal", "weibull"), ("gumbel", "normal")],
)
def test_the_rough_integral_has_about_four_digits_in_both_tails(names, rng):
    families = tuple(map(find_family, names))
    sides = tuple(Parametric(f, tuple(rng.normal(0, [[4], [0.6]], (2, 2000)))) for f in families)
    model = two_sides(*families, ())
    exact = RELIABILITY(model, sides)
    errors = np.abs(RELIABILITY(model, sides, rough=True) - exact)[np.abs(exact) < 16]
    assert np.quantile(errors, 0.95) < 2e-4
    assert errors.max() < 5e-3


@pytest.mark.parametrize("name", ["kumaraswamy", "weibull", "rayleigh", "lognormal", "gompertz"])
def test_a_resample_stops_close_to_its_maximum(name, rng):
    inference, _ = simulated(name, "common", SCHEME, 20)
    (rough,) = refits(inference.estimate, (SCHEME, SCHEME), 100, rng)
    exact = maximise(rough.model, rough.samples)
    rough_z, exact_z = rough.value(RELIABILITY), exact.value(RELIABILITY)
    assert np.nanmax(np.abs(rough_z - exact_z)) < 5e-4
    assert np.nanmax(np.abs(rough.error(RELIABILITY) / exact.error(RELIABILITY) - 1)) < 0.01
    assert (np.isnan(rough_z) != np.isnan(exact_z)).mean() < 0.005


@pytest.mark.parametrize("log_shape", [-900, -400, -3, 0.4, 4, 9])
def test_the_kumaraswamys_totals_are_those_of_its_logarithms(log_shape):
    inference, _ = simulated("kumaraswamy", "common", progressive([2] * 10, stop=0.3), 20)
    family, sample, u = inference.model.families[0], inference.samples[0], np.full(20, log_shape)
    expected = Transformed.totals(family, sample, u)
    np.testing.assert_allclose(family.totals(sample, u), expected, rtol=1e-9, equal_nan=False)


@pytest.mark.parametrize("intercept", [-900, -8, -1, 2, 400, 900])
def test_the_kumaraswamys_hazards_are_those_of_its_logarithms(intercept):
    one, other = member("kumaraswamy", intercept, 0.4), member("kumaraswamy", 0.9 * intercept, 0.7)
    w = np.linspace(-9, 2.5, 7)[:, None]
    np.testing.assert_allclose(one.at_hazard(np.exp(w)), one.at(w), rtol=1e-9, equal_nan=False)
    expected = other.standardise(one.at(w))
    np.testing.assert_allclose(overlap._w_for(one, other, w), expected, rtol=1e-9, equal_nan=False)
    np.testing.assert_allclose(overlap._sf_for(one, other, w), np.exp(-np.exp(expected)), rtol=1e-7)


@pytest.mark.parametrize("name", ["kumaraswamy", "rayleigh"])
@pytest.mark.parametrize("stop", [None, 0.4])
def test_with_a_known_shape_resamples_have_the_law_of_whole_tests(name, stop, rng):
    """Only without a stop time does the exposure stand for the test."""
    schemes = progressive([2] * 4), progressive([2] * 6, stop and stop + (name == "rayleigh"))
    inference, _ = simulated(name, "known", schemes[0], 1, resamples=20_000)
    inference = replace(inference, setting=replace(inference.setting, schemes=schemes))
    (short, _), *_ = inference.redrawn()
    assert [len(sample.x) for sample in short] == [1, 6 if stop else 1]
    fits = refits(inference.estimate, schemes, 20_000, rng)
    whole = np.concatenate([fit.value(RELIABILITY) for fit in fits])
    assert stats.ks_2samp(inference.resamples.values[0], whole, nan_policy="omit").pvalue > 1e-5


@pytest.mark.parametrize("shape", [0.01, 0.5, 1, 10.3, 1e4])
def test_interpolated_gamma_quantiles_are_scipys(shape):
    probabilities = np.append(np.linspace(0, 1, 200)[1:-1], [2.0**-31, 1 - 2.0**-31])
    exact = stats.loggamma(shape)
    (found,) = log_gamma_quantiles(np.array([shape]), probabilities)
    tolerance = exact.std() * (1e-6 if shape >= 0.5 else 1e-4)
    np.testing.assert_allclose(found, exact.ppf(probabilities), rtol=0, atol=tolerance)


@pytest.mark.parametrize("name", ["weibull", "normal"])
def test_draws_are_the_same_whether_all_or_few_are_made(name, monkeypatch):
    def sampler():
        (part,) = simulated(name, "common", SCHEME, 7)[0].group_posteriors(MATCHING)
        return part.sampler(64, sobol(3, 64, 7, np.random.default_rng(1)))

    taken = np.array([0, 5, 63, 64, 150])
    few = sampler()(slice(2, 5), taken)
    monkeypatch.setattr(marginal, "CELLS", 1)  # and whether nodes go side by side or not
    for some, every in zip(few.distributions, sampler()(slice(0, 7)).distributions, strict=True):
        expected = every.take(2 * 64 + taken).coordinates
        np.testing.assert_allclose(some.coordinates, expected, atol=1e-6, equal_nan=False)


@pytest.mark.parametrize("family", [f for f in ALL_FAMILIES if f.can_solve_first], ids=repr)
def test_solve_first_changes_only_the_first_parameter_and_meets_its_point(family):
    start, w = member(family), np.array([-3, 0.2, 1.5])
    x = start.at(np.array([0.4]))
    moved = family.solve_first(x, w, *start.coordinates)
    assert family.rough_standardise(x, *moved) == pytest.approx(w)
    values = family.values(*moved)
    for parameter in family.parameters[1:]:
        assert values[parameter.name] == start.values[parameter.name]
