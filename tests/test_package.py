"""The package as a whole: its layers, its wheel and its extension points."""

import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest

import stressrel
from tests.support import ROOT, figures, spec

LAYERS = [
    "errors grouping text plain sides",
    "numerics",
    "data reading",
    "distributions",
    "schemes model",
    "inference",
    "methods",
    "spec",
    "analysis simulation",
    "study",
    "planning published",
    "report",
    "api",
    "cli",
]


def test_imports_point_one_way():
    height = {name: index for index, layer in enumerate(LAYERS) for name in layer.split()}
    for file in (ROOT / "stressrel").rglob("*.py"):
        own = file.relative_to(ROOT / "stressrel").parts[0].removesuffix(".py")
        used = set(re.findall(r"from stressrel\.(\w+)", file.read_text(encoding="utf-8"))) - {
            own,
            "errors",
        }
        assert own not in height or all(height[name] < height[own] for name in used), file


def test_the_wheel_works_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path)

    def command(*arguments):
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path)

    assert str(tmp_path) in command("-c", "import stressrel; print(stressrel.__file__)").decode()
    for name, file in (("carbon_unit", "data.csv"), ("system", "study.yaml")):
        (tmp_path / file).write_bytes(command("-m", "stressrel", "example", name))
    assert b"0.6641" in command("-m", "stressrel", "fit", "data.csv", "--family", "kumaraswamy")
    assert b"bayes_linex" in command("-m", "stressrel", "run", "study.yaml", "--replications", "20")


@pytest.mark.usefixtures("registries")
def test_a_users_family_and_estimator_work_in_workers():
    @stressrel.register_family
    class Power(stressrel.ProportionalHazards):
        name = "power"

        def cumulative_hazard(self, time, shape):
            return time**shape

        def hazard(self, time, shape):
            return shape * time ** (shape - 1)

        def time_at(self, cumulative_hazard, shape):
            return cumulative_hazard ** (1 / shape)

    @stressrel.register_estimator
    def by_exposure(stress, strength):
        first, second = (
            ((s.failed + s.censored) * s.time**1.5).sum(axis=1) for s in (stress, strength)
        )
        return second / (first + second)

    found = figures(
        stressrel.run(
            spec(distribution="power", fit="known", methods=["mle", "by_exposure"]), jobs=2
        )
    )
    assert found["by_exposure", "mse"].value == pytest.approx(found["mle", "mse"].value)
    data = np.random.default_rng(1).weibull(2, (2, 12))
    mine, built_in = (
        stressrel.fit(*data, family=name).reliability for name in ("power", "weibull")
    )
    assert (mine.estimate, mine.lower) == pytest.approx(
        (built_in.estimate, built_in.lower), abs=1e-6
    )


@pytest.mark.usefixtures("registries")
def test_an_edited_plugin_is_computed_again(cli, tmp_path):
    (tmp_path / "s.yaml").write_text(str(spec(methods=["guess"])))
    for value in ("0.25", "0.75"):
        code = "import stressrel\n@stressrel.register_estimator\n"
        code += f"def guess(stress, strength): return [{value}] * len(stress.time)"
        (tmp_path / "mine.py").write_text(code)
        cli("run", "s.yaml", "--plugin", "mine.py", "--jobs", 1)
        assert stressrel.load_run("results/s").figures[0].value == pytest.approx(float(value))


def test_a_built_in_name_cannot_be_taken():
    def mle(stress, strength):
        return 0.5

    with pytest.raises(stressrel.InputError, match="built in"):
        stressrel.register_estimator(mle)


def test_the_causes_of_a_papers_differences_are_an_example(cli):
    causes = ROOT / "experiments" / "published" / "phr.causes.yaml"
    assert cli("example", "published/phr.causes").stdout_bytes == causes.read_bytes()
