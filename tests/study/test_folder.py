"""A run's folder: it loses no file, holds one whole run, and can be added to."""

import csv
import json
import os
import shutil
from pathlib import Path

import pytest

import stressrel
from stressrel import InputError, RunError
from stressrel.study import ownership, runner
from tests.support import REFERENCE, contents, spec

TWO = spec(
    replications=10,
    studies={"a": {}, "b": {"fit": "known"}},
    tables={
        "both": {"rows": ["study"], "columns": [{"method": "mle"}]},
        "only b": {"study": "b", "columns": [{"method": "wald"}]},
    },
)
PRINTED = (
    "table,parameters,stress_scheme,strength_scheme,method,prior,measure,value,replications\n"
    "a,p,s,s,mle,,bias,0.01,100\nb,p,s,s,mle,,bias,0.01,100\n"
)


def run(study, out, /, **options):
    return stressrel.run(study, out=out, jobs=1, **options)


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    "files",
    [
        {"manifest.json": '{"files": ["thesis.tex"]}', "thesis.tex": "", "summary.csv": "mine"},
        {"manifest.json": '{"format": 1, "versions": {}, "files": ["a"]}', "a": "mine"},
        {"manifest.json": "[]"},
        {"summary.csv": "mine"},
        {"table-estimates.tex": "mine"},
    ],
)
def test_anothers_files_are_refused_before_any_work(tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=r"did not write.* another out=DIR"):
        run(spec(), tmp_path)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == files


def test_an_edited_file_is_neither_replaced_nor_removed(tmp_path):
    run(spec(), tmp_path)
    (tmp_path / "table-intervals.tex").write_text("polished")
    with pytest.raises(InputError, match=r"replace table-intervals\.tex,"):
        run(spec(seed=2), tmp_path)
    assert len(list(tmp_path.glob(".blocks/*/*/*.json"))) == 1
    run(spec(methods=["mle"]), tmp_path)
    assert [file.read_text() for file in tmp_path.glob("table-intervals.*")] == ["polished"]


def test_a_file_that_appears_during_the_run_is_not_replaced(tmp_path, monkeypatch):
    def tally(*arguments, tally=runner.tally):
        (tmp_path / "report.html").write_text("mine")
        return tally(*arguments)

    monkeypatch.setattr(runner, "tally", tally)
    with pytest.raises(InputError, match=r"report\.html"):
        run(spec(), tmp_path)
    assert contents(tmp_path) == {"report.html": b"mine"}


def test_windows_line_ends_are_no_edit(tmp_path):
    result = run(spec(), tmp_path)
    for name, content in contents(tmp_path).items():
        (tmp_path / name).write_bytes(content.replace(b"\n", b"\r\n"))
    assert stressrel.load_run(tmp_path) == result == run(spec(), tmp_path)


def lock(patch, name):
    """As Windows does for a file that is open in Excel."""
    replace = Path.replace

    def locked(source, target):
        if target.name == name:
            raise PermissionError(13, "Permission denied", str(source), None, str(target))
        return replace(source, target)

    patch.setattr(Path, "replace", locked)


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("name", ["manifest.json", "table-estimates.csv", "summary.csv"])
def test_a_failed_rename_leaves_the_earlier_run_whole(tmp_path, monkeypatch, name, links):
    run(spec(), tmp_path)
    earlier = contents(tmp_path)
    lock(monkeypatch, name)
    if not links:
        monkeypatch.setattr(os, "link", lambda *_: os.stat(""))
    with pytest.raises(RunError, match=f"{name}: cannot be written .Permission denied"):
        run(spec(seed=2, methods=["mle"]), tmp_path, save_replicates=True)
    assert contents(tmp_path) == earlier


def test_a_run_killed_between_renames_is_refused_and_then_undone(tmp_path, monkeypatch):
    run(TWO, tmp_path)
    earlier = contents(tmp_path)
    with monkeypatch.context() as patch:
        lock(patch, "summary.csv")
        patch.setattr(ownership._Change, "settle", lambda change: None)
        with pytest.raises(RunError):
            run(TWO, tmp_path, seed=2, save_replicates=True)
    with pytest.raises(InputError, match="not the one that its run wrote"):
        stressrel.load_run(tmp_path)
    run(TWO, tmp_path, study="a")
    assert contents(tmp_path) == earlier


def test_a_mixed_folder_of_format_1_is_refused(tmp_path):
    shutil.copytree(REFERENCE / "format-1", tmp_path, dirs_exist_ok=True)
    summary = tmp_path / "summary.csv"
    summary.write_bytes(summary.read_bytes().replace(b",200,0,", b",100,0,"))
    with pytest.raises(InputError, match="not the one that its run wrote"):
        stressrel.load_run(tmp_path)


def test_a_newer_format_is_neither_read_nor_replaced(tmp_path):
    (tmp_path / "manifest.json").write_text('{"format": 2, "versions": {"stressrel": "9"}}')
    for use in (stressrel.load_run, lambda out: run(spec(), out)):
        with pytest.raises(InputError, match="newer stressrel"):
            use(tmp_path)


@pytest.mark.parametrize("study", [TWO, TWO | {"tables": {}}], ids=["tables", "default tables"])
def test_studies_run_one_by_one_give_the_files_of_a_whole_run(tmp_path, study):
    run(study, tmp_path / "whole", save_replicates=True)
    run(study, tmp_path / "parts", study="b", save_replicates=True)
    for name in "ab":
        assert {f.study for f in run(study, tmp_path / "parts", study=name).figures} == {name}
        assert contents(tmp_path / "parts") == contents(tmp_path / "whole")


def test_the_other_studies_stay_as_they_were_run(tmp_path):
    failing = TWO | {"studies": {"a": {}, "b": {"schemes": {"s": {"units": 1}}}}}
    before = run(failing, tmp_path, save_replicates=True)
    table = (tmp_path / "table-only-b.tex").read_bytes()
    sets = dict.fromkeys("pq", TWO["parameters"]["p"])
    grown = TWO | {"studies": {"a": {"parameters": sets}}}
    grown["tables"] = {"both": TWO["tables"]["both"] | {"rows": ["study", "parameters"]}}
    run(grown, tmp_path, study="a", replications=20)

    after = stressrel.load_run(tmp_path)
    cells = {(f.study, f.cell, f.used + f.failed) for f in after.figures}
    assert cells == {("a", 1, 20), ("a", 2, 20), ("b", 3, 10)}
    assert after.warnings == tuple(f"Study b: {each}" for each in before.warnings)
    assert (tmp_path / "table-only-b.tex").read_bytes() == table
    assert [row["Study"] for row in rows(tmp_path / "table-both.csv")] == ["a", "a", "b"]
    kept = [row["cell"] for row in rows(tmp_path / "replicates.csv") if row["study"] == "b"]
    assert kept == ["3"] * 20


def test_a_table_that_the_other_studies_cannot_fill_is_refused(tmp_path):
    run(TWO, tmp_path)
    earlier = contents(tmp_path)
    tables = {"both": {"rows": ["study"], "columns": [{"method": "logit"}]}}
    with pytest.raises(InputError, match="do not fit with this one"):
        run(TWO | {"methods": ["logit"], "tables": tables}, tmp_path, study="a")
    assert contents(tmp_path) == earlier


def test_a_comparison_stays_and_is_renewed_whole(tmp_path):
    out, printed = tmp_path / "out", tmp_path / "printed.csv"
    printed.write_text(PRINTED)
    run(TWO, out, compare=printed)
    whole = contents(out)
    assert "comparison.md is from an earlier run" in run(TWO, out, study="a").warnings[-1]
    assert contents(out)["comparison.md"] == whole["comparison.md"]
    run(TWO, out, study="a", compare=printed)
    assert contents(out) == whole


def test_a_folder_of_release_1_can_be_added_to_and_run_into(cli, tmp_path):
    shutil.copytree(REFERENCE / "format-1", "out")
    earlier = stressrel.load_run("out").figures
    cli("run", "out/spec.yaml", "--out", "out", "--study", "known", "--replications", 7)
    figures = stressrel.load_run("out").figures
    assert [f for f in figures if f.study == "common"] == list(earlier[:10])
    assert {f.used for f in figures if f.study == "known"} == {7}
    assert json.loads(Path("out/manifest.json").read_bytes())["format"] == 1

    shutil.copytree(REFERENCE / "format-1", "again")
    assert run("again/spec.yaml", "again", replications=5) == stressrel.load_run("again")


@pytest.mark.parametrize("label", ["a\r=1+1", "\r=1", "a\n@b", "'=1", 'a",=1'])
def test_a_label_stays_one_cell_that_is_no_formula(tmp_path, label):
    study = spec(replications=2, parameters={label: spec()["parameters"]["p"]})
    result = run(study, tmp_path, save_replicates=True)
    assert stressrel.load_run(tmp_path) == result
    for file in tmp_path.glob("*.csv"):
        cells = [row.get("parameters") or row["Set"] for row in rows(file)]
        assert set(cells) in ({label}, {f"'{label}"})
