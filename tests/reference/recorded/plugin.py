"""A family, an estimator, an interval and an estimand of a user's own."""

import numpy as np

import stressrel


@stressrel.register_family
class Lomax(stressrel.ProportionalHazards):
    name = "lomax"

    def cumulative_hazard(self, time, shape):
        return np.log1p(time / shape)

    def hazard(self, time, shape):
        return 1 / (time + shape)

    def time_at(self, cumulative_hazard, shape):
        return shape * np.expm1(cumulative_hazard)


@stressrel.register_estimator
def midhinge(stress, strength, posterior, estimand):
    return np.quantile(posterior.draws, [0.25, 0.75], axis=1).mean(axis=0)


@stressrel.register_interval
def errors(stress, strength, fit, estimand, count=2):
    return fit.estimate - count * fit.se, fit.estimate + count * fit.se


@stressrel.register_estimand("logit")
def margin(stress, strength, spare=0.2):
    return strength.expect(lambda t: stress.cdf(t + spare))
