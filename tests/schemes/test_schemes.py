"""The samplers against a life test that is run unit by unit."""

from functools import cache

import numpy as np
import pytest
from scipy import stats

from stressrel.data.sample import tabulate
from stressrel.errors import InputError
from stressrel.reading.arrays import one_sample
from stressrel.schemes.base import Observed
from stressrel.schemes.estimated import RandomCensoring, RandomCoarsening
from stressrel.schemes.words import describe_scheme
from stressrel.spec.scheme import parse_scheme
from tests.support import assert_mean, member, progressive

pytestmark = pytest.mark.usefixtures("quietly")
LIFE = member("weibull", 0, np.log(1.5))


def life_test(rng, removals, stop=np.inf, stop_rule="earlier", group=1, min_failures=0, **size):
    """The failures, the duration and the total time on test."""
    if size:  # the removals are binomial
        chance, spare, removals = removals["binomial"], size["units"] - size["failures"], []
        for _ in range(size["failures"] - 1):
            removals.append(rng.binomial(spare - sum(removals), chance))
        removals.append(spare - sum(removals))
    alive = list(rng.weibull(1.5, (len(removals) + sum(removals), group)).min(axis=1))
    failures, total, end = 0, 0.0, 0.0
    while alive:
        now = min(alive)
        if failures >= len(removals) and (stop_rule != "later" or now > stop):
            end = max(end, stop) if stop_rule == "later" else end
            break
        if stop_rule == "earlier" and now > stop and failures >= min_failures:
            end = max(end, stop)
            break
        alive.remove(now)
        failures, end = failures + 1, now
        waiting = failures >= len(removals) or (stop_rule == "adaptive" and now > stop)
        withdrawn = 0 if waiting else removals[failures - 1]
        for _ in range(withdrawn):
            alive.pop(rng.integers(len(alive)))
        total += now * (1 + withdrawn)
    return failures, end, group * (total + end * len(alive))


SCHEMES = {
    "complete": {"removals": [0] * 6},
    "type I": {"removals": [0] * 8, "stop": 0.8},
    "type II": {"removals": [0, 0, 0, 5]},
    "progressive": {"removals": [3, 0, 2, 1]},
    "type I hybrid": {"removals": [0, 0, 0, 5], "stop": 0.6},
    "type I progressive hybrid": {"removals": [3, 0, 2, 1], "stop": 0.6},
    "type II hybrid": {"removals": [0, 0, 0, 5], "stop": 0.7, "stop_rule": "later"},
    "type II progressive hybrid": {"removals": [2, 0, 1, 4], "stop": 0.8, "stop_rule": "later"},
    "adaptive": {"removals": [2, 2, 3, 1], "stop": 0.3, "stop_rule": "adaptive"},
    "first failure": {"removals": [3, 0, 2, 1], "group": 3},
    "adaptive groups": {"removals": [2, 2, 3, 1], "stop": 0.2, "stop_rule": "adaptive", "group": 2},
    "generalized hybrid": {"removals": [2, 0, 1, 0, 2], "stop": 0.4, "min_failures": 3},
    "binomial": {"units": 10, "failures": 4, "removals": {"binomial": 0.3}},
    "binomial hybrid": {"units": 10, "failures": 4, "removals": {"binomial": 0.4}, "stop": 0.7},
}
OTHERS = {
    "inspections": {"units": 9, "inspections": [0.3, 0.8, 1.2]},
    "upper records": {"upper_records": 3},
    "lower records": {"lower_records": 3},
    "ranked sets": {"ranked_set": 3, "cycles": 2},
    "chosen ranks": {"ranked_set": 4, "ranks": [1, 1, 4], "cycles": 2},
    "upper record set": {"upper_record_set": 3},
    "lower record set": {"lower_record_set": 3},
    "repeated records": {"lower_records": 3, "repeats": 2},
    "repeated hybrid": {"removals": [3, 0, 2, 1], "stop": 0.6, "repeats": 3},
    "repeated binomial": {"units": 10, "failures": 4, "removals": {"binomial": 0.3}, "repeats": 2},
}


@cache
def life_tests(name):
    """4,000 runs of `life_test`, with the shape (3, 4000). Several tests compare with them."""
    rng = np.random.default_rng(21)
    return np.transpose([life_test(rng, **SCHEMES[name]) for _ in range(4000)])


@cache
def sequence_records(sign):
    """The first three records of 3,000 sequences, upper ones for the sign 1, as (3, 3000)."""
    rng = np.random.default_rng(21)

    def records():
        found = [rng.weibull(1.5)]
        while len(found) < 3:
            for count in (30, 1000, 30_000):
                values = rng.weibull(1.5, count)
                if (beyond := values[sign * values > sign * found[-1]]).size:
                    found.append(beyond[0])
                    break
            else:  # One sequence in a thousand or so is given up, which these tests cannot show.
                return records()
        return found

    return np.transpose([records() for _ in range(3000)])


@pytest.mark.parametrize("name", SCHEMES)
def test_the_sampler_agrees_with_a_unit_by_unit_test(name, rng):
    scheme = parse_scheme(SCHEMES[name]).build(LIFE)
    sample = scheme.draw(LIFE, 20_000, rng)
    ours = sample.failures, np.exp(sample.top), sample.over_units(np.exp(sample.x))
    assert (sample.units.sum(axis=0) == scheme.unit_count).all()
    assert_alike(np.round(ours, 9), life_tests(name).round(9))


def assert_alike(drawn, lived):
    for ours, theirs in zip(drawn, lived, strict=True):
        assert stats.ks_2samp(ours, theirs, method="asymp").pvalue > 1e-4


def draw(name, size, rng):
    return parse_scheme((SCHEMES | OTHERS)[name]).build(LIFE).draw(LIFE, size, rng)


def test_inspections_count_the_units_that_failed_since_the_last(rng):
    sample, lives = draw("inspections", 5000, rng), rng.weibull(1.5, (9, 5000))
    found = np.searchsorted([0.3, 0.8, 1.2], lives)
    survivors = (sample.units - sample.failed)[-1]
    assert_alike([*sample.failed, survivors], [(found == i).sum(axis=0) for i in range(4)])
    assert np.exp(sample.lower[:, 0]) == pytest.approx([0, 0.3, 0.8])


@pytest.mark.parametrize(("name", "sign"), [("upper records", 1), ("lower records", -1)])
def test_records_are_those_of_a_long_sequence(name, sign, rng):
    assert_alike(np.exp(draw(name, 5000, rng).x), sequence_records(sign)[::sign])


def test_a_ranked_set_measures_one_order_statistic_of_each_set(rng):
    sample, sets = draw("ranked sets", 5000, rng), np.sort(rng.weibull(1.5, (2, 3, 5000, 3)))
    sums = [(np.exp(sample.x) * (sample.below == i)).sum(axis=0) for i in range(3)]
    assert_alike(sums, [sets[:, i, :, i].sum(axis=0) for i in range(3)])
    assert (sample.below + sample.above == 2).all()


@pytest.mark.parametrize("name", SCHEMES | OTHERS)
def test_more_tests_leave_the_first_ones_as_they_were(name):
    few, many = (draw(name, size, np.random.default_rng(1)) for size in (3, 50))
    for field in ("x", "failed", "units"):
        np.testing.assert_allclose(getattr(few, field), getattr(many, field)[:, :3], rtol=1e-13)


@pytest.mark.parametrize(
    ("removals", "stop"), [([5] * 5, 0.1), ([0] * 9 + [20], 0.5), ([1] * 150, 0.9), ([3] * 4, None)]
)
def test_expected_failures_and_duration_agree_with_simulation(removals, stop, rng):
    scheme = progressive(removals, stop)
    sample = scheme.draw(LIFE, 30_000, rng)
    noise = rng.normal(0, 1e-6, sample.size)  # a fixed count has no error of its own
    assert_mean(
        (sample.failures + noise)[sample.failures > 0], scheme.expected_sample(LIFE).failures[0]
    )
    assert_mean(np.exp(sample.top) + noise, scheme.expected_duration(LIFE)[0])


def test_expected_failures_of_a_type_i_test_are_binomial():
    chance = 1 - np.exp(-(0.3**1.5))
    expected = 12 * chance / (1 - (1 - chance) ** 12)
    assert progressive([0] * 12, 0.3).expected_sample(LIFE).failures[0] == pytest.approx(expected)


def test_censoring_times_come_from_the_reversed_kaplan_meier_estimate(rng):
    # Censored at 0.2 (one of four) and at 1 (one of two): the chances are 1/4, 3/8 and never.
    data = tabulate(np.array([0.2, 0.5, 1, 2]), np.array([0, 1, 0, 1]), np.array([1, 0, 1, 0]))
    sample = RandomCensoring.estimate(data).draw(LIFE, 20_000, rng)
    fails = 1 - np.exp(-(0.2**1.5)) / 4 - np.exp(-1) * 3 / 8
    assert_mean(sample.failures / 4, fails)


def test_coarsening_of_right_censored_data_is_random_censoring(rng):
    data = tabulate(np.array([0.2, 0.5, 1, 2]), np.array([0, 1, 0, 1]), np.array([1, 0, 1, 0]))
    ours, theirs = (
        scheme.draw(LIFE, 5000, rng)
        for scheme in (RandomCoarsening(data), RandomCensoring.estimate(data))
    )
    assert_alike([ours.failures, *ours.x.round(9)], [theirs.failures, *theirs.x.round(9)])


def test_coarsening_keeps_a_detection_limit_and_each_entry(rng):
    x, ones = np.array([0.5, 0.5, 0.7, 1.1, 2]), np.ones(5)
    limited = tabulate(x, ones, 0 * ones, lower=np.where(x > 0.5, x, -np.inf))
    sample = RandomCoarsening(limited).draw(LIFE, 5000, rng)
    assert np.exp(sample.x).min() == pytest.approx(0.5)
    assert_mean(sample.lower == -np.inf, 1 - np.exp(-(0.5**1.5)))

    entry = np.array([0.1, 0.2, 0.4, 0.6, 1])
    sample = RandomCoarsening(tabulate(x, ones, 0 * ones, entry=entry)).draw(LIFE, 5000, rng)
    assert np.exp(np.sort(sample.entry, axis=0)) == pytest.approx(entry[:, None] + 0 * sample.x)
    assert_mean(np.exp(1.5 * sample.x) - np.exp(1.5 * sample.entry), 1)


def built(written):
    return parse_scheme(written).build(LIFE)


def observed(**columns):
    records = one_sample(columns, "life").records
    sample = tabulate(records.time, records.failed, records.censored, records.lower, records.entry)
    return Observed(records, sample, 0, "the sample", lambda row: f"row {row + 1}")


@pytest.mark.parametrize("name", SCHEMES)
def test_a_scheme_accepts_what_it_draws(name, rng):
    scheme = built(SCHEMES[name])
    for _ in range(20):
        sample = scheme.draw(LIFE, 1, rng).decoded(LIFE.axis)
        failed, censored = sample.failed[:, 0], (sample.units - sample.failed)[:, 0]
        data = observed(time=sample.x[:, 0], failures=failed, removed=censored)
        assert scheme.checked_sample(data) is data.sample


@pytest.mark.parametrize(
    ("written", "columns", "message"),
    [
        ("units: 4", {}, "it has 4 units, but the data have 3"),
        ("units: 3, failures: 2", {}, "it ends at failure 2, but the data have 3"),
        ("units: 3, stop: 2.5", {}, "a failure at 3, after the test has ended"),
        ("1, 0, 0", {"removed": [0, 1, 0]}, "withdraws 1 units at 1, where the data withdraw 0"),
        ("units: 3", {"lower": [0.5, 2, 3]}, "the data have intervals"),
        ("units: 3, inspections: [1, 3]", {}, "cannot give what the data have at 2"),
        ("lower_records: 3", {}, "row 2 is not below the record before it"),
        ("upper_records: 3", {"status": [1, 1, 0]}, "the data have censored ones"),
        ("ranked_set: 3", {"rank": [1, 1, 2]}, "each rank from 1 to 3 equally often"),
        ("upper_record_set: 3", {"rank": [1, 1, 2]}, "each rank from 1 to 3 equally often"),
        ("ranked_set: 3, ranks: [1, 1, 3]", {"rank": [1, 2, 3]}, "has the ranks 1, 1, 3, but"),
    ],
)
def test_a_scheme_refuses_what_it_cannot_give(written, columns, message):
    with pytest.raises(InputError, match=message):
        built(written).checked_sample(observed(time=[1, 2, 3], **columns))


def test_a_scheme_adds_what_the_file_leaves_out():
    data = observed(time=[3, 1, 2])
    assert built("ranked_set: 3").checked_sample(data).below[:, 0].tolist() == [1, 2, 0]
    inspected = built("units: 3, inspections: [1, 2, 3]").checked_sample(data)
    assert inspected.lower[:, 0].tolist() == [-np.inf, 1, 2]


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("units: 5", "5 units, all until they fail."),
        ("0*4, 1, 2", "9 units, until 6 failures; the removals are 0 (4 times), 1, 2."),
        ("units: 5, stop: {fraction: 0.4}", "5 units; the test ends by the side's 0.4 quantile."),
        ("units: 5, stop: 1, stop_rule: later", "5 units; the test runs at least until t = 1."),
        (
            "units: 5, failures: 2, removals: {binomial: 0.3}",
            "5 units, until 2 failures; at each, any spare unit is withdrawn with the chance 0.3.",
        ),
        ("units: 9, inspections: [0.5, 2]", "9 units, inspected at t = 0.5, t = 2."),
        ("lower_records: 3", "3 lower records."),
        ("ranked_set: 3", "Ranked sets of 3, in 1 cycle."),
        (
            "ranked_set: 3, ranks: [1, 3], repeats: 2",
            "Ranked sets of 3, in 2 cycles that each measure the ranks 1, 3.",
        ),
        ("upper_record_set: 3", "1 upper record set of 3."),
        ("lower_records: 3, repeats: 2", "2 independent runs, each of 3 lower records."),
        ("units: 5, stop: 1, repeats: 2", "10 units; the test ends by t = 1."),
    ],
)
def test_a_scheme_describes_itself(written, words):
    assert describe_scheme([(built(written), LIFE)]) == words


@pytest.mark.parametrize("name", SCHEMES | OTHERS)
def test_samples_scale_with_the_lifetimes_only_if_no_clock_decides(name):
    scheme = built((SCHEMES | OTHERS)[name])
    first, second = (
        scheme.draw(life, 200, np.random.default_rng(1))
        for life in (LIFE, member("weibull", 1, np.log(1.5)))
    )
    shifted = np.ptp(first.x - second.x) < 1e-9 and (first.units == second.units).all()
    assert shifted == scheme.order_only
