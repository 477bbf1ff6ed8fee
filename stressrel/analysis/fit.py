"""The course of one fit: the data, the model, the methods, and then the checks and the margins."""

from collections.abc import Mapping
from dataclasses import replace

from stressrel.analysis import checks
from stressrel.analysis.answers import Answers, bootstrapping, requested
from stressrel.analysis.choice import Choice, choose, ranking, tail_warnings
from stressrel.analysis.effort import affordable_draws, is_very_slow, with_draws
from stressrel.analysis.extrapolation import extrapolation_warnings
from stressrel.analysis.failures import data_warnings, has_answer, no_maximum
from stressrel.analysis.goodness import common_shape_test, goodness_of_fit
from stressrel.analysis.margins import parameter_intervals, safety_factor, summaries_of
from stressrel.analysis.observations import Observations
from stressrel.analysis.percentiles import basis, percentile_bounds, percentile_warnings
from stressrel.analysis.question import ONE_SAMPLE, Question
from stressrel.analysis.request import Request
from stressrel.analysis.result import Findings
from stressrel.analysis.schemes import find_schemes
from stressrel.analysis.sharing import with_separate_shapes
from stressrel.analysis.strength_factor import factor_warnings, judge
from stressrel.errors import InputError
from stressrel.inference.batch import Inference
from stressrel.inference.selection import encode, log_likelihood
from stressrel.inference.setting import Setting
from stressrel.methods import Kind
from stressrel.model.events import SIDES
from stressrel.numerics.memory import keep_freed_memory
from stressrel.numerics.special import expit
from stressrel.reading import NamedSamples, OneSample
from stressrel.reading.arrays import Data, Times, alone_or_both, named_samples
from stressrel.spec.inference import build_options
from stressrel.spec.scheme import SchemeText

DRAWS = 32_000  # from each posterior


def analyse(
    request: Request, stress: Data | None, strength: Times | None, schemes: Mapping[str, SchemeText]
) -> Findings:
    """`stress`, `strength` and `schemes` are as `stressrel.fit` takes them."""
    keep_freed_memory()
    question, observations = _read(request, stress, strength)
    request.check_suits(question)
    named = request.named_model(observations)
    reliability = question.reliability(request.threshold)
    frugal = is_very_slow(reliability)
    methods = requested(request.methods, named is None, frugal) if reliability else []
    methods = bootstrapping(methods, request.bootstrap_estimator)
    observations, plans, notes = find_schemes(observations, named, schemes)
    choice = Choice(named) if named else choose(observations, request.separate)

    draws = affordable_draws(reliability, request.level, DRAWS)
    options = build_options(
        request.level, request.bootstrap, request.resamples, draws, request.loss, request.options
    )
    options = replace(options, separate=request.separate)
    setting = Setting(choice.model, plans, options, reliability)
    samples = encode(choice.model, observations.timed)
    inference = Inference(setting, samples, request.seed, choice.average)

    answers = Answers(inference, request.prior.build())
    answers.prior.check_keys(choice.model)
    # Without an MLE a method may still answer, for example under a proper prior. It is tried only
    # if the user asked for it.
    answerable = has_answer(inference)
    for method in methods if answerable or request.methods else ():
        answers.add(method)
    if not (answers.values or answerable):
        raise no_maximum(observations, inference).error()
    if methods and not answers.values:
        reasons = "; ".join(f"{name}: {why}" for name, why in answers.unavailable.items())
        raise InputError(f"no method can answer ({reasons})")
    return _checked(_findings(request, question, observations, choice, answers, notes))


def _checked(findings: Findings) -> Findings:
    """With the checks. Those that fail come first among the warnings."""
    outcomes = checks.run_checks(findings)
    failed = (check.message for check in outcomes if not check.passed)
    return replace(findings, checks=outcomes, warnings=(*failed, *findings.warnings))


def _read(
    request: Request, stress: Data | None, strength: Times | None
) -> tuple[Question, Observations]:
    """The options ask the question, except that data of one sample leave no R to ask about."""
    question, threshold = request.question(), request.threshold
    if question.is_default and not isinstance(stress, NamedSamples):
        data = alone_or_both(stress, strength)
        if isinstance(data, OneSample):
            records = {"strength": data.records}
            return ONE_SAMPLE, Observations.of_records(records, data.unit, data.notes, threshold)
        return question, Observations.of(data, None, threshold)
    if question.names == SIDES and not isinstance(stress, NamedSamples):
        return question, Observations.of(stress, strength, threshold, question.known)

    if strength is not None and not set(question.sampled) <= set(SIDES):
        raise InputError(
            "the data of an event are one argument: a file, a data frame, or a mapping from "
            f"{', '.join(question.sampled)} to their samples"
        )
    arguments = {"stress": stress, "strength": strength}
    sides = {side: sample for side, sample in arguments.items() if sample is not None}
    if not sides:
        raise InputError(f"there are no data; give the samples of {', '.join(question.sampled)}")
    named = named_samples(stress if strength is None else sides, question.sampled)
    return question, Observations.of_records(
        named.records, named.unit, named.notes, threshold, question.known
    )


def _findings(
    request: Request,
    question: Question,
    observations: Observations,
    choice: Choice,
    answers: Answers,
    scheme_notes: list[str],
) -> Findings:
    inference, model, threshold = answers.inference, choice.model, request.threshold
    headline = answers.headline() if question.event else None
    averaged = headline.interval == "averaged" if headline else choice.average is not None
    models = ranking(inference, choice.average) if choice.average else ()
    fits, fit_notes = goodness_of_fit(observations, inference, checks.RESAMPLES)
    shared_by_default = () if choice.average or request.common else model.common
    fine = with_draws(inference, DRAWS)  # Percentiles and parameters are quick in any event.
    percentiles = percentile_bounds(
        fine, question.percentile_variable, request.percentile, averaged, threshold
    )
    warnings = [
        *choice.warnings,
        *data_warnings(observations, inference),
        *(tail_warnings(models, len(model.variables)) if headline else ()),
        *extrapolation_warnings(observations, inference),
        *(answers.warnings(headline) if headline else ()),
        *percentile_warnings(percentiles, request.level),
    ]
    target = None
    if headline and request.target is not None:
        target = judge(request.target, inference, headline.interval, answers.prior, threshold)
        warnings += factor_warnings(target, inference)

    fitted = dict(zip(model.sampled, inference.estimate.distributions, strict=True))
    event = question.event
    return Findings(
        family=model.family_name,
        model=str(model),
        sharing=model.sharing,
        shared_by_default=shared_by_default,
        paired=False,
        event=event.chain if event and question.is_written else None,
        given=tuple(map(str, event.given)) if event else (),
        system={"s": request.system.s, "k": request.system.k},
        loads=request.loads,
        samples=observations.summaries(),
        known={variable.name: variable.text for variable in question.known},
        unit=observations.unit,
        threshold=threshold,
        reliability=headline,
        with_separate_shapes=with_separate_shapes(answers) if shared_by_default else None,
        target=target,
        safety_factor=safety_factor(question, inference, threshold),
        basis=basis(fine, question.strength, averaged, threshold),
        percentiles=percentiles,
        summaries=summaries_of(question, inference, threshold),
        parameters={name: distribution.parameters() for name, distribution in fitted.items()},
        parameter_intervals=parameter_intervals(fine),
        log_likelihood=float(log_likelihood(inference.estimate, observations.timed)[0]),
        estimates={name: float(expit(z)) for name, z in answers.of(Kind.ESTIMATE).items()},
        intervals={name: tuple(expit(z).tolist()) for name, z in answers.of(Kind.INTERVAL).items()},
        posterior_sd=next(map(float, answers.of(Kind.SPREAD).values()), None),
        shape_interval=next((tuple(v.tolist()) for v in answers.of(Kind.SHAPE).values()), None),
        region=answers.region(),
        degenerate_resamples=answers.degenerate_resamples,
        unavailable=answers.unavailable,
        models=models,
        left_out=choice.left_out,
        goodness_of_fit=fits,
        common_shape_test=common_shape_test(inference),
        checks=(),
        seed=request.seed,
        warnings=tuple(warnings),
        notes=(*observations.notes, *scheme_notes, *answers.notes(), *fit_notes),
        _question=question,
        _observations=observations,
        _inference=inference,
        _prior=answers.prior,
        _request=request,
    )
