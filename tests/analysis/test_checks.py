"""The checks of a fit: what fails each of them, and what must not."""

import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import stressrel
from stressrel.analysis.checks.scores import PERMUTATIONS, normal_scores, p_of_groups
from stressrel.reading.arrays import one_sample
from tests.support import ERRORS, assert_rate

VALUES = [412, 398, 431, 405, 420, 389, 426, 409, 417, 401, 423, 394]
LOADS = [306, 264, 318, 292, 324, 267, 301, 285, 277, 311, 296, 289]


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 256)


def check(name, *data, family="normal", **options):
    """The check of that name, or None if it does not apply. A dict stands for a table."""
    if isinstance(data[0], dict) and "strength" in data[0]:
        data, options = (pd.DataFrame(data[0]),), options | {"ignore_others": True}
    result = stressrel.fit(*data, family=family, **options)
    found = next((each for each in result.checks if each.name == name), None)
    assert found is None or (found.message in result.warnings) != found.passed
    return found


def test_a_failed_check_changes_the_exit_status_only_if_strict(cli):
    Path("typo.csv").write_text("\n".join(map(str, ["strength", *VALUES[:3], 4050, *VALUES[3:]])))
    command = ("fit", "typo.csv", "--family", "normal", "--format", "json")
    lenient, strict = cli(*command), cli(*command, "--strict", status=3)
    printed = json.loads(lenient.stdout)
    assert printed | {"strict": True} == json.loads(strict.stdout)
    outlier = next(each for each in printed["checks"] if each["name"] == "outlier")
    assert not outlier["passed"]
    assert "4050 (typo.csv, line 5) is too high" in outlier["message"]
    assert stressrel.fit(VALUES, family="normal", strict=True).accepted


@pytest.mark.usefixtures("quietly")
def test_a_score_is_the_mean_of_a_normal_over_the_units_share_of_the_estimate():
    records = one_sample({"time": [3, 1, 2, 4], "status": [1, 1, 0, 1]}, "strength").records
    # Kaplan and Meier's F is 1/4 after the time 1, and 1 - 3/4 · 1/2 after the time 3.
    shares = [(1 / 4, 5 / 8), (0, 1 / 4), (1 / 4, 1), (5 / 8, 1)]
    parts = [stats.truncnorm(*stats.norm.ppf(ends)) for ends in shares]
    scores = normal_scores(records)
    assert scores.level == pytest.approx([part.mean() for part in parts])
    assert scores.scatter == pytest.approx([part.moment(2) - 1 for part in parts])


def test_a_small_p_value_is_that_of_all_arrangements_and_a_large_one_that_of_f(rng):
    groups, skewed = np.array([0] * 2 + [1] * 10), np.array([-9, -1, *np.linspace(-1.2, 1, 10)])
    gaps = [abs(np.mean(pair) - skewed.mean()) for pair in combinations(skewed, 2)]
    exact = np.mean(np.array(gaps) >= gaps[0])
    assert stats.f_oneway(skewed[:2], skewed[2:]).pvalue < exact / 2
    error = np.sqrt(exact / PERMUTATIONS)
    assert p_of_groups(skewed, groups, rng) == pytest.approx(exact, abs=ERRORS * error)
    mild = np.roll(skewed, 5)
    assert p_of_groups(mild, groups, rng) == pytest.approx(stats.f_oneway(mild[:2], mild[2:])[1])


def test_groups_that_differ_in_level_or_scatter_are_named():
    shifted = {"oven": ["a", "A", "b", "b"] * 3, "strength": VALUES + np.tile([0, 0, -50, -50], 3)}
    message = check("groups", shifted).message
    assert "lowest for 'b' and highest for 'a'" in message
    assert "by='oven'" in message
    scores = stats.norm.ppf((np.arange(20) + 0.5) / 20)
    spread = {"oven": ["a"] * 20 + ["b"] * 20, "strength": 400 + np.append(3 * scores, 20 * scores)}
    assert "scatters least for 'a' and most for 'b'" in check("groups", spread).message
    assert check("groups", {"oven": ["a", "b", "b", "a"] * 3, "strength": VALUES}).passed


def test_a_column_that_holds_no_groups_is_not_tested():
    assert check("groups", {"id": list("abcdefghijkl"), "strength": VALUES}) is None
    coarse = np.repeat([390, 400, 410, 420], 3)
    converted = {"grade": [f"G{value // 7}" for value in coarse], "strength": coarse}
    assert check("groups", converted) is None


def test_a_word_that_marks_the_survivors_is_no_group():
    table = {
        "strength": [*map(str, VALUES), *["440+"] * 6],
        "site": ["neck", "grip", "grip", "neck"] * 3 + ["nowhere"] * 6,
    }
    assert check("groups", table).passed


def test_groups_keeps_its_level_when_the_batches_are_censored_unequally(rng, monkeypatch):
    monkeypatch.setattr("stressrel.analysis.checks.rows.GROUPS_LEVEL", 0.25)
    monkeypatch.setattr("stressrel.analysis.checks.rows.SCATTER_SHARE", 1e-9)
    monkeypatch.setattr("stressrel.analysis.checks.scores.MAX_PERMUTED", 0)
    stops = np.repeat([0.7, 3], 15)

    def alarm():
        lives = rng.exponential(size=30)
        table = {"batch": np.repeat(["a", "b"], 15), "strength": np.minimum(lives, stops)}
        return not check("groups", table | {"status": lives < stops}, family="exponential").passed

    assert_rate([alarm() for _ in range(80)], 0.25)


def test_correlated_columns_fail_unless_they_are_merely_sorted():
    opposed = {"stress": LOADS, "strength": 700 - np.array(LOADS) + np.tile([4, -4], 6)}
    assert "too high" in check("paired", opposed).message
    assert "too low" in check("paired", opposed | {"strength": np.add(LOADS, 99)}).message
    assert check("paired", opposed, paired=True) is None
    assert check("paired", {"stress": LOADS, "strength": np.roll(VALUES, 4)}).passed
    assert check("paired", {"stress": sorted(LOADS), "strength": sorted(VALUES)}) is None
    assert check("paired", *opposed.values()) is None


@pytest.mark.parametrize("side", [-1, 1])
def test_one_outlier_in_a_normal_sample_is_judged_as_by_grubbs(side):
    n = len(VALUES) + 1
    t = stats.t(n - 2).isf(0.01 / (2 * n))
    critical = side * t * np.std(VALUES, ddof=1) * np.sqrt(n / (n - 1))
    assert check("outlier", [*VALUES, np.mean(VALUES) + 0.97 * critical]).passed
    assert not check("outlier", [*VALUES, np.mean(VALUES) + 1.03 * critical]).passed


@pytest.mark.parametrize("family", ["normal", "weibull", None])
def test_two_outliers_do_not_hide_each_other(family):
    message = check("outlier", [4050, *VALUES, 4120], family=family).message
    assert "4050 and 4120 (strength, rows 1 and 14) are too high" in message


def test_a_survivor_can_be_too_high_but_not_too_low():
    def with_survivor(time):
        return check("outlier", {"time": [*VALUES, time], "status": [1] * 12 + [0]})

    assert with_survivor(40).passed
    assert not with_survivor(4000).passed
    late = {"time": [*VALUES, 4000], "entry": [0] * 12 + [3990]}
    assert check("outlier", late) is None


def test_an_outlier_is_judged_in_its_own_sample_and_less_the_threshold():
    narrow = 300 + np.tile([-1, -0.5, 0, 0.5, 1], 12)
    assert check("outlier", narrow, VALUES).passed
    assert check("outlier", VALUES, family="lognormal", threshold=350).passed
    assert not check("outlier", [*VALUES, 351], family="lognormal", threshold=350).passed


def test_a_pile_at_the_largest_value_fails_unless_it_is_marked():
    stopped = [*VALUES, 440, 440, 440, 440]
    assert "440, occurs 4 times" in check("runouts", stopped).message
    assert check("runouts", {"time": stopped, "status": [1] * 12 + [0] * 4}).passed
    assert check("runouts", [*VALUES, 431]).passed
    assert check("runouts", np.round([*VALUES, 431, 428], -1)).passed
    lives = [182_400, 251_900, 139_300, 604_100, 388_700, 917_200]
    assert check("runouts", [*lives, 1_203_700, 1_203_700], family="lognormal").passed
    assert not check("runouts", [*lives, 2_000_000, 2_000_000], family="lognormal").passed


def test_runouts_are_seen_in_an_ignored_column_of_measurements():
    cycles = [182e3, 251e3, 139e3, 604e3, 388e3, 917e3, 173e4, 241e4, 39e5, 5e6, 5e6, 5e6]
    table = {"strength": VALUES, "N": cycles}
    assert "column 'N', 5000000, occurs 3 times" in check("runouts", table).message
    marked = table | {"status": [1] * 9 + [0] * 3}
    assert check("runouts", marked).passed
    settings = {"strength": VALUES, "oven": [20, 20, 21, 21, 23, 23, *[200] * 6]}
    assert check("runouts", settings).passed


def test_sides_that_are_hundreds_of_times_apart_fail():
    thousandths = np.divide(LOADS, 1000)
    assert "1,400 times apart" in check("magnitude", thousandths, VALUES).message
    assert not check("magnitude", thousandths, VALUES, paired=True).passed
    assert not check("magnitude", VALUES, known_stress="normal(mean=3e5, sd=2e4)").passed
    assert check("magnitude", VALUES, known_stress=10).passed
    assert check("magnitude", VALUES, known_stress=0) is None
    assert check("magnitude", [0.5, 70, 300, 900, 4000], known_stress=1, family="weibull").passed
    small_part = {"event": "load + 0.1 < part", "let": {"load": "normal(mean=300, sd=9)"}}
    assert check("magnitude", VALUES, **small_part).passed


def test_a_wholly_negative_sample_fails_but_negative_margins_do_not():
    assert "the stress are negative" in check("sign", np.negative(LOADS), VALUES).message
    assert check("sign", np.subtract(VALUES, 410)).passed
    assert check("sign", VALUES, LOADS, paired=True).passed


def test_a_shape_shared_by_default_comes_with_the_bound_of_separate_ones():
    default, asked, separate = (
        stressrel.fit(LOADS, VALUES, family="normal", **options)
        for options in ({}, {"common": "sd"}, {"separate": True})
    )
    assert default.shared_by_default == ("sd",)
    assert default.with_separate_shapes == separate.reliability
    assert default.reliability == asked.reliability
    for result in (asked, separate, stressrel.fit(LOADS, VALUES)):
        assert (result.shared_by_default, result.with_separate_shapes) == ((), None)


def test_sharing_by_default_fails_if_it_decides_the_verdict():
    loads = np.add(LOADS, 70)
    result = stressrel.fit(loads, VALUES, family="normal")
    assert "common_shape" not in result.failed_checks
    between = (result.reliability.lower_bound + result.with_separate_shapes.lower_bound) / 2
    message = check("common_shape", loads, VALUES, target=between).message
    assert "and the target is" in message
    assert "separate=True" in message
    assert check("common_shape", loads, VALUES, target=between, common="sd").passed


def test_sharing_by_default_fails_if_it_hides_a_much_higher_failure_probability():
    result = stressrel.fit(LOADS, [424, 396, 462, 410], family="normal")
    assert result.common_shape_test.p_value > 0.05
    ratio = result.with_separate_shapes.failure_upper_bound / result.reliability.failure_upper_bound
    assert ratio > 3
    assert "common_shape" in result.failed_checks
    assert "no bound on R" in check("common_shape", LOADS, [400]).message


def test_no_advice_leads_to_a_shared_shape():
    (tails,) = (text for text in stressrel.fit(LOADS, VALUES).warnings if "choice of tails" in text)
    assert "family=NAME with separate=True" in tails
    with pytest.raises(stressrel.InputError, match="unbounded") as refusal:
        stressrel.fit(LOADS, [400], family="normal", separate=True)
    assert "share" not in str(refusal.value)


def test_rounding_alone_is_no_poor_fit_but_hides_none(monkeypatch):
    monkeypatch.setattr("stressrel.analysis.checks.RESAMPLES", 99)
    shares = (np.arange(200) + 0.5) / 200
    assert check("fit", stats.lognorm(0.1, scale=20).ppf(shares).round(), family="lognormal").passed
    assert not check("fit", stats.expon(20, 4).ppf(shares).round(), family="lognormal").passed


def test_simulated_records_are_fitted_and_checked_as_records():
    scheme = {"upper_records": 6}
    data = stressrel.simulate({"strength": "weibull(scale=5, shape=2)"}, scheme)
    stated = stressrel.fit(dict(data), family="weibull", schemes={"strength": scheme})
    assert stressrel.fit(data, family="weibull").parameters == stated.parameters
    assert "outlier" not in [each.name for each in stated.checks]


def warnings_with(word, *data, **options):
    return [text for text in stressrel.fit(*data, **options).warnings if word in text]


def test_gumbel_is_warned_of_only_where_it_is_named_for_a_strength():
    word = "smallest_extreme"
    assert warnings_with(word, VALUES, family="gumbel")
    assert warnings_with(word, VALUES, families="gumbel,normal")
    assert warnings_with(word, LOADS, known_strength="gumbel(mean=400, sd=9)", family="normal")
    assert not warnings_with(word, LOADS, VALUES, family="gumbel/weibull")
    assert not warnings_with(word, VALUES, known_stress="gumbel(mean=300, sd=9)", family="normal")
    assert not warnings_with(word, VALUES, families="gumbel,smallest_extreme")


def test_a_cov_that_looks_like_a_percentage_is_questioned():
    def fitted(stress):
        return stressrel.fit(VALUES, known_stress=stress, family="normal")

    assert any("write cov=0.12" in text for text in fitted("normal(mean=300, cov=12)").warnings)
    assert fitted("normal(mean=300, cov=12 %)") == fitted("normal(mean=300, cov=0.12)")
    assert not any("cov" in text for text in fitted("normal(mean=300, cov=0.12)").warnings)
    with pytest.raises(stressrel.InputError, match=r"write cov=0\.12"):
        fitted("gompertz(mean=300, cov=12)")
