"""The samples that a table holds, once its columns have their roles."""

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
from stressrel.reading.files.quantities import common_unit
from stressrel.reading.files.source import quote
from stressrel.reading.files.table import DataColumn, DataTable, quote_names
from stressrel.reading.files.workbook import unsaved_formula
from stressrel.reading.records import IgnoredColumn, OneSample, to_records
from stressrel.reading.rows.summaries import refuse_summary_labels
from stressrel.reading.samples.values import read_failed, read_numbers, stack_suspensions

Groups = dict[str, NDArray[np.bool_]]  # the rows of each label

# When one of these roles is inferred, a note says what the column is taken to be.
MEANINGS = {
    "lower": "the start of each failure's interval",
    "entry": "the time at which each unit came under watch",
    "suspensions": "the times of censored units",
    "failures": "the number of failures at each time",
}


@dataclass(frozen=True)
class FoundSample(OneSample):
    """A sample from a table, before it is known which variable it belongs to."""

    role: str | None = None  # that of its column of times, which the user may have set to a side

    def labelled(self, label: str, *notes: str) -> OneSample:
        return OneSample(replace(self.records, label=label), self.unit, (*self.notes, *notes))

    @property
    def is_unnamed(self) -> bool:
        """Whether its label is only its header, such as `time`."""
        return self.records.label == names.without_unit(self.records.heading)


def read_samples(table: DataTable) -> list[FoundSample]:
    """Return the samples that the table's source asks for, in the order of the file."""
    wide = is_wide(table)
    samples = lay_out_wide(table) if wide else [lay_out_long(table)]
    for sample in samples:
        settle_counts(sample)
    adopt_obvious_columns(samples)
    unused = _account_for_columns(table, samples)
    wanted = [_wanted_rows(sample, wide) for sample in samples]
    samples = [sample for sample, _ in wanted]
    for column in _may_label_summaries(table, samples[0], unused):
        refuse_summary_labels(column)
    signs = [read_signs(sample.time, sample.details.get("qualifier")) for sample in samples]
    failed = [read_failed(sample, sign) for sample, sign in zip(samples, signs, strict=True)]
    refuse_doubtful(table, samples, failed)
    mark = decimal_mark(table, [column for sample in samples for column in sample.measured])
    found = []
    for (sample, groups), sign, status in zip(wanted, signs, failed, strict=True):
        numbers = read_numbers(sample, mark, sign, status)
        for label, rows in groups.items():
            found.append(_sample_of_rows(sample, numbers, label, rows, unused, mark))
    return [replace(sample, notes=tuple(dict.fromkeys(table.source.notes))) for sample in found]


def _account_for_columns(table: DataTable, samples: list[SampleColumns]) -> list[DataColumn]:
    """Return the unused columns, and note them and the roles that were inferred.

    A column that is used must not hold formulas that were never calculated.
    """
    source, options = table.source, table.source.options
    used = [column for sample in samples for column in sample.used]
    for column in used:
        if (row := source.uncalculated.get(column.position, 0)) >= column.lines[0]:
            raise unsaved_formula(source, column.position, row)
    unused = [column for column in table.columns if column not in used and column.role != "unit"]
    selecting = table.named_any(options.selecting)
    if ignored := [column for column in unused if column not in selecting]:
        source.note(f"these columns are ignored: {quote_names(ignored)}")
    for sample in samples:
        for role, column in sample.details.items():
            if role in MEANINGS and not (column.given or column.name == role == "lower"):
                source.note(f"column {quote(column.name)} is read as {MEANINGS[role]}")
    coded = any(sample.details.keys() & {"status", "censored"} for sample in samples)
    if not coded and options.lists_codes:
        source.note("the status codes given have no effect, as there is no status column")
    return unused


def _may_label_summaries(
    table: DataTable, sample: SampleColumns, unused: list[DataColumn]
) -> list[DataColumn]:
    """Return the columns in which a word such as "average" would speak of the whole row."""
    if sample.labels:  # Here it may name a group or a grade.
        return [column for column in unused if column.is_numeric]
    # A box of statistics may also stand beside the table, with its own column of numbers.
    beside = [c for c in unused if c.is_numeric and not c.filled.all()]
    boxes = [c.position - 1 for c in beside if c.position - 1 > sample.time.position]
    return [column for column in table.columns if column.position not in boxes]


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


def _sample_of_rows(
    sample: SampleColumns,
    numbers: dict[str, Array],
    label: str,
    rows: NDArray[np.bool_],
    unused: list[DataColumn],
    mark: str,
) -> FoundSample:
    """Take the rows of one label. A wide table's sample is a single group."""
    sample, numbers = sample.where(rows), {role: values[rows] for role, values in numbers.items()}
    source, lines = sample.time.source, sample.time.lines
    if "suspensions" in numbers:
        numbers, lines = stack_suspensions(sample, numbers)
    if "rank" in numbers and not numbers["rank"].all():
        source.note(f"the ranks of {quote(label)} are ignored, as some are missing")
        del numbers["rank"]
    file = "" if source.path is None else source.name
    records = to_records(numbers, label, lines, file, f"{source.name}, {source.line_word}")
    if not (records.failed.any() or records.censored.any()):
        raise source.error(f"every count of {quote(label)} is 0; add its units", lines[0])
    ignored = tuple(
        IgnoredColumn(c.name, np.where(c.filled, c.cells, "")[c.lines.searchsorted(lines)], mark)
        for c in unused
    )
    records = replace(
        records,
        checksum=source.checksum,
        selection=source.selection,
        heading=sample.time.name,
        ignored=ignored,
    )
    return FoundSample(records, common_unit(sample.measured, label), role=sample.time.role)
