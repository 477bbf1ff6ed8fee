"""The samples that a table holds, once its columns have their roles."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from stressrel.numerics import Array
from stressrel.reading import names
from stressrel.reading.columns.cells import decimal_mark, read_signs
from stressrel.reading.columns.layout import SampleColumns, settle_counts
from stressrel.reading.columns.leftovers import adopt_obvious_columns, refuse_doubtful
from stressrel.reading.columns.long import group_rows, lay_out_long
from stressrel.reading.columns.wide import is_wide, lay_out_wide
from stressrel.reading.files.source import quote
from stressrel.reading.files.table import DataColumn, DataTable, quote_names
from stressrel.reading.files.workbook import unsaved_formula
from stressrel.reading.records import IgnoredColumn, Records, to_records
from stressrel.reading.samples.values import (
    measured_columns,
    read_failed,
    read_numbers,
    stack_suspensions,
)

Groups = dict[str, NDArray[np.bool_]]  # the rows of each label

# When one of these roles is inferred, a note says what the column is taken to be.
MEANINGS = {
    "lower": "the start of each failure's interval",
    "entry": "the time at which each unit came under watch",
    "suspensions": "the times of censored units",
    "failures": "the number of failures at each time",
}


@dataclass(frozen=True)
class FoundSample:
    """A sample from a table, before it is known which variable it belongs to."""

    records: Records
    heading: str  # of its column of times
    role: str | None  # of that column: a side, if the user named it for one


def read_samples(table: DataTable) -> list[FoundSample]:
    """Return the samples that the table's source asks for, in the order of the file."""
    wide = is_wide(table)
    samples = lay_out_wide(table) if wide else [lay_out_long(table)]
    for sample in samples:
        settle_counts(sample)
    adopt_obvious_columns(samples)
    unused = _account_for_columns(table, samples)
    wanted = [_wanted_rows(sample, wide) for sample in samples]
    samples, groups = [sample for sample, _ in wanted], [rows for _, rows in wanted]
    signs = [read_signs(sample.time, sample.details.get("qualifier")) for sample in samples]
    failed = [read_failed(sample, sign) for sample, sign in zip(samples, signs, strict=True)]
    refuse_doubtful(table, samples, failed)
    mark = decimal_mark(
        table, [column for sample in samples for column in measured_columns(sample)]
    )
    return [
        FoundSample(
            _with_context(records, sample, unused, mark), sample.time.name, sample.time.role
        )
        for sample, rows, sign, status in zip(samples, groups, signs, failed, strict=True)
        for records in _records(sample, read_numbers(sample, mark, sign, status), rows)
    ]


def _with_context(
    records: Records, sample: SampleColumns, unused: list[DataColumn], mark: str
) -> Records:
    """Add the header, and what the unused columns hold on the sample's lines."""
    ignored = []
    for column in unused:
        rows = np.searchsorted(column.lines, records.line)
        cells = np.where(column.filled[rows], column.cells[rows], "")
        ignored.append(IgnoredColumn(column.name, cells, mark))
    return replace(records, heading=sample.time.name, ignored=tuple(ignored))


def _account_for_columns(table: DataTable, samples: list[SampleColumns]) -> list[DataColumn]:
    """Return the unused columns. Note them and the inferred ones; refuse unsaved formulas."""
    source, options = table.source, table.source.options
    used = [column for sample in samples for column in sample.used]
    for column in used:
        if (row := source.uncalculated.get(column.position, 0)) >= column.lines[0]:
            raise unsaved_formula(source, column.position, row)
    if unused := [column for column in table.columns if column not in used]:
        source.note(f"these columns are ignored: {quote_names(unused)}")
    for sample in samples:
        for role, column in sample.details.items():
            if role in MEANINGS and not (column.given or column.name == role == "lower"):
                source.note(f"column {quote(column.name)} is read as {MEANINGS[role]}")
    coded = any(sample.details.keys() & {"status", "censored"} for sample in samples)
    if not coded and (options.failed, options.censored) != (None, None):
        source.note("the status codes given have no effect, as there is no status column")
    return unused


def _wanted_rows(sample: SampleColumns, wide: bool) -> tuple[SampleColumns, Groups]:
    """Drop the rows of other groups, or in a wide table those that this sample does not fill."""
    time = sample.time
    if sample.labels:
        groups = group_rows(sample.labels)
        keep = np.logical_or.reduce(list(groups.values()))
        return sample.where(keep), {label: rows[keep] for label, rows in groups.items()}
    if wide:
        details = [column for role, column in sample.details.items() if role != "rank"]
        keep = np.logical_or.reduce([column.filled for column in (time, *details)])
        if not keep.any():
            raise time.source.error(f"column {quote(time.name)} is empty; add that sample's times")
        if len(gaps := time.lines[~keep & (time.lines < time.lines[keep][-1])]):
            time.source.note(f"column {quote(time.name)} has no value on {time.source.lines(gaps)}")
        sample = sample.where(keep)
    label = time.variable or names.without_unit(time.name)
    return sample, {label: np.ones(len(sample.time.cells), bool)}


def _records(sample: SampleColumns, numbers: dict[str, Array], groups: Groups) -> list[Records]:
    """Split the numbers of a long table by label. A wide table's sample is a single group."""
    source, lines = sample.time.source, sample.time.lines
    if "suspensions" in numbers:
        numbers, rows = stack_suspensions(sample, numbers)
        lines, groups = lines[rows], {label: in_group[rows] for label, in_group in groups.items()}
    found = []
    for label, in_group in groups.items():
        columns = {role: values[in_group] for role, values in numbers.items()}
        if "rank" in columns and not columns["rank"].all():
            source.note(f"the ranks of {quote(label)} are ignored, as some are missing")
            del columns["rank"]
        file = "" if source.path is None else source.name
        records = to_records(
            columns, label, lines[in_group], file, f"{source.name}, {source.line_word}"
        )
        records = replace(records, checksum=source.checksum)
        if not (records.failed.any() or records.censored.any()):
            raise source.error(
                f"every count of {quote(label)} is 0; add its units", lines[in_group][0]
            )
        if sample.labels is None and _ends_in_its_sum(records.time):
            source.note(
                f"{source.lines(lines[-1:])} is the sum of those above it, but is read as data"
            )
        found.append(records)
    return found


def _ends_in_its_sum(time: Array) -> bool:
    return len(time) > 3 and math.isclose(sum(time[:-1].tolist()), time[-1])
