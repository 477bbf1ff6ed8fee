"""Censoring schemes: how a life test turns lifetimes into a sample."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from stressrel.model.axes import Axis
from stressrel.model.family import Distribution
from stressrel.model.sample import Sample
from stressrel.numerics import Array, running_sum


class Scheme(ABC):
    @property
    @abstractmethod
    def rows(self) -> int:
        """How many rows its samples have."""

    @property
    def fixed_failures(self) -> bool:
        """Whether the number of failures is set in advance, which exact methods need."""
        return False

    @abstractmethod
    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        """Run `size` tests. The first n of them do not depend on `size`."""


@dataclass(frozen=True, eq=False)
class Progressive(Scheme):
    """Withdraw `removals[i]` survivors at the i-th failure; end early at time `stop`.

    Complete, Type-I, Type-II, Type-I hybrid and Type-I progressive hybrid tests are special cases.
    Under first-failure censoring each unit is a `group`, which ends at its first failure.
    """

    removals: Array
    stop: float | None = None
    group: int = 1

    @property
    def rows(self) -> int:
        return len(self.planned)

    @property
    def fixed_failures(self) -> bool:
        return self.stop is None

    @property
    def planned(self) -> Array:
        """The units that leave at each failure if no stop interferes, as a column."""
        return self.group * (self.removals[:, None] + 1.0)

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        log_uniforms = np.log(rng.random((size, self.rows)).T, order="C")
        return self.observe(self._times(distribution, log_uniforms), distribution.family.axis)

    def observe(self, x: Array, axis: Axis) -> Sample:
        """The sample of tests whose failures, if waited for, come at x."""
        if self.stop is None:
            return Sample(x, np.ones((self.rows, 1)), self.planned)
        return _ended(x, self.planned, self.stop_on(axis))

    def stop_on(self, axis: Axis) -> Array:
        return axis.encode_within(np.array([self.stop]))

    def _times(self, distribution: Distribution, log_uniforms: Array) -> Array:
        return _failure_times(distribution, log_uniforms, self.planned)


class LaterStop(Progressive):
    """Type-II (progressive) hybrid: end at the last planned failure or at `stop`, the later one.

    The last removal waits for the end, so its units may still fail.
    """

    @property
    def planned(self) -> Array:
        waiting = np.full((int(self.removals[-1]) + 1, 1), float(self.group))
        return np.concatenate([super().planned[:-1], waiting])

    def observe(self, x: Array, axis: Axis) -> Sample:
        return _ended(x, self.planned, np.maximum(x[len(self.removals) - 1], self.stop_on(axis)))


class Adaptive(Progressive):
    """Adaptive progressive Type-II: after `stop`, removals wait for the last failure."""

    @property
    def fixed_failures(self) -> bool:
        return True

    def observe(self, x: Array, axis: Axis) -> Sample:
        units = np.where(x > self.stop_on(axis), self.group, self.planned)
        units[-1] += self.planned.sum() - units.sum(axis=0)
        return Sample(x, np.ones((self.rows, 1)), units)

    def _times(self, distribution: Distribution, log_uniforms: Array) -> Array:
        # The plan holds up to the first failure after the stop, which settles all removals.
        as_planned = self.observe(
            super()._times(distribution, log_uniforms), distribution.family.axis
        )
        return _failure_times(distribution, log_uniforms, as_planned.units)


STOP_RULES = {"earlier": Progressive, "later": LaterStop, "adaptive": Adaptive}


def _failure_times(distribution: Distribution, log_uniforms: Array, leaving: Array) -> Array:
    """The cumulative hazard at a failure is the running sum of -log U / units at risk."""
    at_risk = np.cumsum(leaving[::-1], axis=0)[::-1]
    return distribution.at_hazard(running_sum(log_uniforms * (-1 / at_risk)))


def _ended(x: Array, leaving: Array, end: Array) -> Sample:
    """Censor all that outlast `end`. They gather in the last row, so arrays keep their shape."""
    failed = (x <= end).astype(float)
    units = leaving * failed
    units[-1] += leaving.sum() - units.sum(axis=0)
    return Sample(np.minimum(x, end), failed, units)


@dataclass(frozen=True, eq=False)
class RandomCensoring(Scheme):
    """Each unit is censored at an independent time: a stand-in for a plan that is not known."""

    units: int
    times: Array
    cdf: Array

    @classmethod
    def estimate(cls, sample: Sample) -> "RandomCensoring":
        """Kaplan-Meier with the roles reversed; `sample` is one test, in the user's units."""
        censored, survivors = sample.units - sample.failed, sample.at_risk - sample.failed
        cdf = 1 - np.cumprod(1 - censored / np.maximum(survivors, 1))
        return cls(int(sample.units.sum()), sample.x[:, 0], cdf)

    @property
    def rows(self) -> int:
        return self.units

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        life, luck = rng.standard_exponential((size, 2, self.units)).transpose(1, 2, 0)
        limits = np.append(distribution.family.axis.encode(self.times), np.inf)
        x, limit = distribution.at_hazard(life), limits[np.searchsorted(self.cdf, np.exp(-luck))]
        seen = np.minimum(x, limit)
        order = np.argsort(seen, axis=0)
        seen, failed = (np.take_along_axis(a, order, 0) for a in (seen, (x <= limit) * 1.0))
        return Sample(np.ascontiguousarray(seen), failed, np.ones((self.units, 1)))
