"""Reading a CSV of a paper's printed values, which has a row for each number."""

import csv
import io
import os
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from stressrel.errors import InputError, suggest
from stressrel.model.estimands import RELIABILITY
from stressrel.published.causes import Cause, PrintedColumn, stated_causes
from stressrel.spec.fields import number, whole
from stressrel.text import plain_text, read_text

KEYS = ("table", "parameters", "stress_scheme", "strength_scheme", "method", "prior", "measure")
MEASURES = ("mean", "bias", "abs_bias", "mse", "rmse", "length", "coverage", "lower", "upper")


@dataclass(frozen=True)
class Printed:
    """One number that a paper prints, which is one row of the CSV given to `compare`.

    Attributes
    ----------
    table : str
        The name of the printed table. If a study or a table of the spec has that name, only its
        figures are matched.
    parameters : str
        The name of the set of true parameters, as in summary.csv.
    stress_scheme : str
        The name of the stress's scheme, as in summary.csv.
    strength_scheme : str
        The name of the strength's scheme, as in summary.csv.
    method : str
        The method's name, as in summary.csv.
    prior : str
        The prior's name. It is empty for a method that takes none.
    measure : str
        One of `mean`, `bias`, `abs_bias`, `mse`, `rmse`, `length`, `coverage`, `lower` and `upper`.
    value : float
        The printed number.
    last_digit : float
        The place value to which it was rounded, such as 0.001 for 0.950.
    replications : int or None
        The paper's number of replications. It is None if `mcse` is given.
    mcse : float or None
        The value's Monte Carlo standard error, if the paper states it.
    estimand : str
        What the method estimates, which by default is `reliability`.
    cause : Cause or None
        The cause that is stated for the value's column, if there is one.
    column : PrintedColumn
        The column to which the value belongs.
    """

    table: str
    parameters: str
    stress_scheme: str
    strength_scheme: str
    method: str
    prior: str
    measure: str
    value: float
    last_digit: float
    replications: int | None
    mcse: float | None
    estimand: str = RELIABILITY.name
    cause: Cause | None = field(default=None, repr=False)

    @property
    def column(self) -> PrintedColumn:
        return PrintedColumn(self.table, self.method, self.prior, self.measure, self.estimand)

    def variance(self, spread: float) -> float:
        """The variance of the printed value, from the paper's simulation and from its rounding.

        Parameters
        ----------
        spread : float
            The variance of the measure in one replication. It is not used if `mcse` is given.

        Returns
        -------
        float
            `spread / replications`, or else `mcse**2`, plus `last_digit**2 / 12`.
        """
        sampling = spread / self.replications if self.replications else (self.mcse or 0) ** 2
        return sampling + self.last_digit**2 / 12


def read_published(path: str | os.PathLike[str]) -> list[Printed]:
    """The file's values, each with any cause that is stated for its column."""
    text = read_text(path, 50_000_000)
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    rows = ([cell.strip() for cell in row] for row in reader if "".join(row).strip())
    try:
        header = [name.lower() for name in next(rows, [])]
        for name in (*KEYS, "value", *(() if "mcse" in header else ("replications",))):
            if header.count(name) != 1:
                raise InputError(
                    f"needs one column {name!r}; the header is {','.join(KEYS)},value,replications"
                )
        printed = []
        for row in rows:
            if len(row) != len(header):
                raise InputError(f"has {len(row)} fields, but the header has {len(header)}")
            printed.append(_parse(dict(zip(header, row, strict=True)), delimiter))
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}, line {max(reader.line_num, 1)}: {error}") from None
    if not printed:
        raise InputError(f"{path}: holds no values; add a row for each printed number")
    causes = stated_causes(path, {value.column for value in printed})
    return [replace(value, cause=causes.get(value.column)) for value in printed]


def _plain_number(text: str, delimiter: str) -> str:
    """The number with an ASCII minus. A comma is a decimal point, unless it is the delimiter."""
    return text.replace("−", "-").replace(",", "," if delimiter == "," else ".")


def _parse(row: dict[str, str], delimiter: str) -> Printed:
    if row["measure"] not in MEASURES:
        raise InputError(f"unknown measure {row['measure']!r}; {suggest(row['measure'], MEASURES)}")
    text, mcse_text = (_plain_number(row.get(name, ""), delimiter) for name in ("value", "mcse"))
    value, mcse = number(text), number(mcse_text) if mcse_text else None
    replications = None if mcse is not None else whole(row.get("replications", ""))
    if (replications is not None and replications < 1) or (mcse or 0) < 0:
        raise InputError("the replications must be positive, and the mcse not negative")
    if row["measure"] == "coverage" and not 0 <= value <= 1:
        raise InputError(f"a coverage of {text} is no probability; write 95% as 0.95")
    exponent = min(int(Decimal(text).as_tuple().exponent), 0)
    names: dict[str, Any] = {name: plain_text(row[name]) for name in KEYS}
    names["estimand"] = plain_text(row.get("estimand") or RELIABILITY.name)
    return Printed(
        **names, value=value, last_digit=10.0**exponent, replications=replications, mcse=mcse
    )
