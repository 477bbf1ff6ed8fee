"""What a study measures of each method."""

import numpy as np
import pytest

import stressrel


@pytest.mark.parametrize("reliability", [0.1, 0.9])
def test_too_low_lies_below_the_truth_and_too_high_above(reliability, tmp_path):
    spec = {
        "distribution": "exponential",
        "parameters": {"p": {"stress": {"rate": 1}, "reliability": reliability}},
        "schemes": {"s": {"units": 5}},
        "methods": ["wald"],  # it misses mostly on one side
        "level": 0.8,
        "tails": True,
        "replications": 500,
    }
    result = stressrel.run(spec, out=tmp_path, jobs=1, save_replicates=True)
    found = {figure.measure: figure.value for figure in result.figures}
    rows = np.genfromtxt(tmp_path / "replicates.csv", delimiter=",", names=True)
    below, above = np.mean(rows["upper"] < reliability), np.mean(rows["lower"] > reliability)
    assert below != above
    assert (found["too_low"], found["too_high"]) == pytest.approx((below, above))
    assert found["coverage"] == pytest.approx(1 - below - above)
