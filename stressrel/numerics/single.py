"""Functions in single precision, for work that needs only five or six digits.

Without AVX-512, NumPy's `expm1` and `log1p` take one number at a time. In single precision its
`exp` and `log` take several at once, and are about five times as fast. So `expm1` and `log1p` are
built here from `exp` and `log`, in ways that keep their digits near zero. They work in place on
their temporary arrays.
"""

import numpy as np

from stressrel.numerics import Array

ABOVE_ONE = np.float32(1 + 3 * 2.0**-23)  # NumPy's exp is off by less than three units of 2^-23.


def rounded(values: Array) -> Array:
    """The values in single precision, which ranges from about 1e-38 to 1e38."""
    return values.astype(np.float32)


def expm1(y: Array) -> Array:
    """e^y - 1 for y > 0, with a relative error under 3e-6.

    The result is the larger of two lower bounds, since choosing by a mask would take longer than
    all the rest. Below y = 0.2 the larger is Padé's approximant y / (1 - y/2 + y²/12). Above that
    it is e^y - 1 itself, less what rounding may have added.
    """
    pade = y * (1 / 12)
    pade -= 0.5
    pade *= y
    pade += 1
    np.divide(y, pade, out=pade)
    direct = np.exp(y)
    direct -= ABOVE_ONE
    return np.maximum(direct, pade, out=direct)


def log1p(z: Array) -> Array:
    """log(1 + z) = log s - (s - 1 - z) / s, where s is 1 + z after rounding."""
    s = z + 1
    excess = s - 1
    excess -= z
    excess /= s
    result = np.log(s, out=s)
    result -= excess
    return result
