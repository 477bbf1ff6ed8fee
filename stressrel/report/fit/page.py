"""One fit as a self-contained page."""

import hashlib
import os
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from stressrel import __version__
from stressrel.analysis.result import Findings
from stressrel.errors import InputError
from stressrel.report.files import write_page
from stressrel.report.fit import models, summary, tables
from stressrel.report.fit.plots import fit_plots
from stressrel.report.page import render


def write_report(result: Findings, path: str | os.PathLike[str], command: str | None) -> None:
    sources = [records.source for records in result._observations.records if records.source]
    if any(Path(source).resolve() == Path(path).resolve() for source in sources):
        raise InputError(f"{path}: is the data file; give the report another name")
    page = render(
        "fit.html",
        title="Stress-strength reliability" if result.reliability else "One sample of strengths",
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
    yield "Date", date.today().isoformat()
    yield "Command", command or "stressrel.fit, from Python"
    yield "Version", f"stressrel {__version__}, with the seed {result.seed}"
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
