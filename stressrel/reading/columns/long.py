"""A long table: one column of times, and perhaps one of labels that says whose each row is."""

import numpy as np
from numpy.typing import NDArray

from stressrel.errors import InputError, meant_by, option
from stressrel.grouping import grouped
from stressrel.reading import names
from stressrel.reading.columns.layout import DETAILS, SampleColumns
from stressrel.reading.columns.status import looks_like_status
from stressrel.reading.files.source import quote
from stressrel.reading.files.table import MAX_DISTINCT, DataColumn, DataTable, quote_names
from stressrel.reading.options import column_option
from stressrel.sides import SIDES


def lay_out_long(table: DataTable) -> SampleColumns:
    """Choose the columns of times and of labels, and attach all the others to them."""
    candidates = label_columns(table)
    labels = _only_candidate(table, candidates, "sample") if candidates else None
    named = table.given("time", "upper", *SIDES) or table.with_role("time", "upper")
    unknown = [c for c in table.with_role(None) if c is not labels and c.is_numeric]
    time = _only_candidate(table, [c for c in named if c.is_numeric] or named or unknown, "time")
    if not named:
        table.source.note(f"the values are taken from column {quote(time.name)}")
    if labels and labels.role != "sample":
        table.source.note(f"the samples are told apart by column {quote(labels.name)}")
    sample = SampleColumns(time, labels)
    for column in sorted(table.with_role(*DETAILS), key=lambda column: not column.given):
        sample.attach(column, str(column.role))
    # A column is settled if the user rules it out, or names another for its role.
    settled = {"ignore", "unit", *DETAILS, *(column.role for column in table.given("sample"))}
    sample.leftovers = [
        column
        for column in table.columns
        if column not in sample.used
        and column.role not in settled
        and not (time.given and names.is_plain_time(column.name))
    ]
    return sample


def _only_candidate(table: DataTable, candidates: list[DataColumn], role: str) -> DataColumn:
    if len(candidates) == 1:
        return candidates[0]
    subject = (
        f"each of {quote_names(candidates)}"
        if candidates
        else f"none of {quote_names(table.columns)}"
    )
    remedy = f"name it with {column_option(role)}"
    if role == "time" and len(candidates) == 2:
        remedy += f", or an interval with {column_option('lower')} and {column_option('upper')}"
    raise table.error(f"{subject} could be the {role} column; {remedy}{table.hint_about_names}")


def label_columns(table: DataTable) -> list[DataColumn]:
    """Return the columns most likely to hold the labels."""
    if table.source.variables:
        return table.given("sample") or _naming_most_variables(table)
    sides = table.source.sides
    picked = set(map(names.fold, table.source.labels.values()))

    def evidence(column: DataColumn) -> tuple[bool, ...]:
        """The signs that it holds labels. The strongest is first, so that it decides a `max`."""
        labels = column.folded
        repeats = len(labels) < max(3, min(len(column.cells), MAX_DISTINCT))
        named = column.role == "sample"
        if not sides and not named:  # one of two files needs no label, so none is inferred
            return (False,)
        inferred = len(sides) == 2 and not looks_like_status(column)
        has_all_picked = len(picked) == len(sides) > 0 and picked <= labels
        names_a_side = bool(labels & {*SIDES, *picked})
        return (
            has_all_picked and (repeats or not column.is_numeric),
            names_a_side and (len(labels) <= 2 or not column.is_numeric),
            named and len(labels) == 2,
            named and repeats,
            len(sides) == 2 and "subset" in names.words_of(column.name) and len(labels) > 1,
            inferred and len(labels) == 2 and not column.is_numeric,
        )

    scores = {column: evidence(column) for column in table.with_role("sample", "bookkeeping", None)}
    best = [c for c, score in scores.items() if any(score) and score == max(scores.values())]
    return table.given("sample") or best


def _naming_most_variables(table: DataTable) -> list[DataColumn]:
    counts = {column: len(variables_in(column)) for column in table.columns if not column.given}
    best = [column for column, count in counts.items() if count == max(counts.values()) > 0]
    return [column for column in best if column.role == "sample"] or best


def variables_in(column: DataColumn) -> dict[str, list[str]]:
    """Return each variable that labels some rows, with the ways in which it is spelt there."""
    wanted = column.source.variables
    # Letter case matters only between two variables, such as r and R.
    folded = [names.fold(label) for label in wanted.values()]
    spellings = grouped(column.distinct, names.fold)
    cells_of = {
        variable: [
            cell for cell in spellings.get(key, []) if cell == label or folded.count(key) == 1
        ]
        for (variable, label), key in zip(wanted.items(), folded, strict=True)
    }
    return {variable: cells for variable, cells in cells_of.items() if cells}


def group_rows(column: DataColumn) -> dict[str, NDArray[np.bool_]]:
    """Return the label and the rows of each sample that is wanted."""
    if "" in column.distinct:
        raise column.error("", "names no sample; fill it in, or delete the row if it is not data")
    source = column.source
    groups = _variable_groups(column) if source.variables else _side_groups(column)
    for cells in groups.values():
        if len(cells) > 1:
            source.note(f"the labels {quote(*cells)} are read as one")
    return {label: np.isin(column.cells, cells) for label, cells in groups.items()}


def _variable_groups(column: DataColumn) -> dict[str, list[str]]:
    if len(column.distinct) == MAX_DISTINCT:
        raise column.source.error(
            f"column {quote(column.name)} has {MAX_DISTINCT:,} labels or more; keep only the rows "
            f"that are needed, or name another column with {column_option('sample')}"
        )
    groups = variables_in(column)
    used = {cell for cells in groups.values() for cell in cells}
    if others := [cell for cell in column.distinct if cell not in used]:
        for cell in others:
            _refuse_misspelt(column, cell)
        column.source.note(f"the rows labelled {quote(*others)} are left out")
    return groups


def _refuse_misspelt(column: DataColumn, cell: str) -> None:
    """Stop at a label such as `high.`, or a lone `hihg`, whose row would be lost to its sample."""
    is_lone = np.count_nonzero(column.cells == cell) == 1
    for label in column.source.variables.values():
        similar = meant_by(cell, [label]) or names.words_of(label) < names.words_of(cell)
        if names.plain(cell) == names.plain(label) or (is_lone and similar):
            raise column.error(
                cell, f"looks like {quote(label)} mistyped; correct it, or delete its rows"
            )


def _side_groups(column: DataColumn) -> dict[str, list[str]]:
    """Return the label of each side that is wanted, with the ways in which it is spelt."""
    source = column.source
    expected = len(source.sides) or 1
    # Two labels that differ only in case, such as a and A, are still two samples.
    case_matters = len(column.distinct) == 2 and (expected == 2 or bool(source.labels))
    spellings = grouped(column.distinct, str if case_matters else names.fold)
    groups = {cells[0]: cells for cells in spellings.values()}
    if len(groups) < expected:
        raise column.error(
            column.distinct[0], "is the only label; add the other sample or a second file"
        )
    if len(groups) > expected:
        picked = _pick(column, list(groups))
        others = quote(*(label for label in groups if label not in picked))
        source.note(f"the rows labelled {others} are left out")
        groups = {label: cells for label, cells in groups.items() if label in picked}
    return groups


def _pick(column: DataColumn, labels: list[str]) -> list[str]:
    """Return the labels that are wanted, where the column has more."""
    source, picked = column.source, []
    for side, wanted in source.labels.items():
        index = names.match(wanted, [[label] for label in labels])
        if index is None or labels[index] in picked:
            raise source.error(
                f"{option(side, quote(wanted))} does not pick a sample of its own; "
                f"choose from {quote(*labels)}"
            )
        picked.append(labels[index])
    if not picked and len(source.sides) == 1 and len(labels) == 2:
        # A side is picked from two labels only, because a third may be that side mistyped.
        sides = [names.likely_side(label) for label in labels]
        if all(sides) and sides[0] != sides[1]:
            return [labels[sides.index(source.sides[0])]]
    if not picked or len(picked) < len(source.sides) or len(column.distinct) == MAX_DISTINCT:
        raise _too_many(column, labels)
    return picked


def _too_many(column: DataColumn, labels: list[str]) -> InputError:
    """An error about the rarest label, which is the most likely to be mistyped.

    It is chosen among the eight labels that the message lists, and the last one wins a tie.
    """
    sides = column.source.sides
    if len(column.distinct) == MAX_DISTINCT:
        remedy = f"name another column with {column_option('sample')}"
    elif sides:
        remedy = "choose with " + " and ".join(option(side, "LABEL") for side in sides)
    else:
        remedy = "give the file alone if it holds both samples"
    if len(sides) < 2:
        remedy += f", or pass {column_option('ignore', column.name)} if they are all one sample"
    rule = ("each of two files holds one sample", "one sample is read", "two samples are compared")
    rarest = min(labels[7::-1], key=lambda label: np.count_nonzero(column.cells == label))
    return column.error(
        rarest,
        f"is one label too many ({quote(*labels)}), as {rule[len(sides)]}; "
        f"correct it if it is mistyped, or {remedy}",
    )
