"""`fit` with a known side, a target, or no failure."""

import json

import numpy as np
import pytest
from scipy import stats

import stressrel
from stressrel import InputError
from tests.support import STRENGTH, STRESS

STRENGTHS = np.random.default_rng(1).normal(84, 5, 18)
SURVIVORS = {"time": [9.0], "status": [0], "count": [12]}


@pytest.mark.parametrize(
    "options",
    [
        {"family": "normal", "stress": STRESS * 14},  # the common sd changes with the factor
        {"family": "weibull", "known_stress": stats.norm(70, 5), "loads": 3},
        {"known_stress": 75},
    ],
    ids=["common", "loads", "averaged"],
)
def test_the_strength_factor_just_meets_the_target(options, monkeypatch):
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 8000)

    def fit(factor, **more):
        return stressrel.fit(strength=factor * STRENGTHS, methods=["mle"], **options, **more)

    target = fit(1, target=0.99).target
    assert not target.met
    assert 0.99 <= fit(target.strength_factor).reliability.lower_bound < 0.9903


def test_the_factor_multiplies_a_known_strength(monkeypatch):
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 8000)

    def fit(factor, **more):
        known = f"normal(mean={10 * factor}, sd={factor}, min={8 * factor})"
        options = {"family": "gumbel", "threshold": 1, "methods": ["mle"]}
        return stressrel.fit(STRESS, known_strength=known, **options, **more)

    result = fit(1, target=0.95)
    assert fit(result.target.strength_factor).reliability.lower_bound == pytest.approx(0.95, 2e-4)
    assert result.basis is None
    assert result.summaries["strength"].mean == pytest.approx(stats.truncnorm.mean(-2, 99, 10))


@pytest.mark.parametrize("family", ["weibull", None])
def test_a_load_at_the_b_basis_has_the_bound_0_9(family):
    basis = stressrel.fit(STRENGTHS, known_stress=75, family=family, threshold=10).basis
    at_basis = stressrel.fit(STRENGTHS, known_stress=basis.b, family=family, threshold=10)
    assert at_basis.reliability.lower_bound == pytest.approx(0.9, abs=1e-4)
    assert basis.a < basis.b


def test_the_basis_is_the_tolerance_bound_whatever_the_stress():
    n, mean, sd = len(STRENGTHS), STRENGTHS.mean(), STRENGTHS.std(ddof=1)
    factors = stats.nct.ppf(0.95, n - 1, stats.norm.ppf([0.99, 0.9]) * n**0.5) / n**0.5
    basis = stressrel.fit(14 * STRESS, STRENGTHS, family="normal", separate=True).basis
    assert [basis.a, basis.b] == pytest.approx(mean - factors * sd, rel=1e-3)


def test_a_normal_fit_has_the_textbook_figures():
    result = stressrel.fit(STRENGTHS, known_stress=75, family="normal")
    n, mean, sd = len(STRENGTHS), STRENGTHS.mean(), STRENGTHS.std(ddof=1)
    intervals = result.parameter_intervals["strength"]
    assert intervals["mean"] == pytest.approx(
        stats.t.interval(0.95, n - 1, mean, sd / n**0.5), 2e-4
    )
    chi = np.sqrt(stats.chi2.interval(0.95, n - 1))
    assert intervals["sd"] == pytest.approx(sd * (n - 1) ** 0.5 / chi[::-1], rel=0.01)
    assert result.safety_factor == pytest.approx(mean / 75)
    r = result.reliability
    assert [r.index, r.index_lower_bound] == pytest.approx(
        stats.norm.ppf([r.estimate, r.lower_bound])
    )
    assert (result.known, list(result.samples)) == ({"stress": "75"}, ["strength"])


def test_the_command_gives_a_verdict(cli, tmp_path):
    np.savetxt(tmp_path / "s.csv", STRENGTHS, header="strength", comments="")
    options = ("fit", "s.csv", "--known-stress", 75, "--family", "normal", "--scheme", "units: 18")
    missed = json.loads(cli(*options, "--target", 0.999, "--format", "json", status=3).stdout)
    assert missed["target"]["met"] is False
    assert "is met" in cli(*options, "--target", 0.9).stdout


@pytest.mark.parametrize("unit", [1, 1e6])
def test_no_failure_gives_the_exact_bound_in_any_unit(unit):
    survivors = SURVIVORS | {"time": [9.0 * unit]}
    result = stressrel.fit(STRESS * unit, survivors, family="weibull", shape=3)
    odds = 5 / (STRESS**3).sum() * 12 * 9**3 * stats.f.ppf(0.05, 10, 2)
    r = result.reliability
    assert (r.lower_bound, r.upper) == (pytest.approx(odds / (1 + odds), abs=1e-4), 1)
    assert np.isnan(r.estimate)
    assert any("only a lower bound" in warning for warning in result.warnings)


def test_no_failure_gives_no_flat_posterior():
    result = stressrel.fit(STRESS, SURVIVORS, family="normal", sd=1)
    assert (list(result.intervals), result.estimates) == (["matching"], {})


@pytest.mark.parametrize(
    ("samples", "options", "cause"),
    [
        ((STRESS, SURVIVORS), {}, "give family=weibull with known={'strength.shape': X}"),
        ((SURVIVORS,), {"known_stress": 6, "family": "lognormal"}, "give sdlog=X$"),
        ((SURVIVORS, SURVIVORS), {"family": "exponential"}, "neither sample"),
        (([4, 4, 4], STRENGTH), {}, "give known_stress=4"),
        (([4], STRENGTH), {"family": "normal", "separate": True}, "give known_stress=4"),
        ((STRESS, STRENGTH), {"known_stress": 3}, "just the strength sample"),
        ((STRESS,), {"known_stress": 3, "known_strength": 4}, "calc gives"),
        ((STRESS,), {"known_stress": 3, "stress_family": "normal"}, "only the strength's family"),
        ((STRESS,), {"known_stress": 3, "schemes": {"stress": "units: 5"}}, "has no test"),
    ],
)
def test_the_remedy_is_named(samples, options, cause):
    with pytest.raises(InputError, match=cause):
        stressrel.fit(*samples, **options)


def test_a_constant_sample_in_a_named_family_is_warned_of():
    result = stressrel.fit([4, 4, 4], STRENGTH, family="weibull")
    assert any("state it as a known side" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("text", "status"), [("value\n4\n5\n7", 0), ("operator,load\nAnn,4\nBob,5\nAnn,7", 2)]
)
def test_a_file_of_one_sample_is_pointed_to_a_known_stress(cli, tmp_path, text, status):
    (tmp_path / "s.csv").write_text(text)
    assert "--known-stress SIDE" in " ".join(cli("fit", "s.csv", status=status).output.split())
    options = ("--known-stress", 1, "--family", "exponential")
    assert "3 strength values" in cli("fit", "s.csv", *options).stdout
