"""What `fit` returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from stressrel.analysis.observations import Observations, SampleSummary
from stressrel.analysis.question import Question
from stressrel.distributions.moments import Summary
from stressrel.inference.batch import Inference
from stressrel.model.priors import Prior
from stressrel.model.target import Target
from stressrel.plain import plain


@dataclass(frozen=True)
class EstimatedReliability:
    """R, and 1 - R computed in its own right. A number that does not exist is NaN."""

    estimate: float  # the MLE, or over several models the median of their mixed posteriors
    lower: float
    upper: float
    lower_bound: float  # one-sided, at `level`
    failure_probability: float
    failure_lower: float
    failure_upper: float
    failure_upper_bound: float
    level: float
    interval: str | None  # the method behind the limits
    index: float  # the normal quantile of the estimate
    index_lower_bound: float


@dataclass(frozen=True)
class Basis:
    """95% lower bounds on percentiles of the strength."""

    a: float  # on the 1st
    b: float  # on the 10th


@dataclass(frozen=True)
class PercentileBounds:
    """A percentile of a sampled variable. Each bound is one-sided, at the fit's level."""

    estimate: float  # the MLE, or over several models the median of their mixed posteriors
    lower_bound: float
    upper_bound: float  # infinite after a test without failures


@dataclass(frozen=True)
class Candidate:
    """One of the models averaged."""

    model: str
    family: str
    sharing: str
    parameters: int
    log_likelihood: float
    aicc: float
    delta: float  # its AICc above the least
    estimate: float  # its MLE of R
    failure_probability: float
    plausible: bool  # whether its AICc is within 4 of the least
    weight: float = math.nan  # in the average
    lower_bound: float = math.nan  # by `matching` in this model alone, if it is a leading one
    failure_upper_bound: float = math.nan


@dataclass(frozen=True)
class Check:
    """A test of an assumption."""

    statistic: float
    p_value: float


@dataclass(frozen=True, repr=False)
class Findings:
    """The fields of a `FitResult`, which adds the ways to show them."""

    family: str
    model: str
    sharing: str  # common, separate, known, or none if there is no shape
    event: str | None  # None for the usual stress < strength, and for one sample alone
    given: tuple[str, ...]  # the conditions on the variables
    system: Mapping[str, int]
    loads: int
    samples: Mapping[str, SampleSummary]  # by the sampled variables' names
    known: Mapping[str, str]  # the known variables, as they were stated
    unit: str | None
    threshold: float
    reliability: EstimatedReliability | None  # None for one sample alone
    target: Target | None
    safety_factor: float  # the mean strength over the mean stress
    basis: Basis | None  # None unless the strength is one sampled variable
    percentiles: Mapping[str, PercentileBounds]  # those asked for, by the percent as it was typed
    summaries: Mapping[str, Summary]  # of each variable under `model`, with any threshold put back
    parameters: Mapping[str, Mapping[str, float]]
    parameter_intervals: Mapping[str, Mapping[str, tuple[float, float]]]  # of those estimated
    log_likelihood: float
    estimates: Mapping[str, float]
    intervals: Mapping[str, tuple[float, float]]
    posterior_sd: float | None
    shape_interval: tuple[float, float] | None  # exact, for the shared shape or location
    region: tuple[tuple[float, float, float], ...]  # the shape, and R's limits there
    degenerate_resamples: int | None  # None if no bootstrap answered
    unavailable: Mapping[str, str]
    models: tuple[Candidate, ...]  # the best first; empty if the family was given
    left_out: Mapping[str, str]  # the models that could not be compared, and why
    goodness_of_fit: Mapping[str, Check]
    common_shape_test: Check | None
    seed: int
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _question: Question = field(repr=False, compare=False)
    _observations: Observations = field(repr=False, compare=False)
    _inference: Inference = field(repr=False, compare=False)
    _prior: Prior = field(repr=False, compare=False)

    @property
    def _level(self) -> float:
        return self._inference.options.level

    def to_dict(self) -> dict[str, Any]:
        """Plain data for strict JSON: a number that is not finite becomes None."""
        return dict(plain(self))
