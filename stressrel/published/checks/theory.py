"""With a known shape and fixed failures, a method's figures are integrals over one F variable."""

import math
from typing import NamedTuple

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.family import Parametric
from stressrel.inference.batch import Inference
from stressrel.methods import BUILT_IN
from stressrel.methods.exact import has_exact_theory, mle_law
from stressrel.model.model import gap
from stressrel.model.priors import FLAT
from stressrel.numerics import Array
from stressrel.published.checks.common import DIRECT, Columns, Matched, Verdicts, beyond_chance, rms
from stressrel.simulation.experiment import Experiment
from stressrel.simulation.measures import measure

NODES = 2000  # a coverage is the integral of a step, and needs this many to be within 0.0005
TAIL = 1e-9  # the probability left out on each side


class Exact(NamedTuple):
    mean: float
    spread: float  # the variance of one replication


def exact_theory(columns: Columns) -> Verdicts:
    known: dict[object, dict[str, Exact]] = {}
    for column, entries in columns.items():
        rows = []
        for entry in filter(_has_theory, entries):
            assert entry.cell
            experiment, printed = entry.cell.experiment, entry.printed
            failures = tuple(scheme.rows for scheme in experiment.setting.schemes)
            key = (entry.figure.study, column.method, experiment.true_logit, failures)
            if key not in known:
                known[key] = exact_figures(experiment, entry.figure.method)
            mean, spread = known[key][entry.figure.measure]
            if abs(mean) < 1e-6 * math.sqrt(spread):  # what quadrature leaves of no bias
                mean = 0
            mean = abs(mean) if column.measure == "abs_bias" else mean
            rows.append(((printed.value - mean) / math.sqrt(printed.variance(spread)), mean, entry))
        if rows:
            z = [row[0] for row in rows]
            _, mean, worst = max(rows, key=lambda row: abs(row[0]))
            fact = (
                f"The values lie {rms(z):.1f} errors from exact theory (root mean square). The "
                f"furthest is {worst.printed.value:g} for {mean:z.4g}, at {worst.place}."
            )
            yield column, (beyond_chance(z), fact)


def _has_theory(entry: Matched) -> bool:
    if not (entry.cell and entry.ample and entry.figure.method in DIRECT and entry.prior == FLAT):
        return False
    return has_exact_theory(entry.cell.experiment.setting)


def exact_figures(experiment: Experiment, name: str) -> dict[str, Exact]:
    """Apply the method to one data set at each node of the fitted gap's distribution."""
    setting, (stress, strength) = experiment.setting, experiment.truth
    first, second = (scheme.rows for scheme in setting.schemes)
    standard = mle_law(setting.model, float(gap(experiment.truth)[0]), (first, second))
    gaps = np.linspace(law.gap_quantile(TAIL)[0], law.gap_quantile(1 - TAIL)[0], NODES)
    samples = (
        _fitted_as(stress, strength.coordinates[0] + gaps, first),
        _fitted_as(strength, strength.coordinates[0] + 0 * gaps, second),
    )
    method, density = BUILT_IN[name], law.density(gaps)
    answer = method(Inference(setting, samples, seed=0))
    figures = {}
    for key, values in measure(method.kind, answer, experiment.true_logit).items():
        weights, values = density[~np.isnan(values)], values[~np.isnan(values)]
        mean = weights @ values / weights.sum()
        figures[key] = Exact(float(mean), float(weights @ (values - mean) ** 2 / weights.sum()))
    return figures


def _fitted_as(side: Parametric, intercepts: Array, failures: int) -> Sample:
    """Data sets whose MLEs are these intercepts: every unit fails at an exposure of 1."""
    fitted = Parametric(side.family, (intercepts, *side.coordinates[1:]))
    ones = np.ones((failures, 1))
    return Sample(ones * fitted.at(0 * intercepts), ones, ones)
