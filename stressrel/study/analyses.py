"""What a study computes of each data set: each method, option and prior, for each estimand."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from stressrel.errors import InputError, suggest
from stressrel.inference.setting import Options
from stressrel.methods import Kind, Method, find_method
from stressrel.methods.bootstrap import find_estimator, repeating
from stressrel.model.custom import ESTIMANDS, CustomEstimand
from stressrel.model.estimands import (
    RELIABILITY,
    Estimand,
    ParameterValue,
    Percentile,
    Reliability,
    estimated_names,
)
from stressrel.model.model import Model
from stressrel.model.priors import FLAT
from stressrel.model.views import Settings, missing_option
from stressrel.simulation.experiment import Analysis, with_variant
from stressrel.spec.fields import number
from stressrel.spec.lists import Picks, choices, described
from stressrel.spec.options import settings
from stressrel.study.review import Review
from stressrel.study.spec import StudySpec

# For each key of a spec's `loss`, the field of `Options` that it sets.
OPTION_OF = {"k": "weights", "l": "weights", "linex": "linex", "entropy": "entropy"}
PERCENTILE = re.compile(r"(?:(?P<variable>\w+)\.)?percentile\((?P<percent>.*)\)")

# For each of the user's functions, its options under each choice from their lists.
PluginOptions = dict[str, list[tuple[Picks, Settings]]]


def find_methods(spec: StudySpec, review: Review) -> list[Method]:
    """The spec's methods, with each bootstrap set to repeat the spec's estimator."""
    methods, estimator = [], find_estimator("mle")
    with review.check("bootstrap", "estimator"):
        estimator = find_estimator(spec.bootstrap.estimator or "mle")
    for index, name in enumerate(spec.methods):
        with review.check("methods", index):
            if name in spec.methods[:index]:
                raise InputError(f"{name} is listed twice; remove one")
            methods.append(repeating(find_method(name), estimator))
    return methods


def read_options(spec: StudySpec, review: Review) -> PluginOptions:
    options = {}
    for name, values in spec.options.items():
        with review.check("options", name):
            options[name] = [(picks, settings(name, given)) for picks, given in choices(values)]
    return options


@dataclass(frozen=True)
class Analyses:
    """Combines a study's methods, options, priors and estimands. Mistakes go to the `review`."""

    spec: StudySpec
    model: Model
    reliability: Reliability | None
    methods: list[Method]
    options: PluginOptions
    review: Review

    def _settings_of(self, name: str) -> list[tuple[Picks, Settings]]:
        return self.options.get(name, [((), ())])

    @cached_property
    def named(self) -> dict[str, list[Estimand]]:
        """The estimands that each name under the spec's `estimands` stands for.

        For example, `rate` may stand for two, and a known parameter stands for none.
        """
        estimands: dict[str, list[Estimand]] = {}
        for index, name in enumerate(self.spec.estimands):
            depends_on = ["options"] if name in ESTIMANDS else []
            with self.review.check("estimands", index, depends_on=depends_on):
                if name in estimands:
                    raise InputError(f"{name} is listed twice; remove one")
                estimands[name] = list(self._estimands(name))
        return estimands

    def _estimands(self, name: str) -> Iterator[Estimand]:
        if name == RELIABILITY.name:
            if self.reliability is None:
                example = f"[{self.model.families[0].names[0]}, percentile(5)]"
                raise InputError(f"a study without an event has no R; list others, like {example}")
            yield self.reliability
        elif name in ESTIMANDS:
            yield from self._of_plugin(ESTIMANDS[name])
        elif match := PERCENTILE.fullmatch(name):
            yield from self._percentiles(match["variable"], match["percent"].strip())
        else:
            yield from self._parameters(name)

    def _of_plugin(self, estimand: CustomEstimand) -> Iterator[Estimand]:
        name = estimand.name
        if obstacle := estimand.obstacle(self.model):
            raise InputError(f"{name} {obstacle}")
        for picks, values in self._settings_of(name):
            if lack := missing_option(estimand.options, values):
                raise InputError(f"{name} {lack}; give it under `options`")
            yield replace(estimand, name=with_variant(name, described(picks)), settings=values)

    def _percentiles(self, variable: str | None, percent: str) -> Iterator[Estimand]:
        """The named variable's percentile, or that of each sampled variable if none is named."""
        sampled = self.model.sampled
        if variable and variable not in sampled:
            raise InputError(f"{variable!r} is no sampled variable; {suggest(variable, sampled)}")
        if not 0 < (value := number(percent)) < 100:
            raise InputError(f"a percentile must lie between 0 and 100, not {percent}")
        for name in [variable] if variable else sampled:
            estimand = Percentile.of(name, value / 100)
            yield replace(estimand, name=f"{name}.percentile({value:.12g})")

    def _parameters(self, name: str) -> Iterator[Estimand]:
        """A bare name stands for each variable's parameter, unless they have it in common."""
        model, places = self.model, dict[str, list[tuple[int, str]]]()
        for index, variable in enumerate(model.variables):
            for parameter in variable.family.names:
                for key in (parameter, f"{variable.name}.{parameter}"):
                    places.setdefault(key, []).append((index, parameter))
        if name not in places:
            of_event = [RELIABILITY.name] if self.reliability else []
            remedy = suggest(name, [*of_event, *ESTIMANDS, *places, "percentile(5)"])
            raise InputError(f"{name!r} is no estimand of the fitted {model.family_name}; {remedy}")
        for index, parameter in places[name]:
            if parameter in estimated_names(model, index):
                estimand = ParameterValue.of(model, index, parameter)
                of_one_variable = replace(estimand, name=name, variable=model.sampled[index])
                yield estimand if name == parameter else of_one_variable

    @cached_property
    def estimands(self) -> list[Estimand]:
        return list(dict.fromkeys(chain.from_iterable(self.named.values())))

    def _variants(self, method: Method) -> dict[str, Options]:
        """The method's options under each choice from the lists that it reads, by their name."""
        variants: dict[str, Options] = {}
        losses = {key for key, option in OPTION_OF.items() if option in method.options}
        name = (method.estimator or method).name  # A bootstrap has the options of its estimator.
        for loss_picks, loss in choices(self.spec.loss):
            relevant = tuple((keys, item) for keys, item in loss_picks if losses.intersection(keys))
            for picks, values in self._settings_of(name):
                options = replace(self.spec.options_under(loss), custom=((name, values),))
                variants.setdefault(described(relevant + picks), options)
        return variants

    def _estimands_of(self, method: Method) -> list[Estimand]:
        """The estimands for which the method has figures."""
        if method.kind is Kind.SHAPE:
            if common := self.model.common:
                return [ParameterValue.of(self.model, 0, common[0])]
            return self.estimands[:1]  # Any will do, since `check_cell` refuses the method here.
        return [estimand for estimand in self.estimands if not method.declines(estimand)]

    @cached_property
    def all(self) -> tuple[Analysis, ...]:
        analyses = []
        review = self.review
        if not self.estimands:
            with review.check("estimands"):
                raise InputError("all of them are known, so there is nothing to measure")
            return ()
        priors = {k: p.build() for k, p in self.spec.priors.items() if review.sound(("priors", k))}
        for method in self.methods:
            if not (estimands := self._estimands_of(method)):
                index = self.spec.methods.index(method.name)
                with review.check("methods", index, depends_on=["estimands"]):
                    reason = method.declines(self.estimands[0])
                    raise InputError(f"{method.name} {reason}; remove it, or add such an estimand")
            analyses += [
                Analysis(method, options, estimand, name, prior, variant)
                for variant, options in self._variants(method).items()
                for name, prior in (priors if method.bayesian else {"": FLAT}).items()
                for estimand in estimands
            ]
        return tuple(analyses)

    @cached_property
    def omissions(self) -> tuple[str, ...]:
        """Sentences that say why figures which the spec seems to ask for are missing."""
        notes = [
            f"Where {name} is known, it has no figures."
            for name, estimands in self.named.items()
            if not estimands
        ]
        for method in self.methods:
            if omitted := [e for e in self.estimands if e not in self._estimands_of(method)]:
                reason = method.declines(omitted[-1]) or "is only for the shared parameter"
                if omitted != self.estimands or omitted != [self.reliability]:
                    names = ", ".join(estimand.name for estimand in omitted)
                    notes.append(f"{method.name} {reason}, so it has no figures for {names}.")
        return tuple(notes)
