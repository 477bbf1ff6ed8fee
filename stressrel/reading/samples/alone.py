"""Whether a file holds both sides, or one sample of strengths.

A file of two samples with a mistake in it must get the message about that mistake. So a file that
cannot be read as two samples is read as one only if nothing in it looks like a second sample.
"""

from dataclasses import replace
from pathlib import PurePath

from stressrel.errors import InputError, option
from stressrel.reading import names
from stressrel.reading.columns.leftovers import refuse_totals
from stressrel.reading.columns.long import label_columns
from stressrel.reading.columns.roles import assign_roles
from stressrel.reading.columns.wide import likely_samples
from stressrel.reading.files.source import Source, quote
from stressrel.reading.files.table import DataColumn, DataTable
from stressrel.reading.options import column_option
from stressrel.reading.records import DataSet, OneSample
from stressrel.reading.samples.extract import FoundSample, read_samples
from stressrel.reading.samples.sides import as_one_side, pair_up


def alone_or_both(table: DataTable) -> OneSample | DataSet:
    """Read a table whose source asks for both sides."""
    source = table.source
    alone = table.copy_for(replace(source, sides=("strength",), notes=[*source.notes]))
    assign_roles([table])
    try:
        return pair_up([source], read_samples(table))
    except InputError as error:
        for labels in label_columns(table):
            if len(labels.values) == 2:  # "Total" below one sample would pass for a second one.
                refuse_totals(labels)
        if _has_two_samples(table):
            raise
        if column := _possible_labels(table):
            ignore = column_option("ignore", column.name)
            raise InputError(f"{error}, or pass {ignore} if the rows are all one sample") from None
    assign_roles([alone])
    (sample,) = read_samples(alone)
    if not _is_strength_picked(table):
        _refuse_stress(alone.source, sample)
    return as_one_side(alone.source, sample)


def _is_strength_picked(table: DataTable) -> bool:
    return table.source.options.strength is not None or bool(table.given("strength"))


def _has_two_samples(table: DataTable) -> bool:
    options = table.source.options
    if options.stress is not None or table.given("stress"):
        return True
    picked, chosen = _is_strength_picked(table), names.fold(options.strength or "")
    for column in label_columns(table):
        labels = set(map(names.fold, column.values))
        if len(labels) > 1 and "stress" in map(names.side_of, labels - {chosen}):
            return True
        # Of two groups, picking the strength makes the other one the stress.
        if len(labels) == 2 and chosen in labels:
            return True
        if len(labels) > 1 and not picked and (column.role == "sample" or "strength" in labels):
            return True
    if table.given("time"):
        return False
    columns = {*table.given("strength"), *likely_samples(table)}
    stresses = {c for c in table.with_role("time", "upper") if names.side_of(c.name) == "stress"}
    if stresses and len(columns | stresses) > 1:
        return True
    return len(columns) == 2 if picked else len(columns) > 1


def _possible_labels(table: DataTable) -> DataColumn | None:
    """Return a column of two labels, such as two materials, unless the values are all strengths."""
    headers = [names.side_of(column.name) for column in table.with_role("time", "upper")]
    if _is_strength_picked(table) or "strength" in headers:
        return None
    return next((c for c in label_columns(table) if len(set(map(names.fold, c.values))) > 1), None)


def _refuse_stress(source: Source, sample: FoundSample) -> None:
    """Stop if the sample is called the stress: by its label, else its header, else its file."""
    clues = (sample.records.label, sample.heading, PurePath(source.path or "").stem)
    clue = next((clue for clue in clues if names.side_of(clue)), None)
    if clue and names.side_of(clue) == "stress":
        raise source.error(
            f"{quote(clue)} says that the only sample is the stress; add the strength sample, "
            f"state the strength with {option('known-strength', 'SIDE')}, or if these are "
            f"strengths, pass {option('strength', quote(sample.records.label))}"
        )
