"""The files of a finished run that programs read: manifest.json and summary.csv."""

import csv
import hashlib
import io
import json
import math
import os
import platform
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from stressrel.errors import InputError
from stressrel.sides import SIDES
from stressrel.simulation.keys import versions
from stressrel.spec.fields import Section
from stressrel.study import overview
from stressrel.study.design import Design
from stressrel.study.spec import StudySpec
from stressrel.study.summary import Figure
from stressrel.study.table_spec import TableSpec
from stressrel.text import plain_text, read_text

FORMAT = 1
MANIFEST, SUMMARY, REPLICATES = "manifest.json", "summary.csv", "replicates.csv"
MAX_BYTES = 1 << 28
COLUMNS = tuple(column.name for column in fields(Figure))


@dataclass(frozen=True, repr=False)
class StudyResult:
    """What a simulation study found. `run` and `load_run` return it.

    Attributes
    ----------
    title : str
        The spec's title, or else the name of its file.
    figures : tuple of Figure
        One for each cell, method, prior, estimand and measure. They are the rows of summary.csv.
    tables : mapping
        For each table's name, the names of the studies that it shows.
    warnings : tuple of str
        What a reader of the figures must know, such as that a method often had no answer.
    spec : mapping
        The spec with every key filled in. It can itself be passed to `run`.
    notes : tuple of str
        Sentences that name the methods which ran, but which no table shows.
    """

    title: str
    figures: tuple[Figure, ...]
    tables: Mapping[str, tuple[str, ...]]
    warnings: tuple[str, ...] = ()
    spec: Mapping[str, Any] = field(default_factory=dict, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)

    def to_frame(self) -> Any:
        """The figures as a pandas DataFrame, with the rows and columns of summary.csv.

        Returns
        -------
        pandas.DataFrame
            A number that is missing is NaN, and a name that is missing, such as a prior, is "".

        Raises
        ------
        ImportError
            If pandas is not installed. Nothing else needs it.

        Examples
        --------
        >>> import stressrel
        >>> spec = {
        ...     "distribution": "exponential",
        ...     "parameters": {"even": {"rate": 1}},
        ...     "schemes": {"ten": {"units": 10}},
        ...     "methods": ["mle"],
        ... }
        >>> frame = stressrel.run(spec, replications=20, jobs=1).to_frame()
        >>> frame["measure"].tolist()
        ['mean', 'bias', 'mse']
        """
        try:
            import pandas  # type: ignore[import-untyped]
        except ImportError as error:
            raise ImportError(
                "to_frame() needs pandas; install it with `pip install pandas`, or use `figures`"
            ) from error
        frame = pandas.DataFrame(map(vars, self.figures), columns=COLUMNS)
        return frame.astype({"exact": float})

    @property
    def _remarks(self) -> list[str]:
        warnings = (f"Warning: {text}" for text in self.warnings)
        return [*warnings, *(f"Note: {text}" for text in self.notes)]

    def __repr__(self) -> str:
        return overview.as_text(self.title, self.figures, self._remarks)

    def _repr_html_(self) -> str:
        return overview.as_html(self.title, self.figures, self._remarks)


def shown_studies(design: Design) -> dict[str, tuple[str, ...]]:
    """The studies that each table shows."""
    return {
        layout.name: tuple(dict.fromkeys(cell.study for cell in layout.cells))
        for layout in design.layouts
    }


def resolved_spec(design: Design) -> dict[str, Any]:
    """The spec with every key filled in. It can itself be run."""
    shown = shown_studies(design)
    studies = {name: _resolved_study(study) for name, study in design.studies.items()}
    tables = {
        name: resolved_table(table, {study: studies[study] for study in shown[name]})
        for name, table in design.spec.tables.items()
        if name in shown
    }
    return {"title": design.title, "studies": studies, "tables": tables}


def _resolved_study(study: StudySpec) -> dict[str, Any]:
    """A study as plain data. A value for both the stress and the strength is repeated for each."""
    plain = _plain(study)
    if study.event is not None or study.variables is not None:
        return plain

    def by_side(value: Any) -> Any:
        is_by_side = isinstance(value, dict) and value.keys() & set(SIDES)
        return value if is_by_side else dict.fromkeys(SIDES, value)

    for section in (plain, plain.get("fit")):
        if isinstance(section, dict) and "distribution" in section:
            section["distribution"] = by_side(section["distribution"])
    for key in ("sizes", "pairs"):
        if isinstance(plain[key], list):
            plain[key] = list(map(by_side, plain[key]))
    return plain


def resolved_table(table: TableSpec, studies: Mapping[str, Any]) -> dict[str, Any]:
    """A table of just these resolved studies, without the columns that belong to others."""
    names = {None, *studies, *(study.get("group") for study in studies.values())}
    columns = [column for column in table.columns if column.study in names]
    filled = {"study": list(studies), "columns": columns, "errors": table.shows_errors}
    return _plain(table.model_copy(update=filled))


def _plain(section: Section) -> dict[str, Any]:
    return section.model_dump(mode="json", exclude_none=True, warnings=False)


def _versions() -> dict[str, str]:
    return versions() | {"python": platform.python_version()}


def study_record(name: str, warnings: Iterable[str]) -> dict[str, Any]:
    """A study's versions and warnings, which the manifest keeps when another study is added."""
    return {"versions": _versions(), "warnings": [f"Study {name}: {text}" for text in warnings]}


def study_records(manifest: Mapping[str, Any]) -> dict[str, Any]:
    """Each study's record. Release 1.0.0 kept none, so its studies get that of the whole run."""
    warnings = [f"An earlier run: {text}" for text in manifest["warnings"]]
    whole = {"versions": manifest["versions"], "warnings": warnings}
    return manifest.get("studies") or dict.fromkeys(manifest["spec"]["studies"], whole)


def manifest(
    design: Design, result: StudyResult, records: Mapping[str, Any], files: Iterable[Path]
) -> str:
    """The text of manifest.json."""
    seeds = {study.seed for study in design.studies.values()}
    checksums = dict(sorted((file.name, _checksum(file)) for file in files))
    content = {
        "format": FORMAT,
        "title": result.title,
        "seed": seeds.pop() if len(seeds) == 1 else None,
        "versions": _versions(),
        "tables": result.tables,
        "warnings": result.warnings,
        "notes": result.notes,
        "files": list(checksums),
        "checksums": checksums,
        "studies": records,
        "spec": resolved_spec(design),
    }
    return json.dumps(content, indent=1, ensure_ascii=False) + "\n"


def _checksum(path: Path) -> str:
    """The SHA-256 of the file without its carriage returns, which Git may add on Windows."""
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while chunk := file.read(1 << 20):
            digest.update(chunk.replace(b"\r", b""))
    return digest.hexdigest()


def is_unchanged(path: Path, manifest: Mapping[str, Any]) -> bool:
    """Whether a listed file is as the run wrote it. Release 1.0.0 kept no checksums."""
    try:
        if "checksums" not in manifest:
            return path.is_file()
        return bool(_checksum(path) == manifest["checksums"].get(path.name))
    except OSError:
        return False


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """The folder's manifest, unless it is missing, damaged or another program's."""
    try:
        saved: dict[str, Any] = json.loads(read_text(folder / MANIFEST, MAX_BYTES))
        if "stressrel" not in saved["versions"]:
            return None
        if saved["format"] <= FORMAT:
            texts = [*saved["files"], *saved["warnings"], *saved["spec"]["studies"]]
            return saved if all(isinstance(text, str) for text in texts) else None
    except (ValueError, KeyError, TypeError, RecursionError):
        return None
    raise InputError(f"{folder}: was written by a newer stressrel; upgrade to use it")


def load_run(folder: str | os.PathLike[str]) -> StudyResult:
    """Open the results of a finished run, without computing anything again.

    Parameters
    ----------
    folder : str or path
        The folder that `run` wrote, or the summary.csv in it. An earlier release may have
        written it.

    Returns
    -------
    StudyResult
        The figures and warnings of all the studies that the folder holds.

    Raises
    ------
    InputError
        If the folder holds no finished run, if its manifest.json is damaged or of a newer format,
        or if its summary.csv has been changed since the run.

    Examples
    --------
    >>> import tempfile, stressrel
    >>> spec = {
    ...     "distribution": "exponential",
    ...     "parameters": {"even": {"rate": 1}},
    ...     "schemes": {"ten": {"units": 10}},
    ...     "methods": ["mle"],
    ... }
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result = stressrel.run(spec, out=folder, replications=20, jobs=1)
    ...     stressrel.load_run(folder) == result
    True
    """
    folder = Path(folder).parent if Path(folder).name == SUMMARY else Path(folder)
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder}: holds no finished run; give the folder that `run` wrote")
    remedy = "delete the run's files, and run it again"
    if (saved := read_manifest(folder)) is None:
        raise InputError(f"{folder}: its {MANIFEST} is damaged, or is another program's")
    text = read_text(folder / SUMMARY, MAX_BYTES)
    try:
        figures = tuple(map(_figure, csv.DictReader(io.StringIO(text, newline=""))))
        tables = {name: tuple(studies) for name, studies in saved["tables"].items()}
        warnings, notes = tuple(saved["warnings"]), tuple(saved.get("notes", ()))
        result = StudyResult(saved["title"], figures, tables, warnings, saved["spec"], notes)
        intact = is_unchanged(folder / SUMMARY, saved) and _matches_spec(figures, saved["spec"])
    except (ValueError, KeyError, TypeError, AttributeError, csv.Error):
        raise InputError(f"{folder}: its manifest or summary is damaged; {remedy}") from None
    if not intact:
        raise InputError(f"{folder}: its {SUMMARY} is not the one that its run wrote; {remedy}")
    return result


def _matches_spec(figures: Iterable[Figure], spec: Mapping[str, Any]) -> bool:
    """Whether a summary has the saved spec's studies and replications. This needs no checksum."""
    studies, counts = spec["studies"], dict[str, int]()
    for figure in figures:
        counts[figure.study] = max(counts.get(figure.study, 0), figure.used + figure.failed)
    return counts.keys() == studies.keys() and all(
        "precision" in study or counts[name] == study["replications"]
        for name, study in studies.items()
    )


def _figure(row: Mapping[str, str]) -> Figure:
    values: dict[str, Any] = {name: plain_text(row[name]) for name in COLUMNS[:7]}
    values |= {name: float(row[name] or math.nan) for name in ("value", "mcse", "truth")}
    values |= {name: int(row[name]) for name in ("used", "failed", "cell")}
    values |= {"exact": float(row["exact"]) if row["exact"] else None}
    # Releases up to 1.1.0 wrote no `schemes`, and knew only these two variables.
    implied = f"stress={values['stress_scheme']}; strength={values['strength_scheme']}"
    schemes = plain_text(row["schemes"]) if "schemes" in row else implied
    return Figure(**values, estimand=saved_estimand(row), schemes=schemes)


def saved_estimand(row: Mapping[str, str]) -> str:
    """Release 1.0.0 wrote no such column, and had one method that did not aim at R."""
    implied = "shape" if row["method"] == "exact_shape" else "reliability"
    return plain_text(row.get("estimand", implied))
