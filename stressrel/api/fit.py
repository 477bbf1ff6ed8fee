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
    """What `fit` found.

    The fields are those of the command's JSON. A number that does not exist is NaN, and the result
    can be pickled. At a prompt or in a notebook it shows its answer and its warnings.

    Attributes
    ----------
    reliability : EstimatedReliability or None
        R, with its interval and its lower bound. None for one sample alone.
    target : Target or None
        Whether the lower bound reaches the target. None if no target was given.
    accepted : bool
        False if the target is missed, or if `strict` was given and a check failed. The command then
        exits with the status 3.
    warnings : tuple of str
        Reasons to doubt the answer. The messages of failed checks come first.
    notes : tuple of str
        What was skipped, inferred or assumed on the way.
    checks : tuple of Check
        The checks that apply to these data.
    failed_checks : tuple of str
        The names of the checks that failed, here or in any group.
    strict : bool
        Whether a failed check makes `accepted` false.
    safety_factor : float
        The mean strength over the mean of one stress. NaN unless the event has the form a < b and
        both means are positive.
    basis : Basis or None
        The A- and B-basis values. None unless the strength is one sampled variable.
    percentiles : mapping of str to PercentileBounds
        The percentiles that were asked for, each under its percent as text, such as "5".
    summaries : mapping of str to Summary
        The mean, sd and percentiles of each variable under `model`, with any threshold added back.
    family : str
        The family of `model`, or one for each sampled variable, like "normal/weibull".
    model : str
        The fitted model in words. If no family was named, it is the model with the least AICc. The
        parameters, the tests and the figures are those of this model.
    sharing : str
        How `model` treats the shape: "common", "separate", "known", or "none" if it has none.
    shared_by_default : tuple of str
        The parameters that the samples share although no option asked for that.
    with_separate_shapes : EstimatedReliability or None
        What `reliability` would be if they did not share them. None if `shared_by_default` is
        empty.
    parameters : mapping
        The maximum-likelihood estimates, by variable and then by name, as in
        `parameters["stress"]["shape"]`.
    parameter_intervals : mapping
        The lower and upper limit of each estimated parameter by the method `matching`, under the
        same keys.
    log_likelihood : float
        The maximum of the log-likelihood, without any combinatorial constant.
    goodness_of_fit : mapping of str to HypothesisTest
        The Kolmogorov-Smirnov test of each sample, with a p-value from parametric resamples. It is
        empty if the fit could not be tested.
    common_shape_test : HypothesisTest or None
        The likelihood-ratio test of a common shape against separate ones, where that applies.
    models : tuple of Candidate
        The models that were averaged, with the least AICc first. It is empty if a family was named.
    left_out : mapping of str to str
        The families and models that are not in the average, each with the reason.
    comparison : mapping of str to tuple of FamilyFit
        For each sampled variable, the fit of each of `families`, with the least AICc first. It is
        empty if `families` was not given.
    estimates : mapping of str to float
        The estimate of R by each method that gives one.
    intervals : mapping of str to (float, float)
        The lower and upper limit for R by each method that gives an interval.
    unavailable : mapping of str to str
        The methods that gave no answer, each with the reason.
    posterior_sd : float or None
        The posterior standard deviation of R, if the method `bayes_sd` answered.
    shape_interval : (float, float) or None
        The exact limits for the shared shape or location, if the method `exact_shape` answered.
    region : tuple of (float, float, float)
        The joint confidence region of the method `exact_region`. Each row has a shape, and the
        lower and upper limit for R at that shape.
    degenerate_resamples : int or None
        How many bootstrap resamples gave no estimate and were left out. None if no bootstrap
        answered.
    samples : mapping of str to SampleSummary
        The size of each sampled variable's sample.
    unit : str or None
        The unit of the values, if the data state one.
    known : mapping of str to str
        The known variables, as they were stated.
    event : str or None
        The event that was given. None for the default, stress < strength, and for one sample alone.
    given : tuple of str
        The conditions on the variables.
    system : mapping of str to int
        At least `system["s"]` of `system["k"]` strengths must hold.
    loads : int
        How many independent stresses must be survived.
    paired : bool
        Whether each row's margin was fitted. The margins are then the sample "strength".
    threshold : float
        The amount that was taken off every value before the fit.
    seed : int
        The seed of the resamples and the posterior draws.
    by : str or None
        The column that splits the data into groups.
    group : str or None
        The label of the group that the other fields describe.
    groups : mapping of str to FitResult
        The result of each group, by its label. It is empty without `by`.
    """

    _summary = summary

    def plot(self, name: str | None = None) -> "Figure":
        """Draw one figure of the report.

        Parameters
        ----------
        name : str, optional
            The name under which `save_plots` saves it, such as "probability". By default it is the
            first figure, which is "distributions" if there is an MLE.

        Returns
        -------
        matplotlib.figure.Figure

        Raises
        ------
        InputError
            If this fit has no such figure.
        """
        from stressrel.report.fit.plots import fit_plot

        return fit_plot(self, name).figure

    def save_plots(self, folder: str | os.PathLike[str]) -> None:
        """Save each figure of the report as PNG and SVG.

        Parameters
        ----------
        folder : path
            It is made if it does not exist. A file that stressrel did not make is never replaced.
        """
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
        """Write one self-contained HTML page with the result, its checks and its figures.

        Parameters
        ----------
        path : path
            The file to write. A file that stressrel did not make is never replaced.
        command : str, optional
            The command that gave the result, which the page then names.
        title, author : str, optional
            They are shown at the head of the page.
        """
        from stressrel.report.fit.page import write_report

        write_report(self, path, command, title, author)


def save_report(
    result: FitResult,
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    author: str | None = None,
) -> None:
    """Write one self-contained HTML page with a fit's result, its checks and its figures.

    Parameters
    ----------
    result : FitResult
        What `fit` returned.
    path : path
        The file to write. A file that stressrel did not make is never replaced.
    title, author : str, optional
        They are shown at the head of the page.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import stressrel
    >>> result = stressrel.fit([1, 2, 3], [4, 6, 8], family="exponential")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     page = pathlib.Path(folder, "bracket.html")
    ...     stressrel.save_report(result, page, title="Bracket, revision C")
    ...     "Bracket, revision C" in page.read_text(encoding="utf-8")
    True
    """
    result.save_report(path, title=title, author=author)


def save_plots(result: FitResult, folder: str | os.PathLike[str]) -> None:
    """Save each figure of a fit's report as PNG and SVG.

    Parameters
    ----------
    result : FitResult
        What `fit` returned.
    folder : path
        It is made if it does not exist. A file that stressrel did not make is never replaced.

    Examples
    --------
    >>> import os, tempfile
    >>> import stressrel
    >>> result = stressrel.fit([4, 6, 8], family="exponential")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     stressrel.save_plots(result, folder)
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
    R; its result has the parameters, the percentiles and the basis values.

    Parameters
    ----------
    stress, strength : sample or data
        The two samples. Each is a list of values, SciPy's `CensoredData`, or a mapping of columns.
        The columns are `time`, or `lower` and `upper`, and any of `status`, `removed`, `count`,
        `entry` and `rank`.

        One argument alone holds all the data. It is a file, a data frame, what `read` returned, a
        mapping from the variables' names to their samples, or the only sample. That sample is taken
        for the strength, unless the strength is known.
    where : mapping, optional
        Use only the rows of a file or data frame that have these cells, like `{"test": "C"}`.
    ignore_others : bool
        Ignore every column that has no role, even if it could be a status or a count.
    by : str, optional
        A column that splits the rows into groups. Each group is fitted by itself, and has a result
        in `groups`. The other fields describe the group with the lowest bound.
    paired : bool
        Take each row for one unit, and fit its margin, strength less stress. R is then the chance
        that the margin is positive.
    strict : bool
        Make the result's `accepted` false if a check fails, as it is if the target is missed.
    event : str, optional
        The event whose probability is R, such as `"dead + wind < beam"` or `"low < strength <
        high"`. By default it is `"stress < strength"`.
    given : str or list of str, optional
        Conditions on the variables, such as `"strength > 45"` after a proof test.
    let : mapping, optional
        The event's known variables, by name. Each is a number, a text like `"normal(mean=300,
        sd=20)"`, or a frozen distribution of `scipy.stats`.
    known_stress, known_strength : float, str or frozen SciPy distribution, optional
        A side that has no sample, stated as in `let`.
    target : float, optional
        The value that the one-sided lower bound on R must reach.
    percentile : float or list of float, optional
        The percentiles to bound, such as 5 for the value below which 5% lie. They describe the only
        sampled variable, or else the strength.
    loads : int
        R is the chance of surviving this many independent stresses. It cannot be given with
        `event`.
    family : str, optional
        The family of the samples, such as "weibull", or one for each sampled variable, like
        "normal/weibull". If no family is named, the answer is an average over several, and its
        bound is more cautious.
    families : str or list of str, optional
        Compare exactly these families and average over them, like `["weibull", "gamma"]`. The
        result's `comparison` then has the fit of each family to each sample.
    stress_family, strength_family : str, optional
        The family of one side.
    baseline : str, optional
        The baseline of the family "phr", which is a distribution of `scipy.stats` like
        `"gamma(a=2)"`.
    shape, location, sd, sdlog, scale : float, optional
        The value of the family's shared parameter, if it is known. Give the one that the family
        has, such as `shape` for the Weibull or `sd` for the normal.
    separate : bool
        Give each sample its own shape, as a load and a strength usually need. By default, samples
        of one family share their shape, and the result also gives the bound with separate shapes.
    common : str or list of str, optional
        Exactly the parameters that the samples share.
    known : mapping, optional
        The values of known parameters, like `{"shape": 2}` or `{"stress.shape": 2}`.
    threshold : float
        A known amount that is taken off every value before the fit.
    system : (int, int) or str
        `(s, k)` or `"s/k"`, if at least s of k strengths must hold. It cannot be given with
        `event`.
    schemes : mapping, optional
        How each sample was tested, like `{"stress": {"units": 30, "failures": 20}}`. By default the
        scheme is inferred from the data, or taken from what `simulate` or `censor` returned.
    methods : list of str, optional
        The names of the methods that estimate R, or "all". By default the quick ones run.
    prior : (float, float) or mapping
        The prior of the Bayesian methods. It is the shape and rate of a gamma prior for all the
        parameters, or a mapping with a prior for each.
    loss : mapping, optional
        The constants `k`, `l`, `linex` and `entropy` of the Bayesian methods' loss functions.
    options : mapping, optional
        The options of methods that you have registered, under each method's name.
    level : float
        The confidence level of the intervals and of the one-sided bounds.
    bootstrap : {"parametric", "nonparametric"}
        Whether resamples are drawn from the fitted model or from the data.
    bootstrap_estimator : str
        The estimator that the bootstrap repeats on each resample, such as "cvm" or your own.
    resamples : int
        How many resamples the bootstrap draws.
    seed : int
        The seed of the resamples and the posterior draws.

    Returns
    -------
    FitResult
        Its `reliability` has R and its bounds, and its `warnings` say when to doubt them.

    Raises
    ------
    InputError
        If the data or the options are wrong, or if the data give no answer. The message names the
        cause and the remedy.

    Examples
    --------
    >>> import stressrel
    >>> result = stressrel.fit([1, 2, 3], [4, 6, 8], family="exponential")
    >>> round(result.reliability.estimate, 3), round(result.reliability.lower_bound, 3)
    (0.75, 0.412)

    Here the stress is known, and the last strength is censored.

    >>> strength = {"time": [41, 44, 47, 48, 52, 55], "status": [1, 1, 1, 1, 1, 0]}
    >>> result = stressrel.fit(strength, known_stress=25, family="weibull", target=0.9)
    >>> result.target.met
    True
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
    """The schemes of data from `simulate` or `censor`.

    Without its scheme, a sequence of record values would be taken for an ordinary sample.
    """
    if not isinstance(data, SampleData) or request.paired:
        return {}
    sampled = request.question().sampled
    return {name: scheme for name, scheme in data.schemes.items() if name in sampled}


def _as_result(findings: Findings) -> FitResult:
    groups = {label: _as_result(group) for label, group in findings.groups.items()}
    return FitResult(**vars(replace(findings, groups=groups)))
