"""Data files give the right samples, or one message with the line, the cause and the remedy."""

import io
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest
from openpyxl import load_workbook

from stressrel.reading import limits, read
from tests.reading.support import entries, refusal, saved, workbook, write

DATA = Path(__file__).parents[2] / "experiments" / "data"
CLEAN = "sample,time,status\nstress,2.5,1\nstress,4,0\nstrength,6.25,1\n"
ROWS = [["sample", "time", "status"], ["stress", 2.5, 1], ["stress", 4, 0], ["strength", 6.25, 1]]
EXPECTED = [(2.5, 1, 0), (4.0, 0, 1)], [(6.25, 1, 0)]
LONG = "sample,time\nstress,1\n"


def test_a_clean_file_needs_no_notes():
    data = read(write(CLEAN))
    assert entries(data) == EXPECTED
    assert (data.stress.label, data.stress.source) == ("stress", "data.csv")
    assert (data.unit, data.notes) == (None, ())
    assert data.strength.line.tolist() == [4]


def test_the_papers_data():
    carbon = read(DATA / "carbon.csv", stress="20mm")
    assert (carbon.stress.label, carbon.strength.label) == ("20mm", "10mm")
    assert (len(carbon.stress.time), len(carbon.strength.time)) == (69, 63)
    assert entries(read(DATA / "jute_progressive_hybrid.csv"))[0][0] == (43.93, 1, 2)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("\ufeff" + CLEAN.replace("\n", "\r\n"), None),
        (CLEAN.replace("\n", "\r"), None),
        (CLEAN.encode("utf-16"), "read as utf-16"),
        (CLEAN.encode("utf-16-be"), "read as utf-16-be"),
        (("Prüfung\n" + CLEAN).encode("cp1252"), "read as cp1252"),
        (CLEAN.replace(",", "\t"), None),
        (CLEAN.replace(",", "   "), None),
        (CLEAN.upper().replace(",", " , "), None),
        (CLEAN.replace("\n", ",\n"), None),
        (CLEAN.replace(",", ";").replace(".", ","), "decimal mark, as in '2,5'"),
        (CLEAN.replace(",", " ").replace(".", ","), "decimal mark"),
        ("sep=:\n" + CLEAN.replace(",", ":"), None),
        ("Time to failure, rig 4\nRig,4\n\n" + CLEAN, "above the header is skipped on lines 1, 2"),
        (CLEAN.replace("4,0\n", "4,0\n\n,,\n"), "between the rows (2 in all)"),
        (CLEAN + "# checked twice\n", "comments are skipped on line 5"),
        (CLEAN.replace("status\n", "status\n,hours,\n"), "line 2 is read as the units"),
        (CLEAN.replace("status\n", "status\n,-,-\n"), "line 2 is read as the units"),
        (CLEAN.replace("stress,4", "Stress,4"), "'stress', 'Stress' are read as one"),
        (CLEAN.replace("status", "status,remark").replace(",0", ',0,"a\nb"'), "ignored: 'remark'"),
        (CLEAN.replace("sample,time", "material,y"), "values are taken from column 'y'"),
        ("Group,Failure time,State\nstrength,6.25,F\nstress,2.5,Failed\nstress,4,S", None),
        ("sample,time,censored\nstress,2.5,0\nstress,4,1.0\nstrength,6.25,no", None),
        ("sample,time,censored\nstress,2.5,F\nstress,4,T\nstrength,6.25,F", None),
        ("sample,time,event\nstress,2.5,T\nstress,4,F\nstrength,6.25,T", None),
        ("sample,time\nstress,25e-1\nstress,4+\nstrength,6.25", None),
        ("sample,group,time\n1,stress,2.5\n2,stress,4 +\n3,strength,6.25", "ignored: 'sample'"),
        ("stress,2.5\nstress,4+\nstrength,6.25", "told apart by column '1'"),
        ("strength,stress\n6.25,2.5\n,4+", None),
        ("stress,strength\n2.5,6.25\n4+", None),
        ("stress strength\n2.5 6.25\n4+ NA", None),
        ("stress,strength\n2.5,\n4+,6.25", "'strength' has no value on line 2"),
        ("stress,status,strength,status\n2.5,1,6.25,1\n4,0,,", None),
        ("stressTime,strengthTime,stress_censored\n2.5,6.25,0\n4,,1", "is 'stressTime'"),
    ],
)
def test_other_spellings_give_the_same_samples(content, note):
    data = read(write(content))
    assert entries(data) == EXPECTED
    assert note in " ".join(data.notes) if note else data.notes == ()


@pytest.mark.parametrize(
    ("content", "complaint", "options"),
    [
        ("group,time\na,2.5\na,4+\nA,6.25", "line 2: nothing says whether 'a'", {"stress": "a"}),
        ("group,time\n01,2.5\n01,4+\n1,6.25", "stress=LABEL", {"stress": "01"}),
        ("B,A,A status\n6.25,2.5,1\n,4,0", "stress=LABEL", {"stress": "a"}),
        ("wind,strength\n2.5,6.25\n4+,", "stress=LABEL", {"columns": {"stress": "wind"}}),
        (CLEAN.replace(",1", ",2").replace(",0", ",1"), "codes are '2', '1'", {"failed": "2"}),
        (
            "sample,time,status (0=failed)\nstress,2.5,0\nstress,4,1\nstrength,6.25,0",
            "confirm with failed=0",
            {"failed": "0"},
        ),
        (
            CLEAN.replace("status", "cens"),
            "line 1: column 'cens' holds '1', '0' and could be a status",
            {"columns": {"status": "cens"}},
        ),
        (
            "sample,time,type\nstress,2.5,F\nstress,4,S\nstrength,6.25,F",
            "column 'type' holds 'F', 'S'",
            {"columns": {"status": "type"}},
        ),
        (
            "sample,time,result\nstress,2.5,snap\nstress,4,held\nstrength,6.25,snap",
            "could be a status",
            {"columns": {"status": "result"}, "failed": "Snap"},
        ),
        (
            "sample,time,a,b\nstress,2.5,3,1\nstress,4+,3,2\nstrength,6.25,7,5",
            "could be a status or a count",
            {"columns": {"ignore": "a,b"}},
        ),
        (
            "sample,time,load (N)\nstress,1,2.5\nstress,2,4+\nstrength,3,6.25",
            "line 1: each of 'time', 'load (N)' could be the time column",
            {"columns": {"time": "LOAD"}},
        ),
        (
            "sample,time,status,censored\nstress,2.5,1,0\nstress,4,0,1\nstrength,6.25,1,0",
            "could be the status column",
            {"columns": {"status": "status"}},
        ),
        (CLEAN.replace(",", ":"), "delimiter=CHAR", {"delimiter": ":"}),
        (("、\n" + CLEAN).encode("cp932"), "line 1: this is not cp1252", {"encoding": "cp932"}),
    ],
)
def test_an_option_settles_what_is_ambiguous(content, complaint, options):
    assert complaint in refusal(write(content))
    assert entries(read("data.csv", **options)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", "data.csv: the file is empty"),
        ("sample,time\n", "line 1: no numbers follow"),
        (b"\x89PNG\r\n\x1a\n\0\0", "is binary data"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls workbook"),
        (b"PK\x03\x04 cut short", "not a readable xlsx workbook"),
        (LONG + "strength,inf", "data.csv, line 3: 'inf' in column 'time' is not a finite"),
        (LONG + "strength,NaN", "line 3: 'NaN' in column 'time' is not a finite"),
        (LONG + "strength,1e999", "line 3: '1e999' in column 'time' is too large"),
        (LONG + "strength,1_0", "line 3: '1_0' in column 'time' is not a number"),
        (LONG + "strength,1.2.2024", "line 3: '1.2.2024' in column 'time' is a date"),
        (LONG + "strength,", "line 3: the empty cell in column 'time' gives no time"),
        (LONG + "strength,2,5", "line 3: 'strength', '2', '5' is more cells than the 2"),
        (LONG + 'strength,"2\nstress,3', 'line 3: a quote (") is never closed'),
        (LONG + ",2\nstrength,3", "line 3: the empty cell in column 'sample'"),
        (LONG + "stres,2\nstress,2\nstrength,3\nstrength,4", "line 3: 'stres' in column 'sample'"),
        (LONG + "strength,2\nTotal,9", "line 4: 'Total' in column 'sample' is one label too many"),
        (LONG, "'stress' in column 'sample' is the only label"),
        (CLEAN + "strength,7+,1", "line 5: '7+' in column 'time' is censored, but"),
        (CLEAN + "strength,7,", "line 5: the empty cell in column 'status' gives no status"),
        ("id,stress,strength\na,1,2\nb,3,4\nTotal,9,9", "line 4: 'Total' in column 'id' marks"),
        ("stress strength\n1 2\n3", "line 3: '3' fills 1 of 2 columns"),
        ("stress,strength,status\n1,2,1", "'status' could describe either sample"),
        ("time,status,time,status\n1,1,2,0", "both columns of times are named 'time'"),
        ("stress,strength\n1,\n2,", "column 'strength' is empty"),
        ("stress (MPa),strength [psi]\n1,2", "'stress' is in MPa and 'strength' in psi"),
        ("stress;strength\n1,5;2.5\n3,5;4,5", "line 2: '2.5' and '1,5' on line 2 have different"),
        ("stress;strength\n987;1.234", "'1.234' could be a decimal or thousands"),
        ("sample,time,count\nstress,1,1.5\nstrength,2,1", "line 2: '1.5' in column 'count'"),
        ("sample,time,count\nstress,1,1.000\nstrength,2,1", "may or may not be thousands"),
        ("sample,time,count\nstress,1,0\nstrength,2,1", "every count of 'stress' is 0"),
        ("sample,time,removed\nstress,1,0\nstrength,2,-1", "line 3: '-1' in column 'removed'"),
        ("sample,time,count\nstress,1,2000001\nstrength,2,1", "line 2: more than 2,000,000 fail"),
        ("sample,time,removed\nstress,1,0\nstrength,2,1e12", "line 3: more than 1,000,000,000,000"),
    ],
)
def test_faults_are_named(content, complaint):
    assert complaint in refusal(write(content))


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"encoding": "hex"}, "encoding='hex': unknown encoding"),
        ({"delimiter": ";;"}, "delimiter=';;'"),
        ({"decimal": "x"}, "decimal='x'"),
        ({"columns": {"tiem": "time"}}, "did you mean 'time'?"),
        ({"columns": {"time": "x"}}, "no column is named 'x'"),
        ({"columns": {"time": "time", "count": "time"}}, "two roles"),
        ({"stress": "x"}, "choose from 'stress', 'strength'"),
        ({"failed": "2"}, "the codes are '1', '0'"),
    ],
)
def test_bad_options_are_named(options, complaint):
    assert complaint in refusal(write(CLEAN), **options)


def test_bad_paths_are_named():
    assert refusal("none.csv") == "none.csv: no such file or directory; check the path"
    assert "is a folder" in refusal(".")
    assert "given twice" in refusal("-", "-")
    assert "3 files given" in refusal("a", "b", "c")


def test_counts_multiply_and_signs_are_kept():
    data = read(write("sample,time,status,removed,count\nstress,−1,1,2,3\nstrength,0,0,,5"))
    assert entries(data) == ([(-1, 3, 6)], [(0, 0, 5)])
    assert "column 'removed' are read as 0" in data.notes[1]


def test_thousands_are_read_only_when_certain():
    path = write("stress\tstrength\n1,234\t2,500")
    assert "line 2: '1,234' could be a decimal or thousands; name the" in refusal(path)
    assert read(path, decimal=".").stress.time == [1234]
    assert read(path, decimal=",").stress.time == [1.234]
    assert read(write("stress;strength\n1,234;2,500")).stress.time == [1.234]
    data = read(write("stress;strength\n1.234,5;2 500,25"))
    assert entries(data) == ([(1234.5, 1, 0)], [(2500.25, 1, 0)])


def test_row_numbers_are_not_taken_for_counts():
    data = read(write('"","stress","strength"\n"1",1,5\n"2",2,6\n"3",3,7\n"4",4,NA'))
    assert data.strength.time.tolist() == [5, 6, 7]


def test_an_unlabelled_total_is_pointed_out():
    data = read(write("stress,strength\n1.5,5\n2,6\n3,7\n6.5,18"))
    assert data.notes == ("In data.csv, line 5 is the sum of those above, but is read as data.",)


def test_units_come_from_the_header():
    assert read(write("sample  time [h]\nstress 1\nstrength 2")).unit == "h"
    data = read(write("Stress (MPa),strength\n1,2"))
    assert (data.unit, data.stress.label) == ("MPa", "stress")
    assert "Not every sample states a unit" in data.notes[0]


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode())))
    data = read("-")
    assert (entries(data), data.stress.source) == (EXPECTED, "standard input")


@pytest.mark.parametrize(
    ("stress", "strength", "options"),
    [
        (("stress.txt", "2.5\n4+"), ("b.txt", "6.25"), {}),
        (("a.txt", "Stress (N)\n2,5\n4+"), ("b.txt", "strength\n6,25"), {}),
        (("a.csv", "time,status\n2.5,1\n4,0"), ("Strength_2.csv", "breaking load\n6.25"), {}),
        (("a.csv", "sample,time\nstress,2.5\nstress,4+"), ("b.csv", "6.25"), {}),
        (("20mm.csv", "strength\n2.5\n4+"), ("10mm.csv", "strength\n6.25"), {"stress": "20mm"}),
        (("a/x.csv", "2,5\n4+"), ("b/x.csv", "6,25"), {"stress": "a/x.csv", "decimal": ","}),
    ],
)
def test_two_files_in_either_order(stress, strength, options):
    paths = [write(content, name) for name, content in (stress, strength)]
    for order in (paths, paths[::-1]):
        data = read(*order, **options)
        assert entries(data) == EXPECTED
        assert f"The stress is {paths[0]} and the strength is {paths[1]}." in data.notes


def test_two_files_are_refused_rather_than_taken_in_order():
    assert "stress=FILE" in refusal(write("1", "a.csv"), write("2", "b.csv"))
    assert "does not pick one file" in refusal("a.csv", "b.csv", stress="c")
    assert "stress=FILE" in refusal(write("strength\n1", "stress.csv"), write("stress\n2"))
    assert "decimal=','" in refusal(write("12,1\n15,0", "stress.csv"), "b.csv")
    assert "each of two files holds one" in refusal(write(CLEAN), "b.csv")
    assert "each of 'stress', 'strength'" in refusal(write("stress,strength\n1,2"), "b.csv")


def test_a_workbook_keeps_its_row_numbers():
    data = read(workbook(about=[["Rig four"]], results=[["Title"], [], *ROWS]))
    assert entries(data) == EXPECTED
    assert data.stress.line.tolist() == [4, 5]
    assert "only the sheet 'results'" in data.notes[0]


def test_several_sheets_need_a_choice():
    path = workbook(first=[[1]], second=ROWS)
    assert "'first', 'second' hold data; choose one with sheet=" in refusal(path)
    assert "no sheet is named 'third'" in refusal(path, sheet="third")
    assert entries(read(path, sheet="Second", decimal=",")) == EXPECTED


def test_a_sheet_may_be_named_by_a_number():
    path = workbook(**{"2023": [[1]], "2024": ROWS})
    assert entries(read(path, sheet=2024)) == EXPECTED
    assert "no sheet is named '0'" in refusal(path, sheet=0)


def test_a_date_is_not_a_time():
    message = refusal(workbook(data=[*ROWS, ["strength", date(2024, 5, 1), 1]]))
    assert "line 5: '2024-05-01 00:00:00' in column 'time' is a date" in message


def test_a_formula_needs_its_saved_result():
    path = workbook(data=[*ROWS[:3], ["strength", "=2.5^2", 1]])
    assert "line 4: the formula in B4 has no saved result" in refusal(path)
    assert entries(read(saved(path, b"6.25"))) == EXPECTED


@pytest.mark.parametrize(
    ("limit", "things"),
    [("BYTES", "bytes"), ("ROWS", "rows"), ("CELLS", "cells"), ("LINE_LENGTH", "characters")],
)
def test_limits(monkeypatch, limit, things):
    monkeypatch.setattr(limits, limit, 2)
    assert f"more than 2 {things}" in refusal(write(CLEAN))


def test_a_workbook_is_limited_by_its_unpacked_size(monkeypatch):
    path = workbook(data=ROWS)
    monkeypatch.setattr(limits, "BYTES", Path(path).stat().st_size)
    assert "bytes once unpacked" in refusal(path)


def test_a_long_file_is_read_to_its_end():
    rows = "".join(f"stress,{row}.5\n" for row in range(5000))
    data = read(write(f"sample,time,removed\n{rows}strength,1,7"))
    assert data.stress.time.sum() == 5000**2 / 2
    assert (data.strength.censored, data.strength.line) == ([7], [5002])


def test_text_is_read_without_openpyxl():
    script = (
        "import sys; from stressrel.reading import read; "
        f"read({write(CLEAN)!r}); sys.exit('openpyxl' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_hidden_rows_are_read_with_a_note():
    book = load_workbook(path := workbook(data=ROWS))
    book.active.row_dimensions[3].hidden = True
    book.save(path)
    data = read(path)
    assert entries(data) == EXPECTED
    assert data.notes == ("In data.xlsx, hidden rows are read like the others, on line 3.",)


def test_a_placeholder_for_a_formula_is_not_data():
    path = saved(workbook(data=[*ROWS[:3], ["strength", "=2.5^2", 1]]), b"0")
    assert "line 4: the formula in B4 has no saved result" in refusal(path)
    path = saved(workbook(data=[[*ROWS[0], "area"], *([*row, "=2*2"] for row in ROWS[1:])]), b"0")
    assert "may never have been calculated" in read(path).notes[0]


def test_styled_cells_far_to_the_right_cost_nothing(monkeypatch):
    book = load_workbook(path := workbook(data=ROWS))
    book.active["XFD2"].number_format = "0.00"
    book.save(path)
    monkeypatch.setattr(limits, "CELLS", 100)
    assert entries(read(path)) == EXPECTED
