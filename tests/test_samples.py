"""`simulate` and `censor`, and that `fit` reads back what they write."""

import json
import shlex

import numpy as np
import pytest
from scipy import stats

import stressrel
from stressrel import InputError
from tests.support import DATA

TRUTH = {"stress": "weibull(scale=1, shape=2)", "strength": "weibull(scale=2, shape=2)"}
SCHEMES = [
    "units: 12, failures: 6, removals: middle",
    "units: 12, stop: 1.7",
    "removals: '1*5', stop: 1.3, stop_rule: later, group: 2, repeats: 2",
    "units: 12, failures: 6, removals: {binomial: 0.3}, stop: 0.8, stop_rule: adaptive",
    "units: 40, inspections: [0.7, 1.3, 2]",
    "lower_records: 2, repeats: 3",
    "upper_record_set: 2, repeats: 3",
    "ranked_set: 3, ranks: [1, 1, 3], cycles: 3",
]


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 64)
    monkeypatch.setattr("stressrel.analysis.checks.RESAMPLES", 9)


def mle(data, schemes):
    options = {"family": "weibull", "common": "shape", "methods": ["mle"]}
    return stressrel.fit(data, schemes=schemes, **options).estimates["mle"]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_simulated_file_gives_the_fit_of_the_sample_that_was_drawn(scheme, tmp_path):
    data = stressrel.simulate(TRUTH, {"stress": scheme, "strength": SCHEMES[-1]})
    data.to_csv(tmp_path / "data.csv")
    assert mle(tmp_path / "data.csv", data.schemes) == pytest.approx(mle(data, data.schemes))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_fit_reads_what_censor_prints_under_the_options_that_it_names(scheme, cli, tmp_path):
    whole = stressrel.simulate(TRUTH, "units: 400")
    rng = np.random.default_rng(2)
    values = {name: rng.permutation(sample["time"]).round(2) for name, sample in whole.items()}
    rows = (f"{x},{y}\n" for x, y in zip(*values.values(), strict=True))
    (tmp_path / "all.csv").write_text("stress [MPa],strength [MPa]\n" + "".join(rows))
    done = cli("censor", "all.csv", "--scheme", scheme, "--seed", 3)
    (tmp_path / "cut.csv").write_text(done.stdout)
    options = shlex.split(done.stderr.partition("Fit it with:")[2])
    found = cli("fit", "cut.csv", "--family=weibull", "--method=mle", "--format=json", *options)
    cut, found = stressrel.censor(values, scheme, seed=3), json.loads(found.stdout)
    assert found["estimates"]["mle"] == pytest.approx(mle(cut, cut.schemes))
    assert found["unit"] == "MPa"


@pytest.mark.parametrize(
    ("stated", "frozen"),
    [
        ("gamma(shape=3, scale=2)", stats.gamma(3, scale=2)),
        ("normal(mean=1, sd=2, min=0)", stats.truncnorm(-0.5, np.inf, 1, 2)),
        (stats.beta(2, 5), stats.beta(2, 5)),
    ],
)
def test_a_simulated_sample_follows_its_distribution(stated, frozen):
    times = stressrel.simulate(stated, "units: 2000")["strength"]["time"]
    assert stats.kstest(times, frozen.cdf).pvalue > 1e-4


def test_the_seed_and_the_name_decide_the_sample():
    def times(seed):
        data = stressrel.simulate(dict.fromkeys("ab", TRUTH["stress"]), "units: 3", seed=seed)
        return [tuple(sample["time"]) for sample in data.values()]

    assert times(1) == times(1)
    assert len({*times(1), *times(2)}) == 4


def test_a_stop_is_given_back_as_the_time_that_it_is():
    data = stressrel.simulate("exponential(mean=1)", "units: 20, stop: {fraction: 0.5}")
    assert data.schemes == {"strength": {"units": 20, "stop": pytest.approx(np.log(2))}}
    assert np.exp(np.log(0.35)) != 0.35
    data = stressrel.simulate("exponential(mean=1)", "units: 20, stop: 0.35")
    assert data["strength"]["time"][-1] == 0.35


def test_records_are_cut_in_the_order_of_the_data():
    values = [3, 1, 5, 5, 2, 4, 7, 6, 9, 8]
    assert stressrel.censor(values, "upper_records: 3")["strength"]["time"].tolist() == [3, 5, 7]
    cut = stressrel.censor(values, "upper_records: 2, repeats: 2")
    assert cut["strength"]["time"].tolist() == [3, 5, 5, 7]
    assert "first 7 of the 10 values" in cut.notes[0]
    cut = stressrel.censor(values, "upper_record_set: 3")["strength"]
    assert dict(zip(cut["rank"], cut["time"], strict=True)) == {1: 3, 2: 5, 3: 9}
    assert "are sorted" in stressrel.censor(sorted(values), "upper_records: 2").notes[-1]


def test_a_scheme_without_units_takes_all_that_it_can_and_says_what_is_left():
    cut = stressrel.censor({"stress": range(1, 12), "strength": [3, 1]}, {"stress": "group: 3"})
    assert cut.schemes == {"stress": {"units": 3, "group": 3}, "strength": {"units": 2}}
    assert cut.notes == ["The scheme takes 9 of the 11 values of the stress, chosen at random."]


def test_the_variables_of_an_event_are_cut_by_name(cli, tmp_path):
    stressrel.simulate(dict.fromkeys("xyz", TRUTH["stress"]), "units: 9").to_csv("all.csv")
    done = cli("censor", "all.csv", "--variables=x,y,z", "--scheme=failures: 4", "--scheme=y=0,7")
    assert [line[0] for line in done.stdout.splitlines()[1:]] == list("xxxxyyzzzz")


@pytest.mark.parametrize(
    ("file", "scheme", "message"),
    [
        ("carbon.csv", "units: 64", "the scheme of the strength: it needs more than the 63 values"),
        ("carbon.csv", "ranked_set: 3, cycles: 8", "needs more than the 69 values"),
        ("carbon.csv", "lower_records: 3", "a sequence ends after 1 of 3"),
        ("carbon.csv", "stres=units: 3", "did you mean 'stress'"),
        ("carbon.csv", "falures: 3", "did you mean 'failures'"),
        ("carbon_progressive.csv", "failures: 3", "already censored"),
    ],
)
def test_what_cannot_be_cut_is_refused(file, scheme, message, cli):
    label = ["--stress", "20mm"] if file == "carbon.csv" else []
    done = cli("censor", DATA / file, *label, "--scheme", scheme, status=2)
    assert message in done.stderr
    assert not done.stdout


@pytest.mark.parametrize(
    ("distribution", "scheme", "message"),
    [
        (3, "units: 3", "a number has no sample"),
        ("weibull(scale=1)", "units: 3", "the distribution of the strength: .*shape"),
        (TRUTH, {"stress": "units: 3"}, "the scheme of the strength: .*give `units`"),
        ("weibull(scale=1, shape=0.001)", "units: 30", "rounds to the end of the support"),
        ({}, "units: 3", "there is no variable"),
    ],
)
def test_what_cannot_be_simulated_is_refused(distribution, scheme, message):
    with pytest.raises(InputError, match=message):
        stressrel.simulate(distribution, scheme)


def test_a_file_with_other_data_is_not_replaced(tmp_path):
    path, data = tmp_path / "data.csv", stressrel.simulate(TRUTH, "units: 3")
    assert data.to_csv(path) == data.to_csv(path) == path.read_text()
    with pytest.raises(InputError, match="holds other data"):
        stressrel.simulate(TRUTH, "units: 4").to_csv(path)
