"""Choosing and splitting rows, and what the checks learn about the other columns."""

import numpy as np
import pytest
from scipy.stats import CensoredData

from stressrel.errors import InputError
from stressrel.reading import read, read_named, read_one, split
from stressrel.reading.arrays import data_set, one_sample
from tests.reading.support import refusal, write

COUPONS = """test,temperature (C),plies,strength
T,23,12,128.2
C,23,16,85.8
C,120,16,57.8

c,120.0,14,61.8
C,,16,70.5
"""


def strength(content=COUPONS, **options):
    return read_one(write(content), "strength", ignore_others=True, **options)


def test_ignored_columns_follow_the_rows_of_each_sample():
    data = read(write("batch,sample,time\nA,strength,5\n\n1.5,stress,1\nNA,strength,6"))
    assert data.strength.line.tolist() == [2, 5]
    (batch,) = data.strength.ignored
    assert (batch.name, batch.cells.tolist()) == ("batch", ["A", ""])
    assert np.isnan(batch.numbers).all()
    assert data.stress.ignored[0].numbers.tolist() == [1.5]


@pytest.mark.parametrize(
    ("where", "times"),
    [
        ({"test": "T"}, [128.2]),
        ({"Test": "C", "temperature": 120}, [57.8, 61.8]),
        ({"plies": [12, 14]}, [128.2, 61.8]),
        ({"temperature (C)": ""}, [70.5]),
    ],
)
def test_where_keeps_some_rows(where, times):
    sample = strength(where=where)
    assert sample.records.time.tolist() == times
    assert f"{len(times)} of 5 rows are used" in " ".join(sample.notes)


@pytest.mark.parametrize(
    ("where", "complaint"),
    [
        ({"tset": "T"}, "no column is named 'tset'"),
        ({"test": "T", "plies": 16}, "no row has '16' in column 'plies' where 'test' is 'T'"),
        ({"test": []}, "no value is given"),
        ("test=T", "give a mapping"),
    ],
)
def test_a_condition_that_selects_nothing_is_named(where, complaint):
    with pytest.raises(InputError, match=complaint):
        strength(where=where)


def test_a_column_that_selects_keeps_a_plain_role():
    assert strength("time,status\n1,0\n2,1", where={"status": 0}).records.censored.tolist() == [1]
    path = write("group,time\na,1\nb,2\nc,3")
    assert read(path, where={"group": ["a", "c"]}, stress="c").strength.time.tolist() == [1]


def test_where_is_not_lost_on_samples_that_are_no_tables():
    with pytest.raises(InputError, match="selects rows while"):
        one_sample([1, 2], "strength", where={"a": 1})
    data = data_set([1, 2], write("lot,time\na,3\nb,4"), where={"lot": "b"})
    assert data.strength.time.tolist() == [4]


def test_only_columns_of_one_table_stand_side_by_side():
    data = read(write("stress,strength\n1,\n2,5\n,6\n4,7"))
    assert data.side_by_side
    assert [rows.tolist() for rows in data.pairs()] == [[1, 2], [0, 2]]
    long = read(write("sample,time\nstress,1\nstrength,2"))
    files = read(write("1", "stress.csv"), write("2", "strength.csv"))
    for data in (long, files, data_set([1], [2, 3])):
        assert (data.aligned, data.side_by_side, data.pairs()[0].size) == (False, False, 0)
    lists = data_set([1, 2], [3, 4])
    assert (lists.aligned, lists.side_by_side) == (True, False)


def test_censored_data_are_paired_only_if_scipy_kept_their_order():
    """SciPy moves the censored 4 behind the 5 and the 6, where it would meet the wrong stress."""
    moved = CensoredData.right_censored([4, 5, 6], [True, False, False])
    for sides in (([1, 2, 3], moved), (moved, [7, 8, 9]), ([1, 2, 3], {"strength": moved})):
        assert not data_set(*sides).aligned
    for kept in (CensoredData([6, 5, 4]), CensoredData.interval_censored([5, 4, 3], [6, 5, 4])):
        data = data_set([1, 2, 3], kept)
        assert (data.aligned, data.strength.time.tolist()) == (True, [6, 5, 4])


def test_groups_have_their_own_rows_and_share_a_sample_without_labels():
    path = write("sample,n,time\nstress,,1\nstrength,7,5\nstrength,2,<6\nstrength,7,8+")
    assert "could be" in refusal(path)
    groups = split(read(path, by="n"), "n")
    assert list(groups) == ["7", "2"]
    assert [group.stress.time.tolist() for group in groups.values()] == [[1], [1]]
    first, second = (group.strength for group in groups.values())
    assert (first.line.tolist(), first.censored.tolist(), first.lower) == ([3, 5], [0, 1], None)
    assert second.lower.tolist() == [-np.inf]
    named = split(read_named([write("lot,a,b\nx,1.5,2.5\ny,3.5,4.5")], ["a", "b"]), "LOT")
    assert named["y"].records["b"].time.tolist() == [4.5]


def test_groups_must_be_whole():
    with pytest.raises(InputError, match=r"line 7: the empty cell .* names no group"):
        split(strength(), "temperature")
    with pytest.raises(InputError, match="choose from 'test'"):
        split(strength(), "batch")
    with pytest.raises(InputError, match="the stress has no rows with 'y'"):
        split(read(write("lot,stress,strength\nx,1,2\ny,,3")), "lot")
