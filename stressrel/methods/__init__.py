"""Every method. Importing a module registers its methods."""

from stressrel.methods import (  # noqa: F401
    amle,
    averaged,
    bayes,
    bootstrap,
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
