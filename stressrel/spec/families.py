"""The notation for a family of one's own: in a spec, in a file of families, or from Python."""

import keyword
import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Annotated, Any

import numpy as np
from pydantic import Field, PlainValidator, PrivateAttr

from stressrel.distributions.families import FAMILIES, check_name
from stressrel.distributions.families.checks import check_family
from stressrel.distributions.families.compiled import Compiled
from stressrel.distributions.families.defined import Defined, Ends, Function, argument_of
from stressrel.distributions.families.from_density import FromDensity
from stressrel.distributions.families.from_hazard import FromHazard, suits_fast_engine
from stressrel.distributions.family import Family, Parameter
from stressrel.distributions.formula.parser import Formula, Operation, evaluate, parse, variables_of
from stressrel.distributions.transformed import RATE
from stressrel.errors import InputError
from stressrel.numerics import Array
from stressrel.numerics.axes import LINEAR, LOG, NONNEGATIVE, Axis, axis_over
from stressrel.spec.document import Document, Fault, Faults, under
from stressrel.spec.fields import Section, number, shown, validate

MAX_PARAMETERS = 8
RANGES = {"positive": LOG, "nonnegative": NONNEGATIVE, "real": LINEAR}
FORMS = ("sf", "cdf", "pdf", "cumulative_hazard")  # Any one of these defines a family.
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
        raise InputError(f"must be positive, nonnegative, real or like [0, 1], not {shown(value)}")
    return value if isinstance(value, str) else _ends(value)


def _limit(text: str) -> float:
    infinite = re.fullmatch(r"[-+]?\.?inf", text.lower())
    return float(text.replace(".", "") if infinite else number(text))


def _axis(low: float, high: float) -> Axis:
    if not low < high:
        raise InputError(f"the end {low:g} is not below {high:g}; swap them")
    return axis_over(low, high)


def _family(
    name: str,
    parameters: tuple[Parameter, ...],
    functions: dict[str, Function],
    axis: Axis,
    ends: Ends,
) -> Family:
    """The kind of family that makes the most of what the user gave."""
    if (hazard := functions.get("cumulative_hazard")) is not None:
        assert not callable(hazard)
        exponent = Operation("negative", (Operation("*", (RATE.name, hazard)),))
        survival = {"sf": Operation("exp", (exponent,))}
        written = Compiled(name, (RATE, *parameters), survival, axis, ends, by_hazard=True)
        return FromHazard(written) if suits_fast_engine(written) else written
    kind = Defined if any(map(callable, functions.values())) else Compiled
    family = kind(name, parameters, functions, axis, ends)
    return FromDensity(family) if functions.keys() == {"pdf"} else family


FunctionField = Annotated[Any, PlainValidator(_function, str)]


class FamilySpec(Section):
    """A family by its formulas in t."""

    sf: FunctionField = None
    """The survival function."""
    cdf: FunctionField = None
    """The distribution function, in place of sf."""
    pdf: FunctionField = None
    """The density. It is derived if it is left out, and is enough by itself."""
    cumulative_hazard: FunctionField = None
    """H, in place of all the others, for S = exp(-rate * H). It adds the parameter rate."""
    quantile: FunctionField = None
    """The t at which the cdf is p. It is derived if it is left out."""
    parameters: dict[str, Annotated[Any, PlainValidator(_range, str | list[float | str])]] = Field(
        {}, max_length=MAX_PARAMETERS
    )
    """Each one's range: positive, nonnegative, real or [low, high]."""
    support: Annotated[Any, PlainValidator(_ends, list[float | str])] = ["0", ".inf"]
    """The range of t. Either end may be a formula in the parameters."""

    _built: dict[str, Family] = PrivateAttr(default_factory=dict)

    def build(self, name: str) -> Family:
        """Once for all the studies that share it, since the checks take a while."""
        if name not in self._built:
            self._built[name] = self._checked(name)
        return self._built[name]

    def _checked(self, name: str) -> Family:
        check_name(name)
        self._check_keys()
        with under("parameters"):
            parameters = tuple(map(self._parameter, self.parameters))
        with under("support"):
            axis, ends = self._support()
        functions, faults = {}, Faults()
        for key in (*FORMS, "quantile"):
            if getattr(self, key) is not None:
                with faults.noting():
                    functions[key] = self._parsed(key, ends)
        faults.raise_any()
        family = _family(name, parameters, functions, axis, ends)
        check_family(family)
        return family

    def _check_keys(self) -> None:
        given = [key for key in (*FORMS, "quantile") if getattr(self, key) is not None]
        if not set(given) & set(FORMS):
            raise InputError("needs sf, cdf, pdf or cumulative_hazard; add one")
        if "cumulative_hazard" in given:
            if len(given) > 1:
                other = next(key for key in given if key != "cumulative_hazard")
                raise Fault("follows from cumulative_hazard; give only one of the two", other)
            if callable(self.cumulative_hazard):
                raise Fault("must be a formula; for NumPy use ProportionalHazards", given[0])
            for name in {"rate", "log_rate"} & self.parameters.keys():
                with under("parameters"):
                    raise Fault("is added to a cumulative_hazard by itself; leave it out", name)
        elif not self.parameters:
            raise Fault("must name at least one parameter", "parameters")
        if given == ["pdf", "quantile"]:
            raise Fault("needs sf or cdf beside it; add one, or give pdf alone", "quantile")

    def _support(self) -> tuple[Axis, Ends]:
        """The axis of the times, and the ends of the support that the axis does not give."""
        low, high = (self._end(text) for text in self.support)
        if isinstance(low, float) and isinstance(high, float):
            return _axis(low, high), (None, None)
        if isinstance(low, float):
            return _axis(low, np.inf), (None, high)
        return LINEAR, (low, None if high == np.inf else high)

    def _end(self, text: str) -> Formula:
        with suppress(InputError):
            return _limit(text)
        formula = parse(text, self.parameters)
        return formula if variables_of(formula) else float(evaluate(formula, {}).value)

    def _parameter(self, name: str) -> Parameter:
        readable = name.isidentifier() and (name == "lambda" or not keyword.iskeyword(name))
        if not readable or name in TAKEN or (name == "p" and isinstance(self.quantile, str)):
            raise Fault("cannot be the name of a parameter; choose another", name)
        written = self.parameters[name]
        with under(name):
            return Parameter(
                name, RANGES[written] if isinstance(written, str) else _axis(*map(_limit, written))
            )

    def _parsed(self, key: str, ends: Ends) -> Function:
        written: Written = getattr(self, key)
        if callable(written):
            return written
        with under(key):
            argument = argument_of(key)
            formula = parse(written, [argument, *self.parameters])
            if argument not in variables_of(formula) and key != "pdf":
                raise InputError(f"does not use {argument}; write it as a function of {argument}")
            used = variables_of(formula).union(*(variables_of(end or 0.0) for end in ends))
            unused = [name for name in self.parameters if name not in used]
            defining = key in FORMS and (key != "pdf" or not (self.sf or self.cdf))
            if unused and defining:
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
    parameters: Mapping[str, str | Sequence[float]] = {},
    sf: Written | None = None,
    cdf: Written | None = None,
    pdf: Written | None = None,
    quantile: Written | None = None,
    cumulative_hazard: str | None = None,
    support: Sequence[float | str] = (0, np.inf),
) -> None:
    """Check a family of your own, and make it known by its name.

    Parameters
    ----------
    name : str
        Lower-case letters, digits and _.
    parameters : mapping
        Each parameter's range: "positive", "nonnegative", "real" or (low, high).
    sf, cdf, pdf, quantile : str or callable
        Give `sf`, `cdf` or `pdf`; the others are derived if left out. Each is a formula in t (for
        `quantile`, in p), or a NumPy function of that and of the parameters by name.
    cumulative_hazard : str
        A formula for H, in place of those four. The family is S = exp(-rate * H), and gains the
        parameter `rate`. Samples share its other parameters by default.
    support : pair
        The range of t. Either end may be a formula in the parameters. A lower end that is just a
        parameter's name is a threshold.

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
