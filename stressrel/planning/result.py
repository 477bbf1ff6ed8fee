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
    """What `plan` found.

    The fields are those of the command's JSON.

    Attributes
    ----------
    needed : PlannedTest or None
        The smallest complete test that meets the goals. None if there is no goal, or if the plan is
        for a test without failures.
    schemes : tuple of PlannedTest
        The candidate schemes, with the shortest interval first.
    zero_failure : ZeroFailureTest or None
        The test without failures, if `survive` or `survivors` was given.
    fit_command : str
        The command by which the test must be analysed for the plan to hold. DATA stands for the
        file.
    exact : bool
        Whether every length and power comes from theory, and none from simulation.
    other_families : mapping of str to int
        If the exponential was assumed by default, roughly how many failures the Weibull and the
        normal would need.
    warnings : tuple of str
        Reasons to doubt the plan.
    notes : tuple of str
        What was assumed on the way.
    target : float or None
        The value that the lower bound on R must reach.
    power : float
        The chance with which it must do so.
    length : float or None
        The greatest mean length that the interval may have.
    level : float
        The confidence level of the bound and of the interval.
    reliability : float
        The R that is assumed. NaN for a test without failures that assumes none.
    parameters : mapping
        The true parameters, by sampled side and then by name. If no R is assumed, they are those at
        which R equals the target.
    model : str
        The model that the analysis will fit, in words. With the method "averaged" it is the true
        family.
    method : str
        The interval method of the analysis, "matching" or "averaged".
    known : mapping of str to str
        The known side, if there is one, as it was stated.
    system : mapping of str to int
        At least `system["s"]` of `system["k"]` strengths must hold.
    loads : int
        How many independent stresses must be survived.
    pilot : Pilot or None
        The fit of the pilot data, if there are any.
    unit : str or None
        The unit of the pilot's values, if the data state one.
    """

    model: str
    reliability: float
    level: float
    target: float | None
    power: float
    length: float | None
    exact: bool
    needed: PlannedTest | None
    schemes: tuple[PlannedTest, ...]
    zero_failure: ZeroFailureTest | None
    method: str
    system: Mapping[str, int]
    loads: int
    known: Mapping[str, str]
    parameters: Mapping[str, Mapping[str, float]]
    pilot: Pilot | None
    other_families: Mapping[str, int] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    fit_command: str = ""
    unit: str | None = None
    # The rest only choose the words of the answer.
    _times: bool = field(default=True, repr=False)  # whether the values are times, and not loads
    _unnamed: bool = field(default=False, repr=False)  # whether `fit_command` chose the family
    _shared_by_default: tuple[str, ...] = field(default=(), repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as plain data for strict JSON. A number that is not finite is None."""
        return dict(plain(self))
