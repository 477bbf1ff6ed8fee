"""`--families` in its figure, and in the formats."""

import csv

import numpy as np
import pytest
from scipy import stats

import stressrel
from tests.support import STRENGTH, STRESS


def test_one_figure_has_each_familys_fit_to_each_sample():
    result = stressrel.fit(STRESS, STRENGTH, families=["normal", "exponential"], resamples=20)
    figure = result.plot("families")
    assert {text.get_text() for text in figure.legends[0].texts} == {"normal", "exponential"}
    for values, axes in zip((STRESS, STRENGTH), figure.axes[::2], strict=True):
        curves = {line.get_label(): line.get_data() for line in axes.lines}
        times, density = curves["normal"]
        assert density == pytest.approx(stats.norm(values.mean(), values.std()).pdf(times), 1e-4)
        times, density = np.array(curves["exponential"])[:, times > 0]
        assert density == pytest.approx(stats.expon(scale=values.mean()).pdf(times), 1e-4)


def test_the_csv_has_the_comparison_and_any_methods_that_are_asked_for(cli):
    np.savetxt("d.csv", STRENGTH, header="strength", comments="")
    line = "fit d.csv --known-stress 1 --families normal,weibull --resamples 20 --method mle"
    *fits, method = csv.DictReader(cli(*line.split(), "--format", "csv").stdout.splitlines())
    assert {row["Family"] for row in fits if row["AICc"]} == {"normal", "weibull"}
    assert (method["Method"], method["Family"]) == ("mle", "")
    assert method["Reported lower bound"] == fits[0]["Reported lower bound"] != ""
    assert "AICc" in cli(*line.split()).stdout.partition("Leading models")[0]
