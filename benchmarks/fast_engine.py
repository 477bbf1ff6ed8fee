"""The fast engine against plain loops and other packages, all on one core."""

import os
import subprocess
import sys
from functools import partial

import numpy as np
from scipy.optimize import minimize_scalar

import stressrel
from benchmarks.studies import BOOTSTRAP, Spec, simulate, times
from benchmarks.survreg import against_survreg
from benchmarks.timing import ROOT, Rows, in_turn, rates, scaled
from stressrel.inference.engines import maximise
from stressrel.methods import METHODS
from stressrel.numerics import quiet

# These are as in BOOTSTRAP, where four units leave at each failure: the one that fails, and three.
FAILURES, LEAVING, RESAMPLES = 10, np.full(10, 4.0), 250
BLOCK = 500  # data sets, as in a study
AVERAGED: Spec = {
    "distribution": {"stress": "normal", "strength": "weibull"},
    "parameters": {
        "p": {"stress": {"mean": 100, "sd": 12}, "strength": {"shape": 14}, "reliability": 0.99}
    },
    "schemes": {"s": {"units": 25, "failures": 15}},
    "methods": ["averaged", "matching"],
    "draws": 512,
}


def scipy_fit(samples: np.ndarray) -> float:
    """The common Kumaraswamy shape of samples (2, failures), from the profile likelihood."""

    def deviance(shape: float) -> float:
        total = 0.0
        for time in samples:
            hazard = -np.log1p(-(time**shape))
            total += FAILURES * np.log(shape * FAILURES / (LEAVING @ hazard))
            total += (shape - 1) * np.log(time).sum() + hazard.sum()
        return -total

    return float(minimize_scalar(deviance, bounds=(0.05, 20), method="bounded").x)


@quiet
def bootstrap_seconds(size: int) -> tuple[float, float]:
    """The time of one fit within a whole study, and within a loop over the data sets."""
    inference = simulate(BOOTSTRAP, size)
    data, shapes = times(inference), inference.estimate.distributions[0].natural("shape")

    def loop() -> list[float]:
        return [scipy_fit(samples) for samples in data]

    np.testing.assert_allclose(loop(), shapes, rtol=1e-4)
    ours, theirs = in_turn(partial(stressrel.run, BOOTSTRAP, jobs=1, replications=size), loop)
    return ours / size / (RESAMPLES + 1), theirs / size


def bootstrap(share: float) -> Rows:
    """A whole study against a loop. If NumPy uses AVX-512 here, both run again without it."""
    size, what = scaled(2000, share), "A whole bootstrap study, against a SciPy loop"
    yield rates(what, *bootstrap_seconds(size), "300×")
    features = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    if avx512 := [name for name in features if name.startswith(("AVX512", "X86_V4"))]:
        # NumPy chooses its instructions as it loads, so this takes a fresh process.
        script = f"from {__name__} import bootstrap_seconds; print(*bootstrap_seconds({size}))"
        environment = os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(avx512)}
        printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=environment)
        ours, theirs = map(float, printed.split())
        yield rates("The same, with AVX-512 turned off", ours, theirs, "300×")


def other_packages(share: float) -> Rows:
    """The common-shape Weibull fit alone, on the same samples, checked to give the same shapes."""
    import pandas
    from lifelines import WeibullAFTFitter

    size, few = scaled(5000, share), scaled(10, share)
    inference = simulate(BOOTSTRAP | {"distribution": "weibull"}, size)

    def shapes() -> np.ndarray:
        return maximise(inference.model, inference.samples).distributions[0].natural("shape")

    rows = [
        {"set": index, "side": side, "time": time, "status": status, "weight": weight}
        for index, samples in enumerate(times(inference)[: scaled(200, share)])
        for side, sample in enumerate(samples)
        for time in sample
        for status, weight in ((1, 1), (0, 3))
    ]
    yield against_survreg("Weibull fits", shapes, "Surv(time, status) ~ side", rows)

    sets = [one.drop(columns="set") for _, one in pandas.DataFrame(rows).groupby("set")][:few]

    def lifelines() -> list[float]:
        fits = (WeibullAFTFitter().fit(one, "time", "status", weights_col="weight") for one in sets)
        return [np.exp(fit.params_["rho_"].iloc[0]) for fit in fits]

    np.testing.assert_allclose(lifelines(), shapes()[:few], rtol=1e-2)
    ours, theirs = in_turn(shapes, lifelines, rounds=2)
    yield rates("Weibull fits, against lifelines", ours / size, theirs / few)


def plain_gibbs(samples: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The posterior mean and 95% limits of R, from 1,000 sweeps under the flat prior."""

    def state(shape: float) -> tuple[float, np.ndarray, float]:
        hazards = -np.log1p(-(samples**shape))
        return shape, hazards @ LEAVING, samples.size * np.log(shape) + shape * logs + hazards.sum()

    logs, draws = np.log(samples).sum(), []
    shape, exposures, height = state(1.5)
    for _ in range(1000):
        rates = rng.gamma(FAILURES, 1 / exposures)
        proposal = state(shape * np.exp(0.25 * rng.normal()))
        if np.log(rng.random()) < proposal[2] - height - rates @ (proposal[1] - exposures):
            shape, exposures, height = proposal
        draws.append(rates[0] / rates.sum())
    return np.array([np.mean(draws), *np.quantile(draws, [0.025, 0.975])])


def answer(spec: Spec, size: int, *methods: str) -> None:
    """Simulate `size` data sets, and run these methods on them."""
    inference = simulate(spec, size)
    for name in methods:
        METHODS[name](inference)


def posterior(share: float) -> Rows:
    size, few = scaled(BLOCK, share), scaled(20, share)
    data, rng = times(simulate(BOOTSTRAP, few)), np.random.default_rng(1)
    ours, loop = in_turn(
        partial(answer, BOOTSTRAP, size, "bayes", "credible"),
        lambda: [plain_gibbs(samples, rng) for samples in data],
    )
    ours, loop = 1e3 * ours / size, 1e3 * loop / few
    what = "Posterior mean and interval, against a Gibbs loop"
    yield what, f"{ours:.2f} against {loop:.1f} ms a data set", f"{loop / ours:.0f}×", "50×"


def averaged(share: float) -> Rows:
    size = scaled(BLOCK, share)
    methods = (partial(answer, AVERAGED, size, name) for name in ("averaged", "matching"))
    many, one = (1e3 * seconds / size for seconds in in_turn(*methods, rounds=3))
    what = "The time of `averaged`, against `matching` in the true model"
    yield what, f"{many:.1f} against {one:.2f} ms a data set", f"{many / one:.1f}×", ""
