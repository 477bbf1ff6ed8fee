"""One study's cells: each parameter set under each pair of schemes."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from stressrel.distributions.families import find_families, find_family
from stressrel.distributions.family import Distributions, Family, Parametric
from stressrel.distributions.overlap import NOT_CONVERGED
from stressrel.errors import InputError
from stressrel.inference.setting import Setting
from stressrel.methods import Kind
from stressrel.model.estimands import RELIABILITY, Estimand, ParameterValue
from stressrel.model.events import SIDES
from stressrel.model.model import SINGLE, Model, System, true_logit
from stressrel.model.own_estimands import ESTIMANDS, OwnEstimand
from stressrel.schemes.base import Scheme
from stressrel.schemes.untested import Untested
from stressrel.simulation.experiment import Experiment
from stressrel.spec.families import build_families
from stressrel.spec.inference import LossSpec
from stressrel.spec.known import BOTH_KNOWN, known_side
from stressrel.study.analyses import Analyses, find_methods, read_options
from stressrel.study.cell import Cell
from stressrel.study.fitted import FitSpec, Sides, fitted_model
from stressrel.study.pairs import KNOWN, Pair, SizedScheme, check_names, labels, sized, sized_pairs
from stressrel.study.review import REQUIRED, Review
from stressrel.study.spec import StudySpec

Families = tuple[Family, Family]

MAX_CELLS = 5000
MAX_ROWS = 10_000  # failures that one sample may show
SIDE_KEYS = ("families", "known_stress", "known_strength")  # They bear on what a side is.


@dataclass(frozen=True)
class Grid:
    name: str
    spec: StudySpec
    review: Review

    def cells(self, before: int) -> Iterator[Cell]:
        """The cells that no mistake touches. `before` counts those of the earlier studies."""
        spec, review = self.spec, self.review
        for key in REQUIRED:
            if not getattr(spec, key):
                with review.check(key):
                    raise InputError("is missing; add it")
        methods, options = find_methods(spec, review), read_options(spec, review)
        pairs, (families, fitted) = self._pairs(before), self._families()
        system = SINGLE  # In place of a faulty one, it lets the other checks go on.
        with review.check("system"):
            system = spec.system.build(spec.loads)
        truths = list(self._truths(families, system)) if families else []
        self._check_spare_schemes(pairs, truths[0][2][0] if truths else None)
        if fitted:
            for key, prior in spec.priors.items():
                # A `fit` that could not be read may name another family.
                with review.check("priors", key, given=["fit"]):
                    prior.build().check_keys(Model.build(fitted))

        seen, analyses = set(), None
        for number, (named, pair) in enumerate(itertools.product(truths, pairs), before + 1):
            name, label, truth = named
            stress, strength = map(self._scheme, pair, truth)
            model = self._model(fitted, truth, system)
            if stress is None or strength is None or model is None:
                continue
            # Only known values differ from one cell's model to the next.
            analyses = analyses or Analyses(spec, model, methods, options, review)
            setting = Setting(model, (stress, strength), spec.options_under(LossSpec()))
            experiment = Experiment(truth, setting, spec.seed)
            names = (self.name, name, pair[0].name, pair[1].name)
            shown = {"study": self.name, "parameters": label} | labels(pair, (stress, strength))
            shown |= self._assumptions(model)
            computed = analyses.all, spec, analyses.named, analyses.omissions
            cell = Cell(number, *names, shown, experiment, *computed)
            if names in seen:
                with review.check("pairs"):
                    raise InputError(f"{cell} is listed twice; remove the repeated pair or size")
                continue
            seen.add(names)
            self._check(cell)
            if review.sound("estimands"):  # A table would ask a faulty one for its true value.
                yield cell

    def _pairs(self, before: int) -> list[Pair]:
        spec, review = self.spec, self.review
        if not review.sound("pairs", "known_stress", "known_strength"):
            return []
        check_names(spec, review)
        if not review.sound("sizes"):
            return []
        if spec.sizes and all(scheme.sized for scheme in spec.schemes.values()):
            with review.check("sizes", given=["schemes"]):
                raise InputError("every scheme has its own size; remove `sizes`, or their units")
        sets = sum(len(each.reliability or [0]) for each in spec.parameters.values())
        with review.check("pairs"):
            pairs = list(itertools.islice(sized_pairs(spec), MAX_CELLS + 1))
            if before + sets * len(pairs) > MAX_CELLS:
                raise InputError(f"a spec is limited to {MAX_CELLS:,} cells; split it")
            return pairs
        return []

    def _model(self, fitted: Families | None, truth: Distributions, system: System) -> Model | None:
        if fitted and self.review.sound("fit"):
            with self.review.check("fit"):
                return fitted_model(self.spec.fit, fitted, truth, system)
        return None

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

    def _families(self) -> tuple[Families | None, Families | None]:
        """The true ones, and those that are fitted."""
        spec, review = self.spec, self.review
        own: dict[str, Family] = {}
        with review.check("families"):
            own = build_families(spec.families)
        known = {}
        for index, text in enumerate(spec.known):
            if text is not None:
                with review.check(f"known_{SIDES[index]}", given=SIDE_KEYS):
                    if None not in spec.known:
                        raise InputError(BOTH_KNOWN)
                    known[index] = known_side(text, own)

        def find(names: Sides, baseline: str | None, *key: str) -> Families | None:
            for name in (names.stress, names.strength):
                with review.check(*key, given=["families", "baseline"]):
                    find_family(name, baseline and "expon", own)
            if known and names.stress != names.strength:
                with review.check(*key):
                    raise InputError("one side is known; name only the other's family")
            if review.sound(key, "baseline", *SIDE_KEYS):
                # A baseline may be meant for a `fit` that could not be read.
                with review.check("baseline", given=["fit"]):
                    stress, strength = find_families(names.stress, names.strength, baseline, own)
                    return known.get(0, stress), known.get(1, strength)
            return None

        if spec.distribution is None:
            return None, None
        fitted = (isinstance(spec.fit, FitSpec) and spec.fit.distribution) or spec.distribution
        if fitted == spec.distribution:
            return (find(fitted, spec.baseline, "distribution"),) * 2
        fits_phr = "phr" in dict(fitted).values()
        only_fits = fits_phr and "phr" not in dict(spec.distribution).values()
        fitted_families = find(fitted, spec.baseline if fits_phr else None, "fit", "distribution")
        true = find(spec.distribution, None if only_fits else spec.baseline, "distribution")
        return true, fitted_families

    def _truths(
        self, families: Families, system: System
    ) -> Iterator[tuple[str, str, Distributions]]:
        for name, parameters in self.spec.parameters.items():
            several = len(parameters.reliability or ()) > 1
            for target in parameters.reliability or (None,):
                suffix = f" R={target}" if several else ""
                with self.review.check("parameters", name):
                    truth = parameters.build(families, system, target)
                    if np.isnan(true_logit(truth, system)):
                        raise InputError(f"{NOT_CONVERGED}; check the values, or use other units")
                if self.review.sound(("parameters", name)):
                    yield name + suffix, (parameters.label or name) + suffix, truth

    def _check_spare_schemes(self, pairs: list[Pair], truth: Parametric | None) -> None:
        """Check the schemes that no cell takes. Without a truth, that is all of them."""
        paired = [choice for pair in pairs for choice in pair if choice is not KNOWN]
        keys = {choice.key for choice in paired}
        schemes = self.spec.schemes
        spare = [sized(self.spec, k, None) for k, s in schemes.items() if s.sized and k not in keys]
        for choice in spare if truth else dict.fromkeys(spare + paired):
            if truth or not schemes[choice.key].needs_parameters:
                self._scheme(choice, truth)

    def _scheme(self, choice: SizedScheme, truth: Parametric | None) -> Scheme | None:
        if choice is KNOWN:
            return Untested()
        if self.review.sound(("schemes", choice.key)):
            with self.review.check("schemes", choice.key):
                scheme = self.spec.schemes[choice.key].build(truth, choice.size)
                if scheme.rows > MAX_ROWS:
                    raise InputError(f"a study is limited to {MAX_ROWS:,} failures a sample")
                return scheme
        return None

    def _check(self, cell: Cell) -> None:
        spec, review, experiment = self.spec, self.review, cell.experiment
        for analysis in cell.analyses:
            method = analysis.method
            setting = replace(experiment.setting, options=analysis.options)
            obstacle = method.obstacle(setting, analysis.prior)
            needs_shape = method.kind is Kind.SHAPE or method.covers
            if needs_shape and (experiment.wrongly_common or experiment.other_family):
                obstacle = obstacle or "needs one true shape to cover"
            if obstacle:
                given = ["options"] if "own" in method.options else []
                with review.check("methods", spec.methods.index(method.name), given=given):
                    raise InputError(
                        f"{method.name} {obstacle}, so it cannot apply to {cell}; "
                        "remove it, or give it a study that suits it"
                    )
        if spec.estimands == [RELIABILITY.name]:
            return  # R is the default, so a study of `exact_shape` alone need not measure it.
        for name, estimands in cell.estimands.items():
            index = spec.estimands.index(name)
            for estimand in estimands:
                if all(analysis.estimand != estimand for analysis in cell.analyses):
                    with review.check("estimands", index, given=["methods", "priors"]):
                        raise InputError(
                            f"none of the methods is for {estimand.name}; add one that is, "
                            "such as mle"
                        )
                with review.check(
                    "estimands", index, given=["options"] if name in ESTIMANDS else []
                ):
                    _check_estimand(estimand, cell)


def _check_estimand(estimand: Estimand, cell: Cell) -> None:
    experiment, name = cell.experiment, estimand.name
    if isinstance(estimand, ParameterValue):
        fitted = experiment.setting.model.families[estimand.side]
        if fitted is not experiment.truth[estimand.side].family:
            raise InputError(f"{name} has no true value, since the data are not {fitted.name}")
        if name in experiment.wrongly_common:
            raise InputError(f"the sides' true {name}s differ in {cell}; write stress.{name}")
    elif isinstance(estimand, OwnEstimand) and not np.isfinite(experiment.target(estimand)):
        ends = f"{estimand.scale.low:g} and {estimand.scale.high:g}"
        raise InputError(
            f"the true {name} is not between {ends} in {cell}; check it, and its scale"
        )
