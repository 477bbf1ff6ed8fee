"""One fit as a self-contained page, which prints on about three sheets."""

import hashlib
import os
from pathlib import Path

from stressrel.analysis.result import Findings
from stressrel.errors import InputError
from stressrel.reading import Records
from stressrel.report.fit import models, summary, tables
from stressrel.report.fit.cause import cause_of_bound
from stressrel.report.fit.listing import listing
from stressrel.report.fit.plots import fit_plots
from stressrel.report.signed import write_signed


def write_report(
    result: Findings,
    path: str | os.PathLike[str],
    command: str | None,
    title: str | None,
    author: str | None,
) -> None:
    """Write the page. `command` is the command line that it records, or None from Python."""
    groups = result.groups.values() or [result]
    samples = [records for group in groups for records in group._observations.records]
    if any(Path(r.source).resolve() == Path(path).resolve() for r in samples if r.source):
        raise InputError(f"{path}: is the data file; give the report another name")
    with_methods = bool(result._request.methods)
    figures = ["families" if result.comparison else "distributions", "probability"]
    figures += ["intervals"] if with_methods else []
    subject = "Stress-strength reliability" if result.reliability else "One sample of strengths"
    write_signed(
        "fit.html",
        path,
        title=title or subject,
        author=author,
        command=command or "stressrel.fit, from Python",
        seed=result.seed,
        checksums=_checksums(samples),
        result=result,
        summary=summary,
        tables=tables,
        models=models,
        with_methods=with_methods,
        cause=cause_of_bound(result),
        deciding=fit_plots(result, ["deciding"]),
        plots=fit_plots(result, figures),
        listing=listing(result),
    )


def _checksums(samples: list[Records]) -> dict[str, str]:
    """The SHA-256 of each file, by its name. Files that have the same name go by their paths.

    Data from Python have no file, so their values are hashed, those of all groups together.
    """
    sources = {records.source: records.checksum for records in samples if records.checksum}
    names = [Path(source).name for source in sources]
    files = {
        name if names.count(name) == 1 else source: checksum
        for name, (source, checksum) in zip(names, sources.items(), strict=True)
    }
    values: dict[str, bytes] = {}
    for records in samples:
        if records.checksum:
            continue
        name = f"the {records.label} values"
        columns = (records.time, records.failed, records.censored, records.lower, records.entry)
        numbers = (column.astype("<f8").tobytes() for column in columns if column is not None)
        values[name] = values.get(name, b"") + b"".join(numbers)
    return files | {name: hashlib.sha256(content).hexdigest() for name, content in values.items()}
