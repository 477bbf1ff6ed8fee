"""What was written against an earlier release keeps working, and gives the same numbers."""

import ast
import inspect
import json
import math
import os
import shutil
import subprocess
import sys

import pytest

import stressrel
from tests.support import REFERENCE, ROOT

# How far a number that is not random may move. Many of release 1.1.0 are computed from integrals
# and searched quantiles, each of which may itself move by 1e-6.
TOLERANCES = {"1.0.0": 1e-6, "1.1.0": 1e-5}

# Both numbers are random, and each error is itself estimated: 5.5 is Student's t with 30 degrees
# of freedom that a right value exceeds once in 150,000 checks.
ERRORS = 5.5 * math.sqrt(2)


def differences(frozen, found, tolerance, path=""):
    """Where `found` breaks with `frozen`. It may add keys, and fill in what was null."""
    if frozen is None:
        return
    if isinstance(frozen, dict) and "±" in frozen:
        if found != pytest.approx(frozen["value"], abs=tolerance + ERRORS * frozen["±"]):
            yield f"{path}: {found!r}, was {frozen['value']} ± {frozen['±']}"
    elif isinstance(frozen, dict) and isinstance(found, dict):
        for key, each in frozen.items():
            if key in found:
                yield from differences(each, found[key], tolerance, f"{path}[{key!r}]")
            else:
                yield f"{path}[{key!r}] is gone"
    elif isinstance(frozen, list) and isinstance(found, list) and len(frozen) == len(found):
        for index, pair in enumerate(zip(frozen, found, strict=True)):
            yield from differences(*pair, tolerance, f"{path}[{index}]")
    elif found != (
        pytest.approx(frozen, tolerance, tolerance) if type(frozen) is float else frozen
    ):
        yield f"{path}: {found!r}, was {frozen!r}"


@pytest.mark.parametrize("part", ["built_in", "plugin"])
@pytest.mark.parametrize("release", TOLERANCES)
def test_a_program_for_a_release_finds_what_it_found_then(release, part, tmp_path):
    folder = REFERENCE / f"release-{release}"
    frozen = json.loads((folder / "results.json").read_text(encoding="utf-8"))[part]
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    program = subprocess.run(
        [sys.executable, folder / "program.py", part],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert program.returncode == 0, program.stderr
    broken = list(differences(frozen, json.loads(program.stdout), TOLERANCES[release]))
    assert not broken, "\n".join(broken)


@pytest.mark.parametrize("name", stressrel.__all__)
def test_every_public_name_has_a_docstring(name):
    """Read from the source, since a dataclass without one makes up its own `__doc__`."""
    (definition,) = ast.parse(inspect.getsource(getattr(stressrel, name))).body
    assert ast.get_docstring(definition)
