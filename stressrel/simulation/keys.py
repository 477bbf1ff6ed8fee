"""The keys under which a block's results are saved.

A result is reused only if three keys are unchanged: those of stressrel's code, of the block and of
the analysis. Unlike the key of a random stream, they cover everything that could change a number.
"""

from functools import cache
from importlib.metadata import version
from pathlib import Path
from weakref import WeakKeyDictionary

import stressrel
from stressrel.simulation.block import Block
from stressrel.simulation.experiment import Analysis, Experiment
from stressrel.simulation.fingerprint import fingerprint

# An edit to these packages cannot change a block's results.
NOT_SIMULATING = ("cli", "experiments", "planning", "published", "reading", "report")

# Each key is computed only once, since a user's code may change its own globals as it runs.
_CELLS = WeakKeyDictionary[Experiment, str]()
_ANALYSES = WeakKeyDictionary[Analysis, str]()


def versions() -> dict[str, str]:
    return {"stressrel": stressrel.__version__} | {
        name: version(name) for name in ("numpy", "scipy")
    }


@cache
def code_key() -> str:
    """A key that changes with the `versions`, and with any edit to the code that simulates."""
    root = Path(stressrel.__file__).parent
    files = sorted(file.relative_to(root).parts for file in root.rglob("*.py"))
    sources = [
        root.joinpath(*parts).read_text(encoding="utf-8")
        for parts in files
        if parts[0] not in NOT_SIMULATING
    ]
    return fingerprint(versions(), sources)


def cell_key(experiment: Experiment) -> str:
    """The experiment's key. It leaves out the options, which are in the analyses' keys."""
    if experiment not in _CELLS:
        truth, setting = experiment.truth, experiment.setting
        parts = truth, setting.model, setting.schemes, setting.reliability, experiment.seed
        _CELLS[experiment] = fingerprint(*parts)
    return _CELLS[experiment]


def block_key(block: Block) -> str:
    return f"{cell_key(block.experiment)}/{block.index}-{block.size}"


def analysis_key(analysis: Analysis) -> str:
    """The analysis's key. It leaves out the prior's name, and options that the method ignores."""
    if analysis not in _ANALYSES:
        method = analysis.method
        used = [getattr(analysis.options, name) for name in ("level", *method.options)]
        parts = method, analysis.prior, analysis.estimand, used
        _ANALYSES[analysis] = f"{method.name}-{fingerprint(*parts)}"
    return _ANALYSES[analysis]
