"""The notation for the units that a test withdraws at each failure."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field, RootModel, model_serializer

from stressrel.distributions.families.call import NUMBER
from stressrel.errors import InputError, suggest
from stressrel.numerics import Array
from stressrel.spec.fields import Number, Section, one_of, shown, whole

MAX_UNITS = 1_000_000
PLACES = ("last", "first", "middle", "equal")


class Pattern(Section):
    """Removals for any size. The list repeats along the failures."""

    weights: list[Annotated[Number, Field(ge=0)]] | None = Field(None, min_length=1)
    """Share the removals out in these proportions."""
    offsets: list[Number] | None = Field(None, min_length=1)
    """Add these to an equal share."""
    binomial: Annotated[Number, Field(ge=0, le=1)] | None = None
    """At each failure, withdraw each spare unit with this chance."""


class RemovalCounts(RootModel[list[tuple[int, int]]]):
    """Removals that are listed for each failure, as pairs of a count and its number of repeats.

    They are expanded only when needed, since many plans like '0*1000000' would fill the memory.
    """

    def expanded(self) -> Array:
        return np.repeat(*np.transpose(self.root))

    @model_serializer
    def _as_list(self) -> Any:
        return self.expanded().tolist()


def read_removals(value: Any) -> Any:
    """Read a `Pattern`, one of the `PLACES`, or `RemovalCounts`."""
    if isinstance(value, Mapping):
        return one_of(Pattern, value)
    if isinstance(value, str) and value.strip().isalpha():
        if value.strip() not in PLACES:
            raise InputError(f"unknown pattern {value!r}; {suggest(value, PLACES)}")
        return value.strip()
    items = value if isinstance(value, list | tuple | np.ndarray) else str(value).split(",")
    runs, failures = list[tuple[int, int]](), 0
    for item in items:
        count, *repeats = (whole(part) for part in re.split(r"[*×]", str(item), maxsplit=1))
        times = repeats[0] if repeats else 1
        if count < 0 or times < 0:
            raise InputError(f"removals cannot be negative, as in {shown(item)}")
        if count > MAX_UNITS or (failures := failures + times) > MAX_UNITS:
            raise InputError(f"a scheme is limited to {MAX_UNITS:,} units")
        runs.append((count, times))
    if not failures:
        raise InputError("lists no failure; write it like [2, 0, 2] or '0*9, 30'")
    return RemovalCounts(runs)


def lists_several_plans(items: Sequence[Any]) -> bool:
    """Whether a list holds several plans, or the counts of one.

    [first, last] and [[2, 0], [0, 2]] are two plans each, while [2, 0] and [0*9, 3] are one.
    """

    def is_plan(item: Any) -> bool:
        if isinstance(item, str):
            return item.strip().isalpha() or "," in item
        return isinstance(item, list | tuple | Mapping)

    # Beside a bare count, a word is more likely a slip, as in [2, o, 2].
    has_count = any(re.fullmatch(NUMBER, str(item)) for item in items)
    return any(map(is_plan, items)) and not has_count


def share_out(pattern: str | Pattern, removed: int, failures: int) -> Array:
    """How many units are withdrawn at each failure, if `removed` are in all."""
    weights, offsets = np.ones(failures), np.zeros(failures)
    if isinstance(pattern, Pattern) and pattern.binomial is not None:
        pattern = "last"  # `BinomialRemovals` starts from this plan, and draws the actual removals.
    if isinstance(pattern, Pattern):
        weights = np.resize(pattern.weights or weights, failures)
        offsets = np.resize(pattern.offsets or offsets, failures)
    elif pattern != "equal":
        place = {"first": 0, "middle": (failures - 1) // 2, "last": failures - 1}[pattern]
        weights = np.arange(failures) == place
    counts = removed * weights / (weights.sum() or np.nan) + offsets
    rounded = counts.round()
    if not np.allclose(counts, rounded, rtol=0) or rounded.min() < 0 or rounded.sum() != removed:
        raise InputError(
            f"the pattern does not split {removed} removals over {failures} failures into whole "
            "numbers that add up; list the removals, or change the size"
        )
    return rounded.astype(int)
