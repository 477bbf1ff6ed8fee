"""One study's cells: each parameter set under each pairing of schemes.

Every step reports its mistakes to the `Review`, and the next goes on with what is left.
"""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stressrel.distributions.families import find_families, find_family
from stressrel.distributions.family import Distributions, Family, Parametric
from stressrel.distributions.overlap import NOT_CONVERGED
from stressrel.distributions.wrappers import truncated
from stressrel.errors import InputError
from stressrel.inference.setting import Setting
from stressrel.model.estimands import Reliability
from stressrel.model.model import Model
from stressrel.schemes.base import Scheme
from stressrel.sides import SIDES
from stressrel.simulation.experiment import Experiment
from stressrel.spec.events import check_names
from stressrel.spec.families import build_families
from stressrel.spec.inference import LossSpec
from stressrel.spec.parameters import ParameterSet
from stressrel.study.analyses import Analyses, find_methods, read_options
from stressrel.study.cell import Cell
from stressrel.study.fitted import FitSpec, fitted_model
from stressrel.study.pairs import Pairing, SizedScheme, labels, pairings, sized, summary_names
from stressrel.study.review import REQUIRED, Review
from stressrel.study.spec import StudySpec
from stressrel.study.suitability import check_cell
from stressrel.study.variables import Variables, read_variables

MAX_CELLS = 5000
MAX_ROWS = 10_000  # failures that one sample may show

FamilyNames = str | Mapping[str, str]  # one for all variables, or one for each


class Truth(NamedTuple):
    """One parameter set, at one of its reliabilities if it lists any."""

    name: str
    label: str
    distributions: Distributions


@dataclass(frozen=True)
class Grid:
    """Builds the cells of the study called `name`."""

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
        variables = read_variables(spec, review, self._defined_families)
        paired = self._pairings(variables, before) if variables else []
        true, fitted = self._models(variables)
        reliability = variables.reliability if variables else None
        truths = list(self._truths(true, reliability)) if true else []
        self._check_unused_schemes(paired, truths[0].distributions[0] if truths else None)
        if not (variables and fitted):
            return
        for key, prior in spec.priors.items():
            # A `fit` that could not be read may name another family.
            with review.check("priors", key, depends_on=["fit"]):
                prior.build().check_keys(fitted)

        seen, analyses = set(), None
        for number, (truth, pairing) in enumerate(itertools.product(truths, paired), before + 1):
            schemes = tuple(filter(None, map(self._scheme, pairing.values(), truth.distributions)))
            model = self._assumed(fitted, truth.distributions)
            if len(schemes) < len(pairing) or model is None:
                continue
            # The cells' models differ only in their known values, so they can share the analyses.
            analyses = analyses or Analyses(spec, model, reliability, methods, options, review)
            setting = Setting(model, schemes, spec.options_under(LossSpec()), reliability)
            cell = Cell(
                number,
                self.name,
                truth.name,
                *summary_names(pairing, variables),
                scheme_keys={name: choice.key for name, choice in pairing.items()},
                labels={"study": self.name, "parameters": truth.label}
                | labels(pairing, schemes, variables)
                | self._assumptions(setting),
                experiment=Experiment(truth.distributions, setting, spec.seed),
                analyses=analyses.all,
                spec=spec,
                estimands=analyses.named,
                omissions=analyses.omissions,
            )
            if cell.names in seen:
                with review.check("pairs"):
                    raise InputError(f"{cell} is listed twice; remove the repeated pair or size")
                continue
            seen.add(cell.names)
            check_cell(cell, review)
            if review.sound("estimands"):  # A table would ask a faulty estimand for its true value.
                yield cell

    def _pairings(self, variables: Variables, before: int) -> list[Pairing]:
        """The study's pairings of schemes, or none if they are faulty or make too many cells."""
        spec, review = self.spec, self.review
        if not review.sound("pairs"):
            return []
        if spec.sizes and all(scheme.sized for scheme in spec.schemes.values()):
            with review.check("sizes", depends_on=["schemes"]):
                raise InputError("every scheme has its own size; remove `sizes`, or their units")
        sets = sum(len(parameters.reliability or [0]) for parameters in spec.parameters.values())
        with review.check("pairs"):
            paired = list(itertools.islice(pairings(spec, variables, review), MAX_CELLS + 1))
            if before + max(sets, 1) * len(paired) > MAX_CELLS:
                raise InputError(f"a spec is limited to {MAX_CELLS:,} cells; split it")
            return paired
        return []

    def _assumed(self, fitted: Model, truth: Distributions) -> Model | None:
        """The model with the parameters that `fit` takes as common or known."""
        if self.review.sound("fit"):
            with self.review.check("fit"):
                return fitted_model(self.spec.fit, fitted, truth)
        return None

    def _assumptions(self, setting: Setting) -> dict[str, str]:
        """The cell's labels for the dimensions that describe its event and its analysis."""
        spec = self.spec
        stated = spec.fit.known if isinstance(spec.fit, FitSpec) else None
        values = stated.items() if isinstance(stated, Mapping) else ()
        event = setting.reliability.event if setting.reliability else None
        system = replace(event, given=()).system if event else None
        bootstrap = spec.bootstrap.kind, spec.bootstrap.resamples, spec.bootstrap.other_estimator
        return {
            "system": f"{system.s}/{system.k}" if system else "",
            "loads": f"{system.loads:,}" if system else "",
            "event": str(event or ""),
            "level": f"{100 * spec.level:g}%",
            "fit": ", ".join([str(setting.model), *(f"{name}={x:g}" for name, x in values)]),
            "bootstrap": ", ".join(map(str, filter(None, bootstrap))),
        }

    @cached_property
    def _defined_families(self) -> dict[str, Family]:
        with self.review.check("families"):
            return build_families(self.spec.families)
        return {}

    def _models(self, variables: Variables | None) -> tuple[Model | None, Model | None]:
        """The variables with their true families, and with those that are fitted."""
        spec = self.spec
        if spec.distribution is None:
            return None, None
        fitted = (isinstance(spec.fit, FitSpec) and spec.fit.distribution) or spec.distribution
        if fitted == spec.distribution:
            return (self._model(fitted, spec.baseline, variables, "distribution"),) * 2
        # A spec has one baseline, which belongs to whichever of the two families is phr.
        fits_phr = "phr" in _family_names(fitted)
        only_fits_phr = fits_phr and "phr" not in _family_names(spec.distribution)
        true_baseline = None if only_fits_phr else spec.baseline
        fitted_baseline = spec.baseline if fits_phr else None
        return (
            self._model(spec.distribution, true_baseline, variables, "distribution"),
            self._model(fitted, fitted_baseline, variables, "fit", "distribution"),
        )

    def _model(
        self, names: FamilyNames, baseline: str | None, variables: Variables | None, *key: str
    ) -> Model | None:
        """The variables with the named families, or None if a mistake prevents that.

        `key` is the path to the names in the spec. Without `variables`, they are only checked.
        """
        review, defined = self.review, self._defined_families
        for name in _family_names(names):
            with review.check(*key, depends_on=["families", "baseline"]):
                find_family(name, baseline and "expon", defined)
        if variables is None:
            return None
        with review.check(*key):
            by_variable = variables.for_each(names)
            if variables.known and variables.names == SIDES and len(set(_family_names(names))) > 1:
                raise InputError("one side is known; name only the other's family")
        if not review.sound(key, "baseline", "families"):
            return None
        # A baseline may be meant for a `fit` that could not be read.
        with review.check("baseline", depends_on=["fit"]):
            families = find_families(by_variable, baseline, defined)
            with review.check("event" if variables.event else "variables"):
                check_names(variables.names, families.values())
                return Model.build(families, known=variables.known)
        return None

    def _truths(self, model: Model, reliability: Reliability | None) -> Iterator[Truth]:
        for name, parameters in self.spec.parameters.items():
            several = len(parameters.reliability or ()) > 1
            for target in parameters.reliability or (None,):
                suffix = f" R={target}" if several else ""
                with self.review.check("parameters", name):
                    if reliability and self.spec.event:
                        _check_none_left_out(parameters, model)
                    truth = parameters.build(model, reliability, target)
                    if reliability:
                        _check_true_reliability(reliability, model, truth)
                if self.review.sound(("parameters", name)):
                    yield Truth(name + suffix, (parameters.label or name) + suffix, truth)

    def _check_unused_schemes(self, paired: list[Pairing], truth: Parametric | None) -> None:
        """Check the schemes that no cell uses. Without a truth there are no cells, so check all."""
        used = [choice for pairing in paired for choice in pairing.values()]
        keys = {choice.key for choice in used}
        schemes = self.spec.schemes
        unused = [
            sized(self.spec, k, None) for k, s in schemes.items() if s.sized and k not in keys
        ]
        for choice in unused if truth else dict.fromkeys(unused + used):
            if truth or not schemes[choice.key].needs_parameters:
                self._scheme(choice, truth)

    def _scheme(self, choice: SizedScheme, truth: Parametric | None) -> Scheme | None:
        if self.review.sound(("schemes", choice.key)):
            with self.review.check("schemes", choice.key):
                scheme = self.spec.schemes[choice.key].build(truth, choice.size)
                if scheme.rows > MAX_ROWS:
                    raise InputError(f"a study is limited to {MAX_ROWS:,} failures a sample")
                return scheme
        return None


def _family_names(names: FamilyNames) -> list[str]:
    return [names] if isinstance(names, str) else list(names.values())


def _check_none_left_out(parameters: ParameterSet, model: Model) -> None:
    """Refuse a set that gives a variable no parameters. It may have been meant as a known one."""
    left_out = [
        variable.name
        for variable in model.variables
        if variable.name not in parameters.inside
        and (first := variable.family.parameters[0]).default is None
        and first in parameters.missing(variable)
    ]
    # One variable may be solved for from the reliability. A misspelt name gets its own message.
    if len(left_out) > bool(parameters.reliability) and parameters.inside.keys() <= {*model.names}:
        raise InputError(f"{left_out[0]} has no parameters; give them, or state it under `let`")


def _check_true_reliability(reliability: Reliability, model: Model, truth: Distributions) -> None:
    distributions = model.named(truth)
    for condition in reliability.event.given:
        if not truncated(distributions[condition.name], condition.low, condition.high).exists.all():
            raise InputError(f"with these values {condition} never holds; check `given`")
    if np.isnan(reliability.true_value(model, truth)):
        raise InputError(f"{NOT_CONVERGED}; check the values, or use other units")
