"""What a test is expected to deliver, and which of the user's schemes are worth running."""

from dataclasses import dataclass, replace

import numpy as np

from stressrel.distributions.family import Parametric
from stressrel.errors import InputError
from stressrel.inference.batch import stream
from stressrel.planning.performance import Performance, Value
from stressrel.planning.scenario import Scenario, Schemes
from stressrel.planning.sizing import MAX_SIMULATED
from stressrel.schemes.base import Scheme
from stressrel.sides import SIDES
from stressrel.spec.document import under
from stressrel.spec.scheme import SchemeText, parse_scheme

TIMED_CELLS = 2_000_000  # the rows times replications that may be drawn to time a test


@dataclass(frozen=True)
class PlannedTest:
    """What a test is expected to deliver.

    A field that ends in `_mcse` is the Monte Carlo standard error of the figure before it. It is 0
    if that figure is exact.

    Attributes
    ----------
    scheme : str
        The scheme as it was written, or its label.
    units : int
        How many units each sample has.
    failures : int
        How many failures are planned in each sample.
    length, length_mcse : float
        The mean length of the two-sided interval for R.
    power, power_mcse : float or None
        The chance that the lower bound on R reaches the target. None if there is no target.
    stress_time, stress_time_mcse, strength_time, strength_time_mcse : float
        The mean duration of each side's test. NaN for a known side, and for records and ranked
        sets.
    time : float
        The longer of those two durations, since the two samples are tested at once.
    stress_failures, strength_failures : float
        The mean number of failures that are seen, which differs from `failures` if the test has a
        stop time. NaN for a known side.
    unanswered : float
        The chance that the data give no interval.
    efficient : bool
        False if another candidate is both as precise and as quick.
    """

    scheme: str
    units: int
    failures: int
    length: float
    length_mcse: float
    power: float | None
    power_mcse: float | None
    stress_time: float
    stress_time_mcse: float
    strength_time: float
    strength_time_mcse: float
    stress_failures: float
    strength_failures: float
    unanswered: float
    efficient: bool = True

    @property
    def time(self) -> float:
        """The longer of the two durations, since the two samples are tested at once."""
        return float(np.fmax(self.stress_time, self.strength_time))


def candidate(text: SchemeText, scenario: Scenario) -> tuple[str, Schemes]:
    """Read one `--scheme`: its name in the table, and the scheme for each sampled side.

    The sides' schemes differ if a time is given as a quantile.
    """
    with under("scheme"):
        spec = parse_scheme(text)
        schemes = tuple(spec.build(side) for side in scenario.truth)
        too_long = max(scheme.rows for scheme in schemes) > MAX_SIMULATED
        if too_long and not scenario.is_exact(schemes):
            raise InputError(f"a simulated test is limited to {MAX_SIMULATED:,} failures")
    written = text if isinstance(text, str) else ", ".join(f"{k}: {v}" for k, v in text.items())
    if written.startswith("{"):
        written = written[1:].removesuffix("}")
    return spec.label or written, schemes


def assess(scenario: Scenario, name: str, schemes: Schemes, expected: Performance) -> PlannedTest:
    """Add a test's sizes and durations to its performance."""
    times, failures = dict.fromkeys(SIDES, Value(np.nan)), dict.fromkeys(SIDES, np.nan)
    for side, scheme, true in zip(scenario.model.sampled, schemes, scenario.truth, strict=True):
        times[side], failures[side] = _duration_and_failures(scenario, scheme, true)
    power, power_mcse = expected.power or (None, None)
    return PlannedTest(
        name,
        schemes[0].unit_count,
        schemes[0].size[1],
        *expected.length,
        power,
        power_mcse,
        *times["stress"],
        *times["strength"],
        failures["stress"],
        failures["strength"],
        expected.unanswered,
    )


def _duration_and_failures(
    scenario: Scenario, scheme: Scheme, true: Parametric
) -> tuple[Value, float]:
    """How long one side's test takes, and how many failures it sees, on average."""
    # Nothing is fitted here, so we can afford more replications.
    size = min(10 * scenario.replications, TIMED_CELLS // scheme.rows + 20)
    sample = scheme.draw(true, size, stream(scenario.seed, "duration"))
    if not scheme.has_duration:
        time = Value(np.nan)
    elif scheme.has_expectation:
        time = Value(float(scheme.expected_duration(true)[0]))
    else:
        time = Value.mean(true.family.axis.decode(sample.top))
    return time, float(sample.failures.mean())


def ranked(tests: list[PlannedTest]) -> tuple[PlannedTest, ...]:
    """Sort the tests by mean length, and mark each as efficient unless an earlier one is as quick.

    A test without a duration neither beats another nor is beaten.
    """
    tests = sorted(tests, key=lambda test: (test.length, test.time))
    return tuple(
        replace(test, efficient=not any(better.time <= test.time for better in tests[:place]))
        for place, test in enumerate(tests)
    )
