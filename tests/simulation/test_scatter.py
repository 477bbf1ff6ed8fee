"""The stated Monte Carlo errors are the real ones, whichever way a method draws."""

import pytest
from scipy import stats

from tests.simulation.scatter import STUDIES, ratios

SEEDS = 16


@pytest.mark.parametrize("name", STUDIES)
def test_a_figure_scatters_over_seeds_as_its_error_says(name):
    """With few draws, an error that a whole block shared would be several times the stated one."""
    low, high = (stats.chi2(SEEDS - 1).ppf([1e-5, 1 - 1e-5]) / (SEEDS - 1)) ** 0.5
    found = ratios(name, SEEDS, replications=100, draws=100, quick=True)
    assert all(low < ratio < high for ratio in found.values()), found
