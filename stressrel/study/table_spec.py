"""The keys of a spec's tables. Their docstrings become the JSON Schema's descriptions."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, TypeAdapter

from stressrel.errors import InputError, suggest
from stressrel.methods import Kind
from stressrel.simulation.measures import DERIVED, measures
from stressrel.spec.document import Faults
from stressrel.spec.fields import Section, as_list, shown, whole
from stressrel.study import math_titles

MEASURES = (*measures(Kind.ESTIMATE), *measures(Kind.INTERVAL, tails=True), *DERIVED)
MAX_DIGITS = 12

Names = Annotated[list[str], BeforeValidator(as_list, list[str] | str), Field(min_length=1)]

OF_VARIABLE = r"^\w+_(scheme|pattern|size)$"  # a dimension like low_scheme

FixedDimension = Literal[
    "study",
    "parameters",
    "size",
    "stress_size",
    "strength_size",
    "pair",
    "reversed_pair",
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
    """Read a dimension. The variable in one like `low_scheme` is checked later, by `layout`."""
    of_variable = isinstance(value, str) and re.fullmatch(OF_VARIABLE, value)
    return str(value) if of_variable else TypeAdapter[str](FixedDimension).validate_python(value)


# A property of a figure by which a table may arrange its rows or its columns.
Dimension = Annotated[
    str, PlainValidator(_dimension, FixedDimension | Annotated[str, Field(pattern=OF_VARIABLE)])
]


def _heading_key(value: Any) -> str:
    return str(value) if value in MEASURES else _dimension(value)


HeadingKey = Annotated[str, PlainValidator(_heading_key, str)]


def measures_in(pattern: str) -> list[str]:
    """The measures in a pattern like `mse` or `length(coverage)`, which is printed as one entry."""
    return re.findall(r"\w+", pattern)


def _pattern(text: str) -> str:
    """Check a pattern's form. Its measures are checked later, against each column's method."""
    if text.count("(") != text.count(")"):
        raise InputError(
            "has a parenthesis without its partner; add it, or if YAML has split the text at a "
            "comma, put it in quotes"
        )
    # Square brackets are kept for the count of failed replications.
    if not (measures_in(text) and re.fullmatch(r"[\w ()/,;]+", text)):
        forms = "like length(coverage), bias/mse or '(lower, upper)'"
        raise InputError(f"{shown(text)} is no measure; name one, or combine several {forms}")
    if re.fullmatch(r"\w+([ ,;]+\w+)+", text.strip()):
        names = ", ".join(measures_in(text))
        raise InputError(f"{shown(text)} is one cell; write [{names}], or like length(coverage)")
    return text.strip()


Patterns = Annotated[
    list[Annotated[str, AfterValidator(_pattern)]],
    BeforeValidator(as_list, list[str] | str),
    Field(min_length=1),
]


def _places(value: Any) -> int:
    if not 0 <= (places := whole(value)) <= MAX_DIGITS:
        raise InputError(f"must be from 0 to {MAX_DIGITS} decimal places, not {places}")
    return places


def _digits(value: Any) -> int | dict[str, int] | None:
    if not isinstance(value, Mapping):
        return None if value is None else _places(value)
    digits, faults = {}, Faults()
    for name, places in value.items():
        with faults.noting(str(name)):
            if name not in MEASURES:
                raise InputError(f"unknown measure; {suggest(name, MEASURES)}")
            digits[name] = _places(places)
    faults.raise_any()
    return digits


MathTitle = Annotated[str, AfterValidator(math_titles.checked)]


class ColumnSpec(Section):
    method: str
    """A list of its options makes a column for each; bayes_linex(linex=2) picks one."""
    prior: str | None = None
    study: str | None = None
    """Only this study's figures."""
    estimand: str | None = None
    """Only this estimand's figures."""
    measures: Patterns | None = None
    title: str | None = None
    math_title: MathTitle | None = None
    """The title in LaTeX, where $…$ is mathematics."""
    under: str | None = None
    """A heading above the title, which the columns that name it share."""


class TableSpec(Section):
    title: str = ""
    math_title: MathTitle | None = None
    """The caption in LaTeX, where $…$ is mathematics."""
    study: Names | None = None
    """The study or studies shown. By default, all."""
    estimands: Names | None = None
    """For columns that name none. By default, all."""
    rows: list[Dimension] = Field(["parameters", "stress_scheme", "strength_scheme"], min_length=1)
    """What tells one row from another, outermost first."""
    across: Annotated[list[Dimension], BeforeValidator(as_list, list[Dimension] | Dimension)] = []
    """What stands side by side within each column, outermost first."""
    headings: dict[HeadingKey, str] = {}
    """Other titles for the rows' labels, and for the measures."""
    columns: list[ColumnSpec] = Field(min_length=1)
    measures: Patterns | None = None
    """For columns that list none. length(coverage) puts two in one cell."""
    digits: Annotated[Any, PlainValidator(_digits, int | dict[str, int] | None)] = None
    """Decimal places, for all measures or for each by name."""
    errors: bool | None = None
    """Print each figure's Monte Carlo error beside it. By default, unless measures are combined."""

    @property
    def combines_measures(self) -> bool:
        patterns = (p for column in self.columns for p in column.measures or self.measures or ())
        return any(not pattern.isidentifier() for pattern in patterns)

    @property
    def shows_errors(self) -> bool:
        return not self.combines_measures if self.errors is None else self.errors

    @property
    def decimals(self) -> dict[str, int]:
        """The decimal places of each measure for which they are given."""
        if isinstance(self.digits, int):
            return dict.fromkeys(MEASURES, self.digits)
        return dict(self.digits or {})
