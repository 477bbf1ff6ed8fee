"""A seed gives the samples that it gave in release 1.1.0.

A cell's random streams are keyed by the SHA-256 of a text: the seed, and for each side its family,
its numbers to ten digits, and its scheme. The texts here are those of release 1.1.0. If one of
these tests fails, mend the code and not the test, or no published table can be made again.
"""

import hashlib
from dataclasses import dataclass
from functools import cache

import pytest
import yaml

import stressrel
from stressrel.distributions.families import BUILT_IN
from stressrel.spec.scheme import SchemeSpec
from stressrel.study.design import load
from tests.support import EXPERIMENTS, spec

COMPLETE = "('Progressive', [0, 0, 0], 1, True)"

# The scheme as written, its real numbers, and the rest of its key.
SCHEMES = [
    ("units: 3", "0", COMPLETE),
    ("units: 3, stop: 0.8", "0.8", "('Progressive', [0, 0, 0], 1, False)"),
    ("units: 5, failures: 3", "0", "('Progressive', [0, 0, 2], 1, True)"),
    ("units: 5, failures: 3, removals: first", "0", "('Progressive', [2, 0, 0], 1, True)"),
    ("units: 5, failures: 3, removals: middle", "0", "('Progressive', [0, 2, 0], 1, True)"),
    ("removals: [2, 1], repeats: 3", "0", "('Progressive', [2, 1], 1, True, 'repeats', 3)"),
    ("units: 1, repeats: 3", "0", COMPLETE),
    ("upper_record_set: 4", "", "('RecordSets', 4, True, 1)"),
    ("lower_record_set: 4, repeats: 2", "", "('RecordSets', 4, False, 2)"),
    ("ranked_set: 3, ranks: [1, 3]", "", "('RankedSets(k=3, cycles=1)', [1, 3])"),
    ("ranked_set: 3, ranks: [1, 2, 3]", "", "('RankedSets(k=3, cycles=1)',)"),
    ("units: 6, failures: 3, removals: equal", "0", "('Progressive', [1, 1, 1], 1, True)"),
    ("removals: [2, 0, 1], label: Idle", "0", "('Progressive', [2, 0, 1], 1, True)"),
    ("removals: [2, 1], group: 3", "0", "('Progressive', [2, 1], 3, True)"),
    (
        "removals: [2, 1], stop: {fraction: 0.5}",
        "0.6931471806",
        "('Progressive', [2, 1], 1, False)",
    ),
    ("removals: [2, 1], stop: 2, stop_rule: later", "2", "('LaterStop', [2, 1], 1, False)"),
    ("removals: [2, 1], stop: 2, stop_rule: adaptive", "2", "('Adaptive', [2, 1], 1, False)"),
    ("removals: [2, 1], stop: 2, min_failures: 1", "2", "('Progressive', [2, 1], 1, False, 1)"),
    (
        "units: 5, failures: 3, removals: {binomial: 0.3}",
        "0 0.3",
        "('Progressive', [0, 0, 2], 1, True)",
    ),
    (
        "units: 5, failures: 3, removals: {binomial: 0.3}, stop: 2, stop_rule: adaptive",
        "2 0.3",
        "('Adaptive', [0, 0, 2], 1, False)",
    ),
    ("units: 9, inspections: [0.5, 1, 2]", "0.5 1 2", "('Inspections', 9)"),
    ("upper_records: 4", "", "('RecordValues(count=4, upper=True)',)"),
    ("lower_records: 4", "", "('RecordValues(count=4, upper=False)',)"),
    ("ranked_set: 3", "", "('RankedSets(k=3, cycles=1)',)"),
    ("ranked_set: 3, cycles: 2", "", "('RankedSets(k=3, cycles=2)',)"),
]

# The family, its parameters as written, and the coordinates that stand for them in the key. Most
# are logarithms, a location enters as an intercept, and some families add an idle 0.
LOG_2, LOG_3 = "0.6931471806", "1.098612289"
FAMILIES = [
    ("exponential", "rate: 2", f"{LOG_2} 0"),
    ("exponential", "mean: 2", f"-{LOG_2} 0"),
    ("exponential", "mean: 1", "0 0"),
    ("weibull", "rate: 2, shape: 3", f"{LOG_2} {LOG_3}"),
    ("weibull", "log_rate: 2, shape: 3", f"2 {LOG_3}"),
    ("weibull", "scale: 2, shape: 3", f"-2.079441542 {LOG_3}"),
    ("rayleigh", "rate: 2, location: 3", f"{LOG_2} 3"),
    ("kumaraswamy", "rate: 2, shape: 3", f"{LOG_2} {LOG_3}"),
    ("gompertz", "rate: 2, shape: 3", f"{LOG_2} {LOG_3}"),
    ("burr12", "rate: 2, shape: 3", f"{LOG_2} {LOG_3}"),
    ("chen", "rate: 2, shape: 3", f"{LOG_2} {LOG_3}"),
    ("gumbel", "location: 2, scale: 3", f"-0.6666666667 -{LOG_3}"),
    ("smallest_extreme", "location: 2, scale: 3", f"-0.6666666667 -{LOG_3}"),
    ("gumbel", "power: 2, scale: 3", f"-{LOG_2} -{LOG_3}"),
    ("inverse_weibull", "scale: 2, shape: 3", f"-2.079441542 {LOG_3}"),
    ("inverse_weibull", "power: 2, shape: 3", f"-{LOG_2} {LOG_3}"),
    ("generalized_exponential", "shape: 2, scale: 3", f"-{LOG_2} {LOG_3}"),
    ("generalized_rayleigh", "shape: 2, scale: 3", f"-{LOG_2} {LOG_3}"),
    ("normal", "mean: 2, sd: 3", f"-0.6666666667 -{LOG_3}"),
    ("lognormal", "meanlog: 2, sdlog: 3", f"-0.6666666667 -{LOG_3}"),
    ("logistic", "location: 2, scale: 3", f"-0.6666666667 -{LOG_3}"),
    ("loglogistic", "scale: 2, shape: 3", f"-2.079441542 {LOG_3}"),
    ("gamma", "scale: 2, shape: 3", f"{LOG_2} {LOG_3}"),
    ("gamma", "rate: 2, shape: 3", f"-{LOG_2} {LOG_3}"),
    ("lindley", "rate: 2", LOG_2),
    ("weibull3", "scale: 2, shape: 3, threshold: 4", f"-2.079441542 {LOG_3} 4"),
    ("lognormal3", "meanlog: 2, sdlog: 3, threshold: 4", f"-0.6666666667 -{LOG_3} 4"),
    ("scipy.fisk", "c: 3", f"{LOG_3} 0 0"),
    ("scipy.skewnorm", "a: 3, loc: 4, scale: 2", f"3 4 {LOG_2}"),
    ("scipy.genpareto", "c: 0.5, loc: 4, scale: 2", f"0.5 4 {LOG_2}"),
]

# A known side as written, and as it is named in the key.
KNOWN = [
    ("330", "330"),
    ("1.50e0", "1.5"),
    ("Weibull(shape = 9.0, scale = 7e1)", "weibull(shape=9, scale=70)"),
    ("burr(rate=2, shape=3)", "burr12(rate=2, shape=3)"),
    ("gumbel(mean=36, cov=0.1)", "gumbel(mean=36, cov=0.1)"),
    ("weibull3(scale=2, shape=3, threshold=1)", "weibull3(scale=2, shape=3, threshold=1)"),
    ("normal(mean=4, sd=1, min=2, max=5)", "normal(mean=4, sd=1, min=2, max=5)"),
    ("scipy.weibull_min(3, scale=2)", "scipy.weibull_min(c=3, scale=2)"),
]

# For each bundled spec, its number of cells and a digest of their keys.
STATED = {
    "bootstrap": (10, "a6940df8e01106ba99ae"),
    "density": (0, "e3b0c44298fc1c149afb"),
    "exponential": (130, "4050dbbed3013c52d599"),
    "hybrid": (3, "af72c4435f62bebc4a89"),
    "kumaraswamy": (144, "a5b824edfce8c38f80ec"),
    "phr": (32, "ebf948d4f272b9349e21"),
    "rayleigh": (36, "055b42cdd239b5ac0fd5"),
    "records": (4, "09c4551a7ad514e58c3f"),
    "system": (2, "491de9923b78621b6637"),
    "three_variables": (6, "092084c1dfcee31e9eec"),
    "weibull": (25, "b4bdae9046c7899acdd8"),
}
# These keys hold ten digits that a search found: a parameter that was solved from `reliability`,
# or in `formula` a stop at a searched quantile. A better search or integral changes their samples.
SEARCHED = {
    "coverage": (580, "05c15f001b6e364032f6"),
    "coverage_averaged": (148, "6f2c70c60439a055f90e"),
    "coverage_general": (90, "a3a9977a8d81a4a70996"),
    "formula": (2, "8c3f3ba8125f58609a3f"),
    "ranked_sets": (6, "d22518a902557fdb019e"),
    "system": (2, "ad0ca9f2bcd35712c78f"),
}


def inline(text):
    return yaml.safe_load(f"{{{text}}}")


def digest(text):
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def side(family, numbers, scheme=COMPLETE):
    return f"({family!r}, {numbers.split()}, {scheme})"


def key(stress, strength, seed=1):
    return digest(f"({seed}, [{stress}, {strength}])")


def key_of(parameters="rate: 1", scheme="units: 3", **changes):
    study = {
        "distribution": "exponential",
        "parameters": {"p": inline(parameters)},
        "schemes": {"s": inline(scheme)},
        "methods": ["mle"],
    }
    (cell,) = load(study | changes).cells
    return cell.experiment.stream_key


def key_of_family(name, numbers):
    """Of two complete samples. The last number is the 0 of a test without a stop."""
    return key(*[side(name, f"{numbers} 0")] * 2)


def test_the_key_of_a_whole_cell():
    text = (
        "(7, [('weibull', ['0.6931471806', '0.4054651081', '0'], "
        "('Progressive', [2, 0, 2, 0, 2, 0], 1, True)), "
        "('weibull', ['0', '0.4054651081', '0'], ('Progressive', [2, 0, 2, 0, 2, 0], 1, True))])"
    )
    (cell,) = load(spec(seed=7)).cells
    assert cell.experiment.stream_key == digest(text)


@pytest.mark.parametrize(("written", "numbers", "rest"), SCHEMES, ids=[s[0] for s in SCHEMES])
def test_the_key_of_a_scheme(written, numbers, rest):
    assert key_of(scheme=written) == key(*[side("exponential", f"0 0 {numbers}", rest)] * 2)


@pytest.mark.parametrize(("name", "parameters", "numbers"), FAMILIES)
def test_the_key_of_a_family(name, parameters, numbers):
    assert key_of(parameters, distribution=name) == key_of_family(name, numbers)


def test_every_family_and_every_key_of_a_scheme_is_pinned():
    assert BUILT_IN.keys() <= {name for name, *_ in FAMILIES}
    written = {name for text, *_ in SCHEMES for name in inline(text)}
    assert SchemeSpec.model_fields.keys() <= written


def test_a_baseline_enters_the_key_as_it_was_typed():
    found = key_of("rate: 2", distribution="phr", baseline="gamma(2.0,scale=3)")
    assert found == key_of_family("phr over gamma(2.0,scale=3)", f"{LOG_2} 0")


def test_the_key_of_a_formula_follows_the_order_and_the_ranges_of_its_parameters():
    mine = {
        "sf": "exp(-(t - start)**c * exp(b) * a * d)",
        "parameters": {
            "c": "positive",
            "b": "real",
            "a": [0, 4],
            "d": [1, ".inf"],
            "start": "real",
        },
        "support": ["start", ".inf"],
    }
    found = key_of("a: 1, b: -2, c: 2, d: 4, start: 5", distribution="own", families={"own": mine})
    assert found == key_of_family("own", f"{LOG_2} -2 -{LOG_3} {LOG_3} 5")


class Power(stressrel.ProportionalHazards):
    name = "power"

    def cumulative_hazard(self, time, shape):
        return time**shape

    def hazard(self, time, shape):
        return shape * time ** (shape - 1)

    def time_at(self, cumulative_hazard, shape):
        return cumulative_hazard ** (1 / shape)


class Shapeless(Power):
    shape_name = None


@dataclass(frozen=True)
class WithRepr(Power):
    """A plugin that has a repr of its own is keyed by that, and not by its name."""

    version: int = 2


@pytest.mark.usefixtures("registries")
@pytest.mark.parametrize(
    ("family", "parameters", "name", "numbers"),
    [
        (Power, "rate: 2, shape: 3", "power", f"{LOG_2} {LOG_3}"),
        (Shapeless, "rate: 2", "power", f"{LOG_2} 0"),
        (WithRepr, "rate: 2, shape: 3", "WithRepr(version=2)", f"{LOG_2} {LOG_3}"),
    ],
)
def test_the_key_of_a_plugins_family(family, parameters, name, numbers):
    stressrel.register_family(family)
    assert key_of(parameters, distribution="power") == key_of_family(name, numbers)


@pytest.mark.usefixtures("registries")
def test_the_key_of_a_family_defined_in_python():
    stressrel.define_family("own", sf=lambda t, a: (1 + t) ** -a, parameters={"a": "positive"})
    assert key_of("a: 2", distribution="own") == key_of_family("own", LOG_2)


@pytest.mark.parametrize(("written", "name"), KNOWN)
def test_a_known_side_has_its_name_an_idle_coordinate_and_no_test(written, name):
    known, sampled = side(name, "0", "('Untested()',)"), side("exponential", "0 0 0")
    assert key_of(known_stress=written) == key(known, sampled)
    assert key_of(known_strength=written) == key(sampled, known)


def test_the_question_and_the_analysis_are_not_in_the_key():
    other = {"system": "2/3", "loads": 4, "level": 0.9, "fit": {"distribution": "weibull"}}
    assert key_of(**other) == key_of_family("exponential", "0 0")


def rests_on_a_search(cell):
    parameters = cell.spec.parameters[cell.parameters.partition(" R=")[0]]
    return bool(parameters.reliability or cell.spec.families)


@cache
def bundled_cells(name):
    return load(EXPERIMENTS / f"{name}.yaml").cells


@pytest.mark.parametrize("name", sorted(file.stem for file in EXPERIMENTS.glob("*.yaml")))
def test_every_bundled_spec_loads(name):
    assert bundled_cells(name)


def keys_of_a_bundled_spec(name, searched):
    cells = bundled_cells(name)
    keys = [cell.experiment.stream_key for cell in cells if rests_on_a_search(cell) == searched]
    return len(keys), digest(" ".join(keys))


@pytest.mark.parametrize("name", STATED)
def test_the_keys_of_the_bundled_cells_whose_numbers_are_stated(name):
    assert keys_of_a_bundled_spec(name, searched=False) == STATED[name]


@pytest.mark.parametrize("name", SEARCHED)
def test_the_keys_of_the_bundled_cells_whose_numbers_are_searched_for(name):
    assert keys_of_a_bundled_spec(name, searched=True) == SEARCHED[name]


def test_a_plan_draws_the_same_samples():
    """A plan's streams are keyed by the seed, a word, the block and the side.

    These intervals come from quadrature, so only other samples can move their mean length. The
    failures are counted in samples of their own.
    """
    truth = {"stress": {"rate": 2}, "strength": {"rate": 1}}
    plan = stressrel.plan(
        parameters=truth, schemes=["units: 12, stop: 1.5"], replications=300, seed=3
    )
    (test,) = plan.schemes
    found = test.length, test.stress_failures, test.strength_failures
    assert found == pytest.approx((0.3645467, 11.408333, 9.311), rel=1e-5)
