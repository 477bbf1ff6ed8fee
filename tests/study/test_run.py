"""A study's numbers and files."""

import csv
import json
from dataclasses import astuple
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import yaml

import stressrel
from stressrel import InputError, RunError
from stressrel.simulation import checkpoints
from stressrel.simulation.block import Task
from stressrel.study import runner
from stressrel.study.design import load
from tests.support import ERRORS, EXPERIMENTS, REFERENCE, contents, figures, spec, with_figures

SEVERAL = spec(
    replications=1100, methods=["mle", "boot_t", "hpd", "gibbs"], bootstrap={"resamples": 50}
)


def run(study, /, out=None, **options):
    return stressrel.run(study, out=out, **{"jobs": 1} | options)


def write(path, study):
    Path(path).write_text(yaml.safe_dump(study, sort_keys=False))
    return path


@pytest.fixture
def work(monkeypatch):
    """The block and method of everything that is computed."""
    done, perform = [], Task.__call__

    def recorded(task):
        done.extend((task.block.index, each.method.name) for each in task.analyses.values())
        return perform(task)

    monkeypatch.setattr(Task, "__call__", recorded)
    return done


def test_files_do_not_depend_on_the_workers(tmp_path):
    for jobs in (1, 2):
        run(SEVERAL, tmp_path / str(jobs), jobs=jobs, save_replicates=True)
    assert contents(tmp_path / "1") == contents(tmp_path / "2")


def test_a_number_does_not_depend_on_other_cells_methods_or_names():
    alone = figures(run(spec(methods=["boot_p"])))["boot_p", "length"]
    crowded = spec(methods=["gibbs", "boot_t", "boot_p"], pairs="same")
    crowded["schemes"] = {"other": {"units": 4}, "renamed": crowded["schemes"]["s"]}
    assert figures(run(crowded))["boot_p", "length"].value == alone.value
    assert figures(run(spec(methods=["boot_p"]), seed=2))["boot_p", "length"].value != alone.value


@with_figures()
def test_the_command_writes_every_file(cli):
    output = cli("run", write("my.yaml", spec()), "--jobs", 1)
    assert "Bias and mean squared error" in output.stdout
    shown = {
        pattern.format(name)
        for name in ("estimates", "intervals")
        for pattern in [
            "table-{}.md",
            "table-{}.tex",
            "table-{}.csv",
            "figure-{}.pdf",
            "figure-{}.svg",
        ]
    }
    assert contents("results/my").keys() == shown | {"summary.csv", "manifest.json", "report.html"}
    header = (
        "study,parameters,stress_scheme,strength_scheme,method,prior,measure,value,mcse,used,failed"
    )
    assert Path("results/my/summary.csv").read_text().startswith(header)
    assert "Bias,Bias mcse,Bias failed" in Path("results/my/table-estimates.csv").read_text()


def test_a_saved_run_opens_and_its_manifest_runs_again(tmp_path):
    result = run(EXPERIMENTS / "kumaraswamy.yaml", tmp_path, replications=4, study="known")
    assert stressrel.load_run(tmp_path) == result
    assert (
        run(json.loads((tmp_path / "manifest.json").read_bytes())["spec"]).figures[5].value
        == result.figures[5].value
    )


@pytest.mark.parametrize("system", ["1/1", "2/3"])
def test_simulated_bias_and_mse_agree_with_the_exact_moments(system):
    schemes = {"a": {"removals": [1, 1, 3]}, "b": {"units": 12}}
    result = run(
        spec(fit="known", replications=20_000, methods=["mle"], schemes=schemes, system=system)
    )
    assert len(result.figures) == 12
    for figure in result.figures:
        assert abs(figure.value - figure.exact) < ERRORS * figure.mcse


def test_failed_replications_are_counted_and_not_redrawn():
    parameters = {"p": {"stress": {"rate": 0.2}, "strength": {"rate": 0.2}}}
    schemes = {"all": {"units": 5}, "stopped": {"units": 5, "stop": 1}}
    pairs = [{"stress": "all", "strength": "stopped"}]
    result = run(
        spec(
            distribution="exponential",
            parameters=parameters,
            schemes=schemes,
            pairs=pairs,
            replications=5000,
        )
    )
    for figure in result.figures:
        assert figure.used + figure.failed == 5000
        assert abs(figure.failed / 5000 - np.exp(-1)) < ERRORS * (0.368 * 0.632 / 5000) ** 0.5
        assert np.isfinite(figure.mcse)
    assert "no answer" in result.warnings[0]


def test_draws_that_round_to_one_lose_nothing():
    def outcome(rate, fit):
        parameters = {"p": {"stress": {"rate": rate}, "strength": {"rate": rate}, "shape": 2}}
        study = spec(
            distribution="kumaraswamy", fit=fit, parameters=parameters, schemes={"s": {"units": 20}}
        )
        return run(study | {"methods": ["mle", "matching"], "replications": 1000}).figures

    assert all(
        np.isfinite(figure.value) and not figure.failed for figure in outcome(0.05, "common")
    )
    mse = outcome(0.05, "known")[2]
    assert abs(mse.value - 1 / 164) < ERRORS * mse.mcse


def test_only_new_work_is_done(tmp_path, work):
    run(spec(replications=1000), tmp_path / "grown")
    work.clear()
    larger = spec(replications=1500, methods=["mle", "wald", "logit"])
    run(larger, tmp_path / "grown")
    assert sorted(work) == [(0, "logit"), (1, "logit"), (2, "logit"), (2, "mle"), (2, "wald")]
    run(larger, tmp_path / "fresh")
    assert contents(tmp_path / "grown") == contents(tmp_path / "fresh")


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 2},
        {"level": 0.9},
        {"fit": "known"},
        {"system": "1/2"},
        {"priors": {"flat": [1, 1]}},
        {"bootstrap": {"resamples": 30}},
        {"bootstrap": {"resamples": 20, "kind": "nonparametric"}},
        {"loss": {"linex": 2}},
        {"schemes": {"s": {"removals": [2, 0, 2, 0, 2, 0], "stop": 1}}},
    ],
    ids=str,
)
def test_a_changed_spec_never_reuses_stale_blocks(tmp_path, change):
    study = spec(replications=20, methods=["bayes_linex", "boot_p"], bootstrap={"resamples": 20})
    before = run(study, tmp_path)
    assert run(study | change, tmp_path) == run(study | change) != before


def test_another_version_starts_afresh(tmp_path, work, monkeypatch):
    run(spec(), tmp_path)
    monkeypatch.setattr(stressrel, "__version__", "99")
    monkeypatch.setattr(checkpoints, "code_key", checkpoints.code_key.__wrapped__)
    run(spec(), tmp_path)
    assert len(work) == 4
    assert len(list(tmp_path.glob(".blocks/*/*/*.json"))) == 1


@pytest.mark.parametrize(
    "damage", [lambda b: b[:99], lambda b: b"", lambda b: b.replace(b"[200,", b"[199,")]
)
def test_a_damaged_block_is_computed_again(tmp_path, damage):
    whole = run(spec(), tmp_path)
    (block,) = tmp_path.glob(".blocks/*/*/*.json")
    block.write_bytes(damage(block.read_bytes()))
    assert run(spec(), tmp_path) == whole


@pytest.mark.parametrize(
    "writer",
    [
        "pathlib.Path.write_bytes",
        "stressrel.report.study.folder._create",
        "pathlib.Path.write_text",
    ],
    ids=["a block", "a table", "the journal"],
)
def test_a_full_disk_leaves_the_earlier_results_whole(tmp_path, monkeypatch, writer):
    run(spec(), tmp_path / "out")
    earlier = contents(tmp_path / "out")

    def full(path, *_, **__):
        with path.open("w") as file:
            file.write("half")
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(writer, full)
        with pytest.raises(RunError, match="No space left"):
            run(spec(seed=2), tmp_path / "out")
    assert contents(tmp_path / "out") == earlier
    for name in ("out", "fresh"):
        run(spec(seed=2), tmp_path / name)
    assert contents(tmp_path / "out") == contents(tmp_path / "fresh")


def test_two_runs_cannot_share_a_folder(tmp_path):
    with checkpoints.claim(tmp_path), pytest.raises(InputError, match="another run"):
        run(spec(), tmp_path)


def test_outdated_tables_go_and_other_files_stay(tmp_path):
    run(spec(), tmp_path)
    (tmp_path / "notes.md").write_text("mine")
    run(spec(methods=["mle"]), tmp_path)
    assert {name for name in contents(tmp_path) if name.endswith(".md")} == {
        "notes.md",
        "table-estimates.md",
    }


def test_no_name_writes_outside_the_folder(tmp_path):
    tables = {"../../up": {"study": "/a", "columns": [{"method": "mle"}]}}
    run(spec(studies={"/a": {}, "..\\b/..": {}}, tables=tables), tmp_path / "deep" / "out")
    outside = [file for file in tmp_path.rglob("*") if file.is_file() and "out" not in file.parts]
    assert outside == []
    assert "table-up.md" in contents(tmp_path / "deep" / "out")


def test_a_wrong_model_can_be_studied_but_not_by_accident():
    sides = {"stress": {"rate": 1, "shape": 1}, "strength": {"rate": 1, "shape": 3}}
    assert "true shapes differ" in run(spec(parameters={"p": sides})).warnings[0]


def test_one_replication_or_none_that_answer_still_give_files(tmp_path):
    hopeless = spec(schemes={"s": {"units": 1}}, replications=3)
    assert {figure.used for figure in run(hopeless, tmp_path, save_replicates=True).figures} == {0}
    assert np.isnan(run(spec(replications=1), tmp_path).figures[0].mcse)


def test_what_format_1_stored_still_opens():
    stored = REFERENCE / "format-1"
    saved, again = stressrel.load_run(stored), run(stored / "spec.yaml")
    assert saved.tables == again.tables
    for old, new in zip(saved.figures, again.figures, strict=True):
        assert astuple(old)[:7] == astuple(new)[:7]
        assert old.estimand == new.estimand
        assert abs(old.value - new.value) < ERRORS * np.hypot(old.mcse, new.mcse)


def test_a_precision_sets_the_replications():
    coverage = figures(run(spec(precision={"coverage": 0.004})))["wald", "coverage"]
    assert 0.003 < coverage.mcse <= 0.004
    capped = run(spec(precision={"coverage": 0.001, "max_replications": 700}))
    assert capped.figures[0].used == 700
    assert "not reached" in capped.warnings[-1]


def test_a_dry_run_lists_the_cells_and_writes_nothing(cli):
    output = cli("run", EXPERIMENTS / "system.yaml", "--dry-run").stdout
    assert "4 cells" in output
    assert "will take about" in " ".join(output.split())
    assert list(Path().iterdir()) == []


def test_a_dry_run_does_not_count_the_first_calls_set_up(tmp_path, monkeypatch):
    """On this clock a replication takes 0.01 seconds, and the first call 5 seconds more."""
    clock = [0.0]

    def task(block, *_):
        def run():
            clock[0] += 0.01 * block.size + (0 if clock[0] else 5)

        return run

    monkeypatch.setattr(runner, "Task", task)
    monkeypatch.setattr(runner, "time", SimpleNamespace(perf_counter=lambda: clock[0]))
    ((_, _, seconds),) = runner.forecast(load(spec()).cells, checkpoints.Checkpoints(tmp_path))
    assert seconds == pytest.approx(2)


def test_a_replication_can_be_traced_from_the_summary_to_its_data(cli):
    study = spec(replications=600, schemes={"s": {"units": 9, "failures": 7, "stop": 1}})
    cli("run", write("s.yaml", study), "--save-replicates", "--out", "out", "--jobs", 1)
    rows = list(csv.DictReader(Path("out/replicates.csv").read_text().splitlines()))
    assert len(rows) == 1200
    mean = np.mean(
        [
            float(row["estimate"])
            for row in rows
            if row["method"] == "mle" and row["estimate"] != "NA"
        ]
    )
    assert mean == pytest.approx(stressrel.load_run("out").figures[0].value)
    data = cli("replicate", "s.yaml", "--replication", 555).stdout
    fitted = json.loads(
        cli("fit", "-", "--family", "weibull", "--format", "json", stdin=data).stdout
    )
    (row,) = (row for row in rows if (row["replication"], row["method"]) == ("555", "wald"))
    assert fitted["intervals"]["wald"] == pytest.approx([float(row["lower"]), float(row["upper"])])
