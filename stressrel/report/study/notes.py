"""The note that lets a study's table stand alone: what was true, what was fitted, and how often."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict

from stressrel.grouping import grouped
from stressrel.methods import Kind
from stressrel.model.estimands import Percentile
from stressrel.model.own_estimands import OwnEstimand
from stressrel.report.margins import service
from stressrel.study.cell import Cell
from stressrel.study.layout import MAIN, Entry
from stressrel.study.summary import Figure
from stressrel.text import sentence


def table_note(entries: Sequence[Entry], figures: Sequence[Figure], errors: bool) -> str:
    studies = grouped(entries, lambda entry: entry.cell.study)
    names = "; ".join(studies)
    named = "" if names == MAIN else f"Stud{'ies' if len(studies) > 1 else 'y'} {names}."
    assumed = _merged({study: list(_assumptions(some)) for study, some in studies.items()})
    sentences = [named, sentence(assumed)]
    for label, some in grouped(entries, lambda entry: entry.cell.labels["parameters"]).items():
        by_study = grouped(some, lambda entry: entry.cell.study)
        sentences.append(f"{label}: {_merged({k: list(_truths(v)) for k, v in by_study.items()})}.")
    return " ".join(filter(None, [*sentences, _replications(figures, errors)]))


def _merged(facts: Mapping[str, Sequence[str]]) -> str:
    """The facts of several studies as one text. A fact that not all share names its studies."""
    places = defaultdict(list)
    for study, of_study in facts.items():
        for fact in of_study:
            places[fact].append(study)
    shared = [fact for fact, studies in places.items() if len(studies) == len(facts)]
    rest = (f"{fact} ({'; '.join(where)})" for fact, where in places.items() if fact not in shared)
    return "; ".join([*shared, *rest])


def _assumptions(entries: Sequence[Entry]) -> Iterator[str]:
    cell = entries[0].cell
    yield f"figures for {', '.join(dict.fromkeys(entry.labels['estimand'] for entry in entries))}"
    yield f"fitted as {cell.labels['fit']}"
    yield from meaning_of_r(cell)
    if any(entry.analysis.method.kind in (Kind.INTERVAL, Kind.SHAPE) for entry in entries):
        yield f"level {cell.labels['level']}"


def meaning_of_r(cell: Cell) -> Iterator[str]:
    """What R is the probability of, unless that is just stress < strength."""
    if event := cell.event:
        if cell.has_two_sides and event.system:
            yield from (text for _, text in service(**asdict(event.system)))
        else:
            yield f"R = P({event})"


def _truths(entries: Sequence[Entry]) -> Iterator[str]:
    """The true values of one parameter set in one study."""
    cell = entries[0].cell
    experiment = cell.experiment
    yield from true_distributions(cell)
    if reliability := experiment.setting.reliability:
        yield f"R = {experiment.shown_truth(reliability)}"
    for estimand in dict.fromkeys(entry.analysis.estimand for entry in entries):
        if isinstance(estimand, OwnEstimand | Percentile):
            yield f"{estimand.name} = {experiment.shown_truth(estimand)}"


def true_distributions(cell: Cell) -> list[str]:
    """Each variable with its family and its parameters, under the names that the spec uses."""
    written = {
        name
        for parameters in cell.spec.parameters.values()
        for values in (*parameters.inside.values(), parameters.beside)
        for name in values
    }
    model = cell.experiment.setting.model
    texts = {known.name: known.text for known in model.known}
    for variable, truth in zip(model.sampled, cell.experiment.truth, strict=True):
        family = truth.family
        names = {index: parameter.name for index, parameter in enumerate(family.parameters)}
        names |= {family.position(name): name for name in family.names if name in written}
        values = ", ".join(f"{name}={truth.natural(name)[0]:.4g}" for name in names.values())
        texts[variable] = f"{family.name}({values})"
    return [f"{variable} {texts[variable]}" for variable in cell.experiment.variables]


def _replications(figures: Sequence[Figure], errors: bool) -> str:
    # The mean limits leave out empty intervals, so their counts may fall short.
    counts = [f.used + f.failed for f in figures if f.measure not in ("lower", "upper")] or [
        f.used + f.failed for f in figures
    ]
    replications = " to ".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))
    failed = any(figure.failed for figure in figures)
    return (
        f"{replications} replications"
        + ("; in brackets, those that failed." if failed else ", none failed.")
        + (" In parentheses, the Monte Carlo error in the last digits." if errors else "")
    )
