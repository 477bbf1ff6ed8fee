"""Reading censored samples from the files that people have.

Each file passes through source (bytes), text, workbook or frame (rows), table (columns), roles
(what each holds), long or wide (which sample it describes), leftovers (whether the others can be
passed over), values (numbers) and rows (units); sides then decides which sample is the stress.
"""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from stressrel.errors import InputError, option
from stressrel.reading.alone import alone_or_both
from stressrel.reading.frame import read_frame
from stressrel.reading.names import SIDES
from stressrel.reading.options import ReadOptions
from stressrel.reading.records import DataSet, NamedSamples, OneSample, Records
from stressrel.reading.roles import assign_roles
from stressrel.reading.samples import Unpaired, read_samples
from stressrel.reading.sides import pair_up, single
from stressrel.reading.source import Frame, Source, is_frame
from stressrel.reading.table import DataTable, read_table
from stressrel.reading.variables import from_files, from_table, gather

__all__ = [
    "DataSet",
    "NamedSamples",
    "OneSample",
    "Records",
    "read",
    "read_alone_or_both",
    "read_named",
    "read_one",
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
) -> DataSet:
    """Read one file or data frame that holds both samples, or two files that hold one each.

    "-" is standard input. The keywords settle what the data leave open: `stress` and `strength`
    are a sample's label, column or file, `columns` maps roles to column names, and `failed` or
    `censored` lists the status codes with that meaning. Anything wrong or ambiguous raises
    InputError.
    """
    if len(paths) not in (1, 2):
        raise InputError(f"{len(paths)} files given; give one with both samples, or one for each")
    options = ReadOptions(
        stress, strength, encoding, delimiter, decimal, sheet, columns or {}, failed, censored
    )
    if len(paths) == 1:
        sources = [_source(paths[0], options, SIDES)]
    else:
        sources = [_source(path, options, ()) for path in paths]
        if any(map(is_frame, paths)):
            raise InputError("a data frame is read alone; give two to fit(stress, strength)")
        if sources[0].path == sources[1].path:
            raise sources[0].error("given twice; give it once if it holds both samples")
    return pair_up(sources, _samples(paths, sources))


def read_one(path: Readable, side: str, **keywords: Any) -> OneSample:
    """Read the sample of one side, "stress" or "strength". The keywords are those of `read`."""
    options = _options(keywords)
    for other in options.labels.keys() - {side}:
        raise InputError(
            f"only the {side} sample is read, so {option(other, 'LABEL')} has no use; "
            f"name the sample with {option(side, 'LABEL')}"
        )
    source = _source(path, options, (side,))
    (sample,) = _samples([path], [source])
    return single(source, sample)


def read_alone_or_both(*paths: Readable, **keywords: Any) -> OneSample | DataSet:
    """Read both sides as `read` does, or else a file's only sample as the strength.

    A file that seems to hold two samples, or whose sample is called the stress, is never taken for
    one sample of strengths. The keywords are those of `read`.
    """
    if len(paths) != 1:
        return read(*paths, **keywords)
    return alone_or_both(_table(paths[0], _source(paths[0], _options(keywords), SIDES)))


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
    for side in sorted(options.labels.keys() - set(names)):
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
        return gather(from_table(_table(paths[0], sources[0])))
    if any(map(is_frame, paths)):
        raise InputError("a data frame is read alone; give several as a mapping from the names")
    return gather(from_files(sources, _samples(paths, sources), wanted))


def _options(keywords: Mapping[str, Any]) -> ReadOptions:
    return ReadOptions(**{key: value for key, value in keywords.items() if value is not None})


def _source(path: Any, options: ReadOptions, sides: tuple[str, ...]) -> Source:
    if not (is_frame(path) or isinstance(path, str | bytes | os.PathLike)):
        raise InputError(f"a {type(path).__name__} cannot be read; give a path or a data frame")
    return Source(None if is_frame(path) else os.fsdecode(path), options, sides)


def _table(path: Any, source: Source) -> DataTable:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        return read_frame(source, path) if is_frame(path) else read_table(source)


def _samples(paths: Sequence[Any], sources: list[Source]) -> list[Unpaired]:
    tables = [_table(path, source) for path, source in zip(paths, sources, strict=True)]
    assign_roles(tables)
    return [sample for table in tables for sample in read_samples(table)]
