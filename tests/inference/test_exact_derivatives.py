"""The general engine's exact derivatives are those of its careful likelihood."""

import numpy as np
import pytest

from stressrel import define_family
from stressrel.inference.general.fitting import exact_log_likelihood, log_likelihood
from stressrel.inference.general.reparameterisation import Reparameterisation
from stressrel.inference.general.space import Space
from stressrel.inference.groups import groups
from stressrel.numerics.maxima import Differentiable, expand
from stressrel.study.design import load
from tests.support import spec

pytestmark = pytest.mark.usefixtures("registries", "quietly")
MODELS = {
    "weibull3": {"stress": {"scale": 1}, "strength": {"scale": 2}, "shape": 3, "threshold": 0.1},
    "gamma": {"stress": {"scale": 0.3}, "strength": {"scale": 0.5}, "shape": 3},
    "mine": {"stress": {"a": 1}, "strength": {"a": 0.5}, "shape": 1.5, "c": 0.2},
}
SCHEMES = {
    "progressive": {"removals": "1*8"},
    "inspections": {"units": 30, "inspections": [0.8, 1.2, 2]},
    "ranked sets": {"ranked_set": 3, "cycles": 3},
    "upper record set": {"upper_record_set": 5},
    "lower record set": {"lower_record_set": 4},
}


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("family", MODELS)
def test_they_match_differences_in_the_coordinates_of_the_search(family, scheme):
    ranges = {"a": "positive", "shape": "positive", "c": "nonnegative"}
    define_family("mine", sf="exp(-a * t**shape * exp(c*t))", parameters=ranges)
    study = spec(
        distribution=family,
        parameters={"p": MODELS[family]},
        schemes={"s": SCHEMES[scheme]},
        fit={"common": ["shape"]},
        methods=["mle"],
    )
    experiment = load(study).cells[0].experiment
    inference, members = experiment.simulate(0, 3), np.arange(3)
    space = Space.of(*groups(inference.model, inference.samples))
    # The truth is off the maximum, so that the bend of the coordinates counts too.
    coordinates = Reparameterisation(space, space.point(experiment.truth))
    exact = coordinates.carry(exact_log_likelihood(space), is_density=False)
    careful = coordinates.carry(log_likelihood(space), is_density=False)
    axes = np.random.default_rng(1).normal(0, 0.1, (len(space.unknowns),) * 2 + (3,))
    assert isinstance(exact, Differentiable)
    found, wanted = (expand(each, coordinates.start, axes, members) for each in (exact, careful))
    for one, other in zip(found, wanted, strict=True):
        assert one == pytest.approx(other, rel=1e-4, abs=1e-4)
