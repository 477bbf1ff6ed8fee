"""Run the methods on one data set, and say why where one has no answer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from stressrel.analysis.observations import Observations
from stressrel.analysis.result import Reliability
from stressrel.errors import InputError
from stressrel.inference.evidence import Evidence
from stressrel.inference.methods import METHODS, Kind, Method, find_method
from stressrel.inference.methods.bootstrap import late_censoring
from stressrel.inference.methods.pivot import region_slices
from stressrel.inference.prior import Prior
from stressrel.numerics import Array
from stressrel.numerics.special import expit

HEADLINE = ("matching", "profile", "logit", "credible")  # the first that exists is reported
EMPTY = "is empty: the two samples' exact intervals do not overlap, which speaks against the model"


def requested(names: Sequence[str]) -> list[Method]:
    if not names:
        return [method for method in METHODS.values() if method.quick]
    methods = {name: find_method(name) for name in names if name != "all"}
    if "all" in names:
        # Choosing the model is what `fit` itself does when it is given no family.
        methods |= {name: method for name, method in METHODS.items() if name != "matching_aicc"}
    if "nonparametric" in methods:
        methods["nonparametric_bounds"] = METHODS["nonparametric_bounds"]
    return list(methods.values())


@dataclass
class Answers:
    evidence: Evidence
    prior: Prior
    values: dict[str, Array] = field(default_factory=dict)
    unavailable: dict[str, str] = field(default_factory=dict)

    def attempt(self, method: Method) -> Array | str:
        """The method's answer, or why there is none."""
        if obstacle := method.obstacle(self.evidence.setting, self.prior):
            return obstacle
        answer = method(self.evidence, self.prior)[..., 0]
        if np.isnan(answer).any():
            return method.failure
        return EMPTY if answer.ndim and answer[0] > answer[1] else answer

    def add(self, method: Method) -> None:
        if isinstance(answer := self.attempt(method), str):
            self.unavailable[method.name] = answer
        else:
            self.values[method.name] = answer

    def of(self, kind: Kind) -> dict[str, Array]:
        return {name: value for name, value in self.values.items() if METHODS[name].kind is kind}

    def region(self) -> tuple[tuple[float, float, float], ...]:
        if "exact_region" not in self.values:
            return ()
        shapes, limits = region_slices(self.evidence)
        shapes = self.evidence.model.families[0].natural_shape(shapes)
        return tuple(map(tuple, np.column_stack([shapes, expit(limits[..., 0])]).tolist()))

    def headline(self) -> Reliability:
        evidence, level = self.evidence, self.evidence.options.level
        z, interval, (lower, upper, bound) = evidence.estimate.logit[0], None, np.full(3, np.nan)
        for name in HEADLINE:
            if not isinstance(limits := self.attempt(METHODS[name]), str):
                interval, (lower, upper) = name, limits
                bound = METHODS[name](evidence.one_sided(), self.prior)[0, 0]
                break
        r, q = (expit(sign * np.array([z, lower, upper, bound])).tolist() for sign in (1, -1))
        return Reliability(r[0], r[1], r[2], r[3], q[0], q[2], q[1], q[3], level, interval)

    @property
    def degenerate_resamples(self) -> int | None:
        resampled = any("resamples" in METHODS[name].options for name in self.values)
        return int(self.evidence.resamples.lost[0]) if resampled else None

    def warnings(self, headline: Reliability) -> Iterator[str]:
        if (name := headline.interval) != "matching":
            yield (
                f"The matching interval does not exist (it {METHODS['matching'].failure}); "
                + (f"{name} stands in, and may cover less." if name else "nor does another.")
            )
        if headline.failure_probability == 0 or headline.estimate == 0:
            yield "The fitted distributions overlap by less than 1e-308, which is shown as 0."
        if lost := self.degenerate_resamples:
            yield (
                f"{lost} of the {self.evidence.options.resamples} bootstrap resamples are "
                "degenerate, with no MLE, and are left out."
            )
        if lost is not None and late_censoring(self.evidence.setting):
            yield (
                "The nonparametric bootstrap is not valid when units are censored late; "
                "prefer --bootstrap parametric."
            )
        low, high = expit(self.values.get("nonparametric_bounds", np.zeros(2)))
        if high - low > 1e-9:
            yield (
                f"Without a model the data place R only between {low:.4f} and {high:.4f}, since "
                "censoring hides the tails; nonparametric is the midpoint."
            )
        yield from (f"{name} {why}." for name, why in self.unavailable.items() if why == EMPTY)


def no_maximum(observations: Observations, evidence: Evidence) -> InputError:
    """Name the sample that keeps the likelihood from having a maximum."""
    for side, sample in enumerate(observations.timed):
        if sample.failures[0] == 0:
            return InputError(
                f"{observations.name(side)} has no failure, so there is no MLE; with --family "
                "and a proper prior, --method bayes --prior A,B answers"
            )
    optima = evidence.estimate.optima
    side = next((i for i, optimum in enumerate(optima) if np.isnan(optimum.levels).any()), 0)
    family, tied = optima[side].group.family, optima[side].group.tied[0]
    name = "the two samples" if evidence.model.common else observations.name(side)
    cause = (
        "the failures are all at the last time"
        if tied
        else "the likelihood rises to the edge of its range"
    )
    remedy = "" if evidence.model.common else "drop --separate, "
    return InputError(
        f"the {family.shape_name} of {name} is unbounded, since {cause}; "
        f"{remedy}give --{family.shape_name}, or try another family such as exponential"
    )
