"""`fit` for any event: its variables by name, its methods, its margins and its refusals."""

import csv
import json

import numpy as np
import pytest
from scipy import stats

import stressrel
from stressrel import InputError
from tests.support import REFERENCE, STRENGTH, STRESS

THREE = REFERENCE / "events" / "three_samples.csv"
CHAIN = "low < mid < high"
GUST = "gust=normal(mean=1.5, sd=0.2)"
SAMPLES = {"load": STRESS, "part": STRENGTH}


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 2000)


def as_json(cli, *options, status=0):
    return json.loads(cli("fit", THREE, *options, "--format", "json", status=status).stdout)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ((CHAIN, "--common", "shape"), 0.74525439),
        ((CHAIN, "--separate"), 0.80564524),
        (("max(low, gust) < high", "--let", GUST, "--separate"), 0.93320178),
    ],
)
def test_r_is_that_of_a_separate_program(cli, options, expected):
    r = as_json(cli, "--family", "weibull", "--event", *options)["reliability"]
    assert r["estimate"] == pytest.approx(expected, rel=1e-5)
    assert r["lower"] < r["lower_bound"] < r["estimate"] < r["upper"]


@pytest.mark.parametrize("family", ["weibull", None])
@pytest.mark.parametrize(
    ("options", "event"),
    [
        ({"system": (2, 3)}, "load < atleast(2, part, part, part)"),
        ({"loads": 3}, "max(load, load, load) < part"),
    ],
)
def test_a_system_and_loads_are_the_events_that_they_stand_for(options, event, family):
    common = {"family": family, "target": 0.5 if family else None, "methods": ["mle", "wald"]}
    short = stressrel.fit(STRESS, STRENGTH, **options, **common)
    written = stressrel.fit(SAMPLES, event=event, **common)
    assert (written.reliability, written.target) == (short.reliability, short.target)
    assert (written.basis, written.intervals) == (short.basis, short.intervals)
    assert written.parameters["part"] == short.parameters["strength"]


def test_a_cold_standby_has_its_closed_form_and_margins():
    result = stressrel.fit(SAMPLES, event="load < part + part", family="exponential")
    fails_once = STRESS.mean() / (STRESS.mean() + STRENGTH.mean())
    assert result.reliability.failure_probability == pytest.approx(fails_once**2)
    assert result.safety_factor == pytest.approx(2 * STRENGTH.mean() / STRESS.mean())
    # The odds of one unit's failure are those fitted, times an F with 10 and 10 degrees of freedom.
    odds = STRESS.mean() / STRENGTH.mean() * stats.f.ppf(0.95, 10, 10)
    assert result.reliability.lower_bound == pytest.approx(1 - (odds / (1 + odds)) ** 2, abs=5e-3)


def test_a_condition_cuts_the_fitted_distribution_and_not_the_data():
    options = {"known_stress": 5, "family": "exponential", "methods": ["mle"]}
    result = stressrel.fit(STRENGTH, given="strength > 3", **options)
    assert result.reliability.estimate == pytest.approx(np.exp(-2 / STRENGTH.mean()))
    assert result.parameters == stressrel.fit(STRENGTH, **options).parameters
    assert result.given == ("strength > 3",)


def test_both_sides_may_be_known_if_another_variable_is_sampled():
    options = {"event": "stress + wind < strength", "family": "normal"}
    wind = {"wind": [1.0, 2.0, 4.0, 5.0]}
    result = stressrel.fit(wind, known_stress=3, known_strength=8, **options)
    assert result.reliability.estimate == pytest.approx(stats.norm.cdf(5, 3, 2.5**0.5))


def test_let_states_a_side_as_its_own_option_does():
    options = {"family": "weibull", "methods": ["mle"]}
    by_let = stressrel.fit(STRENGTH, let={"stress": 3}, **options)
    assert by_let.to_dict() == stressrel.fit(STRENGTH, known_stress=3, **options).to_dict()


@pytest.mark.parametrize(
    ("event", "given"),
    [
        ("load + gust + 0.5 < part", []),
        ("max(load, gust) < min(part, part)", ["part > 4.5", "gust < 1"]),
        ("4 < part < 9", []),
    ],
)
def test_a_threshold_leaves_the_meaning_of_the_event_alone(event, given):
    """Moving a normal sample moves its fit, so a threshold must change nothing."""
    options = {"event": event, "given": given}
    options["let"] = {"gust": "normal(mean=1, sd=0.3)"} if "gust" in event else {}
    options |= {"family": "normal", "methods": ["mle"]}
    plain, lowered = (stressrel.fit(SAMPLES, threshold=t, **options) for t in (0, 2))
    assert lowered.reliability.estimate == pytest.approx(plain.reliability.estimate)
    assert lowered.reliability.lower_bound == pytest.approx(plain.reliability.lower_bound, 1e-3)
    assert lowered.safety_factor == pytest.approx(plain.safety_factor, nan_ok=True)


def test_the_strength_factor_multiplies_the_whole_right_term():
    options = {"family": "weibull", "separate": True, "methods": ["mle"]}
    options["event"] = "max(load, gust) < part"
    options["let"] = {"gust": "normal(mean=4, sd=1)"}
    factor = stressrel.fit(SAMPLES, target=0.9, **options).target.strength_factor
    stronger = stressrel.fit(SAMPLES | {"part": factor * STRENGTH}, **options)
    assert stronger.reliability.lower_bound == pytest.approx(0.9, abs=2e-3)


def test_a_chain_has_a_verdict_and_no_margins(cli):
    options = ("--event", CHAIN, "--family", "weibull", "--target")
    assert as_json(cli, *options, 0.5)["target"]["met"]
    missed = as_json(cli, *options, 0.7, status=3)  # between the bound and the estimate
    assert missed["basis"] is missed["safety_factor"] is missed["target"]["strength_factor"] is None
    assert "multipl" not in cli("fit", THREE, *options, 0.7, status=3).stdout


def test_options_and_results_go_by_the_variables_names(cli):
    options = ("--event", CHAIN, "--family", "weibull", "--separate", "--known", "mid.shape=4")
    plain = as_json(cli, *options, "--scheme", "low=units: 15")
    for field in ("samples", "parameters", "parameter_intervals", "summaries", "goodness_of_fit"):
        assert list(plain[field]) == ["low", "mid", "high"]
    assert plain["parameters"]["mid"]["shape"] == pytest.approx(4)
    weak_high = as_json(cli, *options, "--prior", "high=100,1000")
    assert weak_high["estimates"]["bayes"] < plain["estimates"]["bayes"] - 0.05


def test_the_general_methods_agree_and_the_others_say_why_not():
    result = stressrel.fit(THREE, event=CHAIN, family="weibull", methods=["all"], resamples=200)
    for name in ("wald", "logit", "profile", "boot_p", "credible"):
        assert result.intervals[name] == pytest.approx(result.intervals["matching"], abs=0.07)
    assert "needs the event stress < strength" in result.unavailable["nonparametric"]


def test_the_test_of_a_common_shape_counts_every_sample():
    common, separate = (
        stressrel.fit(THREE, event=CHAIN, family="weibull", separate=flag, methods=["mle"])
        for flag in (False, True)
    )
    statistic = 2 * (separate.log_likelihood - common.log_likelihood)
    assert common.common_shape_test.p_value == pytest.approx(stats.chi2(2).sf(statistic))


def test_the_average_takes_a_family_for_each_variable(cli):
    text = cli("fit", THREE, "--event", CHAIN, "--method", "mle").stdout
    assert max(map(len, text.splitlines())) <= 80
    assert f"an average of {6**3 + 5} models" in text


def test_an_event_that_the_data_never_come_near_failing_is_warned_of():
    def warns(samples):
        result = stressrel.fit(samples, event="max(load, 1) < part", family="normal", methods="mle")
        return any("Extrapolation" in warning for warning in result.warnings)

    assert warns(SAMPLES | {"part": STRENGTH + 8})
    assert not warns(SAMPLES)


def test_survivors_bound_r_only_if_it_moves_one_way_with_them():
    survivors = {"time": [9.0], "status": [0], "count": [12]}
    options = {"family": "weibull", "shape": 3}
    bound = stressrel.fit(survivors, event="6 < part", **options).reliability.lower_bound
    assert bound == pytest.approx(0.05 ** ((6 / 9) ** 3 / 12), 1e-4)
    with pytest.raises(InputError, match="R can rise or fall"):
        stressrel.fit(survivors, event="6 < part < 20", **options)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("low < mdi < high", "no data for 'mdi'"),
        ("low > high", "write the smaller term first"),
        ("low < high|--let|gust=1", "is no variable of the event"),
        ("low < high|--let|low=1|--let|high=2", "calc gives R"),
        ("low < high|--known-stress|1", "stress: is no variable of the event"),
        ("low < high|--loads|5", "does not go with"),
        ("low < high|--given|mid > 1", "'mid' is no variable"),
        ("low < high|--scheme|mid=units: 12", "unknown variable 'mid'"),
        ("low < high|--family|weibull|--given|high > 1e6", "check the unit of --given"),
        ("low + low + low + low < high", "is limited to sums of 3"),
        (f"{CHAIN}|--percentile|5", "this event has neither"),
        (f"{CHAIN}|--family|weibull/normal", "one for each of low, mid, high"),
    ],
)
def test_a_bad_event_gets_one_message(cli, options, cause):
    error = cli("fit", THREE, "--event", *options.split("|"), status=2).stderr
    assert cause in error
    assert error.count("\n") == 1


def test_python_is_told_what_an_event_needs():
    with pytest.raises(InputError, match="limited to 4 sampled variables"):
        stressrel.fit(dict.fromkeys("abcde", STRESS), event="max(a, b, c, d) < e")
    with pytest.raises(InputError, match="'scale' is a parameter"):
        stressrel.fit({"load": STRESS, "scale": STRENGTH}, event="load < scale")
    with pytest.raises(InputError, match="a mapping from load, part"):
        stressrel.fit(STRESS, STRENGTH, event="load < part")


def test_every_output_names_the_event(cli, tmp_path):
    command = ("fit", THREE, "--event", "max(low, mid, gust) < high", "--let", GUST)
    command += ("--family", "exponential", "--given", "high > 1", "--method", "mle")
    event = "max(low, mid, gust) < high given high > 1"
    (row,) = csv.DictReader(cli(*command, "--format", "csv").stdout.splitlines())
    assert (row["Event"], row["mid units"], row["gust units"]) == (event, "12", "")
    assert event in cli(*command, "--report", "page.html").stdout
    assert (tmp_path / "page.html").read_text(encoding="utf-8").count("<figure") == 4
