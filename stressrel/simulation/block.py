"""The unit of work: one block of one cell's replications.

A worker draws the block's data sets once, and tries every analysis on them. It returns only the
moments of each measure, unless single replications are to be kept.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from stressrel.inference.batch import Inference
from stressrel.methods import Kind, Method
from stressrel.methods.bootstrap import resamples_of
from stressrel.model.priors import Prior
from stressrel.model.scales import NONE, Scale
from stressrel.numerics import Array, quiet
from stressrel.simulation.experiment import Analysis, Experiment
from stressrel.simulation.measures import Moments, measure

Results = dict[str, dict[str, Any]]  # by analysis: its moments and, if they are kept, replicates


@dataclass(frozen=True)
class Block:
    """The `index`-th block of an experiment's replications, of which it has `size`."""

    experiment: Experiment
    index: int
    size: int


def blocks(experiment: Experiment, replications: int) -> list[Block]:
    """Split the replications into blocks. Only the last one may be short."""
    size = experiment.block_size
    starts = range(0, replications, size)
    return [Block(experiment, i, min(size, replications - start)) for i, start in enumerate(starts)]


@dataclass(frozen=True)
class Task:
    """The analyses to run on one block, by their keys. Calling the task gives its `Results`."""

    block: Block
    analyses: dict[str, Analysis]
    keep_replicates: bool

    @quiet
    def __call__(self) -> Results:
        inference = self.block.experiment.simulate(self.block.index, self.block.size)
        # A bootstrap or a posterior that knows all the estimands can serve them in one pass.
        estimands = dict.fromkeys(a.estimand for a in self.analyses.values())
        return {
            key: self._analyse(a, inference.with_options(a.options).about(a.estimand, *estimands))
            for key, a in self.analyses.items()
        }

    def _analyse(self, analysis: Analysis, inference: Inference) -> dict[str, Any]:
        """One entry of the `Results`."""
        method, estimand, experiment = analysis.method, analysis.estimand, self.block.experiment
        answer, scale = method(inference, analysis.prior), estimand.scale
        truth = experiment.target(estimand)
        if method.kind in (Kind.SHAPE, Kind.SPREAD):  # These answer in natural units.
            truth, scale = experiment.true_value(estimand), NONE
        if experiment.other_family:
            answer = np.where(_impossible(inference), np.nan, answer)
        covered = method.covers(inference, experiment.truth) if method.covers else None
        values = measure(method.kind, answer, truth, covered, scale)
        if method.estimator:
            values["lost_resamples"] = _lost_share(inference, method.estimator, analysis.prior)
        result: dict[str, Any] = {"moments": {name: Moments.of(v) for name, v in values.items()}}
        if self.keep_replicates:
            replicates = _replicates(analysis, inference, answer, scale, self.block.size)
            result["replicates"] = replicates.tolist()
        return result


def _replicates(
    analysis: Analysis, inference: Inference, answer: Array, scale: Scale, size: int
) -> Array:
    """Each replication's estimate, standard error, lower and upper limit, in the shape (4, size).

    An interval comes with the estimate of its own estimator if it has one, and else with the MLE.
    What a method does not give is NaN.
    """
    method, columns = analysis.method, np.full((4, size), np.nan)
    columns[slice(2, 4) if answer.ndim == 2 else 0] = scale.decode(answer)
    if method.estimator and not method.estimator.is_mle:
        columns[0] = scale.decode(method.estimator(inference, analysis.prior))
    elif method.kind is Kind.INTERVAL or method.is_mle:
        z = inference.mle
        columns[:2] = scale.decode(z), inference.standard_error * np.exp(scale.log_slope(z))
    return columns


def _lost_share(inference: Inference, estimator: Method, prior: Prior) -> Array:
    """The share of its resamples that have no estimate, for each data set that has one."""
    lost = resamples_of(inference, estimator, prior).lost / inference.options.resamples
    return np.where(np.isnan(estimator(inference, prior)), np.nan, lost)


def _impossible(inference: Inference) -> Array:
    """For each data set, whether it has a time outside the fitted family's support."""
    return np.any([(np.isinf(s.x) & (s.units > 0)).any(axis=0) for s in inference.samples], axis=0)
