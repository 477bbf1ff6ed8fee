"""The columns of one sample as arrays of numbers, with an entry for each row."""

import math

import numpy as np
from numpy.typing import NDArray

from stressrel.numerics import Array
from stressrel.reading.columns.cells import ABOVE, BELOW, EXACT, read_counts, read_ends, read_times
from stressrel.reading.columns.layout import SampleColumns
from stressrel.reading.columns.status import read_status
from stressrel.reading.files.source import quote
from stressrel.reading.options import column_option


def read_failed(sample: SampleColumns, sign: NDArray[np.int8]) -> NDArray[np.bool_] | None:
    """Return which rows are failures, or None if nothing says that any is not."""
    failed: NDArray[np.bool_] = sign != ABOVE
    role = next((role for role in ("status", "censored", "remark") if role in sample.details), None)
    if role is None:
        return None if failed.all() else failed
    column = sample.details[role]
    stated = (sign == EXACT) | (column.cells != "")
    if role == "remark":  # it marks the censored, so a sign adds to it
        failed &= read_status(column, role)
    else:
        failed[stated] = read_status(column.where(stated), role)
    for clash, complaint in (
        (failed & (sign == ABOVE), "is censored, but its status says failed"),
        (~failed & (sign == BELOW), "failed by then, but its status says that it outlasted it"),
    ):
        if clash.any():
            raise sample.time.error_at(
                clash,
                f"{complaint}; correct one, or pass {column_option('ignore', column.name)} "
                "if the signs say it all",
            )
    return failed


def read_numbers(
    sample: SampleColumns, mark: str, sign: NDArray[np.int8], failed: NDArray[np.bool_] | None
) -> dict[str, Array]:
    """Read each column, under the key that `to_records` knows it by."""
    _check_interval_columns(sample)
    time, details = sample.time, sample.details
    if time.role == "upper":
        numbers = {"upper": read_ends(time, mark)}
    elif "suspensions" in details:
        numbers = {"time": np.full(len(sign), math.nan)}
        numbers["time"][time.filled] = read_times(time.where(time.filled), mark)
    else:
        numbers = {"time": read_times(time, mark)}
    if failed is not None:
        numbers["status"] = failed.astype(float)
    for role, column in details.items():
        if role in ("lower", "entry", "suspensions"):
            numbers[role] = read_ends(column, mark)
            if role == "entry" and np.isnan(numbers[role]).any():
                time.source.note(f"units without {quote(column.name)} are watched from the start")
        elif role == "rank":
            numbers[role] = read_counts(column, empty=0)
        elif role in ("count", "failures", "removed"):
            numbers[role] = read_counts(column, empty=None if role == "count" else 0)
            if not column.filled.all():
                time.source.note(
                    f"cells without a value in column {quote(column.name)} are read as 0"
                )
    if (below := sign == BELOW).any():  # A value such as <3 is an interval that is open below.
        if "lower" not in numbers:
            numbers["lower"] = np.where(below, math.nan, numbers["time"])
        numbers["lower"][below & np.isnan(numbers["lower"])] = -math.inf
    return numbers


def _check_interval_columns(sample: SampleColumns) -> None:
    time, details = sample.time, sample.details
    if time.role == "upper" and "lower" not in details:
        raise time.source.error(
            f"column {quote(time.name)} ends intervals that have no start; "
            f"name that column with {column_option('lower')}"
        )
    if time.role == "upper" and (extra := details.keys() & {"qualifier", "suspensions"}):
        raise time.source.error(
            f"column {quote(details[extra.pop()].name)} cannot go with intervals; "
            "give a censored unit a lower end and no upper end"
        )
    if time.role != "upper" and "lower" in details and not time.filled.all():
        raise time.error_at(
            ~time.filled,
            f"gives no time; fill it in, or pass {column_option('upper', time.name)} "
            "if it leaves an interval open",
        )


def stack_suspensions(
    sample: SampleColumns, numbers: dict[str, Array]
) -> tuple[dict[str, Array], NDArray[np.int64]]:
    """Give a row each to the failures and suspensions that stand side by side.

    Return the new columns, and the line of each new row.
    """
    column = sample.details["suspensions"]
    times = np.column_stack([numbers["time"], numbers["suspensions"]])
    present = ~np.isnan(times)
    if (wrong := np.isinf(times[:, 1]) | ~present.any(axis=1)).any():
        raise column.error_at(
            wrong, "gives no time; fill it in, or delete the row if it is not data"
        )
    both = present.all(axis=1)
    if both.any() and sample.details.keys() - {"suspensions", "qualifier"}:
        raise column.error_at(
            both, "shares its row's other columns with a failure; give each a row and a status"
        )
    rows, suspended = np.nonzero(present)
    stacked = {role: values[rows] for role, values in numbers.items()}
    status = np.where(suspended, 0.0, stacked.get("status", 1.0))
    return stacked | {"time": times[present], "status": status}, column.lines[rows]
