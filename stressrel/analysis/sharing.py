"""What R would be if the samples did not share a shape.

Samples of one family share its shape unless an option says otherwise, as in most papers on R. A
load and a strength seldom do, and a test of a common shape has little power in small samples. So
wherever the shape is shared only by default, the bound is computed without that assumption too.
"""

import math
from dataclasses import fields, replace
from typing import Any

from stressrel.analysis.answers import Answers
from stressrel.analysis.failures import has_answer
from stressrel.analysis.result import EstimatedReliability
from stressrel.inference.batch import Inference


def with_separate_shapes(answers: Answers) -> EstimatedReliability:
    """R as `fit --separate` reports it. Its numbers are NaN if that has no answer."""
    shared = answers.inference
    setting = replace(shared.setting, model=replace(shared.model, common=()))
    separate = Inference(setting, shared.samples, shared.seed)
    if not has_answer(separate):
        missing: dict[str, Any] = {field.name: math.nan for field in fields(EstimatedReliability)}
        missing.update(level=shared.options.level, interval=None)
        return EstimatedReliability(**missing)
    return Answers(separate, answers.prior).headline()
