"""One fit as a self-contained page."""

import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

from stressrel.analysis.result import Findings
from stressrel.errors import InputError
from stressrel.report.files import write_page
from stressrel.report.fit import models, summary, tables
from stressrel.report.fit.plots import fit_plots
from stressrel.report.page import render
from stressrel.report.record import record


def write_report(
    result: Findings,
    path: str | os.PathLike[str],
    command: str | None,
    title: str | None = None,
    author: str | None = None,
) -> None:
    sources = [records.source for records in result._observations.records if records.source]
    if any(Path(source).resolve() == Path(path).resolve() for source in sources):
        raise InputError(f"{path}: is the data file; give the report another name")
    page = render(
        "fit.html",
        title=title
        or ("Stress-strength reliability" if result.reliability else "One sample of strengths"),
        author=author,
        result=result,
        summary=summary,
        tables=tables,
        models=models,
        plots=fit_plots(result),
        record=list(_record(result, command)),
    )
    write_page(page, path)


def _record(result: Findings, command: str | None) -> Iterator[tuple[str, str]]:
    """What it takes to check the page later. Data from Python are hashed by their values."""
    yield from record(command or "stressrel.fit, from Python", result.seed)
    checksums = {}
    for records in result._observations.records:
        if records.checksum:
            checksums[Path(records.source).name] = records.checksum
            continue
        columns = (records.time, records.failed, records.censored, records.lower, records.entry)
        values = b"".join(
            column.astype("<f8").tobytes() for column in columns if column is not None
        )
        checksums[f"the {records.label} values"] = hashlib.sha256(values).hexdigest()
    yield from (("Data", f"{name}, SHA-256 {checksum}") for name, checksum in checksums.items())
