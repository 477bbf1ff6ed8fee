"""The notation for a family of one's own: in a spec, in a file of families, or from Python."""

import keyword
import os
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field, PlainValidator, PrivateAttr

from stressrel.distributions.families import FAMILIES, check_name
from stressrel.distributions.families.checks import check_family
from stressrel.distributions.families.defined import Defined, Function, argument_of
from stressrel.distributions.family import Family, Parameter
from stressrel.distributions.formula.parser import parse, variables_of
from stressrel.errors import InputError
from stressrel.numerics import Array
from stressrel.numerics.axes import LINEAR, Axis, axis_over
from stressrel.spec.document import Document, Fault, Faults, under
from stressrel.spec.fields import Section, number, shown, validate

MAX_PARAMETERS = 8
RANGES = {"positive": (0, np.inf), "real": (-np.inf, np.inf)}
TAKEN = ("t", "stress", "strength", "label", "reliability", "others")  # no parameter's name

Written = str | Callable[..., Array]


def _function(value: Any) -> Any:
    if not (value is None or isinstance(value, str) or callable(value)):
        raise InputError(f"must be a formula, not {shown(value)}")
    return value


def _ends(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError(f"must be two ends, like [0, 1] or [0, .inf], not {shown(value)}")
    return [str(end) for end in value]  # as text, since JSON has no infinity


def _range(value: Any) -> Any:
    if isinstance(value, str) and value not in RANGES:
        raise InputError(f"must be positive, real or like [0, 1], not {shown(value)}")
    return value if isinstance(value, str) else _ends(value)


def _end(text: str) -> float:
    infinite = re.fullmatch(r"[-+]?\.?inf", text.lower())
    return float(text.replace(".", "")) if infinite else number(text)


def _axis(ends: Sequence[str]) -> Axis:
    low, high = map(_end, ends)
    if not low < high:
        raise InputError(f"the end {low:g} is not below {high:g}; swap them")
    return axis_over(low, high)


FunctionField = Annotated[Any, PlainValidator(_function, str)]


class FamilySpec(Section):
    """A family by its formulas in t."""

    sf: FunctionField = None
    """The survival function."""
    cdf: FunctionField = None
    """The distribution function, in place of sf."""
    pdf: FunctionField = None
    """The density. It is derived if it is left out."""
    quantile: FunctionField = None
    """The t at which the cdf is p. It is derived if it is left out."""
    parameters: dict[str, Annotated[Any, PlainValidator(_range, str | list[float | str])]] = Field(
        min_length=1, max_length=MAX_PARAMETERS
    )
    """Each one's range: positive, real or [low, high]."""
    support: Annotated[Any, PlainValidator(_ends, list[float | str])] = ["0", ".inf"]
    """The range of t. Its lower end may be a parameter, which is then a threshold."""

    _built: dict[str, Family] = PrivateAttr(default_factory=dict)

    def build(self, name: str) -> Family:
        """Once for all the studies that share it, since the checks take a while."""
        if name not in self._built:
            self._built[name] = self._checked(name)
        return self._built[name]

    def _checked(self, name: str) -> Family:
        check_name(name)
        if self.sf is None and self.cdf is None:
            raise InputError("needs sf or cdf; add one")
        with under("parameters"):
            parameters = tuple(map(self._parameter, self.parameters))
        with under("support"):
            axis, threshold = self._support()
        functions, faults = {}, Faults()
        for key in ("sf", "cdf", "pdf", "quantile"):
            if getattr(self, key) is not None:
                with faults.noting():
                    functions[key] = self._parsed(key)
        faults.raise_any()
        family = Defined(name, parameters, functions, axis, threshold)
        check_family(family)
        return family

    def _support(self) -> tuple[Axis, str | None]:
        """The axis of the times, and the parameter that is their threshold."""
        low, high = self.support
        if high in self.parameters:
            raise InputError("only the lower end may be a parameter; give the upper as a number")
        if low not in self.parameters:
            return _axis(self.support), None
        if _end(high) < np.inf:
            raise InputError("above a threshold, t must range to .inf")
        return LINEAR, low

    def _parameter(self, name: str) -> Parameter:
        readable = name.isidentifier() and (name == "lambda" or not keyword.iskeyword(name))
        if not readable or name in TAKEN or (name == "p" and isinstance(self.quantile, str)):
            raise Fault("cannot be the name of a parameter; choose another", name)
        written = self.parameters[name]
        with under(name):
            return Parameter(
                name, axis_over(*RANGES[written]) if isinstance(written, str) else _axis(written)
            )

    def _parsed(self, key: str) -> Function:
        written: Written = getattr(self, key)
        if callable(written):
            return written
        with under(key):
            argument = argument_of(key)
            formula = parse(written, [argument, *self.parameters])
            if argument not in variables_of(formula) and key != "pdf":
                raise InputError(f"does not use {argument}; write it as a function of {argument}")
            unused = [name for name in self.parameters if name not in variables_of(formula)]
            if unused and key in ("sf", "cdf"):
                raise InputError(f"does not use {unused[0]}, so no data could tell it; remove it")
        return formula


def build_families(specs: Mapping[str, FamilySpec]) -> dict[str, Family]:
    families, faults = {}, Faults()
    for name, spec in specs.items():
        with faults.noting(name):
            families[name] = spec.build(name)
    faults.raise_any()
    return families


class FamilyFile(Section):
    families: dict[str, FamilySpec] = Field(min_length=1)


def register_file(path: str | os.PathLike[str]) -> None:
    """Make the `families` of a YAML file known. The file may be a whole spec."""
    document = Document.read(path)
    content = document.data if isinstance(document.data, Mapping) else {}
    with document.locating():
        own = {key: value for key, value in content.items() if key == "families"}
        specs = validate(FamilyFile, own).families
        with under("families"):
            FAMILIES.update(build_families(specs))


def define_family(
    name: str,
    *,
    parameters: Mapping[str, str | Sequence[float]],
    sf: Written | None = None,
    cdf: Written | None = None,
    pdf: Written | None = None,
    quantile: Written | None = None,
    support: Sequence[float | str] = (0, np.inf),
) -> None:
    """Check a family of your own, and make it known by its name.

    Parameters
    ----------
    name : str
        Lower-case letters, digits and _.
    parameters : mapping
        Each parameter's range: "positive", "real" or (low, high).
    sf, cdf, pdf, quantile : str or callable
        Give `sf` or `cdf`; the others are derived if left out. Each is a formula in t (for
        `quantile`, in p), or a NumPy function of that and of the parameters by name.
    support : pair
        The range of t. Its lower end may be the name of a parameter, which is then a threshold.

    Examples
    --------
    >>> import stressrel
    >>> stressrel.define_family("decay", sf="exp(-t / a)", parameters={"a": "positive"})
    >>> round(stressrel.calc("decay(a=1)", "decay(a=3)").reliability.estimate, 6)
    0.75
    """
    arguments = locals()
    with Document("", None).locating():
        spec = validate(FamilySpec, {key: arguments[key] for key in FamilySpec.model_fields})
        FAMILIES[name] = spec.build(name)
