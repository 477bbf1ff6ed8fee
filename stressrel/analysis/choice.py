"""With no family named: the models that are averaged, and what to say of them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from stressrel.analysis.failures import known_side_advice, no_failure
from stressrel.analysis.observations import Observations
from stressrel.analysis.result import Candidate
from stressrel.distributions.families import BUILT_IN, FAMILIES
from stressrel.errors import InputError, option
from stressrel.inference.averaging import Average, Member
from stressrel.inference.batch import Inference
from stressrel.methods import BUILT_IN as METHODS
from stressrel.model.model import Model, System, Variable
from stressrel.numerics.special import expit

PLAUSIBLE = 4.0  # AICc above the best
LEADING = 5  # models that get a bound of their own, beside the most cautious contender
SLIGHT = 0.005  # a weight too small to lead
LEADING_DRAWS = 4000
DECISIVE = 0.025  # a weight: that of the average's tail beyond its 95% bound
FAR_APART = 10.0  # the ratio of the contenders' odds from which the tails decide


@dataclass(frozen=True)
class Choice:
    """`model` is the one named, or the one with the least AICc."""

    model: Model
    average: Average | None = None
    left_out: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def choose(observations: Observations, separate: bool, system: System) -> Choice:
    for side in observations.sampled:
        if advice := known_side_advice(observations, side):
            raise InputError(
                f"{observations.name(side)} is one value, which shows no family; {advice}"
            )
        if observations.timed[side].failures[0] == 0:
            raise no_failure(observations, side).error()
    known = tuple(Variable(each) if each else None for each in observations.known)
    average = Average(observations.timed, system, known, separate)
    if not average.weights.any():
        raise _no_shape(observations)
    best = average.members[average.aicc[:, 0].argmin()].model
    left_out = dict(_left_out(observations, average))
    return Choice(best, average, left_out, tuple(_not_positive(observations)))


def _no_shape(observations: Observations) -> InputError:
    """Only the exponential could be fitted, and it would be an assumption, not a finding."""
    poorest = min(observations.sampled, key=lambda side: observations.timed[side].failures[0])
    return InputError(
        f"{observations.name(poorest)} has too few distinct failures to compare families; "
        f"give {option('family', 'weibull')} with {option('known', 'shape=X')}, "
        f"or {option('family', 'exponential')} if the failure rate is constant"
    )


def _left_out(observations: Observations, average: Average) -> Iterator[tuple[str, str]]:
    averaged = average.families
    for family in dict.fromkeys([*averaged, *FAMILIES.values()]):
        if observations.outside(family, 0) or observations.outside(family, 1):
            yield family.name, "the data lie outside ({:g}, {:g})".format(*family.axis.support)
        elif family not in averaged:
            yield family.name, "only on request"
    for member, score in zip(average.members, average.aicc[:, 0], strict=True):
        if not np.isfinite(member.log_likelihood[0]):
            yield str(member.model), "the likelihood has no maximum"
        elif not np.isfinite(score):
            yield str(member.model), "too many parameters for so few failures"


def _not_positive(observations: Observations) -> Iterator[str]:
    """One stray zero rules out most families, which should not pass unseen."""
    for side in (0, 1):
        if fault := observations.outside(BUILT_IN["weibull"], side):
            name = observations.name(side)
            yield f"Families for positive data are not tried on {name} ({fault})."


def ranking(inference: Inference, average: Average) -> tuple[Candidate, ...]:
    """The models by AICc, the leading ones with the bound that each would give alone."""
    scores, weights = average.aicc[:, 0], average.weights[:, 0]
    members = {
        _candidate(member, score, score - scores.min(), weight): member
        for member, score, weight in zip(average.members, scores, weights, strict=True)
        if np.isfinite(score)
    }
    ranked = sorted(members, key=lambda each: each.aicc)
    leading = sorted(ranked, key=lambda each: -each.weight)[:LEADING]
    leading.append(_contenders(ranked)[-1])
    return tuple(
        _with_bound(each, members[each], inference)
        if each in leading and each.weight > SLIGHT
        else each
        for each in ranked
    )


def _contenders(models: Iterable[Candidate]) -> list[Candidate]:
    """Those that fit about as well as the best, or could decide the bound; the highest R first."""
    return sorted((m for m in models if m.plausible or m.weight >= DECISIVE), key=_against)


def _against(candidate: Candidate) -> float:
    """-logit R."""
    return float(np.log(candidate.failure_probability) - np.log(candidate.estimate))


def _candidate(member: Member, score: float, delta: float, weight: float) -> Candidate:
    model, z = member.model, member.estimate.logit[0]
    return Candidate(
        model=str(model),
        family=model.family_name,
        sharing=model.sharing,
        parameters=model.parameter_count,
        log_likelihood=float(member.log_likelihood[0]),
        aicc=float(score),
        delta=float(delta),
        estimate=float(expit(z)),
        failure_probability=float(expit(-z)),
        plausible=bool(delta <= PLAUSIBLE),
        weight=float(weight),
    )


def _with_bound(candidate: Candidate, member: Member, inference: Inference) -> Candidate:
    fit, options = member.estimate, replace(inference.options, draws=LEADING_DRAWS)
    setting = replace(inference.setting, model=member.model, options=options)
    alone = Inference(setting, fit.samples, inference.seed, fitted=fit)
    z = METHODS["matching"](alone.one_sided())[0, 0]
    return replace(candidate, lower_bound=float(expit(z)), failure_upper_bound=float(expit(-z)))


def tail_warnings(models: tuple[Candidate, ...]) -> Iterator[str]:
    if not models:
        return
    contenders = _contenders(models)
    best, worst = contenders[0], contenders[-1]
    if _against(worst) - _against(best) > np.log(FAR_APART):
        yield (
            "The answer rests on the choice of tails: among the models that the data "
            f"allow, 1 - R runs from {best.failure_probability:.2g} ({best.family}) to "
            f"{worst.failure_probability:.2g} ({worst.family}). The bound allows for that; "
            "name the families if you know them."
        )
