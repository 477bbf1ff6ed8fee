"""Numerical tools that work on a whole batch of problems at once, and know nothing of life tests.

These conventions hold throughout the package:

- The last axis of an array is the batch, and each element along it is a member. An array of width 1
  stands for every member.
- `members` is an index into the batch. A solver passes it to the function that it solves, so that
  only the unfinished members are evaluated.
- A member without an answer is NaN, and does not stop the others.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# NumPy's stubs type most arithmetic as Any, which the union accepts without a cast at each return.
Array: TypeAlias = NDArray[Any] | Any
Members: TypeAlias = Array | slice

EVERY = slice(None)

# Overflow and NaN are how a batch marks its hopeless members, so entry points silence them.
quiet = np.errstate(all="ignore")


def pick(values: Array, members: Members) -> Array:
    """Select members of a batch. An array of width one stands for every member."""
    if values.shape[-1] == 1:
        return values
    if isinstance(members, slice):
        return values[..., members]
    return values.take(members, axis=-1)


def zero_where_finite(values: Array) -> Array:
    """0 where a value is finite, and NaN elsewhere.

    As the start of a search or as a term of a sum, it passes on which members have no answer.
    """
    return np.where(np.isfinite(values), 0.0, np.nan)


def weighted_sum(weights: Array, values: Array) -> Array:
    """Σ weights · values over the first axis. It avoids BLAS, whose rounding depends on threads."""
    return np.einsum("i...,i...->...", weights, values)


def running_sum(values: Array) -> Array:
    """Accumulate over the first axis, in place."""
    if len(values) > values.shape[-1]:
        return np.cumsum(values, axis=0, out=values)
    for row in range(1, len(values)):  # several times faster than cumsum on a wide batch
        values[row] += values[row - 1]
    return values


def count_at_most(ordered: Array, values: Array) -> Array:
    """`np.searchsorted` from the right, for each member: how many rows are at most each value.

    `ordered` has the shape (rows, batch) and rises down each column. `values` has the shape (n,
    batch) or (n, 1), and the result has (n, batch).
    """
    values = np.broadcast_to(values, (len(values), ordered.shape[1]))
    order = np.argsort(np.concatenate([ordered, values]), axis=0, kind="stable")
    counts = np.empty(order.shape, dtype=int)
    np.put_along_axis(counts, order, np.cumsum(order < len(ordered), axis=0), axis=0)
    return counts[len(ordered) :]


def element(values: Array, index: Array) -> Array:
    """values[index[m], m] for each member m, with the index clipped to the rows that exist."""
    return np.take_along_axis(values, np.clip(index, 0, len(values) - 1)[None], axis=0)[0, ...]
