"""Tables and pages: in a real browser, and with labels that look like markup."""

import csv

import pytest

import stressrel
from stressrel.report.table import measured
from tests.support import STRENGTH, STRESS, spec, with_figures

LABEL = "=1+[b]<script>alert(1)</script>|$x_1^{&%#~\\ é中\x1b[31m"
SHOWN = LABEL.replace("\x1b", "\\x1b")


@pytest.fixture(scope="module")
def labelled(tmp_path_factory):
    out, study = (
        tmp_path_factory.mktemp("labelled"),
        spec(title=LABEL, methods=["mle", "bayes", "wald"]),
    )
    study |= {"parameters": {LABEL: study["parameters"]["p"]}, "priors": {LABEL: [1, 1]}}
    with with_figures():
        stressrel.run(study | {"schemes": {"[s": {"units": 3, "stop": 0.5}}}, out=out, jobs=1)
    return out


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.02241, 0.00061, "0.0224(6)"),
        (-0.00001, 0.004, "0.0000(40)"),
        (0.000123, 4e-6, "0.000123(4)"),
        (2.53e-9, 3e-11, "2.53(3)e-9"),
    ],
)
def test_a_figure_shows_its_error_in_the_last_digits(value, error, text):
    assert measured(value, error, 4) == text


def test_labels_stay_text_in_csv_and_markdown(labelled):
    for name in ("summary.csv", "table-estimates.csv"):
        with (labelled / name).open(encoding="utf-8", newline="") as file:
            assert f"'{LABEL}" in list(csv.reader(file))[1]
    assert stressrel.load_run(labelled).figures[0].parameters == LABEL
    assert r"\[b\]\<script\>alert(1)\</script\>\|\$" in (labelled / "table-estimates.md").read_text(
        encoding="utf-8"
    )


@pytest.mark.usefixtures("no_phone_figures")
def test_labels_stay_text_in_the_terminal_and_the_page(cli, tmp_path, visit):
    label = LABEL.replace("\x1b", "")
    with (tmp_path / "data.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [("sample", "time"), *((label, t) for t in STRESS), *(("b", t) for t in STRENGTH)]
        )
    options = "--stress", label, "--family", "exponential", "--report", "page.html"
    assert label in cli("fit", "data.csv", *options).stdout
    assert label in visit(tmp_path / "page.html").inner_text("dl")


def test_the_study_page(labelled, visit):
    page = visit(labelled / "report.html")
    assert page.inner_text("h1") == SHOWN
    assert page.locator("figure img").count() == 2
    page.click("text=Failed replications")
    failed = stressrel.load_run(labelled).figures[0].failed
    assert failed > 0
    assert page.locator("#failed + .long td.number").first.inner_text() == str(failed)
