"""`fit`: R from data, and the ways to show it."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from stressrel.analysis.fit import analyse
from stressrel.analysis.request import Request
from stressrel.analysis.result import Findings
from stressrel.api.samples import SampleData
from stressrel.inference.setting import Bootstrap
from stressrel.numerics import quiet
from stressrel.reading.arrays import Data, Times
from stressrel.report.fit import summary
from stressrel.report.notebook import Answer
from stressrel.spec.document import Document
from stressrel.spec.fields import validate
from stressrel.spec.scheme import SchemeText

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class FitResult(Findings, Answer):
    """What `fit` found. Its fields are those of the command's JSON."""

    _summary = summary

    def plot(self, name: str | None = None) -> "Figure":
        """A figure of the report, by the name of its file. The first is "distributions"."""
        from stressrel.report.fit.plots import fit_plot

        return fit_plot(self, name).figure

    def save_plots(self, folder: str | os.PathLike[str]) -> None:
        """Save each figure of the report as PNG and SVG."""
        from stressrel.report.files import write_plots
        from stressrel.report.fit.plots import fit_plots

        write_plots(fit_plots(self), folder)

    def save_report(
        self,
        path: str | os.PathLike[str],
        command: str | None = None,
        *,
        title: str | None = None,
        author: str | None = None,
    ) -> None:
        """Write the page as `stressrel.save_report` does. It names the `command` that made it."""
        from stressrel.report.fit.page import write_report

        write_report(self, path, command, title, author)


def save_report(
    result: FitResult,
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    author: str | None = None,
) -> None:
    """Write one self-contained page with the result, its checks and its figures.

    Parameters
    ----------
    result
        What `fit` returned.
    path
        The HTML file. A file that stressrel did not make is never replaced.
    title, author
        For the head of the page.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> result = fit([1, 2, 3], [4, 6, 8], family="exponential")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     page = pathlib.Path(folder, "bracket.html")
    ...     save_report(result, page, title="Bracket, revision C")
    ...     "Bracket, revision C" in page.read_text(encoding="utf-8")
    True
    """
    result.save_report(path, title=title, author=author)


def save_plots(result: FitResult, folder: str | os.PathLike[str]) -> None:
    """Save each figure of the report as PNG and SVG.

    Parameters
    ----------
    result
        What `fit` returned.
    folder
        It is made if it does not exist. A file that stressrel did not make is never replaced.

    Examples
    --------
    >>> import os, tempfile
    >>> result = fit([4, 6, 8], family="exponential")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_plots(result, folder)
    ...     "probability.png" in os.listdir(folder)
    True
    """
    result.save_plots(folder)


@quiet
def fit(
    stress: Data | None = None,
    strength: Times | None = None,
    *,
    where: Mapping[str, object] | None = None,
    ignore_others: bool = False,
    by: str | None = None,
    paired: bool = False,
    strict: bool = False,
    event: str | None = None,
    given: str | Sequence[str] = (),
    let: Mapping[str, Any] | None = None,
    known_stress: Any = None,
    known_strength: Any = None,
    target: float | None = None,
    percentile: float | str | Sequence[float | str] = (),
    loads: int = 1,
    family: str | None = None,
    families: str | Sequence[str] | None = None,
    stress_family: str | None = None,
    strength_family: str | None = None,
    baseline: str | None = None,
    shape: float | None = None,
    location: float | None = None,
    sd: float | None = None,
    sdlog: float | None = None,
    scale: float | None = None,
    separate: bool = False,
    common: str | Sequence[str] | None = None,
    known: Mapping[str, float] | None = None,
    threshold: float = 0.0,
    system: tuple[int, int] | str = (1, 1),
    schemes: Mapping[str, SchemeText] | None = None,
    methods: Sequence[str] = (),
    prior: tuple[float, float] | Mapping[str, Any] = (0, 0),
    loss: Mapping[str, float] | None = None,
    options: Mapping[str, Mapping[str, Any]] | None = None,
    level: float = 0.95,
    bootstrap: Bootstrap = "parametric",
    bootstrap_estimator: str = "mle",
    resamples: int = 2000,
    seed: int = 1,
) -> FitResult:
    """Estimate R = P(stress < strength), or the probability of any event, from data.

    The result has an interval for R, the margins, and checks of the model. One sample alone has no
    R, and gives its parameters, percentiles and basis values.

    Parameters
    ----------
    stress, strength
        Each sample is a list of times, SciPy's CensoredData, or a mapping with `time` or with
        `lower` and `upper`, and any of `status`, `removed`, `count`, `entry` and `rank`. One
        argument alone holds all the data: a file, a data frame, what `read` returned, a mapping
        from the variables' names to their samples, or the only sample. That is taken for the
        strength, unless the strength is known.
    where, ignore_others
        For a file or a data frame: use only the rows with these cells, like {"test": "C"}; and
        ignore every column that has no role.
    by
        A column, for each of whose groups there is a result in `groups`. The other fields are those
        of the group with the lowest bound.
    paired
        Each row is one unit. Its margin, strength less stress, is fitted against 0.
    strict
        A failed check makes the result's `accepted` false, as a missed target does.
    event
        Such as "dead + wind < beam" or "low < strength < high". By default, stress < strength.
    given
        Conditions on the variables, such as "strength > 45" after a proof test.
    let
        The event's known variables by name. Each is a number, a text like
        "normal(mean=300, sd=20)", or a frozen distribution of scipy.stats.
    known_stress, known_strength
        A side that has no sample, stated in the same way.
    target
        The R that the one-sided bound must reach.
    percentile
        Percents, such as 5, at which to bound the only sampled variable, or else the strength.
    loads, system
        R is the chance of surviving so many independent stresses, with at least s of k strengths
        holding. Neither goes with an `event`, which can say the same.
    family, stress_family, strength_family
        Such as "weibull", or one for each sampled variable, like "normal/weibull". Without a
        family, the answer is an average over models.
    families
        Compare and average over exactly these, like ["weibull", "gamma"]. The result's `comparison`
        then has each one's fit to each sample.
    baseline
        For the family "phr": a distribution of scipy.stats, like "gamma(a=2)".
    shape, location, sd, sdlog, scale
        The value of the family's shared parameter, if it is known.
    separate, common
        By default, samples of one family share its shape, and the result gives the bound without
        that too. `separate` gives each its own, as a load and a strength usually need. `common`
        names exactly the parameters that they share.
    known
        Known parameters, like {"shape": 2} or {"stress.shape": 2}.
    threshold
        A known amount that is taken off every value before the fit.
    schemes
        The plan of each sample's test, like {"stress": {"units": 30, "failures": 20}}. By default
        it is inferred from the data, or taken from what `simulate` or `censor` returned.
    methods
        Names of methods for R, or "all". By default, the quick ones.
    prior, loss
        For the Bayesian methods: a gamma prior's shape and rate, or a prior for each parameter; and
        the constants `k`, `l`, `linex` and `entropy` of their losses.
    options
        The options of your own methods, by the method's name.
    level
        The confidence level of intervals and of one-sided bounds.
    bootstrap, resamples
        "parametric" or "nonparametric", and how many resamples to draw.
    bootstrap_estimator
        The estimator that the bootstrap repeats on each resample, such as "cvm" or your own.
    seed
        For resamples and posterior draws.

    Returns
    -------
    FitResult
        Its attributes are the fields of the command's JSON.

    Examples
    --------
    >>> result = fit([1, 2, 3], [4, 6, 8], family="exponential")
    >>> round(result.reliability.estimate, 6)
    0.75
    """
    arguments = locals() | {"compared": families}
    mappings = {key: arguments[key] or {} for key in ("where", "let", "known", "loss", "options")}
    with Document("", None).locating():
        request = validate(
            Request, {key: arguments[key] for key in Request.model_fields} | mappings
        )
    return _as_result(
        analyse(request, stress, strength, {**_drawn_by(stress, request), **(schemes or {})})
    )


def _drawn_by(data: object, request: Request) -> dict[str, SchemeText]:
    """The schemes of what `simulate` or `censor` returned. Records must not pass for a sample."""
    if not isinstance(data, SampleData) or request.paired:
        return {}
    sampled = request.question().sampled
    return {name: scheme for name, scheme in data.schemes.items() if name in sampled}


def _as_result(findings: Findings) -> FitResult:
    groups = {label: _as_result(group) for label, group in findings.groups.items()}
    return FitResult(**vars(replace(findings, groups=groups)))
