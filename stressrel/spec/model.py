"""The notation for a model: its families, and which parameters are common, separate or known."""

from collections.abc import Collection, Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, PlainValidator

from stressrel.data.sample import SIDES
from stressrel.distributions.families import find_families
from stressrel.distributions.family import Distributions, Family
from stressrel.distributions.known import Known
from stressrel.errors import InputError, option, suggest
from stressrel.model.model import Model, System
from stressrel.spec.fields import Count, Section, listed, shown, validate
from stressrel.spec.known import KnownSides
from stressrel.spec.parameters import on_axis

WORDS = ("common", "known", "separate")


def _names(value: Any) -> Any:
    parts = (str(item).split(",") for item in listed(value))
    return [name.strip() for part in parts for name in part if name.strip()]


Names = Annotated[list[str], BeforeValidator(_names, list[str] | str)]


class SystemSpec(Section):
    """At least s of k strengths must withstand the one stress."""

    s: Count = 1
    k: Count = 1

    @classmethod
    def expand(cls, value: Any) -> Any:
        parts = value.split("/") if isinstance(value, str) else value
        if isinstance(parts, list | tuple):
            if len(parts) != 2:
                raise InputError(f"write a system as s/k, like 2/4, not {shown(value)}")
            return {"s": parts[0], "k": parts[1]}
        return value

    def build(self, loads: int = 1) -> System:
        return System(self.s, self.k, loads)


class FamilyChoice(Section):
    """The options that name the families, in `fit` and `plan`."""

    family: str | None
    stress_family: str | None
    strength_family: str | None
    baseline: str | None

    def families(self, known: KnownSides = (None, None)) -> tuple[Family, Family] | None:
        """`family` may be a pair as results name it, like normal/weibull."""
        first, _, second = (self.family or "").partition("/")
        stress = self.stress_family or first or None
        strength = self.strength_family or second or first or None
        if stress is None and strength is None:
            return None
        if any(known):
            side, name = ("stress", strength) if known[0] else ("strength", stress)
            if second or getattr(self, f"{side}_family") or name is None:
                raise InputError(f"the {side} is known, so name only the other side's family")
            family, _ = find_families(name, name, self.baseline)
            return known[0] or family, known[1] or family
        if stress is None or strength is None:
            both = " and ".join(option(f"{side}-family", "NAME") for side in SIDES)
            raise InputError(f"only one sample has a family; give {both}")
        return find_families(stress, strength, self.baseline)


class Assumptions(Section):
    """What the analysis takes the sides to have in common, and what it takes as known."""

    common: Names | None = None
    """By default, the family's shared parameter."""
    known: Names = []
    """Each is a parameter, or one side's like stress.shape. It is known to have its true value."""


def read_fit(value: Any) -> Any:
    if isinstance(value, Mapping | Assumptions):
        return validate(Assumptions, value)
    if value is not None and value not in WORDS:
        raise InputError(
            "must be 'common', 'known' or 'separate', or like {common: [shape]}, "
            f"not {shown(value)}"
        )
    return value


Fit = Annotated[Any, PlainValidator(read_fit, Literal["common", "known", "separate"] | Assumptions)]


def model_of_truth(fit: str | Assumptions | None, truth: Distributions, system: System) -> Model:
    """The model that a study or a plan fits. What it knows, it takes from the truth."""
    families = truth[0].family, truth[1].family
    if not isinstance(fit, Assumptions):
        fit = _spelt_out(fit, families)
    known: tuple[dict[str, float], dict[str, float]] = ({}, {})
    for key in fit.known:
        for side, name in _named(key, families):
            known[side][name] = float(truth[side].values[name][0])
    return _checked(families, fit.common, known, system)


def model_of_values(
    families: tuple[Family, Family],
    common: Collection[str] | None,
    values: Mapping[str, float],
    system: System,
) -> Model:
    """The model that knows these values."""
    known: tuple[dict[str, float], dict[str, float]] = ({}, {})
    for key, value in values.items():
        for side, name in _named(key, families):
            if name in known[side]:
                raise InputError(f"the {SIDES[side]}'s {name} is given twice; give it once")
            known[side][name] = float(on_axis(families[side].parameter(name), value)[0])
    return _checked(families, common, known, system)


def _spelt_out(word: str | None, families: tuple[Family, Family]) -> Assumptions:
    if word in (None, "separate"):
        return Assumptions(common=None if word is None else [])
    if word == "common" and families[0] is not families[1]:
        return Assumptions(common=["shape"])  # which is then refused
    for family in families:
        if family.shared is None and len(family.parameters) > 1:
            example = f"{{{word}: [{family.names[-1]}]}}"
            raise InputError(
                f"the {family.name} family has no shared parameter; write it like {example}"
            )
    if word == "common":
        return Assumptions()
    sides = zip(SIDES, families, strict=True)
    return Assumptions(known=[f"{side}.{family.shared}" for side, family in sides if family.shared])


def _named(key: str, families: tuple[Family, Family]) -> Iterator[tuple[int, str]]:
    """The sides of which `NAME` or `stress.NAME` is a parameter."""
    prefix, _, name = key.rpartition(".")
    if prefix and prefix not in SIDES:
        raise InputError(f"unknown side {prefix!r} in {key!r}; {suggest(prefix, SIDES)}")
    sides = [SIDES.index(prefix)] if prefix else [0, 1]
    names = dict.fromkeys(each for side in sides for each in families[side].names)
    if name not in names:
        if not names:
            raise InputError(f"the {prefix} is known, so {key!r} has no use; leave it out")
        family = next(families[side].name for side in sides if families[side].names)
        raise InputError(f"the {family} family has no parameter {name!r}; {suggest(name, names)}")
    return ((side, name) for side in sides if name in families[side].names)


def _checked(
    families: tuple[Family, Family],
    common: Collection[str] | None,
    known: tuple[Mapping[str, float], Mapping[str, float]],
    system: System,
) -> Model:
    if common and any(isinstance(family, Known) for family in families):
        raise InputError("a known side shares no parameter with the other; leave that out")
    if common and families[0] is not families[1]:
        raise InputError("two families cannot share a shape or any parameter; keep them separate")
    for name in common or ():
        if "." in name:
            raise InputError(
                f"a common parameter belongs to both sides; write {name.split('.')[-1]}"
            )
        _named(name, families)
    for family, own in zip(families, known, strict=True):
        seen: dict[int, str] = {}
        for kind, name in [
            *(("common", n) for n in dict.fromkeys(common or ())),
            *(("known", n) for n in own),
        ]:
            if other := seen.get(family.position(name)):
                raise InputError(f"a {other} and a {kind} {name} contradict each other; keep one")
            seen[family.position(name)] = f"{kind} {name}"
    model = Model.build(families, common, known, system)
    if model.parameter_count == 0:
        raise InputError("every parameter is known, so there is nothing to estimate")
    if 0 < len(model.common) == len(families[0].parameters) or (
        model.parameter_count == len(model.common) and known[0] == known[1]
    ):
        raise InputError("the two sides would be one distribution; leave a parameter separate")
    return model
