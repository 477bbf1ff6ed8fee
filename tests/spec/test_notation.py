"""The ends of a range, and the forms of a prior."""

from math import inf

import pytest

from stressrel import InputError
from stressrel.spec.families import FamilySpec
from stressrel.spec.fields import validate
from stressrel.spec.inference import PriorSpec


def logistic(**changes):
    keys = {"sf": "1 / (1 + exp(t - a))", "parameters": {"a": "real"}, "support": [-inf, inf]}
    return validate(FamilySpec, keys | changes).build("mine")


@pytest.mark.parametrize(
    "ends", [["-.inf", "+.Inf"], ["−.inf", "inf"], ["−∞", "∞"], ["-Infinity", "Infinity"]], ids=str
)
def test_infinity_may_be_spelt_in_any_usual_way(ends):
    family = logistic(support=ends, parameters={"a": ends})
    assert family.axis.support == family.parameter("a").axis.support == (-inf, inf)


def test_an_end_may_be_a_formula_without_parameters():
    assert logistic(support=["log(0)", "1/0"]).axis.support == (-inf, inf)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"support": [0, None]}, r"must be two ends, like \[0, 1\] or \[0, .inf\]"),
        ({"parameters": {"a": [0, None]}}, "must be two ends"),
        ({"parameters": {"a": None}}, "must be positive, nonnegative, real or like"),
        ({"support": [0, "log(-1)"]}, r"the end 'log\(-1\)' is not a number"),
    ],
)
def test_a_faulty_range_is_refused_with_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        logistic(**changes)


@pytest.mark.parametrize("written", ["normal(-1, 2)", {"normal": [-1, 2]}, {"normal": "-1, 2"}])
def test_a_normal_prior_has_several_forms(written):
    assert validate(PriorSpec, {"loc": written}).loc == "normal(-1.0, 2.0)"


@pytest.mark.parametrize("written", ["normal(1)", "normal(1, 2, 3)", {"normal": [1]}])
def test_a_faulty_normal_prior_is_not_called_a_gamma(written):
    with pytest.raises(InputError, match="a normal prior is its mean and sd"):
        validate(PriorSpec, {"loc": written})
