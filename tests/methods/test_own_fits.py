"""A user's estimator that chooses parameters of its own, and asks for the estimand there."""

import numpy as np
import pytest
from scipy import stats

import stressrel
from stressrel.methods.custom import Fit
from tests.support import STRENGTH, STRESS, figures, fitted, integral, spec

pytestmark = pytest.mark.usefixtures("quietly", "registries")


def test_a_users_moments_equal_the_built_in_ones_for_every_estimand():
    @stressrel.register_estimator(variables=True)
    def own(samples, fit, estimand):
        times = {name: sample.time for name, sample in samples.items() if sample}
        return fit.estimand_at(
            **{
                name: fit.variables[name].with_parameters(
                    shape=t.mean(axis=1) ** 2 / t.var(axis=1), rate=t.mean(axis=1) / t.var(axis=1)
                )
                for name, t in times.items()
            }
        )

    study = spec(
        event="low < middle < high",
        let={"high": 9},
        distribution="gamma",
        fit="separate",
        parameters={"p": {"low": {"scale": 1}, "middle": {"scale": 2}, "shape": 2}},
        schemes={"s": {"units": 15}},
        estimands=["reliability", "low.scale", "middle.percentile(10)"],
        methods=["own", "moments"],
        replications=10,
    )
    found = stressrel.run(study, jobs=1).figures
    users, built_in = ([f.value for f in found if f.method == name] for name in study["methods"])
    assert len(users) == 9
    assert users == pytest.approx(built_in, abs=1e-5)


def test_the_distributions_need_not_share_the_models_common_shape():
    fit = Fit(fitted("weibull", STRESS, STRENGTH))
    stress = fit.stress.with_parameters(scale=1, shape=1)
    strength = fit.strength.with_parameters(scale=2, shape=3)
    expected = integral(lambda t: np.exp(-t - (t / 2) ** 3), 0, np.inf)
    assert fit.estimand_at(stress=stress, strength=strength) == pytest.approx([expected])


def test_what_is_left_out_keeps_its_fit():
    fit = Fit(fitted("normal", STRESS, STRENGTH))
    assert fit.estimand_at() == pytest.approx(fit.estimate)
    expected = stats.norm.cdf((STRENGTH.mean() - 3) / (2**0.5 * fit.stress["sd"]))
    assert fit.estimand_at(stress=fit.stress.with_parameters(mean=3)) == pytest.approx(expected)


def test_a_parameter_out_of_range_is_no_answer():
    @stressrel.register_estimator
    def negative(stress, strength, fit):
        return fit.estimand_at(stress=fit.stress.with_parameters(rate=-1))

    result = stressrel.run(spec(methods=["negative"], replications=5), jobs=1)
    assert figures(result)["negative", "bias"].failed == 5


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda fit: fit.stress.with_parameters(scael=1), "did you mean 'scale'"),
        (lambda fit: fit.stress.with_parameters(scale=1, rate=1), "are one parameter"),
        (lambda fit: fit.stress.with_parameters(shape=1), "give one of scale, rate, log_rate too"),
        (lambda fit: fit.stress.with_parameters(scale=[1, 2]), "one for each data set"),
        (lambda fit: fit.estimand_at(strenght=fit.strength), "did you mean 'strength'"),
        (lambda fit: fit.estimand_at(stress=stats.expon()), "must be a distribution like"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    with pytest.raises(stressrel.InputError, match=message):
        mistake(Fit(fitted("weibull", STRESS, STRENGTH)))
