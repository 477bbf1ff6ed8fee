"""Samples given in Python: lists, mappings of columns, SciPy's CensoredData and data frames.

The functions here take any data that `fit` takes. Their keywords are those of `read`, and apply to
the files and data frames among the data.
"""

import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stressrel.errors import InputError, suggest
from stressrel.numerics import Array
from stressrel.reading import (
    DataSet,
    NamedSamples,
    OneSample,
    limits,
    read,
    read_alone_or_both,
    read_named,
    read_one,
)
from stressrel.reading.files.source import Frame, is_frame, quote
from stressrel.reading.options import ReadOptions
from stressrel.reading.records import gather, join, to_records
from stressrel.reading.samples.variables import no_data_message
from stressrel.sides import SIDES

Times = ArrayLike | Mapping[str, ArrayLike] | Frame
Data = DataSet | OneSample | NamedSamples | str | os.PathLike[str] | Times | Mapping[str, Any]

ALSO_IN_FIT = ("where", "ignore_others", "by")  # the keywords of `read` that `fit` takes too
COUNTS = ("removed", "count", "failures")
KEYS = ("time", "status", *COUNTS, "lower", "upper", "entry", "rank")


def data_set(stress: Any, strength: Any, **keywords: Any) -> DataSet:
    """Take two samples. If `strength` is None, `stress` must be something that holds both."""
    if strength is not None:
        sides = _samples_by_name({"stress": stress, "strength": strength}, keywords)
        both = join(sides["stress"], sides["strength"])
        return _with_alignment(both, stress, strength)
    if isinstance(stress, DataSet):
        _refuse_selection(keywords)
        return stress
    if _is_table(stress):
        with _pointing_to_read():
            return read(stress, **keywords)
    if isinstance(stress, Mapping) and set(stress) == set(SIDES):
        return data_set(stress["stress"], stress["strength"], **keywords)
    raise InputError("give both samples: fit(stress, strength), or one file that holds them")


def _with_alignment(both: DataSet, stress: Any, strength: Any) -> DataSet:
    """Two Series are paired by their indexes, and two lists of one length by their positions."""
    first, second = _index(stress), _index(strength)
    if both.stress.heading or both.strength.heading or _lost_order(stress) or _lost_order(strength):
        return both
    if first is None or second is None:
        return replace(both, aligned=len(both.stress.time) == len(both.strength.time))
    if (order := _positions(first, second)) is None:
        return both
    records = replace(both.strength.take(order), line=both.stress.line)
    return replace(both, strength=records, aligned=True, side_by_side=True)


def _contents(values: Any) -> Iterable[Any]:
    return values.values() if isinstance(values, Mapping) else [values]


def _lost_order(values: Any) -> bool:
    """A CensoredData sorts its values by their kind of censoring, and forgets their positions."""
    return any(
        _is_censored_data(data) and sum(len(kind) > 0 for kind in _censored_values(data)) > 1
        for data in _contents(values)
    )


def _index(values: Any) -> Any:
    """Return the index of a pandas Series, or of the first one in a mapping, or else None."""
    series = (c for c in _contents(values) if hasattr(c, "reindex") and not is_frame(c))
    return next((column.index for column in series), None)


def _positions(wanted: Any, index: Any) -> NDArray[np.intp] | None:
    """Return the position in `index` of each label wanted, or None if the labels differ."""
    if index.equals(wanted):
        return np.arange(len(index))
    if not (index.is_unique and wanted.is_unique and len(index) == len(wanted)):
        return None
    positions: NDArray[np.intp] = index.get_indexer(wanted)
    return positions if (positions >= 0).all() else None


def alone_or_both(stress: Any, strength: Any, **keywords: Any) -> OneSample | DataSet:
    """Take two samples as `data_set` does, or else the only sample as the strength."""
    if strength is None and _is_table(stress):
        with _pointing_to_read():
            return read_alone_or_both(stress, **keywords)
    if stress is None and strength is not None:
        return one_sample(strength, "strength", **keywords)
    has_stress = isinstance(stress, DataSet) or (isinstance(stress, Mapping) and "stress" in stress)
    if strength is not None or stress is None or has_stress:
        return data_set(stress, strength, **keywords)
    return one_sample(stress, "strength", **keywords)


def named_samples(data: Any, names: Sequence[str], **keywords: Any) -> NamedSamples:
    """Take the samples of an event's variables.

    `data` is a file, a list of files, a data frame, what a reader returned, or a mapping from the
    names to anything that `one_sample` takes. A single variable's sample needs no mapping.
    """
    paths = list(data) if isinstance(data, list | tuple) else [data]
    if paths and all(map(_is_table, paths)):
        with _pointing_to_read():
            return read_named(paths, names, **keywords)
    if isinstance(data, DataSet | NamedSamples):
        _refuse_selection(keywords)
        return _pick_named(data, names)
    # For a single variable, a mapping such as {"time": ..., "status": ...} is the sample itself.
    by_name = isinstance(data, Mapping) and (
        len(names) > 1 or names[0] in data.keys() - KEYS or not data.keys() & {"time", "upper"}
    )
    if not by_name:
        if len(names) > 1:
            raise InputError(
                f"the event needs the samples of {', '.join(names)}; "
                "give a mapping from those names to their samples, or one file that holds them"
            )
        data = {names[0]: data}
    if missing := [name for name in names if name not in data]:
        raise InputError(no_data_message(missing, "samples", list(map(str, data))))
    samples = _samples_by_name({name: data[name] for name in names}, keywords)
    return gather(samples, _left_out([str(key) for key in data if key not in samples]))


def _samples_by_name(data: Mapping[str, Any], keywords: Mapping[str, Any]) -> dict[str, OneSample]:
    """Take each variable's sample. The keywords are for those that are tables."""
    if not any(map(_is_table, data.values())):
        _refuse_selection(keywords)
    return {
        name: one_sample(values, name, **(keywords if _is_table(values) else {}))
        for name, values in data.items()
    }


def _refuse_selection(keywords: Mapping[str, Any]) -> None:
    if keywords.get("where"):
        raise InputError(
            "where= selects rows while a file or a data frame is read; "
            "give that to fit, or pass where= to stressrel.read"
        )


def _pick_named(data: DataSet | NamedSamples, names: Sequence[str]) -> NamedSamples:
    """Pick from samples that were read already. A side can also be picked by its label."""
    if isinstance(data, DataSet):
        sides = {side: getattr(data, side) for side in SIDES}
        available = {side if side in names else r.label: r for side, r in sides.items()}
    else:
        available = data.records
    if missing := [name for name in names if name not in available]:
        raise InputError(no_data_message(missing, "samples", list(available)))
    notes = (*data.notes, *_left_out([key for key in available if key not in names]))
    return NamedSamples({name: available[name] for name in names}, data.unit, notes)


def _left_out(keys: Sequence[str]) -> list[str]:
    return [f"The samples {quote(*keys)} are left out."] if keys else []


def one_sample(values: Any, name: str, **keywords: Any) -> OneSample:
    """Take one sample: times, a mapping, SciPy's CensoredData, a data frame or a file.

    `name` is "stress", "strength" or the name of any other variable.
    """
    if isinstance(values, Mapping) and set(values) == {name} and name != "time":
        return one_sample(values[name], name, **keywords)
    if not _is_table(values):
        _refuse_selection(keywords)
    if isinstance(values, OneSample):
        return values
    holds_names = isinstance(values, DataSet) or _is_table(values)
    if isinstance(values, NamedSamples) or (holds_names and name not in SIDES):
        named = named_samples(values, [name], **keywords)
        return OneSample(named.records[name], named.unit, named.notes)
    if isinstance(values, DataSet):
        notes = (*values.notes, f"Only the {name} sample is used.")
        return OneSample(getattr(values, name), values.unit, notes)
    if _is_table(values):
        with _pointing_to_read():
            return read_one(values, name, **keywords)
    if isinstance(values, Mapping):
        return _from_columns(values, name)
    if _is_censored_data(values):
        return _from_columns(_intervals(values), name)
    return _from_columns({"time": values}, name)


@contextmanager
def _pointing_to_read() -> Iterator[None]:
    """If a message offers a keyword such as `decimal=`, add that `read` takes it, and not `fit`."""
    try:
        yield
    except InputError as error:
        only_in_read = {keyword.name for keyword in fields(ReadOptions)} - set(ALSO_IN_FIT)
        if not any(f"{keyword}=" in str(error) for keyword in only_in_read):
            raise
        raise InputError(f"{error} (in stressrel.read, whose result fit takes)") from None


def _is_table(values: Any) -> bool:
    return isinstance(values, str | os.PathLike) or is_frame(values)


def _is_censored_data(values: Any) -> bool:
    # scipy.stats is slow to import, and nobody holds a CensoredData unless it is loaded already.
    stats = sys.modules.get("scipy.stats")
    return stats is not None and isinstance(values, stats.CensoredData)


def _censored_values(data: Any) -> tuple[Array, Array, Array, Array]:
    """Return the exact, left-censored and right-censored values, and the intervals as (n, 2).

    These are private attributes. SciPy's CensoredData has no public way to get its values back.
    """
    return data._uncensored, data._left, data._right, data._interval


def _intervals(data: Any) -> dict[str, Array]:
    """Write each observation of a CensoredData as an interval."""
    exact, left, right, between = _censored_values(data)
    return {
        "lower": np.concatenate([exact, np.full(len(left), -np.inf), right, between[:, 0]]),
        "upper": np.concatenate([exact, left, np.full(len(right), np.inf), between[:, 1]]),
    }


def _from_columns(values: Mapping[str, Any], name: str) -> OneSample:
    """Take a sample from its columns, such as {"time": [...], "status": [...]}."""
    _check_keys(values, name)
    numbers = {key: _numbers(name, key, value) for key, value in values.items()}
    size = len(numbers["time" if "time" in numbers else "upper"])
    for key, column in numbers.items():
        if len(column) != size:
            raise InputError(f"{name}: has {size} times but {len(column)} values of {key}")
        if (index := _index(values[key])) is not None:
            if (order := _positions(_index(values), index)) is None:
                raise InputError(
                    f"{name}: the index of {key} has other labels than that of the first Series; "
                    "align them, or pass .to_numpy() of each to match them by position"
                )
            numbers[key] = column[order]
    records = to_records(numbers, name, np.arange(1, size + 1), "", f"{name}, row")
    lost = np.flatnonzero((numbers.get("count", 1) == 0) & (numbers.get("removed", 0) > 0))
    if not lost.size:
        return OneSample(records)
    note = (
        f"Row {lost[0] + 1} of the {name} has a count of 0. Such a row is left out, and so are its "
        "removed units. If count is the number that failed at each time, name it 'failures'."
    )
    return OneSample(records, notes=(note,))


def _check_keys(values: Mapping[str, Any], name: str) -> None:
    for key in values:
        if key not in KEYS:
            raise InputError(f"{name}: unknown column {key!r}; {suggest(key, KEYS)}")
    for pair in (("time", "upper"), ("count", "failures"), ("status", "failures")):
        if set(pair) <= set(values):
            raise InputError(f"{name}: has both {pair[0]!r} and {pair[1]!r}; keep one")
    if "time" not in values and not {"lower", "upper"} <= set(values):
        raise InputError(f"{name}: the column 'time' is missing; add it, or 'lower' and 'upper'")


def _numbers(name: str, key: str, values: Any) -> Array:
    """Convert one column of a mapping, and check that its values suit its key."""
    try:
        has_dates = _holds_dates(np.asarray(values))
        masked: Any = np.ma.asarray([] if has_dates else values, dtype=float)
        column: Array = np.ma.filled(masked, np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{name}: {key} must hold numbers") from None
    if has_dates:
        raise InputError(
            f"{name}: {key} holds dates or durations, which have no unit as numbers; give numbers "
            "in a unit of your choice, such as (end - start) / np.timedelta64(1, 'h')"
        )
    if column.ndim != 1:
        raise InputError(f"{name}: {key} must be a flat list of numbers")
    if key == "time":
        valid, wanted = np.isfinite(column), "a finite number, so drop any padding"
    elif key == "status":
        valid, wanted = np.isin(column, (0, 1)), "1 (failed) or 0 (censored)"
    elif key in (*COUNTS, "rank"):
        least = 1 if key == "rank" else 0
        valid = (column >= least) & (column <= limits.UNITS) & (column == column.round())
        wanted = f"a whole number from {least} to {limits.UNITS:,}"
    else:  # The end of an interval may be open, and so may an entry.
        return np.asarray(column)
    if not valid.all():
        row = valid.argmin()
        raise InputError(f"{name}, row {row + 1}: {key} is {column[row]:g}; it must be {wanted}")
    return np.asarray(column)


def _holds_dates(values: NDArray[Any]) -> bool:
    """Tell dates and durations, which NumPy would silently turn into nanoseconds or days."""
    if values.dtype != object:
        return values.dtype.kind in "mM"
    kinds = (date, timedelta, np.datetime64, np.timedelta64)
    return any(isinstance(value, kinds) for value in values.flat)
