"""One study's cells: each parameter set under each pair of schemes."""

import itertools
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace

import numpy as np

from stressrel.errors import InputError, users_code
from stressrel.inference.estimands import RELIABILITY, Estimand, ParameterValue
from stressrel.inference.methods import Kind
from stressrel.inference.own_estimands import OwnEstimand
from stressrel.inference.setting import Setting
from stressrel.model.families import find_families, find_family
from stressrel.model.family import Distribution, Distributions, Family
from stressrel.model.model import Model, System, true_logit
from stressrel.model.sample import SIDES
from stressrel.model.schemes.base import Scheme
from stressrel.model.schemes.untested import Untested
from stressrel.notation.document import under
from stressrel.notation.families import build_families
from stressrel.notation.inference import LossSpec
from stressrel.notation.known import BOTH_KNOWN, known_side
from stressrel.study.analyses import Analyses
from stressrel.study.cell import Cell
from stressrel.study.experiment import Experiment
from stressrel.study.fitted import FitSpec, Sides, fitted_model
from stressrel.study.pairs import KNOWN, Pair, SizedScheme, labels, sized, sized_pairs
from stressrel.study.spec import StudySpec

Families = tuple[Family, Family]

MAX_CELLS = 5000
MAX_ROWS = 10_000  # failures that one sample may show


@dataclass(frozen=True)
class Grid:
    name: str
    spec: StudySpec
    key: str  # under `studies`
    own: StudySpec | None  # its entry there

    def at(self, key: str, *path: str | int) -> AbstractContextManager[None]:
        """Point at where a key was written: in the study, or among the shared keys."""
        in_study = self.own is not None and (
            key in self.own.model_fields_set or not getattr(self.spec, key)
        )
        return under(*(("studies", self.key) if in_study else ()), key, *path)

    def cells(self, before: int) -> Iterator[Cell]:
        """`before` is the number of cells in the earlier studies."""
        spec = self.spec
        for key in ("distribution", "parameters", "schemes", "methods"):
            if not getattr(spec, key):
                with self.at(key):
                    raise InputError("is missing; add it")
        (families, fitted), pairs = self._families(), self._pairs(before)
        with self.at("system"):
            system = spec.system.build(spec.loads)
        truths = list(self._truths(families, system))
        paired = {choice.key for pair in pairs for choice in pair}
        for key, scheme in spec.schemes.items():
            if scheme.sized and key not in paired:  # a fault in a spare scheme is still one
                self._scheme(sized(spec, key, None), truths[0][2][0])

        seen, analyses = set(), None
        for number, (named, pair) in enumerate(itertools.product(truths, pairs), before + 1):
            name, label, truth = named
            stress, strength = map(self._scheme, pair, truth)
            with self.at("fit"):
                model = fitted_model(spec.fit, fitted, truth, system)
            analyses = analyses or Analyses(spec, model, self.at)  # only known values differ later
            for key, prior in spec.priors.items():
                with self.at("priors", key):
                    prior.build().check_keys(model)
            setting = Setting(model, (stress, strength), spec.options_under(LossSpec()))
            experiment = Experiment(truth, setting, spec.seed)
            names = (self.name, name, pair[0].name, pair[1].name)
            shown = {"study": self.name, "parameters": label} | labels(pair, (stress, strength))
            shown |= self._assumptions(model)
            computed = analyses.all, spec, analyses.named, analyses.omissions
            cell = Cell(number, *names, shown, experiment, *computed)
            if names in seen:
                with self.at("pairs"):
                    raise InputError(f"{cell} is listed twice; remove the repeated pair or size")
            seen.add(names)
            self._check(cell)
            yield cell

    def _pairs(self, before: int) -> list[Pair]:
        spec = self.spec
        if spec.sizes and all(scheme.sized for scheme in spec.schemes.values()):
            with self.at("sizes"):
                raise InputError("every scheme has its own size; remove `sizes`, or their units")
        sets = sum(len(each.reliability or [0]) for each in spec.parameters.values())
        with self.at("pairs"):
            pairs = list(itertools.islice(sized_pairs(spec), MAX_CELLS + 1))
            if before + sets * len(pairs) > MAX_CELLS:
                raise InputError(f"a spec is limited to {MAX_CELLS:,} cells; split it")
        return pairs

    def _assumptions(self, model: Model) -> dict[str, str]:
        """How tables show them."""
        spec = self.spec
        stated = spec.fit.known if isinstance(spec.fit, FitSpec) else None
        values = stated.items() if isinstance(stated, Mapping) else ()
        return {
            "system": f"{model.system.s}/{model.system.k}",
            "loads": f"{model.system.loads:,}",
            "level": f"{100 * spec.level:g}%",
            "fit": ", ".join([str(model), *(f"{name}={value:g}" for name, value in values)]),
            "bootstrap": f"{spec.bootstrap.kind}, {spec.bootstrap.resamples}",
        }

    def _families(self) -> tuple[Families, Families]:
        """The true ones, and those that are fitted."""
        spec = self.spec
        assert spec.distribution is not None
        fitted = (isinstance(spec.fit, FitSpec) and spec.fit.distribution) or spec.distribution
        with self.at("families"):
            own = build_families(spec.families)
        known = {}
        for index, text in enumerate(spec.known):
            if text is not None:
                with self.at(f"known_{SIDES[index]}"):
                    if None not in spec.known:
                        raise InputError(BOTH_KNOWN)
                    known[index] = known_side(text, own)

        def find(names: Sides, baseline: str | None, *key: str) -> Families:
            with self.at(*key):
                for name in (names.stress, names.strength):
                    find_family(name, baseline and "expon", own)
                if known and names.stress != names.strength:
                    raise InputError("one side is known; name only the other's family")
            with self.at("baseline"):
                stress, strength = find_families(names.stress, names.strength, baseline, own)
            return known.get(0, stress), known.get(1, strength)

        if fitted == spec.distribution:
            return (find(fitted, spec.baseline, "distribution"),) * 2
        fits_phr = "phr" in dict(fitted).values()
        only_fits = fits_phr and "phr" not in dict(spec.distribution).values()
        return (
            find(spec.distribution, None if only_fits else spec.baseline, "distribution"),
            find(fitted, spec.baseline if fits_phr else None, "fit", "distribution"),
        )

    def _truths(
        self, families: Families, system: System
    ) -> Iterator[tuple[str, str, Distributions]]:
        for name, parameters in self.spec.parameters.items():
            several = len(parameters.reliability or ()) > 1
            for target in parameters.reliability or (None,):
                suffix = f" R={target}" if several else ""
                with self.at("parameters", name):
                    truth = parameters.build(families, system, target)
                    if np.isnan(true_logit(truth, system)):
                        raise InputError("these values overflow; use other units")
                yield name + suffix, (parameters.label or name) + suffix, truth

    def _scheme(self, choice: SizedScheme, truth: Distribution) -> Scheme:
        if choice is KNOWN:
            return Untested()
        with self.at("schemes", choice.key):
            scheme = self.spec.schemes[choice.key].build(truth, choice.size)
            if scheme.rows > MAX_ROWS:
                raise InputError(f"a study is limited to {MAX_ROWS:,} failures a sample")
        return scheme

    def _check(self, cell: Cell) -> None:
        experiment = cell.experiment
        for analysis in cell.analyses:
            method = analysis.method
            setting = replace(experiment.setting, options=analysis.options)
            obstacle = method.obstacle(setting, analysis.prior)
            needs_shape = method.kind is Kind.SHAPE or method.covers
            if needs_shape and (experiment.wrongly_common or experiment.other_family):
                obstacle = obstacle or "needs one true shape to cover"
            if obstacle:
                with self.at("methods", self.spec.methods.index(method.name)):
                    raise InputError(
                        f"{method.name} {obstacle}, so it cannot apply to {cell}; "
                        "remove it, or give it a study that suits it"
                    )
        if self.spec.estimands == [RELIABILITY.name]:
            return  # R is the default, so a study of `exact_shape` alone need not measure it.
        for index, estimands in enumerate(cell.estimands.values()):
            with self.at("estimands", index):
                for estimand in estimands:
                    _check_estimand(estimand, cell)


def _check_estimand(estimand: Estimand, cell: Cell) -> None:
    experiment, name = cell.experiment, estimand.name
    if all(analysis.estimand != estimand for analysis in cell.analyses):
        raise InputError(f"none of the methods is for {name}; add one that is, such as mle")
    if isinstance(estimand, ParameterValue):
        fitted = experiment.setting.model.families[estimand.side]
        if fitted is not experiment.truth[estimand.side].family:
            raise InputError(f"{name} has no true value, since the data are not {fitted.name}")
        if name in experiment.wrongly_common:
            raise InputError(f"the sides' true {name}s differ in {cell}; write stress.{name}")
    elif isinstance(estimand, OwnEstimand):
        with users_code(f"the estimand {name}", estimand.function, estimand.settings):
            target = experiment.target(estimand)
        if not np.isfinite(target):
            ends = f"{estimand.scale.low:g} and {estimand.scale.high:g}"
            raise InputError(
                f"the true {name} is not between {ends} in {cell}; check it, and its scale"
            )
