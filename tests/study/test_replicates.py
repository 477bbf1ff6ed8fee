"""A replication's data, fitted under its scheme, give the study's own answer."""

import csv
import json

import pytest

from tests.support import spec

SCHEMES = {
    "inspections": {"units": 30, "inspections": [0.3, 0.6, 1, 1.5]},
    "upper": {"upper_records": 5},
    "lower": {"lower_records": 5},
    "ranked": {"ranked_set": 3, "cycles": 3},
    "binomial": {"units": 15, "failures": 8, "removals": {"binomial": 0.3}},
    "stopped": {"units": 15, "failures": 8, "removals": {"binomial": 0.2}, "stop": 0.6},
    "generalized": {"units": 15, "failures": 10, "stop": 0.3, "min_failures": 5},
    "chosen": {"ranked_set": 3, "ranks": [1, 1, 3], "cycles": 3},
    "record sets": {"lower_record_set": 3, "repeats": 2},
    "repeated records": {"lower_records": 3, "repeats": 2},
    "repeated": {"units": 8, "failures": 4, "removals": "middle", "stop": 0.7, "repeats": 3},
}
PAIRS = [
    *((name, name) for name in SCHEMES),
    *(("inspections", "ranked"), ("lower", "ranked"), ("upper", "inspections")),
    ("inspections", "stopped"),
]


@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
def test_fit_repeats_a_replication(pair, cli, tmp_path, monkeypatch):
    monkeypatch.setattr("stressrel.analysis.checks.RESAMPLES", 9)
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 64)
    sides = dict(zip(("stress", "strength"), pair, strict=True))
    schemes = {name: SCHEMES[name] for name in pair}
    study = spec(schemes=schemes, pairs=[sides], replications=4, methods=["logit"])
    (tmp_path / "s.yaml").write_text(json.dumps(study))
    cli("run", "s.yaml", "--jobs", 1, "--save-replicates", "--out", "out")
    with (tmp_path / "out" / "replicates.csv").open() as file:
        saved = list(csv.DictReader(file))[2]

    (tmp_path / "data.csv").write_text(cli("replicate", "s.yaml", "--replication", 3).stdout)
    stated = [f"--scheme={side}={json.dumps(SCHEMES[name])}" for side, name in sides.items()]
    found = cli("fit", "data.csv", "--family=weibull", "--method=logit", "--format=json", *stated)
    limits = [float(saved[key]) for key in ("lower", "upper")]
    assert json.loads(found.stdout)["intervals"]["logit"] == pytest.approx(limits, abs=1e-5)
