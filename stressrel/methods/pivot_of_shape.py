"""The exact interval for a common shape or location, and the joint region for it and R.

The region combines two independent statements, each at the square root of the level. One is the
interval for the shape. The other is the exact interval for R, if the shape were known.
"""

import numpy as np

from stressrel.distributions.family import Distributions
from stressrel.distributions.transformed import Transformed
from stressrel.inference.batch import Inference
from stressrel.inference.exact.shape_pivot import gap_at, shape_limits, shapes_across
from stressrel.inference.setting import Setting
from stressrel.methods import needs
from stressrel.methods.exact import gap_formula, gap_limits, shared_failures
from stressrel.methods.registry import Kind, method
from stressrel.model.gap import gap
from stressrel.numerics import Array

SLICES = 21  # shapes at which the region is evaluated


def _falling_pivot(setting: Setting) -> str | None:
    family = setting.model.families[0]
    if not setting.model.common:
        return "needs a common, unknown shape or location"
    monotone = isinstance(family, Transformed) and family.ordered_pivot
    return None if monotone else f"needs a monotone pivot, which {family.name} lacks"


PIVOT = (
    needs.two_samples,
    needs.rates,
    needs.right_censored,
    needs.own_intercepts,
    _falling_pivot,
    needs.two_failures,
)


def _decoded(inference: Inference, shape: Array) -> Array:
    """The shared parameter as the user knows it, from its value on its axis."""
    return inference.model.families[0].parameters[1].axis.decode(shape)


@method(Kind.SHAPE, *PIVOT, quick=False)
def exact_shape(inference: Inference) -> Array:
    """The exact interval for the shared parameter.

    It is the overlap of an interval from each sample, and so may be empty.
    """
    return _decoded(inference, shape_limits(inference, inference.options.level))


def _gap_interval(inference: Inference, shape: Array) -> Array:
    """The region's limits for the gap at one shape for each data set: (2, batch)."""
    formula, level = gap_formula(inference.setting), inference.options.level**0.5
    return gap_at(inference, shape) + gap_limits(formula, shared_failures(inference), level)


def region_slices(inference: Inference) -> tuple[Array, Array]:
    """Shapes across the joint region, and the limits of z at each. They are NaN if it is empty.

    The arrays are (SLICES, batch) and (SLICES, 2, batch).
    """
    shapes = shapes_across(inference, inference.options.level**0.5, SLICES)
    gaps = np.array([_gap_interval(inference, shape) for shape in shapes])
    return _decoded(inference, shapes), gap_formula(inference.setting).logit(gaps)


def _region_covers(inference: Inference, truth: Distributions) -> Array:
    """A mask of the data sets whose region holds both the true shape and the true R."""
    shape = truth[0].coordinates[1]
    low, high = shape_limits(inference, inference.options.level**0.5)
    below, above = _gap_interval(inference, np.repeat(shape, inference.size))
    return (low <= shape) & (shape <= high) & (below <= gap(truth)) & (gap(truth) <= above)


@method(
    Kind.INTERVAL,
    needs.two_sides,
    *PIVOT,
    covers=_region_covers,
    quick=False,
    needs_estimand=needs.reliability,
)
def exact_region(inference: Inference) -> Array:
    """The range of R over the exact joint region for the shape and R."""
    shapes, limits = region_slices(inference)
    extent = np.array([limits[:, 0].min(axis=0), limits[:, 1].max(axis=0)])
    return np.where(np.isnan(shapes[0]), [[np.inf], [-np.inf]], extent)
