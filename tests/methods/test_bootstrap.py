"""Which of the resamples a bootstrap takes as its limits."""

import numpy as np
import pytest
from scipy import special, stats

import stressrel
from tests.support import ERRORS


@pytest.mark.parametrize(("method", "sign"), [("boot_p", 1), ("boot_t_logit", -1)])
def test_the_limits_are_the_resamples_of_rank_b_plus_one_times_p(method, sign, tmp_path):
    """For exponentials a resample's odds are the MLE's times F, and the standard error is fixed.

    The k-th of B resamples has on average k / (B + 1) of that law below it: here 4/40 and 36/40.
    """
    spec = {
        "distribution": "exponential",
        "parameters": {"p": {"stress": {"rate": 2}, "strength": {"rate": 1}}},
        "schemes": {"few": {"units": 5}, "more": {"units": 8}},
        "pairs": [{"stress": "few", "strength": "more"}],
        "methods": [method],
        "bootstrap": {"resamples": 39},
        "level": 0.8,
        "replications": 2000,
    }
    stressrel.run(spec, out=tmp_path, jobs=1, save_replicates=True)
    rows = np.genfromtxt(tmp_path / "replicates.csv", delimiter=",", names=True)
    for limit, share in zip(("lower", "upper")[::sign], (0.1, 0.9), strict=True):
        step = sign * (special.logit(rows[limit]) - special.logit(rows["estimate"]))
        below = stats.f.cdf(np.exp(step), 2 * 8, 2 * 5)
        assert below.mean() == pytest.approx(share, abs=ERRORS * stats.sem(below))
