"""Which sample belongs to which of an event's variables. Only names decide, never the order."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath

from stressrel.errors import InputError, option
from stressrel.reading import names
from stressrel.reading.columns.long import label_columns, variables_in
from stressrel.reading.columns.roles import find_roles
from stressrel.reading.columns.wide import likely_samples
from stressrel.reading.files.source import Source, quote
from stressrel.reading.files.table import DataColumn, DataTable
from stressrel.reading.options import column_option
from stressrel.reading.records import OneSample
from stressrel.reading.samples.extract import FoundSample, read_samples


def variables_of_table(table: DataTable) -> dict[str, OneSample]:
    """Read the variables that the table's source asks for, from its groups or its columns."""
    source, wanted = table.source, table.source.variables
    find_roles(table)
    in_columns = [column.variable for column in table.columns if column.variable]
    labels = [] if in_columns else label_columns(table)
    present = in_columns or [variable for column in labels for variable in variables_in(column)]
    missing = [variable for variable in wanted if variable not in present]
    if len(wanted) == 1 and missing:
        return {missing[0]: _only_sample(table, missing[0])}
    if missing:
        raise _not_in(table, missing, labels or ([] if in_columns else _grouping_columns(table)))
    if len(wanted) == 1 and in_columns and (groupings := _grouping_columns(table)):
        raise source.error(
            f"column {quote(groupings[0].name)} splits {quote(*wanted)} into the groups "
            f"{quote(*groupings[0].values)}; name the variable after one of them, or pass "
            f"{column_option('ignore', groupings[0].name)} if they are all one sample"
        )
    samples = {sample.records.label: sample for sample in read_samples(table)}
    return {name: samples[name].labelled(label) for name, label in wanted.items()}


def _grouping_columns(table: DataTable) -> list[DataColumn]:
    """Return the columns, such as `sample` or `group`, that split the rows into several groups."""
    return [
        column
        for column in table.with_role("sample")
        if (count := len(column.folded)) > 1
        and (column.given or count < max(3, column.filled.sum()))
    ]


def _only_sample(table: DataTable, variable: str) -> OneSample:
    """A table of one sample gives it to the only variable, whatever the table calls it."""
    source = table.source
    groupings = _grouping_columns(table)
    several_columns = len(likely_samples(table)) > 1 and not table.given("time", "upper")
    if groupings or several_columns or source.variables[variable] != variable:
        raise _not_in(table, [variable], groupings)
    source.variables = {}
    (sample,) = read_samples(table)
    label = sample.records.label
    if sample.is_unnamed and not names.side_of(label):
        return sample.labelled(variable)
    note = f"In {source.name}, {quote(label)} is read as the variable {quote(variable)}."
    return sample.labelled(variable, note)


def _not_in(table: DataTable, missing: list[str], labels: list[DataColumn]) -> InputError:
    sought = [table.source.variables[variable] for variable in missing]
    if labels:
        return table.source.error(no_data_message(missing, "groups", labels[0].values, sought))
    headers = [column.name for column in table.columns]
    return table.source.error(no_data_message(missing, "columns", headers, sought))


def no_data_message(
    missing: Sequence[str], kind: str, present: Sequence[str], sought: Sequence[str] = ()
) -> str:
    """Say that variables lack data. `sought` has their labels, if those are not their names."""
    return (
        f"there are no data for {quote(*sought or missing)} (the {kind} are "
        f"{quote(*present) or 'none'}); correct the name, or if its distribution is known, "
        f"state it with {option('let', f'{missing[0]}=SIDE')}"
    )


def variables_of_files(
    sources: list[Source], samples: list[FoundSample], wanted: Mapping[str, str]
) -> dict[str, OneSample]:
    """Match files of one sample each to the variables, by file name or else by header or label."""
    files = [source.name for source in sources]
    file_names = [[file, PurePath(file).name, PurePath(file).stem] for file in files]
    contents = [[sample.records.label, sample.records.heading] for sample in samples]
    chosen: dict[str, int] = {}
    for variable, label in wanted.items():
        by_name, by_contents = names.match(label, file_names), names.match(label, contents)
        if by_name is not None and by_contents not in (None, by_name):
            raise InputError(
                f"{files[by_name]} is named after {quote(label)}, but {files[by_contents]} "
                "has that header or label; rename one of them"
            )
        index = by_contents if by_name is None else by_name
        if index is not None and index not in chosen.values():
            chosen[variable] = index
    if missing := [variable for variable in wanted if variable not in chosen]:
        raise InputError(
            no_data_message(missing, "files", files, [wanted[name] for name in missing])
        )
    for index, source in enumerate(sources):
        if index not in chosen.values():
            raise source.error(f"is not the file of any of {quote(*wanted)}; leave it out")
    return {name: samples[i].labelled(name) for name, i in chosen.items()}
