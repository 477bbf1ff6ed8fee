"""Run a study and write its results: the one place where the study and the report layers meet."""

import os
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from stressrel.errors import InputError, option
from stressrel.published.comparison import compare_values
from stressrel.published.printed import Printed, read_published
from stressrel.report.study.folder import COMPARISON, FinishedRun, file_names, write_folder
from stressrel.simulation.checkpoints import FOLDER, Checkpoints, claim, writing
from stressrel.study.design import Design, load
from stressrel.study.joining import Others, other_studies
from stressrel.study.ownership import own_files, recover, refuse_foreign
from stressrel.study.replicates import replicate_rows
from stressrel.study.runner import Progress, simulate
from stressrel.study.saved import (
    REPLICATES,
    StudyResult,
    resolved_spec,
    shown_studies,
    study_record,
)
from stressrel.study.summary import Tally, warnings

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
    """Run a simulation study.

    Parameters
    ----------
    spec : path or mapping
        The study, as a YAML file or as a mapping with the same keys.
    out : path, optional
        The folder for the tables, the figures and the report. A run that was interrupted there is
        resumed. Without a folder, no files are kept.
    jobs : int, optional
        How many processes simulate. By default there is one for each core.
    replications : int, optional
        The number of replications. It replaces the spec's `replications` and its `precision`.
    seed : int, optional
        It replaces the spec's seed.
    study : str, optional
        Run only this study or group of the spec, and add it to what `out` holds.
    cluster : str, optional
        The address of a Dask scheduler, whose workers then simulate.
    save_replicates : bool
        Also write replicates.csv, with a row for each replication and method. This needs `out`.
    compare : path, optional
        A CSV file of published values, with which to compare the figures. This needs `out`.

    Returns
    -------
    StudyResult
        Its `figures` are the rows of summary.csv, and `to_frame()` makes a DataFrame of them.

    Raises
    ------
    InputError
        If the spec or an option is wrong.
    RunError
        If the run stops for an outside reason, such as a dead worker or a full disk.

    Examples
    --------
    >>> import stressrel
    >>> spec = {
    ...     "event": "low < strength < high",
    ...     "distribution": "exponential",
    ...     "parameters": {"p": {"rate": 1}},
    ...     "schemes": {"complete": {"units": 20}},
    ...     "methods": ["mle"],
    ... }
    >>> result = stressrel.run(spec, replications=20, jobs=1)
    >>> round(result.figures[0].truth, 4)
    0.1667
    """
    design = load(spec, study=study, replications=replications, seed=seed)
    return execute(
        design,
        out,
        adding=study is not None,
        jobs=jobs,
        cluster=cluster,
        save_replicates=save_replicates,
        compare=compare,
    ).result


def execute(
    design: Design,
    out: PathLike | None,
    *,
    adding: bool,
    jobs: int | None,
    cluster: str | None,
    save_replicates: bool,
    compare: PathLike | None,
    progress: Progress = lambda done, total: None,
) -> FinishedRun:
    """Simulate a design, and write its folder.

    With `adding`, the folder keeps the other studies that it holds. They are not in the result.
    """
    if out is None and (save_replicates or compare):
        raise InputError("save_replicates and compare write files; give `out` too")
    printed = [] if compare is None else read_published(compare)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out)
        if not os.path.exists(folder / FOLDER):  # A refusal must leave nothing behind.
            refuse_foreign(folder, file_names(design, save_replicates, bool(printed)))
        store = stack.enter_context(claim(folder))
        with writing(folder):
            recover(folder)
        output = _Output.checked(folder, design, adding, save_replicates, printed)
        tallies = simulate(
            design.cells,
            store,
            jobs=jobs,
            cluster=cluster,
            keep_replicates=output.with_replicates,
            progress=progress,
        )
        figures = tuple(figure for tally in tallies for figure in tally.figures)
        result = StudyResult(
            design.title,
            figures,
            shown_studies(design),
            (*warnings(tallies), *output.warnings),
            resolved_spec(design),
            design.notes,
        )
        outcome = FinishedRun(design, result, compare_values(result, printed))
        if out is not None:
            output.write(outcome, tallies, store, jobs)
    return outcome


@dataclass(frozen=True)
class _Output:
    """What will go into the folder.

    It is decided before anything is simulated, so that a clash of files is not found after hours.
    """

    folder: Path
    others: Others | None  # the studies that the folder already holds, if the run adds to them
    with_replicates: bool
    printed: list[Printed]
    keep: set[str]  # earlier files that stay as they are

    @classmethod
    def checked(
        cls, folder: Path, design: Design, adding: bool, replicates: bool, printed: list[Printed]
    ) -> "_Output":
        earlier = own_files(folder) if adding else set()
        others = other_studies(folder, design) if adding else None
        replicates = replicates or REPLICATES in earlier
        names = file_names(others.design if others else design, replicates, bool(printed))
        refuse_foreign(folder, names)
        return cls(folder, others, replicates, printed, (earlier & {COMPARISON}) - set(names))

    @property
    def warnings(self) -> list[str]:
        renew = option("compare", "FILE.csv")
        return [f"{name} is from an earlier run; {renew} renews it." for name in self.keep]

    def write(
        self, outcome: FinishedRun, tallies: list[Tally], store: Checkpoints, jobs: int | None
    ) -> None:
        records = {
            name: study_record(
                name, warnings([tally for tally in tallies if tally.cell.study == name])
            )
            for name in outcome.design.studies
        }
        rows = replicate_rows(tallies, store) if self.with_replicates else None
        if others := self.others:
            merged = {**others.records, **records}
            records = {name: merged[name] for name in others.design.studies}
            texts = [text for record in records.values() for text in record["warnings"]]
            result = replace(
                outcome.result,
                figures=others.figures_with(outcome.result.figures),
                tables=shown_studies(others.design),
                spec=resolved_spec(others.design),
                warnings=(*dict.fromkeys(texts), *self.warnings),
                notes=others.design.notes,
            )
            outcome = FinishedRun(others.design, result, compare_values(result, self.printed))
            rows = rows and others.replicates_with(rows, self.folder)
        with writing(self.folder):
            write_folder(self.folder, outcome, records, rows, self.keep, jobs)
            store.discard_outdated()
