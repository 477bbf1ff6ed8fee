"""A formula's quick programs agree with its careful evaluation, far into both tails."""

import pickle
from dataclasses import fields
from functools import cache

import numpy as np
import pytest
from scipy import stats

from stressrel import define_family
from stressrel.distributions.closed_form import evaluated
from stressrel.distributions.families import BUILT_IN, FAMILIES
from stressrel.distributions.families.defined import Defined
from stressrel.distributions.family import Parametric
from stressrel.distributions.formula import translation
from stressrel.distributions.formula.parser import OPERATIONS
from stressrel.distributions.interpolated import Interpolated
from stressrel.numerics.expansion import pairs

pytestmark = pytest.mark.usefixtures("registries", "quietly")
LINE, UNIT = {"support": [-np.inf, np.inf]}, {"support": [0, 1]}
REAL_M = {"parameters": {"m": "real", "a": "positive"}}

# Each of these keeps both tails in the careful evaluation.
EXACT = {
    "weibull": {"sf": "exp(-(t/a)**b)"},
    "rate form": {"cdf": "1 - exp(-a * t**b)"},
    "exponentiated": {"cdf": "(1 - exp(-t/a))**b"},
    "twice exponentiated": {"sf": "(1 - (1 - exp(-t**2))**a)**b"},
    "burr": {"cdf": "1 - (1 + t**a)**-b"},
    "dagum": {"cdf": "(1 + t**-a)**-b"},
    "gompertz": {"sf": "exp(-a * (exp(b*t) - 1))"},
    "chen": {"sf": "exp(a * (1 - e**(t**b)))"},
    "additive": {"sf": "exp(-a*t - b*t**3)"},
    "log logs": {"sf": "exp(-a * ln(1 + log1p(t))**b - expm1(t))"},
    "birnbaum-saunders": {"cdf": "Phi((sqrt(t/b) - sqrt(b/t)) / a)"},
    "power normal": {"sf": "(1 - Phi(log(t) / a))**b"},
    "erf": {"cdf": "erf(t/a)**b"},
    "erfc": {"sf": "erfc(t/a)**b"},
    "gamma": {"cdf": "gammainc(a, t/b)"},
    "log gamma": {"sf": "1 - gammainc(a, log1p(t) * b)"},
    "tanh": {"cdf": "tanh(t/a)**b"},
    "sinh": {"sf": "exp(-a * sinh(t)**b)"},
    "kumaraswamy": {"cdf": "1 - (1 - t**a)**b"} | UNIT,
    "beta": {"cdf": "betainc(a, b, t)"} | UNIT,
    "gumbel": {"cdf": "exp(-exp(-(t - m)/a))"} | LINE | REAL_M,
    "logistic": {"cdf": "1 / (1 + exp((m - t)/a))"} | LINE | REAL_M,
}
# These lose a tail in any evaluation, so they are compared only to a probability of 1e-5.
ROUNDED = {
    "power lindley": {"sf": "(1 + b*t**a/(b + 1)) * exp(-b*t**a)"},
    "marshall-olkin": {"sf": "a*exp(-b*t) / (1 - (1 - a)*exp(-b*t))"},
    "mixture": {"sf": "(exp(-a*t) + exp(-(b*t)**2)) / 2"},
    "cosh": {"sf": "cosh(a*t)**-b"},
    "sine": {"cdf": "sin(pi/2 * (1 - exp(-a*t)))**b"},
    "cosine": {"sf": "cos(pi/2 * (1 - exp(-a*t)))**(2 + b)"},
    "tangent": {"cdf": "tan(pi/4 * (1 - exp(-a*t)))**b"},
    "cauchy": {"cdf": "0.5 + atan((t - m)/a)/pi"} | LINE | REAL_M,
    "with pdf": {"cdf": "gammainc(a, t/b)", "pdf": "t**(a - 1) * exp(-t/b) / b**a / gamma(a)"},
    "threshold": {"sf": "exp(-((t - m)/a)**2.5)", "support": ["m", np.inf]} | REAL_M,
    "upper end": {"sf": "(1 - t/(a*b))**a", "support": [0, "a*b"]},
}


@cache
def both_ways(name):
    """The family as it is registered, and the same one evaluated only in logarithms."""
    definition = {"parameters": {"a": "positive", "b": "positive"}} | (EXACT | ROUNDED)[name]
    define_family("mine", **definition)
    quick = FAMILIES["mine"]
    return quick, Defined(*(getattr(quick, field.name) for field in fields(quick)))


def members(family, spread, size=40):
    rng = np.random.default_rng(1)
    return tuple(rng.uniform(-spread, spread, (len(family.parameters), size)))


def w_from(tails):
    return np.log(np.append(-np.log1p(-tails), -np.log(tails)))[:, None]


def test_every_function_is_translated_and_among_the_cases():
    assert translation.OPERATIONS.keys() == OPERATIONS.keys()
    text = str(EXACT | ROUNDED)
    assert [name for name in OPERATIONS if name.isalnum() and f"{name}(" not in text] == [
        "negative"
    ]


@pytest.mark.parametrize("name", [*EXACT, *ROUNDED])
def test_the_quick_functions_are_the_careful_ones_far_into_both_tails(name):
    quick, careful = both_ways(name)
    coordinates = members(quick, 1.2)
    tails = np.geomspace(1e-200 if name in EXACT else 1e-5, 0.4, 25)
    x = quick.at(w_from(tails), *coordinates)
    for function, absolute in (("log_sf", 0), ("log_pdf", 1e-9), ("standardise", 1e-9)):
        found, wanted = (getattr(each, function)(x, *coordinates) for each in (quick, careful))
        assert np.isfinite(wanted).mean() > 0.5
        np.testing.assert_allclose(found, wanted, rtol=1e-9, atol=absolute, err_msg=function)


@pytest.mark.parametrize("name", [*EXACT, *ROUNDED])
def test_the_bulk_needs_no_careful_evaluation(name):
    quick, _ = both_ways(name)
    coordinates = members(quick, 0.5)
    x = quick.at(w_from(np.geomspace(0.02, 0.4, 5)), *coordinates)
    assert np.isfinite(evaluated(quick.closed_form, x, coordinates)).all()


@pytest.mark.parametrize("name", [*EXACT, *ROUNDED])
def test_a_quantile_undoes_the_careful_survival_function(name):
    quick, careful = both_ways(name)
    coordinates = members(quick, 0.7)
    w = w_from(np.geomspace(1e-40 if name in EXACT else 1e-4, 0.4, 12)) + 0 * coordinates[0]
    for at, tolerance in ((quick.at, 1e-7), (quick.roughly_at, 1e-3)):
        reached = careful.standardise(at(w, *coordinates), *coordinates)
        np.testing.assert_allclose(reached, w, atol=tolerance, rtol=0)


@pytest.mark.parametrize(
    ("name", "solved"),
    [("twice exponentiated", True), ("power normal", True), ("power lindley", False)],
)
def test_a_formula_that_names_t_once_is_solved_for_its_quantile(name, solved):
    assert both_ways(name)[0].has_slow_quantile is not solved


@pytest.mark.parametrize("unit", [1e-150, 1e150])
def test_a_unit_beyond_plain_arithmetic_falls_back(unit):
    quick, _ = both_ways("additive")
    x, log_a, log_b = np.log([0.5 * unit]), -np.log([unit]), -3 * np.log([unit])
    assert quick.log_sf(x, log_a, log_b) == pytest.approx(-0.625)


def assert_derivatives_match_differences(family, x, values, parts=("log_pdf", "log_sf")):
    count, step = len(values), 2e-4
    moves = step * np.eye(count)[..., None]
    for part in parts:

        def at(move, part=part):
            named = dict(zip((p.name for p in family.parameters), values + move, strict=True))
            distribution = Parametric.of(family, named)
            if part == "w":
                return family.rough_standardise(x, *distribution.coordinates)
            return getattr(distribution, part)(x)

        gradient = [(at(move) - at(-move)) / (2 * step) for move in moves]
        hessian = [
            (at(a + b) - at(a - b) - at(b - a) + at(-a - b)) / (4 * step**2)
            for a, b in (moves[[i, j]] for i, j in pairs(count))
        ]
        exact = family.expansion(part, x, list(values), tuple(range(count)))
        for found, wanted in zip(exact.parts, [at(0), *gradient, *hessian], strict=True):
            np.testing.assert_allclose(found + 0 * x, wanted, rtol=2e-3, atol=1e-4, err_msg=part)


@pytest.mark.parametrize("name", [*EXACT, *ROUNDED])
def test_the_derivatives_in_the_parameters_are_those_of_the_functions(name):
    quick, _ = both_ways(name)
    values = np.array(members(quick, 0.5, size=5))
    x = quick.at(w_from(np.array([0.1, 0.4])), *values)
    assert_derivatives_match_differences(quick, x, values, ("log_pdf", "log_sf", "w"))


@pytest.mark.parametrize("name", [name for name in BUILT_IN if BUILT_IN[name].has_derivatives])
def test_a_built_in_familys_formulas_are_its_functions(name):
    family = BUILT_IN[name]
    values = np.array(members(family, 0.5, size=5))
    named = dict(zip((p.name for p in family.parameters), values, strict=True))
    x = Parametric.of(family, named).quantile(np.array([[0.2], [0.5], [0.9]]))
    assert_derivatives_match_differences(
        family, family.axis.encode(x), values, ("log_pdf", "log_sf", "w")
    )


def test_the_gamma_tail_has_its_derivative_at_a_huge_shape():
    """There the gamma is nearly normal, and moving its mean moves log S by the hazard."""
    log_shape, z = np.log([1e8]), 1.0
    x = log_shape + np.log1p(z * 1e-4)
    slope = BUILT_IN["gamma"].expansion("log_sf", x, [np.zeros(1), log_shape], (1,)).gradient[0]
    assert slope == pytest.approx(1e4 * stats.norm.pdf(z) / stats.norm.sf(z), rel=1e-3)


def test_the_longest_and_deepest_formula_is_compiled_without_growing_exponentially():
    nested = "t"
    for _ in range(12):
        nested = f"log1p({nested}*a)**b"
    define_family("mine", sf=f"exp(-t - {nested})", parameters={"a": [0.9, 1.1], "b": [0.9, 1.1]})
    family, zeros = FAMILIES["mine"], np.zeros((2, 1))
    assert_derivatives_match_differences(family, np.array([[0.3]]), zeros)


def test_a_family_that_has_been_used_still_travels_to_a_worker():
    quick, _ = both_ways("gamma")
    x, coordinates = np.array([[0.2]]), members(quick, 1)
    wanted = quick.log_sf(x, *coordinates)
    assert (pickle.loads(pickle.dumps(quick)).log_sf(x, *coordinates) == wanted).all()


@pytest.mark.parametrize("name", ["power lindley", "mixture", "gamma", "cauchy"])
def test_resamples_are_drawn_from_quantiles_with_five_digits(name):
    quick, careful = both_ways(name)
    exact = Parametric(quick, members(quick, 2, size=6))
    parents = np.repeat(np.arange(6), 300)
    w = np.random.default_rng(2).uniform(-15, 3.1, (2, parents.size))
    table = exact.for_resamples()
    assert isinstance(table, Interpolated)
    assert np.isfinite(table.cubics).mean() > 0.8
    reached = careful.standardise(table.take(parents).at(w), *exact.take(parents).coordinates)
    np.testing.assert_allclose(reached, w, atol=2e-5, rtol=0)


def test_a_quantile_that_jumps_between_two_humps_is_not_interpolated():
    cdf = "0.4 * Phi(t/a) + 0.6 * Phi((t - 30)/a)"
    define_family("mine", cdf=cdf, parameters={"a": "positive"}, **LINE)
    exact = Parametric(FAMILIES["mine"], (np.zeros(1),))
    w = np.log(-np.log(0.6)) + np.linspace(-0.1, 0.1, 20)[:, None]
    assert exact.for_resamples().at(w) == pytest.approx(exact.at(w), abs=1e-4)
