"""Known sides: their notation, and R against SciPy's own quadrature."""

import doctest
from functools import cache

import numpy as np
import pytest
from scipy import integrate, special, stats

from stressrel import InputError
from stressrel.distributions import moments
from stressrel.distributions.families import find_family
from stressrel.distributions.family import Parametric
from stressrel.distributions.moments import Summary
from stressrel.model.events import System
from stressrel.model.target import Target
from stressrel.spec.known import known_variable
from tests.support import reliability_of, two_sides

pytestmark = pytest.mark.usefixtures("quietly")


def known(given):
    return known_variable("stress", given).distribution


def logit(sides, system, rough=False):
    return system.event().logit(dict(zip(("stress", "strength"), sides, strict=True)), rough=rough)


@cache
def cuts_for(frozen):
    """The ends of its support, and quantiles far into both tails."""
    tails = 10.0 ** -np.arange(0.5, 60, 2)
    return [*frozen.support(), *frozen.ppf(tails), *frozen.isf(tails)]


def failure_probability(stress, strength, system):
    """∫ f_strength · P(some stress is larger), in pieces that end at every kink."""
    s, k, loads = system.s, system.k, system.loads

    def integrand(t):
        others = special.comb(k - 1, s - 1)
        if k > 1:  # SciPy's truncated normal is slow, and one strength needs neither of its tails.
            others = others * strength.sf(t) ** (s - 1) * strength.cdf(t) ** (k - s)
        return k * strength.pdf(t) * others * -np.expm1(loads * np.log1p(-stress.sf(t)))

    cuts = np.unique(np.clip([cuts_for(stress), cuts_for(strength)], *strength.support()))
    cuts = cuts[np.isfinite(cuts)]
    return np.nansum(integrate.tanhsinh(integrand, cuts[:-1], cuts[1:], maxlevel=5).integral)


def cut_normal(mean, sd, low=-np.inf, high=np.inf):
    return stats.truncnorm((low - mean) / sd, (high - mean) / sd, mean, sd)


SIDES = {
    "normal(mean=10, sd=2, min=7)": cut_normal(10, 2, 7),
    "normal(mean=10, sd=0.1, max=10.05)": cut_normal(10, 0.1, high=10.05),
    "normal(mean=10, sd=5, min=8, max=12)": cut_normal(10, 5, 8, 12),
    "normal(mean=0, sd=1, min=9)": cut_normal(0, 1, 9),
    "weibull(scale=2, shape=1.3, threshold=8)": stats.weibull_min(1.3, 8, 2),
    "gumbel(location=10, scale=1)": stats.gumbel_r(10, 1),
    "scipy.uniform(8, 4)": stats.uniform(8, 4),
}
LOCATIONS, SPREADS = (each.ravel() for each in np.meshgrid([4, 7.1, 10, 11.9, 25], [0.05, 0.3]))
LOGNORMALS = [stats.lognorm(s, scale=m) for m, s in zip(LOCATIONS, SPREADS, strict=True)]


@pytest.mark.parametrize("system", [System(), System(2, 4, 30)], ids=["single", "system"])
@pytest.mark.parametrize("known_is_stress", [True, False])
@pytest.mark.parametrize("text", SIDES)
def test_a_known_side_against_a_batch(text, known_is_stress, system):
    order = slice(None, None, 1 if known_is_stress else -1)
    values = {"meanlog": np.log(LOCATIONS), "sdlog": -np.log(SPREADS)}
    sides = (known(text), Parametric.of(find_family("lognormal"), values))[order]
    z = logit(sides, system)
    expected = np.array(
        [failure_probability(*(SIDES[text], other)[order], system) for other in LOGNORMALS]
    )
    within = expected > 1e-45  # the reach of that quadrature
    assert special.expit(-z[within]) == pytest.approx(expected[within], rel=2e-6, abs=0)
    assert (z[~within] > 100).all()
    assert logit(sides, system, rough=True) == pytest.approx(z, abs=0.01, rel=2e-3)


@pytest.mark.parametrize("value", [-40, 1, 30])
def test_a_constant_keeps_both_tails(value):
    point, normal = known(value), known("normal(mean=0, sd=1)")
    z = special.log_ndtr(-value) - special.log_ndtr(value)
    for sides, sign in (((point, normal), 1), ((normal, point), -1)):
        assert logit(sides, System()) == pytest.approx(sign * z)


def test_repeated_loads_of_one_family_have_a_product_form():
    family, ratio = find_family("exponential"), np.array([0.5, 3, 1e12])
    sides = tuple(Parametric.of(family, {"rate": np.log(r)}) for r in (ratio, np.ones(1)))
    log_r = -np.log1p(1 / (np.arange(1, 51)[:, None] * ratio)).sum(axis=0)
    model, reliability = two_sides(family), reliability_of(System(loads=50))
    for z in (reliability(model, sides), reliability.by_gap(model).logit(np.log(ratio))):
        assert special.log_expit(z) == pytest.approx(log_r, rel=1e-7, abs=0)


@pytest.mark.parametrize(
    ("family", "mean", "cov"),
    [
        *((name, 3e8, cov) for name in ("weibull", "lognormal", "gamma") for cov in (0.002, 2)),
        *((name, 2e-5, 0.6) for name in ("gumbel", "logistic", "rayleigh", "gompertz", "normal")),
        *((name, 40, 1.5) for name in ("loglogistic", "inverse_weibull", "scipy.gamma")),
        *((name, 0.7, 0.3) for name in ("kumaraswamy", "burr12", "chen", "scipy.gumbel_l")),
        ("generalized_exponential", 500, 0.1),
        ("generalized_rayleigh", 500, 0.1),
    ],
)
def test_a_family_by_its_moments(family, mean, cov):
    summary = Summary.of(known(f"{family}(mean={mean}, cov={cov})"))
    assert (summary.mean, summary.sd) == pytest.approx((mean, mean * cov), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("exponential(mean=10, threshold=2)", stats.expon(2, 8)),
        ("weibull3(mean=5, shape=2, threshold=1)", stats.weibull_min(2, 1, 8 / np.pi**0.5)),
        ("lognormal(meanlog=1, sdlog=2.5)", stats.lognorm(2.5, scale=np.e)),
        ("normal(mean=4, cov=0.5, threshold=1, min=3, max=9)", cut_normal(4, 2, 3, 9)),
        (stats.triang(0, 2, scale=3), stats.triang(0, 2, 3)),
    ],
)
def test_summaries(given, expected):
    summary = Summary.of(known(given))
    assert (summary.mean, summary.sd) == pytest.approx((expected.mean(), expected.std()))
    percents = np.array(list(summary.percentiles), dtype=float)
    assert list(summary.percentiles.values()) == pytest.approx(expected.ppf(percents / 100))


def test_the_example_of_a_summary_holds():
    assert doctest.testmod(moments) == (0, 4)  # failed, attempted


def test_a_moment_that_does_not_exist_is_nan():
    summary = Summary.of(known("loglogistic(scale=1, shape=2)"))
    assert summary.mean == pytest.approx(np.pi / 2)
    assert np.isnan(summary.sd)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("__import__('os').getcwd()", "cannot read"),
        ("normal(mean=1+1, sd=1)", "must be a number"),
        ("normal(mean=1e999, sd=1)", "must be a number"),
        ("normal(10, 1)", "like name=value"),
        ("normal(mean=1, mean=2)", "once each"),
        ("normal(mean=1, sd=-1)", "sd must be positive"),
        ("normal(mean=-1, cov=0.1)", "positive mean"),
        ("normal(mean=1, sd=1, min=3, max=2)", "below its max"),
        ("weibul(scale=1, shape=2)", "did you mean 'weibull'"),
        ("weibull(scale=1)", "scale and shape, or its mean with sd or cov"),
        ("weibull(scale=1, shape=2, mean=3)", "needs just"),
        ("weibull(scale=1, rate=1, shape=2)", "say the same"),
        ("weibull(mean=3, sd=1, threshold=4)", "less any threshold"),
        ("weibull(scale=1, shape=2, max=-1)", "no values"),
        ("gompertz(mean=1, cov=2)", "no gompertz with these moments"),
        ("scipy.gamma(scale=2)", "needs a"),
        (stats.poisson(3), "frozen continuous"),
        (stats.norm([1, 2]), "array"),
        (float("nan"), "not a number"),
    ],
)
def test_a_fault_is_named(given, cause):
    with pytest.raises(InputError, match=cause):
        known(given)


def test_a_factor_is_enough_or_does_not_exist():
    for goal in (0.2, 0.9):
        target = Target.judge(goal, np.log, tolerance=1e-3)
        assert target.met == (goal < 0.5)
        assert 1 <= target.strength_factor / (goal / (1 - goal)) < 1.003
    assert np.isnan(Target.judge(0.9, np.tanh).strength_factor)
