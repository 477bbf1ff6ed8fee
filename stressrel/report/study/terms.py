"""What was studied: a definition of each name that the tables and figures use."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from stressrel.distributions.family import Family, Parameter
from stressrel.grouping import grouped
from stressrel.model.model import Model
from stressrel.model.priors import NO_PRIOR, Density, Normal, Prior, unstated_meaning
from stressrel.report.study.findings import listed
from stressrel.report.study.notes import meaning_of_r, true_distributions
from stressrel.schemes.words import in_words
from stressrel.study.cell import Cell
from stressrel.study.layout import MAIN
from stressrel.text import counted, sentence

Definition = tuple[str, str]  # a name, and what it means


def terms(cells: Sequence[Cell]) -> dict[str, list[Definition]]:
    """The definitions, under their headings."""
    studies = grouped(cells, lambda cell: cell.study)
    found = {
        heading: _merged((name, term) for name, some in studies.items() for term in define(some))
        for heading, define in (
            ("Studies" if len(studies) > 1 else "Study", _study),
            ("Families", _families),
            ("Parameter sets", _sets),
            ("Schemes", _schemes),
            ("Priors", _priors),
        )
    }
    return {heading: definitions for heading, definitions in found.items() if definitions}


def _merged(definitions: Iterable[tuple[str, Definition]]) -> list[Definition]:
    """Each definition once. If studies give a name different meanings, each meaning names them."""
    meanings: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for study, (name, text) in dict.fromkeys(definitions):
        meanings[name][text].append(study)
    return [
        (name, f"{text} (In {'; '.join(studies)}.)" if len(texts) > 1 else text)
        for name, texts in meanings.items()
        for text, studies in texts.items()
    ]


def _study(cells: list[Cell]) -> Iterator[Definition]:
    cell = cells[0]
    spec = cell.spec
    size = f"{counted(len(cells), 'cell')} of {'at least ' if spec.precision else ''}"
    parts = [f"{size}{counted(spec.replications, 'replication')}, fitted as {cell.labels['fit']}."]
    parts += map(sentence, meaning_of_r(cell))
    parts.append(f"Methods: {', '.join(dict.fromkeys(a.name for a in cell.analyses))}.")
    if any("resamples" in a.method.options for a in cell.analyses):
        bootstrap = spec.bootstrap
        parts.append(f"The bootstrap is {bootstrap.kind}, with {bootstrap.resamples:,} resamples.")
        if bootstrap.other_estimator:
            parts.append(f"It repeats the estimator {bootstrap.estimator} on each.")
    yield "Design" if cell.study == MAIN else cell.study, " ".join(parts)


def _families(cells: list[Cell]) -> Iterator[Definition]:
    for name, family in cells[0].spec.families.items():
        symbol, formula = ("S", family.sf) if family.sf is not None else ("F", family.cdf)
        if isinstance(formula, str):
            yield name, f"{symbol}(t) = {formula}"


def _sets(cells: list[Cell]) -> Iterator[Definition]:
    for cell in {cell.parameters: cell for cell in cells}.values():
        truths = listed(true_distributions(cell))
        if reliability := cell.experiment.setting.reliability:
            text = f"R = {cell.experiment.shown_truth(reliability)}, for {truths}."
        else:
            text = f"The truth is {truths}."
        yield cell.labels["parameters"], text


def _schemes(cells: list[Cell]) -> Iterator[Definition]:
    """A scheme's times may depend on the truth, so it is described from all its versions."""
    versions = defaultdict(list)
    for cell in cells:
        setting, truth = cell.experiment.setting, cell.experiment.truth
        for variable, scheme, true in zip(
            setting.model.sampled, setting.schemes, truth, strict=True
        ):
            key = cell.scheme_names[variable], cell.labels[f"{variable}_scheme"]
            versions[key].append((scheme, true))
    return ((label, in_words(built)) for (_, label), built in versions.items())


def _priors(cells: list[Cell]) -> Iterator[Definition]:
    model = cells[0].experiment.setting.model
    priors = {a.prior_name: a.prior for a in cells[0].analyses if a.method.bayesian}
    for name, prior in priors.items():
        densities = _densities(prior, model)
        alike = defaultdict(list)  # the parameters that have each density
        for variable, by_parameter in densities.items():
            for parameter, words in by_parameter.items():
                on_all = all(other.get(parameter) == words for other in densities.values())
                alike[words].append(parameter if on_all else f"{variable}.{parameter}")
        parts = (f"On {' and '.join(dict.fromkeys(on))}, {words}." for words, on in alike.items())
        yield name, " ".join(parts)


def _densities(prior: Prior, model: Model) -> dict[str, dict[str, str]]:
    """The prior of each free parameter in words, by variable and parameter."""
    priors = prior.of(model.variables, model.common)
    return {
        variable.name: {
            parameter.name: "the family's reference prior"
            if prior.is_reference(variable.family)
            else _density(density, parameter, variable.family)
            for parameter, density in densities.items()
        }
        for variable, densities in zip(model.variables, priors, strict=True)
        if variable.free
    }


def _density(density: Density, parameter: Parameter, family: Family) -> str:
    if isinstance(density, Normal):
        return f"normal(mean={density.mean:g}, sd={density.sd:g})"
    if meaning := unstated_meaning(density, parameter, family):
        return meaning
    if np.isfinite(parameter.axis.support).all():
        return f"beta({density.shape:g}, {density.rate:g})"
    text = f"gamma(shape={density.shape:g}, rate={density.rate:g})"
    return f"{text}, which is flat in the logarithm" if density == NO_PRIOR else text
