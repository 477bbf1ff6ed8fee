"""Many quantiles of a gamma variable, from a few.

Its logarithm is a smooth function of the normal score. So Chebyshev's interpolation gives six
digits from a shape of 1/2, and four below it, at a tenth of the cost of inverting for each.
"""

import numpy as np
from numpy.polynomial import chebyshev

from stressrel.numerics import Array
from stressrel.numerics.special import gammaincinv, gammaln, ndtr, ndtri

REACH = 6.2  # normal scores, just beyond any of Sobol's points
NODES = chebyshev.chebpts1(32)
TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(NODES, len(NODES) - 1))


def log_gamma_quantiles(shapes: Array, probabilities: Array) -> Array:
    """A row for each shape, and a column for each probability."""
    below = ndtr(REACH * NODES)[:, None]
    least = (np.log(below) + gammaln(shapes + 1)) / shapes  # exact where the quantile underflows
    exact = np.maximum(np.log(gammaincinv(shapes, below)), least)
    polynomials = chebyshev.chebvander(ndtri(probabilities) / REACH, len(NODES) - 1).T
    return np.einsum("ks,kp->sp", np.einsum("kn,ns->ks", TO_COEFFICIENTS, exact), polynomials)
