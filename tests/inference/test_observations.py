"""Intervals, entry, records and ranked sets, against R's survival package and by hand."""

import json

import numpy as np
import pytest
from scipy import stats

from stressrel.analysis.goodness import ks_distance
from stressrel.analysis.schemes import infer
from stressrel.data.empirical import survival, survival_at
from stressrel.data.sample import Sample, tabulate
from stressrel.inference.bootstrap.resampling import refits
from stressrel.inference.engines import maximise
from stressrel.inference.likelihood import Likelihood
from stressrel.inference.selection import encode, log_likelihood
from stressrel.inference.setting import Options, Setting
from stressrel.methods import METHODS
from stressrel.schemes.ranked_sets import RankedSets
from stressrel.schemes.records import RecordValues
from tests.support import REFERENCE, assert_mean, assert_rate, fitted, member, model_of, simulated

pytestmark = pytest.mark.usefixtures("quietly")
R = {
    key: np.array(values, dtype=float)
    for key, values in json.loads((REFERENCE / "intervals.json").read_text()).items()
}
LIFE, FROZEN = member("weibull", 0, np.log(1.5)), stats.weibull_min(1.5)
TIMES = np.array([0.4, 0.9, 1.7])


def sides(*keys):
    return [{key: R[key][part] for key in keys} for part in (slice(25), slice(25, None))]


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic", "logistic", "normal"])
def test_fits_to_intervals_agree_with_survreg(family):
    inference = fitted(family, *sides("lower", "upper"))
    fit = inference.estimate
    (first, second), (other, _) = (side.at(np.array([0, 1])) for side in fit.distributions)
    found = first, other, second - first, log_likelihood(fit, inference.in_user_units)[0]
    assert found == pytest.approx(R[family], abs=1e-6)


@pytest.mark.parametrize(
    ("curve", "keys", "tolerance"),
    [
        ("turnbull", ("lower", "upper"), 2e-3),  # survfit stops its EM at steps of 5e-5
        ("truncated", ("time", "status", "entry"), 1e-8),
    ],
)
def test_the_curve_without_a_model_agrees_with_survfit(curve, keys, tolerance):
    sample = fitted("normal", *sides(*keys)).samples[0]
    found = survival_at(sample, survival(sample), R["times"][:, None])
    assert found[:, 0] == pytest.approx(R[curve], abs=tolerance)


def test_an_exponential_with_entry_has_the_rate_of_failures_over_time_watched():
    data = sides("time", "status", "entry")
    for side, own in zip(fitted("exponential", *data).estimate.distributions, data, strict=True):
        rate = own["status"].sum() / (own["time"] - own["entry"]).sum()
        assert side.natural("rate") == pytest.approx(rate)


def test_the_likelihoods_of_records_and_ranked_sets_by_hand():
    x, f, cdf, sf = np.log(TIMES)[:, None], FROZEN.pdf(TIMES), FROZEN.cdf(TIMES), FROZEN.sf(TIMES)
    for sample, factor in (
        (RecordValues(3, upper=True).observe(x), 1 / (sf[0] * sf[1])),
        (RecordValues(3, upper=False).observe(x), 1 / (cdf[1] * cdf[2])),
        (
            RankedSets(3, 1).observe(x, np.array([2, 1, 3])),
            cdf[0] * sf[0] * sf[1] ** 2 * cdf[2] ** 2,
        ),
    ):
        assert np.exp(Likelihood.of(sample)(LIFE)) == pytest.approx((f * TIMES).prod() * factor)


def test_the_likelihood_of_truncated_intervals_by_hand():
    lower, entry = np.array([-np.inf, 0.5, 1.7]), np.array([-np.inf, 0.2, 1])
    sample = tabulate(TIMES, np.array([2, 3, 0]), np.array([0, 0, 4]), lower, entry)
    sf = FROZEN.sf
    expected = (1 - sf(0.4)) ** 2 * ((sf(0.5) - sf(0.9)) / sf(0.2)) ** 3 * (sf(1.7) / sf(1)) ** 4
    assert np.exp(Likelihood.of(sample.encoded(LIFE.family.axis))(LIFE)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("lower", "upper", "entry", "terms"),
    [
        ([-np.inf, 0.4, 0.9], TIMES, None, 1),
        ([0.1, 0.4, 0.9], TIMES, None, 2),
        ([-np.inf, 0.4, 1.1], TIMES, None, 3),
        ([-np.inf, 0.4, 0.9], [0.4, 0.9, 0.9], None, 4),
        ([-np.inf, 0.4, 0.9], TIMES, [-np.inf, 0.2, 0.3], 4),
    ],
    ids=["life table", "late start", "gap", "exact failure", "entry"],
)
def test_the_likelihood_of_inspections_with_removals_by_hand(lower, upper, entry, terms):
    failed, removed, sf = np.array([2.0, 3, 1]), np.array([1.0, 0, 4]), FROZEN.sf
    columns = (upper, failed, failed + removed, lower, entry)
    sample = Sample(*(None if each is None else np.array(each)[:, None] for each in columns))
    likelihood = Likelihood.of(sample.encoded(LIFE.family.axis))
    chances = np.where(np.less(lower, upper), sf(lower) - sf(upper), FROZEN.pdf(upper) * upper)
    expected = chances**failed * sf(upper) ** removed / sf(entry or 0) ** (failed + removed)
    assert likelihood(LIFE) == pytest.approx(np.log(expected).sum())
    assert len(likelihood.terms) == terms


def test_a_users_inspections_are_a_life_table_though_survivors_have_their_own_rows():
    failed, removed, lower = np.array([2, 3, 1]), np.array([1, 0, 4]), np.array([-np.inf, 0.4, 0.9])
    likelihood = Likelihood.of(tabulate(TIMES, failed, removed, lower).encoded(LIFE.family.axis))
    expected = (FROZEN.sf(lower) - FROZEN.sf(TIMES)) ** failed * FROZEN.sf(TIMES) ** removed
    assert likelihood(LIFE) == pytest.approx(np.log(expected).sum())
    assert len(likelihood.terms) == 1


def test_a_long_life_table_is_binned_like_other_intervals():
    x, ones = np.linspace(-3, 1, 400)[:, None], np.ones((400, 1))
    likelihood = Likelihood.of(Sample(x, ones, ones, np.insert(x[:-1], 0, -np.inf, axis=0)))
    assert likelihood.binned()(LIFE) == pytest.approx(likelihood(LIFE), rel=1e-4)


@pytest.mark.parametrize("width", [0, 0.3, 1.5])
def test_a_large_samples_binned_likelihood_is_cheap_and_peaks_at_the_same_place(width, rng):
    life = rng.weibull(1.5, (2, 10_000))
    lower, upper = (life * np.exp(side * width * rng.random(life.shape)) for side in (-1, 1))
    data = ({"lower": low, "upper": high} for low, high in zip(lower, upper, strict=True))
    fit = fitted("loglogistic", *data, common=[]).estimate
    binned = Likelihood.of(fit.samples[0]).binned()
    assert binned.rows <= 1000
    for step in np.eye(4)[:2, :, None]:  # half the difference is the peak's shift, in errors
        below, above = (binned(fit.displaced(side * step)[0][0]) for side in (-1, 1))
        assert abs(above - below) / 2 < 0.1


def inspected(rng, count=30):
    ends = np.array([-np.inf, 0.3, 0.6, 0.9, 1.3, 1.8, np.inf])
    cell = np.searchsorted(ends, rng.weibull(1.5, count))
    failed = cell < 6
    x = np.minimum(ends[cell], 1.8)
    return tabulate(x, failed * 1, ~failed * 1, np.where(failed, ends[cell - 1], x))


def limited(rng, count=30):
    life, ones = rng.weibull(1.5, count), np.ones(count)
    return tabulate(np.maximum(life, 0.5), ones, 0 * ones, np.where(life < 0.5, -np.inf, life))


def truncated(rng, count=30):
    entry, ones = rng.uniform(0, 0.5, count), np.ones(count)
    life = (entry**1.5 + rng.exponential(size=count)) ** (1 / 1.5)
    return tabulate(life, ones, 0 * ones, entry=entry)


@pytest.mark.parametrize("observe", [inspected, limited, truncated])
def test_the_test_of_fit_keeps_its_level(observe, rng):
    """A distance exceeds all of 9 resamples' with the chance 1/10, and has a uniform rank."""
    model, ranks = model_of((LIFE, LIFE), "separate"), []
    for _ in range(60):
        in_user_units = observe(rng), observe(rng)
        fit = maximise(model, encode(model, in_user_units), near=(LIFE, LIFE))
        (again,) = refits(fit, list(map(infer, in_user_units)), 9, rng)
        own, others = (map(ks_distance, e.samples, e.distributions) for e in (fit, again))
        ranks += [(first > second).sum() for first, second in zip(own, others, strict=True)]
    assert_rate(np.equal(ranks, 9), 0.1)
    assert_mean(ranks, 4.5)


def test_the_nonparametric_bootstrap_draws_whole_units(rng):
    fit = fitted("weibull", *sides("time", "status", "entry")).estimate
    sample = next(refits(fit, fit.samples, 400, rng)).samples[0]
    assert (sample.units.sum(axis=0) == 25).all()
    assert (sample.entry == fit.samples[0].entry).all()
    assert_mean(sample.failures, 20)
    assert_mean((sample.failures - 20) ** 2, 25 * 0.8 * 0.2)


def test_the_nonparametric_bootstrap_stays_within_each_rank(rng):
    fit = simulated("weibull", "common", RankedSets(3, 5), 2)[0].estimate
    sample = next(refits(fit, fit.samples, 20, rng)).samples[0]
    for rank in range(3):
        assert ((sample.units * (sample.below == rank)).sum(axis=0) == 5).all()
    assert sample.units.max() > 1


@pytest.mark.parametrize("scheme", [RankedSets(8, 1), RecordValues(5, upper=True)])
def test_what_cannot_be_resampled_is_left_to_the_parametric_bootstrap(scheme):
    model, options = model_of((LIFE, LIFE), "common"), Options(bootstrap="nonparametric")
    assert "parametric" in METHODS["boot_p"].obstacle(Setting(model, (scheme, scheme), options))


def test_scipys_censored_data_are_fitted_as_scipy_does():
    lower, upper = np.nan_to_num(R["lower"], nan=-np.inf), np.nan_to_num(R["upper"], nan=np.inf)
    data = stats.CensoredData.interval_censored(lower, upper)
    found, _ = fitted("gumbel", data, R["time"], common=[]).estimate.distributions
    expected = stats.gumbel_r.fit(data)
    assert tuple(found.parameters().values()) == pytest.approx(expected, abs=1e-3)
