"""Single replications: their answers for replicates.csv, and their data for `replicate`."""

from collections.abc import Iterator

from stressrel.errors import InputError
from stressrel.numerics import quiet
from stressrel.schemes.columns import columns_of, in_users_units, one_table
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
    names, samples = experiment.setting.model.sampled, {}
    for name, truth, batch, scheme in zip(names, experiment.truth, batches, schemes, strict=True):
        sample = in_users_units(batch.take(slice(index, None)), truth.family.axis, name)
        samples[name] = columns_of(sample, scheme)
    return one_table(samples)
