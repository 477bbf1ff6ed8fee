"""The model that a study fits, which need not be the one that it draws from."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import PlainValidator, TypeAdapter

from stressrel.distributions.family import Distributions
from stressrel.errors import InputError
from stressrel.model.model import Model
from stressrel.spec.document import Fault, Faults, under
from stressrel.spec.fields import number, shown, validate
from stressrel.spec.model import Assumptions, Names, model_of_truth, model_of_values, read_fit


def name_for_each(value: Any) -> str | dict[str, str]:
    """Read one name for all variables, or a mapping from each variable to a name."""
    if isinstance(value, str):
        return value
    if not isinstance(value, Mapping):
        raise InputError(f"expected a name, or one for each variable, not {shown(value)}")
    faults = Faults(
        Fault(f"must be a name, not {shown(name)}", str(key))
        for key, name in value.items()
        if not isinstance(name, str | int | float)
    )
    faults.raise_any()
    return {str(key): str(name) for key, name in value.items()}


NameForEach = Annotated[Any, PlainValidator(name_for_each, str | dict[str, str])]


def _known(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return TypeAdapter(Names).validate_python(value)
    values = {}
    for key, written in value.items():
        with under(str(key)):
            values[str(key)] = number(written)
    return values


class FitSpec(Assumptions):
    """What the analysis assumes, rightly or not."""

    distribution: NameForEach | None = None
    """The family that is fitted, or one for each variable. By default, the true one."""
    known: Annotated[Any, PlainValidator(_known, list[str] | str | dict[str, float])] = []
    """Parameters known to have their true values, or like {shape: 2} to have these."""


def _fit(value: Any) -> Any:
    return validate(FitSpec, value) if isinstance(value, Mapping) else read_fit(value)


Fit = Annotated[Any, PlainValidator(_fit, Literal["common", "known", "separate"] | FitSpec)]


def fitted_model(fit: str | FitSpec | None, model: Model, truth: Distributions) -> Model:
    """The model with the parameters that `fit` takes as common or known.

    `model` gives the variables, with the families that `fit` names or else the true ones.
    """
    if not isinstance(fit, FitSpec):
        return model_of_truth(fit, model, truth)
    if isinstance(fit.known, Mapping):
        return model_of_values(model, fit.common, fit.known)
    if model.families == tuple(true.family for true in truth):
        return model_of_truth(fit, model, truth)
    if fit.known:
        example = f"{{{fit.known[0]}: 2}}"
        raise Fault(f"another family has no true values; state them, like {example}", "known")
    return model_of_values(model, fit.common, {})
