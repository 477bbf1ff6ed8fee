"""Specs that ran in release 1.0.0 still do."""

import pytest

import stressrel
from stressrel.study.design import load
from tests.support import spec, with_figures


@with_figures()
def test_a_study_may_have_only_an_interval_for_the_shape(tmp_path):
    result = stressrel.run(spec(methods=["exact_shape"], replications=10), out=tmp_path, jobs=1)
    assert {(figure.estimand, figure.truth) for figure in result.figures} == {("shape", 1.5)}
    assert (tmp_path / "table-shape.csv").exists()
    assert stressrel.run(result.spec, jobs=1) == result


@pytest.mark.parametrize("strength", [{"strength": {"shape": 3}}, {"reliability": 0.7}])
def test_each_of_two_families_takes_its_own_shared_parameter_from_beside_the_sides(strength):
    study = spec(
        distribution={"stress": "weibull", "strength": "generalized_rayleigh"},
        parameters={"p": {"stress": {"rate": 2}, "shape": 1.5, "scale": 4} | strength},
    )
    (cell,) = load(study).cells
    first, second = (side.parameters() for side in cell.experiment.truth)
    assert (first["rate"], first["shape"], second["scale"]) == pytest.approx((2, 1.5, 4))
    assert second["shape"] != pytest.approx(1.5)
