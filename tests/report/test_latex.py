"""What the LaTeX writer gives, in pdfLaTeX with nothing but booktabs."""

import shutil
import subprocess
from dataclasses import replace

import pytest

import stressrel
from stressrel.report.table import Number, Table
from stressrel.report.writers.latex import escape, to_latex
from stressrel.study.math_titles import COMMANDS, SIGNS, checked
from tests.support import DATA, spec

pytestmark = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
DELIMITED = ("left", "right", "big", "Big")
PREAMBLE = (
    r"\documentclass{article}\usepackage{booktabs}"
    r"\usepackage[a4paper,margin=2.5cm]{geometry}"
)


@pytest.fixture
def fits(tmp_path):
    """Compile, and tell whether all stays within the margins."""

    def compile_(*tables):
        body = "\\clearpage\n".join(tables)
        document = rf"{PREAMBLE}\begin{{document}}{body}\end{{document}}"
        (tmp_path / "all.tex").write_text(document, encoding="utf-8")
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "all"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stdout[-800:]
        return b"Overfull" not in done.stdout and b"too large" not in done.stdout

    return compile_


def grid(rows, groups, section):
    columns = [(f"method {i}", name) for i in range(groups) for name in ("Bias", "MSE")]
    figures = [Number(0, "-0.0224(16)")] * len(columns)
    body = [[f"set {i // section}", f"scheme {i}", *figures] for i in range(rows)]
    return Table("Bias and mean squared error", ["Set", "Scheme"], columns, body, "A note. " * 15)


@pytest.mark.parametrize(
    ("rows", "groups", "section"),
    [(1080, 9, 10), (140, 1, 2), (40, 1, 2), (3, 2, 1), (3, 300, 1), (3, 3, 1)],
)
def test_a_table_of_any_size_fits_the_page(fits, rows, groups, section):
    assert fits(to_latex(grid(rows, groups, section)))


@pytest.mark.parametrize(("rows", "sets"), [(66, 40), (38, 20), (66, 200)])
def test_a_long_note_fits_the_page(fits, rows, sets):
    note = (
        "Set: stress weibull(rate=2, shape=1.5); strength weibull(rate=1, shape=1.5); R = 0.6667. "
    )
    assert fits(to_latex(replace(grid(rows, 2, 10), note=note * sets)))


def test_tables_of_estimands_and_lists_fit_the_page(fits, tmp_path):
    wide = {"study": "a", "across": ["level", "estimand"], "columns": [{"method": "wald"}]}
    study = spec(
        replications=3,
        estimands=["reliability", "log_rate", "shape"],
        methods=["mle", "bayes_linex", "wald"],
        loss={"linex": [-1, 1]},
        tails=True,
        studies={"a": {"level": [0.9, 0.95]}, "b_$": {"system": ["1/3", "2/4"]}},
        tables={"wide": wide},
    )
    stressrel.run(study, out=tmp_path / "out", jobs=1)
    files = list(tmp_path.glob("out/*.tex"))
    assert len(files) == 3
    assert fits(*(file.read_text(encoding="utf-8") for file in files))


@pytest.mark.parametrize("paper", ["kumaraswamy", "rayleigh", "exponential", "weibull", "phr"])
def test_each_of_a_papers_tables_fits_on_one_page(fits, run_of_paper, paper):
    tables = {name: to_latex(table.printed) for name, table in run_of_paper(paper).tables.items()}
    for name, text in tables.items():
        assert text.count(r"\begin{table}") == text.count(rf"\label{{tab:{paper}-{name}}}") == 1
    assert fits(*tables.values())


def test_only_symbols_and_marked_titles_become_mathematics(fits, tmp_path):
    columns = [
        {"title": "MLE", "math_title": r"$\hat θ_{ML}$ & 5\$", "under": "$x$", "method": "mle"},
        {"title": "$y$", "method": "wald"},
    ]
    tables = {
        "marked": {"math_title": r"r1 at 5% for $\Theta_1 \le 2$", "columns": columns},
        "plain": {"title": r"r1 for $\Theta_1$", "columns": columns},
    }
    parameters = dict.fromkeys(("Θ1", "A4"), spec()["parameters"]["p"])
    study = spec(parameters=parameters, schemes={"r1": {"units": 5}}, tables=tables)
    stressrel.run(study, out=tmp_path / "out", replications=3, jobs=1)
    marked, plain = ((tmp_path / f"out/table-{name}.tex").read_text("utf-8") for name in tables)
    assert r"\caption{r1 at 5\% for $\Theta_1 \le 2$}" in marked
    assert r"\caption{r1 for \$\textbackslash{}Theta\_1\$}" in plain
    assert r"{\$x\$, $\hat {\theta}_{ML}$ \& 5\$}" in plain
    assert r"{\$y\$}" in plain
    assert r"$\Theta_{1}$ & $r_{1}$ & $r_{1}$ &" in plain
    assert "\nA4 & " in plain
    assert r"Scheme $r_{1}$ uses 5 units" in plain
    assert fits(marked, plain)
    assert "Θ1,r1,r1," in (tmp_path / "out/table-plain.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("rows", "line"), [(["estimand"], "\nR & "), (["estimand", "method"], "\nR & $\\hat R$ & ")]
)
def test_a_label_that_equals_a_columns_title_stays_text(tmp_path, rows, line):
    column = {"title": "R", "math_title": r"$\hat R$", "method": "mle"}
    study = spec(tables={"t": {"rows": rows, "columns": [column]}})
    stressrel.run(study, out=tmp_path, replications=3, jobs=1)
    text = (tmp_path / "table-t.tex").read_text("utf-8")
    assert line in text
    assert text.count(r"$\hat R$") == 1


def test_every_command_that_a_title_may_use_compiles(fits):
    formulas = [rf"$\{name}{{a}}{{b}}$" for name in COMMANDS if name not in DELIMITED]
    formulas += [r"$\left( \big( \Big( \right)$", *(rf"$a\{sign}b$" for sign in SIGNS)]
    fits("\n\n".join(map(checked, formulas)))


def test_typed_subscripts_and_superscripts_are_kept():
    assert escape("(n₁, Θⱼ) F⁻¹ CO₂") == r"($n_{1}$, $\Theta_{j}$) $F^{-1}$ CO$_{2}$"


def test_a_table_in_parts_has_one_label():
    assert to_latex(grid(200, 20, 10)).count(r"\label{tab:bias-and-mean-squared-error}") == 1


def test_a_fit_compiles(fits, cli):
    fits(cli("fit", DATA / "carbon_unit.csv", "--family", "weibull", "--format", "latex").stdout)


def test_latin_letters_and_punctuation_are_printed_and_nothing_stops_latex(fits):
    assert escape("Erdős’ “ñí”") == r"Erd\H{o}s{'} {``}\~{n}\'{\i}{''}"
    assert escape("o\u030b") == escape("ő")
    assert "U+" not in escape("ąęčřůžğıİşţāėűþð«»„—…€")
    codes = [*range(0x500), *range(0x1E00, 0x1F00), *range(0x2000, 0x2270), 0x4E2D]
    fits("\n\n".join(escape(chr(code)) for code in codes))


def test_labels_that_look_like_markup_compile(fits):
    label = "[b]*|$x_1^{&%#~\\ é中\x1b"
    fits(to_latex(Table(label, [label], [(label, label)], [[label, label]] * 2, label)))
