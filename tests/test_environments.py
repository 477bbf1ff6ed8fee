"""The commands under other people's settings, and at the limits of a spec."""

import json
import os
import re
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

import stressrel
from stressrel.study import runner
from tests.support import ROOT, contents, spec, with_figures

TINY = spec(replications=5, methods=["mle"])


@pytest.fixture
def python(tmp_path):
    """Run Python in a folder that holds a spec, with these variables set."""
    (tmp_path / "s.yaml").write_text(json.dumps(TINY))

    def call(*arguments, stdout=subprocess.PIPE, **variables):
        return subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(ROOT)} | variables,
            stdout=stdout,
            stderr=subprocess.PIPE,
        )

    return call


@with_figures()
def test_a_run_is_the_same_under_any_settings(python, tmp_path):
    stressrel.run(tmp_path / "s.yaml", out=tmp_path / "plain", jobs=1)
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nlines.linewidth: 9")
    done = python(
        *("-m", "stressrel", "run", "s.yaml", "--out", "out"),
        MPLBACKEND="module://matplotlib_inline.backend_inline,",
        JOBLIB_MULTIPROCESSING="0",
        PYTHONIOENCODING="cp1252",
    )
    assert done.returncode == 0, done.stderr
    assert b"-" * 20 in done.stdout
    assert b"\\u" not in done.stdout
    assert contents(tmp_path / "out") == contents(tmp_path / "plain")


@pytest.mark.parametrize(("backend", "kept"), [("no such back end", False), ("pdf", True)])
def test_a_fits_report_needs_no_back_end_and_leaves_the_users_alone(python, backend, kept):
    script = f"""
import os, stressrel
stressrel.fit([1, 3], [2, 5], family="exponential").plot()
import matplotlib
assert os.environ["MPLBACKEND"] == {backend!r}
assert (matplotlib.get_backend() == {backend!r}) is {kept}
"""
    done = python("-c", script, MPLBACKEND=backend)
    assert done.returncode == 0, done.stderr


@with_figures()
def test_results_are_written_though_no_figure_can_be_drawn(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "stressrel.report.study.plots", None)
    assert stressrel.run(TINY, out=tmp_path, jobs=1) == stressrel.load_run(tmp_path)
    assert "could not be drawn" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("arguments", [["--help"], ["replicate", "s.yaml"]], ids=str)
def test_a_full_standard_output_gets_one_line(python, arguments):
    with open("/dev/full", "w") as full:
        done = python("-m", "stressrel", *arguments, stdout=full, PYTHONUNBUFFERED="")
    assert done.returncode == 1
    assert done.stderr == b"Error: the output cannot be written (No space left on device)\n"


@pytest.mark.parametrize(
    "line", [r'title: "\ud800"', r'priors: {"\udfff": [1, 1]}', r'title: "\UFFFFFFFF"']
)
def test_an_escape_that_is_no_character_is_refused(cli, line):
    Path("s.yaml").write_text(f"distribution: weibull\n{line}")
    assert "no character" in cli("run", "s.yaml", status=2).stderr


def test_a_surrogate_pair_is_one_character(tmp_path):
    (tmp_path / "s.yaml").write_text(json.dumps(TINY | {"title": "𝜃"}))
    assert stressrel.run(tmp_path / "s.yaml", jobs=1).title == "𝜃"


def test_a_dry_run_looks_at_the_saved_blocks_and_not_at_all_the_others(cli, monkeypatch):
    Path("s.yaml").write_text(json.dumps(TINY))
    cli("run", "s.yaml", "--jobs", 1)
    monkeypatch.setattr(runner, "blocks", None)
    assert "about 0 seconds" in " ".join(cli("run", "s.yaml", "--dry-run").stdout.split())
    assert "100,000,000" in cli("run", "s.yaml", "--dry-run", "--replications", "1e8").stdout


def test_long_removals_are_not_written_out_before_they_are_refused():
    schemes = {str(name): {"removals": "0*1000000"} for name in range(50)}
    tracemalloc.start()
    try:
        with pytest.raises(stressrel.InputError, match="limited to 10,000 failures"):
            stressrel.run(spec(schemes=schemes, pairs="same"))
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


def test_the_manuals_recipe_suits_rsimsum(tmp_path):
    """By its source, rsimsum refuses some names, and drops a row that lacks a given `se`."""
    manual = (ROOT / "docs" / "running.md").read_text(encoding="utf-8")
    recipe = re.search(r"```r\n(.*?)```", manual, re.S)[1]
    study = TINY | {"methods": ["mle", "bayes", "wald"]}
    stressrel.run(study, out=tmp_path, jobs=1, save_replicates=True)
    stand_in = """
    simsum <- function(data, estvarname, true, methodvar, by, ci.limits = NULL, se = NULL) {
      used <- c(estvarname, true, methodvar, by, ci.limits, se)
      stopifnot(!names(data) %in% c("stat", "est", "mcse", "lower", "upper"), !anyNA(data[used]))
      cat(nrow(data), "")
    }
    """
    script = stand_in + recipe.replace("library(rsimsum)", "")
    try:
        printed = subprocess.check_output(["Rscript", "-"], input=script, cwd=tmp_path, text=True)
    except FileNotFoundError:
        pytest.skip("needs R")
    assert printed.split() == ["10", "5"]
