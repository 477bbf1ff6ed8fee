"""A user's family gives the answers of the built-in one, or is refused with the cause."""

import json
import math

import numpy as np
import pytest
import yaml
from scipy import optimize, special, stats

import stressrel
from stressrel import InputError, define_family
from stressrel.distributions.families import FAMILIES, find_family
from stressrel.distributions.family import Parametric
from stressrel.model.estimands import RELIABILITY
from tests.support import DATA, answer, fitted, spec

pytestmark = pytest.mark.usefixtures("registries", "quietly")
ONE, TWO = {"a": "positive"}, {"scale": "positive", "shape": "positive"}
WEIBULL = {"sf": "exp(-(t/scale)^shape)", "parameters": TWO}
SAMPLES = tuple(np.random.default_rng(3).weibull(2.5, (2, 15)) * [[300], [450]])

TWINS = {
    "sf": ("weibull", WEIBULL),
    "all four": (
        "weibull",
        WEIBULL
        | {
            "cdf": "1 - exp(-(t/scale)^shape)",
            "pdf": "shape/t * (t/scale)^shape * exp(-(t/scale)^shape)",
            "quantile": "scale * (-log(1 - p))^(1/shape)",
        },
    ),
    "numpy": ("weibull", WEIBULL | {"sf": lambda t, scale, shape: np.exp(-((t / scale) ** shape))}),
    "cdf": ("gamma", {"cdf": "gammainc(shape, t/scale)", "parameters": TWO}),
    "whole line": (
        "normal",
        {
            "cdf": "Phi((t - mean)/sd)",
            "parameters": {"mean": "real", "sd": "positive"},
            "support": [-np.inf, np.inf],
        },
    ),
    "threshold": (
        "rayleigh",
        {
            "sf": "exp(-rate * (t - location)^2)",
            "parameters": {"rate": "positive", "location": "real"},
            "support": ["location", np.inf],
        },
    ),
}


def assert_same_fit(mine, theirs):
    for name in ("mle", "logit", "mps"):
        assert answer(name, mine) == pytest.approx(answer(name, theirs), abs=2e-4), name


@pytest.mark.parametrize("twin", TWINS)
def test_a_defined_family_fits_as_its_built_in_twin(twin):
    name, definition = TWINS[twin]
    define_family("mine", **definition)
    common = [find_family(name).shared]
    assert_same_fit(fitted("mine", *SAMPLES, common=common), fitted(name, *SAMPLES))


@pytest.mark.parametrize(
    ("name", "twin", "common", "known"),
    [
        ("scipy.weibull_min", "weibull", ["c"], {"loc": 0}),
        ("scipy.weibull_min", "weibull3", ["c"], {}),
        ("scipy.gumbel_r", "gumbel", ["scale"], {}),
    ],
)
def test_a_scipy_family_fits_as_its_built_in_twin(name, twin, common, known):
    assert_same_fit(fitted(name, *SAMPLES, common=common, known=known), fitted(twin, *SAMPLES))


def test_a_scipy_family_without_a_quantile_has_one_derived_for_the_whole_batch(monkeypatch):
    p, frozen = np.array([1e-6, 0.3, 0.999]), stats.exponnorm(np.e, 5, np.e)
    monkeypatch.setattr(stats.exponnorm, "ppf", None)
    member = Parametric(find_family("scipy.exponnorm"), tuple(np.array([[1.0], [5], [1]])))
    assert frozen.cdf(member.quantile(p)) == pytest.approx(p, rel=1e-8)


@pytest.mark.parametrize("a", [-3.0, 3.0])
def test_the_skew_normal_has_scipys_tails(a):
    member = Parametric(find_family("scipy.skewnorm"), tuple(np.array([[a], [5], [0]])))
    time = np.array([3.5, 5, 6.5])
    assert member.log_sf(time) == pytest.approx(np.log(stats.skewnorm(a, 5).sf(time)), abs=1e-8)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("levy_stable", "point by point"), ("kstwo", "whole number"), ("poisson", "is discrete")],
)
def test_a_scipy_family_that_cannot_be_fitted_says_why(name, cause):
    with pytest.raises(InputError, match=cause):
        find_family(f"scipy.{name}")


def test_a_file_of_families_serves_fit(cli, tmp_path):
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump({"families": {"mine": WEIBULL}}))
    options = (DATA / "jute_type2.csv", "--common", "shape", "--method", "mle", "--format", "json")
    mine, theirs = (
        json.loads(cli("fit", *options, "--family", name, "--plugin", "mine.yaml").stdout)
        for name in ("mine", "weibull")
    )
    assert mine["log_likelihood"] == pytest.approx(theirs["log_likelihood"])
    assert mine["reliability"] == pytest.approx(theirs["reliability"], abs=2e-3)
    for side, check in theirs["goodness_of_fit"].items():
        assert mine["goodness_of_fit"][side]["statistic"] == pytest.approx(
            check["statistic"], abs=1e-6
        )


def test_a_plan_is_the_same_for_a_formula():
    define_family("mine", sf="exp(-rate * t)", parameters={"rate": "positive"})
    options = {"reliability": 0.8, "schemes": ["units: 12, failures: 8"], "replications": 100}
    mine, exact = (
        stressrel.plan(family=name, parameters={"stress": {"rate": 1}}, **options).schemes[0]
        for name in ("mine", "exponential")
    )
    assert mine.stress_time == pytest.approx(exact.stress_time)
    assert abs(mine.length - exact.length) < 4.5 * mine.length_mcse


def test_a_specs_family_runs_in_workers_and_again_from_the_manifest(tmp_path):
    truth = {"p": {"stress": {"scale": 2}, "strength": {"scale": 3}, "shape": 1.5}}
    study = spec(parameters=truth, fit={"common": ["shape"]}, replications=20, methods=["logit"])
    own = study | {"families": {"mine": WEIBULL}, "distribution": "mine"}
    first = stressrel.run(own, jobs=2, out=tmp_path)
    again = stressrel.run(json.loads((tmp_path / "manifest.json").read_text())["spec"], jobs=1)
    assert first.figures == again.figures
    assert "mine" not in FAMILIES

    # Each family draws its own random numbers.
    built_in = stressrel.run(study, jobs=1)
    for mine, theirs in zip(first.figures, built_in.figures, strict=True):
        assert mine.truth == pytest.approx(theirs.truth)
        assert abs(mine.value - theirs.value) <= 4.5 * np.hypot(mine.mcse, theirs.mcse)


@pytest.mark.parametrize(
    ("definition", "frozen"),
    [
        ({"cdf": "(1 - exp(-t))^a"}, stats.exponweib(np.e, 1)),
        ({"sf": "1 - 1/(1 + t^-a)"}, stats.fisk(np.e)),
        ({"cdf": "erf(t / a / sqrt(2))"}, stats.chi(1, scale=np.e)),
        ({"cdf": "Phi(t / a)", "support": [-np.inf, np.inf]}, stats.norm(0, np.e)),
    ],
)
def test_derived_densities_and_quantiles_keep_both_tails(definition, frozen):
    define_family("mine", parameters=ONE, **definition)
    member, tails = Parametric(FAMILIES["mine"], (np.ones(1),)), np.array([1e-80, 1e-20, 1e-3])
    x = member.at_hazard(np.append(-np.log1p(-tails), -np.log(tails)))
    time, axis = member.family.axis.decode(x), member.family.axis
    assert time == pytest.approx(np.append(frozen.ppf(tails), frozen.isf(tails)), rel=1e-8, abs=0)
    assert member.log_pdf(x) + axis.log_jacobian(time) == pytest.approx(frozen.logpdf(time))


def test_a_tail_that_the_formula_itself_rounds_away_still_leaves_r():
    parameters, support = {"m": "real", "a": "positive"}, [-np.inf, np.inf]
    define_family("mine", cdf="0.5 + atan((t - m)/a)/pi", parameters=parameters, support=support)
    fit = fitted("mine", *SAMPLES).estimate
    (m1, a1), (m2, a2) = (side.parameters().values() for side in fit.distributions)
    assert special.expit(fit.value(RELIABILITY)) == pytest.approx(
        stats.cauchy.cdf((m2 - m1) / (a1 + a2))
    )


def test_a_bounded_parameter_starts_from_the_data():
    define_family("mine", sf=WEIBULL["sf"], parameters={"scale": [1, 1e9], "shape": [1, 80]})
    assert_same_fit(fitted("mine", *SAMPLES, common=["shape"]), fitted("weibull", *SAMPLES))


def test_a_tail_that_falls_very_slowly_is_a_distribution():
    define_family("log_lomax", sf="(1 + log1p(t))^-a", parameters=ONE)
    member = Parametric(FAMILIES["log_lomax"], (np.zeros(1),))
    assert member.sf(np.array([499.0])) == pytest.approx(1 / 500)


MANY = dict.fromkeys("abcde", "positive")


@pytest.mark.parametrize(
    ("definition", "cause"),
    [
        ({"sf": "1 - exp(-a*t)"}, "no distribution.* is it F"),
        ({"cdf": "exp(-a*t)"}, "no distribution.* is it S"),
        ({"sf": "2 * exp(-a*t)"}, "no distribution.* S is 2"),
        ({"sf": "0.3 + 0.7 * exp(-a*t)"}, "no distribution.* S is 0.3 .* not 0"),
        ({"sf": "exp(-a*t - 1)"}, "no distribution.* not 1"),
        ({"sf": "exp(-a*t)", "cdf": "1 - exp(-2*a*t)"}, "an sf and a cdf that disagree"),
        ({"sf": "exp(-a*t)", "pdf": "exp(-a*t)"}, "not the slope"),
        ({"sf": "exp(-a*t)", "quantile": "-log(p)/a"}, "inverse that does not undo"),
        ({"sf": "exp(-a)"}, "does not use t"),
        ({"sf": "exp(-t)"}, "does not use a"),
        ({"sf": "sqrt(-a*t)"}, "gives no numbers"),
        ({"quantile": "-log(1 - p)/a"}, "needs sf, cdf, pdf or cumulative_hazard"),
        ({"sf": lambda t, a: 0.5}, "no distribution"),
        ({"sf": lambda t, a: None}, "gives no numbers"),
        ({"sf": lambda t, a: math.exp(-a * t)}, "fails on arrays"),
        ({"cdf": "t/a", "support": [0, "2*a"]}, "no distribution.* F is 1.0"),
        ({"sf": "exp(-a*t)", "support": [1, 0]}, "not below"),
        ({"sf": "exp(-t)", "parameters": {"in": "positive"}}, "cannot be the name"),
        ({"sf": "exp(-a*t)", "parameters": {"a": "big"}}, "positive, nonnegative, real or"),
        ({"sf": "exp(-a*b*c*d*t*(e - 1))", "parameters": MANY}, "no distribution"),
    ],
)
def test_a_faulty_definition_gets_one_message(definition, cause):
    with pytest.raises(InputError, match=cause) as error:
        define_family("mine", **{"parameters": ONE} | definition)
    assert "\n" not in str(error.value)
    assert "mine" not in FAMILIES


def plugin(cumulative, hazard, inverse):
    functions = {"cumulative_hazard": cumulative, "hazard": hazard, "time_at": inverse}
    members = {key: staticmethod(function) for key, function in functions.items()}
    return type("Mine", (stressrel.ProportionalHazards,), members | {"name": "mine"})


LOMAX = (lambda t, s: np.log1p(t / s), lambda t, s: 1 / (t + s), lambda h, s: s * np.expm1(h))


@pytest.mark.parametrize(
    ("family", "cause"),
    [
        (plugin(*LOMAX[:2], lambda h, s: s * np.exp(h)), "inverse that does not undo"),
        (plugin(LOMAX[0], lambda t, s: s / (t + s), LOMAX[2]), "not the slope"),
        (plugin(LOMAX[0], lambda t, s: -1 / (t + s), LOMAX[2]), "gives no numbers"),
        (type("Bare", (stressrel.ProportionalHazards,), {"name": "mine"}), "lacks cumulative_haz"),
        *((other, "takes a subclass") for other in (dict, len, "weibull", plugin(*LOMAX)())),
    ],
)
def test_a_faulty_plugin_gets_one_message(family, cause):
    with pytest.raises(InputError, match=cause):
        stressrel.register_family(family)


@np.vectorize
def searched(h, s):
    return optimize.brentq(lambda t: t + s * t**3 - h, 0, 1e3)


SOUND = {
    "a searched inverse": (lambda t, s: t + s * t**3, lambda t, s: 1 + 3 * s * t**2, searched),
    "only shapes above 0.9": (
        lambda t, s: t ** (s - 0.9),
        lambda t, s: (s - 0.9) * t ** (s - 1.9),
        lambda h, s: h ** (1 / (s - 0.9)),
    ),
    "quantiles that round to the end of the support": (
        lambda t, s: s * np.log1p(-np.log1p(-t)),
        lambda t, s: s / (1 - t) / (1 - np.log1p(-t)),
        lambda h, s: -np.expm1(-np.expm1(h / s)),
    ),
    "a Pareto from 1000": (
        lambda t, s: np.log(t / 1e3) ** s,
        lambda t, s: s * np.log(t / 1e3) ** (s - 1) / t,
        lambda h, s: 1e3 * np.exp(h ** (1 / s)),
    ),
}


@pytest.mark.parametrize("name", SOUND)
def test_an_unusual_but_sound_plugin_is_taken(name):
    family = stressrel.register_family(plugin(*SOUND[name]))
    assert isinstance(FAMILIES["mine"], family)


def test_a_plugin_that_overflows_at_shape_one_fits():
    gompertz = (
        lambda t, s: np.expm1(s * t) / s,
        lambda t, s: np.exp(s * t),
        lambda h, s: np.log1p(s * h) / s,
    )
    stressrel.register_family(plugin(*gompertz))
    large = [1e4 * each for each in SAMPLES]
    assert_same_fit(fitted("mine", *large), fitted("gompertz", *large))


def test_a_plugin_that_underflows_at_shape_one_fits():
    def cumulative(t, s):
        return -np.log1p(-np.exp(-s / t))

    inverse_exponential = (
        cumulative,
        lambda t, s: s / t**2 / np.expm1(s / t),
        lambda h, s: -s / np.log(-np.expm1(-h)),
    )
    stressrel.register_family(plugin(*inverse_exponential))
    small = [1e-7 * each for each in SAMPLES]
    assert_same_fit(fitted("mine", *small), fitted("mine", *(each / 300 for each in SAMPLES)))
