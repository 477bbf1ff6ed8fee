"""Keep the allocator from returning every temporary array to the system."""

from functools import cache

import numpy as np


@cache
def keep_freed_memory() -> None:
    """Free one large array, untouched.

    glibc then keeps freed memory up to that size for reuse. Otherwise it maps fresh pages for each
    temporary, which takes longer than the arithmetic on it.
    """
    np.empty(30 << 20, dtype=np.uint8)
