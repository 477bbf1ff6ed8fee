"""Figures of extreme values, and with labels in scripts that matplotlib's font lacks."""

import io
import json
import warnings
from pathlib import Path

import numpy as np
import pytest

import stressrel
from stressrel.report import fonts
from stressrel.report.files import write_plots
from stressrel.report.fit.plots import fit_plots
from tests.support import STRENGTH, STRESS, spec, with_figures

LABELS = "応力", "強度テスト"


def test_a_side_of_hundreds_of_decades_is_drawn(tmp_path, caplog):
    result = stressrel.calc("lognormal(meanlog=0, sdlog=300)", "lognormal(meanlog=1, sdlog=1)")
    result.save_report(tmp_path / "r.html")
    assert "<figure>" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert result.plot().axes[0].get_xscale() == "log"
    assert not caplog.messages


@pytest.mark.parametrize(
    "sides",
    [
        ("lognormal(meanlog=1000, sdlog=1)", "lognormal(meanlog=1001, sdlog=1)"),
        ("normal(mean=-1e308, sd=1)", "1e308"),
    ],
)
def test_values_that_no_axis_holds_cost_only_the_figure(cli, sides):
    done = cli("calc", "--stress", sides[0], "--strength", sides[1], "--report", "r.html")
    assert "Warning: The figure 'interference' is left out" in done.stderr
    assert "The failure probability is" in Path("r.html").read_text(encoding="utf-8")
    with pytest.raises(stressrel.InputError, match="too extreme"):
        stressrel.calc(*sides).plot()


def test_a_fit_keeps_the_figures_that_can_be_drawn(tmp_path, caplog):
    stressrel.fit(STRESS, STRENGTH, family="weibull", shape=1e-3, resamples=50).save_plots(tmp_path)
    assert "'probability' is left out" in caplog.text
    assert (tmp_path / "distributions.png").exists()


@pytest.fixture
def labelled(tmp_path):
    rows = (
        f"{label},{x}" for label, xs in zip(LABELS, (STRESS, STRENGTH), strict=True) for x in xs
    )
    (tmp_path / "d.csv").write_text("\n".join(["sample,time", *rows]), encoding="utf-8")
    return stressrel.fit(stressrel.read(tmp_path / "d.csv", stress=LABELS[0]), family="weibull")


@pytest.fixture
def no_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    monkeypatch.setattr(fonts, "_fallbacks", fonts._fallbacks.__wrapped__)


@pytest.mark.parametrize("form", ["pdf", "png"])
def test_an_installed_font_supplies_the_glyphs(labelled, form):
    if not any(set("".join(LABELS)) <= fonts._characters(path) for _, path in fonts._installed()):
        pytest.skip("needs a Japanese font")
    figure = labelled.plot("probability")
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.filterwarnings("error", "Glyph")  # matplotlib warns of each box
        figure.savefig(io.BytesIO(), format=form)


@pytest.mark.usefixtures("no_fonts")
def test_without_a_font_a_fit_warns_once(labelled, tmp_path, caplog):
    plots = fit_plots(labelled, ["probability", "hazards"])
    assert [bool(plot.lacking) for plot in plots] == [True, True]
    write_plots(plots, tmp_path)
    (message,) = caplog.messages
    assert all(character in message for character in "".join(LABELS))


@with_figures()
@pytest.mark.usefixtures("no_fonts")
def test_without_a_font_a_run_warns_once(cli):
    study = spec(replications=5, schemes={LABELS[1]: {"units": 5}})
    Path("s.yaml").write_text(json.dumps(study))
    assert cli("run", "s.yaml", "--jobs", 1).stderr.count("Warning: No installed font") == 1
