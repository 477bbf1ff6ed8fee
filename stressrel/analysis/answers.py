"""Run the methods on one data set, and say why where one has no answer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from stressrel.analysis.interference import SWAPPED
from stressrel.analysis.probabilities import Chance
from stressrel.analysis.result import EstimatedReliability
from stressrel.errors import InputError, option
from stressrel.inference.batch import Inference
from stressrel.methods import BUILT_IN, METHODS, Kind, Method, find_method
from stressrel.methods.bootstrap import find_estimator, late_censoring, repeating, resamples_of
from stressrel.methods.pivot_of_shape import region_slices
from stressrel.model.priors import Prior
from stressrel.model.target import reliability_index
from stressrel.numerics import Array
from stressrel.numerics.special import expit

HEADLINE = ("averaged", "matching", "profile", "logit", "credible")  # in order of preference
EMPTY = "is empty: the two samples' exact intervals do not overlap, which speaks against the model"


def requested(names: Sequence[str], averaging: bool, frugal: bool = False) -> list[Method]:
    """The methods of these names; the quick ones if there are no names.

    `averaging` is true if no family is named, so that the fit averages over several. `frugal` is
    true if R is so slow to compute that, by default, only the reported estimate and interval run.
    """
    if frugal and not names:
        names = ["mle", *(["averaged", "averaged_median"] if averaging else ["matching"])]
    methods = {name: find_method(name) for name in names if name != "all"}
    for name, method in METHODS.items():
        if method.averages:
            included = averaging and (not names or "all" in names)
        else:
            included = not method.chooses_model if "all" in names else method.quick and not names
        if included:
            methods[name] = method
    if "nonparametric" in methods:
        methods["nonparametric_bounds"] = BUILT_IN["nonparametric_bounds"]
    return list(methods.values())


def bootstrapping(methods: list[Method], name: str) -> list[Method]:
    """The same methods, with the bootstraps among them repeating the estimator of this name."""
    estimator = find_estimator(name)
    if not (estimator.is_mle or any(method.estimator for method in methods)):
        raise InputError(
            f"{option('bootstrap-estimator')} has no use without a bootstrap; "
            "ask for the method boot_p or boot_bca"
        )
    return [repeating(method, estimator) for method in methods]


@dataclass
class Answers:
    """What each method gives, or the reason why it gives nothing.

    An estimate is one value of logit R, and an interval has the shape (2,).
    """

    inference: Inference
    prior: Prior
    values: dict[str, Array] = field(default_factory=dict)
    unavailable: dict[str, str] = field(default_factory=dict)
    repeated: Method | None = None  # the bootstrap's estimator, once a bootstrap has answered

    def attempt(self, method: Method) -> Array | str:
        """The method's answer, or why there is none."""
        if obstacle := method.obstacle(self.inference.setting, self.prior):
            return obstacle
        answer = method(self.inference, self.prior)[..., 0]
        if np.isnan(answer).any():
            return method.failure
        return EMPTY if answer.ndim and answer[0] > answer[1] else answer

    def add(self, method: Method) -> None:
        """Run the method, and keep its answer or the reason for having none."""
        if isinstance(answer := self.attempt(method), str):
            self.unavailable[method.name] = answer
        else:
            self.values[method.name] = answer
            self.repeated = method.estimator or self.repeated

    def of(self, kind: Kind) -> dict[str, Array]:
        return {name: value for name, value in self.values.items() if METHODS[name].kind is kind}

    def region(self) -> tuple[tuple[float, float, float], ...]:
        """The joint region of `exact_region`, as rows of a shape and R's limits there."""
        if "exact_region" not in self.values:
            return ()
        shapes, limits = region_slices(self.inference)
        return tuple(map(tuple, np.column_stack([shapes, expit(limits[..., 0])]).tolist()))

    @property
    def _headlines(self) -> tuple[str, ...]:
        return HEADLINE if self.inference.average else HEADLINE[1:]

    def headline(self) -> EstimatedReliability:
        """R with the limits of the first method in HEADLINE that answers."""
        inference, level = self.inference, self.inference.options.level
        z, interval, (lower, upper, bound) = inference.mle[0], None, np.full(3, np.nan)
        for name in self._headlines:
            if not isinstance(limits := self.attempt(BUILT_IN[name]), str):
                interval, (lower, upper) = name, limits
                bound = BUILT_IN[name](inference.one_sided(), self.prior)[0, 0]
                break
        if interval == "averaged":
            z = BUILT_IN["averaged_median"](inference)[0]
        return EstimatedReliability(
            estimate=float(expit(z)),
            lower=float(expit(lower)),
            upper=float(expit(upper)),
            lower_bound=float(expit(bound)),
            failure_probability=float(expit(-z)),
            failure_lower=float(expit(-upper)),
            failure_upper=float(expit(-lower)),
            failure_upper_bound=float(expit(-bound)),
            level=level,
            interval=interval,
            index=reliability_index(z),
            index_lower_bound=reliability_index(bound),
        )

    @property
    def degenerate_resamples(self) -> int | None:
        if self.repeated is None:
            return None
        return int(resamples_of(self.inference, self.repeated, self.prior).lost[0])

    def notes(self) -> Iterator[str]:
        yield from self.prior.remarks(self.inference.model)
        if self.repeated and not self.repeated.is_mle:
            yield f"The bootstrap repeats the estimator {self.repeated.name}, and not the MLE."

    def warnings(self, headline: EstimatedReliability) -> Iterator[str]:
        if (name := headline.interval) != (wanted := self._headlines[0]):
            missing = f"The {wanted} interval does not exist (it {BUILT_IN[wanted].failure})"
            if name:
                yield f"{missing}. The {name} interval is given instead; its coverage may be lower."
            else:
                yield f"{missing}, and neither does any other."
        reliability = self.inference.setting.reliability
        if headline.estimate < 0.5 and reliability and len(reliability.event.terms) == 2:
            yield SWAPPED
        if headline.failure_probability == 0 or headline.estimate == 0:
            yield (
                "The fitted distributions are too far apart for their overlap to be computed, so "
                "the JSON gives it as 0."
            )
        if lost := self.degenerate_resamples:
            what = "MLE" if self.repeated is BUILT_IN["mle"] else "estimate"
            yield (
                f"{lost} of the {self.inference.options.resamples} bootstrap resamples are "
                f"degenerate, with no {what}, and are left out."
            )
        if lost is not None and late_censoring(self.inference.setting):
            yield (
                "The nonparametric bootstrap is not valid when units are censored late; "
                "prefer the parametric one."
            )
        low, high = expit(self.values.get("nonparametric_bounds", np.zeros(2)))
        if high - low > 1e-9:
            yield (
                f"Without a model the data place R only between {Chance(low, 1 - low)} and "
                f"{Chance(high, 1 - high)}, since censoring hides the tails. The nonparametric "
                "estimate is the midpoint."
            )
        yield from (f"{name} {why}." for name, why in self.unavailable.items() if why == EMPTY)
