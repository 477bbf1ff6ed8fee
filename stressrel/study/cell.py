"""One cell of a study: a truth, two schemes, and the methods to try on their samples."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from stressrel.model.estimands import Estimand
from stressrel.simulation.experiment import Analysis, Experiment
from stressrel.study.spec import StudySpec

CellNames = tuple[str, str, str, str]  # a cell's study, parameters and two schemes


@dataclass(frozen=True, eq=False)
class Cell:
    number: int  # from 1, through the whole spec
    study: str
    parameters: str
    stress_scheme: str
    strength_scheme: str
    labels: Mapping[str, str]  # how tables show it, for each dimension
    experiment: Experiment
    analyses: tuple[Analysis, ...]
    spec: StudySpec
    estimands: Mapping[str, Sequence[Estimand]]  # what each of the spec's stands for
    omissions: tuple[str, ...]  # sentences on the figures that it lacks

    @property
    def group(self) -> str:
        return self.spec.group or self.study

    @property
    def names(self) -> CellNames:
        return self.study, self.parameters, self.stress_scheme, self.strength_scheme

    def __str__(self) -> str:
        return f"cell {self.number} ({', '.join(self.names)})"
