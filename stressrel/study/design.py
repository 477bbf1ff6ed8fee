"""From a spec to its cells, checked whole before any work starts."""

import itertools
import os
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from stressrel.errors import InputError, suggest
from stressrel.inference.evidence import Options, Setting
from stressrel.inference.methods import Kind, find_method
from stressrel.model.families import find_families, find_family
from stressrel.model.family import Distribution, Distributions, Family
from stressrel.model.model import Model, System
from stressrel.model.schemes import Progressive
from stressrel.notation.document import Document, Fault, under
from stressrel.notation.fields import validate
from stressrel.notation.parameters import true_model
from stressrel.notation.scheme import Size
from stressrel.numerics import quiet
from stressrel.study.cell import Analysis, Cell, Experiment
from stressrel.study.layout import Layout, layouts
from stressrel.study.spec import Sides, Spec, StudySpec

MAX_CELLS = 5000
MAX_ROWS = 10_000  # failures that one sample may show


@dataclass(frozen=True)
class Design:
    name: str
    title: str
    studies: Mapping[str, StudySpec]  # with the shared keys filled in
    spec: Spec
    cells: list[Cell]
    layouts: list[Layout]


@quiet
def load(
    source: str | os.PathLike[str] | Mapping[str, Any],
    *,
    study: str | None = None,
    replications: int | None = None,
    seed: int | None = None,
) -> Design:
    """Read and check a spec. `replications` and `seed` replace its own, and `study` picks one."""
    document = (
        Document("the spec", source) if isinstance(source, Mapping) else Document.read(source)
    )
    given = {k: v for k, v in (("replications", replications), ("seed", seed)) if v is not None}
    with Document("the options", given).locating():
        overrides = _given(validate(StudySpec, given))
    if replications is not None:
        overrides["precision"] = None

    with document.locating():
        spec = validate(Spec, document.data)
        shared = {key: getattr(spec, key) for key in StudySpec.model_fields}
        studies, cells = {}, list[Cell]()
        for name, own in (spec.studies or {"main": StudySpec()}).items():
            studies[name] = StudySpec.model_construct(**shared | _given(own) | overrides)
            cells += _Study(name, studies[name], own if spec.studies else None).cells(len(cells))
        tables = layouts(spec.tables, cells)

    if study is not None:
        if study not in studies:
            raise InputError(f"{document.name} has no study {study!r}; {suggest(study, studies)}")
        studies, cells = {study: studies[study]}, [cell for cell in cells if cell.study == study]
        tables = [part for table in tables if (part := table.of(study)).cells]
    name = "study" if isinstance(source, Mapping) else Path(source).stem
    return Design(name, spec.title or name, studies, spec, cells, tables)


def _given(spec: StudySpec) -> dict[str, Any]:
    return {key: getattr(spec, key) for key in spec.model_fields_set}


@dataclass(frozen=True)
class _Choice:
    """A scheme at one size."""

    key: str
    size: Size | None
    name: str
    pattern: str
    label: str


@dataclass(frozen=True)
class _Study:
    name: str
    spec: StudySpec
    own: StudySpec | None  # its entry under `studies`

    def at(self, key: str, *path: str | int) -> AbstractContextManager[None]:
        """Point at where a key was written: in the study, or among the shared keys."""
        in_study = self.own is not None and (
            key in self.own.model_fields_set or not getattr(self.spec, key)
        )
        return under(*(("studies", self.name) if in_study else ()), key, *path)

    def cells(self, before: int) -> Iterator[Cell]:
        spec = self.spec
        for key in ("distribution", "parameters", "schemes", "methods"):
            if not getattr(spec, key):
                with self.at(key):
                    raise InputError("is missing; add it")
        families = self._families()
        with self.at("system"):
            system = spec.system.build()
        analyses, pairs = self._analyses(), self._pairs()
        sets = sum(len(each.reliability or [0]) for each in spec.parameters.values())
        if before + sets * len(pairs) > MAX_CELLS:
            with self.at("pairs"):
                raise InputError(f"a spec is limited to {MAX_CELLS:,} cells; split it")
        weights = (spec.loss.k, spec.loss.l)
        options = Options(
            spec.level,
            spec.bootstrap.kind,
            spec.bootstrap.resamples,
            spec.draws,
            weights,
            spec.loss.linex,
        )

        truths = list(self._truths(families, system))
        for key in spec.schemes.keys() - {choice.key for pair in pairs for choice in pair}:
            if spec.schemes[key].sized:  # a fault in a scheme that no pair uses is still one
                self._scheme(self._choice(key, None), truths[0][2][0])

        names = set()
        grid = itertools.product(truths, pairs)
        for number, ((name, label, truth), pair) in enumerate(grid, before + 1):
            stress, strength = map(self._scheme, pair, truth)
            known = true_model(truth, system).known
            model = Model.build(
                families, spec.fit or "common", (known[0] or 0, known[1] or 0), system
            )
            experiment = Experiment(truth, Setting(model, (stress, strength), options), spec.seed)
            labels = {"study": self.name, "parameters": label} | _labels(pair, (stress, strength))
            cell = Cell(
                number,
                self.name,
                name,
                pair[0].name,
                pair[1].name,
                labels,
                experiment,
                analyses,
                spec,
            )
            if cell.names in names:
                with self.at("pairs"):
                    raise InputError(f"{cell} is listed twice; remove the repeated pair or size")
            names.add(cell.names)
            self._check(cell)
            yield cell

    def _families(self) -> tuple[Family, Family]:
        names, baseline = self.spec.distribution, self.spec.baseline
        assert names is not None
        with self.at("distribution"):
            for name in (names.stress, names.strength):
                find_family(name, baseline and "expon")
        with self.at("baseline"):
            families = find_families(names.stress, names.strength, baseline)
        if self.spec.fit == "common" and families[0] is not families[1]:
            with self.at("fit"):
                raise InputError("two families cannot share a shape; write separate or known")
        return families

    def _analyses(self) -> tuple[Analysis, ...]:
        analyses = []
        for index, name in enumerate(self.spec.methods):
            with self.at("methods", index):
                if name in self.spec.methods[:index]:
                    raise InputError(f"{name} is listed twice; remove one")
                method = find_method(name)
            priors = self.spec.priors.items() if method.bayesian else ()
            analyses += [Analysis(method, key, p.build()) for key, p in priors] or [
                Analysis(method)
            ]
        return tuple(analyses)

    def _truths(
        self, families: tuple[Family, Family], system: System
    ) -> Iterator[tuple[str, str, Distributions]]:
        for name, parameters in self.spec.parameters.items():
            several = len(parameters.reliability or ()) > 1
            for target in parameters.reliability or (None,):
                suffix = f" R={target}" if several else ""
                with self.at("parameters", name):
                    truth = parameters.build(families, system, target)
                    if np.isnan(true_model(truth, system).logit(truth)).any():
                        raise InputError("these values overflow; use other units")
                yield name + suffix, (parameters.label or name) + suffix, truth

    def _pairs(self) -> list[tuple[_Choice, _Choice]]:
        schemes, pairs = self.spec.schemes, self.spec.pairs
        if isinstance(pairs, str):
            keys = (
                itertools.product(schemes, schemes)
                if pairs == "all"
                else zip(schemes, schemes, strict=True)
            )
            pairs = [Sides(stress=a, strength=b) for a, b in itertools.islice(keys, MAX_CELLS + 1)]
        for index, pair in enumerate(pairs):
            for side, key in pair:
                if key not in schemes:
                    with self.at("pairs", index, side):
                        raise InputError(f"no scheme is named {key!r}; {suggest(key, schemes)}")
        sizes = [(size.stress, size.strength) for size in self.spec.sizes]
        if self.spec.sizes and all(scheme.sized for scheme in schemes.values()):
            with self.at("sizes"):
                raise InputError("every scheme has its own size; remove `sizes`, or their units")
        chosen = (
            (self._choice(pair.stress, size[0]), self._choice(pair.strength, size[1]))
            for index, size in enumerate(sizes or ((None, None),))
            for pair in pairs
            if index == 0 or not (schemes[pair.stress].sized and schemes[pair.strength].sized)
        )
        return list(itertools.islice(chosen, MAX_CELLS + 1))

    def _choice(self, key: str, size: Size | None) -> _Choice:
        scheme = self.spec.schemes[key]
        label = scheme.label or key
        if scheme.sized or size is None:
            return _Choice(key, None, key, label, label)
        suffix = f" {size.units} {size.failures or size.units}"
        return _Choice(key, size, key + suffix, label, label + suffix)

    def _scheme(self, choice: _Choice, truth: Distribution) -> Progressive:
        with self.at("schemes", choice.key):
            scheme = self.spec.schemes[choice.key].build(truth, choice.size)
            if scheme.rows > MAX_ROWS:
                raise InputError(f"a study is limited to {MAX_ROWS:,} failures a sample")
        return scheme

    def _check(self, cell: Cell) -> None:
        stress, strength = cell.experiment.truth
        for analysis in cell.analyses:
            method = analysis.method
            obstacle = method.obstacle(cell.experiment.setting, analysis.prior)
            if (method.kind is Kind.SHAPE or method.covers) and stress.shape != strength.shape:
                obstacle = obstacle or "needs one true shape to cover"
            if obstacle:
                with self.at("methods", self.spec.methods.index(method.name)):
                    raise Fault(
                        f"{method.name} {obstacle}, so it cannot apply to {cell}; "
                        "remove it, or give it a study that suits it"
                    )


def _labels(
    pair: tuple[_Choice, _Choice], schemes: tuple[Progressive, Progressive]
) -> dict[str, str]:
    sizes = [f"({len(s.removals) + s.removals.sum()}, {len(s.removals)})" for s in schemes]
    labels = {
        "size": " ".join(dict.fromkeys(sizes)),
        "pair": f"({pair[0].pattern}, {pair[1].pattern})",
    }
    for side, choice, size in zip(("stress", "strength"), pair, sizes, strict=True):
        labels |= {
            f"{side}_size": size,
            f"{side}_pattern": choice.pattern,
            f"{side}_scheme": choice.label,
        }
    return labels
