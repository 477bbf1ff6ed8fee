"""Right censoring by plan: removals at failures, and a rule for when to stop."""

from dataclasses import dataclass, replace

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.distributions.family import Family
from stressrel.numerics import Array, running_sum
from stressrel.numerics.axes import Axis
from stressrel.schemes.base import Scheme


@dataclass(frozen=True, eq=False)
class Progressive(Scheme):
    """Withdraw `removals[i]` survivors at the i-th failure; end early at time `stop`.

    Complete, Type-I, Type-II, Type-I hybrid and Type-I progressive hybrid tests are special cases.
    Under first-failure censoring each unit is a `group`, which ends at its first failure. In a
    generalized hybrid test, the stop waits for `min_failures`.
    """

    removals: Array  # with a column for each test, if they differ
    stop: float | None = None
    group: int = 1
    min_failures: int = 0

    # Each stop rule has its own. It keys the random stream, so it must stay if a class is renamed.
    stream_name = "Progressive"

    @property
    def rows(self) -> int:
        return len(self.planned)

    @property
    def size(self) -> tuple[int, int]:
        return len(self.removals) + int(self.removals.sum()), len(self.removals)

    @property
    def unit_count(self) -> int:
        return self.group * self.size[0]

    @property
    def signature(self) -> tuple[tuple[float, ...], tuple[object, ...]]:
        plan = (self.stream_name, self.removals.tolist(), self.group, self.stop is None)
        return (self.stop or 0,), (*plan, self.min_failures) if self.min_failures else plan

    @property
    def planned(self) -> Array:
        """The units that leave at each failure if no stop interferes."""
        return self.group * (self.removals.reshape(len(self.removals), -1) + 1.0)

    def has_pivot(self, family: Family) -> bool:
        if family.reversed_hazards:  # its exposure is Σ log F, which censoring hides
            return self.stop is None and self.planned.max() == 1
        return self.stop is None and family.proportional_hazards

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        log_uniforms = np.log(uniforms := rng.random((size, self.rows)), out=uniforms).T
        return self.observe(self._times(distribution, log_uniforms), distribution.axis)

    def observe(self, x: Array, axis: Axis) -> Sample:
        """The sample of tests whose failures, if waited for, come at x."""
        if self.stop is None:
            return Sample(x, np.ones((self.rows, 1)), self.planned)
        return _ended(x, self.planned, self.stop_on(axis), self.min_failures)

    def stop_on(self, axis: Axis) -> Array:
        return axis.encode_within(np.array([self.stop]))

    def _times(self, distribution: Distribution, log_uniforms: Array) -> Array:
        return _failure_times(distribution, log_uniforms, self.planned)


class LaterStop(Progressive):
    """Type-II (progressive) hybrid: end at the last planned failure or at `stop`, the later one.

    The last removal waits for the end, so its units may still fail.
    """

    stream_name = "LaterStop"

    @property
    def planned(self) -> Array:
        waiting = np.full((int(self.removals[-1]) + 1, 1), float(self.group))
        return np.concatenate([super().planned[:-1], waiting])

    def observe(self, x: Array, axis: Axis) -> Sample:
        return _ended(x, self.planned, self.stop_on(axis), len(self.removals))


class Adaptive(Progressive):
    """Adaptive progressive Type-II: after `stop`, removals wait for the last failure."""

    stream_name = "Adaptive"

    def has_pivot(self, family: Family) -> bool:
        return Progressive(self.removals, None, self.group).has_pivot(family)

    def observe(self, x: Array, axis: Axis) -> Sample:
        units = np.where(x > self.stop_on(axis), self.group, self.planned)
        units[-1] += self.planned.sum(axis=0) - units.sum(axis=0)
        return Sample(x, np.ones((self.rows, 1)), units)

    def _times(self, distribution: Distribution, log_uniforms: Array) -> Array:
        # The plan holds up to the first failure after the stop, which settles all removals.
        as_planned = self.observe(super()._times(distribution, log_uniforms), distribution.axis)
        return _failure_times(distribution, log_uniforms, as_planned.units)


STOP_RULES = {"earlier": Progressive, "later": LaterStop, "adaptive": Adaptive}


@dataclass(frozen=True, eq=False)
class BinomialRemovals(Scheme):
    """At each failure, each of the units that `plan` can spare is withdrawn with this chance."""

    plan: Progressive
    chance: float

    @property
    def rows(self) -> int:
        return self.plan.rows

    @property
    def size(self) -> tuple[int, int]:
        return self.plan.size

    @property
    def unit_count(self) -> int:
        return self.plan.unit_count

    @property
    def signature(self) -> tuple[tuple[float, ...], tuple[object, ...]]:
        numbers, plan = self.plan.signature
        return (*numbers, self.chance), plan

    def has_pivot(self, family: Family) -> bool:
        return self.plan.has_pivot(family)

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        # A spare unit leaves at a geometric failure, and at the last one if it is still there.
        staying = (1 - self.chance) ** np.arange(self.rows)
        shares = -np.diff(staying, append=0)
        removals = rng.spawn(1)[0].multinomial(self.plan.removals.sum(), shares, size).T
        return replace(self.plan, removals=removals).draw(distribution, size, rng)


def _failure_times(distribution: Distribution, log_uniforms: Array, leaving: Array) -> Array:
    """The cumulative hazard at a failure is the running sum of -log U / units at risk."""
    at_risk = np.cumsum(leaving[::-1], axis=0)[::-1]
    return distribution.at_hazard(running_sum(np.multiply(log_uniforms, -1 / at_risk, order="C")))


def _ended(x: Array, leaving: Array, stop: Array, least: int) -> Sample:
    """End at `stop`, or at failure number `least` if that comes later, and censor the rest.

    They gather in the last row, so arrays keep their shape.
    """
    end = np.maximum(x[least - 1], stop) if least else stop
    failed = (x <= end).astype(float)
    units = leaving * failed
    units[-1] += leaving.sum(axis=0) - units.sum(axis=0)
    return Sample(np.minimum(x, end), failed, units)
