"""How results.json was made. It needs release 1.0.0 itself, whose internals it reaches into."""

import contextlib
import shutil
import tempfile
from pathlib import Path

import program
from freezing import SALTS, allow_for_counts_in_fits, allow_for_counts_in_studies, merged, written

import stressrel
from stressrel.analysis import checks, performance
from stressrel.inference import evidence
from stressrel.report.canvas import Plot
from stressrel.study import cell

HERE = Path(__file__).resolve().parent
STREAM = cell.stream  # which goes on drawing the same samples


def findings(part, *salt):
    for module in (evidence, checks, performance):
        module.stream = lambda *key: STREAM(*key, *salt)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(HERE, folder, dirs_exist_ok=True)
        return program.findings(part)


if __name__ == "__main__":
    assert stressrel.__version__ == "1.0.0"
    Plot.render = lambda plot, form: b""  # slow, and no result rests on it
    results = {part: merged([findings(part, *salt) for salt in SALTS]) for part in program.PARTS}
    allow_for_counts_in_fits(results)
    allow_for_counts_in_studies(results["built_in"]["studies"]["figures"])
    (HERE / "results.json").write_text(written(results) + "\n", encoding="utf-8")
