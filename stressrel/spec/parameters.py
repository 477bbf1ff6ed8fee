"""The notation for the true parameters of the sampled variables."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, ConfigDict, Field, PlainValidator

from stressrel.distributions.family import Distributions, Family, Parameter, Parametric
from stressrel.errors import suggest
from stressrel.model.estimands import Reliability
from stressrel.model.events import Event
from stressrel.model.model import Model, Variable
from stressrel.model.solving import solve_for_reliability
from stressrel.numerics import Array, quiet
from stressrel.numerics.special import logit
from stressrel.spec.document import Fault, Faults, under
from stressrel.spec.fields import Label, Number, Probability, Section, listed, number


def _number_or_values(value: Any) -> Any:
    """A key that is not the set's own is a parameter with its value, or a variable with its."""
    if not isinstance(value, Mapping):
        return None if value is None else number(value)
    values, faults = {}, Faults()
    for key, each in value.items():
        with faults.noting(str(key)):
            values[str(key)] = number(each)
    faults.raise_any()
    return values


class ParameterSet(Section):
    """The truth. A parameter stands inside each variable, or here for all of them."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[
        str, Annotated[Any, PlainValidator(_number_or_values, float | dict[str, float] | None)]
    ] = Field(init=False)

    stress: dict[str, Number] = {}
    strength: dict[str, Number] = {}
    reliability: (
        Annotated[
            list[Probability], BeforeValidator(listed, list[float] | float), Field(min_length=1)
        ]
        | None
    ) = None
    """Solve for the parameter that is left out, so as to give this R: the strength's, unless that
    is known. A list makes a set for each."""
    label: Label | None = None
    """How tables show the set."""

    @property
    def beside(self) -> dict[str, float]:
        """The values that stand beside the variables."""
        return {
            key: value for key, value in self.__pydantic_extra__.items() if type(value) is float
        }

    @property
    def inside(self) -> dict[str, dict[str, float]]:
        """The values that stand inside each variable, by its name."""
        return {key: value for key, value in self if isinstance(value, dict) and value}

    def missing(self, variable: Variable) -> list[Parameter]:
        family, given = variable.family, (*self.inside.get(variable.name, ()), *self.beside)
        taken = {family.position(name) for name in given if name in family.names}
        return [each for index, each in enumerate(family.parameters) if index not in taken]

    def solved_variable(self, model: Model, event: Event) -> Variable:
        """The variable of which a stated reliability settles a parameter.

        Against a stress it is the strength, unless that is known. In any other event it is the last
        variable that leaves a parameter out.
        """
        lacking = [v for v in model.variables if any(p.default is None for p in self.missing(v))]
        return (model.variables if event.system or not lacking else lacking)[-1]

    @quiet
    def build(
        self, model: Model, reliability: Reliability | None = None, target: float | None = None
    ) -> Distributions:
        """The sampled variables' distributions. With a `target`, R takes that value.

        `model` gives only the variables and their families.
        """
        if target is not None and reliability is None:
            raise Fault("one sample has no R to solve for; give all its parameters", "reliability")
        solved = reliability and target and self.solved_variable(model, reliability.event)
        faults = self._unknown_keys(model)
        sets = {each: self._for_variable(each, model, each is solved) for each in model.variables}
        values = {each: own._values(each, faults) for each, own in sets.items()}
        faults.raise_any()
        stated = {
            each.name: Parametric.of(each.family, own._completed(values[each], each))
            for each, own in sets.items()
            if each is not solved
        }
        if not (reliability and target and solved):
            return tuple(stated.values())

        if not (missing := sets[solved].missing(solved)):
            name = next(name for name in solved.family.names if name in values[solved])
            place = (solved.name, name) if name in self.inside.get(solved.name, ()) else (name,)
            raise Fault("the reliability already sets this; remove one of them", *place)
        placing = placing_parameter(solved.family)
        name = min(missing, key=lambda each: (each.default is not None, each is not placing)).name
        given = sets[solved]._completed(values[solved], solved, name)
        with under("reliability"):
            return solve_for_reliability(
                float(logit(target)), reliability, model, stated, given, name
            )

    def _unknown_keys(self, model: Model) -> Faults:
        names = list(dict.fromkeys(name for family in model.families for name in family.names))
        faults = Faults()
        for key in self.beside:
            if key not in names:
                remedy = suggest(key, [*names, *type(self).model_fields])
                faults.append(
                    Fault(f"the {model.families[0].name} family has no {key}; {remedy}", key)
                )
        for key in self.inside:
            if key not in model.names:
                faults.append(
                    Fault(f"there is no such variable; {suggest(key, model.sampled)}", key)
                )
            elif key not in model.sampled:
                faults.append(Fault(f"the {key} is known; remove its parameters", key))
        return faults

    def _for_variable(self, variable: Variable, model: Model, solving: bool) -> Self:
        """The set without other families' shared parameters, if this variable has no room for them.

        For example, a `scale` beside the variables is a generalized Rayleigh's shared parameter. It
        is not meant for a Weibull that has its own rate, or whose rate the reliability sets.
        """
        family, own = variable.family, self.inside.get(variable.name, ())
        taken = {family.position(name) for name in own if name in family.names}
        solved = solving and not self.missing(variable)
        foreign = {other.shared for other in model.families} - {family.shared}
        keys = (key for key in self.beside if key in foreign and key in family.names)
        return self.model_copy(
            update={k: None for k in keys if solved or family.position(k) in taken}
        )

    def _values(self, variable: Variable, faults: Faults) -> dict[str, Array]:
        """Those that are given for one variable. What is wrong with them is added to `faults`."""
        family, side = variable.family, variable.name
        own, values = self.inside.get(side, {}), dict[str, Array]()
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
        self, values: Mapping[str, Array], variable: Variable, solved: str = ""
    ) -> dict[str, Array]:
        """The values, with the defaults of those that are left out."""
        family, side, defaults = variable.family, variable.name, {}
        for parameter in reversed(self.missing(variable)):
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
    if not (low < value < high or (value == low and parameter.axis.includes_low)):
        wanted = "positive" if (low, high) == (0, np.inf) else f"between {low:g} and {high:g}"
        wanted += " or 0" * parameter.axis.includes_low
        raise Fault(f"must be {wanted}, not {value:g}", parameter.name)
    return parameter.axis.encode(np.array([float(value)]))
