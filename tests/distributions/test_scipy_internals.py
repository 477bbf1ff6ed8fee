"""What stressrel reads from SciPy beyond its public interface is still there."""

import numpy as np
from scipy import stats

from stressrel.distributions.families.frozen import unfreeze
from stressrel.distributions.families.scipy_stats import has_own_quantile, shapes_of


def attempt(function, argument):
    """The result, or the error if SciPy has dropped an attribute, so that the message is shown."""
    try:
        return function(argument)
    except (AttributeError, TypeError) as error:
        return error


def test_the_shapes_have_their_ranges():
    shapes = [attempt(shapes_of, family) for family in (stats.triang, stats.nct, stats.kstwo)]
    assert shapes == [
        [("c", 0, 1, False)],
        [("df", 0, np.inf, False), ("nc", -np.inf, np.inf, False)],
        [("n", 1, np.inf, True)],
    ], "SciPy has changed its private `_shape_info`; adapt `shapes_of`"


def test_a_formula_for_the_quantile_is_told_from_a_search():
    class DensityAlone(stats.rv_continuous):
        def _pdf(self, x):
            return np.exp(-x)

    answers = [attempt(has_own_quantile, family) for family in (stats.expon, DensityAlone(a=0))]
    assert answers == [True, False], "SciPy has changed its use of `_ppf`; adapt `has_own_quantile`"


def test_a_frozen_distribution_gives_back_its_values():
    message = (
        "SciPy has changed `dist`, `args` or `kwds` of a frozen distribution; adapt `unfreeze`"
    )
    parts = attempt(unfreeze, stats.gamma(2, 5, scale=3))
    assert isinstance(parts, tuple), message
    assert (parts[0].name, parts[1]) == ("gamma", {"a": 2, "loc": 5, "scale": 3}), message
