"""The fields of a fit's result, and the types that they hold."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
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
    """R as estimated from data, with its confidence limits.

    The failure probability is computed separately from R, so that a tiny value keeps its digits. A
    number that does not exist is NaN.

    Attributes
    ----------
    estimate : float
        The MLE of R. In an average over models it is the median of the averaged posterior.
    lower, upper : float
        The limits of the two-sided interval for R.
    lower_bound : float
        The one-sided lower bound on R, which a target is compared with.
    failure_probability : float
        1 - `estimate`.
    failure_lower, failure_upper : float
        The limits of the two-sided interval for 1 - R.
    failure_upper_bound : float
        The one-sided upper bound on 1 - R.
    level : float
        The confidence level of the interval and of the bound.
    interval : str or None
        The method that gave the limits, such as "matching" or "averaged". None if no method could.
    index : float
        The reliability index, Φ⁻¹(`estimate`).
    index_lower_bound : float
        Φ⁻¹(`lower_bound`).
    """

    estimate: float
    lower: float
    upper: float
    lower_bound: float
    failure_probability: float
    failure_lower: float
    failure_upper: float
    failure_upper_bound: float
    level: float
    interval: str | None
    index: float
    index_lower_bound: float


@dataclass(frozen=True)
class Basis:
    """The basis values of the strength. Their confidence level is always 95%.

    Attributes
    ----------
    a : float
        The A-basis, a lower bound on the value that 99% of strengths exceed.
    b : float
        The B-basis, a lower bound on the value that 90% of strengths exceed.
    """

    a: float
    b: float


@dataclass(frozen=True)
class PercentileBounds:
    """A percentile of a sampled variable, with its bounds.

    Attributes
    ----------
    estimate : float
        The MLE. In an average over models it is the median of the averaged posterior.
    lower_bound, upper_bound : float
        Each is a one-sided bound at the fit's `level`. After a test without failures the upper one
        is infinite.
    """

    estimate: float
    lower_bound: float
    upper_bound: float


@dataclass(frozen=True)
class Candidate:
    """One of the models that a fit averages over.

    Attributes
    ----------
    model : str
        The model in words.
    family : str
        Its family, or one for each sampled variable, like "normal/weibull".
    sharing : str
        How it treats the shape: "common", "separate", "known", or "none" if it has none.
    parameters : int
        How many parameters it estimates.
    log_likelihood : float
        The maximum of its log-likelihood.
    aicc : float
        Akaike's information criterion, corrected for the number of failures.
    delta : float
        Its AICc less the least AICc of any model.
    estimate : float
        The MLE of R in this model.
    failure_probability : float
        1 - `estimate`.
    plausible : bool
        Whether `delta` is at most 4.
    weight : float
        Its weight in the average.
    lower_bound : float
        The bound on R that this model would give alone, by the method `matching`. It is computed
        only for the models that matter most to the average, and is NaN for the others.
    failure_upper_bound : float
        1 - `lower_bound`.
    tail_share : float
        Its share of the average's posterior draws that lie below the bound on R. For one sample
        alone, it is its share of those below the A-basis.
    """

    model: str
    family: str
    sharing: str
    parameters: int
    log_likelihood: float
    aicc: float
    delta: float
    estimate: float
    failure_probability: float
    plausible: bool
    weight: float = math.nan
    lower_bound: float = math.nan
    failure_upper_bound: float = math.nan
    tail_share: float = math.nan


@dataclass(frozen=True)
class HypothesisTest:
    """The outcome of a statistical test.

    Attributes
    ----------
    statistic : float
        The test statistic.
    p_value : float
        The chance of a statistic at least as large, if the model is true.
    """

    statistic: float
    p_value: float


@dataclass(frozen=True)
class FamilyFit:
    """One of the families that are compared, fitted to one sample by itself.

    Attributes
    ----------
    family : str
        The family's name.
    estimates : mapping of str to float
        The MLE of each parameter.
    standard_errors : mapping of str to float
        Their standard errors, from the observed information. NaN for an estimate at the end of its
        range.
    log_likelihood : float
        The maximum of the log-likelihood.
    aic : float
        Akaike's information criterion.
    aicc : float
        The AIC corrected for the number of failures. It is infinite unless there are at least two
        more failures than parameters.
    bic : float
        The Bayesian information criterion, with the number of failures as the sample size.
    kolmogorov_smirnov : HypothesisTest
        The Kolmogorov-Smirnov test, with a p-value from parametric resamples.
    anderson_darling : HypothesisTest
        The Anderson-Darling test, likewise. Its numbers are NaN unless the sample is complete or
        right-censored.
    distribution : object
        The fitted distribution of the values less any threshold, from which the figures are drawn.
        It is not in the JSON, and its own interface is private.
    """

    family: str
    estimates: Mapping[str, float]
    standard_errors: Mapping[str, float]
    log_likelihood: float
    aic: float
    aicc: float
    bic: float
    kolmogorov_smirnov: HypothesisTest
    anderson_darling: HypothesisTest
    distribution: Parametric = field(repr=False, compare=False)


@dataclass(frozen=True)
class Check:
    """Whether the data bear out one thing that the answer assumes.

    Attributes
    ----------
    name : str
        One of "groups", "paired", "outlier", "runouts", "magnitude", "sign", "common_shape" and
        "fit".
    passed : bool
        Whether the check found nothing wrong.
    message : str
        What was seen. If the check failed, it also says how that affects the answer and what to do.
    """

    name: str
    passed: bool
    message: str


@dataclass(frozen=True, repr=False)
class Findings:
    """The fields of a `FitResult`, which describes them and adds the ways to show them."""

    family: str
    model: str
    sharing: str
    shared_by_default: tuple[str, ...]
    paired: bool
    event: str | None
    given: tuple[str, ...]
    system: Mapping[str, int]
    loads: int
    samples: Mapping[str, SampleSummary]
    known: Mapping[str, str]
    unit: str | None
    threshold: float
    reliability: EstimatedReliability | None
    with_separate_shapes: EstimatedReliability | None
    target: Target | None
    safety_factor: float
    basis: Basis | None
    percentiles: Mapping[str, PercentileBounds]
    summaries: Mapping[str, Summary]
    parameters: Mapping[str, Mapping[str, float]]
    parameter_intervals: Mapping[str, Mapping[str, tuple[float, float]]]
    log_likelihood: float
    estimates: Mapping[str, float]
    intervals: Mapping[str, tuple[float, float]]
    posterior_sd: float | None
    shape_interval: tuple[float, float] | None
    region: tuple[tuple[float, float, float], ...]
    degenerate_resamples: int | None
    unavailable: Mapping[str, str]
    models: tuple[Candidate, ...]
    left_out: Mapping[str, str]
    comparison: Mapping[str, tuple[FamilyFit, ...]]
    goodness_of_fit: Mapping[str, HypothesisTest]
    common_shape_test: HypothesisTest | None
    checks: tuple[Check, ...]
    strict: bool
    seed: int
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _question: Question = field(repr=False, compare=False)
    _observations: Observations = field(repr=False, compare=False)
    _inference: Inference = field(repr=False, compare=False)
    _prior: Prior = field(repr=False, compare=False)
    _request: Request = field(repr=False, compare=False)
    by: str | None = None
    group: str | None = None
    groups: Mapping[str, "Findings"] = field(default_factory=dict)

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
        """Return the fields as plain data for strict JSON. A number that is not finite is None."""
        return dict(plain(self))
