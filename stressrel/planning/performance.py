"""How well a planned test will do: by theory where there is one, else by simulation."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Distributions
from stressrel.inference.batch import Inference, stream
from stressrel.inference.setting import Options, Setting
from stressrel.methods import BUILT_IN, Method
from stressrel.methods.exact import gap_limits, has_exact_theory, one_rate
from stressrel.model.model import Model, gap
from stressrel.numerics import Array
from stressrel.numerics.roots import solve, with_slope
from stressrel.numerics.special import expit, logit
from stressrel.schemes.base import Scheme
from stressrel.schemes.expectation import expected_duration, has_expectation
from stressrel.schemes.progressive import Progressive
from stressrel.schemes.untested import Untested

BLOCK, CELLS = 200, 50_000  # the most replications, and rows times replications, at a time

Schemes = tuple[Scheme, Scheme]


class Value(NamedTuple):
    """A figure and its Monte Carlo error, which is zero if it is exact."""

    value: float
    mcse: float = 0.0

    @classmethod
    def mean(cls, values: Array) -> "Value":
        if np.ptp(values * 1.0) == 0:  # rounding would give them an error
            return cls(float(values[0]))
        return cls(float(values.mean()), float(values.std(ddof=1) / np.sqrt(values.size)))


class Performance(NamedTuple):
    length: Value  # of the two-sided interval, on average
    power: Value | None  # the chance that the one-sided bound reaches the target
    unanswered: float = 0.0  # the share of tests that give no interval
    replications: float = np.inf


@dataclass(frozen=True)
class Scenario:
    """The truth assumed, and how `fit` will analyse the test."""

    truth: Distributions
    model: Model
    level: float
    target: float | None
    replications: int
    seed: int
    method: Method = BUILT_IN["matching"]
    separate: bool = False  # whether an average leaves out the models with a common shape

    def complete(self, failures: int) -> Schemes:
        """Every unit of each sampled side runs to failure."""
        scheme = Progressive(np.zeros(failures, dtype=int))
        stress, strength = (scheme if side in self.model.sampled else Untested() for side in (0, 1))
        return stress, strength

    def setting(self, schemes: Schemes) -> Setting:
        return Setting(self.model, schemes, Options(self.level, separate=self.separate))

    def is_exact(self, schemes: Schemes) -> bool:
        return not self.method.averages and has_exact_theory(self.setting(schemes))

    def draw(self, schemes: Schemes, size: int, block: int = 0) -> Samples:
        return tuple(
            scheme.draw(side, size, stream(self.seed, "plan", block, index))
            for index, (scheme, side) in enumerate(zip(schemes, self.truth, strict=True))
        )

    def precision(self, schemes: Schemes) -> Performance:
        *_, final = self.precisions(schemes)
        return final

    def precisions(self, schemes: Schemes) -> Iterator[Performance]:
        """Ever better figures, as more of the replications are run."""
        if self.is_exact(schemes):
            yield self._exact(self.setting(schemes))
            return
        stride = min(BLOCK, max(CELLS // sum(scheme.rows for scheme in schemes), 2))
        limits = np.empty((3, 0))
        for block, start in enumerate(range(0, self.replications, stride)):
            size = min(stride, self.replications - start)
            lower, upper, bound = limits = np.hstack([limits, self._limits(schemes, size, block)])
            lengths = expit(upper) - expit(lower)
            yield Performance(
                # A test that gives no interval shows nothing: it leaves all of (0, 1) open.
                Value.mean(np.nan_to_num(lengths, nan=1)),
                None if self.target is None else Value.mean(bound >= logit(self.target)),
                float(np.isnan(lengths).mean()),
                start + size,
            )

    def _limits(self, schemes: Schemes, size: int, block: int) -> Array:
        samples = self.draw(schemes, size, block)
        inference = Inference(self.setting(schemes), samples, (self.seed, block))
        return np.vstack([self.method(inference), self.method(inference.one_sided())[:1]])

    def _exact(self, setting: Setting) -> Performance:
        """The fitted gap follows a log F law, and the limits lie at fixed distances from it."""
        z = None if self.target is None else float(logit(self.target))
        if theory := one_rate(setting, self.truth):
            # It is NaN if no member of the family falls short of the target.
            power = None if z is None else Value(float(np.fmin(theory.power(z, self.level), 1)))
            return Performance(Value(theory.mean_length(self.level)), power)
        failures = setting.schemes[0].rows, setting.schemes[1].rows
        true_gap = float(gap(self.truth)[0])
        counts = cast(tuple[Array, Array], tuple(np.array([[float(d)] for d in failures])))
        lower, upper = (
            float(mle_law(self.model, true_gap + offset, failures).expect(expit)[0])
            for offset in gap_limits(self.model, counts, self.level)[:, 0]
        )
        if z is None:
            return Performance(Value(upper - lower), None)
        needed = solve(
            with_slope(lambda x, _: z - self.model.logit_of_gap(x)),
            np.array([z]),
            reach=1e3,
            tolerance=1e-9,
        )
        needed = needed - gap_limits(self.model, counts, 2 * self.level - 1)[0]
        missed = float(mle_law(self.model, true_gap, failures).cdf(needed)[0])
        return Performance(Value(upper - lower), Value(1 - missed))

    def course(self, schemes: Schemes) -> Iterator[tuple[Value, float]]:
        """How long each side's test takes, and how many failures it sees, on average."""
        for scheme, side in zip(schemes, self.truth, strict=True):
            if isinstance(scheme, Untested):
                yield Value(np.nan), np.nan
                continue
            size = min(10 * self.replications, 40 * CELLS // scheme.rows + 20)
            sample = scheme.draw(side, size, stream(self.seed, "duration"))
            if has_expectation(scheme):
                time = Value(float(expected_duration(scheme, side)[0]))
            else:
                time = Value.mean(side.family.axis.decode(sample.top))
            yield time if scheme.timed else Value(np.nan), float(sample.failures.mean())
