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
FAR = 4.5  # A table agrees if every |z| is below this,
TYPICAL = 1.5  # and their root mean square is below this.


@dataclass(frozen=True)
class Difference:
    """A printed value beside ours. `z` is their difference in the errors of both studies."""

    printed: Printed
    value: float
    mcse: float
    z: float
    figure: Figure = field(repr=False)


@dataclass(frozen=True)
class TableComparison:
    """The comparison of one printed table, or of one of its columns."""

    table: str
    differences: tuple[Difference, ...]
    unmatched: tuple[Printed, ...]  # printed values for which the run has no figure
    checks: tuple[Finding, ...] = ()
    causes: tuple[Cause, ...] = ()  # one for each column that differs

    @property
    def columns(self) -> dict[PrintedColumn, "TableComparison"]:
        columns = grouped(self.differences, lambda difference: difference.printed.column)
        return {key: TableComparison(self.table, tuple(d), ()) for key, d in columns.items()}

    @property
    def close(self) -> int:
        """How many values hold."""
        return sum(abs(difference.z) < CLOSE for difference in self.differences)

    @property
    def largest(self) -> float:
        """The largest |z|."""
        return max((abs(difference.z) for difference in self.differences), default=math.nan)

    @property
    def rms(self) -> float:
        """The root mean square of z."""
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

    Parameters
    ----------
    run : StudyResult or path
        What `run` returned, or the folder that it wrote.
    published : path
        A CSV with the columns table, parameters, stress_scheme, strength_scheme, method, prior,
        measure, value and replications. The names are those of the run's summary.csv.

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
        (found.printed, found.figure)
        for table in tables
        for found in table.differences
        if found.printed.measure != "rmse"  # The checks are for means over the replications.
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
        found = [f for f in figures.get(_key(printed), ()) if studies is None or f.study in studies]
        found = [f for f in found if f.study == printed.table] or found
        if len(found) > 1:
            raise InputError(
                f"the printed table {printed.table!r} matches the studies {found[0].study!r} and "
                f"{found[1].study!r}; name it after one of them, or after a table of the spec"
            )
        if found and found[0].used > 1:
            differences.append(_difference(printed, found[0]))
        else:
            unmatched.append(printed)
    return tuple(TableComparison(name, tuple(d), tuple(u)) for name, (d, u) in tables.items())


def _key(row: Figure | Printed) -> tuple[str, ...]:
    """The names by which a printed value and a figure are matched."""
    names = (row.parameters, row.stress_scheme, row.strength_scheme, row.method, row.prior)
    return (*map(_spelt_out, names), DERIVED.get(row.measure, row.measure), _estimand(row))


def _estimand(row: Figure | Printed) -> str:
    """A method for the shared parameter has no other estimand, so the CSV need not name it."""
    shared = row.method in BUILT_IN and BUILT_IN[row.method].kind is Kind.SHAPE
    return RELIABILITY.name if shared else row.estimand


def _spelt_out(name: str) -> str:
    """Spell out Greek letters, so that Θ1 matches theta1."""
    return re.sub(
        "[Α-ω]", lambda letter: unicodedata.name(letter[0], "?").split()[-1].lower(), name
    )


def _difference(printed: Printed, figure: Figure) -> Difference:
    """Unless the paper states its error, that is ours scaled to its number of replications."""
    ours = as_measure(figure, printed.measure)
    value, error = ours.value, ours.mcse
    variance = error**2 + (printed.mcse or 0) ** 2
    if theirs := printed.replications:
        spread = error**2 * figure.used
        if printed.measure == "coverage":  # Pool the two, since a coverage of 1 shows no error.
            pooled = (value * figure.used + printed.value * theirs) / (figure.used + theirs)
            spread = pooled * (1 - pooled)
        variance = spread * (1 / figure.used + 1 / theirs)
    z = (value - printed.value) / math.sqrt(variance + printed.last_digit**2 / 12)
    return Difference(printed, value, error, z, figure)
