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
    """One printed number. Its names are those of a row of summary.csv."""

    table: str
    parameters: str
    stress_scheme: str
    strength_scheme: str
    method: str
    prior: str
    measure: str
    value: float
    last_digit: float  # the place value to which it was rounded, such as 0.001
    replications: int | None
    mcse: float | None  # if the source states it
    estimand: str = RELIABILITY.name
    cause: Cause | None = field(default=None, repr=False)  # if one is stated for its column

    @property
    def column(self) -> PrintedColumn:
        return PrintedColumn(self.table, self.method, self.prior, self.measure, self.estimand)

    def variance(self, spread: float) -> float:
        """The variance from simulation and rounding, if one replication's is `spread`."""
        sampling = spread / self.replications if self.replications else (self.mcse or 0) ** 2
        return sampling + self.last_digit**2 / 12


def read_published(path: str | os.PathLike[str]) -> list[Printed]:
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


def _parse(row: dict[str, str], delimiter: str) -> Printed:
    if row["measure"] not in MEASURES:
        raise InputError(f"unknown measure {row['measure']!r}; {suggest(row['measure'], MEASURES)}")
    text = row["value"].replace("−", "-").replace(",", "." if delimiter != "," else ",")
    value, mcse = number(text), number(row["mcse"]) if row.get("mcse") else None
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
