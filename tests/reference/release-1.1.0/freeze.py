"""How results.json and `saved` were made. It needs release 1.1.0 itself, and uses its internals."""

import contextlib
import json
import shutil
import tempfile
from pathlib import Path

import program
from freezing import (
    SALTS,
    allow_for_counts_in_fits,
    allow_for_counts_in_studies,
    at_least,
    merged,
    written,
)

import stressrel
from stressrel.analysis import checks
from stressrel.inference import batch
from stressrel.inference.methods import generalized
from stressrel.planning import performance
from stressrel.report.canvas import Plot
from stressrel.study import experiment

HERE = Path(__file__).resolve().parent
STREAM = experiment.stream  # which goes on drawing the same samples


def save_a_run():
    shutil.rmtree(HERE / "saved", ignore_errors=True)
    with contextlib.chdir(HERE):
        options = {"save_replicates": True, "compare": "printed.csv", "jobs": 1}
        stressrel.run("saved.yaml", study="first", out="saved", **options)


def findings(function):
    """Merged over the salts, unless the function turns out to use no random stream."""
    runs, used = [], []
    for salt in SALTS:

        def salted(*key, salt=salt):
            used.append(key)
            return STREAM(*key, *salt)

        for module in (batch, checks, generalized, performance):
            module.stream = salted
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            shutil.copytree(HERE, folder, dirs_exist_ok=True)
            runs.append(json.loads(json.dumps(function()), parse_constant=lambda _: None))
        if not used:
            break
    return merged(runs)


def allow_for_other_errors_in_studies(figures):
    """A Monte Carlo error of release 1.1.0 leaves out the scatter that draws and pivots cause.

    A later release may add that in, so the error gets at least the ± of its figure.
    """
    for numbers in figures.values():
        if isinstance(numbers[0], dict):
            numbers[1] = at_least(numbers[1], numbers[0]["±"])


def allow_for_simulation_in_plans(plans):
    for plan in plans.values():
        for family, count in plan["other_families"].items():
            plan["other_families"][family] = at_least(count, 0.5)
        for test in plan["schemes"]:
            if isinstance(test["length"], dict):
                test["length_mcse"] = at_least(test["length_mcse"], test["length"]["±"])
                test["unanswered"] = at_least(test["unanswered"], 0.5 / 100)


if __name__ == "__main__":
    assert stressrel.__version__ == "1.1.0"
    save_a_run()
    # Drawing is slow, and no result rests on it.
    Plot.render = lambda plot, *forms: dict.fromkeys(forms, b"")
    Plot.narrow_uri = ""
    results = {
        part: {function.__name__: findings(function) for function in functions}
        for part, functions in program.PARTS.items()
    }
    allow_for_counts_in_fits(results)
    allow_for_simulation_in_plans(results["built_in"]["plans"])
    for study in (results["built_in"]["studies"], *results["plugin"].values()):
        allow_for_counts_in_studies(study["figures"])
        allow_for_other_errors_in_studies(study["figures"])
    (HERE / "results.json").write_text(written(results) + "\n", encoding="utf-8")
