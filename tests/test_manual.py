"""The manual's commands and examples run, and print what it says that they print.

A block whose first line is `# name.ext` is saved under that name. Other `python` blocks are run,
and so are the `$` lines of `console` blocks.
"""

import doctest
import inspect
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import stressrel
from stressrel.cli import main
from stressrel.distributions.families import FAMILIES
from stressrel.methods import METHODS
from stressrel.study.spec import Spec
from tests.support import ROOT, own_registries

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
RUNNABLE = [
    page
    for page in PAGES
    if "```console" in (text := page.read_text("utf-8")) or "```python" in text
]


def execute(command, cli):
    """In this process, which spares each command its imports. None keeps another's plugins."""
    words, _, target = command.partition(" > ")
    program, *arguments = shlex.split(words)
    if program != "stressrel":
        return subprocess.check_output([program, *arguments], encoding="utf-8")
    with own_registries():
        output = cli(*arguments).stdout
    if target:
        Path(target).write_text(output, encoding="utf-8")
    return output


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_a_page_runs(page, cli, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    for language, block in blocks:
        if name := re.match(r"# (\w+\.\w+)\n", block):
            Path(name[1]).write_text(block, encoding="utf-8")
        elif language == "python":
            with own_registries():
                exec(block, {"__name__": "__main__"})
        elif language == "console":
            for step in re.split(r"^\$ ", block, flags=re.M)[1:]:
                command, _, shown = step.partition("\n")
                assert shown in execute(command, cli)


@pytest.mark.usefixtures("registries")
@pytest.mark.parametrize(
    "name", [name for name in stressrel.__all__ if ">>>" in getattr(stressrel, name).__doc__]
)
def test_the_example_in_a_docstring_holds(name):
    function = getattr(stressrel, name)
    names = dict(vars(inspect.getmodule(function)))
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(function), names, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed


def test_everything_is_in_the_manual():
    options = {
        o for c in main.commands.values() for p in c.params for o in p.opts if o.startswith("--")
    }
    names = [*METHODS, *FAMILIES, *Spec.model_fields]
    assert [name for name in names if f"`{name}`" not in MANUAL] == []
    assert [
        word
        for word in (*options, *(f"stressrel {c}" for c in main.commands))
        if word not in MANUAL
    ] == []


@pytest.mark.parametrize(
    "page", [*PAGES, ROOT / "results" / "README.md"], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)[^)]*\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
