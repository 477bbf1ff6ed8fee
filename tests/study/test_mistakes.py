"""One run reports all the mistakes of a spec, and nothing that only follows from one of them."""

import re
import sys

import pytest

import stressrel
from stressrel import InputError
from stressrel.cli import _show_error
from stressrel.study.design import load
from tests.support import spec

SPEC = """\
tables:
  t:
    rows: [parameters, pair]
    measures: [bias, mse]
    columns:
      - {method: umvue}
      - {method: bayes, prior: informed}
      - {method: wald, measures: too_low}
distribution: weibull
fit: known
replications: 100
level: 0.95
tails: true
parameters:
  p: {stress: {rate: 2}, strength: {rate: 3}, shape: 1.5}
  q: {stress: {rate: [1, 4]}, reliability: 0.9, shape: 2}
schemes:
  r1: {units: 8, removals: [4, 2]}
  r2: {removals: first}
  r3: {removals: last, group: 2}
sizes: [{units: 10, failures: 5}]
pairs:
  - {stress: r1, strength: r2}
  - {stress: r3, strength: r1}
priors:
  flat: [0, 0]
  informed: {stress: [1, 2], strength: [1, 2]}
methods: [mle, umvue, bayes, wald, logit]
"""
# Each is what is replaced, its replacement, and the start of its message.
MISTAKES = {
    "measure": ("bias,", "bais,", "line 6: tables.t.columns.measures: umvue has no measure"),
    "column": ("method: wald", "method: hpd", "line 8: tables.t.columns.method: "),
    "family": ("weibull", "weibul", "line 9: distribution: unknown family"),
    "family key": ("distribution", "family", "line 9: family: unknown key"),
    "fit": ("known", "knwon", "line 10: fit: must be"),
    "fit key": ("fit:", "fitt:", "line 10: fitt: unknown key"),
    "key": ("replications", "replicatons", "line 11: replicatons: unknown key"),
    "level": ("0.95", "95", "line 12: level: must be less"),
    "tails": ("true", "maybe", "line 13: tails: must be"),
    "stress": ("{rate: 2}", "{rate: -2}", "line 15: parameters.p.stress.rate: must be positive"),
    "strength": ("{rate: 3}", "{rat: 3}", "line 15: parameters.p.strength.rat: the weibull"),
    "listed set": ("shape: 2", "shape: -2", "line 16: parameters.q stress.rate=1.shape: must"),
    "units": ("units: 8", "units: 9", "line 18: schemes.r1.removals: 6 removals and 2 failures"),
    "scheme key": ("units: 8", "unit: 8", "line 18: schemes.r1.unit: unknown key"),
    "pattern": ("last", "lats", "line 20: schemes.r3.removals: unknown pattern"),
    "second key": ("group", "groups", "line 20: schemes.r3.groups: unknown key"),
    "size": ("failures: 5", "failures: 50", "line 19: schemes.r2.removals: 10 units cannot"),
    "size key": ("failures: 5", "failure: 5", "line 21: sizes.failure: unknown key"),
    "pair": ("stress: r3", "stress: r4", "line 24: pairs.stress: no scheme is named 'r4'"),
    "bare prior": ("[0, 0]", "[0, -1]", "line 26: priors.flat.stress: must be greater"),
    "prior": ("{stress: [1, 2]", "{stres: [1, 2]", "line 27: priors.informed: a prior has"),
    "method": ("mle, umvue", "mle, umveu", "line 28: methods: unknown method 'umveu'"),
    "unfit method": ("logit", "exact_shape", "line 28: methods: exact_shape needs"),
    "column key": ("{method: umvue", "{metod: umvue", "line 6: tables.t.columns.metod: unknown"),
}


def written(*names):
    text = SPEC
    for old, new, _ in map(MISTAKES.get, names):
        text = text.replace(old, new, 1)
    return text


@pytest.fixture
def refusal(cli, tmp_path):
    def lines(text):
        (tmp_path / "s.yaml").write_text(text, encoding="utf-8")
        return cli("run", "s.yaml", status=2).stderr.splitlines()

    return lines


@pytest.mark.parametrize("name", MISTAKES)
def test_one_mistake_gets_one_line(refusal, name):
    (line,) = refusal(written(name))
    assert line.startswith(f"Error: s.yaml, {MISTAKES[name][2]}")


@pytest.mark.parametrize(
    "names",
    [
        ["column", "family", "key", "level", "units", "second key", "pattern", "pair", "method"],
        ["measure", "key", "stress", "strength", "pattern", "prior", "unfit method"],
        ["fit", "stress", "listed set", "units", "bare prior"],
    ],
)
def test_all_mistakes_are_listed_in_the_order_of_the_file(refusal, names):
    heading, *lines = refusal(written(*names))
    assert heading == f"Error: s.yaml has {len(names)} mistakes:"
    for line, name in zip(lines, names, strict=True):
        assert line.startswith(f"  s.yaml, {MISTAKES[name][2]}")


def test_the_same_mistake_in_several_places_is_told_once(refusal):
    (line,) = refusal(SPEC.replace("  r1:", "  rl:"))
    assert re.fullmatch(r".*line 23: .*no scheme is named 'r1'.* \(also on line 24\)", line)


def test_each_study_is_checked_but_a_shared_mistake_is_told_once(refusal):
    studies = "studies:\n  a: {fit: knwon}\n  b: {fit: common}\n  c: {}\n"
    _, *lines = refusal(written("stress")[SPEC.index("distribution") :] + studies)
    assert [line.split(": ")[1] for line in lines] == [
        "parameters.p.stress.rate",
        "methods",
        "studies.a.fit",
    ]
    assert "umvue needs a known shape, so it cannot apply to cell 1 (b," in lines[1]


def test_a_long_list_is_cut_short():
    with pytest.raises(InputError, match="has 30 mistakes; the first 20 are:") as refusal:
        load(spec(methods=[f"method{number}" for number in range(30)]))
    assert str(refusal.value).count("\n") == 20


def test_a_terminal_gets_each_mistake_wrapped_and_indented(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with pytest.raises(InputError) as refusal:
        load(spec(methods=["kernel"], level=95))
    _show_error(refusal.value)
    _, *lines = capsys.readouterr().err.splitlines()
    assert max(map(len, lines)) <= 80
    assert sum(not line.startswith("      ") for line in lines) == 2 < len(lines)


@pytest.mark.usefixtures("registries")
@pytest.mark.parametrize("options", [{"survival": {"time": "soon"}}, {"survivl": {"time": 1}}])
def test_a_faulty_option_is_one_mistake_though_a_table_shows_its_estimand(options):
    @stressrel.register_estimand("logit")
    def survival(stress, strength, time):
        return strength.sf(time)

    tables = {"t": {"columns": [{"method": "mle", "estimand": "survival"}]}}
    with pytest.raises(InputError, match=r"^the spec: .*(time='soon'|did you mean 'survival')"):
        load(spec(estimands="survival", options=options, tables=tables))


def test_each_formula_of_each_family_is_checked():
    family = {"sf": "exp(-t/b)", "pdf": "2t", "parameters": {"a": "positive"}}
    families = {"mine": family, "other": {"parameters": {"a": "real"}}}
    with pytest.raises(InputError, match=r"3 mistakes:\n.*mine.sf.*\n.*mine.pdf.*\n.*other"):
        load(spec(distribution="mine", families=families))
