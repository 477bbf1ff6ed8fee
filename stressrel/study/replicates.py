"""Single replications: their answers, and their data."""

from collections.abc import Iterator

import numpy as np

from stressrel.data.sample import Sample
from stressrel.errors import InputError
from stressrel.numerics import quiet
from stressrel.simulation.block import blocks
from stressrel.simulation.checkpoints import Checkpoints
from stressrel.simulation.keys import analysis_key
from stressrel.study.design import Design
from stressrel.study.summary import Tally

Row = tuple[str | float, ...]

COLUMNS = (
    *("study", "parameters", "stress_scheme", "strength_scheme", "cell", "replication"),
    *("method", "prior", "truth", "estimate", "se", "lower", "upper", "estimand"),
)


def replicate_rows(tallies: list[Tally], store: Checkpoints) -> Iterator[Row]:
    """A row for each replication, method and estimand, read from disk a block at a time."""
    for tally in tallies:
        cell = tally.cell
        for block in blocks(cell.experiment, tally.replications):
            saved, first = store.load(block), block.index * cell.experiment.block_size + 1
            for analysis in cell.analyses:
                estimand, columns = analysis.estimand, saved[analysis_key(analysis)]["replicates"]
                method = (analysis.name, analysis.prior_name, cell.experiment.true_value(estimand))
                for number, values in enumerate(zip(*columns, strict=True), first):
                    yield *cell.names, cell.number, number, *method, *values, estimand.name


@quiet
def replication_rows(design: Design, number: int, replication: int) -> list[Row]:
    """One replication's samples, as the rows of a data file."""
    cells = {cell.number: cell for cell in design.cells}
    if number not in cells or replication < 1:
        raise InputError(
            f"there is no cell {number} with a replication {replication}; both count from 1, "
            f"and `stressrel run --dry-run` lists the {len(cells)} cells"
        )
    experiment = cells[number].experiment
    block, index = divmod(replication - 1, experiment.block_size)
    batches, schemes = experiment.draw(block, index + 1), experiment.setting.schemes
    as_intervals = any(batch.lower is not None for batch in batches)
    ranked = any(scheme.ranked for scheme in schemes)
    header = ("lower", "upper", "count") if as_intervals else ("time", "status", "removed")
    rows: list[Row] = [("sample", *header, "rank") if ranked else ("sample", *header)]
    names = experiment.setting.model.sampled
    for name, truth, batch, scheme in zip(names, experiment.truth, batches, schemes, strict=True):
        sample = batch.take(slice(index, None)).decoded(truth.family.axis)
        if (sample.outside(truth.family.axis) & (sample.units > 0)).any():
            raise InputError(
                f"a {name} rounds to the end of the support, so no file can hold these data"
            )
        order = np.flatnonzero(sample.units)
        if scheme.descending:
            order = order[::-1]  # Lower records are observed from the largest down.
        for row in order.tolist():
            rank = (_rank(sample, row),) if ranked else ()
            rows += [(name, *values, *rank) for values in _observations(sample, row, as_intervals)]
    return rows


def _rank(sample: Sample, row: int) -> int:
    """The unit's rank in its set. One that was not ranked counts as the first in a set of one."""
    return 1 if sample.below is None else max(int(sample.below[row, 0]), 0) + 1


def _observations(sample: Sample, row: int, as_intervals: bool) -> Iterator[Row]:
    """One row of a sample, as (time, status, removed) or as (lower, upper, count)."""
    time, failed, units = (a[row, 0].item() for a in (sample.x, sample.failed, sample.units))
    if not as_intervals:
        yield time, int(failed), int(units) - 1
        return
    if failed:
        lower = time if sample.lower is None else sample.lower[row, 0].item()
        yield lower if lower > -np.inf else "", time, int(failed)
    if units > failed:
        yield time, "", int(units - failed)
