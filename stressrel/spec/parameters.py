"""The notation for the true parameters of the sampled variables.

In `{stress: {rate: 2}, strength: {rate: 1}, shape: 1.5}`, each rate stands *inside* a variable. The
shape stands *beside* the variables, and applies to them all. A set may leave one parameter out and
state the `reliability`, from which that parameter is then solved.
"""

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
from stressrel.spec.fields import Label, Number, Probability, Section, as_list, number


def _number_or_values(value: Any) -> Any:
    """Read an extra key's value: a number for a parameter, or a mapping for a variable."""
    if not isinstance(value, Mapping):
        return None if value is None else number(value)
    values, faults = {}, Faults()
    for key, written in value.items():
        with faults.noting(str(key)):
            values[str(key)] = number(written)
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
            list[Probability], BeforeValidator(as_list, list[float] | float), Field(min_length=1)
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
        """The variable's parameters that the set gives no value, under any of their names."""
        family, given = variable.family, (*self.inside.get(variable.name, ()), *self.beside)
        taken = {family.position(name) for name in given if name in family.names}
        return [
            parameter for index, parameter in enumerate(family.parameters) if index not in taken
        ]

    def solved_variable(self, model: Model, event: Event) -> Variable:
        """The variable whose missing parameter is solved for, to give the stated reliability.

        For a stress against a strength it is the strength, unless that is known. For any other
        event it is the last variable that leaves a parameter out.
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
        sets = {v: self._for_variable(v, model, v is solved) for v in model.variables}
        values = {variable: its_set._values(variable, faults) for variable, its_set in sets.items()}
        faults.raise_any()
        stated = {
            v.name: Parametric.of(v.family, its_set._completed(values[v], v))
            for v, its_set in sets.items()
            if v is not solved
        }
        if not (reliability and target and solved):
            return tuple(stated.values())

        if not (missing := sets[solved].missing(solved)):
            name = next(name for name in solved.family.names if name in values[solved])
            place = (solved.name, name) if name in self.inside.get(solved.name, ()) else (name,)
            raise Fault("the reliability already sets this; remove one of them", *place)
        placing = placing_parameter(solved.family)
        name = min(missing, key=lambda p: (p.default is not None, p is not placing)).name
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
        """The set as one variable sees it, without the values that are meant for other families.

        For example, a `scale` beside the variables is a generalized Rayleigh's shared parameter. It
        is not meant for a Weibull that has its own rate, or whose rate the reliability sets.
        """
        family, inside = variable.family, self.inside.get(variable.name, ())
        taken = {family.position(name) for name in inside if name in family.names}
        solved = solving and not self.missing(variable)
        foreign = {other.shared for other in model.families} - {family.shared}
        keys = (key for key in self.beside if key in foreign and key in family.names)
        return self.model_copy(
            update={k: None for k in keys if solved or family.position(k) in taken}
        )

    def _values(self, variable: Variable, faults: Faults) -> dict[str, Array]:
        """One variable's given parameters, each on its axis. Mistakes are added to `faults`."""
        family, side = variable.family, variable.name
        inside, values = self.inside.get(side, {}), dict[str, Array]()
        for key in inside:
            if key not in family.names:
                absent = f"the {family.name} family has no such parameter"
                faults.append(Fault(f"{absent}; {suggest(key, family.names)}", side, key))
            elif key in self.beside:
                twice = f"the {key} is given twice; give it once, or inside each side"
                faults.append(Fault(twice, side))
        for key, value in (self.beside | inside).items():
            if key in family.names:
                with faults.noting(*([side] if key in inside else [])):
                    values[key] = on_axis(family.parameter(key), value)
        if sum(family.position(key) == 0 for key in values) > 1:
            faults.append(_needs_one_alias(family, side))
        return values

    def _completed(
        self, values: Mapping[str, Array], variable: Variable, solved: str = ""
    ) -> dict[str, Array]:
        """Add the defaults of the parameters that are left out, except for the one `solved`."""
        family, side, defaults = variable.family, variable.name, {}
        for parameter in reversed(self.missing(variable)):
            if parameter.name == solved:
                continue
            if parameter.default is not None:
                defaults[parameter.name] = on_axis(parameter, parameter.default)
            elif family.aliases and parameter is family.parameters[0]:
                raise _needs_one_alias(family, side)
            else:
                fault = f"the {parameter.name} is missing; give it once, or inside each side"
                raise Fault(fault, side)
        return {**values, **defaults}


def placing_parameter(family: Family) -> Parameter:
    """The parameter that says where a distribution lies.

    It is the first, except in SciPy's families. Those list their shapes first, and end with
    parameters that have defaults.
    """
    if family.parameters[-1].default is None:
        return family.parameters[0]
    return family.parameter("scale" if family.threshold else "loc")


def _needs_one_alias(family: Family, side: str) -> Fault:
    """The fault if the first parameter is given under none of its names, or under several."""
    names = (name for name in family.names if family.position(name) == 0)
    return Fault(f"give exactly one of {', '.join(names)}", side)


def on_axis(parameter: Parameter, value: float) -> Array:
    """Check that the value is in the parameter's range, and encode it as an array of shape (1,)."""
    low, high = parameter.axis.support
    if not (low < value < high or (value == low and parameter.axis.includes_low)):
        wanted = "positive" if (low, high) == (0, np.inf) else f"between {low:g} and {high:g}"
        wanted += " or 0" * parameter.axis.includes_low
        raise Fault(f"must be {wanted}, not {value:g}", parameter.name)
    return parameter.axis.encode(np.array([float(value)]))
