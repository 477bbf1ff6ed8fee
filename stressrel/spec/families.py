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
from stressrel.numerics import Array, quiet
from stressrel.numerics.axes import LINEAR, LOG, NONNEGATIVE, Axis, axis_over
from stressrel.spec.document import Document, Fault, Faults, under
from stressrel.spec.fields import Section, number, shown, validate

MAX_PARAMETERS = 8
RANGES = {"positive": LOG, "nonnegative": NONNEGATIVE, "real": LINEAR}
FORMS = ("sf", "cdf", "pdf", "cumulative_hazard")  # Any one of these defines a family.
# These mean something else in a formula or a spec, so no parameter may take one as its name.
TAKEN = ("t", "stress", "strength", "label", "reliability", "others")

Written = str | Callable[..., Array]  # a formula, or a NumPy function


def _function(value: Any) -> Any:
    if not (value is None or isinstance(value, str) or callable(value)):
        raise InputError(f"must be a formula, not {shown(value)}")
    return value


def _ends(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2 or None in value:
        raise InputError(f"must be two ends, like [0, 1] or [0, .inf], not {shown(value)}")
    return [str(end) for end in value]  # as text, since JSON has no infinity


def _range(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return _ends(value)
    if not (isinstance(value, str) and value in RANGES):
        raise InputError(f"must be positive, nonnegative, real or like [0, 1], not {shown(value)}")
    return value


def _limit(text: str) -> float:
    """A number, or an infinity that is written like .inf, inf, Infinity or ∞."""
    if infinite := re.fullmatch(r"([-−]?|\+)(?:\.?inf|infinity|∞)", text.strip().lower()):
        return np.inf if infinite[1] in ("", "+") else -np.inf
    return number(text)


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
    """Build the fastest kind of family that the given functions allow."""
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
        """Check the family and build it. It is kept for other studies, since checks are slow."""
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

    @quiet
    def _end(self, text: str) -> Formula:
        """One end of the support: a number, or else a formula in the parameters."""
        with suppress(InputError):
            return _limit(text)
        formula = parse(text, self.parameters)
        if variables_of(formula):
            return formula
        if np.isnan(end := float(evaluate(formula, {}).value)):
            raise InputError(f"the end {shown(text)} is not a number; check its formula")
        return end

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
        """The function under this key. A formula is parsed, and checked for unused names."""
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
            # A quantile, or a density beside S or F, is checked against that other function.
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
    """The part of a YAML file that `--plugin` reads."""

    families: dict[str, FamilySpec] = Field(min_length=1)


def register_file(path: str | os.PathLike[str]) -> None:
    """Make the `families` of a YAML file known. The file may be a whole spec."""
    document = Document.read(path)
    content = document.data if isinstance(document.data, Mapping) else {}
    with document.locating():
        section = {key: value for key, value in content.items() if key == "families"}
        specs = validate(FamilyFile, section).families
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
    """Define a family of distributions by its formulas, and register it under a name.

    The name can then be used wherever that of a built-in family can. Give at least one of `sf`,
    `cdf` and `pdf`, or else `cumulative_hazard` alone. The functions that you leave out are
    derived. The family is tried at a few values of its parameters, to check that it is a
    distribution and that its functions agree with each other.

    Parameters
    ----------
    name : str
        The family's name, in lower-case letters, digits and `_`. It cannot be a built-in name.
    parameters : mapping
        The range of each parameter, by its name: `"positive"`, `"nonnegative"`, `"real"` or a pair
        `(low, high)`. There may be up to eight.
    sf : str or callable, optional
        The survival function S. It is either a formula in `t` and the parameters, or a NumPy
        function that takes the times and then the parameters by name. A formula is faster, since
        it has exact derivatives.
    cdf : str or callable, optional
        The distribution function F, written like `sf`.
    pdf : str or callable, optional
        The density, written like `sf`. If it is given alone, S and F are found by integration.
    quantile : str or callable, optional
        The time at which F is `p`, as a formula in `p` or a NumPy function. It needs `sf` or `cdf`.
    cumulative_hazard : str, optional
        A formula for H(t), in place of those four. The family is S = exp(-rate · H), so it gains
        the parameter `rate`. By default, samples differ in their rates and share the others.
    support : pair of float or str, default (0, inf)
        The range of `t`. Either end may be a formula in the parameters. A lower end that is just a
        parameter's name is a threshold.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If a name or a formula is faulty, or the functions do not describe one distribution.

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
