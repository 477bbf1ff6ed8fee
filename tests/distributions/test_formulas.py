"""The formula language: its values, derivatives and tails, and what it refuses."""

import numpy as np
import pytest
from scipy import special

from stressrel import InputError
from stressrel.distributions.formula.functions import FUNCTIONS
from stressrel.distributions.formula.numbers import ONE, LogNumber
from stressrel.distributions.formula.parser import evaluate, parse

pytestmark = pytest.mark.usefixtures("quietly")
POSITIVE = np.array([0.02, 0.4, 0.9])
REAL = np.array([-4, -0.3, 0, 0.7, 2.5])


def at(text, time):
    t = LogNumber.of(np.asarray(time, dtype=float))
    variables = {"t": LogNumber(t.sign, t.log, ONE), "a": LogNumber.of(2.5)}
    return evaluate(parse(text, variables), variables)


CASES = {
    **{
        f"{n}(t)": (getattr(np, n), REAL)
        for n in ["exp", "expm1", "sin", "cos", "tan", "sinh", "cosh", "tanh"]
    },
    **{f"{n}(t)": (getattr(np, n), POSITIVE) for n in ("log", "log1p", "sqrt")},
    "ln(t)": (np.log, POSITIVE),
    "atan(t)": (np.arctan, REAL),
    "erf(t)": (special.erf, REAL),
    "erfc(t)": (special.erfc, REAL),
    "Phi(t)": (special.ndtr, REAL),
    "gamma(a) * t": (lambda t: special.gamma(2.5) * t, REAL),
    "gammainc(a, 9*t)": (lambda t: special.gammainc(2.5, 9 * t), POSITIVE),
    "betainc(a, 3, t)": (lambda t: special.betainc(2.5, 3, t), POSITIVE),
    "t^3 - 2*t**2 + t^1": (lambda t: t**3 - 2 * t**2 + t, REAL),
    "-t^2 / (a − t/9) + +pi": (lambda t: -(t**2) / (2.5 - t / 9) + np.pi, REAL),
    "t^t * e^-t": (lambda t: t**t * np.exp(-t), POSITIVE),
}


@pytest.mark.parametrize("text", CASES)
def test_a_formula_has_the_value_and_slope_of_its_function(text):
    function, t = CASES[text]
    result, slope = at(text, t), (function(t + 1e-6) - function(t - 1e-6)) / 2e-6
    assert result.value == pytest.approx(function(t), rel=1e-12, abs=1e-15)
    assert result.slope.value == pytest.approx(slope, rel=1e-6, abs=1e-9)


def test_every_function_is_among_those_cases():
    assert set(FUNCTIONS) <= {text.partition("(")[0] for text in CASES}


@pytest.mark.parametrize(
    ("text", "time", "logarithm"),
    [
        *(
            (f"{n}(t)", 1e-90, np.log(1e-90))
            for n in ["expm1", "log1p", "sin", "tan", "atan", "sinh", "tanh"]
        ),
        ("1 - exp(-t)", 1e-90, np.log(1e-90)),
        ("1 - cos(t)", 1e-90, np.log(0.5e-180)),
        ("erf(t)", 1e-90, np.log(special.erf(1e-90))),
        ("1 - erfc(t)", 1e-90, np.log(special.erf(1e-90))),
        ("1 - (1 - exp(-t))^a", 600, np.log(2.5) - 600),
        ("1 - tanh(t)", 200, np.log(2) - 400),
        ("1 - erf(t)", 20, np.log(special.erfc(20))),
        ("erfc(t)", 100, np.log(special.erfcx(100)) - 1e4),
        ("1 - Phi(t)", 30, special.log_ndtr(-30)),
        ("1 - gammainc(a, t)", 500, np.log(special.gammaincc(2.5, 500))),
        ("exp(-t) * exp(t - 3)", 1e4, -3),
    ],
)
def test_tails_keep_their_digits(text, time, logarithm):
    assert at(text, time).log == pytest.approx(logarithm, rel=1e-11)


@pytest.mark.parametrize("name", ["lambda", "lambda2", "µ", "θ", "e", "gamma"])
def test_a_parameter_may_have_any_customary_name(name):
    variables = {name: LogNumber.of(3.0)}
    assert evaluate(parse(f"2 * {name}", variables), variables).value == pytest.approx(6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os').getcwd()", "not allowed"),
        ("open('file')", "'open' is no function"),
        *((code, "not allowed") for code in ("t.real", "[t][0]", "t if a else 1", "t < a", "'t'")),
        *((code, "not allowed") for code in ("(a := 1)", "exp(x=t)", "exp(*t)", "t % 2", "True")),
        ("2j * t", "not allowed"),
        ("lambda(1 + t)", "'lambda' is no function"),
        ("t % lambda", "'t % lambda' is not allowed"),
        ("exp(-t) # ** 2", "'#' is not allowed"),
        *((text, "cannot be read") for text in ("import os", "lambda: 1", "2t", "(t", "", "t\0")),
        ("exp(t, a)", "exp takes 1 value"),
        ("gamma(a * t)", "t may not stand"),
        ("betainc(a, t, t)", "t may not stand"),
        ("b * t", "'b' is no parameter"),
        ("1e999 * t", "too large"),
        ("9" * 400, "too large"),
        ("t + " * 300 + "t", "1,000 characters"),
        ("-" * 900 + "t", "40 levels"),
        ("(" * 400 + "t" + ")" * 400, "cannot be read"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_anything_but_modest_arithmetic_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text, ["t", "a"])


def test_a_tower_of_powers_is_only_an_overflow():
    assert at("9^9^9^9^9 * t", 1).value == np.inf


@pytest.mark.parametrize(
    "text", ["t²³", "t² ³", "t²^3", "t³**2", "t²5", "t².5", "t⁴", "t⁻²", "t²⁰", "aᵇ * t", "eᵗ"]
)
def test_superscripts_beyond_a_lone_square_or_cube_are_refused(text):
    with pytest.raises(InputError, match="only a lone ² or ³"):
        parse(text, ["t", "a", "b", "ab"])


def test_a_formula_may_be_pasted_from_print():
    assert at("a·t² − (2×𝑡)³ + t² * 2", 3).value == pytest.approx(2.5 * 9 - 216 + 18)
    assert parse("aᵇ", ["aᵇ"]) == "aᵇ"


@pytest.mark.parametrize("names", [("µ", "μ"), ("t", "𝑡"), ("ϕ", "φ")])
def test_two_names_that_python_reads_as_one_are_refused(names):
    with pytest.raises(InputError, match="read as the same name"):
        parse(" * ".join(names), names)


def test_gamma_takes_negative_values_except_at_its_poles():
    x = np.array([-4.2, -3, -2.5, -1.5, -1, -0.5, -1e-20, 0.5, 3])
    found = evaluate(parse("gamma(x)", ["x"]), {"x": LogNumber.of(x)}).value
    assert found == pytest.approx(special.gamma(x), rel=1e-12, nan_ok=True)
