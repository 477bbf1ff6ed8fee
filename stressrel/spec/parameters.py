"""The notation for the two samples' true parameters."""

from collections.abc import Mapping
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, ConfigDict, Field

from stressrel.data.sample import SIDES
from stressrel.distributions.family import Distribution, Distributions, Family, Parameter
from stressrel.distributions.known import Known
from stressrel.errors import suggest
from stressrel.model.model import System
from stressrel.model.solving import sides_for
from stressrel.numerics import Array, quiet
from stressrel.numerics.special import logit
from stressrel.spec.document import Fault, Faults, under
from stressrel.spec.fields import Label, Number, Probability, Section, listed


class ParameterSet(Section):
    """The truth. A parameter stands inside each side, or here for both."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Number | None] = Field(init=False)

    stress: dict[str, Number] = {}
    strength: dict[str, Number] = {}
    reliability: (
        Annotated[
            list[Probability], BeforeValidator(listed, list[float] | float), Field(min_length=1)
        ]
        | None
    ) = None
    """Solve for the strength's missing parameter (the stress's, if the strength is known) to give
    this R. A list makes a set for each."""
    label: Label | None = None
    """How tables show the set."""

    @property
    def beside(self) -> dict[str, float]:
        return {key: value for key, value in self.__pydantic_extra__.items() if value is not None}

    def missing(self, family: Family, side: str) -> list[Parameter]:
        given = [name for name in (*getattr(self, side), *self.beside) if name in family.names]
        taken = set(map(family.position, given))
        return [each for index, each in enumerate(family.parameters) if index not in taken]

    @quiet
    def build(
        self, families: tuple[Family, Family], system: System, reliability: float | None
    ) -> Distributions:
        names = list(dict.fromkeys(name for family in families for name in family.names))
        faults = Faults()
        for key in self.beside:
            if key not in names:
                family = next(each for each in families if each.names)
                remedy = suggest(key, [*names, *type(self).model_fields])
                faults.append(Fault(f"the {family.name} family has no {key}; {remedy}", key))
        sets = [self._for_side(families, index, reliability is not None) for index in (0, 1)]
        values = [sets[index]._values(families[index], SIDES[index], faults) for index in (0, 1)]
        faults.raise_any()

        def stated(index: int) -> Distribution:
            family = families[index]
            return Distribution.of(
                family, sets[index]._completed(values[index], family, SIDES[index])
            )

        if reliability is None:
            return stated(0), stated(1)
        index = solved_side(families)
        other, family, side = stated(1 - index), families[index], SIDES[index]
        if not (missing := sets[index].missing(family, side)):
            name = next(name for name in family.names if name in values[index])
            place = (side, name) if name in getattr(self, side) else (name,)
            raise Fault("the reliability already sets this; remove one of them", *place)
        placing = placing_parameter(family)
        solved = min(missing, key=lambda each: (each.default is not None, each is not placing)).name
        given = sets[index]._completed(values[index], family, side, solved)
        with under("reliability"):
            return sides_for(float(logit(reliability)), other, index, family, given, solved, system)

    def _for_side(self, families: tuple[Family, Family], index: int, solving: bool) -> Self:
        """The set without the other family's shared parameter, if this side has no room for it.

        For example, a `scale` beside the sides is a generalized Rayleigh's shared parameter. It is
        not meant for a Weibull that has its own rate, or whose rate the reliability sets.
        """
        family, side, key = families[index], SIDES[index], families[1 - index].shared
        if key not in self.beside or key not in family.names or key == family.shared:
            return self
        own = [family.position(name) for name in getattr(self, side) if name in family.names]
        solved = solving and index == solved_side(families) and not self.missing(family, side)
        taken = solved or family.position(key) in own
        return self.model_copy(update={key: None}) if taken else self

    def _values(self, family: Family, side: str, faults: Faults) -> dict[str, Array]:
        """Those that are given for one side. What is wrong with them is added to `faults`."""
        own, values = getattr(self, side), dict[str, Array]()
        if own and isinstance(family, Known):
            faults.append(Fault(f"the {side} is known; remove its parameters", side))
            return values
        for key in own:
            if key not in family.names:
                absent = f"the {family.name} family has no such parameter"
                faults.append(Fault(f"{absent}; {suggest(key, family.names)}", side, key))
            elif key in self.beside:
                twice = f"the {key} is given twice; give it once, or inside each side"
                faults.append(Fault(twice, side))
        for key, value in (self.beside | own).items():
            if key in family.names:
                with faults.noting(*([side] if key in own else [])):
                    values[key] = on_axis(family.parameter(key), value)
        if sum(family.position(key) == 0 for key in values) > 1:
            faults.append(_one_first(family, side))
        return values

    def _completed(
        self, values: Mapping[str, Array], family: Family, side: str, solved: str = ""
    ) -> dict[str, Array]:
        defaults = {}
        for parameter in reversed(self.missing(family, side)):
            if parameter.name == solved:
                continue
            if parameter.default is not None:
                defaults[parameter.name] = on_axis(parameter, parameter.default)
            elif family.aliases and parameter is family.parameters[0]:
                raise _one_first(family, side)
            else:
                fault = f"the {parameter.name} is missing; give it once, or inside each side"
                raise Fault(fault, side)
        return {**values, **defaults}


def solved_side(families: tuple[Family, Family]) -> int:
    """The side that a stated reliability settles: the strength, unless that is known."""
    return 0 if isinstance(families[1], Known) else 1


def placing_parameter(family: Family) -> Parameter:
    """The one that says where a side lies. SciPy's families list their shapes first."""
    if family.parameters[-1].default is None:
        return family.parameters[0]
    return family.parameter("scale" if family.threshold else "loc")


def _one_first(family: Family, side: str) -> Fault:
    names = (name for name in family.names if family.position(name) == 0)
    return Fault(f"give exactly one of {', '.join(names)}", side)


def on_axis(parameter: Parameter, value: float) -> Array:
    low, high = parameter.axis.support
    if not low < value < high:
        wanted = "positive" if (low, high) == (0, np.inf) else f"between {low:g} and {high:g}"
        raise Fault(f"must be {wanted}, not {value:g}", parameter.name)
    return parameter.axis.encode(np.array([float(value)]))
