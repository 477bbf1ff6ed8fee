"""Formula and SciPy families against closed forms, in any unit and at any spread."""

import numpy as np
import pytest
from scipy import special, stats

import stressrel
from stressrel.model import overlap
from stressrel.model.families import find_family
from stressrel.model.family import Distribution
from stressrel.model.model import Model
from tests.model import closed_forms
from tests.support import own_registries, spec


@pytest.fixture(scope="module", autouse=True)
def _formulas():
    with own_registries():
        closed_forms.define_formulas()
        yield


def members(name, **values):
    family = find_family(name)
    encoded = {
        k: family.parameter(k).axis.encode(np.atleast_1d(v) * 1.0) for k, v in values.items()
    }
    return Distribution.of(family, encoded)


@pytest.mark.parametrize("number", [*range(16), 20, 359, 402])
def test_a_random_pair_is_right(number):
    """The last three have a noisy far tail, a very narrow hump, and a huge gamma shape."""
    assert closed_forms.verdict(closed_forms.case(number)) == "right"


@pytest.mark.usefixtures("quietly")
def test_a_searched_quantile_is_right_at_every_scale():
    scales, shares = np.geomspace(1e-6, 1e9, 2000), np.array([[1e-9], [0.3], [0.999]])
    found = members("own_lognormal", m=scales, c=0.01).quantile(shares)
    np.testing.assert_allclose(found, scales * np.exp(0.01 * special.ndtri(shares)), rtol=1e-9)


@pytest.mark.usefixtures("quietly")
def test_a_quantile_function_that_is_wrong_far_out_is_not_believed():
    stressrel.define_family(
        "capped",
        sf=lambda t, m: np.exp(-t / m),
        quantile=lambda p, m: m * np.minimum(-np.log1p(-p), 10),
        parameters={"m": "positive"},
    )
    assert members("capped", m=3).quantile(np.array([-np.expm1(-15)])) == pytest.approx(45)


def test_a_strength_with_two_humps():
    strength = "two_normals(w=0.3, m=60, s=1, n=100, r=1)"
    result = stressrel.calc("normal(mean=40, sd=5)", strength, target=0.99999)
    failure = np.array([0.3, 0.7]) @ special.ndtr(-np.array([20, 60]) / 26**0.5)
    assert result.reliability.failure_probability == pytest.approx(failure, rel=1e-7)
    assert not result.target.met
    assert result.safety_factor == pytest.approx(88 / 40)


def test_a_study_takes_the_right_truth_for_two_humps():
    truth = {
        "stress": {"mean": 60, "sd": 5},
        "strength": {"w": 0.3, "m": 60, "n": 100, "s": 1, "r": 1},
    }
    study = spec(
        distribution={"stress": "normal", "strength": "two_normals"},
        parameters={"p": truth},
        methods=["nonparametric"],
        replications=2,
    )
    assert stressrel.run(study, jobs=1).figures[0].truth == pytest.approx(0.85, abs=1e-8)


def test_a_tail_to_which_rounding_adds_a_constant():
    """These weights, held as logarithms, add up to 1 only within 3e-18."""
    w = 0.004458430305071451
    result = stressrel.calc(f"two_normals(w={w}, m=0, s=1, n=-20, r=1)", 9)
    assert result.reliability.failure_probability == pytest.approx(
        w * special.ndtr(-9), rel=1e-6, abs=0
    )


@pytest.mark.usefixtures("quietly")
def test_draws_do_not_miss_a_small_hump_beyond_the_fixed_nodes():
    weights = np.geomspace(1e-7, 1e-6, 200)
    sides = (
        members("normal", mean=0, sd=5),
        members("two_normals", w=weights, m=-30, s=1, n=28, r=1),
    )
    logit = Model.build(tuple(side.family for side in sides)).logit(sides, rough=True)
    failure = weights * special.ndtr(30 / 26**0.5) + (1 - weights) * special.ndtr(-28 / 26**0.5)
    np.testing.assert_allclose(special.expit(-logit), failure, rtol=1e-3)


def test_an_integral_that_no_rule_settles_gives_no_number(monkeypatch):
    monkeypatch.setattr(overlap, "integrate", lambda _, edges: np.full(edges.shape[1], np.nan))
    with pytest.raises(stressrel.InputError, match="does not converge"):
        stressrel.calc("normal(mean=40, sd=5)", "two_normals(w=0.3, m=60, s=1, n=100, r=1)")


@pytest.mark.parametrize("mu", [1e-4, 0.1])
def test_scipys_inverse_gaussian_whatever_its_own_quantiles_do(mu):
    stress, strength = stats.invgauss(mu, scale=1 / mu), stats.invgauss(mu, scale=1.05 / mu)
    result = stressrel.calc(stress, strength)
    times = np.linspace(max(1 - 12 * mu**0.5, 1e-3), 1 + 30 * mu**0.5, 20_001)
    failure = np.trapezoid(stress.pdf(times) * strength.cdf(times), times)
    assert result.reliability.failure_probability == pytest.approx(failure, rel=1e-6)
    assert result.safety_factor == pytest.approx(1.05)


@pytest.mark.parametrize(
    ("side", "exist"),
    [
        (stats.foldcauchy(1), 0),
        (stats.t(2), 1),
        (stats.pareto(1.2), 1),
        (stats.ncf(27, 27, 0.4), 2),
    ],
)
def test_only_the_moments_that_exist_are_given(side, exist):
    summary = stressrel.calc(side, 30).summaries["stress"]
    expected = [side.mean(), side.std()][:exist] + [np.nan] * (2 - exist)
    np.testing.assert_allclose([summary.mean, summary.sd], expected, rtol=1e-6, atol=1e-9)


def test_a_discrete_distribution_is_called_so():
    with pytest.raises(stressrel.InputError, match="'poisson' is discrete"):
        stressrel.calc("scipy.poisson(mu=3)", 9)
