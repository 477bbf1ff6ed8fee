"""Every estimate and interval, with one file for each kind. Importing a file registers its methods.

A method is a function of an `Inference`, which holds a batch of data sets. It asks that for a fit,
a posterior or resamples, and never sees which engine made them. `registry` says what a method
returns, and `needs` has the conditions under which methods apply.
"""

from stressrel.methods import (  # noqa: F401
    amle,
    averaged,
    bayes,
    bootstrap,
    criteria,
    exact,
    generalized_pivot,
    laplace,
    matching,
    nonparametric,
    pivot_of_shape,
    profile,
    spacings,
    wald,
)
from stressrel.methods.registry import BUILT_IN, METHODS, Kind, Method, find_method

__all__ = ["BUILT_IN", "METHODS", "Kind", "Method", "find_method"]
