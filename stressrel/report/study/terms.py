"""What was studied: a definition of each name that the tables and figures use."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict

import numpy as np

from stressrel.distributions.family import Family, Parameter
from stressrel.grouping import grouped
from stressrel.model.estimands import RELIABILITY
from stressrel.model.events import SIDES
from stressrel.model.model import Model
from stressrel.model.priors import NO_PRIOR, Density, Normal, Prior, unstated_meaning
from stressrel.report.margins import service
from stressrel.report.study.notes import true_sides
from stressrel.report.study.scheme_words import in_words
from stressrel.study.cell import Cell
from stressrel.study.layout import MAIN
from stressrel.text import counted, sentence

Definition = tuple[str, str]  # a name, and what it means


def terms(cells: Sequence[Cell]) -> dict[str, list[Definition]]:
    """Under their headings."""
    studies = grouped(cells, lambda cell: cell.study)
    found = {
        heading: _merged((study, term) for study, own in studies.items() for term in define(own))
        for heading, define in (
            ("Studies" if len(studies) > 1 else "Study", _study),
            ("Families", _families),
            ("Parameter sets", _sets),
            ("Schemes", _schemes),
            ("Priors", _priors),
        )
    }
    return {heading: own for heading, own in found.items() if own}


def _merged(definitions: Iterable[tuple[str, Definition]]) -> list[Definition]:
    """Each once. A name with several meanings gets the studies in which each holds."""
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
    spec, system = cell.spec, cell.experiment.setting.model.system
    size = f"{counted(len(cells), 'cell')} of {'at least ' if spec.precision else ''}"
    parts = [f"{size}{counted(spec.replications, 'replication')}, fitted as {cell.labels['fit']}."]
    parts += (sentence(text) for _, text in service(**asdict(system)))
    parts.append(f"Methods: {', '.join(dict.fromkeys(each.name for each in cell.analyses))}.")
    if any("resamples" in each.method.options for each in cell.analyses):
        bootstrap = spec.bootstrap
        parts.append(f"The bootstrap is {bootstrap.kind}, with {bootstrap.resamples:,} resamples.")
    yield "Design" if cell.study == MAIN else cell.study, " ".join(parts)


def _families(cells: list[Cell]) -> Iterator[Definition]:
    for name, family in cells[0].spec.families.items():
        symbol, formula = ("S", family.sf) if family.sf is not None else ("F", family.cdf)
        if isinstance(formula, str):
            yield name, f"{symbol}(t) = {formula}"


def _sets(cells: list[Cell]) -> Iterator[Definition]:
    for cell in {cell.parameters: cell for cell in cells}.values():
        reliability = cell.experiment.shown_truth(RELIABILITY)
        yield cell.labels["parameters"], f"R = {reliability}, for {' and '.join(true_sides(cell))}."


def _schemes(cells: list[Cell]) -> Iterator[Definition]:
    versions = defaultdict(list)
    for cell in cells:
        setting = cell.experiment.setting
        for side in setting.model.sampled:
            key = cell.names[2 + side], cell.labels[f"{SIDES[side]}_scheme"]
            versions[key].append((setting.schemes[side], cell.experiment.truth[side]))
    return ((label, in_words(own)) for (_, label), own in versions.items())


def _priors(cells: list[Cell]) -> Iterator[Definition]:
    model = cells[0].experiment.setting.model
    priors = {each.prior_name: each.prior for each in cells[0].analyses if each.method.bayesian}
    for name, prior in priors.items():
        densities = [_densities(prior, model, side) for side in model.estimated]
        alike = defaultdict(list)
        for side, own in zip(model.estimated, densities, strict=True):
            for parameter, words in own.items():
                on_all = all(each.get(parameter) == words for each in densities)
                alike[words].append(parameter if on_all else f"{SIDES[side]}.{parameter}")
        parts = (f"On {' and '.join(dict.fromkeys(own))}, {words}." for words, own in alike.items())
        yield name, " ".join(parts)


def _densities(prior: Prior, model: Model, index: int) -> dict[str, str]:
    family = model.families[index]
    return {
        parameter.name: "the family's reference prior"
        if prior.is_reference(family)
        else _density(density, parameter, family)
        for parameter, density in prior.of(model.variables[index], index, model.common).items()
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
