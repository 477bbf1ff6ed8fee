"""The model that a study fits, which need not be the one that it draws from."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import PlainValidator, TypeAdapter

from stressrel.distributions.family import Distributions, Family
from stressrel.model.model import Model, System
from stressrel.spec.document import Fault, under
from stressrel.spec.fields import Section, also, number, validate
from stressrel.spec.model import Assumptions, Names, model_of_truth, model_of_values, read_fit


class Sides(Section):
    """A name for each sample."""

    stress: str
    strength: str

    @classmethod
    def expand(cls, value: Any) -> Any:
        return {"stress": value, "strength": value} if isinstance(value, str) else value


def _known(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return TypeAdapter(Names).validate_python(value)
    values = {}
    for key, each in value.items():
        with under(str(key)):
            values[str(key)] = number(each)
    return values


class FitSpec(Assumptions):
    """What the analysis assumes, rightly or not."""

    distribution: Annotated[Sides, also(Sides | str)] | None = None
    """The family that is fitted, or one for each side. By default, the true one."""
    known: Annotated[Any, PlainValidator(_known, list[str] | str | dict[str, float])] = []
    """Parameters known to have their true values, or like {shape: 2} to have these."""


def _fit(value: Any) -> Any:
    return validate(FitSpec, value) if isinstance(value, Mapping) else read_fit(value)


Fit = Annotated[Any, PlainValidator(_fit, Literal["common", "known", "separate"] | FitSpec)]


def fitted_model(
    fit: str | FitSpec | None, families: tuple[Family, Family], truth: Distributions, system: System
) -> Model:
    """`families` are those that `fit` names, or else the true ones."""
    if not isinstance(fit, FitSpec):
        return model_of_truth(fit, truth, system)
    if isinstance(fit.known, Mapping):
        return model_of_values(families, fit.common, fit.known, system)
    if families == (truth[0].family, truth[1].family):
        return model_of_truth(fit, truth, system)
    if fit.known:
        example = f"{{{fit.known[0]}: 2}}"
        raise Fault(f"another family has no true values; state them, like {example}", "known")
    return model_of_values(families, fit.common, {}, system)
