"""Lists in a spec, another family in the fit, and tables that stand alone."""

import csv
import json

import numpy as np
import pytest
from scipy import stats

import stressrel
from stressrel import InputError
from stressrel.study.design import load
from tests.support import ERRORS, contents, figures, spec


def run(out=None, study=None, **changes):
    return stressrel.run(spec(**{"replications": 10} | changes), out=out, study=study, jobs=1)


def table(out, name):
    with (out / f"table-{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def numbers(found):
    return [figure.value for figure in found]


@pytest.mark.parametrize(
    ("key", "written", "items"),
    [
        ("system", ["1/3", [2, 4]], {"system=1/3": "1/3", "system=2/4": [2, 4]}),
        ("system", {"s": [1, 2], "k": 3}, {"system.s=1": "1/3", "system.s=2": "2/3"}),
        ("level", [0.9, 0.99], {"level=0.9": 0.9, "level=0.99": 0.99}),
        ("loads", [1, 5], {"loads=1": 1, "loads=5": 5}),
        (
            "fit",
            ["known", {"distribution": "normal"}],
            {"fit=known": "known", "fit.distribution=normal": {"distribution": "normal"}},
        ),
    ],
)
def test_a_list_makes_the_studies_that_its_items_would(key, written, items):
    result = run(**{key: written})
    assert {figure.study for figure in result.figures} == items.keys()
    for name, item in items.items():
        alone = run(**{key: item}).figures
        assert numbers(f for f in result.figures if f.study == name) == numbers(alone)


def test_two_plain_numbers_are_still_one_system():
    (cell,) = load(spec(system=[2, 4])).cells
    assert (cell.study, cell.labels["system"]) == ("main", "2/4")


def test_a_list_of_losses_repeats_only_the_methods_that_read_it():
    methods = ["mle", "bayes_linex", "bayes_entropy"]
    found = figures(run(methods=methods, loss={"linex": [-2, 3], "entropy": [-1, 1], "k": [1, 2]}))
    assert [method for method, measure in found if measure == "mean"] == [
        *("mle", "bayes_linex(linex=-2)", "bayes_linex(linex=3)"),
        *("bayes_entropy(entropy=-1)", "bayes_entropy(entropy=1)"),
    ]
    alone = figures(run(methods=["bayes_linex", "bayes", "bayes_stein"], loss={"linex": 3}))
    for listed, plain in (
        ("bayes_linex(linex=3)", "bayes_linex"),
        ("bayes_entropy(entropy=-1)", "bayes"),
        ("bayes_entropy(entropy=1)", "bayes_stein"),
    ):
        assert found[listed, "mean"].value == pytest.approx(alone[plain, "mean"].value, abs=1e-5)


def test_lists_make_parameter_sets_and_schemes(schema):
    study = spec(
        parameters={
            "p": {"stress": {"rate": [1, 3]}, "shape": 2, "reliability": 0.9, "label": "P"}
        },
        schemes={"s": {"units": 9, "failures": [4, 6], "removals": "first"}},
        pairs="same",
    )
    schema.validate(study | {"level": [0.9, 0.99], "loss": {"linex": [1, 2]}})
    last = (cells := load(study).cells)[-1]
    assert len(cells) == 4
    assert last.names[1:3] == ("p stress.rate=3", "s failures=6")
    assert last.labels["parameters"] == "P stress.rate=3"
    assert last.experiment.truth[0].parameters()["rate"] == pytest.approx(3)
    assert last.experiment.setting.schemes[0].size == (9, 6)


def test_a_size_may_be_a_number_or_hold_a_list(schema):
    study = spec(schemes={"s": {}}, sizes=[5, {"units": 9, "failures": [4, 6]}])
    schema.validate(study)
    assert [cell.stress_scheme for cell in load(study).cells] == ["s 5 5", "s 9 4", "s 9 6"]


def test_an_item_may_leave_the_defaults_and_a_minus_may_be_typeset():
    (cell,) = load(spec(methods=["bayes_linex"], loss=[{}, {"linex": "−2"}])).cells
    assert [each.options.linex for each in cell.analyses] == [1, -2]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"level": []}, "level: the list is empty"),
        ({"level": [0.9, 0.9]}, "lists a value twice"),
        ({"level": [0.9, 95]}, "level: must be less than"),
        ({"loss": {"linex": [1, 0]}}, "loss.linex: cannot be 0"),
        ({"loads": list(range(1, 100)), "draws": list(range(100, 200))}, "over 5,000 combinations"),
        ({"fit": {"distribution": "weibul"}}, "fit.distribution: .*did you mean 'weibull'"),
        ({"fit": {"distribution": "gamma", "known": "shape"}}, "no true values"),
    ],
)
def test_a_faulty_list_or_fit_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        load(spec(**changes))


def test_a_wrong_family_is_fitted_to_the_true_ones_samples():
    """An exponential fit to complete samples gives the strength's share of the two means."""
    sides = {"stress": {"mean": 10}, "strength": {"mean": 12}, "sd": 1}
    found = figures(
        run(
            distribution="normal",
            fit={"distribution": "exponential"},
            parameters={"p": sides},
            schemes={"s": {"units": 200}},
            replications=100,
        )
    )["mle", "mean"]
    assert abs(found.value - 12 / 22) < ERRORS * found.mcse
    assert (found.truth, found.exact) == (pytest.approx(stats.norm.cdf(np.sqrt(2))), None)


def test_times_that_the_fitted_family_cannot_give_count_as_failed():
    result = run(
        distribution="normal",
        fit={"distribution": "weibull"},
        parameters={"p": {"stress": {"mean": 1}, "strength": {"mean": 20}, "sd": 1}},
        schemes={"s": {"units": 4}},
        methods=["mle", "nonparametric", "matching"],
        replications=500,
    )
    (failed,) = {figure.failed for figure in result.figures}
    assert stats.binomtest(failed, 500, 1 - stats.norm.cdf(1) ** 4).pvalue > 1e-5


def test_a_value_taken_as_known_may_be_wrong():
    true, right, wrong = (
        figures(run(fit=fit))["mle", "mse"]
        for fit in ("known", {"known": {"shape": 1.5}}, {"known": {"shape": 3}})
    )
    assert right == true
    assert wrong.exact is None
    assert wrong.value != true.value


LISTED = {
    "methods": ["mle", "bayes_linex"],
    "loss": {"linex": [1, 2]},
    "studies": {"a": {"system": ["1/2", "2/2"]}, "b": {"fit": "known"}, "c": {"loads": [2, 3]}},
    "tables": {
        "across": {"study": "a", "across": "system", "columns": [{"method": "bayes_linex"}]},
        "own": {
            "rows": ["parameters"],
            "columns": [
                {"method": "mle", "study": "a, system=1/2", "title": "Parallel"},
                {"method": "mle", "study": "b"},
            ],
        },
    },
}


def test_columns_set_studies_and_options_side_by_side(tmp_path):
    mse = {
        (f.study, f.method): f.value for f in run(tmp_path, **LISTED).figures if f.measure == "mse"
    }
    (across,), (own,) = table(tmp_path, "across"), table(tmp_path, "own")
    assert {key: float(value) for key, value in across.items() if key.endswith("MSE")} == {
        f"bayes_linex(linex={c}), flat, {system} MSE": mse[
            f"a, system={system}", f"bayes_linex(linex={c})"
        ]
        for c in (1, 2)
        for system in ("1/2", "2/2")
    }
    assert float(own["Parallel MSE"]) == mse["a, system=1/2", "mle"]
    assert float(own["mle, b MSE"]) == mse["b", "mle"]
    assert {row["Study"] for row in table(tmp_path, "c-estimates")} == {"c, loads=2", "c, loads=3"}


def test_listed_studies_can_be_added_one_by_one_and_run_from_the_manifest(tmp_path):
    whole = run(tmp_path / "whole", **LISTED)
    for name in "cba":
        run(tmp_path / "parts", name, **LISTED)
    assert contents(tmp_path / "parts") == contents(tmp_path / "whole")
    resolved = json.loads((tmp_path / "whole" / "manifest.json").read_bytes())["spec"]
    assert stressrel.run(resolved, jobs=1) == whole


def test_a_table_stands_alone(tmp_path):
    run(tmp_path, studies={"a": {"level": 0.9, "tails": True}, "b": {"system": "1/2"}})
    first, second = ((tmp_path / f"table-{s}-intervals.md").read_text("utf-8") for s in "ab")
    assert first.startswith("### Mean length and coverage (a)")
    assert "level 90%" in first
    assert "stress weibull(rate=2, shape=1.5) and strength weibull(rate=1, shape=1.5)" in first
    assert ("R = 0.6667" in first, "Too low" in first) == (True, True)
    assert ("R = 0.8333" in second, "Too low" in second) == (True, False)
    assert "1 of 2 strengths must hold" in second


def test_estimands_get_rows_or_columns(tmp_path):
    tables = {
        "rows": {"columns": [{"method": "mle"}]},
        "columns": {
            "columns": [{"method": "mle", "estimand": e} for e in ("reliability", "shape")]
        },
    }
    result = run(tmp_path, estimands=["reliability", "shape"], tables=tables)
    r, shape = numbers(f for f in result.figures if f.measure == "mse")
    assert {row["Estimand"]: float(row["mle MSE"]) for row in table(tmp_path, "rows")} == {
        "R": r,
        "shape": shape,
    }
    (row,) = table(tmp_path, "columns")
    assert (float(row["mle, reliability MSE"]), float(row["mle, shape MSE"])) == (r, shape)


@pytest.mark.parametrize(
    ("removals", "plans"),
    [
        (["first", "last"], {"removals=first": [4, 0], "removals=last": [0, 4]}),
        ([[3, 1], [1, 3]], {"removals=3/1": [3, 1], "removals=1/3": [1, 3]}),
        (["3, 1", "2*2"], {"removals=3, 1": [3, 1], "removals=2*2": [2, 2]}),
        (
            ["equal", {"weights": [1, 3]}],
            {"removals=equal": [2, 2], "removals.weights=1/3": [1, 3]},
        ),
        (
            {"offsets": [[1, -1], [0]]},
            {"removals.offsets=1/-1": [3, 1], "removals.offsets=0": [2, 2]},
        ),
        (["3*1", "1*1"], {"": [3, 1]}),
    ],
)
def test_a_list_of_removal_plans_makes_a_scheme_of_each(schema, removals, plans):
    study = spec(schemes={"s": {"units": 6, "failures": 2, "removals": removals}}, pairs="same")
    schema.validate(study)
    assert {
        cell.stress_scheme[2:]: cell.experiment.setting.schemes[0].removals.tolist()
        for cell in load(study).cells
    } == plans


def test_a_slip_among_the_counts_is_not_taken_for_a_pattern():
    with pytest.raises(InputError, match="'o' is not a number"):
        load(spec(schemes={"s": {"removals": [2, "o", 2]}}))


def test_other_values_that_are_lists_may_be_listed_too():
    schemes = {"s": {"units": 9, "inspections": [[1, 2], [1, 2, 3]]}}
    cells = load(spec(schemes=schemes, pairs="same", fit={"common": [["shape"], []]})).cells
    assert [(cell.study, cell.stress_scheme) for cell in cells] == [
        (f"fit.common={common}", f"s inspections={times}")
        for common in ("shape", "none")
        for times in ("1/2", "1/2/3")
    ]
