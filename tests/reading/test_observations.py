"""Intervals, limits, delayed entry, ranks and chosen groups, from files and from Python."""

from math import inf, nan

import numpy as np
import pytest
from scipy.stats import CensoredData

from stressrel.cli import main
from stressrel.cli.data import read_side
from stressrel.errors import InputError
from stressrel.reading import read, read_one
from stressrel.reading.arrays import data_set, one_sample
from tests.reading.support import CASES, entries, refusal, units, write

MIXED = [(-inf, 3), (2, 4), (5, 5), (6, inf)]


def strength(content, **options):
    return read_one(write(content), "strength", **options).records


def test_the_fields_of_each_kind_of_row():
    records = strength("lower,upper,count\n,3,2\n2,4,1\n6,,3\n5,5,1")
    assert records.time.tolist() == [3, 4, 6, 5]
    assert records.lower.tolist() == [-inf, 2, 6, 5]
    assert (records.failed.tolist(), records.censored.tolist()) == ([2, 1, 0, 1], [0, 0, 3, 0])
    assert (records.entry, records.rank) == (None, None)
    assert strength("lower,upper\n5,5\n6,").lower is None


@pytest.mark.parametrize(
    "content",
    [
        "left,right\n-inf,3\n2,4\n5,5\n6,Inf",
        "Lower bound;Upper bound\n*;3\n2,0;4\n5;5\n6;*",
        "lower,upper,status\nNA,3,1\n2,4,1\n5,5,1\n6,NA,0",
        "last inspection,time\n,< 3\n2,4\n5,5\n1,≥6",
        "stress,strength_lower,strength_upper\n1,,3\n2,2,4\n,5,5\n,6,",
    ],
)
def test_intervals_in_other_spellings(content):
    assert units(strength(content)) == MIXED


@pytest.mark.parametrize(
    "values",
    [
        {"lower": [None, 2, 5, 6], "upper": [3, 4, 5, nan]},
        {"lower": [-inf, 2, 5, 6], "upper": [3, 4, 5, inf]},
        {"lower": [-inf, 2, 5, 6], "time": [3, 4, 5, 6], "status": [1, 1, 1, 0]},
        CensoredData([5], left=[3], right=[6], interval=[[2, 4]]),
    ],
)
def test_intervals_from_python(values):
    assert units(data_set([1], values).strength) == MIXED


def test_entry():
    expected = [-inf, 1, 4, 2]
    records = strength("entry,time\n,2\n1,3\n4,4+\n2,<5")
    assert records.entry.tolist() == expected
    assert records.lower.tolist() == [2, 3, 4, 2]  # it was working when it entered
    given = {"time": [2, 3, 4, 5], "entry": [None, 1, 4, 2], "status": [1, 1, 0, 1]}
    assert one_sample(given, "stress").records.entry.tolist() == expected
    assert strength("entry,time\n2024-01-05,2\n2024-01-06,3").entry is None


def test_rank():
    data = read(write("sample,time,rank\nstress,1,2\nstress,2,1\nstrength,3,"))
    assert (data.stress.rank.tolist(), data.strength.rank) == ([2, 1], None)
    data = read(write("rank,stress,strength\n1,1,3\n2,2,"))
    assert (data.stress.rank.tolist(), data.strength.rank.tolist()) == ([1, 2], [1])
    assert strength("time,rank\n1,0.25\n2,0.75").rank is None
    assert one_sample({"time": [1, 2], "rank": [2, 1]}, "stress").records.rank.tolist() == [2, 1]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("lower,upper\n1,2\n4,3", "line 3: the interval's lower end is above"),
        ("lower,upper,id\n1,2,a\n,,b", "line 3: the interval is open at both ends"),
        ("lower,upper,status\n1,,1\n1,2,1", "line 2: an interval with no upper end is censored"),
        ("lower,upper,status\n1,2,0", "line 2: an interval with an upper end holds a failure"),
        ("last inspection,time\n1,2\n,3\n2,4", "line 3: the failure's interval has no start"),
        ("entry,time\n1,2\n3,3", "line 3: the entry must come before"),
        ("entry,time\n4,<3", "line 2: the entry must come before"),
        ("last inspection,end\n1,2.5\n3,", "if it leaves an interval open"),
        ("entry,lower,upper\n2,1,3", "line 2: the entry must come before"),
        ("entry (days),time (h)\n1,2", "is in h and column 'entry .days.' in days"),
        ("time\n<3+", "both a lower and an upper limit"),
        ("time,status\n<3,0", "failed by then, but"),
    ],
)
def test_impossible_rows_are_named(content, complaint):
    with pytest.raises(InputError, match=complaint):
        strength(content)


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({"lower": [1, 4], "upper": [2, 3]}, "strength, row 2: the interval's lower end"),
        ({"upper": [2]}, "'lower' and 'upper'"),
        ({"time": [2], "lower": [1], "upper": [2]}, "both 'time' and 'upper'"),
        ({"time": [2], "rank": [0]}, "whole number from 1"),
        ({"time": [2], "entry": [np.inf]}, "the entry must come before"),
    ],
)
def test_impossible_arrays_are_named(values, complaint):
    with pytest.raises(InputError, match=complaint):
        data_set([1], values)


def test_two_groups_out_of_more():
    path = CASES / "three_groups.csv"
    assert "choose with stress=LABEL and strength=LABEL" in refusal(path, stress="load")
    assert "of its own" in refusal(path, stress="load", strength="LOAD")
    data = read(path, stress="load", strength="supplier_b")
    assert (data.stress.label, data.strength.label) == ("load", "supplier_b")
    assert data.strength.time[-1] == 10.2
    assert "labelled 'supplier_a' are left out" in data.notes[0]


@pytest.mark.parametrize(
    ("content", "stress", "strength"),
    [
        ("temperature,time\n80,1\n100,oops\n120,3+\n100,2", 80, 120),
        ("a,status,b,status,c,status\n1,1,20,1,3,0", "a", "c"),
        ("Temp80,Cens80,Temp100,Cens100,Temp120,Cens120\n1,F,2,C,3,C", "Temp80", "Temp120"),
        ("group,time\nx,3+\ny,1", None, "x"),
        ("group,load\nload,1\nx,3+\ny,2", "load", "x"),
        ("stress,strength,strength_remark\n1,3,runout", None, None),
    ],
)
def test_groups_in_other_layouts(content, stress, strength):
    data = read(write(content), stress=stress, strength=strength)
    assert entries(data) == ([(1, 1, 0)], [(3, 0, 1)])


def test_the_strength_may_name_a_file():
    data = read(write("1", "a.csv"), write("2", "b.csv"), strength="a")
    assert data.strength.time == [1]
    assert "do not settle" in refusal("a.csv", "b.csv", stress="a", strength="a")


@pytest.mark.parametrize(
    ("content", "options", "note"),
    [
        ("5\n6", {}, "there is no header"),
        ("sample,time\nstress,1\nstrength,5\nstrength,6", {}, "labelled 'stress' are left out"),
        ("kind,time\na,1\nb,5\nb,6\nc,2", {"strength": "b"}, "labelled 'a', 'c' are left out"),
        ("stress,strength\n1,5\n,6", {}, "ignored: 'stress'"),
        ("a,b\n2.5,5\n,6", {"strength": "b"}, "ignored: 'a'"),
        ("stress\n5\n6", {}, "'stress' is read as the strength"),
    ],
)
def test_one_side_alone(content, options, note):
    sample = read_one(write(content), "strength", **options)
    assert sample.records.time.tolist() == [5, 6]
    assert note in " ".join(sample.notes)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({}, "choose with strength=LABEL"),
        ({"stress": "a"}, "stress=LABEL has no use"),
        ({"strength": "c"}, "choose from 'a', 'b'"),
    ],
)
def test_one_side_is_never_guessed(options, complaint):
    with pytest.raises(InputError, match=complaint):
        strength("group,time\na,1\nb,2", **options)


def test_one_side_from_the_command_line():
    path = write("group,time,a,b\nx,1,3,4\ny,2,5,6")
    arguments = [path, "--strength", "y", "--column", "ignore=a", "--column", "ignore=b"]
    options = main.commands["fit"].make_context("fit", arguments).params
    assert read_side([path], options, "strength").records.time == [2]
    with pytest.raises(InputError, match="give one, with the strength"):
        read_side([path, path], options, "strength")


def test_a_count_of_zero_in_a_mapping_drops_its_row_with_a_note():
    data = data_set([1, 2], {"time": [3, 4, 5], "count": [2, 0, 1], "removed": [1, 2, 0]})
    assert (data.strength.failed.tolist(), data.strength.censored.tolist()) == (
        [2, 0, 1],
        [2, 0, 0],
    )
    (note,) = data.notes
    assert note.startswith("Row 2 of the strength has a count of 0")
