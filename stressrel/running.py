"""Run a study and write its results: the one place where the study and the report layers meet."""

import os
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stressrel.errors import InputError, RunError
from stressrel.report.folder import write_folder
from stressrel.report.study_tables import index, study_table
from stressrel.report.table import Table
from stressrel.study.checkpoints import claim
from stressrel.study.comparison import TableComparison, compare_values
from stressrel.study.design import Design, load
from stressrel.study.published import read_published
from stressrel.study.replicates import replicate_rows
from stressrel.study.runner import Progress, simulate
from stressrel.study.saved import StudyResult
from stressrel.study.summary import warnings
from stressrel.study.workers import RESUME

PathLike = str | os.PathLike[str]


def run(
    spec: PathLike | Mapping[str, Any],
    *,
    out: PathLike | None = None,
    jobs: int | None = None,
    replications: int | None = None,
    seed: int | None = None,
    study: str | None = None,
    cluster: str | None = None,
    save_replicates: bool = False,
    compare: PathLike | None = None,
) -> StudyResult:
    """Run the study in a YAML file or a mapping. Files are kept only if `out` is given.

    The keywords mean what the options of `stressrel run` do.
    """
    design = load(spec, study=study, replications=replications, seed=seed)
    return execute(
        design, out, jobs=jobs, cluster=cluster, save_replicates=save_replicates, compare=compare
    ).result


@dataclass(frozen=True)
class Outcome:
    result: StudyResult
    tables: dict[str, Table]
    comparisons: tuple[TableComparison, ...]


def execute(
    design: Design,
    out: PathLike | None,
    *,
    jobs: int | None,
    cluster: str | None,
    save_replicates: bool,
    compare: PathLike | None,
    progress: Progress = lambda done, total: None,
) -> Outcome:
    if out is None and (save_replicates or compare):
        raise InputError("save_replicates and compare write files; give `out` too")
    printed = [] if compare is None else read_published(compare)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out)
        store = stack.enter_context(claim(folder))
        try:
            tallies = simulate(
                design.cells,
                store,
                jobs=jobs,
                cluster=cluster,
                keep_replicates=save_replicates,
                progress=progress,
            )
            figures = tuple(figure for tally in tallies for figure in tally.figures)
            shown = {
                each.name: tuple(dict.fromkeys(c.study for c in each.cells))
                for each in design.layouts
            }
            result = StudyResult(design.title, figures, shown, tuple(warnings(tallies)))
            indexed = index(figures)
            tables = {layout.name: study_table(layout, indexed) for layout in design.layouts}
            comparisons = compare_values(result, printed)
            if out is not None:
                rows = replicate_rows(tallies, store) if save_replicates else None
                write_folder(folder, design, result, tables, comparisons, rows)
                store.discard_outdated()
        except OSError as error:
            raise RunError(f"{folder}: cannot be written ({error.strerror}); {RESUME}") from None
    return Outcome(result, tables, comparisons)
