"""The notation for a known variable: a number, `family(name=value, …)` or SciPy's frozen form."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from numbers import Real
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from stressrel.distributions.base import Distribution
from stressrel.distributions.families import BUILT_IN, FAMILIES, find_family
from stressrel.distributions.families.call import NUMBER, Call, written
from stressrel.distributions.families.frozen import (
    argument_names,
    freeze,
    from_frozen,
    is_frozen,
    unfreeze,
)
from stressrel.distributions.families.scipy_stats import PREFIX, continuous
from stressrel.distributions.families.shifted import Shifted
from stressrel.distributions.family import Family, Parametric
from stressrel.distributions.wrappers import Constant, moved, truncated
from stressrel.errors import InputError
from stressrel.model.events import MAX_LOADS, Event
from stressrel.model.model import KnownVariable, Variable
from stressrel.numerics import quiet
from stressrel.sides import SIDES
from stressrel.spec.by_moments import with_moments
from stressrel.spec.document import Fault, under
from stressrel.spec.fields import Count, number, shown
from stressrel.spec.parameters import on_axis
from stressrel.text import sentence

EXAMPLE = "330 or 'normal(mean=300, sd=20)'"
BOTH_KNOWN = "with both sides known there is nothing to estimate; calc gives their R"
MOMENTS, CHANGES = ("mean", "sd", "cov"), ("threshold", "min", "max")
DEFAULTS = {"loc": 0, "scale": 1}  # of SciPy's distributions
COV_IN_PERCENT = rf"\bcov\s*=\s*({NUMBER})\s*%"
WIDE_COV = 1.0  # A coefficient of variation this large is more often a percentage.
NEGLIGIBLE = 1e-15  # A limit that cuts off a smaller probability counts as cutting off nothing.

Loads = Annotated[Count, Field(le=MAX_LOADS)]


def known_sides(stress: Any, strength: Any) -> tuple[KnownVariable, ...]:
    """Read the options `known_stress` and `known_strength`, of which at most one may be given."""
    if stress is not None and strength is not None:
        raise InputError(BOTH_KNOWN)
    for side, given in zip(SIDES, (stress, strength), strict=True):
        if given is not None:
            with under(f"known_{side}"):
                return (known_variable(side, given),)
    return ()


@quiet
def known_variable(name: str, given: Any, defined: Mapping[str, Family] = {}) -> KnownVariable:
    """Read a number, a text or a SciPy distribution. `defined` has a spec's own families."""
    if isinstance(given, str):
        given = given.strip().replace("−", "-")
        given = re.sub(COV_IN_PERCENT, lambda cov: f"cov={float(cov[1]) / 100:.12g}", given)
        if not re.fullmatch(NUMBER, given):
            return KnownVariable(name, *_stated(Call.read(given, EXAMPLE), defined))
    if isinstance(given, str | Real):
        return KnownVariable(name, Constant(number(given)), f"{number(given):.12g}")
    if type(given).__module__.startswith("scipy.stats"):
        given = _as_frozen(given)
    if is_frozen(given) and hasattr(given, "pdf"):
        distribution = from_frozen(given)
        return KnownVariable(name, moved(distribution), distribution.family.name)
    raise InputError(
        f"give it like {EXAMPLE}, or as a frozen continuous distribution of scipy.stats, "
        f"not {shown(given)}"
    )


def known_warnings(known: Iterable[KnownVariable], event: Event | None) -> Iterator[str]:
    """Warn of variables that are stated validly, but probably not as they were meant."""
    for variable in known:
        # The text is in its standard form, so it can be searched.
        if (cov := re.search(r"\bcov=([^,)]+)", variable.text)) and float(cov[1]) >= WIDE_COV:
            yield (
                f"The {variable.name} has cov={cov[1]}, so its sd is {100 * float(cov[1]):g}% of "
                f"its mean. {sentence(_if_percent(float(cov[1])))}"
            )
        family = FAMILIES.get(variable.text.partition("(")[0])
        if family and event and event.direction(variable.name) > 0:
            yield from gumbel_warnings(variable.name, [family])


def _if_percent(cov: float) -> str:
    return f"if you mean {cov:g}%, write cov={cov / 100:g}"


def gumbel_warnings(strength: str, named: Collection[Family]) -> Iterator[str]:
    """Warn if a strength, whose name is `strength`, is given the family gumbel.

    Ours is the largest extreme value. Other programs give that name to the smallest, and advise it
    for strengths. A user who names both families knows the difference, and is not warned.
    """
    if BUILT_IN["gumbel"] in named and BUILT_IN["smallest_extreme"] not in named:
        yield (
            f"The {strength} is given the family gumbel, which is the largest extreme value. Its "
            "lower tail is very short, so it allows hardly any weak units. For the smallest "
            "extreme value, which some programs call Gumbel and which suits strengths, give "
            "smallest_extreme."
        )


def _as_frozen(given: Any) -> Any:
    """Turn SciPy's newer `Normal` and `Uniform` into frozen distributions."""
    from scipy import stats  # slow to import

    if isinstance(given, stats.Normal):
        return stats.norm(given.mu, given.sigma)
    if isinstance(given, stats.Uniform):
        return stats.uniform(given.a, given.b - given.a)
    if isinstance(discrete := unfreeze(given)[0] if is_frozen(given) else given, stats.rv_discrete):
        raise InputError(
            f"scipy.stats.{discrete.name} is discrete, which is not supported; give a frozen "
            "continuous distribution"
        )
    if hasattr(given, "iccdf"):
        raise InputError(
            "of SciPy's random variables only Normal and Uniform are supported; give a frozen "
            "continuous distribution, like scipy.stats.gamma(2, scale=3)"
        )
    return given


def _stated(call: Call, defined: Mapping[str, Family]) -> tuple[Distribution, str]:
    """The distribution, and its text in a standard form."""
    scipy_name = call.name.removeprefix(PREFIX)
    in_scipy = continuous(scipy_name, "the family") if scipy_name != call.name else None
    if in_scipy:
        name, names = call.name, argument_names(in_scipy)
    else:
        if call.name == "phr":
            raise InputError("phr has no baseline here; state the side like scipy.gamma(a=2)")
        family = find_family(call.name, own=defined)
        name = family.name
        if isinstance(family, Shifted):  # Any known variable takes a threshold, as a shift.
            family = family.base
        names = family.names
    # Only SciPy's families take values by position, since only their order is well known.
    positional = names if in_scipy else []
    given = call.values(list(dict.fromkeys([*names, *MOMENTS, *CHANGES])), positional)
    values = dict(given)
    changes = {key: values.pop(key) for key in CHANGES if key in values and key not in names}
    shift = changes.get("threshold", 0.0)
    limits = changes.get("min", -np.inf), changes.get("max", np.inf)
    if not limits[0] < limits[1]:
        raise InputError("its min must lie below its max")
    if "cov" in values and "cov" not in names:
        values["sd"] = _sd_from_cov(values.pop("cov"), values)
    if "mean" in values:
        values["mean"] -= shift
    if in_scipy and values.keys() <= set(names):
        frozen = freeze(in_scipy, values)
        _check_limits_cut(frozen, limits[0] - shift, limits[1] - shift)
        base = from_frozen(frozen)
    else:
        try:
            base = _parametric(find_family(call.name) if in_scipy else family, values)
        except InputError as error:
            if given.get("cov", 0) < WIDE_COV:
                raise
            raise InputError(f"{error}; and {_if_percent(given['cov'])}") from None
        if (end := base.family.axis.support[1] + shift) < limits[1] < np.inf:
            raise InputError(
                f"{name} ends at {end:g}, and a max only truncates it; leave the max out, or give "
                "both sides in a unit in which it ends there"
            )
    distribution = moved(base, shift=shift)
    if np.isfinite(limits).any():
        distribution = truncated(distribution, *limits)
        if not distribution.exists.all():
            raise InputError("it has no values between its min and max; check their unit")
    return distribution, written(name, given)


def _sd_from_cov(cov: float, others: Mapping[str, float]) -> float:
    if "sd" in others or not others.get("mean", 0) > 0:
        raise InputError("a cov stands for the sd, and needs a positive mean")
    if not cov > 0:
        raise InputError(f"its cov must be positive, not {cov:g}")
    return cov * others["mean"]


def _check_limits_cut(frozen: Any, low: float, high: float) -> None:
    """Refuse a min or max that seems meant to place the distribution, as loc and scale do.

    We suspect that if the limit cuts off nothing while loc or scale has its default. For
    example, scipy.uniform(min=0, max=50) would be uniform between 0 and 1.
    """
    _, stated = unfreeze(frozen)
    defaults = [f"{key}={value}" for key, value in DEFAULTS.items() if key not in stated]
    start, end = frozen.support()
    for key, limit, beyond, unbounded, tail in (
        ("max", high, high > end, np.isinf(end), frozen.sf),
        ("min", low, low < start, np.isinf(start), frozen.cdf),
    ):
        if not defaults or np.isinf(limit):
            continue
        if beyond or (unbounded and len(defaults) == 2 and tail(limit) < NEGLIGIBLE):
            remedy = "give its loc and scale"
            if np.isfinite([low, high, start, end]).all():
                loc, scale = (stated.get(*default) for default in DEFAULTS.items())
                stretch = (high - low) / (end - start)
                placed = f"loc={low - (start - loc) * stretch:.12g}, scale={scale * stretch:.12g}"
                remedy = f"for that range write {placed} in place of min and max"
            raise InputError(
                f"min and max only truncate, and with SciPy's default {' and '.join(defaults)} "
                f"the {key} cuts off nothing; {remedy}"
            )


def _parametric(family: Family, values: Mapping[str, float]) -> Parametric:
    """The family at these values, some of which may be moments in place of parameters."""
    moments = {key: value for key, value in values.items() if key not in family.names}
    try:
        known = {
            key: float(on_axis(family.parameter(key), value)[0])
            for key, value in values.items()
            if key not in moments
        }
    except Fault as fault:
        raise InputError(f"its {fault.path[0]} {fault}") from None
    if len(aliases := [key for key in known if family.position(key) == 0]) > 1:
        raise InputError(f"its {' and '.join(aliases)} say the same; give one")
    # A parameter with a default takes it, unless the moments are enough to determine it.
    for parameter in (free := Variable.of(family.name, family, known).free):
        if parameter.default is not None and len(free) > len(moments):
            known[parameter.name] = float(on_axis(parameter, parameter.default)[0])
            free = Variable.of(family.name, family, known).free
    if len(free) != len(moments) or list(moments) == ["sd"]:
        names = " and ".join(parameter.name for parameter in family.parameters)
        other = {1: ", or its mean", 2: ", or its mean with sd or cov"}.get(len(family.parameters))
        raise InputError(f"{family.name} needs just its {names}{other or ''}")
    if moments:
        return with_moments(
            Variable.of(family.name, family, known), moments["mean"], moments.get("sd")
        )
    return Parametric.of(family, {key: np.array([value]) for key, value in known.items()})
