"""The two distributions that a plan assumes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from stressrel.distributions.family import Distributions, Family, Parameter, Parametric
from stressrel.errors import ON_COMMAND_LINE, InputError, option
from stressrel.model.events import SIDES
from stressrel.model.model import Model, System
from stressrel.model.solving import sides_for
from stressrel.numerics.special import logit
from stressrel.spec.document import under
from stressrel.spec.fields import validate
from stressrel.spec.parameters import ParameterSet, placing_parameter, solved_side


def stated_values(parameters: Mapping[str, Any], known: Mapping[str, float]) -> dict[str, float]:
    """Both options' values, each under NAME or SIDE.NAME."""
    with under("parameters"):
        spec = validate(ParameterSet, parameters)
        if spec.reliability is not None:
            raise InputError("the reliability is an option of its own; give it there")
    own = {f"{side}.{name}": x for side in SIDES for name, x in getattr(spec, side).items()}
    if twice := sorted(known.keys() & (spec.beside | own).keys()):
        raise InputError(f"the {twice[0]} is given twice; give it once, in {option('known')}")
    return spec.beside | own | dict(known)


def _parameter_set(values: Mapping[str, float]) -> ParameterSet:
    nested: dict[str, Any] = {side: {} for side in SIDES}
    for key, value in values.items():
        side, _, name = key.partition(".")
        if side in SIDES:
            nested[side][name] = value
        else:
            nested[key] = value
    return validate(ParameterSet, nested)


def _missing(values: Mapping[str, float], family: Family, side: int) -> list[Parameter]:
    return _parameter_set(values).missing(family, SIDES[side])


def is_placed(values: Mapping[str, float], family: Family, side: int) -> bool:
    """Whether the values say where that side lies."""
    return not family.names or placing_parameter(family) not in _missing(values, family, side)


def stated_truth(
    values: Mapping[str, float],
    families: tuple[Family, Family],
    system: System,
    reliability: float | None,
) -> Distributions:
    """A stress that nothing places has a rate or scale of 1, or a mean of 0."""
    solved = solved_side(families)
    if solved == 1 and not is_placed(values, families[0], 0):
        placing = placing_parameter(families[0])
        values = {**values, f"stress.{placing.name}": float(placing.axis.decode(np.zeros(1))[0])}
    names = {name for family in families for name in family.names}
    if {key.rpartition(".")[2] for key in values} <= names:  # or else a misspelling is the cause
        for side, family in enumerate(families):
            missing = [each.name for each in _missing(values, family, side) if each.default is None]
            if len(missing) > (side == solved and reliability is not None):
                raise _not_given(missing[-1])
    with under("parameters"):
        return _parameter_set(values).build(families, system, reliability)


def _not_given(name: str) -> InputError:
    unknown = f"'{name}: X'" if ON_COMMAND_LINE.get() else f"{{{name!r}: X}}"
    return InputError(
        f"the {name} is missing; give {option('parameters', unknown)}, "
        f"or {option('known', f'{name}=X')} if the analysis will know it"
    )


def with_reliability(truth: Distributions, model: Model, reliability: float) -> Distributions:
    """The same, but for one unknown parameter of one side: where the strength lies, if it can."""
    for side in reversed(model.estimated):
        family, values = truth[side].family, truth[side].values
        if own := [each for each in model.variables[side].free if each.name not in model.common]:
            moved = placing if (placing := placing_parameter(family)) in own else own[0]
            kept = {p.name: values[p.name] for p in family.parameters if p is not moved}
            z = float(logit(reliability))
            return sides_for(z, truth[1 - side], side, family, kept, moved.name, model.system)
    raise InputError("no parameter is left for the reliability to settle; leave it out")


def customary(side: Parametric) -> dict[str, float]:
    """Each parameter under one name."""
    return {each.name: float(side.natural(each.name)[0]) for each in side.family.parameters}
