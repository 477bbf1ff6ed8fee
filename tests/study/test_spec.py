"""A spec is checked whole, and each fault gets one message with its line."""

import json

import jsonschema
import pytest
import yaml

from stressrel import InputError
from stressrel.spec.document import Document
from stressrel.study.design import load
from tests.support import EXPERIMENTS

SPEC = """\
distribution: kumaraswamy
fit: common
replications: 100
seed: 1
parameters:
  Θ1: {stress: {rate: 2}, strength: {rate: 2}, shape: 1.5}
schemes:
  r1: {removals: [4, 2, 4, 2, 4, 2, 4, 2, 4, 2]}
  r2: {removals: "0*9, 30"}
  h1: {units: 30, failures: 20, removals: last, stop: 0.8}
pairs:
  - {stress: r1, strength: r2}
  - {stress: r1, strength: h1}
priors:
  flat: [0, 0]
  informed: {stress: [1, 2], strength: [1, 2], shape: [1, 2]}
methods: [mle, bayes, wald, boot_p, hpd]
bootstrap: {resamples: 250, kind: parametric}
"""
TABLE = "tables:\n  t:\n    columns: [{method: mle}]\n"


@pytest.fixture
def loaded(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "spec.yaml").write_text(text, encoding=encoding)
        return load(tmp_path / "spec.yaml")

    return read


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("replications", "replicatons", 3, "did you mean 'replications'"),
        ("kumaraswamy", "kumaraswami", 1, "did you mean 'kumaraswamy'"),
        ("fit: common", "fit: shared", 2, "'common', 'known' or 'separate'"),
        ("100", "1,000", 3, "not a number"),
        ("100", "10.5", 3, "not a whole number"),
        ("100", "0", 3, "greater than or equal to 1"),
        ("seed: 1", "seed: 1\nseed: 2", 5, "'seed' is given twice, first on line 4"),
        ("seed: 1", "seed:", 4, "an empty value"),
        ("seed: 1", "seed: !!python/name:os.getpid 1", 4, "tags"),
        ("seed: 1", "\tseed: 1", 4, "not valid YAML"),
        ("{rate: 2}, s", "{rate: -2}, s", 6, "rate: must be positive"),
        ("{rate: 2}, s", "{rate: 2, rate: 3}, s", 6, "'rate' is given twice"),
        ("{rate: 2}, s", "{rat: 2}, s", 6, "did you mean 'rate'"),
        ("{rate: 2}, s", "{rate: .nan}, s", 6, "not a number"),
        (", shape: 1.5", "", 6, "the shape is missing"),
        ("shape: 1.5", "location: 1.5", 6, "has no location; choose from rate"),
        ("r1: {removals", "r1: {units: 41, removals", 8, "add up to 40 units, not 41"),
        ("0*9", "-1*9", 9, "cannot be negative"),
        ("0*9", "0*1e9", 9, "limited to"),
        ("0*9", "0*20000", 9, "limited to 10,000 failures"),
        ("removals: last", "removals: equal", 10, "whole numbers"),
        ("removals: last", "removals: lats", 10, "did you mean 'last'"),
        ("failures: 20", "failures: 40", 10, "30 units cannot give 40"),
        ("stop: 0.8", "stop: -1", 10, "no unit can fail"),
        ("stop: 0.8", "stop: {quantile: 4}", 10, "less than 1"),
        ("stop: 0.8", "stop_rule: later", 10, "needs a `stop`"),
        ("strength: h1", "strength: h2", 13, "no scheme is named 'h2'"),
        ("strength: h1", "strength: r2", 11, "listed twice"),
        ("flat: [0, 0]", "flat: [0]", 15, "shape and rate"),
        ("hpd]", "hdp]", 17, "did you mean 'hpd'"),
        ("hpd]", "linex]", 17, "did you mean 'bayes_linex'"),
        ("hpd]", "jackknife]", 17, "'jackknife'; it is not built in, so add it with a plugin"),
        ("stop: 0.8", "max_failures: 9", 10, "unknown key; choose from units, failures"),
        ("hpd]", "umvue]", 17, "umvue needs a known shape"),
        ("hpd]", "mle]", 17, "listed twice"),
        ("methods: [mle, bayes, wald, boot_p, hpd]\n", "", 1, "methods: is missing"),
        ("bootstrap", TABLE.replace("mle", "logit") + "bootstrap", 20, "does not run 'logit'"),
        ("bootstrap", TABLE.replace("mle", "bayes") + "bootstrap", 20, "flat, informed"),
        ("bootstrap", TABLE + "    measures: length\nbootstrap", 20, "no measure 'length'"),
        ("bootstrap", TABLE + "    rows: [parameters]\nbootstrap", 21, "would share a row"),
        ("bootstrap", "studies:\n  a: {}\n  b: {methods: [exact]}\nbootstrap", 20, "exact needs"),
        ("bootstrap", "studies: {a/b: {}, a-b: {}}\nbootstrap", 18, "would share a file"),
    ],
)
def test_a_fault_gets_its_file_line_and_cause(cli, tmp_path, old, new, line, cause):
    (tmp_path / "spec.yaml").write_text(SPEC.replace(old, new, 1), encoding="utf-8")
    error = cli("run", "spec.yaml", status=2).stderr
    assert error.startswith(f"Error: spec.yaml, line {line}: ")
    assert cause in error
    assert error.count("\n") == 1
    assert not (tmp_path / "results").exists()


def test_a_scheme_that_no_pair_uses_is_checked_too(loaded):
    with pytest.raises(InputError, match=r"line 11.*add up"):
        loaded(SPEC.replace("pairs:", "  spare: {units: 9, removals: [1]}\npairs:"))


@pytest.mark.parametrize(("text", "value"), [("1e4", 10000), ("1.0e3", 1000), ("010", 10)])
def test_numbers_are_read_as_people_mean_them(loaded, text, value):
    design = loaded(SPEC.replace("100", text).replace("{rate: 2}", "{rate: 5e-2}"))
    assert design.cells[0].spec.replications == value
    assert design.cells[0].experiment.truth[0].parameters()["rate"] == pytest.approx(0.05)


def test_names_stay_text(loaded):
    design = loaded(SPEC.replace("Θ1", "1.50").replace("r1", "no").replace("r2", "010"))
    assert design.cells[0].names == ("main", "1.50", "no", "010")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_marked_encoding_is_read(loaded, encoding):
    assert loaded(SPEC.replace("\n", "\r\n"), encoding).cells[0].parameters == "Θ1"


def test_a_key_may_override_a_merge():
    assert Document.parse("a: &a {x: 1, y: 2}\nb: {x: 3, <<: *a}", "").data["b"] == {
        "x": "3",
        "y": "2",
    }


ALIASES = "a0: &a0 [1, 1]\n" + "".join(
    f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}]\n" for i in range(1, 10)
)
MANY = "".join(f"  s{i}: {{units: 5}}\n" for i in range(80))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("#" * 300_000, "200,000 bytes"),
        ("a: " + "[" * 5000, "deeper than 12"),
        (ALIASES, "aliases expand"),
        ("a: &a [*a]", "aliases expand"),
        (SPEC[: SPEC.index("pairs")] + MANY + "methods: [mle]", "5,000 cells"),
        (SPEC.replace("units: 30", "units: 1e7"), "1000000"),
        ("", "expected keys"),
    ],
    ids=["size", "nesting", "aliases", "cycle", "cells", "units", "empty"],
)
def test_a_spec_past_a_limit_is_refused(loaded, text, limit):
    with pytest.raises(InputError, match=limit):
        loaded(text)


def test_patterns_take_each_size():
    schemes = {
        cell.stress_scheme: cell.experiment.setting.schemes[0].removals.tolist()
        for cell in load(EXPERIMENTS / "kumaraswamy.yaml").cells
    }
    assert schemes["r1 40 10"] == [4, 2] * 5
    assert schemes["r1 40 20"] == [2, 0] * 10
    assert schemes["r2 40 10"] == [0, 6] * 5
    assert schemes["r3 40 20"] == [1] * 20


def test_every_bundled_spec_fits_the_schema(cli):
    schema = json.loads(cli("schema").stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for file in EXPERIMENTS.glob("*.yaml"):
        data = json.loads(json.dumps(yaml.safe_load(file.read_text(encoding="utf-8"))))
        validator.validate(data)
    assert not validator.is_valid(data | {"replicatons": 5})
