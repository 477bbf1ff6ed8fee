"""Why a printed column differs from ours, as stated in NAME.causes.yaml beside NAME.csv.

For example:

    causes:
      - {table: 3, method: boot_t, cause: reading, note: The paper reflects the interval.}
"""

import os
from collections.abc import Collection
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Literal

from stressrel.errors import InputError
from stressrel.model.estimands import RELIABILITY
from stressrel.spec.document import Document, Faults
from stressrel.spec.fields import Section, validate
from stressrel.study.table_spec import Names

SUFFIX = ".causes.yaml"

CauseKind = Literal["reading", "theory", "table", "unexplained"]


@dataclass(frozen=True)
class PrintedColumn:
    """One measure of one method, through all the cells of a printed table.

    Attributes
    ----------
    table : str
        The name of the printed table.
    method : str
        The method's name.
    prior : str
        The prior's name. It is empty for a method that takes none.
    measure : str
        The measure, such as `mse` or `coverage`.
    estimand : str
        What the method estimates, which by default is `reliability`.
    analysis : list of str
        The method's name, then the prior's if there is one, and the estimand's unless it is R.
    """

    table: str
    method: str
    prior: str
    measure: str
    estimand: str = RELIABILITY.name

    @property
    def analysis(self) -> list[str]:
        estimand = "" if self.estimand == RELIABILITY.name else self.estimand
        return list(filter(None, (self.method, self.prior, estimand)))

    def __str__(self) -> str:
        return " ".join([*self.analysis, self.measure])


@dataclass(frozen=True)
class Cause:
    """Why a printed column differs from the run.

    It is stated in the file NAME.causes.yaml beside NAME.csv, or else it follows from a `Finding`.

    Attributes
    ----------
    column : PrintedColumn
        The column that differs.
    kind : str
        It is `reading` if another reading of the paper reproduces the column, `theory` if the
        column contradicts exact theory, `table` if it contradicts the paper's other values, and
        otherwise `unexplained`.
    note : str
        The explanation in words, which may be empty.
    """

    column: PrintedColumn
    kind: CauseKind
    note: str


class _Entry(Section):
    """A cause, and the columns that it covers. A key that is left out stands for all its values."""

    table: Names | None = None
    method: Names | None = None
    prior: Names | None = None
    measure: Names | None = None
    estimand: Names | None = None
    cause: CauseKind
    note: str = ""

    def covers(self, column: PrintedColumn) -> bool:
        chosen = (self.table, self.method, self.prior, self.measure, self.estimand)
        pairs = zip(astuple(column), chosen, strict=True)
        return all(names is None or name in names for name, names in pairs)


class _File(Section):
    causes: list[_Entry]


def stated_causes(
    published: str | os.PathLike[str], columns: Collection[PrintedColumn]
) -> dict[PrintedColumn, Cause]:
    """The causes in the file beside `published`. A column takes the first entry that covers it."""
    path = Path(published).with_suffix(SUFFIX)
    if not path.exists():
        return {}
    document, causes = Document.read(path), dict[PrintedColumn, Cause]()
    faults = Faults()
    with document.locating():
        for index, entry in enumerate(validate(_File, document.data).causes):
            covered = [
                column for column in columns if entry.covers(column) and column not in causes
            ]
            if not covered:
                with faults.noting("causes", index):
                    raise InputError(
                        f"names no column of {Path(published).name} that is still without a "
                        "cause; check its table, method, prior and measure"
                    )
            causes |= {column: Cause(column, entry.cause, entry.note) for column in covered}
        faults.raise_any()
    return causes
