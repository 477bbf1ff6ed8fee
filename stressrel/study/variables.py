"""A study's variables: their names, which of them are known, and the event that defines R.

By default they are a stress and a strength. The key `event` names others. With the key `variables`
there is no event, and so no R.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from stressrel.distributions.family import Family
from stressrel.errors import InputError, suggest
from stressrel.model.estimands import Reliability
from stressrel.model.events import SINGLE, Event
from stressrel.model.model import KnownVariable
from stressrel.sides import SIDES
from stressrel.spec.document import Fault, Faults
from stressrel.spec.events import (
    MAX_VARIABLES,
    check_conditions,
    check_names,
    parse_event,
    read_conditions,
)
from stressrel.spec.known import BOTH_KNOWN, known_variable
from stressrel.spec.lists import choices
from stressrel.study.review import Review
from stressrel.study.spec import StudySpec

KNOWN_KEYS = ("known_stress", "known_strength", "let")

Value = TypeVar("Value")


@dataclass(frozen=True)
class Variables:
    names: tuple[str, ...]  # in the event's order
    known: tuple[KnownVariable, ...]
    event: Event | None

    @property
    def sampled(self) -> tuple[str, ...]:
        known = {variable.name for variable in self.known}
        return tuple(name for name in self.names if name not in known)

    @property
    def reliability(self) -> Reliability | None:
        return Reliability.of(self.event) if self.event else None

    def on_side(self, side: str) -> list[str]:
        """The variables that summary.csv counts as the stress, or as the strength.

        A variable that is called `stress` or `strength` counts as that. Of the rest, those in the
        event's second term are strengths and the others stresses. Without an event, all are
        strengths.
        """
        strengths = self.event.terms[1].names if self.event else self.names
        return [n for n in self.names if side == (n if n in SIDES else SIDES[n in strengths])]

    def for_each(
        self, given: Value | Mapping[str, Value], other_keys: Iterable[str] = ()
    ) -> dict[str, Value]:
        """Each sampled variable's value, from one for all of them or from a mapping by name.

        `other_keys` are suggested for a misspelt name, along with the variables' names.
        """
        if not isinstance(given, Mapping):
            return dict.fromkeys(self.sampled, given)
        faults = Faults()
        for key in given:
            if key not in self.names:
                remedy = suggest(key, [*self.sampled, *other_keys])
                faults.append(Fault(f"unknown key; {remedy}", key))
            elif key not in self.sampled and self.names != SIDES:  # A saved spec names both sides.
                faults.append(Fault("is known, so it has no sample; leave it out", key))
        faults.raise_any()
        faults += (Fault("is missing; add it", name) for name in self.sampled if name not in given)
        faults.raise_any()
        return {name: given[name] for name in self.sampled}


def for_its_event(variant: StudySpec, listing: StudySpec) -> StudySpec:
    """One study of a list of events, without what is stated only for the other events' variables.

    So `event: [low < x, low < x < high]` needs just one set of `parameters`. `listing` is the study
    as it was written, and `variant` has one of its events.
    """
    names: dict[str | None, set[str]] = {}
    for _, text in choices(listing.event):
        with suppress(InputError):  # The study of that event reports it.
            names[text] = set(parse_event(text).names) if text else set(SIDES)
    others = set[str]().union(*names.values()) - names.get(variant.event, set())
    if not others:
        return variant

    def kept(stated: Any) -> Any:
        if not isinstance(stated, Mapping):
            return stated
        return {name: value for name, value in stated.items() if name not in others}

    parameters = {
        key: stated.model_copy(update={name: {} for name in others & stated.inside.keys()})
        for key, stated in variant.parameters.items()
    }
    changes = {"let": kept(variant.let), "distribution": kept(variant.distribution)}
    return variant.model_copy(update=changes | {"parameters": parameters})


def read_variables(
    spec: StudySpec, review: Review, families: Mapping[str, Family]
) -> Variables | None:
    """The study's variables, or None if a mistake leaves them in doubt.

    `families` are those that the spec defines.
    """
    if spec.variables:
        return _without_event(spec, spec.variables, review)
    if not (event := _event(spec, review)):
        return None
    known = _known(spec, event, review, families)
    with review.check("given"):
        conditioned = replace(event, given=read_conditions(spec.given, event.names))
        check_conditions(conditioned, known)
        event = conditioned
    return Variables(event.names, known, event) if review.sound(*KNOWN_KEYS) else None


def _without_event(spec: StudySpec, names: list[str], review: Review) -> Variables | None:
    with review.check("variables"):
        for key in ("event", "given", "system", "loads", *KNOWN_KEYS):
            if getattr(spec, key) != StudySpec.model_fields[key].default:
                raise InputError(f"is for a study without R, so it does not go with `{key}`")
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"{twice[0]} is listed twice; remove one")
        if len(names) > MAX_VARIABLES:
            raise InputError(f"is limited to {MAX_VARIABLES} names")
        check_names(names, ())
        return Variables(tuple(names), (), None)
    return None


def _event(spec: StudySpec, review: Review) -> Event | None:
    """The event without its conditions, or None if it is faulty."""
    system = SINGLE  # This stands in for a faulty system, so that the other checks can go on.
    with review.check("system"):
        system = spec.system.build(spec.loads)
    if spec.event is None:
        return system.event() if review.sound("event", "variables") else None
    with review.check("event"):
        if system != SINGLE:
            raise InputError(
                "does not go with `system` or `loads`; write them in it, like "
                "'max(load, load) < atleast(2, part, part, part)'"
            )
        return parse_event(spec.event)
    return None


def _known(
    spec: StudySpec, event: Event, review: Review, families: Mapping[str, Family]
) -> tuple[KnownVariable, ...]:
    """The known variables that are stated without a mistake, in the event's order."""
    sides = zip(SIDES, (spec.known_stress, spec.known_strength), strict=True)
    stated: list[tuple[str, str, tuple[str, ...]]] = [  # a name, its text and its place in the spec
        (side, text, (f"known_{side}",)) for side, text in sides if text is not None
    ]
    stated += [(name, text, ("let", name)) for name, text in spec.let.items()]
    none_sampled = {name for name, _, _ in stated} >= set(event.names)
    known: dict[str, KnownVariable] = {}
    for name, text, place in stated:
        with review.check(*place, depends_on=["families", *KNOWN_KEYS[:2]]):
            if name not in event.names:
                remedy = suggest(name, event.names) if place[0] == "let" else "use `let`"
                raise InputError(f"the event {event} has no variable {name!r}; {remedy}")
            if name in known:
                raise InputError(f"`known_{name}` states it too; remove one")
            if none_sampled and name == stated[0][0]:
                all_known = "with every variable known there is nothing to estimate; calc gives R"
                raise InputError(BOTH_KNOWN if event.names == SIDES else all_known)
            known[name] = known_variable(name, text, families)
    return tuple(known[name] for name in event.names if name in known)
