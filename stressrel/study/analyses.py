"""What a study computes of each data set: each method, option and prior, for each estimand."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from stressrel.errors import InputError, suggest
from stressrel.inference.setting import Options
from stressrel.methods import Kind, Method, find_method
from stressrel.model.estimands import RELIABILITY, Estimand, ParameterValue, estimated_names
from stressrel.model.events import SIDES
from stressrel.model.model import Model
from stressrel.model.own_estimands import ESTIMANDS
from stressrel.model.priors import FLAT
from stressrel.model.views import Settings, further_parameters, lacking
from stressrel.simulation.experiment import Analysis, with_variant
from stressrel.spec.lists import Picks, choices, described
from stressrel.spec.options import settings
from stressrel.study.review import Review
from stressrel.study.spec import StudySpec

OPTION_OF = {"k": "weights", "l": "weights", "linex": "linex", "entropy": "entropy"}  # by loss key


OwnSettings = dict[str, list[tuple[Picks, Settings]]]  # the options of each function of the user's


def find_methods(spec: StudySpec, review: Review) -> list[Method]:
    methods = []
    for index, name in enumerate(spec.methods):
        with review.check("methods", index):
            if name in spec.methods[:index]:
                raise InputError(f"{name} is listed twice; remove one")
            methods.append(find_method(name))
    return methods


def read_options(spec: StudySpec, review: Review) -> OwnSettings:
    found = {}
    for name, values in spec.options.items():
        with review.check("options", name):
            found[name] = [(picks, settings(name, each)) for picks, each in choices(values)]
    return found


@dataclass(frozen=True)
class Analyses:
    spec: StudySpec
    model: Model
    methods: list[Method]
    options: OwnSettings
    review: Review

    def _settings_of(self, name: str) -> list[tuple[Picks, Settings]]:
        return self.options.get(name, [((), ())])

    @cached_property
    def named(self) -> dict[str, list[Estimand]]:
        """What each of the spec's `estimands` stands for. A known parameter stands for none."""
        found: dict[str, list[Estimand]] = {}
        for index, name in enumerate(self.spec.estimands):
            own = name in ESTIMANDS
            with self.review.check("estimands", index, given=["options"] if own else []):
                if name in found:
                    raise InputError(f"{name} is listed twice; remove one")
                found[name] = list(self._estimands(name))
        return found

    def _estimands(self, name: str) -> Iterator[Estimand]:
        if name == RELIABILITY.name:
            yield RELIABILITY
        elif own := ESTIMANDS.get(name):
            for picks, values in self._settings_of(name):
                if lack := lacking(further_parameters(own.function), values):
                    raise InputError(f"{name} {lack}; give it under `options`")
                yield replace(own, name=with_variant(name, described(picks)), settings=values)
        else:
            yield from self._parameters(name)

    def _parameters(self, name: str) -> Iterator[Estimand]:
        """A bare name stands for each side's parameter, unless they have it in common."""
        model, places = self.model, dict[str, list[tuple[int, str]]]()
        for side in model.sampled:
            for each in model.families[side].names:
                for key in (each, f"{SIDES[side]}.{each}"):
                    places.setdefault(key, []).append((side, each))
        if name not in places:
            remedy = suggest(name, [RELIABILITY.name, *ESTIMANDS, *places])
            raise InputError(f"{name!r} is no estimand of the fitted {model.family_name}; {remedy}")
        for side, parameter in places[name]:
            if parameter in estimated_names(model, side):
                estimand = ParameterValue.of(model, side, parameter)
                yield estimand if name == parameter else replace(estimand, name=name, side=side)

    @cached_property
    def estimands(self) -> list[Estimand]:
        return list(dict.fromkeys(each for some in self.named.values() for each in some))

    def _variants(self, method: Method) -> dict[str, Options]:
        """The options that it reads, for each choice from their lists."""
        variants: dict[str, Options] = {}
        losses = {key for key, option in OPTION_OF.items() if option in method.options}
        for loss_picks, loss in choices(self.spec.loss):
            read = tuple((keys, item) for keys, item in loss_picks if losses.intersection(keys))
            for picks, values in self._settings_of(method.name):
                options = replace(self.spec.options_under(loss), own=((method.name, values),))
                variants.setdefault(described(read + picks), options)
        return variants

    def _aims(self, method: Method) -> list[Estimand]:
        if method.kind is Kind.SHAPE:  # without a common parameter, its needs will refuse it
            common = self.model.common
            return [ParameterValue.of(self.model, 0, common[0]) if common else RELIABILITY]
        return [each for each in self.estimands if not method.declines(each)]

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
            if not (aims := self._aims(method)):
                index = self.spec.methods.index(method.name)
                with review.check("methods", index, given=["estimands"]):
                    reason = method.declines(self.estimands[0])
                    raise InputError(f"{method.name} {reason}; remove it, or add such an estimand")
            analyses += [
                Analysis(method, options, name, prior, estimand, variant)
                for variant, options in self._variants(method).items()
                for name, prior in (priors if method.bayesian else {"": FLAT}).items()
                for estimand in aims
            ]
        return tuple(analyses)

    @cached_property
    def omissions(self) -> tuple[str, ...]:
        """A sentence for each reason why a figure that the spec seems to ask for is not there."""
        notes = [
            f"Where {name} is known, it has no figures."
            for name, estimands in self.named.items()
            if not estimands
        ]
        for method in self.methods:
            if left := [each for each in self.estimands if each not in self._aims(method)]:
                reason = method.declines(left[-1]) or "is only for the shared parameter"
                if left != self.estimands or left != [RELIABILITY]:
                    names = ", ".join(each.name for each in left)
                    notes.append(f"{method.name} {reason}, so it has no figures for {names}.")
        return tuple(notes)
