"""The notation for the options of a user's own method or estimand."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, PlainValidator

from stressrel.distributions.families.call import NUMBER
from stressrel.errors import InputError, suggest
from stressrel.methods import METHODS
from stressrel.methods.custom import OwnMethod
from stressrel.model.own_estimands import ESTIMANDS
from stressrel.model.views import Settings
from stressrel.spec.document import Fault, under
from stressrel.spec.fields import number, shown

TRUTHS = {"true": True, "false": False}


def _scalar(value: Any) -> Any:
    if not isinstance(value, str | int | float):
        raise InputError(f"must be a number, a word, true or false, not {shown(value)}")
    return value


Values = dict[str, Annotated[Any, PlainValidator(_scalar, float | str | bool)]]


def settings(name: str, values: Mapping[str, Any]) -> Settings:
    """The values, checked against the named function. Each takes the type of its default."""
    offers = {key: each.options for key, each in ESTIMANDS.items()}
    offers |= {
        k: m.function.options for k, m in METHODS.items() if isinstance(m.function, OwnMethod)
    }
    if name not in offers:
        raise InputError(
            f"no method or estimand of your own has this name; {suggest(name, offers)}"
        )
    read = {}
    for key, value in values.items():
        if key not in offers[name]:
            raise Fault(f"{name} has no such option; {suggest(key, offers[name])}", key)
        with under(key):
            read[key] = _like(offers[name][key], value)
    return tuple(sorted(read.items()))


def _all_read(options: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
    read = {}
    for name, values in options.items():
        with under(name):
            read[name] = dict(settings(name, values))
    return read


OwnOptions = Annotated[dict[str, Values], AfterValidator(_all_read)]


def _like(default: Any, value: Any) -> Any:
    """A spec's scalars are all text, until they are known to stand for something else."""
    if not isinstance(value, str) or isinstance(default, str):
        return value
    if value.lower() in TRUTHS and type(default) not in (int, float):
        return TRUTHS[value.lower()]
    if isinstance(default, bool):
        raise InputError(f"must be true or false, not {shown(value)}")
    if not (isinstance(default, int | float) or re.fullmatch(NUMBER, value)):
        return value
    parsed = number(value)
    counts = isinstance(default, int) or value.lstrip("-+").isdecimal()
    return int(parsed) if counts and parsed.is_integer() else parsed
