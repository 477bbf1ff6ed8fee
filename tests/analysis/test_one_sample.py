"""One sample alone, and bounds on percentiles."""

import csv
import json
import pickle

import numpy as np
import pytest
from scipy import stats

import stressrel
from stressrel import InputError
from tests.support import REFERENCE, STRENGTH, STRESS

COUPONS = REFERENCE / "events" / "coupons.csv"
VALUES = np.loadtxt(COUPONS, delimiter=",", skiprows=1, usecols=1)
SURVIVORS = {"time": [9.0], "status": [0], "count": [12]}


def tolerance_bound(values, share, level):
    """The lower bound on a normal percentile, by the noncentral t."""
    n = len(values)
    factor = stats.nct.ppf(level, n - 1, -stats.norm.ppf(share) * n**0.5) / n**0.5
    return values.mean() - factor * values.std(ddof=1)


def test_one_sample_has_basis_values_and_no_r(cli):
    printed = json.loads(cli("fit", COUPONS, "--family", "lognormal", "--format", "json").stdout)
    assert printed["basis"] == pytest.approx({"a": 298.2869, "b": 331.69427}, rel=1e-3)
    assert printed["parameters"]["strength"]["sdlog"] == pytest.approx(0.069318341, rel=1e-5)
    assert printed["reliability"] is printed["safety_factor"] is printed["target"] is None
    assert list(printed["goodness_of_fit"]) == list(printed["summaries"]) == ["strength"]
    assert printed == stressrel.fit(COUPONS, family="lognormal").to_dict()


def test_percentiles_keep_their_keys_as_typed(cli):
    options = ("--percentile", "5", "--percentile", "50.0", "--level", 0.75, "--format", "json")
    found = json.loads(cli("fit", COUPONS, "--family", "lognormal", *options).stdout)["percentiles"]
    assert list(found) == ["5", "50.0"]
    bounds = found["5"]["lower_bound"], found["5"]["upper_bound"]
    assert bounds == pytest.approx((334.12736, 348.64987), rel=1e-3)
    assert found["50.0"]["estimate"] == pytest.approx(stats.gmean(VALUES))


@pytest.mark.parametrize("level", [0.6, 0.95, 0.9999])
def test_the_bounds_are_the_noncentral_ts_at_any_level(level):
    result = stressrel.fit(
        VALUES + 1000, family="normal", percentile=10, level=level, threshold=900
    )
    bounds = result.percentiles["10"]
    expected = [1000 + tolerance_bound(VALUES, 0.1, p) for p in (level, 1 - level)]
    assert [bounds.lower_bound, bounds.upper_bound] == pytest.approx(expected, abs=1.2)


def test_a_level_beyond_the_draws_is_warned_of():
    result = stressrel.fit(VALUES, family="normal", percentile=10, level=0.999999)
    assert any("handful" in warning for warning in result.warnings)


def test_the_average_is_more_cautious_and_its_basis_is_a_percentile_bound():
    result = stressrel.fit(VALUES, percentile=[10])
    bounds = result.percentiles["10"]
    assert 232.18599 < result.basis.b < tolerance_bound(VALUES, 0.1, 0.95)
    assert result.basis.b == bounds.lower_bound < bounds.estimate < bounds.upper_bound
    assert bounds.upper_bound > tolerance_bound(VALUES, 0.1, 0.05)


def test_survivors_give_the_weibayes_bound_alone():
    result = stressrel.fit(SURVIVORS, family="weibull", shape=3, percentile=5, level=0.9)
    lowest = 9 * (12 * np.log(0.95) / np.log(0.1)) ** (1 / 3)
    expected = {"estimate": None, "lower_bound": pytest.approx(lowest, 1e-4), "upper_bound": None}
    assert result.to_dict()["percentiles"] == {"5": expected}
    assert any("only a lower bound" in warning for warning in result.warnings)


def test_a_percentile_is_the_strengths_unless_the_stress_is_the_only_sample():
    options = {"family": "exponential", "percentile": 50, "methods": ["mle"]}
    both = stressrel.fit(STRESS, STRENGTH, **options)
    stress = stressrel.fit(STRESS, known_strength=9, **options)
    assert both.percentiles["50"].estimate == pytest.approx(STRENGTH.mean() * np.log(2))
    assert stress.percentiles["50"].estimate == pytest.approx(STRESS.mean() * np.log(2))


def test_every_form_of_one_sample_gives_the_same_result():
    first = stressrel.fit(VALUES, family="normal")
    assert first.to_dict() == stressrel.fit(strength=list(VALUES), family="normal").to_dict()
    assert first.to_dict() == stressrel.fit({"strength": VALUES}, family="normal").to_dict()
    assert first.to_dict() == stressrel.fit({"time": VALUES}, family="normal").to_dict()
    assert pickle.loads(pickle.dumps(first)).to_dict() == first.to_dict()
    assert "B-basis" in repr(first)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--target 0.9", "no R, so --target has no use"),
        ("--loads 5", "--loads has no use"),
        ("--system 1/2", "--system has no use"),
        ("--method wald", "--method has no use"),
        ("--prior 1,2", "--prior has no use"),
        ("--given strength>300", "add the other sample"),
        ("--percentile 100", "between 0 and 100"),
        ("--percentile five", "not a number"),
        ("--family weibull --common shape", "no other to share"),
        ("--scheme stress=0*14", "unknown side 'stress'"),
    ],
)
def test_a_wrong_option_gets_one_message(cli, options, cause):
    error = cli("fit", COUPONS, *options.split(), status=2).stderr
    assert cause in error
    assert error.count("\n") == 1


@pytest.mark.parametrize(
    "text", ["a,b\n1,4\n2,6\n3,5", "sample,value\nA,1\nA,2\nB,4\nB,6", "stress\n1\n2\n4"]
)
def test_unclear_sides_do_not_become_one_sample(cli, tmp_path, text):
    (tmp_path / "data.csv").write_text(text)
    assert not cli("fit", "data.csv", status=2).stdout


def test_stresses_alone_are_not_taken_for_strengths():
    with pytest.raises(InputError, match="give both samples"):
        stressrel.fit({"stress": STRESS})


def test_every_format_carries_the_bound_rounded_to_the_safe_side(cli):
    command = ("fit", COUPONS, "--family", "lognormal", "--percentile", 10)
    text = cli(*command).stdout
    assert max(map(len, text.splitlines())) <= 80
    assert "at least 331.6 with 95% confidence" in text  # It is 331.69.
    assert "| 331.6 |" in cli(*command, "--format", "markdown").stdout
    assert "& 331.6 &" in cli(*command, "--format", "latex").stdout
    rows = csv.DictReader(cli(*command, "--format", "csv").stdout.splitlines())
    lower = {row["Quantity"]: float(row["Lower"]) for row in rows}
    assert lower["percentile 10"] == lower["B-basis"] == pytest.approx(331.69427, rel=1e-3)


def test_the_report_has_the_figures_that_need_no_r(cli, tmp_path):
    cli("fit", COUPONS, "--report", "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "Basis values" in page
    assert page.count("<figure") == 3


def test_survivors_alone_get_every_output(cli, tmp_path):
    (tmp_path / "s.csv").write_text("time,status,count\n9,0,12")
    command = ("fit", "s.csv", "--family", "weibull", "--shape", 3, "--percentile", 5)
    for form in ("text", "csv", "markdown"):
        assert "5.3" in cli(*command, "--format", form, "--report", "page.html").stdout
