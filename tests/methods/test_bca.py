"""The BCa interval against SciPy's, and against exact theory."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from stressrel.inference.bootstrap.acceleration import by_score
from stressrel.methods import BUILT_IN
from stressrel.methods.bootstrap import jackknife_acceleration
from stressrel.model.estimands import RELIABILITY, ParameterValue
from stressrel.model.priors import FLAT
from tests.support import answer, fitted, progressive, simulated

pytestmark = pytest.mark.usefixtures("quietly")


def test_the_nonparametric_interval_is_scipys(rng):
    data = rng.exponential(1, 9), rng.exponential(3, 14)
    inference = fitted("exponential", *data, bootstrap="nonparametric", resamples=9999)
    (resamples,) = inference.resamples.values
    theirs = stats.bootstrap(
        data,
        lambda stress, strength: np.log(strength.mean() / stress.mean()),
        n_resamples=0,
        bootstrap_result=SimpleNamespace(bootstrap_distribution=resamples),
    ).confidence_interval
    # SciPy takes the ((B - 1)p + 1)-th resample, which is up to one rank from the (B + 1)p-th.
    ours, ranks = answer("boot_bca", inference)[:, 0], np.sort(resamples).searchsorted
    assert np.abs(ranks(ours) - ranks(theirs)).max() <= 1
    assert np.abs(ranks(ours) - ranks(answer("boot_p", inference)[:, 0])).max() > 20


def test_the_jackknife_leaves_out_censored_units_too():
    times, status = np.array([1, 2, 2, 4, 7, 7, 7.0]), np.array([1, 1, 0, 1, 0, 0, 0])
    inference = fitted("exponential", {"time": times, "status": status}, [3, 5, 9])
    without = np.log((status.sum() - status) / (times.sum() - times))
    influence = without.mean() - without
    expected = (influence**3).sum() / (6 * (influence**2).sum() ** 1.5)
    rate = ParameterValue.of(inference.model, 0, "rate")
    found = jackknife_acceleration(inference.about(rate), BUILT_IN["mle"], FLAT)
    assert found == pytest.approx([expected])


def test_the_parametric_acceleration_is_a_sixth_of_the_scores_skewness():
    """For a mean after d failures the score is Gamma(d), however many units are censored."""
    count, scheme = 20_000, progressive([0, 0, 0, 20])
    inference, _ = simulated("exponential", "common", scheme, 2, resamples=count)
    fit, mean = inference.estimate, ParameterValue.of(inference.model, 0, "mean")
    noise = 4.5 * np.sqrt(20 / count) / 6  # the skewness of a Gamma(4) has the variance 19.7/B
    assert by_score(fit, mean, inference.redrawn()) == pytest.approx(
        [2 / 4**0.5 / 6] * 2, abs=noise
    )
    assert by_score(fit, RELIABILITY, inference.redrawn()) == pytest.approx([0, 0], abs=noise)


def test_the_parametric_interval_is_near_the_exact_one():
    inference, _ = simulated(
        "exponential", "common", progressive([1] * 10), 1, level=0.9, resamples=50_000
    )
    inference = inference.about(ParameterValue.of(inference.model, 0, "rate"))
    exact = inference.mle + np.log(stats.gamma(10).ppf([0.05, 0.95]) / 10)
    assert answer("boot_bca", inference)[:, 0] == pytest.approx(exact, abs=0.03)
    assert answer("boot_p", inference)[0, 0] > exact[0] + 0.1
