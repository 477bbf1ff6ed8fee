"""Many quantiles of a gamma distribution, interpolated from a few.

The log of the quantile is a smooth function of the normal score of its probability. Chebyshev
interpolation through 32 exact quantiles therefore gives six digits for a shape of 1/2 or more, and
four below that. It costs a tenth as much as inverting the distribution function for each.
"""

import numpy as np
from numpy.polynomial import chebyshev

from stressrel.numerics import Array
from stressrel.numerics.special import gammaincinv, gammaln, ndtr, ndtri

REACH = 6.2  # the normal score at which the nodes end, just beyond that of any Sobol' point
NODES = chebyshev.chebpts1(32)
TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(NODES, len(NODES) - 1))


def log_gamma_quantiles(shapes: Array, probabilities: Array) -> Array:
    """The log quantiles of Gamma(shape, 1), as an array (shapes, probabilities)."""
    below = ndtr(REACH * NODES)[:, None]
    least = (np.log(below) + gammaln(shapes + 1)) / shapes  # exact where the quantile underflows
    exact = np.maximum(np.log(gammaincinv(shapes, below)), least)
    polynomials = chebyshev.chebvander(ndtri(probabilities) / REACH, len(NODES) - 1).T
    return np.einsum("ks,kp->sp", np.einsum("kn,ns->ks", TO_COEFFICIENTS, exact), polynomials)
