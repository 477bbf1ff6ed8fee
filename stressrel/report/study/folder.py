"""The output folder of a run."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

from stressrel.published.comparison import TableComparison
from stressrel.report.comparison.notes import comparison_markdown
from stressrel.report.study.page import study_page
from stressrel.report.study.tables import StudyTable, index, study_table
from stressrel.report.study.topics import figure_files
from stressrel.report.writers import WRITERS
from stressrel.report.writers.csv import write_rows
from stressrel.study import replicates, saved
from stressrel.study.design import Design
from stressrel.study.ownership import replacing
from stressrel.study.saved import StudyResult
from stressrel.text import file_name

REPORT, COMPARISON = "report.html", "comparison.md"
SUFFIXES = {"markdown": "md", "latex": "tex", "csv": "csv"}


@dataclass(frozen=True)
class FinishedRun:
    """A run's design and results, with the tables that are made from them."""

    design: Design
    result: StudyResult
    comparisons: Sequence[TableComparison]

    @cached_property
    def tables(self) -> dict[str, StudyTable]:
        # A folder may join studies that were run apart, so the cells take the design's numbers.
        numbers = {cell.names: cell.number for cell in self.design.cells}
        figures = index(replace(f, cell=numbers[f.names]) for f in self.result.figures)
        spec = self.design.name
        return {layout.name: study_table(layout, figures, spec) for layout in self.design.layouts}


def file_names(design: Design, with_replicates: bool, with_comparison: bool) -> list[str]:
    """The files that a run will write."""
    names = [saved.MANIFEST, saved.SUMMARY, REPORT, *figure_files(design.cells)]
    names += [table_file(layout.name, form) for layout in design.layouts for form in SUFFIXES]
    if with_replicates:
        names.append(saved.REPLICATES)
    if with_comparison:
        names.append(COMPARISON)
    return names


def table_file(name: str, form: str) -> str:
    return f"table-{file_name(name)}.{SUFFIXES[form]}"


def write_folder(
    out: Path,
    outcome: FinishedRun,
    records: Mapping[str, Any],
    rows: Iterable[replicates.Row] | None,
    keep: Collection[str],
    jobs: int | None,
) -> None:
    """Write all of a run's files, in place of the earlier ones other than those to `keep`.

    `records` are what the manifest says of each study, and `rows` are those of replicates.csv, if
    it is wanted. `jobs` is how many processes draw the figures.
    """
    design, result, comparisons = outcome.design, outcome.result, outcome.comparisons
    tables = outcome.tables
    texts = {
        table_file(name, form): WRITERS[form](table.in_full if form == "csv" else table.printed)
        for name, table in tables.items()
        for form in SUFFIXES
    }
    texts[REPORT], figures = study_page(design, result, tables.values(), comparisons, jobs)
    if comparisons:
        texts[COMPARISON] = comparison_markdown(result.title, comparisons)

    with replacing(out, keep) as staging:
        for name, text in texts.items():
            with _create(staging / name) as file:
                file.write(text)
        for name, content in figures.items():
            (staging / name).write_bytes(content)
        with _create(staging / saved.SUMMARY) as file:
            write_rows(file, chain([saved.COLUMNS], map(astuple, result.figures)))
        if rows is not None:
            with _create(staging / saved.REPLICATES) as file:
                write_rows(file, chain([replicates.COLUMNS], rows), "NA")
        files = [*staging.iterdir(), *(out / name for name in keep)]
        with _create(staging / saved.MANIFEST) as file:
            file.write(saved.manifest(design, result, records, files))


def _create(path: Path) -> TextIO:
    # The default title is the spec's file name, which need not be valid Unicode.
    return path.open("w", encoding="utf-8", errors="backslashreplace", newline="")
