"""Which schemes meet in a study's cells, at which sizes, and under which names.

A pairing gives each sampled variable one scheme. The spec's key is called `pairs`, however many
variables there are.
"""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from stressrel.errors import InputError, suggest
from stressrel.schemes.base import Scheme
from stressrel.sides import SIDES
from stressrel.spec.document import written_name
from stressrel.spec.scheme import Size
from stressrel.study.review import Review
from stressrel.study.spec import StudySpec
from stressrel.study.variables import Variables

KNOWN = "known"  # shown where a known variable's scheme would be


@dataclass(frozen=True)
class SizedScheme:
    """A scheme at one size."""

    key: str  # under `schemes`
    size: Size | None
    name: str  # in summary.csv
    pattern: str  # in tables, without the size
    label: str  # in tables


Pairing = Mapping[str, SizedScheme]  # by sampled variable


def sized(spec: StudySpec, key: str, size: Size | None) -> SizedScheme:
    """The scheme under `key` at this size, or at its own size if it has one."""
    scheme = spec.schemes[key]
    label = scheme.label or key
    if scheme.sized or size is None:
        return SizedScheme(key, None, key, label, label)
    suffix = f" {size.units} {size.failures or size.units}"
    return SizedScheme(key, size, key + suffix, label, label + suffix)


def pairings(spec: StudySpec, variables: Variables, review: Review) -> Iterator[Pairing]:
    """Each combination of schemes at each size, except those that a mistake touches."""
    written = None if isinstance(spec.pairs, str) else _written_pairs(spec, variables, review)
    sizes = []
    for size in spec.sizes:
        with review.check("sizes"):
            sizes.append(variables.for_each(size, Size.model_fields))
    if not review.sound("sizes"):
        return
    for index, by_name in enumerate(sizes or [{}]):
        for keys in _implied_pairs(spec, variables.sampled) if written is None else written:
            # Schemes that all have their own sizes come only once.
            if index == 0 or not all(spec.schemes[key].sized for key in keys.values()):
                yield {name: sized(spec, key, by_name.get(name)) for name, key in keys.items()}


def _implied_pairs(spec: StudySpec, names: tuple[str, ...]) -> Iterator[dict[str, str]]:
    """Each variable's key under `schemes`, if `pairs` is `same` or `all`."""
    if spec.pairs == "same":
        return (dict.fromkeys(names, key) for key in spec.schemes)
    combinations = itertools.product(spec.schemes, repeat=len(names))
    return (dict(zip(names, keys, strict=True)) for keys in combinations)


def _written_pairs(spec: StudySpec, variables: Variables, review: Review) -> list[dict[str, str]]:
    """Each variable's key under `schemes`, if `pairs` is a list."""
    if spec.event is None and (spec.known_stress or spec.known_strength):
        raise InputError("one side is known, so each scheme stands alone; remove the pairs")
    unread = sorted(str(place[1]) for place in review.unread if place[:-1] == ("schemes",))
    choices, pairs = [*spec.schemes, *unread], []
    for index, written in enumerate(spec.pairs):
        keys: dict[str, str] = {}
        with review.check("pairs", index):
            keys = variables.for_each(written)
        for name, key in keys.items():
            if key not in spec.schemes:
                entries = [("schemes", key), ("schemes", written_name(key))]
                with review.check("pairs", index, name, depends_on=entries):
                    raise InputError(f"no scheme is named {key!r}; {suggest(key, choices)}")
        if keys and spec.schemes.keys() >= set(keys.values()):
            pairs.append(keys)
    return pairs


def joined(texts: Iterable[str]) -> str:
    """Several variables' schemes, like `a / b / a`, or just one if they are all the same."""
    texts = list(texts)
    return " / ".join(texts if len(set(texts)) > 1 else texts[:1])


def _of_side(side: str, texts: Mapping[str, str], variables: Variables, known: str = KNOWN) -> str:
    """The texts of the sampled variables on one side, or else `known`."""
    sampled = joined(texts[name] for name in variables.on_side(side) if name in texts)
    return sampled or (known if variables.event else "")


def summary_names(pairing: Pairing, variables: Variables) -> tuple[str, str, dict[str, str]]:
    """The schemes' names in summary.csv: of the stress, of the strength, and by variable."""
    names = {variable: choice.name for variable, choice in pairing.items()}
    stress, strength = (_of_side(side, names, variables) for side in SIDES)
    return stress, strength, {name: names.get(name, KNOWN) for name in variables.names}


def labels(pairing: Pairing, schemes: Iterable[Scheme], variables: Variables) -> dict[str, str]:
    """How tables show the schemes, for each dimension that describes them."""
    sizes = {name: str(scheme.size) for name, scheme in zip(pairing, schemes, strict=True)}
    patterns = {name: choice.pattern for name, choice in pairing.items()}
    full = {name: choice.label for name, choice in pairing.items()}
    distinct = list(dict.fromkeys(sizes.values()))
    pair = [patterns.get(name, KNOWN) for name in variables.names]
    shown = {
        "size": " ".join(sizes.values() if len(distinct) > 1 else distinct),
        "pair": f"({', '.join(pair)})",
        "reversed_pair": f"({', '.join(reversed(pair))})",
    }
    aspects = (("size", sizes, ""), ("pattern", patterns, KNOWN), ("scheme", full, KNOWN))
    for name in dict.fromkeys([*variables.names, *SIDES]):
        for aspect, texts, known in aspects:
            shown[f"{name}_{aspect}"] = (
                texts.get(name, known)
                if name in variables.names
                else _of_side(name, texts, variables, known)
            )
    return shown | {"schemes": joined(full.values())}
