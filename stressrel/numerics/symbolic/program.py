"""Expressions as a list of NumPy calls. No text is ever compiled or run."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from stressrel.numerics import Array
from stressrel.numerics.symbolic.expression import Expression, in_order


class Step(NamedTuple):
    """One call. The numbers are places in the program's list of values."""

    evaluate: Callable[..., Array]
    arguments: list[int]
    result: int
    finished: list[int]  # No later step needs these, so they are freed to make room in the cache.


class Program:
    """The calls that evaluate some expressions. A part that they share is computed once."""

    def __init__(self, outputs: tuple[Expression, ...]) -> None:
        parts = in_order(outputs)
        places = {part: place for place, part in enumerate(parts)}
        last_use = {argument: part for part in parts for argument in part.arguments}
        self._numbers: list[Array] = [
            None if p.value is None else np.float64(p.value) for p in parts
        ]
        self._inputs = {p: places[p] for p in parts if p.variables and not p.function}
        self._outputs = [places[output] for output in outputs]
        self._steps = [
            Step(
                part.function.evaluate,
                [places[argument] for argument in part.arguments],
                places[part],
                [places[a] for a in part.arguments if last_use[a] is part and a not in outputs],
            )
            for part in parts
            if part.function
        ]

    def __call__(self, variables: Mapping[Expression, Array]) -> list[Array]:
        """Each output, broadcast only over the variables on which it depends."""
        values: list[Array] = self._numbers.copy()
        for variable, place in self._inputs.items():
            values[place] = variables[variable]
        for evaluate, arguments, result, finished in self._steps:
            values[result] = evaluate(*[values[place] for place in arguments])
            for place in finished:
                values[place] = None
        return [values[place] for place in self._outputs]


@lru_cache(maxsize=256)
def program(*outputs: Expression) -> Program:
    """The `Program` for these outputs, which is built only once."""
    return Program(outputs)
