"""Columns without a role. One is passed over only if it cannot change the answer.

Ignoring a column that marks the survivors would turn them all into failures, without any sign. So
a leftover column is read if its cells leave no doubt (`adopt_obvious_columns`), refused if it could
be a status, a count or the end of an interval (`refuse_doubtful`), and only otherwise ignored.
"""

import re
from collections.abc import Sequence
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from stressrel.errors import InputError, flag, option
from stressrel.numerics import Array
from stressrel.reading import names, units
from stressrel.reading.columns import vocabulary
from stressrel.reading.columns.cells import EXACT, QUALIFIERS
from stressrel.reading.columns.layout import SampleColumns
from stressrel.reading.columns.status import looks_like_status, means_failed
from stressrel.reading.columns.wide import owner_remedy
from stressrel.reading.files.source import quote
from stressrel.reading.files.table import MAX_DISTINCT, DataColumn, DataTable, quote_names
from stressrel.reading.numerals import DATE, lenient_number
from stressrel.reading.options import column_option

# With a column in one of these roles, a sample already says which of its units failed.
SAYS_STATUS = {"status", "censored", "remark", "failures", "suspensions"}
FEW = 3  # Up to this many different texts are taken for codes, even in a column of comments.
NEARLY_ALL = 0.9  # A pattern must hold in this share of the rows, which allows for typing errors.


class Doubt(Enum):
    """What a column without a role could be. The value completes "the column ..."."""

    FLAG = "could be a status"
    WHOLE = "could be a status or a count"
    WORDS = "could be a status that says which units did not fail"
    CLASH = "says that units did not fail where their status says that they did"
    LIMIT = "could say that a value is only a limit"
    START = "could be an entry or a last inspection, as it stays below the times"
    END = "could end intervals, as it stays above the times"
    TIMES = "could list the times of censored units"


def adopt_obvious_columns(samples: Sequence[SampleColumns]) -> None:
    """Read the columns whose cells leave no doubt about their meaning."""
    for sample in samples:
        for column in sample.leftovers:
            if column in sample.used or _is_shared(column, samples) or sample.time.role == "upper":
                continue
            if _is_qualifier(column) and "qualifier" not in sample.details:
                sample.attach(column, "qualifier")
                column.source.note(
                    f"{quote(*column.values)} in column {quote(column.name)} "
                    "is read as the sign of each value"
                )
            elif sample.details.keys() & SAYS_STATUS:
                continue
            elif _is_lettered_status(column):
                sample.attach(column, "status")
                column.source.note(f"column {quote(column.name)} is read as the status")
            elif marks := _survival_marks(column, sample):
                sample.attach(column, "remark")
                column.source.note(
                    f"the rows with {quote(*marks)} in column {quote(column.name)} are read as "
                    "censored, and all others as failed"
                )
        sample.leftovers = [column for column in sample.leftovers if column not in sample.used]


def _is_shared(column: DataColumn, samples: Sequence[SampleColumns]) -> bool:
    """Tell whether a column of a wide table could describe more than one sample."""
    return sum(column in sample.leftovers for sample in samples) > 1


def _is_qualifier(column: DataColumn) -> bool:
    signs = {cell: QUALIFIERS.get(names.fold(cell)) for cell in column.values}
    if None in signs.values() or set(signs.values()) <= {EXACT}:
        return False
    # Words such as left and right, or ND, have other meanings too.
    return vocabulary.says_outcome(column.name) or not any(cell[0].isalpha() for cell in signs)


def _is_lettered_status(column: DataColumn) -> bool:
    """Tell whether a header such as `Cens` has letters, which unlike 1 and 0 are unambiguous."""
    headed = names.words_of(column.name) & vocabulary.CENSORING_WORDS
    return bool(headed and column.values) and None not in map(means_failed, column.values)


def _survival_marks(column: DataColumn, sample: SampleColumns) -> list[str]:
    """Return the cells that mark a censored unit, provided that all others mark a failure."""
    if column.is_numeric or len(column.distinct) == MAX_DISTINCT:
        return []
    marks = [cell for cell in column.values if vocabulary.is_survival(cell)]
    others = [cell for cell in column.values if cell not in marks]
    if not all(map(vocabulary.is_failure, others)):
        return []
    # Where failures are written out, an empty cell could be either.
    return [] if others and not column.filled[sample.time.filled].all() else marks


def refuse_doubtful(
    table: DataTable, samples: Sequence[SampleColumns], failed: Sequence[NDArray[np.bool_] | None]
) -> None:
    """Stop at a column that could change the answer. `failed` is each sample's known status."""
    doubts: dict[DataColumn, tuple[Doubt, SampleColumns]] = {}
    for sample, status in zip(samples, failed, strict=True):
        if status is None and (sample.details.keys() & SAYS_STATUS or sample.time.role == "upper"):
            status = _rows_with_failures(sample)
        for column in sample.leftovers:
            if doubt := _doubt_about(column, sample, status):
                doubts.setdefault(column, (doubt, sample))
    if doubts and not table.source.options.ignore_others:
        raise _refusal(table, samples, doubts)


def _rows_with_failures(sample: SampleColumns) -> NDArray[np.bool_]:
    column = sample.details.get("failures", sample.time)
    return column.filled & ~np.isin(column.cells, ["0", "inf", "Inf"])


def _refusal(
    table: DataTable,
    samples: Sequence[SampleColumns],
    doubts: dict[DataColumn, tuple[Doubt, SampleColumns]],
) -> InputError:
    """Name every doubtful column, so that the next run is the last."""
    columns, (doubt, sample) = list(doubts), next(iter(doubts.values()))
    described = "; ".join(
        f"column {quote(c.name)} holds {_examples(c, 8 if len(doubts) == 1 else 3)} and {d.value}"
        for c, (d, _) in doubts.items()
    )
    # The samples of a wide table tend to have one such column each, which one role settles.
    owners = {id(owner) for kind, owner in doubts.values() if kind is doubt}
    if shared := [column for column in columns if _is_shared(column, samples)]:
        remedy = owner_remedy(shared[0], sample)
    elif len(owners) == len(columns):
        remedy = _roles_to_try(doubt, columns, sample)
    else:
        remedy = f"give those that matter a role with {column_option('ROLE')}"
    bearing = "it has no" if len(columns) == 1 else "the rest have no"
    remedy += f", or pass {flag('ignore-others')} if {bearing} bearing"
    times = [sample.time for sample in samples]
    if len(times) == 2 and not any(time.given or names.side_of(time.name) for time in times):
        stress = option("stress", "LABEL")
        remedy += f"; also name the stress, one of {quote_names(times)}, with {stress}"
    return table.error(f"{described}; {remedy}")


def _examples(column: DataColumn, most: int) -> str:
    """Quote some of a column's values, starting with those that hint at a survivor."""
    shown = sorted(column.values, key=lambda cell: not vocabulary.hints_at_survival(cell))
    return quote(*shown[:most]) + (", ..." if len(shown) > most else "")


def _roles_to_try(doubt: Doubt, columns: list[DataColumn], sample: SampleColumns) -> str:
    def give(role: str) -> str:
        return column_option(role, *(column.name for column in columns))

    codes = f"{option('failed', 'CODE,CODE')} or {option('censored', 'CODE,CODE')}"
    return {
        Doubt.FLAG: f"pass {give('status')} if 1, yes or F means failed, {give('censored')} if 1 "
        "or yes means censored",
        Doubt.WHOLE: f"pass {give('ROLE')} with the role count, failures, removed, entry, lower or "
        f"suspensions, or {give('status')} with {codes}",
        Doubt.WORDS: f"pass {give('status')} with {codes}",
        Doubt.CLASH: "correct those rows",
        Doubt.LIMIT: "write such values as <3, or give the columns lower and upper",
        Doubt.START: f"pass {give('entry')} if the units came under watch then, {give('lower')} if "
        f"they were last seen working then, {give('suspensions')} if it lists censored units",
        Doubt.END: f"pass {column_option('lower', _start(sample).name)} with {give('upper')} if it "
        f"ends intervals, {give('suspensions')} if it lists censored units",
        Doubt.TIMES: f"pass {give('suspensions')} if so",
    }[doubt]


def _start(sample: SampleColumns) -> DataColumn:
    """Return the column that would start the intervals, if another one ended them."""
    return next(
        (c for c in sample.leftovers if names.tentative_role_of(c.name) == "lower"), sample.time
    )


def _doubt_about(
    column: DataColumn, sample: SampleColumns, failed: NDArray[np.bool_] | None
) -> Doubt | None:
    """Say how a column could change the answer, given the sample's status if it has one."""
    if not column.values or (
        column.numbers_the_rows and names.tentative_role_of(column.name) != "entry"
    ):
        return None
    harmless = _is_harmless(column, sample.time)
    # Whole words such as "runout" are checked against the status further down.
    coded = all(len(cell) == 1 or means_failed(cell) is None for cell in column.values)
    varies = len(column.values) > 1 or not (harmless or column.role)
    if coded and varies and looks_like_status(column):
        return Doubt.LIMIT if vocabulary.says_limit(column.name) else Doubt.FLAG
    in_sample = column.at(sample.time.lines)
    if column.is_numeric and not harmless and (doubt := _about_numbers(in_sample, sample, failed)):
        return doubt
    if len(column.numbers) == len(column.values):
        return None
    is_free_text = vocabulary.is_comment(column.name) or not harmless
    if doubt := _about_known_words(in_sample, failed, is_free_text):
        return doubt
    if is_free_text and failed is None and _could_hide_survivors(in_sample, sample):
        return Doubt.WORDS
    return None


def _is_harmless(column: DataColumn, time: DataColumn) -> bool:
    if column.role == "bookkeeping":
        return True
    # Beside "burst pressure", "proof pressure" is not a mere condition of the test.
    shared = names.words_of(column.name) & names.words_of(time.name) & vocabulary.HARMLESS_WORDS
    return vocabulary.is_harmless(column.name) and not shared


def _about_numbers(
    column: DataColumn, sample: SampleColumns, failed: NDArray[np.bool_] | None
) -> Doubt | None:
    """Compare a column of numbers with the times, to see whether it could be times too."""
    time = sample.time
    if units.is_other_quantity(column.name, time.name):
        return None
    measured = units.is_measured(column.name) or names.words_of(column.name) & names.TIME_WORDS
    if column.is_whole and not measured:
        return Doubt.WHOLE
    rows = _thinned(np.flatnonzero(column.filled))
    values, times = _lenient_numbers(column, rows), _lenient_numbers(time, rows)
    if not (time.numbers and np.nan_to_num(values).any()) or (column.cells == time.cells).all():
        return None
    paired = ~np.isnan(values) & ~np.isnan(times)
    enough = max(1, NEARLY_ALL * paired.sum())
    low, high = min(time.numbers), max(time.numbers)
    if (values <= times).sum() >= enough:
        # Values that are all below a tenth of the least time are on another scale.
        return Doubt.START if np.nanmax(values) > low / 10 else None
    if np.nanmin(values) > high + (high - low) or np.nanmax(values) < low:
        return None  # on another scale
    if (values >= times).sum() >= enough:
        return Doubt.END
    side_by_side = sample.labels is None or not (column.filled & time.filled).all()
    named = names.tentative_role_of(column.name) == "suspensions"
    return Doubt.TIMES if failed is None and (side_by_side or named) else None


def _thinned(rows: NDArray[np.intp]) -> NDArray[np.intp]:
    """Keep evenly spaced rows, which are enough to show a pattern."""
    return rows[:: len(rows) // MAX_DISTINCT + 1]


def _lenient_numbers(column: DataColumn, rows: NDArray[np.intp]) -> Array:
    return np.array([lenient_number(cell) for cell in column.cells[rows]])


def _about_known_words(
    column: DataColumn, failed: NDArray[np.bool_] | None, is_free_text: bool
) -> Doubt | None:
    """Look for words of survival, or of a limit, on the rows that count as failures.

    In free text such a word may stand among others.
    """
    cells = (column if failed is None else column.where(failed)).wordings
    survived = vocabulary.mentions_survival if is_free_text else vocabulary.is_survival
    if cells & {"<", "<=", "≤"} or (is_free_text and any(map(vocabulary.mentions_limit, cells))):
        return Doubt.LIMIT
    if cells & {">", ">=", "≥"} or any(map(survived, cells)):
        return Doubt.WORDS if failed is None else Doubt.CLASH
    return None


def _could_hide_survivors(column: DataColumn, sample: SampleColumns) -> bool:
    """Tell whether text that is not understood is used as a status would be."""
    values, filled = column.values, int(column.filled.sum())
    gaps, repeats = filled < len(column.cells), len(values) < filled
    comment = vocabulary.is_comment(column.name)
    if any(map(vocabulary.hints_at_survival, column.wordings)):
        return True
    if all(map(vocabulary.is_failure, values)):
        # A mode beside empty cells suggests that those did not fail; a stray remark does not.
        return gaps and (filled > 1 or not comment)
    if not gaps and (len(values) == 1 or _is_identifier(column)):
        return False
    if vocabulary.says_outcome(column.name):
        return True
    if all(map(DATE.search, values)):
        return False
    if not comment and repeats and len(values) <= max(FEW, filled // 2):
        return True
    unknown = _unknown_remarks(values)
    if len(values) <= FEW and (gaps or repeats):
        lone_word = len(values) < FEW and any(" " not in cell for cell in unknown)
        if lone_word or any((column.cells == cell).sum() > 1 for cell in unknown):
            return True
    return _marks_the_longest(column, sample, unknown)


def _is_identifier(column: DataColumn) -> bool:
    """Tell dates, and labels that differ only in their digits, from words."""
    stems = {re.sub("0+", "0", wording) for wording in column.wordings}
    return (len(stems) == 1 and "0" in stems.pop()) or all(map(DATE.search, column.values))


def _unknown_remarks(values: list[str]) -> set[str]:
    """Return the remarks that are not known to be harmless."""
    unknown = {cell for cell in values if not vocabulary.is_routine(cell)}
    # Alone, or beside "cracked", "ok" may well mean that the unit held.
    if len(values) > 1 and not any(map(vocabulary.is_failure, values)):
        return {cell for cell in unknown if not vocabulary.is_approval(cell)}
    return unknown


def _marks_the_longest(column: DataColumn, sample: SampleColumns, remarks: set[str]) -> bool:
    """Tell whether a remark occurs only at a sample's largest time, where tests stop."""
    rows = _thinned(np.arange(len(column.cells)))
    texts, times = column.cells[rows], _lenient_numbers(sample.time, rows)
    labels = sample.labels.cells[rows] if sample.labels else np.zeros(len(rows))
    longest = np.zeros(len(rows), bool)
    for label in set(labels.tolist()):
        in_group = (labels == label) & ~np.isnan(times)
        longest |= in_group & (times == times[in_group].max(initial=-np.inf))
    return any(
        longest[texts == cell].all() and (len(column.values) == 1 or (texts == cell).sum() > 1)
        for cell in remarks.intersection(texts[longest].tolist())
    )
