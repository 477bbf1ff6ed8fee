"""Random pairs of formula and SciPy distributions whose R and moments have closed forms.

No expected value comes from stressrel. `python -m tests.distributions.closed_forms 2000` tries so
many cases.
"""

import sys
from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy import special, stats

import stressrel

POSITIVE, LINE = "positive", (-np.inf, np.inf)
FORMULAS = {
    "own_lognormal": {"cdf": "Phi(log(t/m) / c)", "parameters": {"m": POSITIVE, "c": POSITIVE}},
    "own_weibull": {"sf": "exp(-(t/m)**c)", "parameters": {"m": POSITIVE, "c": POSITIVE}},
    "own_frechet": {"cdf": "exp(-(t/m)**-c)", "parameters": {"m": POSITIVE, "c": POSITIVE}},
    "own_gamma": {"cdf": "gammainc(c, t/m)", "parameters": {"m": POSITIVE, "c": POSITIVE}},
    "own_cauchy": {
        "cdf": "0.5 + atan((t - m)/s)/pi",
        "parameters": {"m": "real", "s": POSITIVE},
        "support": LINE,
    },
    "two_normals": {
        "cdf": "w*Phi((t - m)/s) + (1 - w)*Phi((t - n)/r)",
        "parameters": {"w": (0, 1), "m": "real", "s": POSITIVE, "n": "real", "r": POSITIVE},
        "support": LINE,
    },
    "two_lognormals": {
        "sf": "w*Phi(-log(t/m)/s) + (1 - w)*Phi(-log(t/n)/r)",
        "parameters": {"w": (0, 1), "m": POSITIVE, "s": POSITIVE, "n": POSITIVE, "r": POSITIVE},
    },
}


class Case(NamedTuple):
    stress: str
    strength: str
    failure: float  # 1 - R
    means: tuple[float, float]  # NaN where there is none


def define_formulas():
    for name, keys in FORMULAS.items():
        stressrel.define_family(name, **keys)


def written(name, **values):
    return f"{name}({', '.join(f'{key}={float(value)!r}' for key, value in values.items())})"


def either(rng, *forms):
    return forms[rng.integers(len(forms))]


def lognormals(rng, unit, spread, index):
    c = np.sqrt(np.log1p((spread * rng.uniform(0.3, 1, 2)) ** 2))
    m = unit * np.exp([0, index * np.hypot(*c)])
    sides = (
        either(rng, written("own_lognormal", m=a, c=b), written("scipy.lognorm", s=b, scale=a))
        for a, b in zip(m, c, strict=True)
    )
    return Case(*sides, special.ndtr(-index), m * np.exp(c**2 / 2))


def extreme_values(rng, unit, spread, index):
    """With one shape, the odds of R are a power of the ratio of the scales."""
    c, odds = 1.28 / spread, special.ndtr(index) / special.ndtr(-index)
    m = unit * odds ** np.array([0, 1 / c])
    own, scipys, sign = either(
        rng, ("own_weibull", "scipy.weibull_min", 1), ("own_frechet", "scipy.invweibull", -1)
    )
    sides = (either(rng, written(own, m=a, c=c), written(scipys, c=c, scale=a)) for a in m)
    # Within a tenth of the shape at which the mean ends, most of it lies beyond any float.
    factor = special.gamma(1 + sign / c) if sign > 0 or c > 1.1 else np.nan if c < 1 else np.inf
    return Case(*sides, 1 / (1 + odds), m * factor)


def gammas(rng, unit, spread, index):
    """At scale 1, one's share of their sum is a beta variable."""
    c = (spread * rng.uniform(0.5, 1, 2)) ** -2
    m = unit / c * np.exp([0, index * np.sqrt(np.log1p((1 / c).sum()))])
    sides = (
        either(rng, written("own_gamma", m=a, c=b), written("scipy.gamma", a=b, scale=a))
        for a, b in zip(m, c, strict=True)
    )
    return Case(*sides, special.betainc(c[1], c[0], m[0] / m.sum()), m * c)


def cauchys(rng, unit, spread, index):
    """Their difference is a Cauchy variable, whose scale is the sum of theirs."""
    s = unit * spread * rng.uniform(0.3, 1, 2)
    m = unit + np.array([0, s.sum() * np.sinh(index)])
    sides = (
        either(rng, written("own_cauchy", m=a, s=b), written("scipy.cauchy", loc=a, scale=b))
        for a, b in zip(m, s, strict=True)
    )
    return Case(*sides, np.arctan2(1, np.sinh(index)) / np.pi, (np.nan, np.nan))


def mixtures(rng, unit, spread, index):
    """Each pair of humps is a pair of normals, on t or on log t."""
    logged = rng.random() < 0.5
    width = np.sqrt(np.log1p(spread**2)) if logged else unit * spread
    sds = width * 10 ** rng.uniform(-1, 0, (2, 2))
    centres = (np.log(unit) if logged else unit) + width * np.array(
        [[0, -1], [0, 1]]
    ) * rng.uniform(0, 30, (2, 1))
    centres[1] += index * np.hypot(*sds[:, 0])
    first = np.array([either(rng, rng.uniform(0.05, 0.95), 10 ** rng.uniform(-9, -1)) for _ in sds])
    weights = np.column_stack([first, 1 - first])
    gaps = (centres[0, :, None] - centres[1]) / np.hypot(sds[0, :, None], sds[1])
    name, middles = ("two_lognormals", np.exp(centres)) if logged else ("two_normals", centres)
    sides = (
        written(name, w=w, m=m, s=s, n=n, r=r)
        for w, (m, n), (s, r) in zip(first, middles, sds, strict=True)
    )
    means = (weights * (np.exp(centres + sds**2 / 2) if logged else centres)).sum(axis=1)
    return Case(*sides, weights[0] @ special.ndtr(gaps) @ weights[1], means)


def inverse_gaussian(rng, unit, spread, index):
    """SciPy's own far quantiles of it are wrong. The stress is a number, and F is Shuster's."""
    mu, load = spread**2, np.exp(-index * np.sqrt(np.log1p(spread**2)) / 2)
    root = 1 / np.sqrt(mu * load)
    mirrored = np.exp(2 / mu + special.log_ndtr(-root * (load + 1)))
    strength = written("scipy.invgauss", mu=mu, scale=unit / mu)
    failure = special.ndtr(root * (load - 1)) + mirrored
    return Case(repr(float(unit * load)), strength, failure, (unit * load, unit))


def uniform_and_normal(rng, unit, spread, index):
    """The mean of Φ over an interval is a difference of z·Φ(z) + φ(z)."""
    width, sd = unit * spread * rng.uniform(0.3, 1, 2)
    z = -index - np.array([width / sd, 0])
    failure = np.diff(z * special.ndtr(z) + stats.norm.pdf(z))[0] * sd / width
    mean = unit + width + index * sd
    sides = (
        written("scipy.uniform", loc=unit, scale=width),
        written("scipy.norm", loc=mean, scale=sd),
    )
    return Case(*sides, failure, (unit + width / 2, mean))


KINDS = (
    lognormals,
    extreme_values,
    gammas,
    cauchys,
    mixtures,
    inverse_gaussian,
    uniform_and_normal,
)
KINDS += (mixtures,)  # They are the hardest, so they come twice as often.


def case(number):
    """Units run from 1e-6 to 1e9, spreads from 0.1% to 300%, and 1 - R down to about 1e-20."""
    rng = np.random.default_rng([17, number])
    unit, spread = 10 ** rng.uniform(-6, 9), 10 ** rng.uniform(-3, np.log10(3))
    return KINDS[number % len(KINDS)](rng, unit, spread, rng.uniform(-1, 9))


def verdict(case):
    """Right, refused or wrong. A mean that is left out although it exists counts as refused."""
    try:
        result = stressrel.calc(case.stress, case.strength)
    except stressrel.InputError:
        return "refused"
    found = np.array([side.mean for side in result.summaries.values()])
    spreads = np.array(
        [side.percentiles["90"] - side.percentiles["10"] for side in result.summaries.values()]
    )
    close = np.abs(found - case.means) <= 1e-6 * (np.abs(case.means) + spreads)
    right = np.isclose(result.reliability.failure_probability, case.failure, rtol=1e-6, atol=0)
    if not (right and (close | np.isnan(found)).all()):
        return "wrong"
    return "refused" if (np.isnan(found) & np.isfinite(case.means)).any() else "right"


if __name__ == "__main__":
    define_formulas()
    counts = Counter()
    for number in range(int(sys.argv[1])):
        counts[found := verdict(case(number))] += 1
        if found != "right":
            print(number, found, case(number), flush=True)
    print(dict(counts))
