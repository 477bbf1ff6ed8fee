"""R is always a decimal, and the failure probability always has an exponent."""

import math

import pytest

from stressrel.analysis.probabilities import Chance, as_stated, failure_in_words
from stressrel.text import which_extreme


@pytest.mark.parametrize(
    ("failure", "r_text", "failure_text"),
    [
        (0.25, "R = 0.7500", "2.50e-01"),
        (0.0040549, "R = 0.99595", "4.05e-03"),
        (0.0009999, "R = 0.99900", "1.00e-03"),
        (1.7e-9, "R = 0.99999999830", "1.70e-09"),
        (3e-11, "R > 0.999999999", "3.00e-11"),
        (1e-181, "R > 0.999999999", "< 1e-12"),
        (0.0, "R > 0.999999999", "< 1e-12"),
        (1 - 1.23e-5, "R = 0.0000123", "1.00e+00"),
        (1.0, "R < 0.000000001", "1.00e+00"),
    ],
)
def test_an_estimate_keeps_three_digits_of_its_distance_from_certainty(
    failure, r_text, failure_text
):
    chance = Chance(1 - failure, failure)
    assert (chance.stated(), chance.failure) == (r_text, failure_text)


@pytest.mark.parametrize(
    ("failure", "r_text", "words"),
    [
        (0.0040501, "R ≥ 0.99594", "at most 4.06e-03"),
        (1 - 0.999, "R ≥ 0.99900", "at most 1.00e-03"),
        (1e-30, "R ≥ 0.999999999", "below 1e-12"),
        (1.0, "R ≥ 0", "at most 1.00e+00"),
    ],
)
def test_a_bound_is_rounded_to_its_safe_side(failure, r_text, words):
    assert Chance(1 - failure, failure, "≥").stated() == r_text
    assert failure_in_words(failure, "≤") == words


def test_a_missing_bound_has_no_sign_and_a_target_keeps_its_digits():
    missing = Chance(math.nan, math.nan, "≥")
    assert (str(missing), missing.failure) == ("–", "–")
    assert [as_stated(target) for target in (0.9, 1e-5)] == ["0.9", "0.00001"]


@pytest.mark.parametrize(
    ("model", "shown"),
    [
        ("gumbel/gumbel", "gumbel (largest extreme)/gumbel"),
        ("gumbel(mean=36, sd=4)", "gumbel(mean=36, sd=4) (largest extreme)"),
        ("scipy.gumbel_l", "scipy.gumbel_l"),
    ],
)
def test_a_gumbel_says_which_extreme_it_is(model, shown):
    assert which_extreme(model) == shown
