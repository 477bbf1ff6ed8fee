"""One cell of a study: a truth, a scheme for each sample, and the methods to try on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from stressrel.model.estimands import Estimand
from stressrel.model.events import Event
from stressrel.sides import SIDES
from stressrel.simulation.experiment import Analysis, Experiment
from stressrel.study.spec import StudySpec

CellNames = tuple[str, str, str, str]  # its study, parameters, stress_scheme and strength_scheme


@dataclass(frozen=True, eq=False)
class Cell:
    """One combination of a parameter set and schemes, with the names under which it is shown."""

    number: int  # from 1, through the whole spec
    study: str
    parameters: str
    stress_scheme: str  # like a / b, if several variables on that side have different ones
    strength_scheme: str
    scheme_names: Mapping[str, str]  # by variable; a known one has the word `known`
    scheme_keys: Mapping[str, str]  # by sampled variable: its entry under the spec's `schemes`
    labels: Mapping[str, str]  # how tables show it, for each dimension
    experiment: Experiment
    analyses: tuple[Analysis, ...]
    spec: StudySpec
    estimands: Mapping[str, Sequence[Estimand]]  # what each name under `estimands` stands for
    omissions: tuple[str, ...]  # sentences on the figures that it lacks

    @property
    def group(self) -> str:
        return self.spec.group or self.study

    @property
    def names(self) -> CellNames:
        """The names that identify the cell. Unlike its number, they survive edits to the spec."""
        return self.study, self.parameters, self.stress_scheme, self.strength_scheme

    @property
    def schemes(self) -> str:
        """Every variable's scheme, like `low=a; strength=b; high=known`."""
        return "; ".join(f"{variable}={name}" for variable, name in self.scheme_names.items())

    @property
    def event(self) -> Event | None:
        reliability = self.experiment.setting.reliability
        return reliability.event if reliability else None

    @property
    def has_two_sides(self) -> bool:
        """Whether its variables are just the stress and the strength."""
        return self.experiment.variables == SIDES

    def __str__(self) -> str:
        names = self.names if self.has_two_sides else (self.study, self.parameters, self.schemes)
        return f"cell {self.number} ({', '.join(names)})"
