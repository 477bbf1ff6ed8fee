"""`--families`: the average over exactly those, and each one's fit to each sample."""

import csv
import io
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

import stressrel
from stressrel.analysis.choice import setting_the_bound
from tests.support import ERRORS, integral

STRESS = np.array([2.1, 3.4, 4.0, 5.2, 6.9, 2.8, 3.1, 4.4, 1.7, 3.8])
STRENGTH = np.array([4.4, 6.1, 7.5, 8.3, 10.2, 5.0, 6.6, 5.7, 13.9, 7.1, 5.4, 6.3])


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    monkeypatch.setattr("stressrel.analysis.checks.RESAMPLES", 19)
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 256)


def test_a_normal_fit_has_the_textbook_errors_criteria_and_tests(monkeypatch):
    monkeypatch.setattr("stressrel.analysis.checks.RESAMPLES", 9999)
    (fit,) = stressrel.fit(STRENGTH, families="normal").comparison["strength"]
    n, normal = len(STRENGTH), stats.norm(*stats.norm.fit(STRENGTH))
    sd, deviance = normal.std(), -2 * normal.logpdf(STRENGTH).sum()
    assert fit.estimates == pytest.approx({"mean": normal.mean(), "sd": sd})
    errors = {"mean": sd / np.sqrt(n), "sd": sd / np.sqrt(2 * n)}
    assert fit.standard_errors == pytest.approx(errors, rel=1e-3)
    criteria = [deviance + 4, deviance + 4 + 12 / (n - 3), deviance + 2 * np.log(n)]
    assert [fit.aic, fit.aicc, fit.bic] == pytest.approx(criteria)

    # The first row is the data, and the others give each statistic's null distribution.
    draws = np.sort(np.random.default_rng(1).standard_normal((20_000, n)), axis=1)
    u = stats.norm.cdf(stats.zscore([np.sort(STRENGTH), *draws], axis=1))
    i = np.arange(1, n + 1)
    ks = np.maximum(i / n - u, u - (i - 1) / n).max(axis=1)
    ad = -n - ((2 * i - 1) * (np.log(u) + np.log1p(-u[:, ::-1]))).mean(axis=1)
    assert ks[0] == pytest.approx(stats.kstest(STRENGTH, normal.cdf).statistic)
    for test, values in ((fit.kolmogorov_smirnov, ks), (fit.anderson_darling, ad)):
        p = np.mean(values[1:] >= values[0])
        assert test.statistic == pytest.approx(values[0])
        assert test.p_value == pytest.approx(p, abs=ERRORS * np.sqrt(p * (1 / 9999 + 1 / 20_000)))


def test_under_censoring_anderson_darling_is_its_integral_up_to_the_last_time():
    time, status = np.minimum(STRENGTH, 8), (STRENGTH < 8) & (STRENGTH != 5.7)
    (fit,) = stressrel.fit({"time": time, "status": status}, families="weibull").comparison[
        "strength"
    ]
    weibull = stats.weibull_min(fit.estimates["shape"], scale=fit.estimates["scale"])
    estimate = stats.ecdf(stats.CensoredData.right_censored(time, ~status)).cdf.evaluate
    pieces = (
        integral(
            lambda u, t=start: (estimate(t) - u) ** 2 / (u * (1 - u)), *weibull.cdf([start, end])
        )
        for start, end in pairwise([0, *np.unique(time)])
    )
    assert fit.anderson_darling.statistic == pytest.approx(len(time) * sum(pieces))
    assert fit.bic - fit.aic == pytest.approx(2 * np.log(status.sum()) - 4)


def test_intervals_have_only_the_kolmogorov_smirnov_test():
    sample = {"lower": np.floor(STRENGTH), "upper": np.floor(STRENGTH) + 1}
    (fit,) = stressrel.fit(sample, families="weibull").to_dict()["comparison"]["strength"]
    assert fit["anderson_darling"] == {"statistic": None, "p_value": None}
    assert fit["kolmogorov_smirnov"]["p_value"] > 0


@pytest.mark.usefixtures("registries")
def test_exactly_the_named_families_take_part_a_users_own_included():
    stressrel.define_family("mine", sf="exp(-t/theta)", parameters={"theta": "positive"})
    result = stressrel.fit(STRESS, STRENGTH, families=["mine", "exponential", "mine"])
    pairs = {"mine", "exponential", "mine/exponential", "exponential/mine"}
    assert {model.family for model in result.models} == pairs
    assert result.left_out == {}
    own, built_in = sorted(result.comparison["stress"], key=lambda fit: fit.family != "mine")
    assert own.aic == pytest.approx(built_in.aic)
    assert own.standard_errors["theta"] == pytest.approx(STRESS.mean() / np.sqrt(10), rel=1e-3)


def test_one_family_of_three_parameters_gives_its_own_interval_at_the_wider_level(monkeypatch):
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 2048)
    rng = np.random.default_rng(3)
    data = 1 + rng.weibull(2.5, 40), 1.4 + rng.weibull(2.5, 40)
    options = {"separate": True, "methods": ["mle"]}
    averaged = stressrel.fit(*data, families="weibull3", **options).reliability
    alone = stressrel.fit(*data, family="weibull3", level=0.975, **options).reliability
    assert (averaged.lower, averaged.upper) == pytest.approx((alone.lower, alone.upper), abs=0.015)


def test_a_models_share_of_the_tail_is_its_weight_times_its_own_tail(monkeypatch):
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 16_000)
    result = stressrel.fit(STRENGTH, known_stress=2, families="weibull,gamma", methods=["mle"])
    (first, *_), bound = setting_the_bound(result.models), result.reliability.lower_bound
    assert first.family == "weibull"
    assert first.weight < 0.5 < first.tail_share
    level = 1 - 0.025 * first.tail_share / first.weight
    alone = stressrel.fit(STRENGTH, known_stress=2, family="weibull", level=level, methods=["mle"])
    assert 1 - alone.reliability.lower_bound == pytest.approx(1 - bound, rel=0.03)


def test_a_family_that_cannot_be_fitted_is_warned_of():
    result = stressrel.fit(STRENGTH, families="normal,kumaraswamy")
    assert [fit.family for fit in result.comparison["strength"]] == ["normal"]
    assert any("kumaraswamy is left out for the strength" in text for text in result.warnings)
    few = stressrel.fit([1, 3, 4, 7], families="normal,lognormal3")
    assert any("too many parameters" in text for text in few.warnings)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"families": "weibul"}, "did you mean 'weibull'"),
        ({"families": ""}, "names no family"),
        ({"families": "kumaraswamy"}, "row 1: the strength 4.4 is outside"),
        ({"families": "weibull", "family": "normal"}, "give one of the two"),
        ({"families": "weibull", "known": {"shape": 2}}, "give one of the two"),
    ],
)
def test_bad_families_get_one_message(options, message):
    with pytest.raises(stressrel.InputError, match=message):
        stressrel.fit(STRENGTH, **options)


def test_every_format_has_the_comparison(cli):
    text = "\n".join(map(str, ["strength", *STRENGTH]))
    (fit,) = stressrel.fit(STRENGTH, families="lognormal").comparison["strength"]
    printed = {
        form: cli("fit", "-", "--families", "lognormal", "--format", form, stdin=text).stdout
        for form in ("text", "markdown", "latex", "csv")
    }
    rows = list(csv.DictReader(io.StringIO(printed.pop("csv"))))
    assert {row["Parameter"]: float(row["SE"]) for row in rows} == pytest.approx(
        fit.standard_errors
    )
    assert float(rows[0]["AD p"]) == fit.anderson_darling.p_value
    for output in printed.values():
        assert f"{fit.bic:.2f}" in output
        assert f"{fit.anderson_darling.statistic:.3f}" in output
        assert "estimated parameters" in " ".join(output.split())
