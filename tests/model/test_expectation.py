"""`expect`, which a user's estimand may call, against means that are known."""

import numpy as np
import pytest

import stressrel
from stressrel.model.views import DistributionView
from tests.support import figures, member, spec

pytestmark = pytest.mark.usefixtures("quietly", "registries")
RATES = np.array([0.3, 1, 2.5])


@pytest.fixture
def lives():
    exponential = member("exponential")
    return DistributionView(type(exponential)(exponential.family, (np.log(RATES), np.zeros(3))))


def test_a_step_and_a_kink(lives):
    tail = np.exp(-0.7 * RATES)
    assert lives.expect(lambda t: t > 0.7) == pytest.approx(tail, rel=1e-5)
    assert lives.expect(lambda t: np.maximum(t - 0.7, 0)) == pytest.approx(tail / RATES, rel=1e-5)


def test_limits_may_differ_between_the_distributions(lives):
    found = lives.expect(np.ones_like, low=np.array([0.7, -1, 20]), high=30)
    expected = np.exp(-RATES * [0.7, 0, 20]) - np.exp(-30 * RATES)
    np.testing.assert_allclose(found, expected, rtol=1e-9)


def test_a_mean_far_out_in_the_tail_is_found_and_an_infinite_one_is_not_given(lives):
    found = lives.expect(lambda t: np.exp(0.9 * t))
    np.testing.assert_allclose(found, [np.nan, 1 / 0.1, 2.5 / 1.6], rtol=1e-5)


def study_of(estimand):
    truth = {"stress": {"rate": 2}, "strength": {"rate": 1}}
    keys = {"distribution": "exponential", "parameters": {"p": truth}, "methods": ["mle"]}
    return stressrel.run(spec(**keys, estimands=[estimand], replications=20), jobs=1)


def test_a_study_of_an_estimand_with_a_step():
    @stressrel.register_estimand("logit")
    def stepped(stress, strength):
        return strength.expect(lambda t: (t > 0.7) * stress.cdf(t))

    @stressrel.register_estimand("logit")
    def by_hand(stress, strength):
        a, b = stress["rate"], strength["rate"]
        return np.exp(-0.7 * b) - b / (a + b) * np.exp(-0.7 * (a + b))

    found, right = (figures(study_of(name))["mle", "mean"] for name in ("stepped", "by_hand"))
    assert (found.truth, found.value) == pytest.approx((right.truth, right.value), rel=1e-5)


@pytest.mark.parametrize("rebuilt", [False, True])
def test_a_truth_that_slips_between_the_nodes_is_refused(rebuilt):
    @stressrel.register_estimand("none")
    def window(stress, strength):
        if rebuilt:
            strength = strength.with_parameters(rate=strength["rate"])
        return strength.expect(lambda t: (t > 0.72) & (t < 0.88))

    with pytest.raises(stressrel.InputError, match="give `expect` the limits"):
        study_of("window")


def test_an_estimand_that_fails_only_on_fits_gets_one_message():
    @stressrel.register_estimand("log")
    def scalar(stress, strength):
        return np.array([stress["rate"].item()])

    with pytest.raises(stressrel.InputError, match="the estimand scalar"):
        study_of("scalar")
