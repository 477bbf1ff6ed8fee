"""A plan says which analysis it holds for, in the words of what is measured."""

import json
import shlex
from pathlib import Path

import pytest

import stressrel
from tests.support import STRENGTH, STRESS

QUICK = {"reliability": 0.9, "schemes": "units: 5", "replications": 100}
WEIBULL = {"family": "weibull", "parameters": {"shape": 2}}


def write(name, **columns):
    rows = [columns, *zip(*columns.values(), strict=False)]
    Path(name).write_text("\n".join(",".join(map(str, row)) for row in rows))


def commands(text):
    """The commands that are printed, as a shell reads them."""
    lines = text.replace("\\\n", "").splitlines()
    return [shlex.split(line)[1:] for line in lines if line.startswith("  stressrel ")]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (WEIBULL | {"target": None}, "--family weibull"),
        (WEIBULL | {"fit": "separate"}, "--family weibull --separate"),
        (WEIBULL | {"fit": "common"}, "--family weibull --common shape"),
        (WEIBULL | {"fit": "known"}, "--family weibull --known shape=2"),
        (
            {"family": "normal", "parameters": {"sd": 3}, "known": {"stress.mean": -5}},
            "--family normal --known stress.mean=-5",
        ),
        (
            {"known_stress": "weibull(scale=3, shape=2)", "loads": 2, "level": 0.9},
            "--known-stress 'weibull(scale=3, shape=2)' --family exponential --loads 2 --level 0.9",
        ),
        ({"system": "2/3", "target": 0.5}, "--family exponential --system 2/3 --target 0.5"),
    ],
)
def test_the_fit_command_fits_the_model_of_the_plan(cli, options, expected):
    plan = stressrel.plan(**QUICK, **options)
    assert plan.fit_command == f"stressrel fit DATA {expected}"
    write("DATA", **({} if plan.known else {"stress": STRESS}), strength=40 * STRENGTH)
    arguments = *shlex.split(plan.fit_command)[1:], "--method", "mle", "--format", "json"
    found = json.loads(cli(*arguments).stdout)
    assert (found["model"], found["system"]) == (plan.model, plan.system)


def test_without_a_family_the_first_lines_lead_to_the_plan_for_the_default_fit(cli):
    write("a pilot.csv", **{"Breaking load (kN)": 50 + STRENGTH})
    line = "--pilot", "a pilot.csv", "--known-stress", 30, "--target", 0.9, "--replications", 100
    first = cli("plan", *line).stdout.partition("\n\n")[0]
    assert "needs more specimens, often several times more" in " ".join(first.split())
    assert max(map(len, first.splitlines())) <= 80
    named, search = commands(first)
    assert "--family" in named
    assert search == ["plan", *map(str, line), "--method", "averaged"]
    averaged = cli(*search)
    assert commands(averaged.stdout) == [["fit", "DATA", "--known-stress", "30", "--target", "0.9"]]
    assert averaged.stderr.startswith("Size 5: ")


def test_a_named_family_needs_no_other_plan_and_keeps_its_plugin(cli):
    Path("mine.py").touch()
    line = "plan --reliability 0.97 --target 0.9 --family exponential --plugin=mine.py"
    (command,) = commands(cli(*line.split()).stdout)
    assert command[-2:] == ["--plugin", "mine.py"]


@pytest.mark.parametrize(("fit", "is_said"), [((), True), (("--common", "sd"), False)])
def test_a_shape_that_is_shared_only_by_default_is_said_first(cli, fit, is_said):
    line = "plan --reliability 0.9 --family normal --parameters 'sd: 1' --replications 100"
    text = cli(*shlex.split(line), "--scheme", "units: 5", *fit).stdout
    assert ("same sd, only by default" in text.partition("\n\n")[0]) is is_said


@pytest.mark.parametrize(
    ("unit", "is_time"), [("kN", False), ("hours", True), ("km", True), ("revs", True)]
)
def test_a_pilots_unit_decides_between_loads_and_times(cli, unit, is_time):
    write("p.csv", **{f"strength ({unit})": 20 * STRENGTH})
    line = shlex.split("plan --pilot p.csv --known-stress 1 --family exponential --target 0.9")
    text = cli(*line).stdout
    assert ("time" in text, "specimen" in text) == (is_time, not is_time)
    heading = cli(*line, "--format", "csv").stdout.splitlines()[0]
    assert "Units" in heading
    assert "Mean test time Strength" in heading
