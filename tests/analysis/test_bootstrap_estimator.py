"""`fit --bootstrap-estimator`."""

import numpy as np
import pytest

import stressrel
from tests.support import DATA, STRENGTH, STRESS

pytestmark = pytest.mark.usefixtures("registries")


def test_the_bootstrap_repeats_a_users_estimator_with_its_options():
    @stressrel.register_estimator
    def constant(stress, strength, value=0.5):
        return np.where(np.arange(len(stress.time)) % 10 == 9, np.nan, value)

    result = stressrel.fit(
        STRESS,
        STRENGTH,
        family="exponential",
        methods=["boot_p", "boot_t"],
        options={"constant": {"value": 0.25}},
        bootstrap_estimator="constant",
        resamples=50,
    )
    assert result.intervals["boot_p"] == pytest.approx((0.25, 0.25))
    assert "standard error" in result.unavailable["boot_t"]
    assert result.degenerate_resamples == 5
    assert "The bootstrap repeats the estimator constant, and not the MLE." in result.notes


def test_the_option_is_refused_without_a_bootstrap(cli):
    arguments = DATA / "carbon.csv", "--stress", "20mm", "--bootstrap-estimator", "mps"
    assert "has no use without a bootstrap" in cli("fit", *arguments, status=2).output
