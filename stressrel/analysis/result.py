"""What `fit` returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from stressrel.analysis.observations import Observations, SampleSummary
from stressrel.analysis.question import Question
from stressrel.analysis.request import Request
from stressrel.distributions.family import Parametric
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

    @classmethod
    def missing(cls, level: float) -> "EstimatedReliability":
        numbers: dict[str, Any] = {each.name: math.nan for each in fields(cls)}
        return replace(cls(**numbers), level=level, interval=None)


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
    tail_share: float = math.nan  # of the average's draws below the bound on R, or the A-basis


@dataclass(frozen=True)
class HypothesisTest:
    statistic: float
    p_value: float


@dataclass(frozen=True)
class FamilyFit:
    """One of the families compared, fitted to one sample by itself."""

    family: str
    estimates: Mapping[str, float]  # of its parameters
    standard_errors: Mapping[str, float]
    log_likelihood: float
    aic: float
    aicc: float  # infinite unless there are two more failures than parameters
    bic: float
    kolmogorov_smirnov: HypothesisTest
    anderson_darling: HypothesisTest  # NaN unless the sample is complete or right-censored
    distribution: Parametric = field(repr=False, compare=False)  # less any threshold


@dataclass(frozen=True)
class Check:
    """Whether the data bear out one thing that the answer assumes."""

    name: str
    passed: bool
    message: str  # what was seen, and if the check failed, what that would change and what to do


@dataclass(frozen=True, repr=False)
class Findings:
    """The fields of a `FitResult`, which adds the ways to show them."""

    family: str
    model: str
    sharing: str  # common, separate, known, or none if there is no shape
    shared_by_default: tuple[str, ...]  # the common parameters, if no option asked for them
    paired: bool  # whether the only sample is that of the margins, strength less stress
    event: str | None  # None for the usual stress < strength, and for one sample alone
    given: tuple[str, ...]  # the conditions on the variables
    system: Mapping[str, int]
    loads: int
    samples: Mapping[str, SampleSummary]  # by the sampled variables' names
    known: Mapping[str, str]  # the known variables, as they were stated
    unit: str | None
    threshold: float
    reliability: EstimatedReliability | None  # None for one sample alone
    with_separate_shapes: EstimatedReliability | None  # None unless a shape is shared by default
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
    comparison: Mapping[str, tuple[FamilyFit, ...]]  # by variable; empty without `families`
    goodness_of_fit: Mapping[str, HypothesisTest]
    common_shape_test: HypothesisTest | None
    checks: tuple[Check, ...]  # those that apply; each that failed is among the warnings too
    strict: bool  # whether a failed check counts as a missed target does
    seed: int
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _question: Question = field(repr=False, compare=False)
    _observations: Observations = field(repr=False, compare=False)
    _inference: Inference = field(repr=False, compare=False)
    _prior: Prior = field(repr=False, compare=False)
    _request: Request = field(repr=False, compare=False)
    by: str | None = None  # the column that splits the data into groups
    group: str | None = None  # the label of the group that the other fields describe
    groups: Mapping[str, "Findings"] = field(default_factory=dict)  # every group, by its label

    @property
    def failed_checks(self) -> tuple[str, ...]:
        """The names of the checks that failed, here or in any group."""
        checks = (check for result in (self, *self.groups.values()) for check in result.checks)
        return tuple(dict.fromkeys(check.name for check in checks if not check.passed))

    @property
    def accepted(self) -> bool:
        """False if the target is missed, or if `strict` was asked for and a check failed.

        The command's exit status is then 3.
        """
        missed = self.target is not None and not self.target.met
        return not (missed or (self.strict and self.failed_checks))

    @property
    def _level(self) -> float:
        return self._inference.options.level

    def to_dict(self) -> dict[str, Any]:
        """Plain data for strict JSON: a number that is not finite becomes None."""
        return dict(plain(self))
