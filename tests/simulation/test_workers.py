"""A task must mean the same to a worker, which has none of the parent's objects or registries."""

import pickle

import cloudpickle
import numpy as np
import pytest

import stressrel
from stressrel.simulation.block import Block, Task
from stressrel.study.design import load
from tests.support import own_registries, spec

SHIFTED = {"stress": {"meanlog": 0}, "strength": {"meanlog": 1}, "sdlog": 0.5, "threshold": 2}
LOCATED = {"stress": {"loc": 300}, "strength": {"loc": 340}, "scale": 20}
FORMULA = {
    "cdf": "Phi((t - loc) / scale)",
    "parameters": {"loc": "real", "scale": "positive"},
    "support": ["-.inf", ".inf"],
}
STUDIES = {
    "lognormal3": {"parameters": {"p": SHIFTED}, "estimands": ["sdlog", "threshold"]},
    "scipy.logistic": {"parameters": {"p": LOCATED}},
    "own": {"parameters": {"p": LOCATED}, "families": {"own": FORMULA}},
}


def task_of(study):
    (cell,) = load(study).cells
    return Task(Block(cell.experiment, 0, 4), dict(enumerate(cell.analyses)), True)


@pytest.mark.parametrize("family", STUDIES)
def test_a_family_keeps_the_ranges_of_its_parameters(family):
    study = spec(distribution=family, schemes={"s": {"units": 30}}, **STUDIES[family])
    task = task_of(study | {"methods": ["mle", "matching"], "draws": 128})
    np.testing.assert_equal(pickle.loads(cloudpickle.dumps(task))(), task())


@pytest.mark.parametrize("method", ["averaged", "matching_aicc"])
def test_a_family_that_asks_to_be_tried_is_tried(method):
    study = spec(methods=[method], draws=128)
    with own_registries():

        @stressrel.register_family
        class Root(stressrel.ProportionalHazards):
            name, shape_name, automatic = "root", None, True

            def cumulative_hazard(self, time, shape):
                return time**1.5

            def hazard(self, time, shape):
                return 1.5 * time**0.5

            def time_at(self, cumulative_hazard, shape):
                return cumulative_hazard ** (2 / 3)

        task = task_of(study)
        packed, expected = cloudpickle.dumps(task), task()
    assert pickle.loads(packed)() == expected != task_of(study)()
