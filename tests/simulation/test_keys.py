"""A saved block is reused when nothing that it depends on has changed, and only then."""

import os
import subprocess
import sys
import textwrap
import types
from pathlib import Path
from unittest.mock import patch

import pytest

import stressrel
from stressrel.methods import METHODS
from stressrel.simulation import keys
from stressrel.simulation.block import Block
from stressrel.simulation.fingerprint import fingerprint
from stressrel.study.design import load
from tests.support import ALL_FAMILIES, ROOT, spec

# Each defines f, which depends on the number put in place of VALUE.
PROGRAMS = {
    "constant": "def f(): return VALUE",
    "default": "def f(x=VALUE): return x",
    "keyword": "def f(*, x=VALUE): return x",
    "closure": "f = (lambda x: lambda: x)(VALUE)",
    "global": "X = {'a', 'b', VALUE}\ndef f(): return [X for _ in 'a']",
    "eval": "X = VALUE\ndef f(): return eval('X')",
    "array": "import numpy\nX = numpy.zeros(5000)\nX[2500] = VALUE\ndef f(): return X",
    "recursion": "def g(): return f() + VALUE\ndef f(): return g()",
    "cached helper": "import functools\ng = functools.cache(lambda: VALUE)\ndef f(): return g()",
    "partial": "import functools\nf = functools.partial(max, VALUE)",
    "vectorized": "import numpy\nf = numpy.vectorize(lambda x: numpy.exp(x) * VALUE)",
    "frompyfunc": "import numpy\nf = numpy.frompyfunc(lambda x: x * VALUE, 1, 1)",
    "made class": "import abc\nf = abc.ABCMeta('A', (), {'x': VALUE, '__module__': 'abc'})",
    "static call": "class A:\n __call__ = staticmethod(lambda: VALUE)\nf = A()",
    "base class": "class A:\n x = property(lambda self: VALUE)\nclass B(A): pass\nf = B()",
    "slots": "class A:\n __slots__ = ('x',)\nf = A()\nf.x = VALUE",
    "named tuple": "import collections\nf = collections.namedtuple('A', 'x')(VALUE)",
    "dataclass": "import dataclasses\n@dataclasses.dataclass\nclass A:\n x: float\nf = A(VALUE)",
    "tree": "import ast\nf = ast.parse('t * VALUE')",
    "distribution": "from scipy import stats\nf = stats.gamma(a=VALUE)",
    "newer distribution": "from scipy import stats\nf = stats.Normal(mu=VALUE)",
}


def defined(program, value):
    namespace = {"__name__": "__main__"}
    # A dataclass's methods take the globals of __main__, which depend on how pytest was started.
    with patch.dict(sys.modules, __main__=types.ModuleType("__main__")):
        exec(program.replace("VALUE", value), namespace)
    return namespace["f"]


@pytest.mark.parametrize("program", PROGRAMS.values(), ids=PROGRAMS)
def test_a_fingerprint_follows_the_last_bit_wherever_it_is_kept(program):
    first, again, other = (
        fingerprint(defined(program, value)) for value in ("1.0", "1.0", "1.0000000000000002")
    )
    assert first == again != other


def test_a_fingerprint_is_the_same_in_another_process():
    script = """
        from tests.simulation.test_keys import *
        print([fingerprint(defined(program, "2.0")) for program in PROGRAMS.values()])
    """
    printed = subprocess.check_output(
        [sys.executable, "-c", textwrap.dedent(script)],
        cwd=ROOT,
        env=os.environ | {"PYTHONHASHSEED": "7"},
        text=True,
    )
    assert printed.strip() == str([fingerprint(defined(p, "2.0")) for p in PROGRAMS.values()])


def test_a_cached_property_does_not_count():
    program = "import functools\nclass A:\n x = functools.cached_property(lambda self: 1)\nf = A()"
    fresh, used = defined(program, ""), defined(program, "")
    assert used.x == 1
    assert fingerprint(fresh) == fingerprint(used)


def test_what_cannot_be_looked_into_is_never_taken_for_unchanged():
    opaque = (x for x in "ab")
    assert fingerprint(opaque) != fingerprint(opaque)


@pytest.mark.parametrize(
    "program",
    [
        "import importlib\ndef f(): return importlib.import_module('mine').x",
        "from importlib import import_module as load\ndef f(): return load('mine').x",
        "def f(): return __import__('mine').x",
        "import sys\ndef f(): return sys.modules['mine'].x",
        "import runpy\ndef f(): return runpy.run_path('mine.py')['x']",
        "def f(spec, module): return spec.loader.exec_module(module)",
        "def f(): exec(open('mine.py').read())",
    ],
)
def test_code_that_loads_code_is_never_taken_for_unchanged(program):
    assert fingerprint(defined(program, "")) != fingerprint(defined(program, ""))


def test_no_built_in_family_or_method_is_opaque():
    """Its blocks would silently never be reused."""
    for each in (*ALL_FAMILIES, *METHODS.values()):
        assert fingerprint(each) == fingerprint(each), each


def key(**changes):
    return keys.block_key(Block(load(spec(**changes)).cells[0].experiment, 0, 10))


def test_the_sharing_and_the_stop_time_are_in_a_blocks_key():
    assert key() == key()
    assert len({key(fit=fit) for fit in ("common", "separate", "known")}) == 3
    stops = (1, 2, 2.000000000001)
    assert len({key(schemes={"s": {"units": 5, "stop": stop}}) for stop in stops}) == 3


def test_cells_that_agree_to_ten_digits_have_their_own_results():
    parameters = {
        str(gap): {"stress": {"mean": 1e10}, "strength": {"mean": 1e10 + gap}, "sd": 1}
        for gap in (1, 3)
    }
    study = spec(distribution="normal", parameters=parameters, schemes={"s": {"units": 30}})
    means = [f for f in stressrel.run(study, jobs=1).figures if f.measure == "mean"]
    assert [f.value for f in means] == pytest.approx([0.760, 0.983], abs=0.02)


@pytest.mark.parametrize("package", ["numerics", "distributions", "inference", "simulation"])
def test_an_edit_to_our_own_code_changes_the_key(monkeypatch, package):
    before, read = keys.code_key(), Path.read_text
    edited = max(Path(stressrel.__file__).with_name(package).rglob("*.py"))
    assert keys.code_key.__wrapped__() == before
    monkeypatch.setattr(
        Path, "read_text", lambda path, **how: read(path, **how) + ("#" if path == edited else "")
    )
    assert keys.code_key.__wrapped__() != before
