"""Keep the allocator from returning every temporary array to the system."""

from functools import cache

import numpy as np


@cache
def keep_freed_memory() -> None:
    """Allocate an array of 30 MiB and free it at once, without touching its pages.

    glibc then keeps freed memory up to that size for reuse. Otherwise it maps fresh pages for each
    temporary array, which takes longer than the arithmetic on it.
    """
    np.empty(30 << 20, dtype=np.uint8)
