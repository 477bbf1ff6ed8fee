"""The keys of a spec's tables. Their docstrings become the JSON Schema's descriptions."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator, TypeAdapter

from stressrel.spec.fields import Section, listed

Names = Annotated[list[str], BeforeValidator(listed, list[str] | str), Field(min_length=1)]

OF_VARIABLE = r"^\w+_(scheme|pattern|size)$"  # a dimension like low_scheme

FixedDimension = Literal[
    "study",
    "parameters",
    "size",
    "stress_size",
    "strength_size",
    "pair",
    "schemes",
    "stress_pattern",
    "strength_pattern",
    "stress_scheme",
    "strength_scheme",
    "system",
    "loads",
    "event",
    "level",
    "fit",
    "bootstrap",
    "estimand",
    "truth",
    "method",
    "measure",
]


def _dimension(value: Any) -> str:
    """Whether a variable of that name exists is checked later, against the table's studies."""
    of_variable = isinstance(value, str) and re.fullmatch(OF_VARIABLE, value)
    return str(value) if of_variable else TypeAdapter[str](FixedDimension).validate_python(value)


# A property of a figure by which a table may arrange its rows or its columns.
Dimension = Annotated[
    str, PlainValidator(_dimension, FixedDimension | Annotated[str, Field(pattern=OF_VARIABLE)])
]


class ColumnSpec(Section):
    method: str
    """A list of its options makes a column for each; bayes_linex(linex=2) picks one."""
    prior: str | None = None
    study: str | None = None
    """Only this study's figures."""
    estimand: str | None = None
    """Only this estimand's."""
    measures: Names | None = None
    title: str | None = None


class TableSpec(Section):
    title: str = ""
    study: Names | None = None
    """The study or studies shown. By default, all."""
    estimands: Names | None = None
    """For columns that name none. By default, all."""
    rows: list[Dimension] = Field(["parameters", "stress_scheme", "strength_scheme"], min_length=1)
    """What tells one row from another, outermost first."""
    across: Annotated[list[Dimension], BeforeValidator(listed, list[Dimension] | Dimension)] = []
    """What stands side by side within each column, outermost first."""
    headings: dict[Dimension, str] = {}
    """Other titles for the rows' labels."""
    columns: list[ColumnSpec] = Field(min_length=1)
    measures: Names | None = None
    """For columns that list none."""
    errors: bool = True
    """Print each figure's Monte Carlo error beside it."""
