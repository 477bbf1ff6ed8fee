"""Samples as the columns of a data file, in the order in which their schemes read them back."""

from collections.abc import Mapping

import numpy as np

from stressrel.data.sample import Sample
from stressrel.errors import InputError
from stressrel.numerics import Array
from stressrel.numerics.axes import Axis
from stressrel.schemes.base import Scheme

Columns = dict[str, Array]
Row = tuple[str | float, ...]


def in_users_units(sample: Sample, axis: Axis, name: str) -> Sample:
    """Decode a drawn sample, unless rounding would leave a time that its family cannot give."""
    in_user_units = sample.decoded(axis)
    if (in_user_units.outside(axis) & (in_user_units.units > 0)).any():
        raise InputError(
            f"a {name} rounds to the end of the support, so no file can hold these data"
        )
    return in_user_units


def columns_of(sample: Sample, scheme: Scheme) -> Columns:
    """A batch of one as `time`, `status` and `removed`, or as `lower`, `upper` and `count`."""
    order = np.flatnonzero(sample.units)[:: -1 if scheme.descending else 1]
    if sample.run is not None:
        order = order[np.argsort(sample.run[order, 0], kind="stable")]
    time, failed, units = (a[order, 0] for a in (sample.x, sample.failed, sample.units))
    if sample.lower is not None:
        return _intervals(sample.lower[order, 0], time, failed, units - failed)
    columns = {"time": time, "status": failed.astype(int), "removed": units.astype(int) - 1}
    return columns if sample.rank is None else columns | {"rank": sample.rank[order, 0].astype(int)}


def _intervals(lower: Array, time: Array, failed: Array, censored: Array) -> Columns:
    """Give each time a row for its failures, and then one for its censored units.

    An open end is NaN, and rows without units are left out.
    """
    pairs = {
        "lower": (np.where(lower > -np.inf, lower, np.nan), time),
        "upper": (time, np.full_like(time, np.nan)),
        "count": (failed.astype(int), censored.astype(int)),
    }
    kept = np.column_stack(pairs["count"]) > 0
    return {key: np.column_stack(pair)[kept] for key, pair in pairs.items()}


def one_table(samples: Mapping[str, Columns]) -> list[Row]:
    """A header and the rows of all the samples, in a form that suits each of them."""
    as_intervals = any("upper" in columns for columns in samples.values())
    header = ["lower", "upper", "count"] if as_intervals else ["time", "status", "removed"]
    header += ["rank"] if any("rank" in columns for columns in samples.values()) else []
    rows: list[Row] = [("sample", *header)]
    for name, columns in samples.items():
        if as_intervals and "time" in columns:
            time, failed = columns["time"], columns["status"]
            columns = columns | _intervals(time, time, failed, columns["removed"] + 1 - failed)
        # A unit that was not ranked counts as the first in a set of one.
        columns = {"rank": np.ones(len(columns[header[0]]), dtype=int)} | columns
        rows += [(name, *row) for row in zip(*(columns[k].tolist() for k in header), strict=True)]
    return rows
