"""Numbers in sentences."""

import pytest

from stressrel.text import near_one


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
