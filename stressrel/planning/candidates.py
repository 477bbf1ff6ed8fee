"""What each test will deliver, and which of the candidates are worth running."""

from dataclasses import dataclass, replace

import numpy as np

from stressrel.errors import InputError
from stressrel.planning.performance import Performance, Scenario, Schemes
from stressrel.planning.sizing import MAX_SIMULATED
from stressrel.schemes.untested import Untested
from stressrel.spec.document import under
from stressrel.spec.scheme import SchemeText, parse_scheme


@dataclass(frozen=True)
class PlannedTest:
    """What a test is expected to deliver. An error of zero marks an exact figure.

    A known side has NaN for its time and failures. So has the time of records and ranked sets.
    """

    scheme: str
    units: int  # in each sample
    failures: int  # planned, in each sample
    length: float  # of the two-sided interval, on average
    length_mcse: float
    power: float | None  # the chance of showing R ≥ target
    power_mcse: float | None
    stress_time: float  # the mean duration of that sample's test
    stress_time_mcse: float
    strength_time: float
    strength_time_mcse: float
    stress_failures: float  # seen on average, which a stop time makes other than planned
    strength_failures: float
    unanswered: float  # the chance that the data give no interval
    efficient: bool = True  # no other candidate is both as precise and as quick

    @property
    def time(self) -> float:
        """The longer one, since the two tests run side by side."""
        return float(np.fmax(self.stress_time, self.strength_time))


def candidate(text: SchemeText, scenario: Scenario) -> tuple[str, Schemes]:
    """Its name, and its scheme for each side."""
    with under("scheme"):
        spec = parse_scheme(text)
        stress, strength = (
            spec.build(side) if index in scenario.model.sampled else Untested()
            for index, side in enumerate(scenario.truth)
        )
        too_long = max(stress.rows, strength.rows) > MAX_SIMULATED
        if too_long and not scenario.is_exact((stress, strength)):
            raise InputError(f"a simulated test is limited to {MAX_SIMULATED:,} failures")
    written = text if isinstance(text, str) else ", ".join(f"{k}: {v}" for k, v in text.items())
    if written.startswith("{"):
        written = written[1:].removesuffix("}")
    return spec.label or written, (stress, strength)


def assess(scenario: Scenario, name: str, schemes: Schemes, found: Performance) -> PlannedTest:
    scheme = schemes[scenario.model.sampled[0]]
    (stress_time, stress_failures), (strength_time, strength_failures) = scenario.course(schemes)
    power, power_mcse = found.power or (None, None)
    return PlannedTest(
        name,
        scheme.unit_count,
        scheme.size[1],
        *found.length,
        power,
        power_mcse,
        *stress_time,
        *strength_time,
        stress_failures,
        strength_failures,
        found.unanswered,
    )


def ranked(tests: list[PlannedTest]) -> tuple[PlannedTest, ...]:
    """The most precise first. A test without a duration neither beats another nor is beaten."""
    tests = sorted(tests, key=lambda each: (each.length, each.time))
    return tuple(
        replace(test, efficient=not any(better.time <= test.time for better in tests[:place]))
        for place, test in enumerate(tests)
    )
