"""The checks on print, and the causes of columns that differ."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import stressrel
from stressrel import InputError
from stressrel.published.causes import PrintedColumn
from stressrel.published.checks import CHECKS, check_print
from stressrel.published.checks.common import ALARM, DIRECT, beyond_chance
from stressrel.published.checks.invariance import INVARIANT_FAMILIES
from stressrel.published.checks.theory import exact_figures
from stressrel.published.printed import KEYS, Printed, read_published
from stressrel.study.design import load
from tests.support import ERRORS, EXPERIMENTS, REFERENCE, spec

SIDES = {"stress": {"rate": 2}, "strength": {"rate": 1}}
SETS = {f"p{shape}": SIDES | {"shape": shape} for shape in (1, 2, 3, 4)}
STUDY = spec(
    replications=1000,
    parameters=SETS,
    schemes={"a": {"removals": "0*9, 5"}, "b": {"removals": "5, 0*9"}},
    methods=["mle", "wald"],
    studies={"known": {"fit": "known", "methods": ["mle", "exact"]}, "common": {}},
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("run")
    stressrel.run(STUDY, out=out, jobs=1)
    return out


@pytest.fixture(scope="module")
def ours(folder):
    return stressrel.load_run(folder)


def as_print(run):
    return [
        Printed(f.study, *(getattr(f, k) for k in KEYS[1:]), round(f.value, 4), 1e-4, f.used, None)
        for f in run.figures
    ]


def write(path, printed):
    rows = [[*(getattr(p, k) for k in KEYS), f"{p.value:.4f}", p.replications] for p in printed]
    lines = [",".join(map(str, row)) for row in [[*KEYS, "value", "replications"], *rows]]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def findings(run, printed):
    return check_print(list(zip(printed, run.figures, strict=True)), run.spec)


def flagged(run, printed):
    return {(each.check, each.column) for each in findings(run, printed) if each.flagged}


def planted(run, column, fault):
    return [replace(p, value=fault(p)) if p.column == column else p for p in as_print(run)]


FAULTS = {
    "exact theory": (PrintedColumn("known", "exact", "", "length"), lambda p: 1.01 * p.value),
    "scatter": (
        PrintedColumn("common", "wald", "", "coverage"),
        lambda p: 0.9 + (p.value - 0.9) / 8,
    ),
    "length against MSE": (PrintedColumn("common", "wald", "", "length"), lambda p: 1.3 * p.value),
    "invariance": (
        PrintedColumn("common", "mle", "", "mean"),
        lambda p: p.value + 0.02 * (p.parameters == "p4"),
    ),
}


@pytest.mark.parametrize("check", CHECKS)
def test_a_check_flags_its_planted_fault_and_nothing_else(ours, check):
    column, fault = FAULTS[check]
    assert flagged(ours, planted(ours, column, fault)) == {(check, column)}


def test_our_own_output_passes_every_check(ours):
    found = findings(ours, as_print(ours))
    assert {each.check for each in found} == set(CHECKS)
    assert not any(each.flagged for each in found)


def test_false_alarms_are_as_rare_as_the_monte_carlo_error_implies(ours, monkeypatch):
    """At a threshold loose enough to count them, with runs of other seeds as the print."""
    for module in ("common", "scatter"):
        monkeypatch.setattr(f"stressrel.published.checks.{module}.ALARM", 0.05)
    runs = (stressrel.run(STUDY, jobs=1, seed=seed, replications=500) for seed in range(2, 8))
    found = [each for run in runs for each in findings(ours, as_print(run))]
    for check in CHECKS:
        alarms = [each.flagged for each in found if each.check == check]
        # The measures of one method move together, so four of them count as one trial.
        assert sum(alarms) <= 4 * stats.binom.isf(1e-3, -(-len(alarms) // 4), 0.05), check


def test_the_threshold_is_passed_by_one_value_or_by_all_together():
    one, each = stats.norm.isf(ALARM / 4 / 50), np.sqrt(stats.chi2.isf(ALARM / 2, 50) / 50)
    for factor, expected in ((0.99, False), (1.01, True)):
        assert beyond_chance([factor * one, *[0] * 49]) is expected
        assert beyond_chance([factor * each] * 50) is expected


def test_exact_figures_agree_with_closed_forms():
    even = {"p": {"stress": {"rate": 1}, "strength": {"rate": 1}, "shape": 2}}
    (cell,) = load(spec(fit="known", parameters=even)).cells
    mse = exact_figures(cell.experiment, "mle")["mse"].mean
    assert mse == pytest.approx(1 / (8 * 6 + 4), rel=1e-6)  # R̂ is Beta(6, 6)
    assert exact_figures(cell.experiment, "umvue")["bias"].mean == pytest.approx(0, abs=1e-8)
    coverage = exact_figures(cell.experiment, "exact")["coverage"]
    assert coverage == pytest.approx((0.95, 0.95 * 0.05), abs=5e-4)


@pytest.mark.parametrize(
    ("family", "first", "changes"),
    [
        ("kumaraswamy", "rate", {"methods": sorted(DIRECT)}),
        ("weibull", "rate", {"system": "2/3", "methods": ["mle", "exact"]}),
        ("generalized_rayleigh", "shape", {"methods": ["mle", "exact"]}),
    ],
)
def test_exact_figures_agree_with_simulation(family, first, changes):
    shared = "scale" if first == "shape" else "shape"
    study = spec(
        distribution=family,
        fit="known",
        replications=2000,
        parameters={"p": {"stress": {first: 3}, "strength": {first: 1}, shared: 2}},
        schemes={"few": {"removals": "0*4"}, "many": {"removals": "0*9"}},
        pairs=[{"stress": "few", "strength": "many"}],
        **changes,
    )
    (cell,) = load(study).cells
    exact = {name: exact_figures(cell.experiment, name) for name in study["methods"]}
    for f in stressrel.run(study, jobs=1).figures:
        assert abs(f.value - exact[f.method][f.measure].mean) < ERRORS * f.mcse, f


@pytest.mark.parametrize(
    "changes",
    [
        {"known_stress": 0.3, "parameters": {"p": {"rate": 1, "shape": 2}}},
        {"known_strength": 2, "loads": 3, "parameters": {"p": {"rate": 1, "shape": 2}}},
        {"fit": {"known": ["shape", "stress.rate"]}},
        {
            "distribution": "generalized_rayleigh",
            "known_stress": 0.5,
            "parameters": {"p": {"shape": 2, "scale": 1}},
        },
    ],
)
def test_exact_figures_of_one_rate_agree_with_simulation(changes):
    study = spec(fit="known", schemes={"s": {"units": 6}}, methods=["mle", "exact"]) | changes
    run = stressrel.run(study, jobs=1, replications=2000)
    found = [each for each in findings(run, as_print(run)) if each.check == "exact theory"]
    assert len(found) == len(run.figures)
    assert not any(each.flagged for each in found)
    column = PrintedColumn(run.figures[0].study, "exact", "", "length")
    assert ("exact theory", column) in flagged(run, planted(run, column, lambda p: 1.1 * p.value))


@pytest.mark.parametrize("family", INVARIANT_FAMILIES)
def test_the_shared_parameter_of_these_families_changes_no_estimate(family):
    shared = "location" if family == "rayleigh" else "shape"
    sets = {f"p{value}": SIDES | {shared: value} for value in (1, 3)}
    first, second = (
        cell.experiment for cell in load(spec(distribution=family, parameters=sets)).cells
    )
    second.__dict__["stream_key"] = first.stream_key  # the same random numbers
    one, other = (each.simulate(0, 20).mle for each in (first, second))
    assert one == pytest.approx(other, abs=1e-4, nan_ok=True)


def invariance_applies(**changes):
    run = stressrel.run(spec(**{"parameters": SETS, "methods": ["mle"]} | changes), jobs=1)
    return {f.column.measure for f in findings(run, as_print(run)) if f.check == "invariance"}


def test_invariance_is_claimed_only_where_it_holds():
    stopped = {name: {"units": 12, "failures": 8, "stop": t} for name, t in (("a", 1), ("b", 2))}
    even = {"p": {"stress": {"rate": 1}, "strength": {"rate": 1}, "shape": 2}}
    assert invariance_applies(methods=["bayes"]) == {"mean", "bias", "mse"}
    assert not invariance_applies(methods=["bayes"], priors={"informed": [1, 2]})
    assert not invariance_applies(distribution="gompertz")
    assert not invariance_applies(schemes=stopped)
    assert invariance_applies(schemes=stopped, parameters=even) == {"mse"}
    assert not invariance_applies(schemes=stopped, parameters=even, system="1/2")
    uneven = {"methods": ["bayes"], "priors": {"one": {"stress": [1, 2]}}}
    assert not invariance_applies(schemes=stopped, parameters=even, **uneven)


def test_coverages_rounded_to_two_decimals_may_all_be_equal(ours):
    column = FAULTS["scatter"][0]
    printed = [
        replace(p, value=0.9, last_digit=0.01) if p.column == column else p for p in as_print(ours)
    ]
    assert not flagged(ours, printed)


def test_a_study_whose_plugin_is_not_loaded_keeps_the_check_that_needs_no_model(ours):
    studies = {k: v | {"distribution": "mine"} for k, v in ours.spec["studies"].items()}
    found = findings(replace(ours, spec={"studies": studies}), as_print(ours))
    assert {each.check for each in found} == {"scatter"}


def test_theory_holds_beside_a_plugins_estimands_but_not_for_a_wrong_model(ours):
    def applied(**changes):
        studies = {name: study | changes for name, study in ours.spec["studies"].items()}
        run = replace(ours, spec=ours.spec | {"studies": studies})
        return {each.check for each in findings(run, as_print(ours))}

    assert applied(estimands=["reliability", "standby"]) == set(CHECKS)
    assert applied(fit={"known": {"shape": 9}}) == {"scatter"}


def test_the_theory_of_r_is_not_applied_to_a_parameter(ours):
    rates = replace(ours, figures=[replace(f, estimand="stress.rate") for f in ours.figures])
    assert {each.check for each in findings(rates, as_print(rates))} == {"scatter"}


@pytest.mark.parametrize(
    "changes",
    [
        {
            "event": "low < part < high",
            "let": {"high": 3},
            "parameters": {"p": {"low": {"rate": 2}, "part": {"rate": 1}, "shape": 2}},
            "pairs": "all",
        },
        {"event": "stress < strength + strength"},
        {"given": "strength > 0.2"},
        {
            "variables": ["life"],
            "estimands": ["life.rate"],
            "parameters": {"p": {"rate": 1, "shape": 2}},
        },
    ],
    ids=["window", "standby", "given", "one sample"],
)
def test_other_events_and_one_sample_are_compared_but_not_checked(cli, changes, tmp_path):
    schemes = {f"n{units}": {"units": units} for units in (5, 6, 7)}
    study = spec(fit="known", schemes=schemes, pairs="same", replications=100) | changes
    run = stressrel.run(study, out=tmp_path / "out", jobs=1)
    with (tmp_path / "printed.csv").open("w", newline="", encoding="utf-8") as file:
        rows = (
            [f.study, *(getattr(f, k) for k in KEYS[1:]), f.estimand, f"{f.value:.4f}", f.used]
            for f in run.figures
        )
        csv.writer(file).writerows([[*KEYS, "estimand", "value", "replications"], *rows])
    (table,) = stressrel.compare(tmp_path / "out", tmp_path / "printed.csv")
    assert (table.verdict, len(table.differences)) == ("agrees", len(run.figures))
    assert not table.checks
    assert "exact theory does not apply" in cli("compare", "out", "printed.csv").stdout


def test_a_run_of_format_1_is_compared_and_checked(tmp_path):
    run = stressrel.load_run(REFERENCE / "format-1")
    tables = stressrel.compare(run, write(tmp_path / "printed.csv", as_print(run)))
    assert {table.verdict for table in tables} == {"agrees"}


def test_findings_and_causes_are_shown_everywhere(cli, ours, tmp_path):
    column, fault = FAULTS["exact theory"]
    other = PrintedColumn("common", "wald", "", "upper")
    printed = [
        replace(p, value=p.value - 0.1) if p.column == other else p
        for p in planted(ours, column, lambda p: 1.1 * fault(p))
    ]
    file = write(tmp_path / "printed.csv", printed)
    (tmp_path / "study.yaml").write_text(json.dumps(STUDY))
    options = ("--out", tmp_path / "out", "--jobs", 1, "--compare", file)
    assert "wald upper. Unexplained." in cli("run", tmp_path / "study.yaml", *options).stdout
    terminal = cli("compare", tmp_path / "out", file, "--brief").stdout
    assert max(map(len, terminal.splitlines())) <= 80
    files = [
        (tmp_path / "out" / name).read_text("utf-8") for name in ("comparison.md", "report.html")
    ]
    for text in (terminal, *files):
        assert "exact theory flags 1 of 7 columns" in text
        assert "Table known, exact length. Contradicts exact theory." in text
        assert "Table common, wald upper. Unexplained." in text
    known, _ = json.loads(cli("compare", tmp_path / "out", file, "--format", "json").stdout)
    assert [each["check"] for each in known["checks"] if each["flagged"]] == ["exact theory"]
    assert [(c["column"]["measure"], c["kind"]) for c in known["causes"]] == [("length", "theory")]


def with_causes(ours, tmp_path, *entries):
    (tmp_path / "printed.causes.yaml").write_text("\n  - ".join(["causes:", *entries]))
    column = PrintedColumn("known", "mle", "", "mse")
    return write(tmp_path / "printed.csv", planted(ours, column, lambda p: 2 * p.value))


def test_a_stated_cause_is_shown_for_the_columns_that_differ(ours, tmp_path):
    entries = "{method: mle, cause: reading, note: Half the units.}", "{cause: unexplained}"
    known, common = stressrel.compare(ours, with_causes(ours, tmp_path, *entries))
    assert [(c.column.measure, c.kind, c.note) for c in known.causes] == [
        ("mse", "reading", "Half the units.")
    ]
    assert not common.causes


def test_a_stated_note_stays_text(cli, folder, ours, tmp_path):
    file = with_causes(ours, tmp_path, r'{cause: reading, note: "<b>*x*\n\\end{table}"}')
    markdown, latex = (
        cli("compare", folder, file, "--brief", "--format", form).stdout
        for form in ("markdown", "latex")
    )
    assert r"\<b\>\*x\*" in markdown
    assert {line[:1] for line in latex[latex.index("% Checks") :].splitlines()} == {"%", ""}


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("{method: mlee, cause: theory}", "line 2.*names no column of printed.csv"),
        ("{method: mle, cause: other}", "line 2.*cause"),
        ("{methods: mle, cause: theory}", "line 2.*method"),
    ],
)
def test_a_faulty_cause_is_refused(ours, tmp_path, entry, cause):
    with pytest.raises(InputError, match=cause):
        stressrel.compare(ours, with_causes(ours, tmp_path, entry))


@pytest.mark.parametrize("file", sorted(EXPERIMENTS.glob("published/*.csv")), ids=lambda f: f.stem)
def test_each_papers_causes_name_its_columns_and_say_why(file):
    causes = {each.cause for each in read_published(file)} - {None}
    assert causes
    assert all(cause.note for cause in causes)
