"""The adaptive integral, on functions whose integrals are known."""

import numpy as np
import pytest

from stressrel.numerics.adaptive import integrate

pytestmark = pytest.mark.usefixtures("quietly")
PLACES = np.array([1e-3, 0.1, 0.5, 0.7317, 0.999])
EDGES = np.linspace(np.zeros(5), 1, 3)


@pytest.mark.parametrize(
    ("function", "integral"),
    [
        (lambda x, a: 1.0 * (x > a), 1 - PLACES),
        (lambda x, a: np.abs(x - a), (PLACES**2 + (1 - PLACES) ** 2) / 2),
        (lambda x, a: 1e-200 * x**a, 1e-200 / (1 + PLACES)),
    ],
    ids=["a step", "a kink", "tiny, with an infinite slope"],
)
def test_each_member_gets_its_own_integral(function, integral):
    found = integrate(lambda x, members: function(x, PLACES[members]), EDGES)
    np.testing.assert_allclose(found, integral, rtol=1e-7)


def test_noise_has_no_integral(rng):
    assert np.isnan(integrate(lambda x, _: rng.random(x.shape), EDGES)).all()


def test_missing_values_matter_only_where_the_integrand_has_not_died_away():
    found = integrate(
        lambda x, members: np.where(x > PLACES[members], np.nan, np.exp(-60 * x)), EDGES
    )
    np.testing.assert_allclose(found, [np.nan, np.nan, 1 / 60, 1 / 60, 1 / 60], rtol=1e-7)


def test_a_range_that_stands_for_the_whole_line_must_hold_the_mass():
    sds = np.array([0.03, 0.05, 0.2, 1, 1e3])

    def bell(x, members):
        return np.exp(-0.5 * ((x - 0.5) / sds[members]) ** 2) / sds[members] / np.sqrt(2 * np.pi)

    np.testing.assert_allclose(integrate(bell, EDGES, dies_away=True), [1, 1, *[np.nan] * 3])
