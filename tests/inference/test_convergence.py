"""A search or a posterior that does not exist gives no number, and one that does is found."""

from functools import partial

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import stressrel
from stressrel.distributions.families import find_family
from stressrel.distributions.family import Parametric
from stressrel.inference.engines import maximise
from stressrel.inference.posterior.draws import Draws
from stressrel.methods import profile
from stressrel.model.estimands import ParameterValue
from stressrel.model.model import Model
from stressrel.model.priors import FLAT, Gamma, Prior
from stressrel.model.scales import LOG
from stressrel.numerics.maxima import Outcome
from stressrel.schemes.records import RecordValues
from tests.support import (
    STRENGTH,
    STRESS,
    answer,
    figures,
    fitted,
    progressive,
    simulated,
    spec,
)

pytestmark = pytest.mark.usefixtures("quietly", "registries")

# As alpha goes to 0 this becomes 1/(t + 1), so the likelihood levels off there.
BURR_HATKE = {"cdf": "1 - exp(-alpha*t) / (t + 1)", "parameters": {"alpha": "positive"}}
LOADS = np.array([0.05, 0.12, 0.2, 0.31, 0.45, 0.6, 0.8, 1.1, 1.5, 2.1])


@pytest.mark.parametrize("prior", [(0, 0), (0.001, 0.001)], ids=["flat", "vague"])
def test_a_posterior_without_an_end_asks_for_a_proper_prior(prior):
    stressrel.define_family("burr_hatke", **BURR_HATKE)
    with pytest.raises(stressrel.InputError, match="needs a proper prior"):
        stressrel.fit(LOADS, 1.5 * LOADS, family="burr_hatke", methods=["bayes"], prior=prior)


def test_a_study_says_so_too_and_answers_under_a_proper_prior():
    study = spec(
        families={"burr_hatke": BURR_HATKE},
        distribution="burr_hatke",
        parameters={"p": {"stress": {"alpha": 2}, "strength": {"alpha": 1}}},
        methods=["bayes"],
        priors={"flat": [0, 0], "proper": [2, 2]},
        replications=20,
        draws=100,
    )
    result = stressrel.run(study, jobs=1)
    assert {figure.prior: figure.failed for figure in result.figures} == {"flat": 20, "proper": 0}
    assert any("bayes (flat)" in each and "proper prior" in each for each in result.warnings)


@pytest.mark.parametrize("prior", [FLAT, Prior(others=Gamma(0.001, 0.001))], ids=["flat", "vague"])
def test_the_fast_engine_notices_such_a_posterior_too(prior):
    @stressrel.register_family
    class Offset(stressrel.ProportionalHazards):
        """As the shape goes to 0 it becomes the exponential."""

        name = "offset"

        def cumulative_hazard(self, time, shape):
            return time + shape * time**2

        def hazard(self, time, shape):
            return 1 + 2 * shape * time

        def time_at(self, cumulative_hazard, shape):
            return 2 * cumulative_hazard / (1 + np.sqrt(1 + 4 * shape * cumulative_hazard))

    inference = fitted("offset", LOADS, 1.5 * LOADS)
    assert np.isnan(answer("bayes", inference, prior))
    assert np.isfinite(answer("bayes", inference, Prior(others=Gamma(2, 2))))


@pytest.mark.parametrize("c", [-500, 500])
def test_a_mean_that_lies_far_out_in_the_posterior_gets_the_nodes_that_it_needs(c):
    """With exponentials, R is the logistic function of a shifted logit-Beta(5, 5)."""
    shift = np.log(STRENGTH.sum() / STRESS.sum())

    def weighted(x):
        density = np.exp(5 * x - 10 * np.logaddexp(0, x) - special.betaln(5, 5))
        return density * np.exp(-c * special.expit(x + shift))

    mean = integrate.quad(weighted, -30, 30, points=[-5, 0, 5], epsabs=0, epsrel=1e-10)[0]
    found = answer("bayes_linex", fitted("exponential", STRESS, STRENGTH, linex=c))
    assert special.expit(found) == pytest.approx(-np.log(mean) / c, rel=1e-6)


def test_a_mean_that_one_draw_decides_is_not_given():
    scores = special.ndtri((np.arange(1000) + 0.5) / 1000)
    found = Draws(np.array([[0.5], [8]]) * scores, LOG).expect(np.exp)
    np.testing.assert_allclose(found, [np.exp(0.125), np.nan], rtol=1e-3)


def test_a_limit_is_not_given_if_the_lost_draws_could_fill_its_tail():
    draws = Draws(np.append(np.linspace(-3, 3, 995), [np.nan] * 5)[None])
    assert np.isfinite(draws.equal_tails(0.95)).all()
    assert np.isnan(draws.equal_tails(0.99)).all()


def test_a_profile_limit_that_is_still_moving_is_not_given(monkeypatch):
    monkeypatch.setattr(profile, "MAX_SLIDES", 1)
    assert np.isnan(answer("profile", fitted("weibull", STRESS, STRENGTH, common=[]))).all()


def test_a_profile_limit_leaves_the_end_of_the_range_at_which_the_mle_lies():
    """The hazard is a + 2bt. The MLE has b = 0, but the lower limit of a needs a positive b."""
    ranges = {"a": "positive", "b": "nonnegative"}
    stressrel.define_family("linear_hazard", sf="exp(-a*t - b*t**2)", parameters=ranges)
    times = np.array([0.1, 0.2, 0.5, 1, 2, 6])

    def deviance(a, b):
        return -2 * (np.log(a + 2 * b * times) - a * times - b * times**2).sum()

    def excess(a):
        best = optimize.minimize_scalar(
            partial(deviance, a), bounds=(0, 1), options={"xatol": 1e-9}
        )
        return best.fun - deviance(1 / times.mean(), 0) - stats.chi2.ppf(0.95, 1)

    inference = fitted("linear_hazard", times, 3 * times, common=[])
    assert inference.estimate.distributions[0].natural("b") == 0
    lower, _ = answer("profile", inference.about(ParameterValue.of(inference.model, 0, "a")))
    assert np.exp(lower) == pytest.approx(optimize.brentq(excess, 0.01, 0.6), rel=1e-4)


def test_a_search_that_starts_on_a_plateau_leaves_it():
    """The starts lie where the inverse Gaussian has all but become Lévy's distribution."""
    times = np.array([212, 255, 281, 304, 333, 361])
    sample = stats.CensoredData(times, right=[400] * 4)

    def fall(logs):
        member = stats.invgauss(np.exp(logs[0]), scale=np.exp(logs[1]))
        return -member.logpdf(times).sum() - 4 * member.logsf(400)

    best = optimize.minimize(fall, [-2, 8], method="Nelder-Mead", options={"xatol": 1e-8})
    fit = fitted("scipy.invgauss", sample, sample, known={"loc": 0}).estimate
    assert fit.distributions[0].natural("mu") == pytest.approx(np.exp(best.x[0]), rel=1e-5)


def test_the_end_of_the_support_on_the_largest_value_is_no_maximum(rng):
    """With c above 1 the density is infinite at that end, and so is the likelihood."""
    family, one = find_family("scipy.genextreme"), np.ones(1)
    truth = Parametric.of(family, {"c": 2 * one, "loc": one, "scale": 0 * one})
    sample = progressive([0] * 25).draw(truth, 12, rng)
    (fit,) = maximise(Model.build({"life": family}), (sample,)).distributions
    assert not (fit.natural("c") > 1).any()


@pytest.mark.parametrize("count", [100, 200])
def test_many_lower_records_have_their_mle(count):
    inference, _ = simulated("exponential", "common", RecordValues(count, upper=False), 3)
    for times, rate in zip(
        np.exp(inference.samples[0].x.T),
        inference.estimate.distributions[0].natural("rate"),
        strict=True,
    ):

        def score(r, t=times):
            return count / r - t.sum() - (t[1:] / np.expm1(r * t[1:])).sum()

        assert rate == pytest.approx(optimize.brentq(score, rate / 9, rate * 9), rel=1e-5)


@pytest.mark.parametrize("written", ["exp(-t/theta)", "exp(-t*theta)", "exp(-t*exp(theta))"])
def test_survivors_bound_r_whatever_the_parameter_is_called(written):
    kind = "real" if "exp(theta)" in written else "positive"
    stressrel.define_family("mine", sf=written, parameters={"theta": kind})
    survivors = {"time": [9], "status": [0], "count": [12]}
    result = stressrel.fit(survivors, known_stress=2, family="mine")
    assert result.reliability.lower_bound == pytest.approx(0.05 ** (2 / 108), rel=1e-5)


def test_survivors_of_a_formula_with_a_shape_are_told_which_to_give():
    stressrel.define_family(
        "mine", sf="exp(-(t/a)**b)", parameters={"a": "positive", "b": "positive"}
    )
    with pytest.raises(stressrel.InputError, match=r"strength\.b"):
        stressrel.fit({"time": [9], "status": [0], "count": [12]}, known_stress=2, family="mine")


@pytest.mark.parametrize("fit", ["separate", {"common": []}])
def test_a_study_with_separate_shapes_averages_as_fit_does(cli, tmp_path, fit):
    study = spec(fit=fit, methods=["averaged_median"], replications=1, draws=10_000)
    (tmp_path / "s.yaml").write_text(str(study))
    (tmp_path / "one.csv").write_text(cli("replicate", "s.yaml").stdout)
    found = figures(stressrel.run(study, jobs=1))["averaged_median", "mean"].value
    apart, alike = (
        stressrel.fit("one.csv", separate=each).reliability.estimate for each in (True, False)
    )
    assert abs(found - apart) < 0.002 < abs(found - alike)


def test_the_fast_engine_tells_a_search_that_cannot_start_from_no_maximum():
    @stressrel.register_family
    class Growing(stressrel.ProportionalHazards):
        """At any shape, its H overflows for times in the thousands."""

        name = "growing"

        def cumulative_hazard(self, time, shape):
            return np.expm1(time) ** shape

        def hazard(self, time, shape):
            return shape * np.expm1(time) ** (shape - 1) * np.exp(time)

        def time_at(self, cumulative_hazard, shape):
            return np.log1p(cumulative_hazard ** (1 / shape))

    def outcome(stress, strength):
        return fitted("growing", stress, strength).estimate.optima[0].outcome

    assert outcome(STRESS, STRENGTH) == Outcome.FOUND
    assert outcome(1e3 * STRESS, 1e3 * STRENGTH) == Outcome.LOST
    assert outcome([3e4] * 4, [4e4] * 4) == Outcome.NONE
    with pytest.raises(stressrel.InputError, match=r"search .* failed"):
        stressrel.fit(1e3 * STRESS, 1e3 * STRENGTH, family="growing")
