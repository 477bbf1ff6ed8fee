"""The notation for the options of a user's own method or estimand."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, PlainValidator

from stressrel.distributions.families.call import NUMBER
from stressrel.errors import InputError, suggest
from stressrel.methods import METHODS
from stressrel.methods.custom import CustomMethod
from stressrel.model.custom import ESTIMANDS
from stressrel.model.views import Settings
from stressrel.spec.document import Fault, under
from stressrel.spec.fields import number, shown

BOOLEANS = {"true": True, "false": False}


def _scalar(value: Any) -> Any:
    if not isinstance(value, str | int | float):
        raise InputError(f"must be a number, a word, true or false, not {shown(value)}")
    return value


Values = dict[str, Annotated[Any, PlainValidator(_scalar, float | str | bool)]]


def settings(name: str, values: Mapping[str, Any]) -> Settings:
    """Check the options of the named method or estimand, and convert each to its default's type."""
    defaults = {key: estimand.options for key, estimand in ESTIMANDS.items()}
    defaults |= {
        k: m.function.options for k, m in METHODS.items() if isinstance(m.function, CustomMethod)
    }
    if name not in defaults:
        raise InputError(
            f"no method or estimand of your own has this name; {suggest(name, defaults)}"
        )
    converted = {}
    for key, value in values.items():
        if key not in defaults[name]:
            raise Fault(f"{name} has no such option; {suggest(key, defaults[name])}", key)
        with under(key):
            converted[key] = _converted(defaults[name][key], value)
    return tuple(sorted(converted.items()))


def _all_read(options: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
    converted = {}
    for name, values in options.items():
        with under(name):
            converted[name] = dict(settings(name, values))
    return converted


OwnOptions = Annotated[dict[str, Values], AfterValidator(_all_read)]


def _converted(default: Any, value: Any) -> Any:
    """The value in the type of its default, since a spec's scalars are all text.

    If the default is not a bool, a number or a text, the value is read as what it looks like.
    """
    if not isinstance(value, str) or isinstance(default, str):
        return value
    if value.lower() in BOOLEANS and type(default) not in (int, float):
        return BOOLEANS[value.lower()]
    if isinstance(default, bool):
        raise InputError(f"must be true or false, not {shown(value)}")
    if not (isinstance(default, int | float) or re.fullmatch(NUMBER, value)):
        return value
    parsed = number(value)
    is_count = isinstance(default, int) or value.lstrip("-+").isdecimal()
    return int(parsed) if is_count and parsed.is_integer() else parsed
