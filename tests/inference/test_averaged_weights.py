"""Interval-censored data reach the average as weighted draws, whose weights must count."""

import numpy as np
from scipy import stats

import stressrel
from tests.support import ERRORS

# Negative values leave only the normal and the Gumbel, whose matching prior is 1/scale.
LOWER = np.array([-1.3, -0.4, 0.1, 0.5, 1.6])
UPPER = LOWER + 0.05
LOAD = -2.0
FAMILIES = {"normal": stats.norm, "gumbel": stats.gumbel_r}


def share_below(family, limits):
    """The posterior chance that R is below each limit, on a grid of log scale and location."""
    scale = np.geomspace(0.1, 300, 400)[:, None]
    location = scale * np.linspace(-6, 6, 1200)
    cells = (
        family.cdf(high, location, scale) - family.cdf(low, location, scale)
        for low, high in zip(LOWER, UPPER, strict=True)
    )
    mass = scale * np.prod(list(cells), axis=0)  # the locations lie `scale` apart
    r = family.sf(LOAD, location, scale)
    return np.array([mass[r < limit].sum() for limit in limits]) / mass.sum()


def test_the_average_of_interval_censored_data_is_the_mixture_on_a_grid():
    result = stressrel.fit({"lower": LOWER, "upper": UPPER}, known_stress=LOAD, methods=["mle"])
    r = result.reliability
    limits = r.lower, r.lower_bound, r.estimate, r.upper
    below = sum(m.weight * share_below(FAMILIES[m.family], limits) for m in result.models)
    wanted = np.array([0.0125, 0.025, 0.5, 0.9875])
    # Unequal weights leave the 32,000 draws worth at least half as many.
    assert (np.abs(below - wanted) < ERRORS * np.sqrt(wanted * (1 - wanted) / 16_000)).all()
