"""A wide table: a column of times for each sample.

Every other column has to be matched to a sample. Its header decides, as in `strength_status`, and
otherwise a plain `status` belongs to the times on its left.
"""

from stressrel.errors import option
from stressrel.reading import names, units
from stressrel.reading.columns import vocabulary
from stressrel.reading.columns.layout import DETAILS, SampleColumns
from stressrel.reading.columns.long import label_columns
from stressrel.reading.columns.status import looks_like_status
from stressrel.reading.files.source import quote
from stressrel.reading.files.table import DataColumn, DataTable, quote_names
from stressrel.reading.options import column_option, hint_for_one_sample
from stressrel.sides import SIDES


def is_wide(table: DataTable) -> bool:
    """Tell whether each sample has its own column of times, rather than a label."""
    if table.source.variables:
        return any(column.variable for column in table.columns)
    sides = table.source.sides
    headed = {names.side_of(column.name) for column in table.with_role("time", "upper")}
    both = headed >= set(SIDES) or bool(_likely_sides(table))
    named = bool(table.given(*SIDES)) or (both and not table.given("sample", "time"))
    if len(sides) == 2:
        return named or not label_columns(table)
    return len(sides) == 1 and named and not label_columns(table)


def _likely_sides(table: DataTable) -> list[DataColumn]:
    """Return two columns such as `Load` and `Strength`, if the table has just one such pair."""
    columns = [c for c in _could_be_times(table) if names.likely_side(c.name)]
    is_pair = len(columns) == 2 and names.are_both_sides([column.name for column in columns])
    return columns if is_pair else []


def lay_out_wide(table: DataTable) -> list[SampleColumns]:
    """Find the columns of times, and give every other column to the sample that it describes."""
    times = [column for column in table.columns if column.variable] or _times(table)
    if len({time.name for time in times}) < len(times):
        raise table.error(
            f"both columns of times are named {quote(times[0].name)}; name them stress and strength"
        )
    others = _other_samples(table, times)
    samples = [SampleColumns(c) for c in table.columns if c in times or c in others]
    rest = [
        c for c in table.columns if c not in (*times, *others) and c.role not in ("ignore", "unit")
    ]
    by_position = []
    for column in sorted(rest, key=lambda column: not column.given):
        owners = _owners(column, samples)
        role = column.role
        if len(owners) == 1 and role not in DETAILS:
            role = names.detail_of(
                names.words_of(column.name) - names.words_of(owners[0].time.name)
            )
        if role is None or role not in DETAILS:
            for sample in owners:
                sample.leftovers.append(column)
        elif len(owners) == 1 or (role == "rank" and len(table.with_role("rank")) == 1):
            for sample in owners:
                sample.attach(column, role)
        else:  # a plain "status" describes the times to its left
            before = [sample for sample in samples if sample.time.position < column.position]
            (before or samples[:1])[-1].attach(column, role)
            by_position.append((column, role))
    samples = [sample for sample in samples if sample.time in times]
    for column, role in by_position:
        if not all(role in sample.details for sample in samples):
            ignore = column_option("ignore", column.name)
            raise column.source.error(f"{owner_remedy(column, samples[0])}, or pass {ignore}")
    return samples


def owner_remedy(column: DataColumn, sample: SampleColumns) -> str:
    """Say how to show which sample a column describes."""
    example = f"{names.without_unit(sample.time.name)} {column.name}"
    return (
        f"column {quote(column.name)} could describe either sample; if it describes one, put "
        f"that name in its header, as in {quote(example)}"
    )


def _owners(column: DataColumn, samples: list[SampleColumns]) -> list[SampleColumns]:
    """Return the sample that a column's name points to, or else all of them."""
    words = names.words_of(column.name)
    shared = [words & names.words_of(sample.time.name) for sample in samples]
    best = [
        sample
        for sample, in_common in zip(samples, shared, strict=True)
        if all(in_common > other for other in shared if other is not in_common)
    ]
    if not best and column.source.variables:
        # `load_status` shares as much with `wind_load` as with `load`, but spells out only `load`.
        best = [sample for sample in samples if names.words_of(sample.time.name) < words]
    return best or samples


def _could_be_times(table: DataTable) -> list[DataColumn]:
    return [
        column
        for column in table.with_role("time", "upper", None)
        if column.is_numeric
        and (column.role or not names.words_of(column.name) & names.ANY_DETAIL_WORD)
    ]


def likely_samples(table: DataTable) -> list[DataColumn]:
    """Return the columns that a person would take for samples, unlike an id or a batch."""

    def describes_specimens(column: DataColumn) -> bool:
        if column.role is not None:
            return False
        if table.source.options.ignore_others:
            return True
        if vocabulary.is_harmless(column.name):
            return not names.words_of(column.name) & vocabulary.LOAD_WORDS
        codes = column.is_whole and 2 * len(column.values) <= column.filled.sum()
        unitless = not units.is_measured(column.name)
        return column.numbers_the_rows or (codes and unitless)

    # Where nothing else holds the values, columns such as `Temp80` and `Temp100` are the samples.
    numeric = [c for c in _could_be_times(table) if c.role or not looks_like_status(c)]
    return [column for column in numeric if not describes_specimens(column)] or numeric


def _times(table: DataTable) -> list[DataColumn]:
    """Return the columns of the samples wanted, trying the surest signs first."""
    sides = table.source.sides
    given = table.given(*sides)
    naming_a_side = [c for c in table.with_role("time", "upper") if names.side_of(c.name) in sides]
    numeric = _could_be_times(table)
    not_status = [
        c for c in numeric if not (looks_like_status(c) or vocabulary.says_outcome(c.name))
    ]
    plainly_named = [c for c in naming_a_side if c.role == "upper" or names.is_plain_time(c.name)]
    likely = [c for c in _likely_sides(table) if names.likely_side(c.name) in sides]
    for others in ([], naming_a_side, likely, numeric, plainly_named, not_status):
        if len(given + others) == len(sides):
            return given + others
    picks = " and ".join(option(side, "NAME") for side in sides)
    if not table.has_header:
        picks = " and ".join(map(column_option, sides))
    alone = hint_for_one_sample() if len(sides) == 2 and len(numeric) == 1 else ""
    raise table.error(
        f"{'two samples' if len(sides) == 2 else 'the sample'} cannot be told from "
        f"{quote_names(table.columns)}{alone}; name the columns of times with {picks}, or the "
        f"column of labels with {column_option('sample')}, or give each sample a file, "
        f"or name the only sample's column with {column_option('time')}{table.hint_about_names}"
    )


def _other_samples(table: DataTable, times: list[DataColumn]) -> list[DataColumn]:
    """Return the columns of samples that are not wanted.

    They are laid out too, so that their status is not given to a sample that is wanted.
    """
    picked, pair = [names.words_of(time.name) for time in times], _likely_sides(table)

    def is_sample(column: DataColumn) -> bool:
        words = names.words_of(column.name)
        if (
            any(header <= words for header in picked)
            or names.tentative_role_of(column.name) in DETAILS
        ):
            return False
        side = (names.likely_side if column in pair else names.side_of)(column.name)
        if side not in (None, *table.source.sides):
            return True
        shares_a_word = any(header & words for header in picked)
        could_be_sample = shares_a_word or not vocabulary.is_harmless(column.name)
        counts = column.is_whole and min(column.numbers) <= 1
        return could_be_sample and not counts and all(time.given for time in times)

    unwanted = [c for c in table.given(*SIDES) if c not in times]
    return unwanted + [c for c in _could_be_times(table) if c not in times and is_sample(c)]
