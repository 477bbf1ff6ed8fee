"""The check of printed values against exact theory.

With a known shape and a fixed number of failures, a method's answer depends on the data only
through one statistic, whose distribution is known. It is the ratio of the two fitted rates, which
is a multiple of an F variable. If only one side is estimated, it is that side's fitted rate.

So a mean, an MSE, a length or a coverage is an integral over that statistic. We make up a data set
for each node of the integral, and run the method itself on them all.
"""

import math
from typing import NamedTuple

import numpy as np

from stressrel.data.sample import Sample, Samples
from stressrel.distributions.family import Parametric
from stressrel.inference.batch import Inference
from stressrel.methods import BUILT_IN
from stressrel.methods.exact import gap_formula, has_exact_theory, mle_distribution
from stressrel.model.gap import gap
from stressrel.model.priors import FLAT
from stressrel.numerics import Array
from stressrel.numerics.special import gammaincinv
from stressrel.published.checks.common import DIRECT, Columns, Matched, Verdicts, beyond_chance, rms
from stressrel.simulation.experiment import Experiment
from stressrel.simulation.measures import measure

NODES = 2000  # A coverage is the integral of a step, and needs this many to be within 0.0005.
TAIL = 1e-9  # the probability left out on each side


class Exact(NamedTuple):
    mean: float
    one_variance: float  # the variance of one replication


def exact_theory(columns: Columns) -> Verdicts:
    computed: dict[object, dict[str, Exact]] = {}
    for column, entries in columns.items():
        rows = []
        for entry in filter(_has_theory, entries):
            assert entry.cell
            experiment, printed = entry.cell.experiment, entry.printed
            failures = tuple(scheme.rows for scheme in experiment.setting.schemes)
            # With two rates only R matters. With one, so do the shape and the other side.
            truth = experiment.true_logit if _has_two_rates(experiment) else experiment
            key = (entry.figure.study, column.method, truth, failures)
            if key not in computed:
                computed[key] = exact_figures(experiment, entry.figure.method)
            mean, one_variance = computed[key][entry.figure.measure]
            # The quadrature gives a bias of 0 only to about this accuracy.
            if abs(mean) < 1e-6 * math.sqrt(one_variance):
                mean = 0
            mean = abs(mean) if column.measure == "abs_bias" else mean
            error = math.sqrt(printed.variance(one_variance))
            rows.append(((printed.value - mean) / error, mean, entry))
        if rows:
            z = [row[0] for row in rows]
            _, mean, worst = max(rows, key=lambda row: abs(row[0]))
            fact = (
                f"The values lie {rms(z):.1f} errors from exact theory (root mean square). The "
                f"furthest is {worst.printed.value:g} for {mean:z.4g}, at {worst.place}."
            )
            yield column, (beyond_chance(z), fact)


def _has_theory(entry: Matched) -> bool:
    if not (entry.cell and entry.is_large) or entry.figure.method not in DIRECT:
        return False
    return entry.prior == FLAT and has_exact_theory(entry.cell.experiment.setting)


def _has_two_rates(experiment: Experiment) -> bool:
    return len(experiment.setting.model.estimated) == 2


def exact_figures(experiment: Experiment, name: str) -> dict[str, Exact]:
    """The mean and the variance of each measure of a built-in method."""
    nodes = _nodes_of_two_rates if _has_two_rates(experiment) else _nodes_of_one_rate
    method, (samples, density) = BUILT_IN[name], nodes(experiment)
    answer = method(Inference(experiment.setting, samples, seed=0))
    figures = {}
    for key, values in measure(method.kind, answer, experiment.true_logit).items():
        weights, values = density[~np.isnan(values)], values[~np.isnan(values)]
        mean = weights @ values / weights.sum()
        figures[key] = Exact(float(mean), float(weights @ (values - mean) ** 2 / weights.sum()))
    return figures


def _nodes_of_two_rates(experiment: Experiment) -> tuple[Samples, Array]:
    """Data sets with evenly spaced fitted gaps, and the density of the gap at each."""
    setting, (stress, strength) = experiment.setting, experiment.truth
    first, second = (scheme.rows for scheme in setting.schemes)
    fitted = mle_distribution(
        gap_formula(setting), float(gap(experiment.truth)[0]), (first, second)
    )
    gaps = np.linspace(fitted.gap_quantile(TAIL)[0], fitted.gap_quantile(1 - TAIL)[0], NODES)
    intercepts = np.full(NODES, strength.coordinates[0][0])
    samples = _fitted_as(stress, intercepts + gaps, first), _fitted_as(strength, intercepts, second)
    return samples, fitted.density(gaps)


def _nodes_of_one_rate(experiment: Experiment) -> tuple[Samples, Array]:
    """Data sets with evenly spaced u = log(true rate / fitted rate), and the density of u.

    After d failures, e^u is Gamma(d) / d. The density is given up to a constant factor.
    """
    (index,) = experiment.setting.model.estimated
    true, failures = experiment.truth[index], experiment.setting.schemes[index].rows
    low, high = np.log(gammaincinv(failures, np.array([TAIL, 1 - TAIL])) / failures)
    u = np.linspace(low, high, NODES)
    intercepts = true.coordinates[0] + (u if true.family.reversed_hazards else -u)
    samples = list(experiment.draw(0, NODES))  # Any data will do for a side that is not estimated.
    samples[index] = _fitted_as(true, intercepts, failures)
    return tuple(samples), np.exp(failures * (u - np.expm1(u)))


def _fitted_as(side: Parametric, intercepts: Array, failures: int) -> Sample:
    """A data set for each intercept, with that intercept as its MLE: all units fail where H = 1."""
    fitted = Parametric(side.family, (intercepts, *side.coordinates[1:]))
    ones = np.ones((failures, 1))
    return Sample(ones * fitted.at(np.zeros_like(intercepts)), ones, ones)
