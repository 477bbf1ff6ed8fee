"""The notation for a model: its families, and which parameters are common, separate or known."""

import itertools
from collections.abc import Collection, Mapping, Sequence
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, PlainValidator

from stressrel.distributions.families import find_families
from stressrel.distributions.family import Distributions, Family
from stressrel.errors import InputError, option, suggest
from stressrel.model.events import System
from stressrel.model.model import Model, Variable
from stressrel.sides import SIDES
from stressrel.spec.events import check_names
from stressrel.spec.fields import Count, Section, as_list, shown, validate
from stressrel.spec.parameters import on_axis

WORDS = ("common", "known", "separate")


def _names(value: Any) -> Any:
    parts = (str(item).split(",") for item in as_list(value))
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

    def families(self, sampled: Sequence[str]) -> dict[str, Family] | None:
        """Each sampled variable's family, or None if no family is named.

        `family` may list one for each variable, as results do: normal/weibull.
        """
        named = [name for name in (self.family or "").split("/") if name]
        by_side = {"stress": self.stress_family, "strength": self.strength_family}
        if not (named or any(by_side.values())):
            return None
        if len(sampled) == 1 and sampled[0] in SIDES:
            other = SIDES[1 - SIDES.index(sampled[0])]
            if by_side[other] or len(named) > 1:
                raise InputError(
                    f"the {other} has no sample, so name only the {sampled[0]}'s family"
                )
        if absent := [side for side in SIDES if by_side[side] and side not in sampled]:
            raise InputError(
                f"no sampled variable is called {absent[0]}; give {option('family', 'NAME')}"
            )
        if len(named) not in (0, 1, len(sampled)):
            raise InputError(
                f"{option('family', str(self.family))} names {len(named)} families; give one, or "
                f"one for each of {', '.join(sampled)}"
            )
        in_order = dict(zip(sampled, itertools.cycle(named)))
        names = {name: by_side.get(name) or in_order.get(name, "") for name in sampled}
        if not all(names.values()):
            both = " and ".join(option(f"{side}-family", "NAME") for side in SIDES)
            raise InputError(f"only one sample has a family; give {both}")
        return find_families(names, self.baseline)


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


def model_of_truth(fit: str | Assumptions | None, model: Model, truth: Distributions) -> Model:
    """The model that a study or a plan fits. Its known parameters have their true values.

    `model` gives only the variables and their families.
    """
    if not isinstance(fit, Assumptions):
        fit = _spelt_out(fit, model)
    true = dict(zip(model.sampled, truth, strict=True))
    fixed: dict[str, dict[str, float]] = {variable: {} for variable in model.sampled}
    for key in fit.known:
        for variable, name in _named(key, model):
            fixed[variable.name][name] = float(true[variable.name].values[name][0])
    return _checked(model, fit.common, fixed)


def model_of_values(
    model: Model, common: Collection[str] | None, values: Mapping[str, float]
) -> Model:
    """The model whose known parameters have these values, under keys like `stress.shape`.

    `model` gives only the variables and their families.
    """
    fixed: dict[str, dict[str, float]] = {variable: {} for variable in model.sampled}
    for key, value in values.items():
        for variable, name in _named(key, model):
            if name in fixed[variable.name]:
                raise InputError(f"the {variable.name}'s {name} is given twice; give it once")
            fixed[variable.name][name] = float(on_axis(variable.family.parameter(name), value)[0])
    return _checked(model, common, fixed)


def _one_family(model: Model) -> bool:
    return all(family is model.families[0] for family in model.families)


def _spelt_out(word: str | None, model: Model) -> Assumptions:
    """The assumptions that `common`, `known` or `separate` stands for in this model."""
    if word in (None, "separate"):
        return Assumptions(common=None if word is None else [])
    if word == "common" and ((model.known and len(model.variables) == 1) or not _one_family(model)):
        return Assumptions(common=["shape"])  # `_checked` refuses this, and gives the reason.
    for family in model.families:
        if not family.shared_by_default and len(family.parameters) > 1:
            example = f"{{{word}: [{family.names[-1]}]}}"
            raise InputError(
                f"the {family.name} family has no shared parameter; write it like {example}"
            )
    if word == "common":
        return Assumptions()
    shared = ((v.name, name) for v in model.variables for name in v.family.shared_by_default)
    return Assumptions(known=[f"{variable}.{name}" for variable, name in shared])


def _named(key: str, model: Model) -> list[tuple[Variable, str]]:
    """Each variable to which a key like `shape` or `stress.shape` refers, with the parameter."""
    prefix, _, name = key.rpartition(".")
    if prefix and prefix not in model.names:
        raise InputError(f"unknown side {prefix!r} in {key!r}; {suggest(prefix, model.names)}")
    if not (variables := [v for v in model.variables if prefix in ("", v.name)]):
        raise InputError(f"the {prefix} is known, so {key!r} has no use; leave it out")
    names = dict.fromkeys(name for v in variables for name in v.family.names)
    if name not in names:
        family = variables[0].family.name
        raise InputError(f"the {family} family has no parameter {name!r}; {suggest(name, names)}")
    return [(v, name) for v in variables if name in v.family.names]


def _checked(
    base: Model, common: Collection[str] | None, fixed: Mapping[str, Mapping[str, float]]
) -> Model:
    """Build the model, unless its assumptions clash. `base` gives the variables and families."""
    check_names(base.names, base.families)
    if common and len(base.variables) == 1:
        raise InputError(
            "a known side shares no parameter with the other; leave that out"
            if base.known
            else "one sample has no other to share a parameter with; leave that out"
        )
    if common and not _one_family(base):
        raise InputError("two families cannot share a shape or any parameter; keep them separate")
    for name in common or ():
        if "." in name:
            raise InputError(
                f"a common parameter belongs to both sides; write {name.split('.')[-1]}"
            )
        _named(name, base)
    for variable in base.variables:
        seen: dict[int, str] = {}
        for kind, name in [
            *(("common", n) for n in dict.fromkeys(common or ())),
            *(("known", n) for n in fixed[variable.name]),
        ]:
            if other := seen.get(position := variable.family.position(name)):
                raise InputError(f"a {other} and a {kind} {name} contradict each other; keep one")
            seen[position] = f"{kind} {name}"
    model = Model.build(base.family_by_name, common, fixed, base.known)
    if model.parameter_count == 0:
        raise InputError("every parameter is known, so there is nothing to estimate")
    if model.parameter_count == len(model.common) and len({v.fixed for v in model.variables}) == 1:
        raise InputError("the two sides would be one distribution; leave a parameter separate")
    return model
