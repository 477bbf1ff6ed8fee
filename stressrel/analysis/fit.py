"""The course of one fit: the data, the model, the methods, and then the checks and the margins."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from stressrel.analysis import checks
from stressrel.analysis.answers import Answers, bootstrapping, requested
from stressrel.analysis.choice import Choice, choose, ranking, tail_warnings
from stressrel.analysis.comparison import compare, comparison_warnings
from stressrel.analysis.data import read_data
from stressrel.analysis.effort import affordable_draws, is_very_slow, most_draws, with_draws
from stressrel.analysis.extrapolation import extrapolation_warnings
from stressrel.analysis.failures import boundary_notes, data_warnings, has_answer, no_maximum
from stressrel.analysis.goodness import common_shape_test, goodness_of_fit
from stressrel.analysis.groups import by_groups
from stressrel.analysis.margins import parameter_intervals, safety_factor, summaries_of
from stressrel.analysis.observations import Observations, ReadData
from stressrel.analysis.paired import judge_pairs, paired_observations, paired_warnings
from stressrel.analysis.percentiles import basis, percentile_bounds, percentile_warnings
from stressrel.analysis.progress import announce
from stressrel.analysis.question import Question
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
from stressrel.numerics.memory import keep_freed_memory
from stressrel.numerics.special import expit
from stressrel.reading.arrays import Data, Times
from stressrel.spec.inference import build_options
from stressrel.spec.known import gumbel_warnings, known_warnings
from stressrel.spec.scheme import SchemeText

DRAWS = 32_000  # from each posterior


def analyse(
    request: Request, stress: Data | None, strength: Times | None, schemes: Mapping[str, SchemeText]
) -> Findings:
    """Run a whole fit. The last three arguments are as `stressrel.fit` takes them."""
    keep_freed_memory()
    question, data = read_data(request, stress, strength)
    request.check_suits(question)
    analyse_part = partial(_analyse, request, question, schemes)
    return analyse_part(data) if request.by is None else by_groups(data, request.by, analyse_part)


def _analyse(
    request: Request, question: Question, schemes: Mapping[str, SchemeText], data: ReadData
) -> Findings:
    """Fit the data of one group, or all the data if they are not split."""
    announce("Fitting")
    if request.paired:
        observations = paired_observations(data, question.known)
    else:
        observations = Observations.of_data(data, request.threshold, question.known)
    families, named = request.compared_families(), request.named_model(observations)
    reliability = question.reliability(request.threshold)
    frugal = is_very_slow(reliability)
    methods = requested(request.methods, named is None, frugal) if reliability else []
    methods = bootstrapping(methods, request.bootstrap_estimator)
    observations, used_schemes, notes = find_schemes(observations, named, schemes)
    choice = Choice(named) if named else choose(observations, request.separate, families)

    draws = affordable_draws(reliability, request.level, most_draws(choice.model, DRAWS))
    options = build_options(
        request.level, request.bootstrap, request.resamples, draws, request.loss, request.options
    )
    options = replace(options, separate=request.separate)
    setting = Setting(choice.model, used_schemes, options, reliability)
    samples = encode(choice.model, observations.in_user_units)
    inference = Inference(setting, samples, request.seed, choice.average)

    answers = Answers(inference, request.prior.build())
    answers.prior.check_keys(choice.model)
    # Without an MLE a method may still answer, for example under a proper prior. It is tried only
    # if the user asked for it.
    answerable = has_answer(inference)
    for method in methods if answerable or request.methods else ():
        announce(f"Running the method {method.name}")
        answers.add(method)
    if not (answers.values or answerable):
        raise no_maximum(observations, inference).error()
    if methods and not answers.values:
        reasons = "; ".join(f"{name}: {why}" for name, why in answers.unavailable.items())
        raise InputError(f"no method can answer ({reasons})")
    return _checked(_findings(request, question, observations, choice, answers, notes))


def _checked(findings: Findings) -> Findings:
    """Add the checks. The messages of those that fail come first among the warnings."""
    announce("Checking the data")
    outcomes = checks.run_checks(findings)
    failed = (check.message for check in outcomes if not check.passed)
    return replace(findings, checks=outcomes, warnings=(*failed, *findings.warnings))


def _family_warnings(question: Question, choice: Choice) -> Iterator[str]:
    """Warn if the user named the Gumbel of largest values for a strength."""
    for variable in choice.model.variables:
        if question.event is None or question.event.direction(variable.name) > 0:
            named = choice.average.named if choice.average else (variable.family,)
            yield from gumbel_warnings(variable.name, named)


def _findings(
    request: Request,
    question: Question,
    observations: Observations,
    choice: Choice,
    answers: Answers,
    scheme_notes: list[str],
) -> Findings:
    """Compute all that is reported beside the methods' answers, except the checks."""
    inference, model, threshold = answers.inference, choice.model, request.threshold
    announce("Finding the bounds")
    headline = answers.headline() if question.event else None
    averaged = headline.interval == "averaged" if headline else choice.average is not None
    models = ranking(inference, choice.average) if choice.average else ()
    announce("Testing the fit")
    fits, fit_notes = goodness_of_fit(observations, inference, checks.RESAMPLES)
    comparison = compare(observations, inference, checks.RESAMPLES)
    shared_by_default = () if choice.average or request.common else model.common
    announce("Finding the margins")
    # A slow R gets fewer draws, but the percentiles and the parameters can afford them all.
    all_draws = with_draws(inference, most_draws(model, DRAWS))
    percentiles = percentile_bounds(
        all_draws, question.percentile_variable, request.percentile, averaged, threshold
    )
    warnings = [
        *known_warnings(question.known, question.event),
        *_family_warnings(question, choice),
        *choice.warnings,
        *(comparison_warnings(observations, choice.average, comparison) if choice.average else ()),
        *(paired_warnings(observations) if request.paired else ()),
        *data_warnings(observations, inference),
        *(tail_warnings(models, len(model.variables)) if headline else ()),
        *extrapolation_warnings(observations, inference),
        *(answers.warnings(headline) if headline else ()),
        *percentile_warnings(percentiles, request.level),
    ]
    target = None
    if headline and request.target is not None:
        announce("Searching for the strength factor")
        goal, interval = request.target, headline.interval
        if request.paired and observations.columns and interval:
            target = judge_pairs(goal, observations.columns, inference, interval, answers.prior)
        else:
            target = judge(goal, inference, interval, answers.prior, threshold)
        warnings += factor_warnings(target, inference)

    fitted = dict(zip(model.sampled, inference.estimate.distributions, strict=True))
    event = question.event
    return Findings(
        family=model.family_name,
        model=str(model),
        sharing=model.sharing,
        shared_by_default=shared_by_default,
        paired=request.paired,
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
        basis=None if request.paired else basis(all_draws, question.strength, averaged, threshold),
        percentiles=percentiles,
        summaries=summaries_of(question, inference, threshold),
        parameters={name: distribution.parameters() for name, distribution in fitted.items()},
        parameter_intervals=parameter_intervals(all_draws),
        log_likelihood=float(log_likelihood(inference.estimate, observations.in_user_units)[0]),
        estimates={name: float(expit(z)) for name, z in answers.of(Kind.ESTIMATE).items()},
        intervals={name: tuple(expit(z).tolist()) for name, z in answers.of(Kind.INTERVAL).items()},
        posterior_sd=next(map(float, answers.of(Kind.SPREAD).values()), None),
        shape_interval=next((tuple(v.tolist()) for v in answers.of(Kind.SHAPE).values()), None),
        region=answers.region(),
        degenerate_resamples=answers.degenerate_resamples,
        unavailable=answers.unavailable,
        models=models,
        left_out=choice.left_out,
        comparison=comparison,
        goodness_of_fit=fits,
        common_shape_test=common_shape_test(inference),
        checks=(),
        strict=request.strict,
        seed=request.seed,
        warnings=tuple(warnings),
        notes=(
            *observations.notes,
            *scheme_notes,
            *answers.notes(),
            *boundary_notes(inference),
            *fit_notes,
        ),
        _question=question,
        _observations=observations,
        _inference=inference,
        _prior=answers.prior,
        _request=request,
    )
