"""A density alone, a cumulative hazard, a range that includes 0, and a support that moves."""

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import stressrel
from stressrel import InputError, define_family
from stressrel.data.sample import Sample
from stressrel.distributions.families import FAMILIES
from stressrel.distributions.family import Parametric
from stressrel.inference.engines import maximise
from stressrel.model.model import Model
from tests.distributions.test_compiled import assert_derivatives_match_differences
from tests.support import answer, fitted, spec

pytestmark = pytest.mark.usefixtures("registries", "quietly")
A, AB = {"a": "positive"}, {"a": "positive", "b": "positive"}
LINE = [-np.inf, np.inf]
GAMMA = "b**a * t**(a - 1) * exp(-b*t) / gamma(a)"
SAMPLES = tuple(np.random.default_rng(3).weibull(2.5, (2, 15)) * [[300], [450]])


@pytest.fixture(autouse=True)
def few_draws(monkeypatch):
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 256)


def member(*values):
    family = FAMILIES["mine"]
    pairs = zip(family.parameters, values, strict=True)
    return Parametric(family, tuple(p.axis.encode(np.array([float(v)])) for p, v in pairs))


def censored(times, stop):
    return {"time": np.minimum(times, stop), "status": (times < stop).astype(int)}


DENSITIES = {
    "gamma": ({"pdf": GAMMA}, (2.5, 4), stats.gamma(2.5, scale=0.25)),
    "a pole at zero": ({"pdf": GAMMA}, (0.2, 1), stats.gamma(0.2)),
    "narrow and far": ({"pdf": GAMMA}, (1e4, 1e-6), stats.gamma(1e4, scale=1e6)),
    "numpy": (
        {"pdf": lambda t, a, b: np.exp(a * np.log(b * t) - b * t - special.gammaln(a)) / t},
        (2.5, 4),
        stats.gamma(2.5, scale=0.25),
    ),
    "beta": (
        {"pdf": "t**(a-1) * (1-t)**(b-1) * gamma(a+b)/gamma(a)/gamma(b)", "support": [0, 1]},
        (0.7, 3),
        stats.beta(0.7, 3),
    ),
    "normal": (
        {"pdf": "exp(-((t - a)/b)**2/2) / b / sqrt(2*pi)", "support": LINE},
        (5000, 3),
        stats.norm(5000, 3),
    ),
    "cauchy": (
        {"pdf": "b / pi / (b**2 + (t - a)**2)", "support": LINE},
        (7, 2),
        stats.cauchy(7, 2),
    ),
    "pareto": (
        {"pdf": "a * b**a / t**(a + 1)", "support": ["b", np.inf]},
        (3, 2),
        stats.pareto(3, scale=2),
    ),
    "power": (
        {"pdf": "a * t**(a - 1) / b**a", "support": [0, "b"]},
        (3, 2),
        stats.powerlaw(3, scale=2),
    ),
}


@pytest.mark.parametrize("name", DENSITIES)
def test_a_density_alone_gives_both_tails_and_the_quantiles(name):
    definition, values, frozen = DENSITIES[name]
    define_family("mine", parameters=AB, **definition)
    mine, ends = member(*values), np.isfinite(frozen.support()).sum() + (frozen.support()[0] > 0)
    tails = np.array([1e-5 if ends > 1 else 1e-12, 1e-3, 0.2, 0.5])[:, None]
    low, high = frozen.ppf(tails), frozen.isf(tails)
    assert np.exp(mine.log_cdf(mine.axis.encode(low))) == pytest.approx(tails, rel=1e-7, abs=0)
    assert np.exp(mine.log_sf(mine.axis.encode(high))) == pytest.approx(tails, rel=1e-7, abs=0)
    assert mine.quantile(tails[1:]) == pytest.approx(low[1:], rel=1e-7, abs=0)


TWO_HUMPS = "(exp(-t**2/2) + exp(-(t - a)**2/2)) / sqrt(8*pi)"


def test_a_density_with_two_humps_is_integrated_across_the_gap():
    define_family("mine", pdf=TWO_HUMPS, parameters=A, support=LINE)
    time = np.array([[-1.0], [1], [10], [19], [23]])
    wanted = (stats.norm.sf(time) + stats.norm.sf(time - 20)) / 2
    assert member(20).sf(time) == pytest.approx(wanted, rel=1e-7)


def test_a_hump_that_is_not_found_gives_no_number():
    define_family("mine", pdf=TWO_HUMPS, parameters=A, support=LINE)
    assert np.isnan(member(1e7).log_sf(np.array([[1.0]]))).all()


def test_the_derivatives_of_an_integrated_tail_are_exact():
    define_family("mine", pdf=GAMMA, parameters=AB)
    x, values = np.array([[-2.0], [0.3], [2]]), np.array([[0.9, 0.2], [0.1, -0.3]])
    assert_derivatives_match_differences(FAMILIES["mine"], x + np.zeros(2), values)


def test_a_density_fits_censored_samples_as_its_built_in_twin():
    define_family("mine", pdf=GAMMA, parameters=AB)
    samples = [censored(times, 420) for times in SAMPLES]
    mine, theirs = (
        stressrel.fit(*samples, family=family, common=[shape], methods=["logit"])
        for family, shape in (("mine", "a"), ("gamma", "shape"))
    )
    assert mine.log_likelihood == pytest.approx(theirs.log_likelihood, abs=1e-7)
    assert mine.intervals["logit"] == pytest.approx(theirs.intervals["logit"], abs=1e-5)


def test_a_density_fits_along_a_sharply_curved_ridge():
    """In these units, the rates and shapes that suit the data lie on a narrow curve."""
    define_family("mine", pdf="a*b * t**(b - 1) * exp(-a * t**b)", parameters=AB)
    samples = np.random.default_rng(4).weibull(20, (2, 20)) * [[400], [440]]
    mine, theirs = fitted("mine", *samples, common=["b"]), fitted("weibull", *samples)
    assert answer("logit", mine) == pytest.approx(answer("logit", theirs), abs=1e-3)
    assert answer("matching", mine) == pytest.approx(answer("matching", theirs), abs=0.15)


HAZARD_METHODS = ["mle", "logit", "profile", "matching", "bayes", "gibbs", "hpd", "boot_p"]


def test_a_cumulative_hazard_has_the_answers_of_the_same_family_built_in():
    define_family("mine", cumulative_hazard="log1p(t**b)", parameters={"b": "positive"})
    samples = [times / 400 for times in SAMPLES]
    mine, theirs = fitted("mine", *samples), fitted("burr12", *samples)
    assert mine.model.common == ("b",)
    for name in HAZARD_METHODS:
        assert answer(name, mine) == pytest.approx(answer(name, theirs), abs=1e-3), name


def test_a_cumulative_hazard_has_every_method_of_a_python_class():
    @stressrel.register_family
    class Lomax(stressrel.ProportionalHazards):
        name = "by_class"
        cumulative_hazard = staticmethod(lambda t, s: np.log1p(t / s))
        hazard = staticmethod(lambda t, s: 1 / (t + s))
        time_at = staticmethod(lambda h, s: s * np.expm1(h))

    define_family("mine", cumulative_hazard="log1p(t/shape)", parameters={"shape": "positive"})
    for known in ({}, {"shape": 2}):
        settings = [fitted(name, *SAMPLES, known=known).setting for name in ("mine", "by_class")]
        for method in stressrel.methods.METHODS.values():
            mine, theirs = (method.obstacle(setting) for setting in settings)
            assert (mine is None) == (theirs is None), method.name


@pytest.mark.parametrize(
    ("twin", "definition"),
    [
        ("exponential", {"cumulative_hazard": "t"}),
        ("gompertz", {"cumulative_hazard": "expm1(a*t) / a", "parameters": A}),
        (
            "rayleigh",
            {
                "cumulative_hazard": "(t - m)**2",
                "parameters": {"m": "real"},
                "support": ["m", "inf"],
            },
        ),
    ],
)
def test_a_cumulative_hazard_may_have_no_shape_a_unit_or_a_threshold(twin, definition):
    define_family("mine", **definition)
    mine, theirs = fitted("mine", *SAMPLES), fitted(twin, *SAMPLES)
    for name in ("mle", "logit", "matching"):
        assert answer(name, mine) == pytest.approx(answer(name, theirs), abs=1e-3), name


def test_a_cumulative_hazard_shares_all_its_parameters_and_has_the_odds_of_its_rates():
    define_family("mine", cumulative_hazard="t**a * exp(b*t)", parameters=AB)
    samples = np.log1p(np.random.default_rng(5).exponential([[2], [5]], (2, 40)))
    result = stressrel.fit(*samples, family="mine", methods=["mle"])
    stress, strength = result.parameters.values()
    assert (stress["a"], stress["b"]) == (strength["a"], strength["b"])
    share = stress["rate"] / (stress["rate"] + strength["rate"])
    assert result.reliability.estimate == pytest.approx(share)


MODIFIED = {"sf": "exp(-a * t**b * exp(c*t))", "parameters": AB | {"c": "nonnegative"}}


def modified_log_likelihood(times, log_a, log_b, c):
    hazard = np.exp(log_a + np.exp(log_b) * np.log(times) + c * times)
    return np.sum(np.log(hazard * (np.exp(log_b) / times + c)) - hazard)


def bounded_maximum(times):
    bounds = [(None, None), (None, None), (0, None)]
    return optimize.minimize(
        lambda point: -modified_log_likelihood(times, *point), [0, 0, 0.1], bounds=bounds, tol=1e-13
    )


@pytest.mark.parametrize("unit", [1, 1e4])
def test_a_maximum_at_the_end_of_a_range_is_an_mle(unit):
    define_family("mine", **MODIFIED)
    truth = {"a": 1, "b": 1.5, "c": 0}
    at_end = []
    for seed in range(8):
        times = np.random.default_rng(seed).weibull(truth["b"], 25)
        wanted = bounded_maximum(times)
        found = fitted("mine", unit * times, unit * times).estimate.distributions[0].parameters()
        assert found["c"] * unit == pytest.approx(wanted.x[2], abs=1e-4)
        assert found["b"] == pytest.approx(np.exp(wanted.x[1]), rel=1e-4)
        assert (found["c"] == 0) == (wanted.x[2] == 0)
        at_end.append(found["c"] == 0)
    assert 0 < sum(at_end) < len(at_end)


def test_the_profile_leaves_the_end_of_the_range_and_the_fit_says_that_wald_does_not():
    define_family("mine", **MODIFIED)
    times = np.random.default_rng(0).lognormal(0, 0.6, 25)
    top = bounded_maximum(times)
    assert top.x[2] == 0
    result = stressrel.fit(strength=times, known_stress=0.2, family="mine", methods=["profile"])

    def log_hazard(point):
        return point[0] + np.exp(point[1]) * np.log(0.2) + point[2] * 0.2

    region = optimize.NonlinearConstraint(
        lambda point: modified_log_likelihood(times, *point), -top.fun - 3.841459 / 2, np.inf
    )
    bounds, start = [(None, None), (None, None), (0, None)], top.x + np.array([0, 0, 0.01])
    highest = optimize.minimize(lambda p: -log_hazard(p), start, bounds=bounds, constraints=region)
    assert highest.x[2] > 0.01
    assert result.intervals["profile"][0] == pytest.approx(np.exp(-np.exp(-highest.fun)), abs=1e-5)
    assert any("end of its range" in note for note in result.notes)


def test_a_study_may_have_its_truth_at_the_end_of_a_range():
    study = spec(
        families={"mine": MODIFIED},
        distribution="mine",
        parameters={"p": {"stress": {"a": 3}, "strength": {"a": 1}, "b": 1.5, "c": 0}},
        fit={"common": ["b", "c"]},
        methods=["mle", "boot_p", "matching"],
        bootstrap={"resamples": 40},
        draws=200,
        replications=30,
    )
    figures = stressrel.run(study, jobs=1).figures
    assert figures[0].truth == pytest.approx(0.75)
    assert {figure.failed for figure in figures} == {0}


@pytest.mark.parametrize(
    "sf", [MODIFIED["sf"], lambda t, a, b, c: np.exp(-a * t**b * np.exp(c * t))]
)
def test_a_maximum_that_is_barely_at_the_end_of_a_range_is_found_too(sf):
    """Of many samples, a few have almost no slope in c at 0."""
    define_family("mine", **MODIFIED | {"sf": sf})
    x = np.sort(np.log(np.random.default_rng(1).weibull(1.5, (25, 400))), axis=0)
    ones = np.ones((25, 1))
    model = Model.build({"strength": FAMILIES["mine"]})
    missed = ~maximise(model, (Sample(x, ones, ones),)).exists
    assert missed.sum() <= (2 if callable(sf) else 0)  # Differences still miss about 1 in 1,000.


def test_a_formula_takes_its_limit_at_zero():
    define_family("mine", sf="exp(-expm1(c*t) / c)", parameters={"c": "nonnegative"})
    assert stressrel.calc("2", "mine(c=0)").reliability.estimate == pytest.approx(np.exp(-2))
    with pytest.raises(InputError, match="positive or 0"):
        stressrel.calc("2", "mine(c=-1)")


PARETO = {"sf": "(1 - a*t/b)**(1/a)", "parameters": AB, "support": [0, "b/a"]}


@pytest.mark.parametrize(
    ("definition", "values", "frozen"),
    [
        (PARETO, "a=0.3, b=2", stats.genpareto(-0.3, scale=2)),
        (
            {"cdf": "(t - a + b) / (2*b)", "parameters": AB, "support": ["a - b", "a + b"]},
            "a=5, b=1.5",
            stats.uniform(3.5, 3),
        ),
        (
            {"cdf": "exp(-((a - t)/b)**3)", "parameters": AB, "support": ["-inf", "a"]},
            "a=6, b=2",
            stats.weibull_max(3, 6, 2),
        ),
        (
            {"sf": "(2*b/t)**a", "parameters": AB, "support": ["2*b", "inf"]},
            "a=4, b=2",
            stats.pareto(4, scale=4),
        ),
    ],
)
def test_either_end_of_the_support_may_be_a_formula(definition, values, frozen):
    define_family("mine", **definition)
    low, high = np.clip(frozen.support(), 0, 30)
    wanted, _ = integrate.quad(
        lambda t: frozen.pdf(t) * stats.weibull_min.cdf(t, 6, scale=7), low, high, epsrel=1e-10
    )
    found = stressrel.calc(f"mine({values})", "weibull(scale=7, shape=6)").reliability
    assert found.failure_probability == pytest.approx(wanted + frozen.sf(30), rel=1e-6)


def test_a_fit_keeps_a_moving_end_beyond_the_data():
    define_family("mine", **PARETO)
    times = stats.genpareto(-0.3, scale=2000).rvs(60, random_state=np.random.default_rng(1))
    shape, _, scale = stats.genpareto.fit(times, -0.2, floc=0, scale=2000)
    found = fitted("mine", times, times).estimate.distributions[0].parameters()
    assert (found["a"], found["b"]) == pytest.approx((-shape, scale), rel=1e-3)


@pytest.mark.parametrize(
    "definition", [PARETO, {"cdf": "Phi((sqrt(t/b) - sqrt(b/t)) / a)", "parameters": AB}]
)
def test_a_maximum_is_found_in_any_unit_though_a_start_is_on_a_plateau(definition):
    define_family("mine", **definition)
    x = np.sort(np.log(np.random.default_rng(1).weibull(1.2, (12, 300))), axis=0)
    model, ones = Model.build({"strength": FAMILIES["mine"]}), np.ones((12, 1))
    plain, large = (maximise(model, (Sample(x + shift, ones, ones),)) for shift in (0, np.log(1e5)))
    assert plain.exists.mean() > 0.4
    assert (plain.exists != large.exists).mean() < (0.03 if "support" in definition else 0.001)


@pytest.mark.parametrize(
    ("definition", "cause"),
    [
        ({"pdf": "exp(-a*t)"}, "integral of its density is 0.7408182, and not 1"),
        ({"pdf": "a / (1 + t)"}, "integral of its density does not converge"),
        ({"pdf": "a * (3 - 2*a*t) * exp(-a*t)"}, "its density is -"),
        ({"pdf": "exp(-t)"}, "does not use a"),
        ({"pdf": "a * exp(-a*t)", "quantile": "-log(1 - p)/a"}, "needs sf or cdf beside it"),
        ({"cumulative_hazard": "t**a", "sf": "exp(-t**a)"}, "follows from cumulative_hazard"),
        ({"cumulative_hazard": "t**-a"}, "no distribution"),
        ({"cumulative_hazard": "a * t / (1 + t)"}, "no distribution"),
        ({"cumulative_hazard": "rate * t", "parameters": {"rate": "positive"}}, "leave it out"),
        ({"cumulative_hazard": lambda t, a: t**a}, "must be a formula"),
        ({"sf": "exp(-t)", "parameters": {}}, "at least one parameter"),
        ({"cdf": "t/a", "support": [0, "a*t"]}, "'t' is no parameter"),
        ({"cdf": "t/a", "support": [0, "a/2"]}, "no distribution.* F is 0.5 "),
        ({"cdf": "t/a", "support": ["2*a", "a"]}, "gives no numbers"),
    ],
)
def test_a_faulty_new_form_gets_one_message(definition, cause):
    with pytest.raises(InputError, match=cause):
        define_family("mine", **{"parameters": A} | definition)
