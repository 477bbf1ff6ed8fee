"""The choice of a model when no family is named, and what to say of the models that are averaged.

`inference/averaging.py` fits the models and weighs them. The one with the least AICc then gives the
parameters, the checks and the figures.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from stressrel.analysis.effort import is_slow
from stressrel.analysis.failures import constant_advice, no_failure
from stressrel.analysis.observations import Observations
from stressrel.analysis.percentiles import A_SHARE, BASIS_LEVEL
from stressrel.analysis.probabilities import failure_in_words
from stressrel.analysis.result import Candidate
from stressrel.analysis.wording import family_option
from stressrel.distributions.families import BUILT_IN, FAMILIES
from stressrel.distributions.family import Family
from stressrel.errors import InputError, option
from stressrel.inference.averaging import MAX_VARIABLES, Average, FittedModel
from stressrel.inference.batch import Inference
from stressrel.methods import BUILT_IN as METHODS
from stressrel.model.estimands import Estimand, Percentile
from stressrel.model.model import Model
from stressrel.numerics import Array
from stressrel.numerics.special import expit
from stressrel.spec.events import check_names
from stressrel.text import which_extreme

MAX_MODELS = 5000
PLAUSIBLE = 4.0  # A model is plausible if its AICc is within this of the best.

# The bound that a model would give alone is computed only for a few. They are the LEADING heaviest
# and the contender with the lowest R, unless their weight is SLIGHT or less, and any model that has
# the share SETS_THE_BOUND of the average's draws beyond its bound.
LEADING, SLIGHT, SETS_THE_BOUND = 5, 0.005, 0.1
LEADING_DRAWS = 4000  # from the posterior of each

DECISIVE = 0.025  # A model with this weight could fill the average's tail beyond its 95% bound.
FAR_APART = 10.0  # If the contenders' odds of failure differ by this factor, the tails decide.


@dataclass(frozen=True)
class Choice:
    """The model of a fit, and the average that it was chosen from if no family is named."""

    model: Model  # the one named, or the one with the least AICc
    average: Average | None = None
    left_out: Mapping[str, str] = field(default_factory=dict)  # families and models, with reasons
    warnings: tuple[str, ...] = ()


def choose(observations: Observations, separate: bool, named: tuple[Family, ...] = ()) -> Choice:
    """Fit every model of the average. `separate` leaves out those with a common shape.

    If any families are `named`, the average is over exactly those.
    """
    if (count := len(observations.names)) > MAX_VARIABLES:
        raise InputError(
            f"the average over families is limited to {MAX_VARIABLES} sampled variables, and the "
            f"event has {count}; give {family_option(count)}"
        )
    if len(named) ** count > MAX_MODELS:
        raise InputError(
            f"{len(named)} families for each of {count} variables make more than the limit of "
            f"{MAX_MODELS:,} models; name fewer"
        )
    for index in observations.indices:
        faults = [observations.outside(family, index) for family in named]
        if faults and all(faults):
            raise InputError(f"{faults[0]}; correct it, or add a family that allows it")
        if advice := constant_advice(observations, index):
            raise InputError(
                f"{observations.name(index)} is one value, so no family can be chosen; {advice}"
            )
        if not observations.failures(index):
            raise no_failure(observations, index).error()
    average = Average(
        observations.in_user_units, observations.names, observations.known, separate, named=named
    )
    check_names([*observations.names, *(known.name for known in average.known)], average.families)
    if not average.weights.any():
        raise _no_shape(observations, average)
    best = average.models[average.aicc[:, 0].argmin()].model
    left_out = dict(_left_out(observations, average))
    return Choice(best, average, left_out, () if named else tuple(_not_positive(observations)))


def _no_shape(observations: Observations, average: Average) -> InputError:
    """The error for data to which no family with a shape could be fitted.

    The exponential may still fit, but to fall back on it would silently assume a constant hazard.
    """
    fewest_failures = min(observations.indices, key=observations.failures)
    if average.named:
        return InputError(
            "no model of these families with a shape has a maximum likelihood and enough failures; "
            f"add others, or try each with {family_option(len(observations.names))} to see why"
        )
    prefix = f"{observations.names[fewest_failures]}." if len(observations.names) > 1 else ""
    return InputError(
        f"{observations.name(fewest_failures)} has too few distinct failures to compare families; "
        f"give {option('family', 'weibull')} with {option('known', f'{prefix}shape=X')}, "
        f"or {option('family', 'exponential')} if the failure rate is constant"
    )


def _left_out(observations: Observations, average: Average) -> Iterator[tuple[str, str]]:
    """Each family or model that is not in the average, with the reason."""
    averaged = average.families
    for family in dict.fromkeys([*averaged, *(() if average.named else FAMILIES.values())]):
        if any(observations.outside(family, index) for index in observations.indices):
            yield family.name, "the data lie outside ({:g}, {:g})".format(*family.axis.support)
        elif family not in averaged:
            yield family.name, "only on request"
    for fitted, score in zip(average.models, average.aicc[:, 0], strict=True):
        if not np.isfinite(fitted.log_likelihood[0]):
            yield str(fitted.model), "the likelihood has no maximum"
        elif not np.isfinite(score):
            yield str(fitted.model), "too many parameters for so few failures"


def _not_positive(observations: Observations) -> Iterator[str]:
    """One stray zero rules out most families, which should not pass unseen."""
    for index in observations.indices:
        if fault := observations.outside(BUILT_IN["weibull"], index):
            name = observations.name(index)
            yield f"Families for positive data are not tried on {name} ({fault})."


def ranking(inference: Inference, average: Average) -> tuple[Candidate, ...]:
    """The models by AICc. The leading ones have the bound on R that each would give alone."""
    scores, weights = average.aicc[:, 0], average.weights[:, 0]
    shares = _tail_shares(inference)
    fits = {
        _candidate(inference, fitted, score, score - scores.min(), weight, share): fitted
        for fitted, score, weight, share in zip(
            average.models, scores, weights, shares, strict=True
        )
        if np.isfinite(score)
    }
    ranked = sorted(fits, key=lambda candidate: candidate.aicc)
    if inference.setting.reliability is None:
        return tuple(ranked)
    heaviest = sorted(ranked, key=lambda candidate: -candidate.weight)[:LEADING]
    leading = [*heaviest, _contenders(ranked)[-1]]
    return tuple(
        _with_bound(candidate, fits[candidate], inference)
        if (candidate in leading and candidate.weight > SLIGHT)
        or candidate.tail_share >= SETS_THE_BOUND
        else candidate
        for candidate in ranked
    )


def _tail_shares(inference: Inference) -> Array:
    """Each model's share of the average's draws below its bound on R, or else its A-basis."""
    estimand: Estimand
    if reliability := inference.setting.reliability:
        estimand, level = reliability, inference.options.level
    else:
        estimand, level = Percentile.of(inference.model.sampled[0], A_SHARE), BASIS_LEVEL
    posterior = inference.averaged_posterior
    bound = posterior.of(estimand).equal_tails(2 * level - 1)[0, 0]
    return posterior.shares_below(estimand, bound)


def setting_the_bound(models: Iterable[Candidate]) -> list[Candidate]:
    """The models that give much of the average's tail beyond its bound; the largest share first."""
    ranked = sorted(
        (model for model in models if model.tail_share > 0), key=lambda model: -model.tail_share
    )
    return [model for model in ranked if model.tail_share >= SETS_THE_BOUND] or ranked[:1]


def _contenders(models: Iterable[Candidate]) -> list[Candidate]:
    """The models that are plausible or could decide the bound, with the highest R first."""
    contenders = (model for model in models if model.plausible or model.weight >= DECISIVE)
    return sorted(contenders, key=_log_odds_of_failure)


def _log_odds_of_failure(candidate: Candidate) -> float:
    return float(np.log(candidate.failure_probability) - np.log(candidate.estimate))


def _candidate(
    inference: Inference,
    fitted: FittedModel,
    score: float,
    delta: float,
    weight: float,
    tail_share: float,
) -> Candidate:
    model, reliability = fitted.model, inference.setting.reliability
    rough = is_slow(reliability)
    z = reliability(model, fitted.estimate.distributions, rough=rough)[0] if reliability else np.nan
    return Candidate(
        model=str(model),
        family=model.family_name,
        sharing=model.sharing,
        parameters=model.parameter_count,
        log_likelihood=float(fitted.log_likelihood[0]),
        aicc=float(score),
        delta=float(delta),
        estimate=float(expit(z)),
        failure_probability=float(expit(-z)),
        plausible=bool(delta <= PLAUSIBLE),
        weight=float(weight),
        tail_share=float(tail_share),
    )


def _with_bound(candidate: Candidate, fitted: FittedModel, inference: Inference) -> Candidate:
    """The candidate with the one-sided bound on R that its model would give alone."""
    draws = min(LEADING_DRAWS, inference.options.draws // 4)
    estimate, options = fitted.estimate, replace(inference.options, draws=draws)
    setting = replace(inference.setting, model=fitted.model, options=options)
    alone = Inference(setting, estimate.samples, inference.seed, fitted=estimate)
    z = METHODS["matching"](alone.one_sided())[0, 0]
    return replace(candidate, lower_bound=float(expit(z)), failure_upper_bound=float(expit(-z)))


def tail_warnings(models: tuple[Candidate, ...], samples: int) -> Iterator[str]:
    """Warn if the contenders disagree widely about 1 - R. `samples` is the number of samples."""
    if not models:
        return
    contenders = _contenders(models)
    best, worst = contenders[0], contenders[-1]
    if _log_odds_of_failure(worst) - _log_odds_of_failure(best) > np.log(FAR_APART):
        ends = " to ".join(
            f"{failure_in_words(model.failure_probability)} for {model.family}"
            for model in (best, worst)
        )
        yield (
            "The answer rests on the choice of tails: among the models that the data allow, "
            f"1 - R runs from {which_extreme(ends)}. The bound allows for that; "
            f"if you know the tails from other evidence, give {family_option(samples)}."
        )
