"""A run against a paper's printed values, cell by cell.

Both are simulations, so they differ by chance. We measure a difference in its standard error:

    z = (ours - printed) / √(our variance + the paper's variance + that of its rounding)

A table, or one of its columns, agrees if its z values look standard normal.
"""

import math
import os
import re
import unicodedata
from dataclasses import dataclass, field, replace

from stressrel.errors import InputError
from stressrel.grouping import grouped
from stressrel.methods import BUILT_IN, Kind
from stressrel.model.estimands import RELIABILITY
from stressrel.published.causes import Cause, PrintedColumn
from stressrel.published.checks import Finding, check_print, implied_cause
from stressrel.published.printed import Printed, read_published
from stressrel.simulation.measures import DERIVED
from stressrel.study.saved import StudyResult, load_run
from stressrel.study.summary import Figure, as_measure

CLOSE = 3.0  # A value holds if its |z| is below this.
# A table agrees if every |z| is below FAR, and their root mean square is below TYPICAL.
FAR, TYPICAL = 4.5, 1.5


@dataclass(frozen=True)
class Difference:
    """A printed value beside the run's value.

    Attributes
    ----------
    printed : Printed
        The paper's value, with its names.
    value : float
        The run's value of the same measure.
    mcse : float
        The Monte Carlo standard error of `value`.
    z : float
        The run's value less the printed one, divided by the standard error of that difference. The
        error allows for both simulations, and for the paper's rounding.
    figure : Figure
        The run's figure from which `value` comes. For a printed `abs_bias` it is the bias, and for
        an `rmse` it is the MSE.
    """

    printed: Printed
    value: float
    mcse: float
    z: float
    figure: Figure = field(repr=False)


@dataclass(frozen=True)
class TableComparison:
    """The comparison of a run with one printed table, or with one of its columns.

    Attributes
    ----------
    table : str
        The name of the printed table.
    differences : tuple of Difference
        Each printed value that the run has a figure for, beside that figure.
    unmatched : tuple of Printed
        The printed values for which the run has no figure from at least two replications.
    checks : tuple of Finding
        What the checks of the printed values, against theory and against each other, have found.
    causes : tuple of Cause
        A cause for each column whose verdict is `differs`.
    columns : dict
        For each `PrintedColumn`, a `TableComparison` with just that column's differences.
    close : int
        The number of differences with |z| below 3.
    largest : float
        The largest |z|, or NaN if there are no differences.
    rms : float
        The root mean square of z, or NaN if there are no differences.
    verdict : str
        It is `agrees` if `largest` is below 4.5 and `rms` is below 1.5. Failing that, it is
        `mostly agrees` if at least 90% of the differences are `close`, and otherwise `differs`. It
        is `not run` if the run matches none of the values.
    """

    table: str
    differences: tuple[Difference, ...]
    unmatched: tuple[Printed, ...]
    checks: tuple[Finding, ...] = ()
    causes: tuple[Cause, ...] = ()

    @property
    def columns(self) -> dict[PrintedColumn, "TableComparison"]:
        columns = grouped(self.differences, lambda difference: difference.printed.column)
        return {key: TableComparison(self.table, tuple(d), ()) for key, d in columns.items()}

    @property
    def close(self) -> int:
        return sum(abs(difference.z) < CLOSE for difference in self.differences)

    @property
    def largest(self) -> float:
        return max((abs(difference.z) for difference in self.differences), default=math.nan)

    @property
    def rms(self) -> float:
        squares = [difference.z**2 for difference in self.differences]
        return math.sqrt(sum(squares) / len(squares)) if squares else math.nan

    @property
    def verdict(self) -> str:
        if not self.differences:
            return "not run"
        if self.largest < FAR and self.rms < TYPICAL:
            return "agrees"
        return "mostly agrees" if self.close >= 0.9 * len(self.differences) else "differs"


def compare(
    run: StudyResult | str | os.PathLike[str], published: str | os.PathLike[str]
) -> tuple[TableComparison, ...]:
    r"""Compare a run with the values that a paper prints.

    Both are simulations, so they differ by chance. Each difference is therefore divided by its
    standard error, and a table agrees if those ratios look standard normal. The printed values are
    also checked against exact theory and against each other.

    Parameters
    ----------
    run : StudyResult, str or path
        What `run` returned, or the folder that it wrote.
    published : str or path
        A CSV with a row for each printed number, and the columns `table`, `parameters`,
        `stress_scheme`, `strength_scheme`, `method`, `prior`, `measure`, `value` and
        `replications`. The names in them are those of the run's summary.csv. A column `mcse` may
        replace `replications`, and a column `estimand` may name something other than R. Beside
        NAME.csv, a file NAME.causes.yaml may state why columns differ.

    Returns
    -------
    tuple of TableComparison
        One for each printed table, with its `verdict`, its `differences`, the `checks` on its
        values, and the `causes` of the columns that differ.

    Raises
    ------
    InputError
        If the file is faulty, or none of its rows matches the run.

    Examples
    --------
    The MLE of R = 1/2 from ten failures a sample has the MSE 1/84, or 0.0119.

    >>> import pathlib, tempfile, stressrel
    >>> spec = {
    ...     "distribution": "exponential",
    ...     "parameters": {"even": {"rate": 1}},
    ...     "schemes": {"ten": {"units": 10}},
    ...     "methods": ["mle"],
    ... }
    >>> rows = [
    ...     "table,parameters,stress_scheme,strength_scheme,method,prior,measure,value,mcse",
    ...     "1,even,ten,ten,mle,,mse,0.0119,0",
    ...     "2,even,ten,ten,mle,,mse,0.0238,0",
    ... ]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     printed = pathlib.Path(folder, "printed.csv")
    ...     _ = printed.write_text("\n".join(rows))
    ...     tables = stressrel.compare(stressrel.run(spec, jobs=1), printed)
    >>> [table.verdict for table in tables]
    ['agrees', 'differs']
    """
    result = run if isinstance(run, StudyResult) else load_run(run)
    comparisons = compare_values(result, read_published(published))
    if not any(table.differences for table in comparisons):
        raise InputError(
            f"{published}: no row matches the run; the parameters, schemes, methods and priors "
            "must have the names that they have in summary.csv"
        )
    return comparisons


def compare_values(result: StudyResult, values: list[Printed]) -> tuple[TableComparison, ...]:
    """The differences, the checks on print, and a cause for each column that differs."""
    tables = match(result, values)
    pairs = [
        (difference.printed, difference.figure)
        for table in tables
        for difference in table.differences
        if difference.printed.measure != "rmse"  # The checks are for means over the replications.
    ]
    findings = check_print(pairs, result.spec)
    return tuple(_explained(table, findings) for table in tables)


def _explained(table: TableComparison, findings: list[Finding]) -> TableComparison:
    """The table with its findings, and a cause for each column that differs."""
    checks = tuple(finding for finding in findings if finding.column.table == table.table)
    causes = tuple(
        part.differences[0].printed.cause or implied_cause(column, checks)
        for column, part in table.columns.items()
        if part.verdict == "differs"
    )
    return replace(table, checks=checks, causes=causes)


def match(result: StudyResult, values: list[Printed]) -> tuple[TableComparison, ...]:
    """Each printed value beside the run's figure of the same names."""
    figures = grouped(result.figures, _key)
    tables: dict[str, tuple[list[Difference], list[Printed]]] = {}
    for printed in values:
        differences, unmatched = tables.setdefault(printed.table, ([], []))
        # A printed table may have the name of a table of the spec, or of a study. If it has
        # neither, its rows may match any study.
        studies = result.tables.get(printed.table)
        same_names = figures.get(_key(printed), ())
        candidates = [f for f in same_names if studies is None or f.study in studies]
        candidates = [f for f in candidates if f.study == printed.table] or candidates
        if len(candidates) > 1:
            first, second, *_ = (figure.study for figure in candidates)
            raise InputError(
                f"the printed table {printed.table!r} matches the studies {first!r} and "
                f"{second!r}; name it after one of them, or after a table of the spec"
            )
        if candidates and candidates[0].used > 1:
            differences.append(_difference(printed, candidates[0]))
        else:
            unmatched.append(printed)
    return tuple(TableComparison(name, tuple(d), tuple(u)) for name, (d, u) in tables.items())


def _key(row: Figure | Printed) -> tuple[str, ...]:
    """The names by which a printed value and a figure are matched."""
    names = (row.parameters, row.stress_scheme, row.strength_scheme, row.method, row.prior)
    return (*map(_spelt_out, names), DERIVED.get(row.measure, row.measure), _estimand(row))


def _estimand(row: Figure | Printed) -> str:
    """The estimand to match by. A method for the shared parameter has one, so any name will do."""
    shared = row.method in BUILT_IN and BUILT_IN[row.method].kind is Kind.SHAPE
    return RELIABILITY.name if shared else row.estimand


def _spelt_out(name: str) -> str:
    """Spell out Greek letters, so that Θ1 matches theta1."""
    return re.sub(
        "[Α-ω]", lambda letter: unicodedata.name(letter[0], "?").split()[-1].lower(), name
    )


def _difference(printed: Printed, figure: Figure) -> Difference:
    """Set the printed value beside our figure.

    Unless the paper states its error, we take ours and scale it to the paper's replications.
    """
    ours = as_measure(figure, printed.measure)
    value, error = ours.value, ours.mcse
    variance = error**2 + (printed.mcse or 0) ** 2
    if theirs := printed.replications:
        one_variance = error**2 * figure.used  # of one replication
        if printed.measure == "coverage":  # Pool the two, since a coverage of 1 shows no error.
            pooled = (value * figure.used + printed.value * theirs) / (figure.used + theirs)
            one_variance = pooled * (1 - pooled)
        variance = one_variance * (1 / figure.used + 1 / theirs)
    z = (value - printed.value) / math.sqrt(variance + printed.last_digit**2 / 12)
    return Difference(printed, value, error, z, figure)
