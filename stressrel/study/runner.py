"""Computing the blocks that are missing, until every cell has enough replications."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing

from stressrel.numerics.memory import keep_freed_memory
from stressrel.simulation.block import Block, Task, blocks
from stressrel.simulation.checkpoints import Checkpoints
from stressrel.simulation.experiment import Analysis
from stressrel.simulation.keys import analysis_key, block_key
from stressrel.simulation.workers import workers
from stressrel.study.cell import Cell
from stressrel.study.summary import Tally, tally

Progress = Callable[[int, int], None]  # replications done, and wanted


def simulate(
    cells: list[Cell],
    store: Checkpoints,
    *,
    jobs: int | None,
    cluster: str | None,
    keep_replicates: bool,
    progress: Progress,
) -> list[Tally]:
    """Run in rounds. After each, a cell that has not reached its `precision` asks for more."""
    wanted = {cell: cell.spec.replications for cell in cells}
    unfinished, tallies = dict(wanted), dict[Cell, Tally]()
    with workers(jobs, cluster) as complete:
        while unfinished:
            tasks, total = missing(unfinished, store, keep_replicates), sum(wanted.values())
            done = total - sum(task.block.size for task in tasks)
            progress(done, total)
            with closing(complete(tasks)) as outcomes:
                for position, results in outcomes:
                    store.add(tasks[position].block, results)
                    done += tasks[position].block.size
                    progress(done, total)
            for cell, replications in unfinished.items():
                tallies[cell] = tally(cell, replications, store)
                wanted[cell] = _replications_needed(tallies[cell])
            unfinished = {cell: n for cell, n in wanted.items() if n > tallies[cell].replications}
    return [tallies[cell] for cell in cells]


def missing(wanted: Mapping[Cell, int], store: Checkpoints, keep_replicates: bool) -> list[Task]:
    """The tasks whose results are not on disk. Cells that differ only in name share their tasks."""
    tasks: dict[tuple[str, object], Task] = {}
    part = "replicates" if keep_replicates else "moments"
    for cell, replications in wanted.items():
        analyses = _keyed(cell)
        for block in blocks(cell.experiment, replications):
            saved = store.load(block)
            if absent := {k: a for k, a in analyses.items() if part not in saved.get(k, {})}:
                identity = block_key(block), cell.experiment.setting.options
                earlier = tasks[identity].analyses if identity in tasks else {}
                tasks[identity] = Task(block, earlier | absent, keep_replicates)
    return list(tasks.values())


def _keyed(cell: Cell) -> dict[str, Analysis]:
    """The cell's analyses, by the keys under which their results are saved."""
    return {analysis_key(analysis): analysis for analysis in cell.analyses}


def _replications_needed(tally: Tally) -> int:
    """The replications that the cell needs for its precision, in whole blocks.

    A Monte Carlo error falls as 1/√n, so an error that is twice too large needs four times as many.
    """
    precision, size = tally.cell.spec.precision, tally.cell.experiment.block_size
    if precision is None or tally.shortfall <= 1:
        return tally.replications
    needed = min(tally.replications * tally.shortfall**2, precision.max_replications)
    return max(min(math.ceil(needed / size) * size, precision.max_replications), tally.replications)


def expected_replications(cell: Cell) -> int:
    """How many replications the cell will need, as far as that is known before any are run.

    A coverage p has the error √(p(1 - p)/n), and p is near the level. No other error is known yet.
    """
    spec = cell.spec
    if spec.precision is None or spec.precision.coverage is None:
        return spec.replications
    needed = math.ceil(spec.level * (1 - spec.level) / spec.precision.coverage**2)
    return max(spec.replications, min(needed, spec.precision.max_replications))


def _replications_saved(cell: Cell, replications: int, store: Checkpoints) -> int:
    """Count from the files on disk, which may be far fewer than the blocks that are wanted."""
    size, keys = cell.experiment.block_size, _keyed(cell).keys()
    return sum(
        block.size
        for block in store.blocks(cell.experiment)
        if block.size == min(size, replications - block.index * size)
        and keys <= store.load(block).keys()
    )


def forecast(cells: list[Cell], store: Checkpoints) -> Iterator[tuple[Cell, int, float]]:
    """Each cell's replications, and the seconds of one core that its missing work will take.

    One small block is timed for each study and size of sample.
    """
    keep_freed_memory()
    pace: dict[object, float] = {}  # seconds for one replication
    for cell in cells:
        replications = expected_replications(cell)
        left = replications - _replications_saved(cell, replications, store)
        kind = cell.study, sum(scheme.rows for scheme in cell.experiment.setting.schemes)
        if left and kind not in pace:
            pace[kind] = _pace(cell)
        yield cell, replications, left * pace.get(kind, 0)


def _pace(cell: Cell) -> float:
    """The seconds for one replication, timed on 100 of them, or on 5 if they are slow."""

    def timed(size: int) -> float:
        start = time.perf_counter()
        Task(Block(cell.experiment, 0, size), _keyed(cell), False)()
        return (time.perf_counter() - start) / size

    timed(1)  # The first call pays for imports and for compiling a formula, so it does not count.
    pace = timed(5)
    return pace if pace > 0.1 else timed(min(100, cell.experiment.block_size))
