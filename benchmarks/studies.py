"""The studies whose samples the benchmarks take."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import ROOT, Cost, python
from stressrel.inference.batch import Inference
from stressrel.study.design import load

Spec = dict[str, object]

BOOTSTRAP: Spec = {
    "distribution": "kumaraswamy",
    "parameters": {"p": {"stress": {"rate": 2}, "strength": {"rate": 2}, "shape": 1.5}},
    "schemes": {"r": {"removals": "3*10"}},
    "methods": ["mle", "boot_p", "boot_t"],
    "bootstrap": {"resamples": 250},
}
INSPECTED: Spec = {
    "distribution": "weibull",
    "parameters": {"p": {"stress": {"scale": 4}, "strength": {"scale": 5}, "shape": 2.5}},
    "schemes": {"s": {"units": 30, "inspections": [2, 3, 4, 5, 6]}},
    "methods": ["mle", "wald", "matching"],
    "draws": 512,
}


def simulate(spec: Spec, size: int) -> Inference:
    """`size` data sets of the spec's first cell."""
    return load(spec).cells[0].experiment.simulate(0, size)


def times(inference: Inference) -> np.ndarray:
    """The times in the user's units, with the shape (data sets, 2 samples, rows)."""
    return np.array([sample.x for sample in inference.in_user_units]).transpose(2, 0, 1).copy()


def run(spec: Path, *options: object, code: Path = ROOT) -> Cost:
    """The whole command, writing to a fresh folder."""
    with tempfile.TemporaryDirectory() as folder:
        return python("-m", "stressrel", "run", spec, "--out", folder, *options, code=code)
