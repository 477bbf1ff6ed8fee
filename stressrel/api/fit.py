"""`fit`: R from data, and the ways to show it."""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from stressrel.analysis.fit import Request, analyse
from stressrel.analysis.result import Findings
from stressrel.inference.setting import Bootstrap
from stressrel.numerics import quiet
from stressrel.reading.arrays import Data, Times
from stressrel.report.fit import summary
from stressrel.report.notebook import Answer
from stressrel.spec.document import Document
from stressrel.spec.fields import validate
from stressrel.spec.known import known_sides
from stressrel.spec.scheme import SchemeText

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class FitResult(Findings, Answer):
    """What `fit` found. Its fields are those of the command's JSON."""

    _summary = summary

    def plot(self, name: str | None = None) -> "Figure":
        """A figure of the report, by the name of its file. The first is "distributions"."""
        from stressrel.report.fit.plots import fit_plot

        return fit_plot(self, name).figure

    def save_plots(self, folder: str | os.PathLike[str]) -> None:
        """Save each figure of the report as PNG and SVG."""
        from stressrel.report.files import write_plots
        from stressrel.report.fit.plots import fit_plots

        write_plots(fit_plots(self), folder)

    def save_report(self, path: str | os.PathLike[str], command: str | None = None) -> None:
        """Write one self-contained page, which names the `command` that made it."""
        from stressrel.report.fit.page import write_report

        write_report(self, path, command)


def save_report(result: FitResult, path: str | os.PathLike[str]) -> None:
    """Write one page with the result, its figures and the evidence for the model."""
    result.save_report(path)


def save_plots(result: FitResult, folder: str | os.PathLike[str]) -> None:
    """Save each figure of the report as PNG and SVG."""
    result.save_plots(folder)


@quiet
def fit(
    stress: Data | None = None,
    strength: Times | None = None,
    *,
    known_stress: Any = None,
    known_strength: Any = None,
    target: float | None = None,
    loads: int = 1,
    family: str | None = None,
    stress_family: str | None = None,
    strength_family: str | None = None,
    baseline: str | None = None,
    shape: float | None = None,
    location: float | None = None,
    sd: float | None = None,
    sdlog: float | None = None,
    scale: float | None = None,
    separate: bool = False,
    common: str | Sequence[str] | None = None,
    known: Mapping[str, float] | None = None,
    threshold: float = 0.0,
    system: tuple[int, int] | str = (1, 1),
    schemes: Mapping[str, SchemeText] | None = None,
    methods: Sequence[str] = (),
    prior: tuple[float, float] | Mapping[str, Any] = (0, 0),
    loss: Mapping[str, float] | None = None,
    options: Mapping[str, Mapping[str, Any]] | None = None,
    level: float = 0.95,
    bootstrap: Bootstrap = "parametric",
    resamples: int = 2000,
    seed: int = 1,
) -> FitResult:
    """Estimate R = P(stress < strength), with an interval and checks of the model.

    Each sample is a list of times, SciPy's CensoredData, or a mapping with `time` or with `lower`
    and `upper`, and any of `status`, `removed`, `count`, `entry` and `rank`. One argument alone is
    a file, a data frame or what `read` returned. With `known_stress` or `known_strength`, stated
    as for `calc`, it is the other side's sample. Without a `family`, the answer is an average over
    models. The keywords mean what the options of `stressrel fit` do.
    """
    arguments = locals() | {"loss": loss or {}, "known": known or {}, "options": options or {}}
    with Document("", None).locating():
        request = validate(Request, {key: arguments[key] for key in Request.model_fields})
        stated = known_sides(known_stress, known_strength)
    return FitResult(**vars(analyse(request, stress, strength, stated, schemes or {})))
