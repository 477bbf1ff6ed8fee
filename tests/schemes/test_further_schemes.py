"""Repeats, record sets, chosen ranks and removals in the middle; and cutting given lifetimes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import optimize, special, stats

import stressrel
from stressrel.data.empirical import survival
from stressrel.errors import InputError
from stressrel.schemes.lifetimes import Lifetimes
from tests.schemes.test_schemes import (
    LIFE,
    OTHERS,
    SCHEMES,
    assert_alike,
    built,
    draw,
    life_test,
    life_tests,
    observed,
    sequence_records,
)
from tests.support import answer, assert_mean, assert_rate, simulated, spec

pytestmark = pytest.mark.usefixtures("quietly")


def totals(sample):
    """The failures, the duration and the total time on test, as `life_test` gives them."""
    times = np.exp(sample.x)
    return np.round([sample.failures, times.max(axis=0), sample.over_units(times)], 9)


@pytest.mark.parametrize(
    ("failures", "removals"), [(1, [4]), (4, [0, 4, 0, 0]), (5, [0, 0, 4, 0, 0])]
)
def test_removals_in_the_middle_agree_with_a_unit_by_unit_test(failures, removals, rng):
    scheme = built({"units": failures + 4, "failures": failures, "removals": "middle"})
    assert scheme.removals.tolist() == removals
    lived = np.transpose([life_test(rng, removals) for _ in range(1000)])
    assert_alike(totals(scheme.draw(LIFE, 5000, rng)), lived.round(9))


@pytest.mark.parametrize(
    "name", ["type I", "progressive", "type II progressive hybrid", "adaptive groups", "binomial"]
)
def test_repeats_agree_with_so_many_unit_by_unit_tests(name, rng):
    sample = built(SCHEMES[name] | {"repeats": 3}).draw(LIFE, 5000, rng)
    runs = life_tests(name)[:, :3999].reshape(3, 3, -1)  # (totals, runs, samples)
    lived = runs[0].sum(axis=0), runs[1].max(axis=0), runs[2].sum(axis=0)
    assert_alike(totals(sample), np.round(lived, 9))
    assert (np.diff(sample.x, axis=0) >= 0).all()


def test_all_runs_of_a_resample_come_from_its_own_distribution(rng):
    apart = replace(LIFE, coordinates=(np.array([0.0, -300]), LIFE.coordinates[1]))
    sample = built("units: 3, failures: 2, repeats: 4").draw(apart, 2, rng)
    assert sample.x[:, 0].max() < 100 < sample.x[:, 1].min()


def test_repeated_records_are_those_of_separate_sequences(rng):
    lived = np.sort(sequence_records(-1).reshape(6, -1), axis=0)  # two sequences in each column
    assert_alike(np.exp(draw("repeated records", 5000, rng).x), lived)


@pytest.mark.parametrize(("name", "sign"), [("upper record set", 1), ("lower record set", -1)])
def test_a_record_set_takes_one_record_from_each_sequence(name, sign, rng):
    sample = draw(name, 5000, rng)
    drawn = [(np.exp(sample.x) * (sample.rank == i)).sum(axis=0) for i in (1, 2, 3)]
    lived = [sequence_records(sign)[i, i::3] for i in range(3)]  # each from other sequences
    assert_alike([*drawn, drawn[2] - drawn[1]], [*lived, np.subtract(lived[2], lived[1])])


def test_chosen_ranks_are_those_order_statistics(rng):
    sample, sets = draw("chosen ranks", 5000, rng), rng.weibull(1.5, (6, 5000, 4))
    drawn = [(np.exp(sample.x) * (sample.rank == i)).sum(axis=0) for i in (1, 4)]
    assert_alike(drawn, [sets[:4].min(axis=2).sum(axis=0), sets[4:].max(axis=2).sum(axis=0)])


@pytest.mark.parametrize("name", SCHEMES | OTHERS)
def test_cutting_given_lifetimes_agrees_with_drawing(name, rng):
    scheme, cuts = built((SCHEMES | OTHERS)[name]), []
    while len(cuts) < 300:
        lifetimes = Lifetimes(rng.weibull(1.5, 3000 if "record" in name else 40), rng)
        try:
            cuts.append(totals(scheme.cut(lifetimes).encoded(LIFE.axis))[:, 0])
        except InputError:  # A few sequences are too short, which 300 of them cannot show.
            assert "record" in name
    assert_alike(totals(scheme.draw(LIFE, 3000, rng)), np.transpose(cuts))


def in_run(life, x):
    """The log-likelihood of one sequence's lower records."""
    return life.logpdf(x).sum() - life.logcdf(x[:-1]).sum()


LIKELIHOODS = {
    "upper_record_set: 4, repeats: 2": lambda life, x, i: (
        life.logpdf(x) + (i - 1) * np.log(-life.logsf(x))
    ),
    "lower_record_set: 8": lambda life, x, i: life.logpdf(x) + (i - 1) * np.log(-life.logcdf(x)),
    "ranked_set: 5, ranks: [1, 2], cycles: 4": lambda life, x, i: (
        life.logpdf(x) + stats.beta.logpdf(life.cdf(x), i, 6 - i)
    ),
    "lower_records: 4, repeats: 2": lambda life, x, _: in_run(life, x[:4]) + in_run(life, x[4:]),
}


@cache
def data_and_mle(scheme):
    """A sample under the scheme, and the scale and shape that maximise its likelihood above."""
    data = stressrel.simulate("weibull(scale=2, shape=3)", scheme)
    x, ranks = data["strength"]["time"], data["strength"].get("rank")
    best = optimize.minimize(
        lambda p: -np.sum(LIKELIHOODS[scheme](stats.weibull_min(p[1], 0, p[0]), x, ranks)),
        [2, 3],
        method="Nelder-Mead",
        options={"xatol": 1e-4},
    )
    return data, best.x


@pytest.mark.usefixtures("registries")
@pytest.mark.parametrize("family", ["weibull", "formula"])
@pytest.mark.parametrize("scheme", LIKELIHOODS)
def test_the_mle_is_that_of_the_schemes_own_likelihood(scheme, family, monkeypatch):
    monkeypatch.setattr("stressrel.analysis.fit.DRAWS", 64)
    positive = {"scale": "positive", "shape": "positive"}
    stressrel.define_family("formula", sf="exp(-(t/scale)**shape)", parameters=positive)
    data, mle = data_and_mle(scheme)
    found = stressrel.fit(data, family=family, schemes=data.schemes).parameters["strength"]
    assert [found["scale"], found["shape"]] == pytest.approx(mle, rel=2e-4)


@pytest.mark.parametrize("name", ["exact", "generalized_pivot"])
@pytest.mark.parametrize(
    "scheme", ["upper_records: 2, repeats: 3", "units: 6, failures: 2, repeats: 3"]
)
def test_exact_theory_holds_for_repeats(scheme, name):
    inference, truth = simulated("weibull", "known", built(scheme), 2000, level=0.8, draws=256)
    assert stressrel.methods.METHODS[name].obstacle(inference.setting) is None
    lower, upper = answer(name, inference)
    assert_rate((lower < truth) & (truth < upper), 0.8)


@pytest.mark.parametrize(
    "scheme",
    [
        "upper_records: 3, repeats: 1000",
        "lower_records: 3, repeats: 1000",
        "upper_record_set: 4, repeats: 1000",
        "lower_record_set: 4, repeats: 1000",
        "ranked_set: 4, ranks: [1, 1, 1, 3], cycles: 1000",
    ],
)
def test_the_estimate_without_a_model_is_of_the_population(scheme, rng):
    """And not of the values themselves, whose S is another."""
    sample = built(scheme).draw(LIFE, 50, rng)
    errors = survival(sample) - LIFE.sf(sample.x)
    for share in (0.1, 0.5, 0.9):
        assert_mean(errors[int(share * len(errors))], 0)


def test_the_runs_of_a_file_are_checked_one_after_another():
    scheme = built("units: 3, failures: 2, repeats: 2")
    data = observed(time=[1, 4, 2, 3], removed=[0, 1, 0, 1])
    assert scheme.checked_sample(data) is data.sample
    with pytest.raises(InputError, match=r"in run 1, it ends at failure 2.*one run after another"):
        scheme.checked_sample(
            observed(time=[1, 2, 4, 3, 3], status=[1, 1, 1, 1, 0], count=[1] * 4 + [2])
        )
    with pytest.raises(InputError, match="row 4 is not above the record before it"):
        built("upper_records: 2, repeats: 2").checked_sample(observed(time=[1, 4, 3, 2]))
    with pytest.raises(InputError, match="in run 1, a row of the data holds more units"):
        scheme.checked_sample(observed(time=[1, 2], removed=[4, 0]))


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("ranked_set: 3, ranks: [1, 4]", "a set of 3 has no rank 4"),
        ("units: 3, ranks: [1, 2]", "needs a `ranked_set`"),
        ("upper_record_set: 3, cycles: 2", "does not go with upper_record_set"),
        ("units: 10000, repeats: 101", "limited to 1,000,000 units"),
    ],
)
def test_a_scheme_that_makes_no_sense_is_refused(written, message):
    with pytest.raises(InputError, match=message):
        built(written)


def test_ranks_are_one_scheme_unless_there_are_several_lists():
    schemes = {"a": {"ranked_set": 2, "ranks": [1, 2]}, "b": {"ranked_set": 2, "ranks": [[1], [2]]}}
    study = spec(schemes=schemes, pairs="same", fit="known", methods=["mle"], replications=2)
    assert len({figure.cell for figure in stressrel.run(study, jobs=1).figures}) == 3


@pytest.mark.usefixtures("registries")
def test_a_users_estimator_is_told_the_ranks():
    @stressrel.register_estimator
    def by_totals(stress, strength):
        rates = [s.rank.sum(axis=1) / s.time.sum(axis=1) for s in (stress, strength)]
        return special.expit(np.log(rates[0] / rates[1]))

    scheme = built("upper_record_set: 4")
    inference, _ = simulated("exponential", "common", scheme, 5)
    assert answer("by_totals", inference) == pytest.approx(inference.mle, abs=1e-5)
