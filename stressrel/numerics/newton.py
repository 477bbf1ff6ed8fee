"""Newton's method without safeguards, for the many roots that need none.

It keeps no bracket, and so takes a fraction of the time of `roots.solve`. A root that does not
settle quickly is NaN, and the caller hands it to a safer search.
"""

from collections.abc import Callable, Sequence

import numpy as np

from stressrel.numerics import Array

# A search ends with the step from a small value, which leaves about the square of that value. This
# holds only if the function is nearly straight there, so its last two slopes must roughly agree.
RESIDUAL, STEADY = 1e-5, 0.3
MOST_STEPS = 12
WORTH_DROPPING = 0.3  # Finished roots are dropped once only this share is left.


def newton(
    function: Callable[..., Sequence[Array]],
    start: Array,
    arguments: Sequence[Array],
    residual: Array | float = RESIDUAL,
) -> tuple[Array, Array]:
    """Each root of function(x, *arguments), which gives a value and a slope, and that slope.

    `start`, the arguments and the `residual` broadcast against each other.
    """
    value, slope = function(start, *arguments)
    return _continued(function, start - value / slope, slope, [residual, *arguments], MOST_STEPS)


def _continued(
    function: Callable[..., Sequence[Array]],
    x: Array,
    slope: Array,
    arrays: Sequence[Array],
    steps: int,
) -> tuple[Array, Array]:
    residual, *arguments = arrays
    while True:
        last_slope = slope
        value, slope = function(x, *arguments)
        x, steps, left = x - value / slope, steps - 1, np.abs(value) > residual
        if steps == 0 or np.count_nonzero(left) <= WORTH_DROPPING * left.size:
            break
    left |= np.abs(last_slope / slope - 1) > STEADY
    root, slope = np.where(left | np.isinf(x), np.nan, x), slope + np.zeros(x.shape)
    if steps and (rest := np.nonzero(left & np.isfinite(x)))[0].size:
        remaining = [np.broadcast_to(array, x.shape)[rest] for array in arrays]
        root[rest], slope[rest] = _continued(function, x[rest], slope[rest], remaining, steps)
    return root, slope
