"""Studies of any event, and of one sample alone."""

import csv
import io
import json
import math

import numpy as np
import pytest
import yaml
from scipy import stats

import stressrel
from stressrel.errors import InputError
from stressrel.simulation.keys import cell_key
from stressrel.study.design import load
from stressrel.study.replicates import replication_rows
from tests.support import ERRORS, assert_rate, figures, spec, with_figures

BETWEEN = {
    "event": "low < strength < high",
    "distribution": "weibull",
    "parameters": {
        "p": {"low": {"scale": 1}, "strength": {"scale": 2}, "high": {"scale": 4}, "shape": 2}
    },
    "schemes": {"a": {"units": 20}},
    "methods": ["mle"],
    "replications": 20,
}
TWO_SCHEMES = {"schemes": {"a": {"units": 20}, "b": {"units": 12, "failures": 8}}}
ALONE = {
    "variables": ["life"],
    "distribution": "exponential",
    "parameters": {"p": {"mean": 3}},
    "schemes": {"a": {"units": 15, "failures": 10}},
    "estimands": ["mean", "percentile(10)"],
    "methods": ["mle", "wald"],
    "replications": 20,
}


def run(written, **options):
    return stressrel.run(written, **{"jobs": 1} | options)


def true_r(study):
    (cell,) = load(study).cells
    return cell.experiment.true_value(cell.experiment.setting.reliability)


def test_three_weibulls_of_one_shape_have_the_r_of_three_exponentials():
    low, strength, high = 1, 1 / 4, 1 / 16  # their rates
    expected = low / (low + strength + high) * strength / (strength + high)
    assert true_r(BETWEEN) == pytest.approx(expected, rel=1e-6)


def test_the_true_r_agrees_with_direct_simulation(rng):
    study = BETWEEN | {
        "event": "dead + gust < atleast(2, a, a, b)",
        "given": "a > 1.5",
        "let": {"gust": "normal(mean=1, sd=0.3)"},
        "distribution": {"dead": "lognormal", "a": "weibull", "b": "exponential"},
        "parameters": {
            "p": {
                "dead": {"meanlog": 0, "sdlog": 0.4},
                "a": {"scale": 3, "shape": 2},
                "b": {"mean": 2},
            }
        },
    }
    n = 200_000
    proven = 3 * rng.weibull(2, 4 * n)
    parts = np.vstack([proven[proven > 1.5][: 2 * n].reshape(2, n), rng.exponential(2, n)])
    total = rng.lognormal(0, 0.4, n) + rng.normal(1, 0.3, n)
    assert_rate((parts > total).sum(axis=0) >= 2, true_r(study))


@pytest.mark.parametrize(
    ("keys", "event"),
    [
        ({}, "stress < strength"),
        ({"system": "2/3"}, "stress < atleast(2, strength, strength, strength)"),
        ({"loads": 2, "system": "2/2"}, "max(stress, stress) < min(strength, strength)"),
    ],
)
def test_a_system_and_its_loads_are_the_event_that_they_stand_for(keys, event):
    study = spec(replications=20, methods=["mle", "wald", "matching"])
    assert run(study | keys).figures == run(study | {"event": event}).figures


def test_the_names_of_the_variables_change_no_number():
    truth = {"p": {"x": {"rate": 2}, "y": {"rate": 1}, "shape": 1.5}}
    study = spec(replications=20, methods=["mle", "bayes"], priors={"q": {"strength": [3, 2]}})
    renamed = study | {"event": "x < y", "parameters": truth, "priors": {"q": {"y": [3, 2]}}}
    assert [f.value for f in run(renamed).figures] == [f.value for f in run(study).figures]


def test_let_is_a_known_side_under_another_key():
    study = spec(replications=20, parameters={"p": {"shape": 2, "reliability": 0.9}})
    stress = "normal(mean=3, sd=1)"
    assert (
        run(study | {"let": {"stress": stress}}).figures
        == run(study | {"known_stress": stress}).figures
    )


def test_an_interval_for_an_event_covers_its_solved_r():
    study = BETWEEN | {
        "let": {"high": "normal(mean=4, sd=0.5)"},
        "parameters": {"p": {"low": {"scale": 1}, "shape": 2, "reliability": 0.6}},
        "methods": ["mle", "logit"],
        "replications": 400,
    }
    found = figures(run(study))
    coverage = found["logit", "coverage"]
    assert coverage.truth == pytest.approx(0.6, abs=1e-5)
    assert abs(coverage.value - 0.95) < ERRORS * math.sqrt(0.95 * 0.05 / 400)
    assert abs(found["mle", "bias"].value) < 0.02


def test_conditions_change_r_and_the_saved_blocks_but_not_the_samples():
    plain, proven = (c.experiment for c in load(BETWEEN | {"given": [[], ["strength > 1"]]}).cells)
    assert plain.stream_key == proven.stream_key
    assert cell_key(plain) != cell_key(proven)
    assert plain.true_logit < proven.true_logit


@pytest.mark.parametrize(
    ("pairs", "expected"),
    [
        ("all", ["aaa", "aab", "aba", "abb", "baa", "bab", "bba", "bbb"]),
        ("same", ["aaa", "bbb"]),
        ([{"high": "a", "low": "b", "strength": "b"}, "a"], ["bba", "aaa"]),
    ],
)
def test_pairs_give_each_variable_a_scheme(pairs, expected):
    cells = load(BETWEEN | TWO_SCHEMES | {"pairs": pairs}).cells
    rows = {20: "a", 8: "b"}
    assert ["".join(rows[s.rows] for s in c.experiment.setting.schemes) for c in cells] == expected
    assert ["".join(cell.scheme_names.values()) for cell in cells] == expected


def test_sizes_and_fitted_families_go_by_name():
    study = BETWEEN | {
        "schemes": {"a": {}},
        "sizes": [{"high": 7, "low": 5, "strength": {"units": 9, "failures": 6}}],
        "fit": {"distribution": {"high": "gamma", "low": "weibull", "strength": "lognormal"}},
    }
    (cell,) = load(study).cells
    assert [s.size for s in cell.experiment.setting.schemes] == [(5, 5), (9, 6), (7, 7)]
    assert cell.experiment.setting.model.family_name == "weibull/lognormal/gamma"


def test_a_list_of_events_makes_a_study_of_each_with_just_its_variables(tmp_path):
    result = run(BETWEEN | {"event": ["low < strength", "low < strength < high"]}, out=tmp_path)
    truths = {figure.study: figure.truth for figure in result.figures}
    assert list(truths) == ["event=low < strength", "event=low < strength < high"]
    assert list(truths.values()) == pytest.approx([0.8, true_r(BETWEEN)])
    assert run(dict(result.spec)).figures == result.figures


@with_figures()
def test_the_files_name_every_variables_scheme(tmp_path):
    table = {"rows": ["event", "low_scheme", "high_size"], "across": "strength_scheme"}
    study = BETWEEN | TWO_SCHEMES | {"tables": {"t": table | {"columns": [{"method": "mle"}]}}}
    result = run(study, out=tmp_path, save_replicates=True)
    rows = list(csv.DictReader(io.StringIO((tmp_path / "summary.csv").read_text("utf-8"))))
    second = next(row for row in rows if row["cell"] == "2")
    assert list(second.items())[-1] == ("schemes", "low=a; strength=a; high=b")
    assert (second["stress_scheme"], second["strength_scheme"]) == ("a / b", "a")
    assert stressrel.load_run(tmp_path).figures == result.figures
    text = (tmp_path / "table-t.md").read_text("utf-8")
    assert "High size" in text
    assert "high weibull(scale=4, shape=2)" in text
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "methods for R = P(low &lt; strength &lt; high)" in page
    assert "(low / strength / high, if they differ)" in page
    assert len((tmp_path / "replicates.csv").read_text("utf-8").splitlines()) == 1 + 8 * 20


def test_a_study_of_three_variables_stays_when_another_is_added(tmp_path):
    study = BETWEEN | TWO_SCHEMES | {"studies": {"one": {}, "two": {"given": "high > 2"}}}
    study["pairs"] = ["a", {"low": "a", "strength": "a", "high": "b"}]
    for name in ("one", "two"):
        run(study, out=tmp_path / "parts", study=name, save_replicates=True)
    run(study, out=tmp_path / "whole", save_replicates=True)
    for name in ("summary.csv", "replicates.csv"):
        assert (tmp_path / "parts" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


def test_a_replication_has_a_sample_for_each_variable_that_is_not_known():
    truth = {"p": {"strength": {"scale": 2}, "high": {"scale": 4}, "shape": 2}}
    design = load(BETWEEN | {"let": {"low": 1}, "parameters": truth})
    names = [row[0] for row in replication_rows(design, 1, 3)]
    assert names == ["sample", *["strength"] * 20, *["high"] * 20]


def test_one_exponential_sample_has_the_moments_of_a_gamma_distribution(tmp_path):
    """After 10 failures the MLE of the mean is unbiased, with the variance mean² / 10."""
    result = run(ALONE, replications=2000, out=tmp_path)
    found = {(f.estimand, f.measure): f for f in result.figures if f.method == "mle"}
    for estimand, truth in (("life.mean", 3), ("life.percentile(10)", stats.expon.ppf(0.1, 0, 3))):
        bias, mse = found[estimand, "bias"], found[estimand, "mse"]
        assert bias.truth == pytest.approx(truth)
        assert abs(bias.value) < ERRORS * bias.mcse
        assert abs(mse.value - truth**2 / 10) < ERRORS * mse.mcse
    assert (bias.stress_scheme, bias.strength_scheme, bias.schemes) == ("", "a", "life=a")
    assert "R =" not in (tmp_path / "report.html").read_text("utf-8")
    assert stressrel.load_run(tmp_path).figures == result.figures


def register_plugins():
    @stressrel.register_estimator
    def of_sides(stress, strength):
        return np.full(len(stress.time), 0.5)

    @stressrel.register_estimand("none")
    def gap_of_sides(stress, strength):
        return strength.quantile(0.5) - stress.quantile(0.5)

    @stressrel.register_estimator(variables=True)
    def share(variables):
        low, x, high = (variables[name].time for name in ("low", "strength", "high"))
        above = (low[:, :, None] < x[:, None]).mean(axis=1)
        below = (high[:, :, None] > x[:, None]).mean(axis=1)
        return (above * below).mean(axis=1)

    @stressrel.register_estimand("none", variables=True)
    def width(variables, at=0.5):
        return variables["high"].quantile(at) - variables["low"].quantile(at)


@pytest.mark.usefixtures("registries")
@pytest.mark.parametrize("keys", [{"methods": ["of_sides"]}, {"estimands": ["gap_of_sides"]}])
def test_a_plugin_of_the_two_sides_is_refused_for_other_variables(keys):
    register_plugins()
    with pytest.raises(
        InputError, match="takes a stress and a strength, but the variables are low"
    ):
        load(BETWEEN | keys)


@pytest.mark.usefixtures("registries")
def test_a_plugin_of_all_variables_works_on_one_core_and_on_two():
    register_plugins()
    study = BETWEEN | {
        "methods": ["mle", "share"],
        "estimands": ["reliability", "width"],
        "options": {"width": {"at": 0.25}},
        "replications": 600,
    }
    result = run(study)
    bias = figures(result)["share", "bias"]  # A U-statistic has none.
    assert abs(bias.value) < ERRORS * bias.mcse
    width = next(figure for figure in result.figures if figure.estimand == "width")
    assert width.truth == pytest.approx(3 * math.sqrt(-math.log(0.75)))
    assert run(study, jobs=2).figures == result.figures


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"event": "low < strength <"}, "event: cannot be read at its end"),
        ({"event": "max(low"}, "event: 'max(low' lacks a closing bracket"),
        ({"event": "low < low + high + strength + low"}, "event: is limited to sums of 3"),
        ({"event": "low < shape < scale"}, "event: 'shape' cannot be the name of a variable"),
        ({"event": "low < strength < scale"}, "event: 'scale' is a parameter of the weibull"),
        ({"event": "low < strength < hihg"}, "p.high: there is no such variable; did you mean"),
        (
            {"event": "low + gust < strength < high"},
            "parameters.p: gust has no parameters; give them, or state it under `let`",
        ),
        ({"system": "2/3"}, "event: does not go with `system` or `loads`"),
        ({"loads": 3}, "event: does not go with `system` or `loads`"),
        ({"given": "strenth > 1"}, "given: 'strenth' is no variable of the event; did you mean"),
        ({"given": "low = 1"}, "given: cannot read 'low = 1'"),
        ({"given": "low < -1"}, "parameters.p: with these values low < -1 never holds"),
        ({"let": {"hihg": 3}}, "let.hihg: the event low < strength < high has no variable"),
        ({"let": {"high": "normal(mean=1)"}}, "let.high: normal needs just its mean and sd"),
        ({"let": {"high": "normal(mean=1", "sd=2)": None}}, "put it in quotes"),
        ({"let": {"high": 3}}, "parameters.p.high: the high is known; remove its parameters"),
        ({"let": {"low": 1, "strength": 2, "high": 3}}, "with every variable known"),
        ({"known_stress": 3}, "has no variable 'stress'; use `let`"),
        ({"known_strength": 3, "let": {"strength": 2}}, "`known_strength` states it too"),
        ({"distribution": {"low": "gamma", "high": "gamma"}}, "distribution.strength: is missing"),
        ({"pairs": [{"low": "a", "strength": "a", "hihg": "a"}]}, "hihg: unknown key; did you"),
        ({"schemes": {"a": {}}, "sizes": [{"unit": 9}]}, "unknown key; did you mean 'units'?"),
        ({"priors": {"q": {"stress": [1, 2]}}}, "a prior has the unknown key 'stress'"),
        ({"estimands": ["stress.rate"]}, "'stress.rate' is no estimand"),
        ({"estimands": ["percentile(100)"]}, "a percentile must lie between 0 and 100"),
        ({"estimands": ["lwo.percentile(5)"]}, "'lwo' is no sampled variable; did you mean 'low'"),
        ({"methods": ["exact"]}, "exact needs the event stress < strength"),
        ({"variables": ["low"]}, "variables: is for a study without R, so it does not go with"),
        (
            {"tables": {"t": {"rows": ["hihg_scheme"], "columns": [{"method": "mle"}]}}},
            "rows: 'hihg_scheme' names no variable; did you mean 'high_scheme'?",
        ),
    ],
)
def test_a_mistake_gets_one_message(keys, message):
    with pytest.raises(InputError) as caught:
        load(BETWEEN | keys)
    assert message in str(caught.value)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"estimands": ["reliability"]}, "estimands: a study without an event has no R"),
        ({"parameters": {"p": {"reliability": 0.9}}}, "one sample has no R to solve for"),
        ({"variables": ["life", "life"]}, "life is listed twice"),
        ({"variables": ["a < b"]}, "'a < b' cannot be the name of a variable"),
        ({"let": {"life": 3}}, "does not go with `let`"),
    ],
)
def test_a_mistake_in_a_study_of_one_sample_gets_one_message(keys, message):
    with pytest.raises(InputError) as caught:
        load(ALONE | keys)
    assert message in str(caught.value)
    assert "\n" not in str(caught.value)


def test_a_faulty_event_hides_no_mistake_that_is_independent_of_it():
    with pytest.raises(InputError, match="has 3 mistakes"):
        load(BETWEEN | {"event": "low > high", "distribution": "wiebull", "methods": ["mlee"]})


@pytest.mark.parametrize(
    "study",
    [
        ALONE,
        BETWEEN | {"event": ["low < high", "low < strength"], "given": "low > 1", "sizes": [4]},
        BETWEEN | {"let": {"high": [3, "normal(mean=4, sd=1)"]}, "given": [[], ["low > 1"]]},
        BETWEEN | {"sizes": [{"low": 4, "high": {"units": 3}}], "pairs": [{"low": "a"}]},
        BETWEEN | {"tables": {"t": {"rows": ["low_size"], "columns": [{"method": "mle"}]}}},
    ],
)
def test_the_schema_takes_these_keys(schema, study):
    schema.validate(study)


def test_fit_repeats_a_replication_of_an_event(cli, tmp_path):
    (tmp_path / "s.yaml").write_text(yaml.safe_dump(BETWEEN), encoding="utf-8")
    run(BETWEEN, out=tmp_path / "out", save_replicates=True)
    rows = list(csv.DictReader(io.StringIO((tmp_path / "out/replicates.csv").read_text("utf-8"))))
    data = cli("replicate", "s.yaml", "--replication", 7).stdout
    options = "--event", BETWEEN["event"], "--family", "weibull", "--format", "json"
    fitted = json.loads(cli("fit", "-", *options, stdin=data).stdout)
    assert fitted["reliability"]["estimate"] == pytest.approx(float(rows[6]["estimate"]), rel=1e-6)
