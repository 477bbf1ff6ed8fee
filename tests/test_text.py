"""Numbers in sentences, and letters that a terminal lacks."""

import pytest

from stressrel.text import near_one, spelled


@pytest.mark.parametrize(
    ("probability", "complement", "shown"),
    [
        (0.123456, None, "0.1235"),
        (0.987654, None, "0.9877"),
        (0.99998766, None, "0.9999877"),
        (1.0, 1.2345e-20, "1 - 1.23e-20"),
        (1.0, None, "1"),
    ],
)
def test_a_probability_near_one_keeps_the_digits_of_its_complement(probability, complement, shown):
    assert near_one(probability, complement) == shown


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("Θ1 λ₂ ς", "Theta1 lambda2 sigma"),
        ("10⁴ ≥ 10²", "10^4 >= 10²"),
        ("Erdős é", "Erdos é"),
        ("≠ 試", r"\u2260 \u8a66"),
    ],
)
def test_what_an_encoding_lacks_is_spelled_without_changing_its_meaning(text, shown):
    assert spelled(text, "cp1252") == shown
