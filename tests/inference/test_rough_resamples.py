"""Kumaraswamy resamples, which are drawn and fitted in single precision, against exact ones."""

import numpy as np
import pytest

from stressrel.distributions.families.kumaraswamy import Kumaraswamy
from stressrel.distributions.family import Parametric
from stressrel.inference.engines import maximise
from stressrel.inference.profiled import fitting
from stressrel.model.estimands import RELIABILITY
from tests.support import member, model_of, progressive

pytestmark = pytest.mark.usefixtures("quietly")

USUAL = progressive([3] * 10)
# Each case has a scheme, the two log rates and the log shape.
CASES = {
    "usual": (USUAL, (0.7, 0.7), 0.4),
    "huge shape, times near 1": (USUAL, (0.3, -0.7), 25),
    "tiny shape, times near 0": (USUAL, (0.3, -0.7), -25),
    "large rates": (USUAL, (7, 8), 0.4),
    "huge rates, times near 0": (USUAL, (95, 96), 0.4),
    "small rates, times near 1": (progressive([0] * 10), (-2, -3), 0.4),
    "rates far apart": (USUAL, (-3, 6), 0.4),
    "three failures": (progressive([0, 0, 9]), (0.3, -0.7), 0.4),
    "two failures": (progressive([0, 0]), (0.3, -0.7), 0.4),
    "two failures near 1": (progressive([0, 0]), (-1, -2), 0.4),
    "a hundred failures": (progressive([0] * 100), (0.3, -0.7), 0.4),
    "a large sample": (progressive([1] * 5000), (3, 4), 0.4),
    "a million units": (progressive([0] * 7 + [10**6]), (0.3, -0.7), 0.4),
    "hybrid": (progressive([1] * 10, stop=0.3), (0.3, -0.7), 0.4),
}


def resampled(case, sharing, rng):
    """The fit of some data sets, their resamples, and each resample's parent."""
    scheme, log_rates, log_shape = CASES[case]
    truth = tuple(member("kumaraswamy", log_rate, log_shape) for log_rate in log_rates)
    size = min(max(400 // scheme.rows, 2), 60)
    fit = maximise(model_of(truth, sharing), tuple(scheme.draw(one, size, rng) for one in truth))
    parents = np.repeat(np.flatnonzero(fit.exists), size)
    sources = (one.for_resamples().take(parents) for one in fit.distributions)
    return fit, tuple(scheme.draw(one, parents.size, rng) for one in sources), parents


@pytest.mark.parametrize("sharing", ["common", "separate"])
@pytest.mark.parametrize("case", CASES)
def test_a_resample_has_the_logit_r_of_its_exact_fit(case, sharing, rng):
    fit, samples, parents = resampled(case, sharing, rng)
    rough = fit.refit(samples, parents)
    exact = maximise(fit.model, samples, tuple(one.take(parents) for one in fit.distributions))
    np.testing.assert_array_equal(rough.exists, exact.exists)
    assert exact.exists.mean() > 0.5
    z, exact_z = (RELIABILITY(fit.model, one.distributions, rough=True) for one in (rough, exact))
    if sharing == "common":
        np.testing.assert_allclose(z, exact_z, rtol=0, atol=5e-4)
        np.testing.assert_allclose(rough.error(RELIABILITY), exact.error(RELIABILITY), rtol=0.01)
    else:  # Far out, logit R is in proportion to the ratio of the shapes, and so is its error.
        errors = np.abs(z - exact_z) / np.maximum(np.abs(exact_z) / 5, 1)
        assert errors[np.abs(exact_z) < 16].max(initial=0) < 5e-4


@pytest.mark.parametrize(
    ("case", "fewest", "most"),
    [
        ("usual", 0, 0.01),
        ("huge shape, times near 1", 0, 0.01),
        ("a large sample", 0, 0),
        ("a million units", 0.2, 1),
        ("small rates, times near 1", 0.02, 0.6),
        ("huge rates, times near 0", 1, 1),
    ],
)
def test_double_precision_is_used_only_where_it_is_needed(case, fewest, most, rng, monkeypatch):
    fit, samples, parents = resampled(case, "common", rng)
    searched, search = [], fitting.maximise

    def counting(group, *arguments):
        searched.append(group.size)
        return search(group, *arguments)

    monkeypatch.setattr(fitting, "maximise", counting)
    fit.refit(samples, parents)
    assert fewest <= sum(searched) / parents.size <= most


@pytest.mark.parametrize("case", ["usual", "large rates", "small rates, times near 1", "hybrid"])
def test_a_resamples_fit_does_not_depend_on_its_batch(case, rng):
    """Only the rounding may differ, since NumPy sums a single column in another order."""
    fit, samples, parents = resampled(case, "common", rng)
    whole = fit.refit(samples, parents).value(RELIABILITY)
    for parent in np.unique(parents)[:5]:
        own = np.flatnonzero(parents == parent)
        alone = fit.take(np.array([parent])).refit(tuple(s.take(own) for s in samples), 0 * own)
        np.testing.assert_allclose(alone.value(RELIABILITY), whole[own], rtol=0, atol=1e-6)


@pytest.mark.parametrize("offset", [-8, -3, 1.5, 3])
def test_a_start_far_from_the_maximum_does_no_harm(offset, rng):
    fit, samples, parents = resampled("usual", "common", rng)
    samples = tuple(sample.with_times(lambda x: x - offset) for sample in samples)
    rough, exact = fit.refit(samples, parents), maximise(fit.model, samples)
    np.testing.assert_allclose(
        rough.value(RELIABILITY), exact.value(RELIABILITY), rtol=0, atol=5e-4, equal_nan=False
    )


def test_the_data_themselves_are_fitted_in_double_precision(rng, monkeypatch):
    monkeypatch.delattr(Kumaraswamy, "rough_profile")
    fit, _, _ = resampled("usual", "common", rng)
    (optimum,) = fit.optima
    score = sum(optimum.profiled.profile(sample, optimum.u).score for sample in fit.samples)
    assert np.abs(score).max() < 1e-10


@pytest.mark.parametrize("rows", [2, 100, 5000])
@pytest.mark.parametrize("log_rate", [-2, 0, 2, 15])
def test_the_rough_score_is_as_accurate_as_the_engine_assumes(rows, log_rate, rng):
    truth, size = member("kumaraswamy", log_rate), 20_000 // rows
    sample, shape = progressive([1] * rows).draw(truth, size, rng), np.full(size, 0.4)
    rough = truth.family.rough_profile(sample, shape)(np.full(size, 0.1))
    exact = truth.family.profile(sample, shape + 0.1)
    errors = np.abs(rough.score - exact.score) / (rows * (1 + exact.slope))
    assert np.nanmax(errors) < fitting.ROUNDING


@pytest.mark.parametrize("log_shape", [-25, 0.4, 25])
def test_rough_quantiles_have_five_digits_at_any_rate(log_shape):
    """Beyond the range of single precision, they are the exact ones."""
    log_rates = np.append(np.linspace(-8, 110, 2000), [-800, 800])
    exact = Parametric(Kumaraswamy(), (log_rates, np.array([log_shape])))
    hazards = np.geomspace(1e-12, 30, 40)[:, None]
    x = exact.for_resamples().at_hazard(hazards)
    finite = np.isfinite(exact.at_hazard(hazards))
    np.testing.assert_array_equal(np.isfinite(x), finite)
    errors = np.abs(exact.standardise(x) - np.log(hazards))[finite]
    assert 1e-7 < errors.max() < 3e-5
