"""`bootstrap: {estimator: …}` in a study."""

import numpy as np
import pytest

import stressrel
from tests.support import spec

pytestmark = pytest.mark.usefixtures("registries")


def test_the_bootstrap_repeats_a_users_estimator_under_each_of_its_options(tmp_path):
    @stressrel.register_estimator
    def constant(stress, strength, value=0.5):
        return np.full(len(stress.time), value)

    study = spec(
        replications=4,
        methods=["boot_p"],
        bootstrap={"estimator": "constant", "resamples": 20},
        options={"constant": {"value": [0.25, 0.75]}},
    )
    stressrel.run(study, out=tmp_path, jobs=1, save_replicates=True)
    rows = np.genfromtxt(tmp_path / "replicates.csv", delimiter=",", names=True)
    for column in ("estimate", "lower", "upper"):
        assert sorted(rows[column]) == pytest.approx([0.25] * 4 + [0.75] * 4)
    assert "repeats the estimator constant" in (tmp_path / "report.html").read_text("utf-8")


def test_a_list_of_estimators_gives_each_its_own_figures():
    bootstrap = {"estimator": ["mle", "amle"], "resamples": 20}
    result = stressrel.run(spec(replications=20, methods=["boot_p"], bootstrap=bootstrap), jobs=1)
    assert len({figure.value for figure in result.figures if figure.measure == "length"}) == 2


@pytest.mark.parametrize(
    ("method", "estimator", "message"),
    [
        ("boot_p", "mpss", "bootstrap.estimator: unknown method 'mpss'"),
        ("boot_p", "wald", "wald is no estimator"),
        ("boot_t", "mps", "boot_t needs a standard error"),
        ("boot_p", "umvue", "boot_p repeats umvue, which needs a known shape"),
    ],
)
def test_an_estimator_that_cannot_be_repeated_is_refused(method, estimator, message):
    with pytest.raises(stressrel.InputError, match=message):
        stressrel.run(spec(methods=[method], bootstrap={"estimator": estimator}), jobs=1)
