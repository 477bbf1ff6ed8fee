"""The commands where standard output is closed, broken, or lacks a character."""

import csv
import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from stressrel.cli import main
from tests.support import ROOT, spec

PRINTED = (
    "table,parameters,stress_scheme,strength_scheme,method,prior,measure,value,replications\n"
    "main,Θ1,s,s,mle,,mse,0.02,1000\n"
)
COMMANDS = {  # with their exit status
    "run s.yaml --jobs 1": 0,
    "compare results/s printed.csv": 0,
    "replicate s.yaml": 0,
    "fit d.csv --family exponential --method mle --format json": 0,
    "calc --stress 1 --strength exponential(mean=9) --target 0.99": 3,
    "plan --reliability 0.97 --target 0.9": 0,
    "example carbon": 0,
    "schema": 0,
}


@pytest.fixture
def folder(cli, tmp_path):
    study = spec(replications=5, methods=["mle"])
    study["parameters"] = {"Θ1": study["parameters"]["p"]}
    (tmp_path / "s.yaml").write_text(json.dumps(study))
    (tmp_path / "d.csv").write_text("stress,strength\n1,3\n2,5\n4,9\n")
    cli("run", "s.yaml", "--jobs", 1)
    (name,) = (file.stem.removeprefix("table-") for file in tmp_path.glob("results/s/*.tex"))
    (tmp_path / "printed.csv").write_text(PRINTED.replace("main", name), encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize("closed", ["stdout", "stderr"])
def test_a_closed_stream_leaves_every_command_its_exit_status(folder, monkeypatch, closed):
    for line, status in (COMMANDS | {"fit absent.csv": 2}).items():
        monkeypatch.setattr(sys, closed, None)  # as Python does after >&-
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        getattr(sys, closed).close()
        assert stop.value.code == status, line


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX pipe")
@pytest.mark.parametrize("line", ["schema", "replicate s.yaml"])
def test_a_broken_pipe_ends_a_command_silently(folder, line):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [sys.executable, "-m", "stressrel", *line.split()],
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": ""},
        stdout=writer,
        stderr=subprocess.PIPE,
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


def in_cp1252(line):
    return CliRunner(charset="cp1252").invoke(main, line.split(), catch_exceptions=False)


def test_a_greek_label_is_spelled_and_its_table_stays_aligned(folder):
    lines = in_cp1252("run s.yaml --dry-run").stdout.splitlines()
    heading, row = (next(each for each in lines if word in each) for word in ("Seconds", "Theta1"))
    assert len(heading) == len(row)
    assert "Theta1 has stress" in " ".join(in_cp1252("run s.yaml --jobs 1").stdout.split())


def test_output_for_programs_keeps_a_greek_label(folder):
    command = "compare results/s printed.csv --format"
    text = in_cp1252(f"{command} csv").stdout_bytes.decode("utf-8")
    assert any("Θ1" in row for row in csv.reader(text.splitlines()))
    assert "Θ1" in str(json.loads(in_cp1252(f"{command} json").stdout))
