"""Against values from separate programs."""

import csv
import json
import shlex

import numpy as np
import pytest
import yaml

import stressrel
from stressrel.simulation.checkpoints import claim
from stressrel.study.design import load
from stressrel.study.runner import simulate
from tests.support import DATA, EXPERIMENTS, REFERENCE

FITS = json.loads((REFERENCE / "fits.json").read_text())
PAPERS = ["kumaraswamy", "rayleigh", "exponential", "weibull", "phr"]


GENERAL = json.loads((REFERENCE / "general.json").read_text())
FOLDERS = {"data": DATA, "cases": REFERENCE / "cases"}


@pytest.mark.parametrize("case", GENERAL, ids=lambda case: case["args"])
def test_commands_agree_with_a_separate_program(case, cli):
    def located(word):
        folder, _, name = word.partition("/")
        return FOLDERS[folder] / name if folder in FOLDERS else word

    status = 3 if case["want"].get("target", {}).get("strength_factor", 0) > 1 else 0
    words = map(located, shlex.split(case["args"]))
    result = json.loads(cli(*words, "--format", "json", status=status).stdout)
    for part, wanted in case["want"].items():
        for field, expected in wanted.items():
            tolerance = 1e-3 if part == "basis" or field == "lower_bound" else 1e-5
            assert result[part][field] == pytest.approx(expected, rel=tolerance), field


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.parametrize("case", FITS, ids=lambda case: f"{case['file']} {case['args']}")
def test_the_papers_worked_examples(case, cli):
    output = cli("fit", EXPERIMENTS / case["file"], *shlex.split(case["args"]), "--format", "json")
    result = json.loads(output.stdout)
    assert result["log_likelihood"] == pytest.approx(case["log_likelihood"], abs=1e-5)
    for kind in ("estimates", "intervals"):
        for name, expected in case[kind].items():
            assert result[kind][name] == pytest.approx(expected, abs=1e-5), name


@pytest.mark.parametrize(
    "row", rows(REFERENCE / "survreg.csv"), ids=lambda row: " ".join(list(row.values())[:4])
)
def test_fits_agree_with_survreg(row):
    separate = row["sharing"] == "separate"
    result = stressrel.fit(
        DATA / f"{row['file']}.csv", family=row["family"], separate=separate, methods=["mle"]
    )
    ours = result.parameters[row["side"]]
    ours = (
        (np.log(ours["scale"]), 1 / ours["shape"])
        if row["family"] == "weibull"
        else tuple(ours.values())
    )
    assert ours == pytest.approx((float(row["location"]), float(row["scale"])), rel=1e-6)
    assert result.log_likelihood == pytest.approx(float(row["log_likelihood"]), abs=1e-6)


@pytest.mark.parametrize("paper", PAPERS)
def test_the_papers_specs_agree_with_a_separate_simulation(paper, tmp_path):
    keys = ("parameters", "stress_scheme", "strength_scheme", "method", "prior", "measure")
    reference = [row for row in rows(REFERENCE / "simulation.csv") if row["paper"] == paper]
    spec = yaml.safe_load((EXPERIMENTS / f"{paper}.yaml").read_text(encoding="utf-8"))
    tables = spec.pop("tables")
    ours, simulated = {}, {tuple(row[key] for key in keys[:3]) for row in reference}
    for name in {tables[int(row["table"])].get("study", "main") for row in reference}:
        study = spec | spec.get("studies", {}).get(name, {}) | {"studies": {}}
        study["methods"] = [
            m for m in study["methods"] if any(m == row["method"] for row in reference)
        ]
        cells = [c for c in load(study, replications=1000).cells if c.names[1:] in simulated]
        with claim(tmp_path) as store:
            options = {"cluster": None, "keep_replicates": False, "progress": lambda *_: None}
            tallies = simulate(cells, store, jobs=1, **options)
        figures = (figure for tally in tallies for figure in tally.figures)
        ours |= {tuple(getattr(figure, key) for key in keys): figure for figure in figures}
    matched = [(ours[tuple(row[key] for key in keys)], row) for row in reference]
    z = np.array(
        [
            (f.value - float(row["value"])) / np.hypot(f.mcse, float(row["mcse"]))
            for f, row in matched
        ]
    )
    assert np.abs(z).max() < 4.5
    assert np.sqrt(np.mean(z**2)) < 1.5


@pytest.mark.parametrize("paper", PAPERS)
def test_each_spec_shows_every_printed_value_in_the_table_of_its_number(paper):
    shown = {
        (layout.name, *cell.names[1:], column.method, column.prior, measure)
        for layout in load(EXPERIMENTS / f"{paper}.yaml").layouts
        for cell in layout.cells
        for column in layout.columns
        for measure in column.measures
    }
    for row in rows(EXPERIMENTS / "published" / f"{paper}.csv"):
        assert (*list(row.values())[:6], row["measure"]) in shown
