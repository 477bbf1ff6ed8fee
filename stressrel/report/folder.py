"""The output folder of a run. Earlier results stay whole until all the new ones are written."""

import shutil
import signal
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import astuple
from itertools import chain
from pathlib import Path

from stressrel.report.comparison_tables import by_method, cell_by_cell, verdicts
from stressrel.report.table import Table
from stressrel.report.writers import WRITERS
from stressrel.report.writers.csv import write_rows
from stressrel.report.writers.markdown import escape, to_markdown
from stressrel.study import replicates, saved
from stressrel.study.checkpoints import FOLDER
from stressrel.study.comparison import TableComparison
from stressrel.study.design import Design
from stressrel.study.saved import StudyResult
from stressrel.text import file_name

SUFFIXES = {"markdown": "md", "latex": "tex", "csv": "csv"}


def write_folder(
    out: Path,
    design: Design,
    result: StudyResult,
    tables: dict[str, Table],
    comparisons: Sequence[TableComparison],
    rows: Iterable[replicates.Row] | None,
) -> None:
    from stressrel.report.study_page import study_page  # matplotlib is slow to import

    texts = {
        f"table-{file_name(name)}.{suffix}": WRITERS[form](table)
        for name, table in tables.items()
        for form, suffix in SUFFIXES.items()
    }
    texts["report.html"] = study_page(design, result, tables.values(), comparisons)
    if comparisons:
        parts = (to_markdown(each(comparisons)) for each in (verdicts, by_method, cell_by_cell))
        texts["comparison.md"] = "\n".join([f"# {escape(result.title)}\n", *parts])
    sheets = {saved.SUMMARY: (chain([saved.COLUMNS], map(astuple, result.figures)), "")}
    if rows is not None:
        sheets["replicates.csv"] = (chain([replicates.COLUMNS], rows), "NA")
    texts[saved.MANIFEST] = saved.manifest(design, result, [*texts, *sheets])

    with _replacing(out) as staging:
        for name, text in texts.items():
            (staging / name).write_text(text, encoding="utf-8", newline="\n")
        for name, (content, missing) in sheets.items():
            with (staging / name).open("w", encoding="utf-8", newline="") as file:
                write_rows(file, content, missing)


@contextmanager
def _replacing(out: Path) -> Iterator[Path]:
    staging = out / FOLDER / "staging"
    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir()
    try:
        yield staging
        names = sorted((file.name for file in staging.iterdir()), key=saved.MANIFEST.__eq__)
        with _uninterrupted():
            for name in set(saved.earlier_files(out)) - set(names):
                (out / name).unlink()
            for name in names:  # the manifest last: it vouches for the others
                (staging / name).replace(out / name)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
