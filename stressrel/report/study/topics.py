"""A run's results split into topics, and the plots that each topic gets.

A topic is one estimand in one study, so its methods can be compared with each other. The topics
follow from the design alone, so the names of their files are known before the run.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from stressrel.grouping import grouped
from stressrel.methods import Kind
from stressrel.model.estimands import RELIABILITY
from stressrel.sides import SIDES
from stressrel.study.cell import Cell, CellNames
from stressrel.study.layout import MAIN
from stressrel.study.summary import Figure
from stressrel.text import file_name

MAX_DRAWN = 30  # Only this many topics get plots.
CERTAIN = 750.0  # stands for the logit of R = 1, since an axis cannot show infinity
FORMS = ("svg", "pdf")

Series = tuple[str, str]  # a method with its options, and its prior


class Place(NamedTuple):
    """Where a cell stands in a figure."""

    names: CellNames
    parameters: str
    schemes: str
    size: float  # the mean over its samples
    logit: float  # of the true R, rounded so that sets solved for one R agree; 0 without an R


Points = dict[Series, list[tuple[Place, Figure]]]


@dataclass(frozen=True)
class Topic:
    """One study's results for one estimand. It is plain data, so that a worker can draw it."""

    study: str
    estimand: str
    level: float
    variables: tuple[str, ...]  # in the order in which a place lists their schemes
    counted: str  # what the sample size counts
    places: Sequence[Place]
    kinds: frozenset[Kind]
    stem: str  # of its files
    figures: list[Figure] = field(default_factory=list)

    @property
    def subject(self) -> str:
        return "R" if self.estimand == RELIABILITY.name else self.estimand

    @property
    def title(self) -> str:
        return self.subject if self.study == MAIN else f"{self.study}: {self.subject}"

    def points(self, measure: str) -> Points:
        """Each method's figures, without those of cells in which it never answered."""
        places, points = {place.names: place for place in self.places}, defaultdict(list)
        for figure in self.figures:
            if figure.measure == measure and math.isfinite(figure.value):
                points[figure.method, figure.prior].append((places[figure.names], figure))
        return dict(points)

    def varies(self, field: str) -> bool:
        """Whether the cells differ in this field of `Place`."""
        return len({getattr(place, field) for place in self.places}) > 1

    def plots(self) -> list[str]:
        """The names of the topic's plots.

        "mse" and "coverage" are curves, which need the sample size or the true R to vary.
        "estimates" and "intervals" show each cell by its schemes.
        """
        curves, by_scheme = [], []
        if Kind.ESTIMATE in self.kinds:
            curves.append("mse")
            by_scheme.append("estimates")
        if self.kinds & {Kind.INTERVAL, Kind.SHAPE}:
            curves.append("coverage")
            by_scheme.append("intervals")
        return curves + by_scheme if self.varies("size") or self.varies("logit") else by_scheme


def label(series: Series) -> str:
    method, prior = series
    return f"{method} ({prior})" if prior else method


def variants(cells: Sequence[Cell]) -> list[list[Series]]:
    """For each method of the whole run, its series: one for each prior and listed option."""
    methods: dict[str, dict[Series, None]] = defaultdict(dict)
    for cell in cells:
        for analysis in cell.analyses:
            methods[analysis.method.name][analysis.name, analysis.prior_name] = None
    return [list(series) for series in methods.values()]


def topics(cells: Sequence[Cell], figures: Iterable[Figure] = ()) -> list[Topic]:
    """The run's topics, each with its share of the `figures`."""
    by_key, taken = dict[tuple[str, str], Topic](), set[str]()
    for study, of_study in grouped(cells, lambda cell: cell.study).items():
        counted, sizes = _sizes(of_study)
        first = of_study[0]
        names = SIDES if first.has_two_sides else first.experiment.setting.model.sampled
        places, level = list(map(_place, of_study, sizes)), first.spec.level
        for estimand, analyses in grouped(first.analyses, lambda a: a.estimand.name).items():
            kinds = frozenset(analysis.method.kind for analysis in analyses)
            stem = _unused(_stem(study, estimand), taken)
            by_key[study, estimand] = Topic(
                study, estimand, level, names, counted, places, kinds, stem
            )
    for figure in figures:
        by_key[figure.study, figure.estimand].figures.append(figure)
    return list(by_key.values())


def _sizes(cells: Sequence[Cell]) -> tuple[str, list[float]]:
    """What the sample size counts, and its value in each cell.

    It counts the planned failures if those vary. A time limit leaves the failures to chance, so
    with one it counts the units, unless all cells have the same number.
    """
    schemes = [cell.experiment.setting.schemes for cell in cells]
    units, failures = np.mean([[s.size for s in of_cell] for of_cell in schemes], axis=1).T.tolist()
    fixed = all(
        scheme.has_duration and scheme.order_only for scheme in chain.from_iterable(schemes)
    )
    if len(set(failures)) > 1 and (fixed or len(set(units)) == 1):
        return "Failures", failures
    return "Units", units


def _place(cell: Cell, size: float) -> Place:
    logit = np.clip(cell.experiment.true_logit, -CERTAIN, CERTAIN) if cell.event else 0
    return Place(cell.names, cell.parameters, cell.labels["schemes"], size, round(float(logit), 3))


def _stem(study: str, estimand: str) -> str:
    """The start of a topic's file names. In any script, it fits a file system's 255 bytes."""
    stem = "figure" if study == MAIN else f"figure-{file_name(study)[:35]}"
    return stem if estimand == RELIABILITY.name else f"{stem}-{file_name(estimand)[:20]}"


def _unused(stem: str, taken: set[str]) -> str:
    """The stem, with a number if it is `taken`. Some file systems ignore the case of letters."""
    stems = chain([stem], (f"{stem}-{number}" for number in count(2)))
    stem = next(name for name in stems if name.casefold() not in taken)
    taken.add(stem.casefold())
    return stem


def figure_files(cells: Sequence[Cell]) -> list[str]:
    drawn = topics(cells)[:MAX_DRAWN]
    return [f"{t.stem}-{plot}.{form}" for t in drawn for plot in t.plots() for form in FORMS]
