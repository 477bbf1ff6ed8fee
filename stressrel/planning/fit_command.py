"""The `fit` command that analyses a test as its plan assumes. The plan holds for no other."""

import shlex
from collections.abc import Iterator

import numpy as np

from stressrel.analysis.probabilities import as_stated
from stressrel.model.model import Model
from stressrel.planning.request import Request

USUAL_LEVEL = 0.95


def fit_command(request: Request, model: Model) -> str:
    """For example, "stressrel fit DATA --known-stress 42 --family normal --target 0.999"."""
    words = ["stressrel", "fit", "DATA"]
    for side in model.known:
        words += [f"--known-{side.name}", side.text]
    if request.method == "averaged":
        words += ["--separate"] if request.assumptions == "separate" else []
    else:
        words += ["--family", model.family_name]
        words += ["--baseline", request.baseline] if request.baseline else []
        words += [*_sharing(request, model), *_known(model)]
    if request.loads > 1:
        words += ["--loads", str(request.loads)]
    if request.system.k > 1:
        words += ["--system", f"{request.system.s}/{request.system.k}"]
    if request.level != USUAL_LEVEL:
        words += ["--level", str(request.level)]
    if request.target is not None:
        words += ["--target", as_stated(request.target)]
    return shlex.join(words)


def shared_by_default(request: Request, model: Model) -> tuple[str, ...]:
    """The parameters that the analysis takes as common, although the user did not ask for that."""
    asked = request.assumptions == "common" or getattr(request.assumptions, "common", None)
    return () if asked or request.method == "averaged" else model.common


def _sharing(request: Request, model: Model) -> list[str]:
    """The options with which `fit` shares exactly the model's common parameters."""
    if model.common:
        return [] if shared_by_default(request, model) else ["--common", ",".join(model.common)]
    fixed = {variable.name: dict(variable.fixed) for variable in model.variables}
    return ["--separate"] if Model.build(model.family_by_name, fixed=fixed).common else []


def _known(model: Model) -> Iterator[str]:
    """The `--known` options. A value that the samples do not all have gets its side's name."""
    values = {
        variable.name: [
            f"{name}={variable.family.parameter(name).axis.decode(np.array([x]))[0]:.10g}"
            for name, x in variable.fixed
        ]
        for variable in model.variables
    }
    items = (
        item if all(item in others for others in values.values()) else f"{side}.{item}"
        for side in values
        for item in values[side]
    )
    for item in dict.fromkeys(items):
        yield from ("--known", item)
