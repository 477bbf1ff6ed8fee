"""`calc`, as a command and in Python."""

import json

import pytest
from scipy import stats

import stressrel

SIDES = ("--stress", "gumbel(mean=36, sd=4)", "--strength", "weibull(scale=70, shape=9)")


def test_the_strength_factor_meets_the_target():
    options = {"loads": 20, "system": "2/3", "target": 0.9999}
    stress = stats.gumbel_r(30, 3)
    before = stressrel.calc(stress, "weibull(scale=60, shape=9, min=20)", **options)
    factor = before.target.strength_factor
    stronger = f"weibull(scale={60 * factor}, shape=9, min={20 * factor})"
    after = stressrel.calc(stress, stronger, **options)
    assert not before.target.met
    assert after.reliability.failure_probability == pytest.approx(1e-4)
    assert after.safety_factor == pytest.approx(before.safety_factor * factor)
    assert before.known["stress"] == "scipy.gumbel_r(loc=30, scale=3)"


def test_the_verdict_comes_first_and_sets_the_status(cli):
    lines = cli("calc", *SIDES, "--target", 0.999, status=3).stdout.splitlines()
    assert lines[0].startswith("R = 0.99570.")
    assert lines[1].startswith("The target R ≥ 0.999 is not met.")
    assert max(map(len, lines)) <= 80
    assert "is met" in cli("calc", *SIDES, "--target", 0.99).stdout


@pytest.mark.parametrize("form", ["csv", "markdown", "latex"])
def test_every_format_carries_the_sides_and_the_verdict(cli, form):
    output = cli("calc", *SIDES, "--target", 0.99, "--format", form).stdout
    assert all(word in output for word in ("gumbel", "weibull", "0.995", "yes"))


def test_sides_that_never_meet_give_strict_json(cli):
    sides = ("--stress", 5, "--strength", "normal(mean=9, sd=1, min=6)")
    result = json.loads(cli("calc", *sides, "--format", "json").stdout)
    assert result["reliability"] == {"estimate": 1, "failure_probability": 0, "index": None}


def test_the_page_the_figure_and_the_notebook(cli, tmp_path):
    cli("calc", *SIDES, "--report", "r.html", "--plots", "figures")
    assert "R = 0.9957" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert (tmp_path / "figures" / "interference.png").exists()
    swapped = stressrel.calc("normal(mean=9, sd=1)", 8)
    assert "swapped" in repr(swapped)
    assert "swapped" in swapped._repr_html_()
    assert len(swapped.plot().axes) == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--stress", 1, "--strength", 2), "two numbers"),
        (("--stress", "normal(mean=1)", "--strength", 2), "stress: normal needs"),
        ((*SIDES, "--loads", 0), "loads: must be greater"),
        ((*SIDES, "--target", 99), "target: must be less than 1"),
    ],
)
def test_a_fault_is_named(cli, arguments, cause):
    assert cause in cli("calc", *arguments, status=2).stderr
