"""The true distributions that a plan assumes, from the parameters and the R that the user states.

`--parameters` and `--known` both give true values. They are merged into one flat mapping, such as
{"shape": 2, "stress.scale": 40}, and a stated R determines the one parameter left over.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from stressrel.distributions.family import Distributions, Parameter, Parametric
from stressrel.errors import ON_COMMAND_LINE, InputError, option, suggest
from stressrel.model.estimands import Reliability
from stressrel.model.model import Model, Variable
from stressrel.model.solving import solve_for_reliability
from stressrel.numerics.special import logit
from stressrel.sides import SIDES
from stressrel.spec.document import Fault, under
from stressrel.spec.fields import validate
from stressrel.spec.parameters import ParameterSet, placing_parameter


def stated_values(parameters: Mapping[str, Any], known: Mapping[str, float]) -> dict[str, float]:
    """The values of both options, each under NAME or SIDE.NAME."""
    with under("parameters"):
        spec = validate(ParameterSet, parameters)
        if spec.reliability is not None:
            raise InputError("the reliability is an option of its own; give it there")
        if unknown := [key for key in spec.inside if key not in SIDES]:
            raise Fault(f"there is no such side; {suggest(unknown[0], SIDES)}", unknown[0])
    values = spec.beside | {
        f"{side}.{name}": value for side in spec.inside for name, value in spec.inside[side].items()
    }
    if twice := sorted(known.keys() & values.keys()):
        raise InputError(f"the {twice[0]} is given twice; give it once, in {option('known')}")
    return values | dict(known)


def _parameter_set(values: Mapping[str, float]) -> ParameterSet:
    """The flat values, nested as a spec has them."""
    nested: dict[str, Any] = {side: {} for side in SIDES}
    for key, value in values.items():
        side, _, name = key.partition(".")
        if side in SIDES:
            nested[side][name] = value
        else:
            nested[key] = value
    return validate(ParameterSet, nested)


def _missing(values: Mapping[str, float], side: Variable) -> list[Parameter]:
    return _parameter_set(values).missing(side)


def is_placed(values: Mapping[str, float], side: Variable) -> bool:
    """Whether the values say where the side lies, by its rate, scale or location."""
    return placing_parameter(side.family) not in _missing(values, side)


def stated_truth(
    values: Mapping[str, float], model: Model, reliability: Reliability, assumed: float | None
) -> Distributions:
    """The sampled sides' distributions, with R = `assumed` if that is given.

    `model` gives only the sides and their families. R determines a parameter of the last sampled
    side. If both are sampled and no value says where the stress lies, it has a rate or scale of 1,
    or a mean of 0.
    """
    first, last = model.variables[0], model.variables[-1]
    if first is not last and not is_placed(values, first):
        placing = placing_parameter(first.family)
        values = {**values, f"stress.{placing.name}": float(placing.axis.decode(np.zeros(1))[0])}
    names = {name for family in model.families for name in family.names}
    # A misspelt name also leaves a parameter missing, but `build` has the better message for that.
    if {key.rpartition(".")[2] for key in values} <= names:
        for side in model.variables:
            missing = [p.name for p in _missing(values, side) if p.default is None]
            solved_for = 1 if side is last and assumed is not None else 0
            if len(missing) > solved_for:
                raise _not_given(missing[-1])
    with under("parameters"):
        return _parameter_set(values).build(model, reliability, assumed)


def _not_given(name: str) -> InputError:
    unknown = f"'{name}: X'" if ON_COMMAND_LINE.get() else f"{{{name!r}: X}}"
    return InputError(
        f"the {name} is missing; give {option('parameters', unknown)}, "
        f"or {option('known', f'{name}=X')} if the analysis will know it"
    )


def with_reliability(
    truth: Distributions, model: Model, reliability: Reliability, value: float
) -> Distributions:
    """The truth with one parameter moved, so that R takes this value.

    The parameter must be neither known nor common. We prefer the strength to the stress, and the
    parameter that places a side to its shape.
    """
    for index in reversed(model.estimated):
        side, true = model.variables[index], truth[index]
        if movable := [p for p in side.free if p.name not in model.common]:
            moved = (
                placing if (placing := placing_parameter(side.family)) in movable else movable[0]
            )
            kept = {p.name: true.values[p.name] for p in side.family.parameters if p is not moved}
            others = dict(zip(model.sampled, truth, strict=True))
            del others[side.name]
            z = float(logit(value))
            return solve_for_reliability(z, reliability, model, others, kept, moved.name)
    raise InputError("no parameter is left for the reliability to determine; leave it out")


def parameter_values(side: Parametric) -> dict[str, float]:
    """The parameters in the user's units. One with several names appears only under the first."""
    return {p.name: float(side.natural(p.name)[0]) for p in side.family.parameters}
