"""A run's page: what was studied, what was found, its figures and their files."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import stressrel
from stressrel import InputError
from stressrel.report.study.findings import findings
from stressrel.report.study.page import study_page
from stressrel.report.study.plots import MARKERS, study_plot, styles
from stressrel.report.study.terms import terms
from stressrel.report.study.topics import figure_files, topics, variants
from stressrel.study.design import load
from tests.support import EXPERIMENTS, contents, spec, with_figures

pytestmark = pytest.mark.usefixtures("quietly")

GRID = spec(
    distribution="exponential",
    parameters={"p": {"stress": {"rate": 1}, "reliability": [0.5, 0.9]}},
    schemes={"last": {}},
    sizes=[{"units": 20, "failures": 5}, {"units": 20, "failures": 10}],
)


def drawn(study):
    """Each plot by its name, and the run's figures."""
    cells, figures = load(study).cells, stressrel.run(study, jobs=1).figures
    looks = styles(variants(cells))
    plots = (study_plot(t, name, looks) for t in topics(cells, figures) for name in t.plots())
    return {plot.name: plot.figure for plot in plots}, figures


def curves(axes):
    return [line for line in axes.lines if line.get_marker() in MARKERS and len(line.get_xdata())]


def test_a_papers_sets_schemes_and_priors_are_defined():
    found = {
        name: text
        for own in terms(load(EXPERIMENTS / "kumaraswamy.yaml").cells).values()
        for name, text in own
    }
    assert found["Θ4"].startswith(
        f"R = {3.7597 / (3.7597 + 1.9016):.4f}, for stress kumaraswamy(rate=3.76,"
    )
    assert (
        found["r1 40 10"]
        == "40 units, until 10 failures; the removals are 4, 2 (in turn, 5 times)."
    )
    assert found["prior3"] == "On rate and shape, gamma(shape=2, rate=3)."
    assert "parametric, with 250 resamples" in found["common"]


@pytest.mark.parametrize(
    ("scheme", "words"),
    [
        ({"units": 9}, "9 units, all until they fail"),
        ({"units": 9, "failures": 4}, "9 units, until 4 failures."),
        ({"removals": "5, 0*3"}, "the removals are 5, 0 (3 times)."),
        ({"units": 9, "stop": 2}, "9 units; the test ends by t = 2."),
        ({"units": 9, "stop": {"fraction": 0.3}}, "ends by the side's 0.3 quantile."),
        ({"units": 9, "failures": 4, "stop": 2, "stop_rule": "later"}, "at least until t = 2"),
        ({"removals": [2, 2], "stop": 2, "stop_rule": "adaptive"}, "withdrawals wait"),
        ({"units": 9, "stop": 2, "min_failures": 3}, "not before 3 failures"),
        ({"units": 9, "failures": 4, "removals": {"binomial": 0.3}}, "with the chance 0.3"),
        ({"units": 9, "group": 3}, "9 groups of 3"),
        ({"units": 9, "inspections": [1, 2]}, "inspected at t = 1, t = 2."),
        ({"lower_records": 6}, "6 lower records"),
        ({"ranked_set": 4, "cycles": 2}, "Ranked sets of 4, in 2 cycles"),
    ],
)
def test_each_kind_of_scheme_is_put_in_words(scheme, words):
    ((_, text),) = terms(load(spec(schemes={"s": scheme})).cells)["Schemes"]
    assert words in text


def test_a_name_with_two_meanings_says_where_each_holds():
    priors = {"a": {"p": {"stress": [1, 2]}}, "b": {"p": [1, 2]}}
    studies = {name: {"priors": own} for name, own in priors.items()}
    first, second = terms(load(spec(methods=["bayes"], studies=studies)).cells)["Priors"]
    assert first[1].startswith(
        "On stress.rate, gamma(shape=1, rate=2). On shape and strength.rate,"
    )
    assert first[1].endswith("(In a.)")
    assert second == ("p", "On rate and shape, gamma(shape=1, rate=2). (In b.)")


def found_with(values):
    """The sentences for these figures of GRID's four cells, by method and measure."""
    study = GRID | {"methods": ["mle", "umvue", "wald", "exact"], "replications": 1000}
    figures = [
        replace(f, value=values[key][f.cell - 1]) if (key := (f.method, f.measure)) in values else f
        for f in stressrel.run(study, jobs=1).figures
    ]
    (topic,) = topics(load(study).cells, figures)
    return " ".join(each.text for each in findings(topic))


def test_the_least_mse_is_by_ratios_within_cells():
    """The larger sum belongs to umvue, but the ratios multiply to 2 · 2⁻⁴ · 1 · 2⁻¹ = 2⁻⁴."""
    text = found_with(
        {("mle", "mse"): [1, 0.16, 0.01, 0.02], ("umvue", "mse"): [2, 0.01, 0.01, 0.01]}
    )
    assert "umvue has the least MSE. mle has 100% more." in text


@pytest.mark.parametrize(("cells", "alarm"), [(1, 0.005 / 4), (4, 0.005)])
def test_a_coverage_is_below_its_level_in_one_cell_or_on_average(cells, alarm):
    passing = stats.binom.ppf(alarm, 1000 * cells, 0.95)
    lowest = {"exact": np.ceil(passing / cells), "wald": (passing - 1) // cells}
    text = found_with(
        {
            (name, "coverage"): [n / 1000] * cells + [0.96] * (4 - cells)
            for name, n in lowest.items()
        }
    )
    assert "not clearly below 0.95 for exact. Coverage is below 0.95 for wald." in text


def test_curves_keep_estimands_apart_and_a_method_its_colour():
    studies = {
        "a": {"estimands": ["reliability", "stress.rate"]},
        "b": {"methods": ["exact", "wald"]},
    }
    plots, figures = drawn(GRID | {"studies": studies})

    def values(estimand, measure):
        """A row for each R, and a column for each size."""
        key = "a", estimand, measure
        return np.reshape(
            [f.value for f in figures if (f.study, f.estimand, f.measure) == key], (2, 2)
        )

    for name, estimand in (("figure-a", "reliability"), ("figure-a-stress-rate", "stress.rate")):
        (by_size,), (by_r,) = map(curves, plots[f"{name}-coverage"].axes)
        assert by_size.get_ydata() == pytest.approx(values(estimand, "coverage").mean(axis=0))
        assert by_r.get_ydata() == pytest.approx(values(estimand, "coverage").mean(axis=1))
        (mse,) = curves(plots[f"{name}-mse"].axes[0])
        assert mse.get_ydata() == pytest.approx(stats.gmean(values(estimand, "mse")))
    ticks = [
        [each.get_text() for each in axes.get_xticklabels()] for axes in plots["figure-a-mse"].axes
    ]
    assert ticks == [["5", "10"], ["0.5", "0.9"]]
    exact, wald = curves(plots["figure-b-coverage"].axes[0])
    assert exact.get_color() != wald.get_color() == by_size.get_color()
    assert wald.get_color() == curves(plots["figure-b-intervals"].axes[0])[1].get_color()


def test_a_users_text_gives_each_figure_its_own_plain_file_name():
    tables = {"1": {"rows": ["study"], "columns": [{"method": "mle"}]}}
    study = spec(methods=["mle"], studies={"../A b": {}, "a/B": {}}, tables=tables)
    names = figure_files(load(study).cells)
    assert names[::2] == ["figure-A-b-estimates.svg", "figure-a-B-2-estimates.svg"]


@with_figures()
def test_figures_are_files_of_the_run(tmp_path):
    (tmp_path / "figure-estimates.pdf").write_text("mine")
    with pytest.raises(InputError, match=r"replace figure-estimates\.pdf,"):
        stressrel.run(spec(methods=["mle"]), out=tmp_path, jobs=1)
    assert [each.name for each in tmp_path.iterdir()] == ["figure-estimates.pdf"]

    stressrel.run(spec(methods=["wald"]), out=tmp_path, jobs=1)
    listed = json.loads((tmp_path / "manifest.json").read_text(encoding="utf-8"))["files"]
    assert [n for n in listed if "figure" in n] == ["figure-intervals.pdf", "figure-intervals.svg"]
    assert contents(tmp_path)["figure-intervals.pdf"].startswith(b"%PDF")
    assert contents(tmp_path)["figure-estimates.pdf"] == b"mine"


def test_a_long_list_of_sets_waits_until_after_the_findings(tmp_path):
    sets = {"p": {"stress": {"rate": 1}, "reliability": [n / 50 for n in range(1, 41)]}}
    stressrel.run(GRID | {"parameters": sets, "replications": 2}, out=tmp_path, jobs=1)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.index("<dt>last 20 5") < page.index('id="found"') < page.index("<dt>p R=0.8")


@with_figures()
def test_no_table_is_cut_off_in_print(tmp_path, visit, cut_off):
    """Many groups, a group too wide for the sheet, and long names."""
    measures = ["length", "coverage", "lower", "upper", "too_low", "too_high"]
    methods, long = ["wald", "logit"], "a name that takes nearly a line of its own " * 2
    columns = [{"method": each, "title": each + long} for each in methods]
    study = GRID | {
        "parameters": {long: {"stress": {"rate": 1}, "reliability": 0.99999}},
        "schemes": {"x" * 70: {"units": 3, "stop": 900}},
        "sizes": [],
        "methods": methods,
        "tails": True,
        "tables": {"1": {"columns": columns, "measures": measures}},
    }
    figures = stressrel.run(study, out=tmp_path, jobs=1).figures
    page = visit(tmp_path / "report.html")
    assert page.locator("h2").all_inner_texts()[:2] == ["What was studied", "What was found"]
    assert cut_off(page, "print") == []
    assert page.locator("#tables + .long td.number").count() == len(figures)


def test_a_papers_tables_stay_whole_on_the_page(run_of_paper, tmp_path, visit, cut_off):
    run = run_of_paper("kumaraswamy")
    text, _ = study_page(run.design, run.result, run.tables.values(), (), jobs=1)
    (tmp_path / "report.html").write_text(text, encoding="utf-8")
    page = visit(tmp_path / "report.html")
    assert page.locator("main > .long table").count() == len(run.tables) == 4
    assert cut_off(page, "print") == []
