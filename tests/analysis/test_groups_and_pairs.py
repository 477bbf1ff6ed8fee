"""`--by` and `--paired`, and the progress that a slow fit shows."""

import io
import json
import pickle
import time

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import stressrel
from stressrel.analysis.progress import listening
from stressrel.cli.common import showing_progress

COLD, HOT = [432, 441, 425, 438, 447, 429], [391, 402, 384, 397, 408, 388]
TABLE = pd.DataFrame({"temperature": [23] * 6 + [120] * 6, "strength": COLD + HOT})
OPTIONS = {"known_stress": 360, "family": "normal"}
STRESS = np.array([301, 288, 322, 295, 311, 279, 316])
STRENGTH = np.array([372, 395, 355, 380, 369, 401, 352])


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 4000)


def test_each_group_is_fitted_as_if_alone_and_the_worst_decides(cli):
    TABLE.to_csv("t.csv", index=False)
    command = ("fit", "t.csv", "--known-stress", 360, "--family", "normal", "--format", "json")
    printed = json.loads(cli(*command, "--by", "temperature", "--target", 0.99, status=3).stdout)
    assert (printed["by"], printed["group"]) == ("temperature", "120")
    assert {label: each["target"]["met"] for label, each in printed["groups"].items()} == {
        "23": True,
        "120": False,
    }
    alone = stressrel.fit(HOT, **OPTIONS).to_dict()["reliability"]
    assert printed["reliability"] == printed["groups"]["120"]["reliability"] == alone


def test_python_selects_and_splits_as_the_command_does():
    result = pickle.loads(pickle.dumps(stressrel.fit(TABLE, by="temperature", **OPTIONS)))
    cold = stressrel.fit(TABLE, where={"temperature": 23}, **OPTIONS)
    assert isinstance(result.groups["23"], stressrel.FitResult)
    assert result.groups["23"].reliability == cold.reliability
    assert stressrel.fit(TABLE, by="temperature", family="normal").group == "120"


def test_what_is_wrong_in_a_better_group_is_not_lost():
    mistyped = [900, 901, 899, 902, 898, 900, 950]
    table = pd.DataFrame({"lot": ["a"] * 7 + ["b"] * 6, "strength": mistyped + HOT})
    result = stressrel.fit(table, by="lot", strict=True, **OPTIONS)
    assert result.group == "b"
    assert all(check.passed for check in result.checks)
    assert result.failed_checks == ("outlier",)
    assert not result.accepted
    assert any(text.startswith("With lot = a: In the strength") for text in result.warnings)


def test_a_factor_that_is_not_enough_for_another_group_is_flagged():
    tight, wide = 360 + 0.1 * np.subtract(HOT, 390), 1.7 * np.subtract(HOT, 395) + 395
    table = pd.DataFrame({"lot": ["tight"] * 6 + ["wide"] * 6, "strength": [*tight, *wide]})
    result = stressrel.fit(table, by="lot", target=0.999, **OPTIONS)
    assert result.group == "tight"
    assert result.groups["wide"].target.strength_factor > result.target.strength_factor
    assert any("is not enough for wide" in text for text in result.warnings)


def test_a_group_that_cannot_be_fitted_is_named():
    with pytest.raises(stressrel.InputError, match=r"with temperature = 120: .* unbounded"):
        stressrel.fit(TABLE[:7], by="temperature", **OPTIONS)


def test_the_bound_for_pairs_is_the_noncentral_ts_on_their_margins():
    margins, root_n = STRENGTH - STRESS, np.sqrt(len(STRESS))
    t = root_n * margins.mean() / margins.std(ddof=1)
    index = optimize.brentq(lambda z: stats.nct(len(STRESS) - 1, z * root_n).sf(t) - 0.05, 0, 3)
    result = stressrel.fit(STRESS, STRENGTH, paired=True)
    assert result.reliability.failure_upper_bound == pytest.approx(stats.norm.sf(index), rel=0.03)
    assert (result.paired, result.basis) == (True, None)


def test_the_strength_factor_of_pairs_multiplies_the_strengths():
    factor = stressrel.fit(STRESS, STRENGTH, paired=True, target=0.99).target.strength_factor
    stronger = stressrel.fit(STRESS, factor * STRENGTH, paired=True)
    assert stronger.reliability.lower_bound == pytest.approx(0.99, abs=1e-4)


def test_a_censored_side_censors_the_margin_the_right_way():
    table = pd.DataFrame({"stress": STRESS, "strength": STRENGTH}).astype(str)
    table.loc[0, "strength"] += "+"
    table.loc[1, "stress"] += "+"
    margins = STRENGTH - STRESS
    censored = stats.CensoredData(margins[2:], left=margins[1:2], right=margins[:1])
    result = stressrel.fit(table, paired=True)
    fitted = list(result.parameters["strength"].values())
    assert fitted == pytest.approx(stats.norm.fit(censored), rel=1e-4)
    assert any("only approximate" in text for text in result.warnings)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("stress,strength\n1,5\n2,7\n3,\n", (), "line 4: with --paired, this stress has no"),
        ("stress,strength\n1,5\n2+,7+\n3,6\n", (), "line 3: the stress and the strength are both"),
        ("sample,time\nstress,1\nstress,2\nstrength,5\nstrength,7\n", (), "two columns"),
        ("stress,strength\n1,5\n2,7\n", ("--family", "weibull"), "whole line"),
        ("stress,strength\n1,5\n2,7\n", ("--families", "normal,weibull3"), "whole line"),
        ("stress,strength\n1,5\n2,7\n", ("--loads", 3), "--loads has no use"),
        ("stress,strength\n1,5\n2,7\n", ("--known-stress", 3), "--known-stress has no use"),
        ("strength\n5\n7\n", ("--known-stress", 3), "--known-stress has no use"),
        ("strength\n5\n7\n", (), "two columns"),
    ],
)
def test_rows_that_are_no_pairs_get_one_message(cli, text, options, message):
    assert message in cli("fit", "-", "--paired", *options, stdin=text, status=2).stderr


def test_a_fit_names_its_steps_and_its_groups():
    steps = []
    with listening(steps.append):
        stressrel.fit(TABLE, by="temperature", **OPTIONS)
    assert "Group 2 of 2. Testing the fit" in steps


@pytest.mark.parametrize(("patience", "is_shown"), [(0, True), (60, False)])
def test_a_terminal_shows_the_step_only_once_the_work_is_slow(monkeypatch, patience, is_shown):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stderr", terminal)
    monkeypatch.setattr("stressrel.cli.common.PATIENCE", patience)
    with showing_progress() as show:
        show("Testing [b]")
        deadline = time.monotonic() + 10
        while is_shown and not terminal.getvalue() and time.monotonic() < deadline:
            time.sleep(0.01)
    assert "Testing [b]" in terminal.getvalue() if is_shown else not terminal.getvalue()
