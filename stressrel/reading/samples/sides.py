"""Which of two samples is the stress. Options, labels and file names decide, never the order."""

from dataclasses import replace
from pathlib import PurePath

import numpy as np

from stressrel.errors import InputError, option
from stressrel.reading import names
from stressrel.reading.files.source import Source, quote
from stressrel.reading.options import hint_for_one_sample
from stressrel.reading.records import DataSet, OneSample, Records
from stressrel.reading.samples.extract import FoundSample


def pair_up(sources: list[Source], samples: list[FoundSample]) -> DataSet:
    """Make the stress and the strength of two samples, which come from one file or from two."""
    notes = [note for source in sources for note in source.notes]
    records = [sample.records for sample in samples]
    wanted = sources[0].options.labels
    if len(sources) == 2:
        index = _stress_file(samples, wanted)
        records = [replace(sample, label=PurePath(sample.source).stem) for sample in records]
        if records[0].label == records[1].label:
            records = [replace(sample, label=sample.source) for sample in records]
        titles = [sample.source for sample in records]
    else:
        index = _stress_label(sources[0], samples, wanted)
        titles = [quote(sample.label) for sample in records]
    stress, strength = _relabel(records[index], "stress"), _relabel(records[1 - index], "strength")
    if len(sources) == 2 or (not wanted and (stress.label, strength.label) != names.SIDES):
        notes.append(f"The stress is {titles[index]} and the strength is {titles[1 - index]}.")
    if names.units_differ(samples[0].heading, samples[1].heading):
        raise sources[-1].error(
            f"{quote(samples[0].heading)} and {quote(samples[1].heading)} state different units; "
            "convert one sample so that both are in the same unit"
        )
    units = [names.unit_of(sample.heading) for sample in samples]
    both = join(
        OneSample(stress, units[index], tuple(notes)), OneSample(strength, units[1 - index])
    )
    # Failures beside suspensions put two units of one sample on a line.
    one_per_line = all(np.diff(sample.line).all() for sample in records)
    wide = len(sources) == 1 and stress.heading != strength.heading and one_per_line
    return replace(both, aligned=wide, side_by_side=wide)


def join(stress: OneSample, strength: OneSample) -> DataSet:
    """Put the two sides together, provided that their units agree."""
    notes, unit = [*stress.notes, *strength.notes], stress.unit or strength.unit
    if stress.unit and strength.unit:
        if names.fold(stress.unit) != names.fold(strength.unit):
            raise InputError(
                f"the stress is in {stress.unit} and the strength in {strength.unit}; "
                "convert one sample so that both are in the same unit"
            )
    elif unit:
        notes.append(f"Only one sample states a unit, so both are taken to be in {unit}.")
    return DataSet(stress.records, strength.records, unit, tuple(dict.fromkeys(notes)))


def as_one_side(source: Source, sample: FoundSample) -> OneSample:
    """Take a sample as the one side that its source asks for."""
    (side,), label = source.sides, sample.records.label
    wanted = source.labels.get(side)
    if wanted is not None and names.match(wanted, [_aliases(sample)]) is None:
        raise source.error(
            f"{option(side, quote(wanted))} does not pick a sample; "
            f"leave it out to read {quote(label)}"
        )
    if wanted is None and names.side_of(label) not in (None, side):
        source.note(f"{quote(label)} is read as the {side}")
    if label == names.without_unit(sample.heading) and wanted is None:
        label = side  # "time" names no sample
    records = _relabel(replace(sample.records, label=label), side)
    return OneSample(records, names.unit_of(sample.heading), tuple(dict.fromkeys(source.notes)))


def _relabel(records: Records, side: str) -> Records:
    """Write a label such as `STRESS` in the usual way."""
    return replace(records, label=side) if names.fold(records.label) == side else records


def _aliases(sample: FoundSample) -> list[str]:
    path = PurePath(file := sample.records.source)
    given = "-" if file == "standard input" else file
    return [file, given, str(path), path.name, path.stem, sample.records.label, sample.heading]


def _stress_label(source: Source, samples: list[FoundSample], wanted: dict[str, str]) -> int:
    """Return the index of the stress among the two samples of one file."""
    labels = [sample.records.label for sample in samples]
    verdicts = {_index_of_stress([sample.role for sample in samples])} - {None}
    for side, label in wanted.items():
        named = names.match(label, [[text] for text in labels])
        if named is None:
            named = names.match(label, [[sample.heading] for sample in samples])
        if named is None:
            raise source.error(
                f"{option(side, quote(label))} does not pick one sample; "
                f"choose from {quote(*labels)}"
            )
        verdicts.add(named if side == "stress" else 1 - named)
    if len(verdicts) > 1:
        raise source.error("the options disagree about which sample is the stress; keep one")
    sides = [names.side_of(label) for label in labels]
    index = verdicts.pop() if verdicts else _index_of_stress(sides) if all(sides) else None
    if index is None:
        raise source.error(
            f"nothing says whether {quote(labels[0])} or {quote(labels[1])} is the stress"
            f"{hint_for_one_sample()}; name it with {option('stress', 'LABEL')}",
            samples[0].records.line[0],
        )
    return index


def _stress_file(samples: list[FoundSample], wanted: dict[str, str]) -> int:
    """Return the index of the stress among two files. All the clues must agree."""
    files = [sample.records.source for sample in samples]

    def error(cause: str) -> InputError:
        remedy = f"name the stress's file with {option('stress', 'FILE')}"
        return InputError(f"{files[0]} and {files[1]}: {cause}; {remedy}")

    verdicts = {_index_of_stress([sample.role for sample in samples])} - {None}
    for side, label in wanted.items():
        if (named := names.match(label, list(map(_aliases, samples)))) is None:
            raise error(f"{option(side, quote(label))} does not pick one file")
        verdicts.add(named if side == "stress" else 1 - named)
    if not verdicts:
        clues = (
            [sample.records.label for sample in samples],
            [PurePath(file).stem for file in files],
        )
        verdicts = {_index_of_stress([names.side_of(clue) for clue in pair]) for pair in clues} - {
            None
        }
    if len(verdicts) != 1:
        told = "options" if wanted else "headers and file names"
        raise error(f"the {told} do not settle which is the stress")
    return 0 if 0 in verdicts else 1


def _index_of_stress(sides: list[str | None]) -> int | None:
    """Return the index of the stress, if the two sides differ."""
    if sides[0] == sides[1] or not set(sides) & set(names.SIDES):
        return None
    return 0 if sides[0] == "stress" or sides[1] == "strength" else 1
