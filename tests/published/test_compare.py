"""A run against published values."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import stressrel
from stressrel import InputError
from tests.support import figures, spec

HEADER = "table,parameters,stress_scheme,strength_scheme,method,prior,measure,value,replications\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out, study = tmp_path_factory.mktemp("run"), spec(replications=1000)
    stressrel.run(study | {"parameters": {"Θ1": study["parameters"]["p"]}}, out=out, jobs=1)
    return out


def published(tmp_path, *rows):
    (tmp_path / "printed.csv").write_text(HEADER + "\n".join(rows))
    return tmp_path / "printed.csv"


def test_z_counts_the_errors_of_both_studies(folder, tmp_path):
    ours = figures(stressrel.load_run(folder))
    mse, bias = ours["mle", "mse"], ours["mle", "bias"]
    error = mse.mcse * (1 + 1000 / 250) ** 0.5
    file = published(
        tmp_path,
        f"1,theta1,s,s,mle,,mse,{mse.value - 2 * error:.9f},250",
        f"1,theta1,s,s,mle,,abs_bias,{abs(bias.value):.9f},250",
        f"2,theta1,s,s,mle,,mse,{mse.value + 6 * error:.9f},250",
        "3,theta1,s,s,umvue,,mse,0.02,250",
    )
    first, second, third = stressrel.compare(folder, file)
    assert [each.z for each in first.differences] == pytest.approx([2, 0], abs=1e-4)
    assert (first.verdict, second.verdict, third.verdict) == ("agrees", "differs", "not run")
    assert len(third.unmatched) == 1


def test_the_command_shows_each_cell_and_the_verdict(cli, folder, tmp_path):
    file = published(tmp_path, "7,Θ1,s,s,wald,,coverage,0.5,1000")
    assert "differs" in cli("compare", folder, file).stdout
    (table,) = json.loads(cli("compare", folder, file, "--format", "json").stdout)
    assert table["differences"][0]["z"] > 4.5


def test_a_printed_value_is_of_r_unless_it_names_an_estimand(folder, tmp_path):
    run = stressrel.load_run(folder)
    mse = figures(run)["mle", "mse"]
    rate = replace(mse, estimand="stress.rate", value=0.5)
    shape = replace(mse, estimand="shape", method="exact_shape", measure="length")
    run = replace(run, figures=(rate, mse, shape))
    file = published(tmp_path, "1,Θ1,s,s,mle,,mse,0.1,1000", "1,Θ1,s,s,exact_shape,,length,1,1000")
    (table,) = stressrel.compare(run, file)
    assert [each.figure for each in table.differences] == [mse, shape]

    rows = [f"{name},1,Θ1,s,s,mle,,mse,0.1,1000\n" for name in ("stress.rate", "")]
    file.write_text("".join(["estimand,", HEADER, *rows]))
    (table,) = stressrel.compare(run, file)
    assert [each.figure for each in table.differences] == [rate, mse]
    assert list(map(str, table.columns)) == ["mle stress.rate mse", "mle mse"]


@pytest.mark.parametrize("delimiter", ";\t")
def test_a_decimal_comma_is_read_in_the_value_and_in_its_error(folder, tmp_path, delimiter):
    header = HEADER.replace("replications", "mcse").replace(",", delimiter)
    row = delimiter.join(["1", "Θ1", "s", "s", "mle", "", "bias", "−0,012", "0,004"])
    (tmp_path / "printed.csv").write_text(header + row, encoding="utf-8")
    (table,) = stressrel.compare(folder, tmp_path / "printed.csv")
    printed = table.differences[0].printed
    assert (printed.value, printed.last_digit, printed.mcse) == (-0.012, 0.001, 0.004)


def test_a_run_can_write_its_comparison(tmp_path):
    stressrel.run(
        spec(), out=tmp_path, jobs=1, compare=published(tmp_path, "1,p,s,s,mle,,mse,0.9,1000")
    )
    assert "| differs |" in (tmp_path / "comparison.md").read_text()
    assert "differs" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1,Θ1,s,s,mle,,mse,abc,1000", "line 2: 'abc' is not a number"),
        ("1,Θ1,s,s,mle,,msee,0.1,1000", "line 2: unknown measure"),
        ("1,Θ1,s,s,wald,,coverage,95,1000", "write 95% as 0.95"),
        ("1,Θ1,s,s,mle,mse,0.1,1000", "8 fields"),
        ("1,other,s,s,mle,,mse,0.1,1000", "no row matches"),
        ("", "no values"),
    ],
)
def test_a_faulty_file_is_refused(folder, tmp_path, row, cause):
    with pytest.raises(InputError, match=cause):
        stressrel.compare(folder, published(tmp_path, row))


def test_a_folder_without_a_run_is_refused(cli):
    assert "no finished run" in cli("compare", Path(), "printed.csv", status=2).stderr
