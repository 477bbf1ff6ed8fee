"""The general engine's fits against those of other programs, all on one core.

Every fit finds its own starting values, and the programs are first checked to agree.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import stats

from benchmarks.studies import INSPECTED, simulate, times
from benchmarks.survreg import against_survreg
from benchmarks.timing import Rows, in_turn, rates, scaled
from stressrel.data.sample import Samples
from stressrel.inference.engines import fit_group, maximise
from stressrel.inference.groups import Group, groups

BATCH = 5000  # about as many as a bootstrap fits at a time
UNITS, FAILURES = 30, 20
CENSORED = {"schemes": {"s": {"units": UNITS, "failures": FAILURES}}}
FORMULA = {
    "distribution": "twin",
    "families": {
        "twin": {
            "sf": "exp(-(t / scale)**shape)",
            "parameters": {"scale": "positive", "shape": "positive"},
        }
    },
    "fit": {"common": ["shape"]},
}


def shapes(group: Group) -> np.ndarray:
    return fit_group(group).distributions[0].natural("shape")


def gamma(share: float) -> Rows:
    """Gamma fits to right-censored samples, against scipy.stats."""
    size = scaled(BATCH, share)
    inference = simulate(INSPECTED | CENSORED | {"distribution": "gamma", "fit": "separate"}, size)
    group = groups(inference.model, inference.samples)[0]
    samples = [
        stats.CensoredData(failures, right=np.full(UNITS - FAILURES, failures[-1]))
        for failures in times(inference)[: scaled(30, share), 0]
    ]

    def with_scipy() -> list[float]:
        return [stats.gamma.fit(sample, floc=0)[0] for sample in samples]

    np.testing.assert_allclose(with_scipy(), shapes(group)[: len(samples)], rtol=1e-3)
    ours, theirs = in_turn(partial(shapes, group), with_scipy, rounds=3)
    what = "Censored gamma fits, against scipy.stats"
    yield rates(what, ours / size, theirs / len(samples), "300×")


def counts(samples: Samples, sets: int) -> Iterator[dict[str, object]]:
    """A row for each interval in which units failed, and for those that outlived the last."""
    for index in range(sets):
        for side, sample in enumerate(samples):
            ends = [None, *np.exp(sample.x[:, index]), None]
            failed, units = sample.failed[:, index], sample.units[:, index]
            weights = [*failed, units[-1] - failed[-1]]
            for lower, upper, weight in zip(ends, ends[1:], weights, strict=False):
                if weight:
                    yield {
                        "set": index,
                        "side": side,
                        "lower": lower,
                        "upper": upper,
                        "weight": weight,
                    }


def intervals(share: float) -> Rows:
    """Weibull fits to inspected samples, against R's survreg."""
    size = scaled(BATCH, share)
    for what, fit, terms in (("", "separate", "1"), (" with a common shape", "common", "side")):
        inference = simulate(INSPECTED | {"fit": fit}, size)
        group = groups(inference.model, inference.samples)[0]
        yield against_survreg(
            f"Interval-censored Weibull fits{what}",
            partial(shapes, group),
            f'Surv(lower, upper, type = "interval2") ~ {terms}',
            counts(group.samples, scaled(200, share)),
            "100×",
        )


def formula(share: float) -> Rows:
    """The cost of writing a Weibull as a formula, against the built-in family.

    For right-censored samples the built-in one takes the fast engine, so the ratio is larger.
    """
    size = scaled(BATCH, share)
    for what, spec in (("inspected", INSPECTED), ("right-censored", INSPECTED | CENSORED)):
        built_in = simulate(spec, size)
        models = simulate(spec | FORMULA, 1).model, built_in.model
        fits = [partial(maximise, model, built_in.samples) for model in models]
        logits = (fit().take(slice(100)).value(built_in.estimand) for fit in fits)
        np.testing.assert_allclose(*logits, atol=1e-4)
        written, native = (1e6 * seconds / size for seconds in in_turn(*fits, rounds=3))
        yield (
            f"A Weibull formula's time, against the built-in one's: {what}",
            f"{written:.0f} against {native:.1f} µs a fit",
            f"{written / native:.1f}×",
            "",
        )
