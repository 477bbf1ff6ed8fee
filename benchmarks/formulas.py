"""Families that users write as formulas, against release 1.1.0 and against loops over SciPy."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml
from scipy import integrate, optimize, special

import stressrel
from benchmarks.release import make, released, seconds
from benchmarks.studies import Spec, run, simulate, times
from benchmarks.timing import ROOT, Rows, in_turn, python, scaled
from stressrel.study.design import load

RELEASE = "a8c4112"  # the commit of 1.1.0
RESAMPLES, DRAWS = 250, 1000
REMOVED = 10  # units, at the first of 20 failures
PAPER = ROOT / "benchmarks" / "power_lindley.yaml"


class Case(NamedTuple):
    """The first parameter is each sample's own, and the others are common."""

    title: str
    key: str
    formula: str
    stress: dict[str, float]
    strength: float  # its first parameter
    log_pdf_and_sf: Callable[..., tuple[np.ndarray, np.ndarray]]  # as a script would write them
    resampled: int = 200  # how many replications to bootstrap

    def spec(self, *methods: str) -> Spec:
        first, *common = self.stress
        family = {self.key: self.formula, "parameters": dict.fromkeys(self.stress, "positive")}
        truth = {"stress": self.stress, "strength": self.stress | {first: self.strength}}
        return {
            "families": {"mine": family},
            "distribution": "mine",
            "fit": {"common": common},
            "parameters": {"p": truth},
            "schemes": {"s": {"removals": f"{REMOVED}, 0*19"}},
            "priors": {"weak": [1, 1]},
            "bootstrap": {"resamples": RESAMPLES},
            "methods": ["mle", *methods],
        }

    @property
    def start(self) -> np.ndarray:
        """The true log parameters: the strength's first, and then all of the stress's."""
        return np.log([self.strength, *self.stress.values()])

    def sides(self, logs: np.ndarray) -> tuple[list[float], list[float]]:
        strength, stress, *common = np.exp(logs)
        return [stress, *common], [strength, *common]

    def log_likelihood(self, logs: np.ndarray, samples: np.ndarray) -> float:
        total = 0.0
        for time, values in zip(samples, self.sides(logs), strict=True):
            log_pdf, log_sf = self.log_pdf_and_sf(time, *values)
            total += log_pdf.sum() + REMOVED * log_sf[0]
        return total

    def reliability(self, logs: np.ndarray) -> float:
        stress, strength = self.sides(logs)

        def integrand(t: float) -> float:
            return np.exp(self.log_pdf_and_sf(t, *stress)[0] + self.log_pdf_and_sf(t, *strength)[1])

        return integrate.quad(integrand, 0, np.inf, epsabs=1e-4)[0]


def power_lindley(t, b, a):
    y = t**a
    return np.log(a * b * b / (b + 1) * (1 + y) * y / t) - b * y, np.log1p(b * y / (b + 1)) - b * y


def birnbaum_saunders(t, b, a):
    root = np.sqrt(t / b)
    z = (root - 1 / root) / a
    log_pdf = np.log((root + 1 / root) / (2 * a * t * np.sqrt(2 * np.pi))) - z * z / 2
    return log_pdf, special.log_ndtr(-z)


def marshall_olkin(t, a, b):
    log_denominator = np.log1p((a - 1) * np.exp(-b * t))
    return np.log(a * b) - b * t - 2 * log_denominator, np.log(a) - b * t - log_denominator


def exponentiated_weibull(t, s, k, a):
    y = (t / s) ** k
    base = -np.expm1(-y)
    return np.log(a * k * y / t) + (a - 1) * np.log(base) - y, np.log1p(-(base**a))


CASES = (
    Case(
        "Power Lindley",
        "sf",
        "(1 + b*t**a/(b + 1)) * exp(-b*t**a)",
        {"b": 2, "a": 1.5},
        0.8,
        power_lindley,
    ),
    Case(
        "Birnbaum-Saunders",
        "cdf",
        "Phi((sqrt(t/b) - sqrt(b/t)) / a)",
        {"b": 1, "a": 0.5},
        1.5,
        birnbaum_saunders,
    ),
    Case(
        "Marshall-Olkin exponential",
        "sf",
        "a*exp(-b*t) / (1 - (1 - a)*exp(-b*t))",
        {"a": 1, "b": 1},
        3,
        marshall_olkin,
    ),
    Case(
        "Exponentiated Weibull",
        "cdf",
        "(1 - exp(-(t/s)**k))**a",
        {"s": 1, "k": 1.5, "a": 2},
        1.5,
        exponentiated_weibull,
        resampled=40,
    ),
)


def scipy_fit(case: Case, samples: np.ndarray) -> np.ndarray:
    return optimize.minimize(lambda logs: -case.log_likelihood(logs, samples), case.start).x


def metropolis(case: Case, samples: np.ndarray) -> list[float]:
    """R at each step of a random walk under Gamma(1, 1) priors."""

    def height(logs: np.ndarray) -> float:
        return case.log_likelihood(logs, samples) + np.sum(logs - np.exp(logs))

    rng, logs = np.random.default_rng(1), case.start
    here, draws = height(logs), [case.reliability(logs)]
    for _ in range(DRAWS):
        proposal = logs + 0.15 * rng.normal(size=len(logs))
        if np.log(rng.random()) < (there := height(proposal)) - here:
            logs, here = proposal, there
            draws.append(case.reliability(logs))
        else:
            draws.append(draws[-1])
    return draws


def loop_seconds(case: Case, share: float) -> tuple[float, float]:
    """What the loops take for one data set's resamples, which they only fit, and its posterior."""
    inference = simulate(case.spec(), scaled(40, share))
    data = times(inference)

    def fits() -> list[np.ndarray]:
        return [scipy_fit(case, samples) for samples in data]

    found = [case.reliability(logs) for logs in fits()]
    assert np.nanmedian(np.abs(found - special.expit(inference.mle))) < 1e-4
    fitting, walking = in_turn(fits, lambda: [metropolis(case, one) for one in data[:2]], rounds=2)
    return fitting / len(data) * RESAMPLES, walking / 2


def each_data_set(spec: Spec, count: int, old: Path) -> np.ndarray:
    """The seconds that today's code and the old take for a replication, at best of two rounds."""
    rounds = [[seconds(code, spec, count) for code in (ROOT, old)] for _ in range(2)]
    return np.min(rounds, axis=0) / count


def studies(share: float) -> Rows:
    with released(RELEASE) as old:
        for case in CASES:
            loops = loop_seconds(case, share)
            parts = (
                ("both bootstraps", case.spec("boot_p", "boot_t"), case.resampled, "20×"),
                ("Bayes and HPD", case.spec("bayes", "hpd"), 500, "10×"),
            )
            for (what, spec, size, aim), loop in zip(parts, loops, strict=True):
                count = scaled(size, share)
                now, then = each_data_set(spec, count, old)
                for other, time, wanted in (("1.1.0", then, aim), ("a SciPy loop", loop, "")):
                    measured = f"{1e3 * now:.1f} against {1e3 * time:.0f} ms a data set"
                    name = f"{case.title}: {what}, against {other}"
                    yield name, measured, f"{time / now:.0f}×", wanted


BUILT_IN = {
    "gamma": ({"scale": 1, "shape": 2}, {"common": ["shape"]}),
    "weibull3": ({"scale": 1, "shape": 3, "threshold": 1}, {"common": ["shape"]}),
    "scipy.nakagami": ({"scale": 1, "nu": 2, "loc": 0}, {"common": ["nu"], "known": ["loc"]}),
}


def other_families(share: float) -> Rows:
    """The families of the general engine that are not formulas."""
    count = scaled(40, share)
    with released(RELEASE) as old:
        for name, (stress, fit) in BUILT_IN.items():
            truth = {"p": {"stress": stress, "strength": stress | {"scale": 2}}}
            spec = CASES[0].spec("boot_p", "boot_t") | {"families": {}, "distribution": name}
            spec |= {"parameters": truth, "fit": fit}
            now, then = 1e3 * each_data_set(spec, count, old)
            measured = f"{now:.1f} against {then:.0f} ms a data set"
            yield f"`{name}`: both bootstraps, against 1.1.0", measured, f"{then / now:.1f}×", ""


def paper(share: float) -> Rows:
    assert len(load(PAPER).cells) == 24
    ours = run(PAPER, "--jobs", 2, "--replications", scaled(1000, share))
    main = make("kumaraswamy", ROOT, ROOT, share)
    measured = f"{ours.seconds:.0f} against {main.seconds:.0f} s"
    what = "A paper on the power Lindley, against `make kumaraswamy`"
    yield what, measured, f"{ours.seconds / main.seconds:.1f}×", "≤ 3×"


def hazard(share: float) -> Rows:
    @stressrel.register_family
    class Burr(stressrel.ProportionalHazards):
        name, shape_name = "by_class", "b"

        def cumulative_hazard(self, time, shape):
            return np.log1p(time**shape)

        def hazard(self, time, shape):
            return shape / time / (1 + time**-shape)

        def time_at(self, cumulative_hazard, shape):
            return np.expm1(cumulative_hazard) ** (1 / shape)

    spec = CASES[0].spec("wald", "boot_p", "boot_t", "bayes", "hpd") | {
        "families": {"mine": {"cumulative_hazard": "log1p(t**b)", "parameters": {"b": "positive"}}},
        "parameters": {"p": {"stress": {"rate": 2}, "strength": {"rate": 1}, "b": 1.5}},
        "fit": "common",
    }
    count = scaled(500, share)
    runs = (
        partial(stressrel.run, spec | {"distribution": name}, jobs=1, replications=count)
        for name in ("mine", "by_class")
    )
    written, coded = in_turn(*runs, rounds=3)
    what = "A cumulative hazard's time in YAML, against a Python class"
    yield what, f"{written:.2f} against {coded:.2f} s", f"{written / coded:.2f}×", "≤ 2×"


def small_fits(share: float) -> Rows:
    """The whole command, on twenty values of each side."""
    families = {f"f{i}": case.spec()["families"]["mine"] for i, case in enumerate(CASES)}
    families["density"] = {
        "pdf": "b**a * t**(a - 1) * exp(-b*t) / gamma(a)",
        "parameters": {"a": "positive", "b": "positive"},
    }
    values = np.random.default_rng(1).gamma(3, [0.3, 0.5], (20, 2))
    with tempfile.TemporaryDirectory() as folder:
        data, plugin = Path(folder) / "data.csv", Path(folder) / "families.yaml"
        np.savetxt(data, values, "%.4f", ",", header="stress,strength", comments="")
        plugin.write_text(yaml.safe_dump({"families": families}))

        def fit(*options: object) -> float:
            rounds = range(scaled(3, share))
            return min(python("-m", "stressrel", "fit", data, *options).seconds for _ in rounds)

        default = fit()
        titles = [*(case.title for case in CASES), "A density alone"]
        for title, name in zip(titles, families, strict=True):
            own = fit("--plugin", plugin, "--family", name)
            measured = f"{own:.1f} against {default:.1f} s"
            yield (
                f"{title}: `fit`, against the default fit",
                measured,
                f"{own / default:.1f}×",
                "1×",
            )
