"""A list in place of a value, which stands for each of its items in turn.

For example, `{units: [20, 40], failures: 10}` stands for two schemes. A field annotated with
`Listable` is checked once for each combination, and then holds `Choices`. `Picks` record which
items made each choice, and give it its name.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from stressrel.errors import InputError
from stressrel.spec.document import Fault, under
from stressrel.spec.removals import lists_several_plans

MAX_CHOICES = 5000
# Under these keys a list is one value, so only a list of lists gives choices.
LIST_VALUED = ("common", "inspections", "known", "offsets", "ranks", "removals", "weights")
# A parameter set expands its own list of reliabilities, and a label cannot be a list.
NO_CHOICES = ("label", "reliability")

# For each list, the keys that lead to it and the item that was taken, like (('units',), '20').
Picks = tuple[tuple[tuple[str, ...], str], ...]
Value = TypeVar("Value")


@dataclass(frozen=True)
class Choices:
    """What a field holds in place of its value, if lists were written there."""

    written: Any
    values: tuple[tuple[Picks, Any], ...]


def choices(value: Value) -> Iterable[tuple[Picks, Value]]:
    """Each value that a field stands for, with its picks. A plain value is the only choice."""
    return value.values if isinstance(value, Choices) else [((), value)]


def described(picks: Picks) -> str:
    """The picks as text, like `level=0.9, bootstrap.kind=parametric`."""
    return ", ".join(f"{'.'.join(keys)}={item}" if keys else item for keys, item in picks)


def combined(
    fields: Mapping[Any, Iterable[tuple[Picks, Any]]],
) -> list[tuple[Picks, dict[Any, Any]]]:
    """Every way to take one choice for each field. The first field changes slowest."""
    ways = list(itertools.islice(itertools.product(*fields.values()), MAX_CHOICES + 1))
    if len(ways) > MAX_CHOICES:
        raise InputError(f"its lists make over {MAX_CHOICES:,} combinations; shorten them")
    return [
        (
            tuple(
                ((str(key), *keys), item)
                for key, (picks, _) in zip(fields, way, strict=True)
                for keys, item in picks
            ),
            {key: value for key, (_, value) in zip(fields, way, strict=True)},
        )
        for way in ways
    ]


def _gives_choices(key: str, written: Any) -> bool:
    """Whether a list here stands for each of its items, and is not itself the value."""
    if key not in LIST_VALUED:
        return key not in NO_CHOICES
    if not isinstance(written, list | tuple) or not written:
        return False
    if key == "removals":
        return lists_several_plans(written)
    return all(isinstance(item, list | tuple) for item in written)


def _expanded(written: Any, may_be_list: bool) -> list[tuple[Picks, Any]]:
    """Every value that the written one stands for, with its picks."""
    if isinstance(written, Mapping):
        fields = {}
        for key, value in written.items():
            with under(str(key)):
                fields[key] = _expanded(value, _gives_choices(key, value))
        return list(combined(fields))
    if not (may_be_list and isinstance(written, list | tuple)):
        return [((), written)]
    if not written:
        raise InputError("the list is empty; give it a value")
    values: dict[Picks, Any] = {}
    for index, item in enumerate(written):
        for _, value in _expanded(item, False):
            if (picks := tuple(_leaves(value))) in values:
                raise Fault("lists a value twice; remove one", index)
            values[picks] = value
    return list(values.items()) if len(values) > 1 else [((), value) for value in values.values()]


def _leaves(value: Any, *keys: str) -> Iterator[tuple[tuple[str, ...], str]]:
    """The picks that describe a value: each of its scalars as text, with the keys above it."""
    if isinstance(value, Mapping):
        if not value:
            yield keys, "default"
        for key, inner in value.items():
            yield from _leaves(inner, *keys, str(key))
    elif isinstance(value, list | tuple):
        yield keys, "/".join(map(str, value)) or "none"
    else:
        yield keys, str(value)


@dataclass(frozen=True)
class Listable:
    """Annotates a field in which lists make `Choices`.

    `is_one` says whether a written list is itself one value, as [2, 4] is for a system.
    """

    is_one: Callable[[Any], bool] = lambda written: False

    def _validate(self, written: Any, check: Callable[[Any], Any]) -> Any:
        expanded = _expanded(written, not self.is_one(written))
        values = tuple((picks, check(value)) for picks, value in expanded)
        return Choices(written, values) if len(values) > 1 else values[0][1]

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        def dump(value: Any, as_usual: Callable[[Any], Any]) -> Any:
            return value.written if isinstance(value, Choices) else as_usual(value)

        inner = handler(source)
        dumping = core_schema.wrap_serializer_function_ser_schema(dump, schema=inner)
        return core_schema.no_info_wrap_validator_function(
            self._validate, inner, serialization=dumping
        )

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        def loosened(part: Any, may_be_list: bool) -> Any:
            """The schema, with a list allowed wherever it gives choices."""
            note = {key: part[key] for key in ("description",) if key in part}
            part = dict(handler.resolve_ref_schema(part))
            if "anyOf" in part:
                part["anyOf"] = [loosened(inner, False) for inner in part["anyOf"]]
            if "properties" in part:
                properties = part["properties"].items()
                part["properties"] = {
                    key: loosened(inner, key not in NO_CHOICES) for key, inner in properties
                }
            if isinstance(part.get("additionalProperties"), dict):
                part["additionalProperties"] = loosened(part["additionalProperties"], True)
            if may_be_list:
                part = {"anyOf": [part, {"type": "array", "items": part}]}
            return note | part

        return loosened(handler(schema), True)


def expand_items(items: Iterable[Value]) -> list[Value]:
    """The list, with each item replaced by all its choices."""
    return [value for item in items for _, value in choices(item)]


def expand_entries(entries: Mapping[str, Any]) -> dict[str, Any]:
    """An entry of its own for each choice, named and labelled like `p shape=2`."""
    expanded = {}
    for name, entry in entries.items():
        for picks, value in choices(entry):
            suffix = f" {described(picks)}" if picks else ""
            if suffix and name + suffix in entries:
                raise Fault(
                    f"its lists make {name + suffix!r}, which is there too; rename one", name
                )
            label = value.label and value.label + suffix
            expanded[name + suffix] = value.model_copy(update={"label": label}) if suffix else value
    return expanded
