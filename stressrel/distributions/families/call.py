"""A distribution as it is written: `name(number, key=number)`. It is matched, never evaluated."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from stressrel.errors import InputError

NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?"


@dataclass(frozen=True)
class Call:
    """A name, and the text of each argument in its brackets."""

    name: str
    arguments: tuple[str, ...]
    example: str  # for messages

    @classmethod
    def read(cls, text: str, example: str) -> "Call":
        match = re.fullmatch(r"([A-Za-z][\w.-]*)\s*(?:\((.*)\))?", text.strip(), re.S)
        if not match:
            raise InputError(f"cannot read {text[:60]!r}; write it like {example}")
        inside = (match[2] or "").replace("−", "-").strip()
        return cls(match[1].lower(), tuple(inside.split(",")) if inside else (), example)

    def values(self, names: Sequence[str], in_order: Sequence[str] = ()) -> dict[str, float]:
        """The numbers by name. An argument without a name takes the one at its place `in_order`."""
        values: dict[str, float] = {}
        for position, argument in enumerate(self.arguments):
            key, _, number = (part.strip() for part in argument.rpartition("="))
            key = key or (in_order[position] if position < len(in_order) else "")
            if key not in names or key in values:
                raise InputError(
                    f"{self.name} takes {', '.join(names)}, once each and like name=value, "
                    f"not {argument.strip()[:60]!r}"
                )
            if not (re.fullmatch(NUMBER, number) and math.isfinite(float(number))):
                raise InputError(
                    f"its {key} must be a number, not {number[:60]!r}; write it like {self.example}"
                )
            values[key] = float(number)
        return values


def written(name: str, values: dict[str, float]) -> str:
    """The standard way to write a distribution, such as normal(mean=300, sd=20)."""
    return f"{name}({', '.join(f'{key}={value:.12g}' for key, value in values.items())})"
