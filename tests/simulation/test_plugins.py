"""A user's own code, as it is edited between runs."""

import importlib
import json
import sys
import threading
from contextlib import nullcontext

import pytest

import stressrel
from stressrel.simulation import workers
from tests.support import spec

pytestmark = pytest.mark.usefixtures("registries")
STUDY = spec(replications=5, methods=["guess"])
PLUGIN = """
import stressrel
{}

@stressrel.register_estimator
def guess(stress, strength{}):
    {}
    return [value()] * len(stress.time)
"""
USES = {
    "imported name": ("from beside import value", "", ""),
    "imported module": ("import beside", "", "value = beside.value"),
    "default": ("import beside", ", value=beside.value", ""),
    "imported late": ("", "", "from beside import value"),
    "importlib": ("import importlib", "", "value = importlib.import_module('beside').value"),
    "frompyfunc": (
        "import beside, numpy\nwrapped = numpy.frompyfunc(lambda _: beside.value(), 1, 1)",
        "",
        "value = lambda: wrapped(0)",
    ),
}
# Neither can reach a worker: the first cannot be pickled, and the second cannot be unpickled.
STRANDED = {
    "lock": ("import threading\nLOCK = threading.Lock()", "", "value = lambda: LOCK and 0.25"),
    "reduce": (
        "class A:\n    def __reduce__(self): return int, ('no number',)\nHELD = A()",
        "",
        "value = lambda: HELD and 0.25",
    ),
}


@pytest.fixture
def helper(tmp_path, monkeypatch):
    """Write the module beside the plugin, which has to be imported anew."""
    monkeypatch.setattr(sys, "path", [*sys.path])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "code").mkdir()

    def write(text):
        (tmp_path / "code" / "beside.py").write_text(text)
        sys.modules.pop("beside", None)
        importlib.invalidate_caches()

    yield write
    sys.modules.pop("beside", None)


def estimate(cli, tmp_path, use, jobs):
    (tmp_path / "s.yaml").write_text(json.dumps(STUDY))
    (tmp_path / "code" / "mine.py").write_text(PLUGIN.format(*(USES | STRANDED)[use]))
    cli("run", "s.yaml", "--plugin", "code/mine.py", "--jobs", jobs)
    return stressrel.load_run("results/s").figures[0].value


@pytest.mark.parametrize(("use", "jobs"), [*((use, 1) for use in USES), ("imported late", 2)])
def test_an_edited_helper_is_computed_again(cli, tmp_path, helper, use, jobs):
    for value in (0.25, 0.625):
        helper(f"def value(): return {value}")
        assert estimate(cli, tmp_path, use, jobs) == pytest.approx(value)


def test_workers_run_the_helper_that_was_imported_and_not_the_one_on_disk(cli, tmp_path, helper):
    helper("def value(): return 0.25")
    estimate(cli, tmp_path, "imported name", 1)
    (tmp_path / "code" / "beside.py").write_text("def value(): return 0.625")
    assert stressrel.run(STUDY, jobs=2).figures[0].value == pytest.approx(0.25)


def test_a_helper_that_cannot_be_pickled_is_imported_by_the_workers(cli, tmp_path, helper):
    helper("import threading\nLOCK = threading.Lock()\ndef value(): return LOCK and 0.25")
    assert estimate(cli, tmp_path, "imported name", 2) == pytest.approx(0.25)


def test_a_helper_may_change_its_globals_as_it_runs(cli, tmp_path, helper):
    helper("CALLS = []\ndef value(): return CALLS.append(1) or 0.25")
    assert estimate(cli, tmp_path, "imported name", 1) == pytest.approx(0.25)


@pytest.mark.parametrize("use", STRANDED)
def test_a_plugin_that_cannot_reach_the_workers_runs_here(cli, tmp_path, helper, use, caplog):
    assert estimate(cli, tmp_path, use, 2) == pytest.approx(0.25)
    assert sum("cannot be sent" in message for message in caplog.messages) == 1


def test_a_plugin_that_cannot_be_pickled_is_refused_for_a_cluster(monkeypatch):
    lock = threading.Lock()

    @stressrel.register_estimator
    def guess(stress, strength):
        return [lock and 0.25] * len(stress.time)

    monkeypatch.setattr(workers, "connected", lambda address: nullcontext(list))
    with pytest.raises(stressrel.InputError, match=r"cannot be sent.*lock"):
        stressrel.run(STUDY, cluster="a stand-in")
