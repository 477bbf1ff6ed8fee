"""Analyse one data set."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from stressrel.analysis.answers import Answers, requested
from stressrel.analysis.checks import common_shape_test, goodness_of_fit, model_warnings
from stressrel.analysis.choice import Choice, choose, ranking, tail_warnings
from stressrel.analysis.failures import data_warnings, no_maximum, unfailed_side
from stressrel.analysis.margins import basis, parameter_intervals
from stressrel.analysis.observations import Observations
from stressrel.analysis.result import Findings
from stressrel.analysis.schemes import find_schemes
from stressrel.analysis.strength_factor import factor_warnings, judge
from stressrel.distributions.family import Family
from stressrel.distributions.known import Known
from stressrel.distributions.moments import Summary, safety_factor
from stressrel.errors import InputError, option
from stressrel.inference.batch import Inference
from stressrel.inference.selection import encode, log_likelihood
from stressrel.inference.setting import Bootstrap, Setting
from stressrel.methods import Kind
from stressrel.model.events import SIDES
from stressrel.model.model import Model
from stressrel.numerics.memory import keep_freed_memory
from stressrel.numerics.special import expit
from stressrel.reading.arrays import Data, Times
from stressrel.spec.document import Document
from stressrel.spec.fields import Count, Level, Number, Probability, Seed, listed
from stressrel.spec.inference import LossSpec, PriorSpec, build_options
from stressrel.spec.known import KnownSides, Loads
from stressrel.spec.model import FamilyChoice, Names, SystemSpec, model_of_values
from stressrel.spec.options import OwnOptions
from stressrel.spec.scheme import SchemeText

DRAWS = 32_000
SHORTHANDS = ("shape", "location", "sd", "sdlog", "scale")  # for a known shared parameter


class Request(FamilyChoice):
    shape: Number | None
    location: Number | None
    sd: Number | None
    sdlog: Number | None
    scale: Number | None
    separate: bool
    common: Names | None
    known: dict[str, Number]
    threshold: Number
    system: SystemSpec
    loads: Loads
    target: Probability | None
    methods: Annotated[list[str], BeforeValidator(listed)]
    prior: PriorSpec
    loss: LossSpec
    options: OwnOptions
    level: Level
    bootstrap: Bootstrap
    resamples: Annotated[Count, Field(ge=20, le=1_000_000)]
    seed: Seed


def analyse(
    request: Request,
    stress: Data | None,
    strength: Times | None,
    stated: KnownSides,
    schemes: Mapping[str, SchemeText],
) -> Findings:
    keep_freed_memory()
    chosen = requested(request.methods, averaging=request.families(stated) is None)
    observations = Observations.of(stress, strength, request.threshold, stated)
    named = _named_model(request, observations)
    observations, plans, notes = find_schemes(observations, named, schemes)
    whole = request.system.build(request.loads)
    choice = Choice(named) if named else choose(observations, request.separate, whole)
    options = build_options(
        request.level, request.bootstrap, request.resamples, DRAWS, request.loss, request.options
    )
    options = replace(options, separate=request.separate)
    samples = encode(choice.model, observations.timed)
    inference = Inference(
        Setting(choice.model, plans, options), samples, request.seed, choice.average
    )

    answers = Answers(inference, request.prior.build())
    answers.prior.check_keys(choice.model)
    fitted = not np.isnan(inference.estimate.logit[0]) or unfailed_side(inference) is not None
    for method in chosen if fitted or request.methods else ():
        answers.add(method)
    if not (answers.values or fitted):
        raise no_maximum(observations, inference).error()
    if not answers.values:
        reasons = "; ".join(f"{name}: {why}" for name, why in answers.unavailable.items())
        raise InputError(f"no method can answer ({reasons})")
    return _result(request, observations, choice, answers, notes, stated)


def _named_model(request: Request, observations: Observations) -> Model | None:
    short = {key: value for key in SHORTHANDS if (value := getattr(request, key)) is not None}
    if (families := request.families(observations.known)) is None:
        if needing := [
            key
            for key in (*short, "baseline", "common", "known")
            if key in short or getattr(request, key)
        ]:
            raise InputError(
                f"{option(needing[0])} belongs to a family; give {option('family')} too"
            )
        return None
    exclusive = [*short, *(["separate"] if request.separate else [])]
    if request.separate and request.common:
        exclusive.append("common")
    if len(exclusive) > 1:
        raise InputError(f"{' and '.join(map(option, exclusive))} contradict each other; give one")
    for name in short:
        _check_shorthand(name, families)
        if name in request.known:
            raise InputError(f"the {name} is given twice; give it once")
    with Document("", None).locating():
        common = [] if request.separate else request.common
        model = model_of_values(
            families, common, short | request.known, request.system.build(request.loads)
        )
    observations.check_support(model)
    return model


def _check_shorthand(name: str, families: tuple[Family, Family]) -> None:
    family, *other = (each for each in families if not isinstance(each, Known))
    if other and other[0] is not family:
        remedy = option("known", f"stress.{name}=X")
        raise InputError(
            f"{option(name)} needs one family for both samples; write it like {remedy}"
        )
    if name != (family.shared or name) or name not in family.names:
        remedy = (
            f"its known parameter is {option(family.shared)}" if family.shared else "leave it out"
        )
        raise InputError(f"{option(name)} does not apply to the {family.name} family; {remedy}")


def _result(
    request: Request,
    observations: Observations,
    choice: Choice,
    answers: Answers,
    notes: list[str],
    stated: KnownSides,
) -> Findings:
    inference, model = answers.inference, choice.model
    estimate, headline = inference.estimate, answers.headline()
    warnings, (fits, fit_notes) = list(choice.warnings), goodness_of_fit(observations, inference)
    warnings += data_warnings(observations, inference)
    notes += answers.prior.remarks(model)
    models = ranking(inference, choice.average) if choice.average else ()
    warnings += tail_warnings(models)
    shape_test = common_shape_test(inference)
    warnings += [
        *model_warnings(observations, inference, fits, shape_test),
        *answers.warnings(headline),
    ]
    threshold, interval = request.threshold, headline.interval
    target = None
    if request.target is not None:
        target = judge(request.target, inference, interval, answers.prior, threshold)
        warnings += factor_warnings(target, inference)
    summaries = [Summary.of(side, threshold) for side in estimate.distributions]
    return Findings(
        family=model.family_name,
        model=str(model),
        sharing=model.sharing,
        system={"s": model.system.s, "k": model.system.k},
        loads=request.loads,
        samples=observations.summaries(),
        known={side: each.name for side, each in zip(SIDES, stated, strict=True) if each},
        unit=observations.data.unit,
        threshold=threshold,
        reliability=headline,
        target=target,
        safety_factor=safety_factor(*summaries),
        basis=basis(inference, interval == "averaged", threshold),
        summaries=dict(zip(SIDES, summaries, strict=True)),
        parameters={SIDES[i]: estimate.distributions[i].parameters() for i in model.sampled},
        parameter_intervals=parameter_intervals(inference),
        log_likelihood=float(log_likelihood(estimate, observations.timed)[0]),
        estimates={name: float(expit(z)) for name, z in answers.of(Kind.ESTIMATE).items()},
        intervals={name: tuple(expit(z).tolist()) for name, z in answers.of(Kind.INTERVAL).items()},
        posterior_sd=next(map(float, answers.of(Kind.SPREAD).values()), None),
        shape_interval=next(
            (tuple(each.tolist()) for each in answers.of(Kind.SHAPE).values()), None
        ),
        region=answers.region(),
        degenerate_resamples=answers.degenerate_resamples,
        unavailable=answers.unavailable,
        models=models,
        left_out=choice.left_out,
        goodness_of_fit=fits,
        common_shape_test=shape_test,
        seed=request.seed,
        warnings=tuple(warnings),
        notes=(*observations.data.notes, *notes, *fit_notes),
        _observations=observations,
        _inference=inference,
        _prior=answers.prior,
    )
