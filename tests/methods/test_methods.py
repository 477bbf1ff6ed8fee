"""Each method against a hand-worked case, theory, or a separate calculation."""

from dataclasses import replace
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.special import expit, hyp2f1, logit

import stressrel
from stressrel.distributions.families.shifted import Shifted
from stressrel.inference.posterior.draws import Draws
from stressrel.inference.posterior.mixture import mix_over_shape
from stressrel.methods import METHODS, Kind
from stressrel.model.events import System
from stressrel.model.priors import FLAT, MATCHING, Gamma, Prior
from tests.support import (
    ALL_FAMILIES,
    ERRORS,
    STRENGTH,
    STRESS,
    answer,
    assert_mean,
    assert_rate,
    integral,
    member,
    progressive,
    simulated,
)

pytestmark = pytest.mark.usefixtures("quietly")
INFORMED = Prior((("stress", Gamma(1, 2)),), others=Gamma(2, 1))


def covered(limits, truth):
    return (limits[0] <= truth) & (truth <= limits[1])


def test_a_tiny_exponential_sample_by_hand():
    # W1 = 1·2 + 2 + 4 = 8 with 3 failures; W2 = 3 + 5·3 = 18 with 2: R = (3/8) / (3/8 + 1/9).
    result = stressrel.fit(
        {"time": [1, 2, 4], "removed": [1, 0, 0]},
        {"time": [3, 5], "removed": [0, 2]},
        family="exponential",
        level=0.9,
    )
    r, half = 27 / 35, stats.norm.ppf(0.95) * (1 / 3 + 1 / 2) ** 0.5
    assert result.estimates["mle"] == pytest.approx(r)
    assert result.log_likelihood == pytest.approx(3 * np.log(3 / 8) + 2 * np.log(1 / 9) - 5)
    assert result.estimates["umvue"] == pytest.approx(1 - (8 / 18) / 3)  # 1 - E[B1]·W1/W2
    modal = (2 / 8) / (2 / 8 + 1 / 18)
    lindley = modal + modal * (1 - modal) * ((1 - modal) / 2 - modal)
    assert result.estimates["lindley"] == pytest.approx(lindley)
    assert result.intervals["wald"] == pytest.approx((r - half * r * (1 - r), 1))
    assert result.intervals["logit"] == pytest.approx(expit(logit(r) + np.array([-half, half])))
    odds = 27 / 8 * stats.f(6, 4).ppf([0.05, 0.95, 0.1])
    for name in ("exact", "credible", "matching"):
        assert result.intervals[name] == pytest.approx((odds / (1 + odds))[:2])
    assert result.reliability.lower_bound == pytest.approx(odds[2] / (1 + odds[2]))


def test_bayes_estimates_match_their_closed_forms():
    prior, loss = {"stress": (0.9, 1.1), "strength": (2.1, 1.2)}, {"k": 2, "l": -0.5, "linex": 3}
    result = stressrel.fit(STRESS, STRENGTH, family="exponential", prior=prior, loss=loss)
    a, b, b1, b2 = 5.9, 7.1, STRESS.sum() + 1.1, STRENGTH.sum() + 1.2

    def density(r):
        return (
            stats.beta(a, b).pdf(r * b1 / (r * b1 + (1 - r) * b2))
            * b1
            * b2
            / (r * b1 + (1 - r) * b2) ** 2
        )

    def mean(function):
        return integral(lambda r: function(r) * density(r), 0, 1)

    square = a / (a + b) * (b1 / b2) ** a * hyp2f1(a + b, a + 1, a + b + 1, 1 - b1 / b2)
    roots = np.roots([2 * (b1 - b2), -((a - 1) * b2 + (b - 1) * b1 + 2 * (b1 - b2)), (a - 1) * b2])
    expected = {
        "bayes": square,
        "bayes_mode": roots[(roots > 0) & (roots < 1)][0],
        "bayes_weighted": mean(lambda r: r**3 / (1 - r) ** 0.5)
        / mean(lambda r: r**2 / (1 - r) ** 0.5),
        "bayes_stein": 1 / mean(lambda r: 1 / r),
        "bayes_linex": -np.log(mean(lambda r: np.exp(-3 * r))) / 3,
    }
    assert {name: result.estimates[name] for name in expected} == pytest.approx(expected, abs=1e-6)
    assert result.posterior_sd == pytest.approx(mean(lambda r: (r - square) ** 2) ** 0.5, abs=1e-6)
    lower, upper = result.intervals["hpd"]
    assert density(lower) == pytest.approx(density(upper), rel=1e-5)
    assert integral(density, lower, upper) == pytest.approx(0.95)


def test_with_one_failure_the_posterior_peaks_at_the_edge_and_stein_has_no_answer():
    result = stressrel.fit([20], STRENGTH, family="exponential")
    assert result.intervals["hpd"][0] == result.estimates["bayes_mode"] == 0
    assert "bayes_stein" in result.unavailable


@pytest.mark.parametrize(("d1", "d2"), [(2, 2), (5, 9), (120, 80)])
@pytest.mark.parametrize("ratio", [Fraction(1, 50), Fraction(9, 10)])
def test_the_umvue_is_the_papers_sum_in_exact_arithmetic(d1, d2, ratio):
    terms = ((-ratio) ** k * Fraction(comb(d1 - 1, k), comb(d2 + k - 1, k)) for k in range(d1))
    stress, strength = np.full(d1, 1 / d1), np.full(d2, float(ratio) / d2)
    expected = float(1 - sum(terms))
    forward, backward = (
        stressrel.fit(*pair, family="exponential", methods=["umvue"]).estimates["umvue"]
        for pair in ((stress, strength), (strength, stress))
    )
    assert (forward, backward) == pytest.approx((expected, 1 - expected), abs=1e-9)


@pytest.mark.parametrize("family", [f for f in ALL_FAMILIES if f.proportional_hazards], ids=repr)
def test_the_umvue_is_unbiased_and_exact_covers(family):
    inference, truth = simulated(family, "known", progressive([3, 0, 2]), 20_000)
    assert_mean(expit(answer("umvue", inference)), expit(truth))
    lower, upper = answer("exact", inference)
    assert_rate(lower > truth, 0.025)
    assert_rate(upper < truth, 0.025)


@pytest.mark.parametrize("family", ["weibull", "rayleigh", "kumaraswamy", "gompertz", "chen"])
def test_the_exact_interval_for_the_shape_and_the_region_cover(family):
    inference, _ = simulated(family, "common", progressive([2] * 6), 10_000, level=0.9)
    truth = member(family, 0.3), member(family, -0.7)
    limits = answer("exact_shape", inference)
    assert (limits[0] > limits[1]).any()  # an empty interval is a miss
    assert_rate(covered(limits, truth[0].parameters()[truth[0].family.shared]), 0.9)
    assert_rate(METHODS["exact_region"].covers(inference, truth), 0.9)


@pytest.mark.parametrize(
    ("family", "system"),
    [("weibull", None), ("normal", None), ("weibull", System(2, 4)), ("kumaraswamy", None)],
)
def test_matching_has_the_nominal_error_in_each_tail(family, system):
    scheme = progressive([0, 0, 0, 0, 5])
    inference, truth = simulated(
        family, "common", scheme, 3000, intercepts=(1, -1.5), system=system, draws=256
    )
    lower, upper = answer("matching", inference)
    assert_rate(lower > truth, 0.025)
    assert_rate(upper < truth, 0.025)
    assert covered(answer("wald", inference), truth).mean() < 0.9


def test_matching_covers_under_a_stop_time():
    # Five of ten units are expected to fail, and the two samples' levels are alike.
    stop = member("exponential").quantile(np.array([0.5]))[0]
    inference, truth = simulated(
        "exponential", "known", progressive([0] * 10, stop), 20_000, intercepts=(0.3, 0.3)
    )
    answered = ~np.isnan(inference.mle)
    assert 0.94 < covered(answer("matching", inference), truth)[answered].mean() < 0.96


def test_matching_for_normal_samples_is_the_noncentral_t_interval():
    result = stressrel.fit(STRESS, STRENGTH, family="normal")
    t = stats.ttest_ind(STRENGTH, STRESS).statistic
    centres = [
        optimize.brentq(lambda c, p=p: stats.nct(8, c).cdf(t) - p, -3, 9) for p in (0.975, 0.025)
    ]
    expected = stats.norm.cdf(np.array(centres) * (2 / 5) ** 0.5 / 2**0.5)
    assert result.intervals["matching"] == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("family", ["weibull", "rayleigh", "kumaraswamy"])
@pytest.mark.parametrize("prior", [FLAT, MATCHING, INFORMED], ids=["flat", "matching", "informed"])
@pytest.mark.parametrize(("failures", "tolerance"), [(10, 1e-6), (3, 2e-4)])
def test_a_wider_finer_grid_changes_nothing(family, prior, failures, tolerance, monkeypatch):
    def summaries(count):
        inference, _ = simulated(family, "common", progressive([2] * failures), 40)
        formula = inference.estimand.by_gap(inference.model)
        mixture = mix_over_shape(formula, inference.group_posteriors(prior), *count)
        return np.vstack([mixture.expect(expit), expit(mixture.equal_tails(0.95))])

    usual = summaries([])
    monkeypatch.setattr("stressrel.numerics.quadrature.NEGLIGIBLE", 45)
    np.testing.assert_allclose(usual, summaries([600]), atol=tolerance, equal_nan=False)


@pytest.mark.parametrize("family", ["weibull", "rayleigh", "kumaraswamy"])
@pytest.mark.parametrize("sharing", ["common", "separate", "known"])
def test_gibbs_agrees_with_the_direct_posterior(family, sharing):
    one, _ = simulated(family, sharing, progressive([1] * 10), 1, draws=100_000)
    repeated = tuple(sample.take(np.zeros(200, dtype=int)) for sample in one.samples)
    options = replace(one.options, draws=1000)
    chains = type(one)(replace(one.setting, options=options), repeated, 1)
    assert_mean(expit(answer("gibbs", chains, INFORMED)), expit(answer("bayes", one, INFORMED))[0])
    draws = chains.chains(INFORMED).sorted
    assert_mean(covered(answer("credible", one, INFORMED), draws).mean(axis=0), 0.95)
    assert expit(answer("gibbs_credible", chains, INFORMED)).mean(axis=1) == pytest.approx(
        expit(answer("credible", one, INFORMED))[:, 0], abs=0.003
    )


def test_direct_draws_agree_with_quadrature():
    inference, _ = simulated("kumaraswamy", "common", progressive([1] * 10), 5, draws=100_000)
    exact = inference.posterior(INFORMED)
    drawn = Draws(inference.draws_of(inference.estimand.quantity(inference.model), INFORMED))
    for summary, tolerance in (
        (lambda p: p.equal_tails(0.95), 1e-3),
        (lambda p: p.shortest(0.95), 6e-3),
        (lambda p: p.mode(), 1e-2),
    ):
        np.testing.assert_allclose(expit(summary(drawn)), expit(summary(exact)), atol=tolerance)


@pytest.mark.parametrize("family", ALL_FAMILIES, ids=repr)
@pytest.mark.parametrize("sharing", ["common", "separate", "known"])
def test_a_batch_agrees_with_its_members(family, sharing):
    stop = member(family, -1).quantile(np.array([0.8]))[0]
    scheme = progressive([1] * 12, stop if sharing == "separate" else None)
    batch, _ = simulated(family, sharing, scheme, 4, intercepts=(-1, -1.5), draws=128)
    prior = INFORMED if family.proportional_hazards else FLAT
    # Each place in a batch has random numbers of its own, so only the first one's can be had alone.
    first = tuple(sample.take(np.array([0])) for sample in batch.samples)
    alone = type(batch)(batch.setting, first, batch.seed)
    for name, method in METHODS.items():
        resampled = name.startswith(("boot", "gibbs", "matching_aicc"))  # members share a stream
        resampled |= name == "generalized_pivot" and not family.proportional_hazards
        # A threshold's draws are moved in stages, by one stream for all members.
        resampled |= isinstance(family, Shifted) and "draws" in method.options
        repeated = method.averages and (family.name, sharing) != ("weibull", "common")
        repeated |= name == "profile" and sharing != "separate"  # slow, and blind to the sharing
        if not (resampled or repeated or method.obstacle(batch.setting, prior)):
            scale = expit if method.kind is not Kind.SHAPE else np.asarray
            # At a low level a profile takes few steps. A threshold's still tests the long searches.
            short = name == "profile" and not isinstance(family, Shifted)
            options = replace(batch.options, level=0.2) if short else batch.options
            together, singly = (
                method(data.with_options(options), prior) for data in (batch, alone)
            )
            np.testing.assert_allclose(
                scale(together[..., :1]), scale(singly), atol=2e-6, err_msg=name
            )


def weibull_log_likelihood(gap, log_rate, shape):
    sides = ((STRESS, log_rate + gap), (STRENGTH, log_rate))
    return sum(stats.weibull_min(shape, scale=np.exp(-a / shape)).logpdf(t).sum() for t, a in sides)


def test_the_profile_limits_lie_on_the_likelihood_ratio_contour():
    result = stressrel.fit(STRESS, STRENGTH, family="weibull", methods=["profile"])
    for limit in result.intervals["profile"]:
        best = optimize.minimize(
            lambda v, r=limit: -weibull_log_likelihood(logit(r), *v), [-7, 3], method="Nelder-Mead"
        )
        assert 2 * (result.log_likelihood + best.fun) == pytest.approx(
            stats.chi2.ppf(0.95, 1), abs=1e-4
        )


def test_profile_and_wald_for_separate_normals():
    result = stressrel.fit(
        STRESS, 2 * STRENGTH - 5, family="normal", separate=True, methods=["profile", "wald"]
    )
    samples = STRESS, 2 * STRENGTH - 5

    def deviance(values, score):
        mean, sds = values[0], np.exp(values[1:])
        means = mean, mean + score * np.hypot(*sds)
        return -2 * sum(
            stats.norm(*each).logpdf(t).sum() for t, *each in zip(samples, means, sds, strict=True)
        )

    for limit in result.intervals["profile"]:
        least = optimize.minimize(deviance, [4, 0.5, 1], args=(stats.norm.ppf(limit),)).fun
        assert least + 2 * result.log_likelihood == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-4)

    variances = np.var(samples, axis=1)
    score = (samples[1].mean() - samples[0].mean()) / variances.sum() ** 0.5
    error = (
        stats.norm.pdf(score)
        * (1 / 5 + score**2 * (variances**2).sum() / (10 * variances.sum() ** 2)) ** 0.5
    )
    assert result.intervals["wald"][0] == pytest.approx(
        stats.norm.cdf(score) - 1.959964 * error, abs=1e-5
    )


def test_expected_information_of_complete_weibull_samples():
    # For n units a sample, Var z = 2/n + z² · 6/π² / (2n).
    result = stressrel.fit(STRESS, STRENGTH, family="weibull")
    r = result.estimates["mle"]
    error = r * (1 - r) * (2 / 5 + logit(r) ** 2 * 6 / np.pi**2 / 10) ** 0.5
    assert result.intervals["wald_expected"][0] == pytest.approx(r - 1.959964 * error, abs=1e-6)


def test_the_amle_and_its_interval_approach_the_mle():
    inference, _ = simulated("weibull", "common", progressive([0] * 1499 + [500], stop=1.2), 20)
    for approximate, exact in (("amle", "mle"), ("wald_amle", "wald")):
        np.testing.assert_allclose(
            answer(approximate, inference), answer(exact, inference), atol=3e-3
        )


def test_mps_maximises_the_product_of_spacings():
    stress = {"time": [2.1, 3.4, 3.4, 5.2, 6.9], "removed": [1, 0, 0, 2, 0]}
    result = stressrel.fit(stress, STRENGTH, family="weibull", methods=["mps"])

    def objective(values):
        total = 0
        for time, removed, log_rate in (
            (stress["time"], stress["removed"], values[0]),
            (STRENGTH, 0, values[1]),
        ):
            law = stats.weibull_min(values[2], scale=np.exp(-log_rate / values[2]))
            gaps = np.diff([0, *law.cdf(time), 1])
            total += (
                np.log(np.where(gaps > 0, gaps, law.pdf(3.4))).sum()
                + (removed * law.logsf(time)).sum()
            )
        return -total

    best = optimize.minimize(
        objective, [-4, -5, 2.5], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-12}
    )
    assert result.estimates["mps"] == pytest.approx(expit(best.x[0] - best.x[1]), abs=1e-5)


def test_the_parametric_bootstrap_of_a_pivot_is_the_exact_interval():
    methods, count = ["exact", "boot_t_logit", "boot_p", "boot_t"], 200_000
    result = stressrel.fit(
        STRESS, STRENGTH[:3], family="exponential", methods=methods, resamples=count
    )
    r, ratio = result.reliability.estimate, stats.f(6, 10).ppf([0.025, 0.975])
    starred = r * ratio / (r * ratio + 1 - r)
    pivots = (starred - r) / (starred * (1 - starred))
    # This is the error of a limit of z, whose density is over 0.06.
    error = ERRORS * (0.025 * 0.975 / count) ** 0.5 / 0.06
    assert logit(result.intervals["boot_t_logit"]) == pytest.approx(
        logit(result.intervals["exact"]), abs=error
    )
    assert logit(result.intervals["boot_p"]) == pytest.approx(logit(starred), abs=error)
    assert result.intervals["boot_t"] == pytest.approx(
        np.clip(r - pivots[::-1] * r * (1 - r), 0, 1), abs=error
    )


def test_the_nonparametric_bootstrap_redraws_the_failures_and_keeps_the_stop_row():
    # The stress's resamples are (1, 1), (1, 3) or (3, 3); the first leaves with two more units.
    stress = {"time": [1, 3, 5], "status": [1, 1, 0], "removed": [2, 0, 0]}
    result = stressrel.fit(
        stress, [10], family="exponential", methods=["boot_p"], bootstrap="nonparametric"
    )
    rates = 2 / np.array([3 * 3 + 3 + 5, 3 * 1 + 1 + 5])
    assert result.intervals["boot_p"] == pytest.approx(rates / (rates + 0.1))
    assert any("not valid" in warning for warning in result.warnings)


def test_nonparametric_is_mann_whitney_with_ties(rng):
    stress, strength = rng.integers(1, 9, 30), rng.integers(3, 12, 20)
    result = stressrel.fit(stress, strength, family="normal", methods=["nonparametric"])
    expected = stats.mannwhitneyu(strength, stress).statistic / 600
    assert result.estimates["nonparametric"] == pytest.approx(expected)
    assert result.intervals["nonparametric_bounds"] == pytest.approx((expected, expected))


def test_nonparametric_bounds_by_hand():
    # Stress: 1, 4 and 6, a third each. Strength: a third at 2, and two thirds somewhere past 5.
    strength = {"time": [2, 5, 5], "status": [1, 0, 0]}
    result = stressrel.fit([1, 4, 6], strength, family="exponential", methods=["nonparametric"])
    assert result.intervals["nonparametric_bounds"] == pytest.approx((5 / 9, 7 / 9))
    assert result.estimates["nonparametric"] == pytest.approx(6 / 9)
    assert any("only between 0.5556 and 0.7778" in warning for warning in result.warnings)


def test_the_mle_is_beta_for_equal_rates_and_sizes():
    law, r = stressrel.MleDistribution(0.5, 20, 20), np.array([0.3, 0.55])
    assert (law.bias, law.mse) == pytest.approx((0, 1 / (8 * 20 + 4)), abs=1e-9)
    assert law.pdf(r) == pytest.approx(stats.beta(20, 20).pdf(r))
    assert law.cdf(r) == pytest.approx(stats.beta(20, 20).cdf(r))
