"""Whether each of a study's methods and estimands suits one of its cells."""

from dataclasses import replace

import numpy as np

from stressrel.errors import InputError
from stressrel.methods import Kind
from stressrel.model.custom import ESTIMANDS, CustomEstimand
from stressrel.model.estimands import RELIABILITY, Estimand, ParameterValue
from stressrel.study.cell import Cell
from stressrel.study.review import Review


def check_cell(cell: Cell, review: Review) -> None:
    _check_methods(cell, review)
    # R is the default, so a study of `exact_shape` alone need not measure it.
    if cell.spec.estimands != [RELIABILITY.name]:
        _check_estimands(cell, review)


def _check_methods(cell: Cell, review: Review) -> None:
    experiment = cell.experiment
    for analysis in cell.analyses:
        method = analysis.method
        setting = replace(experiment.setting, options=analysis.options)
        obstacle = method.obstacle(setting, analysis.prior)
        needs_shape = method.kind is Kind.SHAPE or method.covers
        if needs_shape and (experiment.wrongly_common or experiment.other_family):
            obstacle = obstacle or "needs one true shape to cover"
        if obstacle:
            depends_on = ["options"] if "custom" in method.options else []
            index = cell.spec.methods.index(method.name)
            with review.check("methods", index, depends_on=depends_on):
                raise InputError(
                    f"{method.name} {obstacle}, so it cannot apply to {cell}; "
                    "remove it, or give it a study that suits it"
                )


def _check_estimands(cell: Cell, review: Review) -> None:
    for name, estimands in cell.estimands.items():
        index = cell.spec.estimands.index(name)
        for estimand in estimands:
            if all(analysis.estimand != estimand for analysis in cell.analyses):
                with review.check("estimands", index, depends_on=["methods", "priors"]):
                    raise InputError(
                        f"none of the methods is for {estimand.name}; add one that is, such as mle"
                    )
            depends_on = ["options"] if name in ESTIMANDS else []
            with review.check("estimands", index, depends_on=depends_on):
                _check_true_value(estimand, cell)


def _check_true_value(estimand: Estimand, cell: Cell) -> None:
    experiment, name = cell.experiment, estimand.name
    if isinstance(estimand, ParameterValue):
        model = experiment.setting.model
        index = model.sampled.index(estimand.variable)
        if (fitted := model.families[index]) is not experiment.truth[index].family:
            raise InputError(f"{name} has no true value, since the data are not {fitted.name}")
        if name in experiment.wrongly_common:
            whose = "sides'" if cell.has_two_sides else "variables'"
            raise InputError(
                f"the {whose} true {name}s differ in {cell}; write {model.sampled[0]}.{name}"
            )
    elif isinstance(estimand, CustomEstimand) and not np.isfinite(experiment.target(estimand)):
        ends = f"{estimand.scale.low:g} and {estimand.scale.high:g}"
        raise InputError(
            f"the true {name} is not between {ends} in {cell}; check it, and its scale"
        )
