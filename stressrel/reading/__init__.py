"""Reading censored samples from the files that people have.

A file passes through four steps, which have a folder each:

    files/     bytes to cells      the encoding, the delimiter, the header, the units
    rows/      cells to specimens  which rows are summaries, and which are wanted
    columns/   cells to roles      which column holds the times, the status or the labels
    samples/   roles to samples    the numbers, and which variable each sample belongs to

At every step, what is skipped or inferred gets a note, and what is ambiguous raises an InputError
that names the option which settles it.

Beside those folders, `records.py` has the result types, `arrays.py` takes samples that are given in
Python, and `groups.py` splits a result for `--by`. `names.py`, `numerals.py` and `units.py` say
what the text of a header or a cell means.
"""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from stressrel.errors import InputError, option
from stressrel.reading.columns.interval_codes import decode_intervals
from stressrel.reading.columns.roles import find_roles, give_roles
from stressrel.reading.files.frame import read_frame
from stressrel.reading.files.load import read_table
from stressrel.reading.files.quantities import take_units
from stressrel.reading.files.source import Frame, Source, is_frame
from stressrel.reading.files.table import DataTable
from stressrel.reading.groups import split
from stressrel.reading.options import ReadOptions
from stressrel.reading.records import (
    DataSet,
    IgnoredColumn,
    NamedSamples,
    OneSample,
    Records,
    gather,
)
from stressrel.reading.rows.selection import select_rows
from stressrel.reading.rows.summaries import skip_summaries
from stressrel.reading.samples.extract import FoundSample, read_samples
from stressrel.reading.samples.sides import (
    as_one_side,
    sides_of_files,
    sides_of_table,
    sides_or_strength,
)
from stressrel.reading.samples.variables import variables_of_files, variables_of_table
from stressrel.sides import SIDES

__all__ = [
    "DataSet",
    "IgnoredColumn",
    "NamedSamples",
    "OneSample",
    "Records",
    "read",
    "read_alone_or_both",
    "read_named",
    "read_one",
    "split",
]

Readable = str | os.PathLike[str] | Frame


def read(
    *paths: Readable,
    stress: str | None = None,
    strength: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    failed: str | None = None,
    censored: str | None = None,
    where: Mapping[str, object] | None = None,
    ignore_others: bool = False,
    by: str | None = None,
) -> DataSet:
    """Read the stress and the strength from one file or data frame, or from a file each.

    A table may be long, with a column of labels, or wide, with a column for each sample. `fit`
    reads files by itself. Call `read` to see what it would find, or to say how a file is written,
    and then pass the result to `fit`.

    Parameters
    ----------
    *paths : str, path or data frame
        One file or data frame that holds both samples, or two files that hold one each. A file is
        delimited text or an xlsx workbook, and "-" is standard input.
    stress, strength : str, optional
        The label, column or file of that side, if the data do not say which is which. The order of
        the columns or files never decides.
    encoding : str, optional
        The encoding of a text file. By default it is UTF-8, UTF-16 or UTF-32 if the file is one of
        those, and otherwise Windows-1252.
    delimiter : str, optional
        One character, or "tab", "space", "comma" or "semicolon". By default it is detected.
    decimal : {".", ","}, optional
        The decimal mark. The other mark then separates thousands. By default it is detected.
    sheet : str, optional
        The name of a workbook's sheet. It is needed only if several hold data.
    columns : mapping, optional
        The name of a column, or a list of names, for each role that the headers do not show. For
        example, `{"status": "cens"}`. The roles are `sample`, `time`, `status`, `censored`,
        `removed`, `count`, `failures`, `repeats`, `lower`, `upper`, `qualifier`, `suspensions`,
        `entry`, `rank`, `stress`, `strength` and `ignore`.
    failed, censored : str, optional
        The status codes with that meaning, separated by commas. "NA" stands for an empty cell. If
        only one list is given, the other codes have the other meaning.
    where : mapping, optional
        Use only the rows with these cells, such as `{"test": "C", "batch": ["A", "B"]}`.
    ignore_others : bool, default False
        Ignore every column that has no role, even one that could be a status or a count.
    by : str, optional
        The column by which `fit` is to split the rows. It is kept, and is given no other role.

    Returns
    -------
    DataSet
        Both samples, their unit, and a note on everything that was skipped or inferred.

    Raises
    ------
    InputError
        If anything is wrong or ambiguous. The message names the line and the remedy.

    Examples
    --------
    >>> import pandas as pd, stressrel
    >>> data = stressrel.read(pd.DataFrame({"A": [2.1, 3.4], "B": [6.1, 9.5]}), stress="A")
    >>> data.strength.time.tolist()
    [6.1, 9.5]
    """
    options = _options({key: value for key, value in locals().items() if key != "paths"})
    if len(paths) not in (1, 2):
        raise InputError(f"{len(paths)} files given; give one with both samples, or one for each")
    if len(paths) == 1:
        source = _source(paths[0], options, SIDES)
        return sides_of_table(source, _samples([source]))
    sources = [_source(path, options, ()) for path in paths]
    if any(map(is_frame, paths)):
        raise InputError("a data frame is read alone; give two to fit(stress, strength)")
    if sources[0].path == sources[1].path:
        raise sources[0].error("given twice; give it once if it holds both samples")
    return sides_of_files(_samples(sources), options.labels)


def read_one(path: Readable, side: str, **keywords: Any) -> OneSample:
    """Read the sample of one side, "stress" or "strength". The keywords are those of `read`."""
    options = _options(keywords)
    if others := options.labels.keys() - {side}:
        raise InputError(
            f"only the {side} sample is read, so {option(others.pop(), 'LABEL')} has no use; "
            f"name the sample with {option(side, 'LABEL')}"
        )
    source = _source(path, options, (side,))
    (sample,) = _samples([source])
    return as_one_side(source, sample)


def read_alone_or_both(*paths: Readable, **keywords: Any) -> OneSample | DataSet:
    """Read both sides as `read` does, or else a file's only sample as the strength.

    A file that seems to hold two samples, or whose sample is called the stress, is never taken for
    one sample of strengths. The keywords are those of `read`.
    """
    if len(paths) != 1:
        return read(*paths, **keywords)
    (table,) = _tables([_source(paths[0], _options(keywords), SIDES)])
    return sides_or_strength(table)


def read_named(paths: Sequence[Readable], names: Sequence[str], **keywords: Any) -> NamedSamples:
    """Read the samples of an event's variables. The keywords are those of `read`.

    One file holds them as the groups of a long table or the columns of a wide one. Of several
    files, each holds one sample and is named after it. Variables that are just `stress` and
    `strength` are found as `read` finds them.
    """
    if set(names) == set(SIDES):
        both = read(*paths, **keywords)
        return NamedSamples({name: getattr(both, name) for name in names}, both.unit, both.notes)
    options = _options(keywords)
    if side := min(options.labels.keys() - set(names), default=None):
        raise InputError(
            f"no sampled variable is named {side}, so {option(side, 'LABEL')} has no use; "
            "name the variables after the data's groups, columns or files"
        )
    wanted = {name: options.labels.get(name, name) for name in names}
    if len(set(wanted.values())) < len(wanted):
        raise InputError("the options give two variables the same sample; give each its own")
    if not paths:
        raise InputError("no file is given; give one with all the samples, or one for each")
    sources = [_source(path, options, ()) for path in paths]
    if len(paths) == 1:
        sources[0].variables = wanted
        return gather(variables_of_table(*_tables(sources)))
    if any(map(is_frame, paths)):
        raise InputError("a data frame is read alone; give several as a mapping from the names")
    return gather(variables_of_files(sources, _samples(sources), wanted))


def _options(keywords: Mapping[str, Any]) -> ReadOptions:
    return ReadOptions(**{key: value for key, value in keywords.items() if value is not None})


def _source(path: Any, options: ReadOptions, sides: tuple[str, ...]) -> Source:
    if is_frame(path):
        return Source(None, options, sides, frame=path)
    if not isinstance(path, str | bytes | os.PathLike):
        raise InputError(f"a {type(path).__name__} cannot be read; give a path or a data frame")
    return Source(os.fsdecode(path), options, sides)


def _tables(sources: list[Source]) -> list[DataTable]:
    """Read each source as a table of specimens, with the roles that the user gave."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        tables = [
            read_frame(source) if source.path is None else read_table(source) for source in sources
        ]
    give_roles(tables)
    return select_rows([decode_intervals(skip_summaries(take_units(table))) for table in tables])


def _samples(sources: list[Source]) -> list[FoundSample]:
    """Run all four steps, up to the choice of which sample is which variable."""
    tables = _tables(sources)
    for table in tables:
        find_roles(table)
    return [sample for table in tables for sample in read_samples(table)]
