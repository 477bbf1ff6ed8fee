"""The strength factor multiplies all that is known of the strength, and is never a mere guess."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import logit

import stressrel
from stressrel.model.target import Target
from stressrel.report.margins import verdict

STRENGTHS = np.random.default_rng(1).normal(84, 9, 18)
STRESSES = np.random.default_rng(2).normal(70, 9, 12)
N = len(STRENGTHS)
SEARCH = 2e-3  # the search stops within 5e-4, and the draws leave about as much


def factor(strength=STRENGTHS, target=0.99, **options):
    result = stressrel.fit(strength=strength, target=target, methods=["matching"], **options)
    return result.target.strength_factor


def test_a_known_sd_gives_the_factor_of_the_normal_tolerance_bound():
    lowest = STRENGTHS.mean() - 9 * (stats.norm.ppf(0.99) + stats.norm.ppf(0.95) / N**0.5)
    assert factor(known_stress=75, family="normal", sd=9) == pytest.approx(75 / lowest, SEARCH)


def test_an_sd_that_is_known_for_both_sides_is_multiplied_for_the_strength_alone():
    c = factor(stress=STRESSES, family="normal", sd=9)
    error = 9 * np.sqrt(c**2 / N + 1 / len(STRESSES))
    margin = c * STRENGTHS.mean() - STRESSES.mean() - stats.norm.ppf(0.95) * error
    assert margin / (9 * np.hypot(c, 1)) == pytest.approx(stats.norm.ppf(0.99), abs=5 * SEARCH)


def test_a_baseline_is_multiplied():
    baseline = stats.gamma(60, scale=1.4)
    rate = stats.gamma.ppf(0.95, N) / -baseline.logsf(STRENGTHS).sum()
    found = factor(known_stress=75, family="phr", baseline="gamma(a=60, scale=1.4)")
    assert found == pytest.approx(75 / baseline.isf(0.99 ** (1 / rate)), SEARCH)


def test_a_known_sd_is_multiplied_after_a_test_without_failures():
    survivors = {"time": [90.0], "status": [0], "count": [12]}
    lowest = 90 + 9 * (stats.norm.ppf(0.05 ** (1 / 12)) - stats.norm.ppf(0.99))
    found = factor(survivors, known_stress=95, family="normal", sd=9)
    assert found == pytest.approx(95 / lowest, SEARCH)


KNOWN = {  # the options, for strengths multiplied by c
    "mean": lambda c: {"family": "normal", "known": {"mean": 84 * c}},
    "meanlog": lambda c: {"family": "lognormal", "known": {"meanlog": np.log(84 * c)}},
    "scale": lambda c: {"family": "weibull", "known": {"scale": 88 * c}},
    "rate": lambda c: {"family": "gamma", "known": {"rate": 1 / c}},
    "shape with a unit": lambda c: {"family": "gompertz", "shape": 0.1 / c},
    "location": lambda c: {"family": "rayleigh", "location": 50 * c},
    "threshold": lambda c: {"family": "weibull3", "known": {"threshold": 40 * c}},
    "taken off": lambda c: {"family": "weibull", "threshold": 50 * c},
    "taken off an average": lambda c: {"threshold": 50 * c},
    "scipy": lambda c: {"family": "scipy.logistic", "known": {"scale": 5 * c}},
}


@pytest.mark.parametrize("options", KNOWN.values(), ids=KNOWN)
def test_a_fit_with_the_known_values_multiplied_by_hand_just_meets_the_target(options, monkeypatch):
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 8000)
    result = stressrel.fit(STRENGTHS, known_stress=75, target=0.99, methods=["mle"], **options(1))
    c = result.target.strength_factor
    again = stressrel.fit(c * STRENGTHS, known_stress=75, methods=["mle"], **options(c))
    assert again.reliability.lower_bound == pytest.approx(0.99, abs=3e-4)
    assert not any("Multiplied" in warning for warning in result.warnings)


@pytest.mark.parametrize("family", ["lindley", "kumaraswamy", "burr12"])
def test_a_family_without_a_scale_is_named_and_the_factor_is_still_right(family):
    """P(s < c · strength) is P(s/c < strength), for which the plain model will do."""
    strengths = np.random.default_rng(3).beta(3, 2, 15)
    options = {"family": family, "methods": ["mle"]}
    result = stressrel.fit(strengths, known_stress=0.5, target=0.9, **options)
    lighter = stressrel.fit(strengths, known_stress=0.5 / result.target.strength_factor, **options)
    assert lighter.reliability.lower_bound == pytest.approx(0.9, abs=3e-4)
    assert any(f"do not follow the family {family}" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    "logit_at",
    [
        lambda c: np.nan if 1.9 < c < 5 else np.log(c) + logit(0.9) - 1,
        lambda c: np.nan if c > 2 else np.log(c),
        lambda c: np.log(c) / 1000,
        lambda c: np.nan,
    ],
    ids=["a gap around the root", "an end before it", "out of reach", "no R at all"],
)
def test_a_search_that_does_not_converge_gives_no_factor_and_says_so(logit_at):
    target = Target.judge(0.9, logit_at)
    assert np.isnan(target.strength_factor)
    assert "did not converge" in next(target.warnings())
    assert verdict(target) == "The target R ≥ 0.9 is not met."


def test_a_step_too_far_is_taken_back():
    target = Target.judge(0.9, lambda c: np.nan if c > 20 else np.log(c))
    assert target.strength_factor == pytest.approx(9)


def test_calc_tells_a_factor_that_does_not_exist_from_one_that_was_not_found():
    negative = stressrel.calc(1, "normal(mean=1, sd=1)", target=0.9)  # R stays below Φ(1)
    assert "No multiple" in verdict(negative.target)
    assert not negative.warnings
    wide = stressrel.calc("lognormal(meanlog=0, sdlog=100)", 2, target=0.9)  # it takes e^127
    assert any("did not converge" in warning for warning in wide.warnings)


def test_fit_warns_of_a_factor_that_was_not_found():
    stress = "lognormal(meanlog=0, sdlog=100)"
    result = stressrel.fit(STRENGTHS, known_stress=stress, family="exponential", target=0.9)
    assert any("did not converge" in warning for warning in result.warnings)
