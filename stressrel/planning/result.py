"""What `plan` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from stressrel.plain import plain
from stressrel.planning.candidates import PlannedTest
from stressrel.planning.pilot import Pilot
from stressrel.planning.zero_failure import ZeroFailureTest


@dataclass(frozen=True)
class Plan:
    """What `plan` found: the test that is needed, and the candidate schemes in order."""

    model: str
    reliability: float  # as assumed; NaN for a zero-failure test that assumes none
    level: float
    target: float | None
    power: float
    length: float | None
    exact: bool  # whether every length and power comes from theory
    needed: PlannedTest | None  # the smallest complete test that meets the goals
    schemes: tuple[PlannedTest, ...]  # the candidates, the most precise first
    zero_failure: ZeroFailureTest | None
    method: str
    system: Mapping[str, int]
    loads: int
    known: Mapping[str, str]  # the known side, if there is one, as it was stated
    # The true parameters of each sampled side. If no R is assumed, they make R the target.
    parameters: Mapping[str, Mapping[str, float]]
    pilot: Pilot | None
    # If the exponential was assumed by default, roughly the failures that other families need.
    other_families: Mapping[str, int] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    fit_command: str = ""  # the analysis for which the plan holds, with DATA for the file
    unit: str | None = None  # of a pilot's values
    # The rest only choose the words of the answer.
    _times: bool = field(default=True, repr=False)  # whether the values are times, and not loads
    _unnamed: bool = field(default=False, repr=False)  # whether `fit_command` chose the family
    _shared_by_default: tuple[str, ...] = field(default=(), repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Plain data for strict JSON: a number that is not finite becomes None."""
        return dict(plain(self))
