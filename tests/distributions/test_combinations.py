"""Wrappers and combinations are distributions like any other, however they are nested."""

import numpy as np
import pytest

from stressrel.distributions.between import logit_between
from stressrel.distributions.combinations import AtLeast, Sum
from stressrel.distributions.families import find_family
from stressrel.distributions.family import Parametric
from stressrel.distributions.sums import rough_logit_below
from stressrel.distributions.wrappers import Largest, OrderStatistic, moved, truncated

pytestmark = pytest.mark.usefixtures("quietly")


def exponential(rate):
    return Parametric.of(find_family("exponential"), {"rate": np.log(np.atleast_1d(rate))})


def survival_of_sum(t):
    """For exponentials with the rates 1 and 2."""
    return 2 * np.exp(-t) - np.exp(-2 * t)


# Each has its survival function, worked by hand.
NESTED = {
    "cut and moved": (
        lambda a, b: moved(truncated(a, 1, np.inf), 2, -2),
        lambda t: np.exp(-t / 2),
    ),
    "mirrored and cut": (
        lambda a, b: truncated(moved(a, -1, 5), 0, np.inf),
        lambda t: np.expm1(t - 5) / np.expm1(-5),
    ),
    "least of three": (lambda a, b: OrderStatistic(a, 3, 3), lambda t: np.exp(-3 * t)),
    "least of unlike": (lambda a, b: AtLeast((a, b), 2), lambda t: np.exp(-3 * t)),
    "sum": (lambda a, b: Sum((a, b)), survival_of_sum),
    "largest of two sums": (
        lambda a, b: Largest(Sum((a, b)), 2),
        lambda t: 1 - (1 - survival_of_sum(t)) ** 2,
    ),
    "sum with a minimum": (lambda a, b: Sum((OrderStatistic(a, 2, 2), a)), survival_of_sum),
}


@pytest.mark.parametrize("name", NESTED)
def test_its_tail_density_and_quantile_agree_with_theory(name):
    build, survival = NESTED[name]
    distribution = build(exponential(1.0), exponential(2.0))
    time, step = np.array([[0.1], [1.0], [3.0]]), 1e-5
    x = distribution.axis.encode(time)
    density = np.exp(distribution.log_pdf(x) + distribution.axis.log_jacobian(time))
    slope = (survival(time - step) - survival(time + step)) / (2 * step)
    np.testing.assert_allclose(distribution.sf(x), survival(time), rtol=1e-7)
    np.testing.assert_allclose(density, slope, rtol=1e-4)
    np.testing.assert_allclose(distribution.quantile(1 - survival(time)), time, rtol=1e-6)


def test_a_very_unlikely_order_keeps_its_digits():
    a, b, c = 1e-6, 1.0, 1e5
    chance = a / (a + b + c) * b / (b + c)
    logit = logit_between(*map(exponential, (a, b, c)), rough=False)
    assert logit[0] == pytest.approx(np.log(chance), abs=1e-6)


def test_a_grid_that_is_too_coarse_for_a_sum_is_refined(rng):
    """Where a summand is the widest, its F has a kink at 0, which few nodes cannot follow."""
    a, b, c = rng.lognormal(0, 1, (3, 100))
    logit = rough_logit_below(Sum((exponential(a), exponential(b)), True), exponential(c))
    chance = a / (a + c) * b / (b + c)
    np.testing.assert_allclose(logit, np.log(chance / (1 - chance)), atol=0.01)
