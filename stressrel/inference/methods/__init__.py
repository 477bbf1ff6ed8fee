"""Every method. Importing a module registers its methods."""

from stressrel.inference.methods import (  # noqa: F401
    amle,
    bayes,
    bootstrap,
    exact,
    matching,
    nonparametric,
    pivot,
    profile,
    spacings,
    wald,
)
from stressrel.inference.methods.registry import METHODS, Kind, Method, find_method

__all__ = ["METHODS", "Kind", "Method", "find_method"]
