"""The check for values that are too far out for the fitted family.

A mistyped value widens the fit until it looks ordinary, and two of them hide each other. So the k
outermost units at one end are set aside, and the family is fitted to the rest. Let q be the chance
of a value at least as far out as the innermost of the k. The chance that some k of the n units lie
so far out is at most

    C(n, k) · E q^k

where the expectation is over the matching posterior of the rest. For a complete normal sample and
k = 1 this is Grubbs's test. If no family is named, the posterior is the average over families.

Each sample is fitted by itself. With a shared shape, the wider one would seem to have outliers.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from stressrel.analysis.observations import ends_of, tabulated
from stressrel.analysis.result import Check, Findings
from stressrel.analysis.schemes import infer
from stressrel.analysis.wording import p_text, places
from stressrel.distributions.family import Distributions
from stressrel.inference.batch import Inference
from stressrel.inference.selection import encode
from stressrel.inference.setting import Setting
from stressrel.model.estimands import Estimand
from stressrel.model.model import Model
from stressrel.model.scales import LOGIT
from stressrel.numerics import Array
from stressrel.numerics.special import expit
from stressrel.reading import Records
from stressrel.text import joined, which_extreme

LEVEL = 0.01  # for both ends of one sample
MOST_OUTLIERS = 3  # at one end
FAILURES_PER_OUTLIER = 5  # For example, a sample with 10 to 14 failures is searched for two.
DRAWS = 8000


@dataclass(frozen=True)
class TailChance(Estimand):
    """The chance that the only sampled variable lies beyond a time."""

    time: float
    upper: bool  # whether it is the chance above the time, and not below it

    def __call__(self, model: Model, sampled: Distributions, *, rough: bool = False) -> Array:
        (distribution,) = sampled
        w = distribution.standardise_time(np.array([self.time]))
        logit = distribution.standard.log_sf(w) - distribution.standard.log_cdf(w)
        return np.where(distribution.exists, logit if self.upper else -logit, np.nan)


class Suspects(NamedTuple):
    """The units at one end of a sample that a gap sets apart from the rest."""

    rows: Array  # their indices in the records
    units: int
    time: float  # that of the innermost
    upper: bool
    rest: Records


def outlier(findings: Findings) -> Check | None:
    """Fails if the outermost values of a sample are too far out for a fit to its others."""
    observations = findings._observations
    tested = [
        (p, index, suspects)
        for index in findings._inference.model.estimated
        if observations.is_random_sample(index)
        for suspects in _suspects(observations.records[index])
        if not math.isnan(p := _p_value(findings, index, suspects))
    ]
    if not tested:
        return None
    seen = [
        _description(findings, index, suspects, p) for p, index, suspects in tested if p <= LEVEL
    ]
    if not seen:
        return Check("outlier", True, "No value is too far out for the family.")
    advice = (
        "Such a value distorts the fitted spread, and so every bound. Correct it if it is a "
        "mistake. If it is real, keep it, and try a family with a longer tail."
    )
    return Check("outlier", False, " ".join([*seen, advice]))


def _suspects(records: Records) -> Iterator[Suspects]:
    """At each end, the few units beyond the widest gap. A survivor can only be too high."""
    most = min(int(records.failed.sum()) // FAILURES_PER_OUTLIER, MOST_OUTLIERS)
    for upper, outward, counts in (
        (False, -records.time, records.failed),
        (True, ends_of(records)[0], records.failed + records.censored),
    ):
        order = np.flatnonzero((counts > 0) & np.isfinite(outward))
        order = order[np.argsort(-outward[order], kind="stable")][: most + 1]
        gaps = -np.diff(outward[order]) * (counts[order].cumsum()[:-1] <= most)
        if not gaps.any():
            continue
        rows = order[: gaps.argmax() + 1]
        kept = ~np.isin(np.arange(len(counts)), rows)
        censored = records.censored * kept if upper else records.censored
        rest = replace(records, failed=records.failed * kept, censored=censored)
        time = outward[rows[-1]] if upper else -outward[rows[-1]]
        yield Suspects(np.sort(rows), int(counts[rows].sum()), float(time), upper, rest)


def _p_value(findings: Findings, index: int, suspects: Suspects) -> float:
    """The p-value, allowing for both ends and the choice of k. NaN if the rest have no fit."""
    observations, k = findings._observations, suspects.units
    ways = 2 * k**2 * float(math.comb(findings.samples[observations.names[index]].units, k))
    tail = TailChance("tail", LOGIT, suspects.time - observations.threshold, suspects.upper)
    rest = _fit_of_the_rest(findings, index, suspects.rest)
    # The MLE understates a far tail. So if it finds nothing amiss, the posterior is not needed.
    if not (p := ways * float(expit(rest.estimate.value(tail)[0])) ** k) <= LEVEL:
        return p
    return ways * float(rest.posterior_of(tail).expect(lambda z: expit(z) ** k)[0])


def _fit_of_the_rest(findings: Findings, index: int, records: Records) -> Inference:
    whole, name = findings._inference, findings._observations.names[index]
    in_user_units = tabulated(name, records, findings.threshold)
    model = Model((whole.model.variables[index],))
    setting = Setting(model, (infer(in_user_units),), replace(whole.options, draws=DRAWS), None)
    average = whole.average and replace(
        whole.average, in_user_units=(in_user_units,), names=(name,), known=()
    )
    return Inference(setting, encode(model, (in_user_units,)), whole.seed, average)


def _description(findings: Findings, index: int, suspects: Suspects, p: float) -> str:
    observations = findings._observations
    records, name = observations.records[index], observations.names[index]
    values = joined([f"{time:g}" for time in records.time[suspects.rows]])
    family = which_extreme(findings._inference.model.families[index].name)
    rest = suspects.rest.time[suspects.rest.failed + suspects.rest.censored > 0]
    return (
        f"In {observations.name(index)}, {values} ({places(records, name, suspects.rows)}) "
        f"{'is' if len(suspects.rows) == 1 else 'are'} too "
        f"{'high' if suspects.upper else 'low'} for "
        f"{'the families averaged' if findings.models else f'the {family} family'} ({p_text(p)}); "
        f"the others lie between {rest.min():g} and {rest.max():g}."
    )
