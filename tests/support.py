"""What several test files need."""

from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy import integrate, stats

from stressrel.analysis.observations import Observations
from stressrel.analysis.schemes import infer
from stressrel.distributions.families import FAMILIES, find_family
from stressrel.distributions.family import Parametric
from stressrel.distributions.transformed import Transformed
from stressrel.inference.batch import Inference
from stressrel.inference.selection import encode
from stressrel.inference.setting import Options, Setting
from stressrel.methods import METHODS
from stressrel.model.custom import ESTIMANDS
from stressrel.model.estimands import Reliability
from stressrel.model.events import SINGLE
from stressrel.model.model import Model
from stressrel.model.priors import FLAT
from stressrel.report.study import page, topics
from stressrel.schemes.progressive import Progressive
from stressrel.sides import SIDES
from stressrel.spec.model import model_of_truth, model_of_values

ROOT = Path(__file__).parent.parent
EXPERIMENTS = ROOT / "experiments"
DATA = EXPERIMENTS / "data"
REFERENCE = ROOT / "tests" / "reference"

ALL_FAMILIES = [*FAMILIES.values(), find_family("phr", "gamma(a=2, scale=3)")]
TRANSFORMED = [family for family in ALL_FAMILIES if isinstance(family, Transformed)]
STRESS = np.array([2.1, 3.4, 4.0, 5.2, 6.9])
STRENGTH = np.array([4.4, 6.1, 7.5, 8.3, 10.2])

ERRORS = 4.5  # Monte Carlo errors; a right value is this far off once in 150,000 checks


@contextmanager
def own_registries():
    with patch.dict(FAMILIES), patch.dict(METHODS), patch.dict(ESTIMANDS):
        yield


def with_figures():
    """A decorator, or a context, in which a run draws its figures."""
    return patch.object(page, "MAX_DRAWN", topics.MAX_DRAWN)


def member(family, intercept=0.3, shape=0.4):
    """In a family that has no intercept, the numbers stand for -log scale and log shape."""
    if isinstance(family, str):
        family = find_family(family)
    numbers = (intercept, shape)
    if not isinstance(family, Transformed):
        values = (-intercept if len(family.parameters) > 1 else intercept, shape + 0.6, 0.5)
        if family.name == "lognormal3":
            values = (-intercept / 2, shape + 0.4, 0.5)
        named = {
            p.name: np.array([float(v)]) for p, v in zip(family.parameters, values, strict=False)
        }
        return Parametric.of(family, named)
    return Parametric(family, tuple(np.array([float(number)]) for number in numbers))


def two_sides(stress, strength=None, common=None):
    """The model of a stress and a strength with these families."""
    return Model.build(dict(zip(SIDES, (stress, strength or stress), strict=True)), common)


def model_of(truth, sharing):
    return model_of_truth(sharing, two_sides(*(each.family for each in truth)), truth)


def reliability_of(system=None):
    return Reliability.of((system or SINGLE).event())


def true_logit(truth, system=None):
    """logit R for a stress and a strength."""
    return reliability_of(system).true_value(two_sides(*(each.family for each in truth)), truth)


def progressive(removals, stop=None):
    return Progressive(np.array(removals), stop)


def simulated(
    family, sharing, scheme, size, *, intercepts=(0.3, -0.7), system=None, seed=5, **options
):
    """A batch of data sets, and the true logit R."""
    truth = tuple(member(family, intercept) for intercept in intercepts)
    model, rng = model_of(truth, sharing), np.random.default_rng(seed)
    samples = tuple(scheme.draw(side, size, rng) for side in truth)
    setting = Setting(model, (scheme, scheme), Options(**options), reliability_of(system))
    return Inference(setting, samples, seed), true_logit(truth, system)


def answer(name, inference, prior=FLAT):
    return METHODS[name](inference, prior)


def assert_mean(values, expected):
    """The mean of simulated values is `expected`, within Monte Carlo error."""
    values = np.asarray(values, dtype=float)
    assert abs(values.mean() - expected) <= ERRORS * values.std(ddof=1) / np.sqrt(values.size)


def assert_rate(events, expected):
    assert stats.binomtest(int(np.sum(events)), np.size(events), expected).pvalue > 1e-5


def integral(function, low, high):
    return integrate.quad(function, low, high, epsabs=0, epsrel=1e-10, limit=300)[0]


def spec(**changes):
    """A small study, as a mapping."""
    return {
        "distribution": "weibull",
        "replications": 200,
        "parameters": {"p": {"stress": {"rate": 2}, "strength": {"rate": 1}, "shape": 1.5}},
        "schemes": {"s": {"removals": [2, 0, 2, 0, 2, 0]}},
        "methods": ["mle", "wald"],
    } | changes


def figures(result):
    return {(figure.method, figure.measure): figure for figure in result.figures}


def contents(folder):
    return {file.name: file.read_bytes() for file in Path(folder).iterdir() if file.is_file()}


def fitted(family, stress, strength, *, common=None, known=None, **options):
    """One data set under a model, without the checks that make `fit` slow."""
    model = model_of_values(two_sides(find_family(family)), common, known or {})
    in_user_units = Observations.of(stress, strength, 0).in_user_units
    setting = Setting(model, tuple(map(infer, in_user_units)), Options(**options))
    return Inference(setting, encode(model, in_user_units), 1)
