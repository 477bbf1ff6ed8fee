"""The field types of a spec, and pydantic's error messages in plain words.

A spec is a tree of `Section`s. Their fields' docstrings become the descriptions in the JSON Schema.
"""

import math
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from stressrel.errors import InputError, suggest
from stressrel.spec.document import Faults, faults_in


def number(value: Any) -> float:
    """Read a finite number, from a number or from text."""
    typed = value.replace("−", "-") if isinstance(value, str) else value  # as pasted from print
    try:
        parsed = math.nan if isinstance(value, bool) else float(typed)
    except (TypeError, ValueError, OverflowError):
        parsed = math.nan
    if not math.isfinite(parsed):
        raise InputError(f"{shown(value)} is not a number; write it like 0.5 or 1e4")
    return parsed


def whole(value: Any) -> int:
    """Read an integer, which may be written like 1e4. A long row of digits stays exact."""
    if not number(value).is_integer():
        raise InputError(f"{shown(value)} is not a whole number")
    return int(value) if str(value).isdecimal() else int(number(value))


def shown(value: Any) -> str:
    """A user's value as a message quotes it, cut to 60 characters."""
    text = "an empty value" if value is None else repr(value)
    return text if len(text) <= 60 else f"{text[:57]}…"


def as_list(value: Any) -> Any:
    """The value itself if it is a list or a tuple, and otherwise a list of that one value."""
    return value if isinstance(value, list | tuple) else [value]


def accepts(forms: Any) -> BeforeValidator:
    """An annotation that checks nothing, but tells the JSON Schema which forms a field takes."""
    return BeforeValidator(lambda value: value, forms)


Number = Annotated[float, BeforeValidator(number)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(number)]
NotNegative = Annotated[float, Field(ge=0), BeforeValidator(number)]
Probability = Annotated[float, Field(gt=0, lt=1), BeforeValidator(number)]
Level = Annotated[float, Field(gt=0.5, le=0.999999), BeforeValidator(number)]
Count = Annotated[int, Field(ge=1), BeforeValidator(whole)]
Label = Annotated[str, accepts(str | float)]
Seed = Annotated[int, Field(ge=0), BeforeValidator(whole)]


class Section(BaseModel):
    """A mapping with a fixed set of keys."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, use_attribute_docstrings=True
    )

    @classmethod
    def expand(cls, value: Any) -> Any:
        """Turn a short form into the mapping that it stands for."""
        return value

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, value: Any) -> Any:
        value = cls.expand(value)
        if isinstance(value, Mapping):
            if cls.model_config.get("extra") == "forbid":
                # Pydantic's error for an unknown key holds that key's value. So we replace the
                # value by the remedy, which `_in_plain_words` then finds there.
                known = cls.model_fields
                return {
                    str(key): item if key in known else suggest(key, known)
                    for key, item in value.items()
                }
        elif not isinstance(value, cls):
            keys = ", ".join(list(cls.model_fields)[:4])
            raise InputError(f"expected keys with values (such as {keys}), not {shown(value)}")
        return value


AnySection = TypeVar("AnySection", bound=Section)


def validate(section: type[AnySection], data: Any) -> AnySection:
    """Check `data`, and raise all its faults, with the unknown keys first."""
    try:
        return section.model_validate(data)
    except ValidationError as errors:
        details = sorted(errors.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    misspelt = {detail["loc"][:-1] for detail in details if detail["type"] == "extra_forbidden"}
    faults = Faults()
    for detail in details:
        # Beside an unknown key, a missing one is most likely the same mistake.
        if detail["type"] != "missing" or detail["loc"][:-1] not in misspelt:
            faults += faults_in(_in_plain_words(detail), *detail["loc"])
    raise faults.as_one()


def _in_plain_words(detail: ErrorDetails) -> InputError:
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return cause
    if detail["type"] == "extra_forbidden":
        return InputError(f"unknown key; {detail['input']}")
    if detail["type"] == "missing":
        return InputError("is missing; add it")
    wanted = detail["msg"].replace("Input should", "must").replace("a valid ", "a ")
    wanted = wanted.replace("dictionary", "set of names with values").replace("tuple", "list")
    wanted = wanted.replace(" after validation", "")
    given = "" if "not" in wanted.split() else f", not {shown(detail['input'])}"
    return InputError(f"{wanted[0].lower()}{wanted[1:]}{given}")


def one_of(section: type[AnySection], value: Any) -> AnySection:
    """Check a section of which exactly one key is given."""
    checked = validate(section, value)
    if len(checked.model_dump(exclude_none=True)) != 1:
        raise InputError(f"give either {' or '.join(section.model_fields)}")
    return checked
