"""One fit in plain words, for the terminal, the page and a notebook alike."""

import math
from collections.abc import Iterator

from stressrel.analysis.checks import tested_parameters
from stressrel.analysis.observations import SampleSummary
from stressrel.analysis.result import Findings
from stressrel.report.fit.models import averaging
from stressrel.report.fit.tables import chances
from stressrel.report.margins import margins, service, verdict
from stressrel.text import counted


def answer(result: Findings) -> Iterator[str]:
    """The bound, the verdict and what they rest on."""
    estimate, *_, bound = chances(result)
    confidence = f"with {100 * result.reliability.level:g}% confidence"
    if math.isnan(bound.value):
        yield "These data give no bound on R."
    elif bound.value > 0.5:
        yield f"R ≥ {bound} {confidence}: the failure probability is at most {bound.opposite}."
    else:
        yield f"R ≥ {bound} {confidence}."
    if result.target:
        yield verdict(result.target)
    best = "" if math.isnan(estimate.value) else f"The estimate is R = {estimate}. "
    yield f"{best}{_grounds(result)}"


def _grounds(result: Findings) -> str:
    sizes = [
        f"a known {side}" if side in result.known else _size(side, result.samples[side])
        for side in ("stress", "strength")
    ]
    model = (
        f"an average of {counted(len(result.models), 'model')}"
        if result.models
        else f"the model {result.model}"
    )
    return f"This rests on {' and '.join(sizes)}, and on {model}."


def _size(side: str, sample: SampleSummary) -> str:
    censored = f" ({sample.censored:,} censored)" if sample.censored else ""
    return f"{counted(sample.units, f'{side} value')}{censored}"


def statements(result: Findings) -> Iterator[tuple[str, str]]:
    """What was read, the model and its checks, and the margins, each under a heading."""
    for side in ("stress", "strength"):
        yield side.capitalize(), result.known.get(side) or _sample(side, result.samples[side])
    if result.unit:
        yield "Unit", result.unit
    if result.threshold:
        yield "Threshold", f"{result.threshold:g} is taken off every value"
    yield from service(result.loads, **result.system)
    if result.models:
        yield from averaging(result)
        yield "Best model", result.model
    else:
        yield "Model", f"{result.model} (as asked)"
    if result.goodness_of_fit:
        checks = (f"{c.p_value:.2g} for the {side}" for side, c in result.goodness_of_fit.items())
        yield "Fit", f"p = {' and '.join(checks)} (small is bad)"
    if result.common_shape_test:
        names = " and ".join(tested_parameters(result._inference.model))
        yield "Test", f"p = {result.common_shape_test.p_value:.2g} for a common {names}"
    r = result.reliability
    yield from margins(r.index, result.safety_factor, r.index_lower_bound)
    if result.basis and math.isfinite(result.basis.a):
        values = f"A {result.basis.a:.4g} and B {result.basis.b:.4g}"
        yield "Basis", f"{values} (99% and 90% of strengths exceed these, with 95% confidence)"
    yield from (("Note", note) for note in result.notes)


def _sample(side: str, sample: SampleSummary) -> str:
    """A load is measured, and does not fail."""
    label = f"{sample.label}: " if sample.label.lower() != side else ""
    if side == "strength":
        outcomes = f"{sample.failed:,} failed, {sample.censored:,} censored"
        return f"{label}{counted(sample.units, 'unit')}, {outcomes}"
    censored = f", {sample.censored:,} of them censored" if sample.censored else ""
    return f"{label}{counted(sample.units, 'value')}{censored}"
