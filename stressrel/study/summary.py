"""A cell's blocks added up: one figure for each method and measure."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from stressrel.errors import RunError
from stressrel.grouping import grouped
from stressrel.methods.bootstrap import late_censoring
from stressrel.simulation.block import blocks
from stressrel.simulation.checkpoints import Checkpoints
from stressrel.simulation.experiment import Analysis
from stressrel.simulation.keys import analysis_key
from stressrel.simulation.measures import SHARES, Moments, measures
from stressrel.spec.known import known_warnings
from stressrel.study.cell import Cell, CellNames
from stressrel.text import counted


@dataclass(frozen=True)
class Figure:
    """One number that a study found, such as one method's bias in one cell.

    It is one row of summary.csv, whose columns are these attributes, except for `names`.

    Attributes
    ----------
    study : str
        The study's name. It is `main` if the spec names none.
    parameters : str
        The name of the set of true parameters.
    stress_scheme : str
        The name of the stress's scheme, followed by its size if that comes from `sizes`. It is
        `known` for a known stress, and like `a / b` for several stresses with different schemes.
    strength_scheme : str
        The same for the strength.
    method : str
        The method's name, with any option that a list varies, like `bayes_linex(linex=2)`.
    prior : str
        The prior's name. It is empty for a method that takes none.
    measure : str
        For an estimator it is `mean`, `bias` or `mse`. For an interval it is `length`, `coverage`,
        or the mean `lower` or `upper` limit. With `tails: true` there are also `too_low` and
        `too_high`, the shares of intervals that lie wholly below and wholly above the truth.
    value : float
        The measure, averaged over the replications that were used. It is NaN if none was.
    mcse : float
        The Monte Carlo standard error of `value`. It is NaN with fewer than two replications.
    used : int
        The number of replications that `value` averages.
    failed : int
        The number of replications in which the method had no answer. They are left out.
    truth : float
        The true value of the estimand.
    exact : float or None
        The value by exact theory, where there is one. Only the MLE of R can have it.
    cell : int
        The cell's number, counted from 1 through the whole spec.
    estimand : str
        What the method estimates: `reliability`, a parameter like `stress.rate`, a percentile, or
        an estimand of your own.
    schemes : str
        Every variable's scheme, like `low=a; strength=b; high=known`.
    names : tuple of str
        The four names that identify the cell: `study`, `parameters`, `stress_scheme` and
        `strength_scheme`.
    """

    study: str
    parameters: str
    stress_scheme: str
    strength_scheme: str
    method: str
    prior: str
    measure: str
    value: float
    mcse: float
    used: int
    failed: int
    truth: float
    exact: float | None
    cell: int
    estimand: str = "reliability"
    schemes: str = ""

    @property
    def names(self) -> CellNames:
        return self.study, self.parameters, self.stress_scheme, self.strength_scheme


def as_measure(figure: Figure, measure: str) -> Figure:
    """The figure as a table shows it, such as a bias without its sign, or an MSE's root.

    By the delta method, the error of √MSE is that of the MSE over 2√MSE.
    """
    if measure == "abs_bias":
        return replace(figure, measure=measure, value=abs(figure.value))
    if measure == "rmse":
        root = math.sqrt(figure.value)
        error = figure.mcse / (2 * root) if root else figure.mcse
        return replace(figure, measure=measure, value=root, mcse=error, exact=None)
    return replace(figure, measure=measure)


@dataclass(frozen=True)
class Tally:
    """The moments of each analysis and measure, over all of one cell's replications."""

    cell: Cell
    replications: int
    moments: dict[Analysis, dict[str, Moments]]

    @cached_property
    def figures(self) -> list[Figure]:
        return [figure for analysis in self.moments for figure in self._figures(analysis)]

    def _figures(self, analysis: Analysis) -> Iterator[Figure]:
        cell, moments = self.cell, self.moments[analysis]
        names = measures(analysis.method.kind, cell.spec.tails)
        for name in names:
            total = moments[name]
            yield Figure(
                *cell.names,
                method=analysis.name,
                prior=analysis.prior_name,
                measure=name,
                value=total.value,
                mcse=total.error_of_share if name in SHARES else total.error,
                used=total.used,
                failed=self.replications - moments[names[0]].used,
                truth=cell.experiment.true_value(analysis.estimand),
                exact=cell.experiment.exact_moments_of(analysis).get(name),
                cell=cell.number,
                estimand=analysis.estimand.name,
                schemes=cell.schemes,
            )

    @cached_property
    def shortfall(self) -> float:
        """The largest ratio of a Monte Carlo error to the precision asked of it."""
        targets = dict(self.cell.spec.precision or ())
        ratios = [
            # One replication has no error yet, so it asks for four times as many.
            2 if figure.used == 1 else figure.mcse / target
            for figure in self.figures
            if (target := targets.get(figure.measure))
        ]
        return max((ratio for ratio in ratios if ratio > 0), default=0)


def tally(cell: Cell, replications: int, store: Checkpoints) -> Tally:
    """Merge a cell's saved blocks, in a fixed order so that the rounding is always the same."""
    keys = {analysis: analysis_key(analysis) for analysis in cell.analyses}
    totals: dict[Analysis, dict[str, Moments]] = {analysis: {} for analysis in cell.analyses}
    for block in blocks(cell.experiment, replications):
        saved = store.load(block)
        for analysis, total in totals.items():
            if keys[analysis] not in saved:
                raise RunError(f"a block under {store.folder} was lost; run the command again")
            for name, moments in saved[keys[analysis]]["moments"].items():
                total[name] = total.get(name, Moments()).merged(Moments(*moments))
    return Tally(cell, replications, totals)


def _failure_reasons(tallies: list[Tally]) -> Iterator[str]:
    """Why methods fail, where they do so in most of a cell's replications."""
    mostly_failing = (
        analysis
        for tally in tallies
        for analysis, moments in tally.moments.items()
        if 2 * moments[measures(analysis.method.kind)[0]].used < tally.replications
    )
    for reason, analyses in grouped(mostly_failing, lambda a: a.method.failure).items():
        names = dict.fromkeys(
            f"{analysis.name} ({analysis.prior_name})" if analysis.prior_name else analysis.name
            for analysis in analyses
        )
        yield f"In some cells most replications have no answer from {', '.join(names)}: {reason}."


def warnings(tallies: list[Tally]) -> Iterator[str]:
    """What a reader of the figures must know, such as that a method often had no answer."""

    def cells(chosen: list[Tally]) -> str:
        return str(chosen[0].cell) if len(chosen) == 1 else counted(len(chosen), "cell")

    def worst(tally: Tally, name: str) -> float:
        return max(moments.get(name, Moments()).mean for moments in tally.moments.values())

    yield from dict.fromkeys(note for t in tallies for note in t.cell.omissions)
    known = (variable for t in tallies for variable in t.cell.experiment.setting.model.known)
    yield from dict.fromkeys(known_warnings(known, event=None))
    if failing := [t for t in tallies if any(figure.failed for figure in t.figures)]:
        share = max(figure.failed / t.replications for t in failing for figure in t.figures)
        yield (
            f"In {cells(failing)} a method had no answer in up to {share:.2%} of the replications. "
            "Its figures leave those out, and count them under `failed`."
        )
    yield from _failure_reasons(tallies)
    if losing := [t for t in tallies if worst(t, "lost_resamples")]:
        share = max(worst(t, "lost_resamples") for t in losing)
        what = "estimate" if any(t.cell.spec.bootstrap.other_estimator for t in losing) else "MLE"
        yield (
            f"In {cells(losing)} up to {share:.2%} of the resamples had no {what} and were left "
            "out."
        )
    if empty := [t for t in tallies if worst(t, "empty")]:
        yield (
            f"In {cells(empty)} the two samples' exact intervals did not overlap in up to "
            f"{max(worst(t, 'empty') for t in empty):.2%} of the replications. "
            "An empty set counts as a miss of length 0."
        )
    resampled = [t for t in tallies if any("resamples" in a.method.options for a in t.moments)]
    if late := [t for t in resampled if late_censoring(t.cell.experiment.setting)]:
        yield f"The nonparametric bootstrap is not valid in {cells(late)} with late censoring."
    if wrong := [t for t in tallies if t.cell.experiment.wrongly_common]:
        name = wrong[0].cell.experiment.wrongly_common[0]
        yield f"In {cells(wrong)} the true {name}s differ but are fitted as one; see `fit`."
    if short := [t for t in tallies if t.shortfall > 1]:
        yield f"In {cells(short)} the precision was not reached; raise its max_replications."
