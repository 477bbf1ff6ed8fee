"""A user's plugin, with names that release 1.1.0 left free and a later one may want.

None of these is what its name suggests, so that a built-in one cannot pass for it. The options
`variables`, `event` and `given` are likewise the user's own, with or without a default.
"""

import numpy as np

import stressrel

stressrel.define_family(
    "smallest_extreme",
    sf=lambda t, scale: 2 / (1 + np.exp(t / scale)),
    cdf=lambda t, scale: np.tanh(t / scale / 2),
    pdf=lambda t, scale: 1 / (2 * scale * np.cosh(t / scale / 2) ** 2),
    quantile=lambda p, scale: 2 * scale * np.arctanh(p),
    parameters={"scale": "positive"},
)
stressrel.define_family(
    "bounded", cdf="(t / 20)**event", parameters={"event": (0.05, 50)}, support=(0, 20)
)


@stressrel.register_estimator
def cvm(stress, strength, variables, event="mean", given=False, level=0.5):
    """`level` has a default, which makes it an option too."""
    average = {"mean": np.mean, "median": np.median}[event]
    low, high = (average((s.lower + s.time) / 2, axis=1) for s in (stress, strength))
    return (high + level) / (variables * low + high + level + given)


@stressrel.register_estimator
def moments(stress, strength, fit, known, system):
    assert (stress is None) == ("stress.shape" not in known)
    hazard = fit.strength.pdf(2.0) / fit.strength.sf(2.0) + strength.censored.sum(axis=1) / 100
    mixed = hazard * known["shape"] + fit.stress.cdf(fit.strength.quantile(0.3))
    return 1 / (known["strength.shape"] + mixed * system.s + system.k / system.loads)


@stressrel.register_estimator
def wlse(stress, strength, prior):
    gamma, normal = prior["stress.sd"], prior["strength.mean"]
    total = gamma.shape + 2 * gamma.rate + 3 * normal.mean + 4 * normal.sd
    return 1 / (total + strength.failed.sum(axis=1))


@stressrel.register_estimator
def midhinge(stress, strength, posterior, estimand):
    return np.quantile(posterior.draws, [0.25, 0.75], axis=1).mean(axis=0)


@stressrel.register_estimator
def median_held(stress, strength, posterior):
    return posterior.of(lambda low, high: high.sf(low.quantile(0.5))).mean(axis=1)


@stressrel.register_interval
def ad(stress, strength, fit, level, estimand, *, event, variables=2):
    half = (variables * level + event) * fit.se * (1 if estimand == "reliability" else 0.5)
    return fit.estimate - half, fit.estimate + half


@stressrel.register_estimand("logit")
def lse(stress, strength, event, variables=1):
    return strength.expect(lambda t: stress.cdf(variables * t + event))


@stressrel.register_estimand("log")
def percentile(stress, strength, given=0.1):
    return strength.quantile(given) / strength["scale"] + stress.pdf(1.0)


@stressrel.register_estimand("none")
def rmse(stress, strength):
    return strength.quantile(0.5) - stress.quantile(0.5)
