"""The bootstrap of estimators other than the MLE."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import special, stats

import stressrel
from stressrel.inference import batch
from stressrel.methods import METHODS
from stressrel.methods.bootstrap import find_estimator, repeating, resamples_of
from stressrel.model.priors import FLAT, Gamma, Prior
from stressrel.simulation.fingerprint import fingerprint
from tests.support import STRENGTH, STRESS, answer, assert_mean, fitted, progressive, simulated

pytestmark = pytest.mark.usefixtures("quietly", "registries")


def of(interval, estimator):
    return repeating(METHODS[interval], find_estimator(estimator))


def test_a_users_copy_of_the_mle_gets_the_interval_of_the_mle(monkeypatch):
    monkeypatch.setattr(batch, "RESAMPLES_AT_ONCE", 70)  # A batch then cuts through a data set.

    @stressrel.register_estimator
    def copy(stress, strength, fit):
        return fit.estimate

    inference, _ = simulated("weibull", "common", progressive([1, 0, 2, 0, 0]), 3, resamples=99)
    for interval in ("boot_p", "boot_bca"):
        assert of(interval, "copy")(inference) == pytest.approx(answer(interval, inference))


def test_a_users_estimator_sees_whole_resamples_that_are_drawn_from_the_mle():
    """The MLE of an exponential needs only the total time, but other estimators need each time."""

    @stressrel.register_estimator
    def by_first_times(stress, strength):
        return strength.time[:, 0] / (stress.time[:, 0] + strength.time[:, 0])

    inference = fitted("exponential", STRESS, STRENGTH, resamples=4000)
    (values,) = resamples_of(inference, METHODS["by_first_times"], FLAT).values
    # The log of a ratio of two exponentials is logistic.
    assert stats.kstest(values, stats.logistic(inference.mle[0]).cdf).pvalue > 1e-4


def test_a_data_set_without_a_fit_has_no_resamples_for_an_estimator_to_trip_over():
    @stressrel.register_estimator
    def careless(stress, strength, fit):
        np.asarray_chkfinite(stress.time)
        return fit.estimate

    inference, _ = simulated("weibull", "common", progressive([0] * 6, 0.5), 12, resamples=40)
    assert 0 < np.isnan(inference.mle).sum() < 12
    expected = answer("boot_p", inference)
    assert of("boot_p", "careless")(inference) == pytest.approx(expected, nan_ok=True)
    hopeless = fitted("weibull", [1, 1], [2, 2])
    assert np.isnan(of("boot_p", "careless")(hopeless)).all()


def test_bca_measures_the_bias_from_the_fit_that_the_resamples_come_from():
    """This estimator has no bias in them, however far it is from the MLE in the data."""

    @stressrel.register_estimator
    def by_first_times(stress, strength):
        return strength.time[:, 0] / (stress.time[:, 0] + strength.time[:, 0])

    inference = fitted("exponential", [0.01, 2, 3], STRENGTH[:3], resamples=4000, level=0.5)
    assert answer("by_first_times", inference) > inference.mle + 4
    expected = inference.mle + stats.logistic.ppf([0.25, 0.75])
    assert of("boot_bca", "by_first_times")(inference)[:, 0] == pytest.approx(expected, abs=0.35)


def test_saved_results_are_kept_only_while_the_estimator_is_unchanged():
    def key(value):
        @stressrel.register_estimator
        def constant(stress, strength):
            return np.full(len(stress.time), value)

        return fingerprint(of("boot_p", "constant"))

    assert key(0.25) == key(0.25) != key(0.75)
    assert fingerprint(of("boot_p", "cvm")) == fingerprint(of("boot_p", "cvm"))
    assert len({fingerprint(of("boot_p", name)) for name in ("mle", "lse", "wlse", "cvm")}) == 4


def test_an_estimator_with_a_fit_draws_from_that():
    """For exponentials any estimate of logit R is unbiased if the samples are equally large."""
    inference = fitted("exponential", [1, 1.1, 1.2, 1.3], [0.1, 0.2, 0.3, 30], resamples=4000)
    (own,) = answer("mps", inference)
    (values,) = resamples_of(inference, METHODS["mps"], FLAT).values
    assert_mean(values, own)
    assert abs(own - inference.mle[0]) > 10 * stats.sem(values)


def test_the_nonparametric_bca_of_a_users_estimator_is_scipys(rng):
    def log_ratio(stress, strength, axis=-1):
        return np.log(np.mean(strength**2, axis) / np.mean(stress**2, axis))

    @stressrel.register_estimator
    def by_squares(stress, strength):
        return special.expit(log_ratio(stress.time, strength.time))

    data = rng.exponential(1, 9), rng.exponential(3, 14)
    inference = fitted("exponential", *data, bootstrap="nonparametric", resamples=9999)
    (values,) = resamples_of(inference, METHODS["by_squares"], FLAT).values
    theirs = stats.bootstrap(
        data,
        log_ratio,
        n_resamples=0,
        bootstrap_result=SimpleNamespace(bootstrap_distribution=values),
    ).confidence_interval
    ours, ranks = of("boot_bca", "by_squares")(inference)[:, 0], np.sort(values).searchsorted
    assert np.abs(ranks(ours) - ranks(theirs)).max() <= 1


def test_a_bayes_estimator_is_repeated_under_its_prior():
    inference = fitted("exponential", STRESS, STRENGTH, resamples=99)
    interval = of("boot_p", "bayes")
    assert interval.bayesian
    sure = Prior((), Gamma(1e6, 1e6))  # Both rates are all but known to be 1.
    assert interval(inference, sure)[:, 0] == pytest.approx([0, 0], abs=1e-3)
    assert np.ptp(interval(inference, FLAT)) > 1


def test_a_bootstrap_says_what_it_or_its_estimator_lacks():
    setting = fitted("gamma", STRESS, STRENGTH).setting
    assert of("boot_p", "amle").obstacle(setting) == "repeats amle, which needs the weibull family"
    assert "standard error" in of("boot_t", "mps").obstacle(setting)
    assert "standard error" in of("boot_t_logit", "mps").obstacle(setting)
    assert of("boot_t", "mle").obstacle(setting) is None
    options = replace(setting.options, bootstrap="nonparametric")
    censored = replace(setting, schemes=(progressive([3, 0, 0]),) * 2, options=options)
    assert "complete samples" in of("boot_bca", "mps").obstacle(censored)
    with pytest.raises(stressrel.InputError, match="wald is no estimator"):
        find_estimator("wald")
