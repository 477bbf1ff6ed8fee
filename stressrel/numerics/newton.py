"""Newton's method without safeguards, for the many roots that need none.

It keeps no bracket, and so takes a fraction of the time of `roots.solve`. A root that does not
settle quickly is NaN, and the caller hands it to a safer search.
"""

from collections.abc import Callable, Sequence

import numpy as np

from stressrel.numerics import Array

# Once the value is under 1e-5, one last step leaves about its square. That holds only if the
# function is nearly straight there, so its last two slopes must also agree within 30%.
RESIDUAL, STEADY = 1e-5, 0.3
MOST_STEPS = 12
WORTH_DROPPING = 0.3  # Finished roots are dropped once only this share is left.


def newton(
    function: Callable[..., Sequence[Array]],
    start: Array,
    arguments: Sequence[Array],
    residual: Array | float = RESIDUAL,
) -> tuple[Array, Array]:
    """Each root of `function(x, *arguments)`, and the slope there.

    The function returns its value and its slope. `start`, the arguments and `residual` broadcast
    against each other.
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
    """Take up to `steps` more steps. `arrays` holds the residual and then the arguments.

    Once most of the roots have settled, it calls itself for the rest alone.
    """
    residual, *arguments = arrays
    while True:
        last_slope = slope
        value, slope = function(x, *arguments)
        x, steps, unsettled = x - value / slope, steps - 1, np.abs(value) > residual
        if steps == 0 or np.count_nonzero(unsettled) <= WORTH_DROPPING * unsettled.size:
            break
    unsettled |= np.abs(last_slope / slope - 1) > STEADY
    root, slope = np.where(unsettled | np.isinf(x), np.nan, x), slope + np.zeros(x.shape)
    if steps and (rest := np.nonzero(unsettled & np.isfinite(x)))[0].size:
        remaining = [np.broadcast_to(array, x.shape)[rest] for array in arrays]
        root[rest], slope[rest] = _continued(function, x[rest], slope[rest], remaining, steps)
    return root, slope
