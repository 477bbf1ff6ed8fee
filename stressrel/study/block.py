"""The unit of work: one block of one cell's replications."""

import inspect
import sys
import uuid
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from stressrel.inference.evidence import Evidence
from stressrel.inference.methods import Kind
from stressrel.numerics import quiet
from stressrel.numerics.special import expit
from stressrel.study.cell import Analysis, Experiment, digest
from stressrel.study.measures import Moments, measure, natural

Results = dict[str, dict[str, Any]]  # by analysis: its moments and, if they are kept, replicates


@dataclass(frozen=True)
class Block:
    experiment: Experiment
    index: int
    size: int

    @property
    def key(self) -> str:
        """Names all that its results depend on, but for the methods and our own code."""
        experiment, model = self.experiment, self.experiment.setting.model
        code = [_outside_code(type(family)) for family in model.families]
        cell = digest(experiment.stream_key, model.known, model.common, model.system, code)
        return f"{cell}/{self.index}-{self.size}"


def blocks(experiment: Experiment, replications: int) -> list[Block]:
    size = experiment.block_size
    starts = range(0, replications, size)
    return [Block(experiment, i, min(size, replications - start)) for i, start in enumerate(starts)]


def analysis_key(analysis: Analysis, experiment: Experiment) -> str:
    method, options = analysis.method, experiment.setting.options
    used = [getattr(options, name) for name in ("level", *method.options)]
    code = _outside_code(inspect.unwrap(method.function))
    return f"{method.name}-{digest(analysis.prior, used, code)}"


@cache
def _outside_code(definition: Any) -> str:
    """A digest of the file that holds a user's family or estimator, so that an edit is noticed."""
    if definition.__module__.startswith("stressrel."):
        return ""
    members = [definition, *vars(definition).values()]
    files = {member.__code__.co_filename for member in members if inspect.isfunction(member)}
    files.add(
        getattr(sys.modules.get(definition.__module__), "__file__", None) or next(iter(files), "")
    )
    try:
        return digest(*(Path(file).read_bytes() for file in sorted(files)))
    except OSError:  # typed at a prompt, so there is no telling whether it has changed
        return uuid.uuid4().hex


@dataclass(frozen=True)
class Task:
    block: Block
    analyses: dict[str, Analysis]
    keep_replicates: bool

    @quiet
    def __call__(self) -> Results:
        evidence = self.block.experiment.simulate(self.block.index, self.block.size)
        return {key: self._analyse(each, evidence) for key, each in self.analyses.items()}

    def _analyse(self, analysis: Analysis, evidence: Evidence) -> dict[str, Any]:
        method, experiment = analysis.method, self.block.experiment
        answer = method(evidence, analysis.prior)
        covered = method.covers(evidence, experiment.truth) if method.covers else None
        values = measure(method.kind, answer, experiment.target(method.kind), covered)
        if "resamples" in method.options:
            lost = evidence.resamples.lost / evidence.options.resamples
            values["lost_resamples"] = np.where(np.isnan(evidence.estimate.logit), np.nan, lost)
        result: dict[str, Any] = {"moments": {name: Moments.of(v) for name, v in values.items()}}
        if self.keep_replicates:
            columns = np.full((4, self.block.size), np.nan)  # estimate, se, lower, upper
            columns[slice(2, 4) if answer.ndim == 2 else 0] = natural(method.kind, answer)
            if method.kind is Kind.INTERVAL or method.name == "mle":
                z = evidence.estimate.logit
                columns[:2] = expit(z), evidence.estimate.standard_error * expit(z) * expit(-z)
            result["replicates"] = columns.tolist()
        return result
