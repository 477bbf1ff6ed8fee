"""What an engineer signs: the verdict, the deciding figure and the printed sheets."""

import csv
import hashlib
import re
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import stressrel
from stressrel.model.target import Target
from stressrel.report.banner import AMBER, GREEN, GREY, RED, banner_for
from stressrel.report.fit.cause import cause_of_bound
from stressrel.report.fit.listing import listing

SCORES = stats.norm.ppf((np.arange(30) + 0.5) / 30)
BOLTS = (52 + 1.7 * SCORES).round(1)
MET, MISSED = Target(0.9, True, 0.5), Target(0.9, False, 2.0)
SHEET = 1016  # pixels down an A4 sheet, within its margins


@pytest.fixture(scope="module")
def bolts():
    return stressrel.fit(BOLTS, known_stress=42, target=0.999)


def first_lines(done):
    return " ".join(done.stdout.partition("\n\n")[0].split())


@pytest.mark.parametrize(
    ("target", "failed", "warnings", "colour", "heading"),
    [
        (MISSED, [], [], RED, "✗ Target not met"),
        (MISSED, ["fit"], ["a"], RED, "✗ Target not met, and 1 check failed"),
        (MET, ["fit", "sign"], ["a", "b"], AMBER, "Target met, but 2 checks failed"),
        (MET, [], ["a"], GREEN, "✓ Target met, with 1 warning"),
        (None, ["fit"], ["a"], AMBER, "1 check failed"),
        (None, [], [], GREY, ""),
    ],
)
def test_only_a_missed_target_is_red(target, failed, warnings, colour, heading):
    assert banner_for(target, failed, warnings)[:2] == (heading, colour)


def test_a_shape_shared_by_default_is_said_with_the_bound_of_separate_ones():
    data, options = (20 + SCORES, 36 + 3 * SCORES[::3]), {"family": "normal", "target": 0.9999}
    shared = repr(stressrel.fit(*data, **options))
    separate = repr(stressrel.fit(*data, **options, separate=True))
    bound = re.match(r"R ≥ [\d.]+", separate)[0]
    assert "is met, but the check 'common_shape' failed" in shared.splitlines()[1]
    assert f"only by default. With separate=True, {bound}, and the target is not met." in shared
    assert "default" not in separate + repr(stressrel.fit(*data, **options, common="sd"))


def test_a_failed_check_is_in_the_first_lines_without_a_target_too():
    result = stressrel.fit(BOLTS, family="exponential")
    assert repr(result).splitlines()[1].startswith("But the check 'fit' failed")


def test_the_deciding_figure_has_the_data_the_tails_the_load_the_bound_and_the_target(bolts):
    tails, rows = bolts.plot("deciding").axes
    data, load, *curves, bound, target = tails.lines
    assert data.get_xdata() == pytest.approx(np.sort(BOLTS))
    assert load.get_xdata()[0] == 42
    assert bound.get_ydata()[0] == bolts.reliability.failure_upper_bound
    assert target.get_ydata()[0] == pytest.approx(0.001)
    # The Weibull's curve passes the load at the failure probability of SciPy's fit.
    shape, _, scale = stats.weibull_min.fit(BOLTS, floc=0)
    names = [text.get_text().partition(":")[0] for text in rows.texts[1:]]
    weibull = curves[::-1][names.index("weibull")]
    height = np.interp(42, *weibull.get_data())
    assert height == pytest.approx(stats.weibull_min(shape, scale=scale).cdf(42), rel=1e-3)


def test_the_text_names_the_long_lower_tails_and_not_the_best_fit(bolts):
    assert bolts.model.startswith("normal")
    assert "'gompertz' and 'weibull'" in cause_of_bound(bolts)
    assert "normal" not in cause_of_bound(bolts)


@pytest.mark.parametrize("name", ["deciding", "distributions", "reliability", "intervals"])
def test_no_axis_reaches_an_absurd_probability(name):
    result = stressrel.fit(BOLTS, known_stress=42, family="gumbel", resamples=50)
    assert result.reliability.failure_probability < 1e-50
    for axes in result.plot(name).axes:
        for axis in (axes.xaxis, axes.yaxis):
            low, high = axis.get_view_interval()
            texts = [each.get_text() for each in axis.get_ticklabels()]
            ticks = zip(axis.get_ticklocs(), texts, strict=True)
            shown = [text for at, text in ticks if low <= at <= high]
            assert not [text for text in shown if re.search(r"e-(1[3-9]|[2-9]\d|\d{3})|\^", text)]
    assert not re.search(r"e-(1[3-9]|[2-9]\d|\d{3})", result._repr_html_())


@pytest.mark.usefixtures("no_phone_figures")
def test_the_first_of_three_sheets_is_the_one_to_sign(bolts, tmp_path, visit, cut_off):
    bolts.save_report(tmp_path / "r.html", title="<b>M12</b>", author="Lab & Co")
    page = visit(tmp_path / "r.html")
    assert cut_off(page, "print") == []
    assert page.inner_text("h1") == "<b>M12</b>"
    parts = ".byline", "dl", ".banner", ".checks", "img", ".signatures", ".details"
    tops = [page.locator(part).first.bounding_box()["y"] for part in parts]
    assert tops == sorted(tops)
    assert tops[-2] < SHEET
    assert "Lab & Co" in page.inner_text(".signatures")
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 3
    assert page.inner_text(".listing dd") == ", ".join(f"{value:g}" for value in BOLTS)
    assert "wald" not in page.inner_text("main")


@pytest.mark.usefixtures("no_phone_figures")
def test_other_methods_are_on_the_page_when_they_are_asked_for(tmp_path):
    result = stressrel.fit(BOLTS, known_stress=48, family="normal", methods=["wald"], resamples=50)
    result.save_report(tmp_path / "r.html")
    assert "<td>wald</td>" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.usefixtures("no_figures")
def test_two_files_of_one_name_both_have_their_checksums(cli):
    files = [Path(folder, "data.csv") for folder in ("stress", "strength")]
    for file, values in zip(files, ("1\n2\n4\n", "3\n5\n9\n"), strict=True):
        file.parent.mkdir()
        file.write_text(f"time\n{values}")
    cli("fit", *files, "--stress", files[0], "--family", "exponential", "--report", "r.html")
    page = Path("r.html").read_text(encoding="utf-8")
    for file in files:
        assert f"{file}, SHA-256 {hashlib.sha256(file.read_bytes()).hexdigest()}" in page


def test_the_listing_keeps_what_each_row_says_and_stops_at_many_rows():
    rows = {"lower": [3, 4, -np.inf, 9], "upper": [3, 6, 2, np.inf], "count": [1, 1, 1, 5]}
    few = stressrel.fit(rows, known_stress=1, family="exponential")
    assert listing(few) == [("strength", "3, 4 to 6, ≤2, 9+ (5 units)")]
    assert listing(stressrel.fit(np.arange(1, 202), known_stress=1, family="exponential")) == []


@pytest.mark.usefixtures("no_phone_figures")
def test_the_page_of_calc_has_a_record_too(cli, tmp_path, visit):
    line = ["calc", "--stress", "1", "--strength", "normal(mean=4,sd=1)", "--title", "Hook"]
    assert "give --report" in cli(*line, status=2).stderr
    cli(*line, "--report", "r.html")
    page = visit(tmp_path / "r.html")
    assert page.inner_text("h1") == "Hook"
    record = page.inner_text("#record")
    assert date.today().isoformat() in record
    assert "stressrel calc --stress 1 --strength 'normal(mean=4,sd=1)'" in record


def test_groups_are_named_in_the_verdict_with_the_factor_that_serves_them_all(cli):
    groups = {"cold": 80 + SCORES, "hot": 43 + SCORES, "wet": 68 + 8 * SCORES}
    rows = (f"{name},{value:.2f}" for name, values in groups.items() for value in values)
    Path("d.csv").write_text("\n".join(["state,strength", *rows]))
    options = "--known-stress 42 --family normal --target 0.9999 --by state"
    line = ["fit", "d.csv", *options.split()]
    text = first_lines(cli(*line, status=3))
    assert "for state = hot, the lowest of 3 groups" in text
    assert "is not met for state = hot and wet." in text
    table = list(csv.DictReader(cli(*line, "--format", "csv", status=3).stdout.splitlines()))
    factors = {row["Group"]: float(row["Strength factor"]) for row in table}
    assert factors["cold"] < 1 < factors["hot"] < factors["wet"]
    assert float(re.search(r"multiplied by (\d\.\d+)", text)[1]) == pytest.approx(
        factors["wet"], abs=1e-3
    )


def test_paired_data_are_spoken_of_as_margins(cli):
    stress = 30 + 5 * SCORES
    pairs = np.column_stack([stress, stress + 6 + np.roll(SCORES, 9)])
    np.savetxt("d.csv", pairs, "%.3f", ",", header="stress,strength", comments="")
    text = cli("fit", "d.csv", "--paired").stdout
    assert "the margins (strength less stress) of 30 units" in " ".join(text.split())
    assert "known stress" not in " ".join(text.split())
    assert re.search(r"^margin +mean +6\.00", text, re.M)
