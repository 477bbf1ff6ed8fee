"""The matching interval against the posterior of docs/coverage.md, worked out by brute force.

The family is the Weibull, whose spread s of log H is proportional to its shape. The right Haar
prior for the log shape is then 1/shape for each sample that shares it.
"""

import csv
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, special, stats

import stressrel
from stressrel.inference.selection import log_likelihood
from tests.support import ERRORS, fitted

SHAPES = np.geomspace(0.01, 60, 4000)


@dataclass
class LifeTest:
    """Some failures, and the units still running at `end`."""

    failures: list[float]
    survivors: int = 0
    end: float = 1.0

    @property
    def data(self):
        status = [1] * len(self.failures) + [0] * self.survivors
        return {"time": self.failures + [self.end] * self.survivors, "status": status}

    @property
    def stopped_share(self):
        """c: the share of the Nelson-Aalen exposure in the units that were censored by time."""
        if self.end == self.failures[-1]:
            return 0
        d = len(self.failures)
        return self.survivors * sum(1 / (d + self.survivors - i) for i in range(d)) / d

    @property
    def count(self):
        """Given the shape, the rate is Gamma(count, exposure)."""
        return len(self.failures) + self.stopped_share / 2

    def exposure(self, shape):
        return sum(time**shape for time in self.data["time"])

    def log_likelihood(self, log_rate, shape):
        hazards = sum(log_rate + np.log(shape * time ** (shape - 1)) for time in self.failures)
        return hazards - np.exp(log_rate) * self.exposure(shape)

    def log_mass(self, power=0):
        """Its factor in the posterior of the log shape, with the rate integrated out by 1/rate."""
        integrated = self.log_likelihood(-np.log(self.exposure(SHAPES)), SHAPES)
        return integrated + (self.stopped_share + power - 1) * np.log(SHAPES)

    def maximum(self):
        """The MLE of (log rate, shape), and its covariance by the observed information."""
        bounds = [(-10, 10), (0.1, 20)]
        found = optimize.minimize(lambda p: -self.log_likelihood(*p), [0, 2], bounds=bounds)

        def score(point):
            return optimize.approx_fprime(point, lambda p: self.log_likelihood(*p), 1e-5)

        return found.x, np.linalg.inv(-optimize.approx_fprime(found.x, score, 1e-4))


STOPPED = LifeTest([0.3, 0.55, 0.7, 0.85, 0.95], 4), LifeTest([0.6, 0.9, 1.15, 1.3], 12, 1.4)
AT_FAILURES = LifeTest([0.3, 0.55, 0.7, 0.95], 3, 0.95), LifeTest([0.8, 1.2, 1.5, 1.7], 2, 1.7)


def matching(tests, **keywords):
    result = stressrel.fit(*(t.data for t in tests), family="weibull", methods=["mle"], **keywords)
    assert result.reliability.interval == "matching"
    return result.reliability.lower, result.reliability.upper


def shared_shape_limits(tests, shapes, weights):
    stress, strength = tests
    ratio = stress.exposure(shapes) / strength.exposure(shapes)

    def excess(z, probability):
        share = special.expit(z + np.log(ratio))
        return np.sum(weights * stats.beta.cdf(share, stress.count, strength.count)) - probability

    return [special.expit(optimize.brentq(excess, -20, 20, (p,))) for p in (0.025, 0.975)]


def reliability(log_stress_rate, stress_shape, log_strength_rate, strength_shape):
    """The mean of the strength's survival at the stress, whose log H has a known density."""
    total, step = 0, 0.2
    for g in np.arange(-20, 4, step):
        log_hazard = log_strength_rate + strength_shape * (g - log_stress_rate) / stress_shape
        total += step * np.exp(g - np.exp(g) - np.exp(np.minimum(log_hazard, 50)))
    return total


def variance_shares(tests):
    """Each sample's share of the variance of logit R, by the delta method."""
    points, covariances = zip(*(test.maximum() for test in tests), strict=True)
    gradient = optimize.approx_fprime(np.concatenate(points), lambda p: reliability(*p))
    parts = np.array([g @ c @ g for g, c in zip(gradient.reshape(2, 2), covariances, strict=True)])
    return parts / parts.sum()


def test_a_stop_time_gives_the_rate_more_failures():
    assert matching(STOPPED, shape=2) == pytest.approx(shared_shape_limits(STOPPED, 2, 1), abs=1e-5)


@pytest.mark.parametrize("tests", [STOPPED, AT_FAILURES], ids=["stopped", "at failures"])
def test_only_a_stop_time_tilts_the_prior_of_a_common_shape(tests):
    weights = special.softmax(sum(test.log_mass() for test in tests))
    assert matching(tests) == pytest.approx(shared_shape_limits(tests, SHAPES, weights), abs=1e-4)


@pytest.mark.parametrize("tests", [STOPPED, AT_FAILURES], ids=["stopped", "at failures"])
def test_a_separate_shape_is_tilted_by_the_other_samples_share_of_the_variance(tests, rng):
    size, parameters = 100_000, []
    for test, power in zip(tests, variance_shares(tests)[::-1], strict=True):
        shape = rng.choice(SHAPES, size, p=special.softmax(test.log_mass(power)))
        parameters += [np.log(rng.gamma(test.count, size=size) / test.exposure(shape)), shape]
    draws = reliability(*parameters)
    for level in (0.95, 0.6):
        lower, upper = matching(tests, separate=True, level=level)
        tail = (1 - level) / 2
        error = np.sqrt(tail * (1 - tail) * (1 / size + 1 / 32_000))  # our draws, and fit's
        tails = np.mean(draws < lower), np.mean(draws > upper)
        assert tails == pytest.approx((tail, tail), abs=ERRORS * error)


@pytest.mark.usefixtures("quietly")
def test_matching_aicc_is_matching_in_the_model_with_the_least_aicc(cli):
    spec = {
        "distribution": "weibull",
        "parameters": {"p": {"stress": {"scale": 1}, "strength": {"scale": 1.4}, "shape": 4}},
        "schemes": {"s": {"units": 20}},
        "methods": ["matching_aicc"],
        "replications": 3,
        "draws": 10_000,
    }

    # The exponential fits far worse, and the data lie outside the Kumaraswamy's support.
    families = "weibull", "normal", "lognormal", "rayleigh", "generalized_rayleigh", "gompertz"

    def aicc(times, family, separate):
        inference, k = fitted(family, *times, common=[] if separate else None), 3 + separate
        (highest,) = log_likelihood(inference.estimate, inference.in_user_units)
        return -2 * highest + 2 * k * 40 / (40 - k - 1)

    Path("s.yaml").write_text(str(spec))
    cli("run", "s.yaml", "--out", "out", "--jobs", 1, "--save-replicates")
    rows = list(csv.DictReader(Path("out/replicates.csv").read_text().splitlines()))
    assert len(rows) == 3
    for row in rows:
        data = cli("replicate", "s.yaml", "--replication", row["replication"]).stdout
        Path("one.csv").write_text(data)
        times = np.reshape(
            [float(unit["time"]) for unit in csv.DictReader(data.splitlines())], (2, 20)
        )
        scores = {model: aicc(times, *model) for model in product(families, (False, True))}
        assert np.isfinite(list(scores.values())).all()
        family, separate = min(scores, key=scores.get)
        named = stressrel.fit("one.csv", family=family, separate=separate, methods=["matching"])
        # A limit is uncertain by 0.0005 from the 32,000 draws of `fit`.
        error = 0.0005 * np.sqrt(1 + 32_000 / spec["draws"])
        limits = float(row["lower"]), float(row["upper"])
        assert limits == pytest.approx(named.intervals["matching"], abs=ERRORS * error)
