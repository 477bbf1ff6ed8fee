"""One fit in plain words, for the terminal, the page and a notebook alike."""

import math
from collections.abc import Iterator

from stressrel.analysis.checks import tested_parameters
from stressrel.analysis.observations import SampleSummary
from stressrel.analysis.probabilities import failure_in_words
from stressrel.analysis.result import EstimatedReliability, Findings
from stressrel.errors import option
from stressrel.report.fit.models import averaging
from stressrel.report.fit.tables import basis_cells, chances, percentile_cells
from stressrel.report.margins import margins, service, verdict
from stressrel.text import counted, which_extreme

BASIS_MEANING = "99% and 90% of strengths exceed these, with 95% confidence"


def answer(result: Findings) -> Iterator[str]:
    """The bounds, the verdict and what they rest on."""
    if result.reliability is None:
        yield from _percentile_bounds(result)
        yield _basis_bounds(result)
        yield _grounds(result)
        return
    yield _bound_on_r(result.reliability)
    if result.target:
        yield verdict(result.target)
    yield from _percentile_bounds(result)
    estimate, *_ = chances(result.reliability)
    best = "" if math.isnan(estimate.value) else f"The estimate is {estimate.stated()}. "
    yield f"{best}{_grounds(result)}"


def _bound_on_r(reliability: EstimatedReliability) -> str:
    *_, bound = chances(reliability)
    if math.isnan(bound.value):
        return "These data give no bound on R."
    text = f"{bound.stated()} with {100 * reliability.level:g}% confidence"
    if bound.value > 0.5:
        return f"{text}: the failure probability is {failure_in_words(bound.complement, '≤')}."
    return f"{text}."


def _percentile_bounds(result: Findings) -> Iterator[str]:
    for percent, bounds in result.percentiles.items():
        if math.isfinite(bounds.lower_bound):
            yield (
                f"The {percent}% percentile of the {result._question.percentile_variable} is at "
                f"least {percentile_cells(bounds)[1]} with {100 * result._level:g}% "
                "confidence."
            )


def _basis_bounds(result: Findings) -> str:
    if not (result.basis and math.isfinite(result.basis.a)):
        return "These data give no basis values."
    a, b = basis_cells(result.basis)
    return f"The A-basis is {a} and the B-basis {b}: {BASIS_MEANING}."


def _grounds(result: Findings) -> str:
    *others, last = (
        f"a known {name}" if name in result.known else _size(name, result.samples[name])
        for name in result._question.names
    )
    data = f"{', '.join(others)} and {last}" if others else last
    model = (
        f"an average of {counted(len(result.models), 'model')}"
        if result.models
        else f"the model {which_extreme(result.model)}"
    )
    return f"This rests on {data}, and on {model}."


def _size(name: str, sample: SampleSummary) -> str:
    censored = f" ({sample.censored:,} censored)" if sample.censored else ""
    return f"{counted(sample.units, f'{name} value')}{censored}"


def statements(result: Findings) -> Iterator[tuple[str, str]]:
    """What was read, the model and its checks, and the margins, each under a heading."""
    yield from _variables(result)
    if result.unit:
        yield "Unit", result.unit
    if result.threshold:
        yield "Threshold", f"{result.threshold:g} is taken off every value"
    yield from service(result.loads, **result.system)
    if result.models:
        yield from averaging(result)
        yield "Best model", which_extreme(result.model)
    else:
        yield "Model", f"{which_extreme(result.model)} (as asked)"
    if result.goodness_of_fit:
        *others, last = (
            f"{check.p_value:.2g} for the {name}" for name, check in result.goodness_of_fit.items()
        )
        p_values = f"{', '.join(others)} and {last}" if others else last
        yield "Fit", f"p = {p_values} (small is bad)"
    if result.common_shape_test:
        names = " and ".join(tested_parameters(result._inference.model))
        yield "Test", f"p = {result.common_shape_test.p_value:.2g} for a common {names}"
    if r := result.reliability:
        yield from margins(r.index, result.safety_factor, r.index_lower_bound)
        if result.basis and math.isfinite(result.basis.a):
            values = f"A {result.basis.a:.4g} and B {result.basis.b:.4g}"
            whose = f" for {result._question.strength}" if result.event else ""
            yield "Basis", f"{values}{whose} ({BASIS_MEANING})"
    else:
        yield (
            "R",
            f"none for one sample; for that, state a stress with {option('known-stress', 'SIDE')}",
        )
    yield from (("Note", note) for note in result.notes)


def _variables(result: Findings) -> Iterator[tuple[str, str]]:
    """The event, and each variable's sample or stated distribution."""
    if result.event:
        yield "Event", result.event
    yield from (("Given", condition) for condition in result.given)
    for name in result._question.names:
        text = which_extreme(result.known.get(name, "")) or _sample(result, name)
        if not result.event:
            yield name.capitalize(), text
        elif name in result.known:
            yield "Let", f"{name} = {text}"
        else:
            yield "Sample", f"{name}: {text}"


def _sample(result: Findings, name: str) -> str:
    sample = result.samples[name]
    label = f"{sample.label}: " if sample.label.lower() != name.lower() else ""
    if result._question.is_load(name):
        censored = f", {sample.censored:,} of them censored" if sample.censored else ""
        return f"{label}{counted(sample.units, 'value')}{censored}"
    outcomes = f"{sample.failed:,} failed, {sample.censored:,} censored"
    return f"{label}{counted(sample.units, 'unit')}, {outcomes}"
