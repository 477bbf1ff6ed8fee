"""The manual's commands and examples run, and print what it says that they print.

Each page runs from top to bottom in an empty folder. `scripts/manual_pages.py` says how its blocks
are read.
"""

import doctest
import inspect
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import stressrel
from scripts.manual_pages import Command, blocks, commands
from stressrel.cli import main
from stressrel.distributions.families import FAMILIES
from stressrel.methods import METHODS
from stressrel.study.spec import Spec
from tests.support import ROOT, own_registries, spec

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
RUNNABLE = [page for page in PAGES if {"console", "python"} & {b.language for b in blocks(page)}]

# The blocks that need more than an empty folder, by page and language, with the test of each.
RUN_ELSEWHERE = {
    ("README.md", "text"): "test_manual.py::test_the_readmes_two_commands_run",
    ("README.md", "sh"): "test_manual.py::test_every_make_target_exists",
    ("api.md", "pycon"): "test_manual.py::test_the_example_in_a_docstring_holds",
    ("api.md", "text"): "test_api_page.py::api_page",  # These are signatures, and not examples.
    ("running.md", "r"): "test_environments.py::test_the_manuals_recipe_suits_rsimsum",
    ("running.md", "sh"): "simulation/test_cluster.py::Dask",
    ("running.md", "py"): "test_manual.py::test_the_recipe_for_slurm_runs_on_a_local_cluster",
}


def by_name(page):
    return page.name


def execute(command: Command, cli):
    """What a command prints. stressrel runs in this process, which spares it the imports."""
    words, _, target = command.line.partition(" > ")
    program, *arguments = shlex.split(words)
    if program == "pdflatex" and not shutil.which(program):
        return ""
    if program != "stressrel":
        return subprocess.check_output([program, *arguments], stdin=subprocess.DEVNULL, text=True)
    with own_registries():
        result = cli(*arguments, status=command.status)
    if target:
        Path(target).write_text(result.stdout, encoding="utf-8")
    return result.output


@pytest.mark.parametrize("page", RUNNABLE, ids=by_name)
def test_a_page_runs(page, cli, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    for block in blocks(page):
        if block.file:
            Path(block.file).write_text(block.text, encoding="utf-8")
        elif block.language == "python":
            with own_registries():
                exec(block.text, {"__name__": "__main__"})
        elif block.language == "console":
            for command in commands(block):
                remaining = execute(command, cli)
                for passage in command.shown:
                    assert passage in remaining, command.line
                    remaining = remaining.partition(passage)[2]


@pytest.mark.parametrize("page", PAGES, ids=by_name)
def test_no_block_is_left_out(page):
    run = "".join(
        b.text for b in blocks(page) if b.language in ("console", "python") and not b.file
    )
    for block in blocks(page):
        if block.file:
            # `compare` finds a file of causes by the name of the printed values.
            assert block.file.partition(".")[0] in run, f"{block.file} is never used"
        elif block.language not in ("console", "python"):
            file, _, name = RUN_ELSEWHERE[page.name, block.language].partition("::")
            assert name in (ROOT / "tests" / file).read_text(encoding="utf-8")


def test_the_readmes_two_commands_run(cli):
    Path("data.csv").write_text("stress,strength\n2,5\n3,8\n4,9\n")
    Path("study.yaml").write_text(cli("example", "records").stdout, encoding="utf-8")
    fit, run = (shlex.split(line, comments=True) for line in blocks(PAGES[0])[0].text.splitlines())
    assert cli(*fit[1:]).stdout.startswith("R ≥")
    assert "Bias" in cli(*run[1:], "--replications", 20, "--jobs", 1).stdout


def test_every_make_target_exists():
    targets = sorted(set(re.findall(r"(?:^|`)make ([a-z-]+)(?:`| +#)", MANUAL, re.M)))
    assert "kumaraswamy" in targets
    subprocess.run(["make", "--dry-run", *targets], cwd=ROOT, check=True, capture_output=True)


def test_the_recipe_for_slurm_runs_on_a_local_cluster(cli, monkeypatch):
    from distributed import LocalCluster

    class SLURMCluster(LocalCluster):
        def __init__(self, cores, processes, memory, walltime):
            local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
            super().__init__(n_workers=0, threads_per_worker=1, processes=False, **local)

        def scale(self, n=0, jobs=0):
            return super().scale(1 if jobs else n)

    monkeypatch.setitem(sys.modules, "dask_jobqueue", SimpleNamespace(SLURMCluster=SLURMCluster))
    Path("phr.yaml").write_text(json.dumps(spec(replications=5)))
    (recipe,) = [block for block in blocks(ROOT / "docs" / "running.md") if block.language == "py"]
    exec(recipe.text, {})
    assert stressrel.load_run("results/phr").figures


def test_the_readmes_table_is_from_the_results():
    readme, results = (
        (ROOT / name).read_text("utf-8") for name in ("README.md", "results/kumaraswamy/table-2.md")
    )
    rows = re.findall(r"^\| \(40, \d+\) .*", readme, re.M)
    assert len(rows) == 4
    for row in rows:
        cells = re.escape(row).replace(r"\ \|\ ", r"\ \|(?:.*\|)?\ ").removesuffix(r"\ \|")
        assert re.search(cells, results), row


@pytest.mark.usefixtures("registries")
@pytest.mark.parametrize(
    "name", [name for name in stressrel.__all__ if ">>>" in getattr(stressrel, name).__doc__]
)
def test_the_example_in_a_docstring_holds(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = getattr(stressrel, name)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(function), {}, name, None, 0)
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


def anchors(page):
    """The anchors that GitHub gives to a page's headings."""
    prose = re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)
    headings = re.findall(r"^#+ (.*)", prose, re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "results" / "README.md"], ids=by_name)
def test_links_lead_somewhere(page):
    def is_broken(link):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        return not target.exists() or (anchor and anchor not in anchors(target))

    links = re.findall(r"\]\(([^) ]+)\)", page.read_text(encoding="utf-8"))
    assert [link for link in links if is_broken(link)] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
