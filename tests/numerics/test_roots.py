"""The batched root finder, on functions whose roots are known."""

import numpy as np
import pytest

from stressrel.numerics.roots import bisect, derivatives, solve, with_slope

pytestmark = pytest.mark.usefixtures("quietly")
ROOTS = np.array([-8, -3, 0, 0.1, 7, 29.0])
SHAPES = {
    "a line": lambda d: -d,
    "flat far out, where Newton overshoots": lambda d: -np.arctan(d),
    "a wall, down which Newton crawls": lambda d: -np.expm1(9 * d),
    "a cusp, about which Newton swings": lambda d: -np.cbrt(d),
    "a jump": lambda d: np.where(d < 0, 1.0, -1.0),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_member_finds_its_own_root(shape):
    falling = with_slope(lambda x, members: SHAPES[shape](x - ROOTS[members]), 1e-9)
    assert solve(falling, np.zeros(6)) == pytest.approx(ROOTS, abs=1e-6)


def test_a_step_into_nan_is_taken_back():
    falling = with_slope(lambda x, _: np.log(2.1 - x) + 6)
    assert solve(falling, np.zeros(1)) == pytest.approx(2.1 - np.exp(-6))


def test_a_root_out_of_reach_is_infinite_and_a_bad_start_is_nan():
    roots = np.array([1e3, -1e3, np.nan, 2, 2])
    falling = with_slope(lambda x, members: roots[members] - x)
    found = solve(falling, np.array([0, 0, 0, np.nan, 0]))
    np.testing.assert_allclose(found, [np.inf, -np.inf, np.nan, np.nan, 2])


def test_finished_members_are_dropped():
    sizes, roots = [], np.append(np.zeros(99), 50)

    def falling(x, members):
        sizes.append(x.size)
        return roots[members] - x, -np.ones_like(x)

    assert solve(falling, np.zeros(100)) == pytest.approx(roots)
    assert sizes[:2] == [100, 1]


def test_derivatives_lead_to_a_maximum():
    counts = np.array([1, 30, 1e4])
    slopes = derivatives(lambda x, members: counts[members] * x - np.exp(x))
    assert solve(slopes, np.zeros(3)) == pytest.approx(np.log(counts), abs=1e-6)


def test_the_edge_of_an_overflow_is_no_root():
    def rises_into_nan(x, _):
        return np.where(x < 3, 1.0, np.nan)

    assert np.isnan(solve(with_slope(rises_into_nan), np.zeros(1)))
    assert np.isnan(bisect(rises_into_nan, np.zeros(1)))


def test_a_search_that_ends_on_a_small_value_stays_there():
    """The wall makes Newton crawl, so some members arrive just as a bisection is due."""
    roots = -np.linspace(1, 4, 500)
    falling = with_slope(lambda x, members: -np.expm1(9 * (x - roots[members])), 1e-9)
    found = solve(falling, np.full(500, -9.0), stride=10, tolerance=1e-13, residual=1e-5)
    assert found == pytest.approx(roots, abs=1e-8)


@pytest.mark.parametrize("shape", SHAPES)
def test_bisection_finds_a_root_in_any_unit(shape):
    roots = np.array([-1e300, -3e-200, 0, 1e-9, 0.7, 4e150])
    found = bisect(lambda x, members: SHAPES[shape](x - roots[members]), np.ones(6))
    np.testing.assert_allclose(found, roots, rtol=1e-15, atol=1e-300)


def test_bisection_sends_a_function_of_one_sign_to_infinity():
    signs = np.array([1.0, -1.0])
    assert bisect(lambda x, members: signs[members], np.zeros(2)).tolist() == [np.inf, -np.inf]
